"""Parts of a cast unit that are no concrete and still weigh something, such as cladding and steelwork."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.grades import is_weightless
from castin_geometry.ifc.elements.materials import Material
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.substances import names_masonry, names_timber
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.model.elements import AddedWeight
from castin_geometry.solids.boxes import box_solid
from castin_geometry.solids.contact import own_frame
from castin_geometry.solids.solid import Solid

# In kN/m³. Each is at the heavy end of its group, and what is not known is taken as stone.
_CONCRETE, _STEEL, _STONE, _MASONRY, _LIGHT = 25.0, 78.5, 30.0, 23.0, 12.0


def unit_weight(material: Material | None) -> float:
    if material is None:
        return _STONE
    if material.stated and material.stated.kind == "other":
        return material.stated.unit_weight or _STONE
    if material.substance is Substance.METAL:
        return _STEEL
    if material.is_gap:
        return 0.0
    if material.substance in (Substance.PLASTIC, Substance.INSULATION) or names_timber(material.name):
        return _LIGHT
    return _MASONRY if names_masonry(material.name) else _STONE


def weight_of_layer(material: Material, solid: Solid, concrete: Sequence[Solid]) -> AddedWeight | None:
    density = unit_weight(material)
    if density and material.entity is None and material.stated is None:
        # A style may show no more than the face of a body of concrete.
        density = max(density, _CONCRETE)
    return _added_weight(f'"{material.name}"', solid, density, concrete)


def weight_of_concrete(title: str, solid: Solid) -> AddedWeight | None:
    return _added_weight(title, solid, _CONCRETE, ())


def weights_of_parts(
    objects: Objects, nodes: Sequence[Node], filled: Sequence[Solid], least: float
) -> list[AddedWeight]:
    """What these add to the `filled` solids. Nothing where all together weigh less than `least` kN."""
    densities = {
        node: max(map(unit_weight, node.makeup.materials), default=_STONE)
        for node in nodes
        if not words.names_fitting(node.name)
    }
    if sum(math.prod(objects.sizes(node) or [0.0]) * 1e-9 * d for node, d in densities.items()) < least:
        return []
    solids = {
        node: solid
        for node in densities
        if not is_weightless(objects.facts(node)) and (solid := _solid(objects, node))
    }
    if sum(solid.volume * 1e-9 * densities[node] for node, solid in solids.items()) < least:
        return []
    found = (_added_weight(node.title, solid, densities[node], filled) for node, solid in solids.items())
    return [added for added in found if added]


def is_unreadable_cladding(objects: Objects, node: Node) -> bool:
    return _is_cladding(node) and objects.box(node) is None


def _is_cladding(node: Node) -> bool:
    return node.makeup.substance is Substance.OTHER or bool(node.entity.is_a("IfcCovering"))


def _solid(objects: Objects, node: Node) -> Solid | None:
    box = objects.box(node)
    if box is None or not (box[2] > box[1]).all():
        return None
    try:
        return objects.shapes.solid(node.entity)
    except ShapeError:
        # The box around an open lattice girder says nothing of its weight. That around cladding does.
        return box_solid(*box) if _is_cladding(node) else None


def _added_weight(title: str, whole: Solid, density: float, filled: Sequence[Solid]) -> AddedWeight | None:
    outside = whole
    for solid in filled:
        outside = outside.minus(solid)
    # Within the concrete, steel adds what it weighs more than that.
    surplus = density - _CONCRETE if density == _STEEL else 0.0
    shares = [(whole, surplus), (outside, density - surplus)]
    weighed = [(solid.volume * 1e-9 * d, solid.centroid) for solid, d in shares if d and solid.volume > 1]
    if not weighed:
        return None
    weights, centres = zip(*weighed, strict=True)
    axes = own_frame(whole).axes
    sides = axes * [[whole.span(axis)] for axis in axes]
    return AddedWeight(title, density, sum(weights), np.average(centres, axis=0, weights=weights), sides)
