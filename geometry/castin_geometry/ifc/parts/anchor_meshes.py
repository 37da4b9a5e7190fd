"""Joins the meshes of one anchor, and takes apart those that hold several."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from castin_geometry.forms.axes import main_spine, spines
from castin_geometry.forms.plates import take_off_plate
from castin_geometry.forms.reading import forms_along
from castin_geometry.model.anchors import Kind
from castin_geometry.model.forms import FormKind
from castin_geometry.solids.boxes import bounds, clusters, touching_pairs
from castin_geometry.solids.frame import TOLERANCE, Array, Frame
from castin_geometry.solids.mesh import Mesh, PlacedMesh, joined, prevailing

# Two anchors side by side are wider than this.
_ONE_ANCHOR = 60.0
# A body of less than this share of the longest is a head, a nut or a washer.
_MINOR = 0.6
# How far apart the parts of one anchor may be, and how far off its axis.
GAP = 2.0
# Pieces that are further apart than this are not of one anchor.
_CLEAR = 50.0
_FEW = 8
# How far apart the two wires of a double sandwich anchor may be.
_WIRE_GAP = 30.0
# A lifting anchor with a plate is one anchor, however many bars it has.
ON_PLATES = (Kind.BOLT, Kind.UNKNOWN)


class Split(NamedTuple):
    # One for each anchor, in the file's order.
    anchors: list[Mesh]
    # What joins them, such as templates.
    plates: list[Mesh]


class Meshes:
    """Keeps what it has made, so that equal anchors go on sharing one mesh."""

    def __init__(self) -> None:
        self._joined: dict[tuple[object, ...], Mesh] = {}
        self._split: dict[tuple[Mesh, Kind], Split] = {}
        self._fused: dict[Mesh, bool] = {}
        self._reaches: dict[Mesh, tuple[float, float]] = {}

    def join(self, placed_meshes: Sequence[PlacedMesh]) -> PlacedMesh:
        first, frame = placed_meshes[0]
        if len(placed_meshes) == 1:
            return first, frame
        matrices = [None if other is frame else other.matrix_into(frame) for _, other in placed_meshes]
        places = (None if matrix is None else (matrix.round(6) + 0.0).tobytes() for matrix in matrices)
        key = (*(mesh for mesh, _ in placed_meshes), *places)
        if key not in self._joined:
            self._joined[key] = joined(placed_meshes)[0]
        return self._joined[key], frame

    def split(self, mesh: Mesh, kind: Kind) -> Split:
        """Its parts keep its coordinates."""
        if (mesh, kind) not in self._split:
            self._split[mesh, kind] = (
                Split([mesh], []) if _is_narrow(mesh) else _unfused(_separate(mesh, kind), kind)
            )
        return self._split[mesh, kind]

    def lie_apart(self, placed_meshes: Sequence[PlacedMesh]) -> bool:
        """True only if no two can touch. It tries a few, by cylinders about their frames' z axes."""
        if len(placed_meshes) > _FEW:
            return False
        placed = [
            (self._reach(mesh), frame.origin.tolist(), frame.z.tolist()) for mesh, frame in placed_meshes
        ]
        for ((radius, sphere), here, axis), ((other_radius, other_sphere), there, other_axis) in combinations(
            placed, 2
        ):
            distance = math.dist(here, there)
            if distance > sphere + other_sphere + _CLEAR:
                continue
            along = sum((b - a) * z for a, b, z in zip(here, there, axis, strict=True))
            if axis != other_axis or distance**2 - along**2 <= (radius + other_radius + _CLEAR) ** 2:
                return False
        return True

    def _reach(self, mesh: Mesh) -> tuple[float, float]:
        """From its z axis, and from its origin."""
        if mesh not in self._reaches:
            across, around = (np.linalg.norm(v, axis=1).max() for v in (mesh.vertices[:, :2], mesh.vertices))
            self._reaches[mesh] = float(across), float(around)
        return self._reaches[mesh]

    def has_several_shanks(self, mesh: Mesh) -> bool:
        if mesh not in self._fused:
            self._fused[mesh] = not _is_narrow(mesh) and _count_shanks(mesh) > 1 and not _has_legs(mesh)
        return self._fused[mesh]


def continues(main: PlacedMesh, other: PlacedMesh) -> bool:
    """Whether the other is a head, foot or further length of the main piece, and no anchor beside it."""
    mesh, frame = main
    spine = main_spine(mesh)
    points = frame.to_local(other[1].to_world(other[0].vertices))
    for end in spine.ends:
        box = bounds(Frame.along(end.centre, spine.direction).to_local(points))
        length = box[5] - box[2]
        on_axis = np.hypot(box[0] + box[3], box[1] + box[4]) / 2 <= GAP + 0.1 * end.width
        low = 0.0 if end is spine.ends[0] else -spine.length
        overlap = min(box[5], low + spine.length) - max(box[2], low)
        # Two equal anchors in one place, or end to end, are two.
        if on_axis and -GAP <= overlap < spine.length / 2 and abs(length - spine.length) > TOLERANCE:
            return True
    return False


def _is_narrow(mesh: Mesh) -> bool:
    return bool(sorted(np.ptp(mesh.vertices, axis=0).tolist())[1] <= _ONE_ANCHOR)


