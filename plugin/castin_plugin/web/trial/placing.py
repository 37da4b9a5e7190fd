"""Placing: layouts are found and shown, as the topic `proposal`, and then join the trial or are dropped."""

import asyncio
from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np
from aiohttp import web

from castin_plugin import changes, wording
from castin_plugin.errors import ServiceError
from castin_plugin.host.preview import PROPOSED, Preview
from castin_plugin.host.scene import Figure
from castin_plugin.web.choice import drawn
from castin_plugin.web.handlers import answer, fields_of, session_of
from castin_plugin.web.markup import tree_of
from castin_plugin.web.session import Cause, Session, in_thread
from castin_plugin.web.trial.move_list import Origin
from castin_plugin.web.trial.steps import Step, Trial
from castin_proto.placing_pb2 import Layout, PlaceOptions, PlacingReport
from castin_proto.service_pb2 import Progress

routes = web.RouteTableDef()

_CHANGED = "The model has changed since these layouts were found. Search again."


class Search:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.report: PlacingReport | None = None
        self.preview: Preview | None = None
        # The search that is wanted. Any other stops with its next word of progress.
        self._wanted: object = None
        session.listeners.append(self._follow)

    @staticmethod
    @cache
    def of(session: Session) -> "Search":
        return Search(session)

    def start(self, options: PlaceOptions, only: Sequence[str]) -> None:
        self.drop({"progress": "Searching"})
        self._wanted = ticket = object()
        self._session.start(self._run(options, only, ticket))

    def drop(self, shown: dict[str, object] | None = None) -> None:
        self.report = self.preview = self._wanted = None
        self._session.events.publish("proposal", shown)

    async def _run(self, options: PlaceOptions, only: Sequence[str], ticket: object) -> None:
        session, loop = self._session, asyncio.get_running_loop()
        export = session.wanted

        def show(shown: object) -> None:
            if self._wanted is ticket:
                session.events.publish("proposal", shown)

        def on_progress(progress: Progress) -> None:
            if self._wanted is not ticket or session.wanted != export:
                raise ServiceError("the search was stopped by a new export", "CANCELLED")
            count = f" {progress.done} of {progress.total} elements" if progress.total else ""
            loop.call_soon_threadsafe(show, {"progress": progress.stage.capitalize() + count})

        try:
            async with session.holding("Placing anchors") as model:
                report = await in_thread(partial(model.propose_layouts, options, only, on_progress))
        except ServiceError as error:
            show({"error": str(error)})
            return
        if self._wanted is ticket:
            self.report, self.preview = report, Preview(report)
            rows = [
                {"key": layout.global_id, "status": status and wording.status_name(status), "label": label}
                | {"note": note, "anchors": len(layout.anchors)}
                for layout, status, label, note in self.preview.rows()
            ]
            show({"tally": tree_of(self.preview.tally()), "rows": rows})

    def _follow(self, cause: Cause, keys: set[str] | None) -> None:
        if self.report:
            self.drop(None if cause is Cause.MODEL else {"error": _CHANGED})


@routes.post("/trial/propose")
async def propose(request: web.Request) -> web.Response:
    fields = await fields_of(request)
    options = PlaceOptions(again=bool(fields.get("again")), few_products=bool(fields.get("few")))
    Search.of(session_of(request)).start(options, [str(fields["only"])] if fields.get("only") else [])
    return answer()


@routes.get("/trial/layout")
async def layout_shown(request: web.Request) -> web.Response:
    """The text and the figures of one element's layout, or else of all."""
    if (preview := Search.of(session_of(request)).preview) is None:
        return answer()
    key = key if (key := request.query.get("element")) in preview.layouts else None
    layouts = [preview.layouts[key]] if key else preview.layouts.values()
    points = [np.array([anchor.position_mm]) for layout in layouts for anchor in layout.anchors]
    figures = [*preview.figures(key), *([Figure(PROPOSED, points)] if points else [])]
    focus = preview.focus(key) if key else None
    return answer(
        {
            "body": tree_of(preview.text(key)),
            "figures": [drawn(figure) for figure in figures if figure.paths],
            "focus": focus and {"side": None if focus[2] is None else focus[2].tolist()},
        }
    )


@routes.post("/trial/accept")
async def accept(request: web.Request) -> web.Response:
    session = session_of(request)
    search, trial = Search.of(session), Trial.of(session)
    async with session.holding("Checking the new anchors"):
        if (report := search.report) is None:
            raise ServiceError(_CHANGED)
        layouts = [layout for layout in report.layouts if layout.anchors]
        if not layouts:
            raise ServiceError("there is no anchor to put in")
        added = dict(pair for layout in layouts for pair in _origins(layout))
        sent = [change for layout in layouts for change in changes.from_layout(layout, report)]
        search.drop()
        await trial.add(Step(f"Place {wording.counted(len(added), 'anchor')}", sent, origins=added))
        return answer(session.events.value("revision"))


@routes.post("/trial/reject")
async def reject(request: web.Request) -> web.Response:
    Search.of(session_of(request)).drop()
    return answer()


def _origins(layout: Layout) -> Iterator[tuple[str, Origin]]:
    element = f"{wording.label_of(layout)} ({layout.global_id})"
    for new in layout.anchors:
        yield new.global_id, Origin(element, new.tag, new.product, new.position_mm[:], new.axis[:])
