"""The workbench and its commands. FreeCAD loads this at every start, so it imports little."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import FreeCADGui

from castin_plugin.freecad.gui import preferences

if TYPE_CHECKING:
    from castin_plugin.freecad.gui.controller import Controller

_ICONS = Path(__file__).with_name("icons")


@cache
def controller() -> "Controller":
    from castin_plugin.freecad.gui.controller import Controller

    return Controller()


class _Command:
    def __init__(self, text: str, tip: str, icon: str, run: Callable[..., None], **more: bool) -> None:
        pixmap = str(_ICONS / icon) if icon.endswith(".svg") else icon
        self._resources = {"MenuText": text, "ToolTip": tip, "Pixmap": pixmap, "CmdType": "ForEdit", **more}
        self._run = run

    def GetResources(self) -> dict[str, object]:
        return self._resources

    def Activated(self, *checked: int) -> None:
        self._run(*checked)


class CastInWorkbench(FreeCADGui.Workbench):  # type: ignore[misc]
    MenuText = "CastIn"
    ToolTip = "Checks the anchors cast into precast concrete elements"
    Icon = str(_ICONS / "workbench.svg")

    def Initialize(self) -> None:
        commands = {
            "CastIn_CheckModel": _Command(
                "Check model",
                "Checks every anchor of the IFC model",
                "check.svg",
                lambda: controller().check(),
            ),
            "CastIn_CheckSelection": _Command(
                "Check selection",
                "Checks the selected elements, and those of the selected anchors",
                "selection.svg",
                lambda: controller().check(selection=True),
            ),
            "CastIn_Place": _Command(
                "Place anchors",
                "Proposes anchors for the selected elements, or for all that have none",
                "place.svg",
                lambda: controller().place(),
            ),
            "CastIn_Live": _Command(
                "Live checking",
                "Checks each edit at once",
                "live.svg",
                lambda checked: controller().set_live(bool(checked)),
                Checkable=preferences.live(),
            ),
            "CastIn_Clear": _Command(
                "Clear", "Stops checking and removes the markers", "clear.svg", lambda: controller().clear()
            ),
            "CastIn_Settings": _Command(
                "Settings…",
                "The project file, the load table and the server",
                "preferences-system",
                lambda: controller().edit_settings(),
            ),
        }
        for name, command in commands.items():
            FreeCADGui.addCommand(name, command)
        self.appendToolbar("CastIn", list(commands))
        self.appendMenu("CastIn", list(commands))

    def Activated(self) -> None:
        from nativeifc import ifc_observer

        # It carries deleting and saving through to the IFC file, and the BIM workbench removes its own.
        ifc_observer.add_observer()
        controller().panel.show()

    def Deactivated(self) -> None:
        from nativeifc import ifc_observer

        ifc_observer.remove_observer()
        if controller().session is None and controller().placer is None:
            controller().panel.hide()

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


def register() -> None:
    FreeCADGui.addWorkbench(CastInWorkbench())
