"""A sandwich panel's facing that nothing is known to hold."""

from __future__ import annotations

from castin_geometry.model.anchors import Kind
from castin_geometry.panels.panel import find_panel
from castin_rules.cast_in.settings import Settings
from castin_rules.context import Context
from castin_rules.result import Check


def check_facing(context: Context, settings: Settings) -> list[Check]:
    """With a sandwich anchor in it, the rules for those answer for every piece of the facing."""
    element = context.element
    if any(anchor.identity.kind is Kind.SANDWICH for anchor in element.anchors) or not find_panel(element):
        return []
    check = Check("cast_in.facing", ())
    if settings.facing_verified:
        check.conditions.append("What holds the facing is verified elsewhere")
        return [check.decide(True, "the project file says that the facing's ties are verified elsewhere")]
    return [
        check.skip(
            "nothing is known to hold its facing; export its ties with it, or, if they are verified "
            "elsewhere, set facing_verified = true under [cast_in]"
        )
    ]
