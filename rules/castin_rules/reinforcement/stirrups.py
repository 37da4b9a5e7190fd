"""The bars at a lifting anchor's outer end, for a pull at an angle: stirrups, erection bars and U-bars."""

from __future__ import annotations

import math

import numpy as np

from castin_geometry.solids.frame import Array, unit
from castin_rules.conditions.lifting import (
    ErectionBars,
    SleeveStirrup,
    UBars,
)
from castin_rules.reinforcement.lifters import (
    TOUCHING,
    bar_verdict,
    bent_bars,
    entry_frame,
    half_width,
    heading,
    legs_from,
    search_radius,
)
from castin_rules.reinforcement.mesh import plate_at
from castin_rules.reinforcement.paths import STEP, Path
from castin_rules.reinforcement.search import (
    Found,
    Search,
    degrees_of,
    hairpin,
)

# A U-bar's bend lies this near the cover, and its legs are so many diameters long.
_AT_THE_EDGE, _U_LEG = 75.0, 20.0
# The cosine at which a leg still runs against the pull.
_AGAINST = 0.5
_DO_WITHOUT = ", or see whether it does without: erection_bars = false under [lifting]"


def _clear(search: Search, path: Path, index: int) -> float:
    return math.hypot(*path.points[index, :2]) - half_width(search) - path.diameter / 2


def _outer_end(search: Search) -> tuple[float, float]:
    site = search.sites[0]
    sleeve = site.form.sleeve.length - site.protrusion if site.form and site.form.sleeve else 0.0
    return 0.0, min(max(sleeve, search.cover + 50), site.reach)


def _at_outer_end(search: Search, path: Path, index: int, leg_length: float) -> str:
    if (clear := _clear(search, path, index)) > TOUCHING:
        return f"{clear:.0f} mm clear of the anchor"
    if (depth := -path.points[index, 2]) > _outer_end(search)[1] + path.diameter:
        return f"{depth:.0f} mm deep"
    shorter = min(map(len, legs_from(path, index))) * STEP
    return f"with a leg of only {shorter:.0f} mm" * (shorter < leg_length)


def sleeve_stirrup(search: Search, wanted: SleeveStirrup) -> Found:
    """One bar whose legs both hold against the pull, or two that grip the anchor from opposite sides."""
    leg_length, pull = max(10 * wanted.diameter, 100.0), _pull(search)
    sides: dict[int, Array] = {}
    alone: dict[int, str] = {}

    def judge(path: Path, index: int) -> tuple[str, float]:
        one, other = (heading(leg, leg_length) for leg in legs_from(path, index))
        # In a thin wall, a cranked bar runs straight again soon after the anchor.
        first, second = (heading(leg, 4 * path.diameter) for leg in legs_from(path, index))
        straight = "not bent round the anchor" * (degrees_of(-float(max(one @ other, first @ second))) < 30)
        if fault := _at_outer_end(search, path, index, leg_length) or straight:
            return fault, 0
        plan = path.points[:, :2]
        near = np.hypot(*plan.T) <= math.hypot(*plan[index]) + 2 * path.diameter
        sides[path.bar] = plan[near].mean(axis=0)
        back = -pull if pull.any() else unit(one + other + 1e-9) * (1, 1, 0)
        if min(one @ back, other @ back) < _AGAINST:
            with_it = max(one @ back, other @ back) < -_AGAINST
            alone[path.bar] = "open towards the pull" if with_it else "on one side only" * bool(wanted.maker)
        elif (plan @ back[:2]).min() >= 0 or np.prod(plan[[0, -1]] @ (-back[1], back[0])) > 0:
            alone[path.bar] = "not bent round the anchor"
        return "", 0

    candidates = bent_bars(search, wanted, _outer_end(search), judge)
    sound = [sides[one.use.bar] for one in candidates if not one.fault]
    for place, one in enumerate(candidates):
        if not one.fault and not any(sides[one.use.bar] @ side < 0 for side in sound):
            candidates[place] = one._replace(fault=alone.get(one.use.bar, ""))
    found = bar_verdict(search, wanted, candidates, "stirrup")
    if wanted.maker:
        found.remains = [f"The stirrup is {wanted.maker}'s own, with two bars welded to its sleeve"]
        found.counted = [one.use for one in candidates if not one.fault]
        found.advice += _DO_WITHOUT
    if not found.holds and search.context.draw:
        found.missing = _cranks(search, 3 * leg_length)
    return found


