"""How the groups of one element share its concrete, so that none of it is counted twice."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.breakout import common, joined, nearer_to, pyramids_meet, square_bodies
from castin_geometry.measuring.edges import Boundary, Edge
from castin_geometry.measuring.profile import Profile, profile_of
from castin_geometry.measuring.readings import Cones, Reading
from castin_geometry.measuring.shear_blocks import ShearBlock, shear_blocks
from castin_geometry.measuring.side_face import Underside, shared_width, side_body
from castin_geometry.model.sites import Face
from castin_geometry.solids.frame import TOLERANCE, Array, Frame
from castin_geometry.solids.solid import Solid
from castin_rules.bolts.groups import FURTHEST_NEIGHBOUR, Group

_PARALLEL = math.cos(math.radians(1))
# From the outer bolts to the far corner of a cone, in h_ef.
_CONE_RADIUS = 2.4
_HALF_GAP = FURTHEST_NEIGHBOUR / 2
# The part of its width that a side body must keep, or else it shares with those in front of it.
_KEPT = 0.25
Indices = int | slice


@dataclass(slots=True, eq=False)
class Share:
    """One group among its neighbours. Areas are in its face's x and y."""

    # The blocks of concrete that its cone may be computed in.
    readings: list[Reading]
    # Each bolt's body in the face's outline, 3 h_ef square.
    bodies: list[BaseGeometry]
    # Its cone in each reading but the face's own.
    wider: dict[Reading, BaseGeometry]
    # All that its cone covers in any reading.
    cone: BaseGeometry
    overlaps: list[tuple[Group, BaseGeometry]] = field(default_factory=list)
    # The parts of the overlaps that lie nearer to the other group, and count for that one.
    ceded: list[BaseGeometry] = field(default_factory=list)
    # Groups that stand between its bolts, and groups from other faces whose cones meet its own.
    entangled: list[Group] = field(default_factory=list)
    crossing: list[Group] = field(default_factory=list)
    # To the outer bolts of the nearest group; infinite if none is near enough to matter.
    gap: float = math.inf


