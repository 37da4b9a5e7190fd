"""Hands what is not built here to IfcOpenShell's OpenCascade kernel, which loads only when it is needed."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.file.source import quiet_log
from castin_geometry.ifc.shapes.reading import Entity, Reader, label
from castin_geometry.ifc.shapes.vetting import Vetting
from castin_geometry.solids.frame import Array, Frame

# In m and radians. They keep the volume of a round bar within 1 %.
_LINEAR_DEFLECTION = 2e-4
_ANGULAR_DEFLECTION = 0.3


@contextmanager
def _without_standard_output() -> Iterator[None]:
    """The kernel prints the sections of a loft, past its log and past `sys.stdout`."""
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)


class Kernel:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._tessellated: dict[bytes, tuple[Array, NDArray[np.int64]]] = {}
        self._asked: set[int] = set()

    def tessellate(self, item: Entity) -> tuple[Array, NDArray[np.int64]]:
        """The vertices in mm, and the triangles. Items that say the same are tessellated once."""
        self._asked.add(item.id())
        fingerprint = Vetting(self._reader).fingerprint(item)
        if fingerprint not in self._tessellated:
            shape = self._create(item)
            if not shape.faces:
                raise ShapeError(f"OpenCascade could not build {label(item)}")
            vertices = self._reader.points(shape.verts, item).reshape(-1, 3)
            self._tessellated[fingerprint] = vertices, np.array(shape.faces, dtype=np.int64).reshape(-1, 3)
        return self._tessellated[fingerprint]

    def volume(self, product: Entity, body: Entity, items: Sequence[Entity]) -> float:
        """In mm³, with its openings cut: a second opinion on a product that castin has built.

        `items` are those of its body and its openings.
        """
        if self._asked and any(e.id() in self._asked for e in self._reader.source.file.traverse(body)):
            raise ShapeError("OpenCascade built it in the first place")
        vetting = Vetting(self._reader)
        for item in items:
            vetting.fingerprint(item)
        shape = self._create(product, body).geometry
        points = np.array(shape.verts, dtype=float).reshape(-1, 3) * self._reader.mm
        a, b, c = (points - points[:1])[np.array(shape.faces, dtype=np.int64).reshape(-1, 3).T]
        return float(np.einsum("ij,ij->", a, np.cross(b, c))) / 6

    def placement(self, entity: Entity) -> Array:
        """A linear placement in the world, as a matrix whose rows are its axes and origin."""
        if not entity.is_a("IfcObjectPlacement"):
            raise ShapeError(f"{label(entity)} cannot serve as a placement")
        Vetting(self._reader).fingerprint(entity)
        rows = np.array(self._create(entity).matrix, dtype=float).reshape(4, 4)
        frame = Frame.along(self._reader.points(rows[3, :3], entity), rows[2, :3], rows[0, :3])
        rows[:3, :3], rows[3, :3] = frame.axes, frame.origin
        return rows

    @cached_property
    def _geom(self) -> Any:
        from ifcopenshell import geom

        return geom

    def _create(self, entity: Entity, body: Entity = None) -> Any:
        settings = self._geom.settings()
        settings.set("convert-back-units", True)
        settings.set("mesher-linear-deflection", _LINEAR_DEFLECTION)
        settings.set("mesher-angular-deflection", _ANGULAR_DEFLECTION)
        log = quiet_log(warnings=False)
        try:
            with _without_standard_output():
                shape = self._geom.create_shape(settings, entity, body, logger=log)
        except RuntimeError:
            shape = None
        # After an error it goes on with what is left of the shape.
        if shape is None or log.log_messages():
            raise ShapeError(f"OpenCascade could not build {label(entity)}")
        return shape
