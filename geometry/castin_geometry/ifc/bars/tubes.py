"""The centre lines of bars that are given by their surface."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.bars.paths import DIAMETERS
from castin_geometry.solids.boxes import clusters
from castin_geometry.solids.frame import Array
from castin_geometry.solids.mesh import Mesh

Indices = NDArray[np.int64]

_COPLANAR = math.cos(math.radians(1.5))
# A cap meets the sides at about a right angle. Those of a triangular bar meet each other at 120°.
_SQUARE = math.cos(math.radians(70))
# The share by which the sides' area may differ from that of the bar that was found.
_MISFIT = 0.06
_NO_BAR = "its body is not shaped like a bar with two ends"


def centre_lines(mesh: Mesh) -> list[tuple[Array, float]]:
    """For each of its bodies, the line and the diameter. Raises ShapeError if any is no bar."""
    order = mesh.bodies.argsort(kind="stable")
    bodies = np.split(mesh.welded[order], np.flatnonzero(np.diff(mesh.bodies[order])) + 1)
    vertices = np.empty_like(mesh.vertices)
    vertices[mesh.welded] = mesh.corners
    return [_centre_line(Mesh(vertices, triangles).compacted()) for triangles in bodies]


def _centre_line(tube: Mesh) -> tuple[Array, float]:
    """Each corner of the sides is moved inwards onto the axis, and these points are put in order."""
    areas = np.linalg.norm(tube.area_vectors, axis=1)
    tube, areas = Mesh(tube.vertices, tube.triangles[areas > 1e-6]), areas[areas > 1e-6]
    normals = tube.area_vectors / areas[:, None]
    rims, is_side = _ends(tube, areas, normals)
    rim = tube.vertices[rims[0]]
    radius = float(np.linalg.norm(rim - rim.mean(axis=0), axis=1).mean())
    if 2 * radius > DIAMETERS[1]:
        raise ShapeError(_NO_BAR)
    sides = Mesh(tube.vertices, tube.triangles[is_side])
    inwards = _inwards(sides, normals[is_side]) * radius * math.cos(math.pi / len(rim))
    # The triangles may face either way.
    on_axis = min(
        (tube.vertices + sign * inwards for sign in (1, -1)), key=lambda at: np.ptp(at[rims[0]], axis=0).sum()
    )
    for indices in rims:
        on_axis[indices] = tube.vertices[indices].mean(axis=0)
    line = _in_order(on_axis, _distances(sides.triangles, on_axis, rims[0]), radius)
    line = np.vstack([on_axis[rims[0][0]], line[1:-1], on_axis[rims[1][0]]])
    length = np.linalg.norm(np.diff(line, axis=0), axis=1).sum()
    girth = 2 * len(rim) * radius * math.sin(math.pi / len(rim))
    if not abs(areas[is_side].sum() - girth * length) < _MISFIT * girth * length:
        raise ShapeError(_NO_BAR)
    return _without_straight_points(line), 2 * radius


def _ends(tube: Mesh, areas: Array, normals: Array) -> tuple[list[Indices], NDArray[np.bool_]]:
    """The corners around each of the two ends, capped or open, and which triangles are sides."""
    edges = np.sort(tube.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    keys = edges @ (len(tube.vertices), 1)
    order = keys.argsort(kind="stable")
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    a, b = order[shared] // 3, order[shared + 1] // 3
    cosines = np.einsum("ij,ij->i", normals[a], normals[b])
    loose = np.delete(edges[order], np.r_[shared, shared + 1], axis=0)
    loops = clusters(len(tube.vertices), loose.tolist()) if len(loose) else []
    ends = [(0.0, np.array(loop), [0][:0]) for loop in loops if len(loop) > 2]
    faces = clusters(len(areas), np.column_stack([a, b])[cosines > _COPLANAR].tolist())
    face_of = np.empty(len(areas), dtype=np.int64)
    face_of[np.concatenate(faces)] = np.arange(len(faces)).repeat([len(face) for face in faces])
    rounded = (cosines <= _COPLANAR) & (np.abs(cosines) > _SQUARE)
    for number in np.setdiff1d(np.arange(len(faces)), face_of[np.r_[a[rounded], b[rounded]]]).tolist():
        rim = np.unique(edges[order[shared[(face_of[a] == number) != (face_of[b] == number)]]])
        ends.append((float(areas[faces[number]].sum()), rim, faces[number]))
    # The sides of a square bar have square edges too, and are longer.
    ends = sorted((end for end in ends if _is_round(tube.vertices[end[1]])), key=lambda end: end[0])
    if len(ends) != 2:
        raise ShapeError(_NO_BAR)
    is_side = np.ones(len(areas), dtype=bool)
    is_side[ends[0][2] + ends[1][2]] = False
    return [rim for _, rim, _ in ends], is_side


def _is_round(rim: Array) -> bool:
    if len(rim) < 3:
        return False
    offsets = rim - rim.mean(axis=0)
    widest, across, _ = np.linalg.svd(offsets, compute_uv=False)
    radii = np.linalg.norm(offsets, axis=1)
    return bool(across > 0.8 * widest and radii.min() > 0.8 * radii.max())


def _inwards(sides: Mesh, normals: Array) -> Array:
    """For each vertex, the least step that goes a unit behind all its faces. It is exact at a mitre too."""
    matrices = np.tile(1e-3 * np.eye(3), (len(sides.vertices), 1, 1))
    sums = np.zeros((len(sides.vertices), 3))
    for corner in sides.triangles.T:
        np.add.at(matrices, corner, normals[:, :, None] * normals[:, None, :])
        np.add.at(sums, corner, normals)
    return np.asarray(-np.linalg.solve(matrices, sums[:, :, None])[:, :, 0], dtype=float)


def _distances(triangles: Indices, on_axis: Array, start: Indices) -> Array:
    """Along the bar, and not across the gap between two legs that lie side by side."""
    edges = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    lengths = np.linalg.norm(on_axis[edges[:, 0]] - on_axis[edges[:, 1]], axis=1)
    neighbours = defaultdict(list)
    for (a, b), length in zip(edges.tolist(), lengths.tolist(), strict=True):
        neighbours[a].append((length, b))
        neighbours[b].append((length, a))
    found = [math.inf] * len(on_axis)
    waiting = [(0.0, vertex) for vertex in start.tolist()]
    while waiting:
        distance, vertex = heapq.heappop(waiting)
        if distance < found[vertex]:
            found[vertex] = distance
            for length, other in neighbours[vertex]:
                if found[other] == math.inf:
                    heapq.heappush(waiting, (distance + length, other))
    return np.array(found)


def _in_order(on_axis: Array, distances: Array, radius: float) -> Array:
    """One point for the corners at each place along the bar."""
    order = distances.argsort()[: np.isfinite(distances).sum()]
    starts, since = [], -math.inf
    for at, distance in enumerate(distances[order].tolist()):
        if distance > since + radius / 2:
            starts.append(at)
            since = distance
    counts = np.diff([*starts, len(order)])
    line: Array = np.add.reduceat(on_axis[order], starts) / counts[:, None]
    if np.linalg.norm(on_axis[order] - line.repeat(counts, axis=0), axis=1).max() > radius:
        raise ShapeError(_NO_BAR)
    return line


def _without_straight_points(line: Array) -> Array:
    steps = np.diff(line, axis=0)
    steps /= np.maximum(np.linalg.norm(steps, axis=1), 1e-9)[:, None]
    bends = np.linalg.norm(np.diff(steps, axis=0), axis=1) > 1e-4
    return np.asarray(line[np.r_[True, bends, True]])
