"""Points in an outline that lie at round dimensions from an element's edges, and what speaks against each.

A cost is in mm: a layout would rather stand that much further from its ideal place than pay it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from castin_geometry.solids.frame import TOLERANCE, Array

FINE, COARSE = 10.0, 50.0
_NOT_HUNDREDS, _NOT_FIFTIES = 25.0, 120.0
# For each mm that an anchor stands off the middle of its wall.
_OFF_MIDDLE = 2.0
# A region that is narrower may hold no point of the coarse grid.
_TIGHT = 300.0
_MOST_POINTS = 12_000


class Spots(NamedTuple):
    plan: Array
    costs: Array
    # In a wall: twice the distance to the nearer side, and the distance from the middle.
    widths: Array
    offsets: Array


def stations(low: float, high: float, step: float) -> tuple[Array, Array]:
    """Between two edges, each measured from the nearer one, and the middle. With their costs."""
    lengths = np.arange(step, (high - low - FINE) / 2, step)
    costs = np.where(lengths % COARSE, _NOT_FIFTIES, np.where(lengths % (2 * COARSE), _NOT_HUNDREDS, 0.0))
    places = np.concatenate([low + lengths, [(low + high) / 2], high - lengths[::-1]])
    return places, np.concatenate([costs, [0.0], costs[::-1]])


def in_region(region: BaseGeometry, box: Array) -> Spots:
    """`box` is the element's. The lines through its centre of gravity count as round too."""
    if region.is_empty:
        return Spots(np.empty((0, 2)), *np.empty((3, 0)))
    limits, lines = np.reshape(region.bounds, (2, 2)), []
    coarse = COARSE * np.ceil(np.sqrt(np.prod(box[1, :2] - box[0, :2]) / _MOST_POINTS) / COARSE)
    for axis in (0, 1):
        (low, high), (start, end) = box[:, axis], limits[:, axis]
        places, costs = stations(low, high, FINE if end - start < _TIGHT else coarse)
        if np.abs(places).min() > FINE / 2:
            near = low + np.round(-low / 5) * 5 if -low < high else high - np.round(high / 5) * 5
            places, costs = np.append(places, near), np.append(costs, _NOT_FIFTIES)
        inside = (places >= start) & (places <= end)
        lines.append((places[inside], costs[inside]))
    (xs, x_costs), (ys, y_costs) = lines
    plan = np.column_stack([xs.repeat(len(ys)), np.tile(ys, len(xs))])
    shapely.prepare(region)
    inside = shapely.contains_xy(region, *plan.T)
    nothing = np.zeros(np.count_nonzero(inside))
    return Spots(plan[inside], np.add.outer(x_costs, y_costs).ravel()[inside], nothing, nothing)


def along_walls(
    outline: BaseGeometry, box: Array, thickness: float, edge: float, side: float, shifts: tuple[float, ...]
) -> Spots:
    """In the middle of what is this thick, and `edge` from its ends.

    Where `side` remains beside them, also shifted: towards the centre of gravity, and by each of `shifts`.
    """
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]
    found = [Spots(np.empty((0, 2)), *np.empty((3, 0)))]
    sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]) if rings else None
    for axis, order in enumerate(([0, 1], [1, 0])):
        if sides is None or np.ptp(sides[:, :, axis]) < 2 * edge - TOLERANCE:
            continue
        places, costs = stations(box[0, axis], box[1, axis], FINE)
        rows, middles, widths, is_straight = _chords(sides[:, :, order], places)
        keep = widths >= thickness - TOLERANCE
        for reach in (edge - 1.0, 1.0 - edge):
            ahead = np.column_stack([places[rows] + reach, middles])[:, order]
            keep &= ~is_straight | shapely.contains_xy(outline, *ahead.T)
        rows, middles, widths, is_straight = rows[keep], middles[keep], widths[keep], is_straight[keep]
        spare = np.maximum(np.floor((widths / 2 - max(side, thickness / 2) + 0.01) / 5) * 5, 0) * is_straight
        levelling = np.clip(np.round(-middles / 5) * 5, -spare, spare)
        for variant, offset in enumerate(
            (0.0 * spare, levelling, *(np.clip(s, -spare, spare) for s in shifts))
        ):
            some = (offset != 0) | (variant == 0)
            plan = np.column_stack([places[rows], middles + offset])[some][:, order]
            aside = np.abs(offset[some])
            found.append(
                Spots(plan, costs[rows][some] + _OFF_MIDDLE * aside, widths[some] - 2 * aside, offset[some])
            )
    return Spots(*map(np.concatenate, zip(*found, strict=True)))


def _chords(sides: Array, places: Array) -> tuple[NDArray[np.intp], Array, Array, NDArray[np.bool_]]:
    """Across an outline at each x: that x's index, the middle, the width, and whether it runs along x."""
    (x0, y0), (x1, y1) = sides.transpose(1, 2, 0)
    # A corner that lies on a station must not depend on rounding.
    rows, met = np.nonzero((places[:, None] + 0.013 > x0) != (places[:, None] + 0.013 > x1))
    slopes = (y1 - y0)[met] / (x1 - x0)[met]
    levels = y0[met] + slopes * (places[rows] + 0.013 - x0[met])
    order = np.lexsort((levels, rows))
    levels, slopes = levels[order].reshape(-1, 2), np.abs(slopes[order]).reshape(-1, 2).max(axis=1)
    # What is steeper is crossed the other way.
    flat = slopes < 1.05
    widths = (levels[:, 1] - levels[:, 0]) / np.hypot(1, slopes)
    return rows[order][::2][flat], levels.mean(axis=1)[flat], widths[flat], slopes[flat] < 0.01


def roundest(spots: Spots, box: Array) -> NDArray[np.intp]:
    """The indices of the best in each cell of the coarse grid, for each distance from a wall's middle."""
    from_edge = np.minimum(spots.plan - box[0, :2], box[1, :2] - spots.plan)
    cells = (np.floor(from_edge / COARSE + 0.51) + 1) * np.where(
        spots.plan > box[:, :2].mean(axis=0) + 1, 1, -1
    )
    keys = cells @ (1e4, 1e9) + spots.offsets
    order = np.lexsort((from_edge.sum(axis=1).round(), spots.costs, keys))
    return np.sort(order[np.flatnonzero(np.diff(keys[order], prepend=-np.inf))])
