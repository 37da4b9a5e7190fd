"""What an anchor runs into: bars, cast-in parts and other anchors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from castin_geometry.measuring.steel import entry_frame, steel_of
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.bars import Bar, Reinforcement
from castin_geometry.model.cast_in import CastInPart
from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import BoxIndex, bounds, touch, touching_pairs
from castin_geometry.solids.filling import filled
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.gaps import Indices, boxes_of, clipped, gaps_under
from castin_geometry.solids.mesh import Mesh
from castin_geometry.solids.piercing import contains, crosses

# Bodies that overlap by no more than this only touch, in mm. Polygons stand for circles in a model.
TOUCHING = 2.0
_WAYS = np.array([way for way in product((-1, 0, 1), repeat=3) if sum(map(abs, way)) in (1, 3)], dtype=float)
_SHIFTS = (TOUCHING + 0.1) * _WAYS / np.linalg.norm(_WAYS, axis=1)[:, None]
# Beyond so many steps, a tree finds those near an anchor faster than comparing all.
_MANY = 5000


class BarContact(NamedTuple):
    bar: Bar
    # How far the bar's surface goes into the steel. It is at least its radius where its centre line does.
    overlap: float
    # The place on its centre line and its direction there, as seen from the anchor's entry.
    point: Array
    direction: Array

    @property
    def is_through_steel(self) -> bool:
        return self.overlap >= self.bar.diameter / 2 - 1e-6


class BarSteps:
    """The straight steps of all bars and tendons in an element."""

    def __init__(self, reinforcement: Reinforcement) -> None:
        self.bars = bars = (*reinforcement.bars, *reinforcement.tendons)
        self.tendons = set(reinforcement.tendons)
        lines = [bar.line for bar in bars]
        owners = np.arange(len(bars)).repeat(list(map(len, lines)))
        points, starts = np.concatenate(lines), np.flatnonzero(owners[:-1] == owners[1:])
        self.owners: Indices = owners[starts]
        self.steps: Array = np.stack([points[starts], points[starts + 1]], axis=1)
        self.radii: Array = np.array([bar.diameter for bar in bars])[self.owners] / 2
        self._boxes = boxes_of(self.steps) + np.multiply.outer(self.radii, (-1, -1, -1, 1, 1, 1))
        # Along rows, numpy compares several times as fast.
        self._limits = np.ascontiguousarray(self._boxes.T) * np.repeat([1, -1], 3)[:, None]

    def near(self, box: Array) -> Indices:
        """The steps whose boxes touch this one."""
        if len(self._boxes) > _MANY:
            return np.sort(self._index.touching_one(box))
        return np.flatnonzero((self._limits <= np.concatenate([box[3:], -box[:3]])[:, None]).all(axis=0))

    def within(self, site: Site) -> tuple[Indices, Array]:
        """The steps that reach into the anchor's own box, and what of each does, as seen from its entry."""
        rows = self.near(box_of(site.anchor))
        if not len(rows):
            return rows, np.empty((0, 2, 3))
        reach = float(self.radii[rows].max())
        kept, steps = clipped(self._seen(site, rows), steel_of(site).box + np.repeat([-reach, reach], 3))
        return rows[kept], steps

    def _seen(self, site: Site, rows: Indices) -> Array:
        """A bar's end is flat, so the ball that stands for it is drawn back."""
        steps, owners, last = entry_frame(site).to_local(self.steps[rows]), self.owners, len(self.owners) - 1
        along = steps[:, 1] - steps[:, 0]
        back = (
            along
            * np.minimum(self.radii[rows] / np.maximum(np.linalg.norm(along, axis=1), 1e-9), 0.49)[:, None]
        )
        steps[:, 0] += back * ((rows == 0) | (owners[rows - 1] != owners[rows]))[:, None]
        steps[:, 1] -= back * ((rows == last) | (owners[np.minimum(rows + 1, last)] != owners[rows]))[:, None]
        return steps

    @cached_property
    def _index(self) -> BoxIndex:
        return BoxIndex(self._boxes)


# A search for fixes asks about one element again and again.
@lru_cache(maxsize=4)
def _bar_steps(reinforcement: Reinforcement) -> BarSteps:
    return BarSteps(reinforcement)


def bar_steps(reinforcement: Reinforcement) -> BarSteps | None:
    return _bar_steps(reinforcement) if reinforcement.bars or reinforcement.tendons else None


@lru_cache(maxsize=256)
def box_of(anchor: Anchor) -> Array:
    return bounds(anchor.vertices)


