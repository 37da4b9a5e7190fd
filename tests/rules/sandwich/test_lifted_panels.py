"""A panel's connectors in each attitude in which it hangs."""

import math

import pytest
from pytest import approx

from castin.authoring import ModelBuilder
from castin_proto.report_pb2 import STATUS_FAIL, STATUS_NOT_CHECKED, STATUS_PASS
from checking import anchors_of, checked

TYPE_TEST = "[sandwich]\nrated_load = 25\nmax_distance = 3000\n"
# The facing is 2.4 × 3.6 × 0.07 m.
WEIGHT = 15.12
# On springs this soft the facing is rigid, and statics gives their forces.
SOFT = "pin_stiffness = 0.01\nanchor_stiffness = 0.01\n"


def panel(on_its_side=False, horizontal="FA 200-2.0", lifters=(600, 1800), **form):
    model = ModelBuilder(**form)
    unit = model.sandwich("P", 2400, 3600)
    unit.sandwich_anchor("FA 200-2.0", 400, 1800, tag="S1")
    unit.sandwich_anchor("FA 200-2.0", 2000, 1800, tag="S2")
    if horizontal:
        unit.sandwich_anchor(horizontal, 1200, 1800, "horizontal", tag="S3")
    for x in (400, 1200, 2000):
        for z in (600, 3000):
            unit.sandwich_anchor("Connector pin", x, z, tag=f"N{x}/{z}")
    for x in lifters:
        unit.anchor("DWL Rd36", (x, 90, 3600), tag=f"L{x}")
    for z in (900, 2700) * on_its_side:
        unit.anchor("DWL Rd36", (2400, 90, z), (1, 0, 0), tag=f"M{z}")
    return model


def found(model, lifting="tilt_up = false", sandwich=""):
    report = checked(model, f"{TYPE_TEST}{sandwich}\n[lifting]\n{lifting}", skip_suggestions=True)
    tags = {anchor.global_id: tag for tag, anchor in anchors_of(report).items()}
    return {
        (tags[anchor], check.id.removeprefix("sandwich."), check.load_case): check
        for check in report.elements[0].checks
        for anchor in check.anchors
    }


def test_on_its_side_the_whole_facing_rests_on_the_horizontal_anchor():
    checks = found(panel(on_its_side=True))
    assert checks["S3", "rated_load", "service"].demand == approx(0, abs=1e-6)
    assert checks["S3", "rated_load", "transport"].demand == approx(1.35 * 1.3 * WEIGHT)
    assert checks["S3", "rated_load", "transport"].status == STATUS_FAIL
    assert checks["S1", "rated_load", "transport"].demand == approx(1.35 * 1.3 * WEIGHT / 2, rel=0.04)


def test_without_a_horizontal_anchor_it_cannot_hang_on_its_side():
    assert found(panel(True, horizontal=""))["S1", "layout", "transport"].status == STATUS_FAIL


@pytest.mark.parametrize("factor", [1.3, 2.5])
def test_upright_only_more_than_a_crane_s_factor_is_a_load_case(factor):
    check = found(panel(), f"tilt_up = false\ndynamic_factor = {factor}").get(
        ("S1", "rated_load", "transport")
    )
    assert check is None if factor == 1.3 else check.demand == approx(1.35 * 2.5 * WEIGHT / 2)


@pytest.mark.parametrize(("pin_load", "status"), [(3, STATUS_FAIL), (3.7, STATUS_PASS)])
def test_tilted_from_the_form_the_facing_hangs_on_its_pins(pin_load, status):
    checks = found(panel(), "tilt_up = true", f"{SOFT}pin_load = {pin_load}\nhorizontal_load = 3")
    pins = checks["N400/600", "lying", "tilt_up"]
    # Each of nine holds 0.8 × 1.2 m, with 1.75 kN/m² of weight and 1 kN/m² of adhesion.
    assert (pins.demand, pins.status) == (approx(1.35 * 2.75 * 0.96, rel=0.005), status)
    supports = checks["S1", "lying", "tilt_up"]
    assert supports.status == STATUS_NOT_CHECKED and "horizontal_load = 4" in supports.message