class Neighbourhood:
    def __init__(self, solid: Solid, groups: Sequence[Group]) -> None:
        self._solid, self._groups = solid, groups
        self._planes: dict[Face, tuple[list[Group], Array, list[int], Array]] = {}
        self.shares: dict[Group, Share] = {}
        self._tied: dict[str, list[Group]] = defaultdict(list)
        for group in groups:
            self.shares[group] = self._share(group)
            for tie in group.ties:
                self._tied[tie].append(group)
        for one, other in self._near_pairs():
            if in_one_plane(one, other):
                self._divide(one, other)
            else:
                self._cross(one, other)

    def companions(self, group: Group) -> list[Group]:
        """The other groups that hold its fixture."""
        return [
            other
            for tie in sorted(group.ties)
            for other in self._tied[tie]
            if other is not group and other.ids[0] not in group.apart_from and in_one_plane(group, other)
        ]

    def _share(self, group: Group) -> Share:
        place = self.profile(group.face), group.points.tobytes()
        return Share(*_cones(*place, group.axes[0].tobytes(), group.h_ef))

    def shear_blocks(self, group: Group) -> list[ShearBlock]:
        return _shear_blocks(self.profile(group.face), group.points.tobytes())

    def profile(self, face: Face) -> Profile:
        return profile_of(face.solid or self._solid, face)

    def boundary(self, face: Face) -> Boundary:
        return _boundary(face)

    def underside(self, face: Face) -> Underside:
        return _underside(face.solid or self._solid, face)

    def ceded_in_splitting(self, group: Group, body: BaseGeometry, half: float) -> list[BaseGeometry]:
        """The parts of a body wider than the cone that another group also claims, and is nearer to."""
        ceded = []
        for other in self._plane(group)[0]:
            claim = max(1.5 * other.h_ef, (other.bolt and other.bolt.splitting_edge_distance) or 0.0)
            hull = seen_from(group.face, other.face, other.hull)
            if not TOLERANCE <= group.hull.distance(hull) < math.sqrt(2) * (half + claim):
                continue
            theirs = joined(square_bodies(other.face.outline, other.points, other.axes[0], claim))
            overlap = common(body, seen_from(group.face, other.face, theirs))
            here, there = shapely.get_coordinates(shapely.shortest_line(group.hull, hull))
            ceded.append(common(overlap, nearer_to(there, here, body.length + theirs.length)))
        return ceded

    def rivals(self, group: Group, face: Face, edge: Edge, spread: float, limit: float) -> Array:
        """The spans on this side of `face` that other groups within `limit` · h_ef of it break out.

        Each has a claim of 1, but a body leaves those whole that it holds and has room for.
        """
        if len(self._groups) < 2 or edge.distance > limit * group.h_ef + TOLERANCE:
            return np.empty((0, 3))
        groups, points, firsts, h_ef = self._plane(group)
        along = points @ edge.tangent
        depths = np.minimum.reduceat(edge.level - points @ edge.normal, firsts)
        low, high = np.minimum.reduceat(along, firsts), np.maximum.reduceat(along, firsts)
        spans = np.column_stack([low - spread * depths, high + spread * depths])
        own, widths = groups.index(group), np.diff(spans.clip(*edge.span)).ravel()
        counted = (depths > 0) & (depths <= limit * h_ef + TOLERANCE)
        rival = (
            counted
            & (spans[:, 0] < min(edge.span[1], edge.along.max() + spread * edge.distance))
            & (spans[:, 1] > max(edge.span[0], edge.along.min() - spread * edge.distance))
        )
        rival[own] = False

        def holds(rear: Indices, front: Indices) -> NDArray[np.bool_]:
            aside = np.maximum(low[front] - high[rear], low[rear] - high[front]).clip(0)
            clear = depths[rear] - depths[front] > aside / spread + TOLERANCE
            return np.asarray(clear & (widths[rear] >= 2 * widths[front]))

        def left_whole(rear: int) -> NDArray[np.bool_]:
            """Its real body counts, which a corner or an opening may cut far narrower than the side."""
            held = counted & holds(rear, slice(None))
            if not held.any():
                return held
            theirs = points[firsts[rear] : firsts[rear] + len(groups[rear].sites)]
            row = theirs[edge.level - theirs @ edge.normal <= depths[rear] + TOLERANCE]
            body = side_body(self.boundary(face), edge, row, float(depths[rear]), spread).covered(math.inf)
            width = sum(end - start for start, end in body)
            held &= width >= 2 * widths - TOLERANCE
            taken = np.column_stack([spans, np.full(len(spans), np.inf)])[held]
            return held & (shared_width(body, taken) >= _KEPT * width)

        for rear in np.flatnonzero(rival & holds(slice(None), own)).tolist():
            rival[rear] = not left_whole(rear)[own]
        claims = np.where(left_whole(own), np.inf, 1.0)
        return np.column_stack([spans, claims]).compress(rival, axis=0)

    def _plane(self, group: Group) -> tuple[list[Group], Array, list[int], Array]:
        """The groups in this one's plane, all their points, where each one's points start, and their h_ef."""
        if group.face not in self._planes:
            groups = [other for other in self._groups if in_one_plane(group, other)]
            points = group.face.frame.to_local(np.concatenate([other.positions for other in groups]))[:, :2]
            firsts = np.cumsum([0, *(len(other.sites) for other in groups[:-1])]).tolist()
            self._planes[group.face] = groups, points, firsts, np.array([other.h_ef for other in groups])
        return self._planes[group.face]

    def _near_pairs(self) -> Iterator[tuple[Group, Group]]:
        if len(self._groups) < 2:
            return
        view = Frame.along(self._solid.frame.origin, self._solid.large_face_normal)
        boxes = []
        for group in self._groups:
            points, margin = view.to_local(group.positions)[:, :2], max(_CONE_RADIUS * group.h_ef, _HALF_GAP)
            boxes.append(shapely.box(*points.min(axis=0) - margin, *points.max(axis=0) + margin))
        for one, other in shapely.STRtree(boxes).query(boxes).T.tolist():
            if one < other:
                yield self._groups[one], self._groups[other]

    def _divide(self, one: Group, other: Group) -> None:
        mine, theirs = self.shares[one], self.shares[other]
        hull = seen_from(one.face, other.face, other.hull)
        gap = one.hull.distance(hull)
        mine.gap, theirs.gap = min(mine.gap, gap), min(theirs.gap, gap)
        if gap < TOLERANCE:
            mine.entangled.append(other)
            theirs.entangled.append(one)
            return
        cone = seen_from(one.face, other.face, theirs.cone)
        if not mine.cone.intersects(cone):
            return
        overlap = common(mine.cone, cone)
        if overlap.area <= TOLERANCE * overlap.length / 2:
            return
        here, there = shapely.get_coordinates(shapely.shortest_line(one.hull, hull))
        size = mine.cone.length + cone.length
        mine.overlaps.append((other, overlap))
        mine.ceded.append(common(overlap, nearer_to(there, here, size)))
        theirs.overlaps.append((one, seen_from(other.face, one.face, overlap)))
        theirs.ceded.append(seen_from(other.face, one.face, common(overlap, nearer_to(here, there, size))))

    def _cross(self, one: Group, other: Group) -> None:
        mine, theirs = self.shares[one], self.shares[other]
        gap = float(np.linalg.norm(one.positions[:, None] - other.positions, axis=2).min())
        mine.gap, theirs.gap = min(mine.gap, gap), min(theirs.gap, gap)
        cones = [
            (group.face.frame, self.shares[group].cone, group.points, group.h_ef) for group in (one, other)
        ]
        if pyramids_meet(*cones):
            mine.crossing.append(other)
            theirs.crossing.append(one)


