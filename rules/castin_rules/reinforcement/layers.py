"""The bars at a sandwich anchor, in the facing and in the bearing layer."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from castin_geometry.solids.frame import Array, Frame
from castin_rules.conditions.sandwich import AnchoringBars, BarSet, InLayer, LayerBars
from castin_rules.reinforcement.cage import Crossing, Range
from castin_rules.reinforcement.mesh import WIDEST
from castin_rules.reinforcement.search import (
    AREA_SLACK,
    Found,
    Search,
    around,
    bars_across,
    nearest_first,
    rejected,
    sizes,
)
from castin_rules.reinforcement.splitting import areas_across

# Half of the 40 mm that a zone allows for placing.
_OFF_CENTRE = 20.0
# From the anchor's side. Added bars lie up to 90 mm out, at the largest sleeves.
_BESIDE = {"anchoring": _OFF_CENTRE, "added": 90.0 + _OFF_CENTRE}
_ALONG = math.cos(math.radians(15))
# A bar that is up to so many times the product's length is still taken for the anchor's own.
_MESH_BAR = 1.25
# Section 4 limits the bars' stress, for the width of cracks.
_STRESS = 270.0


def _way(where: InLayer, direction: Array) -> tuple[Frame, Range]:
    """With x this way and z into the layer from the insulation; and the layer's depth along that z."""
    concrete = where.hold.concrete
    layer = concrete.layer
    origin = layer.frame.to_world((*where.point, concrete.entry))
    frame = Frame.along(origin, layer.sense * layer.frame.z, direction @ layer.frame.axes[:2])
    return frame, (0.0, where.hold.thickness)


def anchoring_bars(search: Search, wanted: AnchoringBars) -> Found:
    where = wanted.where
    found = Found(True, "", "", max(bars.length for bars in wanted.sets) / 2)
    words = []
    for bars in wanted.sets:
        ways = {"across": [0], "along": [1], "both": [0, 1]}[bars.way]
        for way in ways:
            words.append(_count(search, where, bars, way, max(bars.count // len(ways), 1), found))
    found.message = f"in the {where.name} it has {'; '.join(words)}"
    found.advice = f"model {' and '.join(map(str, wanted.sets))}, centred on it"
    found.remains = ["the bars at the anchor have the number and the diameter of the maker's type test"]
    return found


def _count(search: Search, where: InLayer, bars: BarSet, way: int, needed: int, found: Found) -> str:
    """Adds one set's bars, in one direction, to what was found."""
    frame, depths = _way(where, where.axes[way])
    outline = shapely.get_coordinates(where.crossing.shadow) - where.point
    half = float(np.abs(outline @ where.axes[1 - way]).max(initial=0.0))
    limit = half + _BESIDE[bars.kind]
    counted, faults = [], []
    every = search.cage.cut(frame, (-limit - WIDEST, limit + WIDEST), depths, _ALONG)
    outer = [crossing for crossing in every if abs(crossing.y) > limit]
    for crossing in sorted((c for c in every if abs(c.y) <= limit), key=lambda c: abs(c.y)):
        bar = search.cage.bars[crossing.bar]
        if bar.in_mesh:
            continue
        if _is_of_a_mesh(search, crossing, outer, bars):
            faults.append("of the layer's mesh")
        elif bars.kind == "anchoring" and crossing.z > where.hold.reach + bar.diameter:
            faults.append("beyond the anchor's end")
        elif (
            shorter := min(t.extent for t in search.cage.tails(crossing))
        ) < bars.length / 2 - _OFF_CENTRE - 1:
            faults.append(f"with only {shorter:.0f} mm to one side")
        else:
            counted.append(crossing)
    found.counted += [around(crossing, bars.length / 2) for crossing in counted]
    found.steps.add(f"n_{len(found.steps) + 1}", len(counted), "", f"{bars.kind} bars, as modelled")
    name = f"{bars.kind} bars {('across', 'along')[way]} it"
    if len(counted) >= needed:
        return f"{sizes(search.cage, (crossing.bar for crossing in counted))} as {name}"
    found.holds, found.label = False, f"{bars.length:g} mm long"
    aside = min(half, 40.0) if bars.kind == "anchoring" else half + 30
    found.missing += bars_across(
        frame, bars.length / 2, {-aside, aside}, min(where.hold.reach, depths[1]) / 2
    )
    return f"{len(counted)} of {needed} {name}{rejected(faults)}"


def _is_of_a_mesh(search: Search, crossing: Crossing, outer: Sequence[Crossing], bars: BarSet) -> bool:
    """A mesh may be modelled as loose bars. They are longer than the anchor's, and go on beside it."""
    cage, long = search.cage, _MESH_BAR * bars.length
    diameter = cage.bars[crossing.bar].diameter
    return cage.lengths[crossing.bar] > long and any(
        cage.lengths[other.bar] > long
        and abs(cage.bars[other.bar].diameter - diameter) < 0.5
        and abs(other.z - crossing.z) < diameter
        for other in outer
    )


def layer_bars(search: Search, wanted: LayerBars) -> Found:
    bond = search.bond()._replace(steel=_STRESS)
    found = Found(True, "", "", 1.5 * max(wanted.spreads), unit="mm²", by_bond=True)
    found.steps.add("A_S,R", wanted.hanger, "mm²", "along the load")
    found.steps.add("A_S,Q", wanted.transverse, "mm²", "across it")
    worst = -1.0
    loads = [load / size for load in wanted.loads if (size := math.hypot(*load)) > 1e-6]
    for where, spread in zip(wanted.layers, wanted.spreads, strict=True):
        for load in loads or [where.axes[1]]:
            for name, needed, direction in (
                ("along", wanted.hanger, load),
                ("across", wanted.transverse, np.array([-load[1], load[0]])),
            ):
                frame, depths = _way(where, direction)
                areas = areas_across(search, frame, (-spread, spread), depths, bond)
                present = sum(areas.values())
                found.counted += [around(crossing, spread) for crossing in areas]
                found.taken += nearest_first(areas, needed)
                if present < AREA_SLACK * needed:
                    found.holds, found.label = False, f"{math.ceil(needed)} mm²"
                    found.missing += bars_across(frame, spread, (-75.0, 75.0), depths[1] / 2)
                if (ratio := needed / max(present, 1e-6)) > worst:
                    worst, found.needed, found.present = ratio, needed, present
                    found.message = (
                        f"the {where.name} has {present:.0f} mm² {name} the load "
                        f"({sizes(search.cage, (c.bar for c in areas))}); it needs {math.ceil(needed)}"
                    )
                    found.advice = (
                        f"add {math.ceil(needed - present)} mm² within {spread:.0f} mm of the anchor"
                    )
    found.steps.add("A_s", found.present or 0.0, "mm²", "as modelled, where it governs")
    return found
