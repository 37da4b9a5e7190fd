"""The checks that need no load: concrete, embedment, least distances, face and sling angle."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from castin_geometry.measuring.falls import STEEPEST_FALL
from castin_geometry.measuring.surface import skew
from castin_geometry.model.forms import FormKind
from castin_geometry.panels.panel import Panel
from castin_geometry.solids.frame import TOLERANCE
from castin_geometry.solids.solid import Solid
from castin_rules.context import NO_CLASS, Context
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.products import Lifter, Socket, Universal
from castin_rules.lifting.resistance import ANGLE_SLACK, CACHED, LEAN, Least, Length, Member, sentence
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.stages import Age
from castin_rules.lifting.universal import loop_reach
from castin_rules.result import Check, Status

_SHALLOWER = 5.0
# The sources ask for flush and square anchors and give no tolerance; these are ours.
# A socket may have a nail plate on the surface. A loop or an eye belongs outside.
_PROUD = {FormKind.HEADED: 5.0, FormKind.SOCKET: 15.0, FormKind.BAR: 15.0}
_SKEW = 2.0
_UNIVERSAL_SUNK = 5.0
_SUNK = 30.0


def check_placement(
    context: Context,
    settings: Settings,
    group: LiftingSet,
    lifters: Sequence[LiftingPoint],
    panel: Panel | None,
) -> list[Check]:
    """Sets each lifting point's `unmet`. Anchors that pass a check with the same figures share it."""
    checks: list[Check] = []
    passed: dict[Hashable, list[str]] = {}
    alike: dict[Hashable, list[Check]] = {}
    for lifter, spacing, crowded in zip(lifters, group.spacings, _crowded(group, lifters), strict=True):
        site, product, member = lifter.site, lifter.product, lifter.member
        if product is None or member is None:
            continue
        # Alike anchors share these checks. A universal one's loop and surface depend on where it stands.
        depths = (round(site.reach, 2), round(site.protrusion, 2), member.thickness, member.height)
        key = (
            product,
            site.face,
            site.parts,
            depths,
            lifter.in_facing,
            group.in_narrow_face(site, product.narrow),
            isinstance(product, Universal) and site,
        )
        if key not in alike:
            alike[key] = [
                _placed(context, lifter, product, group.in_narrow_face(site, product.narrow), panel)
            ]
            # No rule holds in a facing, so its distances say nothing.
            alike[key] += () if lifter.in_facing else _by_build(context, settings, lifter)
        own = () if lifter.in_facing else _by_place(context, settings, lifter, spacing, crowded)
        for check in (*alike[key], *own):
            anchors = [site.global_id]
            if check.status is Status.PASS:
                shared = passed.setdefault(
                    (check.id, check.demand, check.capacity, check.source, check.message), anchors
                )
                if shared is not anchors:
                    shared += anchors
                    continue
                check.anchors = anchors
                checks.append(check)
            else:
                what = check.id.removeprefix("lifting.").replace("_", " ")
                lifter.unmet = lifter.unmet or f"first settle its {what}: {check.message}"
                checks.append(replace(check, anchors=anchors))
    return checks


def checks_of_place(context: Context, settings: Settings, lifter: LiftingPoint) -> list[Check]:
    """Those that its place alone decides, whatever the other anchors and the slings."""
    product, least, member = lifter.product, lifter.least, lifter.member
    assert product and least and member
    edge = _edge_distance(context.solid, settings, lifter, product, least, member)
    return [*_by_build(context, settings, lifter), edge]


def _crowded(group: LiftingSet, lifters: Sequence[LiftingPoint]) -> list[str]:
    """For each, how a larger or unknown neighbour reaches into its concrete; empty if none does."""
    reasons = [""] * len(lifters)
    for index, lifter in enumerate(lifters):
        if lifter.head is not None and lifter.head.neighbour:
            reasons[index] = (
                f"its cone meets that of {lifter.head.neighbour} from another face; move them apart"
            )
    if len({lifter.product for lifter in lifters}) == 1:
        return reasons
    plan = np.array(group.points)[:, :2]
    # Each takes half its least spacing; an unknown one, the cone of its modelled depth.
    radii = np.array(
        [
            lifter.least.spacing.value / 2 if lifter.least and not lifter.head else 1.5 * lifter.site.reach
            for lifter in lifters
        ]
    )
    for index, lifter in enumerate(lifters):
        # One that is checked as modelled gives up the concrete that is nearer to a neighbour.
        if lifter.least is None or lifter.head:
            continue
        short = radii + radii[index] - np.linalg.norm(plan - plan[index], axis=1)
        short[index] = 0.0
        if short[worst := int(short.argmax())] > TOLERANCE:
            other, needed = lifters[worst], radii[index] + radii[worst]
            name = other.site.anchor.tag or other.site.anchor.name
            advice = f"set them {needed:.0f} mm apart{'' if other.product else ', or map its product'}"
            reasons[index] = f"it shares its concrete with {name}, which may need more of it; {advice}"
    return reasons


