"""The tables of the expert opinion, through the checks of real walls and slabs."""

import math
import sys
from functools import cache
from pathlib import Path

import pytest
from pytest import approx

from lifting_elements import FAIL, PASS, PRODUCTS, Result, printed, rounds_to, slab, steps, wall

sys.path.append(str(Path(__file__).parents[3] / "benchmarks"))
import pullout

TRANSVERSE_TESTS = {"Rd12": "BGW14", "Rd18": "BGW15", "Rd30": "BGW39", "Rd52": "BGW38"}
SHORT_TESTS = {"Rd12": "BGW05", "Rd18": "BGW06", "Rd30": "BGW11", "Rd42": "BGW27"}


@cache
def in_slab(name, **settings):
    return Result(slab(name, [(2000, 2000), (5000, 2000)], (7000, 4000, 600)), **settings)


@cache
def in_wall(size, family="DWL", **settings):
    """At the least thickness and end distance."""
    product = PRODUCTS[f"{family} {size}"]
    edge = product.least_edge
    return Result(
        wall(product, (edge, edge + 1500), 2 * edge + 1500, 1400, product.least_thickness), **settings
    )


def table(number):
    return pytest.mark.parametrize(
        "row", printed("opinion", number), ids=lambda row: "-".join([*row.values()][:2])
    )


@table("5.1")
def test_table_5_1_head_pressure(row):
    found = in_slab(row["size"])("transport")
    values = steps(found)
    assert found.capacity == float(row["F_rated"])
    assert (values["h_ef"], values["A_K"]) == (float(row["h_ef"]), rounds_to(row["A_K"]))
    assert 5 * found.capacity / values["F_p"] == rounds_to(row["ratio"])
    assert 75 * found.capacity / values["F_p"] == rounds_to(row["p"])


@table("5.2")
def test_table_5_2_cone(row):
    whole, cracked = (steps(in_slab(row["size"], cracked=state)("transport")) for state in (False, True))
    assert whole["F_u,min"] == rounds_to(row["uncracked"])
    assert whole["F_u,min"] / whole["F_rated"] == rounds_to(row["γ_uncracked"])
    # The table works with 0.94 × 0.8, its equation with 0.75 (L18).
    assert cracked["F_u,min"] * 0.752 / 0.75 == rounds_to(row["cracked"])
    assert cracked["F_u,min"] * 0.752 / 0.75 / whole["F_rated"] == rounds_to(row["γ_cracked"])
    stricter = {"K5.0": 47.9, "K10.0": 98.8, "K15.0": 149.8}
    assert cracked["F_zul"] == approx(stricter.get(row["size"], whole["F_rated"]), abs=0.051)


@table("5.3")
def test_table_5_3_splitting_reinforcement(row):
    found = in_slab(row["size"])("transport")
    values = steps(found)
    assert f"Mesh {row['mesh']} on both faces" in map(str, found.conditions)
    # One bar of each mesh for K1.3, where the table counts two; K2.5 needs both meshes too (L11).
    assert values["n"] == (1 if row["size"] == "K1.3" else int(row["n"]))
    assert ("both count" in found.message) == ("L11" in found.source) == (row["size"] in ("K1.3", "K2.5"))
    assert values["F_sp"] / found.capacity / (2 if row["size"] == "K2.5" else 1) == rounds_to(row["ratio"])
    copied = {"K7.5": "283.7", "K10.0": "340.5", "K15.0": "454.0", "K20.0": "567.5"}  # L10
    area = values["A_sp"] * int(row["n"]) / values["n"]
    assert area == rounds_to(copied[row["size"]] if row["erratum"] == "L10" else row["A_sp"])
    assert area / float(row["needed"]) == rounds_to(row["ratio"])


@pytest.mark.parametrize("family", ["DWL", "StL"])
@table("5.9")
def test_table_5_9_long_anchors(row, family):
    found = in_wall(row["size"], family, sling_angle=0)
    values = steps(found("transport"))
    assert all(values[key] == approx(float(row[key])) for key in ("F_rated", "d", "h_ef"))  # L1
    assert values["F_u,min"] == rounds_to(row["failure"])  # L3
    assert values["F_u,min"] / values["F_rated"] == rounds_to(row["γ"])
    assert found("transport").capacity == float(row["F_rated"])
    assert found("embedment").demand == (
        1000 if (family, row["size"]) == ("StL", "Rd52") else float(row["length"])
    )  # L6
    assert any("Good bond" in str(condition) for condition in found("transport").conditions) == (
        family == "StL"
    )
    assert not found.failed - {"demoulding", "transport"}


def test_l2_rd12_is_capped_at_its_tested_failure_load():
    assert steps(in_wall("Rd12", cube_strength=25)("transport"))["F_c"] == approx(13.5 / 2.5)


@table("5.9a")
def test_table_5_9a_splitting_reinforcement(row):
    found = in_wall(row["size"])("transport")
    values = steps(found)
    assert values["A_sp"] == rounds_to(row["A_sp"])
    assert 500 * found.capacity / values["F_sp"] == rounds_to(row["σ"])
    assert (f"straight bars ø{row['extra']}," in " ".join(map(str, found.conditions))) == (
        row["extra"] != "-"
    )  # L12


