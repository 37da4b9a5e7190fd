"""A piece's dimensioned drawing: three views at one scale."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely
from numpy.typing import ArrayLike

from castin.outputs.drawing.dimensions import Dimension, Side
from castin.outputs.drawing.running import Stop, add_running
from castin.outputs.drawing.selection import scale_for
from castin.outputs.drawing.sheet import Box, Label, Sheet, text_width
from castin.outputs.drawing.symbols import RADIUS, arrowhead, symbol
from castin.outputs.placing.canvas import Canvas
from castin.outputs.placing.pieces import Piece
from castin_geometry.solids.frame import TOLERANCE
from castin_geometry.solids.sections import polygons_in

# For the concrete of all three views, in mm. With the dimensions it fits the width of A4.
_WIDTH = 146.0
# Shorter edges, in mm, are chamfers or the facets of a curve.
_LEAST_EDGE = 45.0
# What stands on a running dimension before any edge does.
_ANCHOR, _GRID = 3e9, 1e9
_CONNECTORS = {"connector": "Connector", "along_x": "Connector along x", "along_y": "Connector along y"}


def three_views(piece: Piece, room: float = 88.0) -> Sheet:
    """Face A and two edges, in first-angle projection. `room` is the height that the concrete may take."""
    layout = piece.layout
    length, height, thickness = layout.size_mm
    sheet = Sheet("", scale_for(Box(0, 0, length + thickness, height + thickness), (_WIDTH, room)))
    face = Canvas(sheet, layout.views[0], (0.0, 0.0))
    face.add_concrete()
    face.add_edges("hidden_edge", face.view.hidden_edges)
    if face.view.hidden_edges:
        sheet.legend["hidden_edge"] = "Hidden edge"
    for axis, edge in enumerate((face.box.bottom, face.box.left)):
        add_running(sheet, axis, edge, _stops(face, piece, axis))
        _add_chain(face, piece, axis)
    _draw(face, piece)
    _add_origin(sheet)
    taken = sheet.box
    is_from_above = layout.views[1].up[2] < 0
    edge_on = Canvas(sheet, layout.views[1], (0.0, taken.bottom + 5 if is_from_above else taken.top - 4))
    beside = Canvas(sheet, layout.views[2], (taken.right + 5, 0.0))
    for canvas in (edge_on, beside):
        canvas.add_concrete()
    add_running(sheet, 1, edge_on.box.left, _depths(edge_on, piece))
    for canvas in (edge_on, beside):
        _draw(canvas, piece)
    _name_faces(edge_on, beside, is_from_above)
    for anchor in layout.anchors:
        if anchor.type not in piece.grids:
            sheet.write_near(anchor.tag, face.paper(anchor.own_position_mm), bold=True)
    return sheet


def _draw(canvas: Canvas, piece: Piece) -> None:
    """All that lies over the dimensions' lines."""
    sheet = canvas.sheet
    canvas.add_edges("contour", canvas.view.concrete)
    canvas.add_edges("edge", canvas.view.edges)
    is_face = canvas.view.right[0] * canvas.view.up[1] > 0.5

    def mark(style: str, own: ArrayLike, words: str) -> None:
        point = canvas.paper(canvas.flat(own))
        sheet.strokes += symbol(style, point)
        sheet.reserve(Box.around([point]).grown(RADIUS))
        sheet.legend[style] = words

    if is_face or min(canvas.box.size) > 3:
        mark("centre_of_gravity", piece.layout.own_centre_mm[:], "Centre of gravity G")
    for old in piece.kept if is_face else ():
        mark("other", piece.frame.to_local(old.position_mm[:]), "Anchor that it had before")
    for anchor in piece.layout.anchors:
        if is_face or anchor.kind == "lifting":
            canvas.add_steel(piece, anchor)
        if is_face and anchor.type in piece.grids:
            mark("grid", anchor.own_position_mm[:], piece.types[anchor.type].name)
        elif is_face and anchor.kind == "lifting":
            mark("new_anchor", anchor.own_position_mm[:], "Lifting anchor")
        elif is_face:
            lies = {"x": "along_x", "y": "along_y"}.get(piece.lie(anchor), "connector")
            mark(lies, anchor.own_position_mm[:], _CONNECTORS[lies])
    if canvas.view.insulation and not is_face:
        sheet.legend["insulation"] = "Insulation"


