"""Placing a sandwich panel's connectors. Products' figures are made up."""

from collections import Counter

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import box

from castin.authoring import ModelBuilder
from castin.authoring.representations import UPRIGHT, Prism
from castin.engine import check_model
from castin.engine.placing.runs import place_model
from castin_proto.placing_pb2 import OUTCOME_LEFT_ALONE, OUTCOME_NO_LAYOUT, OUTCOME_PLACED, PlaceOptions
from castin_proto.report_pb2 import STATUS_NOT_CHECKED, STATUS_PASS
from castin_proto.service_pb2 import Options
from checking import inputs
from own_connectors import ANCHOR, PIN, TIE, WEATHER

YARD = (
    "[lifting]\ntilt_up = false\ncube_strength = 25\nsling_angle = 0\nequaliser = true\nmax_tilt = 10\n"
    "[handling]\ncheck = false\n"
)
RATED = "rated_load = 25\nmax_distance = 3500\n"
GRID = "pin_max_spacing = 1200\npin_max_edge_distance = 300\npin_min_edge_distance = 100\n"
WALL = box(0, 0, 4000, 2800)
WINDOW = WALL - box(1400, 900, 2600, 2100)
QUICK = Options(skip_suggestions=True)


def project(sandwich=RATED, products=None, more="", yard=YARD):
    return f"{yard}[place]\nproducts = {products or ['*']}\n[sandwich]\n{sandwich}{more}"


def add_panel(model, outline, joints=(), layers=(160, 100, 70), name="P", **where):
    unit, (bearing, gap, _) = model.element(name, **where), layers
    unit.cavity = (bearing, bearing + gap)
    unit.part(Prism(outline, -bearing, 0, UPRIGHT), name="bearing layer", material="C30/37")
    unit.part(Prism(outline, -bearing - gap, -bearing, UPRIGHT), name="insulation", material="EPS")
    pieces = outline - shapely.union_all([shapely.Polygon(), *(box(x - 8, -1, x + 8, 9000) for x in joints)])
    for piece in shapely.get_parts(pieces):
        unit.part(Prism(piece, -sum(layers), -bearing - gap, UPRIGHT), name="facing", material="C30/37")
    return unit


def one_panel(*form, **more):
    model = ModelBuilder()
    return model, add_panel(model, *form, **more)


class Placed:
    def __init__(self, model, text=None):
        self.inputs, data = inputs(text or project()), model if isinstance(model, bytes) else model.to_bytes()
        self.report, self.data = place_model("m.ifc", data, self.inputs, QUICK, PlaceOptions())
        self.layout = self.report.layouts[0]
        self.told = " ".join((self.layout.reason, self.layout.way_out, *self.layout.notes))

    def of(self, letter):
        return [anchor for anchor in self.layout.anchors if anchor.tag[0] == letter]

    def points(self, letter):
        return np.array([anchor.position_mm for anchor in self.of(letter)])[:, ::2]

    @property
    def checked(self):
        return check_model("placed.ifc", self.data, self.inputs, QUICK)


def test_a_plain_panel_gets_two_anchors_about_its_centre_one_across_and_a_grid():
    placed = Placed(one_panel(WALL)[0], project(RATED + GRID))
    assert placed.report.status == STATUS_PASS
    assert sorted(placed.points("S").tolist()) == [[1000, 1400], [2000, 1400], [3000, 1400]]
    assert [abs(anchor.placement.x[2]) for anchor in placed.of("S")] == approx([1, 1, 0])
    pins = placed.points("N")
    assert len(pins) == 12 and not (pins % 50).any()
    assert {(200, 200), (3800, 200), (200, 2600), (3800, 2600)} <= set(map(tuple, pins.tolist()))


def test_placing_again_adds_nothing():
    placed = Placed(one_panel(WINDOW)[0])
    assert "castin's choice" in placed.told
    again = Placed(placed.data)
    assert again.layout.outcome == OUTCOME_LEFT_ALONE and again.data == placed.data


