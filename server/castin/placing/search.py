"""Finds a layout of lifting anchors under one element's settings. Counts bound the work, never time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely

from castin.assessment.assess import Assessment
from castin.assessment.setup import ElementInputs
from castin.placing import patterns
from castin.placing.estimate import estimate, greatest_shares
from castin.placing.misses import Cause, Miss
from castin.placing.obstacles import Obstacles
from castin.placing.patterns import Layout
from castin.placing.pose import Pose, pose_of
from castin.placing.results import NewAnchor
from castin.placing.seats import Ground, Seats
from castin.placing.verdict import Judge
from castin_geometry.model.anchors import Anchor, Identity, Kind
from castin_geometry.model.elements import Element
from castin_geometry.model.sites import Face, Site
from castin_geometry.panels.panel import find_panel
from castin_geometry.solids.frame import Array, Frame
from castin_rules.lifting.attitudes import final_up
from castin_rules.lifting.products import Lifter, SphericalHead, Universal
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.stages import Stage, find_stages, strengths
from castin_rules.rule_sets import BY_TABLE

# For one product and one number of anchors: layouts that are estimated, and that the anchors' checks fail.
_MOST_ESTIMATES, _MOST_FAILURES = 40, 5
# For one number of anchors, layouts whose stress is found. And in all, layouts that are checked.
_MOST_STRESSES, _MOST_TRIALS = 8, 80
# The centre of gravity may be off by this part of the element's size, and must not tilt it by more than
# these degrees: as a rule, and where nothing else has room.
_UNCERTAIN, _STEADY, _BARELY_STEADY = 0.02, 5.0, 12.0
# A longer element swings too freely on one anchor.
_SHORT = 1000.0


class Found(NamedTuple):
    anchors: tuple[NewAnchor, ...]
    notes: tuple[str, ...] = ()


class _Scheme(NamedTuple):
    number: int
    in_row: bool
    # In the edges of a slab, and not in its top.
    in_edges: bool = False
    # With headed anchors in a narrow face, which their source does not cover.
    as_modelled: bool = False
    note: str = ""


@dataclass(eq=False)
class Memory:
    """What searches on one element share, whatever their rigging."""

    poses: dict[tuple[float, ...], Pose] = field(default_factory=dict)
    seats: dict[tuple[object, ...], Seats] = field(default_factory=dict)


class Search:
    def __init__(
        self,
        element: Element,
        inputs: ElementInputs,
        products: Sequence[Lifter],
        memory: Memory | None = None,
    ) -> None:
        """`products` are tried in their order."""
        self._products, self._memory = products, memory or Memory()
        self._judge = Judge(element, inputs)
        self._settings: Settings = inputs.settings.table("lifting")
        self._context = Assessment(element, inputs, ()).context(BY_TABLE["lifting"])
        panel = find_panel(element)
        self._bearing = panel.bearing.solid if panel else self._context.solid
        parts = panel.bearing.parts if panel else element.concrete_parts
        self._ground = Ground(self._context, self._settings, parts, Obstacles(element))
        self.strength = min(strengths(self._context, self._settings, parts).values())
        final = self._context.strength_class(parts)
        self.final_strength = final.f_ck_cube if final else 0.0
        self._trials = 0
        self._stresses: dict[bytes, Miss | float] = {}
        self.misses = [Miss(Cause.NO_PRODUCT, "")]
        # The seats of each product that was looked at.
        self.looked_at: list[Seats] = []
        self.is_on_edge = self.is_tall = False

    @property
    def nearest(self) -> Miss:
        return max(self.misses, key=lambda miss: miss.nearness)

    def layouts(self) -> Iterator[Found]:
        """Those of the fewest anchors that will do: one for each product that has one."""
        for pose in self._poses():
            stages = self._stages(pose)
            self.is_on_edge |= stages[0].group.narrow
            for scheme in self._schemes(pose, stages):
                found, first = None, len(self._stresses)
                for product in self._fitting(scheme, stages):
                    if self._is_over():
                        return
                    if scheme.number * product.rated < max(stage.force for stage in stages):
                        continue
                    if anchors := self._layout(
                        self._seats(pose, scheme, product), pose, scheme, stages, first
                    ):
                        yield (found := Found(anchors, tuple(filter(None, [scheme.note]))))
                if found:
                    return
            self._explain_load(pose, stages)

    def stands_on_edge(self) -> bool:
        """Whether it hangs as a wall does, in the attitude that is tried first."""
        return self._stages(next(self._poses()))[0].group.narrow

    def _is_over(self) -> bool:
        return self._trials >= _MOST_TRIALS or self.misses[-1].cause is Cause.NO_STRESS

    def _poses(self) -> Iterator[Pose]:
        stated = final_up(self._context, self._settings)
        upright = self._pose(np.array(stated or (0.0, 0.0, 1.0)))
        self.is_tall = bool(upright.sizes[2] > 2 * upright.sizes[0])
        if stated:
            yield upright
            return
        x, y, z = upright.frame.axes
        # Other gear sets it upright, so a column is carried as it was cast.
        yield from map(self._pose, (y, -y, x, -x, z) if self.is_tall else (z, x, -x, y, -y))

    def _pose(self, up: Array) -> Pose:
        key, context = tuple(up.round(9).tolist()), self._context
        if key not in self._memory.poses:
            self._memory.poses[key] = pose_of(context.element, self._bearing, context.centre_of_gravity, up)
        return self._memory.poses[key]

    def _stages(self, pose: Pose) -> list[Stage]:
        """They depend on the attitude and not on the layout, so an anchor without a shape finds them."""
        top = Frame(pose.frame.to_world((0.0, 0.0, pose.box[1, 2])), pose.frame.axes)
        face, middle = Face(top, _ANYWHERE, (), 0.0), np.zeros(2)
        anchor = Anchor("", "", "", Identity(Kind.LIFTING), None, top)
        site = Site(anchor, face, middle, middle, 0.0, 0.0, 0.0, 0.0, self._ground.parts)
        return next(iter(find_stages(replace(self._context, sites=[site]), self._settings).values()))

    def _schemes(self, pose: Pose, stages: Sequence[Stage]) -> Iterator[_Scheme]:
        (length, width, _), narrow = pose.sizes.tolist(), stages[0].group.narrow
        height = float(pose.box[1, 2]) if narrow or not pose.planes else _height_above(pose)
        rolling, pitching = (math.degrees(math.atan2(_UNCERTAIN * size, height)) for size in (width, length))
        is_single = pitching <= _STEADY and length <= _SHORT
        # A straight wall has room for one row only.
        is_wide = not narrow or pose.gyration[1, 1] > 150.0
        schemes = [_Scheme(1, True)] * is_single + [_Scheme(2, True)] * (rolling <= _STEADY)
        for count in (3, 4, 6, 8) if self._settings.equaliser else (3, 4):
            schemes += [_Scheme(count, False)] * bool(is_wide)
            schemes += [_Scheme(count, True)] * (
                self._settings.equaliser and count > 3 and rolling <= _STEADY
            )
        if not narrow:
            schemes += [one._replace(in_edges=True) for one in schemes if one.number > 3 and not one.in_row]
        if _STEADY < rolling <= _BARELY_STEADY:
            schemes.append(_Scheme(2, True, note="It has room for one row only, and rolls easily; guide it."))
        if not is_single and pitching <= _BARELY_STEADY and length <= 2 * _SHORT:
            schemes.append(
                _Scheme(1, True, note="It has room for one anchor only, and swings easily; guide it.")
            )
        yield from schemes
        if narrow:
            yield from (scheme._replace(as_modelled=True) for scheme in schemes)

    def _fitting(self, scheme: _Scheme, stages: Sequence[Stage]) -> Iterator[Lifter]:
        group, settings = stages[0].group, self._settings
        is_loose = (
            scheme.number > (2 if scheme.in_row else 3) and settings.sling_angle and not settings.equaliser
        )
        for product in self._products:
            if scheme.as_modelled:
                fits = isinstance(product, SphericalHead) and self._context.anchors.as_modelled
            elif scheme.in_edges or group.narrow:
                fits = product.narrow
            else:
                # Over a rib or in a parapet, a slab has a narrow face too.
                fits = not product.narrow or not group.is_prism
            if fits and product.least_strength > self.strength:
                needs = f"{product.name} needs a cube strength of {product.least_strength:g} N/mm²"
                text = f"{needs}, and it has {self.strength:g}"
                self.misses.append(Miss(Cause.STRENGTH, text, product.least_strength / self.strength))
            elif fits and not (is_loose and isinstance(product, Universal)):
                yield product

    def _seats(self, pose: Pose, scheme: _Scheme, product: Lifter) -> Seats:
        settings = self._settings
        key = (pose, product, scheme.in_edges, scheme.as_modelled, self.strength, settings.sling_direction)
        if key not in self._memory.seats:
            poses = [pose, pose.turned(1), pose.turned(-1)] if scheme.in_edges else [pose]
            self._memory.seats[key] = Seats(self._ground, poses, product, scheme.as_modelled)
        if (seats := self._memory.seats[key]) not in self.looked_at:
            self.looked_at.append(seats)
        return seats

    def _candidates(
        self, seats: Seats, pose: Pose, scheme: _Scheme, shares: Array, tilt: float
    ) -> Iterator[Layout]:
        if not len(seats):
            return iter(())
        if scheme.number == 1:
            return patterns.singles(seats)
        if scheme.number == 2:
            return patterns.pairs(seats, pose, shares, tilt)
        return (patterns.rows if scheme.in_row else patterns.fields)(seats, pose, scheme.number)

    def _layout(
        self, seats: Seats, pose: Pose, scheme: _Scheme, stages: Sequence[Stage], first_stress: int
    ) -> tuple[NewAnchor, ...]:
        settings, failures = self._settings, 0
        shares = greatest_shares(seats, stages, settings)
        if not len(seats) or shares.max() * scheme.number < 1:
            return ()
        overloads = 0
        for layout in islice(
            self._candidates(seats, pose, scheme, shares, settings.max_tilt), _MOST_ESTIMATES
        ):
            key = seats.points[[*layout]].tobytes()
            stress = self._stresses.get(key)
            if isinstance(stress, Miss):
                continue
            miss = estimate(seats, layout, stages, settings)
            if miss is None:
                if stress is None and len(self._stresses) - first_stress >= _MOST_STRESSES:
                    break
                self._trials += 1
                anchors = tuple(seats.anchor(index, f"L{n}") for n, index in enumerate(layout, 1))
                verdict = self._judge.of_anchors(anchors)
                if isinstance(verdict, Miss):
                    miss, failures = verdict, failures + (1 if verdict.misplaced else 2)
                    for place in verdict.misplaced:
                        seats.drop(layout[place], 60.0)
                else:
                    stress = self._stresses[key] = self._judge.of_stress(verdict)
                    if not isinstance(stress, Miss):
                        return anchors
                    miss = stress
            self._note(miss, seats, scheme)
            overloads += miss.cause in (Cause.LOAD, Cause.ANGLE)
            is_hopeless = miss.cause is Cause.LOAD and miss.excess > 1.5
            if failures >= _MOST_FAILURES or overloads >= 6 or is_hopeless or self._is_over():
                break
        return ()

    def _note(self, miss: Miss, seats: Seats, scheme: _Scheme) -> None:
        """That a last resort does not hold it is no reason to give."""
        if not scheme.note or miss.cause > Cause.LOAD:
            self.misses.append(
                miss._replace(text=f"with {scheme.number} × {seats.product.name}, {miss.text}")
            )

    def _explain_load(self, pose: Pose, stages: Sequence[Stage]) -> None:
        """What is too weak was passed over in silence. The strongest that has room says by how much."""
        if self.nearest.cause > Cause.LOAD:
            return
        for scheme in self._schemes(pose, stages):
            for product in sorted(self._fitting(scheme, stages), key=lambda product: -product.rated):
                seats = self._seats(pose, scheme, product)
                layouts = self._candidates(seats, pose, scheme, np.full(len(seats), np.inf), 90.0)
                if (layout := next(layouts, None)) is not None:
                    if miss := estimate(seats, layout, stages, self._settings):
                        self._note(miss, seats, scheme)
                    if miss is None or miss.cause is Cause.LOAD:
                        break


_ANYWHERE = shapely.box(-1.0, -1.0, 1.0, 1.0)


def _height_above(pose: Pose) -> float:
    """Of its upper surface, on average, above its centre of gravity."""
    plans = [plane.plan for plane in pose.planes]
    levels = [plane.over(shapely.get_coordinates(plane.plan.centroid))[0, 2] for plane in pose.planes]
    return float(np.average(levels, weights=shapely.area(plans)))
