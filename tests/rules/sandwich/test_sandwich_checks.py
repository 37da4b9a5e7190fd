import re
from dataclasses import replace

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from castin_geometry.model.anchors import Identity, Kind
from castin_rules.result import Status
from castin_rules.sandwich.settings import Settings
from castin_rules.shapes import ShapeKind
from sandwich_panels import TYPE_TEST, WALL, Result, about, body, pair, panel, pin, placed, slab, tie
from shapes import anchor, headed_mesh

PASS, OPEN, FAIL = Status.PASS, Status.NOT_CHECKED, Status.FAIL
FLAT = "FA 200-2.0"
F_CTD = 2.0 / 1.8
WINDOW = shapely.box(1200, 800, 2200, 2000)


def mixed():
    """All three kinds of anchor beside a window, and one pin too near."""
    anchors = [
        tie("S1", "MA 102", 700, 1400),
        tie("S2", "SPA-2-8", 3300, 1400),
        tie("S3", "FA 120-2.0", 1700, 2250, turn=90),
        *(pin(f"P{index}", x, z) for index, (x, z) in enumerate([(200, 200), (3500, 1900), (3800, 2800)])),
    ]
    return panel(anchors, WALL - WINDOW, shapely.box(100, 0, 3900, 2900) - WINDOW)


def test_a_sound_panel_passes_and_without_the_type_test_it_does_not():
    element = panel([tie("S1", "MA 102", 1000, 1500), tie("S2", "SPA-2-8", 3000, 1500), pin("P", 200, 200)])
    assert {check.status for check in Result(element, **TYPE_TEST).findings.checks} == {PASS}
    still_open = {check.id for check in Result(element).findings.checks if check.status is not PASS}
    assert still_open == {"sandwich.rated_load", "sandwich.fixed_point"}


@pytest.mark.parametrize(("x", "status"), [(980.4, PASS), (980.6, FAIL)])
def test_a_zone_may_just_touch_an_opening(x, status):
    result = Result(panel(pair(left=x), facing=WALL - WINDOW))
    assert result("zone").status is result("edge_distance").status is status
    assert (result("edge_distance").demand, result("edge_distance").capacity) == pytest.approx(
        (220, 1200 - x)
    )


def test_the_missing_area_is_found_in_each_layer_with_its_own_zone():
    result = Result(panel(pair("SPA-1-5", z=200)))
    assert result.step("zone", "A_missing,f") == pytest.approx(235 * 45)
    assert result.step("zone", "A_missing,b") == result("zone").demand == pytest.approx(235 * 170)
    assert (result("edge_distance").demand, result("edge_distance").capacity) == pytest.approx((370, 200))


def test_a_conduit_disturbs_a_zone_and_is_no_edge():
    conduit = shapely.box(1100, 1600, 1130, 1630)
    result = Result(panel(pair(), bearing=WALL - conduit))
    assert (result("zone").status, result("zone").demand) == (FAIL, pytest.approx(900))
    assert result("edge_distance").status is result("zone", "S2").status is PASS


def test_a_lifting_anchor_in_a_zone_leaves_it_open():
    lifter = anchor("L", (1100, 80, 3000), headed_mesh(400), identity=Identity(Kind.LIFTING))
    result = Result(panel([*pair(z=2400), lifter]))
    assert (result("zone").status, result("zone", "S2").status) == (OPEN, PASS)


@pytest.mark.parametrize(
    ("other", "turn", "offset", "required", "present"),
    [
        (FLAT, 0, (430, 100), 440, 430),
        (FLAT, 0, (100, 640), 640, 640),
        (FLAT, 90, (530, 0), 220 + 320, 530),
        ("MA 204", 0, (0, 700), 320 + 420, 700),
        ("SPA-2-10", 0, (500, 0), 220 + 195, 500),
    ],
)
def test_spacing_to_any_other_supporting_anchor(other, turn, offset, required, present):
    anchors = [tie("S1", FLAT, 1800, 1200), tie("S2", other, 1800 + offset[0], 1200 + offset[1], turn=turn)]
    result = Result(panel(anchors))
    for tag in ("S1", "S2"):
        check = result("spacing", tag)
        assert (check.demand, check.capacity) == pytest.approx((required, present))
        assert check.status is result("zone", tag).status is (PASS if present >= required else FAIL)


def test_the_overlap_is_reported():
    result = Result(panel([tie("S1", "MA 51", 1700, 1500), tie("S2", "MA 76", 2400, 1600)]))
    assert result("zone").demand == pytest.approx(40 * 640)
    assert result("spacing").demand == 740