def test_a_wall_with_a_layer_set_is_a_panel_too():
    model = ModelBuilder()
    model.sandwich("P", 4000, 2800, layer_set=True, openings=[box(1400, 900, 2600, 2100)])
    placed = Placed(model)
    assert len(placed.of("S")) == 3 and placed.report.status == STATUS_PASS


def test_equal_panels_get_equal_layouts_wherever_they_stand():
    model, outline = ModelBuilder(), box(0, 0, 4130, 2790) - box(700, 900, 1900, 2100)
    add_panel(model, outline)
    add_panel(model, outline, name="Q", at=(5e8, 3e8, 7000.3), angle=143.7)
    first, second = Placed(model).report.layouts
    assert len(first.anchors) > 15 and first.mark == second.mark
    for one, other in zip(first.anchors, second.anchors, strict=True):
        assert (one.product, list(one.own_position_mm)) == (
            other.product,
            approx(other.own_position_mm, abs=0.11),
        )


def random_panel(rng):
    length, height = float(rng.integers(300, 700) * 10), float(rng.integers(260, 340) * 10)
    joints = [round(length / 2)] * (length > 5500)
    outline = box(0, 0, length, height)
    for start, end in zip((0, *joints), (*joints, length), strict=True):
        width = rng.uniform(600, end - start - 1500)
        left = rng.uniform(start + 600, end - 600 - width)
        sill = rng.choice([-1, rng.uniform(700, 1000)])
        outline -= box(left, sill, left + width, height - rng.uniform(600, 800))
    return (
        outline,
        joints,
        (int(rng.choice([140, 180])), int(rng.choice([80, 140, 200])), int(rng.choice([70, 80]))),
    )


@pytest.mark.parametrize("seed", range(4))
def test_every_connector_in_a_random_panel_passes(seed):
    rng = np.random.default_rng(seed)
    outline, joints, layers = random_panel(rng)
    own = project(WEATHER, ["DWL*", "Blade*", "Needle*"], PIN + ANCHOR)
    placed = Placed(one_panel(outline, joints, layers)[0], own if seed % 2 else project(RATED + GRID))
    assert placed.checked.status == STATUS_PASS, placed.told
    assert len(placed.of("S")) >= 3 * (1 + len(joints))
    assert outline.buffer(-99).contains(shapely.MultiPoint(placed.points("N")))


def test_without_the_maker_s_figures_it_keeps_its_lifters_and_says_what_to_add():
    placed = Placed(one_panel(WALL)[0], project(""))
    assert {anchor.kind for anchor in placed.layout.anchors} == {"lifting"}
    assert placed.report.status == STATUS_NOT_CHECKED
    # Half of 1.35 × 19.6 kN, at a quarter of the length.
    for words in ("under [sandwich]", "rated_load = …", "14 kN", "max_distance = …", "1000 mm"):
        assert words in placed.told
    assert Placed(placed.data, project("")).layout.outcome == OUTCOME_NO_LAYOUT
    later = Placed(placed.data, project("rated_load = 14\nmax_distance = 1000\n"))
    assert later.layout.outcome == OUTCOME_PLACED and later.report.status == STATUS_PASS