def _by_build(context: Context, settings: Settings, lifter: LiftingPoint) -> Iterator[Check]:
    product, least, member = lifter.product, lifter.least, lifter.member
    assert product and least and member
    yield _concrete(context, lifter, product)
    if product.reach is not None:
        yield _embedment(lifter, product, product.reach)
    what = "thick, as twice the distance to the nearer side" if product.narrow else "thick"
    check = _at_least("lifting.thickness", product, least.thickness, member.thickness, what)
    centre = "centre it in the wall, " * product.narrow
    yield check.advise(centre + "thicken the concrete by {} mm, or use a smaller anchor")
    if product.narrow:
        yield _height(context, settings, lifter, product, least)


def _embedment(lifter: LiftingPoint, product: Lifter, reach: float) -> Check:
    length = Length(reach, "", product.length_note if isinstance(product, Socket) else "")
    if length.note:
        # Whoever orders by the catalogue gets too short an anchor.
        length = length._replace(remark=f"order it {reach:g} mm long; the catalogue's is too short")
    check = _at_least("lifting.embedment", product, length, lifter.site.reach, "deep as modelled", _SHALLOWER)
    return check.advise("model it {} mm longer, and order that length")


def _by_place(
    context: Context, settings: Settings, lifter: LiftingPoint, spacing: float, crowded: str
) -> Iterator[Check]:
    product, least, member = lifter.product, lifter.least, lifter.member
    assert product and least and member
    yield _edge_distance(context.solid, settings, lifter, product, least, member)
    if spacing < math.inf:
        check = _at_least("lifting.spacing", product, least.spacing, spacing, "to the nearest anchor")
        if check.status is Status.FAIL:
            check.message += "; so near, they act as a forbidden pair"
            check.advise("move them {} mm further apart")
        elif context.unmeasured or crowded:
            reason = crowded or "an anchor that could not be measured may be nearer"
            check.skip(reason, check.demand, check.capacity, "mm")
        yield check
    angle = max(pull.angle for _, pull in lifter.hanging)
    check, message = Check("lifting.angle", (), _cite(product, "")), "between the pull and the anchor's axis"
    if angle > product.max_angle + ANGLE_SLACK:
        message = f"the pull leans {angle:.0f}°, over {product.max_angle:g}°; use longer slings or a beam"
        if isinstance(product, Universal):
            check.note("the annex prints 60°, but no resistance is derived beyond 45° (U12)")
    yield check.compare(angle, product.max_angle, "°", message, ANGLE_SLACK)


@lru_cache(maxsize=CACHED)
def _cite(product: Lifter, clause: str) -> str:
    return product.source.cite(clause or product.scope)


def _at_least(
    check_id: str, product: Lifter, length: Length, present: float, what: str, slack: float = TOLERANCE
) -> Check:
    check = Check(check_id, (), _cite(product, length.clause)).compare(
        length.value, round(present, 2), "mm", "", slack
    )
    needed = "" if check.status is Status.PASS else f", where {length.value:.0f} mm is needed"
    check.message = f"{present:.0f} mm {what}{needed}{'; ' if length.remark else ''}{length.remark}"
    return check.note(length.note)


def _concrete(context: Context, lifter: LiftingPoint, product: Lifter) -> Check:
    stage = min(Age, key=lifter.strengths.__getitem__)
    check = Check("lifting.concrete", (), _cite(product, ""))
    check.compare(
        product.least_strength,
        lifter.strengths[stage],
        "N/mm²",
        f"the cube strength at {stage} is {lifter.strengths[stage]:g} N/mm²",
    )
    if check.status is Status.PASS and context.strength_class(lifter.site.parts) is None:
        check.reopen(NO_CLASS)
    return check.advise(f"let the concrete harden to the {product.least_strength:g} N/mm² that it needs")


def _edge_distance(
    solid: Solid, settings: Settings, lifter: LiftingPoint, product: Lifter, least: Least, member: Member
) -> Check:
    what = "along the wall to its end or an opening" if product.narrow else "to the nearest edge"
    what += " of its cone, above the soffit" * lifter.over_soffit
    options = [(least.edge, member.edge, what)]
    outward = settings.sling_direction == "outward" and settings.sling_angle > 0
    clear = member.edge >= least.edge.value - TOLERANCE
    if least.ahead and least.beside and (clear or outward):
        if lifter.beside is not None:
            ahead = min(pull.ahead for _, pull in lifter.hanging if pull.ahead is not None)
            options.append((least.ahead, ahead, "to the free edge that the leg pulls towards"))
            options.append(
                (least.beside, lifter.beside, "sideways, for a leg that pulls towards a free edge")
            )
        elif (
            clear
            and member.edge < least.beside.value
            and any(pull.angle > LEAN for _, pull in lifter.hanging)
        ):
            warning = f"for inclined pull {least.beside.value:.0f} mm is recommended"
            note = sentence(
                [least.edge.note, f"for inclined pull the opinion recommends {least.beside.note}"]
            )
            options = [(least.edge._replace(note=note, remark=warning), member.edge, what)]
    length, present, what = max(
        options, key=lambda option: option[0].value / max(option[1] + TOLERANCE, TOLERANCE)
    )
    check = _at_least("lifting.edge_distance", product, length, present, what)
    if check.status is Status.FAIL and clear and not outward:
        # That such a leg pulls towards a free edge is our reading, not the opinion's.
        advice = "the opinion has no rule for an inward or askew leg near an edge; move it, or use a beam"
        check.skip(f"{check.message}; {advice}", check.demand, check.capacity, "mm")
    if check.status is Status.PASS and (reason := _low_step(lifter, product)):
        return check.skip(reason, check.demand, check.capacity, "mm")
    if (
        check.status is Status.FAIL
        and (skew(solid, lifter.site.position, lifter.site.axis) or 0) > STEEPEST_FALL
    ):
        check.message += f"; its surface slopes by over {STEEPEST_FALL:g}°, which makes an edge"
        return check.advise("set it square to the surface, or in a level seat")
    return check.advise("move it {} mm away from that edge")


