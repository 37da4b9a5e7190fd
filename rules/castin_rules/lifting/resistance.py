"""What each family's rules are given, and what they answer. Lengths are mm, loads kN, angles degrees."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from castin_rules.conditions import Condition
from castin_rules.result import Step, Steps

# Global safety factors, the same in both documents.
GAMMA_CONCRETE = 2.5
GAMMA_BARS = 2.5
GAMMA_STEEL = 3.0
# Yield strength of reinforcement, in N/mm².
F_SK = 500.0
# A pull that leans less is axial.
LEAN = 1.0
# For rounding in the directions that exports write.
ANGLE_SLACK = 0.1
CACHED = 4096


class Member(NamedTuple):
    """The concrete around an anchor."""

    # In a narrow face, twice the distance to the nearer side.
    thickness: float
    # In a narrow face, along the wall.
    edge: float
    # In a narrow face, the concrete along the axis.
    height: float
    # The share of the breakout area that conduits leave.
    intact: float = 1.0


class Pull(NamedTuple):
    # From the axis; in a narrow face, within the wall's plane. In tilt-up, from the wall's normal.
    angle: float = 0.0
    # Out of the wall's plane; 90 in tilt-up.
    across: float = 0.0
    # To the free edge that it pulls towards; None if it pulls into the element.
    ahead: float | None = None
    # For an anchor as modelled: the unit vectors that it may have, in the face's frame.
    directions: tuple[tuple[float, float, float], ...] = ()


class Length(NamedTuple):
    value: float
    clause: str
    # Why it is more than the source prints. It follows the citation.
    note: str = ""
    # What a detailer should know even where it is met.
    remark: str = ""


class Least(NamedTuple):
    edge: Length
    spacing: Length
    thickness: Length
    # In a narrow face.
    height: Length | None = None
    # In a large face, for an inclined pull towards a free edge.
    ahead: Length | None = None
    beside: Length | None = None


class Resistance(NamedTuple):
    # The permitted load along the leg; None where the source gives none.
    load: float | None
    message: str
    clause: str = ""
    steps: tuple[Step, ...] = ()
    conditions: tuple[Condition, ...] = ()
    # The source rules this use out, as opposed to saying nothing about it.
    forbidden: bool = False
    # Where it departs from the print, with the errata. It follows the citation.
    note: str = ""
    # Why the load is only an upper bound, which can fail and cannot pass.
    unknown: str = ""
    # What would give way, in plain words.
    cause: str = ""
    # Without a load: that of the nearest better case which the source covers. More than that fails.
    bound: float | None = None

    @property
    def at_most(self) -> float | None:
        return self.bound if self.load is None else self.load


def beyond(reason: str, nearest: Resistance) -> Resistance:
    """Outside the source's range, on the weak side of the `nearest` case within it."""
    return nearest if nearest.forbidden else Resistance(None, reason, bound=nearest.at_most)


class Modes:
    """Gathers the permitted loads by failure mode, and takes the least."""

    def __init__(self) -> None:
        self.steps = Steps()
        self._open: dict[str, tuple[float, str]] = {}

    def add(self, name: str, symbol: str, load: float, formula: str = "") -> float:
        self._open[symbol] = (load, name)
        return self.steps.add(symbol, load, "kN", formula)

    def least(self, symbol: str) -> tuple[float, str]:
        """Records the least as a step, starts afresh, and returns it with its mode's name."""
        load, name = min(self._open.values(), key=lambda mode: round(mode[0], 9))
        self.steps.add(symbol, load, "kN", f"min({', '.join(self._open)})")
        self._open = {}
        return load, name

    def given(self, values: Mapping[str, float], unit: str = "mm") -> None:
        self.steps.extend(Step(symbol, value, unit) for symbol, value in values.items())

    def conduits(self, intact: float) -> str:
        """The factor for holes in the breakout area, as the start of a formula."""
        if intact >= 1:
            return ""
        self.steps.add("ψ_A", intact, "", "the share of the breakout area that conduits leave")
        return "ψ_A · "


def sentence(parts: Iterable[str]) -> str:
    return "; ".join(part for part in parts if part)
