"""The moves along its face that would bring an anchor against a bar, a part, another anchor or a face."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.belongings import own_bars, own_parts
from castin_geometry.measuring.clashes import bar_steps, box_of, rod_diameter, seen_from
from castin_geometry.measuring.cover import lines_own_void, surface_of
from castin_geometry.measuring.steel import Steel, steel_of
from castin_geometry.model.anchors import Kind
from castin_geometry.model.cast_in import Role
from castin_geometry.model.elements import Element
from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import touch
from castin_geometry.solids.frame import Array
from castin_geometry.solids.gaps import boxes_of, clipped
from castin_geometry.solids.solid import Solid

# What a move leaves between the anchor and anything else, in mm.
CLEARANCE = 5.0
_SLICES = 6
_TURNS = np.radians(np.arange(0, 360, 22.5))
_WAYS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
# The corners of a polygon around a circle of radius 1, with sides along the axes.
_DISC = np.column_stack([np.cos(_TURNS + _TURNS[1] / 2), np.sin(_TURNS + _TURNS[1] / 2)]) / np.cos(
    _TURNS[1] / 2
)
_FAR = 1e9


def blocked_moves(
    site: Site, element: Element, moving: Collection[str], around: Array, reach: float, least_diameter: float
) -> list[BaseGeometry]:
    """In its face's x and y, within `reach` of the move `around`. The `moving` anchors block nothing."""
    steel, blocked = steel_of(site), list[BaseGeometry]()
    shift = around @ site.face.frame.axes[:2]
    world = box_of(site.anchor) + np.tile(shift, 2) + np.repeat([-2 * reach, 2 * reach], 3)
    window = (
        steel.box
        + np.array([*(around - reach), 0, *(around + reach), 0])
        + np.repeat([-CLEARANCE, CLEARANCE], 3)
    )
    if cage := bar_steps(element.reinforcement):
        own, rows = set(own_bars(site, cage)), cage.near(world)
        rows = rows[
            np.array([cage.bars[owner] not in own for owner in cage.owners[rows].tolist()], dtype=bool)
        ]
        for radius in np.unique(cage.radii[rows]).tolist():
            if 2 * radius >= least_diameter:
                steps = site.face.frame.to_local(cage.steps[rows[cage.radii[rows] == radius]]) - (
                    *site.point,
                    0,
                )
                steps = clipped(steps, window + np.repeat([-radius, radius], 3))[1]
                blocked += _swept(steel, steps, radius + CLEARANCE, steel.box[2], steel.box[5])
    own_ones = own_parts(site, element.cast_in)
    parts = [p for p in element.cast_in if p.bounds is not None and touch(p.bounds.ravel(), world)]
    shapes = [(part.shape, part.role is Role.REINFORCEMENT) for part in parts if part not in own_ones]
    others = (a for a in element.anchors if a.global_id not in moving and touch(box_of(a), world))
    shapes += [((a.mesh, a.frame), False) for a in others if a.mesh is not None]
    top = steel.box[5] if site.anchor.identity.kind is Kind.SANDWICH else min(steel.box[5], 0.0)
    for shape, is_bars in shapes:
        if shape is None or (is_bars and rod_diameter(shape[0]) < 0.9 * least_diameter):
            continue
        corners = seen_from(site, *shape).corners
        pieces = list(_swept(steel, corners[touch(boxes_of(corners), window)], CLEARANCE, steel.box[2], top))
        if not is_bars:
            # Inside a box, an anchor touches none of its sides.
            pieces = [shapely.Polygon(one.exterior) for one in shapely.get_parts(shapely.union_all(pieces))]
        blocked += pieces
    return blocked


def moves_short_of_cover(
    site: Site, solid: Solid, cover: float, around: Array, reach: float
) -> list[BaseGeometry]:
    steel, surface = steel_of(site), surface_of(site.face.solid or solid, site.face)
    corners = surface.mesh.corners[~surface.is_entry]
    corners = corners[~lines_own_void(site, corners, site.face)] - (*site.point, 0)
    window = (
        steel.end_box + np.array([*(around - reach), 0, *(around + reach), 0]) + np.repeat([-cover, cover], 3)
    )
    corners = corners[touch(boxes_of(corners), window)]
    return list(_swept(steel, corners, cover - 0.2, steel.box[2], steel.end_box[5]))


def _swept(
    steel: Steel, obstacles: Array, margin: float, bottom: float, top: float
) -> Iterator[BaseGeometry]:
    """Steps or triangles, widened by each slice of the anchor that lies at their depth."""
    if not len(obstacles):
        return
    sides = np.stack([obstacles, np.roll(obstacles, 1, axis=1)], axis=2).reshape(-1, 2, 3)
    for low, high, body in _grown_slices(steel, bottom, top, margin):
        kept, steps = clipped(sides, np.array([-_FAR, -_FAR, low - margin, _FAR, _FAR, high + margin]))
        if len(kept):
            owners = np.unique(kept // obstacles.shape[1], return_inverse=True)[1]
            points = (steps[:, :, None, :2] + body).reshape(-1, 2)
            # A line through the points is built at once, where a set of points is built one by one.
            lines = shapely.linestrings(points, indices=owners.repeat(2 * len(body)))
            yield from np.asarray(shapely.convex_hull(lines))


@lru_cache(maxsize=64)
def _grown_slices(steel: Steel, bottom: float, top: float, margin: float) -> list[tuple[float, float, Array]]:
    """Their levels, and the corners of where a point would be within the margin of each."""
    found = []
    for low, high, outline in _slices(steel, bottom, top):
        grown = shapely.LineString((margin * _DISC[:, None] - outline).reshape(-1, 2)).convex_hull
        found.append((low, high, shapely.get_coordinates(grown.simplify(1e-6))[:-1]))
    return found


def _slices(steel: Steel, bottom: float, top: float) -> list[tuple[float, float, Array]]:
    """Their levels, and their outermost points. Equal ones that follow each other are one."""
    found: list[tuple[float, float, Array]] = []
    levels = np.linspace(bottom, top, _SLICES + 1).tolist()
    for low, high in pairwise(levels):
        points = steel.between(low, high).reshape(-1, 3)
        if len(points):
            outline = points[(points[:, :2] @ _WAYS.T).argmax(axis=0), :2]
            if found and np.abs((found[-1][2] - outline) * _WAYS).sum(axis=1).max() < 0.1:
                low = found.pop()[0]
            found.append((low, high, outline))
    return found
