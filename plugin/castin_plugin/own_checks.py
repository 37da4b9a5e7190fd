"""An element's own checks, which name no anchor, with their fixes and their views."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from castin_plugin.wording import PART_CHECKS
from castin_proto import report_pb2 as pb

_MOST_MOVES = 8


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


def mark(anchor: pb.Anchor) -> str:
    """Its tag, unless that is an exporter's internal id."""
    return anchor.tag if len(anchor.tag) < 16 else ""


def distinct_names(anchors: Sequence[pb.Anchor]) -> dict[str, str]:
    """By GlobalId: its tag if no other has that, and else its place."""
    uses = Counter(map(mark, anchors))
    return {
        a.global_id: mark(a) if mark(a) and uses[mark(a)] == 1 else f"the anchor at {_vector(a.position_mm)}"
        for a in anchors
    }


def moves_text(fixes: Iterable[pb.AnchorFix], names: dict[str, str]) -> Iterator[str]:
    """Nothing where they are too many to read."""
    moves = [fix for fix in fixes if fix.move_mm]
    for fix in moves if len(moves) <= _MOST_MOVES else ():
        yield f"Move {names.get(fix.global_id, fix.global_id)} by {_vector(fix.move_mm)}."


def suggestion_text(element: pb.Element, suggestion: pb.Suggestion) -> str:
    """One of the element's own, with the moves that it takes."""
    return " ".join([suggestion.text, *moves_text(suggestion.fixes, distinct_names(element.anchors))])


def _vector(parts: Sequence[float]) -> str:
    return f"({', '.join(str(round(part)) for part in parts)})"
