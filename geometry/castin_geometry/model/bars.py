"""Reinforcement as centre lines. No bar has a solid."""

from __future__ import annotations

from dataclasses import dataclass

from castin_geometry.solids.frame import Array


# Not frozen, which would make it five times as slow to build.
@dataclass(slots=True, eq=False)
class Bar:
    # Those of its object, which may hold many bars.
    global_id: str
    name: str
    # The points of its centre line in world coordinates, bends included.
    line: Array
    diameter: float
    # f_yk in N/mm²; None if the model states no grade.
    yield_strength: float | None = None
    # It is a wire of a welded mesh.
    in_mesh: bool = False
    # The STEP instance number of its object, and the GlobalId of what that is a part of.
    step: int = 0
    part_of: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class UnreadBar:
    global_id: str
    name: str
    problem: str
    # The lowest and the highest corner of a box around it, in world coordinates; None if it may be anywhere.
    bounds: Array | None = None


@dataclass(frozen=True, eq=False)
class Reinforcement:
    """The bars in one element. It is false where none is modelled."""

    bars: tuple[Bar, ...] = ()
    unread: tuple[UnreadBar, ...] = ()
    # Prestressing steel is in the way of an anchor as a bar is, and meets no condition.
    tendons: tuple[Bar, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.bars or self.unread)
