"""An anchor as a model holds it: its names, what it is taken to be, and its shape."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Literal

from castin_geometry.model.steel import SteelGrade
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.mesh import Mesh


class Kind(StrEnum):
    BOLT = "bolt"
    LIFTING = "lifting"
    SANDWICH = "sandwich"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Labels:
    """What a file calls an object."""

    name: str
    tag: str = ""
    # Its description, object type and model reference, and those of its type with the type's name.
    texts: tuple[str, ...] = ()
    # Reads its properties and its type's, as "Set.Name": text. Slow, so called only when needed.
    properties: Callable[[], Mapping[str, str]] = field(default=dict, compare=False)
    # What stands in for a name that says nothing: its catalogue reference, say, or its type's name.
    known_as: str = ""
    # Reads the sizes of its own box, or none if it has no shape. Slow too.
    sizes: Callable[[], Sequence[float]] = field(default=tuple, compare=False)


@dataclass(frozen=True, slots=True)
class Identity:
    """What an anchor is, and as much about the product as measuring needs."""

    kind: Kind
    product: str = ""
    # The catalogue's. Without it the outline is taken down to the modelled depth.
    embedment: float | None = None
    # Whether its wider end belongs inside, as a headed anchor's does. None if the product does not say.
    wide_end_inside: bool | None = None
    # A sandwich anchor's lengthwise direction, from its map entry.
    direction: Literal["vertical", "horizontal"] | None = None
    notes: tuple[str, ...] = ()
    # The user's map says so, whatever else its name suggests.
    mapped: bool = False
    # From its map entry, for where the model gives no grade.
    steel: SteelGrade | None = None
    # Its map entry says that the shape only stands in for the product.
    placeholder: bool = False
    # Where it lies makes it an anchor, so others of its name need not be.
    by_place: bool = False


@dataclass(frozen=True, slots=True)
class Markings:
    """What the file states about an anchor, besides its shape."""

    steel: SteelGrade | None = None
    # In kN.
    load_class: float | None = None
    # The nominal diameter in mm.
    thread: float | None = None
    socket: bool = False
    # Where these were read, and what could not be.
    notes: tuple[str, ...] = ()
    # It is called a stud, which is welded on.
    stud: bool = False


# What the map may say of a part that is no anchor. An accessory is still weighed.
NoAnchor = Literal["ignore", "accessory"]
# Says what an object is: a known or mapped anchor, no anchor, or None if the project knows nothing of it.
# A grade alone leaves that open: it is the object's steel, should its labels make it an anchor.
Recogniser = Callable[[Labels], Identity | SteelGrade | NoAnchor | None]


@dataclass(frozen=True, eq=False)
class Anchor:
    # Unique within the model.
    global_id: str
    name: str
    tag: str
    identity: Identity
    # None if the shape could not be read; `problem` then says why.
    mesh: Mesh | None
    frame: Frame
    # The id of the anchor assembly, or of the one object, that it shares with the rest of its group.
    assembly: str = ""
    # Other GlobalIds and tags by which a load table may name it: those of its parts and assemblies.
    aliases: tuple[str, ...] = ()
    # GlobalIds and STEP instance numbers of the objects that hold its shape.
    parts: tuple[str, ...] = ()
    step_ids: tuple[int, ...] = ()
    # The cast unit that the file itself puts it in, if any.
    declared_host: str = ""
    # The plate that it ends on, as a welded stud does, in its own frame.
    plate: Mesh | None = None
    problem: str = ""
    markings: Markings = Markings()

    @property
    def steel(self) -> SteelGrade | None:
        return self.markings.steel or self.identity.steel

    @property
    def references(self) -> tuple[str, ...]:
        """The GlobalIds and tags by which a load row or a stated group may name it."""
        return tuple(filter(None, (self.global_id, self.tag, self.assembly, *self.aliases)))

    @cached_property
    def vertices(self) -> Array:
        """In world coordinates. Without a mesh, the placement's origin alone."""
        return self.frame.origin[None] if self.mesh is None else self.frame.to_world(self.mesh.vertices)

    @property
    def middle(self) -> Array:
        middle: Array = (self.vertices.min(axis=0) + self.vertices.max(axis=0)) / 2
        return middle
