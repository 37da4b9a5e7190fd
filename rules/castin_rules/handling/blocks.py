"""A solid as blocks between parallel planes. Each piece of each section is a cut that joins two blocks.

Coordinates are those of the slices' frame.
"""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from castin_geometry.solids.boxes import clusters
from castin_geometry.solids.frame import Array
from castin_rules.handling.forces import OutsideMethodError
from castin_rules.handling.shear_centre import shear_centre
from castin_rules.handling.slices import BESIDE, HAIRLINE, IN_PIECES, Piece, Slices

Indices = NDArray[np.intp]

_MOST_CUTS = 8000
# A wedge of 45° is a quarter as long on average as its cut is thick.
_STUB = 0.5
_SLENDER = 4.0
_BOTH_SIDES = np.array([[0], [1]])


class _Chord(NamedTuple):
    """A row of cuts with no branch between them, from one junction to the next."""

    cuts: slice
    length: int
    junctions: tuple[int, int]


class Blocks:
    def __init__(self, slices: Slices, loaded: Iterable[float]) -> None:
        """There are cuts just beside each `loaded` level."""
        wanted = sorted(
            {*slices.stations, *(station for level in loaded for station in slices.beside(level))}
        )
        self.frame, (self.stations, self._sections) = slices.frame, slices.along(wanted)
        counts = [*map(len, self._sections)]
        # For each station its first cut, and for each cut its station.
        *self.firsts, cuts = accumulate(counts, initial=0)
        if not 0 < cuts <= _MOST_CUTS:
            raise OutsideMethodError("its shape is too intricate to be cut into sections")
        self.places = np.arange(len(counts)).repeat(counts)
        # Most cuts repeat a few pieces. Each has the row of its own among those.
        pieces, rows = _distinct(self._sections)
        self._pieces, self._rows = pieces, np.array(rows)
        numbers = np.array([(*piece.numbers, *piece.box) for piece in pieces]).take(self._rows, axis=0)
        self.area, self.inertia, self.thickness = numbers[:, 0], numbers[:, 3:6], numbers[:, 6]
        self.boxes = numbers[:, 7:]
        most = max(len(piece.corners) for piece in pieces)
        self._hulls = np.array([one.corners + one.corners[:1] * (most - len(one.corners)) for one in pieces])
        bounds = np.array([slices.start, *self.stations, slices.end])
        self.centres = numbers[:, 1:4].copy()
        self.centres[:, 2] = bounds[1:].take(self.places)
        # For each cut, the distances to the stations behind and ahead.
        self.reaches = (bounds[1:] - bounds[:-1]).take(self.places + _BOTH_SIDES)
        self._grow_tree(*self._chords(counts), cuts)

    def _chords(self, counts: list[int]) -> tuple[list[_Chord], int]:
        """With the number of junctions."""
        sections, levels = [[], *self._sections, []], [-math.inf, *self.stations, math.inf]
        changes = [
            station
            for station, (before, after) in enumerate(pairwise(sections))
            if before is not after and not len(before) == len(after) == 1
        ]
        joints, count = [], 0
        for station in changes:
            groups = _groups(sections[station], sections[station + 1], levels[station + 1] - levels[station])
            joints.append({member: count + number for number, group in enumerate(groups) for member in group})
            count += len(groups)
        chords = []
        for (start, end), (behind, ahead) in zip(pairwise(changes), pairwise(joints), strict=True):
            first, step, before = self.firsts[start], counts[start], len(sections[start])
            for piece in range(step):
                cuts = slice(first + piece, first + step * (end - start), step)
                chords.append(_Chord(cuts, end - start, (behind[before + piece], ahead[piece])))
        return chords, count

    def _grow_tree(self, chords: list[_Chord], junctions: int, cuts: int) -> None:
        """Numbers the blocks depth first, so that what hangs on a cut is one run of them."""
        # A sign is 1 where the chord leads backwards.
        links: list[list[tuple[int, int]]] = [[] for _ in range(junctions)]
        for number, chord in enumerate(chords):
            links[chord.junctions[0]].append((number, -1))
            links[chord.junctions[1]].append((number, 1))
        behind, ahead, starts, ends, signs = ([0] * cuts for _ in range(5))
        # Each closes a ring round an opening, and statics alone leaves its forces open.
        self.loops: list[int] = []
        blocks, count, seen, stack = {0: 0}, 1, set(), [*links[0]]
        while stack:
            number, sign = stack.pop()
            own, length, between = chords[number]
            if not sign:
                ends[own] = [count] * length
            elif number not in seen:
                seen.add(number)
                near, far = between[::-sign]
                stack.append((number, 0))
                signs[own] = [sign] * length
                inner, count = range(count, count + length - 1), count + length - 1
                if far in blocks:
                    self.loops.append(range(cuts)[own][::-sign][-1])
                    signs[self.loops[-1]] = 0
                else:
                    blocks[far], count = count, count + 1
                    stack += links[far]
                path = [blocks[near], *inner, blocks[far]][::-sign]
                behind[own], ahead[own] = path[:-1], path[1:]
                starts[own] = path[:-1] if sign > 0 else path[1:]
        if len(blocks) < junctions:
            raise OutsideMethodError(IN_PIECES)
        self.count, self._behind, self._ahead = count, behind, ahead
        self._starts, self._ends = np.array(starts), np.array(ends)
        self._signs = np.array(signs, dtype=float)[:, None]

    @cached_property
    def rings(self) -> Array:
        """[cut, ring]: 1 or −1 where what acts in a ring's last cut passes through this one too."""
        count = len(self.loops)
        both = self.passing([side[cut] for side in (self._ahead, self._behind) for cut in self.loops])
        found = both[:, :count] - both[:, count:]
        found[self.loops, range(count)] = 1.0
        return found

    @cached_property
    def wedges(self) -> tuple[Indices, Array]:
        """Each cut stands for a wedge in the block behind it, and one ahead: their blocks and volumes."""
        return np.array(self._behind + self._ahead), (self.reaches * self.area).ravel() / 2

    @property
    def clip_a_corner(self) -> NDArray[np.bool_]:
        """The cuts that take off less than half their thickness, and so are no section of a member."""
        volumes = np.bincount(*self.wedges, self.count).astype(float)
        beyond = np.abs(self.passed_on(volumes[:, None])[:, 0])
        is_short = np.minimum(beyond, volumes.sum() - beyond) < _STUB * self.area * self.thickness
        return np.asarray(is_short & ~self.rings.any(axis=1) if self.loops else is_short)

    @cached_property
    def across(self) -> int:
        """The axis, x or y, along which the pieces that form rings lie apart."""
        sections = (self._sections[station] for station in {self.places[cut] for cut in self.loops})
        pairs = [pair for pieces in sections for pair in pairwise(pieces)]
        x, y = (sum(abs(a.numbers[axis] - b.numbers[axis]) for a, b in pairs) for axis in (1, 2))
        return int(y > x)

    def passed_on(self, loads: Array) -> Array:
        """From a row for each block, in equilibrium, to what acts behind each cut. The loops take nothing."""
        sums = np.zeros((self.count + 1, loads.shape[1]))
        loads.cumsum(axis=0, out=sums[1:])
        return np.asarray((sums.take(self._ends, axis=0) - sums.take(self._starts, axis=0)) * self._signs)

    def passing(self, holders: Sequence[int]) -> Array:
        """[cut, holder]: what is passed on of a load of 1 in each of these blocks."""
        blocks = np.array(holders)[:, None]
        return np.asarray(((self._starts <= blocks) & (blocks < self._ends)).T * self._signs)

    def summed(self, holders: Indices | Sequence[int], rows: Array) -> Array:
        """For each block, the sum of the rows that it holds."""
        width = rows.shape[1]
        cells = np.add.outer(width * np.asarray(holders), np.arange(width)).ravel()
        return np.asarray(np.bincount(cells, rows.ravel(), width * self.count), dtype=float).reshape(
            -1, width
        )

    def holding(self, points: Array) -> list[int]:
        """The block in which each point lies, or the nearest at its level."""
        found = []
        for x, y, z in points.tolist():
            gap = bisect(self.stations, z)
            around = [
                (piece, blocks[cut])
                for station, blocks in ((gap - 1, self._ahead), (gap, self._behind))
                if 0 <= station < len(self.stations)
                for cut, piece in enumerate(self._sections[station], self.firsts[station])
            ]
            if any(block != around[0][1] for _, block in around):
                around.sort(key=lambda pair: _nearness(pair[0], x, y))
            found.append(around[0][1])
        return found

    @cached_property
    def corners(self) -> Array:
        """Of each cut's hull from its centre; as many for all."""
        return self._hulls.take(self._rows, axis=0)

    def shear_centres(self) -> Array | None:
        """From each cut's centre. None unless it is slender: warping carries a short member's torsion."""
        if self.stations[-1] - self.stations[0] < _SLENDER * 2 * np.abs(self._hulls).max():
            return None
        found = np.array([*map(shear_centre, self._pieces)])
        return found.take(self._rows, axis=0) if found.any() else None

    def widths(self, ups: Array) -> Array:
        """[cut, up]: of its shadow along each of these columns, less as that leaves the cut's plane."""
        across = self._hulls.dot(np.array([-ups[1], ups[0]]))
        return np.asarray((across.max(axis=1) - across.min(axis=1)).take(self._rows, axis=0))


