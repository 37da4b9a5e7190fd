"""What an object is made of: one material, a mixture, or layers."""

from __future__ import annotations

import glob
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from castin_geometry.ifc.elements.substances import names_air, names_coating, substance_of
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.file.properties import Properties
from castin_geometry.ifc.file.relations import Entity, Relations, attribute, entities, text
from castin_geometry.ifc.shapes.representation import ItemPath
from castin_geometry.model.answers import StatedMaterial
from castin_geometry.model.names import MapKeys, matches
from castin_geometry.model.reasons import waiting

_PRECEDENCE = (Substance.CONCRETE, Substance.METAL, Substance.INSULATION, Substance.PLASTIC, Substance.OTHER)
_STATED = {"concrete": Substance.CONCRETE, "insulation": Substance.INSULATION, "steel": Substance.METAL}
# For each way to associate materials, the attribute that leads towards them.
_MEMBERS = {
    "IfcMaterialList": "Materials",
    "IfcMaterialLayerSetUsage": "ForLayerSet",
    "IfcMaterialLayerSet": "MaterialLayers",
    "IfcMaterialConstituentSet": "MaterialConstituents",
    "IfcMaterialProfileSetUsage": "ForProfileSet",
    "IfcMaterialProfileSetUsageTapering": "ForProfileSet",
    "IfcMaterialProfileSet": "MaterialProfiles",
}


@dataclass(frozen=True, slots=True)
class Material:
    name: str
    substance: Substance
    # Its name, description and category, and those of its layer.
    texts: tuple[str, ...]
    entity: Entity | None
    # All that can give it properties: itself, its layer or constituent, and their set.
    holders: tuple[Entity, ...] = field(default=(), kw_only=True, compare=False)
    # In mm, for a layer.
    thickness: float = 0.0
    is_gap: bool = False
    # Paint or a membrane, which a list of materials may name without its filling any of the body.
    is_coating: bool = False
    # The project's word on it.
    stated: StatedMaterial | None = None
    # That of its layer or constituent, by which a shape aspect refers to it.
    role: str = ""


@dataclass(frozen=True, slots=True)
class Usage:
    """Where the layers lie: along this axis of the placement, from `offset` in the sense of `sign`."""

    axis: int
    sign: int
    offset: float


@dataclass(frozen=True, slots=True)
class Makeup:
    materials: tuple[Material, ...] = ()
    substance: Substance = Substance.UNKNOWN
    # Whether the materials are several layers, in their order.
    layered: bool = False
    usage: Usage | None = None
    # Where the body's items are of several materials: each with its own.
    items: tuple[tuple[Material, ItemPath], ...] = ()
    # Why those cannot be relied on.
    problem: str = ""

    @property
    def name(self) -> str:
        return ", ".join(dict.fromkeys(material.name for material in self.materials if material.name))

    def holds(self, substance: Substance) -> bool:
        return any(material.substance is substance for material in self.materials)


_NONE = Makeup()


class Materials:
    def __init__(
        self, relations: Relations, properties: Properties, stated: Sequence[StatedMaterial]
    ) -> None:
        self._stated = stated
        # The project's entries that have applied to nothing.
        self.idle = list(stated)
        self._relations = relations
        self._mm = properties.mm
        self._known: dict[tuple[int, ...], Makeup] = {}
        self._members: dict[int, list[Material]] = {}

    def of(self, step: int) -> Makeup:
        """Its own, else its type's."""
        associated = self._relations.materials.get(step)
        if not associated and (kind := self._relations.types.get(step)):
            associated = self._relations.materials.get(kind.id())
        if not associated:
            return _NONE
        key = tuple([item.id() for item in associated])
        if key not in self._known:
            self._known[key] = self._makeup(associated)
        return self._known[key]

    def _makeup(self, associated: list[Entity]) -> Makeup:
        usages = [item for item in associated if item.is_a("IfcMaterialLayerSetUsage")]
        sets = usages or [item for item in associated if item.is_a("IfcMaterialLayerSet")]
        layers = [layer for layer in self._read(sets[0]) if layer.thickness > 0] if sets else []
        layered = len(layers) > 1
        materials = layers if layered else [found for item in associated for found in self._read(item)]
        present = {material.substance for material in materials}
        substance = next((found for found in _PRECEDENCE if found in present), Substance.UNKNOWN)
        if layered and Substance.UNKNOWN in present and substance is not Substance.CONCRETE:
            substance = Substance.UNKNOWN
        return Makeup(tuple(materials), substance, layered, self._usage(usages[0]) if usages else None)

    def _usage(self, usage: Entity) -> Usage | None:
        axis = {"AXIS1": 0, "AXIS2": 1, "AXIS3": 2}.get(usage.LayerSetDirection)
        sign = {"POSITIVE": 1, "NEGATIVE": -1}.get(usage.DirectionSense)
        if axis is None or sign is None:
            return None
        return Usage(axis, sign, self._length(usage.OffsetFromReferenceLine))

    def _read(self, select: Entity) -> list[Material]:
        if select.id() not in self._members:
            paths = [[select]]
            # A usage holds a set, and a set its members; two steps, so that a damaged file cannot loop.
            for _ in range(2):
                paths = [[*path, member] for path in paths for member in _opened(path[-1])]
            self._members[select.id()] = members = []
            for path in paths:
                found = self._material(path[-1])
                holders = {holder.id(): holder for holder in entities((found.entity, *path))}
                members.append(replace(found, holders=tuple(holders.values())))
        return self._members[select.id()]

    def _material(self, item: Entity) -> Material:
        material = (
            item if item.is_a("IfcMaterial") else next(iter(entities(attribute(item, "Material"))), None)
        )
        labels = (
            text(attribute(holder, name))
            for holder in (material, item)
            for name in ("Name", "Category", "Description")
        )
        texts = tuple(dict.fromkeys(filter(None, labels)))
        names = [text(attribute(holder, "Name")) for holder in (item, material)]
        found = self.called(" ".join(dict.fromkeys(filter(None, names))), texts)
        if attribute(item, "IsVentilated") is True:
            found = replace(found, substance=Substance.OTHER, is_gap=True)
        thickness = self._length(attribute(item, "LayerThickness"))
        return replace(found, entity=material, thickness=thickness, role=names[0])

    def called(self, name: str, texts: tuple[str, ...]) -> Material:
        """What the project says of these names, else what they say themselves."""
        for stated in self._stated:
            if any(matches(stated.name, label) for label in (name, *texts)):
                self.idle = [other for other in self.idle if other != stated]
                substance = _STATED.get(stated.kind, Substance.OTHER)
                is_gap, is_coating = stated.kind == "air", stated.kind == "coating"
                return Material(name, substance, texts, None, 0.0, is_gap, is_coating, stated)
        substance = next(
            (s for s in map(substance_of, texts) if s is not Substance.UNKNOWN), Substance.UNKNOWN
        )
        other = substance is Substance.OTHER
        return Material(
            name, substance, texts, None, 0.0, other and names_air(name), other and names_coating(name)
        )

    def _length(self, value: object) -> float:
        return value * self._mm if isinstance(value, int | float) and math.isfinite(value) else 0.0


def _opened(item: Entity) -> list[Entity]:
    name = _MEMBERS.get(item.is_a())
    return entities(attribute(item, name)) if name else [item]


def ask_about(material: Material) -> str:
    return waiting(
        f'say what it is with a [[material]] entry: name = "{material.name}", '
        'and kind = "concrete", "insulation", "steel", "air", "coating" or "other"',
        "material",
        "kind",
        subject=MapKeys(glob.escape(material.name)),
    )
