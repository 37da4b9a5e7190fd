"""Puts one of an element's own views on the paper."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from castin.outputs.drawing.sheet import Box, Point, Sheet
from castin.outputs.placing.pieces import Piece
from castin_geometry.solids.frame import Array
from castin_geometry.solids.sections import polygons_in
from castin_proto.placing_pb2 import NewAnchor, OwnView
from castin_proto.report_pb2 import Polyline


class Canvas:
    """One view on a sheet. It takes points in the view's own mm."""

    def __init__(self, sheet: Sheet, view: OwnView, zero: Point) -> None:
        self.sheet, self.view, self._zero = sheet, view, zero
        self.concrete = area_of(view.concrete)
        self._axes = np.array([view.right, view.up]).T

    def flat(self, own: ArrayLike) -> Point:
        """Of a point in the element's frame."""
        across, up = np.subtract(own, self.view.origin_mm[:]) @ self._axes
        return float(across), float(up)

    def paper(self, point: Sequence[float]) -> Point:
        scale = self.sheet.scale
        return round(self._zero[0] + point[0] / scale, 2), round(self._zero[1] - point[1] / scale, 2)

    @property
    def box(self) -> Box:
        left, bottom, right, top = self.concrete.bounds
        return Box(*self.paper((left, top)), *self.paper((right, bottom)))

    def fill(self, style: str, area: BaseGeometry, at: Point = (0.0, 0.0)) -> None:
        for polygon in polygons_in(area):
            rings = (shapely.get_coordinates(ring) + at for ring in shapely.get_rings(polygon))
            self.sheet.draw(style, *([*map(self.paper, ring.tolist())] for ring in rings))

    def add_steel(self, piece: Piece, anchor: NewAnchor) -> None:
        corners = (piece.corners(anchor) @ self._axes).round(1)
        self.fill("new_anchor", _shadow(corners.tobytes()), self.flat(anchor.own_position_mm[:]))

    def add_concrete(self, window: BaseGeometry | None = None) -> None:
        for style, area in (("insulation", area_of(self.view.insulation)), ("outline", self.concrete)):
            self.fill(style, area if window is None else area & window)

    def add_edges(self, style: str, lines: Iterable[Polyline]) -> None:
        if paths := [[*map(self.paper, _points(line).tolist())] for line in lines]:
            self.sheet.draw(style, *paths)


def _points(line: Polyline) -> Array:
    return np.reshape(line.points_mm[:], (-1, 2))


def area_of(rings: Iterable[Polyline]) -> BaseGeometry:
    areas = (shapely.make_valid(shapely.Polygon(_points(ring)), method="structure") for ring in rings)
    nothing: BaseGeometry = shapely.Polygon()
    return reduce(BaseGeometry.symmetric_difference, areas, nothing)


@lru_cache(maxsize=256)
def _shadow(corners: bytes) -> BaseGeometry:
    """Of triangles in a plane. A model has few shapes, each seen from few sides."""
    triangles = shapely.polygons(np.frombuffer(corners).reshape(-1, 3, 2))
    return shapely.union_all(shapely.buffer(triangles, 0.5, quad_segs=1)).simplify(0.5)
