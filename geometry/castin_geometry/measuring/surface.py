"""Whether a face is narrow or large, how square it is to an axis, and its contact with the form."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.solid import Solid

_ON_PLANE = 2.0
# A square section has no narrow face, however it is rounded.
_GREATER = 1.01
# In mm². A smaller triangle has no normal to rely on.
_SLIVER = 100.0


class Contact(NamedTuple):
    area: float
    centroid: Array


def form_face(solid: Solid, frame: Frame) -> tuple[bool, Contact]:
    """Whether the face towards the frame's z is narrow, as a wall's top is, and the large face's shadow.

    It is narrow if the element casts a greater shadow along y than along z.
    """
    # No shadow exceeds the area that faces its way, which counts every rib's side. That settles most.
    facing = np.abs(solid.mesh.area_vectors.dot(solid.frame.axes.dot(frame.axes[1:].T))).sum(axis=0) / 2
    across, along = facing.tolist()
    if across <= _GREATER * along:
        flat = contact(solid, frame.z)
        if across <= _GREATER * flat.area:
            return False, flat
        side = contact(solid, frame.y)
    else:
        side = contact(solid, frame.y)
        if side.area > _GREATER * along:
            return True, side
        flat = contact(solid, frame.z)
    return (True, side) if side.area > _GREATER * flat.area else (False, flat)


def contact(solid: Solid, normal: Array) -> Contact:
    """The net area of the element's shadow along a normal, and a point on the line through its centroid."""
    local = solid.frame.axes.dot(normal)
    facing = float(np.abs(solid.mesh.area_vectors.dot(local)).sum()) / 2
    levels = solid.mesh.vertices.dot(local)
    # Only a prism fills the space behind its faces, and most elements are prisms.
    if math.isclose(
        solid.volume, facing * float(levels[levels.argmax()] - levels[levels.argmin()]), rel_tol=1e-6
    ):
        return Contact(facing, solid.centroid)
    frame = Frame.along(solid.centroid, normal)
    shadow = solid.projection(frame)
    return Contact(shadow.area, frame.to_world(shadow.centroid.coords[0]))


def resting_area(solid: Solid, down: Array) -> float:
    """What touches the ground if this direction points down."""
    local = solid.frame.axes.dot(down)
    levels = solid.mesh.corners.dot(local)
    return float(solid.mesh.area_vectors[levels.min(axis=1) > levels.max() - _ON_PLANE].dot(local).sum())


def skew(solid: Solid, point: Array, axis: Array) -> float | None:
    """Degrees between an axis and the normal of the surface that it enters at the point, if one is there."""
    vectors = solid.mesh.area_vectors
    areas = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    facing = vectors @ (solid.frame.axes @ axis)
    offsets = np.einsum("ij,ij->i", solid.mesh.corners[:, 0] - solid.frame.to_local(point), vectors)
    # By its plane, since a recess leaves no triangle at the point itself.
    there = (np.abs(offsets) < _ON_PLANE * areas) & (facing > 0.3 * areas) & (areas > _SLIVER)
    if not there.any():
        return None
    return math.degrees(math.acos(min(float((facing[there] / areas[there]).min()), 1.0)))
