"""The directions in which a solid is cut: along and across each of its large faces."""

from __future__ import annotations

import math

import numpy as np

from castin_geometry.solids.frame import Array, Frame, cross
from castin_geometry.solids.mesh import prevailing
from castin_geometry.solids.solid import Solid
from castin_rules.handling.forces import OutsideMethodError

# A cut that misses a member's axis by this much finds 3 % less stress.
_ONE_FACE = math.cos(math.radians(10))
_ONE_DIRECTION = math.cos(math.radians(3))
_MOST_FACES = 12
# Parts of the surface: what may be left without directions of its own, and what makes a shell.
_SMALL, _CURVED = 0.12, 0.3


def cutting_frames(solid: Solid) -> list[Frame]:
    """At its centroid, each with z square to the cuts."""
    vectors = solid.mesh.area_vectors
    areas = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    whole, normal = float(areas.sum()), solid.large_face_normal
    frames: list[Frame] = []
    for _ in range(_MOST_FACES):
        along = solid.lengthwise(normal)
        for direction in (along, cross(normal, along)):
            if all(abs(direction @ frame.z) < _ONE_DIRECTION for frame in frames):
                frames.append(Frame.along(solid.centroid, direction, normal))
        left = np.abs(vectors.dot(solid.frame.axes.dot(normal))) < _ONE_FACE * areas
        vectors, areas = vectors[left], areas[left]
        if areas.sum() < _SMALL * whole or (len(frames) == 2 and _is_flat(solid, normal)):
            return frames
        normal = prevailing(vectors) @ solid.frame.axes
    if areas.sum() > _CURVED * whole:
        raise OutsideMethodError("it is curved both ways, so it is neither a plate nor a beam")
    return frames


def is_wall_like(solid: Solid) -> bool:
    """Whether it is over four times as wide as it is thick."""
    normal = solid.large_face_normal
    along = solid.lengthwise(normal)
    thickness, *others = (_size(solid, axis) for axis in (normal, along, cross(normal, along)))
    return 4 * thickness < min(others)


def _size(solid: Solid, direction: Array) -> float:
    low, high = solid.extent(direction)
    return high - low


def _is_flat(solid: Solid, normal: Array) -> bool:
    """A prism between two such faces, whose sides run along or across it."""
    facing = np.abs(solid.mesh.area_vectors.dot(solid.frame.axes.dot(normal))).sum() / 2
    return bool(solid.volume > 0.98 * facing * _size(solid, normal)) and is_wall_like(solid)