def _pull(search: Search) -> Array:
    """Where a sling leans, along the edge of a wall or in the plane of a slab; zero if that is not known."""
    frame, tables = entry_frame(search), search.context.tables
    way = frame.to_local(search.context.centre_of_gravity) * (1, not plate_at(search).narrow, 0)
    if np.linalg.norm(way) < search.sites[0].reach / 2:
        return np.zeros(3)
    return unit(-way if tables and tables("lifting").sling_direction == "outward" else way)


def erection_bars(search: Search, wanted: ErectionBars) -> Found:
    def judge(path: Path, index: int) -> tuple[str, float]:
        crank = (path.points[0, 1] + path.points[-1, 1]) / 2 - path.points[index, 1]
        if fault := _at_outer_end(search, path, index, max(wanted.length / 3, 10 * wanted.diameter)):
            return fault, 0
        if abs(crank) < path.diameter or path.points[0, 0] * path.points[-1, 0] >= 0:
            return "not cranked round the anchor", 0
        return "", math.copysign(1, crank)

    found = bar_verdict(search, wanted, bent_bars(search, wanted, _outer_end(search), judge), "erection bar")
    if not found.holds and search.context.draw:
        found.missing = _cranks(search, wanted.length / 2 or 300.0)
    return found


def _cranks(search: Search, leg: float) -> list[Array]:
    """Two bars along the edge, each of which passes the anchor on one side and ends on the other."""
    near, depth = half_width(search) + 5, -search.cover
    far = max(search.sites[0].edge_distance - search.cover, near)
    xs, ys = (-leg, -near - far, 0, near + far, leg), np.array([far, far, -near, far, far])
    return [entry_frame(search).to_world(np.column_stack([xs, side * ys, [depth] * 5])) for side in (-1, 1)]


def u_bars(search: Search, wanted: UBars) -> Found:
    leg_length = _U_LEG * wanted.diameter

    def judge(path: Path, _: int) -> tuple[str, float]:
        apex = path.nearest(0.01 * np.abs(path.points[:, 1]) - path.points[:, 2])
        along, _across, level = path.points[apex].tolist()
        legs = [leg[-leg[:, 2] <= leg_length - level + STEP] for leg in legs_from(path, apex)]
        ends = [leg[leg[:, 2].argmin()] for leg in legs]
        if abs(along) > search_radius(search):
            return f"{abs(along):.0f} mm from the anchor", 0
        if -level > search.cover + _AT_THE_EDGE or ends[0][1] * ends[1][1] >= 0:
            return "not bent round the edge", 0
        if (shorter := level - max(end[2] for end in ends)) < leg_length - 2 * STEP:
            return f"with a leg of only {shorter:.0f} mm", 0
        return "", math.copysign(1, along)

    found = bar_verdict(
        search,
        wanted,
        bent_bars(search, wanted, _outer_end(search), judge, 1.25 * search_radius(search)),
        "U-bar",
    )
    found.advice += f", within {search_radius(search):.0f} mm of it"
    if not found.holds and search.context.draw:
        side = np.array([0, max(search.sites[0].edge_distance - search.cover, 20.0), 0])
        bends = (np.array([x, 0, -search.cover]) for x in (-75.0, 75.0))
        found.missing = [
            hairpin(entry_frame(search), b, side, np.array([0, 0, -2 * leg_length])) for b in bends
        ]
    return found
