"""The limits of a pass: the conditions that it rests on, and what was left out of scope."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from castin.assessment.assess import Assessment
from castin_plugin.scope import conditions_by_anchor, conditions_of
from castin_proto import report_pb2
from castin_rules.rule_sets import NEVER_CHECKED, RULE_SETS


class Scope(NamedTuple):
    """What a model's summary needs to know of an element's limits."""

    # Of its anchors that pass.
    conditions: tuple[str, ...] = ()
    # Texts, each with the kind of anchor that it bears on.
    left_out: tuple[tuple[str, str], ...] = ()
    # The tables of the rule sets that ran.
    rules: tuple[str, ...] = ()


def add_scope(message: report_pb2.Element, assessment: Assessment) -> Scope:
    """The message has its checks already."""
    if not message.checks:
        return Scope()
    by_anchor, of_passes = conditions_by_anchor(message), dict[str, None]()
    for anchor in message.anchors:
        anchor.condition_count = len(by_anchor[anchor.global_id])
        if anchor.status == report_pb2.STATUS_PASS:
            of_passes |= by_anchor[anchor.global_id]
    message.condition_count = len(conditions_of(message))
    left_out = {
        (text, rules.kind.value if rules.kind else ""): None
        for rules, findings in assessment.by_rules.items()
        for text in findings.left_out
    }
    if sum(rules.kind is not None for rules in assessment.by_rules) > 1:
        left_out["anchors of different kinds under load at the same time", ""] = None
    if not assessment.inputs.settings.table("concrete").compare_net_volume:
        left_out["whether the shape has the model's NetVolume, as compare_net_volume = false", ""] = None
    for text, kind in left_out:
        message.out_of_scope.add(text=text, kind=kind)
    return _shared(tuple(of_passes), tuple(left_out), tuple(rules.table for rules in assessment.by_rules))


# Equal elements then keep one copy of their texts.
_shared = lru_cache(maxsize=1024)(Scope)


def add_model_scope(summary: report_pb2.ModelReport, scopes: Sequence[Scope], parts: Iterable[str]) -> None:
    """`parts` says what was left out before any element was checked."""
    conditions = Counter(text for scope in scopes for text in scope.conditions)
    summary.conditions.extend(text for text, _ in conditions.most_common())
    for text in parts:
        summary.out_of_scope.add(text=text)
    for (text, kind), count in Counter(item for scope in scopes for item in scope.left_out).items():
        summary.out_of_scope.add(text=text, kind=kind, element_count=count)
    ran = {table for scope in scopes for table in scope.rules}
    if ran:
        summary.out_of_scope.add(text=NEVER_CHECKED, always=True)
    for rules in RULE_SETS:
        if rules.table in ran and rules.never_checked:
            kind = rules.kind.value if rules.kind else ""
            summary.out_of_scope.add(text=rules.never_checked, kind=kind, always=True)