@table("5.10")
def test_table_5_10_transverse_pull(row):
    found = in_wall(row["size"], tilt_up=True, sling_angle=0)("tilt_up")
    values = steps(found)
    assert all(values[key] == rounds_to(row[key]) for key in ("n", "d_s", "α_1", "F_uS"))
    assert values["F_uS"] / float(row["allowed"]) == rounds_to(row["γ"])
    assert found.capacity == approx(
        {"Rd16": 5.0, "Rd36": 30.8}.get(row["size"], float(row["allowed"])), abs=0.02
    )  # L13
    conditions = " ".join(map(str, found.conditions))
    assert "swivel" in conditions and ("U-bars" in conditions) == (row["n"] == "4")
    assert ("from the corner" in found.message) == (row["size"] in ("Rd12", "Rd52"))
    if row["size"] in TRANSVERSE_TESTS:
        series = pullout.SERIES[TRANSVERSE_TESTS[row["size"]]]
        loads = [
            f * min((15 / b) ** 0.5, 1) for f, b in zip(series["loads"], series["strengths"], strict=True)
        ]
        mean, safety = {"Rd12": ("9.0", "3.28"), "Rd30": ("63.8", "3.03")}.get(
            row["size"], (row["mean"], row["γ_test"])
        )  # L24
        assert (min(loads), sum(loads) / len(loads)) == (rounds_to(row["lowest"]), rounds_to(mean))
        assert min(loads) / found.capacity == rounds_to(safety)
        # The table goes on from its own mean, slip included (L24).
        reduced, bars = 0.94 * float(row["mean"]), values["F_uS"] / values["α_1"]
        assert reduced == rounds_to(row["F_u1"])
        assert (min(loads) / bars, reduced / bars) == (rounds_to(row["α_test"]), rounds_to(row["α_u1"]))
        assert reduced / found.capacity == approx(float(row["γ_u1"]), rel=0.01)
        assert float(row["crack"]) / found.capacity == rounds_to(row["γ_crack"])


@table("5.10")
def test_oblique_transverse_pull_keeps_the_transverse_load(row):
    straight, oblique = (in_wall(row["size"], tilt_up=True, sling_angle=a)("tilt_up") for a in (0, 45))
    assert oblique.capacity == straight.capacity < steps(oblique)["Q_ob"]
    assert oblique.demand == approx(straight.demand * math.sqrt(2))


@table("5.13")
def test_table_5_13_stirrups_under_inclined_pull(row):
    found = in_wall(row["size"], sling_angle=45)("transport")
    assert found.capacity / math.sqrt(2) == rounds_to(row["F_Q"])
    # We count the stirrup's two bars; the table also counts U-bars that the tests did not have (L23).
    assert 200 * found.capacity / steps(found)["F_st"] * 2 / int(row["n"]) == rounds_to(row["σ"])


def without_stirrups(size, case, angle):
    if case in "12":
        return in_wall(size, erection_bars=False, sling_angle=0, transverse_angle=angle)("transport")
    direction = "inward" if case == "3" else "outward"
    return in_wall(size, erection_bars=False, sling_angle=angle, sling_direction=direction)("transport")


@table("5.14")
def test_table_5_14_small_angles_without_stirrups(row):
    found = without_stirrups(row["size"], row["case"], float(row["angle"]))
    values = steps(found)
    allowed, load = (
        values["V_zul,q" if row["case"] in "12" else "V_zul,l"],
        float(row["factor"]) * values["F_rated"],
    )
    assert (allowed, allowed / 0.3) == (rounds_to(row["allowed"]), rounds_to(row["V_um"]))
    assert load * values["z"] == rounds_to(row["z"])
    # Case 4 is printed with the resistance of case 3, which is twice its own (L14).
    shear = load * values["v"] / (2 if row["case"] == "4" else 1)
    assert (shear, load * values["z"] + shear) == (rounds_to(row["v"]), rounds_to(row["sum"]))
    assert load * values["z"] * values["F_zul"] == rounds_to(row["Z"])
    assert load * values["v"] * allowed == rounds_to(row["V"])
    if row["case"] == "4":
        assert values["k_V"] * values["c_1"] ** 1.5 == rounds_to(row["V0_um"])
        assert (values["A_cV/A⁰_cV"], values["ψ_sV"]) == (rounds_to(row["areas"]), rounds_to(row["ψ_sV"]))
    # The opinion accepts every one of these; its own equation accepts none (L14, L15).
    assert found.capacity < load


@pytest.mark.parametrize(
    ("case", "factor", "holds", "fails"),
    [("1", 1, 1.2, 1.9), ("2", 0.5, 9.2, 13.7), ("3", 1, 3.4, 4.5), ("4", 1, 1.6, 2.3)],
)
@table("5.13")
def test_l14_l15_limit_angles(row, case, factor, holds, fails):
    load = factor * PRODUCTS[f"DWL {row['size']}"].rated
    assert (
        without_stirrups(row["size"], case, holds).capacity
        >= load
        > without_stirrups(row["size"], case, fails).capacity
    )


