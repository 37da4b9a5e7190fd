"""Slings, beams and leg forces for the rigging sheet, against closed formulas."""

from dataclasses import replace
from math import cos, hypot, radians, sin, tan

import numpy as np
import pytest
from pytest import approx

from castin_geometry.model.elements import AddedWeight
from lifting_elements import NARROW, Result, corners, elsewhere, lifter, slab, wall

# 4000 × 2500 × 160 at 25 kN/m³.
WALL = 40.0


def lift(unit, own=(), **settings):
    (found,) = Result(unit, own, draw=True, **settings).findings.rigging.lifts
    return found


def column(name, found):
    return [getattr(leg, name) for leg in found.legs]


def test_a_plain_run_plans_nothing():
    assert Result(wall("DWL Rd30", (800, 3200))).findings.rigging is None


@pytest.mark.parametrize("angle", [15, 30, 45])
def test_two_legs_meet_above_the_centre_of_gravity(angle):
    found, turn = lift(wall("DWL Rd30", (800, 3200)), sling_angle=angle), radians(angle)
    assert column("length", found) == approx([1200 / sin(turn)] * 2)
    assert column("angle", found) == approx([angle] * 2)
    assert (found.height, found.headroom) == approx((1200 / tan(turn), 1200 / tan(turn) + 2500))
    # Adhesion is 1 kN/m² on 10 m².
    forces = {"demoulding": (WALL + 10) / 2 / cos(turn), "transport": 1.3 * WALL / 2 / cos(turn)}
    assert column("forces", found) == [approx(forces)] * 2
    assert found.leg_load == approx(forces["transport"])
    assert (found.beam, found.equaliser, list(found.views)) == (None, False, ["Elevation"])


def test_unequal_legs_hang_it_level_however_it_is_placed():
    about_z = np.array([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]])
    found = lift(elsewhere(wall("DWL Rd30", (500, 2900)), about_z, (5e6, -3e6, 9e3)))
    height = 1500 / tan(radians(30))
    near, far = sorted(found.legs, key=lambda leg: leg.length)
    assert (near.length, far.length) == approx((hypot(900, height), 3000))
    assert near.forces["transport"] == approx(1.3 * WALL * 1500 / 2400 * near.length / height)
    assert found.hook == approx((5e6 + 1200, -3e6 + 1600, 9e3 + height), abs=0.01)


@pytest.mark.parametrize(("equaliser", "carrying"), [(False, 2), (True, 4)])
def test_without_an_equaliser_two_of_four_legs_carry(equaliser, carrying):
    found = lift(slab("K5.0", corners(600)), equaliser=equaliser)
    assert column("length", found) == approx([2 * hypot(1400, 650)] * 4)
    assert found.leg_load == approx(1.3 * 60 / carrying / cos(radians(30)))
    assert (found.equaliser, list(found.views)) == (equaliser, ["Elevation", "Plan"])


def test_a_beam_spans_its_legs():
    assert lift(wall("DWL Rd30", (800, 3200)), sling_angle=0).beam == approx((2400, 0))
    assert lift(slab("K5.0", corners(600)), sling_angle=0).beam == approx((2800, 1300))
    outward = lift(wall("DWL Rd30", (800, 3200)), sling_angle=20, sling_direction="outward")
    assert outward.beam == approx((2400 + 2 * 1000 * tan(radians(20)), 0))
    assert column("angle", outward) == approx([20, 20])
    assert lift(wall("DWL Rd30", (2000,)), sling_angle=0).beam is None


def test_the_hook_clears_the_element():
    found = lift(wall("DWL Rd30", (1900, 2100)))
    assert (found.height, *column("length", found)) == approx((300, hypot(100, 300), hypot(100, 300)))


def test_tilting_up_takes_half():
    found = lift(wall("DWL Rd30", (800, 3200)), sling_angle=0, tilt_up=True)
    assert found.legs[0].forces["tilt_up_dynamic"] == approx(1.3 * WALL / 4)
    assert "may be tilted up" in found.instructions[0]
    for undecided in (False, None):
        assert lift(wall("DWL Rd30", (800, 3200)), tilt_up=undecided).instructions[0].startswith("Do not")


def test_the_weight_holds_all_that_is_lifted():
    cladding = AddedWeight("Brick slips", 22.0, 10.0, np.array([3000.0, 0, -1250]), np.eye(3))
    rigging = Result(
        replace(wall("DWL Rd30", (800, 3200)), added_weights=(cladding,)), draw=True
    ).findings.rigging
    assert (rigging.weight, rigging.centre[0], rigging.lifts[0].hook[0]) == approx((50, 2200, 2200))


@pytest.mark.parametrize(
    ("product", "clutch"),
    [
        ("DWL Rd30", "thread Rd30"),
        ("K5.0", "spherical-head clutch for load class 5 t"),
        ("RKS-U-1.25-12", "ring clutch for load class 1.25 t"),
        (NARROW, "its maker's clutch for narrow"),
        ("", "not known"),
    ],
)
def test_a_clutch_is_named_as_far_as_it_is_known(product, clutch):
    assert clutch in lift(wall(product, (800, 3200)), [NARROW]).legs[0].clutch


def test_each_set_has_its_own_lift():
    unit = wall("DWL Rd30", (800, 3200))
    in_face = [
        lifter(f"F{x}{z}", "K2.5", (x, -80, z), (0, -1, 0)) for x in (800, 3200) for z in (-500, -2000)
    ]
    found = Result(replace(unit, anchors=(*unit.anchors, *in_face)), draw=True, turning="air")
    upright, flat = found.findings.rigging.lifts
    assert (upright.attitude, flat.attitude) == ("as it stands in the building", "lying flat")
    assert flat.hook == approx((2000, -80 - hypot(1200, 750) / tan(radians(30)), -1250))
    assert "turning" in flat.strengths
    assert any("turned in the air" in text for text in flat.instructions)
