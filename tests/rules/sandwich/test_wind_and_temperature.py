"""Wind and temperature on a panel's connectors. All products' figures here are made up."""

import numpy as np
import pytest
import shapely
from pydantic import ValidationError
from pytest import approx

from castin_geometry.panels.panel import find_panel
from castin_geometry.solids.solid import Solid
from castin_rules.result import Status, Steps
from castin_rules.sandwich.actions import Actions, find_actions, peak_pressure
from castin_rules.sandwich.reading import read_layout
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.sharing import share
from sandwich_panels import TYPE_TEST, WALL, Result, about, body, context, panel, pin, placed, slab, tie

PASS, OPEN, FAIL = Status.PASS, Status.NOT_CHECKED, Status.FAIL
WEATHER = {"wind_pressure": 0.6, "temperature_gradient": 3.0}
PINS = {"pin_load": 6.0, "pin_compression": 6.0, "pin_stiffness": 20.0, "anchor_stiffness": 50.0}
ALL = TYPE_TEST | WEATHER | PINS | {"horizontal_load": 6.0}
SITE = {"wind_speed": 26.0, "terrain": "IV", "building_height": 9000.0}


def grid(xs, zs):
    return [pin(f"N{x:.0f}/{z:.0f}", x, z) for x in xs for z in zs]


def held(*more, without=(), **form):
    """Three supporting anchors in a row, with four rows of pins."""
    anchors = [tie("S1", "FA 200-2.0", 800, 1500), tie("S2", "FA 200-2.0", 3200, 1500)]
    anchors.append(tie("S3", "FA 120-2.0", 2000, 1500, turn=90))
    pins = grid((200, 1400, 2600, 3800), (200, 1000, 2000, 2800))
    return panel([*anchors, *(one for one in pins if one.tag not in without), *more], **form)


def shares(element, **settings):
    layout = read_layout(context(element), Settings.model_validate(settings), find_panel(element))
    return share(layout.facing_pieces[0])


def test_the_published_example_of_the_peak_pressure():
    steps = Steps()
    assert peak_pressure(steps, 26, "IV", 9) == approx(0.497, abs=5e-4)
    found = {step.symbol: step.value for step in steps}
    assert [found[key] for key in ("k_r", "c_r", "I_v", "q_b")] == approx(
        [0.234, 0.54, 0.434, 0.422], abs=6e-4
    )
    actions = find_actions(Settings.model_validate(SITE))
    assert (actions.suction, actions.pressure) == approx((0.696, 0.497), abs=5e-4)


@pytest.mark.parametrize(
    ("given", "suction", "pressure"),
    [
        ({"wind_zone": "B"}, 1.1, 1),
        ({"wind_zone": "C"}, 0.7, 1),
        ({"wind_coefficients": [-1.7, 0.8]}, 1.7, 0.8),
    ],
)
def test_a_stated_pressure_goes_before_the_site(given, suction, pressure):
    actions = find_actions(Settings.model_validate(SITE | given | {"wind_pressure": 1.0}))
    assert (actions.suction, actions.pressure) == approx((suction, pressure))


def test_either_action_leads_and_each_has_both_signs():
    actions = Actions(1.4, 1.0, 2.0, Steps(), "")
    tension, compression = actions.combined(np.array([1.0, 1.0, -1.0]), np.array([-0.1, 2.0, 0.0]))
    assert tension == approx(1.5 * np.array([1.4 + 0.6 * 0.2, 0.6 * 1.4 + 4, 1.0]))
    assert compression == approx(1.5 * np.array([1.0 + 0.6 * 0.2, 0.6 * 1.0 + 4, 1.4]))


@pytest.mark.parametrize(
    ("columns", "rows", "stiffness", "wind", "gradient"),
    [(4, 3, None, 1.86, 0.72), (4, 3, 50.0, 1.75, 0.62), (7, 5, None, 0.39, 0.52), (7, 5, 50.0, 0.37, 0.29)],
)
def test_the_forces_of_an_independent_plate_model(columns, rows, stiffness, wind, gradient):
    outline = shapely.box(0, 0, 4000, 2800)
    pins = grid(np.linspace(200, 3800, columns), np.linspace(200, 2600, rows))
    found = shares(panel(pins, outline, outline, (70, 100, 160)), pin_stiffness=stiffness).values()
    # Without a stiffness, the last set is the rigid one.
    assert max(one.suction[-1, 0] for one in found) == approx(wind, rel=0.03)
    assert max(abs(one.curling[-1, 0]) for one in found) == approx(gradient, rel=0.03)


