"""Many points and straight steps against one closed mesh, all at once."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from castin_geometry.solids.frame import Array, unit
from castin_geometry.solids.mesh import Mesh

Flags = NDArray[np.bool_]

# No modelled edge is likely to lie along it.
_RAY = unit(np.array([0.4371, 0.2903, 0.8513]))
_PAIRS_AT_ONCE = 200_000


def contains(mesh: Mesh, points: Array) -> Flags:
    """Bodies may overlap, if their triangles face the same way."""
    rising = mesh.area_vectors @ _RAY
    kept = np.abs(rising) > 1e-9
    inside = np.zeros(len(points), dtype=bool)
    for rows, (u, v, height) in _coordinates(mesh.corners[kept], _RAY, points):
        hit = (u >= 0) & (v >= 0) & (u + v <= 1) & (height < 0)
        inside[rows] = hit @ np.sign(rising[kept]) != 0
    return inside


def crosses(mesh: Mesh, starts: Array, ends: Array, margin: float) -> Flags:
    """Which steps go through the surface, and on for more than the margin on both sides."""
    areas = np.linalg.norm(mesh.area_vectors, axis=1)
    kept = areas > 1e-6
    corners, normals = mesh.corners[kept], mesh.area_vectors[kept] / areas[kept, None]
    crossing = np.zeros(len(starts), dtype=bool)
    both = zip(_coordinates(corners, normals, starts), _coordinates(corners, normals, ends), strict=True)
    for (rows, a), (_, b) in both:
        at = np.nonzero((np.minimum(a[2], b[2]) < -margin) & (np.maximum(a[2], b[2]) > margin))
        (u, v, height), (du, dv, rise) = a[:, at[0], at[1]], (b - a)[:, at[0], at[1]]
        u, v = u - du * height / rise, v - dv * height / rise
        crossing[at[0][(u >= -1e-9) & (v >= -1e-9) & (u + v <= 1 + 1e-9)] + rows.start] = True
    return crossing


def _coordinates(corners: Array, third: Array, points: Array) -> Iterator[tuple[slice, Array]]:
    """Along two sides of each triangle and a third direction, as 3 × points × triangles, some at a time."""
    bases = np.empty_like(corners)
    bases[:, :2], bases[:, 2] = corners[:, 1:] - corners[:, :1], third
    inverses = np.linalg.inv(bases)
    offsets = np.einsum("ti,tik->kt", corners[:, 0], inverses)[:, None]
    inverses = np.ascontiguousarray(inverses.transpose(2, 1, 0))
    size = max(_PAIRS_AT_ONCE // max(len(corners), 1), 1)
    for start in range(0, len(points), size):
        rows = slice(start, start + size)
        yield rows, points[rows] @ inverses - offsets
