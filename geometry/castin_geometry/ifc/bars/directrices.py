"""The curves in space that bars are swept along, and how much of each the sweep takes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.bars.paths import Path, with_chords
from castin_geometry.ifc.shapes.curves import ExoticError
from castin_geometry.ifc.shapes.placement import Placements
from castin_geometry.ifc.shapes.reading import Entity, Reader, direction, label
from castin_geometry.solids.frame import TOLERANCE, Triple, dot, stepped

_WIDEST_GAP = 4 * TOLERANCE
_MOST_POINTS = 100_000
# Parameters that differ by this share are the same one, rounded.
_ROUNDING = 2e-3
_DEGREE = math.pi / 180


class _Course(NamedTuple):
    points: list[Triple]
    middles: list[int]
    # How far the curve's parameter goes in each step, by the schema.
    steps: list[float]
    # How many segments the file writes, and how many of these are no arcs.
    segments: int = 1
    lines: int = 1


class _GapError(ShapeError):
    pass


class Directrices:
    """All lengths are in the file's unit."""

    def __init__(self, reader: Reader, placements: Placements) -> None:
        self._reader = reader
        self._placements = placements
        self._gap = _WIDEST_GAP / reader.mm

    def path(self, curve: Entity, start: float | None, end: float | None, diameter: float) -> Path:
        kind = curve.is_a()
        if kind == "IfcPolyline":
            points = [point.get_argument(0) for point in curve.get_argument(0)]
            if not start and (end is None or end >= len(points) - 1) and len(points[0]) == 3:
                return Path(points, (), diameter)
        if kind in ("IfcLine", "IfcCircle") and start is not None and end is not None:
            course = self._between(curve, [start, end], True, self._reader.radians or 1.0)
            return Path(course.points, course.middles, diameter)
        try:
            course = self._course(curve, self._reader.radians or 1.0, 0)
        except _GapError:
            # Some files state one angle unit and trim their arcs in the other.
            course = self._course(curve, _DEGREE if (self._reader.radians or 1.0) == 1 else 1.0, 0)
        start, total = start or 0.0, sum(course.steps)
        end = total if end is None else end
        if end - start >= total * (1 - _ROUNDING) or (not start and self._means_whole(end, course)):
            return Path(course.points, course.middles, diameter)
        return Path(self._cut(course, start, end, curve), (), diameter)

    def _means_whole(self, end: float, course: _Course) -> bool:
        """Exporters count a curve's parameter in many ways, and nearly always mean all of it."""
        if end in (1, course.segments):
            return True
        points, within = course.points, {index for at in course.middles for index in (at - 1, at)}
        straight = [math.dist(*step) for at, step in enumerate(pairwise(points)) if at not in within]
        arcs = [_angle_and_length(*points[at - 1 : at + 2]) for at in course.middles]
        angle, length = sum(arc[0] for arc in arcs), sum(straight) + sum(arc[1] for arc in arcs)
        totals = [
            lines + bends
            for lines in (course.lines, len(straight), sum(straight))
            for bends in (len(arcs), angle, angle / _DEGREE)
        ]
        totals += (length, length * self._reader.mm / 1000)
        return any(math.isclose(end, total, rel_tol=_ROUNDING) for total in totals)

    def _cut(self, course: _Course, start: float, end: float, curve: Entity) -> list[Triple]:
        mm, knots = self._reader.mm, np.r_[0.0, np.cumsum(course.steps)]
        dense, counts = with_chords(np.array(course.points) * mm, np.array(course.middles, dtype=np.int64))
        on_curve = np.setdiff1d(np.arange(len(knots)), course.middles)
        levels = np.interp(np.arange(len(dense)), (counts.cumsum() - 1)[on_curve], knots[on_curve])
        start, end = max(start, 0.0), min(end, knots[-1])
        if not start < end:
            raise ShapeError(f"it is swept along no part of {label(curve)}")
        kept = np.r_[start, levels[(levels > start) & (levels < end)], end]
        return list(np.column_stack([np.interp(kept, levels, axis) for axis in dense.T / mm]).tolist())

    def _course(self, curve: Entity, radians: float, depth: int) -> _Course:
        kind = curve.is_a()
        if kind == "IfcPolyline":
            points = _in_space([point.get_argument(0) for point in curve.get_argument(0)])
            return _Course(points, [], [1.0] * (len(points) - 1), len(points) - 1)
        if kind == "IfcIndexedPolyCurve":
            return self._indexed(curve)
        if kind == "IfcTrimmedCurve":
            trims = [_trim(curve.get_argument(1)), _trim(curve.get_argument(2))]
            return self._between(curve.get_argument(0), trims, bool(curve.get_argument(3)), radians)
        if kind == "IfcCircle":
            return self._between(curve, [0.0, 0.0], True, radians)
        if kind == "IfcCompositeCurve":
            return self._composite(curve, radians, depth)
        raise ExoticError(f"{label(curve)} is a kind of curve that cannot be read here")

    def _indexed(self, curve: Entity) -> _Course:
        listed, segments = _in_space(curve.get_argument(0).get_argument(0)), curve.get_argument(1)
        if not segments:
            return _Course(listed, [], [1.0] * (len(listed) - 1), len(listed) - 1)
        order: list[int] = []
        middles = []
        for segment in segments:
            indices = segment.get_argument(0)
            if not order:
                order.append(indices[0])
            elif (
                order[-1] != indices[0]
                and math.dist(listed[order[-1] - 1], listed[indices[0] - 1]) > self._gap
            ):
                raise ShapeError(f"the segments of {label(curve)} do not meet")
            if len(indices) == 3 and segment.is_a() == "IfcArcIndex":
                middles.append(len(order))
            order += indices[1:]
        if min(order) < 1:
            raise ShapeError(f"{label(curve)} has an index below 1")
        steps = [1.0] * (len(order) - 1)
        for at in middles:
            steps[at - 1] = steps[at] = 0.5
        points = [listed[index - 1] for index in order]
        return _Course(points, middles, steps, len(segments), len(segments) - len(middles))

    def _composite(self, curve: Entity, radians: float, depth: int) -> _Course:
        if depth > self._reader.source.limits.nesting_depth:
            raise ShapeError(f"{label(curve)} is made of itself, or nested too deep")
        whole, segments, lines = _Course([], [], []), curve.get_argument(0), 0
        for number, segment in enumerate(segments):
            if not segment.is_a().endswith("CompositeCurveSegment"):
                raise ExoticError(f"{label(segment)} is a kind of curve that cannot be read here")
            run = self._course(segment.get_argument(2), radians, depth + 1)
            run = run if segment.get_argument(1) else _reversed(run)
            lines += not run.middles
            if number == 0:
                whole = run
                continue
            if math.dist(whole.points[-1], run.points[0]) > self._gap:
                whole, run = self._turned_to_meet(whole, run, curve, either=number == 1)
            whole.middles.extend([at + len(whole.steps) for at in run.middles])
            whole.points.extend(run.points[1:])
            whole.steps.extend(run.steps)
            if len(whole.points) > _MOST_POINTS:
                raise ShapeError(f"{label(curve)} has more than {_MOST_POINTS} points")
        return _Course(whole.points, whole.middles, whole.steps, len(segments), lines)

    def _turned_to_meet(
        self, whole: _Course, run: _Course, curve: Entity, *, either: bool
    ) -> tuple[_Course, _Course]:
        """Exporters give some segments the wrong sense."""
        for before in (whole, _reversed(whole)) if either else (whole,):
            for after in (run, _reversed(run)):
                if math.dist(before.points[-1], after.points[0]) <= self._gap:
                    return before, after
        raise _GapError(f"the segments of {label(curve)} do not meet")

    def _between(self, basis: Entity, trims: list[Triple | float], forwards: bool, radians: float) -> _Course:
        kind = basis.is_a()
        if kind == "IfcLine":
            (origin,), vector = _in_space([basis.get_argument(0).get_argument(0)]), basis.get_argument(1)
            along, size = direction(vector.get_argument(0)), vector.get_argument(1)
            ends = [
                trim if isinstance(trim, Sequence) else stepped(origin, trim * size, along) for trim in trims
            ]
            return _Course(ends, [], [math.dist(*ends) / (size or 1.0)])
        if kind != "IfcCircle":
            raise ExoticError(f"{label(basis)} is a kind of curve that cannot be read here")
        x, y, _, at = self._placements.position(basis.get_argument(0)).tolist()
        centre, radius = [each / self._reader.mm for each in at[:3]], basis.get_argument(1)
        x, y = x[:3], y[:3]
        if any(
            not isinstance(trim, Sequence) and abs(trim) * radians > 2 * math.tau + 1e-3 for trim in trims
        ):
            radians = _DEGREE
        start, end = (
            math.atan2(dot(trim, y) - dot(centre, y), dot(trim, x) - dot(centre, x))
            if isinstance(trim, Sequence)
            else trim * radians
            for trim in trims
        )
        sense = 1 if forwards else -1
        sweep = (sense * (end - start)) % math.tau
        sweep = sweep if sweep > 1e-5 else math.tau
        # Three points do not tell a whole circle.
        count = 2 if sweep < 4 else 4
        points = []
        for step in range(count + 1):
            angle = start + sense * sweep * step / count
            points.append(stepped(stepped(centre, radius * math.cos(angle), x), radius * math.sin(angle), y))
        return _Course(points, list(range(1, count, 2)), [sweep / radians / count] * count)


def _trim(choices: Sequence[Entity]) -> Triple | float:
    """A point where one is given, since that does not depend on the angle unit."""
    for choice in choices:
        if choice.is_a() == "IfcCartesianPoint":
            return _in_space([choice.get_argument(0)])[0]
    return float(choices[0].get_argument(0))


def _in_space(points: Sequence[Triple]) -> list[Triple]:
    return list(points) if len(points[0]) == 3 else [(x, y, 0.0) for x, y in points]


def _reversed(course: _Course) -> _Course:
    middles = [len(course.steps) - at for at in course.middles[::-1]]
    return _Course(course.points[::-1], middles, course.steps[::-1], course.segments, course.lines)


def _angle_and_length(first: Triple, middle: Triple, last: Triple) -> tuple[float, float]:
    a, b, chord = math.dist(first, middle), math.dist(middle, last), math.dist(first, last)
    half = math.acos(max(min((chord * chord - a * a - b * b) / (2 * a * b or 1.0), 1.0), -1.0))
    return 2 * half, chord * half / math.sin(half) if half > 1e-6 else chord
