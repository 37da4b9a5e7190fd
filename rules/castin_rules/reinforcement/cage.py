"""An element's bars as arrays, so that those at an anchor are found without a loop over the rest."""

from __future__ import annotations

import math
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from castin_geometry.model.bars import Bar, Reinforcement, UnreadBar
from castin_geometry.solids.frame import TOLERANCE, Array, Frame
from castin_geometry.solids.solid import Solid
from castin_rules.reinforcement.anchorage import F_YK
from castin_rules.reinforcement.paths import Path, Tail, between, tail_of
from castin_rules.reinforcement.twins import twins

# A narrower gap in the concrete is a recess or a conduit, and no end of it.
_HOLE = 120.0
# Shorter pieces of a centre line belong to a bend.
_STRAIGHT = 40.0
# A stirrup turns through three corners or more, and its ends meet within so many diameters.
_CLOSED_TURN, _CLOSED_GAP = math.radians(260), 25.0

# The sine from which a bar runs as much one way as the other.
_DIAGONAL = 0.69

Range = tuple[float, float]


class Crossing(NamedTuple):
    """Where a bar passes through the plane x = 0 of a frame."""

    bar: int
    station: float
    y: float
    z: float
    # Of its angle to x; negative if the bar runs against x.
    cosine: float


@lru_cache(maxsize=4)
def cage_of(reinforcement: Reinforcement, solid: Solid) -> Cage:
    """Every trial of a fix asks again."""
    return Cage(reinforcement, solid)


class _Way(NamedTuple):
    """The straight pieces that run along one direction, in axes whose x is that direction."""

    # Rows: the least x, the greatest x, the least y and the greatest y of each.
    limits: Array
    # For each: its bar, station and length; then its start and its chord, in x, y and z.
    pieces: Array


