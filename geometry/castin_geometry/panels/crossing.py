"""How anchors that cross a panel's insulation sit in its two layers. Shapes are in the panel's x and y."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.outline import SMALL_HOLE, SURFACE_ZONE, find_face
from castin_geometry.model.anchors import Anchor
from castin_geometry.panels.footprint import Footprint, footprint
from castin_geometry.panels.layer import Layer
from castin_geometry.panels.panel import Panel
from castin_geometry.solids.frame import TOLERANCE, Array, Frame
from castin_geometry.solids.sections import polygons_in

# How much larger than an anchor its own hole may be.
_OWN_HOLE = 10.0
_AROUND = np.array([(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)])


@dataclass(frozen=True, eq=False)
class Concrete:
    """A layer as the anchors meet it that enter it at one level, to one depth."""

    layer: Layer
    entry: float
    depth: float
    # With all small holes and the anchors' own filled.
    outline: BaseGeometry
    conduits: tuple[BaseGeometry, ...]
    own_holes: tuple[BaseGeometry, ...]

    @cached_property
    def edges(self) -> tuple[Array, Array]:
        """The starts and the ends of the outline's sides, with the concrete on their left."""
        rings = shapely.get_rings(shapely.orient_polygons(polygons_in(self.outline)))
        points = [shapely.get_coordinates(ring) for ring in rings] or [np.empty((0, 2))]
        return np.concatenate([p[:-1] for p in points]), np.concatenate([p[1:] for p in points])

    def edge_ahead(self, point: Array, direction: Array, width: float) -> float:
        """The distance to the first edge that lies across a strip of this width, straight ahead.

        The sides of the strip are no concern here: an edge counts only if the concrete ends at it.
        """
        turn = np.array([(direction[1], -direction[0]), direction]).T
        (x0, y0), (x1, y1) = (((ends - point) @ turn).T for ends in self.edges)
        half = width / 2 - TOLERANCE
        across = (x0 - x1 > 1e-3 * np.abs(y1 - y0) + 1e-6) & (x0 > -half) & (x1 < half)
        x0, y0, x1, y1 = x0[across], y0[across], x1[across], y1[across]
        slope = (y1 - y0) / (x1 - x0)
        first, last = y0 + slope * (np.minimum(x0, half) - x0), y0 + slope * (np.maximum(x1, -half) - x0)
        ahead = np.minimum(first, last)[np.maximum(first, last) > 0]
        return max(float(ahead.min()), 0.0) if len(ahead) else 0.0

    def room_ahead(self, point: Array, direction: Array, width: float, start: float) -> float:
        """How far a strip runs straight ahead in concrete, however the edges lie.

        It opens from the point, and has its whole width from `start` on.
        """
        if not shapely.contains_xy(self.outline, *point):
            return 0.0
        turn = np.array([(direction[1], -direction[0]), direction]).T
        first, last = ((ends - point) @ turn for ends in self.edges)
        half = width / 2 - TOLERANCE
        # How far the ends of each edge lie within each of the strip's four sides.
        normals, levels = np.array([(1, -1, start, -start), (0, 0, half, half)]), (half, half, 0, 0)
        one, other = first @ normals + levels, last @ normals + levels
        crossed = one / np.where(one == other, 1.0, one - other)
        enters = crossed.max(axis=1, where=one < 0, initial=0.0)
        leaves = crossed.min(axis=1, where=other < 0, initial=1.0)
        met = (enters <= leaves) & (np.maximum(one, other) > 0).all(axis=1)
        ahead = first[:, 1] + np.array([enters, leaves]) * (last - first)[:, 1]
        return float(ahead[:, met].min()) if met.any() else 0.0


class Hold(NamedTuple):
    """One end of an anchor in one layer."""

    concrete: Concrete
    # How far the modelled anchor reaches into the layer; negative if it stops short of it.
    reach: float
    thickness: float
    inside: bool


