"""An element's own checks, which name no anchor, with their fixes and their views."""

from collections import Counter
from collections.abc import Iterable

from castin_plugin.wording import PART_CHECKS
from castin_proto import report_pb2 as pb


def own_checks(element: pb.Element) -> list[pb.Check]:
    """The worst load case of each, and the worst first. Cast-in parts are told by kind instead."""
    own = (check for check in element.checks if not (check.anchors or check.id in PART_CHECKS))
    worst: dict[str, pb.Check] = {}
    for check in sorted(own, key=lambda c: (-(c.status or pb.STATUS_NOT_CHECKED), -c.utilisation)):
        worst.setdefault(check.id, check)
    return list(worst.values())


def own_fault(element: pb.Element) -> pb.Check | None:
    """The worst of them, unless it passes."""
    return next((check for check in own_checks(element) if check.status != pb.STATUS_PASS), None)


def count_own_faults(elements: Iterable[pb.Element]) -> Counter[tuple[str, int]]:
    """By check and status, the elements that do not pass it."""
    checks = (check for element in elements for check in own_checks(element))
    return Counter((c.id, c.status or pb.STATUS_NOT_CHECKED) for c in checks if c.status != pb.STATUS_PASS)


def suggestions_for(element: pb.Element, check: pb.Check) -> list[pb.Suggestion]:
    return [each for each in element.suggestions if each.check_id in ("", check.id)]


def view_of(element: pb.Element, check_id: str) -> int | None:
    """The index of the view that shows this check's result."""
    return next((n for n, view in enumerate(element.views) if check_id and view.check_id == check_id), None)
