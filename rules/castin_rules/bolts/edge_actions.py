"""The part of a group's shear and torsion that the row at an edge takes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from castin_geometry.measuring.breakout import turned_left
from castin_geometry.measuring.edges import Edge
from castin_geometry.measuring.rectangles import normals_along
from castin_geometry.solids.frame import Array
from castin_rules.bolts.fastening import Case

# A float, or an array with one for each of many edges.
Numbers = Any
_NOTHING = 1e-9


class Action(NamedTuple):
    """On the row at an edge. The angle is from the edge's normal, in radians."""

    force: Numbers
    angle: Numbers
    eccentricity: Numbers
    # Torsion drives two anchors in opposite directions.
    opposed: bool = False


def actions(case: Case, edge: Edge) -> Iterator[Action]:
    """Each of them must be resisted."""
    if not case.has_shear:
        yield Action(0.0, 0.0, 0.0)
    elif edge.alone is not None:
        yield from lone_actions(case, edge.alone, edge.normal)
    else:
        for part, opposed in _parts(case):
            yield from _on_row(case, edge, part, opposed)


def lone_actions(case: Case, bolt: int, normals: Array) -> Iterator[Action]:
    """On a bolt that stands for a whole row, at edges with these normals."""
    fastening, count = case.fastening, len(case.tensions)
    twist = _twists(case)[bolt]
    tangents = turned_left(normals)
    # It takes as much along an edge as the row would that faces most nearly that way.
    ways = normals_along(fastening.group.axes[0])
    row = np.array([len(side.row) for side in fastening.sides])[(normals @ ways.T).argmax(axis=-1)]
    for part, opposed in _parts(case):
        towards, along = part * normals @ case.shear, part * tangents @ case.shear
        if not fastening.by_approval:
            towards, along = np.maximum(towards, towards / count), along * row / count
        outwards, sideways = normals @ twist + towards, np.abs(row * (tangents @ twist) + along)
        push = np.maximum(outwards, 0.0)
        force = np.hypot(outwards if fastening.counts_shear_away else push, sideways)
        yield Action(force, np.arctan2(sideways + _NOTHING, push), 0.0, opposed)


def row_forces(case: Case, edge: Edge, part: float = 1.0) -> tuple[Array, Array]:
    """On each bolt of the row, towards the edge and along it, under the torsion and this part of the shear.

    Under the approval the row takes all the shear. Under EN 1992-4 it takes all that points to the edge,
    and its share of the rest.
    """
    fastening, row = case.fastening, list(edge.row)
    twists = _twists(case)[row]
    towards, along = part * float(case.shear @ edge.normal), part * float(case.shear @ edge.tangent)
    sharing = len(row) if fastening.by_approval else len(case.tensions)
    outwards = twists @ edge.normal + towards / (len(row) if towards > 0 else sharing)
    return outwards if fastening.counts_shear_away else outwards.clip(
        0
    ), twists @ edge.tangent + along / sharing


def _on_row(case: Case, edge: Edge, part: float, opposed: bool) -> Iterator[Action]:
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
        yield Action(force, math.atan2(sideways, push), round(abs(moment) / force, 6), opposed)
    if outwards.sum() <= _NOTHING:
        # The angle ends at 90°, so what counts of a shear away from the edge is taken to run along it (B11).
        yield Action(math.hypot(outwards.sum(), sideways), math.pi / 2, 0.0, opposed)


def _parts(case: Case) -> Iterator[tuple[float, bool]]:
    """The parts of the shear that are checked with the torsion, and whether two anchors then oppose."""
    yield 1.0, False
    if case.row.t and len(case.tensions) == 2 and not case.fastening.by_approval:
        twist = _twists(case)[0]
        rival = abs(float(case.shear @ twist)) / 2
        # More shear ends the opposition and must cure nothing, so the most that still opposes counts too.
        yield min(float(twist @ twist) / max(rival, _NOTHING), 1.0), True


def _twists(case: Case) -> Array:
    torsion = case.fastening.unit_torsion
    return np.zeros((len(case.tensions), 2)) if torsion is None else case.row.t * torsion