def test_a_lying_facing_waits_for_pin_load_and_needs_no_stiffness():
    waiting = found(panel(), "tilt_up = true")["N400/600", "lying", "tilt_up"]
    assert waiting.status == STATUS_NOT_CHECKED and "pin_load" in waiting.message
    checks = found(panel(), "tilt_up = true", "pin_load = 6\nhorizontal_load = 17")
    assert {check.status for key, check in checks.items() if key[1] == "lying"} == {STATUS_PASS}
    # Beside soft supporting anchors, the six pins carry nearly all of it.
    assert checks["N400/600", "lying", "tilt_up"].demand > 0.95 * 1.35 * 2.75 * 8.64 / 6


@pytest.mark.parametrize("where", ["lifting", "sandwich"])
def test_either_table_can_say_which_way_a_lying_panel_stands(where):
    lying = panel(rotation=[(1, 0, 0), (0, 0, -1), (0, 1, 0)])
    up = {"lifting": "tilt_up = false\n", "sandwich": ""}
    up[where] += "up = [0, -1, 0]"
    there, here = found(lying, **up), found(panel())
    assert {key: check.status for key, check in there.items()} == {key: c.status for key, c in here.items()}


def test_the_lifting_anchors_carry_the_cladding_that_is_stated():
    def carried(sandwich):
        checks = found(panel(), "tilt_up = false\nsling_angle = 0", sandwich)
        return 2 * checks["L600", "lifting.load", "transport"].demand

    assert carried("cladding_weight = 0.8") - carried("") == approx(1.3 * 0.8 * 2.4 * 3.6)


def test_the_settings_count_for_a_panel_whose_lifting_anchors_are_not_modelled():
    checks = found(panel(lifters=()), "tilt_up = true\ndynamic_factor = 2.5", f"{SOFT}pin_load = 9")
    assert checks["S1", "rated_load", "transport"].demand == approx(1.35 * 2.5 * WEIGHT / 2)
    assert checks["N400/600", "lying", "lifting"].demand == approx(1.35 * 2.5 * 1.75 * 0.96, rel=0.005)


def test_pins_that_tilting_would_overload_wait_for_the_answer():
    check = found(panel(), "", "pin_load = 1")["N400/600", "lying", "tilt_up"]
    assert check.status == STATUS_NOT_CHECKED and "tilt_up = " in check.message


def test_connectors_wait_for_a_lifting_anchor_that_could_not_be_measured():
    model = ModelBuilder()
    unit = model.sandwich("P", 2400, 3600)
    unit.sandwich_anchor("MA 127", 1200, 1800, tag="S1")
    unit.anchor("DWL Rd36", (3700, 90, 900), (1, 0, 0), tag="L1")
    assert "L1 could not be measured" in found(model)["S1", "layout", "transport"].message


def pinned(heights):
    model = ModelBuilder()
    unit = model.sandwich("P", 2400, 3600)
    for x in (400, 1200, 2000):
        for z in heights:
            unit.sandwich_anchor("Connector pin", x, z, tag=f"N{x}/{z}")
    return found(model, "tilt_up = true", f"{SOFT}pin_load = 50")


def test_an_overhang_pries_on_the_last_pins():
    # The facing's middle is 0.2 m below the first row, and 1 m below the second.
    force = 1.35 * (1.0 / 0.8) * 2.75 * 8.64 / 3
    assert pinned((2000, 2800))["N400/2000", "lying", "demoulding"].demand == approx(force, rel=0.005)


def test_pins_in_one_line_do_not_hold_a_lying_facing():
    assert pinned((2000,))["N400/2000", "lying", "demoulding"].status == STATUS_NOT_CHECKED


def test_a_panel_that_hangs_askew_loads_its_horizontal_anchor():
    check = found(panel(lifters=(600,)), "tilt_up = false\nmax_tilt = 30")["S3", "rated_load", "transport"]
    assert check.demand == approx(1.35 * 1.3 * WEIGHT * 600 / math.hypot(600, 1800), rel=0.01)
