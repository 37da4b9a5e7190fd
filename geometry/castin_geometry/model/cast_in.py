"""A body in or on an element that is neither its concrete, nor an anchor, nor a bar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.mesh import Mesh


class Role(StrEnum):
    # Known to carry no load, such as a conduit, a box or a spacer.
    HARMLESS = "harmless"
    # What comes with an anchor or only marks a place: a recess former, a nut, a template, a marker.
    FITTING = "fitting"
    # The project's map says so.
    IGNORED = "ignored"
    CHANNEL = "channel"
    UNIDENTIFIED = "unidentified"


@dataclass(frozen=True, eq=False)
class CastInPart:
    global_id: str
    name: str
    role: Role
    # The low and the high corner of a box around it, in world coordinates; None if its shape is unreadable.
    bounds: Array | None
    # Slow for curved parts, so look at `bounds` first.
    read_shape: Callable[[], tuple[Mesh, Frame] | None]

    @cached_property
    def shape(self) -> tuple[Mesh, Frame] | None:
        """None if it cannot be read. The mesh may be open."""
        return self.read_shape()

    @property
    def is_obstacle(self) -> bool:
        """Whether an anchor must keep out of it."""
        return self.role is not Role.FITTING
