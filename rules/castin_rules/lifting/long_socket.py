"""Long double-wave anchors DWL and rod anchors StL, by section 5.2.3 of the opinion."""

from __future__ import annotations

import math
from functools import lru_cache

from castin_geometry.solids.frame import TOLERANCE
from castin_rules.conditions import Condition
from castin_rules.conditions.lifting import EdgeBars, Mesh, SleeveStirrup, UBars
from castin_rules.lifting import opinion
from castin_rules.lifting.products import LongSocket
from castin_rules.lifting.resistance import (
    ANGLE_SLACK,
    CACHED,
    F_SK,
    GAMMA_BARS,
    GAMMA_CONCRETE,
    GAMMA_STEEL,
    LEAN,
    Least,
    Length,
    Member,
    Modes,
    Pull,
    Resistance,
    sentence,
)
from castin_rules.reinforcement.anchorage import bar_area
from castin_rules.result import Steps

_MESH_BAR = 6.0
# Eq. 5.21c.
_INTERACTION = 1.2
# The lowest mean failure loads of table 5.15: across over the transverse load, along over the rated load.
_TESTED_ACROSS = 22.8 / 8
_TESTED_ALONG = 93.3 / 40
# Eq. 5.22c, solved for the load.
_OBLIQUE = "((cos(ε) / V_1u) ^ 1.5 + (sin(ε) / V_2u) ^ 1.5) ^ (−2 / 3) / 2.5"


@lru_cache(maxsize=CACHED)
def least(product: LongSocket) -> Least:
    figure = "figure 3.9" if product.straight else "figure 3.8"
    return Least(
        Length(product.least_edge, figure),
        Length(product.least_spacing, figure),
        Length(product.least_thickness, figure),
    )


def resist(product: LongSocket, strength: float, member: Member, pull: Pull, stirrups: bool) -> Resistance:
    inclined = max(pull.angle, pull.across) > LEAN
    if pull.across >= 90:
        if not stirrups:
            reason = "transverse pull needs the stirrup; add it and set erection_bars = true"
            return Resistance(
                None, reason, "section 5.2.3.2", forbidden=True, note="tested with the stirrup only (L13)"
            )
        axial = _axial(product, strength, member.thickness, member.intact, False, False)
        return _transverse(product, axial, pull.angle, member.edge < product.tested_edge - TOLERANCE)
    axial = _axial(product, strength, member.thickness, member.intact, inclined, stirrups and inclined)
    if stirrups and inclined:
        return _leaning(product, axial, pull.across) if pull.across > ANGLE_SLACK else axial
    if stirrups or max(pull.angle, pull.across) <= ANGLE_SLACK:
        return axial
    return _without_stirrups(product, axial, strength, member, pull)


