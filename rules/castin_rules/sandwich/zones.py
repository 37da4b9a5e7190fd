"""Anchorage zones against the concrete and against each other, and the distances to edges."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from castin_geometry.panels.footprint import footprint
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.conditions.sandwich import AnchoringBars
from castin_rules.result import Check
from castin_rules.sandwich.layout import LAYERS, SUFFIXES, Layout, Support, label, rectangle
from castin_rules.sandwich.products import Flat, Supplemented
from castin_rules.sandwich.ratings import LAYER_NAMES
from castin_rules.sandwich.spacing import stranger_near
from castin_rules.sandwich.withholding import withheld

_NOTHING = shapely.Polygon()
# The type tests' distances to edges and pins, across and along, and to other supporting anchors.
_BLANKET = (500.0, 1000.0)
_BLANKET_BETWEEN = 1000.0


@dataclass(frozen=True, eq=False)
class Defects:
    """Of one zone. They are empty where the zone is short by no more than an export's rounding."""

    missing: BaseGeometry
    overlap: BaseGeometry
    neighbours: list[Support]


class EdgeDistance(NamedTuple):
    layer: int
    # 0 across the anchor, 1 along it.
    way: int
    required: float
    present: float
    direction: Array


def find_defects(layout: Layout) -> dict[Support, list[Defects]]:
    """For each anchor, in the facing and in the bearing layer."""
    supports = layout.supports
    defects: dict[Support, list[Defects]] = {support: [] for support in supports}
    for layer in LAYERS:
        # Each gives way by half of the allowance.
        cores = [
            rectangle(s.point, s.axes, np.subtract(s.product.zones[layer], TOLERANCE + 1e-6))
            for s in supports
        ]
        tree = shapely.STRtree(cores)
        for support, core in zip(supports, cores, strict=True):
            zone, concrete = support.zones[layer], support.crossing.holds[layer].concrete
            missing: BaseGeometry = _NOTHING
            inner = rectangle(
                support.point, support.axes, np.subtract(support.product.zones[layer], 2 * TOLERANCE)
            )
            conduits = [conduit for conduit in concrete.conduits if conduit.intersects(inner)]
            if conduits or not concrete.outline.covers(inner):
                missing = shapely.union_all([zone - concrete.outline, *(zone & hole for hole in conduits)])
            near = [supports[index] for index in sorted(tree.query(core, "intersects"))]
            near = [
                s
                for s in near
                if s is not support and s.crossing.holds[layer].concrete.layer is concrete.layer
            ]
            overlap = zone & shapely.union_all([other.zones[layer] for other in near]) if near else _NOTHING
            defects[support].append(Defects(missing, overlap, near))
    return defects


def check_zone(support: Support, defects: list[Defects], layout: Layout) -> Check:
    product = support.product
    check = Check("sandwich.zone", [support.global_id], product.cite("anchorage zone"))
    faults = []
    for layer, found in enumerate(defects):
        name, end = LAYER_NAMES[layer], SUFFIXES[layer]
        check.steps.add(f"b_V{end}", product.zones[layer].width, "mm", f"{product.name} in the {name}")
        check.steps.add(f"h_V{end}", product.zones[layer].height, "mm", f"{product.name} in the {name}")
        check.steps.add(f"A_V{end}", support.zones[layer].area, "mm²", f"b_V{end} · h_V{end}")
        missing = check.steps.add(
            f"A_missing{end}", found.missing.area, "mm²", "outside the concrete, or in a conduit"
        )
        overlap = check.steps.add(f"A_overlap{end}", found.overlap.area, "mm²", "shared with other zones")
        if isinstance(product, Supplemented):
            check.conditions.append(AnchoringBars(support.in_layer(layer), product.bars[layer]))
        if missing:
            faults.append(f"in the {name} {missing:.0f} mm² of its zone are not concrete")
        if overlap:
            others = ", ".join(other.label for other in found.neighbours)
            faults.append(f"in the {name} {overlap:.0f} mm² of its zone overlap that of {others}")
    message = "; ".join(faults) or "its zones lie wholly in concrete and overlap no other"
    if isinstance(product, Flat):
        check.note("the printed width of 400 mm lacks the 40 mm of tolerance (S5)")
    if faults:
        check.compare(max((found.missing | found.overlap).area for found in defects), 0.0, "mm²", message)
        check.advise("move it until its zones lie clear")
    else:
        check.decide(True, message)
    unturned = next((other.unturned for other in (support, *layout.supports) if other.unturned), "")
    reason = unturned or stranger_near(support, layout.strangers, pins=False) or _intruder(support, layout)
    return withheld(check, support.unturned, reason)


