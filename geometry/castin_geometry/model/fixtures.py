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
    may_be_plate: bool = True
    # It is a column by its class, however short.
    is_column: bool = False
    # It is named as what sets the bolts out, which may serve several bases.
    is_template: bool = False
