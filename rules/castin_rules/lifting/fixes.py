"""Where a lifting anchor may stand, and the moves and settings that are worth a trial."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import takewhile

import numpy as np
import shapely
from shapely.affinity import rotate
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.region import clear_of, fitting, inset, shortest_moves
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.context import Context
from castin_rules.lifting import balance, families
from castin_rules.lifting.as_modelled import ModelledHead
from castin_rules.lifting.check import check
from castin_rules.lifting.least_strength import highest_strength
from castin_rules.lifting.lifting_points import find_lifting_points
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.products import Lifter, LongSocket, SphericalHead, Tabulated, Universal
from castin_rules.lifting.pulls import slings_of
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.slings import Slings
from castin_rules.lifting.stages import TURNING, find_stages
from castin_rules.lifting.statics import Hanging
from castin_rules.product import Product
from castin_rules.result import Check, Status

# Where one size fails these, so does every larger one.
WANT_OF_ROOM = frozenset({"lifting.edge_distance", "lifting.spacing", "lifting.thickness"})
_DISTANCES = WANT_OF_ROOM | {"lifting.height"}
_FORCES = {"lifting.load", "lifting.rigging"}
# Among more anchors than this, a region is only worked out around its own.
_MANY = 24
_MOST_MOVES = 24
# Of an equal share: what a move must leave each anchor to carry.
_LEAST_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class _State:
    """One element as it stands. The search asks about each of its anchors in turn."""

    context: Context
    settings: Settings

    @cached_property
    def places(self) -> dict[str, tuple[LiftingSet, list[LiftingPoint], int]]:
        found: dict[str, tuple[LiftingSet, list[LiftingPoint], int]] = {}
        for group, stages in find_stages(self.context, self.settings).items():
            lifters = find_lifting_points(self.context, self.settings, stages)
            found |= {site.global_id: (group, lifters, index) for index, site in enumerate(group.sites)}
        return found

    @cached_property
    def _checks(self) -> list[Check]:
        checks = self.context.checks
        if checks is None:
            checks = check(replace(self.context, draw=False), self.settings).checks
        return [c for c in checks if c.id.startswith("lifting.")]

    @cached_property
    def _failed(self) -> list[Check]:
        return [c for c in self._checks if c.status is Status.FAIL]

    def greatest_load(self, anchor_id: str) -> float:
        own = (c for c in self._checks if c.id == "lifting.load" and anchor_id in c.anchors)
        return max((c.demand or 0.0 for c in own), default=0.0)

    @cached_property
    def failures(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = defaultdict(set)
        for result in self._failed:
            for anchor_id in result.anchors:
                found[anchor_id] |= {result.id, result.load_case}
        return found

    def overload(self, anchor_id: str) -> float | None:
        """Its highest utilisation, if it fails by nothing but the size of its load."""
        own = [result for result in self._failed if anchor_id in result.anchors]
        if any(result.id != "lifting.load" or result.utilisation is None for result in own):
            return None
        return max((result.utilisation or 0.0 for result in own), default=None)

    def is_too_weak_anywhere(self, anchor_id: str) -> bool:
        """Whether its steel, its foot or its load class would fail it far from any edge too."""
        _, lifters, index = self.places[anchor_id]
        head, strength = lifters[index].head, max(lifters[index].strengths.values())
        own = (c for c in self._failed if anchor_id in c.anchors)
        hanging = [c for c in own if not c.load_case.startswith(("tilt", TURNING))]
        loads = [step.value for check in hanging for step in check.steps if step.symbol == "F_v"]
        return head is not None and bool(loads) and max(loads) > head.in_open_concrete(strength)


@lru_cache(maxsize=2)
def _states(context: Context) -> dict[int, _State]:
    """By the id of the settings, which each state keeps alive."""
    return {}


def _state(context: Context, settings: Settings) -> _State:
    states = _states(context)
    return states.get(id(settings)) or states.setdefault(id(settings), _State(context, settings))


def permitted_region(context: Context, settings: Settings, site: Site) -> BaseGeometry:
    group, lifters, index = _state(context, settings).places[site.global_id]
    return _clear_of_neighbours(_room(lifters[index]), group, lifters, index)


def _room(lifter: LiftingPoint, edge: float = 0.0, thickness: float = 0.0) -> BaseGeometry:
    """Where it keeps its least distances to the edges, or these greater ones. Never in another rib."""
    outline = _own_piece(lifter.site)
    if lifter.product is None or lifter.least is None:
        return outline
    edge = max(edge, lifter.least.edge.value)
    if not lifter.product.narrow:
        return inset(outline, edge)
    half = max(thickness, lifter.least.thickness.value) / 2
    turn = math.atan2(lifter.strip.along[1], lifter.strip.along[0])
    return _in_strip(outline, round(edge, 3), round(half, 3), round(turn, 9))


def _own_piece(site: Site) -> BaseGeometry:
    outline = site.face.outline
    if isinstance(outline, shapely.Polygon) or outline.is_empty:
        return outline
    pieces: list[BaseGeometry] = list(shapely.get_parts(outline))
    return min(pieces, key=shapely.Point(site.point).distance)


# A face's anchors mostly need the same room, and it stays the same while they are moved about.
@lru_cache(maxsize=64)
def _in_strip(outline: BaseGeometry, edge: float, half: float, turn: float) -> BaseGeometry:
    return fitting(outline, rotate(shapely.box(-edge, -half, edge, half), turn, (0, 0), use_radians=True))


def _clear_of_neighbours(
    region: BaseGeometry, group: LiftingSet, lifters: list[LiftingPoint], index: int
) -> BaseGeometry:
    site = lifters[index].site
    points = site.face.frame.to_local(group.frame.to_world(group.points))[:, :2]
    spacings = np.array([lifter.least.spacing.value if lifter.least else 0.0 for lifter in lifters])
    spacings = np.maximum(spacings, spacings[index])
    others = np.arange(len(lifters)) != index
    if len(lifters) > _MANY:
        reach = 3 * max(spacings[index], 100.0)
        region &= shapely.box(*(site.point - reach), *(site.point + reach))
        others &= np.abs(points - site.point).max(axis=1) < reach + spacings
    for spacing in sorted(set(spacings[others & (spacings > 0)].tolist())):
        region = clear_of(region, points[others & (spacings == spacing)], spacing)
    return region


def candidate_moves(context: Context, settings: Settings, site: Site) -> Iterator[dict[str, Array]]:
    state = _state(context, settings)
    group, lifters, index = state.places[site.global_id]
    failures, plan = state.failures[site.global_id], np.array(group.points)[:, :2]
    to_plan = site.face.frame.axes[:2] @ group.frame.axes[:2].T
    steps = [move @ to_plan for move in _steps(group, lifters, index, failures)]
    if not failures & _DISTANCES and state.is_too_weak_anywhere(site.global_id):
        steps = []
    misplaced = [i for i, other in enumerate(group.sites) if state.failures[other.global_id] & _DISTANCES]
    partnered = (moves for step in steps for moves in balance.with_partners(plan, index, step))
    candidates = balance.best_first(plan, index, partnered, misplaced)
    if failures & _FORCES:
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
    group, _, index = _state(context, settings).places[site.global_id]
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
        rooms[index] = _room(lifters[index])
    return bool(rooms[index].dwithin(shapely.Point(site.point + site.face.frame.axes[:2] @ offset), 0.25))


def _steps(group: LiftingSet, lifters: list[LiftingPoint], index: int, failures: set[str]) -> Iterator[Array]:
    """This anchor's own moves in its face: into its region, then to where it would carry more."""
    lifter = lifters[index]
    limits = [(0.0, 0.0)] if failures & _DISTANCES else []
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
        room = _room(lifter, edge, thickness)
        # Its neighbours may make way, so the edges alone count too.
        for region in (room, _clear_of_neighbours(room, group, lifters, index)):
            moves = [move for move in shortest_moves(region, lifter.site.point)[:3] if move.any()]
            yield from moves
            if "lifting.spacing" in failures and region is not room and moves:
                yield np.sign(moves[0]) * np.ceil(np.abs(moves[0]) / 2)


