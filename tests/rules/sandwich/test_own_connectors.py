"""Supporting anchors, pins and diagonal ties from `[[product]]` entries, in IFC files."""

import subprocess
import sys

import pytest
from pytest import approx

from castin.authoring import ModelBuilder
from castin.inputs.project import Project
from castin_geometry.errors import InputError
from castin_proto.report_pb2 import STATUS_FAIL, STATUS_NOT_CHECKED, STATUS_PASS
from castin_rules.sandwich.products import cut_to
from checking import anchors_of, checked
from own_connectors import ANCHOR, PIN, TIE, WEATHER

PRODUCTS = Project("own.toml", (PIN + ANCHOR + TIE).encode()).catalogue.products
# Of a facing of 4 × 3 × 0.07 m.
WEIGHT = 1.35 * 21.0


def on_anchors(
    layers=(160, 100, 70), material="C30/37", anchor=PRODUCTS["Blade 160"], pin=PRODUCTS["Needle 4"]
):
    model = ModelBuilder()
    unit = model.sandwich("P", 4000, 3000, layers, material=material)
    unit.sandwich_anchor(anchor, 800, 1500, tag="S1")
    unit.sandwich_anchor(anchor, 3200, 1500, tag="S2")
    unit.sandwich_anchor(anchor, 2000, 1500, "horizontal", tag="S3")
    for x in (200, 1400, 2600, 3800):
        for z in (200, 1000, 2000, 2800):
            unit.sandwich_anchor(pin, x, z, tag=f"N{x}/{z}")
    return model


def on_ties(xs=range(200, 4000, 600), length=2700, more=None):
    model = ModelBuilder()
    unit = model.sandwich("P", 4000, 3000)
    for x in xs:
        unit.sandwich_anchor(cut_to(PRODUCTS["Lattice 180"], length), x, 1500, tag=f"T{x}")
    if more:
        unit.sandwich_anchor(*more, tag="S1")
    return model


class Found:
    def __init__(self, model, settings=WEATHER, products=PIN + ANCHOR + TIE, suggest=False):
        report = checked(model, f"[sandwich]\n{settings}\n{products}", skip_suggestions=not suggest)
        self.element, self.anchors = report.elements[0], anchors_of(report)

    def __call__(self, name, tag=None):
        own = (c for c in self.element.checks if tag is None or self.anchors[tag].global_id in c.anchors)
        return max((c for c in own if c.id == f"sandwich.{name}"), key=lambda c: c.status == STATUS_FAIL)


def test_a_panel_on_own_anchors_and_pins_passes_with_the_worse_of_two_rows():
    found = Found(on_anchors())
    assert found.element.status == STATUS_PASS
    load, across = found("rated_load", "S1"), found("normal_force", "S1")
    assert (load.demand, load.capacity) == approx((WEIGHT / 2, 30 * (1 - across.demand / 20)))
    assert found("normal_force", "N200/200").capacity == 5
    assert found("fixed_point", "N200/200").capacity == 4000
    assert "made up" in load.source


def test_figures_that_hold_together_do_not_interact():
    assert (
        Found(on_anchors(), products=PIN + ANCHOR + 'interaction = "none"')("rated_load", "S1").capacity == 30
    )


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ({"layers": (160, 220, 70)}, "covers 60 to 200 mm"),
        ({"layers": (160, 50, 70)}, "covers 60 to 200 mm"),
        ({"layers": (160, 100, 66)}, "need 70 mm"),
        ({"material": "C25/30"}, "need C30/37"),
    ],
)
def test_outside_an_entry_s_range_nothing_passes(form, words):
    found = Found(on_anchors(**form))
    for name, tag in (("rated_load", "S1"), ("normal_force", "S1"), ("normal_force", "N200/200")):
        assert found(name, tag).status == STATUS_NOT_CHECKED and words in found(name, tag).message


def test_own_products_wait_for_the_weather_or_a_stated_load():
    found = Found(on_anchors(), "")
    for check in (found("rated_load", "S1"), found("normal_force", "N200/200")):
        assert check.status == STATUS_NOT_CHECKED and "temperature_gradient" in check.message
    stated = Found(on_anchors(), "horizontal_load = 5\npins_verified = true")
    assert stated.element.status == STATUS_PASS
    assert stated("rated_load", "S1").capacity == approx(30 * (1 - 5 / 20))
    assert Found(on_anchors(), "horizontal_load = 21")("rated_load", "S3").status == STATUS_FAIL


def test_one_entry_serves_the_pins_that_a_model_names_in_general():
    mapped = PIN.replace("[50, 60]", "50") + ANCHOR + '[[map]]\nname = "Connector pin"\nproduct = "Needle 4"'
    assert Found(on_anchors(pin="Connector pin"), products=mapped).element.status == STATUS_PASS


def test_a_pin_is_held_against_its_entry_s_depth():
    check = Found(on_anchors(), products=PIN.replace("[50, 60]", "[50, 70]") + ANCHOR)(
        "embedment", "N200/200"
    )
    assert (check.status, check.demand, check.capacity) == (STATUS_FAIL, 70, approx(60))


def test_the_maker_s_spacing_counts_and_its_fix_works():
    found = Found(on_anchors(), products=PIN + ANCHOR + "min_spacing = 1250", suggest=True)
    assert (found("spacing", "S1").demand, found("spacing", "S1").capacity) == (1250, approx(1200))
    assert any(one.fixes for tag in ("S1", "S3") for one in found.anchors[tag].suggestions)


