"""Where a set's anchors would bend the element less. The moves keep it under the centre of gravity."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from castin_geometry.measuring.region import shortest_moves
from castin_geometry.solids.frame import Array
from castin_geometry.solids.solid import Solid
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.room import room_for
from castin_rules.lifting.sets import PARALLEL, LiftingSet

# Of the best spread in a plain element. The others find the piers of a wall, or suit inclined slings.
_SPREADS = (1.0, 0.9, 1.12, 1.3, 0.75, 1.5)
# In mm: anchors this near each other stand in one line, and moves are whole multiples of the step.
_ONE_LINE, _STEP = 100.0, 10.0
# In mm: a step is higher than a recess is deep, and a tread is about this long.
_RISER, _TREAD = 80.0, 300.0
# Of a span: the overhang that hogs as much as the spans between many equal forces sag.
_OVERHANG = 1 / math.sqrt(8)
# Of its length, from the top: where a member that is raised on its foot bends least.
_PITCHING = 1 - math.sqrt(0.5)


def better_places(
    solid: Solid, group: LiftingSet, lifters: Sequence[LiftingPoint]
) -> Iterator[dict[str, Array]]:
    """Offsets by anchor id, the likeliest first."""
    if group.is_of_tubes:
        yield from _tubes(solid, group)
        return
    plan = np.array(group.points)[:, :2]
    best = np.column_stack([_lines(plan[:, axis], _length(solid, group.frame.axes[axis])) for axis in (0, 1)])
    longer = int(np.ptp(best, axis=0).argmax())
    seen = {np.zeros_like(plan).tobytes()}
    for spread in _SPREADS:
        moves = best * np.where(np.arange(2) == longer, spread, 1.0) - plan
        # Adding zero makes −0 and 0 one key.
        moves = (moves / _STEP).round() * _STEP + 0.0
        if moves.tobytes() not in seen:
            seen.add(moves.tobytes())
            offsets = (
                group.along_face(lifter.site, move) for lifter, move in zip(lifters, moves, strict=True)
            )
            yield {
                lifter.site.global_id: _placed(solid, lifter, offset, group.frame.axes[[longer, 2]])
                for lifter, offset in zip(lifters, offsets, strict=True)
            }


def _lines(arms: Array, length: float) -> Array:
    """Evenly about the centre of gravity. Two lines of anchors stand 0.207 of the length from the ends."""
    order = np.argsort(arms)
    numbers = np.empty(len(arms))
    numbers[order] = np.cumsum(np.diff(arms[order], prepend=arms[order[0]]) > _ONE_LINE)
    spans = numbers.max()
    if not spans:
        return arms
    return np.asarray((numbers - numbers.mean()) * length / (spans + 2 * _OVERHANG))


def _length(solid: Solid, direction: Array) -> float:
    """Of an even bar with the same radius of gyration, so that heavy ends draw the anchors outward."""
    corners = solid.mesh.corners - solid.frame.to_local(solid.centroid)
    volumes = np.einsum("ij,ij->i", corners[:, 0], solid.mesh.area_vectors) / 3
    arms = corners.dot(solid.frame.axes.dot(direction))
    return math.sqrt(12 * volumes @ (arms.sum(axis=1) ** 2 + (arms**2).sum(axis=1)) / 20 / solid.volume)


def _placed(solid: Solid, lifter: LiftingPoint, offset: Array, axes: Array) -> Array:
    """Within its own face. Where that ends at a step, on the nearest other tread."""
    (along, up), target = axes, lifter.site.position + offset
    if lifter.site.axis @ up < PARALLEL or not abs(_top(solid, target, up)) > _RISER:
        return _within_its_room(lifter, offset)
    shifts = np.arange(-2 * _TREAD, 2 * _TREAD + 1, _STEP)
    tops = np.array([_top(solid, target + shift * along, up) for shift in shifts])
    places = []
    for run in np.split(np.arange(len(tops)), np.flatnonzero(~(np.abs(np.diff(tops)) < 0.5)) + 1):
        start, end = shifts[run[[0, -1]]].tolist()
        if end - start > _TREAD / 2:
            margin = min(end - start, _TREAD) / 2
            places.append((min(max(start + margin, 0.0), end - margin), float(tops[run[0]])))
    if not places:
        return _within_its_room(lifter, offset)
    shift, rise = min(places, key=lambda place: abs(place[0]))
    return np.asarray(offset + shift * along + rise * up)


def _top(solid: Solid, point: Array, up: Array) -> float:
    """How far above the point the concrete ends."""
    return max((high for _, high in solid.runs(point, up)), default=math.nan)


def _within_its_room(lifter: LiftingPoint, offset: Array) -> Array:
    axes = lifter.site.face.frame.axes[:2]
    further = shortest_moves(room_for(lifter), lifter.site.point + axes @ offset)
    return np.asarray(offset + further[0] @ axes) if further else offset


def _tubes(solid: Solid, group: LiftingSet) -> Iterator[dict[str, Array]]:
    along = solid.lengthwise(group.sites[0].axis)
    along = along * math.copysign(1.0, along @ group.frame.z)
    low, high = solid.extent(along)
    move = round((high - _PITCHING * (high - low) - float(group.sites[0].position @ along)) / _STEP) * _STEP
    if move and group.is_final:
        yield {site.global_id: move * along for site in group.sites}
