"""The supplement's formulas. Lengths in mm, strengths in N/mm², results in kN."""

from __future__ import annotations

import math
from bisect import bisect_left
from functools import cache
from typing import Any

from castin_geometry.model.strength import StrengthClass
from castin_geometry.solids.frame import TOLERANCE
from castin_rules.result import Steps
from castin_rules.sandwich.products import Flat, Rod, Supporting, read_data

ACROSS = "magnitude of horizontal_load, or what wind and temperature give beyond it"
GAMMA_C = 1.8
BAR_STRESS = 270.0
# f_ck: f_ctk,0.05 of EN 1992-1-1, table 3.1. Nothing is gained above C50/60, where ETAG 001 ends.
_TENSILE = {12: 1.1, 16: 1.3, 20: 1.5, 25: 1.8, 30: 2.0, 35: 2.2, 40: 2.5, 45: 2.7, 50: 2.9}
_GREATEST_CUBE = 60.0


def tensile_strength(concrete: StrengthClass) -> float:
    return max((f_ctk for f_ck, f_ctk in _TENSILE.items() if f_ck <= concrete.f_ck), default=0.0)


def wedge(
    steps: Steps,
    product: Supporting,
    distance: float,
    thickness: float,
    concrete: StrengthClass,
    end: str = "",
) -> float:
    """Edge failure through a layer's whole thickness, at a slope of 1:1.5 (sections 1 to 3).

    `end` is added to the symbols.
    """
    a, v, f = f"a_RL{end}", f"V{end}", f"f_ctd{end}"
    steps.add(a, distance, "mm", "to the edge that the force points at")
    steps.add(v, thickness, "mm", "thickness of the layer")
    f_ctk = steps.add(f"f_ctk{end}", tensile_strength(concrete), "N/mm²", concrete.name)
    f_ctd = steps.add(f, f_ctk / GAMMA_C, "N/mm²", f"f_ctk{end} / {GAMMA_C}")
    width, formula = 3 * distance, f"3 · {a}"
    if isinstance(product, Flat):
        # The breakout starts at the anchor's end.
        width, formula = (
            3 * max(distance - product.width / 2, 0.0),
            f"3 · max( {a} − {product.width / 2:g} ; 0 )",
        )
    elif isinstance(product, Rod) and product.spread and distance > 0:
        width, formula = width + product.spread, f"( 3 · {a} + {product.spread:g} )"
    area = steps.add(f"A_P,eff{end}", 0.5 * width * thickness, "mm²", f"0.5 · {formula} · {v}")
    return steps.add(f"V_Rd,c{end}", area * f_ctd / 1000, "kN", f"A_P,eff{end} · {f} / 1000")


def wedge_distance(product: Supporting, force: float, thickness: float, concrete: StrengthClass) -> float:
    """The edge distance that a force needs: a_RK of a sleeve, a_RL,K of a flat anchor."""
    resistance = 1.5 * thickness * tensile_strength(concrete) / GAMMA_C
    start = product.width / 2 if isinstance(product, Flat) else 0.0
    return start + 1000 * force / resistance if resistance > 0 else math.inf


def rod_in_bearing_layer(
    steps: Steps, rod: Rod, distance: float, height: float, thickness: float, concrete: StrengthClass
) -> tuple[float, float]:
    """Edge failure at the lower leg (section 1): as printed, and with the factor for a thin layer (S8)."""
    steps.add("a_RL,b", distance, "mm", "to the edge that the force points at")
    steps.add("h", height, "mm", "the size's greatest height, or the anchor's own if that is more")
    edge = steps.add("a_RL,E", max(distance - height, 0.0), "mm", "max( a_RL,b − h ; 0 )")
    if edge == 0:
        return 0.0, steps.add("F_V,Rd,c", 0.0, "kN", "the leg ends outside the concrete")
    d = steps.add("d", rod.diameter, "mm", rod.name)
    l_f = steps.add("l_f", rod.depths[1], "mm", "h_ef for edge failure (S9)")
    cube = steps.add("f_c,cube", min(concrete.f_ck_cube, _GREATEST_CUBE), "N/mm²", concrete.name)
    basic = steps.add(
        "V⁰_Rd,c",
        0.45 * d**0.5 * (l_f / d) ** 0.2 * cube**0.5 / GAMMA_C * edge**1.5 / 1000,
        "kN",
        f"0.45 · d ^ 0.5 · ( l_f / d ) ^ 0.2 · f_c,cube ^ 0.5 / {GAMMA_C} · a_RL,E ^ 1.5 / 1000",
    )
    ratio = (rod.end_width + 3 * edge) / (3 * edge)
    steps.add("A_c,V/A⁰_c,V", ratio, "", f"( {rod.end_width:g} + 3 · a_RL,E ) / ( 3 · a_RL,E )")
    one_leg = steps.add("V_Rd,c,b", basic * ratio, "kN", "V⁰_Rd,c · A_c,V/A⁰_c,V")
    printed = steps.add("F_V,Rd,c,printed", 2 * one_leg, "kN", "2 · V_Rd,c,b")
    steps.add("V,b", thickness, "mm", "thickness of the layer")
    factor = min((thickness / (1.5 * edge)) ** (2 / 3), 1.0)
    steps.add("ψ_thin", factor, "", "min( ( V,b / ( 1.5 · a_RL,E ) ) ^ ( 2 / 3 ) ; 1 )")
    return printed, steps.add("F_V,Rd,c", printed * factor, "kN", "F_V,Rd,c,printed · ψ_thin")


