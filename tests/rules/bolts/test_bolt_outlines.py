"""Outlines that are no rectangles, and results that do not depend on where the model stands."""

import math
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from shapely import Point, Polygon, box

from bolt_groups import LARGE, PEK, Results, bolts, grid, placed, slab, stud
from castin_geometry.solids.solid import Solid
from castin_rules.shapes import ShapeKind
from shapes import element, random_rotation

FOUR = grid(200, 260)
PLAIN = box(-3000, -3000, 500, 3000)
OUTLINES = [
    box(-100, -150, 900, 700),
    box(-90, -100, 300, 350),
    Polygon([(-900, -900), (900, -900), (200, 900), (-900, 900)]),
    PLAIN - box(300, 100, 500, 400) - box(-700, -200, -300, 0),
    Point(60, 100).buffer(450, quad_segs=8),
]


def edge_failure(outline, load=None):
    return Results(slab(outline, 500, bolts(PEK[20], FOUR)), load or {"vx": 10}).of("edge_failure")


def test_concrete_behind_a_slot_does_not_count():
    unit = slab(LARGE - box(340, -2000, 400, 2000), 500, bolts(PEK[20], FOUR))
    assert Results(unit).step("cone", "A_c,N") == approx((334.5 + 340) * 929)


def test_a_skew_edge_cuts_the_cone_and_breaks_at_one_bolt():
    outline = Polygon([(-3000, -3000), (3800, -3000), (-3000, 3800)])
    results = Results(slab(outline, 500, bolts(PEK[20], FOUR)), {"vx": 6, "vy": 6}, lever_arm=0)
    assert results.step("cone", "A_c,N") == approx(869 * 929 - 329**2 / 2)
    assert results.step("edge_failure", "c_1") == approx(340 / 2**0.5)
    assert results.step("edge_failure", "A_c,V") == approx(results.step("edge_failure", "A⁰_c,V"))
    # With its corner cut square it would have a row of two, and more concrete does no worse.
    assert results.of("steel_shear").demand == approx(6 * 2**0.5 / 2)


def test_a_conduit_is_deducted_and_is_no_edge_but_a_bolts_own_hole_is_filled():
    outline = LARGE - box(300, 0, 330, 30) - box(-15, -15, 15, 15)
    results = Results(slab(outline, 500, bolts(PEK[20], FOUR)))
    assert results.step("cone", "A_c,N") == approx(869 * 929 - 900)
    assert results.step("cone", "ψ_s,N") == 1
    assert any("Small holes" in note for note in results.findings.assumptions)


@pytest.mark.parametrize(
    "hole", [box(500, -100, 700, 400), box(500, 100, 580, 180), Point(600, 0).buffer(100)]
)
def test_an_opening_is_an_edge_and_about_as_strong_as_a_whole_edge_there(hole):
    found, whole = edge_failure(box(-3000, -3000, 3000, 3000) - hole), edge_failure(PLAIN)
    assert 0.6 * whole.capacity < found.capacity < 1.15 * whole.capacity


def test_the_tip_of_a_notch_is_an_edge():
    found = edge_failure(LARGE - Polygon([(500, 0), (6000, -300), (6000, 300)]))
    assert next(step.value for step in found.steps if step.symbol == "c_1") == approx(300)


@pytest.mark.parametrize("corner", ["bevel", "round"])
def test_chamfers_in_plan_are_no_edges(corner):
    square = box(-300, -300, 500, 560)
    chamfered = square.buffer(-20, join_style="mitre").buffer(20, join_style=corner)
    for load in ({"vx": 10}, {"vx": 7, "vy": 7}):
        assert 0.93 < edge_failure(chamfered, load).capacity / edge_failure(square, load).capacity <= 1
    results = Results(slab(chamfered, 500, bolts(PEK[20], FOUR)), {"vx": 10}, lever_arm=0)
    assert results.of("steel_shear").demand == approx(5)


def test_a_round_member_hardly_depends_on_its_facets():
    coarse, fine = (edge_failure(Point(100, 130).buffer(600, quad_segs=n)).capacity for n in (6, 32))
    assert coarse == approx(fine, rel=0.06)


def test_a_side_face_ends_at_an_obtuse_corner():
    outline = Polygon([(-3000, -3000), (500, -3000), (500, 360), (-2140, 3000), (-3000, 3000)])
    unit = slab(outline, 500, bolts(PEK[20], FOUR))
    assert Results(unit, {"vx": 10, "vy": -3}).step("edge_failure", "b") == approx(450 + 360, abs=0.1)


def test_a_rebate_under_the_edge_shortens_the_side_face():
    solid = Solid.box((-3000, -3000, -600), (500, 3000, 0)).minus(
        Solid.box((350, -4000, -700), (600, 4000, -300))
    )
    results = Results(element(solid, bolts(PEK[20], FOUR)), {"vx": 10})
    assert results.step("edge_failure", "A_c,V") == approx((900 + 260) * 300)


def scene(index, product):
    anchors = bolts(product, FOUR, assembly="b")
    if index in (2, 3):
        anchors += bolts(PEK[16], grid(150, 150, at=(-100, -550)), "C", assembly="c")
    return slab(OUTLINES[index], 400, anchors)


def load_axes(results):
    axes = [s for s in results.findings.shapes if s.kind is ShapeKind.LOAD_AXIS and "B1" in s.anchors]
    steps = [np.diff(shape.frame.to_world(shape.geometry.coords), axis=0)[0] for shape in axes]
    return np.array([step / np.linalg.norm(step) for step in steps])


