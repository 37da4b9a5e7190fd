"""A model that stays open on the server, and is rebuilt there when the server has lost it."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Self, TypeVar

from castin_plugin.answers import OnBuilding, OnProgress
from castin_plugin.errors import ServiceError
from castin_proto import service_pb2 as pb
from castin_proto.placing_pb2 import PlaceOptions, PlacingReport
from castin_proto.report_pb2 import Element, ModelReport

# Before each attempt to rebuild: a server that is restarting needs a moment.
_PAUSES_SECONDS = (0.0, 0.3, 1.0)
# After these the server's copy is known to be as it was.
_REFUSALS = ("INVALID_ARGUMENT", "UNAUTHENTICATED")
_LOSSES = ("NOT_FOUND", "UNAVAILABLE", "CANCELLED")
_REPLAY_BYTES = 2**20


Answer = TypeVar("Answer")


class Calls(NamedTuple):
    """What the client lends to its open models."""

    open: Callable[
        [pb.Upload, bytes, float | None, OnProgress | None, OnBuilding | None], tuple[ModelReport, str]
    ]
    update: Callable[[pb.UpdateModelRequest, float | None], pb.UpdateModelResponse]
    propose: Callable[[pb.ProposeLayoutsRequest, OnProgress | None, float | None], PlacingReport]
    render: Callable[[pb.RenderRequest, float | None], pb.File]
    release: Callable[[str], None]


class _State:
    """A report by element, so that an update costs only what it changes."""

    def __init__(self, report: ModelReport) -> None:
        self.elements = {element.global_id: element for element in report.elements}
        self.summary = ModelReport()
        self.summary.CopyFrom(report)
        self.summary.ClearField("elements")

    def apply(self, response: pb.UpdateModelResponse) -> None:
        for global_id in response.removed_elements:
            self.elements.pop(global_id, None)
        self.elements.update((element.global_id, element) for element in response.elements)
        self.summary = response.summary

    def difference_from(self, old: "_State") -> pb.UpdateModelResponse:
        return pb.UpdateModelResponse(
            elements=[element for key, element in self.elements.items() if old.elements.get(key) != element],
            removed_elements=[key for key in old.elements if key not in self.elements],
            summary=self.summary,
        )


class OpenModel:
    """From `Client.open`. One thread may read `report` while another waits for `update`."""

    def __init__(
        self, report: ModelReport, model_id: str, upload: pb.Upload, data: bytes, calls: Calls
    ) -> None:
        self._upload, self._data, self._calls = upload, data, calls
        self._model_id = model_id  # Empty while the server has no copy that can be trusted.
        self._history: list[bytes] = []  # Serialised requests without the id, which take little room.
        self._state = _State(report)
        self._report: ModelReport | None = report
        self._updating = threading.Lock()
        self._reading = threading.Lock()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def report(self) -> ModelReport:
        """After every update so far. A later update makes a new one. Elements that are new come last."""
        with self._reading:
            if self._report is None:
                self._report = ModelReport(elements=self._state.elements.values())
                self._report.MergeFrom(self._state.summary)
            return self._report

    def element(self, global_id: str) -> Element | None:
        """One element as it is now, without the cost of assembling `report`."""
        with self._reading:
            return self._state.elements.get(global_id)

    def update(
        self, changes: Iterable[pb.Change], timeout: float | None = None, *, defer_suggestions: bool = False
    ) -> pb.UpdateModelResponse:
        """Applies the changes, and returns the elements that they affected.

        If it returns they were applied once, and if it raises, not at all.
        With `defer_suggestions` they come without fixes, which the next update without it brings.
        """
        step = pb.UpdateModelRequest(changes=changes, defer_suggestions=defer_suggestions).SerializeToString()
        deadline = None if timeout is None else time.monotonic() + timeout
        with self._updating:
            self._require_open()
            response = self._update_in_place(step, deadline) or self._recover(step, deadline)
            self._history.append(step)
            with self._reading:
                self._state.apply(response)
                self._report = None
            return response

    def propose_layouts(
        self,
        options: PlaceOptions | None = None,
        only: Iterable[str] = (),
        progress: OnProgress | None = None,
        timeout: float | None = None,
    ) -> PlacingReport:
        """Layouts for the model as it stands, which stays as it is. `changes.from_layout` applies one.

        `only` holds GlobalIds of elements or their parts. An exception from `progress` cancels the search.
        """

        def ask(model_id: str, seconds: float | None) -> PlacingReport:
            request.model_id = model_id
            return self._calls.propose(request, progress, seconds)

        request = pb.ProposeLayoutsRequest(options=options, only=only)
        return self._answer(ask, timeout)

    def render(self, format_name: str, *, trial: bool = False, timeout: float | None = None) -> pb.File:
        """The report in one of `Client.formats`, or with "model" the IFC file with the changes so far.

        It is marked as a trial if the model has changes, or with `trial`.
        """

        def ask(model_id: str, seconds: float | None) -> pb.File:
            request = pb.RenderRequest(model_id=model_id, format=format_name, trial=trial)
            return self._calls.render(request, seconds)

        return self._answer(ask, timeout)

    def replace(
        self,
        data: bytes,
        inputs: pb.Inputs | None,
        progress: OnProgress | None = None,
        timeout: float | None = None,
        *,
        building: OnBuilding | None = None,
    ) -> ModelReport:
        """Takes a new export in place of the model and all changes. If it raises, nothing changes.

        If the model was opened with `options.replaceable`, only the elements that differ are checked.
        """
        upload = pb.Upload(
            name=self._upload.name, inputs=inputs, options=self._upload.options, size=len(data)
        )
        deadline = None if timeout is None else time.monotonic() + timeout

        def ask(model_id: str, seconds: float | None) -> tuple[ModelReport, str]:
            replacing = pb.Upload(replaces=model_id)
            replacing.MergeFrom(upload)
            return self._calls.open(replacing, data, seconds, progress, building)

        with self._updating:
            self._require_open()
            try:
                report, model_id = self._ask(ask, deadline)
            except ServiceError as error:
                if error.code != "NOT_FOUND":
                    raise
                report, model_id = self._ask(ask, deadline)
            # An older server has opened a second model.
            if model_id != self._model_id:
                self._abandon()
            self._model_id, self._upload, self._data, self._history = model_id, upload, data, []
            with self._reading:
                self._state, self._report = _State(report), report
            return report

    def close(self) -> None:
        """Frees the server's copy. `report` can still be read."""
        with self._updating:
            self._closed = True
            self._abandon()

    def _require_open(self) -> None:
        if self._closed:
            raise ServiceError("the model is closed", "FAILED_PRECONDITION")

    def _answer(self, ask: Callable[[str, float | None], Answer], timeout: float | None) -> Answer:
        """To a question that changes nothing."""
        deadline = None if timeout is None else time.monotonic() + timeout
        with self._updating:
            self._require_open()
            if self._model_id:
                try:
                    return self._ask(ask, deadline)
                except ServiceError as error:
                    if error.code not in _LOSSES:
                        raise
            self._recover(b"", deadline)
            return self._ask(ask, deadline)

    def _ask(self, ask: Callable[[str, float | None], Answer], deadline: float | None) -> Answer:
        try:
            return ask(self._model_id, _left(deadline))
        except BaseException as error:
            # The server ends work that is cut short by closing the model.
            if not isinstance(error, ServiceError) or error.code not in _REFUSALS:
                self._abandon()
            raise

    def _update_in_place(self, step: bytes, deadline: float | None) -> pb.UpdateModelResponse | None:
        if not self._model_id:
            return None
        try:
            return self._send_step(step, deadline)
        except BaseException as error:
            code = error.code if isinstance(error, ServiceError) else ""
            if code not in _REFUSALS:
                # The answer is lost and a move may have been made, so this copy is never used again.
                self._abandon()
            if code not in _LOSSES:
                raise
            return None

    def _recover(self, step: bytes, deadline: float | None) -> pb.UpdateModelResponse:
        pauses = list(_PAUSES_SECONDS)
        while True:
            time.sleep(pauses.pop(0))
            try:
                return self._rebuild(step, deadline)
            except BaseException as error:
                self._abandon()
                again = isinstance(error, ServiceError) and (error.retryable or error.code == "NOT_FOUND")
                if not (again and pauses) or (deadline and time.monotonic() + pauses[0] >= deadline):
                    raise

    def _rebuild(self, step: bytes, deadline: float | None) -> pb.UpdateModelResponse:
        report, self._model_id = self._calls.open(self._upload, self._data, _left(deadline), None, None)
        state = _State(report)
        # The step goes alone, as its bodies are those that differ from what the client has.
        for steps in [*_joined(self._history), step] if self._history else [step]:
            state.apply(last := self._send_step(steps, deadline))
        # All that differs, in case the server that came back is another version.
        response = state.difference_from(self._state)
        if last.HasField("building"):
            response.building.CopyFrom(last.building)
        return response

    def _send_step(self, step: bytes, deadline: float | None) -> pb.UpdateModelResponse:
        request = pb.UpdateModelRequest.FromString(step)
        request.model_id = self._model_id
        return self._calls.update(request, _left(deadline))

    def _abandon(self) -> None:
        model_id, self._model_id = self._model_id, ""
        if model_id:
            self._calls.release(model_id)


def _left(deadline: float | None) -> float | None:
    return None if deadline is None else max(deadline - time.monotonic(), 0.0)


def _joined(steps: list[bytes]) -> Iterator[bytes]:
    """Fewer and larger requests: serialised messages, end to end, read as one with all their changes."""
    joined = bytearray()
    for step in steps:
        if joined and len(joined) + len(step) > _REPLAY_BYTES:
            yield bytes(joined)
            joined.clear()
        joined += step
    yield bytes(joined)
