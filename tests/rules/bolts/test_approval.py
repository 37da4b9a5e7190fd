"""The approval's equations, written out for rectangles."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from shapely import box

from bolt_groups import LARGE, PEK, Results, bolts, grid, slab
from castin_rules.result import Status

sizes = st.sampled_from(list(PEK))
spacings = st.integers(150, 480)
TENSION_BARS = {"diameter": 12, "legs": 2, "anchorage": 150}
SHEAR_BARS = {"diameter": 12, "legs": 2}


def cone(h_ef, area, c, cube=37):
    return 8.5e-3 * cube**0.5 * h_ef**1.5 * area / (9 * h_ef**2) * min(0.7 + 0.2 * c / h_ef, 1) / 1.5


def edge(bolt, c1, c2, s, h):
    d = bolt.thread_diameter
    single = (
        1.6e-3 * d ** (0.1 * (8 * d / c1) ** 0.5) * (8 * d) ** (0.1 * (d / c1) ** 0.2) * 37**0.5 * c1**1.5
    )
    area = (min(c2, 1.5 * c1) + min(s, 3 * c1) + 1.5 * c1) * min(h, 1.5 * c1)
    return single * area / (4.5 * c1**2) * min(0.7 + 0.2 * c2 / c1, 1) * max((1.5 * c1 / h) ** 0.5, 1) / 1.5


def at_edge(c=300, thickness=500):
    """Four PEK 20, with one near edge at −x."""
    return slab(box(-c, -9000, 9000, 9000), thickness, bolts(PEK[20], grid(200, 200)))


def far(strength="C30/37"):
    return slab(LARGE, 500, bolts(PEK[20], grid(200, 200)), strength)


@given(sizes, spacings, spacings, st.lists(st.integers(130, 900), min_size=4, max_size=4))
def test_cone_eq_3_8(size, sx, sy, c):
    bolt = PEK[size]
    unit = slab(box(-c[0], -c[1], sx + c[2], sy + c[3]), 700, bolts(bolt, grid(sx, sy)))
    left, below, right, above = (min(distance, 1.5 * bolt.h_ef) for distance in c)
    area = (left + sx + right) * (below + sy + above)
    results = Results(unit, {"n": 50})
    assert results.step("cone", "A_c,N") == approx(area)
    assert results.of("cone").capacity == approx(cone(bolt.h_ef, area, min(c)))


def test_eccentric_tension_eq_3_8c():
    unit = slab(LARGE, 700, bolts(PEK[16], grid(220, 180)))
    results = Results(unit, {"n": 100, "mx": 1.4, "my": 1.0})
    centric = cone(165, 715 * 675, 999)
    assert results.of("cone").capacity == approx(centric / (1 + 28 / 495) / (1 + 20 / 495))
    assert results.of("steel_tension").demand == approx(25 + 1400 / 360 + 1000 / 440)


def test_only_bolts_in_tension_form_the_cone():
    unit = slab(box(-100, -9000, 9000, 9000), 500, bolts(PEK[20], grid(200, 200, columns=3)))
    away = Results(unit, {"my": -20}).of("cone")
    assert (away.demand, away.capacity) == approx((50, cone(223, 669 * 869, 500)))
    assert Results(unit, {"my": 20}).of("cone").capacity == approx(cone(223, 434.5 * 869, 100))


def test_strength_counts_up_to_60():
    assert Results(far("C70/85")).of("cone").capacity == approx(cone(223, 869**2, 999, cube=60))


@given(st.integers(70, 111), st.integers(113, 400), spacings, st.integers(270, 600))
def test_blow_out_eq_3_7_with_b1_and_b14(c1, c2, s, h):
    results = Results(slab(box(-c1, -c2, 3000, 3000), h, bolts(PEK[20], grid(200, s))), {"n": 60})
    single = 8e-3 * c1 * (math.pi / 4 * (46**2 - 20**2) * 37) ** 0.5
    area = (min(c2, 2 * c1) + min(s, 4 * c1) + 2 * c1) * (2 * c1 + min(2 * c1, h - 223))
    factors = min(0.7 + 0.15 * c2 / c1, 1) * max(2**0.5 + (1 - 2**0.5) * s / (4 * c1), 1)
    found = results.of("blow_out")
    assert found.demand == approx(30)
    assert found.capacity == approx(single * area / (16 * c1**2) * factors / 1.5, rel=1e-4)
    assert any("corner" in str(condition) for condition in found.conditions) == (c2 < 2 * c1)


def test_blow_out_eccentric_along_the_edge_and_not_required_further_in():
    centric, eccentric = (Results(at_edge(100), {"n": 60, "mx": mx}).of("blow_out") for mx in (0, 3))
    assert eccentric.capacity == approx(centric.capacity / (1 + 2 * 50 / 400))
    assert "not required" in Results(at_edge(113), {"n": 60}).of("blow_out").message


@given(sizes, st.integers(130, 500), st.integers(500, 900), spacings, st.integers(600, 900))
def test_edge_failure_eq_3_10_and_pry_out_eq_3_9(size, c1, c2, s, h):
    bolt = PEK[size]
    unit = slab(box(-c1, -c2, 20000, 20000), h, bolts(bolt, grid(200, s)))
    results = Results(unit, {"vx": -8}, lever_arm=30)
    assert results.of("edge_failure").demand == approx(8)
    assert results.of("edge_failure").capacity == approx(edge(bolt, c1, c2, s, h), rel=1e-4)
    half = 1.5 * bolt.h_ef
    area = (min(c1, half) + half) * (min(c2, half) + s + half)
    assert results.of("pry_out").capacity == approx(2 * cone(bolt.h_ef, area, c1))
    assert results.of("steel_shear").demand == approx(4)


@pytest.mark.parametrize(("angle", "counted"), [(0, 0), (40, 40), (90, 90), (140, 90), (180, 90)])
def test_the_angle_to_the_edge_ends_at_90_degrees_b11(angle, counted):
    load = {"vx": -10 * math.cos(math.radians(angle)), "vy": 10 * math.sin(math.radians(angle))}
    found = Results(at_edge(150), load).of("edge_failure")
    factor = (math.cos(math.radians(counted)) ** 2 + (0.4 * math.sin(math.radians(counted))) ** 2) ** -0.5
    assert (found.demand, found.capacity) == approx((10, factor * edge(PEK[20], 150, 9000, 200, 500)))


def test_torsion_pushes_one_bolt_of_the_row_at_the_edge():
    # Each bolt takes T / (4 r) = 10 · √2 kN, 10 kN along each axis.
    results = Results(at_edge(), {"t": 8}, lever_arm=0)
    assert results.of("steel_shear").demand == approx(10 * 2**0.5)
    assert results.step("edge_failure", "e_V") == approx(10 * 100 / math.hypot(10, 20))
    assert results.of("edge_failure").demand == approx(math.hypot(10, 20))
    pry_out = results.of("pry_out")
    assert (pry_out.demand, pry_out.capacity) == approx((10 * 2**0.5, 2 * cone(223, 400 * 434.5, 300)))


def test_a_trace_of_torsion_changes_nothing():
    plain, twisted = (Results(at_edge(), {"vy": 10, "t": t}).of("edge_failure") for t in (0, 1e-6))
    assert twisted.utilisation == approx(plain.utilisation, rel=1e-4)


def test_all_bolts_share_the_shear_only_from_10_h_ef():
    inside, outside = (Results(at_edge(c), {"vy": 8}, lever_arm=0) for c in (2228, 2230))
    assert (inside.of("steel_shear").demand, outside.of("steel_shear").demand) == approx((4, 2))
    assert "not required" in outside.of("edge_failure").message


def test_a_far_end_is_checked_once_any_edge_is_near():
    unit = slab(box(-4000, -150, 4200, 350), 500, bolts(PEK[20], grid(200, 200)))
    assert Results(unit, {"vx": 10}).step("edge_failure", "c_1") == approx(4000)


def test_lever_arm_annex_13():
    found = Results(far(), {"n": 100, "vx": 8}, lever_arm=30, restrained=True).of("steel_shear")
    assert found.capacity == approx(357 * (1 - 25 / (134 / 1.4)) / 40 / 1.25)


def test_without_a_lever_arm_shear_never_passes():
    results = Results(far(), {"n": 1, "vx": 1})
    for name in ("steel_shear", "interaction"):
        assert results.of(name).status is Status.NOT_CHECKED
        assert "lever_arm" in results.of(name).message
    assert Results(far(), {"vx": 4 * 28.6}).of("steel_shear").status is Status.FAIL
    assert Results(far(), {"n": 1}).of("interaction").status is Status.PASS


def test_a_bolt_that_yields_has_no_shear_left():
    results = Results(far(), {"n": 400, "vx": 1}, lever_arm=10)
    assert results.of("steel_shear").capacity == 0
    assert {results.of(name).status for name in ("steel_shear", "interaction")} == {Status.FAIL}


@pytest.mark.parametrize(
    ("bars", "exponent"),
    [
        ({}, 1.5),
        ({"tension_bars": TENSION_BARS}, 2 / 3),
        ({"shear_bars": SHEAR_BARS}, 2 / 3),
        ({"tension_bars": TENSION_BARS, "shear_bars": SHEAR_BARS}, 1.5),
    ],
)
def test_interaction_eq_3_4_takes_the_worst_modes_b2(bars, exponent):
    results = Results(at_edge(400), {"n": 80, "vx": -6}, lever_arm=20, **bars)
    pull = 80 / cone(223, 869**2, 400)
    if "tension_bars" in bars:
        pull = 20 / (2 * 150 * math.pi * 12 * 3.04e-3 / 0.7)
    push = 3 / (357 * (1 - 20 * 1.4 / 134) / 30 / 1.25)
    assert results.of("interaction").demand == approx(pull**exponent + push**exponent, rel=1e-3)
    assert results.step("pry_out", "k_cp") == (1.5 if bars else 2)


def test_tension_bars_replace_the_cone_only_from_1_5_h_ef():
    results = Results(at_edge(335), {"n": 190}, tension_bars=TENSION_BARS)
    assert results.of("cone").status is Status.PASS and results.of("cone").capacity is None
    assert results.of("tension_bars").capacity == approx(2 * 113.1 * 0.5 / 1.15, rel=1e-4)
    near = Results(at_edge(330), {"n": 200}, tension_bars=TENSION_BARS)
    assert near.of("cone").status is Status.FAIL and near.of("tension_bars").status is Status.PASS


def test_an_anchorage_longer_than_the_cone_is_not_checked():
    results = Results(far(), {"n": 10, "vx": 1}, lever_arm=0, tension_bars=TENSION_BARS | {"anchorage": 300})
    assert {results.of(name).status for name in ("tension_bars_bond", "interaction")} == {Status.NOT_CHECKED}


@pytest.mark.parametrize(("diameter", "printed"), [(8, 12), (10, 19), (12, 28), (14, 38), (16, 50)])
def test_shear_bars_table_7(diameter, printed):
    results = Results(at_edge(100), {"vx": -20}, shear_bars={"diameter": diameter, "legs": 2, "angle": 30})
    found = results.of("shear_bars")
    assert (found.demand, found.capacity) == approx((10, 2 * printed * 3**0.5 / 2 / 1.15))
    assert results.of("edge_failure").status is Status.PASS


def test_splitting_eq_3_5():
    open_ended = Results(far(), {"n": 100}).of("splitting")
    assert open_ended.demand == approx(115) and "115 mm²" in str(open_ended.conditions[0])
    assert Results(far(), {"n": 100}, splitting_bars=114).of("splitting").status is Status.FAIL
    assert (
        Results(far(), {"n": 100}, splitting_bars=0, splitting_mesh=True).of("splitting").status
        is Status.PASS
    )


LOW_SHEAR = {"member_shear_resistance": 100, "member_shear_force": 80}
HIGH_SHEAR = {"member_shear_resistance": 100, "member_shear_force": 81}


@pytest.mark.parametrize(
    ("n_k", "gap", "settings", "status"),
    [
        (29.9, 1100, {}, Status.PASS),
        (29.9, 1000, {}, Status.NOT_CHECKED),
        (31, 2000, {}, Status.NOT_CHECKED),
        (59, 700, LOW_SHEAR, Status.PASS),
        (59, 700, HIGH_SHEAR, Status.NOT_CHECKED),
        (59, 700, HIGH_SHEAR | {"member_shear_from_bolts": 40}, Status.PASS),
        (59, 700, HIGH_SHEAR | {"member_shear_from_bolts": 41}, Status.FAIL),
        (5, 600, LOW_SHEAR, Status.NOT_CHECKED),
        (60, 2000, LOW_SHEAR, Status.NOT_CHECKED),
        (60, 2000, LOW_SHEAR | {"hanger_bars": False}, Status.FAIL),
        (90, 600, {"hanger_bars": True}, Status.PASS),
    ],
)
def test_member_shear_table_3_4_with_b7(n_k, gap, settings, status):
    anchors = bolts(PEK[20], grid(200, 200), assembly="b")
    anchors += bolts(PEK[20], grid(200, 200, at=(200 + gap, 0)), "C", assembly="c")
    results = Results(slab(LARGE, 500, anchors), {"n": 1.5 * n_k}, load_factor=1.5, **settings)
    assert results.of("member_shear").status is status


def test_holes_that_are_too_large_take_no_shear_b12():
    results = Results(far(), {"vx": 1}, lever_arm=10, hole_diameter=24)
    assert results.of("hole_clearance").status is Status.FAIL
    assert results.of("steel_shear").status is Status.NOT_CHECKED
    assert Results(far(), {"n": 1}, hole_diameter=24).of("hole_clearance").status is Status.PASS
    assert "22 mm" in Results(far(), {"vx": 1}, lever_arm=10).of("steel_shear").conditions[0]


@pytest.mark.parametrize("code", ["approval", "EN 1992-4"])
def test_every_result_says_that_the_approval_expired_b13(code):
    checks = Results(at_edge(100), {"n": 10, "vx": 1}, code=code).findings.checks
    assert all("expired on 31 December 2013" in found.source for found in checks)
