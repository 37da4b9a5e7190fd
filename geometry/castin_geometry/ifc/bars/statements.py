"""What a file states about a bar besides its shape: its nominal diameter and its grade."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.prestress import names_strand
from castin_geometry.ifc.file.relations import Entity, attribute, text
from castin_geometry.model.steel import parse_steel_grade

# The positions of the nominal diameters on an object, and their names on its type.
_DIAMETERS = {
    "IfcReinforcingBar": {9: "NominalDiameter"},
    "IfcReinforcingMesh": {11: "LongitudinalBarNominalDiameter", 12: "TransverseBarNominalDiameter"},
    "IfcTendon": {10: "NominalDiameter"},
}
CLASSES = tuple(_DIAMETERS)
_STEEL_GRADE = 8
_ANY_DIAMETER = 12.0
# With its name, description and object type.
_TELLING = {kind: (2, 3, 4, _STEEL_GRADE, *places) for kind, places in _DIAMETERS.items()}
# A bar may be drawn over its ribs, or as a polygon. These are shares of its nominal diameter.
_AS_DRAWN = (0.95, 1.35)
# A stated diameter that is further off is in another unit, or stands for none.
_MEANT = (0.2, 5.0)
# These families are named after their yield strength in N/mm²; the American ones after that in ksi.
_METRIC = re.compile(
    r"(?<![A-Z\d])(?:B|BST|FEB|FE|A|K|HRB|HPB|SD|RB|ADN)[ -]?([2-6]\d[05])(?!\d)|GRADE ?([2-6]\d0)(?!\d)"
)
_AMERICAN = re.compile(r"\bGR(?:ADE|\.)? ?(40|60|75|80)(?!\d)")
_N_PER_KSI = 6.894
_GRADE_PROPERTY = re.compile(
    r"(steel|bar|rebar)? ?grade|(stahl)?(g(ü|ue)te|sorte)|(staal)?kwaliteit|material", re.I
)
_SIZE_PROPERTY = re.compile(
    r"(re)?(bar )?size|(bar|nominal|nenn|stab)[ _]?(diameter|durchmesser)"
    r"|(diameter|durchmesser)([ _]nominal)?",
    re.I,
)
_SIZE = re.compile(r"[ØøA-Z]?\s?(\d+(?:[.,]\d+)?)(?: ?mm)?")


class Stated(NamedTuple):
    ifc_class: str
    name: str
    diameter: float
    yield_strength: float | None
    # By its class, its names or its grade.
    is_tendon: bool
    # Where its shape and its stated diameter disagree.
    problem: str = ""


class Statements:
    def __init__(self, objects: Objects) -> None:
        self._objects = objects
        self._relations = objects.relations
        self._mm = objects.properties.mm
        self._known: dict[tuple[object, ...], Stated] = {}

    def of(self, entity: Entity, step: int, drawn: float) -> Stated:
        """Objects that are called, drawn and made alike are asked once, but for a grade property."""
        read, kind, relations = entity.get_argument, entity.is_a(), self._relations
        own_type, materials = relations.types.get(step), relations.materials.get(step)
        type_id = None if own_type is None else own_type.id()
        made_of = materials and tuple([material.id() for material in materials])
        key = (kind, drawn, type_id, made_of, *map(read, _TELLING[kind]), step in relations.definitions)
        if (stated := self._known.get(key)) is None:
            stated = self._known[key] = self._read(entity, step, drawn)
        if stated.yield_strength is None and (key[-1] or own_type is not None):
            properties = self._objects.properties.of(entity, quantities=False)
            grades = [item.text for item in properties if _GRADE_PROPERTY.fullmatch(item.name)]
            is_tendon = stated.is_tendon or names_strand(stated.name, *grades)
            return stated._replace(yield_strength=_least_of(*grades), is_tendon=is_tendon)
        return stated

    def is_tendon(self, entity: Entity) -> bool:
        """Without reading its shape."""
        return self.of(entity, entity.id(), _ANY_DIAMETER).is_tendon

    def _read(self, entity: Entity, step: int, drawn: float) -> Stated:
        kind, name, strength = entity.is_a(), text(entity.get_argument(2)), self._yield_strength(entity, step)
        materials = [material.name for material in self._objects.materials.of(step).materials]
        labels = (name, text(entity.get_argument(_STEEL_GRADE)), *self._objects.properties.texts(entity))
        is_tendon = kind == "IfcTendon" or names_strand(*labels, *materials)
        try:
            diameter = _borne_out(drawn, self._nominal_diameters(entity))
        except ShapeError as error:
            return Stated(kind, name, drawn, strength, is_tendon, str(error))
        # Tekla draws a bar over its ribs, states that as nominal, and keeps its size for a property.
        sizes = [size for size in self._sizes(entity) if 1 <= diameter / size <= _AS_DRAWN[1]]
        return Stated(kind, name, round(min(sizes, default=diameter), 3), strength, is_tendon)

    def _sizes(self, entity: Entity) -> Iterator[float]:
        """A bare number may be in mm, or in the file's unit."""
        for item in self._objects.properties.of(entity, quantities=False):
            found = _SIZE_PROPERTY.fullmatch(item.name) and _SIZE.fullmatch(item.text)
            if found and (size := float(found[1].replace(",", "."))):
                yield from (size, size * self._mm)

    def _nominal_diameters(self, entity: Entity) -> list[float]:
        """In mm: its own, else its type's. A mesh may have two."""
        places = _DIAMETERS[entity.is_a()]
        stated = [value for at in places if (value := entity.get_argument(at))]
        if not stated and (kind := self._relations.types.get(entity.id())) is not None:
            stated = [value for name in places.values() if (value := attribute(kind, name))]
        return [value * self._mm for value in stated if isinstance(value, float | int)]

    def only_diameter(self, entity: Entity) -> float | None:
        stated = set(self._nominal_diameters(entity))
        return stated.pop() if len(stated) == 1 else None

    def _yield_strength(self, entity: Entity, step: int) -> float | None:
        """The least that its grade and its material give; else that of its names."""
        grade, materials = text(entity.get_argument(_STEEL_GRADE)), self._objects.materials.of(step).materials
        if found := _least_of(grade, *[material.name for material in materials]):
            return found
        properties = self._objects.properties
        labels = (text(entity.get_argument(2)), *properties.texts(entity))
        named = (parse_steel_grade(name, short_forms=False) for name in labels)
        return _least(steel.f_yk for steel in named if steel)


