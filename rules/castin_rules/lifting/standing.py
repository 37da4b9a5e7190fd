"""An element's lifting anchors as they stand, for the search for fixes to ask about."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from castin_rules.context import Context, kept_per_context
from castin_rules.lifting.check import check
from castin_rules.lifting.lifting_points import find_lifting_points
from castin_rules.lifting.point import LiftingPoint
from castin_rules.lifting.sets import LiftingSet
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.stages import TURNING, find_stages
from castin_rules.result import Check, Status

# Where one size fails these, so does every larger one.
WANT_OF_ROOM = frozenset({"lifting.edge_distance", "lifting.spacing", "lifting.thickness"})
DISTANCES = WANT_OF_ROOM | {"lifting.height"}
FORCES = {"lifting.load", "lifting.rigging"}


@dataclass(frozen=True, eq=False)
class Standing:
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


standing_of = kept_per_context(Standing)
