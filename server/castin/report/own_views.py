"""An element's views in its own frame, from which its anchors are dimensioned."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin.report.messages import coordinates
from castin_geometry.model.elements import Element
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.hidden_lines import inner_edges
from castin_geometry.solids.sections import closed, polygons_in
from castin_geometry.solids.solid import Solid
from castin_proto.placing_pb2 import Layout, NewAnchor, OwnView
from castin_proto.report_pb2 import Polyline

_X, _Y, _Z = np.eye(3)
# Exports leave gaps of less than this, in mm, between the parts of one unit.
_HAIRLINE = 1.0


def add_own_views(layout: Layout, element: Element, centre_of_gravity: Array) -> None:
    """The layout has its frame and its anchors already."""
    solid = element.solid
    if solid is None:
        return
    given = layout.frame
    own = Frame(np.array(given.origin_mm), np.array([given.x, given.y, given.z]))
    layout.own_centre_mm[:] = coordinates(own.to_local(centre_of_gravity), 1)
    # A wall is seen from above, and what lies is seen from the front, so that it is the right way up.
    for towards, right in ((_Z, _X), (-_Y if own.z[2] > 0.5 else _Y, _X), (-_X, _Z)):
        local = Frame.along((0, 0, 0), towards, right)
        view, outline = _add(layout, element, solid, own, local, Solid.projection)
        seen, hidden = inner_edges(solid, own.placed(local), outline)
        view.edges.extend(_lines(seen))
        view.hidden_edges.extend(_lines(hidden))
    for anchor in layout.anchors:
        if anchor.kind == "lifting":
            view, _ = _add(layout, element, solid, own, _plane_through(anchor, layout), Solid.section)
            view.anchor = anchor.tag


def _add(
    layout: Layout,
    element: Element,
    solid: Solid,
    own: Frame,
    local: Frame,
    flatten: Callable[[Solid, Frame], BaseGeometry],
) -> tuple[OwnView, BaseGeometry]:
    frame = own.placed(local)
    outline = closed(flatten(solid, frame), _HAIRLINE)
    insulation = shapely.union_all([flatten(part.solid, frame) for part in element.parts if part.insulation])
    view = layout.views.add(
        origin_mm=coordinates(local.origin),
        right=coordinates(local.x, 9),
        up=coordinates(local.y, 9),
        concrete=_rings(outline),
        insulation=_rings(insulation),
    )
    return view, outline


def _plane_through(anchor: NewAnchor, layout: Layout) -> Frame:
    """It holds the anchor's axis, and crosses the element the short way."""
    axis = np.array(anchor.own_axis)
    across = min((i for i in range(3) if abs(axis[i]) < 0.5), key=lambda i: layout.size_mm[i], default=2)
    right = (_X, _Y, _Z)[across]
    return Frame.along(anchor.own_position_mm[:], np.cross(right, axis), right)


def _rings(area: BaseGeometry) -> Iterable[Polyline]:
    rings = (ring for polygon in polygons_in(area.simplify(0.2)) for ring in shapely.get_rings(polygon))
    return map(_polyline, rings)


def _lines(lines: BaseGeometry) -> Iterable[Polyline]:
    return map(_polyline, shapely.get_parts(shapely.line_merge(lines).simplify(0.2)))


def _polyline(line: BaseGeometry) -> Polyline:
    return Polyline(points_mm=coordinates(shapely.get_coordinates(line), 1))