@given(st.integers(0, len(OUTLINES) - 1), st.booleans(), st.integers(0, 10**6))
def test_moving_turning_and_reordering_change_nothing(index, approved, seed):
    unit, rotation = scene(index, PEK[20] if approved else stud(embedment=200)), random_rotation(seed)
    far = placed(unit, rotation, (4e9, -6e9, 1e5))
    far = replace(far, anchors=far.anchors[::-1])
    into = load_axes(Results(far, draw=True)) @ rotation[:, :2]
    assert np.abs(into).max(axis=1) == approx((1, 1))

    def run(model, turn):
        (vx, vy), (mx, my) = turn @ (9, -4), turn @ (5, 11)
        load = {"n": 30, "vx": vx, "vy": vy, "mx": mx, "my": my, "t": 0.7}
        checks = Results(model, load, lever_arm=20, plate=[380, 380]).findings.checks
        return [(c.id, c.anchors, c.status) for c in checks], [
            v or 0 for c in checks for v in (c.demand, c.capacity)
        ]

    (verdicts, numbers), (far_verdicts, far_numbers) = run(unit, np.eye(2)), run(far, into)
    assert far_verdicts == verdicts
    assert far_numbers == approx(numbers, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize(
    ("degrees", "expected"), [(0, 0), (30, 30), (45, 45), (60, -30), (135, 45), (200, 20)]
)
def test_x_is_the_direction_of_the_rows_nearest_the_models_x(degrees, expected):
    points = shapely.get_coordinates(shapely.affinity.rotate(shapely.MultiPoint(FOUR), degrees))
    x, y = load_axes(Results(slab(LARGE, 500, bolts(PEK[20], points)), draw=True))
    assert math.degrees(math.atan2(x[1], x[0])) == approx(expected)
    assert np.cross(x, y) == approx((0, 0, 1))


def test_on_a_face_that_looks_along_x_the_axis_is_nearest_y():
    upright = np.array([(0.0, 0, 1), (0, 1, 0), (-1, 0, 0)])
    axes = load_axes(Results(placed(slab(LARGE, 500, bolts(PEK[20], FOUR)), upright), draw=True))
    assert axes == approx(np.array([(0, 1, 0), (0, 0, 1)]))


def evaluated(formula, known):
    """None if the formula is a remark, not arithmetic."""
    words = {"·": "*", "−": "-", "^": "**", ";": ",", "√": "sqrt", "π": "pi"}
    tokens = re.findall(r"[();√]|[^\s();√]+", formula)
    if not any(token in known for token in tokens) or any(
        re.fullmatch(r"[a-z]{4,},?|to|at|of", t) for t in tokens
    ):
        return None
    names = {"sqrt": math.sqrt, "pi": math.pi, "cos": math.cos, "sin": math.sin}
    return eval(" ".join(repr(known[t]) if t in known else words.get(t, t) for t in tokens), names)


BARS = {
    "tension_bars": {"diameter": 12, "legs": 2, "anchorage": 100},
    "shear_bars": {"diameter": 12, "legs": 2, "angle": 20, "eccentricity": 50},
}


@pytest.mark.parametrize("outline", [*OUTLINES[:2], PLAIN, box(-900, -150, 700, 400)])
@pytest.mark.parametrize("settings", [{}, BARS, {"code": "EN 1992-4"}, {"code": "EN 1992-4", **BARS}])
@pytest.mark.parametrize("product", [PEK[20], stud(splitting_edge_distance=200, min_thickness=200)])
def test_each_formula_gives_its_value_from_the_steps_before_it(outline, settings, product):
    load = {"n": 3, "vx": 5, "vy": 2, "mx": 1, "my": 4, "t": 0.2}
    results = Results(
        slab(outline, 400, bolts(product, FOUR)), load, lever_arm=20, plate=[380, 380], **settings
    )
    count = 0
    for found in results.findings.checks:
        known = {}
        for step in found.steps:
            if (value := evaluated(step.formula, known)) is not None:
                assert value == approx(step.value), (found.id, step)
                count += 1
            known[step.symbol] = math.radians(step.value) if step.unit == "°" else float(step.value)
    assert count > 30


def test_a_slightly_skew_edge_is_nearly_a_square_one():
    def skewed(degrees):
        return edge_failure(shapely.affinity.rotate(box(-9000, -9000, 500, 9000), degrees, (500, 130)))

    capacities = [skewed(degrees).capacity for degrees in (0, 1, 2, 4, 6)]
    assert capacities == sorted(capacities, reverse=True)
    assert all(after > 0.9 * before for before, after in pairwise(capacities))


def test_a_re_entrant_corner_is_an_edge_across_its_tip():
    unit = slab(LARGE - box(100, 100, 6000, 6000), 400, bolts(stud(), [(0, 0)]))
    results = Results(unit, {"vx": 5, "vy": 5}, lever_arm=0)
    assert results.step("edge_failure", "c_1") == approx(100 * 2**0.5, rel=0.01)


def test_bolts_around_a_sleeve_are_each_checked_towards_it():
    unit = slab(LARGE - Point(100, 130).buffer(60, quad_segs=8), 400, bolts(stud(), FOUR))
    results = Results(unit, {"vx": 10, "vy": 13}, lever_arm=0)
    assert results.step("edge_failure", "c_1") == approx(math.hypot(100, 130) - 60, rel=0.1)
    assert results.of("edge_failure").utilisation > 1


def test_groups_along_a_skew_edge_share_its_face():
    outline = Polygon([(-6000, -6000), (6800, -6000), (-6000, 6800)])
    first = bolts(PEK[20], FOUR, assembly="b")
    second = bolts(PEK[20], grid(200, 260, at=(400, -400)), "C", assembly="c")
    alone, both = (
        Results(slab(outline, 500, anchors), {"vx": 6, "vy": 6}).of("edge_failure").capacity
        for anchors in (first, first + second)
    )
    assert both < 0.95 * alone
