"""A body in or on an element that is neither its concrete, nor an anchor, nor a bar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from castin_geometry.model.names import MapKeys
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.mesh import Mesh


class Role(StrEnum):
    # Known to carry no load, such as a conduit, a box or a spacer.
    HARMLESS = "harmless"
    # What comes with an anchor or only marks a place: a recess former, a nut, a template, a marker.
    FITTING = "fitting"
    # Lattice girders, couplers and the like, which are not exported as bars.
    REINFORCEMENT = "reinforcement"
    # The project's map says one of these.
    IGNORED = "ignored"
    ACCESSORY = "accessory"
    CHANNEL = "channel"
    UNIDENTIFIED = "unidentified"

    @property
    def is_open(self) -> bool:
        """Whether it could carry load, and so waits for the user's word."""
        return self in (Role.CHANNEL, Role.UNIDENTIFIED)


@dataclass(frozen=True, slots=True, eq=False)
class PartSite:
    # At the middle of its own box, with x along its length.
    frame: Frame
    # Along the frame's axes, which is from the largest down.
    sizes: Array
    # How far it reaches below the nearest surface; None if no concrete is beside it.
    depth: float | None = None
    # For a channel: from its centre line to the nearest edge beside it, and from its ends to those ahead.
    edge_distance: float | None = None
    end_distance: float | None = None

    def distance_to(self, point: Array) -> float:
        return float(self.distances_to(point))

    def distances_to(self, points: Array) -> Array:
        beyond = np.maximum(np.abs(self.frame.to_local(points)) - self.sizes / 2, 0)
        return np.asarray(np.linalg.norm(beyond, axis=-1))


@dataclass(frozen=True, eq=False)
class CastInPart:
    global_id: str
    name: str
    role: Role
    # The low and the high corner of a box around it, in world coordinates; None if its shape is unreadable.
    bounds: Array | None
    # Slow for curved parts, so look at `bounds` first.
    read_shape: Callable[[], tuple[Mesh, Frame] | None]
    keys: MapKeys = field(default_factory=MapKeys)
    material: str = ""
    # GlobalIds, as the file writes them, of the objects that hold its shape.
    parts: tuple[str, ...] = ()
    # Its weight counts in the element's checks, which it would not if it were ignored.
    weighed: bool = False
    # Only one that could carry load is measured, and only if its shape can be read.
    site: PartSite | None = None
    # It keeps the concrete out and holds nothing, as a pipe, a box or a former does.
    is_void: bool = False

    @property
    def map_entry(self) -> list[str]:
        """The lines of an entry which says that its kind needs no check here."""
        return [*self.keys.lines, 'kind = "accessory"' if self.weighed else "ignore = true"]

    @cached_property
    def shape(self) -> tuple[Mesh, Frame] | None:
        """None if it cannot be read. The mesh may be open."""
        return self.read_shape()
