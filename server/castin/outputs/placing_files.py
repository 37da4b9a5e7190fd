"""The files that `castin place` writes. Each writer is imported when it is first used."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from castin_proto.placing_pb2 import PlacingReport

_SUFFIXES = {"ifc": ".placed.ifc", "json": ".placed.json"}
FORMATS = tuple(_SUFFIXES)
DEFAULT_FORMATS = "ifc"
_DRAWN: set[str] = set()


def needs_shapes(formats: Iterable[str]) -> bool:
    return not _DRAWN.isdisjoint(formats)


def suffixes(formats: Iterable[str]) -> list[str]:
    """The model is written whatever the formats."""
    return [_SUFFIXES[name] for name in dict.fromkeys(("ifc", *formats))]


def placing_files(report: PlacingReport, placed: bytes, formats: Iterable[str]) -> dict[str, bytes]:
    """By suffix. The caller adds the JSON, which it may print too."""
    return {_SUFFIXES["ifc"]: placed}
