"""The bars that anchor bolts rely on."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

from castin_geometry.solids.frame import Triple
from castin_rules.conditions import BarCondition


@dataclass(frozen=True)
class ForceCondition(BarCondition):
    force: float

    @property
    def variant(self) -> Hashable:
        return replace(self, force=0.0)

    @property
    def demand(self) -> float:
        return self.force


@dataclass(frozen=True)
class TensionLegs(ForceCondition):
    """Legs along each bolt that take the cone's place. `force` is that of the most loaded bolt."""

    supports = ("bolt.cone", "bolt.interaction")
    legs: int
    diameter: float
    h_ef: float
    # Of each leg, inside the cone.
    anchorage: float
    hooked: bool
    good_bond: bool

    def __str__(self) -> str:
        return (
            f"Every bolt has {legs_of(self.legs, self.diameter)} within {0.75 * self.h_ef:.0f} mm, "
            "fully anchored beyond the cone."
        )


@dataclass(frozen=True)
class LegsInCone(BarCondition):
    """What the check of their bond adds."""

    legs: TensionLegs

    def under(self, utilisation: float | None) -> BarCondition:
        return self.legs

    def __str__(self) -> str:
        legs = self.legs
        return (
            f"Each leg has {legs.anchorage:g} mm inside the cone"
            f"{', with a hook or a loop' * legs.hooked}{', in good bond' * legs.good_bond}."
        )


SURFACE_TIES = "Unless those bars stand right beside the bolt, surface bars are designed as their ties."


@dataclass(frozen=True)
class ShearLegs(ForceCondition):
    """Legs against each bolt's shear that take the place of edge failure. `force` is that in one bolt's."""

    supports = ("bolt.edge_failure", "bolt.interaction")
    legs: int
    diameter: float
    # Between the legs and the shear, in degrees.
    angle: float
    place: Literal["touching", "enclosing", "surface"]
    edge_distance: float
    # The legs' greatest depth, which their eccentricity allows.
    depth: float
    # Of each bolt's shear, as unit vectors; empty if there is none.
    directions: tuple[Triple, ...]

    def __str__(self) -> str:
        place = {
            "touching": "that touch it",
            "enclosing": "as stirrups or loops that enclose it",
            "surface": "at the surface, within 0.75 c_1 of it and anchored for their force inside the "
            "breakout body",
        }[self.place]
        return (
            f"Every bolt has {legs_of(self.legs, self.diameter)} {place}, at most {self.angle:g}° off each "
            "case's shear, fully anchored on the side away from the load."
        )


@dataclass(frozen=True)
class HangerStirrups(ForceCondition):
    """They hang a group's whole tension into the member."""

    h_ef: float
    within: ClassVar[float] = 50.0

    def __str__(self) -> str:
        return (
            f"Stirrups around the member's tension bars, within {self.within:g} mm of the outer bolts, "
            f"are designed for a further {self.force:.1f} kN."
        )


@dataclass(frozen=True)
class LappedBars(ForceCondition):
    """The member's own bars, which take over the force of each anchor that holds by bond."""

    supports = ("bolt.cone", "bolt.interaction")
    good_bond: bool

    def __str__(self) -> str:
        return "Each bar laps with the member's own bars, to EN 1992-1-1 clause 8.7, for its whole force."


@dataclass(frozen=True)
class CornerBars(ForceCondition):
    """Bars around the corner at the head of a bolt, for its tension."""

    h_ef: float
    edge_distance: float
    # The bolts along the edge, one of which stands in the corner.
    row: tuple[str, ...]

    def __str__(self) -> str:
        pull = f"{self.force:.1f} kN" if self.force else "the corner bolt's tension"
        return f"The corner has reinforcement designed for {pull}."


@dataclass(frozen=True)
class ReinforcedEdges(BarCondition):
    """An edge bar in close stirrups, at each edge whose resistance is raised for it."""

    supports = ("bolt.interaction",)
    # Out of the concrete, and the distance from the nearest bolt.
    edges: tuple[tuple[Triple, float], ...]
    # The greatest that the bar may have, under the face that the bolts enter.
    cover: int
    diameter: ClassVar[float] = 12.0
    spacing: ClassVar[float] = 100.0

    def __str__(self) -> str:
        return "The edge has a bar along it, held by close stirrups."


@dataclass(frozen=True)
class EdgeBarCover(BarCondition):
    """What is added where the element's cover is not stated."""

    bars: ReinforcedEdges

    def under(self, utilisation: float | None) -> BarCondition:
        return self.bars

    def __str__(self) -> str:
        return f"The cover of the edge bar is at most {self.bars.cover} mm."


@dataclass(frozen=True)
class SplittingBars(BarCondition):
    """Bars across a bolt group, in mm² of B500 each way."""

    area: float
    h_ef: float
    # The approval also says how they lie, and takes a mesh in their place.
    by_approval: bool

    @property
    def variant(self) -> Hashable:
        return replace(self, area=0.0)

    @property
    def demand(self) -> float:
        return self.area

    def __str__(self) -> str:
        layout = (
            ", as three or more anchored bars at most 150 mm apart, and also run along near edges; "
            "or a mesh of ø8/150 lies there"
        )
        return (
            f"At least {self.area:.0f} mm² of B500 each way cross the group against splitting"
            f"{layout * self.by_approval}."
        )


@dataclass(frozen=True)
class MeshAtBolts(BarCondition):
    diameter: float = 8.0
    spacing: float = 150.0

    def __str__(self) -> str:
        return f"A mesh of at least ø{self.diameter:g}/{self.spacing:g} in B500 lies at the bolts."


def legs_of(count: int, diameter: float) -> str:
    return f"{count} leg{'s' * (count > 1)} ø{diameter:g} of B500"
