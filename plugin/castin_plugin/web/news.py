"""What the last export or change of settings has made new and has fixed, as the page's topic `news`."""

import time
from collections.abc import Iterable, Iterator, Mapping

from aiohttp import web

from castin_plugin.baseline import compare
from castin_plugin.host.results import UNHOSTED, checks_of
from castin_plugin.web.session import Cause, Session
from castin_proto import report_pb2 as pb

routes = web.RouteTableDef()

# An element's key, and one of its anchors or "" for its own checks.
_Subject = tuple[str, str]


def start(session: Session) -> None:
    session.listeners.append(_News(session).follow)


class _News:
    """A trial is no news: it is left out of both sides."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._before: dict[str, pb.Element] = {}
        self._tried: set[str] = set()

    def follow(self, cause: Cause, keys: set[str] | None) -> None:
        results = self._session.results
        now = dict(results.elements) if results else {}
        if cause is Cause.TRIAL:
            self._tried |= keys or set()
            return
        if cause is not Cause.INPUTS:
            self._tried = set()
        now = {key: element for key, element in now.items() if key not in self._tried}
        now |= {key: self._before[key] for key in self._tried & self._before.keys()}
        before, self._before = self._before, now
        news = (
            None
            if cause is Cause.MODEL
            else {"cause": cause, "time": time.time(), **differences(before, now)}
        )
        self._session.events.publish("news", news)


def differences(old: Mapping[str, pb.Element], new: Mapping[str, pb.Element]) -> dict[str, list[_Subject]]:
    """Fixed is only what passes now. What has left the model is gone, and nothing is known about it."""
    before = {key: element for key, element in old.items() if new.get(key) != element}
    now = {key: element for key, element in new.items() if old.get(key) != element}
    passing = {anchor or key: passes for (key, anchor), passes in _verdicts(now)}
    faults = [subject for subject, passes in _verdicts(before) if not passes]
    findings = compare("", [_report(before)], [_report(now)]).new
    return {
        "new": sorted(_subjects(finding for finding in findings if finding.check_id != "model")),
        "fixed": [(key, anchor) for key, anchor in faults if passing.get(anchor or key)],
        "gone": [(key, anchor) for key, anchor in faults if (anchor or key) not in passing],
    }


def _verdicts(elements: Mapping[str, pb.Element]) -> Iterator[tuple[_Subject, bool]]:
    for key, element in elements.items():
        yield from (((key, a.global_id), a.status == pb.STATUS_PASS) for a in element.anchors)
        yield (key, ""), all(check.status == pb.STATUS_PASS for check in checks_of(element, ""))


def _report(elements: Mapping[str, pb.Element]) -> pb.ModelReport:
    hosted = (element for key, element in elements.items() if key != UNHOSTED)
    loose = elements[UNHOSTED].anchors if UNHOSTED in elements else ()
    return pb.ModelReport(path="model", elements=hosted, unhosted_anchors=loose)


def _subjects(findings: Iterable[pb.Finding]) -> set[_Subject]:
    return {(finding.element, anchor) for finding in findings for anchor in finding.anchors or [""]}
