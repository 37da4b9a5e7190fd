"""What stands on an element's bolts, or holds them while it is cast."""

from __future__ import annotations

from dataclasses import dataclass

from castin_geometry.solids.frame import Array


@dataclass(frozen=True, slots=True, eq=False)
class Fixture:
    """One body of an object near the bolts. Its shape and place tell whether it is a plate or a column."""

    # Unique within the model.
    key: str
    # In world coordinates.
    vertices: Array
    # What its class, material and name allow.
    may_be_plate: bool
    may_be_column: bool
    # It is a column by its class, however short or slender.
    is_column: bool
    # It may only set the bolts out or lie under their plates, and so serve several bases.
    may_be_template: bool
