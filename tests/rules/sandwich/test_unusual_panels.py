"""Slanting forces, skew and long anchors, thin places and cladding."""

import math

import pytest
import shapely
from pydantic import ValidationError

from castin_rules.result import Status
from castin_rules.sandwich.settings import Settings
from sandwich_panels import WALL, Result, about, pair, panel, part, placed, slab, tie, unit

PASS, OPEN, FAIL = Status.PASS, Status.NOT_CHECKED, Status.FAIL
FLAT = "FA 200-2.0"


def wedge(distance, thickness=80):
    return 1.5 * distance * thickness * 2.0 / 1.8 / 1000


def test_a_slanting_force_does_not_fail_a_sleeve_at_its_least_side_distance():
    anchors = [tie("S1", "MA 102", 370, 1500), tie("S2", FLAT, 3630, 1500)]
    check = Result(panel(anchors), sideways_load=1.0)("edge_failure")
    assert (check.status, check.utilisation) == (PASS, pytest.approx(16.2 / wedge(1500) + 1 / wedge(370)))


def test_an_opening_straight_ahead_of_a_slanting_force_counts():
    opening = shapely.box(1400, 1900, 1800, 2300)
    anchors = [tie("S1", "MA 102", 1000, 1500), tie("S2", FLAT, 3000, 1500)]
    holed = WALL - opening - shapely.box(2200, 1900, 2600, 2300)
    check = Result(panel(anchors, holed), sideways_load=2.7 * (12 - 0.32) / 2)("edge_failure")
    assert check.capacity == pytest.approx(wedge(math.hypot(400, 400)), rel=1e-4)


def test_the_facing_counts_at_its_thinnest_between_the_zone_and_the_edge():
    facing = slab(WALL, 100, 200).minus(slab(shapely.box(-1, 2850, 4001, 3001), 178, 201))
    result = Result(panel(pair("MA 280", z=2400), facing))
    assert result.step("layers", "V,f") == pytest.approx(100)
    assert result("edge_failure").capacity == pytest.approx(wedge(600, 78))


def test_a_rod_anchor_that_is_modelled_higher_ends_nearer_the_edge():
    result = Result(panel(pair("SPA-2-8", z=420, depths=(60, 140))))
    assert result.step("edge_failure", "a_RL,E") == pytest.approx(420 - 300, abs=0.2)


@pytest.mark.parametrize(
    ("facing", "depths", "status"),
    [
        (70, (70, 70), PASS),
        (70, (55, 70), OPEN),
        (70, (45, 70), FAIL),
        (70, (55, 60), FAIL),
        (90, (55, 70), FAIL),
    ],
)
def test_a_sleeve_need_not_go_right_through_the_thinnest_facing(facing, depths, status):
    element = panel(pair("MA 102", depths=depths), layers=(facing, 100, 160))
    assert Result(element)("embedment").status is status


@pytest.mark.parametrize(("turn", "status"), [(6, OPEN), (40, OPEN), (85, PASS)])
def test_an_anchor_that_is_a_little_skew_holds_nothing_sideways(turn, status):
    assert Result(panel([*pair(), tie("S3", FLAT, 2000, 1500, turn=turn)]))("sideways").status is status


@pytest.mark.parametrize("turn", [3, 6])
def test_a_skew_anchor_is_outside_the_source_and_no_failure(turn):
    check = Result(panel([tie("S1", FLAT, 1000, 1500), tie("S2", FLAT, 3000, 1500, turn=turn)]))("layout")
    assert (check.status, "set it square" in check.message) == (OPEN, True)


def test_cladding_adds_its_weight_over_the_facing():
    facing = WALL - shapely.box(1500, 1000, 2500, 2000)
    result = Result(panel(pair(), facing), cladding_weight=0.5)
    assert result("concrete_load").demand == pytest.approx(1.35 * (2.0 + 0.5) * 11 / 2)
    assert result.assumes("0.5 kN/m² of cladding")


def test_huge_settings_do_not_overflow():
    with pytest.raises(ValidationError):
        Settings.model_validate({"sideways_load": 1e308})
    lying = placed(panel(pair()), about("Z", -45) @ about("X", -90))
    assert Result(lying, up=[1.7e308, 1.7e308, 0.0])("concrete_load").demand == pytest.approx(16.2)


def test_a_butt_joint_is_noted():
    halves = [part(str(x), slab(shapely.box(x, 0, x + 2000, 3000), 100, 180)) for x in (0, 2000)]
    parts = [*halves, part("B", slab(WALL, -160, 0))]
    assert Result(unit(parts, pair())).assumes("taken as one piece")
