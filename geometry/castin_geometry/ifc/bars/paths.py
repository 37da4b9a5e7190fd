"""A bar's centre line as the file gives it: straight steps, and arcs through three points."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from castin_geometry.solids.frame import Array, Triple, dots

# The least and the greatest that a bar can have, in mm.
DIAMETERS = (1.0, 100.0)
# How far a chord may lie from its arc, in mm, and the widest angle that it may span.
_SAGITTA, _WIDEST_CHORD = 0.2, math.radians(15)
_MOST_CHORDS = 360
# Cosines of a turn. At a sharper one two bars end together, as in a truss.
_STRAIGHT_ON, _SHARPEST = math.cos(math.radians(25)), math.cos(math.radians(140))


class Path(NamedTuple):
    """In the file's length unit."""

    points: Sequence[Triple]
    # The indices of the points that lie within an arc, between its two ends.
    middles: Sequence[int]
    diameter: float

    def reversed(self) -> Path:
        last = len(self.points) - 1
        return Path(self.points[::-1], [last - index for index in self.middles[::-1]], self.diameter)

    def followed_by(self, other: Path) -> Path:
        middles = [*self.middles, *(index + len(self.points) - 1 for index in other.middles)]
        return Path([*self.points, *other.points[1:]], middles, self.diameter)


def with_chords(points: Array, middles: NDArray[np.int64]) -> tuple[Array, NDArray[np.int64]]:
    """The points, in mm, with chords along each arc, and how many points each given one has become."""
    counts = np.ones(len(points), dtype=np.int64)
    if not len(middles):
        return points, counts
    first = points[middles - 1]
    b, c = points[middles] - first, points[middles + 1] - first
    normal = np.cross(b, c)
    size = dots(normal, normal)
    curved = size > 1e-6 * dots(c, c)
    middles = middles[curved]
    first, b, c, normal, size = (each[curved] for each in (first, b, c, normal, size))
    inwards = np.cross(dots(b, b)[:, None] * c - dots(c, c)[:, None] * b, normal) / (2 * size[:, None])
    ahead = np.cross(inwards, normal) / np.sqrt(size)[:, None]
    sweep = np.arctan2(dots(c - inwards, ahead), dots(inwards - c, inwards)) % math.tau
    step = np.minimum(np.sqrt(8 * _SAGITTA / np.sqrt(dots(inwards, inwards))), _WIDEST_CHORD)
    chords = np.clip(np.ceil(sweep / step - 1e-6), 2, _MOST_CHORDS).astype(np.int64)
    counts[middles] = chords - 1
    dense = points.repeat(counts, axis=0)
    starts = (counts.cumsum() - counts)[middles]
    rows, arcs = spans(starts, chords - 1), np.arange(len(middles)).repeat(chords - 1)
    angles = ((rows - starts[arcs] + 1) * (sweep / chords)[arcs])[:, None]
    dense[rows] = first[arcs] + (1 - np.cos(angles)) * inwards[arcs] + np.sin(angles) * ahead[arcs]
    return dense, counts


def spans(starts: NDArray[np.int64], counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """So many consecutive numbers from each start."""
    return np.asarray(np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts))


def filleted(path: Path, radius: float) -> Path:
    """A polyline with its corners rounded, as far as the steps beside them have room."""
    corners = np.array([p for at, p in enumerate(path.points) if at == 0 or p != path.points[at - 1]])
    steps = np.diff(corners, axis=0)
    lengths = np.sqrt(dots(steps, steps))
    directions = steps / lengths[:, None]
    halves = np.arccos(dots(directions[:-1], directions[1:]).clip(-1, 1)) / 2
    # What each corner takes of the steps on both its sides.
    takes = np.r_[0.0, radius * np.tan(halves), 0.0]
    room = np.minimum(lengths / np.maximum(takes[:-1] + takes[1:], 1e-12), 1.0)
    points, middles = [corners[0].tolist()], []
    for at, half in enumerate(halves.tolist(), 1):
        if not 1e-3 < half < math.pi / 2 - 1e-3:
            points.append(corners[at].tolist())
            continue
        take, before, after = takes[at] * min(room[at - 1], room[at]), directions[at - 1], directions[at]
        inwards = (after - before) / (2 * math.sin(half)) * take * math.tan(half / 2)
        points += (corners[at] + np.array([-take * before, inwards, take * after])).tolist()
        middles.append(len(points) - 2)
    return Path([*points, corners[-1].tolist()], middles, path.diameter)


def joined(paths: list[Path], tolerance: float, *, at_corners: bool) -> list[Path]:
    """One path for the legs and bends that some exporters write as items of their own.

    The wires of a mesh may meet at a corner, and are no bent bar for that.
    """
    if len(paths) < 2:
        return paths
    # The ends of path n have the numbers 2n and 2n + 1.
    ends = [point for path in paths for point in (path.points[0], path.points[-1])]
    # Two grids, since rounding may part two ends that meet.
    partner: dict[int, int] = {}
    for offset in (0.137, 0.637):
        cells = defaultdict(list)
        for end, cell in enumerate((np.array(ends) / (2 * tolerance) + offset).round().tolist()):
            cells[tuple(cell)].append(end)
        for a, b in (cell for cell in cells.values() if len(cell) == 2):
            if a not in partner and b not in partner and _continues(paths, a, b, at_corners):
                partner[a], partner[b] = b, a
    if not partner:
        return paths
    whole, used = [], set()
    # From the free ends first; what is left then are rings.
    for end in sorted(range(len(ends)), key=partner.__contains__):
        chain = None
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            piece = paths[end // 2].reversed() if end % 2 else paths[end // 2]
            chain = chain.followed_by(piece) if chain else piece
            end = partner.get(end ^ 1, -1)
        if chain:
            whole.append(chain)
    return whole


def _continues(paths: list[Path], a: int, b: int, at_corners: bool) -> bool:
    first, second = paths[a // 2], paths[b // 2]
    if first is second or not math.isclose(first.diameter, second.diameter, rel_tol=0.03):
        return False
    u, v = (
        np.diff(path.points[-2:] if end % 2 else path.points[1::-1], axis=0)[0]
        for path, end in ((first, a), (second, b))
    )
    onwards = -float(u @ v) / (math.sqrt((u @ u) * (v @ v)) or 1.0)
    return onwards > (_SHARPEST if at_corners or first.middles or second.middles else _STRAIGHT_ON)
