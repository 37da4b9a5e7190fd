"""Concrete edge failure in shear (approval eq. 3.10, EN 1992-4 clause 7.2.2.5)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from castin_geometry.measuring.edges import Edge
from castin_geometry.measuring.rectangles import rectangle_around
from castin_geometry.measuring.shear_blocks import ShearBlock
from castin_geometry.measuring.side_face import shared_width
from castin_rules.bolts.bars import shear_bars
from castin_rules.bolts.breakouts import Side
from castin_rules.bolts.cone import design_value
from castin_rules.bolts.edge_actions import Action, actions
from castin_rules.bolts.edge_formula import (
    EDGE_BAR,
    Body,
    Centric,
    centric,
    counts_edge_bar,
    deepest_cover,
    has_edge_bar,
    nearer_and_further,
    stand_off,
    under,
)
from castin_rules.bolts.edge_rectangles import edges_around, edges_inside
from castin_rules.bolts.fastening import Case, Fastening, SideArea, ratio, severity
from castin_rules.conditions import Condition
from castin_rules.conditions.bolts import EdgeBarCover, ReinforcedEdges
from castin_rules.context import NO_CLASS
from castin_rules.result import Check, Steps

# The steps from an edge to one that is too far to share, on a logarithmic scale.
_SHARED_AT = np.linspace(0, 1, 5)


class EdgeFailure(NamedTuple):
    """Towards the worst edge of one block of concrete."""

    block: ShearBlock
    checks: list[Check]
    area: SideArea | None = None

    @property
    def severity(self) -> tuple[float, float]:
        return (0.0, -math.inf) if self.area is None else severity(self.checks[0])


def edge_failures(case: Case, blocks: Sequence[ShearBlock]) -> list[EdgeFailure]:
    """For each level that the concrete may be counted from, in the best block below it. Or the bars."""
    fastening, check = case.fastening, case.check("edge_failure")
    whole, bars = fastening.breakouts.shear_blocks[0], fastening.settings.shear_bars
    if not fastening.shear_edges:
        return [_in_block(case, whole)]
    if bars is not None:
        check.decide(True, "not required: the supplementary bars take its place")
        return [EdgeFailure(whole, [check, shear_bars(case, bars)])]
    if fastening.concrete is None:
        return [EdgeFailure(whole, [check.skip(NO_CLASS)])]
    return [
        min((_in_block(case, block) for block in below), key=attrgetter("severity"))
        for _, below in groupby(blocks, key=attrgetter("drop"))
    ]


def adopt(case: Case, failure: EdgeFailure) -> None:
    """Records the block that a result rests on, for the assumptions and the drawing."""
    fastening, block, area = case.fastening, failure.block, failure.area
    if area and (case.has_shear or not case.tension):
        fastening.governing_sides[area.side] = failure.checks[0].id, area
    notes = []
    if area and area.side.body.edge.rectangle:
        notes.append(
            "Where the outline at a bolt group is no rectangle along its rows, edge failure is that of the "
            "best rectangle inside it, and at most that of the rectangle around it."
        )
    if block.step:
        notes.append(f"A step of {block.step:.0f} mm beside a bolt group is taken as an edge in shear.")
    if block.drop:
        notes.append(
            f"In shear, the top {block.drop:.0f} mm at a bolt group are left out, so that a step is no edge. "
            "They add to the steel's lever arm, and reduce edge failure by a factor that no standard gives."
        )
    if block.bottom < math.inf:
        notes.append(
            f"The concrete at a bolt group is wider above a soffit or an undercut. In shear it is taken as "
            f"ending {block.bottom:.0f} mm down, with the edges that it has so far."
        )
    fastening.breakouts.assumed |= dict.fromkeys(notes)


def checked_edges(case: Case, block: ShearBlock) -> list[Edge]:
    """The sides of the outline if it is a rectangle along the group's axes, else those of rectangles."""
    fastening, breakouts = case.fastening, case.fastening.breakouts
    edges = fastening.edges_of(block)
    if not edges or breakouts.is_rectangle(block):
        return edges
    shared = [] if breakouts.is_alone else [edge for edge in edges if _is_shared(fastening, block, edge)]
    return [*edges_inside(case, block), *edges_around(fastening, block), *shared]


