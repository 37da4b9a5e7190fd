"""Slings, breakout areas, their overlaps, and the distances along a wall."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from castin_geometry.measuring.breakout import common
from castin_geometry.solids.solid import Solid
from castin_rules.lifting.gear import BEAM_ABOVE, leg_ends
from castin_rules.lifting.lifting_points import breakout_area
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.shapes import Shape, ShapeKind

# Steep slings are drawn no higher than this many times the anchors' reach, and not as far as the hook.
_HIGHEST = 4.0


def draw(
    solid: Solid, settings: Settings, group: LiftingSet, lifters: Sequence[LiftingPoint]
) -> Iterator[Shape]:
    yield from _slings(solid, settings, group)
    known = [lifter for lifter in lifters if lifter.product]
    for face in group.into_face:
        here = [lifter for lifter in known if lifter.site.face is face]
        areas = [breakout_area(lifter) for lifter in here]
        for lifter, area in zip(here, areas, strict=True):
            yield Shape(ShapeKind.BREAKOUT, area, face.frame, [lifter.site.global_id], "lifting.load")
            yield from _end_distance(lifter)
        pairs = shapely.STRtree(areas).query(np.array(areas, dtype=object), "intersects").T.tolist()
        for one, other in pairs:
            if one < other and (overlap := common(areas[one], areas[other])).area > 100:
                both = [here[one].site.global_id, here[other].site.global_id]
                yield Shape(ShapeKind.OVERLAP, overlap, face.frame, both, "lifting.spacing")


def _slings(solid: Solid, settings: Settings, group: LiftingSet) -> Iterator[Shape]:
    points, ends = np.array(group.points), leg_ends(solid, settings, group)
    spread = max(math.dist(point[:2], group.hanging.offset) for point in group.points)
    top = min(ends[0, 2], points[:, 2].max() + BEAM_ABOVE + _HIGHEST * spread)
    for site, start, end in zip(group.sites, points, ends, strict=True):
        drawn = start + (top - start[2]) / (end[2] - start[2]) * (end - start)
        line = shapely.LineString(group.frame.to_world([start, drawn]))
        yield Shape(ShapeKind.SLING, line, None, [site.global_id], "lifting.rigging")


def _end_distance(lifter: LiftingPoint) -> Iterator[Shape]:
    behind, ahead = lifter.strip.ends
    length = -behind if behind < ahead else ahead
    if 0 < abs(length) < math.inf and not lifter.strip.is_curved:
        site = lifter.site
        line = shapely.LineString([site.point, site.point + length * np.array(lifter.strip.along)])
        label = f"{abs(length):.0f}"
        yield Shape(
            ShapeKind.DIMENSION, line, site.face.frame, [site.global_id], "lifting.edge_distance", label
        )