def anchorage_moment(steps: Steps, flat: Flat, horizontal: float) -> float:
    """M_Rd,c in kNm (section 5). Negative if the horizontal force alone is too much."""
    force = steps.add("N_d", abs(horizontal), "kN", f"{ACROSS} (S13)")
    basic = steps.add("M⁰_Rd,c", flat.anchorage_moment, "kNm", flat.name)
    steps.add("b", flat.width, "mm", flat.name)
    steps.add("h_ef", flat.depths[0], "mm", flat.name)
    width = steps.add("L_2", flat.width + 3 * flat.depths[0], "mm", "b + 3 · h_ef")
    return steps.add("M_Rd,c", basic - 0.3 * force * width / 1000, "kNm", "M⁰_Rd,c − 0.3 · N_d · L_2 / 1000")


@cache
def _buckling_tables() -> dict[str, Any]:
    return read_data("buckling.toml")


def tabulated_gaps() -> list[int]:
    return list(_buckling_tables()["a"])


def buckling_moment(steps: Steps, flat: Flat, horizontal: float, gap: float) -> float | None:
    """M_Rd,k in kNm (section 5), at the next greater tabulated insulation (S10); None outside the tables."""
    tables, gaps = _buckling_tables(), tabulated_gaps()
    if not gaps[0] - TOLERANCE <= gap <= gaps[-1] + TOLERANCE:
        return None
    column = bisect_left(gaps, gap - TOLERANCE)
    where = f"table, {flat.name} at {gaps[column]} mm"
    force = steps.add("N_d", abs(horizontal), "kN", f"{ACROSS} (S13)")
    axial = steps.add("N_Rd,k", tables["N_Rd_k"][flat.name][column], "kN", where)
    basic = steps.add("M⁰_Rd,k", tables["M0_Rd_k"][flat.name][column], "kNm", where)
    return steps.add("M_Rd,k", basic * (1 - force / axial), "kNm", "M⁰_Rd,k · ( 1 − N_d / N_Rd,k )")


def lever_arm(steps: Steps, gap: float, facing: float) -> float:
    steps.add("a", gap, "mm", "thickness of the insulation")
    steps.add("V", facing, "mm", "thickness of the facing")
    return steps.add("z", gap + facing / 2 + 30, "mm", "a + V / 2 + 30")


def load_from_moment(steps: Steps, index: str, moment: float, lever: float) -> float:
    """V_Rd,c or V_Rd,k, never below zero (S13)."""
    formula = f"2000 · max( M_Rd,{index} ; 0 ) / z"
    return steps.add(f"V_Rd,{index}", 2000 * max(moment, 0.0) / lever, "kN", formula)


def bar_areas(steps: Steps, force: float) -> tuple[float, float]:
    """Hanger and transverse bars in mm² (section 4)."""
    steps.add("σ", BAR_STRESS, "N/mm²", "limit that keeps cracks narrow")
    return (
        steps.add("A_S,R", 1000 * force / BAR_STRESS, "mm²", "1000 · F_V,d / σ"),
        steps.add("A_S,Q", 500 * force / BAR_STRESS, "mm²", "1000 · F_V,d / ( 2 · σ )"),
    )
