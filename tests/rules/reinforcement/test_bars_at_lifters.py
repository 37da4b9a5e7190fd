"""Lifting and sandwich anchors' conditions against modelled bars."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import sandwich_panels
from cages import (
    BEAM,
    SLINGS,
    STATIONS,
    at_flat,
    cranks,
    edge_bars,
    in_panel,
    in_wall,
    panel_mesh,
    u_bars,
    wall_mesh,
)
from castin.fixes.trial import Trial
from castin_geometry.model.cast_in import CastInPart, Role
from lifting_elements import corners, elsewhere, slab, wall
from reinforced import FAIL, OPEN, PASS, Verdicts, bar, mat, rounded, turned_bars, with_bars
from shapes import random_rotation


def slab_mesh(diameter=6, pitch=150, levels=(-30, -210), shift=0):
    return [b for z in levels for b in mat((30 + shift, 30 + shift), (3970, 2470), z, diameter, pitch)]


@pytest.mark.parametrize("shift", [0, 40, 75, 110])
@pytest.mark.parametrize(("diameter", "pitch"), [(6, 150), (8, 250), (10, 400)])
def test_a_mesh_measures_the_same_wherever_the_anchor_stands_in_it(diameter, pitch, shift):
    found = Verdicts(with_bars(slab("K2.5", corners(600)), slab_mesh(diameter, pitch, shift=shift)), BEAM)
    assert [check.status for check in found.every("mesh")] == [PASS] * 4
    assert found("mesh").capacity == approx(math.pi / 4 * diameter**2 * 1000 / pitch)
    assert "Mesh Q188" not in found.conditions


@pytest.mark.parametrize(
    ("bars", "words"),
    [
        (wall_mesh(5), "131 of 188"),
        (wall_mesh(6, 200), "141 of 188"),
        (wall_mesh(levels=[50]), "no mesh"),
        (wall_mesh(10, levels=[1]), "no mesh"),
        (wall_mesh(ways=[0]), "no mesh along the anchor"),
        (wall_mesh(top=-600), "no mesh"),
        (wall_mesh(20, 900), "no mesh"),
        (wall_mesh(grade=400.0), "151 of 188"),
    ],
)
def test_too_little_mesh_fails_and_withholds_the_load(bars, words):
    found = in_wall("DWL Rd20", bars, height=2460, thickness=120)
    assert found("mesh").status is FAIL and words in found("mesh").message
    assert PASS not in {check.status for check in found.every("lifting.load")}


@pytest.mark.parametrize("seed", range(3))
def test_a_wall_s_mesh_passes_however_it_is_turned(seed):
    rotation, offset = random_rotation(seed), np.array([3e7, 5e7, 0])
    rotation = np.eye(3) if not seed else sandwich_panels.about("Z", 37 * seed)
    unit = elsewhere(wall("DWL Rd20", STATIONS), rotation, offset)
    assert Verdicts(with_bars(unit, turned_bars(wall_mesh(), rotation, offset)), BEAM).of_bars == {
        "mesh": PASS
    }


def test_an_opening_beside_the_anchor_asks_for_no_mesh_in_it():
    def cut(one):
        (x0, y, z0), (x1, _, z1) = one.line
        if z0 == z1 and -1500 < z0 < -170:
            return [bar([(x0, y, z0), (1420, y, z0)], 6), bar([(2580, y, z0), (x1, y, z0)], 6)]
        return [bar([(x0, y, -170), (x0, y, -30)], 6) if x0 == x1 and 1420 < x0 < 2580 else one]

    bars = [piece for one in wall_mesh() for piece in cut(one)]
    assert in_wall("DWL Rd20", bars, openings=[(1450, -1500, 2550, -200)]).of_bars == {"mesh": PASS}


@pytest.mark.parametrize(
    ("bars", "status"),
    [
        (edge_bars(), PASS),
        (edge_bars(ends=(250, 1750)), PASS),
        (edge_bars()[:1], FAIL),
        (edge_bars(10), FAIL),
        (edge_bars(ends=(500, 1500)), FAIL),
        (edge_bars(ends=(900, 2400)), FAIL),
        (edge_bars(z=-700), FAIL),
    ],
)
def test_edge_bars(bars, status):
    assert in_wall("DWL Rd30", [*wall_mesh(), *bars])("edge_bars", "L1").status is status


def test_edge_bars_do_not_count_as_mesh_too():
    assert in_wall("DWL Rd30", [*wall_mesh(), *edge_bars()]).of_bars == {"edge_bars": PASS, "mesh": PASS}
    thin = [*wall_mesh(ways=[1]), *wall_mesh(5, ways=[0]), *edge_bars()]
    assert in_wall("DWL Rd30", thin).of_bars == {"edge_bars": PASS, "mesh": FAIL}


def test_the_stirrup_on_the_sleeve():
    def found(bars):
        return in_wall("DWL Rd20", [*wall_mesh(), *bars], SLINGS)("stirrup", "L1")

    assert found(cranks(1000)).status is PASS and "BGW's own" in found(cranks(1000)).conditions[0]
    for wrong in ([], cranks(1000, 8), cranks(1300), cranks(1000, z=-250), edge_bars()):
        assert found(wrong).status is FAIL


def test_a_stirrup_that_is_modelled_as_a_part_stays_a_condition():
    part = CastInPart(
        "p", "Querzugbügel", Role.IGNORED, np.array([(700, -50, -80), (1300, 50, -20)]), lambda: None
    )
    unit = replace(with_bars(wall("DWL Rd20", STATIONS), wall_mesh()), cast_in=(part,))
    found = Verdicts(unit, SLINGS)
    assert not found.every("stirrup", "L1") and found("stirrup", "L2").status is FAIL
    assert "The BGW stirrup ø10" in found.conditions


def test_u_bars_for_tilting():
    def found(bars):
        return in_wall("DWL Rd20", [*wall_mesh(), *cranks(1000), *bars], BEAM.replace("false", "true"))

    assert found(u_bars(1000))("stirrup", "L1").status is PASS
    for wrong, words in (
        ([], "0 of 2 U-bars"),
        (u_bars(1000, offsets=(80, 130)), "same side"),
        (u_bars(1000, 8), "only ø8"),
        (u_bars(1000, leg=120), "a leg of only"),
        (u_bars(1000, offsets=(-400, 400)), "0 of 2"),
    ):
        check = found(wrong)("stirrup", "L1")
        assert check.status is FAIL and words in check.message


def loop(x, diameter=8, leg=350, spread=15, top=-95):
    dx, dz = leg * math.sin(math.radians(spread)), leg * math.cos(math.radians(spread))
    return rounded(bar([(x - dx, 0, top - dz), (x, 0, top + 15), (x + dx, 0, top - dz)], diameter), 30)


@pytest.mark.parametrize(
    ("bars", "words"),
    [
        ([loop(1000)], ""),
        ([loop(1000, 6)], "only ø6"),
        ([loop(1000, leg=250)], "a leg of only"),
        ([loop(1000, spread=30)], "off the axis"),
        ([loop(1060)], "not through the lower eye"),
        ([loop(1000, top=-200)], "not through the lower eye"),
        ([], "0 of 1"),
    ],
)
def test_the_tension_loop(bars, words):
    found = in_wall("RKS-U-1.25-12", [*wall_mesh(), *bars], f"{BEAM}tension_loop = true")(
        "tension_loop", "L1"
    )
    assert found.status is (FAIL if words else PASS) and words in found.message


@pytest.mark.parametrize(
    ("bars", "words"),
    [
        (cranks(1000, 8), ""),
        (cranks(1000, 8, sides=[1]), "1 of 2"),
        (cranks(1000, 8, sides=[1]) + cranks(1000, 8, sides=[1], z=-50), "same side"),
        (cranks(1000, 8, half=230), "mm long"),
    ],
)
def test_erection_bars(bars, words):
    found = in_wall("RKS-U-1.25-12", [*wall_mesh(), *bars], SLINGS)("stirrup", "L1")
    assert found.status is (FAIL if words else PASS) and words in found.message


def test_a_lifter_as_modelled_needs_bars_for_its_load_near_each_face():
    def found(bars):
        return Verdicts(with_bars(slab("K2.5", corners(600)), bars), BEAM)

    unit = wall("K2.5", STATIONS, thickness=300, height=600)
    bars = [b for y in (-115, 115) for b in mat((30, -570), (3970, -30), y, 8, 100, normal=1)]
    both = Verdicts(with_bars(unit, bars), BEAM)
    load = max(min(check.demand, check.capacity) for check in both.every("lifting.load", "L1"))
    assert both("splitting").demand == approx(0.5 * 2.5 * 1000 * load / 500)
    assert both("splitting").status is PASS
    assert Verdicts(with_bars(unit, bars[: len(bars) // 2]), BEAM)("splitting").status is FAIL
    assert found(slab_mesh()).of_bars == {"mesh": PASS}


OWN = """
[[product]]
name = "Own"
kind = "lifting"
source = "made up"
face = "narrow"
min_spacing = 400
mesh = 257
bars = [
    { kind = "u-bar", count = 2, diameter = 10 },
    { kind = "stirrup", diameter = 10, pulls = ["inclined"] },
]
loads = [{ cube_strength = 15, thickness = 100, edge_distance = 300, axial = 60, inclined = 60 }]
"""


def test_an_own_product_s_bars_are_conditions_and_checks():
    def found(bars, project):
        unit = wall("", STATIONS)
        anchors = tuple(replace(a, identity=replace(a.identity, product="Own")) for a in unit.anchors)
        return Verdicts(with_bars(replace(unit, anchors=anchors), bars), project + OWN)

    stated = found([], SLINGS).conditions
    assert (
        "Mesh of 257 mm²/m on each face" in stated and "Two U-bars ø10" in stated and "One stirrup" in stated
    )
    bars = [*wall_mesh(7), *u_bars(1000), *u_bars(3000)]
    assert found(bars, BEAM).of_bars == {"stirrup": PASS, "mesh": PASS}
    assert found(bars, SLINGS).of_bars == {"stirrup": FAIL, "mesh": PASS}


def test_a_trial_sees_that_a_move_leaves_the_bars_behind():
    bars = [*wall_mesh(), *cranks(1000), *cranks(3000)]
    start = Trial(in_wall("DWL Rd20", bars, SLINGS).assessment)
    moved = start.moved({"L1": np.array([150.0, 0, 0]), "L2": np.array([-150.0, 0, 0])})
    assert "reinforcement.stirrup" in moved.failures("L1") - start.failures("L1")


# ---- Sandwich panels: the facing lies between Y = −180 and −100, the bearing layer between 0 and 160.


def test_a_flat_anchor_with_its_bars_and_a_mesh_passes():
    found = in_panel([*panel_mesh(), *at_flat(1000), *at_flat(3000)])
    assert found.of_bars == {"anchoring_bars": PASS, "hanger_bars": PASS}
    assert "not shortened" not in found.conditions and "within 45°" not in found.conditions


@pytest.mark.parametrize(
    "bars",
    [
        [],
        at_flat(1000, anchoring=300),
        at_flat(1000, added=500),
        at_flat(1000, off=60),
        at_flat(1000, levels=[30]),
    ],
)
def test_anchoring_bars_that_are_missing_short_or_off_centre_fail(bars):
    found = in_panel([*panel_mesh(), *bars])
    assert found("anchoring_bars", "S1").status is FAIL and found("sandwich.zone", "S1").status is OPEN


def test_each_layer_needs_its_hanger_bars():
    found = in_panel(panel_mesh(levels=[40]))
    assert found("hanger_bars").status is FAIL and "the facing has 0 mm²" in found("hanger_bars").message
    load = found("sandwich.concrete_load").demand
    assert in_panel(panel_mesh()).step("hanger_bars", "A_S,R") == approx(1000 * load / 270)


def test_a_sleeve_anchor_needs_half_its_added_bars_each_way():
    def bars(ways):
        squares = [mat((650, 1150), (1350, 1850), y, 6, 10, normal=1, ways=ways) for y in (-135, 35)]
        middles = [
            (one, one.line.mean(axis=0)[[0, 2]] - (1000, 1500)) for square in squares for one in square
        ]
        return [one for one, offset in middles if np.abs(offset).max() == 70]

    assert in_panel(bars([0, 1]), "MA 127")("anchoring_bars", "S1").status is PASS
    assert in_panel(bars([0]), "MA 127")("anchoring_bars", "S1").status is FAIL
