"""How an element is rigged, as the report holds it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import isfinite

import shapely

from castin.report.messages import coordinates
from castin_geometry.solids.sections import polygons_in
from castin_geometry.solids.solid import Solid
from castin_proto import report_pb2 as pb
from castin_rules.lifts import Lift, Rigging

_GRAVITY = 9.81
_STRENGTHS = {"lifting.least_strength": "the anchors", "handling.least_strength": "the element itself"}


def add_rigging(message: pb.Element, rigging: Rigging, solid: Solid) -> None:
    """After its figures."""
    sheet = message.rigging
    sheet.weight_kn, sheet.mass_t = round(rigging.weight, 4), round(rigging.weight / _GRAVITY, 4)
    sheet.centre_of_gravity_mm.extend(coordinates(rigging.centre))
    sheet.dynamic_factor = rigging.dynamic_factor
    added: dict[str, float] = defaultdict(float)
    for title, weight in rigging.added:
        added[title] += weight
    for title, weight in added.items():
        sheet.added_weights.add(title=title, value=round(weight, 4), unit="kN")
    sheet.least_strength.CopyFrom(least_strength(message.figures))
    for lift in rigging.lifts:
        _fill(sheet.lifts.add(), lift, solid)


def least_strength(figures: Sequence[pb.Figure]) -> pb.Figure:
    """The greater of the two. One alone could be too low, so it is only named in the note."""
    known = {f.id: f.value for f in figures if f.id in _STRENGTHS and f.HasField("value")}
    # A note starts with its cause.
    causes = {f.id: f" ({f.note.split('; ')[0].split(': ')[0]})" for f in figures if f.note}
    parts = [
        f"{known[name]:g} N/mm² for {what}"
        if name in known
        else f"not known for {what}{causes.get(name, '')}"
        for name, what in _STRENGTHS.items()
    ]
    return pb.Figure(
        title="Least cube strength",
        value=max(known.values()) if len(known) == len(_STRENGTHS) else None,
        unit="N/mm²",
        note="; ".join(parts),
    )


def _fill(message: pb.Lift, lift: Lift, solid: Solid) -> None:
    message.attitude, message.equaliser = lift.attitude, lift.equaliser
    message.height_mm, message.headroom_mm = round(lift.height, 1), round(lift.headroom, 1)
    message.hook_mm.extend(coordinates(lift.hook, 2))
    message.beam_mm.extend(round(span, 1) for span in lift.beam or () if span)
    message.instructions.extend(lift.instructions)
    if isfinite(lift.leg_load):
        message.leg_load_kn, message.leg_load_t = round(lift.leg_load, 4), round(lift.leg_load / _GRAVITY, 4)
    for name, strength in lift.strengths.items():
        message.stages.add(load_case=name, cube_strength=strength)
    for leg in lift.legs:
        message.legs.add(
            anchor=leg.anchor,
            start_mm=coordinates(leg.start, 2),
            end_mm=coordinates(leg.end, 2),
            length_mm=round(leg.length, 1),
            level_length_mm=leg.level_length and round(leg.level_length, 1),
            angle=round(leg.angle, 2),
            forces_kn=[round(leg.forces[name], 4) for name in lift.strengths] * isfinite(lift.leg_load),
            clutch=leg.clutch,
        )
    for name, frame in lift.views.items():
        x, y = coordinates(frame.x, 9), coordinates(frame.y, 9)
        drawn = message.views.add(view=pb.View(name=name, origin_mm=coordinates(frame.origin), x=x, y=y))
        for ring in shapely.get_rings(polygons_in(solid.projection(frame).simplify(0.5))):
            drawn.outline.add(points_mm=coordinates(shapely.get_coordinates(ring), 1))
