"""Bends a move so that it ends clear of bars, parts and other anchors, and with its cover."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np
import shapely
from shapely.affinity import affine_transform, translate
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.clear_moves import blocked_moves, moves_short_of_cover
from castin_geometry.measuring.region import shortest_moves
from castin_geometry.measuring.steel import steel_of
from castin_geometry.model.cast_in import Role
from castin_geometry.model.forms import FormKind
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import Array
from castin_rules.cast_in.clash import STOUT_BAR, is_stout
from castin_rules.cast_in.cover import LEAST_COVER, need_of
from castin_rules.cast_in.settings import Settings
from castin_rules.context import Context

# How far from the move itself clear places are sought, in mm: first nearby, which mostly does and costs less.
_NEAR, _REACH = 80.0, 400.0
_MOST = 4


class Clearing:
    """Offsets and steps are in the world."""

    def __init__(self, context: Context, settings: Settings) -> None:
        self._context, self._settings = context, settings
        element = context.element
        self._bars = (*element.reinforcement.bars, *element.reinforcement.tendons)
        self.has_obstacles = bool(self._bars) or any(
            part.is_void or part.role is not Role.FITTING for part in element.cast_in
        )

    def is_clear(self, offsets: Mapping[str, Array]) -> bool:
        """Of thin bars too."""
        for _, around, shapes in self._blocked(offsets, 1.0, 0.0):
            met = np.array(shapes)[shapely.intersects_xy(shapes, *around)] if shapes else ()
            # A place that `steps` has found lies just on an outline.
            if len(met) and shapely.intersects_xy(shapely.buffer(met, -0.1), *around).any():
                return False
        return True

    def steps(self, site: Site, offsets: Mapping[str, Array], permitted: BaseGeometry) -> Iterator[Array]:
        """What to add to all these offsets to clear them: the shortest first, and among thin bars last.

        `permitted` is where the one anchor may stand, in its face; empty if that is not known.
        """
        axes = site.face.frame.axes[:2]
        room: BaseGeometry = shapely.box(-_REACH, -_REACH, _REACH, _REACH)
        if not permitted.is_empty:
            x, y = (site.point + axes @ offsets.get(site.global_id, np.zeros(3))).tolist()
            room &= translate(permitted.buffer(0.01), -x, -y)
        seen, parts = {(0.0, 0.0)}, self._context.element.cast_in
        has_thin = any(bar.diameter < STOUT_BAR for bar in self._bars) or not all(map(is_stout, parts))
        for least_diameter, reach in product((0.0, STOUT_BAR)[: 1 + has_thin], (_NEAR, _REACH)):
            blocked = []
            for mover, around, shapes in self._blocked(offsets, reach, least_diameter):
                turn = axes @ mover.face.frame.axes[:2].T
                blocked.append(
                    affine_transform(shapely.union_all(shapes), (*turn.ravel(), *(-turn @ around)))
                )
            free = (room & shapely.box(-reach, -reach, reach, reach)) - shapely.union_all(blocked)
            for step in _steps(free):
                is_near = reach == _REACH or np.hypot(*step) <= reach
                if is_near and (key := tuple(step.round(1).tolist())) not in seen:
                    seen.add(key)
                    yield step @ axes

    def _blocked(
        self, offsets: Mapping[str, Array], reach: float, least_diameter: float
    ) -> Iterator[tuple[Site, Array, list[BaseGeometry]]]:
        """Each anchor that moves, with its move and the moves that it cannot make, in its own face."""
        context = self._context
        for site in (site for site in context.sites if site.global_id in offsets):
            around = site.face.frame.axes[:2] @ offsets[site.global_id]
            shapes = blocked_moves(site, context.element, offsets, around, reach, least_diameter)
            if site.form and site.form.kind is not FormKind.TUBE:
                need = need_of(context, self._settings, site, steel_of(site))
                by_maker = site.anchor.identity.product and not need.is_stated
                cover = LEAST_COVER if by_maker else need.width
                shapes += moves_short_of_cover(site, context.solid, cover, around, reach)
            yield site, around, shapes


def _steps(free: BaseGeometry) -> list[Array]:
    """Into each piece, and to each side within the nearest, as one piece may lie all round an obstacle."""
    still = np.zeros(2)
    if shapely.intersects_xy(free, 0, 0):
        return [still]
    steps = shortest_moves(free, still)[:_MOST]
    for way in np.array([(1, 0), (-1, 0), (0, 1), (0, -1)]):
        across = way[::-1]
        quarter = shapely.Polygon(np.array([(0, 0), way + across, way - across]) * _REACH)
        steps += shortest_moves(free & quarter, still)[:1]
    return sorted(steps, key=lambda step: float(np.hypot(*step)))
