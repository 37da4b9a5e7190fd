"""How an element gets from one set's attitude to another's, and what the legs carry on the way."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from castin_geometry.solids.frame import Array, cross, unit
from castin_geometry.solids.solid import Solid
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.slings import Leg, Slings
from castin_rules.lifting.statics import Hanging

_STEP = math.radians(15)
# Slings bridge a smaller turn, and a greater one has no plane of its own.
_LEAST, _MOST = math.cos(math.radians(30)), math.cos(math.radians(150))
# Anchors within this of one line along the axis of the turn hang from one hook together.
_ONE_ROW = 50.0


class Turn(NamedTuple):
    """As one set sees it."""

    own: LiftingSet
    other: LiftingSet
    # The other set holds the far end in the air.
    in_air: bool
    # The far edge rests on the ground.
    on_ground: bool
    # It is a wall that `tilt_up` says is raised from lying flat.
    is_tilt_up: bool

    @property
    def towards(self) -> Array:
        """Square to its own way up, towards the other's."""
        up, other = self.own.frame.z, self.other.frame.z
        return unit(other - (other @ up) * up)

    @property
    def attitudes(self) -> list[Array]:
        """The model's direction that points up at each step, from its own attitude to the other's."""
        up, towards = self.own.frame.z, self.towards
        whole = math.acos(float(up @ self.other.frame.z))
        angles = np.linspace(0, whole, math.ceil(whole / _STEP - 0.01) + 1).tolist()
        return [math.cos(angle) * up + math.sin(angle) * towards for angle in angles]


class TurningLeg(NamedTuple):
    anchor: int
    leg: Leg
    # In the set's frame: the vertical, and the leg's direction.
    vertical: Array
    direction: Array


def turns_of(group: LiftingSet, sets: Sequence[LiftingSet], settings: Settings) -> list[Turn]:
    """Until `turning` is set, both ways count. A turn on a table loads no anchor."""
    turns = []
    for other in sets:
        if not _is_turn(group, other):
            continue
        way = settings.turning
        is_tilt_up = bool(settings.tilt_up) and group.narrow != other.narrow
        # A column mostly has a second hook at its foot, whatever is done with walls.
        is_wall = is_tilt_up and not (group if group.narrow else other).is_column
        if way is None and is_wall:
            way = "ground"
        # Tilting a wall up from lying flat is a stage of its own.
        takes_over = _rank(group) >= _rank(other) and not (is_tilt_up and group.narrow)
        loaded = not group.is_of_tubes
        in_air, on_ground = way in (None, "air"), way in (None, "ground") and takes_over
        turns.append(Turn(group, other, loaded and in_air, loaded and on_ground, is_wall))
    return turns


def is_stranded(group: LiftingSet, sets: Sequence[LiftingSet]) -> bool:
    """Whether it holds the element upside down, with no third set to turn it by."""
    final = [other for other in sets if other.is_final]
    if group.is_of_tubes or not final or any(group.frame.z @ other.frame.z > _MOST for other in final):
        return False
    return not any(_is_turn(group, other) for other in sets)


def _is_turn(one: LiftingSet, other: LiftingSet) -> bool:
    # A tube low in a column serves to carry it flat, and nothing is turned onto it.
    if any(group.is_of_tubes and not group.is_final for group in (one, other)):
        return False
    return _MOST < float(one.frame.z @ other.frame.z) < _LEAST


def _rank(group: LiftingSet) -> tuple[bool, bool]:
    """An element goes from lying flat to standing on an edge, and from there to its place."""
    return group.is_final, group.narrow


def legs_in(turn: Turn, solid: Solid, slings: Slings, equaliser: bool) -> Iterator[TurningLeg]:
    """Both lines are vertical, so the lever rule divides the weight between them."""
    group, towards = turn.own, turn.towards
    points = group.frame.to_world(group.points) - group.frame.origin
    others = turn.other.frame.to_world(turn.other.points) - group.frame.origin
    axis = cross(group.frame.z, towards)
    hooks = list(_hooks(points @ towards, equaliser))
    for up in turn.attitudes:
        level = cross(axis, up)
        reaches = []
        if turn.in_air:
            reaches.append(float((others @ level).max()))
        if turn.on_ground:
            reaches.append(solid.extent(level)[1] - float(group.frame.origin @ level))
        for hooked in hooks if reaches else ():
            stations = points[hooked] @ level
            arm = -float(stations.mean() if equaliser else stations.max())
            reach = max(*reaches, 0.0)
            part = 1.0 if arm <= 0 else max(reach / (reach + arm), 0.5 * turn.on_ground)
            across = stations - stations.mean() if equaliser else np.zeros(len(hooked))
            plan = zip((points[hooked] @ axis).tolist(), across.tolist(), strict=True)
            states = Hanging([(x, y, 0.0) for x, y in plan]).legs(slings, equaliser)
            for index, legs in zip(hooked, states, strict=True):
                for leg in (leg for leg in legs if part * leg.share > 1e-6):
                    lean, (x, y) = math.radians(leg.angle), leg.towards
                    direction = math.cos(lean) * up + math.sin(lean) * (x * axis + y * level)
                    share = leg._replace(share=part * leg.share)
                    yield TurningLeg(index, share, group.frame.axes @ up, group.frame.axes @ direction)


def _hooks(stations: Array, equaliser: bool) -> Iterator[list[int]]:
    """The anchors that may carry together. Fixed legs go slack on the side that rises."""
    if equaliser:
        yield list(range(len(stations)))
        return
    taut = np.flatnonzero(stations <= stations.mean() + _ONE_ROW)
    rows = {tuple(taut[np.abs(stations[taut] - stations[index]) <= _ONE_ROW].tolist()) for index in taut}
    yield from map(list, sorted(rows))
