"""A piece's dimensioned drawing: three views at one scale, and enlarged sections through its anchors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from castin.outputs.drawing.dimensions import Dimension, Side
from castin.outputs.drawing.running import Stop, add_running
from castin.outputs.drawing.selection import scale_for
from castin.outputs.drawing.sheet import Box, Label, Point, Sheet, text_width
from castin.outputs.drawing.symbols import RADIUS, arrowhead, symbol
from castin.outputs.placing.pieces import Piece
from castin_geometry.solids.frame import Array
from castin_geometry.solids.sections import polygons_in
from castin_proto.placing_pb2 import NewAnchor, OwnView
from castin_proto.report_pb2 import Polyline

# For the concrete of all three views, in mm. With the dimensions it fits the width of A4.
_ROOM, _SECTION_ROOM = (138.0, 84.0), (42.0, 42.0)
# Shorter edges, in mm, are chamfers or the facets of a curve.
_LEAST_EDGE = 45.0
# What stands on a running dimension before any edge does.
_ANCHOR, _GRID = 3e9, 1e9


class Canvas:
    """One view on a sheet. It takes points in the view's own mm."""

    def __init__(self, sheet: Sheet, view: OwnView, zero: Point) -> None:
        self.sheet, self.view, self._zero = sheet, view, zero
        self.concrete = _area(view.concrete)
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
        for style, area in (("insulation", _area(self.view.insulation)), ("outline", self.concrete)):
            self.fill(style, area if window is None else area & window)

    def add_edges(self, style: str, lines: Iterable[Polyline]) -> None:
        if paths := [[*map(self.paper, _points(line).tolist())] for line in lines]:
            self.sheet.draw(style, *paths)


def three_views(piece: Piece) -> Sheet:
    """Face A, with its upper edge above it and its right end beside it."""
    layout = piece.layout
    length, height, thickness = layout.size_mm
    sheet = Sheet("", scale_for(Box(0, 0, length + thickness, height + thickness), _ROOM))
    face = Canvas(sheet, layout.views[0], (0.0, 0.0))
    _draw(face, piece)
    face.add_edges("hidden_edge", face.view.hidden_edges)
    if face.view.hidden_edges:
        sheet.legend["hidden_edge"] = "Hidden edge"
    for axis, edge in enumerate((face.box.bottom, face.box.left)):
        add_running(sheet, axis, edge, _stops(face, piece, axis))
        _add_chain(face, piece, axis)
    _add_origin(sheet)
    taken, depth = sheet.box, thickness / sheet.scale
    above = Canvas(sheet, layout.views[1], (0.0, taken.top - 5 - depth))
    beside = Canvas(sheet, layout.views[2], (taken.right + 5 + depth, 0.0))
    for canvas in (above, beside):
        _draw(canvas, piece)
    _name_faces(above, beside)
    add_running(sheet, 1, above.box.left, _depths(above, piece))
    for anchor in layout.anchors:
        if anchor.type not in piece.grids:
            sheet.write_near(anchor.tag, face.paper(anchor.own_position_mm), bold=True)
    return sheet


def _draw(canvas: Canvas, piece: Piece) -> None:
    sheet = canvas.sheet
    canvas.add_concrete()
    canvas.add_edges("edge", canvas.view.edges)
    is_face = canvas.view.right[0] * canvas.view.up[1] > 0.5

    def mark(style: str, own: ArrayLike, words: str) -> None:
        point = canvas.paper(canvas.flat(own))
        sheet.strokes += symbol(style, point)
        sheet.reserve(Box.around([point]).grown(RADIUS))
        sheet.legend[style] = words

    for old in piece.kept if is_face else ():
        mark("other", piece.frame.to_local(old.position_mm[:]), "Anchor that it had before")
    for anchor in piece.layout.anchors:
        if is_face or anchor.kind == "lifting":
            canvas.add_steel(piece, anchor)
        if is_face and anchor.type in piece.grids:
            mark("grid", anchor.own_position_mm[:], piece.types[anchor.type].name)
        elif is_face and anchor.kind == "lifting":
            mark("new_anchor", anchor.own_position_mm[:], "Lifting anchor, where it enters the concrete")
        elif is_face:
            sheet.reserve(Box.around([canvas.paper(anchor.own_position_mm)]).grown(RADIUS))
    if is_face or min(canvas.box.size) > 3:
        mark("centre_of_gravity", piece.layout.own_centre_mm[:], "Centre of gravity G")
    if canvas.view.insulation and not is_face:
        sheet.legend["insulation"] = "Insulation"


