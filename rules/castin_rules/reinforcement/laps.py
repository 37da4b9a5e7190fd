"""The member's bars that lap with a ribbed anchor."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from castin_geometry.solids.frame import Frame
from castin_rules.conditions.bolts import LappedBars
from castin_rules.reinforcement.anchorage import F_YD, bar_area
from castin_rules.reinforcement.search import (
    Found,
    Search,
    Use,
    around,
)

_ALONG = math.cos(math.radians(15))
# EN 1992-1-1 clause 8.7, with all bars lapped in one section.
_LAP_FACTOR = 1.5
_FURTHEST_LAP = 150.0


def lapped_bars(search: Search, wanted: LappedBars) -> Found | None:
    if not wanted.force:
        return None
    needed, bond = 1000 * wanted.force / F_YD, search.bond(wanted.good_bond)
    found = Found(True, "", "", search.sites[0].reach + _FURTHEST_LAP, needed, math.inf, "mm²", by_bond=True)
    used: dict[int, float] = {}
    for anchor, site in enumerate(search.sites):
        laps = sorted(_laps(search, anchor, wanted), key=lambda lap: lap[0])
        present = longest = 0.0
        for _, overlap, use in laps:
            free = max(use.area - used.get(use.bar, 0.0), 0.0)
            if (area := min(free, needed - present)) > 0:
                used[use.bar] = used.get(use.bar, 0.0) + area
                found.counted.append(search.whole(use.bar))
                found.taken.append(use._replace(area=used[use.bar]))
            present, longest = present + free, max(longest, overlap * bool(free))
        own = 2 * math.pi * search.radius_of(anchor) * longest * bond.strength / _LAP_FACTOR / F_YD
        if (present := min(present, own)) < needed:
            beside = search.points[anchor] + (2 * search.radius_of(anchor) + 20, 0)
            depth = min(2 * site.reach, site.thickness - search.cover)
            found.missing.append(search.frame.to_world([(*beside, -search.cover), (*beside, -depth)]))
        if present < (found.present or 0.0):
            found.present, found.holds = present, present >= needed
            found.message = (
                f"the laps of {search.names[anchor]} pass on {present * F_YD / 1000:.1f} of "
                f"{wanted.force:.1f} kN, over {longest:.0f} mm"
            )
    found.advice = "add or lengthen bars right beside each anchor, and anchor them beyond its end"
    found.steps.add("N_Ed", wanted.force, "kN", "the most loaded bolt")
    found.steps.add("f_bd", bond.strength, "N/mm²", "bond")
    found.steps.add("α_6", _LAP_FACTOR, "", "all bars lapped in one section")
    found.remains = ["The laps have the transverse bars of EN 1992-1-1 clause 8.7."]
    return found


def _laps(search: Search, anchor: int, wanted: LappedBars) -> Iterator[tuple[float, float, Use]]:
    """Each bar beside the anchor: the gap, the length of the lap, and the area that it develops."""
    site, bond = search.sites[anchor], search.bond(wanted.good_bond)
    frame = Frame(site.position - site.reach * site.axis, np.roll(search.frame.axes, 1, axis=0))
    window = (-_FURTHEST_LAP, _FURTHEST_LAP)
    for crossing in search.cage.cut(frame, window, window, _ALONG):
        diameter = search.cage.bars[crossing.bar].diameter
        below, above = search.cage.tails(crossing)
        gap = math.hypot(crossing.y, crossing.z) - search.radius_of(anchor) - diameter / 2
        # What the gap exceeds its limit by is lost to the lap.
        overlap = min(above.extent, site.reach) - max(gap - min(4 * diameter, 50.0), 0.0)
        if overlap >= max(15 * diameter, 200.0):
            share = min(
                overlap / _LAP_FACTOR * 4 * bond.strength / diameter / F_YD, bond.share(diameter, below)
            )
            area = min(share * bar_area(diameter), search.free_area(crossing.bar, crossing.station))
            yield gap, overlap, around(crossing, site.reach, area)
