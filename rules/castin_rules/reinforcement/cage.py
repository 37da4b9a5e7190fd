"""An element's bars as arrays, so that those at an anchor are found without a loop over the rest."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from castin_geometry.model.bars import Bar, Reinforcement, UnreadBar
from castin_geometry.solids.frame import TOLERANCE, Array, Frame
from castin_geometry.solids.solid import Solid
from castin_rules.reinforcement.anchorage import F_YK, bar_area
from castin_rules.reinforcement.paths import Path, Tail, between, tail_of

# A narrower gap in the concrete is a recess or a conduit, and no end of it.
_HOLE = 120.0
# Shorter pieces of a centre line belong to a bend.
_STRAIGHT = 40.0
# A stirrup turns through three corners or more, and its ends meet within so many diameters.
_CLOSED_TURN, _CLOSED_GAP = math.radians(260), 25.0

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


class Cage:
    def __init__(self, reinforcement: Reinforcement, solid: Solid) -> None:
        self.solid, self.unread = solid, list(reinforcement.unread)
        self._pieces: dict[int, list[Range]] = {}
        self._index([bar for bar in reinforcement.bars if self._is_sound(bar)])
        if not np.isfinite(self.points).all():
            self._index([bar for bar in self.bars if self._is_sound(bar, np.isfinite(bar.line).all())])
        # Some exports hold a bar twice, in its group and alone.
        first, last = self._firsts[:-1], self._firsts[1:] - 1
        ends = self.points[first], self.points[last]
        middles = np.add.reduceat(self.points, first) / (last - first + 1)[:, None] if self.bars else ends[0]
        marks = np.column_stack([np.minimum(*ends), np.maximum(*ends), middles, self.lengths]).round()
        distinct = dict(zip(map(tuple, marks.tolist()), self.bars, strict=True))
        if len(distinct) < len(self.bars):
            self._index(list(distinct.values()))

    def _is_sound(self, bar: Bar, finite: bool | np.bool_ = True) -> bool:
        strength = F_YK if bar.yield_strength is None else bar.yield_strength
        if finite and len(bar.line) > 1 and 0 < bar.diameter < math.inf and strength > 0:
            return True
        self.unread.append(UnreadBar(bar.global_id, bar.name, "its line, diameter or grade makes no sense"))
        return False

    def _index(self, bars: list[Bar]) -> None:
        self.bars = bars
        counts = np.array([len(bar.line) for bar in bars], dtype=int)
        self.points = np.concatenate([bar.line for bar in bars]) if bars else np.empty((0, 3))
        self._firsts = np.concatenate([[0], counts.cumsum()])
        self._owners = np.repeat(np.arange(len(bars)), counts)
        self._chords = np.diff(self.points, axis=0)
        self._sizes = np.linalg.norm(self._chords, axis=1)
        self._sizes[self._owners[1:] != self._owners[:-1]] = 0.0
        run = np.concatenate([[0.0], np.nan_to_num(self._sizes, posinf=0.0).cumsum()])[: len(self.points)]
        self._stations = run - run[self._firsts[self._owners]]
        self.lengths = self._stations[self._firsts[1:] - 1]

    def area(self, bar: int) -> float:
        """As B500: a weaker grade counts for less, and a stronger one for no more."""
        one = self.bars[bar]
        return bar_area(one.diameter) * min((one.yield_strength or F_YK) / F_YK, 1.0)

    def stations(self, bar: int) -> Array:
        stations: Array = self._stations[self._firsts[bar] : self._firsts[bar + 1]]
        return stations

    def line(self, bar: int, start: float, end: float) -> Array:
        return between(self.bars[bar].line, self.stations(bar), start, end)

    def cut(self, frame: Frame, ys: Range, zs: Range, least_cosine: float) -> list[Crossing]:
        """The bars through a rectangle in the plane x = 0."""
        levels = self.points @ frame.x - frame.origin @ frame.x
        ahead = levels > 0
        at = np.flatnonzero((ahead[1:] != ahead[:-1]) & (self._sizes > 0))
        rise, sizes = levels[at + 1] - levels[at], self._sizes[at]
        share = -levels[at] / rise
        _, y, z = frame.to_local(self.points[at] + share[:, None] * self._chords[at]).T
        kept = (y >= ys[0]) & (y <= ys[1]) & (z >= zs[0]) & (z <= zs[1]) & (abs(rise) >= least_cosine * sizes)
        columns = self._owners[at], self._stations[at] + share * sizes, y, z, rise / sizes
        found: list[Crossing] = []
        for one in map(Crossing._make, zip(*(column[kept].tolist() for column in columns), strict=True)):
            # Where the ends of a stirrup lap, they are one leg.
            if not any(one.bar == other.bar and self._laps(one, other) for other in found[-3:]):
                found.append(one)
        return found

    def _laps(self, one: Crossing, other: Crossing) -> bool:
        return math.hypot(one.y - other.y, one.z - other.z) < 2.5 * self.bars[one.bar].diameter

    def paths(self, frame: Frame, centre: Array, radius: float, along: Array | None = None) -> list[Path]:
        """The bent bars that come within this sphere; with `along`, any that run roughly that way in it."""
        offsets, sizes = centre - self.points[:-1], np.maximum(self._sizes, 1e-9)
        share = ((offsets * self._chords).sum(axis=1) / sizes**2).clip(0, 1)
        near = np.linalg.norm(offsets - share[:, None] * self._chords, axis=1) <= radius
        near &= self._sizes > 0
        if along is not None:
            near &= np.abs(self._chords @ along) >= 0.45 * sizes
        paths = []
        for bar in np.unique(self._owners[:-1][near]).tolist():
            one, stations = self.bars[bar], self.stations(bar)
            if along is None and math.dist(one.line[0], one.line[-1]) > stations[-1] - TOLERANCE:
                continue
            for start, end in self.pieces(bar):
                at = np.concatenate([[start], stations[(stations > start) & (stations < end)], [end]])
                line = self.line(bar, start, end)
                paths.append(Path.of(bar, one.diameter, line, at, self.is_closed(bar), frame))
        return paths

    def is_closed(self, bar: int) -> bool:
        line = self.bars[bar].line
        if len(line) < 4 or math.dist(line[0], line[-1]) > _CLOSED_GAP * self.bars[bar].diameter:
            return False
        if self.pieces(bar) != [(0.0, self.lengths[bar])]:
            return False
        if math.dist(line[0], line[-1]) < TOLERANCE:
            return True
        chords = np.diff(line, axis=0)
        chords = chords[np.linalg.norm(chords, axis=1) > 1e-6]
        turns = np.cross(chords[:-1], chords[1:])
        sines = np.maximum(np.linalg.norm(turns, axis=1), 1e-12)
        angles = np.arctan2(sines, (chords[:-1] * chords[1:]).sum(axis=1))
        return bool(np.linalg.norm((angles / sines) @ turns) >= _CLOSED_TURN)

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
