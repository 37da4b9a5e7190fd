"""Where two solids meet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.solid import Solid

# In mm. A wider gap is a joint.
REACH = 3.0


class Contact(NamedTuple):
    # In mm².
    area: float
    # From the second solid towards the first.
    direction: Array
    # What they share once the second is pushed that way.
    patch: Solid


def find_contact(solid: Solid, other: Solid) -> Contact | None:
    """The largest, along the first solid's own directions. None if they share no more than an edge."""
    if solid.manifold.min_gap(other.within(solid.frame), 2 * REACH) >= REACH:
        return None
    axes = own_frame(solid).axes

    def pushed(direction: Array, distance: float) -> Solid:
        frame = Frame(other.frame.origin + distance * direction, other.frame.axes)
        return solid.common(Solid(other.manifold, frame))

    found = []
    for direction in (*axes, *-axes):
        near, far = pushed(direction, REACH), pushed(direction, 2 * REACH)
        # The growth measures the area, whether they began with a gap or with an overlap.
        found.append(Contact((far.volume - near.volume) / REACH, direction, far))
    best = max(found, key=lambda contact: round(contact.area))
    if best.area > 1:
        return best
    # One that runs right through the other gains nothing by a push.
    shared = solid.common(other)
    return Contact(shared.manifold.surface_area() / 2, np.zeros(3), shared) if shared.volume > 1 else None


def own_frame(solid: Solid) -> Frame:
    """With z across its large face, and x along it."""
    normal = solid.large_face_normal
    return Frame.along(solid.frame.origin, normal, solid.lengthwise(normal))


def facing(solid: Solid, other: Solid) -> tuple[float, float] | None:
    """For plates of which one covers most of the other: the gap between them, and the area covered."""
    frame = own_frame(solid)
    if abs(np.dot(frame.z, other.large_face_normal)) < 0.999:
        return None
    (low, high), (start, end) = solid.extent(frame.z), other.extent(frame.z)
    first, second = solid.projection(frame), other.projection(frame)
    area = first.intersection(second).area
    return (max(start - high, low - end, 0.0), area) if area > 0.5 * min(first.area, second.area) else None
