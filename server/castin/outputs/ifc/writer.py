"""What all additions to a model share: their owner, their GlobalIds, lengths and styles."""

from __future__ import annotations

import uuid
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import cast

import ifcopenshell.guid

from castin import __version__
from castin.authoring.step_file import Schema, with_defaults
from castin.authoring.step_text import real, several, text
from castin.outputs.ifc.patch import Entity, Patch, reference
from castin_geometry.ifc.file.relations import attribute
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


def global_id_for(key: str) -> str:
    """The same in every run."""
    return str(ifcopenshell.guid.compress(uuid.uuid5(_NAMESPACE, key).hex))


def with_global_id(source: IfcSource, global_id: str) -> Entity:
    """None if the model has none."""
    try:
        return source.file.by_guid(global_id)
    except RuntimeError:
        return None


class Writer:
    """`command` is named as the application that made the additions."""

    def __init__(
        self, source: IfcSource, patch: Patch, *, is_4x3: bool, command: str = "castin check"
    ) -> None:
        self.source, self.patch, self.is_4x3, self._command = source, patch, is_4x3, command
        self.schema = cast(Schema, "IFC4" if source.schema == "IFC4X3" and not is_4x3 else source.schema)
        self.is_2x3 = source.schema == "IFC2X3"
        self._keys: Counter[str] = Counter()
        self._styles: dict[str, str] = {}

    def add(self, ifc_class: str, *values: str) -> str:
        """The last attributes may be left out."""
        return self.patch.add(ifc_class, *with_defaults(self.schema, ifc_class, values))

    def shared(self, *instance: str) -> str:
        """Like `add`, but an equal instance is written only once."""
        return self.patch.shared(instance[0], *with_defaults(self.schema, instance[0], instance[1:]))

    def rooted(self, ifc_class: str, key: str, name: str, description: str, *values: str) -> str:
        """The same key gives the same GlobalId in every run. `values` start after the description."""
        key = f"{ifc_class}/{key}"
        while True:
            self._keys[key] += 1
            global_id = global_id_for(f"{key}/{self._keys[key]}")
            if with_global_id(self.source, global_id) is None:
                return self.identified(ifc_class, global_id, name, description, *values)

    def identified(self, ifc_class: str, global_id: str, name: str, description: str, *values: str) -> str:
        words = text(plain(description))
        return self.add(ifc_class, f"'{global_id}'", self._history, label(name), words, *values)

    def length(self, mm: float) -> str:
        return real(float(f"{round(mm, 3) / self.source.mm:.15g}"))

    def lengths(self, mm: Iterable[float]) -> str:
        return several(map(self.length, mm))

    def point(self, mm: Iterable[float]) -> str:
        return self.patch.shared("IfcCartesianPoint", self.lengths(mm))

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
    def contexts(self) -> tuple[str, str]:
        """The model's context for 3D, and the one for bodies within it."""
        contexts = self.source.file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
        spatial = [context for context in contexts if context.CoordinateSpaceDimension == 3]
        if not spatial:
            origin = self.patch.add("IfcAxis2Placement3D", self.point((0, 0, 0)), "$", "$")
            own = self.patch.add("IfcGeometricRepresentationContext", "$", "'Model'", "3", "$", origin, "$")
            return own, own
        model = max(
            spatial, key=lambda context: (context.ContextType == "Model", context.ContextIdentifier == "Body")
        )
        body = next((sub for sub in model.HasSubContexts if sub.ContextIdentifier == "Body"), model)
        return reference(model), reference(body)

    @cached_property
    def _history(self) -> str:
        """Only IFC2X3 demands one. It has the model's own date, so that equal runs give equal copies."""
        if not self.is_2x3:
            return "$"
        add = self.patch.add
        histories = self.source.file.by_type("IfcOwnerHistory")
        # No two applications may have one identifier.
        for history in histories:
            is_ours = attribute(history.OwningApplication, "ApplicationIdentifier") == self._command
            if is_ours and not self.patch.is_dropped(history):
                return reference(history)
        dates = [history.CreationDate for history in histories]
        date = max((date for date in dates if isinstance(date, int)), default=0)
        organisation = add("IfcOrganization", "$", "'castin'", *"$$$")
        user = add(
            "IfcPersonAndOrganization", add("IfcPerson", "$", "'castin'", *"$$$$$$"), organisation, "$"
        )
        application = add("IfcApplication", organisation, label(__version__), *[label(self._command)] * 2)
        return add("IfcOwnerHistory", user, application, "$", ".ADDED.", str(date), "$", "$", str(date))
