"""Ranks layouts by the stress that the handling rules find, and moves anchors to where it is less."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

import numpy as np
from numpy.linalg import LinAlgError

from castin.placing import patterns
from castin.placing.patterns import Layout
from castin.placing.pose import Pose
from castin.placing.seats import Seats
from castin_geometry.solids.frame import Array
from castin_rules.context import Context
from castin_rules.handling.cases import Case, Life
from castin_rules.handling.forces import OutsideMethodError
from castin_rules.handling.settings import Settings

# The first step as a part of the element's size, and the last in mm.
_FIRST_STEP, _LAST_STEP = 0.08, 45.0
# Layouts that one descent tries, and stresses that are found in one search and in all on one element.
_MOST_MOVES, _MOST_STRESSES, _MOST_IN_ALL = 24, 60, 120
_GAIN = 0.98
# For the first step and each half of it: a utilisation that such steps cannot mend.
_OUT_OF_REACH = (4.0, 1.4, 1.15, 1.06)

Cases = dict[Hashable, list[Case]]


class Stresses:
    """Of one element under one rigging. They only rank: the check gives the verdict."""

    def __init__(self, context: Context, known: Cases) -> None:
        """The context has the element's other anchors. Searches at other strengths share `known`."""
        self._context, self._known = context, known
        self._most = min(len(known) + _MOST_STRESSES, _MOST_IN_ALL)
        self._settings = context.table("handling", Settings)
        assert context.tables is not None
        self._rigging = repr(context.tables("lifting").model_dump(exclude={"cube_strength", "max_tilt"}))

    def used(self, seats: Seats, layout: Layout) -> float:
        """The utilisation; infinite if it cannot be found."""
        sites = [lifter.site for lifter in map(seats.measured, layout) if lifter]
        life = Life(replace(self._context, sites=[*self._context.sites, *sites]), self._settings)
        key = (self._rigging, seats.frame, *sorted(seats.points[index].tobytes() for index in layout))
        if key not in self._known:
            if len(self._known) >= self._most:
                return np.inf
            try:
                self._known[key] = life.as_rigged
            except (OutsideMethodError, LinAlgError):
                self._known[key] = []
        limits = [(life.limit(life.strengths[case.stage.age]), case) for case in self._known[key]]
        return round(
            max((limit.used_by(case.stresses.worst(limit)) for limit, case in limits), default=np.inf), 4
        )


def relieved(
    seats: Seats, pose: Pose, start: Layout, in_row: bool, used: Callable[[Layout], float], enough: float
) -> Layout:
    """By ever smaller steps, until the utilisation is `enough` or none gains."""
    best, least, tried = start, used(start), {start}
    step = _FIRST_STEP * pose.sizes[:2] * (1.0, 0.0 if in_row else 1.0)
    reaches = [*_OUT_OF_REACH]
    while reaches and step.max() >= _LAST_STEP and enough < least < reaches[0] * enough:
        for move in _moves(seats.points[[*best], :2], step):
            layout = patterns.nearest_to(seats, seats.points[[*best], :2] + move, in_row)
            if not layout or layout in tried or not (in_row or patterns.is_spread(seats, pose, layout)):
                continue
            if len(tried) > _MOST_MOVES:
                return best
            tried.add(layout)
            if (value := used(layout)) < _GAIN * least:
                best, least = layout, value
                break
        else:
            step, reaches = step / 2, reaches[1:]
    return best


def _moves(plan: Array, step: Array) -> Iterator[Array]:
    """First those that keep a layout's symmetry: apart and together. Then one side, and then one anchor."""
    axes = [(plan[:, axis], np.eye(2)[axis] * max(step[axis], _LAST_STEP)) for axis in (0, 1) if step[axis]]
    ways = [np.outer(np.sign(places) * (np.abs(places) > _LAST_STEP), way) for places, way in axes]
    along = axes[0][0]
    if len(plan) > 3:
        is_outer = np.abs(along) > np.abs(along).max() / 2
        ways += [ways[0] * some[:, None] for some in (is_outer, ~is_outer) if not is_outer.all()]
    ways += [
        np.outer(side, way) for places, way in axes for side in (places < -_LAST_STEP, places > _LAST_STEP)
    ]
    if len(plan) == 3:
        ways += [np.outer(one, way) for _, way in axes for one in np.eye(3)]
    return (sign * way for way in ways if way.any() for sign in (1, -1))
