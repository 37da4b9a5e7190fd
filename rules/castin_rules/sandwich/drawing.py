"""The shapes of a panel's checks, in one view for each layer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.solids.frame import Array
from castin_rules.result import Check
from castin_rules.sandwich.grid import Gaps
from castin_rules.sandwich.layout import BEARING, FACING, LAYERS, FacingPiece, Layout, Support
from castin_rules.sandwich.loads import Loads
from castin_rules.sandwich.zones import Defects, EdgeDistance
from castin_rules.shapes import Shape, ShapeKind

_VIEWS = ("Facing", "Bearing layer")
_STRIP = 60.0


class Drawing:
    """Seen from the facing's side: the facing's outer surface, and the bearing layer's inner one."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        frame = layout.panel.frame
        self._frames = (frame.moved(max(piece.outer for piece in layout.panel.facing) * frame.z), frame)

    def _shape(
        self,
        layer: int,
        kind: ShapeKind,
        geometry: BaseGeometry,
        ids: Sequence[str],
        check: str = "",
        label: str = "",
    ) -> Shape:
        return Shape(
            kind, geometry, self._frames[layer], ids, check and f"sandwich.{check}", label, _VIEWS[layer]
        )

    def outlines(self) -> Iterator[Shape]:
        layout = self._layout
        crossings = [support.crossing for support in layout.supports] + [pin.crossing for pin in layout.pins]
        for layer, bodies in zip(LAYERS, (layout.panel.facing, [layout.panel.bearing]), strict=True):
            ids = defaultdict(list)
            for crossing in crossings:
                ids[crossing.holds[layer].concrete].append(crossing.anchor.global_id)
            for concrete, anchors in ids.items():
                yield self._shape(layer, ShapeKind.OUTLINE, concrete.outline, anchors)
            for body in bodies:
                if all(concrete.layer is not body for concrete in ids):
                    yield self._shape(layer, ShapeKind.OUTLINE, body.outline, ())

    def piece(self, piece: FacingPiece, loads: Loads) -> Iterator[Shape]:
        ids = [support.global_id for support in piece.supports]
        text = f"Facing, {loads.weight:.1f} kN"
        yield self._shape(
            FACING, ShapeKind.CENTRE_OF_GRAVITY, shapely.Point(loads.centre), ids, "layout", text
        )
        if loads.fixed_point is not None:
            point = shapely.Point(loads.fixed_point)
            yield self._shape(FACING, ShapeKind.FIXED_POINT, point, ids, "fixed_point", "Fixed point")

    def gaps(self, gaps: Gaps, checks: Sequence[Check]) -> Iterator[Shape]:
        """Where pins are missing."""
        ids = [anchor for check in checks for anchor in check.anchors]
        # A strip along an edge, on the concrete's side.
        strips = [edge.buffer(_STRIP, single_sided=True) for edge in gaps.edges]
        if not (missing := shapely.union_all([*gaps.areas, *strips])).is_empty:
            yield self._shape(FACING, ShapeKind.MISSING, missing, ids, "pin_grid", "No pin")

    def support(
        self, support: Support, defects: list[Defects], distances: list[EdgeDistance]
    ) -> Iterator[Shape]:
        ids = [support.global_id]
        for layer, found in enumerate(defects):
            width, height = support.product.zones[layer]
            yield self._shape(
                layer, ShapeKind.ZONE, support.zones[layer], ids, "zone", f"{width:.0f} × {height:.0f}"
            )
            for kind, area in ((ShapeKind.MISSING, found.missing), (ShapeKind.OVERLAP, found.overlap)):
                if not area.is_empty:
                    yield self._shape(layer, kind, area, ids, "zone", f"{area.area:.0f} mm²")
        for edge in distances:
            yield from self._dimension(
                edge.layer, support.point, edge.present * edge.direction, ids, "edge_distance"
            )

    def clashes(self, checks: Iterable[Check]) -> Iterator[Shape]:
        """Across and along, between the two anchors of each failed spacing check."""
        supports = {support.global_id: support for support in self._layout.supports}
        points = {pin.global_id: pin.point for pin in self._layout.pins}
        points |= {anchor_id: support.point for anchor_id, support in supports.items()}
        for check in checks:
            if len(check.anchors) == 2:
                support, point = supports[check.anchors[0]], points[check.anchors[1]]
                across = ((point - support.point) @ support.axes[0]) * support.axes[0]
                corner, name = support.point + across, check.id.removeprefix("sandwich.")
                yield from self._dimension(BEARING, support.point, across, check.anchors, name)
                yield from self._dimension(BEARING, corner, point - corner, check.anchors, name)

    def _dimension(
        self, layer: int, start: Array, offset: Array, ids: Sequence[str], check: str
    ) -> Iterator[Shape]:
        if (length := float(np.hypot(*offset))) >= 1:
            line = shapely.LineString([start, start + offset])
            yield self._shape(layer, ShapeKind.DIMENSION, line, ids, check, f"{length:.0f}")
