"""Cleans an outline and fills it with triangles."""

from __future__ import annotations

import math

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from castin_geometry.solids.frame import Array
from castin_geometry.solids.sections import closed, polygons_in
from castin_rules.plates.mesh import Indices, PlateMesh, runs

MOST_TRIANGLES = 12_000
# Slits and slivers narrower than this are faults of the export.
_HAIRLINE = 6.0
# A loose piece with a smaller part of the area is left out.
_CRUMB = 0.002
# In edge lengths: how far the lattice keeps from other nodes, and given points from rings and each other.
_LATTICE_GAP, _POINT_GAP = 0.55, 0.2
_HALVINGS = 8
_ROW = math.sqrt(3) / 2


class MeshError(Exception):
    """The outline cannot be meshed. The message goes on from "its outline"."""


def length_for(area: float, triangles: int) -> float:
    """The edge length at which an area gets about that many triangles."""
    return math.sqrt(2 * area / (_ROW * triangles))


def mesh_outline(outline: BaseGeometry, length: float, points: ArrayLike = ()) -> PlateMesh:
    """With edges of about `length`, or longer ones where that would give too many triangles.

    Each point becomes a node, unless it is outside, or all but touches the outline or an earlier point.
    Loads and deflections at any other place are interpolated.
    """
    given = np.asarray(points, dtype=float).reshape(-1, 2)
    numbers = np.concatenate([shapely.get_coordinates(outline), given])
    if not (np.isfinite(numbers).all() and 0 < length < math.inf):
        raise MeshError("has a size that is not a number")
    try:
        polygon = _cleaned(outline)
        length = max(length, length_for(polygon.area, MOST_TRIANGLES * 9 // 10))
        return _triangulated(polygon, length, given)
    except shapely.errors.GEOSException as error:
        raise MeshError("crosses itself") from error


def _cleaned(outline: BaseGeometry) -> shapely.Polygon:
    if not outline.is_valid:
        outline = shapely.make_valid(outline, method="structure", keep_collapsed=False)
    pieces = polygons_in(closed(closed(outline, _HAIRLINE), -_HAIRLINE).simplify(_HAIRLINE / 3))
    if not pieces:
        raise MeshError("has no area")
    largest = max(pieces, key=lambda piece: piece.area)
    if sum(piece.area for piece in pieces) > (1 + _CRUMB) * largest.area:
        raise MeshError(f"falls into {len(pieces)} separate pieces")
    return shapely.orient_polygons(largest)


def _triangulated(polygon: shapely.Polygon, length: float, given: Array) -> PlateMesh:
    from scipy.spatial import Delaunay, QhullError

    if polygon.length / length + shapely.get_num_coordinates(polygon) > MOST_TRIANGLES / 4:
        raise MeshError("is too intricate")
    border, rings = _divided(polygon, length)
    inner = _inner_nodes(polygon, length, given)
    low, high = border.min(axis=0), border.max(axis=0)
    # Far points keep the rings off the hull, where points in a row give flat triangles.
    far = (low + high) / 2 + math.dist(low, high) * np.array([(-2, -2.1), (2.2, -2), (2, 2.3), (-2.4, 2)])
    for _ in range(_HALVINGS):
        nodes = np.concatenate([border, inner, far])
        try:
            triangles = Delaunay(nodes - low).simplices.astype(np.intp)
        except QhullError:
            break
        following = _following(rings)
        starts, ends = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
        on_ring = starts < len(border)
        starts, ends = starts[on_ring], ends[on_ring]
        missing = np.ones(len(border), dtype=bool)
        missing[starts[following[starts] == ends]] = False
        if not missing.any():
            inside = shapely.contains_xy(polygon, *nodes[triangles].mean(axis=1).T)
            mesh = PlateMesh(polygon, length, nodes[: -len(far)], triangles[inside], rings)
            if _covers(mesh):
                return mesh
            break
        (halved,) = missing.nonzero()
        border = np.insert(border, halved + 1, (border[halved] + border[following[halved]]) / 2, axis=0)
        rings = np.insert(rings, halved + 1, rings[halved])
        if len(border) > MOST_TRIANGLES / 4:
            break
    raise MeshError("is too intricate")


def _covers(mesh: PlateMesh) -> bool:
    return (
        np.array_equal(np.unique(mesh.triangles), np.arange(len(mesh.nodes)))
        and mesh.areas.min() > 1e-3
        and math.isclose(mesh.areas.sum(), mesh.outline.area, rel_tol=1e-6)
    )


def _following(rings: Indices) -> Indices:
    """For each node of the rings, the next one in its ring."""
    following = np.arange(1, len(rings) + 1)
    (last,) = np.diff(rings, append=-1).nonzero()
    following[last] = np.append(0, last[:-1] + 1)
    return following


def _divided(polygon: shapely.Polygon, length: float) -> tuple[Array, Indices]:
    corners, rings = shapely.get_coordinates(shapely.get_rings(polygon), return_index=True)
    sides = np.diff(corners, axis=0)
    counts = np.ceil(np.hypot(*sides.T) / length - 1e-6).astype(np.intp) * (np.diff(rings) == 0)
    side, number = runs(counts)
    return corners[side] + sides[side] * (number / counts[side])[:, None], rings[side]


def _inner_nodes(polygon: shapely.Polygon, length: float, given: Array) -> Array:
    shapely.prepare(polygon)
    left, bottom, right, top = polygon.bounds
    columns = max(1, math.ceil((right - left) / length - 1e-6))
    rows = max(1, round((top - bottom) / (_ROW * length)))
    if columns * rows > 100 * MOST_TRIANGLES:
        raise MeshError("is too intricate")
    row, column = np.divmod(np.arange(columns * rows), columns)
    x = left + (column + row % 2 / 2) * (right - left) / columns
    y = bottom + row * (top - bottom) / rows
    kept = shapely.contains_xy(polygon.buffer(-_LATTICE_GAP * length, quad_segs=3), x, y)
    lattice = np.column_stack([x[kept], y[kept]])
    if not len(given):
        return lattice

    from scipy.spatial import KDTree

    given = given[shapely.contains_xy(polygon.buffer(-_POINT_GAP * length), *given.T)]
    given = np.delete(given, KDTree(given).query_pairs(_POINT_GAP * length, output_type="ndarray")[:, 1], 0)
    return np.concatenate([given, lattice[KDTree(given).query(lattice)[0] > _LATTICE_GAP * length]])
