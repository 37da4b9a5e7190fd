"""Runs the rules on one element."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from shapely.errors import GEOSException

from castin.engine import kinds
from castin.engine.setup import Brief
from castin.inputs.project import TABLE_OF_KIND
from castin_geometry.measure import NO_OVERLAY, measure, unmeasured
from castin_geometry.model import Anchor, Element, Kind
from castin_geometry.site import Site, Unmeasured
from castin_rules.context import Context
from castin_rules.result import Check, Findings


@dataclass(frozen=True, eq=False)
class Assessment:
    element: Element
    brief: Brief
    measured: Sequence[Site | Unmeasured]
    findings: Findings = field(default_factory=Findings)
    by_kind: dict[Kind, Findings] = field(default_factory=dict)

    @cached_property
    def sites(self) -> dict[str, Site]:
        return {site.global_id: site for site in self.measured if isinstance(site, Site)}

    @cached_property
    def checks_of(self) -> dict[str, list[Check]]:
        """By anchor id. Read it only once the findings are complete."""
        checks = defaultdict(list)
        for check in self.findings.checks:
            for anchor_id in check.anchors:
                checks[anchor_id].append(check)
        return checks

    def context(self, kind: Kind, draw: bool = False, checked: bool = True) -> Context:
        assert self.element.solid is not None
        return Context(
            self.element,
            self.element.solid,
            [site for site in self.sites.values() if site.anchor.identity.kind is kind],
            [m for m in self.measured if isinstance(m, Unmeasured) and m.anchor.identity.kind is kind],
            [site for site in self.sites.values() if site.anchor.identity.kind is not kind],
            self.brief.catalogue.products,
            self.brief.settings.table("concrete"),
            self.brief.loads,
            draw,
            self.findings.checks if checked else None,
        )


def assess(
    element: Element,
    brief: Brief,
    draw: bool = False,
    measured: Sequence[Site | Unmeasured] | None = None,
    kept: Mapping[Kind, Findings] | None = None,
) -> Assessment:
    """`kept` are findings that still hold, so that those kinds' rules need not run."""
    assessment = Assessment(element, brief, measure(element) if measured is None else measured)
    total = assessment.findings
    present = {site.anchor.identity.kind for site in assessment.sites.values()}
    for kind, table in TABLE_OF_KIND.items():
        if kind in present:
            findings = kept.get(kind) if kept else None
            if findings is None:
                context = assessment.context(kind, draw, checked=False)
                try:
                    findings = kinds.checks_for(kind).check(context, brief.settings.table(table))
                except GEOSException:
                    # One awkward outline must not cost the rest of the model its report.
                    return assess(element, brief, measured=unmeasured(element, NO_OVERLAY))
            assessment.by_kind[kind] = findings
            total.checks += findings.checks
            total.assumptions += findings.assumptions
            total.sources += findings.sources
            total.shapes += findings.shapes
            total.loaded_groups |= findings.loaded_groups
    covered = {anchor_id for check in total.checks for anchor_id in check.anchors}
    for result in assessment.measured:
        anchor = result.anchor
        if isinstance(result, Unmeasured):
            total.checks.append(Check("anchor.geometry", [anchor.global_id]).skip(result.reason))
        if not anchor.identity.product:
            total.checks.append(Check("anchor.product", [anchor.global_id]).skip(unknown_product(anchor)))
        elif isinstance(result, Site) and anchor.global_id not in covered:
            total.checks.append(
                Check("anchor.product", [anchor.global_id]).skip("no rule covers it as it is placed")
            )
    return assessment


def unknown_product(anchor: Anchor) -> str:
    if anchor.identity.mapped:
        return 'its [[map]] entry names no product; replace the line `kind` by product = "…"'
    cause = "; ".join(anchor.identity.notes) or "its product is not known"
    return f'{cause}; add a [[map]] entry for "{anchor.name}" (`castin inspect` prints one)'
