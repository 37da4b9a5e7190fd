"""Which plate, template or column each bolt of one surface belongs to."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.model.fixtures import Fixture
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import Array

_THICKEST_PLATE = 120.0
# A base plate may be modelled this far into the concrete; a flat part further down is cast in.
_BEDDED = 5.0
# A screw reaches a plate this far above its socket.
_SCREW = 100.0
# Where a column's foot may be, from the surface.
_FOOT_LEVELS = (-100.0, 300.0)
# The part of a column that gives its outline, below any corbel.
_FOOT_HEIGHT = 500.0
_LEAST_COLUMN = 40.0
_SHORTEST_COLUMN = 300.0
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
    top = max(0.0, *(site.protrusion for site in sites)) + _SCREW
    bottom = -max(site.reach for site in sites)
    feet: dict[str, BaseGeometry] = {}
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
                is_template = fixture.is_template or low < -_BEDDED
                (templates if is_template else plates)[fixture.key] = outline
        elif (
            _FOOT_LEVELS[0] <= low <= _FOOT_LEVELS[1]
            and (fixture.is_column or high - low >= max(length, _SHORTEST_COLUMN))
            and max(_LEAST_COLUMN, length / _OBLONG) <= width
        ):
            feet[fixture.key] = outline
    by_size = _through(points, plates)
    return Holders(
        *_under(points, feet),
        [keys[0] for keys in by_size],
        [keys[-1] for keys in by_size],
        [keys[0] for keys in _through(points, templates)],
    )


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
