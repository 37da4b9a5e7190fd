"""Bars across the cracks that a head would open: at a bolt group, and at a lifting anchor as modelled."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from castin_geometry.solids.frame import Frame
from castin_rules.conditions.bolts import MeshAtBolts, SplittingBars
from castin_rules.conditions.lifting import LifterSplittingBars
from castin_rules.reinforcement.anchorage import F_YK, Bond, bond_strength
from castin_rules.reinforcement.cage import Crossing, Range
from castin_rules.reinforcement.mesh import Plate, at_faces, mesh_at_bolts, plate_at
from castin_rules.reinforcement.search import (
    AREA_SLACK,
    WEAKEST,
    Found,
    Search,
    around,
    bars_across,
    nearest_first,
    sizes,
)

_SLANT = 0.7
_LEAST_BARS, _WIDEST = 3, 150.0
_TENSION_FACE = "The bars across the group lie at the member's tension face, or at both if it is in tension."
# A lifting anchor's bars are counted at failure, and in young concrete.
_AT_LIFTING = Bond(bond_strength(WEAKEST, good_bond=False, gamma=1.0), F_YK)


def areas_across(search: Search, way: Frame, ys: Range, zs: Range, bond: Bond) -> dict[Crossing, float]:
    """What each anchored bar gives along x."""
    crossings = search.cage.cut(way, ys, zs, _SLANT)
    return {c: area * abs(c.cosine) for c in crossings if (area := search.anchored_area(c, bond))}


def splitting_bars(search: Search, wanted: SplittingBars) -> Found:
    site, reach = search.sites[0], 1.5 * wanted.h_ef
    zs = -min(site.thickness, wanted.h_ef + reach), 0.0
    found = Found(True, "", "", math.hypot(reach, zs[0]), wanted.area, math.inf, "mm²", by_bond=True)
    found.steps.add("A_s,req", wanted.area, "mm²", "each way")
    words, faults, only_beyond = [], [], False
    for name, way in zip("xy", Plate(search.frame, 0.0, False).ways(), strict=True):
        x, y, _ = way.to_local(search.positions).T
        middle = way.to_world((0, 0, -wanted.h_ef / 2))
        ahead, beside = (search.cage.concrete_along(middle, axis) or (0.0, 0.0) for axis in way.axes[:2])
        if wanted.by_approval and _is_lengthwise(ahead, beside, site.thickness):
            continue
        ys = max(y.min() - reach, beside[0]), min(y.max() + reach, beside[1])
        # The crack may run through any row of bolts.
        cuts = [way.moved(offset * way.x) for offset in dict.fromkeys((x.min().round(), x.max().round()))]
        rows = [areas_across(search, cut, ys, zs, search.bond()) for cut in cuts]
        areas = min(rows, key=lambda row: sum(row.values()))
        present = found.steps.add(f"A_s,{name}", sum(areas.values()), "mm²", "anchored on both sides")
        words.append(f"{present:.0f} mm² ({sizes(search.cage, (c.bar for c in areas))})")
        only_beyond |= all(-crossing.z > wanted.h_ef for crossing in areas)
        found.present = min(found.present or 0.0, present)
        found.counted += [around(crossing, reach) for row in rows for crossing in row]
        found.taken += [use for row in rows for use in nearest_first(row, wanted.area)]
        fault = ""
        if present < AREA_SLACK * wanted.area:
            fault = f"add {math.ceil(wanted.area - present)} mm² across the group, anchored on both sides"
        elif wanted.by_approval:
            fault = _layout_fault(list(areas), (y.min(), y.max()), beside, reach)
        if fault:
            faults.append(fault)
            start, end = (
                max(x.min() - reach, ahead[0] + search.cover),
                min(x.max() + reach, ahead[1] - search.cover),
            )
            places = [p for p in (-_WIDEST, 0.0, _WIDEST) if ys[0] + 20 < p < ys[1] - 20]
            found.missing += bars_across(
                way.moved((start + end) / 2 * way.x), (end - start) / 2, places, -search.cover
            )
    ways = f"{words[0]} one way and {words[1]} the other" if words[1:] else f"{words[0]} across the beam"
    found.message = f"the group is crossed by {ways}; it needs {math.ceil(wanted.area)}"
    found.remains = [_TENSION_FACE] * (wanted.by_approval or only_beyond)
    found.holds, found.advice, found.label = (
        not faults,
        next(iter(faults), ""),
        f"{math.ceil(wanted.area)} mm²",
    )
    if faults and wanted.by_approval:
        if (mesh := mesh_at_bolts(search, MeshAtBolts())).holds:
            return mesh
        found.advice += ", or lay a mesh of ø8/150"
        if (found.present or 0.0) >= wanted.area:
            # Only their layout fails, which has no utilisation.
            found.present = None
    return found


def _is_lengthwise(ahead: Range, beside: Range, depth: float) -> bool:
    """Along a beam, where the approval asks for bars in one direction only."""
    length, width = ahead[1] - ahead[0], beside[1] - beside[0]
    return length >= 3 * max(width, depth) and max(width, depth) <= 4 * min(width, depth)


def _layout_fault(bars: Sequence[Crossing], bolts: Range, concrete: Range, reach: float) -> str:
    """The approval's section 3.2.4.1."""
    places = np.array([(crossing.y, crossing.z) for crossing in bars])
    near = np.linalg.norm(places[:, None] - places, axis=2) <= _WIDEST / AREA_SLACK
    if near.sum(axis=1).max() < _LEAST_BARS:
        return (
            f"the approval asks for {_LEAST_BARS} or more bars at most {_WIDEST:g} mm apart; add bars between"
        )
    for sense, bolt, edge in zip((-1, 1), bolts, concrete, strict=True):
        if abs(edge - bolt) < reach and not (sense * (places[:, 0] - bolt) > 0).any():
            return f"add a bar along the edge {abs(edge - bolt):.0f} mm away, between it and the bolts"
    return ""