# The search for a fix moves one group at a time, and the faces stay the same.
@lru_cache(maxsize=64)
def _cones(
    profile: Profile, place: bytes, way: bytes, depth: float
) -> tuple[list[Reading], list[BaseGeometry], dict[Reading, BaseGeometry], BaseGeometry]:
    points, x, outline = np.frombuffer(place).reshape(-1, 2), np.frombuffer(way), profile.face.outline
    readings = Cones(profile, points, x, depth).readings()
    bodies = square_bodies(outline, points, x, 1.5 * depth)
    wider = {
        reading: joined(square_bodies(reading.outline, points, x, 1.5 * (depth - reading.drop)))
        for reading in readings
        if reading.outline is not outline
    }
    return readings, bodies, wider, joined([*bodies, *wider.values()])


@lru_cache(maxsize=64)
def _shear_blocks(profile: Profile, place: bytes) -> list[ShearBlock]:
    return shear_blocks(profile, np.frombuffer(place).reshape(-1, 2))


@lru_cache(maxsize=64)
def _boundary(face: Face) -> Boundary:
    return Boundary(face.outline)


_underside = lru_cache(maxsize=32)(Underside)


def in_one_plane(one: Group, other: Group) -> bool:
    """Whether both enter from the same side, at levels near enough for their bodies to meet in plan."""
    first, second = one.face.frame, other.face.frame
    if first is second:
        return True
    step = float((other.positions[0] - first.origin) @ first.z)
    return bool(first.z @ second.z > _PARALLEL) and -one.h_ef < step < other.h_ef


def seen_from(face: Face, source: Face, shape: BaseGeometry) -> BaseGeometry:
    if face is source:
        return shape
    matrix = source.frame.matrix_into(face.frame)
    return shapely.transform(shape, lambda points: points @ matrix[:2, :2].T + matrix[:2, 3])
