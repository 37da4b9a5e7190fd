"""Runs the ordinary check on proposed connectors, and says why they do not pass."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from castin.assessment.assess import Assessment, assess
from castin.assessment.setup import ElementInputs
from castin.placing.results import NewAnchor, WayOut, trial_id, with_new
from castin.placing.ways_out import LATER_BARS
from castin_geometry.measure import measure
from castin_geometry.model.elements import Element
from castin_geometry.panels.panel import find_panel
from castin_rules.result import Check, Findings, Status
from castin_rules.rule_sets import BY_TABLE
from castin_rules.sandwich.layout import Layout
from castin_rules.sandwich.products import Pin
from castin_rules.sandwich.reading import read_layout

# The anchor should stand elsewhere.
_MISPLACED = (
    *(f"sandwich.{name}" for name in ("zone", "edge_distance", "spacing", "pin_spacing", "edge_failure")),
    *("sandwich.layers", "sandwich.embedment", "cast_in.", "anchor."),
)
_ACROSS = ("sandwich.normal_force", "sandwich.lying")
# Where a failure's own advice is to move or add an anchor, which was tried.
_ORDERS = {
    "sandwich.fixed_point": "divide the facing by a joint",
    "sandwich.pin_grid": "make room for pins there in both layers, or ask their maker for greater distances",
    "sandwich.rated_load": "allow a stronger product with its rated load, or divide the facing by a joint",
}
# The keys that a built-in supporting anchor needs from its maker.
_FIGURES = {"sandwich.rated_load": "rated_load", "sandwich.fixed_point": "max_distance"}


def layout_of(assessment: Assessment) -> Layout:
    settings = assessment.inputs.settings.table("sandwich")
    panel = find_panel(assessment.element, settings.facing)
    assert panel is not None
    return read_layout(assessment.context(BY_TABLE["sandwich"]), settings, panel)


def checked(element: Element, inputs: ElementInputs, with_bars: bool = False) -> Assessment:
    """Connectors do not change the handling stress, and no layout supplies the bars that it needs."""
    skipped = ("handling",) if with_bars else ("handling", "reinforcement")
    return assess(element, inputs, kept={BY_TABLE[table]: Findings() for table in skipped})


def lacks_bars(state: Assessment, anchors: Sequence[NewAnchor]) -> bool:
    """Whether the element has bars that are called complete, and not those that its new anchors need."""
    if not state.element.reinforcement:
        return False
    checks = checked(state.element, state.inputs, with_bars=True).checks_of
    own = (check for anchor in anchors for check in checks[trial_id(anchor)])
    return any(check.id.startswith("reinforcement.") and check.status is not Status.PASS for check in own)


@dataclass(frozen=True, eq=False)
class Trial:
    before: Assessment
    anchors: tuple[NewAnchor, ...]
    # Supporting anchors that are tried before their pins.
    is_partial: bool = False

    @property
    def measured(self) -> Assessment:
        """Without any check."""
        element = with_new(self.before.element, self.anchors)
        return Assessment(element, self.before.inputs, measure(element))

    @cached_property
    def after(self) -> Assessment:
        return checked(with_new(self.before.element, self.anchors), self.before.inputs)

    @cached_property
    def faults(self) -> list[Check]:
        """What the new anchors do not pass, and what they take from those that were there."""
        new = {trial_id(anchor) for anchor in self.anchors}

        def had(anchor_id: str) -> Status:
            checks = self.before.checks_of.get(anchor_id, ())
            return Status.PASS if anchor_id in new else max((c.status for c in checks), default=Status.PASS)

        faults = [
            c for c in self.after.findings.checks if c.status > min(map(had, c.anchors), default=Status.FAIL)
        ]
        return [check for check in faults if not (self.is_partial and check.id in _ACROSS)]

    @cached_property
    def misplaced(self) -> list[int]:
        ids = {key for check in self.faults if check.id.startswith(_MISPLACED) for key in check.anchors}
        return [place for place, anchor in enumerate(self.anchors) if trial_id(anchor) in ids]

    @cached_property
    def excesses(self) -> list[Check]:
        """The faults that another layout may cure. The rest wait for something to be given."""
        return [
            check
            for check in self.faults
            if (
                check.status is Status.FAIL
                or (check.utilisation or 0.0) > 1
                or check.id.startswith(_MISPLACED)
            )
        ]

    @property
    def greatest_load(self) -> float:
        """On a new supporting anchor, in the panel's plane."""
        new = {trial_id(anchor) for anchor in self.anchors}
        rated = (c for c in self.after.findings.checks if c.id == "sandwich.rated_load" and c.unit == "kN")
        return max((check.demand or 0.0 for check in rated if check.anchors[0] in new), default=0.0)

    @property
    def wants_more_pins(self) -> bool:
        return any(check.id in (*_ACROSS, "sandwich.pin_grid") for check in self.excesses)

    @property
    def wants_other_supports(self) -> bool:
        """Not where the pins are at fault, or `horizontal_load`, which is the same for every product."""
        ids = {trial_id(anchor) for anchor in self.anchors if not isinstance(anchor.product, Pin)}
        own = (check for check in self.excesses if not ids.isdisjoint(check.anchors))
        return any("horizontal_load" not in check.message for check in own)

    @property
    def distance(self) -> tuple[bool, bool, float, int]:
        """From passing: the least is the nearest."""
        failed = any(check.status is Status.FAIL for check in self.excesses)
        excess = max((check.utilisation or 2.0 for check in self.excesses), default=0.0)
        return failed, bool(self.misplaced), round(excess, 2), len({check.id for check in self.faults})


