"""Checks the lifting anchors of one element, set by set."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from castin_geometry.measuring.falls import STEEPEST_FALL
from castin_geometry.model.anchors import Kind
from castin_geometry.panels.panel import Panel, find_panel
from castin_rules.bolts.methods import EN_1992_4
from castin_rules.context import Context
from castin_rules.lifting.as_modelled import ModelledHead
from castin_rules.lifting.cases import load_cases
from castin_rules.lifting.least_strength import highest_strength, least_strength
from castin_rules.lifting.lifting_points import LiftingPoint, find_lifting_points
from castin_rules.lifting.loads import check_loads
from castin_rules.lifting.placement import check_placement
from castin_rules.lifting.products import source
from castin_rules.lifting.rigging import check_rigging
from castin_rules.lifting.sets import LiftingSet, find_sets
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.ways_out import Change, advise
from castin_rules.product import AS_MODELLED
from castin_rules.result import Check, Findings, Status


def check(context: Context, settings: Settings) -> Findings:
    findings, lifters = _check(context, settings)
    if context.with_figures:
        plain, highest = replace(context, draw=False), highest_strength(context, lifters)
        now = {strength for lifter in lifters for strength in lifter.strengths.values()}

        @cache
        def checks_with(changes: tuple[Change, ...], strength: float | None) -> Sequence[Check]:
            if not changes and strength is None:
                return findings.checks
            changed = settings.model_copy(update=dict(pair for one in changes for pair in one.settings))
            return _check(plain, changed, strength and float(strength))[0].checks

        # If it called itself, that cycle would keep the element alive until the next collection.
        def recheck(changes: tuple[Change, ...], strength: float | None) -> Sequence[Check]:
            return checks_with(changes, None if now == {strength} else strength)

        findings.figures.append(least_strength(settings, lifters, recheck, highest))
        advise(settings, lifters, findings.checks, recheck, highest)
    return findings


def _check(
    context: Context, settings: Settings, strength: float | None = None
) -> tuple[Findings, list[LiftingPoint]]:
    findings, every = Findings(sources=[source("calculation")]), []
    panel = find_panel(context.element, context.element.facing)
    groups = find_sets(context.solid, context.centre_of_gravity, context.sites)
    for group in groups:
        lifters = find_lifting_points(context, settings, group, strength)
        every += lifters
        if panel is not None:
            for lifter in lifters:
                lifter.in_facing = not panel.in_bearing_layer(lifter.site.anchor)
        rigging = check_rigging(context, settings, group, lifters)
        findings.checks.append(rigging)
        findings.checks += check_placement(context, settings, group, lifters, panel)
        cases, hanging = load_cases(context, settings, group), group.hanging
        shared = {} if settings.equaliser or hanging.determinate else hanging.shared or {}
        for index, lifter in enumerate(lifters):
            if rigging.status is not Status.PASS:
                lifter.unmet = f"its share of the load is not certain: {rigging.message}"
            lifter.unmet = context.element.open_weight or lifter.unmet
            certain = not context.unmeasured and not lifter.in_facing
            findings.checks += check_loads(settings, cases, lifter, certain, shared.get(index))
        findings.assumptions += _assumptions(settings, group, lifters)
        if context.draw:
            from castin_rules.lifting.drawing import draw

            findings.shapes += draw(settings, group, lifters)
    if len(groups) > 1:
        findings.assumptions.append(
            f"Each of the {len(groups)} sets of lifting anchors lifts the element alone"
        )
    findings.assumptions += _panel_assumptions(panel)
    if settings.tilt_up is False and any(group.narrow for group in groups):
        findings.left_out.append("tilting up by the anchors, as tilt_up = false")
    if panel and not any(anchor.identity.kind is Kind.SANDWICH for anchor in context.element.anchors):
        findings.left_out.append("what holds the facing, as no sandwich anchor was found")
    findings.assumptions += dict.fromkeys(
        f"{added.title} is lifted with it, and taken to weigh {added.unit_weight:g} kN/m³"
        for added in context.element.added_weights
    )
    findings.as_modelled = {lifter.site.global_id for lifter in every if lifter.head}
    if context.anchors.as_modelled:
        findings.without_rule = {lifter.site.global_id: lifter.no_rule for lifter in every if lifter.no_rule}
    if findings.as_modelled:
        findings.sources += (AS_MODELLED, EN_1992_4)
    return findings, every


def _assumptions(settings: Settings, group: LiftingSet, lifters: list[LiftingPoint]) -> Iterator[str]:
    how = "by a bar through each tube, with" if group.is_of_tubes else "with the anchors' axis up and"
    legs = f"legs up to {settings.sling_angle:g}° {settings.sling_direction} from the vertical"
    yield (
        f"It is lifted {how} the hook above the centre of gravity, by "
        f"{legs if settings.sling_angle else 'a spreader beam'}, "
        f"with a dynamic factor of {settings.dynamic_factor:g}"
    )
    form = settings.formwork if isinstance(settings.formwork, str) else f"{settings.formwork:g} kN/m²"
    yield f"Adhesion ({form}) acts on {'the large face' if group.narrow else 'the face opposite the anchors'}"
    for strengths in {id(lifter.strengths): lifter.strengths for lifter in lifters}.values():
        stages = ", ".join(f"{value:g} at {stage}" for stage, value in strengths.items())
        yield f"Cube strengths in N/mm²: {stages}"
    if group.narrow and settings.tilt_up is False:
        yield "It is not tilted up by its anchors: it is cast upright, or on a tilting table"
    if group.narrow and settings.transverse_angle:
        yield f"The pull leans {settings.transverse_angle:g}° out of the wall's plane"
    if not group.narrow and (settings.tilt_up or settings.transverse_angle):
        yield "It hangs level from its large face: tilt_up and transverse_angle apply to narrow faces only"
    if any(lifter.member and lifter.member.intact < 1 for lifter in lifters):
        yield "Conduits near a lifting anchor are no edges, but lower its concrete resistance by their area"
    yield from _as_modelled(group, lifters)
    if any(lifter.site.face.falls for lifter in lifters):
        yield f"A fall of up to {STEEPEST_FALL:g}° in the surface is no edge for a lifting anchor"
    if any(lifter.over_soffit for lifter in lifters):
        yield "A soffit below a lifting anchor's cone is no edge; the least thickness near its foot counts"
    yield "The element's own strength while it is lifted, and the lifting gear, are not checked"


def _as_modelled(group: LiftingSet, lifters: list[LiftingPoint]) -> Iterator[str]:
    for lifter in lifters:
        if lifter.head is None or not isinstance(lifter.product, ModelledHead):
            continue
        bolt, named = lifter.product.bolt, lifter.site.anchor.identity.product
        if named:
            yield f"The source of {named} does not cover this face, so it is checked as modelled"
        steel = "" if bolt.steel_unknown else f" and its steel, {bolt.steel_origin}"
        yield (
            f"{bolt.name} is checked as modelled, with h_ef = {bolt.h_ef:g} mm in cracked concrete. "
            f"The result rests on the modelled shape{steel}, and not on a maker's load table"
        )
        if group.narrow or lifter.head.edge_distance < 1.5 * bolt.h_ef:
            yield "No lifting anchor was tested so near an edge: there the rule rests on EN 1992-4 alone"
        yield from (note.replace("bolt group", "lifting anchor") for note in lifter.head.assumed)


def _panel_assumptions(panel: Panel | None) -> list[str]:
    if panel is None:
        return []
    whole = "The lifting anchors in the bearing layer carry the whole panel; the insulation weighs nothing"
    return [whole, *panel.notes]