def bar_contacts(site: Site, cage: BarSteps) -> list[BarContact]:
    """The deepest place of each bar that more than touches it."""
    rows, steps = cage.within(site)
    if not len(rows):
        return []
    steel, radii = steel_of(site), cage.radii[rows]
    gaps = gaps_under(max(float(radii.max()) - TOUCHING, 1e-3), steps, steel.mesh.corners)
    firsts = np.unique(gaps.steps, return_index=True)[1]
    widths, points = np.full(len(rows), np.inf), steps.mean(axis=1)
    # A step that leaves the box and meets no surface is nowhere in the steel.
    enclosed = np.flatnonzero(((steps >= steel.box[:3]) & (steps <= steel.box[3:])).all(axis=(1, 2)))
    if len(enclosed) and not steel.mesh.open_bodies:
        widths[enclosed[contains(steel.mesh, points[enclosed])]] = 0.0
    elif not len(firsts):
        return []
    nearer = firsts[gaps.widths[firsts] < widths[gaps.steps[firsts]]]
    widths[gaps.steps[nearer]], points[gaps.steps[nearer]] = gaps.widths[nearer], gaps.on_step[nearer]
    found: dict[int, BarContact] = {}
    for at in (widths - radii).argsort(kind="stable").tolist():
        if (radii[at] - widths[at] > TOUCHING or widths[at] < 1e-6) and (
            owner := cage.owners[rows[at]]
        ) not in found:
            along = steps[at, 1] - steps[at, 0]
            direction = along / max(float(np.linalg.norm(along)), 1e-12)
            found[owner] = BarContact(cage.bars[owner], float(radii[at] - widths[at]), points[at], direction)
    return list(found.values())


def seen_from(site: Site, mesh: Mesh, frame: Frame) -> Mesh:
    matrix = frame.matrix_into(entry_frame(site))
    return Mesh(mesh.vertices @ matrix[:, :3].T + matrix[:, 3], mesh.triangles)


def runs_into(site: Site, other: Mesh, *, buried_only: bool) -> bool:
    """Whether no small shift frees it from a mesh that is seen from its entry. Either may be open."""
    steel = steel_of(site)
    box = steel.box.copy()
    if buried_only and site.anchor.identity.kind is not Kind.SANDWICH:
        box[5] = min(box[5], 0.0)
    if not touch(box + np.repeat([TOUCHING, -TOUCHING], 3), bounds(other.vertices)):
        return False
    own = clipped(steel.mesh.steps, box)[1]
    reach = bounds(other.vertices, 2 * TOUCHING)
    own, theirs = (
        clipped(own, reach)[1],
        clipped(other.steps, box + np.repeat([-TOUCHING, TOUCHING], 3) * 2)[1],
    )
    near = Mesh(
        other.vertices,
        other.triangles[touch(boxes_of(other.corners), bounds(box.reshape(2, 3), 2 * TOUCHING))],
    )
    return all(
        _enter(own + shift, near, other) or _enter(clipped(theirs - shift, box)[1], steel.mesh, steel.mesh)
        for shift in _SHIFTS
    )


def runs_into_part(site: Site, part: CastInPart) -> bool:
    """With its length in the concrete. The inside of a pipe or a box counts too."""
    if part.shape is None:
        return False
    mesh, frame = part.shape
    if runs_into(site, seen_from(site, mesh, frame), buried_only=True):
        return True
    pieces = (filled(mesh) or ()) if part.is_void else ()
    return any(runs_into(site, seen_from(site, piece.hull.mesh, frame), buried_only=True) for piece in pieces)


def rod_diameter(mesh: Mesh) -> float:
    """That of a long rod with its volume and its surface."""
    volume = abs(np.einsum("ij,ij->", mesh.corners[:, 0] - mesh.vertices[0], mesh.area_vectors)) / 3
    return float(4 * volume / np.linalg.norm(mesh.area_vectors, axis=1).sum())


def touching_anchors(anchors: Sequence[Anchor]) -> dict[Anchor, list[Anchor]]:
    """For each, those whose boxes touch its own."""
    shaped = [anchor for anchor in anchors if anchor.mesh is not None]
    found = defaultdict(list)
    for a, b in touching_pairs(np.array(list(map(box_of, shaped)))) if len(shaped) > 1 else ():
        found[shaped[a]].append(shaped[b])
        found[shaped[b]].append(shaped[a])
    return found


def _enter(steps: Array, near: Mesh, whole: Mesh) -> bool:
    """`near` are those triangles of the whole that the steps may reach."""
    if not len(steps):
        return False
    if crosses(near, steps[:, 0], steps[:, 1], 0.05).any():
        return True
    return not whole.open_bodies and bool(contains(whole, steps[:: 1 + len(steps) // 64].mean(axis=1)).any())
