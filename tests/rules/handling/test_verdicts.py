"""Limits, stages and what is not checked."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pydantic import ValidationError
from pytest import approx

from castin_geometry.model.elements import AddedWeight
from castin_geometry.model.strength import parse_strength_class
from castin_geometry.solids.solid import Solid
from castin_rules.handling.cases import Life
from castin_rules.handling.limits import Limit, mean_tensile_strength
from castin_rules.handling.settings import Settings
from handled import WEIGHT, Handled, context_for
from lifting_elements import FAIL, LARGE, NARROW, OPEN, PASS, corners, lifter, lifters, slab, steps, wall
from sandwich_panels import PRODUCTS as CONNECTORS
from sandwich_panels import pair, panel
from shapes import element


def beam(overhang=1864, **fields):
    return wall(NARROW, (overhang, 9000 - overhang), 9000, 500, 300, **fields)


def floor(thickness=150):
    return slab(LARGE, [(x, y) for x in (1243, 4757) for y in (621, 2379)], (6000, 3000, thickness))


def limit(cube, final):
    return Limit(cube, parse_strength_class(final))


@pytest.mark.parametrize(
    ("f_ck", "f_ctm"), [(12, 1.6), (20, 2.2), (30, 2.9), (50, 4.1), (60, 4.4), (90, 5.0)]
)
def test_table_3_1(f_ck, f_ctm):
    assert mean_tensile_strength(f_ck) == approx(f_ctm, abs=0.05)


@pytest.mark.parametrize(
    ("cube", "name", "bending", "in_plane"),
    [(15, "C12/15", 1.43, 1.10), (25, "C20/25", 1.85, 1.55), (37, "C30/37", 2.26, 2.03)],
)
def test_the_allowed_stresses(cube, name, bending, in_plane):
    found = limit(cube, name)
    assert (found.allowed(150.0, 1.0), found.allowed(150.0, 0.0)) == approx((bending, in_plane), abs=0.005)
    assert found.allowed(700.0, 1.0) == approx(in_plane, abs=0.005)


@pytest.mark.parametrize(("name", "f_ctm"), [("C12/15", 1.57), ("C30/37", 1.52), ("C50/60", 1.40)])
def test_young_strong_concrete_is_weaker_in_tension(name, f_ctm):
    assert limit(15, name).f_ctm == approx(f_ctm, abs=0.005)


def test_an_unknown_class_is_taken_as_a_strong_one_and_says_so():
    unit = wall(NARROW, (800, 3200))
    unit = replace(unit, parts=tuple(replace(part, strength_class=None) for part in unit.parts))
    found = Handled(unit)
    assert found["transport"].capacity == approx(0.7 * 1.40, abs=0.005)
    assert any("young C50/60" in note for note in found.findings.assumptions)


def test_a_failure_says_that_it_means_cracking():
    found = Handled(beam(300))["transport"]
    assert (found.status, found.anchors, found.unit) == (FAIL, (), "N/mm²")
    assert "cracking, since bars are not counted" in found.message and "15 N/mm² is assumed" in found.message


def test_an_allowed_stress_replaces_the_limit():
    found = Handled(beam(300), {"allowed_stress": 4.5})
    assert (found["transport"].status, found["transport"].capacity) == (PASS, 4.5)
    assert found.least_strength.value is None


@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf"), 350, "2"])
def test_an_allowed_stress_must_be_plausible(value):
    with pytest.raises(ValidationError):
        Settings.model_validate({"allowed_stress": value})


def test_each_stage_has_its_own_strength():
    found = Handled(beam(stripping_strength=15, lifting_strength=25, transport_strength=37))
    strengths = {name: steps(one)["f_ck,cube"] for name, one in found.checks.items()}
    assert strengths == {"demoulding": 15, "lifting": 25, "transport": 37}


@pytest.mark.parametrize("overhang", [1100, 1250, 1400])
def test_the_least_strength_is_the_least_that_passes(overhang):
    least = Handled(beam(overhang), sling_angle=0).least_strength.value
    at = {
        s: Handled(beam(overhang), sling_angle=0, cube_strength=s)["transport"].status
        for s in (least - 1, least)
    }
    assert at == {least - 1: FAIL, least: PASS}


def test_slack_legs_alone_fail_nothing_and_ask_for_an_equaliser():
    found = Handled(floor(), sling_angle=0)
    assert found["transport"].status is OPEN and "an equaliser would do" in found["transport"].message
    # A diagonal pair: 2.24 N/mm² under the weight and 1 kN/m².
    assert found["demoulding"].demand == approx(2.24, rel=0.03)
    assert "with an equaliser" in found.least_strength.note
    assert Handled(floor(), sling_angle=0, equaliser=True)["transport"].status is PASS


def test_what_an_equaliser_would_not_save_fails():
    found = Handled(slab(LARGE, corners(300, (9000, 2000)), (9000, 2000, 240)), sling_angle=0)["transport"]
    assert found.status is FAIL and "with slack legs it could reach" in found.message


def test_the_inner_anchors_of_a_row_may_carry_alone():
    unit = wall(NARROW, (936, 3564, 5436, 8064), 9000, 500, 300)
    found = Handled(unit, sling_angle=0)["transport"]
    assert (found.status, found.demand) == (OPEN, approx(1.3 * WEIGHT * 3 * 3564**2 / 500, rel=0.005))


def test_a_wall_waits_for_the_word_on_tilting_up():
    unit = wall(NARROW, (1242, 4758), 6000, 3000, 150)
    undecided = Handled(unit, tilt_up=None)
    assert undecided["tilt_up"].status is OPEN and "set tilt_up" in undecided["tilt_up"].message
    assert "without tilting it up" in undecided.least_strength.note
    assert Handled(unit, tilt_up=True, sling_angle=0)["tilt_up"].demand >= 1.43 * 0.97


def test_a_wall_that_leans_on_its_table_bends_by_the_sine():
    unit = wall(NARROW, (1242, 4758), 6000, 3000, 150)
    flat = Handled(unit, tilt_up=True)["tilt_up_dynamic"].demand
    assert Handled(unit, transverse_angle=30).stress == approx(flat / 2, rel=1e-3)


def column_with_two_sets():
    top = lifter("T", NARROW, (0, 0, 0))
    side = [lifter(f"S{z}", LARGE, (0, 200, z), (0, 1, 0)) for z in (-1657, -6343)]
    return element(Solid.box((-200, -200, -8000), (200, 200, 0)), [top, *side])


def test_a_turn_over_the_ground_is_a_load_case():
    found = {
        way: Handled(column_with_two_sets(), sling_angle=0, turning=way) for way in ("ground", "table", None)
    }
    assert found["ground"]["turning"].demand == approx(1.3 * WEIGHT * 8000**2 / 8 * 6 / 400, rel=0.005)
    assert found["ground"]["turning"].status is FAIL and "turning" not in found["table"].checks
    assert found[None]["turning"].status is OPEN and "set turning" in found[None]["turning"].message


def test_a_turn_in_the_air_bends_it_no_less_than_lying_on_two_points():
    found = Handled(column_with_two_sets(), sling_angle=0, turning="air")
    assert found["turning"].demand >= 1.3 * WEIGHT * 0.02145 * 8000**2 * 6 / 400 * 0.995


def test_an_unknown_product_bends_the_element_all_the_same():
    unknown = element(beam().solid, lifters("", [(300, 0, 0), (8700, 0, 0)]))
    assert Handled(unknown).stress == approx(Handled(beam(300)).stress)


def test_a_load_in_the_middle_is_not_spread_over_the_length():
    block = AddedWeight("A block", None, 10.0, np.array([4500.0, 0, 50]), np.eye(3) * 100)
    found = Handled(replace(beam(300), added_weights=(block,)), sling_angle=0).stress
    assert found - Handled(beam(300), sling_angle=0).stress == approx(1.3e4 * 8400 / 4 / 12.5e6, rel=0.01)


def sandwich(*anchors, y=80):
    return panel([*(lifter(f"L{x}", NARROW, (x, y, 3000)) for x in (830, 3170)), *anchors])


def test_a_sandwich_panel_is_raised_on_its_bearing_layer_alone():
    found = Handled(sandwich(), tilt_up=True, sling_angle=0)
    solid = Handled(wall(NARROW, (830, 3170), 4000, 3000, 160), tilt_up=True, sling_angle=0)
    assert found["tilt_up_dynamic"].demand == approx(solid["tilt_up_dynamic"].demand * 240 / 160, rel=0.03)
    assert any("bearing layer acts alone" in note for note in found.findings.assumptions)


def test_a_facing_weighs_most_where_its_supporting_anchors_stand():
    """A spandrel of 240 mm with a facing of 60 mm, whose centre of gravity lies at Y = 82."""
    outline, supports = shapely.box(0, 0, 9000, 600), pair(left=4000, right=5000, z=300)
    anchors = [lifter(f"L{x}", NARROW, (x, 82, 600)) for x in (450, 8550)]
    found = []
    for own in (anchors, anchors + supports):
        context = context_for(panel(own, outline, outline, (60, 40, 240)), sling_angle=0)
        life = Life(replace(context, products=context.products | CONNECTORS), Settings())
        found.append(life.as_rigged[-1].stress.value)
    # Between the supports, by the bearing layer's weight and by each half of the facing's.
    spread, on_supports = 300 * 9000**2 * 0.1, 240 * 9000**2 * 0.1 + 60 * 4500 * (4000 - 450)
    assert found == approx([1.3 * WEIGHT * one * 6 / (240 * 600) for one in (spread, on_supports)], rel=0.01)


def test_a_tilt_up_that_the_ground_cannot_balance_hides_no_other_stage():
    unit = wall(NARROW, (300, 8000), 9000, 1000, 150, [(1200, -3001, 9001, -300)])
    found = Handled(unit, tilt_up=True, sling_angle=0)
    assert found["tilt_up"].status is OPEN and "cannot balance" in found["tilt_up"].message
    assert found["transport"].status is FAIL


@pytest.mark.parametrize(
    ("unit", "handling", "reason"),
    [
        (replace(beam(), prestress="it has 6 tendons"), {}, "since it has 6 tendons"),
        (beam(), {"prestressed": True}, "it is prestressed"),
        (wall(NARROW, (500, 1500), 9000, 500, 300), {}, "does not hang steadily"),
        (wall(NARROW, (1800, 7200, 12_000), 9000, 500, 300), {}, "L3 could not be measured"),
        (wall(NARROW, range(300, 9000, 600), 9000, 500, 300), {}, "which of its 15 anchors carry"),
        (sandwich(y=-140), {}, "do not lie in the bearing layer"),
    ],
)
def test_what_is_outside_the_method_is_not_checked(unit, handling, reason):
    found = Handled(unit, handling)
    (only,) = found.findings.checks
    assert (only.status, only.demand, found.least_strength.value) == (OPEN, None, None)
    assert reason in only.message


def test_the_project_may_deny_a_prestress():
    found = Handled(replace(beam(), prestress='its name says "hollow core"'), {"prestressed": False})
    assert found["transport"].status is PASS
    assert any("not prestressed" in note for note in found.findings.assumptions)


def test_an_open_weight_passes_nothing_and_hides_no_failure():
    found = [Handled(replace(beam(at), open_weight="it may weigh more"))["transport"] for at in (1864, 300)]
    assert [one.status for one in found] == [OPEN, FAIL]


def test_an_element_without_lifting_anchors_has_no_stress():
    assert not Handled(element(beam().solid)).findings.checks
