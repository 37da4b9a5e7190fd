"""EN 1992-4's limits and reductions in shear near an edge, from a published result and closed formulas."""

import math

import pytest
from pytest import approx
from shapely import box

from bolt_groups import LARGE, PEK, Results, bolts, grid, slab, stud
from castin_geometry.solids.solid import Solid
from castin_rules.result import Status
from shapes import element

SHEAR = ("steel_shear", "pry_out", "edge_failure")
NEAR = box(-6000, -6000, 150, 6000)
PAIR = [(0, -50), (0, 50)]


def one_anchor(c_1, l_f=120):
    """V⁰_Rd,c of the 16 mm stud in cracked C30/37."""
    shape = 16 ** (0.1 * (l_f / c_1) ** 0.5) * l_f ** (0.1 * (16 / c_1) ** 0.2)
    return 1.7 * shape * math.sqrt(30) * c_1**1.5 / 1500


def checked(points, load, outline=NEAR, product=None, **settings):
    unit = slab(outline, 400, bolts(product or stud(), points))
    return Results(unit, load, **{"lever_arm": 0} | settings)


def test_published_corner_group_on_grout():
    unit = slab(box(-3000, -200, 350, 625), 175, bolts(stud(), grid(200, 125)), "C20/25")
    found = Results(unit, {"vx": 10}, lever_arm=20, dense_reinforcement=False).of("edge_failure")
    assert found.capacity == approx(15.244, rel=0.002)
    assert any("Grout" in str(condition) for condition in found.conditions)
    assert "ψ_a,V" in found.source


def test_a_lever_arm_and_a_low_step_make_one_factor():
    pad = Solid.box((-3000, -3000, -400), (300, 3000, -20))
    unit = element([pad, Solid.box((-70, -70, -20), (70, 70, 0))], bolts(stud(), [(0, 0)]))
    results = Results(unit, {"vx": 1}, lever_arm=10, restrained=True)
    assert results.step("edge_failure", "ψ_a,V") == approx(1 / (1 + 0.043 * 30 / 8))


def test_the_approval_is_made_for_its_grouted_joint():
    found = [checked(grid(-200, 200), {"vx": 5}, product=PEK[20], lever_arm=arm) for arm in (0, 50)]
    assert found[0].of("edge_failure").capacity == found[1].of("edge_failure").capacity


@pytest.mark.parametrize(("shear", "status"), [(5, Status.NOT_CHECKED), (50, Status.FAIL)])
def test_without_a_lever_arm_an_edge_can_fail_and_cannot_pass(shear, status):
    assert checked([(0, 0)], {"vx": shear}, lever_arm=None).of("edge_failure").status is status


@pytest.mark.parametrize(("columns", "rows"), [(1, 3), (1, 4), (2, 3), (3, 3)])
@pytest.mark.parametrize("load", [{"vx": 2}, {"vy": 2}, {"t": 0.2}])
def test_open_holes_limit_the_group_near_an_edge(columns, rows, load):
    def verdicts(**changes):
        results = checked(grid(-150, 150, columns, rows), load, **changes)
        return {results.of(name).status for name in SHEAR}

    assert verdicts() == {Status.NOT_CHECKED}
    assert verdicts(filled_holes=True) == {Status.PASS}
    assert verdicts(product=stud(kind="headed-stud")) == {Status.PASS}
    assert verdicts(outline=LARGE) == {Status.PASS}


@pytest.mark.parametrize(
    ("points", "load"),
    [
        ([(0, 0)], {"vx": 2}),
        (PAIR, {"vx": 2}),
        (grid(-150, 150), {"vx": 2}),
        (grid(-150, 150, 2, 3), {"n": 2}),
    ],
)
def test_small_groups_and_tension_need_no_filled_holes(points, load):
    assert {found.status for found in checked(points, load).findings.checks} == {Status.PASS}


def test_open_holes_still_fail_and_filled_ones_are_a_condition():
    six = grid(-150, 150, 2, 3)
    assert checked(six, {"vx": 90}).of("edge_failure").status is Status.FAIL
    assert "filled_holes = true" in checked(six, {"vx": 2}).of("edge_failure").message
    conditions = checked(six, {"vx": 2}, filled_holes=True).of("steel_shear").conditions
    assert any("are filled" in str(condition) for condition in conditions)
    bars = {"diameter": 12, "legs": 2, "eccentricity": 40}
    assert checked(six, {"vx": 2}, shear_bars=bars).of("shear_bars").status is Status.NOT_CHECKED


def test_two_anchors_with_opposed_shears():
    found = checked(PAIR, {"t": 1}).of("edge_failure")
    assert found.demand == approx(10)
    assert found.capacity == approx(0.8 * one_anchor(150) * 550 / 450 / (1 + 100 / 450))


def test_two_anchors_whose_shears_do_not_oppose():
    found = checked(PAIR, {"t": 0.1, "vx": 10}).of("edge_failure")
    assert found.capacity == approx(one_anchor(150) * 550 / 450 / (1 + 20 / 450))


def test_more_shear_does_not_cure_the_opposition():
    used = [checked(PAIR, {"t": 0.5, "vx": shear}).of("edge_failure").utilisation for shear in range(6, 16)]
    assert used == sorted(used)


@pytest.mark.parametrize(("embedment", "factor"), [(87, 1.0), (88, 1.4)])
def test_an_edge_bar_needs_two_and_a_half_covers(embedment, factor):
    """The cover is 35 mm."""
    results = checked([(0, 0)], {"vx": 1}, product=stud(embedment=embedment), edge_reinforcement=True)
    assert results.of("edge_failure").capacity == approx(factor * one_anchor(150, embedment))
    assert ("does not count" in results.of("edge_failure").message) == (factor == 1)


@pytest.mark.parametrize(
    ("load", "towards", "along"),
    [({"vy": 8}, 0, 4), ({"vx": 3, "vy": 8}, 3, 4), ({"vx": -30, "vy": 8}, 0, 4), ({"vx": -30}, 0, 0)],
)
def test_all_anchors_share_what_runs_along_an_edge_and_what_points_away_is_left_out(load, towards, along):
    found = checked(grid(-150, 150), load).of("edge_failure")
    assert found.utilisation == approx(math.hypot(towards, along / 2) / (one_anchor(150) * 600 / 450))
    bars = {"diameter": 12, "legs": 2, "eccentricity": 0}
    found = checked(grid(-150, 150), load, shear_bars=bars).of("shear_bars")
    assert found.demand == approx(math.hypot(towards, along) / 2)


@pytest.mark.parametrize("load", [{"vy": 8}, {"vx": -8}])
def test_under_the_approval_the_row_takes_all_of_it(load):
    assert checked(grid(-200, 200), load, product=PEK[20]).of("edge_failure").demand == approx(8)


def test_shear_bars_cannot_lie_nearer_to_the_load_than_the_concrete():
    def bars(e_s):
        given = {"diameter": 12, "legs": 2, "eccentricity": e_s}
        return checked([(0, 0)], {"vx": 2}, lever_arm=40, shear_bars=given).of("shear_bars")

    assert bars(20).status is Status.NOT_CHECKED and "lever arm of 40 mm" in bars(20).message
    # The effective depth is twice h_ef.
    assert bars(90).status is Status.PASS and bars(90).demand == approx(2 * (1 + 90 / (0.85 * 240)))
