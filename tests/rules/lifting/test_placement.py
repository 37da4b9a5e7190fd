"""Least distances, faces, placement and reinforcement."""

import math
import re
from dataclasses import replace

import pytest
import shapely
from pytest import approx

from castin_geometry.solids.frame import Frame
from castin_geometry.solids.solid import Solid
from castin_rules.catalogue import Catalogue
from castin_rules.shapes import ShapeKind
from lifting_elements import FAIL, OPEN, PASS, PRODUCTS, Result, corners, lifter, lifters, slab, steps, wall
from shapes import element

RKS = "RKS-U-1.25-10"


def small_wall(stations=(300, 900), **shape):
    return wall(RKS, stations, **{"length": 1200, "height": 600, "thickness": 140} | shape)


def test_in_a_narrow_face_the_edge_distance_runs_along_the_wall():
    found = Result(wall("DWL Rd30", (500, 3300), y=15))
    assert (found("edge_distance").demand, found("edge_distance").capacity) == (550, 500)
    assert (found("edge_distance", "L2").status, found("thickness").capacity) == (PASS, 130)


def test_a_load_never_passes_where_its_least_distance_fails():
    found = Result(wall("DWL Rd30", (500, 3300)))
    assert (found("transport").status, found("transport", "L2").status) == (OPEN, PASS)
    assert "first settle its edge distance: 500 mm" in found("transport").message


@pytest.mark.parametrize(("top", "distance"), [(-450, 400), (-520, 800)])
def test_an_opening_within_the_anchors_depth_is_an_end(top, distance):
    found = Result(wall("DWL Rd30", (800, 3200), openings=[(1200, -1500, 2000, top)]))
    assert found("edge_distance").capacity == distance


@pytest.mark.parametrize(("height", "status"), [(520, OPEN), (535, PASS)])
def test_an_opening_below_the_anchor_limits_the_height(height, status):
    found = Result(wall("DWL Rd30", (800, 3200), openings=[(600, -1500, 1200, -height)]))
    assert (found("height").demand, found("height").capacity) == (535, height)
    assert found("height").status is found("transport").status is status


@pytest.mark.parametrize(("depth", "thickness", "end"), [(5, 150, 800), (30, 140, 200)])
def test_a_recess_in_the_side_thins_the_wall_or_ends_it(depth, thickness, end):
    plain = wall("DWL Rd30", (800, 3200))
    solid = plain.solid.minus(Solid.box((1000, 80 - depth, -400), (1200, 100, 1)))
    found = Result(element(solid, plain.anchors))
    assert found("edge_distance").capacity == end
    assert found("thickness").capacity >= thickness and (depth > 5 or found("thickness").capacity == 150)


def test_a_wall_that_turns_a_skew_corner_is_measured_along_each_leg():
    plan = shapely.LineString([(0, 0), (4000, 0), (5200, 1600)]).buffer(
        80, cap_style="flat", join_style="mitre"
    )
    anchors = lifters("DWL Rd30", [(800, 0, 0), (3000, 0, 0), (4840, 1120, 0)])
    found = Result(element(Solid.prism(plan, Frame.at((0, 0, -2000)), 2000), anchors))
    assert (found("thickness", "L3").capacity, found("edge_distance", "L3").capacity) == approx(
        (160, 600), abs=0.05
    )


@pytest.mark.parametrize(("reach", "status"), [(495.5, PASS), (494, FAIL)])
def test_embedment_allows_five_millimetres(reach, status):
    unit = wall("DWL Rd30", (800, 3200))
    short = lifter("L1", "DWL Rd30", (800, 0, 0), reach=reach)
    assert Result(replace(unit, anchors=(short, unit.anchors[1])))("embedment").status is status


def test_each_family_keeps_to_its_face():
    for unit in (
        wall("K1.3", (800, 3200), thickness=400),
        slab("DWL Rd12", corners(600)),
        slab(RKS, corners(600)),
    ):
        assert Result(unit, as_modelled=False)("placement").status is OPEN
    assert Result(wall("K1.3", (800, 3200)), as_modelled=False, tilt_up=True)("tilt_up").capacity is None


@pytest.mark.parametrize(
    ("fields", "word"),
    [
        ({"sunk": 10}, "flush and square"),
        ({"sunk": 20, "reach": 120}, "below"),
        ({"sunk": -10}, "proud"),
        ({"axis": (0.07, 0, 1)}, "4.0° out"),
    ],
)
def test_universal_anchors_are_flush_and_square(fields, word):
    unit = small_wall()
    found = Result(replace(unit, anchors=(lifter("L1", RKS, (300, 0, 0), **fields), unit.anchors[1])))
    assert word in found("placement").message
    assert found("placement").status is (PASS if "flush and" in word else FAIL)
    assert found("placement", "L2").status is PASS


