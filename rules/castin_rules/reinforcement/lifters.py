"""The single bars that go with a lifting anchor: loops and edge bars, and what all of them share."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import Array, Frame, unit
from castin_rules.conditions.lifting import (
    BarsAtLifter,
    EdgeBars,
    TensionLoop,
)
from castin_rules.reinforcement.anchorage import bar_area
from castin_rules.reinforcement.mesh import Plate, plate_at
from castin_rules.reinforcement.paths import STEP, Path
from castin_rules.reinforcement.search import (
    AREA_SLACK,
    Found,
    Search,
    Use,
    around,
    degrees_of,
    rejected,
    sizes,
)

# A bent bar is measured on its centre line, and scheduled by its outside.
_LENGTH_SLACK = 0.97
# Clear, between an anchor and a bar that is meant to touch it.
TOUCHING = 15.0
# A bar that misses by no more than this is named in the message.
_NEAR_MISS = 15.0
# For the legs' directions, in degrees.
_ANGLE_SLACK = 2.0
# An edge bar may end this far from the end of the concrete.
_END = 100.0


class Candidate(NamedTuple):
    use: Use
    # The least is tried first.
    rank: float
    # Why it does not count; empty if it does.
    fault: str
    # Of a pair, one belongs on each side: −1 or +1.
    side: float = 0.0


def entry_frame(search: Search) -> Frame:
    """At the entry: x along the edge, y across the wall, z out of the concrete."""
    return _entry_frame(search.sites[0], plate_at(search))


@lru_cache(maxsize=64)
def _entry_frame(site: Site, plate: Plate) -> Frame:
    if not plate.narrow:
        return Frame.along(site.position, site.axis, plate.frame.x)
    x, up, across = plate.frame.axes
    return Frame(site.position, np.array([x, -across, up]))


def half_width(search: Search) -> float:
    """Half of it. A flat anchor is as wide as its plate."""
    form = search.sites[0].form
    if form is None:
        return 0.0
    return (
        search.radius_of() if form.sleeve or form.head else max(search.radius_of(), min(form.width / 2, 25))
    )


def bent_bars(
    search: Search,
    wanted: BarsAtLifter,
    depths: tuple[float, float],
    judge: Callable[[Path, int], tuple[str, float]],
    radius: float = 0.0,
) -> list[Candidate]:
    """The bent bars near this stretch of the anchor's axis. `judge` gets each one's nearest point."""
    frame, candidates = entry_frame(search), []
    radius = radius or half_width(search) + TOUCHING + wanted.diameter + _NEAR_MISS
    centre = frame.to_world((0, 0, -sum(depths) / 2))
    for path in search.cage.paths(frame, centre, math.hypot((depths[1] - depths[0]) / 2 + 10, radius)):
        depth = -path.points[:, 2]
        distances = np.hypot(np.hypot(*path.points[:, :2].T), depth - depth.clip(*depths))
        index = path.nearest(distances)
        fault, side = judge(path, index)
        fault = fault or search.size_fault(path.bar, path.stations[index], wanted.diameter)
        if not fault and path.length < _LENGTH_SLACK * wanted.length:
            fault = f"only {path.length:.0f} mm long"
        use = search.whole(path.bar, bar_area(wanted.diameter))
        candidates.append(Candidate(use, float(distances[index]), fault, side))
    return candidates


def search_radius(search: Search) -> float:
    return max(200.0, search.sites[0].reach / 2)


def bar_verdict(search: Search, wanted: BarsAtLifter, candidates: Sequence[Candidate], what: str) -> Found:
    ordered = sorted(candidates, key=lambda one: one.rank)
    faults, counted = [], list[Candidate]()
    for one in ordered:
        same_side = one.side and sum(other.side == one.side for other in counted) >= math.ceil(
            wanted.count / 2
        )
        if one.fault or same_side:
            faults.append(one.fault or "on the same side as another")
        elif len(counted) < wanted.count:
            counted.append(one)
    holds, size = len(counted) == wanted.count, f"ø{wanted.diameter:g}"
    message = (
        f"it has {len(counted)} of {wanted.count} {what}{'s' * (wanted.count > 1)} {size}{rejected(faults)}"
    )
    if holds:
        bars = [one.use.bar for one in counted]
        message = f"it has its {what}{'s' * (wanted.count > 1)}: {sizes(search.cage, bars)}"
        message += f", {'at least ' * (len(bars) > 1)}{search.cage.lengths[bars].min():.0f} mm long"
    sentence = str(wanted)
    advice = f"model {sentence[0].lower()}{sentence[1:]}"
    radius = search.sites[0].reach + search_radius(search)
    found = Found(holds, message, advice, radius, wanted.count, len(counted), label=size)
    found.counted = found.taken = [one.use for one in counted]
    found.steps.add("n_req", wanted.count, "", f"{what}s")
    found.steps.add("n", len(counted), "", "as modelled")
    return found


def legs_from(path: Path, index: int) -> tuple[Array, Array]:
    return path.onward(index, -1), path.onward(index, 1)


def heading(leg: Array, distance: float) -> Array:
    """Its direction this far along it, or at its end."""
    at = min(round(distance / STEP), len(leg) - 1)
    return unit(leg[at] - leg[at - 1]) if at and (leg[at] != leg[at - 1]).any() else np.zeros(3)


def tension_loop(search: Search, wanted: TensionLoop) -> Found:
    reach = search.sites[0].reach
    leg_length = wanted.length / 2 or 30 * wanted.diameter

    def judge(path: Path, _: int) -> tuple[str, float]:
        # Its top, and of a flat top the point nearest the anchor.
        apex = path.nearest(0.01 * np.hypot(*path.points[:, :2].T) - path.points[:, 2])
        depth, legs = -path.points[apex, 2], legs_from(path, apex)
        if math.hypot(*path.points[apex, :2]) > half_width(search) or not 0.4 * reach <= depth <= reach:
            return "not through the lower eye", 0
        if (shorter := min(map(len, legs)) * STEP) < 0.9 * leg_length:
            return f"with a leg of only {shorter:.0f} mm", 0
        lean = max(degrees_of(-heading(leg, leg_length / 2)[2]) for leg in legs)
        return f"with a leg {lean:.0f}° off the axis" * (lean > wanted.spread / 2 + _ANGLE_SLACK), 0

    found = bar_verdict(
        search,
        wanted,
        bent_bars(search, wanted, (0.4 * reach, reach), judge, search_radius(search)),
        "tension loop",
    )
    if not found.holds and search.context.draw:
        turn = math.radians(wanted.spread / 2)
        aside, top = leg_length * math.sin(turn), 0.75 * reach
        bottom = top + leg_length * math.cos(turn)
        found.missing = [
            entry_frame(search).to_world([(-aside, 0, -bottom), (0, 0, -top), (aside, 0, -bottom)])
        ]
    return found


def edge_bars(search: Search, wanted: EdgeBars) -> Found:
    """They cross the anchor within its length, and run on to either side as far as the concrete lets them."""
    frame, reach, plate = entry_frame(search), search.sites[0].reach, plate_at(search)
    middle = float(frame.to_local(plate.frame.origin)[1])
    half = plate.thickness / 2 if plate.narrow else 1.5 * reach
    start, end = search.cage.concrete_along(frame.to_world((0, 0, -reach / 2)), frame.x) or (0.0, 0.0)
    rooms = max(-start - _END, 0.0), max(end - _END, 0.0)
    length = wanted.length or 60 * wanted.diameter
    candidates = []
    crossings = search.cage.cut(frame, (middle - half, middle + half), (-reach, 0.0), 0.95)
    # Of the mesh's thin bars, a few are enough for the message.
    crossings.sort(key=lambda crossing: -search.cage.areas[crossing.bar])
    thick = sum(
        search.cage.areas[crossing.bar] >= AREA_SLACK * bar_area(wanted.diameter) for crossing in crossings
    )
    for crossing in crossings[: thick + wanted.count]:
        fault = search.size_fault(crossing.bar, crossing.station, wanted.diameter)
        tails = [] if fault else [tail.extent for tail in search.cage.tails(crossing)]
        # A bar that is centred on the anchor may be cut off where the concrete ends.
        if tails and sum(tails) < _LENGTH_SLACK * sum(min(length / 2, room) for room in rooms):
            fault = f"only {sum(tails):.0f} mm long"
        elif any(tail < min(length / 3, room) for tail, room in zip(tails, rooms, strict=False)):
            fault = f"ending {min(tails):.0f} mm from the anchor"
        # The long and thick ones first, which leaves the mesh its own bars.
        whole = min(float(search.cage.lengths[crossing.bar]), length)
        rank = -crossing.z - whole**2 * search.cage.bars[crossing.bar].diameter
        candidates.append(Candidate(around(crossing, length / 2, bar_area(wanted.diameter)), rank, fault))
    found = bar_verdict(search, wanted, candidates, "edge bar")
    # Further along the edge, the same bars serve the next anchor.
    found.taken = [
        u._replace(start=u.start + length / 2 - reach, end=u.end - length / 2 + reach) for u in found.taken
    ]
    if not found.holds and search.context.draw:
        aside = max(min(half - search.cover, 100.0), 15.0)
        ends = max(-length / 2, start + search.cover), min(length / 2, end - search.cover)
        found.missing = [
            frame.to_world([(x, middle + y, -search.cover - 15) for x in ends]) for y in (-aside, aside)
        ]
    return found