@dataclass(frozen=True, slots=True, eq=False)
class Crossing:
    anchor: Anchor
    point: Array
    footprint: Footprint
    facing: Hold
    bearing: Hold

    @property
    def holds(self) -> tuple[Hold, Hold]:
        return self.facing, self.bearing

    @property
    def gap(self) -> float:
        return self.facing.concrete.entry - self.bearing.concrete.entry

    @property
    def shadow(self) -> BaseGeometry:
        return _shadow(self.footprint, self.point)

    def least_thickness(self, hold: Hold, area: BaseGeometry) -> float:
        """Of the layer within an area around the anchor, where grooves or pockets may thin it."""
        layer, entry = hold.concrete.layer, hold.concrete.entry
        if layer.is_plain:
            return hold.thickness
        area = area.buffer(-SURFACE_ZONE, join_style="mitre") - self.shadow.buffer(_OWN_HOLE)
        corners, facing_up = layer.surfaces
        cuts = np.asarray(shapely.intersection(shapely.polygons(corners[:, :, :2]), area))
        planes = {
            index: np.linalg.solve(np.c_[corners[index, :, :2], np.ones(3)], corners[index, :, 2])
            for index in np.flatnonzero(shapely.area(cuts) > 1).tolist()
        }
        ducts = [
            index for index, plane in planes.items() if _lines_a_duct(layer, cuts[index], *plane.tolist())
        ]
        if ducts and shapely.union_all(cuts[ducts]).buffer(-SMALL_HOLE / 2 - TOLERANCE).is_empty:
            planes = {index: plane for index, plane in planes.items() if index not in ducts}
        near, far = 0.0, hold.thickness
        for index, plane in planes.items():
            depths = (shapely.get_coordinates(cuts[index]) @ plane[:2] + plane[2] - entry) * layer.sense
            if facing_up[index] == layer.sense and depths.min() > 0:
                far = min(far, float(depths.min()))
            elif facing_up[index] != layer.sense and depths.max() <= SURFACE_ZONE:
                near = max(near, float(depths.max()))
        return max(far - near, 0.0)


def _lines_a_duct(layer: Layer, surface: BaseGeometry, slope_x: float, slope_y: float, base: float) -> bool:
    """Whether the concrete goes on beyond this surface, within a small hole's width."""
    point = surface.representative_point()
    level = slope_x * point.x + slope_y * point.y + base
    runs = layer.solid.runs(layer.frame.to_world((point.x, point.y, level)), layer.frame.z)
    return any(
        start < TOLERANCE and end > -TOLERANCE and end - start <= SMALL_HOLE + TOLERANCE
        for (_, start), (end, _) in pairwise(runs)
    )


class _Placed(NamedTuple):
    anchor: Anchor
    point: Array
    footprint: Footprint


# Measuring and checking ask one after the other.
@lru_cache(maxsize=64)
def crossings(panel: Panel, anchors: tuple[Anchor, ...]) -> dict[Anchor, Crossing]:
    """For those of the anchors that have a shape and are in the insulation with some part of it."""
    placed = []
    gap, widest = panel.gap, max(piece.inner for piece in panel.facing)
    for anchor in anchors:
        if anchor.mesh is not None:
            shape, origin = footprint(anchor.mesh, anchor.frame, panel.frame, gap)
            if shape.high > TOLERANCE and shape.low < widest - TOLERANCE:
                placed.append(_Placed(anchor, origin + shape.centre, shape))
    if not placed:
        return {}
    nearest = nearest_piece(panel, np.array([one.point for one in placed]))
    holds: dict[Anchor, Hold] = {}
    for index, piece in enumerate(panel.facing):
        holds |= _holds(piece, [one for one, its in zip(placed, nearest, strict=True) if its == index])
    bearing = _holds(panel.bearing, placed)
    return {one.anchor: Crossing(*one, holds[one.anchor], bearing[one.anchor]) for one in placed}


def nearest_piece(panel: Panel, points: Array) -> list[int]:
    """For each point, the index of the piece of facing that it lies in or nearest to."""
    if len(panel.facing) == 1:
        return [0] * len(points)
    distances = [shapely.distance(piece.outline, shapely.points(points)) for piece in panel.facing]
    return [int(index) for index in np.nan_to_num(distances, nan=np.inf).argmin(axis=0)]