@pytest.mark.parametrize("seed", range(3))
def test_the_forces_are_in_equilibrium_whatever_the_stiffness(seed):
    rng = np.random.default_rng(seed)
    outline = WALL - shapely.box(1500, -10, 2400, 2000)
    points = [p for p in rng.uniform(100, (3900, 2900), (20, 2)) if outline.contains(shapely.Point(p))]
    found = shares(panel([pin(f"N{n}", *point) for n, point in enumerate(points)], outline, outline))
    arms = np.column_stack([np.ones(len(points)), (points - np.array(outline.centroid.coords[0])) / 1000])
    suction, curling, weight = np.concatenate([found[f"N{n}"] for n in range(len(points))], axis=2) @ arms
    assert suction == approx(np.tile((outline.area / 1e6, 0, 0), (len(suction), 1)), abs=0.01)
    assert curling == approx(0, abs=1e-6) and weight == approx(2 * suction, abs=1e-3)


def test_a_return_weighs_on_the_pins_beside_it():
    rib = slab(shapely.box(0, 0, 100, 3000), 180, 380)
    element = panel(grid((200, 3800), (200, 2800)), Solid.union([slab(WALL, 100, 180), rib]))
    found = shares(element, pin_stiffness=20.0)
    assert found["N200/200"].weight[0, 0] == approx(24 / 4 + 1.5 / 2 * 3750 / 3600, rel=0.005)
    ribbed = Result(held(facing=Solid.union([slab(WALL, 100, 180), rib])), **ALL)("normal_force", "N200/200")
    assert ribbed.status is OPEN and "returns or ribs" in ribbed.message


def test_four_pins_at_the_corners_take_a_quarter_of_the_wind_and_nothing_from_curling():
    check = Result(panel(grid((200, 3800), (200, 2800))), **ALL)("normal_force", "N200/200")
    assert (check.demand, check.capacity) == (approx(1.5 * 1.4 * 0.6 * 12 / 4, rel=0.005), 6.0)


def test_with_all_figures_every_connector_passes():
    distances = {"pin_max_spacing": 1200.0, "pin_min_edge_distance": 100.0, "pin_max_distance": 2500.0}
    result = Result(held(), **ALL, **distances)
    assert {check.status for check in result.findings.checks} == {PASS}
    assert sum(check.id == "sandwich.normal_force" for check in result.findings.checks) == 19
    assert result("fixed_point", "N200/200").demand == approx(np.hypot(1800, 1300))
    assert not any(
        "to have that checked" in str(c) for check in result.findings.checks for c in check.conditions
    )


@pytest.mark.parametrize("left_out", ["wind_pressure", "temperature_gradient", "pin_load", "pin_compression"])
def test_no_pin_passes_without_one_of_its_figures(left_out):
    result = Result(held(), **{key: value for key, value in ALL.items() if key != left_out})
    for check in result.findings.checks:
        if check.id == "sandwich.normal_force" and check.anchors[0].startswith("N"):
            assert check.status is OPEN and left_out in check.message


def test_wind_alone_can_fail_a_pin_and_does_not_lower_the_horizontal_load():
    result = Result(held(), **TYPE_TEST, **PINS | {"pin_load": 0.5}, wind_pressure=0.6)
    assert result("normal_force", "N1400/1000").status is FAIL
    assert result("normal_force").status is OPEN
    assert result.step("flat_anchorage", "N_d") == 4.0


def test_more_than_the_horizontal_load_counts_in_the_anchor_s_own_checks():
    result = Result(held(), **ALL | {"wind_pressure": 3.0})
    assert result.step("flat_anchorage", "N_d") == approx(result("normal_force").demand)
    assert result("normal_force").demand > 6
    for name in ("normal_force", "rated_load", "flat_anchorage"):
        assert result(name).status is OPEN and "horizontal_load = " in result(name).message