class Cage:
    def __init__(self, reinforcement: Reinforcement, solid: Solid) -> None:
        self.solid, self.unread = solid, list(reinforcement.unread)
        self._pieces: dict[int, list[Range]] = {}
        self._closed: dict[int, bool] = {}
        self._ways: dict[bytes, _Way] = {}
        with np.errstate(invalid="ignore"):
            self._index([bar for bar in reinforcement.bars if len(bar.line) > 1 or self._reject(bar)])
        sound = (
            np.isfinite(np.add.reduceat(self.points.sum(axis=1), self._firsts[:-1])) if self.bars else True
        )
        sound &= (self._diameters > 0) & np.isfinite(self._diameters) & (self._areas > 0)
        if not np.all(sound):
            self._index(
                [bar for bar, kept in zip(self.bars, sound, strict=True) if kept or self._reject(bar)]
            )
        if len(self.bars) > 1:
            limits = [limit.reduceat(self.points, self._firsts[:-1]) for limit in (np.minimum, np.maximum)]
            if repeated := twins(self.bars, np.hstack(limits), self.areas):
                self._index([bar for index, bar in enumerate(self.bars) if index not in repeated])

    def _reject(self, bar: Bar) -> bool:
        self.unread.append(UnreadBar(bar.global_id, bar.name, "its line, diameter or grade makes no sense"))
        return False

    def _index(self, bars: list[Bar]) -> None:
        self.bars, lines = bars, [bar.line for bar in bars]
        counts = np.fromiter(map(len, lines), int, len(bars))
        self.points = np.concatenate(lines) if bars else np.empty((0, 3))
        self._diameters = np.array([bar.diameter for bar in bars], dtype=float)
        grades = np.array([F_YK if bar.yield_strength is None else bar.yield_strength for bar in bars])
        self.has_ungraded = any(bar.yield_strength is None for bar in bars)
        self._areas = math.pi / 4 * self._diameters**2 * np.minimum(grades / F_YK, 1.0)
        # As B500: a weaker grade counts for less, and a stronger one for no more.
        self.areas: list[float] = self._areas.tolist()
        self._firsts = np.concatenate([[0], counts.cumsum()])
        self._owners = np.repeat(np.arange(len(bars)), counts)
        self._chords = self.points[1:] - self.points[:-1]
        self._sizes = np.sqrt((self._chords**2).sum(axis=1))
        self._sizes[self._firsts[1:-1] - 1] = 0.0
        run = np.concatenate([[0.0], self._sizes.cumsum()])[: len(self.points)]
        self._stations = run - run[self._firsts[self._owners]]
        self.lengths = self._stations[self._firsts[1:] - 1]

    @property
    def steel_volume(self) -> float:
        return float(self.lengths @ self._diameters**2) * math.pi / 4

    def stations(self, bar: int) -> Array:
        stations: Array = self._stations[self._firsts[bar] : self._firsts[bar + 1]]
        return stations

    def line(self, bar: int, start: float, end: float) -> Array:
        return between(self.bars[bar].line, self.stations(bar), start, end)

    def cut(self, frame: Frame, ys: Range, zs: Range, least_cosine: float) -> list[Crossing]:
        """The bars through a rectangle in the plane x = 0, at no less a cosine to x than 0.5."""
        return self.crossings(frame, self.meeting(frame, ys), ys, zs, least_cosine)

    def meeting(self, frame: Frame, ys: Range) -> list[int]:
        """The straight pieces that may pass through that strip of the plane."""
        x, y, _ = frame.axes.dot(frame.origin).tolist()
        first, last, low, high = self._way(frame).limits
        found: list[int] = (
            ((first <= x) & (last > x) & (high >= y + ys[0]) & (low <= y + ys[1])).nonzero()[0].tolist()
        )
        return found

    def crossings(
        self, frame: Frame, pieces: list[int], ys: Range, zs: Range, least_cosine: float
    ) -> list[Crossing]:
        ox, oy, oz = frame.axes.dot(frame.origin).tolist()
        found: list[Crossing] = []
        diagonals: dict[bool, list[Crossing]] = {False: [], True: []}
        previous = -1.0
        for bar, station, size, x, y, z, dx, dy, dz in self._way(frame).pieces[pieces].tolist():
            share = (ox - x) / dx
            y, z = y + share * dy - oy, z + share * dz - oz
            if ys[0] <= y <= ys[1] and zs[0] <= z <= zs[1] and abs(dx) >= least_cosine * size:
                one = tuple.__new__(Crossing, (int(bar), station + share * size, y, z, dx / size))
                if bar != previous:
                    found.append(one)
                else:
                    self._add_again(found, one)
                if abs(dy) > _DIAGONAL * size and least_cosine > _DIAGONAL:
                    diagonals[dx * dy > 0].append(one)
                previous = bar
        # Bars at 45° would count for both ways. That takes two sets, square to each other.
        if diagonals[False] and not diagonals[True]:
            return [one for one in found if one not in diagonals[False]]
        return found

    def _way(self, frame: Frame) -> _Way:
        """Most anchors of an element ask for the same two or three."""
        key = frame.axes.tobytes()
        if key not in self._ways:
            chords = self._chords @ frame.axes.T
            at = ((np.abs(chords[:, 0]) >= 0.5 * self._sizes) & (self._sizes > 0)).nonzero()[0]
            starts, ends = self.points[at] @ frame.axes.T, self.points[at + 1] @ frame.axes.T
            low, high = np.minimum(starts, ends), np.maximum(starts, ends)
            pieces = np.column_stack(
                [self._owners[at], self._stations[at], self._sizes[at], starts, chords[at]]
            )
            self._ways[key] = _Way(np.array([low[:, 0], high[:, 0], low[:, 1], high[:, 1]]), pieces)
        return self._ways[key]

    def _add_again(self, found: list[Crossing], one: Crossing) -> None:
        """Where the ends of a stirrup or a hoop lap, they are one leg: the one that is better anchored."""
        middle, near = self.lengths[one.bar] / 2, 2.5 * self.bars[one.bar].diameter
        for place, other in enumerate(found[-3:], max(len(found) - 3, 0)):
            if one.bar == other.bar and math.hypot(one.y - other.y, one.z - other.z) < near:
                found[place] = min(other, one, key=lambda crossing: abs(crossing.station - middle))
                return
        found.append(one)

    @cached_property
    def _bent(self) -> NDArray[np.intp]:
        """The straight pieces of the bars that are bent."""
        spans = self.points[self._firsts[1:] - 1] - self.points[self._firsts[:-1]]
        is_bent = np.sqrt((spans**2).sum(axis=1)) < self.lengths - TOLERANCE
        return np.flatnonzero(is_bent[self._owners[:-1]] & (self._sizes > 0))

    def paths(self, frame: Frame, centre: Array, radius: float, along: Array | None = None) -> list[Path]:
        """The bent bars that come within this sphere; with `along`, any that run roughly that way in it."""
        at = self._bent
        if along is not None:
            at = ((np.abs(self._chords @ along) >= 0.45 * self._sizes) & (self._sizes > 0)).nonzero()[0]
        # Few start near enough, and this spares the rest their arithmetic.
        apart = self.points.take(at, axis=0) - centre
        at = at[np.einsum("ij,ij->i", apart, apart) <= (self._sizes[at] + radius) ** 2]
        if not len(at):
            return []
        offsets, chords = centre - self.points[at], self._chords[at]
        share = ((offsets * chords).sum(axis=1) / self._sizes[at] ** 2).clip(0, 1)
        near = at[((offsets - share[:, None] * chords) ** 2).sum(axis=1) <= radius**2]
        paths = []
        for bar in dict.fromkeys(self._owners[near].tolist()):
            one, stations = self.bars[bar], self.stations(bar)
            for start, end in self.pieces(bar):
                line = frame.to_local(one.line)
                paths.append(Path.of(bar, one.diameter, line, stations, (start, end), self.is_closed(bar)))
        return paths

    def is_closed(self, bar: int) -> bool:
        if bar not in self._closed:
            self._closed[bar] = self._is_closed(bar)
        return self._closed[bar]

    def _is_closed(self, bar: int) -> bool:
        line = self.bars[bar].line.tolist()
        gap = math.dist(line[0], line[-1])
        if len(line) < 4 or gap > _CLOSED_GAP * self.bars[bar].diameter:
            return False
        closed = gap < TOLERANCE or _turn(line) >= _CLOSED_TURN
        return closed and self.pieces(bar) == [(0.0, self.lengths[bar])]

    def tails(self, crossing: Crossing) -> tuple[Tail, Tail]:
        """Against x and along it. Both are empty where the bar is outside the concrete."""
        bar, at = crossing.bar, crossing.station
        start, end = next((p for p in self.pieces(bar) if p[0] <= at <= p[1]), (at, at))
        if len(self.bars[bar].line) == 2:
            tails = [Tail(length, length, False) for length in (at - start, end - at)]
        else:
            lines = self.line(bar, start, at)[::-1], self.line(bar, at, end)
            tails = [tail_of(line, self.bars[bar].diameter) for line in lines]
            if self.is_closed(bar):
                tails = [Tail(math.inf, tail.extent, True) for tail in tails]
        return (tails[0], tails[1]) if crossing.cosine > 0 else (tails[1], tails[0])

    def pieces(self, bar: int) -> list[Range]:
        """The stretches of a bar that lie in the concrete. What stands out anchors nothing."""
        if bar not in self._pieces:
            stations, line = self.stations(bar).tolist(), self.bars[bar].line
            gaps = [(0.0, 0.0)]
            for index, (start, end) in enumerate(pairwise(stations)):
                if (size := end - start) >= _STRAIGHT:
                    runs = self._runs(line[index], (line[index + 1] - line[index]) / size)
                    limits = [-math.inf, *(limit for run in runs for limit in run), math.inf]
                    outside = zip(limits[::2], limits[1::2], strict=True)
                    gaps += [
                        (start + max(low, 0.0), start + min(high, size))
                        for low, high in outside
                        if min(high, size) - max(low, 0.0) > TOLERANCE
                    ]
            gaps.append((stations[-1], stations[-1]))
            self._pieces[bar] = [(a[1], b[0]) for a, b in pairwise(gaps) if b[0] - a[1] >= _STRAIGHT]
        return self._pieces[bar]

    def concrete_along(self, point: Array, direction: Array) -> Range | None:
        """From where to where, as seen from a point in it."""
        return next((run for run in self._runs(point, direction) if run[0] <= 0 <= run[1]), None)

    def _runs(self, point: Array, direction: Array) -> list[Range]:
        runs: list[Range] = []
        for start, end in self.solid.runs(point, direction):
            runs.append((runs.pop()[0] if runs and start - runs[-1][1] < _HOLE else start, end))
        return runs

    def unread_near(self, centres: Array, radius: float) -> list[UnreadBar]:
        def may_be_near(bounds: Array | None) -> bool:
            if bounds is None:
                return True
            distances = np.linalg.norm(centres - centres.clip(bounds[0], bounds[1]), axis=1)
            return not (distances > radius).all()

        return [bar for bar in self.unread if may_be_near(bar.bounds)]


def _turn(line: list[list[float]]) -> float:
    """How far a bar turns in all, in radians. Bends in opposite senses cancel."""
    chords = [(b[0] - a[0], b[1] - a[1], b[2] - a[2]) for a, b in pairwise(line) if a != b]
    total = [0.0, 0.0, 0.0]
    for (ax, ay, az), (bx, by, bz) in pairwise(chords):
        axis = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
        if sine := math.hypot(*axis):
            angle = math.atan2(sine, ax * bx + ay * by + az * bz)
            total = [part + angle * along / sine for part, along in zip(total, axis, strict=True)]
    return math.hypot(*total)
