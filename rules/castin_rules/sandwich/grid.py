"""Whether a facing's pins and diagonal ties stand close enough to each other and to its edges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.model.reasons import waiting
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_geometry.solids.sections import polygons_in
from castin_rules.result import Check
from castin_rules.sandwich.layout import FACING, FacingPiece, Layout, PinSite, Support
from castin_rules.sandwich.products import PIN_EDGE
from castin_rules.sandwich.ratings import Grid
from castin_rules.sandwich.withholding import withheld

# A step in the outline that is smaller than this is no edge of its own.
_JOG = 50.0


class Holder(NamedTuple):
    """A connector, as the grid sees it."""

    # A pin has one, and a tie its two ends.
    points: Array
    grid: Grid
    # Of a supporting anchor: its zone, and that together with where no pin fits between it and an edge.
    zone: BaseGeometry | None = None
    room: Array | None = None


class Gaps(NamedTuple):
    # Concrete that is more than half a spacing from every connector.
    areas: list[BaseGeometry]
    # Stretches of the edge that no connector is near enough to, with the concrete on their left.
    edges: list[BaseGeometry]


def edges_of(outline: BaseGeometry, grid: Grid) -> list[Array]:
    """Each side's two ends, with the concrete on the left. A hole that fits between pins has no edges."""
    sides: list[Array] = []
    for polygon in polygons_in(shapely.orient_polygons(outline.simplify(_JOG))):
        holes = [r for r in polygon.interiors if 4 * shapely.minimum_bounding_radius(r) > grid.max_spacing]
        for ring in (polygon.exterior, *holes):
            corners = shapely.get_coordinates(ring)
            sides += list(np.stack([corners[:-1], corners[1:]], axis=1))
    return sides


def find_gaps(outline: BaseGeometry, holders: Sequence[Holder], axes: Array) -> Gaps:
    """Each connector holds a square as wide as the greatest spacing, which `axes` turn upright."""
    if not holders:
        return Gaps(list(polygons_in(outline)), [])
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) @ axes
    corners = [h.points[[0, -1], None] + square * (h.grid.max_spacing / 2 + TOLERANCE) for h in holders]
    squares = shapely.convex_hull(shapely.linestrings(np.reshape(corners, (-1, 8, 2))))
    held = shapely.union_all([*np.asarray(squares), *(h.zone for h in holders if h.zone)])
    grid = min(holder.grid for holder in holders)
    overhang = min(holder.grid.edge - holder.grid.max_spacing / 2 for holder in holders)
    inner = outline.buffer(-overhang, join_style="mitre") if overhang > 0 else outline
    areas: list[BaseGeometry] = [area for area in polygons_in(inner - held) if area.area > TOLERANCE]
    return Gaps(areas, [gap for side in edges_of(outline, grid) for gap in _unheld(side, holders)])


def _unheld(side: Array, holders: Sequence[Holder]) -> Iterator[BaseGeometry]:
    length = float(np.hypot(*(side[1] - side[0])))
    along = (side[1] - side[0]) / length
    turn = np.array([along, (-along[1], along[0])]).T
    spans = []
    for holder in holders:
        (start, first), (end, last) = ((holder.points[[0, -1]] - side[0]) @ turn).tolist()
        if first > last:
            start, first, end, last = end, last, start, first
        limit, half = holder.grid.edge + TOLERANCE, holder.grid.max_spacing / 2 + TOLERANCE
        if last > 0 and first <= limit:
            # The part of a tie that is near enough, on the concrete's side.
            ends = np.interp((0, limit), (first, last), (start, end)) if last - first > 1 else (start, end)
            low, high = min(ends) - half, max(ends) + half
            # Towards a corner it reaches as far as the edge distance, but no further towards its neighbour.
            overhang = max(limit - half, 0.0)
            spans.append((low - overhang * (low <= overhang), high + overhang * (high >= length - overhang)))
        if last > 0 and holder.room is not None:
            room = (holder.room - side[0]) @ turn
            if room[:, 1].min() < 0:
                spans.append((room[:, 0].min(), room[:, 0].max()))
    reached = 0.0
    for start, end in (*sorted(spans), (length, length)):
        if min(start, length) > reached:
            yield shapely.LineString(side[0] + np.outer((reached, min(start, length)), along))
        reached = max(reached, end)


def holder_of(support: Support, grid: Grid, least_edge: float) -> Holder:
    """`grid` and `least_edge` are those of the pins around it."""
    if support.product.grid:
        return Holder(support.ends, support.product.grid)
    room = shapely.get_coordinates(support.pin_room(least_edge))
    return Holder(support.point[None], grid, support.zones[FACING], room)


def check_grid(layout: Layout, piece: FacingPiece) -> tuple[list[Check], Gaps]:
    """Nothing, where no grid is given; the pins then have it as a condition."""
    members: list[PinSite | Support] = [*piece.pins, *piece.supports]
    members = [one for one in members if one.product.grid]
    grids = [one.product.grid for one in members if one.product.grid]
    if not grids:
        return [], Gaps([], [])
    grid = min(grids)
    least_edge = min((pin.product.least_edge for pin in piece.pins), default=PIN_EDGE)
    holders = [Holder(p.point[None], p.product.grid) for p in piece.pins if p.product.grid and p.carries]
    holders += [holder_of(support, grid, least_edge) for support in piece.supports if support.carries]
    check = Check("sandwich.pin_grid", [one.global_id for one in members], members[0].product.cite_figures())
    check.steps.add("s_max", grid.max_spacing, "mm", "the greatest spacing")
    check.steps.add("c_max", grid.edge, "mm", "the greatest distance of the outermost ones from the edge")
    if not holders:
        return [check.skip("none of its connectors reaches both layers; correct them first")], Gaps([], [])
    gaps = find_gaps(piece.layer.outline, holders, np.eye(2) if layout.upright is None else layout.upright)
    if not (gaps.areas or gaps.edges):
        kept = f"at most {grid.max_spacing:g} mm apart, and {grid.edge:g} mm from the facing's edges"
        return [check.decide(True, f"the connectors stand {kept}")], gaps
    if gaps.areas:
        worst = max(gaps.areas, key=lambda area: round(area.area))
        fault = f"the connectors stand more than {grid.max_spacing:g} mm apart, or half that from an edge"
    else:
        worst = max(gaps.edges, key=lambda edge: round(edge.length))
        fault = f"along {worst.length:.0f} mm of the edge, no connector stands within {grid.edge:g} mm of it"
    point = shapely.get_coordinates(worst.centroid if not gaps.areas else worst.representative_point())[0]
    nearest = min(members, key=lambda one: round(float(np.hypot(*(one.point - point)))))
    right, up = (point - nearest.point) @ (np.eye(2) if layout.upright is None else layout.upright).T
    place = (
        f"{abs(right):.0f} mm {'right' if right > 0 else 'left'} of this one and "
        f"{abs(up):.0f} mm {'above' if up > 0 else 'below'}, seen from outside"
    )
    others = len(gaps.areas or gaps.edges) - 1
    more = f", and at {others} more place{'s' * (others > 1)}" * bool(others)
    check.anchors = [nearest.global_id]
    check.decide(False, f"{fault} ({place}{more})").advise("add pins there")
    ungraded = waiting(
        "give pin_max_spacing under [sandwich] for the other pins, which may close the gaps",
        "sandwich",
        "pin_max_spacing",
    )
    reason = ungraded if any(not pin.product.grid for pin in piece.pins) else ""
    return [withheld(check, piece.unknown_connector("close the gaps") or reason)], gaps