@pytest.mark.parametrize(("pins", "anchors"), [(1.0, 5000.0), (3.0, 20.0), (30.0, 30.0), (500.0, 2.0)])
def test_an_unknown_stiffness_covers_every_known_one(pins, anchors):
    unknown = Result(held(), **WEATHER, pin_load=6.0)
    known = Result(held(), **WEATHER, pin_load=6.0, pin_stiffness=pins, anchor_stiffness=anchors)
    for tag in ("S1", "S3", "N200/200", "N1400/1000", "N200/1000"):
        assert known("normal_force", tag).demand <= 1.005 * unknown("normal_force", tag).demand


def test_a_failure_that_hangs_on_the_stiffness_asks_for_it():
    settings = {"wind_pressure": 0.1, "temperature_gradient": 10.0, "pin_load": 4.0, "pin_compression": 4.0}
    check = Result(held(), **settings)("normal_force", "N200/200")
    assert check.status is OPEN and "pin_stiffness" in check.message
    stiff = Result(held(), **settings, pin_stiffness=1000.0, anchor_stiffness=1000.0)
    assert stiff("normal_force", "N200/200").status is FAIL


def test_pins_that_are_set_crosswise_share_one_spot():
    result = Result(held(pin("twin", 205, 200)), **ALL)
    assert result("normal_force", "twin").demand == approx(result("normal_force", "N200/200").demand)


def test_pins_that_were_exported_twice_take_the_whole_force():
    copies = [pin(f"copy {x} {z}", x, z) for x in (200, 3800) for z in (200, 2800)]
    result = Result(panel([*grid((200, 3800), (200, 2800)), *copies]), **ALL)
    for tag in ("N200/200", "copy 200 200"):
        assert result("normal_force", tag).demand == approx(1.5 * 1.4 * 0.6 * 12 / 4, rel=0.005)
    assert result.assumes("count as one")


def test_a_leaning_pin_does_not_pass_on_an_upright_one_s_resistance():
    slanting = pin("L", 1400, 1000, shape=body("Connector pin", depths=(90, 90)).rotate((40, 0, 0)))
    check = Result(held(slanting, without=("N1400/1000",)), **ALL)("normal_force", "L")
    assert check.status is OPEN and "leans 40°" in check.message


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"wind_pressure": 0.0}, "no wind acts"),
        ({"temperature_gradient": 0.0}, "never curls"),
        ({"pins_verified": True}, "are not used"),
    ],
)
def test_an_action_that_is_switched_off_shows_among_the_assumptions(given, words):
    assert Result(panel(grid((200, 3800), (200, 2800))), **ALL | given).assumes(words)


@pytest.mark.parametrize(
    ("heights", "status"),
    [((600, 1200, 1800, 2400), PASS), ((600, 1500, 2400), FAIL), ((610, 1200, 1800, 2400), FAIL)],
)
def test_a_generous_edge_distance_does_not_widen_the_spacing_in_a_narrow_strip(heights, status):
    strip = shapely.box(0, 0, 400, 3000)
    element = panel(grid((200,), heights), strip, strip)
    result = Result(element, pin_max_spacing=600.0, pin_max_edge_distance=600.0)
    assert [check.status for check in result.findings.checks if check.id == "sandwich.pin_grid"] == [status]


def test_turning_the_panel_changes_no_force():
    here, there = Result(held(), **ALL), Result(placed(held(), about("Z", 37), (5e8, 1e8, 0)), **ALL)
    for tag in ("S1", "N200/200", "N2600/1000"):
        assert there("normal_force", tag).demand == approx(here("normal_force", tag).demand, rel=0.005)


@pytest.mark.parametrize(
    ("element", "settings", "words"),
    [
        (held(tie("X", "Mystery", 2000, 400)), ALL, "unknown product"),
        (held(classes=("", "C30/37")), ALL, "class is not known"),
        (panel(grid((200, 2000, 3800), (200,))), ALL, "one line"),
        (held(), PINS | {"wind_speed": 26.0}, "terrain, building_height and temperature_gradient"),
        (held(), PINS | SITE | {"building_height": 250_000.0, "temperature_gradient": 3.0}, "200 m"),
    ],
)
def test_what_cannot_be_shared_is_not_checked(element, settings, words):
    check = Result(element, **settings)("normal_force", "N200/200")
    assert check.status is OPEN and words in check.message


