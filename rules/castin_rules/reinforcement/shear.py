"""Legs that hold bolts back against their shear, in place of edge failure."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.conditions.bolts import ShearLegs, legs_of
from castin_rules.reinforcement.anchorage import ALPHA_HOOK, F_YD, anchoring, bar_area
from castin_rules.reinforcement.paths import STEP, Path, Tail, tail_of
from castin_rules.reinforcement.search import (
    Found,
    Search,
    Use,
    allotted,
    degrees_of,
    hairpin,
    rejected,
    sizes,
    turned,
)
from castin_rules.reinforcement.tension import THICKEST_LEG

STEEPEST = 60.0
# Clear, between a bolt and the bend in front of it. A bend on its mandrel is seldom drawn touching.
_GAPS = {"touching": 15.0, "enclosing": 30.0}
# Below the cover, for legs that lie under the mesh or under each other.
SURFACE_LAYER = 75.0
# A leg may lose this much of its force to a slant that the condition does not state.
_SLANT_SLACK = 0.995
_EDGE_TIE = "A bar along the edge is designed as the tie between the surface bars and the bolts."


class ShearLeg(NamedTuple):
    """Seen from one bolt, with x along its shear."""

    bar: int
    diameter: float
    # Tells a leg from the bar's others, whichever bolt it is seen from.
    key: tuple[int, int]
    start: float
    end: float
    beside: float
    depth: float
    angle: float
    # Clear, to where the bar passes in front of the bolt; infinite if this leg does not lead there.
    gap: float
    # From the crack, towards the edge and away from it.
    ahead: Tail
    behind: Tail

    @property
    def encloses(self) -> bool:
        return self.gap <= _GAPS["enclosing"]

    @property
    def least_inside(self) -> float:
        """Of a surface bar, in the breakout body."""
        return (4 if self.ahead.hooked else 10) * self.diameter

    @property
    def crosses(self) -> bool:
        return self.ahead.extent + STEP >= self.least_inside


def legs_at(
    search: Search, directions: Sequence[Sequence[float]], edge_distance: float, surface: bool
) -> list[list[ShearLeg]]:
    """For each bolt, the nearest first."""
    found = []
    for bolt, direction in enumerate(np.array(directions)):
        legs: list[ShearLeg] = []
        if direction.any():
            frame = turned(search.frame, search.points[bolt], search.frame.axes[:2] @ direction)
            radius = math.hypot(max(edge_distance, 150.0), search.cover + 2 * SURFACE_LAYER)
            # A stirrup or a loop comes near the bolt, wherever its legs lie.
            near = search.cover + 2 * SURFACE_LAYER + search.radius_of(bolt)
            for path in search.cage.paths(
                frame, frame.origin, *((radius, frame.x) if surface else (near, None))
            ):
                legs += _legs_along(path, search.radius_of(bolt), radius)
        found.append(sorted(legs, key=lambda leg: math.hypot(leg.beside, leg.depth)))
    return found


def _legs_along(path: Path, bolt_radius: float, radius: float) -> Iterator[ShearLeg]:
    x, y, z = path.points.T
    # The crack runs from the bolt towards the edge, as the side of the breakout body does.
    behind = x <= np.abs(y) / 1.5
    places: list[Array] = []
    for run in path.runs(np.abs(path.tangents[:, 0]) >= math.cos(math.radians(STEEPEST + 1))):
        within = np.arange(run.start, run.stop)
        if run[len(run) // 2] not in path.own or not behind[within].any():
            continue
        within = within[behind[within]]
        index = int(within[x[within].argmax()])
        forwards = 1 if path.tangents[index, 0] > 0 else -1
        if math.hypot(x[index], y[index], z[index]) > radius:
            continue
        # Where the ends of a stirrup lap, they are one leg.
        if any(math.dist(place, path.points[index, 1:]) < 2.5 * path.diameter for place in places):
            continue
        places.append(path.points[index, 1:])
        # Past its bend, where it runs straight.
        straight = int(within[np.abs(x[within] - x[index] + 6 * path.diameter).argmin()])
        front = path.onward(index, forwards)
        back = tail_of(path.onward(straight, -forwards), path.diameter)
        lead = abs(index - straight) * STEP
        back = Tail(math.inf if path.is_closed else back.length + lead, back.extent + lead, back.hooked)
        ends = path.stations[[max(run.start, path.own.start), min(run.stop, path.own.stop) - 1]].tolist()
        yield ShearLeg(
            path.bar,
            path.diameter,
            (path.bar, round(path.stations[run[len(run) // 2]] / 50)),
            ends[0],
            ends[1],
            abs(y[index]),
            -z[index],
            degrees_of(abs(path.tangents[straight, 0])),
            _gap(front, bolt_radius, path.diameter),
            tail_of(front, path.diameter) if not behind[index::forwards][:3].all() else Tail(0, 0, False),
            back,
        )


def _gap(front: Array, bolt_radius: float, diameter: float) -> float:
    """`front` leads on from a leg. It must come round in front of the bolt, and go on past it."""
    crossed = np.flatnonzero(front[:, 1] * front[0, 1] <= 0)
    if not len(crossed) or front[crossed[0], 0] <= 0 or (len(front) - crossed[0]) * STEP < 4 * diameter:
        return math.inf
    bend = front[: crossed[0] + 1]
    bend = bend[bend[:, 0] >= np.abs(bend[:, 1]) - STEP]
    return float(np.hypot(bend[:, 0], bend[:, 1]).min(initial=math.inf)) - bolt_radius - diameter / 2


def _leg_force(wanted: ShearLegs) -> float:
    """In N."""
    force = 1000 * wanted.force / wanted.legs / math.cos(math.radians(wanted.angle))
    return min(force, bar_area(wanted.diameter) * F_YD)


def _fault(search: Search, wanted: ShearLegs, leg: ShearLeg) -> str:
    bond, stress = search.bond(), _leg_force(wanted) / bar_area(leg.diameter)
    if wanted.place != "surface" and leg.gap > _GAPS[wanted.place]:
        return f"{leg.gap:.0f} mm clear of the bolt" if leg.gap < math.inf else "not bent round its front"
    if leg.beside > max(0.75 * wanted.edge_distance, 100.0 * (wanted.place != "surface")) + TOLERANCE:
        return f"{leg.beside:.0f} mm beside the bolt"
    if leg.depth > min(search.cover + SURFACE_LAYER, search.sites[0].reach):
        return f"{leg.depth:.0f} mm deep"
    if leg.depth > wanted.depth + leg.diameter / 2:
        return f"{leg.depth:.0f} mm deep, where the eccentricity allows {wanted.depth:.0f}"
    if leg.diameter > THICKEST_LEG + TOLERANCE:
        return f"ø{leg.diameter:.3g}, thicker than the rule's ø{THICKEST_LEG:g}"
    if fault := search.size_fault(leg.bar, (leg.start + leg.end) / 2, wanted.diameter):
        return fault
    if math.cos(math.radians(leg.angle)) < _SLANT_SLACK * math.cos(math.radians(wanted.angle)):
        return f"{leg.angle:.0f}° off the shear"
    if wanted.place == "surface":
        needed = leg.diameter / 4 * stress / bond.strength * (ALPHA_HOOK if leg.ahead.hooked else 1.0)
        needed = max(needed, leg.least_inside)
        if leg.ahead.extent + STEP < needed:
            return f"with {leg.ahead.extent:.0f} of {needed:.0f} mm inside the breakout body"
    if anchoring(leg.behind) + STEP < (needed := bond.length(leg.diameter, stress)):
        return f"anchored over {anchoring(leg.behind):.0f} of {needed:.0f} mm"
    return ""


def _rows(search: Search, wanted: ShearLegs) -> list[int]:
    """How many bolts stand in front of each. One row takes all the shear, so rows may share surface bars."""
    rows = []
    for position, direction in zip(search.positions, np.array(wanted.directions), strict=True):
        offsets = search.positions - position
        ahead = offsets @ direction
        beside = np.linalg.norm(offsets - np.outer(ahead, direction), axis=1)
        rows.append(int(((ahead > TOLERANCE) & (beside < 0.25 * ahead)).sum()))
    return rows if wanted.place == "surface" else [0] * len(rows)


def shear_legs(search: Search, wanted: ShearLegs, legs: Sequence[Sequence[ShearLeg]] = ()) -> Found | None:
    """None without a shear, which alone says how the legs must lie."""
    loaded = [bolt for bolt, direction in enumerate(wanted.directions) if any(direction)]
    if not loaded:
        return None
    legs = legs or legs_at(search, wanted.directions, wanted.edge_distance, wanted.place == "surface")
    faults = [[_fault(search, wanted, leg) for leg in own] for own in legs]
    sound = [
        [leg for leg, fault in zip(*own, strict=True) if not fault] for own in zip(legs, faults, strict=True)
    ]
    keys = [[(row, leg.key) for leg in own] for row, own in zip(_rows(search, wanted), sound, strict=True)]
    given = [[own[i] for i in share] for own, share in zip(sound, allotted(keys, wanted.legs), strict=True)]
    worst, every = min(loaded, key=lambda bolt: len(given[bolt])), [leg for own in given for leg in own]
    length = search.bond().length(wanted.diameter, _leg_force(wanted) / bar_area(wanted.diameter))
    how = "at the surface beside it" if wanted.place == "surface" else "bent tightly round its front"
    advice = (
        f"give each bolt {legs_of(wanted.legs, wanted.diameter)} against its shear, {how}, "
        f"and {length:.0f} mm long behind it"
    )
    radius = max(wanted.edge_distance, 150.0) + search.cover + SURFACE_LAYER
    count = len(given[worst])
    found = Found(count >= wanted.legs, "", advice, radius, wanted.legs, count, by_bond=True)
    found.counted = [search.whole(leg.bar) for leg in every]
    found.taken = [Use(leg.bar, leg.start, leg.end, bar_area(wanted.diameter)) for leg in every]
    found.steps.add("n_req", wanted.legs, "", "legs for each bolt")
    found.steps.add("n", count, "", "at the bolt that has fewest")
    found.steps.add("f_bd", search.bond().strength, "N/mm²", "poor bond")
    found.steps.add("l_bd", length, "mm", "needed behind the bolt")
    if found.holds:
        angle = found.steps.add("α", max(leg.angle for leg in every), "°", "the greatest, off the shear")
        depth = found.steps.add("t", max(leg.depth for leg in every), "mm", "the deepest leg")
        found.message = (
            f"each bolt has its legs, {sizes(search.cage, (leg.bar for leg in every))} in all: at most "
            f"{depth:.0f} mm deep and {angle:.0f}° off the shear, and anchored behind it"
        )
        found.remains = [_EDGE_TIE] * (wanted.place == "surface")
        return found
    shared = ["needed by another bolt"] * (len(sound[worst]) - count)
    found.message = f"{search.names[worst]} has {count} of {wanted.legs} legs ø{wanted.diameter:g}"
    found.message += rejected([*shared, *faults[worst]])
    found.label = f"ø{wanted.diameter:g}"
    for bolt in (bolt for bolt in loaded if len(given[bolt]) < wanted.legs):
        frame = turned(search.frame, search.points[bolt], search.frame.axes[:2] @ wanted.directions[bolt])
        front = search.radius_of(bolt) + wanted.diameter / 2
        bend, side = np.array([front, 0, -search.cover - wanted.diameter / 2]), np.array([0, 2.5, 0])
        found.missing.append(hairpin(frame, bend, side * wanted.diameter, np.array([-length - front, 0, 0])))
    return found
