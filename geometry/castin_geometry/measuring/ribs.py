"""Ribs and coffers in one face of an element, between which a form is gripped."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.surface import resting_area
from castin_geometry.solids.frame import Array, Frame, Triple
from castin_geometry.solids.solid import Solid

# A shallower relief is a false joint or a texture.
_LEAST_DEPTH = 50.0
# Of the element's shadow: what must lie between ribs, and what must lie beside a single one.
_LEAST_RECESS, _WIDE_FLANGE = 0.2, 0.6
# The cosine within which a face counts as turned to the form. A flange may taper.
_FACING = 0.9
# Ribs count if they cross two of these parts of the length.
_STATIONS = (0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95)
# In mm: a narrower rib or recess is a sliver of the outlines.
_SLIVER = 10.0


class Ribs(NamedTuple):
    # How many stand side by side, of those that run along the element and of those that run across it.
    along: int
    across: int
    # Recesses with ribs all round.
    coffers: int

    @property
    def side_by_side(self) -> int:
        return max(self.along, self.across)

    @property
    def grip(self) -> tuple[bool, int]:
        """Greater for a shape that sticks more."""
        return self.coffers > 0, self.side_by_side


def ribs_towards(solid: Solid, normal: Array, lengthwise: Array) -> Ribs | None:
    """Those that stand out in this direction. None for a face that is flat, stepped or rebated."""
    return _ribs_towards(solid, tuple(normal.tolist()), tuple(lengthwise.tolist()))


@lru_cache(maxsize=64)
def _ribs_towards(solid: Solid, normal: Triple, lengthwise: Triple) -> Ribs | None:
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
    frame = Frame.along(solid.centroid, normal, lengthwise)
    top = solid.extent(frame.z)[1] - float(solid.centroid @ frame.z)
    whole = solid.projection(frame)
    # What looked recessed is then hidden behind the face, as the soffit of a window is.
    if resting_area(solid, frame.z) > (1 - _LEAST_RECESS) * whole.area:
        return None
    # Ribs of two depths both show above the shallower level, and tapered flanges below the deeper.
    found = (_ribs_above(solid, frame, top - depth, whole) for depth in (floor / 2, floor - _SLIVER))
    return max(filter(None, found), key=lambda ribs: ribs.grip, default=None)


def _ribs_above(solid: Solid, frame: Frame, level: float, whole: BaseGeometry) -> Ribs | None:
    # A shadow and not a section, as a closed void grips no form.
    ribs = Solid(solid.within(frame).trim_by_plane((0, 0, 1), level), frame).projection(frame)
    recess = whole.difference(ribs).buffer(-_SLIVER, join_style="mitre").buffer(_SLIVER, join_style="mitre")
    if ribs.is_empty or recess.area < _LEAST_RECESS * whole.area:
        return None
    recesses = shapely.get_parts(recess)
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(ribs))))
    coffers = [one for one in recesses if filled.contains(one.representative_point())]
    counts = _side_by_side(ribs, whole)
    if sum(one.area for one in coffers) >= _LEAST_RECESS * whole.area:
        return Ribs(*counts, len(coffers))
    is_tee = max(counts) == 1 and len(recesses) > 1 and recess.area >= _WIDE_FLANGE * whole.area
    return Ribs(*counts, 0) if max(counts) > 1 or is_tee else None


def _side_by_side(ribs: BaseGeometry, whole: BaseGeometry) -> tuple[int, int]:
    """How many the lines across the element meet, and the lines along it. Openings part no rib."""
    x0, y0, x1, y1 = whole.bounds
    solid = ribs.union(whole.envelope.difference(whole))
    counts = []
    for lines in (
        [((x, y0), (x, y1)) for x in (x0 + part * (x1 - x0) for part in _STATIONS)],
        [((x0, y), (x1, y)) for y in (y0 + part * (y1 - y0) for part in _STATIONS)],
    ):
        runs = (shapely.get_parts(solid.intersection(shapely.LineString(line))) for line in lines)
        met = sorted(sum(run.intersection(ribs).length > _SLIVER for run in own) for own in runs)
        counts.append(int(met[-2]))
    return counts[0], counts[1]
