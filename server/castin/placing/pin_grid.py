"""Proposes a piece of facing's pins: rows and columns along its edges, and single pins where gaps remain."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin.placing.facing import Board, Places, Spot
from castin.placing.grids import COARSE
from castin_geometry.measuring.region import inset
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_geometry.solids.sections import polygons_in
from castin_rules.cast_in.cover import LEAST_COVER
from castin_rules.sandwich.grid import Gaps, Holder, edges_of, find_gaps, holder_of
from castin_rules.sandwich.layout import Support
from castin_rules.sandwich.products import Pin
from castin_rules.sandwich.ratings import Grid

# Where the maker's figures leave the choice.
_FROM_EDGE = 200.0
# A pin that meets something steps this far aside, and is otherwise left out.
_ASIDE = 110.0
# Of the spacing: a pin that is nearer to another is left out if the grid allows.
_CROWDED = 0.4
# What a pin would rather walk than leave the rows and columns.
_OFF_LINE = 300.0
_MOST_ADDED = 80


def lines_along(
    board: Board, axis: int, stations: Array, grid: Grid, least_edge: float, apart: float = 0.0
) -> Array:
    """Some of the stations along x or y: inside each edge that runs across, and evenly between those."""
    distance = max(min(_FROM_EDGE, grid.edge), least_edge)
    low, high = np.reshape(board.shared.bounds, (2, 2))[:, axis].tolist()
    edges = [(math.inf, low, 1.0), (math.inf, high, -1.0)]
    for start, end in edges_of(board.shared, grid):
        run = end - start
        if abs(run[axis]) < 0.05 * abs(run[1 - axis]):
            inwards = float(np.sign(run[1 - axis])) * (1 if axis else -1)
            edges.append((round(abs(float(run[1 - axis]))), float(start[axis] + end[axis]) / 2, inwards))
    fixed: list[float] = []
    for _, place, inwards in sorted(edges, reverse=True):
        # One line serves all edges that it is near enough to.
        depths = (np.array(fixed) - place) * inwards
        if not (((depths >= least_edge) & (depths <= grid.edge)) | (np.abs(depths - distance) < apart)).any():
            depths = (stations - place) * inwards
            unfit = (depths < least_edge - TOLERANCE) | (depths > grid.edge + TOLERANCE)
            fixed.append(float(stations[(np.abs(depths - distance) + 1e4 * unfit).round(1).argmin()]))
    lines = list(fixed)
    for start, end in pairwise(sorted(fixed)):
        lines += _between(stations, start, end, grid.max_spacing)
    return np.unique(lines)


def _between(stations: Array, start: float, end: float, spacing: float) -> list[float]:
    """The fewest that are about evenly spaced. Equal distances are rounded towards the middle."""
    least = max(math.ceil((end - start - TOLERANCE) / spacing), 1)
    for count in range(least, least + 3):
        even = np.linspace(start, end, count + 1)[1:-1]
        even += 1e-3 * np.sign((start + end) / 2 - even)
        found = stations[np.abs(even[:, None] - stations).argmin(axis=1)]
        if np.diff([start, *found, end]).max() <= spacing + TOLERANCE:
            break
    return [float(place) for place in found]


def propose_pins(
    board: Board, pin: Pin, grid: Grid, supports: Sequence[Support], refused: Sequence[Array]
) -> list[Spot]:
    """`supports` are this piece's. Among diagonal ties, pins only close the gaps."""
    places = _places(board, pin, supports, refused)
    if not len(places.points):
        return []
    held = [_on_board(board, holder_of(support, grid, pin.least_edge)) for support in supports]
    xs, ys = (lines_along(board, axis, board.lines[axis][0], grid, pin.least_edge) for axis in (0, 1))
    off_line = np.isin(places.points[:, 0], xs, invert=True) * 1.0 + np.isin(
        places.points[:, 1], ys, invert=True
    )
    pins: list[Array] = []
    if not any(support.product.grid for support in supports):
        pins = _snapped(places, [np.array((x, y)) for x in xs for y in ys], pins, 1.0)
        pins = _snapped(places, _corners(board, pin, grid), pins, _CROWDED * grid.max_spacing)

    def gaps_with(points: Sequence[Array]) -> Gaps:
        return find_gaps(board.outline, [*held, *(Holder(point[None], grid) for point in points)], np.eye(2))

    places = Places(places.points, places.costs + _OFF_LINE * off_line)
    gaps = gaps_with(pins)
    for _ in range(_MOST_ADDED):
        if (new := _closing(gaps, places, grid, pins)) is None:
            break
        pins.append(new)
        gaps = gaps_with(pins)
    for point in _crowded(pins, board, grid):
        others = [other for other in pins if other is not point]
        is_near = np.abs(np.subtract(others, point)).max(axis=1).min() < _CROWDED * grid.max_spacing
        if is_near and _extent(gaps_with(others)) <= _extent(gaps) + TOLERANCE:
            pins = others
    return [Spot(pin, point) for point in sorted(pins, key=lambda point: point.tolist())]


