"""Where a panel's anchor may stand, and what might cure it."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.region import fitting, inset, shortest_moves
from castin_geometry.model.sites import Site
from castin_geometry.panels.panel import find_panel
from castin_geometry.solids.frame import Array
from castin_rules.context import Context
from castin_rules.product import Product
from castin_rules.result import Status
from castin_rules.sandwich.actions import find_actions
from castin_rules.sandwich.capacities import check_bars, check_loads
from castin_rules.sandwich.layout import BEARING, FacingPiece, Layout, PinSite, Support, rectangle
from castin_rules.sandwich.loads import find_loads
from castin_rules.sandwich.normal_forces import find_pulls
from castin_rules.sandwich.reading import read_layout
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.spacing import clearances, largest_zone

# No failure is taken to rule out the larger sizes.
WANT_OF_ROOM: frozenset[str] = frozenset()
# How far an anchor is slid, in mm, before the shortest distance that helps is narrowed down.
_SLIDES = [round(20 * 1.5**power) for power in range(14)]
_MOST_PARTNERS = 3
_MOST_PIECES = 6
Offsets = dict[str, Array]


def permitted_region(context: Context, settings: Settings, site: Site) -> BaseGeometry:
    layout = _layout(context, settings)
    if layout is None:
        return shapely.Polygon()
    to_face = layout.panel.frame.matrix_into(site.face.frame)
    return shapely.transform(
        _region(layout, site.global_id), lambda xy: xy @ to_face[:2, :2].T + to_face[:2, 3]
    )


def candidate_moves(context: Context, settings: Settings, site: Site) -> Iterator[Offsets]:
    layout = _layout(context, settings)
    if layout is not None:
        for offsets in _moves(layout, settings, site.global_id):
            yield {anchor_id: move @ layout.panel.frame.axes[:2] for anchor_id, move in offsets.items()}


def moving_with(context: Context, settings: Settings, site: Site, step: Array) -> Iterator[Offsets]:
    yield {site.global_id: step}


def remedies(context: Context, settings: Settings, site: Site) -> Iterator[tuple[str, dict[str, object]]]:
    """The source lets no reinforcement stand in for concrete, so only the bars' own check has a remedy."""
    layout = _layout(context, settings)
    found = layout and _support(layout, site.global_id)
    if layout is None or not found or found[1].product.table:
        return
    piece, support = found
    bars = check_bars(support, find_loads(piece, layout.upright, settings), settings)
    if bars.status is Status.FAIL:
        areas = {step.symbol: float(math.ceil(step.value)) for step in bars.steps}
        hanger = max(areas["A_S,R"], settings.hanger_area or 0.0)
        transverse = max(areas["A_S,Q"], settings.transverse_area or 0.0)
        sentence = f"Provide {hanger:g} mm² of hanger bars and {transverse:g} mm² of transverse bars"
        yield sentence, {"hanger_area": hanger, "transverse_area": transverse}


def candidate_products(
    context: Context, settings: Settings, site: Site, family: list[Product]
) -> list[Product]:
    return family


def _layout(context: Context, settings: Settings) -> Layout | None:
    panel = find_panel(context.element, settings.facing)
    return None if panel is None or panel.problem else read_layout(context, settings, panel)


def _support(layout: Layout, anchor_id: str) -> tuple[FacingPiece, Support] | None:
    return next(((p, s) for p in layout.facing_pieces for s in p.supports if s.global_id == anchor_id), None)


def _region(layout: Layout, anchor_id: str) -> BaseGeometry:
    if found := _support(layout, anchor_id):
        # A tie's site is not quite its middle.
        return translate(_support_region(layout, found[1]), *(found[1].crossing.point - found[1].point))
    pin = next((pin for pin in layout.pins if pin.global_id == anchor_id), None)
    return shapely.Polygon() if pin is None else _pin_region(layout, pin)


def _support_region(layout: Layout, support: Support, among_pins: bool = True) -> BaseGeometry:
    origin, zone = np.zeros(2), np.array(support.product.zones[BEARING])
    allowed = []
    for hold, size in zip(support.crossing.holds, support.product.zones, strict=True):
        concrete = hold.concrete.outline - shapely.union_all([shapely.Polygon(), *hold.concrete.conduits])
        allowed.append(fitting(concrete, rectangle(origin, support.axes, size)))
    corners = shapely.get_coordinates(rectangle(origin, support.axes, zone))
    clearance = support.product.pin_clearance
    taken: list[BaseGeometry] = []
    for other in layout.supports:
        if other is not support:
            sums = shapely.get_coordinates(other.zones[BEARING])[:, None] + corners
            taken.append(shapely.MultiPoint(sums.reshape(-1, 2)).convex_hull)
            if least := max(support.product.least_spacing, other.product.least_spacing):
                ends = other.ends[:, None] + support.ends - support.point
                taken.append(shapely.MultiPoint(ends.reshape(-1, 2)).convex_hull.buffer(1.002 * least))
    if among_pins:
        taken += [rectangle(pin.point, support.axes, zone + 2 * clearance) for pin in layout.pins]
    for stranger in layout.strangers:
        if stranger.point is not None:
            room = 2 * clearance if stranger.is_pin else largest_zone()
            taken.append(rectangle(stranger.point, support.axes, zone + room))
    return _without(allowed[0] & allowed[1], taken)


