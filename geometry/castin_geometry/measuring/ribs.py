"""Ribs and coffers in one face of an element, between which a form is gripped."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.solid import Solid

# A shallower relief is a false joint or a texture.
_LEAST_DEPTH = 50.0
# Of the element's shadow: what must lie between ribs, and what must lie beside a single one.
_LEAST_RECESS, _WIDE_FLANGE = 0.2, 0.6
# The cosine within which a face counts as turned to the form. A flange may taper.
_FACING = 0.9
_STATIONS = (0.1, 0.3, 0.5, 0.7, 0.9)
# In mm: a narrower rib or recess is a sliver of the outlines.
_SLIVER = 10.0


class Ribs(NamedTuple):
    # In the direction that has most.
    side_by_side: int
    # Recesses with ribs all round.
    coffers: int


def ribs_towards(solid: Solid, normal: Array) -> Ribs | None:
    """Those that stand out in this direction. None for a face that is flat, stepped or rebated."""
    return _ribs_towards(solid, *normal.tolist())


@lru_cache(maxsize=64)
def _ribs_towards(solid: Solid, *normal: float) -> Ribs | None:
    local, vectors = solid.frame.axes.dot(normal), solid.mesh.area_vectors
    areas = vectors.dot(local)
    facing = areas > _FACING * np.linalg.norm(vectors, axis=1)
    levels = solid.mesh.corners.dot(local)
    depths = levels.max() - levels.mean(axis=1)
    recessed = facing & (depths >= _LEAST_DEPTH)
    if areas[recessed].sum() <= _LEAST_RECESS * areas[facing].sum() / 2:
        return None
    order = np.argsort(depths[recessed])
    total = np.cumsum(areas[recessed][order])
    floor = float(depths[recessed][order][np.searchsorted(total, total[-1] / 2)])
    frame = Frame.along(solid.centroid, normal, solid.lengthwise(np.array(normal)))
    top = solid.extent(frame.z)[1] - float(solid.centroid @ frame.z)
    whole = solid.projection(frame)
    # Ribs of two depths both show above the shallower level, and tapered flanges below the deeper.
    found = (_ribs_above(solid, frame, top - depth, whole) for depth in (floor / 2, floor - _SLIVER))
    return max(filter(None, found), key=lambda ribs: (ribs.coffers > 0, ribs.side_by_side), default=None)


def _ribs_above(solid: Solid, frame: Frame, level: float, whole: BaseGeometry) -> Ribs | None:
    # A shadow and not a section, as a closed void grips no form.
    ribs = Solid(solid.within(frame).trim_by_plane((0, 0, 1), level), frame).projection(frame)
    recess = whole.difference(ribs).buffer(-_SLIVER, join_style="mitre").buffer(_SLIVER, join_style="mitre")
    if ribs.is_empty or recess.area < _LEAST_RECESS * whole.area:
        return None
    recesses = shapely.get_parts(recess)
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(ribs))))
    coffers = [one for one in recesses if filled.contains(one.representative_point())]
    count = _side_by_side(ribs, whole)
    if sum(one.area for one in coffers) >= _LEAST_RECESS * whole.area:
        return Ribs(count, len(coffers))
    is_tee = count == 1 and len(recesses) > 1 and recess.area >= _WIDE_FLANGE * whole.area
    return Ribs(count, 0) if count > 1 or is_tee else None


def _side_by_side(ribs: BaseGeometry, whole: BaseGeometry) -> int:
    """How many most lines across the element meet. Openings part no rib."""
    x0, y0, x1, y1 = whole.bounds
    solid = ribs.union(whole.envelope.difference(whole))
    counts = []
    for lines in (
        [((x, y0), (x, y1)) for x in (x0 + part * (x1 - x0) for part in _STATIONS)],
        [((x0, y), (x1, y)) for y in (y0 + part * (y1 - y0) for part in _STATIONS)],
    ):
        runs = (shapely.get_parts(solid.intersection(shapely.LineString(line))) for line in lines)
        met = sorted(sum(run.intersection(ribs).length > _SLIVER for run in own) for own in runs)
        counts.append(met[len(met) // 2])
    return int(max(counts))
