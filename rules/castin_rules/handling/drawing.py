"""The stress as a map over a plate or as a diagram under a member, in a few bands, with the governing cut."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from castin_rules.handling.stress import Stress, StressDiagram, StressMap
from castin_rules.shapes import Shape, ShapeKind

# Where each band starts, as a share of the limit.
_STARTS = (0.0, 0.25, 0.5, 0.75, 1.0, 2.0)
# A diagram's height, and its gap to the element, as shares of its length.
_HEIGHT, _GAP = 0.2, 0.05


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
        check_id="handling.stress",
        label=f"{stress.value:.2f} N/mm²" + (f", limit {limit:.2f}" if limit > 0 else ""),
        view=f"Stress, {load_case}",
        load_case=load_case,
    )
    bands = _bands(stress.value, limit)
    yield from (
        _map(picture, bands, cut) if isinstance(picture, StressMap) else _diagram(picture, bands, limit, cut)
    )
    yield cut


def _bands(greatest: float, limit: float) -> list[_Band]:
    starts = [low for share in _STARTS if (low := share * (limit if limit > 0 else greatest)) < greatest]
    ends = [*starts[1:], greatest]
    return [_Band(number, *ends) for number, ends in enumerate(zip(starts, ends, strict=True), 1)]


def _map(picture: StressMap, bands: list[_Band], cut: Shape) -> Iterator[Shape]:
    triangles = np.asarray(shapely.polygons(picture.triangles))
    numbers = np.searchsorted([band.low for band in bands], picture.values).clip(1)
    for band in bands:
        area = shapely.union_all(triangles[numbers == band.number]).simplify(0.1)
        yield replace(cut, kind=ShapeKind.STRESS_BAND, geometry=area, label=band.label, band=band.number)


def _diagram(picture: StressDiagram, bands: list[_Band], limit: float, cut: Shape) -> Iterator[Shape]:
    left, right = picture.stations[[0, -1]].tolist()
    base = -_GAP * (right - left)
    scale = _HEIGHT * (right - left) / np.nanmax([bands[-1].high, limit])
    curve = np.column_stack([picture.stations, base - scale * picture.values.clip(0)])
    line = shapely.LineString([(left, base), *curve, (right, base), (left, base)])
    under = replace(cut, below=True, label="")
    area = shapely.make_valid(shapely.Polygon(line.coords))
    for band in bands:
        part = area & shapely.box(left, base - scale * band.high, right, base - scale * band.low)
        yield replace(under, kind=ShapeKind.STRESS_BAND, geometry=part, label=band.label, band=band.number)
    yield replace(under, kind=ShapeKind.STRESS_DIAGRAM, geometry=line)
    if limit > 0:
        level = shapely.LineString([(left, base - scale * limit), (right, base - scale * limit)])
        yield replace(under, kind=ShapeKind.STRESS_LIMIT, geometry=level, label=f"{limit:.2f} N/mm²")