def candidate_products(
    context: Context, settings: Settings, site: Site, family: list[Product]
) -> list[Product]:
    """From the smallest that can carry the load, up to the last for which the concrete may be wide enough."""
    state = _state(context, settings)
    _, lifters, index = state.places[site.global_id]
    lifter = lifters[index]
    if lifter.product is None or lifter.product not in family:
        return family
    own = family.index(lifter.product)
    if own_load := state.greatest_load(site.global_id):
        # Where no load is given for the pull, a trial would not show that a smaller one is too weak.
        smaller = [one for one in family[:own] if not isinstance(one, Lifter) or one.rated >= own_load]
        family, own = [*smaller, *family[own:]], len(smaller)
    # Each size carries more than the last.
    first = own if "lifting.load" in state.failures[site.global_id] else 0
    return [*family[first : own + 1], *takewhile(partial(_may_fit, lifter, settings), family[own + 1 :])]


def _may_fit(lifter: LiftingPoint, settings: Settings, product: Product) -> bool:
    """Spares a trial its measuring: an outline can only shrink as it is taken deeper."""
    site = lifter.site
    if not isinstance(product, Lifter) or isinstance(product, Tabulated):
        return True
    if (product.embedment or product.reach or 0.0) < site.face.depth:
        return True
    least = families.least(product, min(lifter.strengths.values()), lifter.cover, settings)
    needed = min(least.edge.value, least.thickness.value / 2) if product.narrow else least.edge.value
    return site.edge_distance >= needed - 2 * TOLERANCE


