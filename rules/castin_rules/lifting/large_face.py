"""Spherical-head anchors and short double-wave anchors DWK, by sections 5.2.2 and 5.2.4 of the opinion."""

from __future__ import annotations

import math
from functools import lru_cache

from castin_rules.conditions import Condition
from castin_rules.conditions.lifting import Mesh
from castin_rules.lifting import opinion
from castin_rules.lifting.products import ShortSocket, SphericalHead
from castin_rules.lifting.resistance import (
    CACHED,
    F_SK,
    GAMMA_BARS,
    GAMMA_CONCRETE,
    Least,
    Length,
    Modes,
    Resistance,
    sentence,
)
from castin_rules.reinforcement.anchorage import bar_area


@lru_cache(maxsize=CACHED)
def least_for_head(product: SphericalHead) -> Least:
    depth = product.h_ef
    note = f"eq. 5.4 is printed for 1.5 h_ef = {1.5 * depth:.0f} mm, where tests fell short (L8)"
    return Least(
        Length(2 * depth, "section 5.2.2.1", note),
        Length(3 * depth, "section 5.2.2", "3 h_ef, as none is printed and no group was tested (L27)"),
        Length(product.least_thickness, "figure 3.4"),
        ahead=Length(2 * depth, "section 5.2.2.2", "2 h_ef (L8)"),
        beside=Length(3 * depth, "section 5.2.2.2", "3 h_ef (L8)"),
    )


@lru_cache(maxsize=CACHED)
def least_for_short(product: ShortSocket, cover: float) -> Least:
    depth = product.h_ef
    thickness = max(product.least_thickness, product.tested_thickness, depth + cover)
    thicker = (
        f"the catalogue prints {product.least_thickness:g} mm; the greatest of that, the tested slab "
        f"and the length plus {cover:g} mm of cover counts (L4)"
    )
    wider = f"the catalogue prints {product.least_spacing:g} mm, but cones overlap below 3 h_ef (L27)"
    return Least(
        Length(product.least_edge, "figure 3.7"),
        Length(max(product.least_spacing, 3 * depth), "figure 3.7", wider),
        Length(thickness, "figure 3.7", thicker if thickness > product.least_thickness else ""),
        ahead=Length(1.5 * depth, "section 5.2.4.2", "1.5 h_ef (L9)"),
        beside=Length(2.25 * depth, "section 5.2.4.2", "2.25 h_ef (L9)"),
    )


@lru_cache(maxsize=CACHED)
def resist_head(
    product: SphericalHead, strength: float, intact: float, inclined: bool, cracked: bool
) -> Resistance:
    modes = Modes()
    steps, warnings, notes = modes.steps, [], [opinion.CUBES_NOTE]
    modes.add("the rated load", "F_rated", product.rated, "figure 3.4")
    opinion.strength_step(modes, strength)
    modes.given({"h_ef": product.h_ef, "d": product.shank, "D": product.foot})
    factor, scatter = modes.conduits(intact), 0.75 if cracked else 0.94
    failure = intact * scatter * 15.5 * math.sqrt(strength) * product.h_ef**1.5 / 1000
    steps.add("F_u,min", failure, "kN", f"{factor}{scatter} · 15.5 · √(β_w) · h_ef ^ 1.5 / 1000")
    cone = modes.add("the cone", "F_c", failure / GAMMA_CONCRETE, "F_u,min / 2.5")
    if cracked and cone < product.rated:
        notes.append(
            f"the opinion accepts {product.rated:g} kN in cracked concrete, below its own safety (L18)"
        )
    foot = steps.add("A_K", bar_area(product.foot) - bar_area(product.shank), "mm²", "π · (D² − d²) / 4")
    pressure = 3 if cracked else 5
    modes.add("the head pressure", "F_p", pressure * strength * foot / 1000, f"{pressure} · β_w · A_K / 1000")
    if _splitting(modes, product) > 1:
        warnings.append("the lower mesh alone does not hold the splitting force, so both count")
        notes.append("both meshes count against splitting (L11)")
    opinion.steel(
        modes, steps.add("A_s", bar_area(product.shank), "mm²", "π · d² / 4"), product.f_uk, inclined
    )
    if inclined:
        warnings.append("the shank reaches a safety of 3 at 45° only as the clutch bears on the concrete")
        notes.append("the shank at 45° relies on the clutch's bearing (L17)")
    load, governs = modes.least("F_zul")
    conditions: tuple[Condition, ...] = (
        "The matching BGW spherical clutch and recess former",
        Mesh(product.mesh, narrow=False),
        opinion.CUBES,
        *(() if cracked else ("The concrete around the anchor is uncracked; otherwise set cracked = true",)),
    )
    message = sentence([f"{'inclined' if inclined else 'axial'} pull: {governs} governs", *warnings])
    clause = "eq. 5.4, 5.5 and 5.26, tables 5.1 to 5.3"
    return Resistance(load, message, clause, tuple(steps), conditions, note=sentence(notes))


def _splitting(modes: Modes, product: SphericalHead) -> int:
    """Table 5.3 (L10): half the failure load splits the slab. Returns how many meshes that takes."""
    bars = modes.steps.add("n", 3 * product.h_ef // opinion.MESH_PITCH, "", "floor(3 · h_ef / 150)")
    modes.given({"d_s": product.mesh_bar})
    area = modes.steps.add("A_sp", bars * bar_area(product.mesh_bar), "mm²", "n · π · d_s² / 4")
    lower = area * F_SK / (0.5 * GAMMA_BARS) / 1000
    meshes = 1 if lower >= product.rated else 2
    formula = f"{'2 · ' if meshes == 2 else ''}A_sp · 500 / (0.5 · 2500)"
    modes.add("the splitting reinforcement", "F_sp", meshes * lower, formula)
    return meshes


@lru_cache(maxsize=CACHED)
def resist_short(product: ShortSocket, strength: float, intact: float, inclined: bool) -> Resistance:
    modes = Modes()
    modes.add("the rated load", "F_rated", product.rated, "table 5.17")
    opinion.strength_step(modes, strength)
    modes.given({"h_ef": product.h_ef})
    factor = modes.conduits(intact)
    failure = intact * product.alpha * math.sqrt(strength) * product.h_ef**2 / 1000
    modes.steps.add("F_u,min", failure, "kN", f"{factor}{product.alpha:g} · √(β_w) · h_ef² / 1000")
    modes.add("the cone", "F_c", failure / GAMMA_CONCRETE, "F_u,min / 2.5")
    warning = opinion.sleeve_steel(modes, product, inclined)
    load, governs = modes.least("F_zul")
    conditions = (opinion.socket_gear(False), Mesh(opinion.MESH_AREA, narrow=False), opinion.CUBES)
    message = sentence([f"{'inclined' if inclined else 'axial'} pull: {governs} governs", warning])
    note = opinion.socket_note(warning)
    return Resistance(load, message, "eq. 5.24 and 5.26", tuple(modes.steps), conditions, note=note)