def test_universal_anchors_need_an_equaliser_and_form_no_pairs():
    three = small_wall((200, 600, 1000))
    assert "equaliser is required" in Result(three)("rigging").message and Result(three).failed == {"rigging"}
    assert Result(three, equaliser=True).status is PASS
    # Annex A, section 6: under a plain beam two of them carry, and one at the centre carries alone.
    beam = Result(three, sling_angle=0)
    assert beam.status is PASS
    assert [beam("transport", tag).demand for tag in ("L1", "L2")] == approx([1.3 * 1.26, 1.3 * 2.52])
    pairs = Result(small_wall((200, 300, 900, 1000)), equaliser=True)
    assert pairs.failed == {"rigging", "spacing"} and "pair" in pairs("rigging").message


def test_the_tension_loop_needs_its_height_under_both_legs():
    assert Result(small_wall(height=390), tension_loop=True).failed == {"height"}
    beside = small_wall(openings=[(350, -500, 850, -200)])
    assert Result(beside).status is PASS
    assert Result(beside, tension_loop=True)("height").capacity == 200


@pytest.mark.parametrize(
    ("unit", "settings", "failed"),
    [
        (small_wall(), {}, set()),
        (small_wall(), {"sling_angle": 31}, {"demoulding", "transport"}),
        (small_wall(), {"transverse_angle": 11}, {"demoulding", "transport"}),
        (small_wall(), {"tilt_up": True}, {"tilt_up", "tilt_up_dynamic"}),
        (wall("DWL Rd30", (800, 3200)), {"tilt_up": True, "sling_angle": 0}, {"tilt_up", "tilt_up_dynamic"}),
    ],
)
def test_what_needs_erection_bars_fails_without_them(unit, settings, failed):
    assert Result(unit, erection_bars=False, **settings).failed == failed
    assert Result(unit, **settings).status is PASS


def test_with_the_stirrup_a_pull_out_of_the_plane_follows_the_interaction():
    found = Result(wall("DWL Rd30", (800, 3200)), sling_angle=0, transverse_angle=15)("transport")
    turn = math.radians(15)
    assert found.capacity == approx(1.2 / (math.cos(turn) / 40 + math.sin(turn) / 20))
    assert any("U-bars" in str(condition) for condition in found.conditions)


def test_an_inward_leg_that_pulls_at_a_door_counts_as_pulling_towards_an_end():
    plain, door = (
        Result(wall("DWL Rd30", (800, 3200), openings=cut), erection_bars=False)("transport")
        for cut in ((), [(1700, -2000, 2300, -300)])
    )
    assert (steps(plain)["V_zul,l"], "towards an end" in door.message) == (
        approx(2 * steps(door)["V_zul,l"]),
        True,
    )


@pytest.mark.parametrize(("name", "along", "beside"), [("K2.5", 256, 384), ("DWK Rd14", 225, 337.5)])
def test_l8_l9_a_pull_towards_a_free_edge_needs_more_room(name, along, beside):
    def status(ahead, side, **settings):
        unit = slab(name, [(ahead, side), (3000 - ahead, side)], (3000, 2 * side, 200))
        return Result(unit, **{"sling_direction": "outward"} | settings)("edge_distance").status

    assert status(along, beside) is PASS
    assert status(along - 2, beside) is status(along, beside - 2) is FAIL
    assert (
        status(along, beside - 2, sling_direction="inward")
        is status(along, beside - 2, sling_angle=0)
        is PASS
    )


def test_an_opening_between_anchor_and_hook_is_a_free_edge():
    unit = slab("K2.5", [(600, 300), (2400, 300)], (3000, 600, 200), [(900, 200, 2100, 400)])
    assert (Result(unit)("edge_distance").demand, Result(unit, sling_angle=0)("edge_distance").demand) == (
        384,
        256,
    )
    assert Result(unit)("edge_distance").status is Result(unit)("transport").status is OPEN
    near = slab("K2.5", [(600, 250), (2400, 250)], (3000, 500, 200), [(900, 200, 2100, 300)])
    assert (Result(near)("edge_distance").status, Result(near)("edge_distance").demand) == (FAIL, 256)


