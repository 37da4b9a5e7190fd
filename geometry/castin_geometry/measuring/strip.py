"""Distances along and across a wall, or ahead of and beside a pull.

Plain Python: an outline has few sides, and there are thousands of outlines.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.curved_walls import STATION_STEP, stations_along
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import TOLERANCE

Vector = tuple[float, float]
Segment = tuple[float, float, float, float]

_FEW_SIDES = 64
# In an outline of many sides, edges are sought this far, and greater distances count as this.
_HORIZON = 3000.0
_RAY = 1e-3
# An outline of no more sides has no curve.
_PLAIN = 8
# In mm: what the facets of a curve take from its thickness.
_FACETS = 3.0


class Strip(NamedTuple):
    """The rectangle of concrete around an anchor in a narrow face."""

    # Unit vector along the wall, in the face's x and y.
    along: Vector
    # To the ends, against and with `along`.
    ends: tuple[float, float]
    # To the nearer side.
    side: float
    # It bends with the wall, and is no rectangle.
    is_curved: bool = False


class Ahead(NamedTuple):
    # The least distance to that edge.
    distance: float
    # Parallel to it, to the nearer of the edges on either side. If it is skew, along the face's axes too.
    beside: float


class Edges:
    """The sides of one outline."""

    def __init__(self, outline: BaseGeometry) -> None:
        plain = isinstance(outline, shapely.Polygon) and not shapely.get_num_interior_rings(outline)
        rings = [outline] if plain else shapely.get_rings(shapely.get_parts(outline))
        self._outline = outline
        self._sides: list[Segment] = [
            (*start, *end)
            for ring in rings
            for start, end in pairwise(shapely.get_coordinates(ring).tolist())
        ]
        # Low and high x and y, if it is a rectangle along the axes, as the top of most walls is.
        self._box = None
        if len(self._sides) == 4 and all(
            min(abs(x1 - x0), abs(y1 - y0)) < 0.01 for x0, y0, x1, y1 in self._sides
        ):
            xs, ys, _, _ = zip(*self._sides, strict=True)
            self._box = (min(xs), min(ys), max(xs), max(ys))
        self._tree = None
        if len(self._sides) > _FEW_SIDES:
            self._tree = shapely.STRtree(np.asarray(shapely.linestrings(np.reshape(self._sides, (-1, 2, 2)))))

    def strip(self, site: Site, half_width: float, half_length: float) -> Strip:
        """An end is where the wall stops, or leaves less than `half_width` on one side.

        The side distance is the least within `half_length` of the anchor.
        """
        if site.edge_distance <= 0:
            return Strip((1.0, 0.0), (0.0, 0.0), 0.0)
        point = x, y = site.point.tolist()
        if self._box is not None:
            left, bottom, right, top = self._box
            if top - bottom < right - left - 1:
                return Strip((1.0, 0.0), (x - left, right - x), min(y - bottom, top - y))
        edge_x, edge_y = site.nearest_edge.tolist()
        dx, dy = (edge_x - x) / site.edge_distance, (edge_y - y) / site.edge_distance
        # A wall need not run the way that most of its element does.
        directions = [(1.0, 0.0), *([(dx, dy)] if min(abs(dx), abs(dy)) > 1e-3 else [])]
        choices = []
        for ux, uy in directions:
            sides = self._seen_from(point, (ux, uy))
            turned = _turned(sides)
            for along, lengthwise, crosswise in (
                ((ux, uy), sides, turned),
                ((-uy, ux), turned, _turned(turned)),
            ):
                left, right = self._run(crosswise, -_RAY, _RAY)
                choices.append((round(left + right), min(left, right), along, lengthwise, crosswise))
        _, side, along, lengthwise, crosswise = min(choices)
        band = max(min(side, half_width) - TOLERANCE, _RAY)
        ends = self._run(lengthwise, -band, band)
        behind, ahead = (max(min(end, half_length) - TOLERANCE, _RAY) for end in ends)
        straight = Strip(along, ends, min(self._run(crosswise, -ahead, behind)))
        if len(self._sides) <= _PLAIN or (straight.side > side - TOLERANCE and min(ends) >= half_length):
            return straight
        curved = self._curved(site, along, band, half_length)
        return max(straight, curved or straight, key=lambda one: (min(*one.ends, half_length), one.side))

    def _curved(self, site: Site, along: Vector, band: float, half_length: float) -> Strip | None:
        """Measured square to the wall, at stations that keep the anchor's distance from its nearer side."""
        ways = stations_along(self._outline, site.point, along, half_length + STATION_STEP)
        if ways is None:
            return None
        side, ends = math.inf, []
        for stations in ways:
            end = 0.0
            for station in stations:
                near = min(self._run(self._seen_from(station.point, station.across), -_RAY, _RAY))
                if near < band - _FACETS:
                    break
                end, side = station.distance, min(side, near) if station.distance < half_length else side
            ends.append(end)
        return Strip(along, (ends[0], ends[1]), side, True) if side < math.inf else None

    def ahead(self, site: Site, direction: Vector, within: float) -> Ahead | None:
        """The first edge in that direction, if the line meets one within this distance."""
        point = site.point.tolist()
        sides = self._seen_from(point, direction)
        runs = ((self._run([side], -_RAY, _RAY)[1], side, index) for index, side in enumerate(sides))
        run, (x0, y0, x1, y1), met = min(runs, default=(math.inf, (0.0, 0.0, 0.0, 0.0), 0))
        if run >= within:
            return None
        length, (ux, uy) = math.hypot(x1 - x0, y1 - y0), direction
        dx, dy = (x1 - x0) / length, (y1 - y0) / length
        foot = min(max(-(x0 * dx + y0 * dy), 0.0), length)
        along = dx * ux - dy * uy, dx * uy + dy * ux
        beside = min(self._run(self._seen_from(point, along), -_RAY, _RAY))
        if min(map(abs, along)) > 1e-3:
            # A corner that is cut off must not hide the sides that were beside the pull before.
            others = [side for index, side in enumerate(self._seen_from(point, (1.0, 0.0))) if index != met]
            beside = min(beside, *self._run(others, -_RAY, _RAY), *self._run(_turned(others), -_RAY, _RAY))
        return Ahead(math.hypot(x0 + foot * dx, y0 + foot * dy), beside)

    def _seen_from(self, point: list[float], direction: Vector) -> list[Segment]:
        """With the point as the origin and the direction as x."""
        (x, y), (ux, uy), sides = point, direction, self._sides
        if self._tree is not None:
            near = self._tree.query(shapely.box(x - _HORIZON, y - _HORIZON, x + _HORIZON, y + _HORIZON))
            sides = [sides[index] for index in near.tolist()]
        return [
            (
                (x0 - x) * ux + (y0 - y) * uy,
                (y0 - y) * ux - (x0 - x) * uy,
                (x1 - x) * ux + (y1 - y) * uy,
                (y1 - y) * ux - (x1 - x) * uy,
            )
            for x0, y0, x1, y1 in sides
        ]

    def _run(self, sides: list[Segment], low: float, high: float) -> tuple[float, float]:
        """How far the band between y = low and y = high is free, towards −x and towards +x."""
        behind = ahead = math.inf if self._tree is None else _HORIZON
        for x0, y0, x1, y1 in sides:
            if y0 > y1:
                x0, y0, x1, y1 = x1, y1, x0, y0
            if y1 < low or y0 > high:
                continue
            if y1 > y0:
                slope = (x1 - x0) / (y1 - y0)
                x0, x1 = x0 + slope * max(low - y0, 0.0), x1 - slope * max(y1 - high, 0.0)
            if x0 > x1:
                x0, x1 = x1, x0
            if x1 >= 0:
                ahead = min(ahead, max(x0, 0.0))
            if x0 <= 0:
                behind = min(behind, max(-x1, 0.0))
        return behind, ahead


def _turned(sides: list[Segment]) -> list[Segment]:
    """With the former y as x."""
    return [(y0, -x0, y1, -x1) for x0, y0, x1, y1 in sides]
