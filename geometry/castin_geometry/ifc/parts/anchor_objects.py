"""The objects that are in a model only for the sake of some anchors, and go when those do."""

from __future__ import annotations

from collections.abc import Sequence

from castin_geometry.ifc.elements.nodes import Node, Role
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.file.relations import Entity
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
    """One that is named as an anchor would else be read as one, and any other would be left empty."""
    if whole in objects.holders:
        return False
    if whole.identity is not None:
        return all(node.step in going for node in whole.with_descendants() if node.role is Role.ANCHOR)
    return not whole.has_body and going.issuperset(objects.relations.children[whole.step])
