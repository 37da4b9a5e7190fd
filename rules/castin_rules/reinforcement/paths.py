"""A bar's centre line in fine steps, for questions about its bends and legs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from castin_geometry.solids.frame import Array

# Lengths along a bar are found to within this.
STEP = 2.0
# A bar has turned through a hook once it runs this nearly square to its leg.
_SQUARE = math.cos(math.radians(78))
_LEAST_TAIL = 4.0


class Tail(NamedTuple):
    """What follows a point of a bar in one direction, as far as it stays in the concrete."""

    # Along the bar, and straight on.
    length: float
    extent: float
    hooked: bool


def tail_of(points: Array, diameter: float) -> Tail:
    """From the first of these points on."""
    chords = np.diff(points, axis=0)
    lengths = np.sqrt((chords**2).sum(axis=1))
    chords, lengths = chords[lengths > 1e-6], lengths[lengths > 1e-6]
    if not len(lengths):
        return Tail(0.0, 0.0, False)
    ahead = chords @ chords[0] / lengths[0]
    turned = np.flatnonzero(ahead < _SQUARE * lengths)
    bend = int(turned[0]) if len(turned) else len(lengths)
    hooked = lengths[bend:].sum() >= _LEAST_TAIL * diameter - STEP
    return Tail(float(lengths.sum()), float(ahead[:bend].sum()), bool(hooked))


def between(line: Array, stations: Array, start: float, end: float) -> Array:
    """The part of a line between two distances along it."""
    inner = stations[(stations > start) & (stations < end)]
    at = np.concatenate([[max(start, 0.0)], inner, [min(end, stations[-1])]])
    return np.column_stack([np.interp(at, stations, column) for column in line.T])


@dataclass(frozen=True, eq=False)
class Path:
    """One stretch of a bar that lies in the concrete, in an anchor's frame."""

    bar: int
    diameter: float
    points: Array
    tangents: Array
    # Each point's distance along the bar.
    stations: Array
    # A closed stirrup has no ends, so it runs round three times. These points are the middle round.
    own: range

    @staticmethod
    def of(
        bar: int, diameter: float, line: Array, stations: Array, stretch: tuple[float, float], closed: bool
    ) -> Path:
        start, end = stretch
        count = max(math.ceil((end - start) / STEP), 1)
        at = start + (end - start) / count * np.arange(count + 1)
        points = np.array([np.interp(at, stations, column) for column in line.T]).T
        chords = np.diff(points, axis=0)
        tangents = chords / np.maximum(np.linalg.norm(chords, axis=1, keepdims=True), 1e-9)
        tangents = np.concatenate([tangents, tangents[-1:]])
        if not closed:
            return Path(bar, diameter, points, tangents, at, range(len(at)))
        rounds = np.tile(points, (3, 1)), np.tile(tangents, (3, 1)), np.tile(at, 3)
        return Path(bar, diameter, *rounds, range(len(at), 2 * len(at)))

    @property
    def length(self) -> float:
        return float(self.stations[-1] - self.stations[0])

    @property
    def is_closed(self) -> bool:
        return self.own.start > 0

    def onward(self, index: int, sense: int) -> Array:
        """Its points from this one on, forwards (+1) or backwards (−1), for at most one round."""
        return self.points[index::sense][: len(self.own)]

    def nearest(self, distances: Array) -> int:
        return self.own.start + int(distances[self.own.start : self.own.stop].argmin())

    def runs(self, mask: NDArray[np.bool_]) -> list[range]:
        """The unbroken stretches where the mask holds."""
        edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
        return [range(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def until(points: Array, stop: NDArray[np.bool_]) -> Array:
    """Up to the first at which `stop` holds."""
    return points[: int(stop.argmax()) + 1] if stop.any() else points