def remedies(context: Context, settings: Settings, site: Site) -> Iterator[tuple[str, dict[str, object]]]:
    state = _state(context, settings)
    group, lifters, index = state.places[site.global_id]
    lifter, failures = lifters[index], state.failures[site.global_id]
    options: list[tuple[str, dict[str, object]]] = []
    if (
        "lifting.load" in failures
        and isinstance(lifter.product, Universal | LongSocket)
        and not settings.erection_bars
    ):
        bars = "erection bars" if isinstance(lifter.product, Universal) else "stirrups"
        options.append((f"add the {bars}", {"erection_bars": True}))
    if isinstance(lifter.product, Universal) and not settings.tension_loop:
        options.append(("add the tension loop", {"tension_loop": True}))
    if failures & _FORCES and not settings.equaliser and not group.hanging.determinate:
        options.append(("use an equaliser", {"equaliser": True}))
    slings: list[tuple[str, dict[str, object]]] = []
    if failures & {"lifting.load", "lifting.angle"} or lifter.beside is not None:
        slings += [
            (
                f"keep the slings within {angle}° of the vertical" if angle else "use a spreader beam",
                {"sling_angle": angle},
            )
            for angle in (45, 30, 15, 0)
            if angle < settings.sling_angle
        ]
    last = list(_last_resorts(settings, lifter, failures, highest_strength(context, [lifter])))
    yield from (*options, *slings)
    # Where no single change is enough, they add up.
    together = [*options, *slings[-1:]]
    yield from (_all_of(together[:count]) for count in range(2, len(together) + 1))
    yield from last
    yield from (_all_of([*together, resort]) for resort in last if together)


def _last_resorts(
    settings: Settings, lifter: LiftingPoint, failures: set[str], highest: float
) -> Iterator[tuple[str, dict[str, object]]]:
    if settings.tilt_up and failures & {"tilt_up", "tilt_up_dynamic"}:
        yield "raise it on a tilting table", {"tilt_up": False}
    if TURNING in failures:
        yield "turn it on a table", {"turning": "table"}
    strengths = {lifter.product.least_strength} if lifter.product else set()
    if isinstance(lifter.product, Tabulated):
        strengths |= {row.cube_strength for row in lifter.product.rows}
    elif isinstance(lifter.product, Universal):
        strengths |= {25.0, 35.0}
    elif isinstance(lifter.product, ModelledHead):
        strengths |= {*map(float, range(20, int(highest), 5)), highest}
    elif isinstance(lifter.product, SphericalHead) and settings.cracked:
        strengths.add(25.0)
    for strength in sorted(strengths):
        if strength > settings.cube_strength:
            yield f"lift it only at a cube strength of {strength:g} N/mm²", {"cube_strength": strength}


def _all_of(options: list[tuple[str, dict[str, object]]]) -> tuple[str, dict[str, object]]:
    *first, last = (text for text, _ in options)
    if first and first[-1].startswith("use "):
        last = last.removeprefix("use ")
    return f"{', '.join(first)} and {last}", {
        key: value for _, changes in options for key, value in changes.items()
    }