def _low_step(lifter: LiftingPoint, product: Lifter) -> str:
    """The sources' anchors stand in a plane surface, so below a step one must still have its depth."""
    reach = product.reach or lifter.site.reach
    step = max(lifter.low_steps, key=lambda step: step.height, default=None)
    short = reach + step.height - lifter.site.reach if step else 0.0
    # In a narrow face the wall splits over the anchor's whole length, of which a rebate takes little.
    if step is None or short <= max(_SHALLOWER, 0.1 * reach * product.narrow) + TOLERANCE:
        return ""
    return (
        f"the surface steps down {step.height:.0f} mm at {step.distance:.0f} mm from it, which its source "
        f"does not cover; move it away from the step, or let it reach {short:.0f} mm deeper"
    )


def _height(
    context: Context, settings: Settings, lifter: LiftingPoint, product: Lifter, least: Least
) -> Check:
    site, height = lifter.site, lifter.site.thickness
    reach = product.reach or site.reach
    needed = Length(reach + lifter.cover, "", remark="it needs its length plus cover")
    if least.height and least.height.value > needed.value:
        needed = least.height
    if isinstance(product, Universal) and settings.tension_loop:
        # The loop's legs spread, and may meet an opening that the axis misses.
        for side in (-1, 1):
            start = site.face.frame.to_world(
                site.point + side * loop_reach(product) * np.array(lifter.strip.along)
            )
            runs = (site.face.solid or context.solid).runs(start, -site.axis)
            height = min(height, next((far for near, far in runs if near < reach < far), 0.0))
    check = _at_least("lifting.height", product, needed, height, "of concrete below the entry")
    # The cover beyond its end is our demand, not the sources'.
    printed = max(reach, least.height.value if least.height else 0.0)
    if check.status is Status.FAIL and height >= printed - TOLERANCE:
        check.skip(f"{check.message}; move it, or take a shorter one", check.demand, check.capacity, "mm")
    return check.advise("move it to where the concrete is {} mm deeper, or take a shorter one")


def _placed(
    context: Context, lifter: LiftingPoint, product: Lifter, narrow: bool, panel: Panel | None
) -> Check:
    """The right layer and face, and flush and square in it."""
    site, universal = lifter.site, isinstance(product, Universal)
    check = Check("lifting.placement", (), _cite(product, "section 4.4.3" if universal else ""))
    if panel is not None and lifter.in_facing:
        return check.skip(panel.problem or "it is not in the bearing layer alone; move it there")
    face = "a narrow face" if product.narrow else "a large face"
    if lifter.head is not None:
        face = "a narrow face" if narrow else "a large face"
    elif lifter.is_tube and not product.narrow:
        return check.decide(True, "through the element")
    elif narrow != product.narrow:
        reason = f"{product.name} is meant for {face}, and this is not one; use another family"
        return check.skip(reason)
    sunk = -site.protrusion
    if sunk > product.sunk + (_UNIVERSAL_SUNK if universal else _SUNK) + TOLERANCE:
        reason = f"its outer end is {sunk:.0f} mm below the surface, not {product.sunk:g} mm; set it flush"
        return check.decide(False, reason) if universal else check.skip(reason)
    form = None if universal or lifter.head else site.form
    if form and not form.is_plain and -sunk > _PROUD.get(form.kind, math.inf):
        reason = f"it stands {-sunk:.0f} mm proud of the surface, which its source does not cover"
        return check.skip(f"{reason}; set it flush, or leave out what is screwed into it")
    if not universal:
        return check.decide(True, f"in {face}")
    if sunk < -TOLERANCE:
        return check.decide(
            False, f"it stands {-sunk:.0f} mm proud of the surface; set its recess former flush"
        )
    angle = skew(context.solid, site.position, site.axis)
    if angle is None:
        return check.skip("no plane surface was found where it enters; model the face flat around it")
    if angle > _SKEW:
        return check.decide(False, f"it is {angle:.1f}° out of square with the surface; set it square")
    return check.decide(True, f"flush and square in {face}")