@pytest.mark.parametrize(
    "given",
    [
        {"building_height": 9.0},
        {"wind_pressure": float("nan")},
        {"wind_pressure": 800.0},
        {"wind_coefficients": [1.0, -1.4]},
        {"temperature_gradient": -5.0},
        {"pin_max_spacing": 1.2},
        {"pin_stiffness": 0.0},
        {"pin_stiffness": 5000.0},
        {"pin_load": 3000.0},
        {"pin_compression": 500.0},
        {"pin_max_distance": 4.0},
        {"pin_min_edge_distance": 10.0},
        {"wind_pressure": 0.0008},
        {"wind_speed": 2.6},
        {"building_height": 1200.0},
        {"pin_max_spacing": 1200.0, "pin_max_edge_distance": 3000.0},
        {"pin_min_edge_distance": 300.0, "pin_max_edge_distance": 100.0},
    ],
)
def test_settings_that_cannot_be_meant(given):
    with pytest.raises(ValidationError):
        Settings.model_validate(given)


def test_a_rated_load_in_newtons_is_read_and_passes_nothing():
    checks = Result(held(), rated_load=25_000.0).findings.checks
    assert {(c.status, "in kN" in c.message) for c in checks if c.id == "sandwich.rated_load"} == {
        (OPEN, True)
    }


def test_without_figures_the_pins_stay_a_condition_that_says_what_to_give():
    check = Result(held(), **TYPE_TEST)("pins", "N200/200")
    assert check.status is PASS
    assert all(key in " ".join(check.conditions) for key in ("wind_pressure", "pin_load", "pin_max_spacing"))


@pytest.mark.parametrize(("verified", "status"), [(False, OPEN), (True, PASS)])
def test_a_facing_without_pins_does_not_pass_in_silence(verified, status):
    result = Result(
        panel([tie("S1", "MA 127", 1000, 1500), tie("S2", "MA 127", 3000, 1500)]), pins_verified=verified
    )
    (check,) = (check for check in result.findings.checks if check.id == "sandwich.pins")
    assert check.status is status and bool(check.conditions) == verified


@pytest.mark.parametrize(
    ("without", "spacing", "edge", "words"),
    [
        ((), 1200.0, 200.0, ""),
        ((), 1190.0, None, "more than 1190 mm apart"),
        ((), 1200.0, 190.0, "within 190 mm"),
        (("N1400/2800",), 1200.0, None, "more than 1200 mm apart"),
    ],
)
def test_the_grid(without, spacing, edge, words):
    result = Result(held(without=without), True, pin_max_spacing=spacing, pin_max_edge_distance=edge)
    (check,) = (check for check in result.findings.checks if check.id == "sandwich.pin_grid")
    assert check.status is (FAIL if words else PASS) and words in check.message
    assert any(shape.check_id == check.id for shape in result.findings.shapes) == bool(words)


@pytest.mark.parametrize(("size", "status"), [(400, PASS), (800, FAIL)])
def test_an_opening_needs_pins_along_its_edges_and_a_small_hole_does_not(size, status):
    outline = WALL - shapely.box(2000 - size / 2, 1500 - size / 2, 2000 + size / 2, 1500 + size / 2)
    pins = grid((150, 1200, 2000, 2800, 3850), (150, 800, 2200, 2850)) + grid(
        (150, 1200, 2800, 3850), (1500,)
    )
    result = Result(panel(pins, outline, outline), pin_max_spacing=1200.0, pin_max_edge_distance=200.0)
    assert [check.status for check in result.findings.checks if check.id == "sandwich.pin_grid"] == [status]


@pytest.mark.parametrize(
    ("given", "name"),
    [({"pin_min_edge_distance": 210.0}, "edge_distance"), ({"pin_max_distance": 2200.0}, "fixed_point")],
)
def test_a_pin_s_distances(given, name):
    result = Result(held(), **given)
    assert (result(name, "N200/200").status, result(name, "N1400/1000").status) == (FAIL, PASS)
