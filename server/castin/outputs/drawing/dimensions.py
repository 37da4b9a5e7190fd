"""Dimensions as a drafter sets them: in chains outside the outline, each length once, no text on text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from castin.outputs.drawing.sheet import TEXT_HEIGHT, Box, Label, Point, Sheet, text_width

_FIRST_CHAIN = 7.0
_CHAIN_SPACING = 5.0
_MOST_CHAINS = 4
_MOST_ROWS = 4
_LIFT = TEXT_HEIGHT / 2 + 0.5
# Ends that differ by less than this on the paper are one point.
_HAIR = 0.03


class Dimension(NamedTuple):
    start: Point
    end: Point
    text: str
    # 0 or 1 for a length measured across or down the page, whatever the direction between its ends.
    axis: int | None = None


class Side:
    """The chains along one side of the drawing. `axis` is 0 if they run across the page, 1 if down it."""

    def __init__(self, sheet: Sheet, axis: int, edge: float, outward: int) -> None:
        self._sheet, self._axis, self._edge, self._outward = sheet, axis, edge, outward
        self._chains: list[list[tuple[float, float]]] = [[] for _ in range(_MOST_CHAINS + 1)]

    def distance(self, dimension: Dimension) -> float:
        return abs(dimension.start[1 - self._axis] - self._edge)

    def add(self, dimension: Dimension) -> bool:
        return any(self._add_to(chain, dimension) for chain in range(_MOST_CHAINS))

    def add_outermost(self, dimension: Dimension) -> bool:
        used = [index for index, chain in enumerate(self._chains) if chain]
        return self._add_to(max(used, default=-1) + 1, dimension)

    def _point(self, along: float, across: float) -> Point:
        return (across, along) if self._axis else (along, across)

    def _add_to(self, chain: int, dimension: Dimension) -> bool:
        low, high = sorted((dimension.start[self._axis], dimension.end[self._axis]))
        level = self._edge + self._outward * (_FIRST_CHAIN + chain * _CHAIN_SPACING)
        half = text_width(dimension.text) / 2
        # A text that is longer than its line stands beside it, and the line is drawn on under it.
        beside = [low - half - 0.7, high + half + 0.7]
        for centre in [(low + high) / 2] if high - low > 2 * half + 0.4 else beside:
            start, end = min(low, centre - half), max(high, centre + half)
            if any(start < to - _HAIR and since + _HAIR < end for since, to in self._chains[chain]):
                continue
            label = Label(dimension.text, self._point(centre, level - _LIFT), upright=bool(self._axis))
            if self._sheet.write([label]):
                self._chains[chain].append((start, end))
                self._sheet.draw("dimension", (self._point(start, level), self._point(end, level)))
                for point in dimension[:2]:
                    along = point[self._axis]
                    self._sheet.draw("extension", (point, self._point(along, level + self._outward)))
                    tick(self._sheet, self._point(along, level), (1.0, 0.0))
                return True
        return False


def overall(points: Sequence[Point]) -> list[Dimension]:
    """The width and the height of a shape, from its outermost points that are nearest to the chains."""
    if not points:
        return []
    box = Box.around(points)
    left, right = (max((p for p in points if abs(p[0] - x) < 0.5), key=itemgetter(1)) for x in box[::2])
    top, bottom = (min(p for p in points if abs(p[1] - y) < 0.5) for y in box[1::2])
    return [Dimension(left, right, f"{box.size[0]:.0f}", 0), Dimension(top, bottom, f"{box.size[1]:.0f}", 1)]


def locating(points: Sequence[Point], box: Box | None, given: Sequence[Dimension]) -> list[Dimension]:
    """Chains through a few rows of anchors; on to the box along an axis that has no dimension yet."""
    chains = []
    dimensioned = {_axis_of(dimension) for dimension in given}
    for axis in (0, 1):
        nearest_first = sorted(points, key=lambda point: point[0] - point[1], reverse=True)
        stops = sorted({round(point[axis]): point for point in nearest_first}.values(), key=itemgetter(axis))
        if not 0 < len(stops) <= _MOST_ROWS:
            continue
        if box and axis not in dimensioned:
            ends = (box.corners[3], box.corners[2]) if axis == 0 else (box.corners[0], box.corners[3])
            stops = [ends[0], *stops, ends[1]]
        chains += [
            Dimension(a, b, f"{b[axis] - a[axis]:.0f}", axis)
            for a, b in pairwise(stops)
            if b[axis] - a[axis] > 2
        ]
    return chains


def add_dimensions(
    sheet: Sheet, box: Box, dimensions: Iterable[Dimension], outer: Sequence[Dimension]
) -> None:
    """`box` holds what is dimensioned. The `outer` ones go outside all others."""
    sides = (
        (Side(sheet, 0, box.bottom, 1), Side(sheet, 0, box.top, -1)),
        (Side(sheet, 1, box.left, -1), Side(sheet, 1, box.right, 1)),
    )
    placed = set()
    # Short ones go innermost, so that extension lines cross no dimension line.
    inner = sorted(dimensions, key=lambda d: (round(math.dist(d.start, d.end), 1), -d.start[1], d.start[0]))
    for index, dimension in enumerate([*inner, *outer]):
        axis = _axis_of(dimension)
        ends = [end if axis is None else (round(end[axis], 1), 0.0) for end in dimension[:2]]
        key = (axis, dimension.text, *sorted(ends))
        if key in placed:
            continue
        placed.add(key)
        if axis is None:
            done = _add_in_place(sheet, dimension)
        elif index >= len(inner):
            done = sides[axis][0].add_outermost(dimension)
        else:
            first, second = sides[axis]
            if dimension.axis is None and second.distance(dimension) + 4 < first.distance(dimension):
                first, second = second, first
            done = first.add(dimension) or second.add(dimension)
        sheet.left_out += not done


def _axis_of(dimension: Dimension) -> int | None:
    if dimension.axis is not None:
        return dimension.axis
    across, down = (abs(b - a) for a, b in zip(dimension.start, dimension.end, strict=True))
    return 0 if down <= 0.01 * across else 1 if across <= 0.01 * down else None


def _add_in_place(sheet: Sheet, dimension: Dimension) -> bool:
    """A skew dimension stays where it was measured, with level text beside it."""
    (x0, y0), (x1, y1), text, _ = dimension
    length = math.dist(dimension.start, dimension.end)
    dx, dy = (x1 - x0) / length, (y1 - y0) / length
    clear = abs(dy) * text_width(text) / 2 + abs(dx) * TEXT_HEIGHT / 2 + 0.4
    centres = (
        (x0 + share * (x1 - x0) + side * clear * dy, y0 + share * (y1 - y0) - side * clear * dx)
        for share, reach in ((0.5, 1.0), (0.3, 1.0), (0.7, 1.0), (0.5, 1.6))
        for side in (reach, -reach)
    )
    if not sheet.write(Label(text, centre) for centre in centres):
        return False
    sheet.draw("dimension", dimension[:2])
    sheet.reserve_line(dimension.start, dimension.end)
    for point in dimension[:2]:
        tick(sheet, point, (dx, dy))
    return True


def tick(sheet: Sheet, at: Point, direction: Point) -> None:
    dx, dy = 0.6 * (direction[0] + direction[1]), 0.6 * (direction[1] - direction[0])
    sheet.draw("tick", ((at[0] - dx, at[1] - dy), (at[0] + dx, at[1] + dy)))
