"""Right-handed coordinate systems. All lengths in this package are mm."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
# A point or a direction in plain numbers, on three of which numpy is slow.
Triple = Sequence[float]

# Exports round their coordinates, so lengths that differ by less than this are equal.
TOLERANCE = 0.5
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def unit(vector: Array) -> Array:
    return vector / math.sqrt(vector.dot(vector))


def cross(a: Array, b: Array) -> Array:
    """For two single vectors, where `np.cross` takes ten times as long."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def crosses(a: Array, b: Array) -> Array:
    """Of each pair along the last axis. On a few rows `np.cross` takes five times as long."""
    return np.asarray(a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1))


def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def dots(a: Array, b: Array) -> Array:
    """Of each pair of vectors along the last axis."""
    return np.asarray(np.einsum("...i,...i->...", a, b))


def stepped(point: Triple, distance: float, direction: Triple) -> Triple:
    (x, y, z), (dx, dy, dz) = point, direction
    return x + distance * dx, y + distance * dy, z + distance * dz


@dataclass(frozen=True, slots=True, eq=False)
class Frame:
    """An origin and three orthonormal axes, the rows of `axes`, in world coordinates."""

    origin: Array
    axes: Array

    @staticmethod
    def at(origin: ArrayLike = (0.0, 0.0, 0.0)) -> Frame:
        return Frame(np.asarray(origin, dtype=float), np.eye(3))

    @staticmethod
    def along(origin: ArrayLike, z: ArrayLike, x: ArrayLike | None = None) -> Frame:
        """The frame with this z, whose x is as near as can be to `x`, else to the world's X, else Y."""
        normal = unit(np.asarray(z, dtype=float))
        if x is None:
            x = (1.0, 0.0, 0.0) if abs(normal[0]) < 0.9 else (0.0, 1.0, 0.0)
        hint = np.asarray(x, dtype=float)
        first = unit(hint - hint.dot(normal) * normal)
        return Frame(np.asarray(origin, dtype=float), np.array([first, cross(normal, first), normal]))

    @property
    def x(self) -> Array:
        return self.axes[0, :]

    @property
    def y(self) -> Array:
        return self.axes[1, :]

    @property
    def z(self) -> Array:
        return self.axes[2, :]

    def to_local(self, points: ArrayLike) -> Array:
        # On a few numbers `dot` takes half as long as `@`.
        local: Array = (np.asarray(points, dtype=float) - self.origin).dot(self.axes.T)
        return local

    def to_world(self, points: ArrayLike) -> Array:
        """Takes points of three coordinates, or of two in the plane z = 0."""
        local = np.asarray(points, dtype=float)
        world: Array = local.dot(self.axes[: local.shape[-1]]) + self.origin
        return world

    def placed(self, local: Frame) -> Frame:
        """A frame that is given in this one's coordinates, in the world's."""
        return Frame(self.to_world(local.origin), local.axes.dot(self.axes))

    def moved(self, offset: ArrayLike) -> Frame:
        return Frame(self.origin + np.asarray(offset, dtype=float), self.axes)

    def turned(self, rotation: Array, pivot: Array) -> Frame:
        return Frame(rotation @ (self.origin - pivot) + pivot, self.axes @ rotation.T)

    def matrix_into(self, other: Frame) -> Array:
        """The 3 × 4 matrix that takes this frame's coordinates to the other's."""
        matrix = np.empty((3, 4))
        matrix[:, :3] = other.axes.dot(self.axes.T)
        matrix[:, 3] = other.to_local(self.origin)
        return matrix
