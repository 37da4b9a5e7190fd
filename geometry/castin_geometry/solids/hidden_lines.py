"""The edges of a solid as a drawing shows them: those that are seen, and those that are hidden."""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.solids.frame import TOLERANCE, Array, Frame, dots
from castin_geometry.solids.solid import Solid

# The facets of a round surface meet at less than this.
_SMOOTH = math.cos(math.radians(25))
# Beyond so many, an edge is seen or hidden as a whole.
_MOST_SPLIT = 400


def inner_edges(solid: Solid, view: Frame, outline: BaseGeometry) -> tuple[BaseGeometry, BaseGeometry]:
    """Seen and hidden from the view's +z, in its x and y. Those on the `outline` are left out."""
    ends = view.to_local(solid.frame.to_world(_sharp_edges(solid)))
    ends = ends[np.linalg.norm(ends[:, 1, :2] - ends[:, 0, :2], axis=1) > 4 * TOLERANCE]
    rim = outline.boundary.buffer(TOLERANCE, quad_segs=2)
    shapely.prepare(rim)
    ends = ends[~shapely.covers(rim, shapely.linestrings(ends[:, :, :2]))] if len(ends) else ends
    ends = _foremost(ends)
    seen, hidden = list[Array](), list[Array]()
    for start, end in ends:
        stops = _stops(start[:2], end[:2], ends[:, :, :2] if len(ends) <= _MOST_SPLIT else ends[:0, :, :2])
        points = start + stops[:, None] * (end - start)
        for piece in np.stack([points[:-1], points[1:]], axis=1):
            (seen if _is_seen(solid, view, piece) else hidden).append(piece[:, :2].round(1))
    in_front = shapely.line_merge(shapely.union_all(shapely.linestrings(np.reshape(seen, (-1, 2, 2)))))
    behind = shapely.line_merge(shapely.union_all(shapely.linestrings(np.reshape(hidden, (-1, 2, 2)))))
    return in_front, behind - in_front.buffer(TOLERANCE, quad_segs=2) - rim


def _sharp_edges(solid: Solid) -> Array:
    """Their two ends, in the solid's own frame."""
    mesh = solid.mesh
    areas = np.linalg.norm(mesh.area_vectors, axis=1)
    sides = np.sort(np.stack([mesh.triangles, np.roll(mesh.triangles, -1, axis=1)], axis=2).reshape(-1, 2))
    # A manifold has exactly two triangles at each edge.
    pairs = np.lexsort(sides.T).reshape(-1, 2)
    one, other = pairs.T // 3
    sharp = dots(mesh.area_vectors[one], mesh.area_vectors[other]) < _SMOOTH * areas[one] * areas[other]
    return np.asarray(mesh.vertices[sides[pairs[sharp & (np.minimum(areas[one], areas[other]) > 0.01), 0]]])


def _foremost(ends: Array) -> Array:
    """Of edges that lie behind each other, only the nearest."""
    nearest_last = ends[ends[:, :, 2].sum(axis=1).argsort()]
    found = {frozenset(map(tuple, edge[:, :2].round().tolist())): edge for edge in nearest_last}
    return np.reshape(list(found.values()), (-1, 2, 3))


def _stops(start: Array, end: Array, others: Array) -> Array:
    """The shares of an edge at which another crosses or touches it, and so could begin to hide it."""
    length = math.dist(start, end)
    x, y = (end - start) / length
    along, aside = np.moveaxis((others - start) @ np.array([[x, -y], [y, x]]), 2, 0)
    meets = (aside.min(axis=1) < TOLERANCE) & (aside.max(axis=1) > -TOLERANCE) & (np.ptp(aside, axis=1) > 1)
    (first, last), (before, after) = along[meets].T, aside[meets].T
    places = np.unique((first + np.clip(before / (before - after), 0, 1) * (last - first)).round())
    return np.array([0.0, *places[(places > 1) & (places < length - 1)] / length, 1.0])


def _is_seen(solid: Solid, view: Frame, piece: Array) -> bool:
    """A ray through the edge itself would graze a face, so one passes on either side of it."""
    dx, dy = piece[1, :2] - piece[0, :2]
    aside = TOLERANCE * np.array([-dy, dx, 0.0]) / (math.hypot(dx, dy) or 1.0)
    rays = (solid.runs(view.to_world(piece.mean(axis=0) + side * aside), view.z) for side in (1, -1))
    return any(not runs or runs[-1][1] < 6 * TOLERANCE for runs in rays)