def _stops(face: Canvas, piece: Piece, axis: int) -> Iterator[Stop]:
    for point, weight, sign in _features(face, axis):
        yield Stop(_snapped(point[axis], piece.layout.size_mm[axis]), face.paper(point), weight, sign)
    for anchor in piece.layout.anchors:
        own = anchor.own_position_mm
        yield Stop(own[axis], face.paper(own), _GRID if anchor.type in piece.grids else _ANCHOR, bold=True)
    centre = piece.layout.own_centre_mm
    yield Stop(centre[axis], face.paper(centre), _ANCHOR, "G")


def _snapped(value: float, size: float) -> float:
    """The outline is rounded, and its end must still read as the element's size."""
    return size if abs(value - size) < TOLERANCE else value


def _features(canvas: Canvas, axis: int) -> Iterator[tuple[Sequence[float], float, str]]:
    """The outline's two ends along an axis, the ends of its longer edges, and the middles of round holes."""
    points = shapely.get_coordinates(canvas.concrete)
    for end in (points[:, axis].min(), points[:, axis].max()):
        there = points[abs(points[:, axis] - end) < 0.5]
        yield there[there[:, 1 - axis].argmin()].tolist(), _ANCHOR, ""
    for ring in shapely.get_rings(polygons_in(canvas.concrete)):
        corners, inside = shapely.get_coordinates(ring), shapely.Polygon(ring)
        if len(corners) > 8 and 4 * math.pi * inside.area > 0.94 * ring.length**2:
            yield (
                inside.centroid.coords[0],
                ring.length,
                f"(ø{2 * shapely.minimum_bounding_radius(ring):.0f})" if axis == 0 else "",
            )
            continue
        for start, end in pairwise(corners.tolist()):
            size = math.dist(start, end)
            # An edge along the axis may end at a chamfer, and the edge across gives its true end.
            if size >= _LEAST_EDGE and abs(start[1 - axis] - end[1 - axis]) > 0.5:
                low, high = sorted((start, end), key=lambda point: point[1 - axis])
                yield from (
                    (point, size, "") for point in (low, high)[: 1 + (abs(low[axis] - high[axis]) > 0.5)]
                )


def _depths(edge_on: Canvas, piece: Piece) -> Iterator[Stop]:
    """Along z: its two faces, its layers and its lifting anchors."""
    for point, weight, sign in _features(edge_on, 1):
        if weight == _ANCHOR or edge_on.view.insulation:
            yield Stop(abs(point[1]), edge_on.paper(point), weight, sign)
    for anchor in piece.layout.anchors:
        if anchor.kind == "lifting":
            own = anchor.own_position_mm[:]
            yield Stop(own[2], edge_on.paper(edge_on.flat(own)), _ANCHOR, bold=True)


def _add_chain(face: Canvas, piece: Piece, axis: int) -> None:
    """From edge to edge through the lifting anchors, above the view or to its right."""
    outward = 1 if axis else -1
    lifters = (a for a in piece.layout.anchors if a.kind == "lifting" and abs(a.own_axis[axis]) < 0.7)
    points = [anchor.own_position_mm[:2] for anchor in lifters]
    outline = shapely.get_coordinates(face.concrete)
    for end in (outline[:, axis].min(), outline[:, axis].max()):
        there = outline[abs(outline[:, axis] - end) < 0.5]
        points.append(there[there[:, 1 - axis].argmax()].tolist())
    nearest_last = sorted(points, key=lambda point: point[1 - axis])
    stops = sorted({round(_snapped(p[axis], piece.layout.size_mm[axis])): p for p in nearest_last}.items())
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


def _name_faces(edge_on: Canvas, beside: Canvas, is_from_above: bool) -> None:
    long, end = edge_on.box, beside.box
    right, middle = long.right - text_width("face A") / 2, (end.top + end.bottom) / 2
    upper, lower = ("face B", "face A") if is_from_above else ("face A", "face B")
    edge_on.sheet.labels += [
        Label(upper, (right, long.top - 2)),
        Label(lower, (right, long.bottom + 2)),
        Label("face B", (end.left - 2, middle), upright=True),
        Label("face A", (end.right + 2, middle), upright=True),
    ]
