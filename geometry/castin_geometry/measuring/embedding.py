"""Whether a body of any shape is held by concrete, and where it lies in it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import shapely

from castin_geometry.forms.axes import main_spine
from castin_geometry.model.anchors import Kind
from castin_geometry.model.cast_in import PartSite
from castin_geometry.model.elements import Element
from castin_geometry.solids.boxes import bounds
from castin_geometry.solids.frame import TOLERANCE, Array, Frame
from castin_geometry.solids.mesh import Mesh, PlacedMesh
from castin_geometry.solids.own_box import own_box
from castin_geometry.solids.solid import Solid

# In mm. What sinks in no further only stands on the concrete, and what is no further from it touches it.
_PLAY = 2.5
# A plate is no thicker than this share of its width.
_PLATE = 0.35
# The cosine from which two faces are opposite.
_OPPOSITE = -0.7
# Points on a surface: one for so many mm of its length, within these numbers.
_STEP, _FEWEST, _MOST = 20.0, 48, 400
# Multiples of these spread points evenly over a square.
_SPREAD = np.array([0.7548776662, 0.5698402910])


def is_embedded(shape: PlacedMesh, solids: Sequence[Solid]) -> bool:
    """Whether it reaches into the concrete, or is gripped by it where its place is cut out."""
    sides: list[Array] = []
    for side in _contacts(shape, solids):
        if side is None or any(side.dot(other) < _OPPOSITE for other in sides):
            return True
        if all(side.dot(other) < 0.99 for other in sides):
            sides.append(side)
    return False


def share_in_contact(shape: PlacedMesh, solids: Sequence[Solid]) -> float:
    """Roughly how much of its surface lies in the concrete or against it."""
    count = _samples(shape[0])[2]
    return sum(1 for _ in _contacts(shape, solids, count)) / count


def is_bolted_down(shape: PlacedMesh, element: Element) -> bool:
    """Whether it is a plate on the surface, or flush with it, that one of the bolts goes squarely through."""
    site = measure_part(shape, element.solid, is_channel=False)
    half = site.sizes / 2
    if half[2] > _PLATE * half[1] or (site.depth or 0.0) > 2 * half[2] + _PLAY:
        return False
    for anchor in element.anchors:
        if anchor.mesh and anchor.identity.kind in (Kind.BOLT, Kind.UNKNOWN):
            low, high = bounds(site.frame.to_local(anchor.vertices)).reshape(2, 3)
            is_square = abs((main_spine(anchor.mesh).direction @ anchor.frame.axes) @ site.frame.z) > 0.99
            through = low[2] < -half[2] - _PLAY and high[2] > half[2] + _PLAY
            if is_square and through and (np.abs(low + high)[:2] / 2 < half[:2]).all():
                return True
    return False


def _contacts(shape: PlacedMesh, solids: Sequence[Solid], count: int | None = None) -> Iterator[Array | None]:
    """For each point of its surface that has concrete beside it, the way to that; None if it is all round."""
    mesh, frame = shape
    points, normals, _ = _samples(mesh)
    points, normals = frame.to_world(points[:count]), normals[:count] @ frame.axes
    for solid in solids:
        local, box = solid.frame.to_local(points), bounds(solid.mesh.vertices, _PLAY)
        near = ((local >= box[:3]) & (local <= box[3:])).all(axis=1)
        for point, normal in zip(points[near], normals[near], strict=True):
            behind, ahead = _both_sides(solid, point, normal)
            if behind != ahead:
                yield normal if ahead else -normal
            elif ahead:
                across = Frame.along(point + _PLAY * normal, normal)
                if all(all(_both_sides(solid, across.origin, way)) for way in (across.x, across.y)):
                    yield None


def _both_sides(solid: Solid, point: Array, direction: Array) -> tuple[bool, bool]:
    runs = solid.runs(point, direction)
    return any(low <= -_PLAY <= high for low, high in runs), any(low <= _PLAY <= high for low, high in runs)


@lru_cache(maxsize=256)
def _samples(mesh: Mesh) -> tuple[Array, Array, int]:
    """Points with their normals, and how many of them come first and are spread by area.

    The others are the middles of triangles, which find the small studs on a large plate.
    """
    areas = np.linalg.norm(mesh.area_vectors, axis=1)
    count = int(np.clip(np.ptp(mesh.vertices, axis=0).max() / _STEP, _FEWEST, _MOST))
    by_area = np.searchsorted(areas.cumsum(), (np.arange(count) + 0.5) / count * areas.sum())
    shares = np.outer(np.arange(1, count + 1), _SPREAD) % 1
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
    each = np.flatnonzero(areas > 1e-9)
    each = each[:: 1 + len(each) // _MOST]
    rows, shares = np.append(by_area, each), np.vstack([shares, np.full((len(each), 2), 1 / 3)])
    corners = mesh.corners[rows]
    points = corners[:, 0] + np.einsum("ij,ijk->ik", shares, corners[:, 1:] - corners[:, :1])
    return points, mesh.area_vectors[rows] / areas[rows, None], count


def measure_part(shape: PlacedMesh, solid: Solid | None, *, is_channel: bool) -> PartSite:
    own, sizes = own_box(shape[0])
    frame = shape[1].placed(own)
    # A channel may run out at its ends, and does not open there.
    axes = range(is_channel, 3)
    ways = [way for axis in axes if solid for way in _ways_out(solid, frame, sizes, axis, each=is_channel)]
    if solid is None or not ways:
        return PartSite(frame, sizes)
    # A channel opens where it is flush. Anything else may stand out.
    _, depth, axis, sign = min(ways, key=lambda way: (abs(way[0]) if is_channel else way[0], way[1]))
    if not is_channel:
        return PartSite(frame, sizes, depth)
    inwards = min(depth, sizes[axis]) / 2 - sizes[axis] / 2
    plane = Frame.along(frame.origin + sign * inwards * frame.axes[axis], frame.axes[axis], frame.x)
    return PartSite(frame, sizes, depth, *_edge_distances(solid, plane, sizes[0] / 2, sizes[3 - axis] / 2))


def _ways_out(
    solid: Solid, frame: Frame, sizes: Array, axis: int, *, each: bool
) -> list[tuple[int, float, int, int]]:
    """Both ways along one axis: the concrete over it in whole mm, its depth, the axis and the sense.

    That is for `each` surface around it, or else for the highest.
    """
    half, beside = float(sizes[axis]) / 2, np.delete(np.diag(sizes / 2 + _PLAY), axis, axis=0)
    runs = [
        (low, high)
        for point in frame.to_world(np.vstack([beside, -beside, np.zeros(3)]))
        for low, high in solid.runs(point, frame.axes[axis])
        if low < half - TOLERANCE and high > TOLERANCE - half
    ]
    if not runs:
        return []
    surfaces = {1: [high for _, high in runs], -1: [-low for low, _ in runs]}
    return [
        (round(level - half), level + half, axis, sign)
        for sign, levels in surfaces.items()
        for level in (levels if each else [max(levels)])
    ]


def _edge_distances(solid: Solid, plane: Frame, x: float, y: float) -> tuple[float | None, float | None]:
    """Beside and ahead of a rectangle of these half sizes, whose own place counts as filled."""
    section = solid.section(plane)
    if section.is_empty:
        return None, None
    filled = section.union(shapely.box(-x, -y, x, y).buffer(TOLERANCE, join_style="mitre"))
    boundary, far = filled.intersection(section.convex_hull).boundary, 1e7
    beside = shapely.get_coordinates(shapely.clip_by_rect(boundary, 1 - x, -far, x - 1, far))
    ahead = shapely.get_coordinates(shapely.clip_by_rect(boundary, -far, -y / 2, far, y / 2))
    return (
        float(np.abs(beside[:, 1]).min()) if len(beside) else None,
        max(float(np.abs(ahead[:, 0]).min() - x), 0.0) if len(ahead) else None,
    )
