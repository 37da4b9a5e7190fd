"""Why something is not checked, together with the input that it waits for."""

from __future__ import annotations

from typing import NamedTuple

from castin_geometry.model.names import MapKeys


class Want(NamedTuple):
    """Something that the user can supply."""

    # A table of the project file, such as "lifting" or "map"; or "loads".
    table: str
    # Those of its keys that could settle it. For "map", none stands for saying what the part is.
    keys: tuple[str, ...] = ()
    # The part, material or product that it is about. Without one, "map" is about the check's anchors.
    subject: MapKeys | None = None


class Reason(str):
    """A message like any other. It keeps its `wants` through `+` and exceptions, but not in an f-string."""

    wants: tuple[Want, ...] = ()

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> str:
        return quoting(str.__add__(self, other), self, other)

    def __radd__(self, other: str) -> str:
        return quoting(str.__add__(other, self), self)


def waiting(text: str, table: str, *keys: str, subject: MapKeys | None = None) -> str:
    reason = Reason(text)
    reason.wants = (Want(table, keys, subject),)
    return reason


def quoting(text: str, *quoted: str) -> str:
    """The text, which waits for all that the reasons inside it wait for."""
    if not (wants := [want for part in quoted for want in wants_of(part)]):
        return text
    reason = Reason(text)
    reason.wants = tuple(dict.fromkeys(wants))
    return reason


def joined(*reasons: str) -> str:
    return quoting("; ".join(dict.fromkeys(filter(None, reasons))), *reasons)


def wants_of(reason: str) -> tuple[Want, ...]:
    return reason.wants if isinstance(reason, Reason) else ()
