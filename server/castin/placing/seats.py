"""Where one product may stand in one side of an element."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin.authoring.anchors import lifter_shape
from castin.placing import grids
from castin.placing.obstacles import Mask, Obstacles
from castin.placing.pose import CLUTCH, Plane, Pose
from castin.placing.results import NewAnchor
from castin_geometry.measure import plain_face
from castin_geometry.measuring.outline import SMALL_HOLE, SURFACE_ZONE
from castin_geometry.measuring.profile import profile_of
from castin_geometry.measuring.region import inset
from castin_geometry.measuring.strip import Edges
from castin_geometry.model.elements import Part
from castin_geometry.model.sites import Face, Site
from castin_geometry.solids.frame import TOLERANCE, Array, Frame, cross
from castin_geometry.solids.sections import closed, polygons_of
from castin_rules.context import Context
from castin_rules.lifting import families
from castin_rules.lifting.lifting_points import measure_concrete
from castin_rules.lifting.placement import checks_of_place
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.products import Lifter, Universal
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.stages import Age, strengths
from castin_rules.result import Status

# A lintel is thin if it is lower than this, or leaves less than that under the anchor.
THIN_LINTEL, _UNDER_ANCHOR = 300.0, 100.0
# Costs: over an opening, half on a tongue, and for each mm below the top of a wall.
_OVER_OPENING, _ON_A_STEP, _LOWER = 150.0, 60.0, 0.5
# The two layers of a mesh, which lie inside the cover.
_MESH = 15.0
_SHIFTS = (-10.0, 10.0, -25.0, 25.0, -40.0, 40.0)
# Once the rules have turned down so many seats, no more are measured. The side of a stair is slow.
_MOST_OBJECTIONS, _MOST_IN_EDGES = 120, 10
# In a solid with more triangles, or more planes on top, a face takes long to find.
_INTRICATE, _FEW_PLANES = 100, 5


class Ground(NamedTuple):
    """What seats depend on."""

    context: Context
    settings: Settings
    parts: tuple[Part, ...]
    obstacles: Obstacles


class Seats:
    """Candidates in arrays, which coarse tests have let through. The rules measure one when it is wanted."""

    def __init__(
        self, ground: Ground, group: LiftingSet, product: Lifter, in_edges: bool, as_modelled: bool
    ) -> None:
        """It is empty until `find`. `group` is any set that holds the element this way up."""
        self.product, self.in_edges, self.as_modelled = product, in_edges, as_modelled
        self._ground, self._group = ground, group
        # The points are in it.
        self.frame = group.frame
        self._shape = lifter_shape(product) or ()
        self._radius = max(float(prism.outline.bounds[2]) for prism in self._shape)
        self._reach = product.reach or 0.0
        self.strengths = strengths(ground.context, ground.settings, ground.parts)
        self._cover = ground.context.cover(ground.parts)
        self.least = families.least(product, min(self.strengths.values()), self._cover, ground.settings)
        # Heads that are checked as modelled share their concrete, and lose by it.
        self.spacing = self.least.spacing.value / (3 if as_modelled else 1)
        # What has taken seats away: "lintel", "doubt" or "obstacle".
        self.losses: set[str] = set()
        # Why the rules turned seats down.
        self.objections: Counter[str] = Counter()
        self._faces: list[tuple[Face, Frame]] = []
        self._edges: dict[Face, Edges] = {}
        self._measured: dict[int, LiftingPoint | None] = {}
        self._keep(np.empty((0, 8)))

    def find(self, pose: Pose) -> None:
        self.frame = pose.frame
        sides = pose.sides if self.in_edges else [pose]
        rows = [self._on(side, plane) for side in sides for plane in side.planes]
        self._keep(np.concatenate([np.empty((0, 8)), *(row for row in rows if row is not None)]))

    def rules_out(self, other: Seats) -> bool:
        """Whether it has no seat for want of concrete, of which the other needs as much or more."""
        if np.isfinite(self._first_costs).any() or "obstacle" in self.losses:
            return False
        needs = [(one._reach, one.least.thickness.value, one.least.edge.value) for one in (self, other)]
        is_alike = self.product.narrow == other.product.narrow
        return is_alike and all(own <= theirs for own, theirs in zip(*needs, strict=True))

    def _keep(self, table: Array) -> None:
        self.points = table[:, :3].round(2)
        self.costs, self.widths, self.offsets, self._beside_soffit = table[:, 3:7].T.copy()
        self._first_costs = self.costs.copy()
        self._face_of = table[:, 7].astype(int)

    def __len__(self) -> int:
        return len(self.points)

    def afresh(self, at: dict[Age, float]) -> Seats:
        """At these strengths, and with the seats that another scheme or rigging had to drop."""
        self.costs, self.strengths = self._first_costs.copy(), at
        return self

    def axis(self, index: int) -> Array:
        return np.asarray(self.frame.axes @ self._faces[self._face_of[index]][1].z)

    def anchors(self, layout: Sequence[int]) -> tuple[NewAnchor, ...]:
        return tuple(self._anchor(index, f"L{number}") for number, index in enumerate(layout, 1))

    def _anchor(self, index: int, tag: str) -> NewAnchor:
        plane = self._faces[self._face_of[index]][1]
        entry = self.frame.to_world(self.points[index])
        entry -= ((entry - plane.origin) @ plane.z) * plane.z
        frame, lifter = Frame(entry, plane.axes), self._measured.get(index)
        if isinstance(self.product, Universal) and lifter:
            # Its flat side lies across the wall.
            along = np.array(lifter.strip.along) @ lifter.site.face.frame.axes[:2]
            along *= np.sign(along @ (plane.x + 0.01 * plane.y))
            frame = Frame.along(entry, plane.z, cross(plane.z, along))
        return NewAnchor(self.product, tag, frame, self._shape)

    def drop(self, index: int) -> None:
        """With its neighbours, which would fare no better."""
        self.costs[np.abs(self.points - self.points[index]).max(axis=1) <= 2 * grids.COARSE + 1] = np.inf

    def measured(self, index: int) -> LiftingPoint | None:
        """None if the rules turn it down, and it then costs infinitely much."""
        if index not in self._measured:
            if self.objections.total() >= (_MOST_IN_EDGES if self.in_edges else _MOST_OBJECTIONS):
                self.costs[np.setdiff1d(np.arange(len(self)), [*self._measured])] = np.inf
                return None
            self._measured[index] = self._measure(index)
        if self._measured[index] is None:
            self.costs[index] = self._first_costs[index] = np.inf
        return self._measured[index]

    def _measure(self, index: int) -> LiftingPoint | None:
        context, settings, parts, _ = self._ground
        anchor, face = self._anchor(index, ""), self._faces[self._face_of[index]][0]
        entry, axis = anchor.frame.origin, anchor.frame.z
        runs = context.solid.runs(entry, axis)
        boards = (run for p in context.element.parts if p.insulation for run in p.solid.runs(entry, axis))
        height = next((-low for low, high in runs if abs(high) < TOLERANCE), 0.0)
        if not height or any(high > TOLERANCE for _, high in (*runs, *boards)):
            self.objections["something covers it"] += 1
            self.drop(index)
            return None
        point = face.frame.to_local(entry)[:2]
        nearest = shapely.get_coordinates(shapely.shortest_line(face.outline.boundary, shapely.Point(point)))[
            0
        ]
        distance, sunk = float(np.hypot(*(nearest - point))), -self.product.sunk
        site = Site(anchor.as_anchor(""), face, point, nearest, distance, self._reach, sunk, height, parts)
        lifter = LiftingPoint(site, self.product, self.strengths, self._cover)
        if self.as_modelled:
            return lifter
        if self.product.narrow and not (self.in_edges or self._group.in_narrow_face(site, True)):
            self._rule_out((self._face_of == self._face_of[index]) & (self.widths >= self.widths[index] - 1))
            return None
        if face not in self._edges:
            self._edges[face] = Edges(face.outline)
        measure_concrete(lifter, context.solid, self._edges[face], settings)
        for check in checks_of_place(context, settings, lifter):
            if check.status is not Status.PASS:
                self.objections[check.message] += 1
                if check.id == "lifting.edge_distance" and lifter.over_soffit:
                    self._rule_out(self._beside_soffit <= min(self._beside_soffit[index] + TOLERANCE, 1e9))
                return None
        return lifter

    def _rule_out(self, seats: Mask) -> None:
        self.costs[seats] = self._first_costs[seats] = np.inf

    def _on(self, pose: Pose, plane: Plane) -> Array | None:
        """A row for each seat."""
        frame, solid, obstacles = pose.frame, self._ground.context.solid, self._ground.obstacles
        axis, origin = plane.normal @ frame.axes, frame.to_world(plane.level * plane.normal)
        in_wall = self.product.narrow or self.as_modelled
        if solid.extent(axis)[0] > origin @ axis - self._reach or (
            in_wall and plane.heights[1] < pose.box[0, 2] / 2
        ):
            return None
        if in_wall and not (self._group.narrow or self.in_edges) and _is_tread(pose, plane):
            return None
        is_intricate = len(pose.corners) > _INTRICATE or len(pose.planes) > _FEW_PLANES
        if is_intricate and not self._has_room(pose, plane, Frame.along(origin, axis), in_wall):
            return None
        face = plain_face(solid, origin.tolist(), axis.tolist(), self.product.embedment or self._reach)
        if face.outline.is_empty:
            return None
        spots, beside = self._in_wall(pose, plane, face) if in_wall else self._in_slab(pose, plane, face)
        points, costs = plane.over(spots.plan), spots.costs
        keep = np.ones(len(points), dtype=bool)
        if in_wall and not self.in_edges:
            lintels = _lintels(pose, points)
            keep &= self._losing("lintel", keep, lintels < max(THIN_LINTEL, self._reach + _UNDER_ANCHOR) - 1)
            costs = costs + _OVER_OPENING * np.isfinite(lintels) + _LOWER * (pose.box[1, 2] - points[:, 2])
        entries, own = frame.to_world(points), Frame.along(origin, axis, frame.x)
        if obstacles and keep.any():
            keep &= self._losing("obstacle", keep, obstacles.blocked(own, entries, self._shape))
            keep &= self._losing("doubt", keep, obstacles.in_doubt(entries, self._reach))
        rows = np.flatnonzero(keep)
        if in_wall:
            rows = rows[grids.roundest(grids.Spots(*(column[rows] for column in spots)), pose.box)]
        self._faces.append((face, own))
        columns = costs, spots.widths, spots.offsets, beside, np.full(len(points), len(self._faces) - 1)
        return np.column_stack([self.frame.to_local(entries), *columns])[rows]

    def _has_room(self, pose: Pose, plane: Plane, entry: Frame, in_wall: bool) -> bool:
        """By single cuts, which rule out most products on a tread, and the webs of a hollow core."""
        depth = self.product.embedment or self._reach
        half = self._radius + self._cover if self.as_modelled else self.least.thickness.value / 2
        needs = [(0.6 * depth, half), (0.99 * depth, half)]
        if not in_wall:
            needs = [
                (SURFACE_ZONE + 1, self.least.edge.value),
                (0.6 * depth, depth / 2),
                (0.99 * depth, depth / 2),
            ]
        placed, room = self._ground.context.solid.within(entry), plane.plan
        for level, distance in needs:
            cut = closed(polygons_of(placed.slice(-level).simplify(0.01)), SMALL_HOLE + 1)
            if (room := room & _in_plan(inset(cut, distance - TOLERANCE), entry, pose)).is_empty:
                return False
        return True

    def _losing(self, cause: str, keep: Mask, lost: Mask) -> Mask:
        if (keep & lost).any():
            self.losses.add(cause)
        return ~lost

    def _in_wall(self, pose: Pose, plane: Plane, face: Face) -> tuple[grids.Spots, Array]:
        radius = self._radius
        thickness, edge = self.least.thickness.value, self.least.edge.value * plane.normal[2]
        if self.as_modelled:
            edge = radius + self._cover
            thickness = 2 * edge
        shifts = (
            _SHIFTS if self._ground.context.element.reinforcement else _SHIFTS[:2] * (len(pose.planes) > 1)
        )
        outline = _in_plan(face.outline, face.frame, pose)
        spots = grids.along_walls(outline, pose.box, thickness, edge, self._cover + _MESH + radius, shifts)
        on_it = shapely.contains_xy(plane.plan, *spots.plan.T) if len(spots.plan) else np.zeros(0, dtype=bool)
        spots = grids.Spots(*(column[on_it] for column in spots))
        x, y = spots.plan.T
        for dx, dy in ((radius, 0), (-radius, 0), (0, radius), (0, -radius)) if len(pose.planes) > 1 else ():
            spots.costs[~shapely.contains_xy(plane.plan, x + dx, y + dy)] += _ON_A_STEP
        return spots, np.full(len(spots.plan), np.inf)

    def _in_slab(self, pose: Pose, plane: Plane, face: Face) -> tuple[grids.Spots, Array]:
        """With each one's distance to a soffit that cuts its cone, which the rules may pass over."""
        solid, edge = self._ground.context.solid, self.least.edge.value
        region = clear = inset(face.outline, edge)
        if face.varies and profile_of(solid, face).has_soffit:
            top = plain_face(solid, face.frame.origin.tolist(), face.frame.z.tolist(), 2 * SURFACE_ZONE)
            region = clear | (inset(top.outline, edge) & inset(face.outline, face.depth / 2 + 1))
        spots = grids.in_region(
            _in_plan(region, face.frame, pose) & inset(plane.plan, self._radius), pose.box
        )
        beside = np.full(len(spots.plan), np.inf)
        if region is not clear:
            points = face.frame.to_local(pose.frame.to_world(plane.over(spots.plan)))[:, :2]
            near = ~shapely.contains_xy(clear, *points.T)
            beside[near] = shapely.distance(face.outline.boundary, shapely.points(points[near]))
        return spots, beside


def _is_tread(pose: Pose, plane: Plane) -> bool:
    """Under it, the concrete looks like a rib from the side."""
    return len(pose.planes) > _FEW_PLANES and 2 * plane.plan.area < sum(one.plan.area for one in pose.planes)


def _in_plan(area: BaseGeometry, frame: Frame, pose: Pose) -> BaseGeometry:
    matrix = frame.matrix_into(pose.frame)
    plan = shapely.transform(area, lambda points: (points @ matrix[:2, :2].T + matrix[:2, 3]).round(4))
    plan = plan if plan.is_valid else plan.buffer(0)
    shapely.prepare(plan)
    return plan


def _lintels(pose: Pose, points: Array) -> Array:
    """From each point down to an opening; infinite where there is none."""
    if not len(pose.soffits):
        return np.full(len(points), np.inf)
    (x0, y0, x1, y1, level), (x, y, z) = pose.soffits.T, points.T[:, :, None]
    under = (x > x0 - CLUTCH) & (x < x1 + CLUTCH) & (y > y0) & (y < y1) & (level < z)
    return np.asarray(np.where(under, z - level, np.inf).min(axis=1))