def _shadow(shape: Footprint, point: Array) -> BaseGeometry:
    return translate(shape.hull, *(point - shape.centre).tolist())


def _holds(layer: Layer, placed: Sequence[_Placed]) -> dict[Anchor, Hold]:
    if not placed:
        return {}
    groups: dict[tuple[int, int], list[tuple[_Placed, float, float, float]]] = {}
    for one in placed:
        entry, thickness = _local_surfaces(layer, one)
        reach = one.footprint.high - entry if layer.sense > 0 else entry - one.footprint.low
        # The far surface has its chamfers too.
        depth = min(one.anchor.identity.embedment or max(reach, 2 * SURFACE_ZONE), thickness - SURFACE_ZONE)
        key = (
            (0, 0) if layer.is_plain else (round(entry), round(max(depth, min(thickness / 2, SURFACE_ZONE))))
        )
        groups.setdefault(key, []).append((one, entry, reach, thickness))
    holds = {}
    for (_, depth), group in groups.items():
        concrete = _concrete(layer, group[0][1], depth or layer.thickness / 2, placed)
        inside = shapely.contains_xy(concrete.outline, *np.array([one.point for one, *_ in group]).T)
        for (one, _, reach, thickness), within in zip(group, inside.tolist(), strict=True):
            holds[one.anchor] = Hold(concrete, reach, thickness, within)
    return holds


def _local_surfaces(layer: Layer, one: _Placed) -> tuple[float, float]:
    """The level at which the anchor enters, and the thickness from there: the worst just beside its hole."""
    if layer.is_plain:
        return layer.inner, layer.thickness
    starts, ends = [], []
    for offset in _AROUND * np.maximum(one.footprint.half_size + _OWN_HOLE, SMALL_HOLE / 2 + 1):
        start = layer.frame.to_world((*(one.point + offset), layer.inner))
        runs = layer.solid.runs(start, layer.sense * layer.frame.z)
        runs = [run for run in runs if run[1] > 0 and run[0] < layer.thickness]
        if runs:
            starts.append(runs[0][0])
            ends.append(runs[-1][1])
    if not starts or min(ends) <= max(starts):
        return layer.inner, layer.thickness
    return layer.inner + layer.sense * max(starts), min(ends) - max(starts)


def _concrete(layer: Layer, entry: float, depth: float, placed: Sequence[_Placed]) -> Concrete:
    # The facing is entered from behind, so its face is found in a mirror image of the panel's x.
    flip = np.array([-layer.sense, 1.0, -layer.sense])
    frame = Frame(layer.frame.to_world((0.0, 0.0, entry)), layer.frame.axes * flip[:, None])
    face = find_face(layer.solid, frame, depth, np.empty((0, 2)), ())
    outline, *small = shapely.transform(np.array([face.outline, *face.holes]), lambda xy: xy * flip[:2])
    large = [shapely.Polygon(ring) for piece in polygons_in(outline) for ring in piece.interiors]
    own: list[BaseGeometry] = []
    conduits: list[BaseGeometry] = []
    if small or large:
        points = np.array([one.point for one in placed])
        sizes = np.array([one.footprint.half_size for one in placed]) + _OWN_HOLE
        boxes = shapely.STRtree(np.asarray(shapely.box(*(points - sizes).T, *(points + sizes).T)))

        def is_own(hole: BaseGeometry, is_small: bool) -> bool:
            return any(
                (is_small and shapely.contains_xy(hole, *placed[index].point))
                or _shadow(placed[index].footprint, placed[index].point).buffer(_OWN_HOLE).covers(hole)
                for index in boxes.query(hole)
            )

        for hole in small:
            (own if is_own(hole, True) else conduits).append(hole)
        # A flat anchor's slot or a sleeve's bore; an opening that merely surrounds an anchor stays.
        slots = [hole for hole in large if is_own(hole, False)]
        if slots:
            outline = shapely.union_all([outline, *slots]).simplify(0.01)
            own += slots
    shapely.prepare(outline)
    return Concrete(layer, entry, depth, outline, tuple(conduits), tuple(own))
