"""How an element is rigged, for the yard. Points are world coordinates in mm, and forces are in kN."""

from __future__ import annotations

from typing import NamedTuple

from castin_geometry.solids.frame import Array, Frame


class SlingLeg(NamedTuple):
    anchor: str
    # At the anchor, and at the hook or the beam.
    start: Array
    end: Array
    length: float
    # Degrees from the vertical.
    angle: float
    # By load case, the most that it carries.
    forces: dict[str, float]
    # What joins it to the anchor.
    clutch: str
    # Where a sloping slab is first lifted level off its form.
    level_length: float | None = None


class Lift(NamedTuple):
    """By one set of anchors."""

    # Such as "as it stands in the building".
    attitude: str
    legs: list[SlingLeg]
    # Of the hook or the beam: above the highest anchor, and above the element's lowest point.
    height: float
    headroom: float
    # Where the crane's hook takes the legs or the beam.
    hook: Array
    # The span of the legs along the beam, and across it if a frame is needed. None without a beam.
    beam: tuple[float, float] | None
    equaliser: bool
    # The greatest force in any leg.
    leg_load: float
    # By load case, the cube strength that its checks take.
    strengths: dict[str, float]
    # How it is stripped, tilted and turned.
    instructions: list[str]
    # The first has up as its y.
    views: dict[str, Frame]


class Rigging(NamedTuple):
    weight: float
    centre: Array
    # What the weight holds besides the concrete.
    added: list[tuple[str, float]]
    dynamic_factor: float
    lifts: list[Lift]
