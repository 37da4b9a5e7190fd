"""Gives each loading to the plate, to the cuts or to both, and keeps the worst that they find."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from castin_rules.handling.cuts import cut_stresses
from castin_rules.handling.forces import Body, Loading
from castin_rules.handling.limits import Limit
from castin_rules.handling.plate import is_plain, is_plate, plate_stresses
from castin_rules.handling.stress import Stress

# Which cut governs depends on the limit, since that differs from cut to cut.
Governing = Callable[[Limit], Stress]
# A panel that leans by less than 60° hangs its facing on the supporting anchors.
_STANDING = 0.87


class Bodies(NamedTuple):
    spread: Body
    # With a facing's weight on its supporting anchors; the same for any other element.
    standing: Body


class Stresses(NamedTuple):
    """Of one load case."""

    found: list[Governing]

    def worst(self, limit: Limit) -> Stress:
        found = [governing(limit) for governing in self.found]
        local = next((stress.local for stress in found if stress.local), None)
        return max(found, key=limit.used_by)._replace(local=local)


def stresses_of(
    bodies: Bodies, cases: Sequence[Sequence[Loading]], local_above: float | None = None
) -> list[Stresses]:
    on_plate: dict[int, list[Loading]] = defaultdict(list)
    by_cuts: dict[Body, dict[int, list[Loading]]] = defaultdict(lambda: defaultdict(list))
    spread, normal = bodies.spread, bodies.spread.solid.large_face_normal
    for index, case in enumerate(cases):
        for loading in case:
            if is_plate(spread, loading.up):
                on_plate[index].append(loading)
                # A groove or a rib is finer than the plate's mesh.
                if is_plain(spread, loading.up):
                    continue
            by_cuts[spread][index].append(loading)
            if bodies.standing is not spread and abs(loading.up @ normal) < _STANDING:
                by_cuts[bodies.standing][index].append(loading)
    found = [Stresses([]) for _ in cases]
    if on_plate:
        for index, stress in zip(
            on_plate, plate_stresses(spread, [*on_plate.values()], local_above), strict=True
        ):
            found[index].found.extend(_whatever_the_limit(one) for one in (stress, stress.rival) if one)
    for body, own in by_cuts.items():
        for index, families in zip(own, cut_stresses(body, [*own.values()]), strict=True):
            found[index].found.append(families)
    return found


def _whatever_the_limit(stress: Stress) -> Governing:
    return lambda _: stress
