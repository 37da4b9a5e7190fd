"""What a pass relies on. A condition that names bars is data: what bar, how large, and where.

Its sentence is made from that here, and its check against the model in `reinforcement/`. It applies at the
anchors of the check that states it. Lengths are mm, forces design values in kN, and directions in the world.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, Literal

from castin_geometry.solids.frame import Array, Triple

if TYPE_CHECKING:
    from castin_geometry.panels.crossing import Crossing, Hold

_NUMBERS = {1: "One", 2: "Two", 3: "Three", 4: "Four"}


class BarCondition:
    # Checks that rely on it without stating it.
    supports: ClassVar[tuple[str, ...]] = ()

    @property
    def variant(self) -> Hashable:
        """The same for conditions that differ only in their `demand`, as those of load cases do."""
        return self

    @property
    def demand(self) -> float:
        return 0.0

    def under(self, utilisation: float | None) -> BarCondition:
        """What the model must show, where the check that states it is used this far."""
        return self


Condition = str | BarCondition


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
            f"Every bolt has {_legs(self.legs, self.diameter)} within {0.75 * self.h_ef:.0f} mm, "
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
            f"Every bolt has {_legs(self.legs, self.diameter)} {place}, at most {self.angle:g}° off each "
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
    diameter: ClassVar[float] = 12.0
    spacing: ClassVar[float] = 100.0

    def __str__(self) -> str:
        return "The edge has a bar along it, held by close stirrups."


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
class LifterSplittingBars(SplittingBars):
    """The area is that for the anchor's permitted load."""

    def under(self, utilisation: float | None) -> BarCondition:
        return self if utilisation is None else replace(self, area=self.area * min(utilisation, 1.0))

    def __str__(self) -> str:
        return (
            f"Against splitting, at least {math.ceil(self.area)} mm² of B500 each way cross its cone, within "
            f"{1.5 * self.h_ef:.0f} mm of it, near each face"
        )


@dataclass(frozen=True)
class MeshAtBolts(BarCondition):
    diameter: float = 8.0
    spacing: float = 150.0

    def __str__(self) -> str:
        return f"A mesh of at least ø{self.diameter:g}/{self.spacing:g} in B500 lies at the bolts."


@dataclass(frozen=True)
class Mesh(BarCondition):
    """On both faces of a wall or a slab, in mm²/m each way."""

    area: float
    # Whether the anchor enters the edge, between those faces.
    narrow: bool
    # Whether its source calls it by its name as a stock mesh.
    named: bool = True

    def __str__(self) -> str:
        if self.named:
            return f"Mesh Q{self.area:g} on both faces"
        return f"Mesh of {self.area:g} mm²/m on each face"


@dataclass(frozen=True)
class BarsAtLifter(BarCondition):
    count: int
    diameter: float
    # Of each bar; 0 where the source gives none.
    length: float = 0.0

    def described(self, what: str) -> str:
        number = _NUMBERS.get(self.count, str(self.count))
        return f"{number} {what}{'s' * (self.count > 1)} ø{self.diameter:g}"

    @property
    def long(self) -> str:
        return f", {self.length:g} mm long" if self.length else ""


@dataclass(frozen=True)
class TensionLoop(BarsAtLifter):
    # Between its legs, in degrees.
    spread: ClassVar[float] = 30.0

    def __str__(self) -> str:
        loops = f"A tension loop ø{self.diameter:g}" if self.count == 1 else self.described("tension loop")
        return f"{loops}{self.long}, through the lower eye, spread by at most {self.spread:g}°"


@dataclass(frozen=True)
class ErectionBars(BarsAtLifter):
    def __str__(self) -> str:
        return self.described("erection bar") + self.long


@dataclass(frozen=True)
class SleeveStirrup(BarsAtLifter):
    """Bent around the anchor's outer end."""

    # Whose own part it is.
    maker: str = ""

    def __str__(self) -> str:
        if self.maker:
            return f"The {self.maker} stirrup ø{self.diameter:g} on the sleeve"
        return f"{self.described('stirrup')}{self.long}, bent around the anchor"


@dataclass(frozen=True)
class UBars(BarsAtLifter):
    def __str__(self) -> str:
        return f"{self.described('U-bar')}{self.long}{',' * bool(self.length)} beside the anchor"


@dataclass(frozen=True)
class EdgeBars(BarsAtLifter):
    def __str__(self) -> str:
        long = f", {self.length / 1000:g} m long," if self.length else ""
        return f"{self.described('straight bar')}{long} along the edge"


@dataclass(frozen=True, eq=False)
class InLayer:
    """Where a sandwich anchor crosses one layer."""

    name: str
    crossing: Crossing
    hold: Hold
    # In the layer's x and y, as are the axes: across the anchor, and along it.
    point: Array
    axes: Array


@dataclass(frozen=True)
class BarSet:
    """Straight bars that are centred on a sandwich anchor."""

    # Anchoring bars pass through it, and added bars beside it.
    kind: Literal["anchoring", "added"]
    length: float
    way: Literal["across", "along", "both"]
    # 0 where the source gives no number.
    count: int = 0

    def __str__(self) -> str:
        return f"{f'{self.count} ' if self.count else ''}{self.kind} bars {self.length:g} mm long"


@dataclass(frozen=True)
class AnchoringBars(BarCondition):
    supports = ("sandwich.concrete_load",)
    where: InLayer
    sets: tuple[BarSet, ...]

    def __str__(self) -> str:
        bars = " and ".join(map(str, self.sets))
        return f"in the {self.where.name} it has {bars}, centred on it and not shortened"


@dataclass(frozen=True, eq=False)
class LayerBars(BarCondition):
    """Bars along a sandwich anchor's load and across it, in mm²."""

    hanger: float
    transverse: float
    layers: tuple[InLayer, ...]
    # In each layer: how far to either side the load has spread where it leaves the anchorage zone.
    spreads: tuple[float, ...]
    # In the layers' x and y: a row for each load that the anchor may have.
    loads: Array

    @property
    def areas(self) -> str:
        along, across = math.ceil(self.hanger), math.ceil(self.transverse)
        return f"{along} mm² of hanger bars along the load and {across} mm² across it"

    def __str__(self) -> str:
        return f"each layer has {self.areas}; the anchoring bars and the mesh within 45° count"


def _legs(count: int, diameter: float) -> str:
    return f"{count} leg{'s' * (count > 1)} ø{diameter:g} of B500"
