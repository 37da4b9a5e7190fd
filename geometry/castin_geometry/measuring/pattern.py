"""How a group of anchors is laid out: which belong together, and along which rows."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import shapely

from castin_geometry.measuring.breakout import turned_left
from castin_geometry.solids.frame import TOLERANCE, Array, Frame

# Each anchor may be 3 mm off its grid, so two that are this far from a line still stand in it.
IN_LINE = 6.5
_TIE = 1e-3


def chains(points: Array, spacing: float) -> list[list[int]]:
    """The sets of points that are linked by steps of at most `spacing`."""
    spots = np.asarray(shapely.points(points))
    linked: list[list[int]] = [[] for _ in spots]
    for one, other in shapely.STRtree(spots).query(spots, "dwithin", spacing + TOLERANCE).T.tolist():
        linked[one].append(other)
    seen, found = set(), []
    for start in range(len(spots)):
        if start not in seen:
            seen.add(start)
            chain = [start]
            for index in chain:
                new = [other for other in linked[index] if other not in seen]
                seen.update(new)
                chain += new
            found.append(sorted(chain))
    return found


def row_direction(points: Array) -> Array:
    """The direction in which the points form the fewest rows and columns; the plane's x on a tie."""
    x = np.array([1.0, 0.0])
    if len(points) == 1 or (is_rectangular(points, x) and _is_straight(points)):
        return x
    hull = shapely.get_coordinates(shapely.MultiPoint(points).convex_hull)
    steps = [x, *(step for step in np.diff(hull, axis=0) if step @ step > 1)]

    def rank(direction: Array) -> tuple[int, float, float]:
        local = turned(points, direction)
        lines = sum(int((np.diff(np.sort(column)) > IN_LINE).sum()) for column in local.T)
        return lines, round(float(np.ptp(local, axis=0).prod())), -float(np.abs(direction).max())

    return min((step / np.linalg.norm(step) for step in steps), key=rank, default=x)


def load_axes(frame: Frame, rows: Array) -> Array:
    """x and y in the frame's plane. x is the direction of the rows nearest the world's X, then Y, then Z."""
    ways = np.array([rows, turned_left(rows), -rows, -turned_left(rows)])
    for axis in range(3):
        nearness = ways @ frame.axes[:2, axis]
        ways = ways[nearness >= nearness.max() - _TIE]
    return np.array([ways[0], turned_left(ways[0])])


def is_rectangular(points: Array, direction: Array) -> bool:
    """Whether the points are symmetric about both axes of their bounding rectangle, and fill its corners."""
    return _is_symmetric(*_centred(points, direction).ravel().tolist())


# An element's groups are mostly alike.
@lru_cache(maxsize=64)
def _is_symmetric(*coordinates: float) -> bool:
    local = np.reshape(coordinates, (-1, 2))
    wanted = np.concatenate([local * (-1, 1), local * (1, -1), [local.max(axis=0)]])
    tree = shapely.STRtree(np.asarray(shapely.points(local)))
    return len(set(tree.query(shapely.points(wanted), "dwithin", IN_LINE)[0].tolist())) == len(wanted)


def on_rim(points: Array, direction: Array) -> bool:
    """Whether the points stand on the sides of a rectangle, and not all in one line."""
    local = np.abs(_centred(points, direction))
    half = local.max(axis=0)
    return bool(half.min() > IN_LINE and ((half - local).min(axis=1) <= IN_LINE).all())


def _is_straight(points: Array) -> bool:
    gaps = np.diff(np.sort(points, axis=0), axis=0)
    return bool(((gaps < 1e-6) | (gaps > IN_LINE)).all())


def turned(points: Array, direction: Array) -> Array:
    return np.asarray(points @ np.array([direction, turned_left(direction)]).T)


def _centred(points: Array, direction: Array) -> Array:
    local = turned(points, direction)
    return np.asarray(local - (local.min(axis=0) + local.max(axis=0)) / 2)
