"""The resistance of a row at one edge (approval eq. 3.10, EN 1992-4 clause 7.2.2.5).

Lengths and forces may be arrays, so that the search for a rectangle tries many at once.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from castin_geometry.measuring.shear_blocks import ShearBlock
from castin_rules.bolts.breakouts import ALLOWANCE
from castin_rules.bolts.edge_actions import Action, Numbers
from castin_rules.bolts.fastening import Fastening
from castin_rules.result import Steps

EDGE_BAR = 1.4


class Body(NamedTuple):
    """The concrete in front of a row."""

    distance: Numbers
    thickness: float
    # From the row to the nearer and to the further side, at most 1.5 times the distance.
    sides: tuple[Numbers, Numbers]
    # Between the row's outer anchors.
    length: Numbers
    # Of the side face, if each anchor breaks out so far to either side.
    width: Callable[[Numbers], Numbers]
    shared: bool = False


class Centric(NamedTuple):
    """The resistance to a centric load straight at the edge."""

    force: Numbers
    # The edge distance that counts, and its symbol.
    distance: Numbers
    symbol: str
    # Of the body on the side face.
    depth: Numbers
    area: Numbers


def centric(fastening: Fastening, block: ShearBlock, body: Body, steps: Steps) -> Centric:
    method = fastening.method
    steps.add("h_ef", fastening.bolt.h_ef, "mm", fastening.bolt.origin)
    d, l_f = method.bearing(steps)
    l_f, h = _within(block, l_f, body.thickness, steps)
    length = "l_f,red" if block.drop or block.bottom < math.inf else "l_f"
    c_1, c = _distance(fastening, body, h, steps)
    alpha = steps.add("α", 0.1 * (l_f / c_1) ** 0.5, "", f"0.1 · ({length} / {c}) ^ 0.5")
    beta = steps.add("β", 0.1 * (d / c_1) ** 0.2, "", f"0.1 · (d / {c}) ^ 0.2")
    force = (
        method.k_edge * d**alpha * l_f**beta * math.sqrt(method.concrete_strength(steps)) * c_1**1.5 / 1000
    )
    formula = f"{method.k_edge:g} · d ^ α · {length} ^ β · √({method.strength_symbol}) · {c} ^ 1.5 / 1000"
    steps.add("V⁰_Rk,c", force, "kN", formula)

    origin = "measured on the side face" + ", shared with other groups" * body.shared
    width, depth = steps.add("b", body.width(1.5 * c_1), "mm", origin), np.minimum(h, 1.5 * c_1)
    area = steps.add("A_c,V", width * depth, "mm²", f"b · min(h; 1.5 · {c})")
    force *= area / steps.add("A⁰_c,V", 4.5 * c_1**2, "mm²", f"4.5 · {c} ^ 2")
    c_2 = steps.add("c_2", body.sides[0], "mm", "to the side, at most the body's half width")
    factor = np.minimum(0.7 + 0.3 * c_2 / (1.5 * c_1), 1.0)
    force *= steps.add("ψ_s,V", factor, "", f"min(0.7 + 0.3 · c_2 / (1.5 · {c}); 1)")
    force *= steps.add("ψ_h,V", np.maximum((1.5 * c_1 / h) ** 0.5, 1.0), "", f"max(√(1.5 · {c} / h); 1)")
    if counts_edge_bar(fastening, block):
        force *= steps.add("ψ_re,V", EDGE_BAR, "", "edge bar with close stirrups")
    elif not fastening.by_approval:
        steps.add("ψ_re,V", 1.0)
    return Centric(force * _lever_factor(fastening, block, d, steps), c_1, c, depth, area)


def under(fastening: Fastening, straight: Centric, action: Action, steps: Steps) -> Numbers:
    """V_Rk,c under this action."""
    k = fastening.method.k_angle
    steps.add("V_Ed", action.force, "kN", "on the row at this edge")
    steps.add("α_V", action.angle * 180 / math.pi, "°", "from the edge's normal, at most 90")
    slant = 1 / np.hypot(np.cos(action.angle), k * np.sin(action.angle))
    force = straight.force * steps.add("ψ_α,V", slant, "", f"1 / √(cos(α_V) ^ 2 + ({k:g} · sin(α_V)) ^ 2)")
    e = steps.add("e_V", action.eccentricity, "mm", "of the resultant from the middle of the row")
    factor = 1 / (1 + 2 * e / (3 * straight.distance))
    force *= steps.add("ψ_ec,V", factor, "", f"1 / (1 + 2 · e_V / (3 · {straight.symbol}))")
    if action.opposed:
        force *= steps.add("ψ_T", 0.8, "", "torsion drives the two anchors in opposite directions")
    return force


def has_edge_bar(fastening: Fastening) -> bool:
    settings = fastening.settings
    return settings.edge_reinforcement and settings.cracked and not fastening.by_approval


def deepest_cover(fastening: Fastening, block: ShearBlock) -> float:
    """Over an edge bar that counts."""
    return (fastening.bolt.h_ef - block.drop) / 2.5


def counts_edge_bar(fastening: Fastening, block: ShearBlock) -> bool:
    return has_edge_bar(fastening) and fastening.cover <= deepest_cover(fastening, block) + 1e-6


def stand_off(fastening: Fastening) -> float:
    """The lever arm that edge failure must allow for. The approval's formula is made for a grouted joint."""
    return 0.0 if fastening.by_approval else fastening.settings.lever_arm or 0.0


def _distance(fastening: Fastening, body: Body, h: float, steps: Steps) -> tuple[Numbers, str]:
    """The edge distance that counts, and its symbol: less than c_1 in a member both narrow and thin."""
    c_1 = steps.add("c_1", body.distance, "mm", "to this edge")
    if fastening.by_approval or not (narrow := np.maximum(body.sides[1], h) < 1.5 * c_1 - ALLOWANCE).any():
        return c_1, "c_1"
    c_2 = steps.add("c_2,max", body.sides[1], "mm", "narrow, thin member: the further side")
    s = steps.add("s_max", np.minimum(body.length, 3 * c_1), "mm", "between the row's outer anchors")
    reduced: Numbers = np.where(narrow, np.maximum(np.maximum(c_2, h) / 1.5, s / 3), c_1)[()]
    return steps.add("c'_1", reduced, "mm", "max(c_2,max / 1.5; h / 1.5; s_max / 3)"), "c'_1"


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


def _lever_factor(fastening: Fastening, block: ShearBlock, d: float, steps: Steps) -> float:
    """A maker's factor for a layer of grout. The standard has no formula for a lever arm near an edge."""
    arm = stand_off(fastening)
    if not (arm or block.drop):
        return 1.0
    if arm:
        steps.add("a", arm, "mm", "project file")
    height = "(a + Δh)" if arm and block.drop else "a" if arm else "Δh"
    factor = 1 / (1 + 0.043 * (arm + block.drop) / d**0.75)
    return steps.add("ψ_a,V", factor, "", f"1 / (1 + 0.043 · {height} / d ^ 0.75)")
