"""What an object is made of: one material, a mixture, or layers."""

from __future__ import annotations

import math
from dataclasses import dataclass

from castin_geometry.ifc.elements.substances import names_air, substance_of
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.file.properties import Properties
from castin_geometry.ifc.file.relations import Entity, Relations, attribute, entities, text

_PRECEDENCE = (Substance.CONCRETE, Substance.METAL, Substance.INSULATION, Substance.PLASTIC, Substance.OTHER)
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
    # In mm, for a layer.
    thickness: float = 0.0
    is_gap: bool = False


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

    @property
    def name(self) -> str:
        return ", ".join(dict.fromkeys(material.name for material in self.materials if material.name))

    def holds(self, substance: Substance) -> bool:
        return any(material.substance is substance for material in self.materials)


_NONE = Makeup()


class Materials:
    def __init__(self, relations: Relations, properties: Properties) -> None:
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
            level = [select]
            # A usage holds a set, and a set its members; two steps, so that a damaged file cannot loop.
            for _ in range(2):
                level = [member for item in level for member in _opened(item)]
            self._members[select.id()] = [self._material(item) for item in level]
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
        substances = (substance_of(label) for label in texts)
        substance = next((found for found in substances if found is not Substance.UNKNOWN), Substance.UNKNOWN)
        if ventilated := attribute(item, "IsVentilated") is True:
            substance = Substance.OTHER
        names = (text(attribute(holder, "Name")) for holder in (item, material))
        name = " ".join(dict.fromkeys(filter(None, names)))
        thickness = self._length(attribute(item, "LayerThickness"))
        is_gap = ventilated or (substance is Substance.OTHER and names_air(name))
        return Material(name, substance, texts, material, thickness, is_gap)

    def _length(self, value: object) -> float:
        return value * self._mm if isinstance(value, int | float) and math.isfinite(value) else 0.0


def _opened(item: Entity) -> list[Entity]:
    name = _MEMBERS.get(item.is_a())
    return entities(attribute(item, name)) if name else [item]
