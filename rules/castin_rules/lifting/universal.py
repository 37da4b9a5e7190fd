"""Universal anchors RKS-U, by sections 4.6, 6.5 and 8 of the type calculation."""

from __future__ import annotations

import math
from functools import lru_cache

from castin_geometry.solids.frame import TOLERANCE
from castin_rules.conditions import Condition
from castin_rules.conditions.lifting import ErectionBars, Mesh, TensionLoop
from castin_rules.lifting.products import Universal
from castin_rules.lifting.resistance import (
    ANGLE_SLACK,
    CACHED,
    F_SK,
    GAMMA_BARS,
    GAMMA_CONCRETE,
    GAMMA_STEEL,
    Least,
    Length,
    Member,
    Modes,
    Pull,
    Resistance,
    sentence,
)
from castin_rules.lifting.settings import Settings
from castin_rules.reinforcement.anchorage import bar_area

# Cube strength, cylinder strength (U3) and tensile strength (U20) of the three classes.
_CLASSES = ((15.0, 12.0, 1.6), (25.0, 20.0, 2.2), (35.0, 28.5, 2.8))
_AXIAL_UP_TO = 30.0
_IN_PLANE_UP_TO = 10.0
_LOOP_HALF_SPREAD = math.radians(15)
_BOND = 2.52
_MESH_WIDTH = 200.0
_BAR_COVER = 30.0
_WITHOUT_LOOP = ("thinner walls need the tension loop (U14)", "with the tension loop 60 mm would do")


def _class(strength: float) -> int:
    return sum(strength >= cube for cube, _, _ in _CLASSES[1:])


def loop_reach(product: Universal) -> float:
    """How far along the wall each leg of the tension loop ends."""
    return product.loop_length / 2 * math.sin(_LOOP_HALF_SPREAD)


@lru_cache(maxsize=CACHED)
def least(product: Universal, strength: float, loop: bool) -> Least:
    spacing = (2 if loop else 3) * product.length
    printed = 200 if loop else 250
    stricter = "table 6 prints {:g} mm, less than its own equation (U11)" if spacing > printed else ""
    thickness = 60.0 if loop else 100.0 if _class(strength) else 120.0
    return Least(
        Length(spacing / 2, "eq. 3", stricter.format(printed / 2)),
        Length(spacing, "eq. 2" if loop else "eq. 1", stricter.format(printed)),
        Length(thickness, "eq. 5, table 6", *(() if loop else _WITHOUT_LOOP)),
        Length(400.0, "annex A, section 3") if loop else None,
    )


def resist(product: Universal, strength: float, member: Member, pull: Pull, settings: Settings) -> Resistance:
    transverse = pull.across > _IN_PLANE_UP_TO + ANGLE_SLACK
    direction = (
        "transverse" if transverse else "inclined" if pull.angle > _AXIAL_UP_TO + ANGLE_SLACK else "axial"
    )
    if direction != "axial" and not settings.erection_bars:
        reason = f"{direction} pull needs the erection bars; add them and set erection_bars = true"
        return Resistance(None, reason, "sections 4.5 and 7.3", forbidden=True)
    return _resist(
        product, _class(strength), member.thickness, member.intact, settings.tension_loop, direction
    )


