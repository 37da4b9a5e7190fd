"""Tells a family that only groups its nested anchors from an anchor whose shape was lost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from castin_geometry.ifc.elements import part_words
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.file.relations import attribute, is_entity
from castin_geometry.ifc.parts.anchors import Found
from castin_geometry.ifc.parts.hosts import Hosting
from castin_geometry.model.anchors import Kind

Hosted = tuple[Found, Hosting]


class ShapelessParents:
    """Revit exports nested families as objects beside their parent, and may relate none to it."""

    def __init__(self) -> None:
        self._notes: dict[CastUnit | None, list[str]] = defaultdict(list)

    def notes(self, units: Iterable[CastUnit | None]) -> list[str]:
        """None stands for no host."""
        return list(dict.fromkeys(note for unit in units for note in self._notes.get(unit, ())))

    def left_out_of(self, hosted: list[Hosted], nodes: Sequence[Node]) -> list[Hosted]:
        """`nodes` are the objects that these anchors were read from."""
        if all(found.anchor.mesh for found, _ in hosted):
            return hosted
        by_step = {node.step: node for node in nodes}
        shaped = [
            (by_step[found.order[0]], hosting.units)
            for found, hosting in hosted
            if found.anchor.mesh and found.order[0] in by_step
        ]
        kept = []
        for found, hosting in hosted:
            node, host = by_step.get(found.order[0]), next(iter(hosting.units), None)
            beside = (other for other, units in shaped if host is None or host in units)
            if node and _is_shapeless(node) and _is_parent_of(node, beside):
                self._notes[host].append(
                    f"{node.title} has no shape, and is taken as the family of other anchors, not as one more"
                )
            else:
                kept.append((found, hosting))
        return kept


def _is_shapeless(node: Node) -> bool:
    """It was never given a shape, and nor were any parts that the file relates to it."""
    return all(
        not part.problem and part.entity.get_argument(6) is None and not part.has_body
        for part in node.with_descendants()
    )


def _is_parent_of(node: Node, anchors: Iterable[Node]) -> bool:
    kind = node.identity.kind if node.identity else Kind.UNKNOWN
    alike = [
        a
        for a in anchors
        if a.identity and (kind is a.identity.kind or Kind.UNKNOWN in (kind, a.identity.kind))
    ]
    if any(_is_placed_in(anchor, node) for anchor in alike):
        return True
    if not alike or _family(node) in map(_family, alike):
        return False
    return part_words.names_set(node.name) or bool(part_words.revit_family(node.name))


def _family(node: Node) -> str:
    return part_words.revit_family(node.name) or node.name


def _is_placed_in(anchor: Node, parent: Node) -> bool:
    own, other = (node.entity.get_argument(5) for node in (anchor, parent))
    above = attribute(own, "PlacementRelTo") if is_entity(own) else None
    return above is not None and is_entity(other) and bool(above == other)