def _distinct(sections: list[list[Piece]]) -> tuple[list[Piece], list[int]]:
    """The pieces, those of a repeated section once, and for each cut the row of its own."""
    pieces, rows, last, own = list[Piece](), list[int](), None, range(0)
    for section in sections:
        if section is not last:
            last, own = section, range(len(pieces), len(pieces) + len(section))
            pieces += section
        rows += own
    return pieces, rows


def _nearness(piece: Piece, x: float, y: float) -> tuple[float, float]:
    """Of two boxes that hold a point, the smaller one's piece mostly does."""
    return piece.distance(x, y), piece.numbers[0]


def _groups(before: Sequence[Piece], after: Sequence[Piece], distance: float) -> list[list[int]]:
    """The pieces of two sections that the concrete between them joins, numbered through both."""
    count = len(before)
    pairs = [(i, count + j) for i, one in enumerate(before) for j, b in enumerate(after) if one.overlaps(b)]
    if before and after and distance > 2 * (HAIRLINE + BESIDE):
        # Nothing begins or ends here, so a piece that meets none runs aslant.
        both, met = [*before, *after], {member for pair in pairs for member in pair}
        for member in set(range(len(both))) - met:
            others = range(count, len(both)) if member < count else range(count)
            centre = both[member].numbers[1:3]
            pairs.append((member, min(others, key=lambda other: both[other].distance(*centre))))
    return clusters(count + len(after), pairs)
