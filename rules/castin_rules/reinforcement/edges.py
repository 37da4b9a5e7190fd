"""Bars at the edge or the corner beside a bolt group."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np
import shapely

from castin_geometry.solids.frame import TOLERANCE, Array, Frame
from castin_rules.conditions.bolts import CornerBars, ReinforcedEdges
from castin_rules.reinforcement.anchorage import F_YD
from castin_rules.reinforcement.search import (
    Found,
    Search,
    around,
    bars_across,
    hairpin,
    nearest_first,
    rejected,
    sizes,
    turned,
)
from castin_rules.reinforcement.shear import SURFACE_LAYER

_SQUARE = math.cos(math.radians(20))


def reinforced_edges(search: Search, wanted: ReinforcedEdges) -> Found | None:
    """None where no shear relies on them."""
    every = [_edge(search, wanted, np.array(normal), distance) for normal, distance in wanted.edges]
    if not every:
        return None
    worst = min(every, key=lambda found: found.holds)
    worst.counted = [use for found in every for use in found.counted]
    worst.missing = [line for found in every for line in found.missing]
    return worst


def _edge(search: Search, wanted: ReinforcedEdges, normal: Array, distance: float) -> Found:
    outwards = search.frame.axes[:2] @ normal
    # With x towards the edge, from the bolt that is nearest to it.
    across = turned(search.frame, outwards * (search.points @ outwards).max(), outwards)
    along = Frame.along(across.origin, across.z, -across.y)
    depths, cage = (-search.cover - SURFACE_LAYER, 0.0), search.cage
    row = across.to_local(search.positions)[:, 1]
    room = cage.concrete_along(across.to_world((distance / 2, 0, depths[0] / 2)), across.y) or (0.0, 0.0)
    low = max(row.min() - 1.5 * distance, room[0] + search.cover)
    high = min(row.max() + 1.5 * distance, room[1] - search.cover)

    passing = cage.cut(along, (0.0, distance), depths, _SQUARE)
    faults = [search.size_fault(c.bar, c.station, wanted.diameter) for c in passing]
    for index, crossing in enumerate(passing):
        back, on = cage.tails(crossing)
        # Cover is measured to the stirrup, which is taken to be as thick as the bar.
        if (cover := -crossing.z - 1.5 * cage.bars[crossing.bar].diameter) > wanted.cover + TOLERANCE:
            faults[index] = f"with a cover of {cover:.0f} mm, where {wanted.cover} is the most"
        if not faults[index] and min(back.extent - high, on.extent + low) < -wanted.spacing:
            faults[index] = "shorter than the breakout is wide"
    bars = [crossing for crossing, fault in zip(passing, faults, strict=True) if not fault]
    front = min((crossing.y for crossing in bars), default=distance - 2 * search.cover)
    spacing = min(wanted.spacing, 2 * distance)
    stirrups = [
        crossing
        for crossing in cage.cut(across, (low - spacing, high + spacing), depths, _SQUARE)
        if (tail := cage.tails(crossing)[1]).hooked and front <= tail.extent + TOLERANCE <= distance
    ]
    places = sorted(crossing.y for crossing in stirrups)
    inner = [low, *(place for place in places if low < place < high), high]
    widest = max(b - a for a, b in pairwise(inner))
    held = bool(stirrups) and widest <= spacing + 2

    message = f"at the edge {distance:.0f} mm away, bars along it: {sizes(cage, (c.bar for c in bars))}"
    message += f"; stirrups round them: {f'at most {widest:.0f} mm apart' if stirrups else 'none'}"
    advice = (
        f"lay a bar ø{wanted.diameter:g} between the bolts and that edge, in stirrups at most "
        f"{spacing:.0f} mm apart, or set edge_reinforcement = false under [bolts]"
    )
    found = Found(bool(bars) and held, message + rejected(faults * (not bars)), advice, 2.5 * distance)
    found.steps.add("s_max", spacing, "mm", "of the stirrups")
    found.steps.add("s", widest, "mm", "the widest gap over the breakout's width")
    found.counted = [around(c, (high - low) / 2) for c in bars] + [search.whole(c.bar) for c in stirrups]
    level, edge = -search.cover, distance - search.cover
    if not bars:
        found.missing += bars_across(along, (high - low) / 2, [edge - 15], level - 15)
    if not held:
        drop = min(search.sites[0].thickness - 2 * search.cover, 200.0) / 2
        found.missing += [
            hairpin(
                across, np.array([edge, y, level - drop]), np.array([0, 0, drop]), np.array([-2 * edge, 0, 0])
            )
            for y in np.arange(low, high + 1, spacing)
        ]
    return found


def corner_bars(search: Search, wanted: CornerBars) -> Found | None:
    """Bars that pass between the corner and its bolt at the level of the head. None without a load."""
    if not wanted.force:
        return None
    bolt, towards = _corner(search, wanted)
    frame = turned(search.frame, search.points[bolt], np.array([towards[1], -towards[0]]))
    reach, half = float(np.linalg.norm(towards)), 2 * wanted.edge_distance
    crossings = search.cage.cut(frame, (0.0, reach), (-wanted.h_ef - half, min(half - wanted.h_ef, 0.0)), 0.5)
    areas = {c: area for c in crossings if (area := search.anchored_area(c, search.bond()))}
    needed, present = 1000 * wanted.force / F_YD, sum(areas.values())
    message = (
        f"{present:.0f} mm² ({sizes(search.cage, (c.bar for c in areas))}) pass round the corner at the head "
        f"of {search.names[bolt]}; it needs {needed:.0f}"
    )
    advice = (
        f"add {math.ceil(needed - present)} mm² of stirrups or corner bars within {half:.0f} mm of the head"
    )
    found = Found(
        present >= needed, message, advice, wanted.h_ef + half, needed, present, "mm²", by_bond=True
    )
    found.steps.add("N_Ed", wanted.force, "kN", "the most loaded bolt at the edge")
    found.steps.add("f_yd", F_YD, "N/mm²", "bars")
    found.steps.add("A_s,req", needed, "mm²", "1000 · N_Ed / f_yd")
    found.steps.add("A_s", present, "mm²", "as modelled")
    found.counted = [search.whole(crossing.bar) for crossing in areas]
    found.taken = nearest_first(areas, needed)
    if not found.holds:
        tip, leg = reach - 1.5 * search.cover, wanted.h_ef
        found.missing = [frame.to_world([(-leg, tip - leg, -leg), (0, tip, -leg), (leg, tip - leg, -leg)])]
    return found


def _corner(search: Search, wanted: CornerBars) -> tuple[int, Array]:
    """The row's bolt that is nearest to a corner of the outline, and the way there in plan."""
    face = search.sites[0].face
    corners = shapely.get_coordinates(face.outline.simplify(wanted.edge_distance / 3))
    corners = search.frame.to_local(face.frame.to_world(corners))[:, :2]
    row = [bolt for bolt, site in enumerate(search.sites) if site.global_id in wanted.row]
    ways = [(bolt, corner - search.points[bolt]) for bolt in row for corner in corners]
    return min(ways, key=lambda way: float(np.linalg.norm(way[1])))
