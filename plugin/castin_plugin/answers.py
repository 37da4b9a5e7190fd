"""Joins the messages of a streamed answer."""

from collections.abc import Callable, Iterator
from typing import Any

from castin_plugin.errors import ServiceError
from castin_proto import service_pb2 as pb
from castin_proto.placing_pb2 import PlacingReport
from castin_proto.report_pb2 import ModelReport

OnProgress = Callable[[pb.Progress], None]
OnBuilding = Callable[[pb.Building], None]


def collect_check(
    responses: Iterator[Any], progress: OnProgress | None, building: OnBuilding | None = None
) -> tuple[ModelReport, Any]:
    """The report, and the last response."""
    report = ModelReport()
    takers = {"element": _joining(report.elements), "summary": report.MergeFrom, "building": building}
    return report, _collect(responses, progress, takers)


def collect_placing(responses: Iterator[Any], progress: OnProgress | None) -> tuple[PlacingReport, bytes]:
    """The report, and the placed file."""
    report, chunks = PlacingReport(), list[bytes]()
    takers = {
        "chunk": chunks.append,
        "layout": _joining(report.layouts),
        "element": _joining(report.check.elements),
        "check": report.check.MergeFrom,
        "summary": report.MergeFrom,
    }
    _collect(responses, progress, takers)
    return report, b"".join(chunks)


def collect_file(responses: Iterator[Any], progress: OnProgress | None) -> pb.File:
    chunks = list[bytes]()
    last = _collect(responses, progress, {"chunk": chunks.append})
    return pb.File(name=last.summary.name, data=b"".join(chunks))


def _joining(wholes: Any) -> Callable[[Any], None]:
    """A large one comes in pieces with the same id."""

    def take(piece: Any) -> None:
        continues = wholes and wholes[-1].global_id == piece.global_id
        (wholes[-1] if continues else wholes.add()).MergeFrom(piece)

    return take


def _collect(responses: Iterator[Any], progress: OnProgress | None, takers: dict[str, Any]) -> Any:
    last = None
    for response in responses:
        event = response.WhichOneof("event")
        if take := progress if event == "progress" else takers.get(event):
            take(getattr(response, event))
        if event == "summary":
            last = response
    if last is None:
        raise ServiceError("the server's answer ended before its summary", "DATA_LOSS")
    return last