@pytest.mark.parametrize(
    ("neighbour", "gap", "status"),
    [("K5.0", 426, OPEN), ("K5.0", 428, PASS), ("", 318, OPEN), ("", 320, PASS)],
)
def test_a_larger_or_unknown_neighbour_takes_its_own_cone(neighbour, gap, status):
    # 1.5 × 93 mm and 1.5 × 192 mm, or 1.5 × the unknown one's 120 mm.
    unit = slab("K1.3", [(1000, 1250), (3000, 1250)])
    other = lifter("N", neighbour, (1000 + gap, 1250, 0))
    assert Result(replace(unit, anchors=(*unit.anchors, other)))("spacing").status is status


def test_a_conduit_is_no_edge_but_takes_area_from_the_cone():
    plain, pierced = (
        Result(slab("K5.0", corners(600), openings=cut)) for cut in ((), [(700, 585, 730, 615)])
    )
    assert pierced("edge_distance").capacity == 600
    lost = 1 - steps(pierced("transport"))["F_c"] / steps(plain("transport"))["F_c"]
    assert lost == approx(900 / (math.pi * 288**2), abs=1e-4)


def test_many_anchors_find_their_neighbours_even_in_the_same_place():
    points = [(x, y) for x in range(500, 4000, 600) for y in (500, 1250, 2000)]
    found = Result(slab("K2.5", [*points, points[0]]), equaliser=True)
    assert (found("spacing").capacity, found("spacing", "L5").capacity) == (0, 600)


def test_shapes_are_slings_to_one_hook_breakout_areas_and_overlaps():
    unit = slab("K5.0", [(1800, 1250), (2200, 1250)])
    assert not Result(unit).findings.shapes
    shapes = Result(unit, draw=True).findings.shapes
    slings, areas, overlaps = (
        [s.geometry for s in shapes if s.kind is kind]
        for kind in (ShapeKind.SLING, ShapeKind.BREAKOUT, ShapeKind.OVERLAP)
    )
    assert [line.coords[1] for line in slings] == [approx((2000, 1250, 200 * math.sqrt(3)))] * 2
    lens = 2 * 288**2 * math.acos(200 / 288) - 400 * math.sqrt(288**2 - 200**2)
    assert [shape.area for shape in (*areas, *overlaps)] == approx([math.pi * 288**2] * 2 + [lens], rel=0.01)


def evaluated(formula, known):
    """None unless the formula is arithmetic in the known symbols."""
    for symbol in sorted(known, key=len, reverse=True):
        formula = re.sub(rf"(?<![\w']){re.escape(symbol)}(?![^\W²]|,\w)", f"({known[symbol]:.15f})", formula)
    for sign, python in {"·": "*", "−": "-", "^": "**", "²": "**2", "√": "sqrt", "π": "pi", "°": ""}.items():
        formula = formula.replace(sign, python)
    names = {f.__name__: lambda x, f=f: f(math.radians(x)) for f in (math.sin, math.cos, math.tan)}
    names |= {"cot": lambda x: 1 / names["tan"](x), "atan": lambda x: math.degrees(math.atan(x))}
    try:
        return eval(formula, names | {"sqrt": math.sqrt, "pi": math.pi, "floor": math.floor})
    except (SyntaxError, NameError):
        return None


@pytest.mark.parametrize(
    "settings",
    [
        {"tilt_up": True, "sling_angle": 40},
        {"tension_loop": True, "cracked": True, "combined": True, "transverse_angle": 9},
        {"erection_bars": False, "formwork": "ribbed"},
    ],
)
@pytest.mark.parametrize("name", [RKS, "K2.5", "K5.0", "DWL Rd12", "StL Rd18", "DWL Rd30", "DWK Rd20"])
def test_every_formula_gives_its_steps_value(name, settings):
    unit = (
        wall(name, (800, 3100), y=5)
        if PRODUCTS[name].narrow
        else slab(name, corners(600), openings=[(700, 585, 730, 615)])
    )
    for found in Result(unit, **settings).checks:
        known = {}
        for step in found.steps:
            assert step.symbol not in known
            value = evaluated(step.formula, known)
            if value is not None or "·" in step.formula or " / " in step.formula:
                assert value == approx(step.value, rel=1e-6), step
            known[step.symbol] = step.value


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Kugelkopfanker 5,0t", "K5.0"),
        ("rks-u-1,25-12", "RKS-U-1.25-12"),
        ("Stabanker RD 16", "StL Rd16"),
        ("Doppelwellenanker kurz Rd24", "DWK Rd24"),
    ],
)
def test_german_names(text, name):
    assert Catalogue(PRODUCTS.values()).found_in(text) == (PRODUCTS[name],)


def test_an_anchor_that_is_too_long_for_a_lintel_still_points_up():
    found = Result(wall("DWL Rd30", (1150, 3200), openings=[(500, -2600, 1800, -420)]))
    assert len(found("rigging").anchors) == 2 and found("height").status is FAIL