def _stops(face: Canvas, piece: Piece, axis: int) -> Iterator[Stop]:
    for point, weight, sign in _features(face, axis):
        yield Stop(point[axis], face.paper(point), weight, sign)
    for anchor in piece.layout.anchors:
        own = anchor.own_position_mm
        yield Stop(own[axis], face.paper(own), _GRID if anchor.type in piece.grids else _ANCHOR, bold=True)
    centre = piece.layout.own_centre_mm
    yield Stop(centre[axis], face.paper(centre), _ANCHOR, "G")


def _features(canvas: Canvas, axis: int) -> Iterator[tuple[Sequence[float], float, str]]:
    """The outline's two ends along an axis, the ends of its longer edges, and the middles of round holes."""
    points = shapely.get_coordinates(canvas.concrete)
    for end in (points[:, axis].min(), points[:, axis].max()):
        there = points[abs(points[:, axis] - end) < 0.5]
        yield there[there[:, 1 - axis].argmin()].tolist(), _ANCHOR, ""
    for ring in shapely.get_rings(polygons_in(canvas.concrete)):
        corners, inside = shapely.get_coordinates(ring), shapely.Polygon(ring)
        if len(corners) > 8 and 4 * math.pi * inside.area > 0.94 * ring.length**2:
            yield inside.centroid.coords[0], ring.length, f"ø{2 * shapely.minimum_bounding_radius(ring):.0f}"
            continue
        for start, end in pairwise(corners.tolist()):
            size = math.dist(start, end)
            # An edge along the axis may end at a chamfer, and the edge across gives its true end.
            if size >= _LEAST_EDGE and abs(start[1 - axis] - end[1 - axis]) > 0.5:
                low, high = sorted((start, end), key=lambda point: point[1 - axis])
                yield from (
                    (point, size, "") for point in (low, high)[: 1 + (abs(low[axis] - high[axis]) > 0.5)]
                )


def _depths(above: Canvas, piece: Piece) -> Iterator[Stop]:
    """Along z, which runs down the page in the view from above."""
    for point, weight, sign in _features(above, 1):
        if weight == _ANCHOR or piece.layout.views[1].insulation:
            yield Stop(-point[1], above.paper(point), weight, sign)
    for anchor in piece.layout.anchors:
        if anchor.kind == "lifting":
            own = anchor.own_position_mm[:]
            yield Stop(own[2], above.paper(above.flat(own)), _ANCHOR, bold=True)


def _add_chain(face: Canvas, piece: Piece, axis: int) -> None:
    """From edge to edge through the lifting anchors, above the view or to its right."""
    outward = 1 if axis else -1
    points = [a.own_position_mm[:2] for a in piece.layout.anchors if a.kind == "lifting"]
    outline = shapely.get_coordinates(face.concrete)
    for end in (outline[:, axis].min(), outline[:, axis].max()):
        there = outline[abs(outline[:, axis] - end) < 0.5]
        points.append(there[there[:, 1 - axis].argmax()].tolist())
    nearest_last = sorted(points, key=lambda point: point[1 - axis])
    stops = sorted({round(point[axis]): point for point in nearest_last}.items())
    side = Side(face.sheet, axis, face.box.right if axis else face.box.top, outward)
    for (low, start), (high, end) in pairwise(stops) if len(stops) > 2 else ():
        face.sheet.left_out += not side.add(Dimension(face.paper(start), face.paper(end), str(high - low)))


