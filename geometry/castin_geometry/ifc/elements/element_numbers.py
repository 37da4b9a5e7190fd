"""Joins the objects that nothing but an element number in a property ties together, as in Allplan.

Equal elements share their number, so the number alone never joins two bodies: they must also meet.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.elements.cast_units import CastUnit, sort_parts
from castin_geometry.ifc.elements.concrete_words import names_site_work
from castin_geometry.ifc.elements.nodes import Family, Node, Role
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.words import plain
from castin_geometry.ifc.file.relations import text
from castin_geometry.model.names import matches
from castin_geometry.solids.boxes import BoxIndex, bounds, box_solid, corners, touching_pairs
from castin_geometry.solids.contact import REACH, facing, find_contact
from castin_geometry.solids.frame import Array
from castin_geometry.solids.solid import Solid

# Without spaces. "Element ID" is left out: ArchiCAD gives one to many walls, and Revit one to each object.
_NAMES = re.compile(
    r"\d*(?:(?:precast|prefab)?elem(?:ent[oi]?)?|precast|fertigteil|ft|(?:assembly)?castunit)"
    r"(?:nr|no|num|number|nummer|numero|mark|merk)|(?:precast(?:element)?|fertigteil)id"
    r"|(?:numero|num|no|n)(?:de|d|di)?elemento?"
)
_NO_NUMBER = re.compile(r"[\W0_]*|n/?a|none|undefined|.*\?.*", re.IGNORECASE)
# In mm: the widest gap between two layers of one panel.
_WIDEST_GAP = 400.0
# Bodies of one thickness whose volumes are this near are two of a kind.
_ALIKE = 0.1
# Grows a box by 1 mm all round.
_OUTWARDS = np.repeat([-1.0, 1.0], 3)


def join_by_number(
    objects: Objects, units: list[CastUnit], loose: list[Node]
) -> tuple[list[CastUnit], list[Node]]:
    """Takes and returns what `find_cast_units` does."""
    held = {node for unit in units for node in unit.members}
    tops = [node for node in objects.nodes.values() if node.parent is None and not node.ignored]
    strays = [node for node in tops if node not in held and held.isdisjoint(node.with_descendants())]
    names = _property_names(objects) if strays or not all(map(_is_assembly, units)) else set()
    if not names:
        return units, loose
    by_number: dict[str, list[CastUnit]] = defaultdict(list)
    for unit in units:
        if unit.root.parent is None and not names_site_work(unit.root.name):
            unit.number = _number(objects, [unit.root, *unit.concrete], names)
            by_number[unit.number].append(unit)
    parts: dict[str, list[Node]] = defaultdict(list)
    for node in strays:
        parts[_number(objects, list(node.with_descendants()), names)].append(node)
    gone: set[CastUnit] = set()
    unhosted = dict.fromkeys(loose)
    for number, alike in by_number.items():
        if number:
            gone |= _join_bodies(objects, alike, parts[number]) if len(alike) > 1 else set()
            _adopt(objects, [u for u in alike if u not in gone and u.concrete], parts[number], unhosted)
    return [unit for unit in units if unit not in gone], list(unhosted)


def _is_assembly(unit: CastUnit) -> bool:
    return unit.root.family is Family.ASSEMBLY


def _property_names(objects: Objects) -> set[str]:
    wanted = objects.answers.element_number
    if wanted is False:
        return set()
    names = {text(item.get_argument(0)) for item in objects.file.by_type("IfcPropertySingleValue")}
    if wanted is True:
        return {name for name in names if _NAMES.fullmatch(plain(name).replace(" ", ""))}
    without_set = wanted.partition(".")[2] or wanted
    found = {name for name in names if matches(wanted, name) or matches(without_set, name)}
    if not found:
        objects.notes.append(f'No property is named "{wanted}", which element_number asks for.')
    return found


def _number(objects: Objects, nodes: Sequence[Node], names: set[str]) -> str:
    """That of the first that has one."""
    for node in nodes:
        found = [item for item in objects.properties.of(node.entity, quantities=False) if item.name in names]
        for item in sorted(found, key=lambda item: item.name):
            if not _NO_NUMBER.fullmatch(item.text):
                return item.text
    return ""


def _join_bodies(objects: Objects, units: list[CastUnit], parts: list[Node]) -> set[CastUnit]:
    """Moves each body into the main body that it meets most. Returns those that were moved."""
    boxes = {unit: box for unit in units if (box := _box(objects, unit.concrete or unit.members)) is not None}
    placed, grown = list(boxes), np.reshape([*boxes.values()], (-1, 6)) + _OUTWARDS * _WIDEST_GAP / 2
    pairs = [(placed[a], placed[b]) for a, b in touching_pairs(grown)]
    pairs = [pair for pair in pairs if not all(map(_is_assembly, pair))]
    solids = {unit: solid for unit in dict.fromkeys(chain(*pairs)) if (solid := _solid(objects, unit))}
    mains = _main_bodies(solids)
    links = [(_closeness(solids[a], solids[b]), a, b) for a, b in pairs if a in solids and b in solids]
    ties = [unit.root for unit in units if not unit.concrete] + parts
    # The first of each gives it its id.
    groups = {unit: [unit] for unit in solids}
    twins = []
    for closeness, a, b in sorted(links, key=lambda link: -link[0]):
        first, second = sorted(
            (groups[a], groups[b]), key=lambda g: (g[0] not in mains, *_rank(g[0], solids))
        )
        if not closeness or first is second:
            continue
        if second[0] not in mains or ({a, b} <= mains and _are_tied(objects, ties, solids[a], solids[b])):
            first += second
            groups.update(dict.fromkeys(second, first))
        elif {a, b} <= mains:
            twins.append((a, b))
    for a, b in twins:
        if groups[a] is not groups[b]:
            groups[a][0].twins.append(groups[b][0])
            groups[b][0].twins.append(groups[a][0])
    for unit, group in groups.items():
        if unit is group[0] and len(group) > 1:
            _merge(objects, unit, group[1:])
    return {unit for unit, group in groups.items() if unit is not group[0]}


def _merge(objects: Objects, host: CastUnit, others: list[CastUnit]) -> None:
    host.members += [node for unit in others for node in unit.members]
    host.anchors += [node for unit in others for node in unit.anchors]
    sort_parts(host, objects.holders)
    names = ", ".join(dict.fromkeys(unit.root.title for unit in (host, *others)))
    host.notes.append(
        f'{len(others) + 1} bodies ({names}) share the number "{host.number}", and are taken as one element; '
        "if they are not, set element_number = false under [model]"
    )


def _rank(unit: CastUnit, solids: dict[CastUnit, Solid]) -> tuple[bool, bool, bool, int, int]:
    """Least for the one that gives a joined unit its id."""
    stated = any(node.role is Role.CONCRETE for node in unit.concrete)
    litres = round(solids[unit].volume * 1e-6)
    return not unit.concrete, not _is_assembly(unit), not stated, -litres, unit.root.step


def _main_bodies(solids: dict[CastUnit, Solid]) -> set[CastUnit]:
    """Of which each element has just one: the assemblies, and the largest body with its equals."""
    sizes = {
        unit: (solid.span(solid.large_face_normal), solid.volume)
        for unit, solid in solids.items()
        if unit.concrete
    }
    if not sizes:
        return set()
    across, whole = sizes[min(sizes, key=lambda unit: _rank(unit, solids))]
    return {
        unit
        for unit, (thickness, volume) in sizes.items()
        if _is_assembly(unit) or (abs(thickness - across) < REACH and abs(volume - whole) < _ALIKE * whole)
    }


def _closeness(solid: Solid, other: Solid) -> float:
    """Zero unless they touch, or are layers with a gap. A face counts for more than a butt joint."""
    if contact := find_contact(solid, other):
        return contact.area
    gap, area = facing(solid, other) or (np.inf, 0.0)
    return area / (1 + gap / _WIDEST_GAP) / 2 if gap <= _WIDEST_GAP else 0.0


def _are_tied(objects: Objects, ties: list[Node], solid: Solid, other: Solid) -> bool:
    """Whether insulation, a tie or a girder reaches across the gap between two equal leaves."""
    gap, _ = facing(solid, other) or (0.0, 0.0)
    boxes = (objects.box(node) for tie in ties if gap > REACH for node in tie.with_descendants())
    hulls = (box_solid(box[0], box[1] - REACH, box[2] + REACH) for box in boxes if box)
    return any(hull.common(solid).volume > 1 and hull.common(other).volume > 1 for hull in hulls)


def _adopt(objects: Objects, units: list[CastUnit], parts: list[Node], unhosted: dict[Node, None]) -> None:
    """A part goes to the one unit of its number that it touches. Otherwise its place decides, as usual."""
    hosts = [(unit, box) for unit in units if parts and (box := _box(objects, unit.concrete)) is not None]
    trees = (list(node.with_descendants()) for node in parts if hosts)
    placed = [(nodes, box) for nodes in trees if (box := _box(objects, nodes)) is not None]
    if not placed:
        return
    touched = defaultdict(list)
    boxes = np.array([box for _, box in placed]) + _OUTWARDS * REACH
    for row, at in BoxIndex(np.array([box for _, box in hosts])).touching(boxes):
        touched[row].append(hosts[at][0])
    for row, (unit, *others) in sorted(touched.items()):
        if others:
            continue
        nodes = placed[row][0]
        unit.members += nodes
        unit.anchors += [node for node in nodes if node in unhosted]
        for node in nodes:
            unhosted.pop(node, None)
        note = f'loose parts that touch it and have its number "{unit.number}" are taken as its own'
        if note not in unit.notes:
            unit.notes.append(note)


def _box(objects: Objects, nodes: Sequence[Node]) -> Array | None:
    points = [corners(*box) for node in nodes if (box := objects.box(node))]
    return bounds(np.concatenate(points)) if points else None


def _solid(objects: Objects, unit: CastUnit) -> Solid | None:
    """With its box for a part that cannot be built, which must not get lost from its element."""
    solids = []
    for node in unit.concrete or unit.insulation:
        try:
            solids.append(objects.shapes.solid(node.entity))
        except ShapeError:
            if (box := objects.box(node)) and (box[2] > box[1]).all():
                solids.append(box_solid(*box))
    return Solid.union(solids) if solids else None
