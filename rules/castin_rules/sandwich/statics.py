"""Shares a rigid facing's loads among its supporting anchors. x is sideways and y is up; kN and mm."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from castin_geometry.solids.frame import TOLERANCE, Array

SIDEWAYS, UP = np.array([1.0, 0.0]), np.array([0.0, 1.0])
# An anchor within 2° of the vertical or the horizontal counts as such.
_SQUARE = np.sin(np.radians(2))
# Lines of action closer than this make no couple that could be relied on.
LEAST_LEVER = 100.0


@dataclass(frozen=True, eq=False)
class Restraints:
    """Equally stiff springs: one along each rod, flat anchor or pitch of a tie, and two for a sleeve."""

    # The anchor that each belongs to, its place from the facing's centre of gravity, and its direction.
    owners: list[int]
    points: Array
    directions: Array

    @staticmethod
    def of(points: Array, directions: list[Array | None], counts: Sequence[int] = ()) -> Restraints:
        """A direction of None is a sleeve's. `counts` are the springs of each, where that is not 1."""
        owners, springs = [], []
        for index, direction in enumerate(directions):
            for spring in (
                (SIDEWAYS, UP) if direction is None else (direction,) * (counts[index] if counts else 1)
            ):
                squared = np.where(np.abs(spring) < _SQUARE, 0.0, spring)
                owners.append(index)
                springs.append(squared / np.hypot(*squared))
        return Restraints(owners, points.reshape(-1, 2)[owners], np.reshape(springs, (-1, 2)))

    @cached_property
    def _inverse(self) -> Array:
        return np.asarray(np.linalg.pinv(self.directions, rtol=_SQUARE))

    @cached_property
    def _arms(self) -> Array:
        return self.points[:, 0] * self.directions[:, 1] - self.points[:, 1] * self.directions[:, 0]

    def resists(self, direction: Array) -> bool:
        """Whether the springs can add up to a force in this direction."""
        return bool(np.hypot(*(self.directions.T @ self._shares(direction) - direction)) < 1e-6)

    def resists_twisting(self) -> bool:
        return bool(np.linalg.norm(self._couple()) >= LEAST_LEVER / np.sqrt(2))

    def forces(self, load: Array) -> tuple[Array, bool]:
        """Each anchor's force on the facing under a load at its centre of gravity, and if they balance.

        Vertical anchors on both sides of the centre take the whole moment, as the lever rule has it.
        """
        shares, couple = self._shares(-load), self._couple()
        vertical = self.directions[:, 0] == 0
        arms = self.points[vertical, 0]
        if (vertical | (self.directions[:, 1] == 0)).all() and _straddle(arms):
            couple = np.where(vertical, (self.points[:, 0] - arms.mean()) * self.directions[:, 1], 0.0)
        moment = float(shares @ self._arms)
        if self.resists_twisting():
            shares, moment = shares - couple * moment / (couple @ self._arms), 0.0
        forces = np.zeros((max(self.owners, default=-1) + 1, 2))
        np.add.at(forces, self.owners, shares[:, None] * self.directions)
        return forces, self.resists(load / np.hypot(*load)) and abs(moment) <= TOLERANCE * np.hypot(*load)

    def fixed_point(self) -> Array:
        """The point about which the facing can shrink and swell with the least strain in the springs.

        In a direction that no spring holds, it is the anchors' middle.
        """
        middle = self.points.mean(axis=0)
        stretch = np.einsum("ij,ij->i", self.directions, self.points - middle)
        return np.asarray(middle + self._inverse @ stretch)

    def _shares(self, force: Array) -> Array:
        """The springs' forces if the facing shifts without turning."""
        return np.asarray(force @ self._inverse)

    def _couple(self) -> Array:
        """Proportional to the springs' forces if the facing turns about their centre of stiffness."""
        return self._arms - self._shares(self.directions.T @ self._arms)


def _straddle(arms: Array) -> bool:
    left, right = float(arms.min(initial=np.inf)), float(arms.max(initial=-np.inf))
    return right - left >= LEAST_LEVER and left - TOLERANCE <= 0 <= right + TOLERANCE