def _intruder(support: Support, layout: Layout) -> str:
    """Another kind of anchor in a zone. The source forbids an overlap, and gives no distance for it."""
    panel = layout.panel
    for anchor in layout.others:
        if anchor.mesh is None:
            return f'"{label(anchor)}" has no shape and may stand in its zone; export it with its body'
        shape, origin = footprint(anchor.mesh, anchor.frame, panel.frame, panel.gap)
        for layer, hold in enumerate(support.crossing.holds):
            low, high = sorted((hold.concrete.layer.inner, hold.concrete.layer.outer))
            if (
                shape.low < high
                and shape.high > low
                and support.zones[layer].intersects(translate(shape.hull, *origin))
            ):
                return f'"{label(anchor)}" stands in its zone in the {LAYER_NAMES[layer]}; move either'
    return ""


def edge_distances(support: Support) -> list[EdgeDistance]:
    """For each layer across and along, to the nearer of the two edges that lie over the zone's width."""
    found = []
    for layer, hold in enumerate(support.crossing.holds):
        zone = support.product.zones[layer]
        for way, axis in enumerate(support.axes):
            ahead = [
                hold.concrete.edge_ahead(support.point, sense * axis, zone[1 - way]) for sense in (1, -1)
            ]
            direction = axis if ahead[0] <= ahead[1] + 1e-6 else -axis
            found.append(
                EdgeDistance(layer, way, zone[way] / 2, min(ahead) if hold.inside else 0.0, direction)
            )
    return found


def check_edge_distance(support: Support, distances: list[EdgeDistance]) -> Check:
    product = support.product
    check = Check("sandwich.edge_distance", [support.global_id], product.cite("least distances"))
    for layer, way, required, present, _ in distances:
        size, symbol = (f"{name}{SUFFIXES[layer]}" for name in (("b_V", "a_RQ"), ("h_V", "a_RL"))[way])
        check.steps.add(size, 2 * required, "mm", f"{product.name} in the {LAYER_NAMES[layer]}")
        check.steps.add(f"{symbol},min", required, "mm", f"{size} / 2")
        check.steps.add(symbol, present, "mm", "measured")
    worst = min(distances, key=lambda one: round((one.present + TOLERANCE) / one.required, 6))
    message = (
        f"the edge of the {LAYER_NAMES[worst.layer]} is {worst.present:.0f} mm away "
        f"{('across', 'along')[worst.way]} the anchor, and must be {worst.required:.0f} mm"
    )
    if isinstance(product, Flat) and worst.way == 0:
        check.note("the print's 200 mm lack the tolerance (S5)")
    check.at_least(worst.required, worst.present, message).advise("move it {} mm away from that edge")
    return withheld(check, support.unturned)


def blanket_notes(layout: Layout, distances: dict[Support, list[EdgeDistance]]) -> Iterator[str]:
    """The type tests' own distances decide nothing here, but an engineer will ask about them."""
    pins = np.reshape([pin.point for pin in layout.pins], (-1, 2))
    supports = np.array([support.point for support in layout.supports])
    closer = []
    distances = {s: edges for s, edges in distances.items() if isinstance(s.product, Supplemented)}
    for support, edges in distances.items():
        to_pins = np.abs((pins - support.point) @ support.axes.T) + TOLERANCE
        to_supports = np.abs((supports - support.point) @ support.axes.T) + TOLERANCE
        if (
            any(edge.present + TOLERANCE < _BLANKET[edge.way] for edge in edges)
            or (to_pins < _BLANKET).all(axis=1).any()
            or (to_supports < _BLANKET_BETWEEN).all(axis=1).sum() > 1
        ):
            closer.append(support.label)
    rule = (
        f"the type tests' blanket distances ({_BLANKET[0]:.0f} mm across and {_BLANKET[1]:.0f} mm along "
        f"to edges and pins, {_BLANKET_BETWEEN:.0f} mm between supporting anchors)"
    )
    if closer:
        yield f"{rule} are not kept by {', '.join(dict.fromkeys(closer))}; the detailed checks decide"
    elif distances:
        yield f"{rule} are kept by every supporting anchor"
