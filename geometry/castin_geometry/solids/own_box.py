"""A box along a mesh's own faces, which is the same however the mesh is turned in its coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.mesh import Mesh, prevailing


@lru_cache(maxsize=256)
def own_box(mesh: Mesh) -> tuple[Frame, Array]:
    """A frame at the box's middle, in the mesh's coordinates, and its sizes, from the largest down."""
    normal = prevailing(mesh.area_vectors)
    # The edges between faces of this direction and the others; a triangle's diagonals play no part.
    seams = np.cross(mesh.area_vectors, normal)
    along = seams if np.abs(seams).max() > 1e-3 else mesh.edges - np.outer(mesh.edges @ normal, normal)
    frame = Frame.along((0, 0, 0), normal, prevailing(along))
    points = frame.to_local(mesh.vertices)
    low, high = points.min(axis=0), points.max(axis=0)
    order = np.argsort((low - high).round(1), kind="stable")
    axes = frame.axes[order]
    return Frame.along(frame.to_world((low + high) / 2), axes[2], axes[0]), (high - low)[order]


def is_same_size(sizes: Sequence[float], others: Sequence[float]) -> bool:
    """In any order, and within what rounding and the facets of a round part make of them."""
    pairs = zip(sorted(sizes), sorted(others), strict=True)
    return all(abs(one - other) <= 1.0 + 0.01 * other for one, other in pairs)