@table("5.17")
def test_table_5_17_short_anchors(row):
    found = in_slab(f"DWK {row['size']}")
    values = steps(found("transport"))
    if (row["size"], row["h_ef"]) == ("Rd20", "200"):
        assert found("embedment").demand == 220 and "200 mm" in found("embedment").source  # L7
        return
    # Eq. 5.25 rounds the factors of eq. 5.24 to 1.74 and 1.16.
    assert values["F_u,min"] == approx(float(row["failure"]), rel=0.003)
    assert values["F_u,min"] / values["F_rated"] == approx(float(row["γ"]), rel=0.003)
    assert (values["h_ef"], found("transport").capacity) == (float(row["h_ef"]), float(row["F_rated"]))
    assert found("thickness").demand == max(float(row["thickness"]), values["h_ef"] + 35)  # L4
    assert found("spacing").demand == 3 * values["h_ef"]  # L27
    if row["size"] in SHORT_TESTS:
        series = pullout.SERIES[SHORT_TESTS[row["size"]]]
        loads = [f * math.sqrt(15 / b) for f, b in zip(series["loads"], series["strengths"], strict=True)]
        # Rd42 is printed with 257.7 kN for 258.7 (L20).
        lowest, reduced = min(loads) - (row["size"] == "Rd42"), 0.94 * sum(loads) / len(loads)
        computed = (lowest, reduced, lowest / values["F_u,min"], reduced / values["F_u,min"])
        keys = ("lowest", "F_u1", "over", "u1_over")
        assert computed == approx([float(row[key]) for key in keys], rel=0.006)
        assert lowest / values["F_rated"] == approx(float(row["γ_test"]), rel=0.003)


def assert_steel(values, row):
    assert all(values[key] == rounds_to(row[key]) for key in ("A_s", "N_uk", "V_uk", "R_45"))
    assert values["N_uk"] / math.sqrt(2) == rounds_to(row["N_45"])
    assert values["V_uk"] / math.sqrt(2) == rounds_to(row["V_45"])
    assert values["R_45"] / values["F_rated"] == rounds_to(row["γ_45"])
    assert 3 * values["F_s"] / values["F_rated"] == rounds_to(row["γ"])
    assert values["R_45,ell"] == approx(0.728 * values["N_uk"], rel=1e-3)  # L16


@table("5.27")
def test_table_5_27_steel_of_spherical_heads(row):
    found = in_slab(row["size"], sling_angle=45)("transport")
    assert_steel(steps(found), row)
    assert "L17" in found.source and "only as the clutch bears" in found.message


@table("5.28")
def test_table_5_28_steel_of_sleeves(row):
    found = in_wall(row["size"], sling_angle=45)("transport")
    assert_steel(steps(found), row)
    assert steps(found)["V_uk"] / (found.capacity / 2) == rounds_to(row["γ_V"])
    assert ("not 3" in found.message) == ("L16" in found.source) == (row["size"] in ("Rd30", "Rd42"))


@table("5.28 tests")
def test_table_5_28_tests_against_the_steel(row):
    resistance = steps(in_wall(row["size"], sling_angle=45)("transport"))["R_45"]
    assert float(row["load"]) / resistance == rounds_to("0.99" if row["erratum"] == "L25" else row["ratio"])


def test_the_pull_out_tests_normalise_as_printed():
    slips = {283.6: 274.8, 408.9: 458.9, 257.7: 258.7}  # L20
    for series in pullout.SERIES.values():
        for load, strength, text in zip(
            series["loads"], series["strengths"], series.get("printed_at_15", ()), strict=False
        ):
            assert load * math.sqrt(15 / strength) == approx(slips.get(text, text), abs=0.11)  # L19


def test_no_accepted_pull_out_test_fell_below_the_required_safety():
    outcomes = list(pullout.outcomes())
    accepted = [outcome for outcome in outcomes if outcome.accepted]
    assert len(outcomes) == 121 and accepted
    assert min(outcome.ratio_at_15 for outcome in accepted) >= 2.5
    weak = {name for name, series in pullout.SERIES.items() if "too_weak" in series}
    assert len(weak) == 9 and all(outcome.objections for outcome in outcomes if outcome.series in weak)


def test_no_spherical_head_test_falls_below_the_required_safety_as_modelled():
    # Whether or not the set-up is accepted, and with weaker concrete held against the load at 15 N/mm².
    outcomes = list(pullout.outcomes(as_modelled=True))
    assert len(outcomes) == 27 and any(outcome.accepted for outcome in outcomes)
    assert min(outcome.ratio for outcome in outcomes) >= 2.5


@pytest.mark.parametrize(("edge", "status"), [(384, PASS), (383, FAIL)])
def test_l8_spherical_heads_need_twice_their_depth_to_an_edge(edge, status):
    found = Result(slab("K5.0", [(edge, 1250), (4000 - edge, 1250)]))("edge_distance")
    assert (found.status, found.demand) == (status, 384)
    assert ("576" in found.message) == (status is PASS)
