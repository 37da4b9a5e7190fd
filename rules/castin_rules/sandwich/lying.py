"""What the connectors carry while a panel lies with its facing below. Points are in the panel's x and y."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.panels.layer import Layer
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_geometry.solids.solid import Solid
from castin_rules.context import weight_of
from castin_rules.result import Check, Status
from castin_rules.sandwich.loads import GAMMA_G, STATICS
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.statics import LEAST_LEVER

# The middle one of three supports under two equal spans takes this many times its own length.
_CONTINUITY = 1.25


class Lying(NamedTuple):
    """A stage in which the facing hangs below the bearing layer."""

    name: str
    # On the facing's weight.
    factor: float
    # In kN/m².
    adhesion: float


class _Share(NamedTuple):
    """The part of the facing that is nearest to one connector."""

    # In kN and m².
    weight: float
    area: float
    # On its force, where that part overhangs all connectors.
    lever: float

    def force(self, stage: Lying) -> float:
        return GAMMA_G * _CONTINUITY * self.lever * (stage.factor * self.weight + stage.adhesion * self.area)


def check_lying(
    pins: Mapping[str, Array],
    supports: Mapping[str, Array],
    layer: Layer,
    stages: Sequence[Lying],
    settings: Settings,
) -> Iterator[Check]:
    ids, points = [*pins, *supports], np.array([*pins.values(), *supports.values()])
    hull = shapely.MultiPoint(points).convex_hull
    if shapely.minimum_clearance(shapely.oriented_envelope(hull)) < LEAST_LEVER or not hull.area:
        yield Check("sandwich.lying", ids, STATICS, stages[0].name).skip(
            "its connectors stand in one line, about which a lying facing can tip; add pins"
        )
        return
    shares = dict(zip(ids, _shares(points, hull, layer, settings), strict=True))
    for connectors, verdict in ((pins, _on_pins), (supports, _on_supports)):
        if connectors:
            pairs = ((shares[key], stage) for key in connectors for stage in stages)
            share, stage = max(pairs, key=lambda pair: pair[0].force(pair[1]))
            check = Check("sandwich.lying", list(connectors), STATICS, stage.name)
            verdict(check, _recorded(check, share, stage), settings)
            yield check


def _recorded(check: Check, share: _Share, stage: Lying) -> float:
    check.steps.add("A", share.area, "m²", "of the facing that is nearest to the worst of them")
    check.steps.add("G_k", share.weight, "kN", "the weight of that part, with any cladding_weight")
    check.steps.add("k", share.lever, "", "by the lever rule, where that part overhangs the connectors")
    check.steps.add("ψ", stage.factor, "", "this stage's dynamic factor, on what pulls across the panel")
    check.steps.add("q_adh", stage.adhesion, "kN/m²")
    formula = f"{GAMMA_G} · {_CONTINUITY} · k · (ψ · G_k + q_adh · A)"
    return check.steps.add("N_d", share.force(stage), "kN", formula)


def _on_pins(check: Check, force: float, settings: Settings) -> None:
    what = "while the panel lies flat, its facing hangs on the pins"
    if settings.pin_load is None:
        check.skip(f"{what}; give a pin's resistance as pin_load under [sandwich]", force, None, "kN")
        return
    check.conditions.append(
        f"A pin holds {settings.pin_load:g} kN at the concrete's strength when it is stripped"
    )
    check.compare(force, settings.pin_load, "kN", what).advise("add pins, or raise it on a tilting table")


def _on_supports(check: Check, force: float, settings: Settings) -> None:
    """Their other checks have taken `horizontal_load`, and so cover that much."""
    what = "while the panel lies flat, its facing pulls on the supporting anchors"
    if check.compare(force, abs(settings.horizontal_load), "kN", what).status is Status.FAIL:
        advice = f"set pins nearer to them, or set horizontal_load = {math.ceil(force)} under [sandwich]"
        check.skip(f"{what} with more than they were checked for; {advice}", force, check.capacity, "kN")


def _shares(points: Array, hull: BaseGeometry, layer: Layer, settings: Settings) -> list[_Share]:
    places, which = np.unique(points.round(), axis=0, return_inverse=True)
    shadow = layer.solid.projection(layer.frame)
    diagram = shapely.voronoi_polygons(shapely.multipoints(places), extend_to=shadow, ordered=True)
    levels = layer.frame.to_local(layer.solid.vertices)[:, 2]
    base = layer.frame.moved((levels.min() - 1) * layer.frame.z)

    def share(place: Array, cell: BaseGeometry) -> _Share:
        if not cell.area:
            return _Share(0.0, 0.0, 1.0)
        weight = weight_of(layer.solid) * cell.area / shadow.area
        if not layer.is_plain:
            weight = weight_of(layer.solid.common(Solid.prism(cell, base, float(np.ptp(levels)) + 2)))
        area = cell.area / 1e6
        return _Share(weight + settings.cladding_weight * area, area, _lever(place, cell, places, hull))

    found = [
        share(place, cell & shadow) for place, cell in zip(places, shapely.get_parts(diagram), strict=True)
    ]
    return [found[index] for index in which.ravel().tolist()]


def _lever(place: Array, cell: BaseGeometry, places: Array, hull: BaseGeometry) -> float:
    """An overhang pries on its connector, against the nearest one behind."""
    centre, nearest = shapely.get_coordinates(shapely.shortest_line(cell.centroid, hull))
    overhang = math.dist(centre, nearest)
    if overhang <= TOLERANCE:
        return 1.0
    arms = (place - places) @ (centre - nearest) / overhang
    behind = np.flatnonzero(arms >= LEAST_LEVER)
    if not len(behind):
        return 1 + overhang / LEAST_LEVER
    return 1 + overhang / float(arms[behind[np.linalg.norm(places[behind] - place, axis=1).argmin()]])