def _places(board: Board, pin: Pin, supports: Sequence[Support], refused: Sequence[Array]) -> Places:
    facing, bearing = board.concrete((pin.depths[0] + LEAST_COVER, pin.depths[1] + LEAST_COVER))
    region = inset(facing & bearing, pin.least_edge)
    taken = [board.shape(support.pin_room(-0.2)) for support in (*supports, *board.layout.supports)]
    taken += [shadow.buffer(pin.least_edge) for shadow in board.other_anchors]
    taken += [shapely.box(*(point - _ASIDE / 2), *(point + _ASIDE / 2)) for point in refused]
    return board.places(
        region - shapely.union_all([shapely.Polygon(), *taken]), pin, np.full(2, pin.diameter / 2)
    )


def _on_board(board: Board, holder: Holder) -> Holder:
    room = None if holder.room is None else board.points(holder.room)
    return Holder(board.points(holder.points), holder.grid, holder.zone and board.shape(holder.zone), room)


def _corners(board: Board, pin: Pin, grid: Grid) -> list[Array]:
    """Just inside the facing's outer corners, which curl most."""
    inner = board.shared.buffer(-max(min(_FROM_EDGE, grid.edge), pin.least_edge), join_style="mitre")
    rings = [polygon.convex_hull.simplify(COARSE) for polygon in polygons_in(inner)]
    return list(np.unique(shapely.get_coordinates(rings).round(), axis=0))


def _snapped(places: Places, ideals: Sequence[Array], pins: list[Array], apart: float) -> list[Array]:
    pins = list(pins)
    for ideal in ideals:
        distances = np.abs(places.points - ideal).max(axis=1)
        costs = np.where(
            distances <= _ASIDE, places.costs + np.abs(places.points - ideal).sum(axis=1), np.inf
        )
        best = places.points[costs.round(1).argmin()]
        if np.isfinite(costs.min()) and all(np.abs(best - other).max() >= apart for other in pins):
            pins.append(best)
    return pins


def _closing(gaps: Gaps, places: Places, grid: Grid, pins: Sequence[Array]) -> Array | None:
    """The pin that closes most of the first gap that a pin can reach. Edges come first."""
    half = grid.max_spacing / 2
    for gap in (*sorted(gaps.edges, key=_place), *sorted(gaps.areas, key=_place)):
        samples = shapely.get_coordinates(shapely.segmentize(gap, 2 * COARSE))
        reach = max(half, grid.edge) + grid.edge
        near = places.where(
            (
                (places.points > samples.min(axis=0) - reach) & (places.points < samples.max(axis=0) + reach)
            ).all(axis=1)
        )
        offsets = near.points[:, None] - samples
        if gap.area:
            closes = np.abs(offsets).max(axis=2) <= half
        else:
            along = (samples[-1] - samples[0]) / gap.length
            depths = offsets @ (-along[1], along[0])
            closes = (np.abs(offsets @ along) <= max(half, grid.edge)) & (depths > 0) & (depths <= grid.edge)
        counts = closes.sum(axis=1)
        if not counts.any():
            continue
        costs = near.costs + np.linalg.norm(near.points - samples.mean(axis=0), axis=1)
        if pins:
            nearest = np.abs(near.points[:, None] - np.array(pins)).max(axis=2).min(axis=1)
            costs += 3 * np.maximum(_CROWDED * grid.max_spacing - nearest, 0)
            counts *= nearest > 0
        if counts.any():
            return np.asarray(near.points[np.where(counts == counts.max(), costs, np.inf).round(1).argmin()])
    return None


def _place(gap: BaseGeometry) -> list[float]:
    return [round(value) for value in gap.bounds]


def _extent(gaps: Gaps) -> float:
    return sum(area.area for area in gaps.areas) + sum(edge.length for edge in gaps.edges)


def _crowded(pins: Sequence[Array], board: Board, grid: Grid) -> list[Array]:
    """Those that stand close to another, the furthest from an edge first. A corner keeps its pin."""
    if len(pins) < 2:
        return []
    points = np.array(pins)
    apart = np.abs(points[:, None] - points).max(axis=2) + np.diag(np.full(len(pins), np.inf))
    corners = shapely.MultiPoint(shapely.get_coordinates(board.shared.convex_hull))
    to_edge, to_corner = (
        shapely.distance(to, shapely.points(points)) for to in (board.shared.boundary, corners)
    )
    order = np.lexsort((-np.round(to_corner), -np.round(to_edge)))
    return [pins[index] for index in order.tolist() if apart[index].min() < _CROWDED * grid.max_spacing]
