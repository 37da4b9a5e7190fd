"""An element as it hangs from one set of anchors, for the rigging sheet."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import shapely

from castin.outputs.drawing.dimensions import Dimension, add_dimensions, overall
from castin.outputs.drawing.plane import Projection
from castin.outputs.drawing.sheet import Box, Point, Sheet
from castin.outputs.drawing.symbols import RADIUS, symbol
from castin.outputs.results import ranges
from castin_proto import report_pb2 as pb

# Steep legs are cut off at this many times the element's larger side, so that they leave it room.
_HIGHEST = 1.2
# Nearer stops of a chain are one, in mm.
_ONE_STOP = 2.0
# A longer chain would crowd out the drawing. The anchors are cast in by then, and need only be told apart.
_MOST_STOPS = 9


class Slung(NamedTuple):
    """One view, in the model's mm with y pointing down."""

    name: str
    rings: list[tuple[Point, ...]]
    # For each anchor's number, its leg's two ends.
    legs: dict[int, tuple[Point, Point]]
    hook: Point
    centre: Point
    # The text for the hook's height. None in a plan.
    height: str | None
    # Whether the legs are cut off below the hook.
    is_cut: bool

    @property
    def extent(self) -> Box:
        ends = [end for leg in self.legs.values() for end in leg]
        return Box.around([*(point for ring in self.rings for point in ring), *ends])


def views_of(rigging: pb.Rigging, lift: pb.Lift, numbers: Mapping[str, int]) -> list[Slung]:
    views = []
    for index, drawn in enumerate(lift.views):
        project = Projection(drawn.view)
        rings = [
            tuple(zip(r.points_mm[::2], (-y for y in r.points_mm[1::2]), strict=True)) for r in drawn.outline
        ]
        if not rings:
            continue
        legs = {numbers[leg.anchor]: (*project(leg.start_mm), *project(leg.end_mm)) for leg in lift.legs}
        hook, centre = project([*lift.hook_mm, *rigging.centre_of_gravity_mm])
        concrete = Box.around(point for ring in rings for point in ring)
        top = concrete.top - max(_HIGHEST * max(concrete.size), 1500)
        ends = {number: (leg[0], _below(leg[0], leg[1], top)) for number, leg in legs.items()}
        height = None if index else str(math.ceil(lift.height_mm))
        views.append(Slung(drawn.view.name, rings, ends, hook, centre, height, hook[1] < top))
    return views


def _below(start: Point, end: Point, top: float) -> Point:
    if end[1] >= top:
        return end
    return start[0] + (end[0] - start[0]) * (top - start[1]) / (end[1] - start[1]), top


def lay_out_slung(view: Slung, scale: float) -> Sheet:
    sheet = Sheet(view.name, scale)

    def paper(point: Point) -> Point:
        return round(point[0] / scale, 2), round(point[1] / scale, 2)

    sheet.draw("outline", *(map(paper, ring) for ring in view.rings))
    starts = [paper(start) for start, _ in view.legs.values()]
    for point in (*starts, paper(view.centre)):
        sheet.reserve(Box.around([point]).grown(RADIUS))
    inner, outer = (
        [d._replace(start=paper(d.start), end=paper(d.end)) for d in ds] for ds in _dimensions(view)
    )
    add_dimensions(sheet, Box.around(map(paper, view.extent.corners)), inner, outer)
    for start, end in dict.fromkeys(view.legs.values()):
        sheet.draw("sling", (paper(start), paper(end)))
        sheet.reserve_line(paper(start), paper(end))
    if not view.is_cut:
        _add_beam_and_hook(sheet, [paper(end) for _, end in view.legs.values()], paper(view.hook), view)
    sheet.strokes += symbol("centre_of_gravity", paper(view.centre))
    together: dict[Point, list[int]] = defaultdict(list)
    for number, (x, y) in zip(view.legs, starts, strict=True):
        together[round(x, 1), round(y, 1)].append(number)
    for point, numbers in together.items():
        sheet.strokes += symbol("ink_dot", point)
        sheet.write_near(ranges(numbers), point, bold=True)
    return sheet


def _add_beam_and_hook(sheet: Sheet, ends: Sequence[Point], hook: Point, view: Slung) -> None:
    beam = shapely.MultiPoint(ends).convex_hull
    if beam.length > 0.5:
        sheet.draw("beam", map(tuple, shapely.get_coordinates(beam).tolist()))
    if view.height is not None:
        sheet.draw("shank", (hook, (hook[0], hook[1] - 4)))
        sheet.strokes += symbol("hook", hook)


def _dimensions(view: Slung) -> tuple[list[Dimension], list[Dimension]]:
    """Chains through the anchors and the centre of gravity, the hook's height, and the overall sizes."""
    concrete = [point for ring in view.rings for point in ring]
    outer = overall(concrete)
    starts = [start for start, _ in view.legs.values()]
    inner = []
    for axis, whole in enumerate(outer):
        inner += _chain([whole.start, *starts, view.centre, whole.end], axis)
    if view.height is not None and not view.is_cut:
        highest = min(starts, key=lambda point: (round(point[1]), point[0]))
        end = min((end for _, end in view.legs.values()), key=lambda point: point[0])
        inner.append(Dimension(end, highest, view.height, 1))
    return inner, outer


def _chain(points: Sequence[Point], axis: int) -> list[Dimension]:
    """The first point and the last two are always stops."""
    stops: list[Point] = []
    for point in sorted(points, key=lambda point: (point[axis], -point[1], point[0])):
        if not stops or not math.isclose(point[axis], stops[-1][axis], abs_tol=_ONE_STOP):
            stops.append(point)
    if len(stops) > _MOST_STOPS:
        return _chain([points[0], *points[-2:]], axis)
    return [Dimension(a, b, f"{b[axis] - a[axis]:.0f}", axis) for a, b in pairwise(stops)]
