"""The areas of a triangulated plate in which a stress exceeds given levels."""

from __future__ import annotations

from typing import cast

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from castin_geometry.solids.frame import Array


class Contours:
    """Each triangle's value is spread to its corners, and runs straight between them."""

    def __init__(self, triangles: Array, values: Array) -> None:
        places = triangles.round(3).dot((1, 1j))
        self._points, corners = np.unique(places, return_inverse=True)
        corners = corners.reshape(-1, 3)
        means = np.bincount(corners.ravel(), values.repeat(3)) / np.bincount(corners.ravel())
        # A mean would flatten the peak, and could hide that it is above the limit.
        peak = max(float(means.max()), 1e-12)
        self._values = means + (values.max() - peak) * (means / peak) ** 8
        # From the lower corner to the higher, so that two neighbours cut their side in the very same point.
        self._sides = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=2), axis=2)
        keys, counts = np.unique(self._sides.dot((len(means), 1)), return_counts=True)
        self._rim = np.column_stack(np.divmod(keys[counts == 1], len(means)))

    def above(self, level: float) -> BaseGeometry:
        is_above = self._values >= level
        flags = is_above[self._sides]
        # A triangle has two sides that the level crosses, or none.
        across = self._crossings(self._sides[flags[..., 0] != flags[..., 1]], level).reshape(-1, 2)
        rim = self._rim[is_above[self._rim].any(axis=1)]
        along = np.where(is_above[rim], self._points[rim], self._crossings(rim, level)[:, None])
        lines = np.concatenate([across, along])
        lines = lines[lines[:, 0] != lines[:, 1]]
        if not len(lines):
            return shapely.Polygon()
        joined = shapely.multilinestrings(np.stack([lines.real, lines.imag], axis=2))
        return cast(BaseGeometry, shapely.build_area(joined))

    def _crossings(self, sides: NDArray[np.intp], level: float) -> NDArray[np.complex128]:
        (start, end), (low, high) = self._points[sides].T, self._values[sides].T
        # Never in a corner, where the lines of several triangles would meet.
        share = ((level - low) / np.where(high == low, 1.0, high - low)).clip(1e-4, 1 - 1e-4)
        return np.asarray(start + share * (end - start))
