"""Bounds on what the server holds before a worker takes it: requests, and their bytes."""

import contextlib
import io
import threading
from collections.abc import Iterator

from castin.service.calls import busy
from castin_geometry.errors import InputError, LimitError
from castin_geometry.limits import MIB
from castin_proto import service_pb2 as pb

Requests = Iterator[pb.CheckRequest] | Iterator[pb.OpenModelRequest] | Iterator[pb.PlaceRequest]


class Budget:
    """A quantity that calls share. What is not free at once is refused."""

    def __init__(self, total: int, shortage: str) -> None:
        self._free, self._shortage = total, shortage
        self._lock = threading.Lock()

    def take(self, amount: int, until: contextlib.ExitStack) -> None:
        with self._lock:
            if amount > self._free:
                raise busy(self._shortage)
            self._free -= amount
        until.callback(self._give_back, amount)

    def _give_back(self, amount: int) -> None:
        with self._lock:
            self._free += amount


def receive(
    requests: Requests, model_bytes: int, memory: Budget, until: contextlib.ExitStack
) -> tuple[pb.Upload, bytes]:
    first = next(requests, None)
    if first is None or not first.HasField("upload"):
        raise InputError("the first message must be an `upload`; the model's chunks follow it")
    upload = first.upload
    too_large = (
        f"{upload.name}: it is larger than the server's limit of {model_bytes / MIB:g} MiB (--max-size)"
    )
    if upload.size > model_bytes:
        raise LimitError(too_large)
    # A declared size is reserved whole, so that two large uploads cannot both fail half-way.
    memory.take(upload.size, until)
    data, size, reserved = io.BytesIO(), 0, upload.size
    for request in requests:
        if not request.HasField("chunk"):
            raise InputError("after the `upload`, every message must be a `chunk`")
        chunk = request.chunk
        size += len(chunk)
        if size > model_bytes:
            raise LimitError(too_large)
        if size > reserved:
            if upload.HasField("size"):
                raise InputError(f"{upload.name}: more bytes arrived than the {reserved} that were announced")
            more = min(size + MIB, model_bytes) - reserved
            memory.take(more, until)
            reserved += more
        data.write(chunk)
    if size < upload.size:
        raise InputError(f"{upload.name}: the upload is cut off: {size} of {upload.size} bytes arrived")
    return upload, data.getvalue()
