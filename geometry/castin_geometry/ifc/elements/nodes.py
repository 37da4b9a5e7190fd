"""One of a model's objects, with its place in the tree and its role."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from castin_geometry.ifc.elements.materials import Makeup
from castin_geometry.ifc.file.relations import Entity
from castin_geometry.ifc.shapes import Shapes
from castin_geometry.model.anchors import Identity, Labels


class Role(Enum):
    CONCRETE = auto()
    # Might be concrete, but no material says so.
    UNSTATED = auto()
    INSULATION = auto()
    ANCHOR = auto()
    # A nut, washer, template or recess former.
    FITTING = auto()
    OTHER = auto()


class Family(Enum):
    """IFC classes, as far as they tell anything."""

    MEMBER = auto()
    # Members that exporters also use for anything else.
    PART = auto()
    PROXY = auto()
    ASSEMBLY = auto()
    ACCESSORY = auto()
    # Reinforcement, doors, pipes and so on: most of a model, and passed over unless named as an anchor.
    REMOTE = auto()
    VOID = auto()


@dataclass(eq=False, slots=True)
class Node:
    entity: Entity
    step: int
    # Unique within the model.
    global_id: str
    # As the file has it.
    stated_id: str
    family: Family
    labels: Labels
    makeup: Makeup
    # Tells whether it has a body, which for most anchors need not be known until they are read.
    shapes: Shapes
    role: Role = Role.OTHER
    by_material: Role | None = None
    # What its labels say, be it an anchor or an assembly of one.
    identity: Identity | None = None
    # Whether an assembly above it has an identity.
    in_anchor: bool = False
    # What the map says of it, if that is no anchor.
    ignored: bool = False
    is_accessory: bool = False
    parent: Node | None = None
    children: list[Node] = field(default_factory=list)
    problem: str = ""

    _has_body: bool | None = None

    @property
    def has_body(self) -> bool:
        if self._has_body is None:
            self._has_body = self.shapes.has_body(self.entity)
        return self._has_body

    @property
    def name(self) -> str:
        return self.labels.name

    @property
    def is_set_aside(self) -> bool:
        """Whether the map says that it is no anchor."""
        return self.ignored or self.is_accessory

    @property
    def known_as(self) -> str:
        """Its name, or what stands in for one."""
        return self.labels.known_as or self.labels.name

    @property
    def title(self) -> str:
        """For messages."""
        return f'"{self.known_as}"' if self.known_as else self.global_id

    @property
    def aliases(self) -> tuple[str, ...]:
        return self.global_id, self.stated_id, self.labels.tag

    def ancestors(self) -> Iterator[Node]:
        node = self.parent
        while node is not None:
            yield node
            node = node.parent

    def with_descendants(self) -> Iterator[Node]:
        """Level by level, from itself down."""
        nodes = [self]
        for node in nodes:
            yield node
            nodes += node.children
