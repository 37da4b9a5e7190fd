"""Tells whether an element of a new export is, to a check, one that has been checked already."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Iterable
from enum import Enum
from functools import cache

import numpy as np

from castin_geometry.model.anchors import Anchor
from castin_geometry.model.bars import Bar, Reinforcement
from castin_geometry.model.cast_in import CastInPart
from castin_geometry.model.elements import Element
from castin_geometry.solids.frame import Array
from castin_geometry.solids.mesh import Mesh
from castin_geometry.solids.solid import Solid

# Every field counts unless it is named here, so a new one cannot be forgotten.
_STEP_NUMBERS = {(Anchor, "step_ids"), (Bar, "step")}
# These are in the order of the file, which says nothing about the element.
_UNORDERED = {
    Element: {"anchors", "aliases", "added_weights", "fixtures", "cast_in"},
    Reinforcement: {"bars", "unread", "tendons"},
    Anchor: {"aliases", "parts"},
    CastInPart: {"parts"},
}
# What stands for a field that cannot be compared itself.
_READ_AS = {(Solid, "manifold"): "mesh", (CastInPart, "read_shape"): "shape"}


class Fingerprints:
    """Equal only for elements that are equal to the last bit of every number."""

    def __init__(self) -> None:
        # Equal anchors share one mesh.
        self._meshes: dict[Mesh, bytes] = {}

    def of(self, element: Element) -> bytes:
        return _digest([self._bytes(element)])

    def _bytes(self, value: object) -> bytes:
        if value is None or isinstance(value, str | int | float | Enum | np.generic):
            return ascii(value).encode()
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return f"{value.dtype.str}{value.shape}".encode() + value.tobytes()
        if isinstance(value, tuple | list):
            return _digest(map(self._bytes, value))
        if isinstance(value, Mesh):
            if value not in self._meshes:
                rows = _sorted(value.vertices), _sorted(value.corners.reshape(-1, 9))
                self._meshes[value] = self._bytes(rows)
            return self._meshes[value]
        if dataclasses.is_dataclass(value):
            kind: type = type(value)
            parts = [kind.__qualname__.encode()]
            for name, is_unordered in _compared(kind):
                field = getattr(value, name)
                parts.append(_digest(sorted(map(self._bytes, field))) if is_unordered else self._bytes(field))
            return _digest(parts)
        # What cannot be compared is never the same.
        return np.random.default_rng().bytes(32)


@cache
def _compared(kind: type) -> list[tuple[str, bool]]:
    names = [field.name for field in dataclasses.fields(kind) if (kind, field.name) not in _STEP_NUMBERS]
    return [(_READ_AS.get((kind, name), name), name in _UNORDERED.get(kind, ())) for name in names]


def _sorted(rows: Array) -> Array:
    return np.asarray(rows[np.lexsort(rows.T)])


def _digest(parts: Iterable[bytes]) -> bytes:
    return hashlib.sha256(b"".join([len(part).to_bytes(8) + part for part in parts])).digest()
