"""The IFC file that a host keeps in memory, and what the user has done to it since it was last sent."""

from dataclasses import dataclass, field
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.placement
import ifcopenshell.util.unit
import numpy as np
from numpy.typing import NDArray

from castin_plugin import changes
from castin_proto.service_pb2 import Mesh

Matrix = NDArray[np.float64]


@dataclass(frozen=True)
class State:
    """As much of an IFC product as a change to an open model can express."""

    global_id: str
    name: str
    tag: str
    # Its placement in the world, 4 × 4 and in mm.
    matrix: Matrix = field(compare=False)


@dataclass(frozen=True)
class Edit:
    step_id: int
    # None if it is new. Of one that was removed, both are None.
    before: State | None
    after: State | None
    reshaped: bool = False


@dataclass(frozen=True)
class Edits:
    products: tuple[Edit, ...] = ()
    # Something else was touched, such as a material, a property or a relation.
    other: bool = False


class IfcModel:
    """The host announces each edit just before it reaches the file."""

    def __init__(self, file: Any) -> None:
        self.file = file
        self.mm = 1000 * float(ifcopenshell.util.unit.calculate_unit_scale(file))
        self._known: set[int] = set()
        self._before: dict[int, State | None] = {}
        self._reshaped: set[int] = set()
        self._other = False
        # Counts the announcements. Not each of them changes the file.
        self.revision = 0

    def text(self) -> bytes:
        return str(self.file.to_string()).encode()

    def snapshot(self) -> bytes:
        """The whole file. Edits count from here on."""
        self._known = {product.id() for product in self.file.by_type("IfcProduct")}
        self._before, self._reshaped, self._other = {}, set(), False
        return self.text()

    def will_edit(self, step_id: int, *, shape: bool = False) -> None:
        self.revision += 1
        if step_id not in self._before:
            self._before[step_id] = self.state(step_id) if step_id in self._known else None
        if shape:
            self._reshaped.add(step_id)

    def will_edit_something_else(self) -> None:
        self._other, self.revision = True, self.revision + 1

    def take_edits(self) -> Edits:
        edits = []
        for step_id, before in self._before.items():
            after, reshaped = self.state(step_id), step_id in self._reshaped
            if after is None:
                changed = step_id in self._known
                self._known.discard(step_id)
            else:
                changed = reshaped or before is None or before != after or has_moved(before, after)
                self._known.add(step_id)
            if changed:
                edits.append(Edit(step_id, before if after else None, after, reshaped))
        taken = Edits(tuple(edits), self._other)
        self._before, self._reshaped, self._other = {}, set(), False
        return taken

    def product(self, step_id: int) -> Any:
        """None if there is none."""
        try:
            entity = self.file.by_id(step_id)
        except RuntimeError:
            return None
        return entity if entity.is_a("IfcProduct") else None

    def state(self, step_id: int) -> State | None:
        if (product := self.product(step_id)) is None:
            return None
        matrix = np.array(ifcopenshell.util.placement.get_local_placement(product.ObjectPlacement))
        matrix[:3, 3] *= self.mm
        # A file's x need not be square to its z, and ifcopenshell leaves it as it is.
        matrix[:3, 0] = np.cross(matrix[:3, 1], matrix[:3, 2])
        matrix[:3, :3] /= np.linalg.norm(matrix[:3, :3], axis=0)
        tag = product.Tag if product.is_a("IfcElement") else ""
        return State(product.GlobalId, product.Name or "", tag or "", matrix)

    def ancestors(self, step_id: int) -> list[Any]:
        """What it is a part of or lies in, the nearest first."""
        found, entity = [], self.product(step_id)
        while entity is not None:
            entity = ifcopenshell.util.element.get_parent(entity)
            if entity is None or entity in found:
                break
            found.append(entity)
        return found

    def mesh(self, step_id: int) -> Mesh | None:
        """In world mm, with its openings cut. None if it has no shape that can be built."""
        settings = ifcopenshell.geom.settings()  # type: ignore[no-untyped-call]
        settings.set("use-world-coords", True)
        try:
            shape: Any = ifcopenshell.geom.create_shape(settings, self.product(step_id))
        except RuntimeError:
            return None
        vertices = 1000 * np.reshape(shape.geometry.verts, (-1, 3))
        triangles = np.reshape(shape.geometry.faces, (-1, 3))
        return changes.mesh(vertices.tolist(), triangles.tolist()) if len(triangles) else None


def has_moved(before: State, after: State) -> bool:
    # A host may round a placement when it writes it back: FreeCAD, to eight decimals of the file's unit.
    difference = np.abs(after.matrix - before.matrix)
    return bool(difference[:3, 3].max() > 1e-4 or difference[:3, :3].max() > 1e-7)
