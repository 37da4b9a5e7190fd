"""The part of a group's shear and torsion that the row at an edge takes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from castin_geometry.measuring.edges import Edge
from castin_geometry.solids.frame import Array
from castin_rules.bolts.fastening import Case

_NOTHING = 1e-9


class Action(NamedTuple):
    """On the row at an edge. The angle is from the edge's normal, in radians."""

    edge: Edge
    force: float
    angle: float
    eccentricity: float
    # Torsion drives two anchors in opposite directions.
    opposed: bool = False


def actions(case: Case, edge: Edge) -> Iterator[Action]:
    """Each of them must be resisted."""
    yield from _actions(case, edge, 1.0, opposed=False)
    fastening = case.fastening
    if case.row.t and len(case.tensions) == 2 and not fastening.by_approval:
        assert fastening.unit_torsion is not None
        twist = case.row.t * fastening.unit_torsion[0]
        rival = abs(float(case.shear @ twist)) / 2
        # More shear ends the opposition and must cure nothing, so the most that still opposes counts too.
        yield from _actions(case, edge, min(float(twist @ twist) / max(rival, _NOTHING), 1.0), opposed=True)


def row_forces(case: Case, edge: Edge, part: float = 1.0) -> tuple[Array, Array]:
    """On each bolt of the row, towards the edge and along it, under the torsion and this part of the shear.

    Under the approval the row takes all the shear. Under EN 1992-4 it takes all that points to the edge,
    and its share of the rest.
    """
    fastening, row = case.fastening, list(edge.row)
    torsion = fastening.unit_torsion
    twists = np.zeros((len(row), 2)) if torsion is None else case.row.t * torsion[row]
    towards, along = part * float(case.shear @ edge.normal), part * float(case.shear @ edge.tangent)
    sharing = len(row) if fastening.by_approval else len(case.tensions)
    outwards = twists @ edge.normal + towards / (len(row) if towards > 0 else sharing)
    return outwards if fastening.counts_shear_away else outwards.clip(
        0
    ), twists @ edge.tangent + along / sharing


def _actions(case: Case, edge: Edge, part: float, opposed: bool) -> Iterator[Action]:
    if not case.has_shear:
        yield Action(edge, 0.0, 0.0, 0.0)
        return
    row = list(edge.row)
    outwards, along = row_forces(case, edge, part)
    towards, sideways = outwards.clip(0), abs(float(along.sum()))
    push = float(towards.sum())
    if push > _NOTHING:
        middle = float(edge.along[row].mean())
        moment = float(towards @ (edge.along[row] - middle))
        if len(row) > 1:
            # The shear acts at the group's centroid, which need not stand behind the middle of the row.
            moment += max(part * float(case.shear @ edge.normal), 0.0) * (float(edge.along.mean()) - middle)
        force = math.hypot(push, sideways)
        yield Action(edge, force, math.atan2(sideways, push), round(abs(moment) / force, 6), opposed)
    if outwards.sum() <= _NOTHING:
        # The angle ends at 90°, so what counts of a shear away from the edge is taken to run along it (B11).
        yield Action(edge, math.hypot(outwards.sum(), sideways), math.pi / 2, 0.0, opposed)
