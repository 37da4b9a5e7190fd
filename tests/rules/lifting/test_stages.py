"""The lift that really happens: attitudes, turns and sling angles, against closed formulas."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from pytest import approx

from castin_geometry.solids.frame import Frame
from castin_geometry.solids.frame import unit as unit_vector
from castin_geometry.solids.solid import Solid
from castin_rules.lifting.attitudes import find_sets
from castin_rules.lifting.fixes import candidate_moves, permitted_region
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.slings import Slings
from castin_rules.lifting.swinging import swung_legs
from lifting_elements import (
    FAIL,
    LARGE,
    NARROW,
    OPEN,
    PASS,
    Result,
    asked,
    context_of,
    corners,
    elsewhere,
    lifter,
    lifters,
    moved,
    own,
    settings_of,
    slab,
    steps,
    wall,
)
from sandwich_panels import about
from shapes import element


def cos(degrees):
    return math.cos(math.radians(degrees))


def sin(degrees):
    return math.sin(math.radians(degrees))


OWN = [NARROW, LARGE]


def ids(found):
    return {check.id[8:] for check in found.checks}


def edge_lifted(size=(3600, 2400, 200), sides=(0, 1), product="DWL Rd30"):
    length, width, thickness = size
    anchors = [
        lifter(f"L{2 * side + number}", product, (x, side * width, -thickness / 2), (0, 2 * side - 1, 0))
        for side in sides
        for number, x in enumerate((750, length - 750), 1)
    ]
    return element(Solid.box((0, 0, -thickness), (length, width, 0)), anchors)


@pytest.mark.parametrize(("equaliser", "carrying", "status"), [(False, 2, FAIL), (True, 4, PASS)])
def test_a_slab_pulls_the_sockets_in_its_edges_sideways(equaliser, carrying, status):
    found = Result(edge_lifted(), equaliser=equaliser, tilt_up=True)
    transport = found("transport")
    # Table 5.10 gives Rd30 20 kN across.
    assert (transport.demand, transport.capacity) == approx((1.3 * 43.2 / carrying / cos(30), 20))
    assert len(found("rigging").anchors) == 4 and found("placement").status is PASS
    assert (transport.status is FAIL) == (status is FAIL)
    assert {check.load_case for check in found.checks} == {"", "demoulding", "transport"}


def test_the_socket_in_the_opposite_edge_takes_no_room():
    context, settings, site = asked(edge_lifted())
    assert permitted_region(context, settings, site).contains(shapely.Point(site.point))


def test_a_light_slab_passes_on_its_edge_sockets():
    assert Result(edge_lifted((2600, 1400, 200))).status is PASS


def test_anchors_in_the_top_and_in_an_edge_carry_a_balcony_together():
    unit = edge_lifted((2600, 1400, 240), sides=(0,))
    top = [lifter(f"K{x}", "K2.5", (x, 1050, 0)) for x in (750, 1850)]
    found = Result(replace(unit, anchors=(*unit.anchors, *top)))
    assert len(found("rigging").anchors) == 4
    assert found("transport").capacity <= 20 < found("transport", "K750").capacity


@pytest.mark.parametrize(
    ("up", "status"), [([0, 0, 1], OPEN), ([0, -1, 0], PASS), ("anchors", PASS), ([0, 1, 0], OPEN)]
)
def test_sockets_in_one_edge_hold_a_lying_panel_only_if_it_is_said_to_stand(up, status):
    found = Result(edge_lifted(sides=(0,)), up=up)
    assert found.status is status
    assert status is PASS or "up = " in found("attitude").message


@pytest.mark.parametrize("up", [[0, 0, 0], [0, 1], "z", [0, math.nan, 1], [0, True, 0], 1])
def test_what_is_no_direction_is_refused(up):
    with pytest.raises(ValidationError):
        Settings.model_validate({"up": up})


def test_sockets_in_a_wall_s_ends_are_pulled_along_it_beyond_their_range():
    ends = [lifter(f"L{n}", "DWL Rd30", (x, 0, -700), (2 * n - 3, 0, 0)) for n, x in ((1, 0), (2, 4000))]
    found = Result(replace(wall("", ()), anchors=tuple(ends)), sling_angle=0)
    assert (found("angle").demand, found("angle").status) == (approx(90), FAIL)


def sloped_wall(top, places):
    outline = shapely.Polygon([(0, 0), (4000, 0), *top])
    solid = Solid.prism(outline, Frame.along((0, 100, 0), (0, -1, 0), (1, 0, 0)), 200)
    anchors = [
        lifter(f"L{number}", "DWL Rd30", (x, 0, z), (sin(lean), 0, cos(lean)))
        for number, (x, z, lean) in enumerate(places, 1)
    ]
    return element(solid, anchors)


@pytest.mark.parametrize(("slope", "sling", "status"), [(15, 30, PASS), (25, 30, FAIL), (25, 15, PASS)])
def test_anchors_square_to_a_gable_lift_it_together(slope, sling, status):
    rise = math.tan(math.radians(slope))
    top = [(4000, 1500), (2000, 1500 + 2000 * rise), (0, 1500)]
    unit = sloped_wall(top, [(900, 1500 + 900 * rise, -slope), (3100, 1500 + 900 * rise, slope)])
    found, weight = Result(unit, sling_angle=sling), 5 * 4 * (1.5 + rise)
    assert found("transport").demand == approx(1.3 * weight / 2 / cos(sling))
    assert (found("angle").demand, found.status) == (approx(slope + sling, abs=0.01), status)


def test_a_mono_pitch_wall_hangs_on_its_level_foot_and_not_on_its_anchors_axis():
    rise = math.tan(math.radians(10))
    unit = sloped_wall(
        [(4000, 1500 + 4000 * rise), (0, 1500)], [(x, 1500 + x * rise, -10) for x in (900, 3300)]
    )
    found = Result(unit, sling_angle=0)
    low, high = 1.5, 1.5 + 4 * rise
    centre, weight = 4000 * (low + 2 * high) / (3 * (low + high)), 5 * 4 * (low + high) / 2
    assert found("transport").demand == approx(1.3 * weight * (3300 - centre) / 2400)
    assert (found("angle").demand, found.status) == (approx(10, abs=0.01), PASS)
    move = next(candidate_moves(*asked(moved(unit, {"L1": (-600, 0, -600 * rise)}))))["L1"]
    assert move[2] == approx(move[0] * rise)


def test_a_roof_slab_hangs_level_on_its_form_and_sloping_in_its_place():
    level = slab("K5.0", corners(600))
    flat, sloping = Result(level), Result(elsewhere(level, about("Y", 20), (0, 0, 0)))
    assert sloping("transport").demand >= flat("transport").demand - 1e-6
    assert max(check.demand for check in sloping.checks if check.id == "lifting.angle") >= 30
    assert Result(elsewhere(level, about("Y", 20), (0, 0, 0)), sling_angle=0)("angle").demand == approx(20)


def column(top=True):
    """0.4 × 0.4 × 6 m, 24 kN. F1 is near its foot."""
    face = [lifter(f"F{n}", LARGE, (0, -200, z), (0, -1, 0)) for n, z in ((1, -4800), (2, -1200))]
    head = [lifter("L1", NARROW, (0, 0, 0))] * top
    return element(Solid.box((-200, -200, -6000), (200, 200, 0)), [*head, *face])


def test_a_column_with_anchors_in_its_side_alone_is_not_brought_upright():
    found = Result(column(top=False), OWN)
    assert found.status is found("attitude", "F1").status is OPEN
    assert found("transport", "F1").demand == approx(1.3 * 12 / cos(30))


def test_a_column_is_pitched_on_the_ground_by_its_top():
    found = Result(column(), OWN, turning="ground", sling_angle=0)
    # 15° short of upright, about the far edge of its foot.
    behind, ahead = 3000 * sin(15) + 200 * cos(15), 3000 * sin(15)
    assert found("turning").demand == approx(31.2 * behind / (behind + ahead))
    assert found("turning").capacity == 25
    assert [check.anchors for check in found.checks if check.load_case == "turning"] == [["L1"]]


def test_in_the_air_the_anchor_at_its_foot_is_pulled_sideways_with_more_than_half():
    found = Result(column(), OWN, turning="air", sling_angle=0)
    # Past 45° the transverse load holds.
    top, foot = 3000 * cos(60), 1800 * cos(60) + 200 * sin(60)
    tail = found("turning", "F1")
    assert (tail.demand, tail.capacity) == approx((31.2 * top / (top + foot), 25))
    assert found("turning", "F2").demand <= found("transport", "F2").demand


@pytest.mark.parametrize("tilt_up", [False, True])
@pytest.mark.parametrize(
    ("turning", "status"), [(None, OPEN), ("air", FAIL), ("ground", PASS), ("table", PASS)]
)
def test_a_column_passes_only_for_a_turn_that_its_anchors_bear(tilt_up, turning, status):
    weak = own("large", transverse=10)
    found = Result(column(), [NARROW, weak], turning=turning, tilt_up=tilt_up, sling_angle=0)
    assert found.status is status
    assert turning or "turning = " in found("turning", "F1").message


def test_a_turn_that_passes_either_way_needs_no_answer():
    assert Result(column(), OWN, sling_angle=0).status is PASS


@pytest.mark.parametrize(
    ("turning", "status"), [(None, OPEN), ("air", OPEN), ("ground", OPEN), ("table", PASS)]
)
def test_turning_a_wall_in_its_plane_pulls_its_sockets_beyond_their_range(turning, status):
    unit = wall("DWL Rd30", (600, 1900), length=2500, height=3600)
    side = [lifter(f"S{z}", "DWL Rd30", (2500, 0, -z), (1, 0, 0)) for z in (800, 2800)]
    found = Result(replace(unit, anchors=(*unit.anchors, *side)), turning=turning)
    assert found.status is status
    assert status is PASS or "45°" in found("turning").message


def test_a_wall_that_is_tilted_up_leaves_the_anchors_in_its_face_slack():
    unit = wall("DWL Rd30", (800, 3200), thickness=240, height=2000)
    face = [lifter(f"F{x}{z}", "K5.0", (x, -120, z), (0, -1, 0)) for x in (800, 3200) for z in (-600, -1400)]
    both = replace(unit, anchors=(*unit.anchors, *face))
    assert "turning" not in {check.load_case for check in Result(both, tilt_up=True).checks}
    assert Result(both, tilt_up=False)("turning", "F800-1400").status is OPEN


@pytest.mark.parametrize(("turning", "status"), [(None, OPEN), ("air", OPEN), ("table", PASS)])
def test_anchors_in_both_large_faces_cannot_turn_a_slab_over(turning, status):
    unit = slab("K2.5", corners(500, (2600, 1900)), size=(2600, 1900, 240))
    below = [lifter(f"U{x}{y}", "K2.5", (x, y, -240), (0, 0, -1)) for x, y in corners(700, (2600, 2000))]
    found = Result(replace(unit, anchors=(*unit.anchors, *below)), turning=turning)
    assert ("attitude" in ids(found)) == (status is OPEN)


def stepped(product, drop=2000):
    unit = wall("", (), height=3200, openings=[(2400, -drop, 4001, 1)])
    return replace(unit, anchors=tuple(lifters(product, [(1000, 0, 0), (3400, 0, -drop)])))


def test_steeper_legs_load_the_upper_anchor_more():
    upper, lower = 2.4 * 3.2, 1.6 * 1.2
    centre = (upper * 1200 + lower * 3200) / (upper + lower)
    vertical = 1.3 * 4 * (upper + lower) * (3400 - centre) / 2400
    assert Result(stepped("DWL Rd30"))("transport").demand == approx(vertical)


@given(st.integers(300, 2200), st.floats(0, 45), st.floats(0, 1), st.sampled_from([0, 5, 12.5]))
def test_no_angle_below_the_one_that_is_set_is_worse(drop, angle, part, axial_angle):
    product = own("narrow", axial_angle=axial_angle)
    bound, steeper = (Result(stepped(product, drop), [product], sling_angle=a) for a in (angle, part * angle))
    for tag in ("L1", "L2"):
        assert steeper("transport", tag).utilisation <= bound("transport", tag).utilisation * 1.001


def test_a_small_lean_that_calls_for_the_transverse_load_says_how_to_allow_it():
    def result(**keys):
        product = own("narrow", **keys)
        return Result(wall(product, (800, 3200), thickness=240, y=50), [product])("transport")

    assert result().capacity == 25 and "transverse_angle in the [[product]]" in result().message
    assert result(transverse_angle=5).capacity == 40


def test_lying_flat_the_longer_leg_of_a_stepped_wall_goes_slack():
    found = Result(stepped("DWL Rd30"), tilt_up=True)
    upper, lower = 2.4 * 3.2, 1.6 * 1.2
    height = (upper * 1600 + lower * 600) / (upper + lower)
    assert found("tilt_up_dynamic").demand == approx(1.3 * 4 * (upper + lower) * max(height / 3200, 0.5))
    assert not [check for check in found.checks if check.load_case == "tilt_up" and "L2" in check.anchors]


def test_an_anchor_in_a_return_does_not_help_to_tilt_a_wall():
    plain = wall("DWL Rd30", (900, 3200))
    solids = [plain.solid, Solid.box((0, 80, -2500), (160, 1680, 0))]
    found = Result(
        element(solids, [*plain.anchors, lifter("L3", "DWL Rd30", (80, 1100, 0))]),
        tilt_up=True,
        sling_angle=0,
    )
    centre = (40 * 2000 + 16 * 80) / 56
    assert found("tilt_up_dynamic").demand == approx(1.3 * 56 / 2 * (3200 - centre) / 2300)


@pytest.mark.parametrize("spread", [(150, 0), (0, 150)])
def test_one_of_two_anchors_in_a_column_s_top_may_pitch_it_alone(spread):
    top = lifters(NARROW, [(*np.multiply(spread, side), 0) for side in (1, -1)])
    found = Result(element(Solid.box((-300, -300, -4000), (300, 300, 0)), top), OWN, tilt_up=True)
    assert found("tilt_up_dynamic").demand == approx(1.3 * 36 / 2)


def test_a_channel_sticks_by_its_web():
    web = Solid.box((0, 0, -1800), (3000, 160, 0))
    returns = [Solid.box((x, 0, -1800), (x + 160, 1800, 0)) for x in (0, 2840)]
    unit = element([web, *returns], lifters("DWL Rd30", [(x, 550, 0) for x in (80, 2920)]))
    assert steps(Result(unit, recognise_ribs=False)("demoulding"))["A_f"] == approx(5.4)


def test_anchors_in_one_edge_stand_a_slab_up_on_the_ground():
    unit = slab(LARGE, corners(600))
    edge = [lifter(f"E{x}", NARROW, (x, 0, -120), (0, -1, 0)) for x in (1000, 3000)]
    found = Result(replace(unit, anchors=(*unit.anchors, *edge)), OWN, turning="ground", sling_angle=0)
    assert found("turning", "E1000").capacity == 25 and found("turning", "E1000").demand >= 1.3 * 60 / 4


def test_a_socket_for_walls_fits_a_parapet():
    deck = slab("K2.5", [(700, 500), (2300, 500)], (3000, 1500, 200))
    parapet = [lifter(f"T{x}", "DWL Rd24", (x, 1420, 900)) for x in (700, 2300)]
    unit = element([deck.solid, Solid.box((0, 1340, 0), (3000, 1500, 900))], [*deck.anchors, *parapet])
    found = Result(unit, equaliser=True)
    assert found("placement", "T700").status is PASS and found("thickness", "T700").capacity == 160


@given(st.integers(0, 9999), st.integers(2, 5), st.sampled_from([0, 20, 30]), st.booleans())
def test_the_legs_of_a_swung_hook_balance_it(seed, count, angle, equaliser):
    rng = np.random.default_rng(seed)
    turns = np.linspace(0, 2 * np.pi, count, endpoint=False) + rng.uniform(-0.2, 0.2, count) * (count > 2)
    unit = slab("", [(2000 + 1000 * math.cos(turn), 1250 + 900 * math.sin(turn)) for turn in turns])
    (group,) = find_sets(context_of(unit), settings_of())
    vertical = unit_vector(rng.normal(size=3) * (1, 1, 0.3) + (0, 0, 1))
    states = defaultdict(list)
    for swung in list(swung_legs(group, Slings(angle), equaliser, vertical)):
        states[id(swung.held)].append(swung)
    assert states
    for legs in states.values():
        assert sum(one.leg.force * one.direction for one in legs) == approx(vertical, abs=1e-3)
