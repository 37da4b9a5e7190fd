"""Slings, breakout areas, their overlaps, and the distances along a wall."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from castin_geometry.measuring.breakout import common
from castin_rules.lifting.lifting_points import breakout_area
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.pulls import slings_of
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.shapes import Shape, ShapeKind

_BEAM_ABOVE = 1000.0
# Steep slings are drawn no higher than this many times the anchors' reach, and not as far as the hook.
_HIGHEST = 4.0


def draw(settings: Settings, group: LiftingSet, lifters: Sequence[LiftingPoint]) -> Iterator[Shape]:
    yield from _slings(settings, group)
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


def _slings(settings: Settings, group: LiftingSet) -> Iterator[Shape]:
    points, foot = group.points, group.hanging.offset
    top = max(z for _, _, z in points) + _BEAM_ABOVE
    spread = max(math.dist(point[:2], foot) for point in points)
    hook = None
    if settings.sling_angle >= 0.1 and spread > 1:
        slings = slings_of(settings)
        hook = slings.hook_level(points, foot)
        top = top if slings.outward else min(hook, top + _HIGHEST * spread)
    for site, (x, y, z) in zip(group.sites, points, strict=True):
        part = 0.0 if hook is None else (top - z) / (hook - z)
        end = (x + part * (foot[0] - x), y + part * (foot[1] - y), top)
        line = shapely.LineString(group.frame.to_world([(x, y, z), end]))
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