def _components(vertices: Array, triangles: NDArray[np.int64]) -> list[NDArray[np.int64]]:
    """The triangles of each connected body."""
    least = Mesh(vertices, triangles).bodies
    order = np.argsort(least, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(least[order])) + 1)
    return [triangles[rows] for rows in sorted(groups, key=lambda rows: int(rows[0]))]


def _separate(mesh: Mesh, kind: Kind) -> Split:
    bodies = _components(mesh.vertices, mesh.triangles)
    if len(bodies) == 1:
        return Split([mesh], [])
    local = _aligned(mesh, bodies)
    gap = _WIRE_GAP if kind is Kind.SANDWICH else GAP
    boxes = np.array([bounds(local[body.ravel()], gap / 2) for body in bodies])
    plates = []
    if kind in ON_PLATES:
        templates = _templates(boxes)
        plates = [Mesh(mesh.vertices, bodies[index]).compacted() for index in sorted(templates)]
        kept = [index for index in range(len(bodies)) if index not in templates]
        bodies, boxes = [bodies[index] for index in kept], boxes[kept]
    groups = clusters(len(bodies), touching_pairs(boxes))
    spans = np.array([bounds(boxes[group].reshape(-1, 3)) for group in groups])
    lengths, middles = (spans[:, 3:] - spans[:, :3]).max(axis=1), (spans[:, 3:] + spans[:, :3]) / 2
    major = np.flatnonzero(lengths >= _MINOR * lengths.max())
    # A shorter anchor stands beside the others; a loose head or nut is in line with one.
    slender = spans[:, 5] - spans[:, 2] > 2 * (spans[:, 3:5] - spans[:, :2]).max(axis=1)
    anchors = {int(index): list(groups[index]) for index in major}
    for index in sorted(set(range(len(groups))) - set(anchors)):
        offsets = np.linalg.norm(middles[major, :2] - middles[index, :2], axis=1)
        if slender[index] and offsets.min() > _ONE_ANCHOR / 2:
            anchors[index] = list(groups[index])
        else:
            anchors[int(major[offsets.argmin()])] += groups[index]
    if len(anchors) == 1:
        return Split([mesh], [])
    own = (np.concatenate([bodies[index] for index in anchors[key]]) for key in sorted(anchors))
    return Split([Mesh(mesh.vertices, triangles).compacted() for triangles in own], plates)


def _unfused(split: Split, kind: Kind) -> Split:
    anchors, plates = [], list(split.plates)
    for mesh in split.anchors:
        fused = take_off_plate(mesh) if kind in ON_PLATES and not _is_narrow(mesh) else None
        anchors += fused[0] if fused else [mesh]
        plates += fused[1:] if fused else ()
    return Split(anchors, plates)


def _aligned(mesh: Mesh, bodies: Sequence[NDArray[np.int64]]) -> Array:
    """The vertices in a frame whose z runs along the most slender body."""
    spreads = [np.linalg.eigvalsh(np.cov(mesh.vertices[np.unique(body)].T)) for body in bodies]
    slenderness = np.array([most / (middle + 1e-6) for _, middle, most in spreads])
    # A template's flat bars are slender too, but not round.
    roundness = np.array([least > 0.5 * middle for least, middle, _ in spreads])
    round_rods = slenderness * (roundness & (slenderness > 4))
    best = bodies[int(np.argmax(round_rods if round_rods.any() else slenderness))]
    edges = Mesh(mesh.vertices, best).edges
    z = prevailing(edges)
    across = edges - np.outer(edges @ z, z)
    x = prevailing(across) if np.abs(across).max() > 1e-6 else None
    return Frame.along((0, 0, 0), z, x).to_local(mesh.vertices)


def _templates(boxes: Array) -> set[int]:
    """Bodies that lie across the axis and join several shanks, or that are wider than a shank is long."""
    sizes = boxes[:, 3:] - boxes[:, :3]
    flat = sizes[:, 2] < 0.25 * sizes[:, 2].max()
    shanks = sizes[:, 2] >= _MINOR * sizes[:, 2].max()
    places: dict[int, list[Array]] = {}
    for pair in touching_pairs(boxes):
        for plate, shank in (pair, pair[::-1]):
            if flat[plate] and shanks[shank]:
                places.setdefault(plate, []).append((boxes[shank, :2] + boxes[shank, 3:5]) / 2)
    return {plate for plate, found in places.items() if np.ptp(found, axis=0).max() > _ONE_ANCHOR / 2}


def _has_legs(mesh: Mesh) -> bool:
    """Whether what look like several shanks are those of one loop or one socket."""
    forms = (form for spine in spines(mesh) for form in forms_along(mesh, spine))
    return any(form.kind is FormKind.LOOP or (form.sleeve and not form.is_straight) for form in forms)


def _count_shanks(mesh: Mesh) -> int:
    """How many separate bodies pass through the middle of its length."""
    local = Frame.along((0, 0, 0), prevailing(mesh.edges)).to_local(mesh.vertices)
    levels = local[mesh.triangles, 2] - (local[:, 2].min() + local[:, 2].max()) / 2
    crossing = mesh.triangles[(levels.min(axis=1) <= 0) & (levels.max(axis=1) > 0)]
    if not len(crossing):
        return 0
    boxes = np.array([bounds(local[body.ravel()], GAP) for body in _components(mesh.vertices, crossing)])
    return len(clusters(len(boxes), touching_pairs(boxes)))