def test_a_larger_product_of_the_family_is_suggested():
    family = 'family = "Blade"\n'
    weak = ANCHOR.replace("load = 30", "load = 10") + family
    found = Found(
        on_anchors(), products=PIN + weak + ANCHOR.replace("Blade 160", "Blade 170") + family, suggest=True
    )
    assert "Blade 170" in [one.product for one in found.anchors["S1"].suggestions]


def test_diagonal_ties_carry_the_weight_and_need_no_pins():
    found = Found(on_ties())
    assert found.element.status == STATUS_PASS
    load, across = found("rated_load", "T2000"), found("normal_force", "T2000")
    assert across.capacity == approx(15 * 0.3)
    assert (load.demand, load.capacity) == approx((WEIGHT / 7, 12 * 2.7 * (1 - across.utilisation)), rel=1e-3)
    assert found("fixed_point", "T200").demand == approx((1800**2 + 1200**2) ** 0.5, abs=1)


@pytest.mark.parametrize(
    ("form", "name", "status"),
    [
        ({"xs": (200, 800, 1400, 2600, 3200, 3800)}, "pin_grid", STATUS_FAIL),
        ({"length": 2100}, "pin_grid", STATUS_FAIL),
        ({"length": 2960}, "edge_distance", STATUS_FAIL),
        ({"more": (PRODUCTS["Blade 160"], 1700, 1500)}, "rated_load", STATUS_NOT_CHECKED),
    ],
)
def test_ties_that_cannot_pass(form, name, status):
    assert Found(on_ties(**form))(name).status == status


def test_a_lying_facing_hangs_on_its_ties():
    check = Found(on_ties(), WEATHER + "[lifting]\ntilt_up = true")("lying")
    assert check.status == STATUS_PASS and 1.35 * 2.75 * 12 / 63 < check.demand < check.capacity == approx(
        4.5
    )


@pytest.mark.parametrize(("interaction", "status"), [("linear", STATUS_FAIL), ("none", STATUS_PASS)])
def test_while_a_panel_rises_its_ties_carry_both_ways(interaction, status):
    # On such soft springs the facing is rigid, so each of the 7 × 9 pitches takes the same.
    tie = TIE.replace("load = 12, tension = 15", "load = 2.4, tension = 2.5").replace("= 30 ", "= 0.01 ")
    calm = "wind_pressure = 0\ntemperature_gradient = 0\n[lifting]\ntilt_up = true"
    found = Found(on_ties(), calm, f'{tie}interaction = "{interaction}"')
    check, per_metre = found("lying"), WEIGHT / (7 * 2.7)
    assert found("rated_load").status == STATUS_PASS and check.status == status
    if status == STATUS_FAIL:
        assert check.utilisation == approx(1.3 * per_metre * (2.4**-2 + 2.5**-2) ** 0.5, rel=0.01)


def test_a_tie_that_is_shorter_than_its_pitch_carries_nothing():
    assert "less than its pitch" in Found(on_ties(length=200))("rated_load").message


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (PIN.replace("max_spacing = 1200", ""), '"max_spacing" is missing'),
        (PIN + "pitch = 300", 'does not go with kind = "pin"'),
        (PIN.replace("tension = 6", "load = 3, tension = 6"), "a pin carries none"),
        (PIN.replace("insulation = 200", "insulation = 60"), "same insulation"),
        (PIN.replace("tension = 6", "tension = nan"), "tension"),
        (PIN.replace("= 300", "= 90"), "exceeds max_edge_distance"),
        (PIN.replace("[50, 60]", "210"), "embedment exceeds"),
        (PIN.replace("C30/37", "strong"), "not a concrete class"),
        (ANCHOR.replace("width = 160", ""), '"width" is missing'),
        (ANCHOR.replace("load = 40, ", ""), "load.* is missing"),
        (TIE.replace("pitch = 300", "pitch = 0.3"), "pitch"),
        (TIE.replace("load = 12", "load = 12000"), "load"),
        (TIE.replace("max_edge_distance = 300", "max_edge_distance = 3000"), "exceeds max_spacing"),
        (PIN.replace("tension = 6", "tension = 400"), "write it in kN"),
        (PIN.replace("stiffness = 20", "stiffness = 5000"), "write it in kN"),
        (PIN.replace("[50, 60]", "5"), "embedment"),
        (PIN.replace("min_edge_distance = 100", "min_edge_distance = 10"), "min_edge_distance"),
        (ANCHOR + "min_spacing = 1.0", "it is in mm"),
        (ANCHOR + "pin_clearance = 0.18", "it is in mm"),
    ],
)
def test_entries_that_are_refused(entry, words):
    with pytest.raises(InputError, match=words):
        Project("own.toml", entry.encode())


def test_a_panel_without_these_inputs_needs_no_scipy(tmp_path):
    (tmp_path / "panel.ifc").write_bytes(on_anchors(anchor="FA 200-2.0", pin="Connector pin").to_bytes())
    script = (
        "import sys; from castin.engine import check_model; from castin_proto.service_pb2 import *\n"
        "project = File(name='p', data=b'[lifting]\\ntilt_up = true')\n"
        "report = check_model('p', open('panel.ifc', 'rb').read(), Inputs(project=project), Options())\n"
        "print(any(c.id == 'sandwich.lying' for c in report.elements[0].checks), 'scipy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).split() == [
        b"True",
        b"False",
    ]
