"""The bars that lifting anchors rely on."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import ClassVar

from castin_rules.conditions import BarCondition
from castin_rules.conditions.bolts import SplittingBars

_NUMBERS = {1: "One", 2: "Two", 3: "Three", 4: "Four"}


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
