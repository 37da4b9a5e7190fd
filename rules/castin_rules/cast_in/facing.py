"""A sandwich panel's facing that nothing is known to hold."""

from __future__ import annotations

from castin_geometry.model.anchors import Kind
from castin_geometry.model.elements import Element
from castin_geometry.model.reasons import waiting
from castin_geometry.panels.panel import UPRIGHT, find_panel
from castin_rules.cast_in.settings import Settings
from castin_rules.context import Context
from castin_rules.result import Check

# In kN/mm². Render on insulation weighs less, and 20 mm of stone or brick more.
_LIGHTEST_LEAF = 0.4e-6


def check_facing(context: Context, settings: Settings) -> list[Check]:
    """With a sandwich anchor in it, the rules for those answer for every piece of the facing."""
    element = context.element
    if any(anchor.identity.kind is Kind.SANDWICH for anchor in element.anchors):
        return []
    if find_panel(element) or _has_leaf_on_insulation(element):
        reason = (
            "nothing is known to hold its facing; export its ties with it, or, if they are verified elsewhere"
        )
        condition = "What holds the facing is verified elsewhere"
    elif element.loose_facing:
        reason = (
            f"{element.loose_facing} stands in front of it like a facing, and nothing is known to hold that; "
            "export the two in one assembly with their ties, or, if it is not lifted with this element"
        )
        condition = f"{element.loose_facing} is not lifted with it, and what holds that is verified elsewhere"
    else:
        return []
    check = Check("cast_in.facing", ())
    if not settings.facing_verified:
        return [
            check.skip(
                waiting(f"{reason}, set facing_verified = true under [cast_in]", "cast_in", "facing_verified")
            )
        ]
    check.conditions.append(condition)
    return [check.decide(True, "the project file says that what holds the facing is verified elsewhere")]


def _has_leaf_on_insulation(element: Element) -> bool:
    """Such as brickwork or stone, with the insulation between it and the concrete."""
    if element.solid is None or not element.added_weights:
        return False
    for board in (part.solid for part in element.parts if part.insulation):
        normal = board.large_face_normal
        if (board.centroid - element.solid.centroid) @ normal < 0:
            normal = -normal
        low, high = board.extent(normal)
        beyond = sum(added.weight for added in element.added_weights if added.centre @ normal > high)
        if abs(normal[2]) < UPRIGHT and beyond * (high - low) > _LIGHTEST_LEAF * board.volume:
            return True
    return False
