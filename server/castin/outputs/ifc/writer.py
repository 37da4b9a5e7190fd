"""What all additions to a model share: their owner, their GlobalIds, lengths and styles."""

from __future__ import annotations

import uuid
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import ifcopenshell.guid

from castin import __version__
from castin.authoring.step_text import real, several, text
from castin.outputs.ifc.patch import Patch
from castin_geometry.ifc.file.source import IfcSource
from castin_plugin.wording import plain

# The names by which a later run knows what an earlier one added.
PROPERTY_SET = "CastIn_Check"
ANNOTATION_TYPE = "CastIn_Annotation"
STYLE_PREFIX = "CastIn_Style "
OWN_SHAPE = "CastIn_OwnShape"
LAYER = "CastIn_Annotations"

_NAMESPACE = uuid.UUID("b0c7a9e4-31f5-4d68-8a2e-5d94f07c16ab")


def label(words: str) -> str:
    """Cut to the length that IFC allows a label."""
    return text(plain(words)[:255])


class Writer:
    def __init__(self, source: IfcSource, patch: Patch, *, is_4x3: bool) -> None:
        self.source, self.patch, self.is_4x3 = source, patch, is_4x3
        self.is_2x3 = source.schema == "IFC2X3"
        self._keys: Counter[str] = Counter()
        self._styles: dict[str, str] = {}

    def rooted(self, ifc_class: str, key: str, name: str, description: str, *values: str) -> str:
        """The same key gives the same GlobalId in every run. `values` start after the description."""
        key = f"{ifc_class}/{key}"
        self._keys[key] += 1
        global_id = ifcopenshell.guid.compress(uuid.uuid5(_NAMESPACE, f"{key}/{self._keys[key]}").hex)
        words = text(plain(description))
        return self.patch.add(ifc_class, f"'{global_id}'", self._history, label(name), words, *values)

    def length(self, mm: float) -> str:
        return real(float(f"{round(mm, 3) / self.source.mm:.15g}"))

    def point(self, mm: Iterable[float]) -> str:
        return self.patch.shared("IfcCartesianPoint", several(map(self.length, mm)))

    def paint(self, item: str, name: str, colour: str, opacity: float = 1.0) -> None:
        """Gives a geometric item the surface style of this name. `colour` is like "#cf2222"."""
        add = self.patch.add
        if name not in self._styles:
            rgb = add(
                "IfcColourRgb", "$", *(real(round(part / 255, 4)) for part in bytes.fromhex(colour[1:]))
            )
            rendering = add("IfcSurfaceStyleRendering", rgb, real(1 - opacity), *"$$$$$$", ".NOTDEFINED.")
            style = add("IfcSurfaceStyle", label(STYLE_PREFIX + name), ".BOTH.", f"({rendering})")
            self._styles[name] = add("IfcPresentationStyleAssignment", f"({style})") if self.is_2x3 else style
        add("IfcStyledItem", item, f"({self._styles[name]})", "$")

    @cached_property
    def _history(self) -> str:
        """Only IFC2X3 demands one. It has the model's own date, so that equal runs give equal copies."""
        if not self.is_2x3:
            return "$"
        add = self.patch.add
        dates = [history.CreationDate for history in self.source.file.by_type("IfcOwnerHistory")]
        date = max((date for date in dates if isinstance(date, int)), default=0)
        organisation = add("IfcOrganization", "$", "'castin'", *"$$$")
        user = add(
            "IfcPersonAndOrganization", add("IfcPerson", "$", "'castin'", *"$$$$$$"), organisation, "$"
        )
        application = add(
            "IfcApplication", organisation, label(__version__), "'castin check'", "'castin check'"
        )
        return add("IfcOwnerHistory", user, application, "$", ".ADDED.", str(date), "$", "$", str(date))
