"""Rules out by statics and the products' own loads what the check would fail. It passes nothing."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from castin.placing.misses import Cause, Miss
from castin.placing.patterns import Layout
from castin.placing.seats import Seats
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.lifting import families
from castin_rules.lifting.pulls import slings_of
from castin_rules.lifting.resistance import ANGLE_SLACK, Member, Pull
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.stages import Stage
from castin_rules.lifting.statics import Hanging

# What an estimate may be off by before it rules a layout out.
_DOUBT = 1.002
_FAR = 1e4
# A greater share of one of two anchors is worth a word.
_UNEVEN = 0.65


def greatest_shares(seats: Seats, stages: Sequence[Stage], settings: Settings) -> Array:
    """For each seat, the part of the load that it could take under a vertical leg."""
    shares = np.full(len(seats), seats.product.rated / max(stage.force for stage in stages))
    widths = np.unique(seats.widths.round())
    for width in widths.tolist() if seats.product.narrow and len(widths) < 12 else ():
        member, own = Member(width + TOLERANCE, _FAR, _FAR), seats.widths.round() == width
        for stage in stages:
            pull, lever = (Pull(0.0, 90.0), 0.5) if stage.tilting else (Pull(), 1.0)
            load = families.resist(seats.product, seats.strengths[stage.age], member, pull, settings).load
            shares[own] = np.minimum(shares[own], (load or 0.0) / (lever * stage.force))
    return np.asarray(shares * _DOUBT)


def estimate(seats: Seats, layout: Layout, stages: Sequence[Stage], settings: Settings) -> Miss | None:
    hanging, product = Hanging([tuple(point) for point in seats.points[[*layout]].tolist()]), seats.product
    if hanging.outside or (hanging.row is not None and hanging.level < TOLERANCE):
        return Miss(Cause.RIGGING, "the places that are left for anchors do not hold its centre of gravity")
    if hanging.tilt > settings.max_tilt:
        text = f"it would hang tilted by {hanging.tilt:.1f}°, where {settings.max_tilt:g}° is accepted"
        return Miss(Cause.RIGGING, text, hanging.tilt / settings.max_tilt)
    worst = None
    for index, legs in zip(layout, hanging.legs(slings_of(settings), settings.equaliser), strict=True):
        lifter, leg = seats.measured(index), max(legs, key=lambda leg: leg.force)
        assert lifter is not None
        (x, y, z), turn = seats.axis(index).tolist(), math.radians(leg.angle)
        along = math.sin(turn) * (leg.towards[0] * x + leg.towards[1] * y) + math.cos(turn) * z
        angle = max(math.degrees(math.acos(min(along, 1.0))) - hanging.tilt, 0.0)
        if angle > product.max_angle + ANGLE_SLACK and not (seats.in_edges or seats.as_modelled):
            text = f"a leg would pull {angle:.1f}° from its axis, where {product.max_angle:g}° is allowed"
            return Miss(Cause.ANGLE, text, angle / product.max_angle)
        for stage in stages:
            pull, force = (
                Pull(round(angle, 1), settings.transverse_angle * product.narrow),
                stage.force * leg.force,
            )
            if stage.tilting or seats.in_edges:
                pull, force = Pull(round(leg.angle, 1), 90.0), force * (0.5 if stage.tilting else 1.0)
            load: float | None = product.rated
            if lifter.member is not None:
                resistance = families.resist(
                    product, seats.strengths[stage.age], lifter.member, pull, settings
                )
                if not (load := resistance.load):
                    return Miss(Cause.ANGLE, resistance.message, load_case=stage.name, lacks_load=True)
            if load and force > _DOUBT * load and (worst is None or force / load > worst.excess):
                text = f"{force:.1f} kN in {stage.name} exceeds the {load:.1f} kN that it may carry"
                if len(layout) == 2 and (share := leg.force * math.cos(turn)) > _UNEVEN:
                    text += f", as they have no room to stand evenly and one takes {100 * share:.0f} %"
                worst = Miss(Cause.LOAD, text, force / load, stage.name)
    return worst