@lru_cache(maxsize=CACHED)
def _resist(
    product: Universal, grade: int, thickness: float, intact: float, loop: bool, direction: str
) -> Resistance:
    modes, (cube, _, tensile) = Modes(), _CLASSES[grade]
    modes.given({"H": thickness, "l": product.length, "b": product.width, "t": product.plate})
    modes.given({"f": product.flank, "s_crown": product.crown, "d_L": product.eye, "c": product.leg})
    modes.given({"f_cube": cube, "f_uk": product.f_uk, "f_sk": F_SK}, "N/mm²")
    factor = modes.conduits(intact)
    modes.add("the nominal load", "N_N", product.rated, "table 1")
    _eye(modes, product)
    if loop:
        _loop(modes, product)
    else:
        _spread_legs(modes, product, grade, thickness, intact, factor)
    modes.steps.add("a_s", product.mesh, "mm²/m", "on each face (U13)")
    mesh = 2 * _MESH_WIDTH * product.mesh / 1000 * F_SK / GAMMA_BARS / 1000
    modes.add("the mesh", "N_G", mesh, "2 · 0.2 · a_s · f_sk / 2500")
    load, governs = modes.least("N_zul")
    clause, note, hint = "eq. 19", "", ""
    if direction == "inclined":
        load, clause = modes.steps.add("S_zul", 0.8 * load, "kN", "0.8 · N_zul"), "eq. 20"
        if load < 0.8 * product.rated:
            note = f"table 21 prints {0.8 * product.rated:g} kN, which needs the tension loop (U15)"
            hint = "" if loop else f"with the tension loop it carries up to {0.8 * product.rated:g} kN"
    elif direction == "transverse":
        modes.add(f"half the axial load, which {governs} limits,", "Q_N", load / 2, "0.5 · N_zul")
        printed = _transverse(modes, product, grade, thickness, intact, factor)
        (load, governs), clause = modes.least("Q_zul"), "eq. 21"
        if load < printed - 0.05 and printed == product.rated / 2 and "breakout" not in governs:
            note = f"table 21 prints {printed:g} kN (U10, U17)"
    conditions: list[Condition] = [
        "The matching BGW ring clutch, with a 9 mm bolt, and its recess former",
        f"The anchor's flat side lies across the wall; its steel has f_uk ≥ {product.f_uk:g} N/mm²",
        Mesh(product.mesh, narrow=True, named=False),
        f"Concrete tensile strength of at least {tensile:g} N/mm² at lifting",
    ]
    if loop:
        conditions.append(TensionLoop(1, product.loop_diameter, product.loop_length))
    if direction != "axial":
        conditions.append(ErectionBars(2, product.erection_diameter, product.erection_length))
    message = sentence([f"{direction} pull: {governs} governs", hint])
    return Resistance(load, message, clause, tuple(modes.steps), tuple(conditions), note=note)


def _eye(modes: Modes, product: Universal) -> None:
    """Eq. 48 and 51 to 54."""
    per_width = product.plate * product.f_uk / GAMMA_STEEL / 1000
    modes.add(
        "the steel of the eye's flanks", "N_F", 2 * product.flank * per_width, "2 · t · f · f_uk / 3000"
    )
    bolt = modes.steps.add("d_R", product.clutch_bolt, "mm", "table 5 (U1)")
    bearing = 1.21 * (product.crown + product.eye / 2) / product.eye - 0.23
    modes.steps.add("α_l", bearing, "", "1.21 · (s_crown + d_L / 2) / d_L − 0.23")
    modes.add("the eye's crown", "N_S", bearing * bolt * per_width, "α_l · t · d_R · f_uk / 3000")


def _loop(modes: Modes, product: Universal) -> None:
    """Eq. 85 to 91, with the bond of the lowest class."""
    bar, cosine = product.loop_diameter, math.cos(_LOOP_HALF_SPREAD)
    modes.given({"d_sZ": bar, "l_Z": product.loop_length})
    steel = 2 * cosine * bar_area(bar) * F_SK / GAMMA_BARS / 1000
    modes.add("the loop's steel", "N_Zs", steel, "2 · cos(15°) · π · d_sZ² / 4 · f_sk / 2500")
    leg = 0.5 * cosine * (product.loop_length - 2 * math.pi * bar)
    modes.steps.add("l_v", leg, "mm", "0.5 · cos(15°) · (l_Z − 2 · π · d_sZ)")
    bond = 2 * leg * math.pi * bar * _BOND / GAMMA_CONCRETE / 1000
    modes.add("the loop's bond", "N_Zb", bond, f"2 · l_v · π · d_sZ · {_BOND} / 2500")


