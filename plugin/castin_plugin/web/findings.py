"""The list of findings, as the table `elements` of the page."""

from functools import partial

from aiohttp import web

from castin_plugin.host import details
from castin_plugin.web.session import Cause, Session
from castin_plugin.wording import status_name
from castin_proto import report_pb2 as pb

routes = web.RouteTableDef()


def start(session: Session) -> None:
    session.listeners.append(partial(_publish, session))


def _publish(session: Session, cause: Cause, keys: set[str] | None) -> None:
    elements = session.results.elements if session.results else {}
    rows = {key: _row(elements[key]) for key in (elements if keys is None else keys) if key in elements}
    session.events.patch("elements", rows, session.events.table("elements") if keys is None else keys)


def _row(element: pb.Element) -> dict[str, object]:
    return {
        "label": details.element_label(element),
        "status": status_name(element.status),
        "anchors": [
            {
                "id": anchor.global_id,
                "label": details.anchor_label(anchor),
                "status": status_name(anchor.status),
                "ratio": details.ratio_of(anchor),
                "position": anchor.position_mm[:],
                "axis": anchor.axis[:],
            }
            for anchor in element.anchors
        ],
    }
