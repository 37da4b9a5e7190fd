"""Proposes a piece of facing's supporting anchors: vertical ones about its centre of gravity, one across."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin.placing.facing import Board, Places, Spot
from castin.placing.obstacles import Mask
from castin_geometry.measuring.region import fitting
from castin_geometry.solids.frame import Array
from castin_rules.result import Steps
from castin_rules.sandwich import resistances
from castin_rules.sandwich.layout import BEARING, rectangle
from castin_rules.sandwich.loads import GAMMA_G, find_loads
from castin_rules.sandwich.products import Flat, Supplemented, Supporting
from castin_rules.sandwich.scope import LEAST_THICKNESS
from castin_rules.sandwich.settings import Settings

# The likeliest places on each side of the centre of gravity, of which every pair is weighed.
_LIKELIEST = 400
_LEAST_LEVER = 200.0
# From a zone to a lifting anchor or a bolt.
_CLEAR = 10.0
# Around a place that the check has refused.
_REFUSED = 200.0


class Scheme(NamedTuple):
    # For each pair of vertical anchors, its ideal distance from the centre as a share of the facing's width.
    # Without any, one anchor stands in line with the centre.
    arms: tuple[float, ...]
    across: int
    # Those across them choose first.
    across_first: bool = False
    # A pair may stand at heights that restrain the facing's shrinking.
    staggered: bool = False

    @property
    def vertical(self) -> int:
        return 2 * len(self.arms) or 1


# From the fewest anchors up.
SCHEMES = (
    Scheme((0.25,), 1),
    Scheme((0.3,), 1, across_first=True),
    Scheme((), 2),
    Scheme((0.25,), 2),
    Scheme((0.36, 0.14), 1, across_first=True),
    Scheme((0.36, 0.14), 2),
    Scheme((0.4, 0.25, 0.1), 1, across_first=True),
    Scheme((0.25,), 1, staggered=True),
)
# Sleeves restrain each other, so they stand close.
SLEEVES = Scheme((0.0,), 0, staggered=True)


def rated(product: Supporting, gap: float, settings: Settings) -> tuple[float | None, float | None]:
    """The maker's load in the plane and greatest distance to the fixed point, where they are given."""
    if product.table:
        rating = product.table.at(gap)
        return rating.load, rating.max_distance
    return settings.rated_load_of(product.name), settings.max_distance_of(product.name)


def capacity(product: Supporting, board: Board, settings: Settings) -> float:
    """The most that the check can allow it, wherever it stands."""
    limits = [rated(product, board.gap, settings)[0] or np.inf]
    if isinstance(product, Supplemented):
        limits.append(product.concrete_load)
    if isinstance(product, Flat):
        steps, across = Steps(), settings.horizontal_load
        lever = resistances.lever_arm(steps, board.gap, board.piece.layer.thickness)
        buckling = resistances.buckling_moment(steps, product, across, board.gap)
        moment = min(resistances.anchorage_moment(steps, product, across), buckling or np.inf)
        limits.append(resistances.load_from_moment(steps, "c", moment, lever))
    return float(min(limits))


def _size(spot: Spot) -> Array:
    assert isinstance(spot.product, Supporting)
    zone = np.array(spot.product.zones[BEARING])
    return zone if spot.is_vertical else zone[::-1]


def _apart(points: Array, like: Spot, other: Spot) -> Mask:
    """Whether an anchor like this may stand at each point, given the other."""
    assert isinstance(like.product, Supporting) and isinstance(other.product, Supporting)
    offsets = np.abs(points - other.point)
    least = max(like.product.least_spacing, other.product.least_spacing)
    clear = (offsets >= (_size(like) + _size(other)) / 2).any(axis=-1)
    return np.asarray(clear & (np.linalg.norm(offsets, axis=-1) >= least))


