"""Enlarged sections through lifting anchors, with their depth and their place across the concrete."""

from __future__ import annotations

import math
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from castin.outputs.drawing.dimensions import Dimension, Side
from castin.outputs.drawing.selection import scale_for
from castin.outputs.drawing.sheet import Box, Label, Sheet
from castin.outputs.placing.canvas import Canvas, area_of
from castin.outputs.placing.pieces import Piece
from castin_geometry.solids.sections import polygons_in
from castin_proto.placing_pb2 import NewAnchor, OwnView

_ROOM = (36.0, 40.0)
_MOST_SECTIONS = 2
# So much is shown above the anchor's entry, in mm.
_ABOVE = 60.0


def sections(piece: Piece) -> list[tuple[Sheet, list[str]]]:
    """Each with the tags of the anchors for which it holds."""
    anchors = {anchor.tag: anchor for anchor in piece.layout.anchors}
    found: list[tuple[tuple[int, BaseGeometry], Sheet, list[str]]] = []
    for view in (view for view in piece.layout.views if view.anchor):
        anchor, cut = anchors[view.anchor], area_of(view.concrete)
        depth = piece.checked[anchor.global_id].depth_mm
        reach = max(depth + 120.0, 260.0)
        shown = cut & shapely.box(-reach, -reach, reach, _ABOVE)
        for (kind, other), _, tags in found:
            if kind == anchor.type and (shown ^ other).area < reach / 4:
                tags.append(anchor.tag)
                break
        else:
            found.append(((anchor.type, shown), _section(piece, view, anchor, depth, reach), [anchor.tag]))
    return [(sheet, tags) for _, sheet, tags in found[:_MOST_SECTIONS]]


def _section(piece: Piece, view: OwnView, anchor: NewAnchor, depth: float, reach: float) -> Sheet:
    around, cut = shapely.box(-reach, -reach, reach, _ABOVE), area_of(view.concrete)
    near = polygons_in(cut & around) or [around]
    window = Box(*shapely.union_all(near).bounds)
    sheet = Sheet("", scale_for(window, _ROOM))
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
    if view.right[2] > 0.99:
        middle = (box.top + box.bottom) / 2
        sheet.labels.append(Label("face A", (box.right + 2, middle), upright=True))
    return sheet


def _crossings(area: BaseGeometry, line: shapely.LineString, axis: int, reach: float) -> list[int]:
    values = shapely.get_coordinates(area.boundary & line)[:, axis] if not area.is_empty else ()
    return sorted({round(value) for value in values if abs(value) < reach})
