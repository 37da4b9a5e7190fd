"""Takes back a verdict that rests on something unknown, and keeps its numbers."""

from castin_rules.result import Check, Status


def withheld(check: Check, verdict: str = "", passing: str = "") -> Check:
    """`verdict` is a reason to trust neither outcome; `passing` one that leaves a failure standing."""
    reason = verdict or (passing if check.status is Status.PASS else "")
    return check.reopen(reason) if reason else check


def bounded(check: Check, force: float | None, reason: str) -> Check:
    """`reason` says why it holds less than its tabulated resistance, which can then fail and cannot pass."""
    if reason and check.status is Status.FAIL:
        check.message += f"; it holds even less, as {reason}"
    elif reason:
        check.skip(reason, force, None, "kN")
    return check
