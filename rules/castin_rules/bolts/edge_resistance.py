"""What one edge resists, in the concrete that is measured in front of it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from castin_geometry.measuring.edges import Edge
from castin_geometry.measuring.shear_blocks import ShearBlock
from castin_geometry.measuring.side_face import shared_width
from castin_rules.bolts.breakouts import Side
from castin_rules.bolts.edge_actions import Action
from castin_rules.bolts.edge_formula import (
    Body,
    Centric,
    centric,
    nearer_and_further,
    under,
)
from castin_rules.bolts.fastening import Fastening, SideArea, ratio
from castin_rules.result import Steps

# The steps from an edge to one that is too far to share, on a logarithmic scale.
_SHARED_AT = np.linspace(0, 1, 5)


def severity_at(fastening: Fastening, block: ShearBlock, edge: Edge, action: Action) -> tuple[float, float]:
    force = under(fastening, centric_at(fastening, block, edge)[1], action, Steps())
    return ratio(action.force, force), -force


def side_at(fastening: Fastening, edge: Edge) -> Side:
    return fastening.breakouts.side(
        edge, edge.row, spread=1.5, limit=fastening.far_edge / fastening.bolt.h_ef
    )


def centric_at(fastening: Fastening, block: ShearBlock, edge: Edge) -> tuple[Steps, Centric, SideArea]:
    if edge not in fastening.edge_resistances:
        side, steps = side_at(fastening, edge), Steps()
        measured = side.body
        body = Body(
            measured.distance,
            side.thickness,
            (measured.side_distance, max(measured.overhangs)),
            max(measured.along) - min(measured.along),
            lambda half: shared_width(measured.covered(half), side.rivals),
            bool(len(side.rivals)),
        )
        found = centric(fastening, block, body, steps)
        if block.drop or block.bottom < math.inf:
            # In a small member the formula can rise as the thickness falls, and no gain may come of that.
            whole = body._replace(thickness=fastening.group.thickness)
            if (full := centric(fastening, ShearBlock(block.face), whole, Steps()).force) < found.force:
                steps.add("ψ_full", full / found.force, "", "no more than with the whole depth")
                found = found._replace(force=full)
        if (factor := _as_if_further(fastening, block, side)) < 1 - 1e-9:
            steps.add("ψ_far", factor, "", "no more than the formula gives with this edge further off")
            found = found._replace(force=factor * found.force)
        spans = measured.covered(1.5 * found.distance)
        area = SideArea(side, spans, block.drop, block.drop + found.depth, found.area)
        fastening.edge_resistances[edge] = steps, found, area
    return fastening.edge_resistances[edge]


def _as_if_further(fastening: Fastening, block: ShearBlock, side: Side) -> float:
    """The factor that holds a row in a rectangle to the least that it would have further from this edge."""
    body, edge, along = side.body, side.body.edge, np.sort(side.body.along)
    is_level = len(along) == 1 and not (fastening.by_approval or len(side.rivals))
    if is_level or not (edge.rectangle or fastening.breakouts.is_rectangle(block)):
        return 1.0
    # The bodies of other groups widen as well, and so claim more of the side face.
    furthest = max(fastening.far_edge, body.distance)
    distances = body.distance * (furthest / body.distance) ** _SHARED_AT[: None if len(side.rivals) else 1]
    room = (along[0] - edge.span[0]).clip(0), (edge.span[1] - along[-1]).clip(0)
    own, least = nearer_and_further(fastening, block, distances, side.thickness, room, np.diff(along))
    shares = []
    for distance, counted in zip(distances, own.distance, strict=True):
        rivals = side.rivals + 1.5 * (distance - body.distance) * np.array([-1, 1, 0])
        if distance > body.distance:
            rivals[:, 2] = 1.0
        spans = replace(body, spans=[[edge.span]] * len(along)).covered(1.5 * counted)
        shares.append(shared_width(spans, rivals) / max(sum(high - low for low, high in spans), 1e-9))
    here = own.force[0] * shares[0]
    return float((least * shares).min() / here) if here > 0 else 1.0
