"""A solid as blocks between parallel planes. Each piece of each section is a cut that joins two blocks.

Coordinates are those of the slices' frame. A wrench is a force and its moment about the origin, six numbers.
"""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from castin_geometry.solids.boxes import clusters
from castin_geometry.solids.frame import Array
from castin_rules.handling.forces import OutsideMethodError
from castin_rules.handling.slices import BESIDE, HAIRLINE, IN_PIECES, Piece, Slices

Indices = NDArray[np.intp]

_MOST_CUTS = 8000
# A wedge of 45° is a quarter as long on average as its cut is thick.
_STUB = 0.5


class Blocks:
    def __init__(self, slices: Slices, loaded: Iterable[float]) -> None:
        """There are cuts just beside each `loaded` level."""
        wanted = sorted(
            {*slices.stations, *(station for level in loaded for station in slices.beside(level))}
        )
        self.frame, (self.stations, sections) = slices.frame, slices.along(wanted)
        self.pieces = [piece for pieces in sections for piece in pieces]
        if not 0 < len(self.pieces) <= _MOST_CUTS:
            raise OutsideMethodError("its shape is too intricate to be cut into sections")
        self._join(sections)
        bounds = np.array([slices.start, *self.stations, slices.end])
        counts = np.array([len(pieces) for pieces in sections])
        # For each cut its station, and for each station its first cut.
        self.places = place = np.arange(len(sections)).repeat(counts)
        self.firsts = counts.cumsum() - counts
        numbers = np.array([piece.numbers for piece in self.pieces])
        self.area, self.inertia, self.thickness = numbers[:, 0], numbers[:, 3:6], numbers[:, 6]
        self.centres = np.column_stack([numbers[:, 1:3], bounds[place + 1]])
        # For each cut, the distances to the stations behind and ahead.
        self.reaches = (bounds[1:] - bounds[:-1])[place + np.array([[0], [1]])]
        self._grow_tree()

    def _join(self, sections: list[list[Piece]]) -> None:
        behind: list[int] = []
        ahead: list[int] = []
        # For each gap between stations: its first block, and where it has several, each one's pieces.
        self._gaps: list[tuple[int, list[list[Piece]]]] = []
        count, levels = 0, [-math.inf, *self.stations, math.inf]
        for index, (before, after) in enumerate(zip([[], *sections], [*sections, []], strict=True)):
            if len(before) == len(after) == 1:
                self._gaps.append((count, []))
                ahead.append(count)
                behind.append(count)
                count += 1
                continue
            both = before + after
            groups = _groups(before, after, levels[index + 1] - levels[index])
            block = {member: count + number for number, group in enumerate(groups) for member in group}
            self._gaps.append((count, [[both[member] for member in group] for group in groups]))
            ahead += [block[member] for member in range(len(before))]
            behind += [block[member] for member in range(len(before), len(both))]
            count += len(groups)
        self.count, self.behind, self.ahead = count, np.array(behind), np.array(ahead)

    def _grow_tree(self) -> None:
        """Numbers the blocks depth first, so that what hangs on a cut is one run of them."""
        cuts = len(self.pieces)
        if cuts == len(self.stations):
            self._order, self.loops = np.arange(self.count), list[int]()
            self._runs, self._signs = (np.zeros(cuts, np.intp), np.arange(1, cuts + 1)), np.ones(cuts)
            return
        links: list[list[tuple[int, int, int]]] = [[] for _ in range(self.count)]
        for cut, (behind, ahead) in enumerate(zip(self.behind.tolist(), self.ahead.tolist(), strict=True)):
            links[behind].append((ahead, cut, -1))
            links[ahead].append((behind, cut, 1))
        places: dict[int, int] = {}
        starts, ends, signs, stack = [0] * cuts, [0] * cuts, [0] * cuts, [(0, -1, 0)]
        while stack:
            block, cut, sign = stack.pop()
            if block < 0:
                ends[cut] = len(places)
            elif block not in places:
                if sign:
                    starts[cut], signs[cut] = len(places), sign
                    stack.append((-1, cut, 0))
                places[block] = len(places)
                stack += links[block]
        if len(places) < self.count:
            raise OutsideMethodError(IN_PIECES)
        self._order, self._signs = np.array([*places]), np.array(signs, dtype=float)
        self._runs = np.array(starts), np.array(ends)
        # Each closes a ring round an opening, and statics alone leaves its forces open.
        self.loops = [cut for cut, sign in enumerate(signs) if not sign]

    @cached_property
    def rings(self) -> Array:
        """[cut, ring]: 1 or −1 where what acts in a ring's last cut passes through this one too."""
        numbers = np.arange(len(self.loops))
        opened = np.zeros((self.count, len(numbers)))
        opened[self.behind[self.loops], numbers], opened[self.ahead[self.loops], numbers] = -1.0, 1.0
        found = self.passed_on(opened)
        found[self.loops, numbers] = 1.0
        return found

    @cached_property
    def wedges(self) -> tuple[Indices, Array]:
        """Each cut stands for a wedge in the block behind it, and one ahead: their blocks and volumes."""
        return np.concatenate([self.behind, self.ahead]), (self.reaches * self.area).ravel() / 2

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
        ringed = np.isin(self.places, self.places[self.loops])
        follows = ringed[1:] & (self.places[1:] == self.places[:-1])
        return int(np.abs(self.centres[1:] - self.centres[:-1])[follows, :2].sum(axis=0).argmax())

    def passed_on(self, loads: Array) -> Array:
        """From a row for each block, in equilibrium, to what acts behind each cut. The loops take nothing."""
        sums = np.zeros((self.count + 1, loads.shape[1]))
        np.cumsum(loads[self._order], axis=0, out=sums[1:])
        starts, ends = self._runs
        return np.asarray((sums[ends] - sums[starts]) * self._signs[:, None])

    def holding(self, points: Array) -> Indices:
        """The block in which each point lies, or the nearest at its level."""
        found = []
        for x, y, z in points.tolist():
            first, groups = self._gaps[bisect(self.stations, z)]
            if len(groups) > 1:
                ranks = [min(_nearness(piece, x, y) for piece in group) for group in groups]
                first += ranks.index(min(ranks))
            found.append(first)
        return np.array(found, dtype=np.intp)

    @cached_property
    def corners(self) -> Array:
        """Of each cut's hull from its centre; as many for all."""
        most = max(len(piece.corners) for piece in self.pieces)
        distinct = {id(piece): piece.corners for piece in self.pieces}
        rows = {key: row for row, key in enumerate(distinct)}
        padded = np.array([own + own[:1] * (most - len(own)) for own in distinct.values()])
        return np.asarray(padded[[rows[id(piece)] for piece in self.pieces]])


def _nearness(piece: Piece, x: float, y: float) -> tuple[float, float]:
    """Of two boxes that hold a point, the smaller one's piece mostly does."""
    return piece.distance(x, y), piece.numbers[0]


def _groups(before: Sequence[Piece], after: Sequence[Piece], distance: float) -> list[list[int]]:
    """The pieces of two sections that the concrete between them joins, numbered through both."""
    count = len(before)
    if before is after:
        return [[index, count + index] for index in range(count)]
    pairs = [(i, count + j) for i, one in enumerate(before) for j, b in enumerate(after) if one.overlaps(b)]
    if before and after and distance > 2 * (HAIRLINE + BESIDE):
        # Nothing begins or ends here, so a piece that meets none runs aslant.
        both, met = [*before, *after], {member for pair in pairs for member in pair}
        for member in set(range(len(both))) - met:
            others = range(count, len(both)) if member < count else range(count)
            centre = both[member].numbers[1:3]
            pairs.append((member, min(others, key=lambda other: both[other].distance(*centre))))
    return clusters(count + len(after), pairs)
