"""The stress as a map over a plate or as a diagram under a member, in a few bands, with the governing cut."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from castin_geometry.solids.sections import polygons_in
from castin_rules.handling.contours import Contours
from castin_rules.handling.stress import STRESS, Stress, StressDiagram, StressMap
from castin_rules.shapes import Shape, ShapeKind

# Where each band starts, as a share of the limit.
_STARTS = (0.0, 0.25, 0.5, 0.75, 1.0, 2.0)
# As shares of the picture's length: a diagram's height, its gap to the element, and what no print can show.
_HEIGHT, _GAP, _UNSEEN = 0.2, 0.04, 1e-3


class _Band(NamedTuple):
    number: int
    low: float
    high: float

    @property
    def label(self) -> str:
        return f"{self.low:.2f} to {self.high:.2f} N/mm²"


def draw(stress: Stress, limit: float, load_case: str) -> Iterator[Shape]:
    """`limit` is NaN where none is known."""
    if not 0 < stress.value < math.inf:
        return
    limit = limit if 0 < limit < math.inf else math.nan
    picture = stress.picture()
    cut = Shape(
        ShapeKind.GOVERNING_CUT,
        shapely.LineString(picture.frame.to_local(stress.cut)[:, :2]),
        picture.frame,
        check_id=STRESS,
        label=f"{stress.value:.2f} N/mm²" + (f", limit {limit:.2f}" if limit > 0 else ""),
        view="Tensile stress",
        load_case=load_case,
    )
    if len(picture.values) > 1 and np.isfinite(picture.values).all():
        bands = _bands(stress.value, limit)
        if isinstance(picture, StressMap):
            yield from _map(picture, bands, cut)
        else:
            yield from _diagram(picture, bands, limit, cut)
    yield cut


def _bands(greatest: float, limit: float) -> list[_Band]:
    whole = limit if limit > 0 else greatest
    # A last band that is too narrow to name is left out, unless it is the one above the limit.
    starts = [share * whole for share in _STARTS if share * whole + 0.01 * (share not in (0, 1)) < greatest]
    ends = [*starts[1:], greatest]
    return [_Band(number, *ends) for number, ends in enumerate(zip(starts, ends, strict=True), 1)]


def _map(picture: StressMap, bands: list[_Band], cut: Shape) -> Iterator[Shape]:
    contours = Contours(picture.triangles, picture.values.clip(0))
    unseen = _UNSEEN * float(np.ptp(picture.triangles, axis=(0, 1)).max())
    areas = [shapely.make_valid(contours.above(band.low).simplify(unseen)) for band in bands]
    for band, area, higher in zip(bands, areas, [*areas[1:], shapely.Polygon()], strict=True):
        parts = polygons_in(area - higher)
        # Two simplified lines that were one leave slivers between them.
        kept = shapely.MultiPolygon([part for part in parts if part.area > 4 * unseen**2 * bool(higher)])
        yield replace(cut, kind=ShapeKind.STRESS_BAND, geometry=kept, label=band.label, band=band.number)


def _diagram(picture: StressDiagram, bands: list[_Band], limit: float, cut: Shape) -> Iterator[Shape]:
    left, right = picture.stations[[0, -1]].tolist()
    base = -_GAP * (right - left)
    scale = _HEIGHT * (right - left) / np.nanmax([bands[-1].high, limit])
    curve = shapely.LineString(
        np.column_stack([picture.stations, base - scale * picture.values.clip(0, bands[-1].high)])
    )
    line = shapely.LineString(
        [(left, base), *curve.simplify(_UNSEEN * (right - left) / 2).coords, (right, base), (left, base)]
    )
    under = replace(cut, below=True, label="")
    area = shapely.make_valid(shapely.Polygon(line.coords))
    for band in bands:
        part = area & shapely.box(left, base - scale * band.high, right, base - scale * band.low)
        if part.area:
            yield replace(
                under, kind=ShapeKind.STRESS_BAND, geometry=part, label=band.label, band=band.number
            )
    yield replace(under, kind=ShapeKind.STRESS_DIAGRAM, geometry=line)
    if limit > 0:
        level = shapely.LineString([(left, base - scale * limit), (right, base - scale * limit)])
        yield replace(under, kind=ShapeKind.STRESS_LIMIT, geometry=level, label=f"{limit:.2f} N/mm²")
