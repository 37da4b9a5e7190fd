"""A maker's figures for a connector, and the layers that they hold for. Lengths in mm, loads in kN."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from castin_geometry.model.reasons import quoting
from castin_geometry.model.strength import StrengthClass
from castin_geometry.solids.frame import TOLERANCE
from castin_rules.context import NO_CLASS

LAYER_NAMES = ("facing", "bearing layer")


class Rating(NamedTuple):
    """At one thickness of insulation; for a diagonal tie, of one pitch. None where nobody has given it."""

    # Design resistances: across the panel, and in its plane.
    tension: float | None = None
    compression: float | None = None
    load: float | None = None
    # To the fixed point.
    max_distance: float | None = None
    # In kN/mm across the panel: the least and the greatest that it may be.
    stiffness: tuple[float, float] | None = None
    # Why the maker's figures do not hold here.
    out_of_range: str = ""


class Grid(NamedTuple):
    max_spacing: float
    # The greatest distance of the outermost connectors from the edge.
    edge: float

    @staticmethod
    def of(max_spacing: float | None, edge: float | None) -> Grid | None:
        return Grid(max_spacing, edge or max_spacing / 2) if max_spacing else None


class LeastLayers(NamedTuple):
    """What a table of loads presumes."""

    # Of the facing and of the bearing layer.
    thicknesses: tuple[float, float]
    f_ck: float
    class_name: str

    def lacking(
        self, thicknesses: Sequence[float], classes: Sequence[StrengthClass | None], loads: str
    ) -> str:
        layers = zip(LAYER_NAMES, thicknesses, self.thicknesses, classes, strict=True)
        for name, thickness, least, concrete in layers:
            if thickness < least - TOLERANCE:
                found, needed = f"{thickness:.0f} mm thick", f"{least:g} mm"
            elif concrete is None:
                return quoting(f"for the {name}, {NO_CLASS}", NO_CLASS)
            elif concrete.f_ck < self.f_ck:
                found, needed = concrete.name, self.class_name
            else:
                continue
            return f"the {name} is {found}; {loads} need {needed}, so ask the maker"
        return ""


@dataclass(frozen=True, eq=False)
class MakersTable:
    name: str
    # By the insulation's thickness, from the thinnest up.
    rows: tuple[tuple[float, Rating], ...]
    layers: LeastLayers
    conditions: tuple[str, ...]

    def rating(
        self, gap: float, thicknesses: Sequence[float], classes: Sequence[StrengthClass | None]
    ) -> Rating:
        found = self.at(gap)
        lacking = found.out_of_range or self.layers.lacking(thicknesses, classes, f"the loads of {self.name}")
        return found._replace(out_of_range=lacking)

    def at(self, gap: float) -> Rating:
        """Between two rows, the worse of each figure: thick insulation buckles, and thin does not give."""
        thinner = [rating for insulation, rating in self.rows if insulation <= gap + TOLERANCE]
        thicker = [rating for insulation, rating in self.rows if insulation >= gap - TOLERANCE]
        if not (thinner and thicker):
            covered = " to ".join(dict.fromkeys(f"{self.rows[end][0]:g}" for end in (0, -1)))
            return Rating(
                out_of_range=f"the insulation is {gap:.0f} mm, and the entry of {self.name} covers "
                f"{covered} mm; add the maker's figures for it to its loads"
            )
        one, other = thinner[-1], thicker[0]
        both = (*one.stiffness, *other.stiffness) if one.stiffness and other.stiffness else None
        return Rating(
            _lesser(one.tension, other.tension),
            _lesser(one.compression, other.compression),
            _lesser(one.load, other.load),
            _lesser(one.max_distance, other.max_distance),
            (min(both), max(both)) if both else None,
        )


def _lesser(one: float | None, other: float | None) -> float | None:
    return None if one is None or other is None else min(one, other)
