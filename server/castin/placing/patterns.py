"""Layouts of one to eight seats, from the likeliest to do on. They differ enough to be worth a trial each.

A beam bends least on two points 0.207 of its length from each end, which is 1.015 times its radius of
gyration from its middle. Targets are given in such radii, so they hold for any shape.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import shapely

from castin.placing.pose import Pose
from castin.placing.seats import Seats
from castin_geometry.solids.frame import TOLERANCE, Array, unit

Layout = tuple[int, ...]

_IDEAL = 1.015
# Costs: for each mm by which the arms differ, for each degree of tilt beyond the first, and for each mm by
# which two anchors differ across a wall.
_UNEVEN, _TILT, _STAGGER = 3.0, 100.0, 5.0
# An anchor that shares neither x nor y with another needs dimensions of its own.
_OWN_DIMENSION = 40.0
# In a row, a miss across counts so much more than one along.
_IN_ROW = 20.0
_LEAST_WIDTH = 250.0
# For one set of targets, as the rules turn seats down. At this cost for each anchor, a layout is near enough.
_MOST_SNAPS, _NEAR = 12, 100.0
_MOST_ON_A_SIDE = 160
_MOST_PAIRS_LOOKED_AT = 300
# Along and across, as parts of the ideal.
_SPREADS = ((1.0, 1.0), (0.8, 1.0), (1.2, 1.0), (1.0, 0.7), (1.0, 1.25), (0.6, 0.8), (1.35, 1.25))
# Of a row under an equaliser: each pair carries its own stretch as two anchors carry a beam.
_ROWS = {
    count: [
        (3**0.5 * (4 * pair + 2 - count) + side * 2 * _IDEAL) / count
        for pair in range(count // 2)
        for side in (-1, 1)
    ]
    for count in (2, 4, 6, 8)
}
_EVEN_ROWS = {count: [3**0.5 * (2 * n + 1 - count) / count for n in range(count)] for count in (3, 4, 6, 8)}
_TRIANGLES = [
    [(sign * near, -_IDEAL), (sign * near, _IDEAL), (-sign * far, 0.0)]
    for near, far in ((0.85, 1.15), (0.65, 1.3), (1.0, 1.0))
    for sign in (-1, 1)
]


def singles(seats: Seats) -> Iterator[Layout]:
    misses = _IN_ROW * np.hypot(*seats.points[:, :2].T)
    while np.isfinite((costs := (misses + seats.costs).round(1)).min()):
        if seats.measured(index := int(costs.argmin())):
            yield (index,)
            return


def pairs(seats: Seats, pose: Pose, shares: Array, max_tilt: float) -> Iterator[Layout]:
    """`shares` are the most that each seat can take of the whole load."""
    (xx, xy), (_, yy) = pose.gyration
    along = (
        np.array([1.0, 0.0]) if abs(xy) < 0.02 * xx and xx >= yy else np.linalg.eigh(pose.gyration)[1][:, 1]
    )
    along = unit(along * np.sign(along @ (1.0, 0.01)))
    ideal = _IDEAL * float(along @ pose.gyration @ along)
    stations, asides = seats.points[:, :2] @ along, np.abs(seats.points[:, :2] @ (-along[1], along[0]))
    own = seats.costs + np.abs(np.abs(stations) - ideal)
    sides = []
    for side in (stations < -1.0, stations > 1.0):
        rows = np.flatnonzero(side & np.isfinite(own))
        if len(rows) > _MOST_ON_A_SIDE:
            merit = (own + _IN_ROW * asides)[rows].round(1)
            rows = np.sort(rows[merit.argsort(kind="stable")[:_MOST_ON_A_SIDE]])
        sides.append(rows)
    left, right = sides
    if not (len(left) and len(right)):
        return
    (x0, y0, z0), (x1, y1, z1) = seats.points[left].T[:, :, None], seats.points[right].T[:, None, :]
    span = np.hypot(x1 - x0, y1 - y0)
    part = (x0 * (x0 - x1) + y0 * (y0 - y1)) / span**2
    level = z0 + part * (z1 - z0)
    tilt = np.degrees(np.arctan2(np.abs(x0 * y1 - x1 * y0) / span, level))
    costs = np.abs(np.abs(stations) - ideal)
    costs = costs[left, None] + costs[right] + _UNEVEN * np.abs(2 * part - 1) * span
    costs += _TILT * np.maximum(tilt - 1.0, 0.0) + _STAGGER * np.abs(
        seats.offsets[left, None] - seats.offsets[right]
    )
    if not seats.widths.any():
        costs += asides[left, None] + asides[right]
    holds = (tilt <= max_tilt) & (level > TOLERANCE) & (span >= seats.spacing - TOLERANCE)
    holds &= (1 - part <= shares[left, None]) & (part <= shares[right])
    costs = np.where(holds, costs, np.inf)
    apart = max(ideal / 5, 60.0)
    for _ in range(_MOST_PAIRS_LOOKED_AT):
        total = (costs + seats.costs[left, None] + seats.costs[right]).round(1)
        row, column = divmod(int(total.argmin()), len(right))
        if not np.isfinite(total[row, column]):
            return
        layout = int(left[row]), int(right[column])
        if all(map(seats.measured, layout)):
            yield layout
            if np.isfinite(seats.costs[[*layout]]).all():
                near = [
                    np.abs(stations[rows] - stations[one]) < apart
                    for rows, one in zip(sides, layout, strict=True)
                ]
                costs[np.ix_(*near)] = np.inf


def rows(seats: Seats, pose: Pose, count: int) -> Iterator[Layout]:
    if np.ptp(seats.points[:, 0]) < (count - 1) * seats.spacing - TOLERANCE:
        return iter(())
    shapes = [[(x, 0.0) for x in row[count]] for row in (_ROWS, _EVEN_ROWS)]
    return _snapped(seats, pose, shapes, [spread for spread in _SPREADS if spread[1] == 1.0], across=_IN_ROW)


def fields(seats: Seats, pose: Pose, count: int) -> Iterator[Layout]:
    """Three in a triangle, or two rows."""
    if count == 3:
        is_squat = pose.sizes[1] > 0.6 * pose.sizes[0]
        shapes = _TRIANGLES + [[(y, x) for x, y in shape] for shape in _TRIANGLES[:2]] * bool(is_squat)
        layouts = _snapped(seats, pose, shapes, _SPREADS[:1] + _SPREADS[3:4])
    else:
        lines = [row[count // 2] for row in (_ROWS, _EVEN_ROWS) if count // 2 in row]
        layouts = _snapped(seats, pose, [list(product(line, _ROWS[2])) for line in lines], _SPREADS)
    return (layout for layout in layouts if is_spread(seats, pose, layout))


def is_spread(seats: Seats, pose: Pose, layout: Layout) -> bool:
    """Anchors that are nearly in a row would share the load only on paper."""
    envelope = shapely.LineString(seats.points[[*layout], :2]).oriented_envelope
    width = shapely.minimum_clearance(envelope)
    return bool(envelope.area and width >= max(_LEAST_WIDTH, pose.gyration[1, 1] * 0.8))


def _snapped(
    seats: Seats,
    pose: Pose,
    shapes: list[list[tuple[float, float]]],
    spreads: Sequence[tuple[float, float]],
    across: float = 1.0,
) -> Iterator[Layout]:
    """`across` weighs a miss in y against one in x."""
    seen: set[Layout] = set()
    crowded = 0
    for spread, shape in product(spreads, shapes):
        targets = (np.array(shape) * spread) @ pose.gyration
        # Where an opening drives one anchor aside, the one opposite follows it.
        is_paired = np.allclose(targets, -targets[::-1], atol=1.0)
        for _ in range(_MOST_SNAPS):
            cost, layout = _snap(seats, targets, is_paired, across)
            if cost > _NEAR * len(targets):
                cost, layout = min((cost, layout), _snap(seats, targets[::-1], is_paired, across))
            crowded += not layout
            if crowded > 1 + len(seen):
                return
            if not layout or layout in seen:
                break
            if all(map(seats.measured, layout)):
                seen.add(layout)
                yield layout
                if np.isfinite(seats.costs[[*layout]]).all():
                    break


def nearest_to(seats: Seats, targets: Array, in_row: bool) -> Layout:
    """Empty if they have no room together."""
    for _ in range(_MOST_SNAPS):
        layout = _snap(seats, targets, False, _IN_ROW if in_row else 1.0, aligned=0.0)[1]
        if all(map(seats.measured, layout)):
            return layout
    return ()


def _snap(
    seats: Seats, targets: Array, is_paired: bool, across: float, aligned: float = _OWN_DIMENSION
) -> tuple[float, Layout]:
    """With its cost."""
    x, y, _ = seats.points.T
    chosen: list[int] = []
    crowded, new_x, new_y = np.zeros(len(x)), np.ones(len(x)), np.ones(len(x))
    for place, target in enumerate(targets):
        if is_paired and 2 * place >= len(targets):
            target = -seats.points[chosen[len(targets) - 1 - place], :2]
        misses = np.hypot(x - target[0], across * (y - target[1]))
        costs = (misses + crowded + aligned * (new_x + new_y) + seats.costs).round(1)
        if costs[index := int(costs.argmin())] == np.inf:
            return np.inf, ()
        chosen.append(index)
        crowded[np.hypot(x - x[index], y - y[index]) < seats.spacing - TOLERANCE] = np.inf
        new_x[np.abs(x - x[index]) < 1], new_y[np.abs(y - y[index]) < 1] = 0.0, 0.0
    plan = seats.points[chosen, :2]
    off_centre = _UNEVEN * len(chosen) * np.hypot(*(plan - targets).mean(axis=0))
    cost = np.hypot(*(plan - targets).T).sum() + off_centre + seats.costs[chosen].sum()
    layout = tuple(sorted(chosen, key=lambda index: seats.points[index].round().tolist()))
    return (round(cost), layout) if np.isfinite(cost) else (np.inf, ())
