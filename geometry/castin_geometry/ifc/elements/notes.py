"""What a report says about the objects that were passed over."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from castin_geometry.ifc.elements.nodes import Role
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.unit_solids import FINISH
from castin_geometry.ifc.elements.words import Substance

_LISTED = 8


def reading_notes(objects: Objects) -> Iterator[str]:
    if objects.renamed:
        yield (
            f"{objects.renamed} objects repeat a GlobalId or have none; "
            'they are reported as "GlobalId~2" and so on, or as "step-" and their instance number'
        )
    yield from objects.notes
    for stated in objects.materials.idle:
        yield f'The [[material]] entry "{stated.name}" applies to no material.'
    if unknown := _unknown_layers(objects):
        yield f"materials that are not known until a [[material]] entry names them: {tally(unknown)}"


def _unknown_layers(objects: Objects) -> Counter[str]:
    """In how many objects each occurs beside other materials."""
    mixed = (node.makeup for node in objects.holders if len(node.makeup.materials) > 1)
    return Counter(
        name
        for makeup in mixed
        for name in dict.fromkeys(
            found.name
            for found in makeup.materials
            if found.substance is Substance.UNKNOWN and not 0 < found.thickness <= FINISH
        )
    )


def left_out(objects: Objects) -> Iterator[str]:
    """Parts that may be anchors and get no verdict."""
    # An assembly that is named after its main part would count twice.
    set_aside = [
        node
        for node in objects.nodes.values()
        if node.is_set_aside and not any(child.is_set_aside for child in node.children)
    ]
    if ignored := Counter(node.known_as for node in set_aside if node.ignored):
        yield f"parts that are not checked, as a [[map]] entry says to ignore them: {tally(ignored)}"
    if accessories := Counter(node.known_as for node in set_aside if node.is_accessory):
        yield f"parts that are not checked, as a [[map]] entry calls them accessories: {tally(accessories)}"
    if passed_over := +objects.passed_over:
        yield f"parts taken as fittings, not as anchors, unless a [[map]] names them: {tally(passed_over)}"


def other_parts(objects: Objects) -> str:
    others = (node for node in objects.nodes.values() if node.role is Role.OTHER and not node.ignored)
    return tally(Counter(node.name for node in others if node.has_body))


def tally(counts: Counter[str]) -> str:
    listed = ", ".join(f'{count} × "{name}"' for name, count in counts.most_common(_LISTED))
    return listed + (" and others" if len(counts) > _LISTED else "")