class Supports:
    def __init__(self, board: Board, settings: Settings) -> None:
        self._board, self._settings = board, settings
        loads = find_loads(board.piece, board.layout.upright, settings)
        self.weight, self._centre = GAMMA_G * loads.weight, board.points(loads.centre)
        self._size = np.ptp(np.reshape(board.outline.bounds, (2, 2)), axis=0)
        self._places: dict[tuple[object, ...], Places] = {}
        self._concrete: dict[tuple[float, float], tuple[BaseGeometry, BaseGeometry]] = {}

    def propose(
        self, scheme: Scheme, product: Supporting, across: Supporting, refused: Sequence[Array]
    ) -> list[Spot]:
        """Empty if there is no room. The vertical ones come first."""
        spots: list[Spot] = []
        for is_vertical in (False, True) if scheme.across_first else (True, False):
            like = Spot(product if is_vertical else across, self._centre, is_vertical)
            for turn in range(max(len(scheme.arms), 1) if is_vertical else scheme.across):
                places = self._free(like, spots, refused)
                if not is_vertical:
                    new = self._across(scheme, like, places, spots, turn)
                elif scheme.arms:
                    new = self._pair(scheme, like, places, across, turn)
                else:
                    new = _best(like, places, np.abs(places.points - self._centre) @ (4, 1))
                if not new:
                    return []
                spots += new
        return sorted(spots, key=lambda spot: (not spot.is_vertical, *spot.point.tolist()))

    def _pair(self, scheme: Scheme, like: Spot, places: Places, across: Supporting, turn: int) -> list[Spot]:
        product, board = like.product, self._board
        assert isinstance(product, Supporting)
        limit = rated(product, board.gap, self._settings)[1] or np.inf
        arm = min(scheme.arms[turn] * self._size[0], scheme.arms[turn] / (scheme.arms[0] or 1) * 0.9 * limit)
        if scheme.across and len(scheme.arms) == 1:
            # Room between them for the one across.
            between = (product.zones[BEARING].width + across.zones[BEARING].height) / 2
            arm = max(arm, between) if between + product.zones[BEARING].width < self._size[0] / 2 else arm
        x, y = (places.points - self._centre).T
        costs = places.costs + np.abs(np.abs(x) - arm) + np.abs(y) + 1e5 * (np.abs(x) > limit)
        sides = [np.flatnonzero(sense * x > 0) for sense in (-1, 1)]
        left, right = (side[costs[side].round(1).argsort(kind="stable")[:_LIKELIEST]] for side in sides)
        if not (len(left) and len(right)):
            return []
        one, other = places.points[left, None], places.points[right]
        lever, offset = x[right] - x[left, None], np.abs(x[right] + x[left, None])
        # Level, so that they do not restrain each other, and equally loaded.
        total = costs[left, None] + costs[right] + 3 * np.abs(y[left, None] - y[right]) + offset / 2
        if len(scheme.arms) == 1:
            greater = self.weight * (lever + offset) / (2 * lever)
            total += 1e4 * (greater > capacity(product, board, self._settings))
        total[~_apart(one, like, like._replace(point=other)) | (lever < _LEAST_LEVER)] = np.inf
        if not scheme.staggered:
            total[np.abs(y[left, None] - y[right]) > 0.9 * product.zones[BEARING].height] = np.inf
        best = np.unravel_index(total.round(1).argmin(), total.shape)
        ends = (left[best[0]], right[best[1]]) if np.isfinite(total[best]) else ()
        return [like._replace(point=places.points[end]) for end in ends]

    def _across(
        self, scheme: Scheme, like: Spot, places: Places, spots: Sequence[Spot], turn: int
    ) -> list[Spot]:
        """The fixed point lies in line with it, so it belongs between the vertical ones."""
        ideal = self._centre.copy()
        if vertical := [spot.point for spot in spots if spot.is_vertical]:
            ideal = np.mean(vertical, axis=0)
        if scheme.across > 1:
            ideal[1] = self._centre[1] + (turn - 0.5) * self._size[1] / 2
        return _best(like, places, np.abs(places.points - ideal) @ (2, 1))

    def _free(self, like: Spot, spots: Sequence[Spot], refused: Sequence[Array]) -> Places:
        places = self._room(like)
        keep = np.ones(len(places.points), dtype=bool)
        for spot in spots:
            keep &= _apart(places.points, like, spot)
        for point in refused:
            keep &= np.abs(places.points - point).max(axis=1) >= _REFUSED
        return places.where(keep)

    def _room(self, like: Spot) -> Places:
        """Where its zones fit, among what the panel holds already."""
        product, board = like.product, self._board
        assert isinstance(product, Supporting)
        axes = np.eye(2) if like.is_vertical else np.eye(2)[::-1]
        half = np.ptp(board.anchor(like, "").mesh.vertices, axis=0)[1::-1] @ axes / 2
        least = product.table.layers.thicknesses if product.table else LEAST_THICKNESS
        key = (product.zones, product.depths, product.pin_clearance, like.is_vertical, least, *half.round())
        if key not in self._places:
            if least not in self._concrete:
                self._concrete[least] = board.concrete(least)
            taken: list[BaseGeometry] = [shadow.buffer(_CLEAR) for shadow in board.other_anchors]
            taken += [board.shape(support.zones[BEARING]) for support in board.layout.supports]
            reach = product.pin_clearance + 1
            pins = (board.points(pin.point) for pin in board.layout.pins)
            taken += [shapely.box(*(point - reach), *(point + reach)) for point in pins]
            facing, bearing = (
                fitting(
                    concrete - shapely.union_all([shapely.Polygon(), *taken]),
                    rectangle(np.zeros(2), axes, zone),
                )
                for concrete, zone in zip(self._concrete[least], product.zones, strict=True)
            )
            self._places[key] = board.places(facing & bearing, product, half)
        return self._places[key]


def _best(like: Spot, places: Places, distances: Array) -> list[Spot]:
    if not len(distances):
        return []
    return [like._replace(point=places.points[(places.costs + distances).round(1).argmin()])]
