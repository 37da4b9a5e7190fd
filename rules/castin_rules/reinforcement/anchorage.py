"""What a ribbed bar holds by bond, after EN 1992-1-1 clause 8.4. Lengths are mm and stresses N/mm²."""

from __future__ import annotations

import math
from typing import NamedTuple

from castin_rules.reinforcement.paths import STEP, Tail

F_YK = 500.0
F_YD = F_YK / 1.15
# For a hook, a bend or a loop.
ALPHA_HOOK = 0.7


def bar_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def bond_strength(f_ck: float, good_bond: bool, gamma: float = 1.5) -> float:
    return 2.25 * (1.0 if good_bond else 0.7) * 0.21 * math.pow(min(f_ck, 50.0), 2 / 3) / gamma


class Bond(NamedTuple):
    strength: float
    # The stress at which a bar is fully used.
    steel: float = F_YD

    def length(self, diameter: float, stress: float) -> float:
        """Of a straight end that anchors this stress."""
        full = self._full_length(diameter)
        return max(full * stress / self.steel, 0.3 * full, 10 * diameter, 100.0)

    def share(self, diameter: float, tail: Tail) -> float:
        """How much of a bar's full force this end anchors."""
        if anchoring(tail) + STEP < self.length(diameter, 0.0):
            return 0.0
        return min(anchoring(tail) / self._full_length(diameter), 1.0)

    def _full_length(self, diameter: float) -> float:
        """Bars above ø32 bond less, by η_2."""
        eta = 1.0 if diameter <= 32 else max(1.32 - diameter / 100, 0.01)
        return diameter / 4 * self.steel / (eta * self.strength)


def anchoring(tail: Tail) -> float:
    """The straight length that it is worth: all of it, or its leg with the credit for a hook."""
    return max(tail.length, tail.extent / ALPHA_HOOK if tail.hooked else 0.0)