def _spread_legs(
    modes: Modes, product: Universal, grade: int, thickness: float, intact: float, factor: str
) -> None:
    """Eq. 62 (U2), 65 to 68, and 69 to 71 (U4)."""
    f_ck = modes.steps.add("f_ck", _CLASSES[grade][1], "N/mm²", "of the class (U3)")
    modes.given({"k": product.sunk, "h_A": product.recess_height, "z": product.spread})
    safety = GAMMA_CONCRETE * 1000
    bearing = math.sin(math.pi / 4) * product.width * product.leg * 7 * f_ck / safety
    modes.add("local bearing", "N_LE", bearing, "sin(45°) · b · c · 7 · f_ck / 2500")
    depth = min(
        1.25 * (product.length + product.sunk - product.recess_height), 0.85 * product.length + product.sunk
    )
    modes.steps.add("h_ef", depth, "mm", "min(1.25 · (l + k − h_A), 0.85 · l + k)")
    side = modes.steps.add("a_RQ", thickness / 2, "mm", "H / 2")
    psi = modes.steps.add(
        "ψ_Q", min(0.16 + side / (1.75 * depth), 1.0), "", "min(0.16 + a_RQ / (1.75 · h_ef), 1)"
    )
    cone = intact * 6.1 * depth**1.7 * psi * math.sqrt(f_ck) / safety
    modes.add("the cone", "N_C", cone, f"{factor}6.1 · h_ef ^ 1.7 · ψ_Q · √(f_ck) / 2500")
    if printed := _printed(product.printed_cone, grade, thickness):
        modes.add("the cone", "N_C,max", printed, "as printed in table 14 (U22)")
    blow_out = intact * 8 * side * math.sqrt(product.width * product.spread / 2 * f_ck) / safety
    modes.add("side blow-out", "N_CL", blow_out, f"{factor}8 · a_RQ · √(b · z / 2) · √(f_ck) / 2500")


def _transverse(
    modes: Modes, product: Universal, grade: int, thickness: float, intact: float, factor: str
) -> float:
    """Eq. 59, 73 to 82 (U5 to U7) and 97 to 100 (U8, U9). Returns the printed load."""
    steps = modes.steps
    x_1 = steps.add("x_1", product.eye / 2 + 6, "mm", "d_L / 2 + 6")
    lever = 0.5 / math.tan(math.radians(40)) + x_1 / (product.flank + product.eye)
    steel = product.f_uk * product.flank * product.plate / lever / GAMMA_STEEL / 1000
    modes.add("the steel in shear", "V_A", steel, "f_uk · f · t / (cot(40°) / 2 + x_1 / (f + d_L)) / 3000")
    d_eq = steps.add("d_eq", math.sqrt(product.width * product.plate), "mm", "√(b · t)")
    depth = steps.add("h_V", 0.85 * product.length, "mm", "0.85 · l")
    c_1 = steps.add("c_1", max(thickness - _BAR_COVER, 1.0), "mm", "max(H − 30, 1)")
    alpha = steps.add("α_V", 0.1 * math.sqrt(depth / c_1), "", "0.1 · √(h_V / c_1)")
    beta = steps.add("β_V", 0.1 * (d_eq / c_1) ** 0.2, "", "0.1 · (d_eq / c_1) ^ 0.2")
    ratio = 1 + (thickness + product.width - 2 * _BAR_COVER) / (3 * c_1)
    steps.add("ψ_V", ratio, "", "1 + (H + b − 60) / (3 · c_1)")
    breakout = 1.6 * d_eq**alpha * depth**beta * c_1**1.5 * ratio * math.sqrt(_CLASSES[grade][0])
    formula = f"{factor}1.6 · d_eq ^ α_V · h_V ^ β_V · c_1 ^ 1.5 · ψ_V · √(f_cube) / 2500"
    modes.add("transverse breakout", "V_C", max(intact * breakout / GAMMA_CONCRETE / 1000, 0.0), formula)
    printed = _printed(product.printed_transverse, grade, thickness) or product.rated / 2
    name = "transverse breakout" if printed < product.rated / 2 else "the nominal load"
    modes.add(name, "V_C,max", printed, "as printed in table 16 (U5)")
    x_2 = product.length - product.crown - product.eye / 2 - product.leg / 2
    steps.add("x_2", x_2, "mm", "l − s_crown − d_L / 2 − c / 2")
    bar = steps.add("d_sQ", product.erection_diameter, "mm")
    bars = bar_area(bar) * F_SK * math.sin(math.pi / 4) * x_2 / (x_1 + x_2) / GAMMA_BARS / 1000
    modes.add(
        "the erection bars' steel", "V_Q", bars, "π · d_sQ² / 4 · f_sk · sin(45°) · x_2 / (x_1 + x_2) / 2500"
    )
    return printed


def _printed(rows: list[list[float]], grade: int, thickness: float) -> float:
    """The load printed for this thickness or the next greater one; 0 if there is none."""
    return next((row[1 + grade] for row in rows if row[0] >= thickness - TOLERANCE), 0.0)
