"""Edits an IFC file as text, so that every statement that is not edited stays exactly as it was.

ifcopenshell writes only what it understood: it leaves out comments, unknown classes and odd values.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from castin.authoring.step_text import several

# ifcopenshell looks attributes up at run time, so there is no telling their types.
Entity = Any

_GAP = rb"(?:\s++|/\*.*?\*/)*+"
_STATEMENT = re.compile(
    _GAP + rb"((?:#(\d+)" + _GAP + rb"=)?(?:[^;'/]++|'[^']*+'|/\*.*?\*/|/)*+;)", re.DOTALL
)
_TOKEN = re.compile(r"'[^']*'|/\*.*?\*/|[(),]|[^'(),/]+|/", re.DOTALL)


def reference(entity: Entity) -> str:
    return f"#{entity.id()}"


def references(entities: Iterable[Entity]) -> str:
    return several(map(reference, entities))


class Patch:
    """Values are STEP text, such as "#12" or "'a name'". Attributes are counted from 0."""

    def __init__(self, text: bytes) -> None:
        self._text = text
        found = array("q")
        for statement in _STATEMENT.finditer(text, 0, text.rfind(b"END-ISO-10303-21")):
            if statement[2]:
                found.extend((int(statement[2]), *statement.span(1)))
        table = np.frombuffer(found, dtype=np.int64).reshape(-1, 3)
        self._end_of_data = int(table[-1, 2])
        self._table = table[table[:, 0].argsort()]
        self._numbers = np.ascontiguousarray(self._table[:, 0])
        self._last = int(self._numbers[-1])
        self._newline = "\r\n" if b"\r\n" in text[:4096] else "\n"
        self._added: list[str] = []
        self._shared: dict[tuple[str, ...], str] = {}
        # None for a statement that is dropped.
        self._changed: dict[int, dict[int, str] | None] = {}

    def add(self, ifc_class: str, *values: str) -> str:
        self._last += 1
        self._added.append(f"{self._newline}#{self._last}={ifc_class.upper()}({','.join(values)});")
        return f"#{self._last}"

    def shared(self, *instance: str) -> str:
        """Like `add`, but an equal instance is written only once."""
        if instance not in self._shared:
            self._shared[instance] = self.add(*instance)
        return self._shared[instance]

    def copy(self, entity: Entity, changes: Mapping[int, str]) -> str:
        """A second instance with the first one's values as the file has them, but for these."""
        values = self.values(entity)
        return self.add(entity.is_a(), *(changes.get(index, value) for index, value in enumerate(values)))

    def change(self, entity: Entity, attribute: int, value: str) -> None:
        changes = self._changed.setdefault(entity.id(), {})
        if changes is not None:
            changes[attribute] = value

    def drop(self, entity: Entity) -> None:
        self._changed[entity.id()] = None

    def is_dropped(self, entity: Entity) -> bool:
        return self._changed.get(entity.id(), {}) is None

    def values(self, entity: Entity) -> list[str]:
        return self._split(entity.id())[1]

    def to_bytes(self) -> bytes:
        text, pieces, position = memoryview(self._text), list[bytes | memoryview](), 0
        for (start, end), number in sorted((self._span(number), number) for number in self._changed):
            changes = self._changed[number]
            if changes is None:
                # Its line goes with it.
                pieces.append(text[position:start].tobytes().removesuffix(self._newline.encode()))
            else:
                head, values = self._split(number)
                edited = several(changes.get(index, value) for index, value in enumerate(values))
                pieces += text[position:start], f"{head}{edited};".encode()
            position = end
        pieces += text[position : self._end_of_data], "".join(self._added).encode(), text[self._end_of_data :]
        return b"".join(pieces)

    def _span(self, number: int) -> tuple[int, int]:
        _, start, end = self._table[self._numbers.searchsorted(number)].tolist()
        return start, end

    def _split(self, number: int) -> tuple[str, list[str]]:
        """What stands before the first bracket, and the text of each attribute."""
        start, end = self._span(number)
        parts: list[list[str]] = [[]]
        depth = 0
        for token in _TOKEN.findall(self._text[start:end].decode()):
            depth -= token == ")"
            if (token == "(" and depth == 0) or (token == "," and depth == 1):
                parts.append([])
            elif token == ")" and depth == 0:
                break
            else:
                parts[-1].append(token)
            depth += token == "("
        head, *values = map("".join, parts)
        return head, values
