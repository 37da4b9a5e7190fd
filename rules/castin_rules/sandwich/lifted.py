"""What a panel's connectors carry on the hook: on its side, turning, or lying with the facing below."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from castin_geometry.solids.frame import Array
from castin_rules.context import Context
from castin_rules.lifting.settings import Settings as LiftingSettings
from castin_rules.lifting.stages import Stage, find_stages
from castin_rules.result import Check, Status
from castin_rules.sandwich.layout import FacingPiece, Layout
from castin_rules.sandwich.loads import GAMMA_G, STATICS, Hung, Loads
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.withholding import withheld

CRANE = LiftingSettings.model_fields["dynamic_factor"].default
# The sine of 5°, up to which it hangs as it stands.
_LEANING = 0.0872
# A panel that leans by more than 15° hangs its facing on the pins.
_LYING = 0.26
# The middle one of three supports under two equal spans takes this many times its own length.
_CONTINUITY = 1.25


class Lifted(NamedTuple):
    dynamic_factor: float
    # In the panel's plane; None if it only hangs as it stands, on a crane.
    hung: Hung | None
    # Those in which the facing hangs below the bearing layer.
    lying: Sequence[Stage]


def find_lifted(context: Context, layout: Layout) -> Lifted | None:
    """None without lifting anchors."""
    settings = context.table("lifting", LiftingSettings)
    life = find_stages(context, settings)
    if not life:
        return None
    stages = [stage for own in life.values() for stage in own if settings.tilt_up or not stage.tilting]
    axes = layout.panel.frame.axes
    lying = [stage for stage in stages if any(up @ axes[2] < -_LYING for up in stage.attitudes)]
    if layout.upright is None:
        return Lifted(settings.dynamic_factor, None, lying)
    in_plane = (layout.upright @ axes[:2] @ up for stage in stages for up in stage.attitudes)
    ups = [up for up in in_plane if abs(up[0]) > _LEANING or up[1] < -_LEANING]
    ups += [np.array([0.0, 1.0])] * (settings.dynamic_factor > CRANE)
    hung = Hung(settings.dynamic_factor, np.unique(np.round(ups, 6) + 0.0, axis=0)) if ups else None
    return Lifted(settings.dynamic_factor, hung, lying)


def lifting_assumptions(lifted: Lifted | None) -> Iterator[str]:
    if lifted is None:
        yield "it has no lifting anchors, so the facing is checked only as it stands in the building"
        return
    if lifted.dynamic_factor <= CRANE:
        yield "the maker's type test is taken to cover lifting the panel upright by crane"
    if lifted.hung:
        yield (
            f"in transport the facing weighs on its anchors with {GAMMA_G} × {lifted.dynamic_factor:g} times "
            "its weight, in every attitude in which the lifting anchors hang or turn the panel"
        )


def check_lying(
    context: Context, piece: FacingPiece, loads: Loads, stages: Sequence[Stage], settings: Settings
) -> Iterator[Check]:
    """Each connector holds the part of the facing that is nearer to it than to any other."""
    connectors = [*(pin.point for pin in piece.pins), *(support.point for support in piece.supports)]
    ids = [*(pin.anchor.global_id for pin in piece.pins), *(support.global_id for support in piece.supports)]
    if not (stages and connectors):
        return
    outline, count = piece.layer.outline, len(piece.pins)
    areas = _nearest_areas(np.array(connectors), outline)
    weight = loads.weight / outline.area * 1e6
    stage = max(stages, key=lambda one: _pressure(context, one, weight))
    for own, shares, are_pins in ((ids[:count], areas[:count], True), (ids[count:], areas[count:], False)):
        if not own:
            continue
        check = Check("sandwich.lying", own, STATICS, stage.name)
        check.steps.add("g_k", weight, "kN/m²", "the facing's weight, with any cladding_weight")
        pressure = check.steps.add(
            "q_k", _pressure(context, stage, weight), "kN/m²", "with this stage's dynamic factor or adhesion"
        )
        area = check.steps.add(
            "A", float(shares.max()) / 1e6, "m²", "the most that is nearest to one of them"
        )
        formula = f"{GAMMA_G} · {_CONTINUITY} · q_k · A"
        force = check.steps.add("N_d", GAMMA_G * _CONTINUITY * pressure * area, "kN", formula)
        _on_pins(check, force, settings) if are_pins else _on_supports(check, force, settings)
        yield withheld(check, loads.unknown, piece.unweighed)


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


def _pressure(context: Context, stage: Stage, weight: float) -> float:
    """In kN/m², for a facing of this weight."""
    stuck = stage.adhesion.force if stage.adhesion else 0.0
    return (stage.force - stuck) / context.weight * weight + stuck / stage.group.form.area * 1e6


def _nearest_areas(points: Array, outline: shapely.Geometry) -> Array:
    places, which = np.unique(points.round(), axis=0, return_inverse=True)
    if len(places) == 1:
        return np.full(len(points), shapely.area(outline))
    cells = shapely.voronoi_polygons(shapely.multipoints(places), extend_to=outline, ordered=True)
    return np.asarray(shapely.area(shapely.intersection(shapely.get_parts(cells), outline)))[which.ravel()]