@given(st.integers(-900, 900), st.integers(-900, 900), st.sampled_from([0, 30, 90]))
def test_spacing_fails_exactly_where_zones_overlap(x, z, turn):
    result = Result(panel([tie("S1", "SPA-1-8", 2000, 1500), tie("S2", FLAT, 2000 + x, 1500 + z, turn=turn)]))
    overlap = result.step("zone", "A_overlap,b")
    assert (result("spacing").status is FAIL) == (overlap > 0) or result("spacing").utilisation < 1.002


@pytest.mark.parametrize(
    ("name", "across", "along"),
    [(FLAT, 400, 500), ("MA 102", 550, 550), ("SPA-2-8", 365, 600), ("FA 400-3.0", 400, 700)],
)
def test_each_pin_gets_its_own_verdict(name, across, along):
    pins = [
        pin("beside", 1000 + across, 1500),
        pin("above", 1000, 1500 + along),
        pin("corner", 999 + across, 1499 + along),
        pin("below", 1000, 1501 - along),
    ]
    result = Result(panel([*pair(name), *pins]))
    assert [result.status(one.tag) for one in pins] == [PASS, PASS, FAIL, FAIL]
    assert (result("pin_spacing").status, result("pin_spacing", "S2").status) == (FAIL, PASS)
    assert (result("pin_spacing", "below").demand, result("pin_spacing", "below").capacity) == (
        along,
        along - 1,
    )


@pytest.mark.parametrize(
    ("one", "status"),
    [
        (pin("P", 2000, 500, depths=(-5, 55)), FAIL),
        (pin("P", 2000, 500, depths=(55, 20)), OPEN),
        (pin("P", 2000, 500, depths=(95, 55)), OPEN),
        (pin("P", 2000, 40), OPEN),
        (pin("P", 2000, -40), FAIL),
    ],
)
def test_pins_that_cannot_pass(one, status):
    assert Result(panel([*pair(), one])).status("P") is status


@pytest.mark.parametrize(
    ("name", "depths", "status"),
    [
        (FLAT, (55, 55), PASS),
        (FLAT, (54, 60), FAIL),
        (FLAT, (60, -20), FAIL),
        ("MA 102", (70, 60), FAIL),
        ("SPA-1-8", (45, 49), FAIL),
    ],
)
def test_an_anchor_must_reach_into_both_layers(name, depths, status):
    assert Result(panel(pair(name, depths=depths)))("embedment").status is status


def test_an_anchor_that_misses_the_facing_carries_nothing():
    result = Result(panel([*pair(), tie("S3", FLAT, 2000, 1500, depths=(-10, 60))]))
    assert result("concrete_load").demand == pytest.approx(16.2)
    assert result.status("S3") is FAIL


def test_leaning_and_overstretched_anchors_are_outside_the_source():
    leaning = tie("S1", FLAT, 1000, 1500, body(FLAT, depths=(65, 65)).rotate((0, 12, 0)))
    assert "leans 12°" in Result(panel([leaning]))("embedment").message
    assert Result(panel(pair("SPA-1-5")))("embedment").status is OPEN


def test_an_anchor_without_a_shape_leaves_everything_around_it_open():
    broken = replace(tie("S3", FLAT, 0, 0), mesh=None, problem="its shape cannot be read")
    result = Result(panel([*pair(), broken, pin("P", 200, 200)]), **TYPE_TEST)
    assert {result(name).status for name in ("zone", "spacing", "concrete_load", "layout")} == {OPEN}
    assert result.status("P") is OPEN


@pytest.mark.parametrize(
    "fields",
    [
        {"layers": (65, 100, 160)},
        {"layers": (70, 100, 95)},
        {"classes": ("C25/30", "C30/37")},
        {"classes": ("C30/37", "")},
    ],
)
def test_s15_below_the_basis_of_the_tables_no_concrete_resistance_passes(fields):
    result = Result(panel(pair(), **fields))
    assert {
        result(name).status for name in ("layers", "concrete_load", "edge_failure", "flat_anchorage")
    } == {OPEN}
    assert result("zone").status is PASS


def test_a_groove_across_a_zone_thins_the_facing():
    facing = slab(WALL, 100, 180).minus(slab(shapely.box(-1, 1700, 2000, 1730), 165, 181))
    result = Result(panel(pair(), facing))
    assert (result.step("layers", "V,f"), result.step("layers", "V,f", "S2")) == pytest.approx((65, 80))
    assert (result("layers").status, result("zone").status) == (OPEN, PASS)


@pytest.mark.parametrize(("width", "high", "left"), [(25, -30, 160), (25, -100, 160), (300, -100, 100)])
def test_a_wide_duct_thins_a_layer_and_a_conduit_does_not(width, high, left):
    duct = slab(shapely.box(1040, -1, 1040 + width, 3001), high - 25, high)
    result = Result(panel(pair(), bearing=slab(WALL, -160, 0).minus(duct)))
    assert result.step("layers", "V,b") == pytest.approx(left)