def _is_shared(fastening: Fastening, block: ShearBlock, edge: Edge) -> bool:
    """Groups meet at the outline's own sides, and not at those of a rectangle that suits one of them."""
    is_facet = edge.span[1] - edge.span[0] < edge.distance and _is_outermost(block, edge)
    # A facet that only takes off a corner is no face to share, but those of a round edge nearby are.
    if is_facet and edge.distance > 1.1 * fastening.edges_of(block)[0].distance:
        return False
    area = _unloaded(fastening, block, edge)[2]
    return shared_width(area.spans, area.side.rivals) < sum(high - low for low, high in area.spans) - 1


def _is_outermost(block: ShearBlock, edge: Edge) -> bool:
    return bool(rectangle_around(block.face.outline, edge.normal).levels[0] < edge.level + 1)


def _in_block(case: Case, block: ShearBlock) -> EdgeFailure:
    fastening, check = case.fastening, case.check("edge_failure")
    edges = checked_edges(case, block)
    if not edges:
        where = f" below the top {block.drop:.0f} mm" * bool(block.drop)
        check.decide(True, f"not required: every edge{where} is at least {fastening.far_edge:g} mm away")
        return EdgeFailure(block, [check])
    worst, action = max(
        ((edge, action) for edge in edges for action in actions(case, edge)),
        key=lambda pair: _severity(fastening, block, *pair),
    )
    steps, straight, area = _unloaded(fastening, block, worst)
    check.steps += steps
    force = under(fastening, straight, action, check.steps)
    factors = [step.symbol for step in check.steps if step.symbol.startswith("ψ")]
    check.steps.add("V_Rk,c", force, "kN", " · ".join(["V⁰_Rk,c · A_c,V / A⁰_c,V", *factors]))
    capacity = design_value(fastening, "V_Rk,c", force, check.steps)
    message = _towards(fastening, block, worst)
    if counts_edge_bar(fastening, block):
        check.conditions += _edge_bars(case, block)
    elif has_edge_bar(fastening):
        message += (
            f"; the edge bar does not count, as h_ef is below 2.5 times the cover of {fastening.cover:g} mm"
        )
    if (arm := stand_off(fastening)) and (case.has_shear or not case.row.line):
        check.note("it covers no lever arm near an edge, so ψ_a,V is a maker's factor for grout, from memory")
        check.conditions.append(f"Grout fills the gap under the plate, over the lever arm of {arm:g} mm.")
    return EdgeFailure(block, [check.compare(action.force, capacity, "kN", message)], area)


def _towards(fastening: Fastening, block: ShearBlock, edge: Edge) -> str:
    real = fastening.edges_of(block)
    where = f"{edge.distance:.0f} mm from {', '.join(map(fastening.name_of, edge.row))}"
    if any(e.normal @ edge.normal > 0.9999 and abs(e.distance - edge.distance) < 1 for e in real):
        return f"towards the edge {where}" + f", the worst of {len(real)} edges" * (len(real) > 1)
    return f"towards a side {where}, of the rectangle that stands for the outline"


def _edge_bars(case: Case, block: ShearBlock) -> Iterator[Condition]:
    """At the outline's own edges. Any that would govern without its bars relies on them."""
    fastening = case.fastening
    used = {
        edge: max(_severity(fastening, block, edge, action)[0] for action in actions(case, edge))
        for edge in fastening.edges_of(block)
    }
    relied = [edge for edge in used if EDGE_BAR * used[edge] > max(used.values())]
    axes = fastening.group.face.frame.axes[:2]
    sides = tuple((tuple((edge.normal @ axes).round(6).tolist()), edge.distance) for edge in relied)
    yield (bars := ReinforcedEdges(sides, math.floor(deepest_cover(fastening, block))))
    if not fastening.has_cover:
        yield EdgeBarCover(bars)


def _severity(fastening: Fastening, block: ShearBlock, edge: Edge, action: Action) -> tuple[float, float]:
    force = under(fastening, _unloaded(fastening, block, edge)[1], action, Steps())
    return ratio(action.force, force), -force


def _unloaded(fastening: Fastening, block: ShearBlock, edge: Edge) -> tuple[Steps, Centric, SideArea]:
    if edge not in fastening.edge_resistances:
        limit = fastening.far_edge / fastening.bolt.h_ef
        side, steps = fastening.breakouts.side(edge, edge.row, spread=1.5, limit=limit), Steps()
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