@pytest.mark.parametrize(
    ("form", "text", "words"),
    [
        ((WALL,), project(yard=YARD.replace("up = false", "up = true")), "pin_load"),
        ((WALL,), project(RATED + "wind_pressure = 0.5\n"), "temperature_gradient"),
        ((WALL,), project("", ["DWL*", "Blade*", "Needle*"], PIN + ANCHOR), "wind_pressure"),
        ((WALL,), project(products=["DWL*"]), "no supporting anchor matches"),
        ((WALL,), project(products=["DWL*", "FA*"]), "Connector pin"),
        ((WALL,), project(RATED + "pin_max_distance = 1500\n"), "ivide the facing"),
        ((WALL,), project("rated_load = 2\nmax_distance = 3000\n"), "against 2.0 kN"),
        ((WALL, (), (160, 100, 60)), project(), "60 mm thick"),
        ((WALL, (300,)), project(), "no room"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_panel_without_a_layout_has_its_reason(form, text, words):
    placed = Placed(one_panel(*form)[0], text)
    assert not (placed.of("S") or placed.of("N")) and words in placed.told


def test_connectors_keep_clear_of_bars_and_wait_for_their_own():
    model, unit = one_panel(WALL)
    for z in (200, 1400, 2600):
        unit.bar([(50, 130, z), (3950, 130, z)], 16)
    products = ["FA*", "Connector pin"]
    assert "complete = false" in Placed(model, project(products=products)).told
    placed = Placed(model, project(products=products, more="[reinforcement]\ncomplete = false"))
    assert placed.report.status == STATUS_PASS and "no lifting anchors" in placed.told
    assert np.abs(placed.points("N")[:, 1, None] - (200, 1400, 2600)).min() >= 10


def test_a_heavy_facing_gets_four_vertical_anchors():
    placed = Placed(one_panel(WALL)[0], project("rated_load = 8\nmax_distance = 3000\n"))
    assert len(placed.of("S")) == 5 and placed.report.status == STATUS_PASS


def test_a_panel_that_hangs_on_its_side_gets_two_anchors_across():
    model, unit = one_panel(box(0, 0, 2400, 3600))
    for x, z in ((600, 900), (1800, 2700)):
        unit.anchor("DWL Rd36", (x, 90, 3600), tag=f"L{x}")
        unit.anchor("DWL Rd36", (2400, 90, z), (1, 0, 0), tag=f"M{z}")
    # One alone would take 1.35 × 1.3 × 15.12 = 26.5 kN.
    assert sum(abs(anchor.placement.x[0]) > 0.9 for anchor in Placed(model).of("S")) == 2


def test_a_narrow_facing_gets_one_vertical_anchor_and_two_across():
    placed = Placed(one_panel(box(0, 0, 800, 2800))[0], project(products=["FA*", "Conn*"]))
    assert placed.points("S")[:, 0] == approx(400) and placed.report.status == STATUS_PASS


def test_pins_stand_closer_where_they_carry_too_much():
    def pins(load):
        given = f"{RATED}{GRID}pin_load = {load}\npin_stiffness = 20\nanchor_stiffness = 20\n"
        given += "horizontal_load = 6\n"
        placed = Placed(
            one_panel(WALL)[0], project(given, ["FA*", "Conn*"], yard="[lifting]\ntilt_up = true\n")
        )
        assert placed.report.status == STATUS_PASS
        return len(placed.of("N"))

    assert pins(2.5) > pins(9)


def test_supporting_anchors_that_are_there_get_their_pins():
    model, unit = one_panel(WALL)
    unit.sandwich_anchor("MA 127", 1000, 1400, tag="S1")
    unit.sandwich_anchor("FA 200-2.0", 3000, 1400, tag="N1")
    placed = Placed(model)
    assert placed.of("N") and not placed.of("S") and "N1" not in [anchor.tag for anchor in placed.of("N")]
    assert placed.report.status == STATUS_PASS


def test_diagonal_ties_run_the_height_and_stop_at_a_window():
    placed = Placed(one_panel(WINDOW)[0], project(WEATHER, ["DWL*", "Lattice*"], TIE))
    assert placed.report.status == STATUS_PASS
    per_line = Counter(placed.points("S")[:, 0].tolist())
    assert all(count == (2 if 1300 < x < 2700 else 1) for x, count in per_line.items())
    assert np.diff(sorted(per_line)).max() <= 600


def test_a_facing_that_is_verified_elsewhere_is_left_alone():
    placed = Placed(one_panel(WALL)[0], project(more="[cast_in]\nfacing_verified = true"))
    assert {anchor.kind for anchor in placed.layout.anchors} == {"lifting"}
