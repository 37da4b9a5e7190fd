"""More legs of a thinner bar, in place of those that a setting names."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from castin_rules.conditions.bolts import ShearLegs, TensionLegs
from castin_rules.reinforcement.search import Found, Search

_Legs = TypeVar("_Legs", TensionLegs, ShearLegs)
_DIAMETERS = (14, 12, 10, 8)


def or_thinner(find: Callable[[Search, _Legs], Found | None]) -> Callable[[Search, _Legs], Found | None]:
    """With no less area they have more surface too, so neither yield nor bond is worse."""

    def find_either(search: Search, wanted: _Legs) -> Found | None:
        found = find(search, wanted)
        if found is None or found.holds:
            return found
        modelled = {round(bar.diameter) for bar in search.cage.bars}
        for diameter in (d for d in _DIAMETERS if d < wanted.diameter and d in modelled):
            legs = math.ceil(wanted.legs * wanted.diameter**2 / diameter**2 - 1e-9)
            if (other := find(search, replace(wanted, legs=legs, diameter=diameter))) and other.holds:
                other.message += f"; {legs} ø{diameter} stand for {wanted.legs} ø{wanted.diameter:g}"
                return other
        return found

    return find_either
