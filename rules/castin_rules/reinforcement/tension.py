"""Bars along bolts: legs in place of the cone, and hanger stirrups."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.conditions.bolts import SURFACE_TIES, HangerStirrups, TensionLegs
from castin_rules.reinforcement.anchorage import F_YD, anchoring, bar_area
from castin_rules.reinforcement.paths import STEP, Path, Tail, tail_of, until
from castin_rules.reinforcement.search import (
    Found,
    Search,
    Use,
    allotted,
    hairpin,
    rejected,
    sizes,
)

THICKEST_LEG = 16.0
_ALONG = math.cos(math.radians(15))
# A leg with no more concrete between it and the bolt needs no ties.
_BESIDE = 50.0
# The member's outer bars, and a stirrup's end around them, lie within this of the cover.
_OUTER_LAYER = 100.0


class Leg(NamedTuple):
    """Where a bar leaves the cone of one bolt, running along it."""

    path: Path
    # Tells a leg from the bar's others, whichever bolt it is seen from.
    key: tuple[int, int, int]
    station: float
    distance: float
    inside: float
    hooked: bool
    beyond: Tail
    # The depths of its two ends.
    highest: float
    deepest: float
    # Along the bar: where any other group's cone would cut the same leg.
    stretch: tuple[float, float]


def legs_at(search: Search, h_ef: float) -> list[list[Leg]]:
    """For each bolt, the nearest first."""
    radius = float(np.linalg.norm(search.points, axis=1).max()) + 1.6 * h_ef
    paths = search.cage.paths(search.frame, search.frame.origin, radius, search.frame.z)
    legs: list[dict[tuple[int, int, int], Leg]] = [{} for _ in search.sites]
    for path in paths:
        places: list[Array] = []
        for run in path.runs(np.abs(path.tangents[:, 2]) >= _ALONG):
            middle = run[len(run) // 2]
            if middle not in path.own or len(run) * STEP < 2 * path.diameter:
                continue
            # Where the ends of a stirrup lap, they are one leg.
            place = path.points[middle, :2]
            places.append(next((p for p in places if math.dist(p, place) < 2.5 * path.diameter), place))
            key = (path.bar, round(places[-1][0]), round(places[-1][1]))
            for point, own in zip(search.points, legs, strict=True):
                leg = _leg(search, path, run, key, point, h_ef)
                if leg and (key not in own or leg.inside > own[key].inside):
                    own[key] = leg
    return [sorted(own.values(), key=lambda leg: leg.distance) for own in legs]


def _leg(
    search: Search, path: Path, run: range, key: tuple[int, int, int], point: Array, h_ef: float
) -> Leg | None:
    points = path.points[run.start : run.stop]
    distances = np.linalg.norm(points[:, :2] - point, axis=1)
    below = -points[:, 2] - (h_ef - distances / 1.5)
    if below.min() >= 0 or distances.min() > 1.5 * h_ef:
        return None
    # A leg that ends inside the cone is taken at its lower end, with nothing beyond.
    at = int(np.abs(below).argmin())
    index, down = run.start + at, -1 if path.tangents[run.start + at, 2] > 0 else 1
    top = tail_of(path.onward(index, -down), path.diameter)
    inside = min(top.extent + top.hooked * path.diameter / 2, -points[at, 2])
    rest = path.onward(index, down)
    out = _outside(search, rest, h_ef)
    first = int(out.argmax())
    returns = ~out[first:] if out.any() else np.ones(1, bool)
    beyond = tail_of(until(rest[first:], returns), path.diameter)
    if returns.any():
        # The other leg of a loop needs the other half.
        beyond = beyond._replace(length=beyond.length / 2)
    station, along = path.stations[index], path.stations[run.start : run.stop]
    stretch = max(along.min(), station - 2 * h_ef), min(along.max(), station + 2 * h_ef)
    ends = -points[at, 2] - inside, float(-rest[:, 2].min())
    return Leg(path, key, station, distances[at], inside, top.hooked, beyond, *ends, stretch)


def _outside(search: Search, points: Array, h_ef: float) -> NDArray[np.bool_]:
    """Of the group's breakout body, which between the bolts is deeper than one bolt's cone."""
    depths = -points[:, 2]
    out: NDArray[np.bool_] = depths > h_ef - search.hull.distance(shapely.Point(points[0, :2])) / 1.5
    # A foot that turns towards the bolts may run back into it.
    aside = out & (depths <= h_ef)
    aside[aside] = np.abs(points[aside, :2] - points[0, :2]).max(axis=1, initial=0.0) > STEP
    if aside.any():
        distances = shapely.distance(search.hull, shapely.points(points[aside, :2]))
        out[aside] = depths[aside] > h_ef - distances / 1.5
    return out


def _anchorage(search: Search, wanted: TensionLegs, diameter: float) -> float:
    """Without a load, a leg is anchored for all that it can carry."""
    force = 1000 * wanted.force / wanted.legs or bar_area(wanted.diameter) * F_YD
    stress = min(force / bar_area(diameter), F_YD)
    return search.bond(wanted.good_bond).length(diameter, stress)


def _fault(search: Search, wanted: TensionLegs, leg: Leg) -> str:
    diameter = leg.path.diameter
    if leg.distance > 0.75 * wanted.h_ef + TOLERANCE:
        return f"at {leg.distance:.0f} mm from the bolt"
    if diameter > THICKEST_LEG + TOLERANCE:
        return f"ø{diameter:.3g}, thicker than the rule's ø{THICKEST_LEG:g}"
    if fault := search.size_fault(leg.path.bar, leg.station, wanted.diameter):
        return fault
    if wanted.hooked and not leg.hooked:
        return "with no hook or loop inside the cone"
    if leg.inside + STEP < (needed := max(wanted.anchorage, (4 if leg.hooked else 10) * diameter)):
        return f"with {leg.inside:.0f} of {needed:.0f} mm inside the cone"
    if anchoring(leg.beyond) + STEP < (needed := _anchorage(search, wanted, diameter)):
        return f"with {anchoring(leg.beyond):.0f} of {needed:.0f} mm beyond the cone"
    return ""


def tension_legs(search: Search, wanted: TensionLegs, legs: Sequence[Sequence[Leg]] = ()) -> Found:
    legs = legs or legs_at(search, wanted.h_ef)
    faults = [[_fault(search, wanted, leg) for leg in own] for own in legs]
    sound = [
        [leg for leg, fault in zip(*own, strict=True) if not fault] for own in zip(legs, faults, strict=True)
    ]
    sound = _own_first(search, sound)
    shares = allotted([[leg.key for leg in own] for own in sound], wanted.legs)
    given = [[own[index] for index in share] for own, share in zip(sound, shares, strict=True)]
    worst = min(range(len(given)), key=lambda bolt: len(given[bolt]))
    every, short = [leg for own in given for leg in own], wanted.legs - len(given[worst])
    limit, beyond = 0.75 * wanted.h_ef, _anchorage(search, wanted, wanted.diameter)
    advice = (
        f"give each bolt {wanted.legs} {'hooked ' * wanted.hooked}legs ø{wanted.diameter:g} within "
        f"{limit:.0f} mm, with {wanted.anchorage:g} mm inside the cone and {beyond:.0f} mm beyond it"
    )
    found = Found(not short, "", advice, 1.6 * wanted.h_ef, wanted.legs, len(given[worst]), by_bond=True)
    found.counted = [search.whole(leg.path.bar) for leg in every]
    area = bar_area(wanted.diameter)
    found.taken = [Use(leg.path.bar, *leg.stretch, area) for leg in every]
    found.steps.add("n_req", wanted.legs, "", "legs for each bolt")
    found.steps.add("n", len(given[worst]), "", "at the bolt that has fewest")
    found.steps.add("f_bd", search.bond(wanted.good_bond).strength, "N/mm²", "bond")
    found.steps.add("l_bd", beyond, "mm", "needed beyond the cone")
    if short:
        shared = ["needed by another bolt"] * (len(sound[worst]) - len(given[worst]))
        found.message = (
            f"{search.names[worst]} has {len(given[worst])} of {wanted.legs} legs ø{wanted.diameter:g}"
            f"{rejected([*shared, *faults[worst]])}"
        )
        depth = min(wanted.h_ef + beyond, search.sites[0].thickness - search.cover)
        lacking = [bolt for bolt, own in enumerate(given) if len(own) < wanted.legs]
        found.missing, found.label = [_hanger(search, b, depth) for b in lacking], f"ø{wanted.diameter:g}"
        return found
    far = found.steps.add("a", max(leg.distance for leg in every), "mm", "the furthest leg from its bolt")
    inside = found.steps.add("l_1", min(leg.inside for leg in every), "mm", "the least inside the cone")
    least = found.steps.add("l_b", min(anchoring(leg.beyond) for leg in every), "mm", "the least beyond it")
    found.message = (
        f"each bolt has its legs, {sizes(search.cage, (leg.path.bar for leg in every))} in all: at most "
        f"{far:.0f} mm away, with {inside:.0f} mm inside the cone and {least:.0f} mm beyond it"
    )
    if far - search.radius_of() - wanted.diameter / 2 <= _BESIDE:
        found.settles = (SURFACE_TIES,)
    found.remains = ["The legs at the bolts lie in good bond as they are cast."] * wanted.good_bond
    return found


def _own_first(search: Search, legs: list[list[Leg]]) -> list[list[Leg]]:
    """A leg that stands nearer to another group is left to it, if that can be done."""
    others = [site.position for site in search.context.sites if site not in search.sites]
    if not others:
        return legs
    points = search.frame.to_local(others)[:, :2]

    def is_theirs(leg: Leg) -> bool:
        return bool(np.hypot(*(points - leg.key[1:]).T).min() < leg.distance)

    return [sorted(own, key=is_theirs) for own in legs]


def _hanger(search: Search, bolt: int, depth: float) -> Array:
    bend = np.array([*search.points[bolt] + (0, search.radius_of(bolt) + 20), -search.cover])
    return hairpin(search.frame, bend, np.array([45.0, 0, 0]), np.array([0, 0, search.cover - depth]))


def hanger_stirrups(search: Search, wanted: HangerStirrups) -> Found:
    within = min(wanted.within, wanted.h_ef / 2)
    # In a member as deep as a column, there is no far side to reach.
    depth = min(search.sites[0].thickness - search.cover - _OUTER_LAYER, 4 * wanted.h_ef)
    every = sorted((leg for own in legs_at(search, wanted.h_ef) for leg in own), key=lambda leg: leg.distance)
    legs = {leg.key: leg for leg in reversed(every)}
    gaps = {path: _gap(search, path) for path in {leg.path for leg in every}}
    areas: dict[Leg, float] = {}
    faults = []
    for leg in sorted(legs.values(), key=lambda leg: leg.distance):
        share = 1.0 if leg.path.is_closed else search.bond().share(leg.path.diameter, leg.beyond)
        if gaps[leg.path] > within + TOLERANCE:
            faults.append(f"at {gaps[leg.path]:.0f} mm from the bolts")
        elif not leg.hooked:
            faults.append("with no hook or loop at the surface")
        elif leg.highest > search.cover + _OUTER_LAYER and leg.inside < wanted.h_ef / 2:
            faults.append(f"with the bend {leg.highest:.0f} mm deep")
        elif leg.deepest < depth or not share:
            faults.append(f"ending {leg.deepest:.0f} mm deep, short of the member's far bars")
        else:
            areas[leg] = min(search.free_area(leg.path.bar, leg.station), share * bar_area(leg.path.diameter))
    needed, present = 1000 * wanted.force / F_YD, sum(areas.values())
    bars = [leg.path.bar for leg in areas]
    message = f"{present:.0f} mm² of stirrups' legs ({sizes(search.cage, bars)}); it needs {needed:.0f}"
    advice = f"add {math.ceil(needed - present)} mm² of stirrups within {within:g} mm of the bolts"
    found = Found(present >= needed, message, advice, 1.6 * wanted.h_ef, needed, present, "mm²", by_bond=True)
    found.steps.add("ΣN_Ed", wanted.force, "kN", "all bolts in tension")
    found.steps.add("f_yd", F_YD, "N/mm²", "bars")
    found.steps.add("A_s,req", needed, "mm²", "1000 · ΣN_Ed / f_yd")
    found.steps.add("A_s", present, "mm²", "as modelled")
    found.counted = [search.whole(bar) for bar in bars]
    for leg, area in areas.items():
        used = area * min(needed / present, 1.0) if present else 0.0
        found.taken.append(Use(leg.path.bar, *leg.stretch, used))
    found.remains = [f"The member's own shear leaves those stirrups {wanted.force:.1f} kN to spare."]
    if not all(leg.path.is_closed for leg in areas):
        found.remains.append("The open stirrups enclose the member's tension bars, or lap with bars that do.")
    if not found.holds:
        found.message += rejected(faults)
        found.missing = [_hanger(search, bolt, depth + _OUTER_LAYER) for bolt in range(len(search.sites))]
    return found


def _gap(search: Search, path: Path) -> float:
    """Clear, in plan, between a bar and the bolts or the area that they enclose."""
    line = shapely.LineString(search.frame.to_local(search.cage.bars[path.bar].line)[:, :2])
    return float(search.hull.distance(line)) - search.radius_of() - path.diameter / 2