def test_equal_layers_are_not_checked_until_the_facing_is_named():
    element = panel(pair(), layers=(100, 100, 100))
    assert [(check.id, check.status) for check in Result(element).findings.checks] == [
        ("sandwich.layers", OPEN)
    ]
    assert Result(element, facing="A")("concrete_load").demand == pytest.approx(1.35 * 30 / 2)


def test_a_sleeve_is_also_checked_horizontally():
    vertical, pulled = (
        Result(panel(pair("MA 102")), horizontal_load=h)("concrete_load") for h in (4.0, -9.0)
    )
    assert (vertical.status, vertical.demand, vertical.capacity) == (PASS, pytest.approx(16.2), 28.2)
    assert (pulled.status, pulled.demand, pulled.capacity) == (FAIL, 9.0, 8.2)


@pytest.mark.parametrize(
    ("name", "width"),
    [("SPA-1-8", 3 * 450), ("SPA-2-8", 3 * 450 + 180 - 96), ("MA 102", 3 * 450), (FLAT, 3 * 350)],
)
def test_edge_failure_towards_an_opening_above(name, width):
    opening = shapely.box(1100, 1950, 1800, 2500)
    result = Result(panel(pair(name), facing=WALL - opening))
    assert result.step("edge_failure", "V_Rd,c,f") == pytest.approx(0.5 * width * 80 * F_CTD / 1000)
    assert result.step("edge_failure", "a_RL,f", "S2") == pytest.approx(1500)


def test_an_opening_beside_or_below_is_not_the_loaded_edge():
    # The zone ends at x = 1220.
    result = Result(
        panel(pair(), facing=WALL - shapely.box(1220, 800, 2200, 2000) - shapely.box(500, 200, 1100, 700))
    )
    assert result.step("edge_failure", "a_RL,f") == pytest.approx(1500)


def test_a_sloping_top_counts_at_its_lowest_over_the_zone():
    gable = shapely.Polygon([(0, 0), (4000, 0), (4000, 4000), (0, 2000)])
    assert Result(panel(pair(), gable, gable)).step("edge_failure", "a_RL,f") == pytest.approx(890, abs=0.5)


@pytest.mark.parametrize(
    ("length", "status", "warns"), [(4000, PASS, False), (7000, PASS, True), (9000, FAIL, False)]
)
def test_a_lightly_loaded_sleeve_may_stand_nearer_than_its_table_says(length, status, warns):
    wall = shapely.box(0, 0, length, 5000)
    check = Result(panel(pair("MA 280", 1000, length - 1000, 4570), wall, wall))("edge_failure")
    assert (check.demand, check.capacity) == pytest.approx(
        (2.7 * 5 * length / 2000, 1.5 * 430 * 80 * F_CTD / 1000)
    )
    assert (check.status, "warning" in check.message, "S11" in check.source) == (status, warns, warns)


def test_s8_fails_a_rod_anchor_that_the_print_would_pass():
    wall = shapely.box(0, 0, 5000, 3000)
    check = Result(panel(pair("SPA-2-8", 1000, 4000, 420), wall, wall, (80, 100, 100)))("edge_failure")
    assert (check.status, check.capacity) == (FAIL, pytest.approx(17.4, abs=0.05))
    assert "32.4 kN (S8)" in check.source


@pytest.mark.parametrize("horizontal", [6.0, -6.0])
def test_flat_anchors_under_the_horizontal_force(horizontal):
    result = Result(panel(pair(gap=95), layers=(70, 95, 160)), horizontal_load=horizontal)
    assert result("flat_anchorage").capacity == pytest.approx(2 * (2.29 - 0.3 * 6 * 0.38) / 0.160)
    assert result("flat_buckling").capacity == pytest.approx(2 * 2.67 * (1 - 6 / 44.4) / 0.160)


def test_s13_a_flat_anchor_that_buckles_fails_even_without_a_vertical_load():
    anchors = [*pair(gap=180), tie("S3", "FA 80-1.5", 2000, 1500, gap=180, turn=90)]
    check = Result(panel(anchors, layers=(80, 180, 160)))("flat_buckling", "S3")
    assert (check.status, check.demand, check.capacity) == (FAIL, 0, 0)


def test_buckling_is_not_extrapolated():
    def buckling(name):
        return Result(panel(pair(name, gap=260), layers=(80, 260, 160)), horizontal_load=1)("flat_buckling")

    assert (buckling("FA 400-3.0").status, buckling("FA 400-3.0").capacity) == (OPEN, None)
    # It would fail even at the greatest insulation of the tables.
    assert buckling("FA 80-2.0").status is FAIL


