"""The host-neutral client. Its calls block, and may come from any thread."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

from castin_plugin.address import DEFAULT_ADDRESS
from castin_plugin.answers import OnBuilding, OnProgress, collect_check, collect_file, collect_placing
from castin_plugin.connection import Connection
from castin_plugin.errors import ServiceError
from castin_plugin.inputs import label, read_file
from castin_plugin.local_server import LocalServer
from castin_plugin.open_model import Calls, OpenModel
from castin_proto import service_pb2 as pb
from castin_proto.placing_pb2 import PlaceOptions, PlacingReport
from castin_proto.report_pb2 import ModelReport

_CHUNK_BYTES = 2**20
_CLOSE_SECONDS = 2.0

Answer = TypeVar("Answer")


class Placed(NamedTuple):
    report: PlacingReport
    # The model with its new anchors, as plain IFC.
    data: bytes


class Client:
    """Speaks to the server at HOST:PORT. Every error is a ServiceError; a `timeout` is in seconds.

    TLS is used off loopback, or if `ca_file` is given; `grpcs://` or `grpc://` before the address forces it
    on or off. `token` and `ca_file` default to the variables CASTIN_TOKEN and CASTIN_CA_FILE.

    With a `server_command` such as ["castin", "serve"], the client starts a server whenever none listens at
    its loopback address, and stops that one when it is closed. For other addresses it is ignored.
    """

    def __init__(
        self,
        address: str = DEFAULT_ADDRESS,
        token: str | None = None,
        *,
        ca_file: Path | None = None,
        server_command: Sequence[str] | None = None,
    ) -> None:
        self._connection = connection = Connection(address, token, ca_file)
        self._model_ids: set[str] = set()
        self._local = None
        if server_command and connection.address.is_loopback and not connection.tls:
            self._local = LocalServer(server_command, connection.address, connection.token)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Also closes its open models, and cancels the calls that other threads are waiting for."""
        for model_id in list(self._model_ids):
            self._close_model(model_id)
        self._connection.close()
        if self._local:
            self._local.stop()

    def check(
        self,
        name: str,
        data_or_path: bytes | Path | str,
        inputs: pb.Inputs | None = None,
        options: pb.Options | None = None,
        progress: OnProgress | None = None,
        timeout: float | None = None,
    ) -> ModelReport:
        """Checks a model once. An exception from `progress` cancels the check and is passed on."""
        data = _bytes_of(data_or_path)
        upload = pb.Upload(name=label(name), inputs=inputs, options=options, size=len(data))
        return self._upload("Check", upload, data, collect_check, progress, timeout)[0]

    def open(
        self,
        name: str,
        data_or_path: bytes | Path | str,
        inputs: pb.Inputs | None = None,
        options: pb.Options | None = None,
        progress: OnProgress | None = None,
        timeout: float | None = None,
        *,
        building: OnBuilding | None = None,
    ) -> OpenModel:
        """Checks a model and keeps it open for changes. A path is read now, and never again.

        With `options.building`, `building` gets the model's meshes in pieces, before the checks start.
        """
        data = _bytes_of(data_or_path)
        upload = pb.Upload(name=label(name), inputs=inputs, options=options, size=len(data))
        calls = Calls(self._open, self._update, self._propose, self._render, self._close_model)
        return OpenModel(*self._open(upload, data, timeout, progress, building), upload, data, calls)

    def place(
        self,
        name: str,
        data_or_path: bytes | Path | str,
        inputs: pb.Inputs | None = None,
        options: pb.Options | None = None,
        progress: OnProgress | None = None,
        timeout: float | None = None,
        *,
        place: PlaceOptions | None = None,
    ) -> Placed:
        """Puts anchors into a copy of the model. An exception from `progress` cancels it and is passed on."""
        data = _bytes_of(data_or_path)
        upload = pb.Upload(name=label(name), inputs=inputs, options=options, size=len(data), place=place)
        return Placed(*self._upload("Place", upload, data, collect_placing, progress, timeout))

    def products(self, inputs: pb.Inputs | None = None, timeout: float | None = None) -> list[pb.Product]:
        """The built-in products, and those of the project file and its catalogues."""
        return list(self._call("ListProducts", pb.ListProductsRequest(inputs=inputs), timeout).products)

    def describe(self, inputs: pb.Inputs, timeout: float | None = None) -> pb.DescribeInputsResponse:
        """The project file's schema, the load table's rows, and what is wrong with either."""
        response: pb.DescribeInputsResponse = self._call(
            "DescribeInputs", pb.DescribeInputsRequest(inputs=inputs), timeout
        )
        return response

    def formats(self, timeout: float | None = None) -> list[pb.Format]:
        """The report formats that `OpenModel.render` takes."""
        return list(self._call("ListFormats", pb.ListFormatsRequest(), timeout).formats)

    def _open(
        self,
        upload: pb.Upload,
        data: bytes,
        timeout: float | None,
        progress: OnProgress | None,
        building: OnBuilding | None,
    ) -> tuple[ModelReport, str]:
        collect = partial(collect_check, building=building)
        report, last = self._upload("OpenModel", upload, data, collect, progress, timeout)
        self._model_ids.add(last.model_id)
        return report, last.model_id

    def _render(self, request: pb.RenderRequest, timeout: float | None) -> pb.File:
        return self._stream("Render", request, collect_file, None, timeout)

    def _update(self, request: pb.UpdateModelRequest, timeout: float | None) -> pb.UpdateModelResponse:
        response: pb.UpdateModelResponse = self._call("UpdateModel", request, timeout)
        return response

    def _propose(
        self, request: pb.ProposeLayoutsRequest, progress: OnProgress | None, timeout: float | None
    ) -> PlacingReport:
        return self._stream("ProposeLayouts", request, collect_placing, progress, timeout)[0]

    def _close_model(self, model_id: str) -> None:
        self._model_ids.discard(model_id)
        # It starts no server. If it fails, the model is gone already or will expire.
        with contextlib.suppress(ServiceError), self._connection.stub() as stub:
            request = pb.CloseModelRequest(model_id=model_id)
            stub.CloseModel(request, timeout=_CLOSE_SECONDS, metadata=self._connection.metadata)

    def _ensure_server(self) -> None:
        if self._local:
            self._local.ensure()

    def _call(self, method: str, request: object, timeout: float | None) -> Any:
        if method != "UpdateModel":  # A new server would not know the model.
            self._ensure_server()
        with self._connection.stub() as stub:
            return getattr(stub, method)(request, timeout=timeout, metadata=self._connection.metadata)

    def _upload(
        self,
        method: str,
        upload: pb.Upload,
        data: bytes,
        collect: Callable[[Iterator[Any], OnProgress | None], Answer],
        progress: OnProgress | None,
        timeout: float | None,
    ) -> Answer:
        self._ensure_server()
        requests = _requests(getattr(pb, f"{method}Request"), upload, data)
        return self._stream(method, requests, collect, progress, timeout)

    def _stream(
        self,
        method: str,
        request: object,
        collect: Callable[[Iterator[Any], OnProgress | None], Answer],
        progress: OnProgress | None,
        timeout: float | None,
    ) -> Answer:
        with self._connection.stub() as stub:
            call = getattr(stub, method)(request, timeout=timeout, metadata=self._connection.metadata)
            try:
                return collect(call, progress)
            finally:
                call.cancel()


def _bytes_of(data_or_path: bytes | Path | str) -> bytes:
    return read_file(Path(data_or_path)) if isinstance(data_or_path, Path | str) else bytes(data_or_path)


def _requests(request_type: Callable[..., object], upload: pb.Upload, data: bytes) -> Iterator[object]:
    yield request_type(upload=upload)
    for start in range(0, len(data), _CHUNK_BYTES):
        yield request_type(chunk=data[start : start + _CHUNK_BYTES])
