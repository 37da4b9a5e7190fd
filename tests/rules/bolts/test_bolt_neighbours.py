"""Neighbours that are unknown or unmeasured, falls, and limits that noise must not decide."""

import math
from dataclasses import replace

import pytest
from pytest import approx
from shapely import Polygon, box

from bolt_groups import LARGE, PEK, Results, bolts, context_of, grid, placed, slab, stud
from castin_geometry.model.anchors import Identity, Kind
from castin_geometry.solids.frame import Frame
from castin_geometry.solids.solid import Solid
from castin_rules.bolts.fixes import candidate_moves, remedies
from castin_rules.bolts.groups import LEVELLED
from castin_rules.bolts.settings import Settings
from castin_rules.result import Status
from shapes import element, random_rotation

FOUR = grid(200, 200)
TENSION_BARS = {"diameter": 12, "legs": 2, "anchorage": 150}
SHEAR_BARS = {"diameter": 12, "legs": 2}


def beside(point, product=PEK[20], **changes):
    (other,) = bolts(product, [point], "X")
    return slab(LARGE, 700, [*bolts(PEK[20], FOUR), replace(other, **changes)])


def test_an_anchor_of_unknown_kind_takes_its_share_but_no_rows():
    unit = beside((600, 100), identity=Identity(Kind.UNKNOWN))
    results = Results(unit, [{"n": 1}, {"anchor": "X1", "n": 1}])
    # It is 235 mm deep, so its body is 705 mm wide. It takes what lies beyond x = 400.
    assert results.step("cone", "A_c,N") == approx(869**2 - 134.5 * 705)
    assert list(results.findings.loaded_groups) == [2]


def test_an_anchor_of_unknown_kind_within_the_least_spacing_leaves_it_open():
    results = Results(beside((260, 200), identity=Identity(Kind.UNKNOWN)), {"n": 1})
    assert results.of("spacing").status is Status.PASS
    assert results.of("spacing", "B4").status is results.of("cone").status is Status.NOT_CHECKED


@pytest.mark.parametrize(
    ("point", "size", "changes", "status"),
    [
        ((800, 800), 20, {}, Status.NOT_CHECKED),
        ((1250, 100), 39, {}, Status.NOT_CHECKED),
        ((500, 100), 20, {"identity": Identity(Kind.UNKNOWN)}, Status.NOT_CHECKED),
        ((2500, 100), 39, {}, Status.PASS),
    ],
)
def test_an_unmeasured_anchor_whose_cone_may_meet_leaves_the_group_open(point, size, changes, status):
    results = Results(beside(point, PEK[size], problem="broken", **changes), {"n": 1})
    assert results.of("group_overlap").status is results.of("cone").status is status
    assert results.of("cone").capacity == approx(8.5 * 37**0.5 * 223**1.5 * (869 / 669) ** 2 / 1500)


def test_splitting_counts_no_concrete_twice_beyond_the_cones():
    wide = stud(splitting_edge_distance=360, min_thickness=200)
    unit = slab(LARGE - box(-300, -15, -270, 15), 400, bolts(wide, [(0, 0), (400, 0)]))
    results = Results(unit, {"n": 1}, cracked=False)
    assert results.step("cone", "A_c,N") == approx(360**2)
    assert results.step("splitting", "A_c,N") == approx((360 + 200) * 720 - 900)


@pytest.mark.parametrize(
    ("outline", "bars", "exponent"),
    [
        (LARGE, {"tension_bars": TENSION_BARS}, 2 / 3),
        (LARGE, {"tension_bars": TENSION_BARS, "shear_bars": SHEAR_BARS}, 1.5),
        (LARGE, {"shear_bars": SHEAR_BARS}, 1.5),
        (box(-900, -900, 900, 900), {"tension_bars": TENSION_BARS, "shear_bars": SHEAR_BARS}, 1.5),
    ],
)
def test_shear_bars_far_from_an_edge_change_the_exponent_only_with_tension_bars(outline, bars, exponent):
    results = Results(slab(outline, 500, bolts(PEK[20], FOUR)), {"n": 50, "vx": 5}, lever_arm=10, **bars)
    assert results.step("interaction", "k") == approx(exponent)


def on_a_fall(slope, edge=2000):
    section = Polygon([(-edge, -600), (2000, -600), (2000, 2000 * slope), (-edge, -edge * slope)])
    solid = Solid.prism(section, Frame.along((0, 2000, 0), (0, -1, 0), (1, 0, 0)), 4000)
    return element(solid, bolts(PEK[20], [(x, y, x * slope) for x, y in FOUR]))


@pytest.mark.parametrize("seed", range(3))
def test_a_fall_does_not_split_a_group(seed):
    results = Results(placed(on_a_fall(0.02), random_rotation(seed)), {"n": 20})
    assert {found.status for found in results.findings.checks} == {Status.PASS}
    # The cone is taken below the lowest point of the fall within it, which is 2 % of 1.5 h_ef down.
    drop = results.step("cone", "Δh")
    assert drop == approx(0.02 * 1.5 * 223, abs=0.5)
    assert results.step("cone", "A_c,N") == approx((869 - 3 * drop) ** 2)
    assert results.of("steel_tension").demand == approx(5)
    assert LEVELLED in results.findings.assumptions


def test_a_group_on_a_fall_moves_whole_and_a_steep_slope_splits_it():
    context = context_of(on_a_fall(0.02, edge=60))
    move = next(candidate_moves(context, Settings(), context.sites[1]))
    assert [offset[0] for offset in move.values()] == approx([10] * 4)
    assert Results(on_a_fall(0.2)).of("layout").status is Status.FAIL


@pytest.mark.parametrize("seed", range(8))
def test_a_whole_mm_beside_a_limit_does_not_depend_on_the_placement(seed):
    def results(edge, **settings):
        unit = slab(box(-edge, -2000, 2000, 2000), 500, bolts(PEK[20], FOUR))
        return Results(placed(unit, random_rotation(seed), (4e9, -6e9, 0)), {"n": 40}, **settings)

    assert results(112).of("blow_out").demand == approx(20)
    assert results(334, tension_bars=TENSION_BARS).of("tension_bars").capacity == approx(
        2 * math.pi * 36 * 0.5 / 1.15
    )


def test_no_bars_are_tried_for_a_cone_where_they_do_not_count():
    context = context_of(slab(box(-200, -900, 900, 900), 500, bolts(PEK[20], FOUR)), {"n": 250})
    assert not list(remedies(context, Settings(), context.sites[0]))