def _add_origin(sheet: Sheet) -> None:
    """In the corner between the two running dimensions."""
    start = (-15.0, 15.0)
    for name, tip in (("x", (-9.0, 15.0)), ("y", (-15.0, 9.0))):
        sheet.draw("load_axis", (start, tip))
        sheet.strokes.append(arrowhead(start, tip))
        sheet.labels.append(Label(name, (tip[0] - 0.6, 17.0) if name == "x" else (-17.0, tip[1] + 0.6)))
    sheet.strokes += symbol("fixed_point", (0.0, 0.0))
    sheet.legend["fixed_point"] = "Origin O"


def _name_faces(above: Canvas, beside: Canvas) -> None:
    top, end = above.box, beside.box
    middle = (end.top + end.bottom) / 2
    above.sheet.labels += [
        Label("face A", (top.right - text_width("face A") / 2, top.bottom + 2)),
        Label("face B", (top.right - text_width("face B") / 2, top.top - 2)),
        Label("face A", (end.left - 2, middle), upright=True),
        Label("face B", (end.right + 2, middle), upright=True),
    ]


def section(piece: Piece, view: OwnView) -> Sheet:
    """Its place across the concrete, and its depth."""
    anchor = next(each for each in piece.layout.anchors if each.tag == view.anchor)
    depth = piece.checked[anchor.global_id].depth_mm
    reach = max(depth + 120.0, 350.0)
    around = shapely.box(-reach, -reach, reach, 60.0)
    cut = _area(view.concrete)
    near = polygons_in(cut & around) or [around]
    window = Box(*shapely.union_all(near).bounds)
    sheet = Sheet("", scale_for(window, _SECTION_ROOM))
    canvas = Canvas(sheet, view, (0.0, 0.0))
    canvas.add_concrete(around)
    # Wipes the lines where the window cuts the concrete, which would read as edges.
    for line in shapely.get_parts(cut & around.boundary):
        for style in ("cut", "detail") if line.length else ():
            sheet.draw(style, map(canvas.paper, line.coords))
    canvas.add_steel(piece, anchor)
    box = Box(*canvas.paper((window.left, window.bottom)), *canvas.paper((window.right, window.top)))
    across = _crossings(cut, shapely.LineString([(-reach, -depth / 2), (reach, -depth / 2)]), 0, reach)
    down = _crossings(cut, shapely.LineString([(0, -depth / 2), (0, -reach)]), 1, reach)
    chains = (
        (Side(sheet, 0, box.top + 3, -1), [(value, 0.0) for value in sorted({0, *across})]),
        (Side(sheet, 1, box.left + 3, -1), [(0.0, value) for value in (0, -round(depth))]),
    )
    for side, points in chains:
        for start, end in pairwise(points):
            side.add(Dimension(canvas.paper(start), canvas.paper(end), f"{math.dist(start, end):.0f}"))
    if down and down[0] < -depth:
        chains[1][0].add(Dimension(canvas.paper((0, 0)), canvas.paper((0, down[0])), str(-down[0])))
    if view.right[2] < -0.99:
        middle = (box.top + box.bottom) / 2
        sheet.labels.append(Label("face B", (box.right + 2, middle), upright=True))
    return sheet


def _crossings(area: BaseGeometry, line: shapely.LineString, axis: int, reach: float) -> list[int]:
    values = shapely.get_coordinates(area.boundary & line)[:, axis] if not area.is_empty else ()
    return sorted({round(value) for value in values if abs(value) < reach})


def _points(line: Polyline) -> Array:
    return np.reshape(line.points_mm[:], (-1, 2))


def _area(rings: Iterable[Polyline]) -> BaseGeometry:
    areas = (shapely.make_valid(shapely.Polygon(_points(ring)), method="structure") for ring in rings)
    nothing: BaseGeometry = shapely.Polygon()
    return reduce(BaseGeometry.symmetric_difference, areas, nothing)


@lru_cache(maxsize=256)
def _shadow(corners: bytes) -> BaseGeometry:
    """Of triangles in a plane. A model has few shapes, each seen from few sides."""
    triangles = shapely.polygons(np.frombuffer(corners).reshape(-1, 3, 2))
    return shapely.union_all(shapely.buffer(triangles, 0.5, quad_segs=1)).simplify(0.5)
