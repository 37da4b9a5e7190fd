"""What an object is a part of, and where in the building it stands."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from castin.outputs.ifc.patch import Entity
from castin_geometry.ifc.file.source import IfcSource


def wholes_of(product: Entity) -> Iterator[Entity]:
    """What it is a part of, from the nearest on. Ends where an aggregation is cyclic."""
    seen = {product.id()}
    while relations := [*product.Decomposes, *getattr(product, "Nests", ())]:
        product = relations[0].RelatingObject
        if product is None or product.id() in seen:
            return
        seen.add(product.id())
        yield product


def container_of(source: IfcSource, parts: Iterable[Entity]) -> Entity:
    """The storey that the first of them is in, else any place of the model."""
    for part in parts:
        for product in (part, *wholes_of(part)):
            for relation in getattr(product, "ContainedInStructure", ()):
                return relation.RelatingStructure
    classes = ("IfcBuilding", "IfcSite", "IfcSpatialStructureElement")
    return next((place for name in classes for place in source.file.by_type(name)), None)