@lru_cache(maxsize=CACHED)
def _axial(
    product: LongSocket, strength: float, thickness: float, intact: float, inclined: bool, stirrups: bool
) -> Resistance:
    """Eq. 5.8 (L2, L3) and table 5.9a. With the stirrup the same load holds up to 45° (L15)."""
    modes = Modes()
    steps = modes.steps
    modes.add("the rated load", "F_rated", product.rated, "table 5.9")
    opinion.strength_step(modes, strength)
    modes.given({"d": thickness, "h_ef": product.h_ef})
    factor = modes.conduits(intact)
    failure = intact * product.alpha * thickness**0.75 * product.h_ef * math.sqrt(strength) / 1000
    steps.add("F_u,min", failure, "kN", f"{factor}{product.alpha:g} · d ^ 0.75 · h_ef · √(β_w) / 1000")
    if product.failure_cap is None:
        modes.add("splitting", "F_c", failure / GAMMA_CONCRETE, "F_u,min / 2.5")
    else:
        capped = min(failure, product.failure_cap) / GAMMA_CONCRETE
        modes.add("splitting", "F_c", capped, f"min(F_u,min, {product.failure_cap:g}) / 2.5")
    mesh = 2 * (product.h_ef // opinion.MESH_PITCH + 1) * bar_area(_MESH_BAR)
    area = steps.add("A_sp", mesh + 2 * bar_area(product.straight_bars), "mm²", "bars across the anchor")
    modes.add("the splitting reinforcement", "F_sp", area * F_SK / GAMMA_BARS / 1000, "A_sp · 500 / 2500")
    warning = opinion.sleeve_steel(modes, product, inclined)
    conditions: list[Condition] = [
        opinion.socket_gear(False),
        Mesh(opinion.MESH_AREA, narrow=True),
        opinion.CUBES,
    ]
    if product.straight_bars:
        conditions.append(EdgeBars(2, product.straight_bars, 1500.0))
    if product.straight:
        conditions.append("Good bond: the rod is cast lying, in bond zone I")
    if stirrups:
        # Table 5.13. The inclined tests had no U-bars, so only the stirrup's two bars count (L23).
        bars = steps.add("A_st", 2 * bar_area(product.stirrup), "mm²", "the stirrup's two bars (L23)")
        modes.add(
            "the stirrup", "F_st", math.sqrt(2) * bars * F_SK / GAMMA_BARS / 1000, "√(2) · A_st · 500 / 2500"
        )
        conditions.append(_stirrup(product))
    load, governs = modes.least("F_zul")
    message = sentence([f"{'inclined' if inclined else 'axial'} pull: {governs} governs", warning])
    clause = "eq. 5.8, section 5.2.3.3" if stirrups else "eq. 5.8 and 5.26"
    note = opinion.socket_note(warning, "with the straight bars (L12)" if product.straight_bars else "")
    return Resistance(load, message, clause, tuple(steps), tuple(conditions), note=note)


def _stirrup(product: LongSocket) -> SleeveStirrup:
    return SleeveStirrup(1, product.stirrup, maker="BGW")


@lru_cache(maxsize=CACHED)
def _transverse(product: LongSocket, axial: Resistance, angle: float, near_corner: bool) -> Resistance:
    """Eq. 5.12 (L13), 5.26b and, for slings, 5.22c."""
    assert axial.load is not None
    modes = Modes()
    steps, warning, notes = modes.steps, "", [axial.note]
    steps.extend(axial.steps)
    modes.add("the rated load", "Q_rated", product.transverse, "table 5.10 (L13)")
    modes.add("half the axial load", "Q_half", axial.load / 2, "0.5 · F_zul")
    bars = steps.add("n", 4 if product.u_bars else 2, "", "the stirrup's bars and the U-bars")
    modes.given({"d_s": product.stirrup})
    steps.add("α_1", product.stirrup_efficiency, "", "table 5.10")
    failure = bars * product.stirrup_efficiency * bar_area(product.stirrup) * F_SK / 1000
    steps.add("F_uS", failure, "kN", "n · α_1 · π · d_s² / 4 · 500 / 1000")
    if product.tested_transverse is None:
        modes.add("the stirrup", "Q_st", failure / GAMMA_BARS, "F_uS / 2.5")
    else:
        steps.add("F_uV", product.tested_transverse, "kN", "the lowest test of this size (L13)")
        modes.add("the stirrup", "Q_st", product.tested_transverse / GAMMA_BARS, "F_uV / 2.5")
    shear = 0.6 * next(step.value for step in axial.steps if step.symbol == "N_uk")
    modes.add("the sleeve in shear", "Q_s", shear / GAMMA_STEEL, "0.6 · N_uk / 3")
    if angle > LEAN:
        modes.add("the oblique interaction", "Q_ob", _oblique(steps, product, angle), _OBLIQUE)
    load, governs = modes.least("Q_zul")
    if product.transverse < product.rated / 2:
        notes.append(f"table 5.10 prints {product.rated / 2:g} kN, with a safety below 2.5 (L13)")
    if near_corner:
        warning = f"this size passed its transverse tests {product.tested_edge:g} mm from the corner"
        notes.append("tested further from the corner than the least distance (L13)")
    conditions = [opinion.socket_gear(True), *axial.conditions[1:], _stirrup(product)]
    if product.u_bars:
        conditions.append(UBars(2, product.u_bars))
        notes.append("with the U-bars of the tests (L13)")
    message = sentence([f"{'oblique ' if angle > LEAN else ''}transverse pull: {governs} governs", warning])
    clause = "eq. 5.12 and 5.22" if angle > LEAN else "eq. 5.12"
    return Resistance(load, message, clause, tuple(steps), tuple(conditions), note=sentence(notes))


def _oblique(steps: Steps, product: LongSocket, angle: float) -> float:
    turn = math.radians(steps.add("ε", angle, "°", "from the wall's normal"))
    across = steps.add("V_1u", _TESTED_ACROSS * product.transverse, "kN", f"{_TESTED_ACROSS:.2f} · Q_rated")
    along = steps.add("V_2u", _TESTED_ALONG * product.rated, "kN", f"{_TESTED_ALONG:.4f} · F_rated")
    total = math.pow(math.cos(turn) / across, 1.5) + math.pow(math.sin(turn) / along, 1.5)
    return math.pow(total, -2 / 3) / GAMMA_CONCRETE


def _leaning(product: LongSocket, in_plane: Resistance, across: float) -> Resistance:
    """Between the tested directions, eq. 5.21 joins the load in the plane and the transverse one."""
    transverse = _transverse(product, in_plane, 0.0, False)
    if not in_plane.load or not transverse.load:
        return in_plane
    steps, turn = Steps(transverse.steps), math.radians(across)
    tension = steps.add("z", math.cos(turn) / in_plane.load, "1/kN", "cos(γ) / F_zul")
    shear = steps.add("v", math.sin(turn) / transverse.load, "1/kN", "sin(γ) / Q_zul")
    load = _interaction(steps, in_plane.load, tension, shear)
    # Up to here the transverse part costs nothing, and a rope loop and the stirrup alone will do.
    if load >= in_plane.load:
        return in_plane._replace(steps=tuple(steps))
    message = f"the pull leans {across:.1f}° out of the wall's plane: the interaction governs"
    return Resistance(
        load, message, "eq. 5.12 and 5.21", tuple(steps), transverse.conditions, note=transverse.note
    )


def _interaction(steps: Steps, axial: float, tension: float, shear: float) -> float:
    """Eq. 5.21, solved for the load. `tension` and `shear` are the utilisations that 1 kN causes."""
    load = min(axial, 1 / shear, _INTERACTION / (tension + shear))
    return steps.add("F_int", load, "kN", "min(F_zul, 1 / v, 1.2 / (z + v))")


def _without_stirrups(
    product: LongSocket, axial: Resistance, strength: float, member: Member, pull: Pull
) -> Resistance:
    """Eq. 5.13 to 5.21, which the opinion waives up to fixed angles and we enforce (L14, L15)."""
    steps = Steps(axial.steps)
    if not axial.load or not member.edge:
        return axial._replace(load=0.0)
    steps.add("d_H", product.sleeve, "mm")
    steps.add("l_H", product.sleeve_length, "mm")
    basic = (
        0.9 * math.sqrt(strength * product.sleeve) * (product.sleeve_length / product.sleeve) ** 0.2 / 1000
    )
    steps.add("k_V", basic, "", "0.9 · √(β_w) · √(d_H) · (l_H / d_H) ^ 0.2 / 1000")
    side = steps.add("c_2", member.thickness / 2, "mm", "d / 2")
    allowed = 0.75 / GAMMA_CONCRETE
    across = steps.add("V_zul,q", allowed * basic * side**1.5, "kN", "0.75 · k_V · c_2 ^ 1.5 / 2.5")
    # The formula grows with c_1 without limit, and the opinion evaluates it at the least distance only.
    c_1 = min(member.edge if pull.ahead is None else pull.ahead, product.least_edge)
    steps.add("c_1", c_1, "mm", "to the corner; at most the least distance counts")
    steps.add("h", member.height, "mm")
    ratio = min(min(1.5 * c_1, member.height) * min(2 * side, 3 * c_1) / (4.5 * c_1**2), 1.0)
    steps.add("A_cV/A⁰_cV", ratio, "", "min(1.5 · c_1, h) · min(2 · c_2, 3 · c_1) / (4.5 · c_1²)")
    psi = steps.add(
        "ψ_sV", min(0.7 + 0.3 * side / (1.5 * c_1), 1.0), "", "min(0.7 + 0.3 · c_2 / (1.5 · c_1), 1)"
    )
    inward = 2 if pull.ahead is None else 1
    formula = f"{'2 · ' if inward == 2 else ''}0.75 · k_V · c_1 ^ 1.5 · A_cV/A⁰_cV · ψ_sV / 2.5"
    along = steps.add("V_zul,l", inward * allowed * basic * c_1**1.5 * ratio * psi, "kN", formula)
    beta, gamma = math.radians(pull.angle), math.radians(pull.across)
    tension = steps.add("z", math.cos(beta) * math.cos(gamma) / axial.load, "1/kN", "cos(β) · cos(γ) / F_zul")
    shear = math.sin(beta) * math.cos(gamma) / along + math.sin(gamma) / across
    steps.add("v", shear, "1/kN", "sin(β) · cos(γ) / V_zul,l + sin(γ) / V_zul,q")
    load = _interaction(steps, axial.load, tension, shear)
    if load >= axial.load:
        return axial._replace(steps=tuple(steps))
    message = (
        f"inclined pull {'into the wall' if inward == 2 else 'towards an end'} without the stirrup: the "
        "interaction governs"
    )
    waived = f"at small angles the opinion waives the interaction and prints {product.rated:g} kN (L14, L15)"
    note = sentence([axial.note, waived])
    return Resistance(load, message, "eq. 5.13 to 5.21", tuple(steps), axial.conditions, note=note)
