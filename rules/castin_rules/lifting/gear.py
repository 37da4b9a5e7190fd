"""What the yard needs for one set of anchors: slings, beam and clutches, and what to do with them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from castin_geometry.model.forms import FormKind
from castin_geometry.solids.frame import Array, Frame, cross
from castin_geometry.solids.solid import Solid
from castin_rules.context import Context
from castin_rules.lifting.assumptions import turning_text
from castin_rules.lifting.loads import greatest_force, has_own_check
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.products import Socket, SphericalHead, Tabulated, Universal
from castin_rules.lifting.pulls import slings_of
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.stages import Stage
from castin_rules.lifts import Lift, SlingLeg
from castin_rules.product import Product

# The checks hold for a beam at any height. Its legs are given for this one, above the element's top.
BEAM_ABOVE = 1000.0
# Longer legs than `sling_angle` asks for are covered, so a hook is kept this far above the element's top.
_HOOK_ABOVE = 300.0
# A load class counts 10 kN to the tonne.
_KN_PER_CLASS = 10.0


def _has_hook(settings: Settings, group: LiftingSet) -> bool:
    """Whether leaning legs meet in one hook."""
    return settings.sling_direction == "inward" and _legs_lean(settings, group)


def _legs_lean(settings: Settings, group: LiftingSet) -> bool:
    foot = group.hanging.offset
    return settings.sling_angle >= 0.1 and any(math.dist(point[:2], foot) > 1 for point in group.points)


def leg_ends(solid: Solid, settings: Settings, group: LiftingSet) -> Array:
    """At the hook or the beam, in the set's frame, for the shortest legs that `sling_angle` allows."""
    points, foot = np.array(group.points), group.hanging.offset
    highest = solid.extent(group.frame.z)[1] - float(group.frame.origin @ group.frame.z)
    top = highest + BEAM_ABOVE
    if not _legs_lean(settings, group):
        return np.column_stack([points[:, :2], np.full(len(points), top)])
    meeting = np.array([*foot, slings_of(settings).hook_level(group.points, foot)])
    if _has_hook(settings, group):
        return np.tile([*foot, max(meeting[2], highest + _HOOK_ABOVE)], (len(points), 1))
    return np.asarray(points + (top - points[:, 2:]) / (meeting[2] - points[:, 2:]) * (meeting - points))


def plan_lift(
    context: Context, settings: Settings, stages: Sequence[Stage], lifters: Sequence[LiftingPoint]
) -> Lift:
    solid, group = context.solid, stages[0].group
    frame, local = group.frame, leg_ends(solid, settings, group)
    starts, ends = frame.to_world(group.points), frame.to_world(local)
    shown = [stage for stage in stages if any(has_own_check(stage, lifter) for lifter in lifters)]
    level = _lengths(solid, settings, group.lying) if group.lying else {}
    legs = [
        SlingLeg(
            lifter.site.global_id,
            start,
            end,
            math.dist(start, end),
            math.degrees(math.acos(min(float((end - start) @ frame.z) / math.dist(start, end), 1.0))),
            {stage.name: greatest_force(stage, lifter) for stage in shown},
            _clutch(lifter, context.product(lifter.site)),
            level.get(lifter.site.global_id),
        )
        for lifter, start, end in zip(lifters, starts, ends, strict=True)
    ]
    hook = frame.to_world((*group.hanging.offset, local[0, 2]))
    views = _views(solid, group)
    return Lift(
        _attitude(group),
        legs,
        float(local[0, 2]) - max(z for _, _, z in group.points),
        float(hook @ frame.z) - solid.extent(frame.z)[0],
        hook,
        None if _has_hook(settings, group) else _beam(group, ends, views["Elevation"]),
        settings.equaliser and not group.hanging.determinate,
        float(np.max([force for leg in legs for force in leg.forces.values()], initial=0.0)),
        {stage.name: min(lifter.strengths[stage.age] for lifter in lifters) for stage in shown},
        list(dict.fromkeys(_instructions(settings, stages))),
        views,
    )


