"""Runs the checks on everything in an element's concrete."""

from __future__ import annotations

from castin_rules.cast_in.settings import Settings
from castin_rules.cast_in.unidentified import unidentified_parts
from castin_rules.context import Context
from castin_rules.result import Findings


def check(context: Context, settings: Settings) -> Findings:
    findings = Findings()
    findings.checks += unidentified_parts(context)
    return findings
