"""How many anchors to try in which arrangement, in the order of preference, and with which products."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from castin.placing import patterns
from castin.placing.patterns import Layout
from castin.placing.pose import Pose
from castin.placing.seats import Seats
from castin_geometry.solids.frame import Array
from castin_rules.lifting.products import Lifter, SphericalHead, Universal
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings

# The centre of gravity may be off by this part of the element's size, and must not tilt it by more than
# these degrees: as a rule, and where nothing else will do.
_UNCERTAIN, _STEADY, _BARELY_STEADY = 0.02, 5.0, 12.0
# A longer element swings too freely on one anchor.
_SHORT = 1000.0
# A wall whose radius of gyration across is less has room for one row only.
_STRAIGHT = 150.0
_ROLLS = "It hangs from one row of anchors and rolls easily; guide it while it is lifted."
_SWINGS = "It hangs from one anchor and swings easily; guide it while it is lifted."


class Scheme(NamedTuple):
    number: int
    in_row: bool
    # In the edges of a slab, and not in its top.
    in_edges: bool = False
    # With headed anchors in a narrow face, which their source does not cover.
    as_modelled: bool = False
    # What is wrong with it, if it is a last resort.
    warning: str = ""

    def takes(self, product: Lifter, group: LiftingSet, settings: Settings) -> bool:
        if self.as_modelled:
            return isinstance(product, SphericalHead)
        is_determinate = self.number <= (2 if self.in_row else 3)
        if isinstance(product, Universal) and not (is_determinate or settings.equaliser):
            return not settings.sling_angle and (self.in_edges or group.narrow)
        if self.in_edges or group.narrow:
            return product.narrow
        # Over a rib or in a parapet, a slab has a narrow face too.
        return not (product.narrow and group.is_prism)

    def least_share(self, settings: Settings) -> float:
        """Of the whole load, that the most loaded anchor takes at best."""
        return 1 / (2 if self.number > 3 and not settings.equaliser else self.number)

    def layouts(self, seats: Seats, pose: Pose, shares: Array, max_tilt: float) -> Iterator[Layout]:
        if not len(seats):
            return iter(())
        if self.number == 1:
            return patterns.singles(seats)
        if self.number == 2:
            return patterns.pairs(seats, pose, shares, max_tilt)
        return (patterns.rows if self.in_row else patterns.fields)(seats, pose, self.number)


def schemes_for(pose: Pose, narrow: bool, settings: Settings, as_modelled: bool) -> list[Scheme]:
    length, width, _ = pose.sizes.tolist()
    height = float(pose.box[1, 2]) if narrow or not pose.planes else _height_of_top(pose)
    rolling, pitching = (math.degrees(math.atan2(_UNCERTAIN * size, height)) for size in (width, length))
    is_single, in_row = pitching <= _STEADY and length <= _SHORT, rolling <= _STEADY
    schemes = [Scheme(1, True)] * is_single + [Scheme(2, True)] * in_row
    for number in (3, 4, 6, 8) if settings.equaliser else (3, 4):
        schemes += [Scheme(number, False)] * bool(not narrow or pose.gyration[1, 1] > _STRAIGHT)
        schemes += [Scheme(number, True)] * (settings.equaliser and number > 3 and in_row)
    if not in_row and rolling <= _BARELY_STEADY:
        schemes += (Scheme(n, True, warning=_ROLLS) for n in ((2, 4) if settings.equaliser else (2,)))
    if not narrow:
        schemes += [one._replace(in_edges=True) for one in schemes if one.number > 3 and not one.in_row]
    if narrow and as_modelled:
        schemes += [scheme._replace(as_modelled=True) for scheme in schemes if scheme.number <= 4]
    if not is_single and pitching <= _BARELY_STEADY and length <= 1.5 * _SHORT:
        schemes.append(Scheme(1, True, warning=_SWINGS))
    return schemes


def _height_of_top(pose: Pose) -> float:
    """On average, above the centre of gravity."""
    levels = [plane.over(shapely.get_coordinates(plane.plan.centroid))[0, 2] for plane in pose.planes]
    return float(np.average(levels, weights=[plane.plan.area for plane in pose.planes]))
