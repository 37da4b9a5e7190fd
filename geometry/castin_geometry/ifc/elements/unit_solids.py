"""Builds a cast unit's solids, and says why they cannot be trusted."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.grades import is_weightless
from castin_geometry.ifc.elements.nodes import Family, Node, Role
from castin_geometry.ifc.elements.objects import LEAST_THICKNESS, Objects
from castin_geometry.ifc.elements.volumes import Comparison, compare_volume
from castin_geometry.solids.boxes import box_solid
from castin_geometry.solids.frame import TOLERANCE
from castin_geometry.solids.solid import Solid

# The share of a unit's volume that may be in doubt.
SLACK = 0.02
# In mm³. A whole unit that is smaller is a fixing, whatever its material says.
_LEAST_UNIT = 0.5e6
# In mm³. A thin part without a material that is smaller is more likely cast in than concrete.
_LARGEST_STEEL = 10e6
# What is no thicker, and not plainly concrete, is a finish or something cast in.
FINISH = 20.0


@dataclass(eq=False, slots=True)
class UnitSolids:
    """A unit's solids, before any is split into layers."""

    concrete: dict[Node, Solid] = field(default_factory=dict)
    insulation: dict[Node, Solid] = field(default_factory=dict)
    # Concrete parts that could not be built.
    broken: list[Node] = field(default_factory=list)
    # Its other objects with a body, but for anchors and what the user ignores.
    others: list[Node] = field(default_factory=list)
    # Of `concrete`.
    union: Solid | None = None
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def is_concrete(self) -> bool:
        """A proxy with an open shape and no known material is a fitting or a piece of scenery."""
        return bool(self.concrete) or any(
            node.role is Role.CONCRETE or node.family is not Family.PROXY for node in self.broken
        )

    def record(self, comparison: Comparison, prefix: str = "") -> None:
        if comparison.note:
            self.notes.append(prefix + comparison.note)
        if comparison.problem:
            self.problems.append(prefix + comparison.problem)


def build_unit_solids(objects: Objects, unit: CastUnit, reshaped: Mapping[Node, Solid]) -> UnitSolids:
    bodies = UnitSolids(
        notes=list(unit.notes), problems=[node.problem for node in unit.members if node.problem]
    )
    left_out = _cast_in_items(objects, unit)
    for node in unit.concrete:
        if node not in left_out and not _add_concrete(objects, unit, node, reshaped, bodies):
            left_out.append(node)
    for node in unit.insulation:
        try:
            bodies.insulation[node] = reshaped.get(node) or objects.shapes.solid(node.entity)
        except ShapeError as error:
            bodies.notes.append(f"the insulation {node.title} is left out: {error}")
    taken = {*unit.insulation, *bodies.concrete, *bodies.broken}
    bodies.others = [
        node
        for node in unit.members
        if node.role is not Role.ANCHOR and node not in taken and not node.ignored and node.has_body
    ]
    _drop_envelopes(bodies)
    _cut_insulation(bodies)
    if bodies.concrete:
        bodies.union = union = Solid.union(list(bodies.concrete.values()))
        if union.volume < _LEAST_UNIT and not bodies.broken:
            return UnitSolids(insulation=bodies.insulation)
        for node in unit.unclear:
            _weigh_unclear_part(objects, node, union, bodies)
        if unit.root not in bodies.concrete and not any(node in reshaped for node in unit.members):
            _compare_total(objects, unit, union, bodies)
    if names := sorted({node.title for node in left_out + unit.unclear}):
        bodies.notes.append(
            f"not counted as concrete, by name, size or lack of a material: {', '.join(names)}"
        )
    return bodies


def _cast_in_items(objects: Objects, unit: CastUnit) -> list[Node]:
    """Small parts whose names belie their concrete material, such as channels and tubes."""
    named = len(unit.concrete) > 1 and [node for node in unit.concrete if words.names_cast_in_item(node.name)]
    if not named:
        return []
    volumes = {node: math.prod(objects.sizes(node) or [0.0]) for node in unit.concrete}
    limit = SLACK * max(volumes.values())
    return [node for node in named if volumes[node] < limit and not words.names_member(node.name)]


