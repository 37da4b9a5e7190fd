"""A body in or on an element that is neither its concrete, nor an anchor, nor a bar."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from castin_geometry.solids.frame import Frame
from castin_geometry.solids.mesh import Mesh


class Role(StrEnum):
    # Known to carry no load, such as a conduit, a box, a recess former, a spacer or a marker.
    HARMLESS = "harmless"
    # The project's map says so.
    IGNORED = "ignored"
    UNIDENTIFIED = "unidentified"


@dataclass(frozen=True, eq=False)
class CastInPart:
    global_id: str
    name: str
    role: Role
    # None if the shape could not be read.
    mesh: Mesh | None
    frame: Frame