@pytest.mark.parametrize(
    ("given", "status"),
    [({}, PASS), ({"hanger_area": 59}, FAIL), ({"hanger_area": 60, "transverse_area": 29}, FAIL)],
)
def test_bars(given, status):
    result = Result(panel(pair()), **given)
    assert [result.step("hanger_bars", symbol) for symbol in ("A_S,R", "A_S,Q")] == pytest.approx([60, 30])
    assert result("hanger_bars").status is status


def test_the_type_test_by_product():
    anchors = [tie("S1", "MA 102", 1000, 1500), tie("S2", FLAT, 3000, 1500)]
    result = Result(panel(anchors), rated_load=20.0, rated_loads={"Flachanker 200/2,0": 15.0})
    assert (result("rated_load").status, result("rated_load", "S2").status) == (PASS, FAIL)


@pytest.mark.parametrize("wrong", [{"rated_loads": {"FA 201": 5.0}}, {"up": [0, 0, 0]}, {"rated_load": 0}])
def test_wrong_settings_are_refused(wrong):
    with pytest.raises(ValidationError):
        Settings.model_validate(wrong)


def test_the_blanket_distances_are_only_a_note():
    assert Result(panel(pair())).assumes("are kept by every")
    near = Result(panel(pair(left=400, right=3500)))
    assert near.assumes("not kept by S1;")
    assert near("edge_distance").status is PASS


def test_shapes_show_what_the_checks_found():
    result = Result(mixed(), draw=True)
    shapes = {(shape.kind, shape.view, tuple(shape.anchors)): shape for shape in result.findings.shapes}
    assert shapes[ShapeKind.ZONE, "Facing", ("S2",)].geometry.area == pytest.approx(370 * 740)
    assert shapes[ShapeKind.ZONE, "Bearing layer", ("S2",)].geometry.area == pytest.approx(370 * 840)
    for kind, x, z in (
        (ShapeKind.FIXED_POINT, 700, 1400),
        (ShapeKind.CENTRE_OF_GRAVITY, 21960 / 10.8, 16320 / 10.8),
    ):
        shape = shapes[kind, "Facing", ("S1", "S2", "S3")]
        assert shape.frame.to_world(shape.geometry.coords[0]) == pytest.approx([x, -180, z])
    assert shapes[ShapeKind.DIMENSION, "Bearing layer", ("S2", "P1")].label == "500"
    crowded = Result(panel(pair(left=100, right=500)), draw=True).findings.shapes
    areas = {
        (shape.kind, shape.geometry.area)
        for shape in crowded
        if shape.kind in (ShapeKind.MISSING, ShapeKind.OVERLAP)
    }
    assert {(kind, round(area)) for kind, area in areas} == {
        (ShapeKind.MISSING, 120 * 640),
        (ShapeKind.OVERLAP, 40 * 640),
    }
    assert not Result(mixed()).findings.shapes


def test_every_formula_gives_its_value_from_the_earlier_steps():
    evaluated = 0
    for check in Result(mixed(), **TYPE_TEST).findings.checks:
        known = {}
        for step in check.steps:
            if re.search(r" [·/+−] ", step.formula):
                signs = {"·": "*", "−": "-", "^": "**", ";": ","}
                words = [str(known.get(word, signs.get(word, word))) for word in step.formula.split()]
                assert eval(" ".join(words)) == pytest.approx(step.value), step
                evaluated += 1
            known[step.symbol] = step.value
    assert evaluated > 50


def summary(result):
    checks = sorted(result.findings.checks, key=lambda check: (check.id, check.anchors))
    verdicts = [(check.id, check.anchors, check.status, check.message) for check in checks]
    return verdicts, [
        value for check in checks for value in (check.demand, check.capacity) if value is not None
    ]


@given(st.floats(0, 360), st.sampled_from([0, -90, 90, 40]), st.randoms())
def test_turning_moving_reordering_and_laying_down_change_nothing(angle, tilt, random):
    rotation, element = about("Z", angle) @ about("X", tilt), mixed()
    shuffled = replace(element, anchors=tuple(random.sample(element.anchors, len(element.anchors))))
    moved = placed(shuffled, rotation, (4e8, 6e9, -2e4))
    verdicts, numbers = summary(Result(moved, up=rotation[:, 2].tolist(), sideways_load=3.0, **TYPE_TEST))
    expected = summary(Result(element, sideways_load=3.0, **TYPE_TEST))
    assert verdicts == expected[0]
    assert numbers == pytest.approx(expected[1], rel=1e-6, abs=1e-4)