def explained(trials: Sequence[Trial], bars: bool) -> tuple[str, WayOut]:
    """Why these layouts, one for each piece of facing, do not pass, and what to do. `bars` are lacking."""
    products = {trial_id(anchor): anchor.product.name for trial in trials for anchor in trial.anchors}
    faults = [check for trial in trials for check in trial.excesses or trial.faults]
    worst: dict[tuple[str, Status], Check] = {}
    for check in sorted(faults, key=lambda check: (round(check.utilisation or 0.0, 3), check.demand or 0.0)):
        worst[check.id, check.status] = check
    reasons, orders, lines = [], [], list[str]()
    for check in sorted(worst.values(), key=lambda check: (-check.status, check.id)):
        product, key = products.get(check.anchors[0], "another anchor"), _FIGURES.get(check.id, "")
        if key and check.demand is not None and check.message.endswith(f"as {key} under [sandwich]"):
            lines.insert(0, f"{key} = … ({product} needs at least {math.ceil(check.demand)} {check.unit})")
            continue
        reason, order = _split(check.message)
        reasons.append(
            f"at best, for {product}, {reason}"
            if check.status is Status.FAIL or " against " in reason
            else reason
        )
        orders.append(_ORDERS.get(check.id, order) if check.status is Status.FAIL else order)
    if lines:
        reasons.insert(0, "the maker's figures for the supporting anchors are not given")
        orders.insert(0, f"add under [sandwich], from the maker's type test, {' and '.join(lines)}")
    if bars:
        reasons.append("the bars that its supporting anchors need are not modelled")
        orders.append(f"{LATER_BARS.text} (complete = false under [reinforcement])")
    text = "; and ".join(dict.fromkeys(filter(None, orders)))
    return "; ".join(dict.fromkeys(reasons)), WayOut(text, LATER_BARS.tables if bars else {})


def _split(message: str) -> tuple[str, str]:
    """A message's finding, and its advice."""
    if message.startswith("give "):
        return "figures are missing", message
    for mark in (": ", "; "):
        finding, found, advice = message.partition(mark)
        if found and not (mark == ": " and "; " in finding and " against " not in finding):
            return finding, advice
    return message, ""
