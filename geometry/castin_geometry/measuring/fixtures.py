"""Which plate, template or column each bolt of one surface belongs to."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.gaps import LONG_BASE
from castin_geometry.model.fixtures import Fixture
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import Array

_THICKEST_PLATE = 120.0
# A base plate may be modelled this far into the concrete; a flat part further down is cast in.
_BEDDED = 5.0
# A long plate that is this oblong does not stay plane.
_STRIP = 4.0
# A screw reaches a plate this far above its socket.
_SCREW = 100.0
# Where a column's foot may be, from the surface.
_FOOT_LEVELS = (-100.0, 300.0)
# The part of a column that gives its outline, below any corbel.
_FOOT_HEIGHT = 500.0
# For what is no column by its class. The last bounds its offset from its foot, over its height.
_LEAST_COLUMN, _SHORTEST_COLUMN, _LEAN = 60.0, 300.0, 0.1
# A foot that is more oblong is a wall's or a stiffener's.
_OBLONG = 3.05
_BESIDE_COLUMN = 250.0
_OFF_CENTRE = 30.0

# For each bolt a fixture's key, or "".
Keys = list[str]


class Holders(NamedTuple):
    columns: Keys
    # The columns that stand in the middle of their bolts.
    centred: set[str]
    # A bolt may pass through several plates.
    smallest_plates: Keys
    largest_plates: Keys
    templates: Keys


def holders(sites: Sequence[Site], points: Array, fixtures: Sequence[Fixture]) -> Holders:
    """`points` are the sites in the x and y of the first one's face."""
    top = max(_SCREW, *(site.protrusion for site in sites))
    bottom = -max(site.reach for site in sites)
    feet: dict[Fixture, BaseGeometry] = {}
    plates: dict[str, BaseGeometry] = {}
    templates: dict[str, BaseGeometry] = {}
    for fixture in fixtures:
        local = sites[0].face.frame.to_local(fixture.vertices)
        low, high = float(local[:, 2].min()), float(local[:, 2].max())
        if high < bottom or low > max(top, _FOOT_LEVELS[1]):
            continue
        outline = shapely.MultiPoint(local[local[:, 2] <= low + _FOOT_HEIGHT, :2]).convex_hull
        width, length = _sides(outline)
        if high - low <= min(_THICKEST_PLATE, width / 2):
            if fixture.may_be_plate and low <= top:
                is_strip = length > max(LONG_BASE, _STRIP * width)
                loose = fixture.may_be_template or low < -_BEDDED or is_strip
                (templates if loose else plates)[fixture.key] = outline
        # What the bolts come out of is a pedestal.
        elif (
            _FOOT_LEVELS[0] <= low <= _FOOT_LEVELS[1]
            and high > top
            and length <= _OBLONG * width
            and (fixture.is_column or (fixture.may_be_column and _is_post(local, outline, points)))
        ):
            feet[fixture] = outline
    by_size = _through(points, plates)
    return Holders(
        *_under(points, _distinct(feet)),
        [keys[0] for keys in by_size],
        [keys[-1] for keys in by_size],
        [keys[0] for keys in _through(points, templates)],
    )


def _is_post(local: Array, foot: BaseGeometry, points: Array) -> bool:
    """Tall and upright as no brace is, and not the shoe or the chair of one bolt."""
    (width, length), height = _sides(foot), float(np.ptp(local[:, 2]))
    lean = math.dist(shapely.MultiPoint(local[:, :2]).convex_hull.centroid.coords[0], foot.centroid.coords[0])
    return (
        width >= _LEAST_COLUMN
        and height >= max(length, _SHORTEST_COLUMN)
        and lean <= _LEAN * height
        and int(shapely.intersects_xy(foot, points[:, 0], points[:, 1]).sum()) != 1
    )


def _distinct(feet: dict[Fixture, BaseGeometry]) -> dict[str, BaseGeometry]:
    """One for each column: without its stiffeners and cores, and without a casing around several."""
    columns = [foot for fixture, foot in feet.items() if fixture.is_column]
    found: dict[str, BaseGeometry] = {}
    for fixture, foot in sorted(feet.items(), key=lambda pair: -pair[1].area):
        inner = [other for other in columns if other.area < foot.area and foot.contains(other.centroid)]
        is_casing = any(one.disjoint(other) for one, other in combinations(inner, 2))
        if not is_casing and not any(other.contains(foot.centroid) for other in found.values()):
            found[fixture.key] = foot
    return found


def _sides(outline: BaseGeometry) -> list[float]:
    if not outline.area:
        return [0.0, outline.length]
    a, b, c = shapely.get_coordinates(shapely.oriented_envelope(outline))[:3].tolist()
    return sorted([math.dist(a, b), math.dist(b, c)])


def _through(points: Array, plates: dict[str, BaseGeometry]) -> list[Keys]:
    """For each bolt its plates, from the smallest up. A plate on one bolt alone is a washer."""
    found: list[Keys] = [[] for _ in points]
    for key in sorted(plates, key=lambda key: plates[key].area):
        inside = np.flatnonzero(shapely.intersects_xy(plates[key], points[:, 0], points[:, 1])).tolist()
        for index in inside if len(inside) > 1 else ():
            found[index].append(key)
    return [keys or [""] for keys in found]


def _under(points: Array, feet: dict[str, BaseGeometry]) -> tuple[Keys, set[str]]:
    found, centred = [""] * len(points), set[str]()
    if not feet:
        return found, centred
    spots = np.asarray(shapely.points(points))
    distances = np.array([shapely.distance(foot, spots) for foot in feet.values()])
    nearest = np.where(distances.min(axis=0) <= _BESIDE_COLUMN, distances.round().argmin(axis=0), -1)
    for number, (key, foot) in enumerate(feet.items()):
        own = np.flatnonzero(nearest == number)
        offsets = points[own] - shapely.get_coordinates(foot.centroid)
        # A bolt with no partner across the column belongs to something beside it.
        paired = (np.linalg.norm(offsets[:, None] + offsets, axis=2) <= 2 * _OFF_CENTRE).any(axis=1)
        if paired.any():
            own = own[paired]
            centred.add(key)
        for index in own.tolist():
            found[index] = key
    return found, centred
