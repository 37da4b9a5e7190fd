"""What the lifting checks take for granted, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from castin_geometry.measuring.falls import STEEPEST_FALL
from castin_geometry.panels.panel import Panel
from castin_rules.context import Context
from castin_rules.lifting.adhesion import describe
from castin_rules.lifting.as_modelled import ModelledHead
from castin_rules.lifting.attitudes import final_up
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.stages import Stage
from castin_rules.lifting.turning import Turn


def of_set(
    context: Context, settings: Settings, stages: Sequence[Stage], lifters: list[LiftingPoint]
) -> Iterator[str]:
    group = stages[0].group
    legs = f"legs up to {settings.sling_angle:g}° {settings.sling_direction} from the vertical"
    yield (
        f"It is lifted {_how(context, settings, group)} and the hook above the centre of gravity, by "
        f"{legs if settings.sling_angle else 'a spreader beam'}, "
        f"with a dynamic factor of {settings.dynamic_factor:g}"
    )
    if stages[0].adhesion:
        yield describe(stages[0].adhesion, settings, context.solid, group)
    yield from dict.fromkeys(turning_text(settings, turn) for stage in stages for turn in stage.turns)
    for strengths in {id(lifter.strengths): lifter.strengths for lifter in lifters}.values():
        ages = ", ".join(f"{value:g} at {age}" for age, value in strengths.items())
        yield f"Cube strengths in N/mm²: {ages}"
    if group.narrow and settings.tilt_up is False:
        yield "It is not tilted up by its anchors: it is cast upright, or on a tilting table"
    if group.narrow and settings.transverse_angle:
        yield f"The pull leans {settings.transverse_angle:g}° out of the wall's plane"
    is_turned = any(stage.turns for stage in stages)
    if not (group.narrow or is_turned) and (settings.tilt_up or settings.transverse_angle):
        yield "It hangs level from its large face: tilt_up and transverse_angle apply to narrow faces only"
    if any(lifter.member and lifter.member.intact < 1 for lifter in lifters):
        yield "Conduits near a lifting anchor are no edges, but lower its concrete resistance by their area"
    yield from _as_modelled(group, lifters)
    if any(lifter.site.face.falls for lifter in lifters):
        yield f"A fall of up to {STEEPEST_FALL:g}° in the surface is no edge for a lifting anchor"
    if any(lifter.strip.is_curved for lifter in lifters):
        yield "A curved wall is measured along its curve, and takes the loads of a straight one"
    if any(lifter.over_soffit for lifter in lifters):
        yield "A soffit below a lifting anchor's cone is no edge; the least thickness near its foot counts"
    yield "The lifting gear is not checked"


def _how(context: Context, settings: Settings, group: LiftingSet) -> str:
    if group.is_of_tubes:
        return "with a bar through each tube"
    if not group.is_final:
        return "with the anchors' axis up"
    up = final_up(context, settings)
    given = "as it stands in the model" if up == (0.0, 0.0, 1.0) else "with the given direction up"
    lying = ", and lying level too," if group.lying else ""
    return f"{given}{lying}, with {'anchors in its sides' if group.sides else 'anchors that point up'}"


def turning_text(settings: Settings, turn: Turn) -> str:
    if settings.turning == "table":
        return "It is turned from one set of anchors to the other on a table, which loads none of them"
    if settings.turning == "ground" or (settings.turning is None and turn.is_tilt_up):
        return "It is turned over an edge that stays on the ground, by the set that holds it on edge"
    ground = ", or over an edge on the ground" if settings.turning is None else ""
    blocks = "running blocks" if settings.equaliser else "fixed legs, of which those that rise go slack"
    return f"It is turned in the air between two hooks with vertical lines{ground}, on {blocks}"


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
        if group.in_narrow_face(lifter.site) or lifter.head.edge_distance < 1.5 * bolt.h_ef:
            yield "No lifting anchor was tested so near an edge: there the rule rests on EN 1992-4 alone"
        yield from (note.replace("bolt group", "lifting anchor") for note in lifter.head.assumed)


def of_panel(panel: Panel | None) -> list[str]:
    if panel is None:
        return []
    whole = "The lifting anchors in the bearing layer carry the whole panel; the insulation weighs nothing"
    return [whole, *panel.notes]