def _lengths(solid: Solid, settings: Settings, group: LiftingSet) -> dict[str, float]:
    ends = zip(group.sites, group.points, leg_ends(solid, settings, group), strict=True)
    return {site.global_id: math.dist(start, end) for site, start, end in ends}


def _beam(group: LiftingSet, ends: Array, elevation: Frame) -> tuple[float, float] | None:
    """One anchor needs none, and only anchors that are in no row need a frame."""
    if group.hanging.row is None:
        length, _, width = np.ptp(elevation.to_local(ends), axis=0).tolist()
        return length, width
    length = float(np.ptp(group.frame.to_local(ends)[:, :2] @ group.hanging.row))
    return (length, 0.0) if length > 1 else None


def _views(solid: Solid, group: LiftingSet) -> dict[str, Frame]:
    """From the side on which the legs spread, and from above unless it hangs on edge from one row."""
    frame, row = group.frame, group.hanging.row
    along = solid.lengthwise(frame.z)
    offsets = np.array(group.points) - np.mean(group.points, axis=0)

    def shown(direction: Array) -> tuple[int, int, float]:
        """A flight's slope, else a row's length, else the element's."""
        stations = offsets @ (frame.axes @ direction)
        low, high = solid.extent(direction)
        slope = abs(float(stations @ offsets[:, 2])) / 1e5
        return round(slope), round(float(np.ptp(stations)) / 100) * (row is not None), high - low

    along = max(along, cross(frame.z, along), key=shown)
    along = along if along @ (1.0, 0.1, 0.01) > 0 else -along
    views = {"Elevation": Frame.along(frame.origin, cross(along, frame.z), along)}
    if row is None or not group.narrow:
        views["Plan"] = Frame.along(frame.origin, frame.z, along)
    return views


def _attitude(group: LiftingSet) -> str:
    if group.is_final:
        return "as it stands in the building"
    return "on edge, not as it stands in the building" if group.narrow else "lying flat"


def _clutch(lifter: LiftingPoint, product: Product | None) -> str:
    """As far as the product's data or the model says."""
    site = lifter.site
    if isinstance(product, Socket):
        return f"swivel or loop with thread Rd{product.thread:g}, as its maker allows for the angle"
    if isinstance(product, SphericalHead | Universal):
        kind = "spherical-head" if isinstance(product, SphericalHead) else "ring"
        return f"{kind} clutch for load class {product.rated / _KN_PER_CLASS:g} t"
    if isinstance(product, Tabulated):
        return f"its maker's clutch for {product.name}"
    if lifter.is_tube:
        return "bar through the tube, slung at both ends"
    if site.form is not None and site.form.kind is FormKind.LOOP:
        return "hook or shackle, as the loop's maker allows"
    markings = site.anchor.markings
    if markings.load_class:
        return f"its maker's clutch; the model states load class {markings.load_class / _KN_PER_CLASS:g} t"
    if markings.thread and site.form is not None and site.form.kind is FormKind.SOCKET:
        return f"its maker's swivel; the model states a thread of {markings.thread:g} mm"
    return "not known; ask the anchor's maker"


def _instructions(settings: Settings, stages: Sequence[Stage]) -> Iterator[str]:
    group = stages[0].group
    if group.narrow:
        yield {
            True: "It may be tilted up by these anchors only as checked: with its lower edge on the ground",
            False: "Do not tilt it up from flat by these anchors: cast it upright, or use a tilting table",
            None: "Do not tilt it up from flat by these anchors: that has not been decided or checked",
        }[settings.tilt_up]
    elif not any(stage.turns for stage in stages):
        yield "Do not tilt or turn it by these anchors"
    if group.narrow and settings.transverse_angle:
        yield f"The pull may lean up to {settings.transverse_angle:g}° out of the wall's plane"
    yield from (turning_text(settings, turn) for stage in stages for turn in stage.turns)
    if group.lying:
        yield "It comes off the form level, and hangs sloping in the end; each has its own lengths of leg"
    if 0.5 <= group.hanging.tilt < 90:
        yield f"It hangs tilted by {group.hanging.tilt:.1f}°"
