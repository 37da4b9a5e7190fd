"""The tensile stress that a method finds, in N/mm², and where. Points are world coordinates in mm."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from castin_geometry.solids.frame import Array, Frame
from castin_rules.result import Step

STRESS = "handling.stress"


class StressMap(NamedTuple):
    """Over a plate."""

    # On the face that points up, with z out of it.
    frame: Frame
    # For each triangle, three corners in the frame's x and y.
    triangles: Array
    # For each triangle, in the measure of the verdict: none is above the governing stress.
    values: Array


class StressDiagram(NamedTuple):
    """Along a member."""

    # The view that shows the bending: x runs along the cuts' normal, and z points at the viewer.
    frame: Frame
    # Rising places of the cuts on the frame's x.
    stations: Array
    # The greatest stress in each, scaled from its own limit to the governing cut's: none is above that one.
    values: Array


class Stress(NamedTuple):
    value: float
    # Of the section, across its neutral axis.
    depth: float
    # The part of the stress that is bending and may use the flexural strength, from 0 to 1.
    flexural: float
    # The governing cut's two ends, as the picture's view shows it, and its normal.
    cut: Array
    normal: Array
    # The last one records the value as σ.
    steps: tuple[Step, ...]
    # Called only if a drawing is wanted.
    picture: Callable[[], StressMap | StressDiagram]
    # In a plate: the greatest mean over twice the thickness and its place, if that was asked for.
    local: tuple[float, Array] | None = None
    # In a plate: a lesser stress that may come nearer to its limit, as less of it is bending.
    rival: Stress | None = None
