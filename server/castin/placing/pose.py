"""An element with one side up, in axes that depend on its shape and not on where it stands."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.breakout import joined
from castin_geometry.measuring.outline import SURFACE_ZONE
from castin_geometry.model.elements import Element
from castin_geometry.solids.frame import TOLERANCE, Array, Frame, cross
from castin_geometry.solids.solid import Solid
from castin_rules.lifting.sets import UPWARD

# From an anchor to a step up.
CLUTCH = 40.0
# In mm² and mm. No anchor finds room on less.
_LEAST_PLANE, _LEAST_WIDTH = 2500.0, 25.0
# A curved top has many facets.
_MOST_PLANES = 48
# Four points of a triangle and their weights, which integrate a cubic exactly.
_POINTS = np.array([[1 / 3, 1 / 3, 1 / 3], [0.6, 0.2, 0.2], [0.2, 0.6, 0.2], [0.2, 0.2, 0.6]])
_WEIGHTS = np.array([-27, 25, 25, 25]) / 48
_QUARTER_TURN = np.array([[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])


@dataclass(frozen=True, eq=False)
class Plane:
    """A part of the surface that faces up, in a pose's frame."""

    normal: Array
    # Of `point @ normal`.
    level: float
    plan: BaseGeometry
    # Its lowest and its highest z.
    heights: tuple[float, float]

    def over(self, plan: Array) -> Array:
        """Its points above these."""
        return np.column_stack([plan, (self.level - plan @ self.normal[:2]) / self.normal[2]])


@dataclass(frozen=True, eq=False)
class Pose:
    # At the centre of gravity, with z up and x along the element.
    frame: Frame
    # The concrete that takes anchors: all of it, or a sandwich panel's bearing layer.
    bearing: Solid

    @cached_property
    def corners(self) -> Array:
        """Of each triangle. Rounded, so that the last bits of a far or turned element decide nothing."""
        matrix = self.bearing.frame.matrix_into(self.frame)
        return np.asarray((self.bearing.mesh.corners @ matrix[:, :3].T + matrix[:, 3]).round(4))

    @cached_property
    def area_vectors(self) -> Array:
        return np.asarray(self.bearing.mesh.area_vectors @ self.bearing.frame.axes @ self.frame.axes.T)

    @cached_property
    def box(self) -> Array:
        """The low and the high corner."""
        return np.array([self.corners.min(axis=(0, 1)), self.corners.max(axis=(0, 1))])

    @property
    def sizes(self) -> Array:
        return np.asarray(self.box[1] - self.box[0])

    @cached_property
    def gyration(self) -> Array:
        """In plan: it takes a unit vector to the radius of gyration in that direction."""
        corners = self.corners
        volumes = np.einsum("ij,ij->i", corners[:, 0], self.area_vectors)
        points = np.concatenate([corners, corners.sum(axis=1, keepdims=True)], axis=1)[:, :, :2]
        moments = np.einsum("i,ijk,ijl->kl", volumes, points, points) / (20 * volumes.sum())
        values, vectors = np.linalg.eigh(moments)
        return np.asarray(((vectors * np.sqrt(np.abs(values))) @ vectors.T).round(2))

    @cached_property
    def planes(self) -> list[Plane]:
        """What of them a clutch can reach. The largest comes first."""
        areas = np.sqrt(np.einsum("ij,ij->i", self.area_vectors, self.area_vectors))
        upward = (self.area_vectors[:, 2] > UPWARD * areas) & (areas > 1.0)
        corners, areas = self.corners[upward], areas[upward]
        normals, left = self.area_vectors[upward] / areas[:, None], np.ones(len(areas), dtype=bool)
        found: list[Plane] = []
        for _ in range(4 * _MOST_PLANES):
            if not left.any():
                break
            largest = int((areas * left).argmax())
            normal = normals[largest].round(9) + 0.0
            levels = corners @ normal
            level = float(levels[largest].mean())
            same = left & (np.abs(levels - level).max(axis=1) < TOLERANCE / 2)
            left &= ~same
            left[largest] = False
            if areas[same].sum() > _LEAST_PLANE:
                plan, heights = (
                    _plan(corners[same, :, :2], areas[same].sum() * normal[2]),
                    corners[same, :, 2],
                )
                if 2 * plan.area > _LEAST_WIDTH * plan.length:
                    found.append(Plane(normal, level, plan, (heights.min(), heights.max())))
        found.sort(key=lambda plane: (-round(plane.plan.area, -2), np.round(plane.plan.bounds).tolist()))
        found = found[:_MOST_PLANES]
        if len(found) > 1:
            found = [
                plane for plane in (_open(plane, found) for plane in found) if plane.plan.area > _LEAST_PLANE
            ]
        return found

    @cached_property
    def soffits(self) -> Array:
        """The low and high x and y and the level of each triangle that tops an opening in the upper half."""
        heights = self.corners[:, :, 2]
        over = (self.area_vectors[:, 2] < -1.0) & (heights.min(axis=1) > self.box[:, 2].mean())
        plan = self.corners[over, :, :2]
        return np.column_stack([plan.min(axis=1), plan.max(axis=1), heights[over].min(axis=1)])

    @cached_property
    def sides(self) -> list[Pose]:
        """With each of its long sides up."""
        origin, (x, y, _) = self.frame.origin, self.frame.axes
        return [Pose(Frame.along(origin, up, x), self.bearing) for up in (y, -y)]


