"""Which objects form a cast unit, and which anchors the file puts into it."""

from __future__ import annotations

from dataclasses import dataclass, field

from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.nodes import Family, Node, Role
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.file.relations import attribute

# Assemblies of members that are cast and lifted one by one.
_FRAMES = ("SLAB_FIELD", "BEAM_GRID", "BRACED_FRAME")
_COMPOSITES = ("IfcStair", "IfcRamp", "IfcRoof", "IfcCurtainWall")


@dataclass(eq=False, slots=True)
class CastUnit:
    # Its assembly, or its one part.
    root: Node
    concrete: list[Node] = field(default_factory=list)
    insulation: list[Node] = field(default_factory=list)
    # Parts of no known material beside parts of stated concrete.
    unclear: list[Node] = field(default_factory=list)
    # Anchors, and the assemblies that are named as one.
    anchors: list[Node] = field(default_factory=list)
    members: list[Node] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Its element number, where that has been looked for.
    number: str = ""
    # Its equals of the same number that touch or face it: other elements of that mark, or its other half.
    twins: list[CastUnit] = field(default_factory=list)

    @property
    def global_id(self) -> str:
        return self.root.global_id


def find_cast_units(objects: Objects) -> tuple[list[CastUnit], list[Node]]:
    """The units in file order, and the anchors that are in none. Loose insulation is a unit of its own."""
    holders = objects.holders
    units: dict[Node, CastUnit] = {}
    unit_of: dict[Node, CastUnit] = {}
    for node in objects.top_down:
        above = unit_of.get(node.parent) if node.parent else None
        if above is not None:
            unit_of[node] = above
        elif (node in holders and _is_one_casting(node, holders)) or node.role is Role.INSULATION:
            unit_of[node] = units[node] = CastUnit(node)
    loose: list[Node] = []
    for node in objects.nodes.values():
        unit = unit_of.get(node)
        if unit is not None:
            unit.members.append(node)
        if node.role is Role.ANCHOR or (node.identity is not None and node not in holders):
            (unit.anchors if unit and unit.root in holders else loose).append(node)
    for unit in units.values():
        sort_parts(unit, holders)
    return sorted(units.values(), key=lambda unit: unit.root.step), loose


def _is_one_casting(node: Node, holders: dict[Node, bool]) -> bool:
    if holders[node]:
        return True
    parts = [child for child in node.children if child in holders and child.family is not Family.ASSEMBLY]
    if node.family is Family.ASSEMBLY:
        return bool(parts) and attribute(node.entity, "PredefinedType") not in _FRAMES
    return not (node.entity.is_a() in _COMPOSITES and sum(p.family is Family.MEMBER for p in parts) > 1)


def sort_parts(unit: CastUnit, holders: dict[Node, bool]) -> None:
    unit.concrete, unit.unclear = [], []
    bodies = [node for node in unit.members if holders.get(node)]
    stated = any(node.role is Role.CONCRETE for node in bodies)
    # Beside a wall or a slab, a proxy without a material is more likely something cast into it.
    certain = stated or any(node.family is not Family.PROXY for node in bodies)
    for node in bodies:
        unclear = node.family is Family.PROXY or (stated and bool(node.makeup.name))
        item = len(bodies) > 1 and words.names_cast_in_item(node.name) and not words.names_member(node.name)
        if node.role is Role.UNSTATED and (item or (certain and unclear)):
            unit.unclear.append(node)
        else:
            unit.concrete.append(node)
    if not unit.concrete:
        unit.concrete, unit.unclear = unit.unclear, []
    unit.insulation = [node for node in unit.members if node.role is Role.INSULATION and node.has_body]
    above = unit.root.parent
    if above is not None and unit.root.family is not Family.ASSEMBLY:
        unit.notes.append(f"it is taken as cast and lifted apart from the other members of {above.title}")
