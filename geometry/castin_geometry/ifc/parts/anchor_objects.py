"""The objects that are in a model only for the sake of some anchors, and go when those do."""

from __future__ import annotations

from collections.abc import Sequence

from castin_geometry.ifc.elements.nodes import Node, Role
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.file.relations import Entity
from castin_geometry.ifc.parts.part_roles import role_of
from castin_geometry.model import cast_in
from castin_geometry.model.anchors import Anchor


def objects_of(objects: Objects, anchors: Sequence[Anchor]) -> dict[str, list[Entity]]:
    """By anchor id, each object once: their parts, their own assemblies, and all else that those hold."""
    relations = objects.relations
    going = {below for anchor in anchors for step in anchor.step_ids for below in relations.descendants(step)}
    found: dict[str, list[Entity]] = {}
    listed: set[int] = set()
    for anchor in anchors:
        own = {below for step in anchor.step_ids for below in relations.descendants(step)}
        for node in filter(None, map(objects.nodes.get, anchor.step_ids)):
            for whole in node.ancestors():
                if not _goes_too(objects, whole, going):
                    break
                own |= relations.descendants(whole.step)
                going |= own
        found[anchor.global_id] = [objects.file.by_id(step) for step in sorted(own - listed)]
        listed |= own
    return found


def _goes_too(objects: Objects, whole: Node, going: set[int]) -> bool:
    """One that is named as an anchor would else be read as one, and any other be left with only fittings."""
    if whole in objects.holders:
        return False
    if whole.identity is not None:
        return all(node.step in going for node in whole.with_descendants() if node.role is Role.ANCHOR)
    others = [objects.nodes.get(step) for step in objects.relations.descendants(whole.step) - going]
    return all(node is not None and _is_no_loss(objects, node) for node in others)


def _is_no_loss(objects: Objects, node: Node) -> bool:
    if node.role is Role.ANCHOR:
        return False
    return role_of(objects, node) is cast_in.Role.FITTING if node.has_body else bool(node.children)
