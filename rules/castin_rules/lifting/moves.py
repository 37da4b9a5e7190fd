"""The moves of lifting anchors that are worth a trial."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.region import shortest_moves
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import Array
from castin_rules.context import Context
from castin_rules.lifting import balance
from castin_rules.lifting.as_modelled import ModelledHead
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.products import Tabulated, Universal
from castin_rules.lifting.pulls import slings_of
from castin_rules.lifting.room import clear_of_neighbours, room_for
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.slings import Slings
from castin_rules.lifting.standing import DISTANCES, FORCES, standing_of
from castin_rules.lifting.statics import Hanging

_MOST_MOVES = 24
# Of an equal share: what a move must leave each anchor to carry.
_LEAST_SHARE = 0.25


def candidate_moves(context: Context, settings: Settings, site: Site) -> Iterator[dict[str, Array]]:
    state = standing_of(context, settings)
    group, lifters, index = state.places[site.global_id]
    failures, plan = state.failures[site.global_id], np.array(group.points)[:, :2]
    to_plan = site.face.frame.axes[:2] @ group.frame.axes[:2].T
    steps = [move @ to_plan for move in _steps(group, lifters, index, failures)]
    if not failures & DISTANCES and state.is_too_weak_anywhere(site.global_id):
        steps = []
    misplaced = [i for i, other in enumerate(group.sites) if state.failures[other.global_id] & DISTANCES]
    partnered = (moves for step in steps for moves in balance.with_partners(plan, index, step))
    candidates = balance.best_first(plan, index, partnered, misplaced)
    if failures & FORCES:
        recentring = balance.recentring(plan, index, steps)
        # These families carry the same at any angle within their range, so only the force counts.
        steady = (
            not steps
            and settings.erection_bars
            and not isinstance(lifters[index].product, Universal | Tabulated)
        )
        # Its steps look for more concrete, so these moves need only be tried for a smaller force.
        if (steady or lifters[index].head) and (overload := state.overload(site.global_id)):
            recentring = _relieving(recentring, group, index, settings, overload)
        candidates += balance.best_first(plan, index, recentring, misplaced)
    rooms: dict[int, BaseGeometry] = {}
    count = 0
    for moves in candidates:
        offsets = {
            other: group.along_face(group.sites[other], moves[other])
            for other in np.flatnonzero(moves.any(axis=1)).tolist()
        }
        fits = all(_has_room(lifters, other, offset, rooms) for other, offset in offsets.items())
        if offsets and fits and not _unloads(group, settings, moves):
            yield {lifters[other].site.global_id: offset for other, offset in offsets.items()}
            if (count := count + 1) == _MOST_MOVES:
                return


def moving_with(context: Context, settings: Settings, site: Site, step: Array) -> Iterator[dict[str, Array]]:
    """With partners that keep the balance, and then alone."""
    group, _, index = standing_of(context, settings).places[site.global_id]
    plan, axes = np.array(group.points)[:, :2], group.frame.axes[:2]
    for moves in balance.best_first(plan, index, balance.with_partners(plan, index, axes @ step), []):
        partners = np.flatnonzero(moves.any(axis=1)).tolist()
        yield {group.sites[other].global_id: moves[other] @ axes for other in partners} | {
            site.global_id: step
        }


def _relieving(
    candidates: Iterator[Array], group: LiftingSet, index: int, settings: Settings, overload: float
) -> Iterator[Array]:
    """Those that take enough off the anchor by statics, which costs far less than a trial."""
    slings, stack = slings_of(settings), np.array(list(candidates))
    if not len(stack):
        return

    def forces(hanging: Hanging) -> Iterator[float]:
        return (leg.force for leg in hanging.legs_of(index, slings, settings.equaliser))

    enough = max(forces(group.hanging)) / overload + 1e-6
    for moves in stack if settings.equaliser else stack[group.hanging.least_shares(index, stack) <= enough]:
        if all(force <= enough for force in forces(_moved(group, moves))):
            yield moves


def _unloads(group: LiftingSet, settings: Settings, moves: Array) -> bool:
    """An anchor that is left with next to nothing to carry passes, and that is no fix."""

    def shares(hanging: Hanging) -> list[float]:
        return [max(leg.share for leg in legs) for legs in hanging.legs(Slings(0.0), settings.equaliser)]

    pairs = zip(shares(group.hanging), shares(_moved(group, moves)), strict=True)
    return any(after < min(before, 1 / len(moves)) * _LEAST_SHARE for before, after in pairs)


def _moved(group: LiftingSet, moves: Array) -> Hanging:
    pairs = zip(group.points, moves.tolist(), strict=True)
    return Hanging([(x + dx, y + dy, z) for (x, y, z), (dx, dy) in pairs])


def _has_room(lifters: list[LiftingPoint], index: int, offset: Array, rooms: dict[int, BaseGeometry]) -> bool:
    site = lifters[index].site
    if index not in rooms:
        rooms[index] = room_for(lifters[index])
    return bool(rooms[index].dwithin(shapely.Point(site.point + site.face.frame.axes[:2] @ offset), 0.25))


def _steps(group: LiftingSet, lifters: list[LiftingPoint], index: int, failures: set[str]) -> Iterator[Array]:
    """This anchor's own moves in its face: into its region, then to where it would carry more."""
    lifter = lifters[index]
    limits = [(0.0, 0.0)] if failures & DISTANCES else []
    if lifter.beside is not None and lifter.least and lifter.least.beside:
        limits.append((lifter.least.beside.value, 0.0))
    if "lifting.load" in failures and isinstance(lifter.product, Tabulated):
        limits += sorted({(row.edge_distance, row.thickness) for row in lifter.product.rows})
    if "lifting.load" in failures and isinstance(lifter.product, Universal) and lifter.member:
        limits += [
            (0.0, thickness)
            for thickness in (80.0, 100.0, 120.0, 140.0)
            if thickness > lifter.member.thickness
        ]
    if "lifting.load" in failures and isinstance(lifter.product, ModelledHead):
        distances = (round(part * lifter.product.bolt.h_ef, -1) for part in (1.0, 1.5, 2.0, 3.0))
        limits += [(distance, 0.0) for distance in distances if distance > lifter.site.edge_distance]
    for edge, thickness in limits:
        room = room_for(lifter, edge, thickness)
        # Its neighbours may make way, so the edges alone count too.
        for region in (room, clear_of_neighbours(room, group, lifters, index)):
            moves = [move for move in shortest_moves(region, lifter.site.point)[:3] if move.any()]
            yield from moves
            if "lifting.spacing" in failures and region is not room and moves:
                yield np.sign(moves[0]) * np.ceil(np.abs(moves[0]) / 2)
