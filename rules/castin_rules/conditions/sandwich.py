"""The bars that sandwich anchors rely on."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from castin_geometry.solids.frame import Array
from castin_rules.conditions import BarCondition

if TYPE_CHECKING:
    from castin_geometry.panels.crossing import Crossing, Hold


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
