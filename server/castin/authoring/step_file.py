"""Writes IFC instances as text, which is many times quicker than creating them in ifcopenshell."""

from __future__ import annotations

import copy
import uuid
from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import Any, Literal, Protocol

import ifcopenshell
import ifcopenshell.guid

from castin.authoring.step_text import real, several, text

Schema = Literal["IFC2X3", "IFC4", "IFC4X3"]
Unit = Literal["mm", "cm", "m", "inch", "foot"]

_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inch": 25.4, "foot": 304.8}
_PREFIXES = {"mm": ".MILLI.", "cm": ".CENTI.", "m": "$"}
_SCHEMA_NAMES = {"IFC2X3": "IFC2X3", "IFC4": "IFC4", "IFC4X3": "IFC4X3_ADD2"}


@cache
def _defaults(schema: Schema, ifc_class: str) -> tuple[str, ...]:
    """A value for each attribute. The last ones, which differ by schema, are optional or enumerations."""
    declaration: Any = ifcopenshell.schema_by_name(_SCHEMA_NAMES[schema]).declaration_by_name(ifc_class)
    return tuple(
        "$" if attribute.optional() else ".NOTDEFINED." for attribute in declaration.all_attributes()
    )


def with_defaults(schema: Schema, ifc_class: str, values: tuple[str, ...]) -> tuple[str, ...]:
    return values + _defaults(schema, ifc_class)[len(values) :]


class Instances(Protocol):
    """A file that takes instances: a new one, or one that is being added to."""

    schema: Schema

    def add(self, ifc_class: str, *values: str) -> str: ...

    def shared(self, *instance: str) -> str: ...

    def length(self, mm: float) -> str: ...

    def lengths(self, mm: Iterable[float]) -> str: ...


class StepFile:
    """Instances are referred to by their text, such as "#12"."""

    def __init__(self, name: str, schema: Schema, unit: Unit) -> None:
        self.name, self.schema, self.unit = name, schema, unit
        self._mm = _MM[unit]
        self._lines: list[str] = []
        self._shared: dict[tuple[str, ...], str] = {}
        self._keys: Counter[str] = Counter()
        self._history = self._owner_history() if schema == "IFC2X3" else "$"

    def fork(self) -> StepFile:
        other = copy.copy(self)
        other._lines, other._shared, other._keys = self._lines.copy(), self._shared.copy(), self._keys.copy()
        return other

    def add(self, ifc_class: str, *values: str) -> str:
        reference = f"#{len(self._lines) + 1}"
        values = with_defaults(self.schema, ifc_class, values)
        self._lines.append(f"{reference}={ifc_class.upper()}({','.join(values)});\n")
        return reference

    def shared(self, *instance: str) -> str:
        """Like `add`, but an equal instance is written only once."""
        if instance not in self._shared:
            self._shared[instance] = self.add(*instance)
        return self._shared[instance]

    def global_id(self, key: str) -> str:
        """Depends only on the model's name, the key, and how often the key was used before."""
        self._keys[key] += 1
        seed = f"{self.name}/{key}/{self._keys[key]}"
        return ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, seed).hex)

    def rooted(self, ifc_class: str, global_id: str, name: str, *values: str) -> str:
        """`values` start after the description."""
        return self.add(ifc_class, f"'{global_id}'", self._history, text(name), "$", *values)

    def relate(self, ifc_class: str, *values: str) -> None:
        self.rooted(ifc_class, self.global_id(ifc_class), "", *values)

    def length(self, mm: float) -> str:
        return real(mm / self._mm)

    def lengths(self, mm: Iterable[float]) -> str:
        return several(map(self.length, mm))

    def units(self) -> str:
        length = self.add("IfcSIUnit", "*", ".LENGTHUNIT.", _PREFIXES.get(self.unit, "$"), ".METRE.")
        if self.unit not in _PREFIXES:
            exponents = self.add("IfcDimensionalExponents", *"1000000")
            factor = self.add("IfcMeasureWithUnit", f"IFCLENGTHMEASURE({real(self._mm / 1000)})", length)
            length = self.add("IfcConversionBasedUnit", exponents, ".LENGTHUNIT.", text(self.unit), factor)
        angle = self.add("IfcSIUnit", "*", ".PLANEANGLEUNIT.", "$", ".RADIAN.")
        pressure = self.add("IfcSIUnit", "*", ".PRESSUREUNIT.", ".MEGA.", ".PASCAL.")
        return self.add("IfcUnitAssignment", several([length, angle, pressure]))

    def to_bytes(self) -> bytes:
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [CoordinationView]'),'2;1');\n"
            f"FILE_NAME({text(self.name)},'2000-01-01T00:00:00',(''),(''),'castin','castin','');\n"
            f"FILE_SCHEMA(('{_SCHEMA_NAMES[self.schema]}'));\nENDSEC;\nDATA;\n"
            f"{''.join(self._lines)}ENDSEC;\nEND-ISO-10303-21;\n"
        ).encode("ascii")

    def _owner_history(self) -> str:
        organisation = self.add("IfcOrganization", "$", "'castin'")
        user = self.add("IfcPersonAndOrganization", self.add("IfcPerson", "$", "'castin'"), organisation)
        application = self.add("IfcApplication", organisation, "'1'", "'castin'", "'castin'")
        return self.add("IfcOwnerHistory", user, application, "$", ".NOCHANGE.", "$", "$", "$", "0")
