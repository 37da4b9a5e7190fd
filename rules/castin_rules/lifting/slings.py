"""The legs from anchors to one hook. Points are in mm from the centre of gravity, with z up."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from castin_geometry.measuring.strip import Vector

Point = tuple[float, float, float]


class Leg(NamedTuple):
    # Its vertical part.
    share: float
    # Degrees from the vertical.
    angle: float
    # In plan, the unit vector in which it pulls.
    towards: Vector
    # In plan, from the anchor to the hook.
    run: float
    # Height above the centre of gravity of the point that the anchors in play hold.
    level: float
    # How many anchors carry together; 0 if this one is slack.
    carriers: int

    @property
    def force(self) -> float:
        """Along the leg, as a part of the whole vertical load."""
        return self.share / math.cos(math.radians(self.angle))


SLACK = Leg(0.0, 0.0, (1.0, 0.0), 0.0, 0.0, 0)


@dataclass(frozen=True, slots=True)
class Slings:
    # Of the most inclined leg, in degrees.
    angle: float
    outward: bool = False

    def hook_level(self, points: Sequence[Point], foot: Vector) -> float:
        """Where the legs' lines meet: above the anchors, or below them if they lean outward."""
        slope = math.tan(math.radians(self.angle))
        sign = -1.0 if self.outward else 1.0
        highest = -math.inf
        for x, y, z in points:
            rise = math.hypot(x - foot[0], y - foot[1]) / slope
            if (level := sign * z + (rise if rise > 1.0 else 1.0)) > highest:
                highest = level
        return sign * highest

    def legs(self, points: Sequence[Point], weights: Sequence[float]) -> list[Leg]:
        """Forces that meet in one hook balance if each is its weight times the leg's length."""
        foot_x, foot_y, level = weighted_mean(points, weights)
        count = len(points)
        if self.angle < 1e-6:
            return [Leg(weight, 0.0, (1.0, 0.0), 0.0, level, count) for weight in weights]
        hook, sign = self.hook_level(points, (foot_x, foot_y)), -1.0 if self.outward else 1.0
        legs = []
        for (x, y, z), weight in zip(points, weights, strict=True):
            run = math.hypot(foot_x - x, foot_y - y)
            towards = (sign * (foot_x - x) / run, sign * (foot_y - y) / run) if run > 1e-6 else (1.0, 0.0)
            angle = math.degrees(math.atan2(run, abs(hook - z))) if run > 1e-6 else 0.0
            legs.append(Leg(weight * (hook - z) / (hook - level), angle, towards, run, level, count))
        return legs


def weighted_mean(points: Sequence[Point], weights: Iterable[float]) -> Point:
    mean_x = mean_y = mean_z = 0.0
    for (x, y, z), weight in zip(points, weights, strict=True):
        mean_x, mean_y, mean_z = mean_x + weight * x, mean_y + weight * y, mean_z + weight * z
    return mean_x, mean_y, mean_z
