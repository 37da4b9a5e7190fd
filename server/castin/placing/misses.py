"""Why a layout would not do. The search keeps the one that came nearest."""

from __future__ import annotations

from enum import IntEnum, auto
from typing import NamedTuple


class Cause(IntEnum):
    """The later, the nearer a layout came."""

    NO_PRODUCT = auto()
    NO_ROOM = auto()
    STRENGTH = auto()
    OBSTACLE = auto()
    RIGGING = auto()
    ANGLE = auto()
    LOAD = auto()
    OTHER = auto()
    BARS = auto()
    STRESS = auto()
    # The stress cannot be found, wherever the anchors stand.
    NO_STRESS = auto()


class Miss(NamedTuple):
    cause: Cause
    text: str
    # Demand over capacity, where there is such a thing.
    excess: float = float("inf")
    load_case: str = ""
    # The places in the layout of the anchors that should stand elsewhere.
    misplaced: tuple[int, ...] = ()
    # It got past the estimate, with a product that is meant for its face.
    is_telling: bool = False
    # Its anchors stand in the edges of a slab.
    in_edges: bool = False
    # The product's source has no load for this use.
    lacks_load: bool = False

    @property
    def nearness(self) -> tuple[int, bool, float]:
        return self.cause, self.is_telling, -round(self.excess, 4)
