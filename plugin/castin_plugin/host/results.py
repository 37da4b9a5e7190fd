"""The latest report of an open model, indexed for the panel and the 3D view."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from castin_plugin.own_checks import count_own_faults, own_checks
from castin_proto import report_pb2 as pb
from castin_proto.service_pb2 import UpdateModelResponse

# The key of the row that gathers the anchors outside any concrete.
UNHOSTED = ""


@dataclass(frozen=True)
class Choice:
    """What the user has selected: an element or one of its anchors, and perhaps one of its checks."""

    element: str
    anchor: str = ""
    # Its id and load case.
    check: tuple[str, str] | None = None


def urgency(item: pb.Anchor | pb.Check | pb.Element) -> tuple[int, float]:
    """Sorts failures first, then what is not checked, each by falling utilisation."""
    return -(item.status or pb.STATUS_NOT_CHECKED), -(utilisation(item) or 0.0)


def utilisation(item: pb.Anchor | pb.Check | pb.Element) -> float | None:
    """An element's is the highest of its anchors' and of its own checks."""
    if isinstance(item, pb.Element):
        rated: list[pb.Anchor | pb.Check] = [*item.anchors, *own_checks(item)]
        return max((each.utilisation for each in rated if each.HasField("utilisation")), default=None)
    return item.utilisation if item.HasField("utilisation") else None


def checks_of(element: pb.Element, anchor_id: str) -> list[pb.Check]:
    """The worst first. Without an anchor, those that belong to the element as a whole."""
    found = [c for c in element.checks if (anchor_id in c.anchors if anchor_id else not c.anchors)]
    return sorted(found, key=urgency)


def opened_check(element: pb.Element, choice: Choice) -> pb.Check | None:
    """The chosen one, else the governing one."""
    checks = checks_of(element, choice.anchor)
    governing = next((a.governing_check for a in element.anchors if a.global_id == choice.anchor), "")
    return min(checks, key=lambda c: ((c.id, c.load_case) != choice.check, c.id != governing), default=None)


class Results:
    def __init__(self, report: pb.ModelReport) -> None:
        self.elements: dict[str, pb.Element] = {}
        self.summary = report
        self._hosts: dict[str, str] = {}
        self._by_step_id: dict[int, set[str]] = {}
        self._own_faults: dict[str, Counter[tuple[str, int]]] = {}
        self._replace(report.elements, (), report)

    def apply(self, response: UpdateModelResponse) -> set[str]:
        """Returns the keys of the elements that changed or left."""
        return self._replace(response.elements, response.removed_elements, response.summary)

    def anchors(self) -> Iterator[tuple[pb.Element, pb.Anchor]]:
        return ((element, anchor) for element in self.elements.values() for anchor in element.anchors)

    def anchor(self, global_id: str) -> pb.Anchor | None:
        element = self.host_of(global_id)
        return next((a for a in element.anchors if a.global_id == global_id), None) if element else None

    def host_of(self, anchor_id: str) -> pb.Element | None:
        return self.elements.get(self._hosts[anchor_id]) if anchor_id in self._hosts else None

    def suggestions(self, choice: Choice) -> Sequence[pb.Suggestion]:
        """Those of the chosen anchor, or the element's own."""
        return (self.anchor(choice.anchor) or self.elements[choice.element]).suggestions

    def anchors_in(self, step_id: int) -> list[pb.Anchor]:
        """Those that have this IFC object as their shape, or as a part of it."""
        found = (self.anchor(global_id) for global_id in sorted(self._by_step_id.get(step_id, ())))
        return [anchor for anchor in found if anchor]

    def link(self, step_id: int, anchor_id: str) -> None:
        """For an added anchor, whose instance number the server does not know."""
        self._by_step_id.setdefault(step_id, set()).add(anchor_id)

    def step_ids(self, anchor: pb.Anchor) -> list[int]:
        linked = (step_id for step_id, ids in self._by_step_id.items() if anchor.global_id in ids)
        return list(anchor.step_ids or linked)

    def element_with(self, global_id: str) -> pb.Element | None:
        """The one that has this id, or a part with it."""
        holders = (element for element in self.elements.values() if global_id in element.parts)
        return self.elements.get(global_id) or next(holders, None)

    def follow(self, choice: Choice | None) -> Choice | None:
        """The same choice after an update, in which its anchor may have gone to another element."""
        if choice and self.anchor(choice.anchor):
            return Choice(self._hosts[choice.anchor], choice.anchor, choice.check)
        if choice and choice.element in self.elements:
            return Choice(choice.element, "", None if choice.anchor else choice.check)
        return None

    def counts(self) -> Counter[int]:
        return Counter(anchor.status or pb.STATUS_NOT_CHECKED for _, anchor in self.anchors())

    def own_faults(self) -> Counter[tuple[str, int]]:
        """By check and status, the elements that do not pass a check of their own."""
        return Counter(fault for faults in self._own_faults.values() for fault in faults)

    def _replace(self, new: Iterable[pb.Element], gone: Iterable[str], summary: pb.ModelReport) -> set[str]:
        self.summary = summary
        fresh = {element.global_id: element for element in new}
        if loose := summary.unhosted_anchors:
            status = max(anchor.status for anchor in loose)
            fresh[UNHOSTED] = pb.Element(name="Outside any concrete", status=status, anchors=loose)
        changed = {*fresh, *gone, UNHOSTED}
        for key in changed:
            self.elements.pop(key, None)
            self._own_faults.pop(key, None)
        self.elements.update(fresh)
        for key, element in fresh.items():
            self._own_faults[key] = count_own_faults([element])
            for anchor in element.anchors:
                self._hosts[anchor.global_id] = key
                for step_id in anchor.step_ids:
                    self.link(step_id, anchor.global_id)
        return changed
