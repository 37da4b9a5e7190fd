"""Follows a round or curved wall from a point in it, as far as its side has no corner."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.solids.frame import Array

STATION_STEP = 10.0
# A circle of 16 facets turns by 22.5° at each. More is a corner, and less than half a degree no turn.
_CORNER, _STRAIGHT = math.cos(math.radians(23)), math.cos(math.radians(0.5))


class Station(NamedTuple):
    # Along the wall, from the start.
    distance: float
    point: list[float]
    # Unit vector across the wall.
    across: tuple[float, float]


def stations_along(
    outline: BaseGeometry, start: Array, along: tuple[float, float], reach: float
) -> tuple[list[Station], list[Station]] | None:
    """Against `along` and with it, parallel to the nearest side. None if that side does not bend."""
    rings = shapely.get_rings(shapely.get_parts(outline))
    ring = rings[int(shapely.distance(rings, shapely.Point(start)).argmin())]
    corners = shapely.get_coordinates(shapely.remove_repeated_points(ring, 0.01))
    sides = np.asarray(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)))
    first = int(shapely.distance(sides, shapely.Point(start)).argmin())
    direction = corners[first + 1] - corners[first]
    # The nearest edge is the wall's end, and not its side.
    if abs(direction @ along) < _CORNER * np.linalg.norm(direction):
        return None
    onward = np.roll(corners[:-1], -first, axis=0)
    back = np.roll(onward[::-1], 2, axis=0)
    behind, ahead = (list(_walk(way, start, reach)) for way in (back, onward))
    if not (behind and ahead):
        return None
    turn = min(float(np.dot(ahead[0].across, station.across)) for station in ahead)
    turn = min(turn, *(float(np.dot(behind[0].across, station.across)) for station in behind))
    if turn > _STRAIGHT:
        return None
    return (behind, ahead) if direction @ along > 0 else (ahead, behind)


def _walk(corners: Array, start: Array, reach: float) -> Iterator[Station]:
    """The start lies beside the first side."""
    vectors = np.roll(corners, -1, axis=0) - corners
    lengths = np.linalg.norm(vectors, axis=1)
    directions = vectors / lengths[:, None]
    normals = directions[:, ::-1] * (-1, 1)
    aside, begin = float((start - corners[0]) @ normals[0]), float((start - corners[0]) @ directions[0])
    travelled = 0.0
    for index, (corner, length) in enumerate(zip(corners, lengths.tolist(), strict=True)):
        following = directions[(index + 1) % len(corners)]
        is_last = directions[index] @ following < _CORNER
        # A parallel is shorter inside a bend, and longer outside it.
        bend = math.atan2(float(following @ normals[index]), float(following @ directions[index]))
        trim = 0.0 if is_last else aside * math.tan(bend / 2)
        run = max(length - trim - begin, 0.0)
        for step in np.linspace(0, run, math.ceil(run / STATION_STEP) + 1).tolist():
            # Just short of a corner, so that the line across still meets this side.
            place = min(max(begin + step, 0.1), length - 0.1)
            point = corner + place * directions[index] + aside * normals[index]
            yield Station(travelled + step, point.tolist(), (normals[index, 0], normals[index, 1]))
            if travelled + step >= reach:
                return
        if is_last:
            return
        travelled, begin = travelled + run, trim
