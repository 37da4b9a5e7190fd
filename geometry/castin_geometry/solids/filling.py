"""The room that a body takes, with the hollow of a pipe or a box."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import Manifold

from castin_geometry.errors import ShapeError
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.mesh import Mesh
from castin_geometry.solids.solid import Solid

_MOST_HALVINGS = 6
# A body that has less of its hull's surface is a frame or a bent rod, and encloses nothing.
_ENCLOSING = 0.5
_SAMPLES = 200


class Piece(NamedTuple):
    # In the mesh's coordinates.
    hull: Solid
    # Of its own box, from the largest down.
    sizes: tuple[float, ...]
    # It is a whole body, and no stretch of a bent one.
    is_whole: bool


@lru_cache(maxsize=256)
def filled(mesh: Mesh) -> tuple[Piece, ...] | None:
    """As convex pieces. None if the mesh is open, and its hull would be far too large."""
    try:
        bodies = Solid.enclosed_by(mesh, Frame.at()).manifold.decompose()
    except ShapeError:
        hull = Solid(Manifold.hull_points(mesh.vertices), Frame.at())
        if not hull.volume > 1:
            return ()
        if np.linalg.norm(mesh.area_vectors, axis=1).sum() < _ENCLOSING * hull.manifold.surface_area():
            return None
        return (Piece(hull, _tightest(hull.mesh)[1], True),)
    return tuple(piece for body in bodies for piece in _pieces(body, 0))


def _pieces(body: Manifold, halvings: int) -> Iterator[Piece]:
    """A bent pipe is halved until its stretches are nearly straight."""
    if not body.volume() > 1:
        return
    hull = Solid(body.hull(), Frame.at())
    along, sizes = _tightest(hull.mesh)
    encloses = body.surface_area() >= _ENCLOSING * hull.manifold.surface_area()
    is_last = halvings == _MOST_HALVINGS
    if encloses and (is_last or sizes[0] <= 2 * sizes[2] or _lines(body, hull, sizes[2])):
        yield Piece(hull, sizes, not halvings)
    elif not is_last:
        for half in body.split_by_plane(along.tolist(), sum(hull.extent(along)) / 2):
            for part in half.decompose():
                yield from _pieces(part, halvings + 1)


def _tightest(hull: Mesh) -> tuple[Array, tuple[float, ...]]:
    """The longest direction and the sizes of the flattest box around it. A bend has no faces of its own."""
    normals = _normals(hull)
    widths = np.ptp(hull.vertices @ normals.T, axis=0)
    frame = Frame.along((0, 0, 0), normals[widths.argmin()])
    shadow = shapely.LineString(frame.to_local(hull.vertices)[:, :2])
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(shadow))[:3], axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    along = sides[lengths.argmax()] / lengths.max() @ frame.axes[:2]
    return along, tuple(sorted([*lengths.tolist(), float(widths.min())], reverse=True))


def _normals(hull: Mesh) -> Array:
    """Of its largest triangles."""
    areas = np.linalg.norm(hull.area_vectors, axis=1)
    rows = np.argsort(-areas)[: min(_SAMPLES, np.count_nonzero(areas > 1e-6))]
    return np.asarray(hull.area_vectors[rows] / areas[rows, None])


def _lines(body: Manifold, hull: Solid, width: float) -> bool:
    """Whether it fills its hull, or is a wall along the inside of it."""
    if body.volume() > 0.95 * hull.volume:
        return True
    wall = 2 * body.volume() / body.surface_area()
    if wall > width / 5:
        return False
    middles = Solid(body, hull.frame).mesh.corners.mean(axis=1)
    normals = _normals(hull.mesh)
    levels = (hull.mesh.vertices @ normals.T).max(axis=0)
    depths = (levels - middles[:: 1 + len(middles) // _SAMPLES] @ normals.T).min(axis=1)
    return bool(depths.max() <= 1.5 * wall + 1)
