"""One piece of a panel's facing as a drawing board for connectors.

Points are in mm from the panel's lower left corner, seen from outside, so equal panels have equal numbers.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin.authoring.anchors import sandwich_shape
from castin.placing.grids import COARSE, FINE, stations
from castin.placing.obstacles import Mask, Obstacles
from castin.placing.results import NewAnchor
from castin_geometry.model.elements import Element
from castin_geometry.panels.layer import Layer
from castin_geometry.solids.boxes import corners
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.sections import polygons_in
from castin_rules.cast_in.clash import STOUT_BAR
from castin_rules.cast_in.voids import LEAST_REACH
from castin_rules.sandwich.layout import FacingPiece, Layout
from castin_rules.sandwich.products import Connector

# A plain layer's surface is not cut along.
_SKIN = 3.0
# In mm of distance from its ideal place: what a connector would rather do than bend a wire aside.
_THIN_BAR = 150.0


class Spot(NamedTuple):
    product: Connector
    point: Array
    is_vertical: bool = True


class Places(NamedTuple):
    points: Array
    # What speaks against each, in mm of distance from the ideal place.
    costs: Array

    def where(self, mask: Mask) -> Places:
        return Places(self.points[mask], self.costs[mask])


@dataclass(frozen=True, eq=False)
class Board:
    element: Element
    layout: Layout
    piece: FacingPiece

    @cached_property
    def _box(self) -> tuple[Frame, Array]:
        panel, upright = self.layout.panel, self.layout.upright
        assert upright is not None and self.element.solid is not None
        turned = Frame.along(panel.frame.origin, panel.frame.z, upright[0] @ panel.frame.axes[:2])
        local = turned.to_local(self.element.solid.vertices)[:, :2]
        return turned.moved(local.min(axis=0) @ turned.axes[:2]), np.ptp(local, axis=0).round(1)

    @property
    def frame(self) -> Frame:
        """On the bearing layer's inner surface."""
        return self._box[0]

    @property
    def gap(self) -> float:
        return round(self.piece.layer.inner, 1)

    def points(self, in_panel: Array) -> Array:
        matrix = self.layout.panel.frame.matrix_into(self.frame)
        return np.asarray((in_panel @ matrix[:2, :2].T + matrix[:2, 3]).round(1))

    def shape(self, in_panel: BaseGeometry) -> BaseGeometry:
        return shapely.make_valid(shapely.transform(in_panel, self.points))

    @cached_property
    def outline(self) -> BaseGeometry:
        return self.shape(self.piece.layer.outline)

    @cached_property
    def shared(self) -> BaseGeometry:
        """Where both layers are."""
        return self.outline & self.shape(self.layout.panel.bearing.outline)

    def concrete(self, depths: tuple[float, float]) -> tuple[BaseGeometry, BaseGeometry]:
        """Where the facing, and where the bearing layer, is whole from the insulation to this depth."""
        facing, bearing = self.piece.layer, self.layout.panel.bearing
        return self._whole(facing, depths[0]), self._whole(bearing, depths[1])

    def _whole(self, layer: Layer, depth: float) -> BaseGeometry:
        levels = (_SKIN,) if layer.is_plain else (_SKIN, min(depth, layer.thickness) - _SKIN)
        cuts = [layer.solid.section(layer.frame, layer.inner + layer.sense * level) for level in levels]
        whole = shapely.intersection_all(cuts)
        if not layer.is_plain:
            # Where it reaches into the insulation, a connector would need another length.
            whole -= layer.solid.section(layer.frame, layer.inner - layer.sense * _SKIN)
        return self.shape(whole)

    @cached_property
    def other_anchors(self) -> list[BaseGeometry]:
        """The shadows of lifting anchors and bolts."""
        shadows = (self.frame.to_local(anchor.vertices)[:, :2].round(1) for anchor in self.layout.others)
        return [shapely.MultiPoint(shadow).convex_hull for shadow in shadows if len(shadow)]

    @cached_property
    def _obstacles(self) -> Obstacles:
        return Obstacles(self.element)

    @cached_property
    def _voids(self) -> list[BaseGeometry]:
        """A void that is not cut out leaves the connectors near it in doubt."""
        boxes = [part.bounds for part in self.element.cast_in if part.is_void and part.bounds is not None]
        near = [corners(Frame.at(), low - LEAST_REACH, high + LEAST_REACH) for low, high in boxes]
        return [shapely.MultiPoint(self.frame.to_local(box)[:, :2]).convex_hull for box in near]

    def places(self, region: BaseGeometry, product: Connector, half_size: Array) -> Places:
        """At round dimensions in the region, where a body of this size meets nothing stout."""
        found = self._round_places(region)
        if not (self._obstacles and len(found.points)):
            return found
        room = np.array([(0, 0, -product.depths[1]), (*self._box[1], self.gap + product.depths[0])])
        shapes, gaps = self._obstacles.within(self.frame, room)
        shapes, distances = [*shapes, *self._voids], np.array([*gaps, *[FINE] * len(self._voids)])
        entries = self.frame.to_world(np.column_stack([found.points, np.zeros(len(found.points))]))
        blocked, costs = self._obstacles.in_doubt(entries, max(product.depths)), found.costs.copy()
        if shapes:
            bodies = shapely.box(*(found.points - half_size).T, *(found.points + half_size).T)
            what, where = shapely.STRtree(np.asarray(bodies)).query(shapes, "dwithin", distances)
            is_thin = distances[what] < Obstacles.gap_to_bar(STOUT_BAR) - 0.1
            blocked[where[~is_thin]] = True
            costs[where[is_thin]] += _THIN_BAR
        return Places(found.points, costs).where(~blocked)

    @cached_property
    def lines(self) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
        """The round dimensions along x and along y, with their costs."""
        width, height = self._box[1].tolist()
        return stations(0.0, width, COARSE), stations(0.0, height, COARSE)

    def _round_places(self, region: BaseGeometry) -> Places:
        found = [Places(np.empty((0, 2)), np.empty(0))]
        for polygon in polygons_in(region):
            shapely.prepare(polygon)
            lines = []
            for axis, (low, high) in enumerate(np.reshape(polygon.bounds, (2, 2)).T.tolist()):
                places, costs = self.lines[axis]
                if not ((places >= low) & (places <= high)).any():
                    places, costs = stations(0.0, float(self._box[1][axis]), FINE / 2)
                inside = (places >= low) & (places <= high)
                lines.append((places[inside], costs[inside]))
            (xs, x_costs), (ys, y_costs) = lines
            points = np.column_stack([xs.repeat(len(ys)), np.tile(ys, len(xs))])
            every = Places(points, np.add.outer(x_costs, y_costs).ravel())
            found.append(every.where(shapely.intersects_xy(polygon, *points.T)))
        points, costs = map(np.concatenate, zip(*found, strict=True))
        order = np.lexsort(points.T[::-1])
        return Places(points[order], costs[order])

    def anchor(self, spot: Spot, tag: str) -> NewAnchor:
        origin = self.frame.to_world((*spot.point.tolist(), self.gap / 2))
        frame = Frame.along(origin, self.frame.z, self.frame.y if spot.is_vertical else self.frame.x)
        return NewAnchor(spot.product, tag, frame, sandwich_shape(spot.product, self.gap))