def _borne_out(drawn: float, stated: list[float]) -> float:
    """The nominal diameter where the shape fits it, else the drawn one."""
    meant = [nominal for nominal in stated if _MEANT[0] < drawn / nominal < _MEANT[1]]
    fitting = [nominal for nominal in meant if _AS_DRAWN[0] <= drawn / nominal <= _AS_DRAWN[1]]
    if fitting:
        return round(max(fitting), 3)
    # A mesh may have other wires at its edges.
    if len(stated) == len(meant) == 1:
        raise ShapeError(f"it is drawn {drawn:.3g} mm thick, and states a diameter of {meant[0]:.3g} mm")
    # A polygon's corners are rounded in the file, and must not make a bar of 12 mm a thinner one.
    return float(round(drawn)) if abs(drawn - round(drawn)) < 0.06 else round(drawn, 2)


@lru_cache(maxsize=4096)
def _least_of(*grades: str) -> float | None:
    found = []
    for grade in (each.upper().replace("_", " ") for each in grades):
        american = [round(int(ksi) * _N_PER_KSI) for ksi in _AMERICAN.findall(grade)]
        # A615 is a standard, and no strength.
        metric = [int(a or b) for a, b in _METRIC.findall(grade.replace("A615", ""))]
        known = parse_steel_grade(grade)
        found += [*american, *metric, *([known.f_yk] if known else [])]
    return _least(found)


def _least(strengths: Iterable[float]) -> float | None:
    return min(map(float, strengths), default=None)
