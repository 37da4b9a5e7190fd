"""A cast unit with its parts and its anchors."""

from __future__ import annotations

from dataclasses import dataclass, field

from castin_geometry.model.anchors import Anchor
from castin_geometry.model.bars import Reinforcement
from castin_geometry.model.cast_in import CastInPart
from castin_geometry.model.fixtures import Fixture
from castin_geometry.model.strength import StrengthClass, from_cube_strength
from castin_geometry.solids.frame import Array
from castin_geometry.solids.solid import Solid


@dataclass(frozen=True, eq=False)
class Part:
    """One body of a cast unit: an IFC object, or one layer of an object's material layer set."""

    global_id: str
    # With the layer's name, for a layer.
    name: str
    solid: Solid
    insulation: bool = False
    strength_class: StrengthClass | None = None
    cover: float | None = None
    # Cube strengths in N/mm² at the stages of production.
    stripping_strength: float | None = None
    lifting_strength: float | None = None
    transport_strength: float | None = None
    # A number in its material's name that may be its strength, where it has no class.
    possible_strength: float | None = None

    def class_or(self, fallback: StrengthClass | None) -> StrengthClass | None:
        """What may be a mark can lower the fallback, but never raise it or stand in for it."""
        possible = self.possible_strength
        if self.strength_class or fallback is None or possible is None or possible >= 0.99 * fallback.f_ck:
            return self.strength_class or fallback
        return from_cube_strength(f"The {possible:.3g} N/mm² that its material may mean", int(possible))


@dataclass(frozen=True, slots=True, eq=False)
class AddedWeight:
    """What is lifted with an element and is no part of its solid, such as cladding or a loose ledge."""

    title: str
    # In kN/m³: the heavy end for its material. None if the user gave its weight.
    unit_weight: float | None
    # What it adds to the concrete's weight, in kN.
    weight: float
    centre: Array
    # Three sides of the box over which it is spread.
    sides: Array


@dataclass(frozen=True, eq=False)
class Element:
    """A cast unit."""

    # Unique within the model.
    global_id: str
    name: str
    tag: str
    parts: tuple[Part, ...]
    anchors: tuple[Anchor, ...]
    # The union of the concrete parts; None if none could be built.
    solid: Solid | None
    # Why the solid cannot be trusted. Nothing in such an element is checked.
    problem: str = ""
    # What was assumed while reading it.
    notes: tuple[str, ...] = ()
    # Other GlobalIds and tags by which a load table or an override may name it.
    aliases: tuple[str, ...] = ()
    # The user's word on which layer of a sandwich panel is the facing.
    facing: str | None = None
    # Empty where all of them together hardly matter.
    added_weights: tuple[AddedWeight, ...] = ()
    # Why it may weigh more than that, and what to supply. No lifting load passes with it.
    open_weight: str = ""
    # The pedestal or the pad of another object, which counts only for the bolts that run into it.
    adjoining: tuple[Part, ...] = ()
    # The plates, templates and columns at its bolts.
    fixtures: tuple[Fixture, ...] = ()
    cast_in: tuple[CastInPart, ...] = ()
    # The title of a thin wall in front of it that the file does not tie to it.
    loose_facing: str = ""
    # What shows that it is prestressed, such as "it has 6 tendons".
    prestress: str = ""
    # What shows that it is cast on site, or onto another element. Read only where it is to get anchors.
    cast_on_site: str = ""
    # The title of a wall whose `loose_facing` it is. Read only where it is to get anchors.
    facing_of: str = ""
    # Read only where it holds anchors, or is to get some.
    reinforcement: Reinforcement = field(default_factory=Reinforcement)

    @property
    def concrete_parts(self) -> tuple[Part, ...]:
        return tuple(part for part in self.parts if not part.insulation)
