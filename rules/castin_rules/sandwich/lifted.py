"""What a panel's connectors carry on the hook: on its side, turning, or lying with the facing below."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.model.anchors import Kind
from castin_geometry.panels.layer import Layer
from castin_geometry.solids.frame import Array
from castin_geometry.solids.solid import Solid
from castin_rules.context import Context, weight_of
from castin_rules.lifting.adhesion import flat_stress
from castin_rules.lifting.loads import UNDECIDED
from castin_rules.lifting.settings import Settings as LiftingSettings
from castin_rules.lifting.stages import Stage, find_stages
from castin_rules.result import Check, Status
from castin_rules.sandwich.capacities import check_loads
from castin_rules.sandwich.layout import FacingPiece, Layout, label
from castin_rules.sandwich.loads import GAMMA_G, STATICS, TRANSPORT, Hung, Loads, find_loads
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.withholding import withheld

CRANE = LiftingSettings.model_fields["dynamic_factor"].default
# The sine of 5°, up to which it hangs as it stands.
_LEANING = 0.0872
# A panel that leans by more than 15° hangs its facing on the pins.
_LYING = 0.26
# The middle one of three supports under two equal spans takes this many times its own length.
_CONTINUITY = 1.25


class Lying(NamedTuple):
    """A stage in which the facing hangs below the bearing layer."""

    name: str
    # On the facing's weight.
    factor: float
    # In kN/m².
    adhesion: float


class Lifted(NamedTuple):
    settings: LiftingSettings
    has_anchors: bool
    # In the panel's plane; None if it only hangs as it stands, on a crane.
    hung: Hung | None
    lying: Sequence[Lying]
    # Why it may also hang in an attitude that is not known.
    unknown: str


def find_lifted(context: Context, layout: Layout) -> Lifted:
    settings = context.table("lifting", LiftingSettings)
    life = find_stages(context, settings)
    stages, axes = [stage for own in life.values() for stage in own], layout.panel.frame.axes
    below = [stage for stage in stages if any(up @ axes[2] < -_LYING for up in stage.attitudes)]
    lying = [*(_lying(context, stage) for stage in below), *_lying_as_set(settings, bool(life))]
    measured = {site.anchor for group in life for site in group.sites}
    lost = [a for a in context.element.anchors if a.identity.kind is Kind.LIFTING and a not in measured]
    unknown = (
        f"lifting anchor {label(lost[0])} could not be measured, so it is not known how the panel hangs"
        if lost
        else ""
    )
    ups = [np.array([0.0, 1.0])] * (settings.dynamic_factor > CRANE)
    if layout.upright is not None:
        in_plane = (layout.upright @ axes[:2] @ up for stage in stages for up in stage.attitudes)
        ups += [up for up in in_plane if abs(up[0]) > _LEANING or up[1] < -_LEANING]
    hung = Hung(settings.dynamic_factor, np.unique(np.round(ups, 6) + 0.0, axis=0)) if ups else None
    return Lifted(settings, bool(life or lost), hung, lying, unknown)


def _lying(context: Context, stage: Stage) -> Lying:
    stuck = stage.adhesion.force if stage.adhesion else 0.0
    return Lying(stage.name, (stage.force - stuck) / context.weight, stuck / stage.group.form.area * 1e6)


def _lying_as_set(settings: LiftingSettings, has_stages: bool) -> Iterator[Lying]:
    """What the settings say of a panel whose lifting anchors are not modelled, or that leans on its table."""
    part = 1.0 if settings.tilt_up and not has_stages else math.sin(math.radians(settings.transverse_angle))
    if part > _LYING:
        factor = settings.dynamic_factor if settings.combined else 1.0
        yield Lying("demoulding", part * factor, flat_stress(settings.formwork))
        yield Lying("lifting", part * settings.dynamic_factor, 0.0)


def lifting_assumptions(lifted: Lifted) -> Iterator[str]:
    factor = lifted.settings.dynamic_factor
    if not lifted.has_anchors:
        yield "it has no lifting anchors, and is taken never to hang on its side"
    if factor <= CRANE:
        yield "the maker's type test is taken to cover lifting the panel upright by crane"
    if lifted.hung:
        yield (
            f"in transport the facing weighs on its anchors with {GAMMA_G} × {factor:g} times "
            "its weight, in every attitude in which the lifting anchors hang or turn the panel"
        )


def check_lifted(
    layout: Layout, piece: FacingPiece, loads: Loads, lifted: Lifted, settings: Settings
) -> Iterator[Check]:
    pins = {pin.anchor.global_id: pin.point for pin in piece.pins}
    supports = {support.global_id: support.point for support in piece.supports}
    if lifted.unknown and (pins or supports):
        yield Check("sandwich.layout", [*pins, *supports], STATICS, TRANSPORT).skip(
            f"{lifted.unknown}; mend it first"
        )
    if lifted.hung and loads.forces:
        yield from check_loads(piece, find_loads(piece, layout.upright, settings, lifted.hung), settings)
    if not (lifted.lying and (pins or supports)):
        return
    held = dict(
        zip(
            (*pins, *supports),
            _nearest(np.array([*pins.values(), *supports.values()]), piece.layer, settings),
            strict=True,
        )
    )
    for connectors, verdict in ((pins, _on_pins), (supports, _on_supports)):
        if connectors:
            check, force = _pulled(list(connectors), [held[key] for key in connectors], lifted.lying)
            verdict(check, force, settings)
            if (
                check.status is not Status.PASS
                and lifted.settings.tilt_up is None
                and check.load_case == "tilt_up"
            ):
                check.skip(f"{UNDECIDED.message}; if it is: {check.message}", force, check.capacity, "kN")
            yield withheld(check, loads.unknown, piece.unweighed)


def _pulled(ids: list[str], held: list[tuple[float, float]], stages: Sequence[Lying]) -> tuple[Check, float]:
    _, stage, weight, area = max(
        (one.factor * weight + one.adhesion * area, one, weight, area)
        for one in stages
        for weight, area in held
    )
    check = Check("sandwich.lying", ids, STATICS, stage.name)
    check.steps.add("A", area, "m²", "of the facing that is nearest to the worst of them")
    check.steps.add("G_k", weight, "kN", "the weight of that part, with any cladding_weight")
    check.steps.add("ψ", stage.factor, "", "this stage's dynamic factor, on what pulls across the panel")
    check.steps.add("q_adh", stage.adhesion, "kN/m²")
    force = GAMMA_G * _CONTINUITY * (stage.factor * weight + stage.adhesion * area)
    return check, check.steps.add("N_d", force, "kN", f"{GAMMA_G} · {_CONTINUITY} · (ψ · G_k + q_adh · A)")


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


def _nearest(points: Array, layer: Layer, settings: Settings) -> list[tuple[float, float]]:
    """For each connector, the weight in kN and the area in m² of the facing that is nearest to it."""
    places, which = np.unique(points.round(), axis=0, return_inverse=True)
    shadow = layer.solid.projection(layer.frame)
    cells = [shadow]
    if len(places) > 1:
        diagram = shapely.voronoi_polygons(shapely.multipoints(places), extend_to=shadow, ordered=True)
        cells = [cell & shadow for cell in shapely.get_parts(diagram)]
    levels = layer.frame.to_local(layer.solid.vertices)[:, 2]
    base = layer.frame.moved((levels.min() - 1) * layer.frame.z)

    def held(cell: BaseGeometry) -> tuple[float, float]:
        weight = weight_of(layer.solid) * cell.area / shadow.area
        if not layer.is_plain and cell.area:
            weight = weight_of(layer.solid.common(Solid.prism(cell, base, float(np.ptp(levels)) + 2)))
        return weight + settings.cladding_weight * cell.area / 1e6, cell.area / 1e6

    found = [held(cell) for cell in cells]
    return [found[index] for index in which.ravel().tolist()]
