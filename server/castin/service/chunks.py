"""Cuts a large message up, because a gRPC client takes none above 4 MB unless it is told to."""

from collections.abc import Iterator
from typing import Any, TypeVar

from google.protobuf.message import Message

from castin_proto.placing_pb2 import Layout, PlacingReport
from castin_proto.report_pb2 import Element, ModelReport

Part = TypeVar("Part", Element, ModelReport, Layout, PlacingReport)

PIECE_BYTES = 3 * 2**20
# A field's tag and length.
_ITEM_OVERHEAD = 8


def chunks(whole: Part, limit: int = PIECE_BYTES) -> Iterator[Part]:
    """Merged in order they give the whole. Each has all single fields, the status among them."""
    if whole.ByteSize() <= limit:
        yield whole
        return
    singles: dict[str, Any] = {}
    # Merged twice, the lists in a message would be doubled.
    once: dict[str, Any] = {}
    lists = {}
    for field, value in whole.ListFields():
        if isinstance(value, str | int | float):
            singles[field.name] = value
        elif isinstance(value, Message):
            once[field.name] = value
        else:
            lists[field.name] = value
    chunk = type(whole)(**singles, **once)
    size = empty = chunk.ByteSize()
    for name, items in lists.items():
        for item in items:
            item_size = _ITEM_OVERHEAD + _size(item)
            if size > empty and size + item_size > limit:
                yield chunk
                chunk, size = type(whole)(**singles), empty
            getattr(chunk, name).append(item)
            size += item_size
    yield chunk


def _size(item: object) -> int:
    if isinstance(item, Message):
        return item.ByteSize()
    return len(item.encode()) if isinstance(item, str) else 8