def lifter_splitting_bars(search: Search, wanted: LifterSplittingBars) -> Found:
    """Both faces count together, and each that is within reach has at least half."""
    plate, site, reach = plate_at(search), search.sites[0], 1.5 * wanted.h_ef
    half = plate.thickness / 2
    head = plate.frame.to_local(site.position - wanted.h_ef * site.axis)
    zs = max(-half, head[2] - reach), min(half, head[2] + reach)
    within = [zs[0] <= search.cover + 25 - half, zs[1] >= half - search.cover - 25]
    message = f"{{:.0f}} mm² cross its cone {{}}; its load needs {math.ceil(wanted.area)}"
    advice = f"lay bars each way within {reach:.0f} mm of it, half of them near each face"
    found = Found(True, "", advice, wanted.h_ef + reach, wanted.area, math.inf, "mm²")
    found.steps.add("A_s,req", wanted.area, "mm²", "each way, for the greatest load")
    for index, way in enumerate(plate.ways()):
        centre = float(way.to_local(site.position - wanted.h_ef * site.axis)[1])
        ys = centre - reach, centre + reach
        if plate.narrow and index:
            # A wall's bars along the anchor start at the edge, so only their area is asked for.
            crossings = search.cage.cut(way.moved(head[1] * way.x), ys, zs, _SLANT)
            areas = {c: search.free_area(c.bar, c.station) * abs(c.cosine) for c in crossings}
        else:
            areas = areas_across(search, way, ys, zs, _AT_LIFTING)
        faces = [sum(areas[c] for c in bars) for bars in at_faces(search, plate, list(areas))]
        present, where = (
            found.steps.add(f"A_s,{index + 1}", sum(areas.values()), "mm²", "anchored"),
            "in the weaker way",
        )
        weaker = int(faces[1] < faces[0])
        if all(within) and 2 * faces[weaker] < min(present, wanted.area):
            present, where = 2 * faces[weaker], f"if those {plate.name_of(weaker, index)} are to be half"
        found.counted += [around(crossing, reach) for crossing in areas]
        found.taken += nearest_first(areas, wanted.area)
        if present < (found.present or 0.0):
            found.present, found.message = present, message.format(present, where)
        if present < AREA_SLACK * wanted.area:
            found.holds = False
            for face in (face for face in (0, 1) if faces[face] < wanted.area / 2 and (within[face] or face)):
                level = max(half - search.cover, half / 3) * (1 if face else -1)
                found.missing += bars_across(way, reach / 2, (-75.0, 75.0), level)
    found.label = f"{math.ceil(wanted.area)} mm²"
    return found
