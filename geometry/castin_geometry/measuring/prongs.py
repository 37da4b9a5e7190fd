"""Studs, legs and tails, which show that a body is anchored in concrete whatever it is called."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from castin_geometry.solids.boxes import bounds, clusters, touch, touching_pairs
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_geometry.solids.mesh import Mesh, PlacedMesh
from castin_geometry.solids.own_box import own_box
from castin_geometry.solids.solid import Solid

# In mm. A prong is at least this long and at most this thick, and has another one this near.
_SHORTEST, _THICKEST, _FURTHEST = 38.0, 45.0, 500.0
# In mm. Its tip is buried if there is concrete this far ahead of it.
_AHEAD = 5.0


def may_have_prongs(sizes: Sequence[float]) -> bool:
    """By its box, from the least size up."""
    return sizes[1] > _THICKEST


def is_anchored(shape: PlacedMesh, solids: Sequence[Solid]) -> bool:
    """Whether its prongs end inside the concrete, be their places cut out or not."""
    mesh, frame = shape
    for ends in (ends for piece in pieces(mesh) for ends in prongs(piece)):
        root, ahead = frame.to_world(ends)
        for solid in solids:
            is_within = touch(np.tile(solid.frame.to_local(root), 2), bounds(solid.mesh.vertices))
            way = (ahead - root) / (_SHORTEST + _AHEAD)
            if is_within and any(low <= 0 <= high for low, high in solid.runs(ahead, way)):
                return True
    return False


@lru_cache(maxsize=256)
def pieces(mesh: Mesh) -> list[Mesh]:
    """The things that one object holds, each of bodies whose boxes touch."""
    numbers = np.unique(mesh.bodies, return_inverse=True)[1]
    count = int(numbers.max()) + 1
    if count == 1:
        return [mesh]
    low, high = np.full((count, 3), np.inf), np.full((count, 3), -np.inf)
    np.minimum.at(low, numbers, mesh.corners.min(axis=1) - TOLERANCE)
    np.maximum.at(high, numbers, mesh.corners.max(axis=1) + TOLERANCE)
    groups = clusters(count, touching_pairs(np.hstack([low, high])))
    if len(groups) == 1:
        return [mesh]
    found = (Mesh(mesh.vertices, mesh.triangles[np.isin(numbers, group)]).compacted() for group in groups)
    return [piece for piece in found if piece.area_vectors.any()]


@lru_cache(maxsize=256)
def prongs(mesh: Mesh) -> list[Array]:
    """For each, a point on its axis and one just ahead of its tip. A lone rod is none."""
    frame, sizes = own_box(mesh)
    corners, found = frame.to_local(mesh.vertices)[mesh.triangles], []
    for axis in np.flatnonzero(sizes > _SHORTEST + TOLERANCE).tolist():
        for sign in (1, -1):
            for root in _thin_cuts(corners, axis, sign * (sizes[axis] / 2 - _SHORTEST)):
                ahead = root + sign * (_SHORTEST + _AHEAD) * np.eye(3)[axis]
                found.append(frame.to_world(np.array([root, ahead])))
    return found


def _thin_cuts(corners: Array, axis: int, level: float) -> Iterator[Array]:
    """The middles of the pieces of a section, if it has several and all are thin."""
    heights = corners[:, :, axis] - level
    crossing = (heights.min(axis=1) <= 0) & (heights.max(axis=1) > 0)
    start, over = corners[crossing], heights[crossing]
    end, next_over = np.roll(start, 1, axis=1), np.roll(over, 1, axis=1)
    cut = (over > 0) != (next_over > 0)
    shares = over[cut] / (over - next_over)[cut]
    segments = (start[cut] + shares[:, None] * (end - start)[cut]).reshape(-1, 2, 3)
    if not len(segments) or np.ptp(segments, axis=1).max() > _THICKEST:
        return
    boxes = np.hstack([segments.min(axis=1) - TOLERANCE, segments.max(axis=1) + TOLERANCE])
    cuts = [segments[rows].reshape(-1, 3) for rows in clusters(len(boxes), touching_pairs(boxes))]
    if all(np.ptp(points, axis=0).max() <= _THICKEST for points in cuts):
        middles = np.array([bounds(points).reshape(2, 3).mean(axis=0) for points in cuts])
        apart = np.linalg.norm(middles[:, None] - middles, axis=2)
        # The two sides of a tube's wall have one middle.
        yield from middles[((apart > _THICKEST / 2) & (apart <= _FURTHEST)).any(axis=1)]
