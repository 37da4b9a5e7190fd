"""Cages that look right and are not, and cages that differ from the book and hold."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import Point, box

from bolt_groups import PEK, bolts, grid, slab
from cages import (
    BEAM,
    NEAR,
    POINTS,
    ROW,
    SHEAR,
    SLINGS,
    STATED,
    STATIONS,
    at_flat,
    cranks,
    edge_bars,
    footing,
    hairpins,
    hanger,
    hangers,
    in_panel,
    in_wall,
    loads,
    panel_mesh,
    pulled,
    u_bars,
    wall_mesh,
)
from castin.fixes.suggest import suggest
from castin_geometry.model.bars import UnreadBar
from castin_rules.reinforcement.anchorage import Bond
from lifting_elements import corners, wall
from lifting_elements import slab as lifted_slab
from reinforced import FAIL, OPEN, PASS, Verdicts, bar, mat, rounded, with_bars

COPIES = {
    "exact": lambda one: one,
    "shifted": lambda one: replace(one, line=one.line + 0.7),
    "reversed": lambda one: replace(one, line=one.line[::-1]),
    "bent": lambda one: rounded(one, 30),
    "divided": lambda one: replace(one, line=np.insert(one.line, 1, one.line[:2].mean(axis=0), axis=0)),
}


@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
def test_a_bar_that_is_exported_twice_counts_once(copy):
    legs = [bar([(x + 45, y, -720), (x + 45, y, -45), (x + 200, y, -45)], 12) for x, y in POINTS]
    assert pulled([*legs, *map(copy, legs)])("tension_bars").capacity == 1
    mesh = wall_mesh(5, 200)
    assert in_wall("DWL Rd20", [*mesh, *map(copy, mesh)])("mesh").capacity == approx(math.pi * 2.5**2 * 5)


def test_of_two_bars_in_one_place_the_thinner_counts():
    for bars in ([*hangers(), *hangers(diameter=8)], [*hangers(diameter=8), *hangers()]):
        assert pulled(bars)("tension_bars").status is FAIL


def test_a_foot_that_turns_back_into_the_cone_anchors_nothing():
    def legs(turn):
        # 180 mm outside the bolts the cone is 287 − 180 / 1.5 = 167 mm deep, and the foot lies at 200.
        shape = [(330, -45), (180, -45), (180, -200), (180 + turn, -200)]
        return [
            bar([(x + np.sign(x) * dx, y + dy, z) for dx, z in shape], 10)
            for x, y in POINTS
            for dy in (-30, 30)
        ]

    stated = "[bolts]\ntension_bars = { diameter = 10, legs = 2, anchorage = 100 }"
    assert pulled(legs(300), stated)("tension_bars").status is PASS
    assert pulled(legs(-300), stated)("tension_bars").status is FAIL


def test_a_deep_and_a_shallow_group_cannot_share_a_leg():
    deep = bolts(PEK[39], grid(400, 300, at=(-400, -150)))
    shallow = bolts(PEK[16], grid(300, 300, at=(150, -150)), prefix="C")
    project = "[bolts]\ntension_bars = { diameter = 12, legs = 2, anchorage = 60 }"

    def found(*xs):
        bars = [hanger(x, y, bottom=-1300, half=20, aside=40) for x in xs for y in (-150, 150)]
        unit = with_bars(slab(box(-1500, -1000, 1500, 1000), 1400, [*deep, *shallow]), bars)
        return Verdicts(unit, project, "anchor,case,N\nB1,ULS,60\nC1,ULS,30\n")("tension_bars").status

    assert (found(-470, 90, 520), found(-470, -70, 100, 520)) == (FAIL, PASS)


def test_a_stirrup_that_barely_reaches_the_cone_hangs_nothing():
    def found(top):
        return pulled(hangers(top=top), "[bolts]\nhanger_bars = true")("hanger_bars")

    assert found(-190).status is FAIL and "bend 184 mm deep" in found(-190).message
    assert found(-45).status is PASS and "open stirrups enclose" in " ".join(found(-45).conditions)


@pytest.mark.parametrize(("diameter", "status"), [(10, PASS), (8, FAIL)])
def test_thinner_legs_of_as_much_area_stand_for_those_stated(diameter, status):
    # 2 · 12² = 288 needs 3 ø10, or 5 ø8. There are four.
    bars = [*hangers(diameter=diameter), *hangers(diameter=diameter, aside=-30)]
    assert pulled(bars)("tension_bars").status is status


@pytest.mark.parametrize("code", ["", 'code = "EN 1992-4"'])
def test_a_reversed_shear_needs_no_hairpins_if_the_concrete_holds_it(code):
    unit = footing(hairpins(), ROW, NEAR)
    found = Verdicts(unit, SHEAR + code, "anchor,case,Vy\nB1,on,-30\nB1,back,20\n")
    assert found.of_bars == {"shear_bars": PASS}
    assert [check.load_case for check in found.every("bolt.shear_bars")] == ["on"]
    back = next(check for check in found.every("bolt.edge_failure") if check.load_case == "back")
    assert back.status is PASS and "bars" not in back.message


def test_bars_beyond_the_heads_must_be_the_tension_face():
    found = Verdicts(footing(mat((-950, -950), (950, 950), -600, 12, 150)), "", loads(N=40))
    assert found("splitting").status is PASS and "tension face" in found.conditions


def test_lapped_hoops_hold_on_every_side():
    turns = np.linspace(0, 2 * math.pi + 1.4, 60)
    hoops = [
        bar(np.column_stack([350 * np.cos(turns), 350 * np.sin(turns), -z - 1.5 * turns]), 10)
        for z in range(50, 1400, 100)
    ]
    unit = slab(Point(0, 0).buffer(400), 1500, bolts(PEK[20], grid(250, 250, at=(-125, -125))))
    assert Verdicts(with_bars(unit, hoops), "", loads(N=30))("splitting").status is PASS


def test_bars_at_45_degrees_are_a_mesh_only_if_others_cross_them():
    def found(senses):
        bars = [
            bar([(x - 1200 * sense, 50, z + 4 * sense), (x + 1200 * sense, 2450, z + 4 * sense)], 8)
            for x in range(-1200, 5200, 200)
            for z in (-35, -205)
            for sense in senses
        ]
        return Verdicts(with_bars(lifted_slab("K2.5", corners(600)), bars), BEAM)("mesh")

    assert found([1]).status is FAIL and found([-1]).status is FAIL
    assert found([1, -1]).capacity == approx(math.pi * 4**2 * 1000 / (200 / math.sqrt(2)), rel=0.01)


@pytest.mark.parametrize(("levels", "status"), [((-15, 15), FAIL), ((-70, 10), FAIL), ((-50, 50), PASS)])
def test_a_mesh_in_the_core_is_on_no_face(levels, status):
    assert in_wall("DWL Rd20", wall_mesh(levels=levels), thickness=200)("mesh").status is status


def test_edge_bars_may_be_cut_off_by_the_end_of_the_wall():
    def found(end):
        unit = wall("DWL Rd30", (600, 3400))
        bars = [*wall_mesh(), *edge_bars(ends=(30, end))]
        return Verdicts(with_bars(unit, bars), BEAM)("edge_bars", "L1").status

    assert (found(600 + 750), found(600 + 500)) == (PASS, FAIL)


def round_sleeve(bend, end):
    return [bar([(1000 + dx, y, -40) for dx, y in ((end, -26), (bend, -26), (bend, 26), (end, 26))], 10)]


@pytest.mark.parametrize(
    ("bars", "setting", "status"),
    [
        (round_sleeve(22, -400), "", PASS),
        (round_sleeve(-22, 400), "", FAIL),
        (round_sleeve(-22, -400), "", FAIL),
        (round_sleeve(22, -400), 'sling_direction = "outward"', FAIL),
        (round_sleeve(-22, 400), 'sling_direction = "outward"', PASS),
        (cranks(1000, sides=[1]), "", FAIL),
        (u_bars(1000, offsets=[22]), "", FAIL),
        (u_bars(1000, offsets=[-22, 22]), "", PASS),
    ],
)
def test_a_stirrup_holds_against_the_sling_or_from_both_sides(bars, setting, status):
    assert in_wall("DWL Rd20", [*wall_mesh(), *bars], SLINGS + setting)("stirrup", "L1").status is status


def test_a_mesh_of_loose_bars_is_no_anchoring_bars():
    loose = [replace(one, in_mesh=False) for one in panel_mesh(levels=(-140, 40))]
    assert in_panel(loose)("anchoring_bars", "S1").status is FAIL
    assert in_panel([*loose, *at_flat(1000, 700, 900)])("anchoring_bars", "S1").status is PASS


def test_bars_above_32_mm_bond_less():
    assert Bond(3.0, 400.0).length(40, 400.0) == approx(40 / 4 * 400 / (0.92 * 3.0))


SENSELESS = [
    bar([(0, 0, -60), (np.nan, 0, -60)], 12),
    bar([(0, 0, -60), (np.inf, 0, -60)], 12),
    bar([(0, 0, -60), (500, 0, -60)], np.nan),
    bar([(0, 0, -60), (500, 0, -60)], 12, np.nan),
    bar([(0, 0, -60)], 12),
]


@pytest.mark.parametrize("one", SENSELESS)
def test_a_senseless_bar_alone_leaves_the_check_open_and_spoils_no_cage(one):
    assert Verdicts(footing([one]), STATED, loads(N=80))("tension_bars").status is OPEN
    assert pulled([one, *hangers()])("tension_bars").status is PASS


def test_bars_of_no_length_and_unread_bars_meet_nothing():
    dots = [bar([(x + 40, y, -100)] * 2, 12) for x, y in POINTS * 2]
    assert set(Verdicts(footing(dots), STATED, loads(N=80)).of_bars.values()) == {FAIL}
    unit = footing([], unread=[UnreadBar("id", "Bar", "it has no shape")])
    assert set(Verdicts(unit, STATED, loads(N=80)).of_bars.values()) == {OPEN}


def test_no_fix_is_tried_for_an_anchor_that_lacks_only_bars():
    # The wall is too heavy for L1 alone.
    found = Verdicts(with_bars(wall("DWL Rd20", (1600, 3000), height=2000), wall_mesh(5)), BEAM)
    assert (found("lifting.load", "L1").status, found("lifting.load", "L2").status) == (FAIL, OPEN)
    suggestions = suggest(found.assessment)
    assert "not modelled yet" in suggestions["L1"][0].text
    assert suggestions["L2"][-1].text == "Model the mesh that its checks ask for; nothing else fails."
    assert not any(one.text.startswith("No move") for one in suggestions["L2"])


def test_a_fix_says_whether_it_needs_other_bars():
    def fix(bars):
        unit = with_bars(wall("DWL Rd20", (1600, 3000), height=2000), [*wall_mesh(), *bars])
        return suggest(Verdicts(unit, BEAM).assessment)["L1"][0].text

    # The larger anchor relies on edge bars.
    assert "Rd30" in fix([]) and "not modelled yet" in fix([])
    assert fix(edge_bars(ends=(40, 3960))).endswith("it then passes.")


@pytest.mark.parametrize("product", ["DWL Rd20", "DWL Rd30"])
def test_the_stirrups_that_are_sketched_as_missing_pass_once_modelled(product):
    project = "[lifting]\ntilt_up = true"
    shapes = Verdicts(with_bars(wall(product, STATIONS), wall_mesh()), project, draw=True).findings.shapes
    lines = [one.geometry.coords for one in shapes if one.check_id == "reinforcement.stirrup"]
    assert lines
    assert in_wall(product, [bar(line, 12) for line in lines], project)("stirrup").status is PASS
