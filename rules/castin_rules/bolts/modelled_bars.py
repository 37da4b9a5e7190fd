"""Where the concrete alone fails, modelled bars stand in for the `tension_bars` and `shear_bars` settings.

They are put in the terms of those settings. So they go through the same formulas, and state the same
conditions, which are then held against the model like any other.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import TypeVar

from castin_rules.bolts.bars import shear_bars, shear_directions, tension_bars
from castin_rules.bolts.fastening import Case
from castin_rules.bolts.reinforcement import HALF_FIXTURE
from castin_rules.bolts.settings import ShearBars, TensionBars
from castin_rules.conditions import ShearLegs, TensionLegs
from castin_rules.reinforcement import shear, tension
from castin_rules.reinforcement.search import Search
from castin_rules.result import Check, Status

_Bars = TypeVar("_Bars", TensionBars, ShearBars)
_REPLACEABLE = {"bolt.cone", "bolt.edge_failure", "bolt.interaction"}
_OF_THE_BARS = ("bolt.tension_bars", "bolt.tension_bars_bond", "bolt.shear_bars")
_SHEAR_DIAMETERS = (8, 10, 12, 14, 16)
_MOST_LEGS = 8


def with_modelled_bars(case: Case, checks_of: Callable[[Case], list[Check]]) -> list[Check]:
    """The case's checks: with modelled bars if those cure a failure and bring no other."""
    best, fastening = checks_of(case), case.fastening
    if fastening.search is None or fastening.concrete is None or _failed(best).isdisjoint(_REPLACEABLE):
        return best
    pulled, pushed = _for_tension(case, fastening.search), _for_shear(case, fastening.search)
    for changes in (pulled, pushed, pulled and pushed and pulled | pushed):
        if changes and _failed(checks := checks_of(_with(case, changes))) < _failed(best):
            best = checks
            for check in checks:
                if check.id in _OF_THE_BARS and any(key in check.id for key in changes):
                    check.message = f"as modelled, {check.message}"
                    check.steps[:] = [
                        step._replace(formula="as modelled") if step.symbol == "d_s" else step
                        for step in check.steps
                    ]
    return best


def _failed(checks: Iterable[Check]) -> set[str]:
    return {check.id for check in checks if check.status is Status.FAIL}


def _with(case: Case, changes: dict[str, object]) -> Case:
    settings = case.fastening.settings.model_copy(update=changes)
    return replace(case, fastening=replace(case.fastening, settings=settings))


def _strongest(
    options: Iterable[_Bars], checks_of: Callable[[_Bars], Sequence[Check]], holds: Callable[[Check], bool]
) -> _Bars | None:
    """Among those that carry the load and are there."""
    rated = []
    for bars in options:
        checks = checks_of(bars)
        if all(check.status is Status.PASS for check in checks):
            rated.append((max(check.utilisation or 0.0 for check in checks), bars, checks[0]))
    return next((bars for _, bars, check in sorted(rated, key=lambda one: one[0]) if holds(check)), None)


def _for_tension(case: Case, search: Search) -> dict[str, object]:
    fastening = case.fastening
    if fastening.settings.tension_bars or not case.tension or "cone" in fastening.method.waived:
        return {}
    legs = tension.legs_at(search, fastening.bolt.h_ef)

    def holds(check: Check) -> bool:
        wanted = next(one for one in check.conditions if isinstance(one, TensionLegs))
        return tension.tension_legs(search, wanted, legs).holds

    options = _tension_options(case, legs)
    bars = _strongest(options, lambda bars: tension_bars(_with(case, {"tension_bars": bars})), holds)
    return {"tension_bars": bars} if bars else {}


def _tension_options(case: Case, legs: Sequence[Sequence[tension.Leg]]) -> Iterator[TensionBars]:
    h_ef = case.fastening.bolt.h_ef
    near = [[leg for leg in own if leg.distance <= 0.75 * h_ef + 1] for own in legs]
    every, room = [leg for own in near for leg in own], h_ef - case.fastening.cover
    diameters = {round(leg.path.diameter) for leg in every} | {6, 8, 10, 12, 14}
    lengths = {5 * (min(leg.inside, room) // 5) for leg in every}
    counts = range(1, min(*map(len, near), _MOST_LEGS) + 1)
    # The approval counts only stirrups and loops.
    ends = (True,) if case.fastening.by_approval else {leg.hooked for leg in every}
    thickest = min(max((leg.path.diameter for leg in every), default=0.0) + 0.5, tension.THICKEST_LEG)
    for diameter, count, length, hooked in product(sorted(diameters), counts, sorted(lengths), sorted(ends)):
        enough = all(sum(leg.inside >= length for leg in own) >= count for own in near)
        if enough and 6 <= diameter <= thickest and length >= (4 if hooked else 10) * diameter:
            yield TensionBars(diameter=diameter, legs=count, anchorage=length, hooked=hooked, good_bond=True)


def _for_shear(case: Case, search: Search) -> dict[str, object]:
    fastening = case.fastening
    if fastening.settings.shear_bars or not case.has_shear or not fastening.shear_edges:
        return {}
    distance = min(edge.distance for edge in fastening.shear_edges)
    legs = shear.legs_at(search, shear_directions(case), distance)

    def holds(check: Check) -> bool:
        wanted = next(one for one in check.conditions if isinstance(one, ShearLegs))
        found = shear.shear_legs(search, wanted, legs)
        return found is not None and found.holds

    bars = _strongest(_shear_options(case, legs), lambda bars: [shear_bars(case, bars)], holds)
    return {"shear_bars": bars} if bars else {}


def _shear_options(case: Case, legs: Sequence[Sequence[shear.ShearLeg]]) -> Iterator[ShearBars]:
    fastening, arm = case.fastening, max(case.fastening.settings.lever_arm or 0.0, HALF_FIXTURE)
    for surface in (False,) if fastening.by_approval else (False, True):
        usable = [
            [
                leg
                for leg in own
                if leg.depth <= fastening.cover + shear.SURFACE_LAYER and (surface or leg.encloses)
            ]
            for own in legs
        ]
        every = [leg for own in usable for leg in own]
        thickest = max((leg.diameter for leg in every), default=0.0) + 0.5
        angles = {min(5 * math.ceil(leg.angle / 5 - 0.1), shear.STEEPEST) for leg in every}
        depths = {5 * math.ceil(leg.depth / 5) for leg in every}
        counts = range(1, min(max(map(len, usable)), _MOST_LEGS) + 1)
        for diameter, count, angle, depth in product(
            _SHEAR_DIAMETERS, counts, sorted(angles), sorted(depths)
        ):
            if diameter <= thickest:
                fields = {"diameter": diameter, "legs": count, "angle": angle, "surface": surface}
                yield ShearBars.model_validate(fields | {"eccentricity": arm + depth})
