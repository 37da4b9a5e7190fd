"""Parts that could carry load, and that nothing identifies."""

from __future__ import annotations

from castin_geometry.model.cast_in import Role
from castin_rules.context import Context
from castin_rules.result import Check


def unidentified_parts(context: Context) -> list[Check]:
    """They name no anchor, so they cost the element its pass and leave the anchors their verdicts."""
    names = dict.fromkeys(part.name for part in context.element.cast_in if part.role is Role.UNIDENTIFIED)
    return [
        Check("cast_in.unidentified", ()).skip(f'"{name}" could carry load; name it in a [[map]] entry')
        for name in names
    ]
