"""All forces on an element in one stage of its life, from the legs that load its anchors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from castin_geometry.model.reasons import waiting
from castin_geometry.solids.frame import TOLERANCE, Array, cross, unit
from castin_rules.context import Context
from castin_rules.handling.forces import Body, Loading, OutsideMethodError
from castin_rules.lifting.pulls import slings_of
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import ADHESION_BY_SHAPE
from castin_rules.lifting.settings import Settings as LiftingSettings
from castin_rules.lifting.stages import Stage
from castin_rules.lifting.swinging import swung_states
from castin_rules.lifting.turning import Turn

# Slack slings on more anchors than this have too many states to try.
MOST_SLACK = 12
# Among the pairs of two hooks' states, each hook keeps so many.
_FEW_STATES = 6


class _Hook(NamedTuple):
    """The taut legs of one hook that lifts with 1 kN."""

    points: Array
    forces: Array
    feet: Array
    # Where that force acts on the element.
    held: Array


class Loadings:
    """Of one element under one rigging."""

    def __init__(self, context: Context, body: Body, settings: LiftingSettings, equaliser: bool) -> None:
        self._weight, self._centre = body.weight, context.centre_of_gravity
        self._solid, self._settings, self._equaliser = context.solid, settings, equaliser
        # `sling_angle` is an upper bound, and stresses are greatest at an end of the range.
        slings = slings_of(settings)
        self._slings = [*dict.fromkeys((slings, replace(slings, angle=0.0)))]
        self._hooks: dict[LiftingSet, list[tuple[Array, _Hook]]] = {}
        self._swung_hooks: dict[tuple[LiftingSet, bytes], list[_Hook]] = {}

    def of(self, stage: Stage, sets: Sequence[LiftingSet]) -> list[Loading]:
        group = stage.group
        if group.is_of_tubes and not group.is_final and (finals := [one for one in sets if one.is_final]):
            return [] if stage.tilting or stage.turns else [*self._carried_flat(stage, finals[0])]
        if stage.turns:
            return [loading for turn in stage.turns for loading in self._turning(stage, turn, sets)]
        if stage.tilting:
            return [*self._raised(stage, group, stage.tilting.ups)]
        found = [*self._hanging(stage)]
        if group.narrow and (lean := math.sin(math.radians(self._settings.transverse_angle))):
            # Leaning on its table, it bends as by this part of its weight when it lies flat.
            found += (_scaled(one, lean) for one in self._raised(stage, group, group.lying_ups))
        return found

    def _weights(self, stage: Stage, is_lying: bool) -> tuple[float, float]:
        """The factor on the weight, and the adhesion that is spread in another way than the weight."""
        stuck = stage.adhesion
        spread = stuck.force if stuck and is_lying and stuck.formwork not in ADHESION_BY_SHAPE else 0.0
        return (stage.force - spread) / self._weight, spread

    def _hanging(self, stage: Stage) -> Iterator[Loading]:
        weights = self._weights(stage, not stage.group.narrow)
        for group in filter(None, (stage.group, stage.group.lying)):
            if group not in self._hooks:
                self._hooks[group] = [*self._hooks_above(group)]
            for up, hook in self._hooks[group]:
                yield Loading(up, *weights, hook.points, stage.force * hook.forces, hook.feet)

    def _hooks_above(self, group: LiftingSet) -> Iterator[tuple[Array, _Hook]]:
        hanging, axes = group.hanging, group.frame.axes
        if len(group.sites) > MOST_SLACK and not (self._equaliser and hanging.shared):
            raise OutsideMethodError(
                waiting(
                    f"it is not known which of its {len(group.sites)} anchors carry; "
                    "use an equaliser, and set equaliser = true under [lifting]",
                    "lifting",
                    "equaliser",
                )
            )
        vertical, (x, y, z) = np.dot(hanging.vertical, axes), hanging.vertical
        for slings in self._slings if len(group.sites) > 1 else self._slings[-1:]:
            for state in hanging.states(slings, self._equaliser):
                forces = []
                for leg in state.values():
                    aside, (u, v) = math.tan(math.radians(leg.angle)), leg.towards
                    forces.append((leg.share * (x + aside * u), leg.share * (y + aside * v), leg.share * z))
                yield vertical, _hook(group, [*state], np.array(forces), group.frame.origin)

    def _swung(self, group: LiftingSet, up: Array) -> list[_Hook]:
        if known := self._swung_hooks.get((group, up.tobytes())):
            return known
        vertical, hooks = group.frame.axes @ up, {}
        for slings in self._slings:
            for state in swung_states(group, slings, self._equaliser, vertical):
                forces = np.array([one.leg.force * one.direction for one in state])
                anchors = [one.anchor for one in state]
                key = (*anchors, *forces.round(3).ravel().tolist())
                hooks[key] = _hook(group, anchors, forces, group.frame.to_world(state[0].held))
        return self._swung_hooks.setdefault((group, up.tobytes()), [*hooks.values()])

    def _raised(self, stage: Stage, group: LiftingSet, ups: Iterable[Array]) -> Iterator[Loading]:
        """It bends most while it still lies flat, with its foot on the ground."""
        factor, adhesion = self._weights(stage, is_lying=True)
        for up in ups:
            to_ground = unit((group.frame.z @ up) * up - group.frame.z)
            ground = self._solid.extent(to_ground)[1]
            moment = factor * self._weight * (ground - float(self._centre @ to_ground))
            moment += adhesion * (ground - float(group.form.centroid @ to_ground))
            for hook in self._swung(group, up):
                force = min(moment / max(ground - float(hook.held @ to_ground), TOLERANCE), stage.force)
                yield Loading(up, factor, adhesion, hook.points, force * hook.forces, hook.feet, to_ground)

    def _turning(self, stage: Stage, turn: Turn, sets: Sequence[LiftingSet]) -> Iterator[Loading]:
        if turn.on_ground:
            yield from self._raised(stage, turn.own, [turn.towards])
        # Both sets see the same turn in the air.
        if turn.in_air and sets.index(turn.own) < sets.index(turn.other):
            axis = cross(turn.own.frame.z, turn.towards)
            for up in turn.attitudes:
                yield from self._between(stage, turn.own, turn.other, up, cross(axis, up))

    def _carried_flat(self, stage: Stage, top: LiftingSet) -> Iterator[Loading]:
        """A tube low in a column serves to carry it flat, together with the anchors at its top."""
        along = unit(_middle(stage.group) - _middle(top))
        up = unit(cross(along, stage.group.sites[0].axis))
        for side in (up, -up):
            yield from self._between(stage, top, stage.group, side, along)

    def _between(
        self, stage: Stage, one: LiftingSet, other: LiftingSet, up: Array, level: Array
    ) -> Iterator[Loading]:
        """On two hooks with vertical lines, by the lever rule along `level`."""
        weights = self._weights(stage, is_lying=True)
        hooks = (_extremes(self._swung(group, up), level) for group in (one, other))
        for first, second in product(*hooks):
            start, end = (float((hook.held - self._centre) @ level) for hook in (first, second))
            part = min(max(end / (end - start), 0.0), 1.0) if abs(end - start) > TOLERANCE else 0.5
            forces = stage.force * np.concatenate([part * first.forces, (1 - part) * second.forces])
            points, feet = (np.concatenate([first[field], second[field]]) for field in (0, 2))
            yield Loading(up, *weights, points, forces, feet)


def _middle(group: LiftingSet) -> Array:
    return group.frame.to_world(np.mean(group.points, axis=0))


def _extremes(hooks: list[_Hook], level: Array) -> list[_Hook]:
    """Of many states, those with the fewest legs, and of those the ones furthest each way."""
    if len(hooks) <= 2 * _FEW_STATES:
        return hooks
    ranks = ((lambda hook, sign=sign: (len(hook.points), sign * hook.held @ level)) for sign in (1, -1))
    return [hook for rank in ranks for hook in sorted(hooks, key=rank)[:_FEW_STATES]]


def _hook(group: LiftingSet, anchors: Sequence[int], forces: Array, held: Array) -> _Hook:
    """The forces are in the set's frame."""
    points, feet = _ends(group).take(anchors, axis=1)
    return _Hook(points, forces.dot(group.frame.axes), feet, held)


@lru_cache(maxsize=4)
def _ends(group: LiftingSet) -> Array:
    """Where each leg pulls, and each anchor's foot."""
    points = group.frame.to_world(group.points)
    depths = [site.axis * min(site.reach, site.thickness - TOLERANCE) for site in group.sites]
    return np.array([points, points if group.is_of_tubes else points - depths])


def _scaled(loading: Loading, part: float) -> Loading:
    return loading._replace(
        factor=part * loading.factor, adhesion=part * loading.adhesion, forces=part * loading.forces
    )
