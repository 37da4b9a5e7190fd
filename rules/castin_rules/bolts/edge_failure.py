"""Concrete edge failure in shear (approval eq. 3.10, EN 1992-4 clause 7.2.2.5)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from castin_geometry.measuring.edges import Edge
from castin_geometry.measuring.shear_blocks import ShearBlock
from castin_geometry.measuring.side_face import SideBody, shared_width
from castin_rules.bolts.bars import shear_bars
from castin_rules.bolts.breakouts import ALLOWANCE, Side
from castin_rules.bolts.cone import design_value
from castin_rules.bolts.edge_actions import Action, actions
from castin_rules.bolts.fastening import Case, Fastening, SideArea, ratio, severity
from castin_rules.conditions import ReinforcedEdges
from castin_rules.context import NO_CLASS
from castin_rules.result import Check, Steps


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


def _in_block(case: Case, block: ShearBlock) -> EdgeFailure:
    fastening, check = case.fastening, case.check("edge_failure")
    edges = fastening.edges_of(block)
    if not edges:
        where = f" below the top {block.drop:.0f} mm" * bool(block.drop)
        check.decide(True, f"not required: every edge{where} is at least {fastening.far_edge:g} mm away")
        return EdgeFailure(block, [check])

    def of_action(action: Action) -> tuple[float, float]:
        force = _resistance(fastening, block, action, Steps())
        return ratio(action.force, force), -force

    worst = max((action for edge in edges for action in actions(case, edge)), key=of_action)
    steps, _, area = _unloaded(fastening, block, worst.edge)
    check.steps += steps
    force = _resistance(fastening, block, worst, check.steps)
    capacity = design_value(fastening, "V_Rk,c", force, check.steps)
    names = ", ".join(map(fastening.name_of, worst.edge.row))
    message = f"towards the edge {worst.edge.distance:.0f} mm from {names}"
    if len(edges) > 1:
        message += f", the worst of {len(edges)} edges"
    if _reinforced_edge(fastening, block):
        # Any edge that would govern without its bars relies on them too.
        least = of_action(worst)[0] / 1.4
        relied = [e for e in edges if any(of_action(action)[0] > least for action in actions(case, e))]
        axes = fastening.group.face.frame.axes[:2]
        sides = tuple((tuple((e.normal @ axes).round(6).tolist()), e.distance) for e in relied)
        check.conditions.append(ReinforcedEdges(sides))
        if not fastening.has_cover:
            cover = math.floor(_deepest_cover(fastening, block))
            check.conditions.append(f"The cover of the edge bar is at most {cover} mm.")
    elif _has_edge_bar(fastening):
        message += (
            f"; the edge bar does not count, as h_ef is below 2.5 times the cover of {fastening.cover:g} mm"
        )
    if (arm := _stand_off(fastening)) and (case.has_shear or not case.row.line):
        check.note("it covers no lever arm near an edge, so ψ_a,V is a maker's factor for grout, from memory")
        check.conditions.append(f"Grout fills the gap under the plate, over the lever arm of {arm:g} mm.")
    return EdgeFailure(block, [check.compare(worst.force, capacity, "kN", message)], area)


def _resistance(fastening: Fastening, block: ShearBlock, action: Action, steps: Steps) -> float:
    known, force, _ = _unloaded(fastening, block, action.edge)
    distance = next(step for step in reversed(known) if step.symbol in ("c_1", "c'_1"))
    k = fastening.method.k_angle
    steps.add("V_Ed", action.force, "kN", "on the row at this edge")
    steps.add("α_V", math.degrees(action.angle), "°", "from the edge's normal, at most 90")
    slant = 1 / math.hypot(math.cos(action.angle), k * math.sin(action.angle))
    force *= steps.add("ψ_α,V", slant, "", f"1 / √(cos(α_V) ^ 2 + ({k:g} · sin(α_V)) ^ 2)")
    e = steps.add("e_V", action.eccentricity, "mm", "of the resultant from the middle of the row")
    factor = 1 / (1 + 2 * e / (3 * distance.value))
    force *= steps.add("ψ_ec,V", factor, "", f"1 / (1 + 2 · e_V / (3 · {distance.symbol}))")
    formula = "V⁰_Rk,c · A_c,V / A⁰_c,V · ψ_s,V · ψ_h,V · ψ_α,V · ψ_ec,V"
    formula += " · ψ_re,V" * (not fastening.by_approval) + " · ψ_a,V" * bool(
        block.drop or _stand_off(fastening)
    )
    if action.opposed:
        force *= steps.add("ψ_T", 0.8, "", "torsion drives the two anchors in opposite directions")
        formula += " · ψ_T"
    formula += " · ψ_full" * (known[-1].symbol == "ψ_full")
    return steps.add("V_Rk,c", force, "kN", formula)


def _unloaded(fastening: Fastening, block: ShearBlock, edge: Edge) -> tuple[Steps, float, SideArea]:
    """The resistance to a centric load straight at the edge."""
    if edge not in fastening.edge_resistances:
        limit = fastening.far_edge / fastening.bolt.h_ef
        side = fastening.breakouts.side(edge, edge.row, spread=1.5, limit=limit)
        steps, force, area = _of_side(fastening, block, side)
        if block.drop or block.bottom < math.inf:
            # In a small member the formula can rise as the thickness falls, and no gain may come of that.
            whole = replace(side, thickness=fastening.group.thickness)
            if (full := _of_side(fastening, ShearBlock(block.face), whole)[1]) < force:
                force *= steps.add("ψ_full", full / force, "", "no more than with the whole depth")
        fastening.edge_resistances[edge] = steps, force, area
    return fastening.edge_resistances[edge]


def _of_side(fastening: Fastening, block: ShearBlock, side: Side) -> tuple[Steps, float, SideArea]:
    method, steps = fastening.method, Steps()
    steps.add("h_ef", fastening.bolt.h_ef, "mm", fastening.bolt.origin)
    d, l_f = method.bearing(steps)
    l_f, h = _within(block, l_f, side.thickness, steps)
    length = "l_f,red" if block.drop or block.bottom < math.inf else "l_f"
    c_1, c = _distance(fastening, side.body, h, steps)
    alpha = steps.add("α", 0.1 * (l_f / c_1) ** 0.5, "", f"0.1 · ({length} / {c}) ^ 0.5")
    beta = steps.add("β", 0.1 * (d / c_1) ** 0.2, "", f"0.1 · (d / {c}) ^ 0.2")
    force = (
        method.k_edge * d**alpha * l_f**beta * math.sqrt(method.concrete_strength(steps)) * c_1**1.5 / 1000
    )
    formula = f"{method.k_edge:g} · d ^ α · {length} ^ β · √({method.strength_symbol}) · {c} ^ 1.5 / 1000"
    steps.add("V⁰_Rk,c", force, "kN", formula)

    spans, depth = side.body.covered(1.5 * c_1), min(h, 1.5 * c_1)
    origin = "measured on the side face" + ", shared with other groups" * bool(len(side.rivals))
    width = steps.add("b", shared_width(spans, side.rivals), "mm", origin)
    area = steps.add("A_c,V", width * depth, "mm²", f"b · min(h; 1.5 · {c})")
    force *= area / steps.add("A⁰_c,V", 4.5 * c_1**2, "mm²", f"4.5 · {c} ^ 2")
    c_2 = steps.add("c_2", side.body.side_distance, "mm", "to the side, at most the body's half width")
    factor = min(0.7 + 0.3 * c_2 / (1.5 * c_1), 1.0)
    force *= steps.add("ψ_s,V", factor, "", f"min(0.7 + 0.3 · c_2 / (1.5 · {c}); 1)")
    force *= steps.add("ψ_h,V", max(math.sqrt(1.5 * c_1 / h), 1.0), "", f"max(√(1.5 · {c} / h); 1)")
    if _reinforced_edge(fastening, block):
        force *= steps.add("ψ_re,V", 1.4, "", "edge bar with close stirrups")
    elif not fastening.by_approval:
        steps.add("ψ_re,V", 1.0)
    force *= _lever_factor(fastening, block, d, steps)
    return steps, force, SideArea(side, spans, block.drop, block.drop + depth, area)


def _within(block: ShearBlock, l_f: float, thickness: float, steps: Steps) -> tuple[float, float]:
    """What the block leaves of the bearing length and of the thickness."""
    less = " − Δh" * bool(block.drop)
    if block.drop:
        steps.add("Δh", block.drop, "mm", "the concrete above this depth is left out")
    if block.bottom < math.inf:
        steps.add("h_b", block.bottom, "mm", "the concrete below this depth is left out")
        l_f = steps.add("l_f,red", min(l_f, block.bottom) - block.drop, "mm", f"min(l_f; h_b){less}")
        return l_f, steps.add("h", block.bottom - block.drop, "mm", f"h_b{less}")
    if block.drop:
        l_f = steps.add("l_f,red", max(l_f - block.drop, 0.0), "mm", "max(l_f − Δh; 0)")
    origin = "measured" + ", below the step" * bool(block.drop)
    return l_f, steps.add("h", thickness - block.drop, "mm", origin)


def _distance(fastening: Fastening, body: SideBody, h: float, steps: Steps) -> tuple[float, str]:
    """The edge distance that counts, and its symbol: less than c_1 in a member both narrow and thin."""
    c_1 = steps.add("c_1", body.distance, "mm", "to this edge")
    if fastening.by_approval or max(*body.overhangs, h) >= 1.5 * c_1 - ALLOWANCE:
        return c_1, "c_1"
    c_2 = steps.add("c_2,max", max(body.overhangs), "mm", "narrow, thin member: the further side")
    s = steps.add(
        "s_max", min(max(body.along) - min(body.along), 3 * c_1), "mm", "between the row's outer anchors"
    )
    reduced = max(c_2 / 1.5, h / 1.5, s / 3)
    return steps.add("c'_1", reduced, "mm", "max(c_2,max / 1.5; h / 1.5; s_max / 3)"), "c'_1"


def _has_edge_bar(fastening: Fastening) -> bool:
    settings = fastening.settings
    return settings.edge_reinforcement and settings.cracked and not fastening.by_approval


def _deepest_cover(fastening: Fastening, block: ShearBlock) -> float:
    """Over an edge bar that counts."""
    return (fastening.bolt.h_ef - block.drop) / 2.5


def _reinforced_edge(fastening: Fastening, block: ShearBlock) -> bool:
    return _has_edge_bar(fastening) and fastening.cover <= _deepest_cover(fastening, block) + 1e-6


def _stand_off(fastening: Fastening) -> float:
    """The lever arm that edge failure must allow for. The approval's formula is made for a grouted joint."""
    return 0.0 if fastening.by_approval else fastening.settings.lever_arm or 0.0


def _lever_factor(fastening: Fastening, block: ShearBlock, d: float, steps: Steps) -> float:
    """A maker's factor for a layer of grout. The standard has no formula for a lever arm near an edge."""
    arm = _stand_off(fastening)
    if not (arm or block.drop):
        return 1.0
    if arm:
        steps.add("a", arm, "mm", "project file")
    height = "(a + Δh)" if arm and block.drop else "a" if arm else "Δh"
    factor = 1 / (1 + 0.043 * (arm + block.drop) / d**0.75)
    return steps.add("ψ_a,V", factor, "", f"1 / (1 + 0.043 · {height} / d ^ 0.75)")
