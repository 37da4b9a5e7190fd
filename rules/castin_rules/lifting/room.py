"""Where a lifting anchor may stand."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
import shapely
from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.region import clear_of, fitting, inset
from castin_geometry.model.sites import Site
from castin_rules.context import Context
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.standing import standing_of

# Among more anchors than this, a region is only worked out around its own.
_MANY = 24


def permitted_region(context: Context, settings: Settings, site: Site) -> BaseGeometry:
    group, lifters, index = standing_of(context, settings).places[site.global_id]
    return clear_of_neighbours(room_for(lifters[index]), group, lifters, index)


def room_for(lifter: LiftingPoint, edge: float = 0.0, thickness: float = 0.0) -> BaseGeometry:
    """Where it keeps its least distances to the edges, or these greater ones. Never in another rib."""
    outline = _own_piece(lifter.site)
    if lifter.product is None or lifter.least is None:
        return outline
    edge = max(edge, lifter.least.edge.value)
    if not lifter.product.narrow:
        return inset(outline, edge)
    half = max(thickness, lifter.least.thickness.value) / 2
    if lifter.strip.is_curved:
        return inset(outline, half)
    turn = math.atan2(lifter.strip.along[1], lifter.strip.along[0])
    return _in_strip(outline, round(edge, 3), round(half, 3), round(turn, 9))


def _own_piece(site: Site) -> BaseGeometry:
    outline = site.face.outline
    if isinstance(outline, shapely.Polygon) or outline.is_empty:
        return outline
    pieces: list[BaseGeometry] = list(shapely.get_parts(outline))
    return min(pieces, key=shapely.Point(site.point).distance)


# A face's anchors mostly need the same room, and it stays the same while they are moved about.
@lru_cache(maxsize=64)
def _in_strip(outline: BaseGeometry, edge: float, half: float, turn: float) -> BaseGeometry:
    return fitting(outline, rotate(shapely.box(-edge, -half, edge, half), turn, (0, 0), use_radians=True))


def clear_of_neighbours(
    region: BaseGeometry, group: LiftingSet, lifters: list[LiftingPoint], index: int
) -> BaseGeometry:
    site = lifters[index].site
    local = site.face.frame.to_local(group.frame.to_world(group.points))
    points = local[:, :2]
    spacings = np.array([lifter.least.spacing.value if lifter.least else 0.0 for lifter in lifters])
    spacings = np.maximum(spacings, spacings[index])
    if site.face in group.sides:
        # Those in another side are already that far away across the element.
        spacings = np.sqrt(np.maximum(spacings**2 - local[:, 2].round(1) ** 2, 0.0))
    others = np.arange(len(lifters)) != index
    if len(lifters) > _MANY:
        reach = 3 * max(spacings[index], 100.0)
        region &= shapely.box(*(site.point - reach), *(site.point + reach))
        others &= np.abs(points - site.point).max(axis=1) < reach + spacings
    for spacing in sorted(set(spacings[others & (spacings > 0)].tolist())):
        region = clear_of(region, points[others & (spacings == spacing)], spacing)
    return region
