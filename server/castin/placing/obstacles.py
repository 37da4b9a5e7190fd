"""What a new anchor must keep clear of: bars, cast-in parts and other anchors."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from castin.authoring.representations import Prism
from castin_geometry.measuring.belongings import is_marker
from castin_geometry.measuring.clashes import bar_steps, box_of
from castin_geometry.model.anchors import Anchor
from castin_geometry.model.bars import UnreadBar
from castin_geometry.model.cast_in import CastInPart, Role
from castin_geometry.model.elements import Element
from castin_geometry.solids.boxes import bounds, corners, touch
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.gaps import clipped
from castin_rules.cast_in.unidentified import safe_distance

Mask = NDArray[np.bool_]
_Body = Anchor | CastInPart | UnreadBar

# In mm, from steel to steel. A part is given more, so that concrete can pass.
_FROM_BAR, _FROM_PART = 3.0, 20.0
# A body that is wider both ways may be a frame or a cage, with room inside.
_COMPACT = 400.0


class Obstacles:
    def __init__(self, element: Element) -> None:
        self._element = element
        self._cage = bar_steps(element.reinforcement)

    def __bool__(self) -> bool:
        element = self._element
        return bool(self._cage or element.cast_in or element.anchors or element.reinforcement.unread)

    @staticmethod
    def gap_to_bar(diameter: float) -> float:
        """From its centre line, as `within` gives it."""
        return diameter / 2 + _FROM_BAR

    def in_doubt(self, entries: Array, depth: float) -> Mask:
        """The entries whose concrete a part that could carry load may need too."""
        near = np.zeros(len(entries), dtype=bool)
        for part in self._element.cast_in:
            if part.role.is_open:
                near |= (
                    part.site is None or part.site.distances_to(entries) < safe_distance(part.site, depth) + 1
                )
        return near

    def blocked(self, frame: Frame, entries: Array, shape: Sequence[Prism]) -> Mask:
        """The entries at which this shape would meet something. They lie in the frame's plane."""
        plan, blocked = frame.to_local(entries)[:, :2], np.zeros(len(entries), dtype=bool)
        spots = None
        for prism in shape:
            radius = float(np.hypot(*shapely.get_coordinates(prism.outline).T).max())
            # Above the uppermost prism is its recess.
            top = 0.0 if prism.end == max(one.end for one in shape) else prism.end
            room = np.array([[*plan.min(axis=0) - radius, prism.start], [*plan.max(axis=0) + radius, top]])
            shapes, gaps = self.within(frame, room)
            if shapes:
                spots = shapely.STRtree(np.asarray(shapely.points(plan))) if spots is None else spots
                blocked[spots.query(shapes, "dwithin", np.add(gaps, radius))[1]] = True
        return blocked

    def within(self, frame: Frame, room: Array) -> tuple[list[shapely.Geometry], list[float]]:
        """What reaches into a box of the frame, seen along z, and the distance to keep from each."""
        shapes: list[shapely.Geometry] = []
        gaps: list[float] = []
        near = bounds(frame.to_world(corners(Frame.at(), *room)), _FROM_PART)
        if self._cage and len(rows := self._cage.near(near)):
            radii = self._cage.radii[rows] + _FROM_BAR
            kept, steps = clipped(frame.to_local(self._cage.steps[rows]), bounds(room, float(radii.max())))
            shapes += _lines(steps)
            gaps += radii[kept].tolist()
        boxes, bodies = self._bodies
        for index in np.flatnonzero(touch(boxes, near)).tolist():
            own = _seen(bodies[index], boxes[index], frame, bounds(room, _FROM_PART))
            shapes += own
            gaps += [_FROM_PART] * len(own)
        return shapes, gaps

    @cached_property
    def _bodies(self) -> tuple[Array, list[_Body]]:
        """With their boxes in the world."""
        element = self._element
        found: list[tuple[Array, _Body]] = [(box_of(anchor), anchor) for anchor in element.anchors]
        others: tuple[CastInPart | UnreadBar, ...] = (*element.cast_in, *element.reinforcement.unread)
        found += ((body.bounds.ravel(), body) for body in others if body.bounds is not None)
        return np.reshape([box for box, _ in found], (-1, 6)), [body for _, body in found]


def _seen(body: _Body, box: Array, frame: Frame, room: Array) -> list[shapely.Geometry]:
    shape = body.shape if isinstance(body, CastInPart) else None
    if isinstance(body, Anchor) and body.mesh:
        shape = body.mesh, body.frame
    if shape is None:
        return [_hull(frame.to_local(corners(Frame.at(), box[:3], box[3:])))]
    # Such as a sheet that only names the finish of a face.
    if isinstance(body, CastInPart) and body.role is Role.FITTING and not body.is_void and is_marker(body):
        return []
    mesh, own = shape
    matrix = own.matrix_into(frame)
    points = mesh.vertices @ matrix[:, :3].T + matrix[:, 3]
    if not touch(bounds(points), room):
        return []
    steps = clipped(points[mesh.edge_ends], np.array([-1e9, -1e9, room[2], 1e9, 1e9, room[5]]))[1]
    if not len(steps):
        return []
    hull = _hull(steps.reshape(-1, 3))
    return [hull] if 4 * hull.area <= _COMPACT * hull.length else _lines(steps)


def _hull(points: Array) -> BaseGeometry:
    return shapely.LineString(points[:, :2]).convex_hull


def _lines(steps: Array) -> list[shapely.Geometry]:
    # One that runs along z would have no length.
    plan = steps[:, :, :2] + [[0.0, 0.0], [1e-3, 0.0]]
    return list(np.asarray(shapely.linestrings(plan))) if len(steps) else []
