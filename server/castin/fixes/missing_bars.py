"""Fixes in an element whose reinforcement is modelled, where a change may call for other bars."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from castin.assessment.assess import Assessment, assess
from castin_proto.report_pb2 import Suggestion
from castin_rules.result import Check, Status

Suggestions = dict[str, list[Suggestion]]
_TO_SUIT = "That presumes bars that are not modelled yet: add them, and check again."


def suggest_with_bars(assessment: Assessment, search: Callable[[Assessment], Suggestions]) -> Suggestions:
    """First what works with the bars as they are, then what works once they are changed to suit."""
    inputs = assessment.inputs
    if not assessment.element.reinforcement or not inputs.settings.table("reinforcement").complete:
        return search(assessment)
    failed = {anchor: _failures(checks) for anchor, checks in assessment.checks_of.items()}
    otherwise = {anchor for anchor, checks in failed.items() if not all(map(_is_of_bars, checks))}
    found = search(assessment) if otherwise else {}
    for anchor, suggestions in search(_lenient(assessment)).items() if otherwise else ():
        own = [one for one in found.get(anchor, []) if _is_change(one)]
        for one in filter(_is_change, suggestions):
            if _kind(one) not in map(_kind, own):
                one.text += f" {_TO_SUIT}"
                own.append(one)
        found[anchor] = own or found.get(anchor, [])
    for anchor, checks in failed.items():
        if missing := [check for check in checks if _is_of_bars(check)]:
            own = [one for one in found.get(anchor, []) if anchor in otherwise or _is_change(one)]
            names = " and ".join(check.id.partition(".")[2].replace("_", " ") for check in missing)
            names = names.replace("splitting", "bars against splitting")
            outcome = "" if anchor in otherwise else "; nothing else fails"
            found[anchor] = [*own, Suggestion(text=f"Model the {names} that its checks ask for{outcome}.")]
    return found


def _lenient(assessment: Assessment) -> Assessment:
    """With the reinforcement called incomplete, missing bars are conditions again and fail nothing."""
    settings = assessment.inputs.settings.with_changed("reinforcement", {"complete": False})
    kept = {rules: findings for rules, findings in assessment.by_rules.items() if rules.kind}
    inputs = replace(assessment.inputs, settings=settings)
    return assess(assessment.element, inputs, measured=assessment.measured, kept=kept)


def _is_of_bars(check: Check) -> bool:
    return check.id.startswith("reinforcement.")


def _failures(checks: list[Check]) -> list[Check]:
    return [check for check in checks if check.status is Status.FAIL]


def _is_change(suggestion: Suggestion) -> bool:
    return bool(suggestion.fixes or suggestion.settings_toml)


def _kind(suggestion: Suggestion) -> tuple[bool, bool]:
    """A move, a setting, or else a product."""
    return any(fix.move_mm for fix in suggestion.fixes), bool(suggestion.settings_toml)