def _add_concrete(
    objects: Objects, unit: CastUnit, node: Node, reshaped: Mapping[Node, Solid], bodies: UnitSolids
) -> bool:
    """False if it turns out to be no concrete."""
    prefix = f"its part {node.title}: " if len(unit.concrete) > 1 else ""
    if node in reshaped:
        bodies.concrete[node] = reshaped[node]
        return True
    if node.role is Role.UNSTATED and len(unit.concrete) > 1 and is_weightless(objects.facts(node)):
        return False
    if not objects.is_substantial(node):
        return False
    try:
        if not node.has_body:
            raise ShapeError("it has no shape; export it with its body")
        solid = objects.shapes.solid(node.entity)
    except ShapeError as error:
        bodies.broken.append(node)
        bodies.problems.append(f"{prefix}{error}")
        return True
    may_be_steel = node.role is Role.UNSTATED and len(unit.concrete) > 1 and solid.volume < _LARGEST_STEEL
    if may_be_steel or node.family is not Family.MEMBER:
        least = FINISH if may_be_steel or words.names_cast_in_item(node.name) else LEAST_THICKNESS
        if 2 * solid.volume < least * solid.manifold.surface_area():
            return False
    bodies.concrete[node] = solid
    if len(unit.concrete) == 1 and not node.makeup.layered and _lacks_its_voids(unit, node, solid):
        bodies.problems.append("it is named as hollow, but modelled as solid; export it with its voids")
    bodies.record(compare_volume(objects, unit, node, {node: solid}, [solid.volume]), prefix)
    return True


def _lacks_its_voids(unit: CastUnit, node: Node, solid: Solid) -> bool:
    """Cores and a twin wall's gap leave far more surface than the slab has that is drawn for them."""
    if not any(map(words.names_hollow, (unit.root.name, node.name, *node.labels.texts))):
        return False
    return bool(solid.manifold.surface_area() < 1.3 * solid.manifold.hull().surface_area())


def _cut_insulation(bodies: UnitSolids) -> None:
    """Where both are drawn in one place, the insulation is there."""
    for node, solid in bodies.concrete.items():
        for other, insulation in bodies.insulation.items():
            overlap = solid.common(insulation)
            if 2 * overlap.volume <= TOLERANCE * overlap.manifold.surface_area():
                continue
            if overlap.volume > SLACK * solid.volume:
                bodies.problems.append(
                    f"the insulation {other.title} fills {overlap.volume / solid.volume:.0%} "
                    f"of {node.title}; cut it out of the concrete"
                )
            else:
                bodies.concrete[node] = solid = solid.minus(insulation)
                bodies.notes.append(f"the insulation {other.title} is cut out of {node.title}")


def _drop_envelopes(bodies: UnitSolids) -> None:
    """Where a wall has a body and also parts that fill it, the parts are the more exact."""
    solids = bodies.concrete | bodies.insulation
    for node in [node for node in bodies.concrete if node.children]:
        parts = [child for child in node.children if child in solids]
        if not any(part in bodies.concrete for part in parts):
            continue
        inside = sum(solids[node].common(solids[part]).volume for part in parts)
        # The gap between two layers need not be modelled.
        if inside > (0.5 if len(parts) > 1 and node.makeup.layered else 1 - SLACK) * solids[node].volume:
            del bodies.concrete[node]
        elif any(part in bodies.insulation for part in parts) and not node.makeup.layered:
            bodies.problems.append(f"{node.title} has both a body and layers as parts, which do not fill it")


def _weigh_unclear_part(objects: Objects, node: Node, union: Solid, bodies: UnitSolids) -> None:
    """A part that may be concrete must not be left out if it would change the weight or the edges."""
    sizes = objects.sizes(node)
    small = sizes is not None and math.prod(sizes) < SLACK * union.volume
    if (
        small
        or node.is_set_aside
        or words.names_cast_in_item(node.name)
        or is_weightless(objects.facts(node))
    ):
        return
    try:
        share = objects.shapes.solid(node.entity).minus(union).volume / union.volume
        reason = f"would add {share:.0%} to its volume" if share > SLACK else ""
    except ShapeError:
        # An open mesh that starts inside the concrete is cast into it, like a lattice girder.
        box = objects.box(node)
        cast_in = box and box_solid(*box).common(union).volume > SLACK * math.prod(sizes or [0.0])
        reason = "" if cast_in else "cannot be read"
    if reason:
        bodies.problems.append(
            f"its part {node.title} has no known material and {reason}; "
            "give it a material, or a [[map]] entry with ignore = true"
        )


def _compare_total(objects: Objects, unit: CastUnit, union: Solid, bodies: UnitSolids) -> None:
    concrete = sum(solid.volume for solid in bodies.concrete.values())
    whole = concrete + sum(solid.volume for solid in bodies.insulation.values())
    volumes = [union.volume, concrete, whole]
    if unit.number:
        # An assembly's volume leaves out what only its element number adds to it.
        volumes.append(sum(s.volume for node, s in bodies.concrete.items() if unit.root in node.ancestors()))
    bodies.record(compare_volume(objects, unit, unit.root, bodies.concrete, volumes))
