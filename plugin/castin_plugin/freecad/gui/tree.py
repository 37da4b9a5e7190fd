"""Keeps FreeCAD's objects in step when products enter and leave the IFC file behind its back."""

import contextlib
from collections.abc import Iterable
from typing import Any, NamedTuple

from nativeifc import ifc_generator, ifc_tools
from PySide import QtCore

from castin_plugin.host.ifc_model import IfcModel
from castin_plugin.host.proposal import Placing

# FreeCAD builds exact shapes anew each time, which for a whole storey can take minutes.
_MOST_REBUILT = 400


class _Parked(NamedTuple):
    obj: Any
    parents: list[Any]
    visible: bool


class Tree:
    """A new anchor gets no object: as after an import, the nearest object that holds it shows it.

    The object of an anchor that leaves is hidden and not deleted, since other undo steps may refer to it.
    """

    def __init__(self, project: Any, model: IfcModel, placing: Placing) -> None:
        self._project, self._model, self._placing = project, model, placing
        self._document = getattr(project, "Document", project)
        self._parked: dict[int, _Parked] = {}
        self._stale: dict[str, None] = {}

    def switch(self) -> None:
        objects = {
            obj.StepId: obj
            for obj in self._document.Objects
            if getattr(obj, "StepId", 0) and ifc_tools.get_project(obj) == self._project
        }
        leaving, returning = self._placing.leaving, self._parked
        self._parked = {
            step_id: self._park(objects.pop(step_id)) for step_id in leaving if step_id in objects
        }
        self._outdate(set(leaving) - self._parked.keys(), objects)
        arrived = self._placing.switch()
        for step_id, parked in returning.items():
            self._unpark(parked, step_id)
        self._outdate(set(arrived) - returning.keys(), objects)
        # A number that is free again may get another shape.
        for shapes in ifc_generator.get_cache(self._model.file).values():
            for step_id in leaving:
                shapes.pop(step_id, None)
        self._project.Modified = True
        QtCore.QTimer.singleShot(0, self._redraw_one)

    def _park(self, obj: Any) -> _Parked:
        parents = [parent for parent in obj.InList if obj in getattr(parent, "Group", ())]
        parked = _Parked(obj, parents, obj.ViewObject.Visibility)
        obj.StepId, obj.ViewObject.Visibility, obj.ViewObject.ShowInTree = 0, False, False
        for parent in parents:
            parent.Group = [child for child in parent.Group if child != obj]
        for each in (obj, *parents):
            each.purgeTouched()
        return parked

    def _unpark(self, parked: _Parked, step_id: int) -> None:
        obj = parked.obj
        with contextlib.suppress(ReferenceError):
            for parent in parked.parents:
                parent.Group = [*parent.Group, obj]
            obj.StepId, obj.ViewObject.Visibility, obj.ViewObject.ShowInTree = step_id, parked.visible, True
            for each in (obj, *parked.parents):
                each.purgeTouched()

    def _outdate(self, step_ids: Iterable[int], objects: dict[int, Any]) -> None:
        for step_id in step_ids:
            holders = (objects.get(parent.id()) for parent in self._model.ancestors(step_id))
            if (holder := next(filter(None, holders), self._project)) != self._document:
                self._stale[holder.Name] = None

    def _redraw_one(self) -> None:
        """The window goes on between one and the next."""
        if not self._stale:
            return
        # The document may have been closed.
        with contextlib.suppress(ReferenceError):
            if self._document.Recomputing or self._document.Transacting:
                QtCore.QTimer.singleShot(100, self._redraw_one)
                return
            obj = self._document.getObject(self._stale.popitem()[0])
            QtCore.QTimer.singleShot(10, self._redraw_one)
            if obj is not None and obj.StepId:
                _redraw(obj)


def _redraw(obj: Any) -> None:
    obj.Proxy.cached = obj.ShapeMode == "Coin"
    obj.touch()
    if obj.Proxy.cached or len(ifc_generator.get_decomposition(obj)) <= _MOST_REBUILT:
        # An object that shows one body has that one's placement, and would write its new one into the file.
        obj.Proxy.edit_placement = lambda _: None
        try:
            obj.recompute()
        finally:
            del obj.Proxy.edit_placement