def _pin_region(layout: Layout, pin: PinSite) -> BaseGeometry:
    facing, bearing = (inset(hold.concrete.outline, pin.product.least_edge) for hold in pin.crossing.holds)
    return _without(facing & bearing, [support.pin_room() for support in layout.supports])


def _without(region: BaseGeometry, taken: Sequence[BaseGeometry]) -> BaseGeometry:
    """Keeps the borders, so that a distance of exactly the least is not lost to rounding."""
    return (
        region - shapely.union_all(shapely.buffer(list(taken), -0.05, join_style="mitre"))
        if taken
        else region
    )


def _moves(layout: Layout, settings: Settings, anchor_id: str) -> Iterator[Offsets]:
    found = _support(layout, anchor_id)
    if found is None:
        for pin in layout.pins:
            if pin.global_id == anchor_id:
                moves = shortest_moves(_pin_region(layout, pin), pin.point)[:_MOST_PIECES]
                yield from ({anchor_id: move} for move in moves if move.any())
        return
    piece, support = found
    region = _support_region(layout, support)
    moves = shortest_moves(region, support.point)[:_MOST_PIECES]
    in_place = bool(moves) and not moves[0].any()
    if not in_place:
        # Where pins stand in a close grid the anchor cannot dodge them, so they make way.
        nearby = shortest_moves(_support_region(layout, support, among_pins=False), support.point)[:1]
        options = [{anchor_id: move} for move in moves]
        options += [offsets for move in nearby if (offsets := _with_pins_aside(layout, support, move))]
        yield from sorted(options, key=_total)
    if moves:
        yield from sorted(_relieving(layout, settings, piece, support, moves[0], in_place), key=_total)


def _total(offsets: Offsets) -> float:
    return round(sum(float(np.hypot(*move)) for move in offsets.values()), 1)


def _with_pins_aside(layout: Layout, support: Support, move: Array) -> Offsets:
    """Empty if no pin is in the way, or one has nowhere to go."""
    moved = replace(support, point=support.point + move)
    after = replace(layout, supports=[moved if other is support else other for other in layout.supports])
    ratios = clearances(
        moved, np.reshape([pin.point for pin in layout.pins], (-1, 2)), 2 * support.product.pin_clearance
    ).ratios
    offsets = {}
    for index in np.flatnonzero(ratios < 1).tolist():
        pin = layout.pins[index]
        moves = shortest_moves(_pin_region(after, pin), pin.point)
        if not moves:
            return {}
        offsets[pin.global_id] = moves[0]
    return {support.global_id: move, **offsets} if offsets and move.any() else offsets


def _relieving(
    layout: Layout, settings: Settings, piece: FacingPiece, support: Support, start: Array, in_place: bool
) -> Iterator[Offsets]:
    """Slides that cure the checks of loads: of the anchor from `start`, or of one that shares its load."""
    # These change a little as it slides. The trial that follows finds them anew.
    pulls = find_pulls(piece, find_actions(settings))

    def failures(offsets: Offsets) -> set[tuple[str, str]]:
        supports = [_moved(one, offsets.get(one.global_id)) for one in piece.supports]
        trial = replace(piece, supports=supports)
        checks = check_loads(trial, find_loads(trial, layout.upright, settings), settings, pulls)
        return {(key, check.id) for check in checks if check.status is Status.FAIL for key in check.anchors}

    tolerated = {failure for failure in failures({}) if failure[0] != support.global_id}
    if failures({support.global_id: start}) <= tolerated:
        return
    partners = sorted(
        (s for s in piece.supports if s is not support), key=lambda s: math.dist(s.point, support.point)
    )

    def cures(mover: Support, region: BaseGeometry, begin: Array, direction: Array, length: int) -> bool:
        move = begin + length * direction
        permitted = bool(shapely.intersects_xy(region, *(mover.point + move)))
        return permitted and failures({mover.global_id: move}) <= tolerated

    axes = np.eye(2) if layout.upright is None else layout.upright
    for mover in [support, *(partners[:_MOST_PARTNERS] if in_place else ())]:
        region, begin = _support_region(layout, mover), start if mover is support else np.zeros(2)
        for direction in (*axes, *-axes):
            if length := _shortest(partial(cures, mover, region, begin, direction)):
                yield {mover.global_id: begin + length * direction}


def _moved(support: Support, move: Array | None) -> Support:
    if move is None:
        return support
    return replace(
        support, point=support.point + move, carries=all(h.reach > 0 for h in support.crossing.holds)
    )


def _shortest(cures: Callable[[int], bool]) -> int | None:
    too_short = 0
    for enough in _SLIDES:
        if cures(enough):
            return too_short + 1 + bisect_left(range(too_short + 1, enough), True, key=cures)
        too_short = enough
    return None
