"""How a panel hangs on the hook: on its side, turning, or lying with the facing below."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from castin_geometry.model.anchors import Kind
from castin_geometry.model.reasons import quoting
from castin_geometry.panels.panel import UPRIGHT
from castin_rules.context import Context
from castin_rules.lifting.adhesion import flat_stress
from castin_rules.lifting.loads import UNDECIDED
from castin_rules.lifting.settings import Settings as LiftingSettings
from castin_rules.lifting.stages import Stage, find_stages
from castin_rules.result import Check, Status
from castin_rules.sandwich.capacities import check_loads
from castin_rules.sandwich.layout import FacingPiece, Layout, Support, label
from castin_rules.sandwich.loads import GAMMA_G, STATICS, TRANSPORT, Hung, Loads, find_loads
from castin_rules.sandwich.lying import Lying, check_lying
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.withholding import withheld

CRANE = LiftingSettings.model_fields["dynamic_factor"].default
# A panel that leans by more than 15° hangs its facing on the pins.
_LYING = 0.26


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
        ups += [up for up in in_plane if abs(up[0]) > UPRIGHT or up[1] < -UPRIGHT]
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
        yield Lying("demoulding", factor, flat_stress(settings.formwork), part)
        yield Lying("lifting", settings.dynamic_factor, 0.0, part)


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


def _greatest(loads: Loads) -> dict[Support, float]:
    return {support: float(np.hypot(*forces.T).max()) for support, forces in loads.forces.items()}


def check_lifted(
    layout: Layout, piece: FacingPiece, loads: Loads, lifted: Lifted, settings: Settings
) -> Iterator[Check]:
    ids = [pin.global_id for pin in piece.pins] + [support.global_id for support in piece.supports]
    if lifted.unknown and ids:
        yield Check("sandwich.layout", ids, STATICS, TRANSPORT).skip(f"{lifted.unknown}; mend it first")
    raised = _greatest(loads)
    if lifted.hung and loads.forces:
        hung = find_loads(piece, layout.upright, settings, lifted.hung)
        yield from check_loads(piece, hung, settings)
        for support, force in _greatest(hung).items():
            raised[support] = max(raised[support], force / lifted.hung.dynamic_factor)
    if lifted.lying and ids:
        for check in check_lying(piece, lifted.lying, settings, raised):
            is_open = lifted.settings.tilt_up is None and check.load_case == "tilt_up"
            if is_open and check.status is not Status.PASS:
                reason = quoting(f"{UNDECIDED.message}; if it is: {check.message}", UNDECIDED.message)
                check.reopen(reason)
            yield withheld(
                check, loads.unknown or piece.unknown_connector("carry part of it"), piece.unweighed
            )