def _open(plane: Plane, planes: list[Plane]) -> Plane:
    """Without what lies under another, or close to a step up. A recess may cut into a low tongue."""
    plan = plane.plan
    for other in planes:
        is_higher = other is not plane and other.heights[1] > plane.heights[0] + TOLERANCE
        if is_higher and shapely.dwithin(other.plan, plan, CLUTCH - 1):
            margin = other.plan.buffer(CLUTCH, join_style="mitre")
            point = shapely.get_coordinates((margin & plan).representative_point())
            rise = float((other.over(point) - plane.over(point))[:, 2].sum())
            if rise > TOLERANCE:
                plan = plan - (margin if rise > SURFACE_ZONE else other.plan.buffer(2.0, join_style="mitre"))
    shapely.prepare(plan)
    return replace(plane, plan=plan)


def _plan(triangles: Array, area: float) -> BaseGeometry:
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    if math.isclose(area, float(np.prod(high - low)), rel_tol=1e-6):
        plan: BaseGeometry = shapely.box(*low, *high)
    else:
        plan = joined(list(np.asarray(shapely.polygons(triangles))))
    shapely.prepare(plan)
    return plan


def pose_of(element: Element, bearing: Solid, centre: Array, up: Array) -> Pose:
    """Of the ways to lay x along it, equal elements choose the same."""
    along = bearing.lengthwise(up)
    length, width = map(bearing.span, (along, cross(up, along)))
    frame = Frame.along(centre, up, along if length >= width else cross(up, along))
    pose = Pose(frame, bearing)
    areas = np.sqrt(np.einsum("ij,ij->i", pose.area_vectors, pose.area_vectors))
    points = (_POINTS @ pose.corners).reshape(-1, 3) / pose.sizes.max()
    weights = np.outer(areas / areas.sum(), _WEIGHTS).ravel()
    contents = frame.to_local(_contents(element)) / pose.sizes.max()
    best, most = np.eye(3), np.empty(0)
    for quarters in range(0, 4, 1 if abs(length - width) < TOLERANCE else 2):
        turn = np.linalg.matrix_power(_QUARTER_TURN, quarters)
        moments = _moments(points @ turn.T, weights)
        if len(contents):
            evenly = np.full(len(contents), 1 / len(contents))
            moments = np.append(moments, _moments(contents @ turn.T, evenly))
        differing = (moments - most)[np.abs(moments - most) > 1e-5] if len(most) else np.ones(1)
        if len(differing) and differing[0] > 0:
            best, most = turn, moments
    return pose if best[0, 0] > 0.5 else Pose(Frame(centre, best @ frame.axes), bearing)


def _moments(points: Array, weights: Array) -> Array:
    x, y, z = points.T
    return np.asarray(
        np.array([x, y, x * z, y * z, x * x, x * y, x * x * x, x * x * y, x * y * y, y * y * y]) @ weights
    )


def _contents(element: Element) -> Array:
    """Points that tell the two ends of a symmetrical element apart."""
    points = [anchor.vertices.mean(axis=0) for anchor in element.anchors]
    points += [part.bounds.mean(axis=0) for part in element.cast_in if part.bounds is not None]
    bars = element.reinforcement.bars
    ends = [bar.line[end] for bar in bars for end in (0, -1)]
    return np.reshape([*points, *ends], (-1, 3))
