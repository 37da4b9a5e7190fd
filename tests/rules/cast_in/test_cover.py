"""Expected covers follow from the sizes of the shapes."""

import numpy as np
import pytest
import shapely

from anchor_shapes import SHAPES, bent, headed, l_bolt, rod, tube
from castin.authoring import ModelBuilder, Prism
from castin.authoring import rod as plain_rod
from castin_proto.report_pb2 import STATUS_FAIL, STATUS_NOT_CHECKED, STATUS_PASS
from checking import anchors_of, checked
from form_models import report_of
from ifc_sketch import Sketch, block

STATED = "[concrete]\ncover = 40\n"
BLOCK = block((0, 0, -600), (1500, 1500, 0))


def covers(report):
    return [check for element in report.elements for check in element.checks if check.id == "cast_in.cover"]


def cover_of(bodies, at, project=STATED, concrete=(BLOCK,), name="Anchor bolt", **options):
    sketch = Sketch(**options)
    parts = [sketch.add("IfcFooting", "F1", body, material="C30/37") for body in concrete]
    anchor = sketch.steel(name, [body.translate((*at, 0)) for body in bodies], material="8.8", Tag="B1")
    sketch.assembly("Unit", *parts, anchor)
    (check,) = covers(report_of(sketch, project, skip_suggestions=True))
    return check


@pytest.mark.parametrize(
    ("bodies", "at", "present", "face"),
    [
        (headed(), (60, 750), 60 - 23, "a side face"),
        (headed(h_ef=570), (750, 750), 600 - 582, "the far face"),
        (l_bolt(), (1385, 750), 1500 - 1385 - 90, "a side face"),
        (SHAPES["washer plate"][1], (750, 70), 70 - 40, "a side face"),
        ([bent(20, [(0, 80), (0, -120), (90, -120), (90, -35)])], (750, 750), 35, "the face that it enters"),
    ],
    ids=["head", "soffit", "hook", "washer", "hook that comes back up"],
)
def test_a_want_of_stated_cover_fails(bodies, at, present, face):
    check = cover_of(bodies, at)
    assert (check.status, check.demand, check.capacity) == (STATUS_FAIL, 40, pytest.approx(present, abs=0.1))
    assert face in check.message


def test_exactly_the_cover_passes_and_hides_no_utilisation():
    check = cover_of(headed(), (63, 750))
    assert check.status == STATUS_PASS
    assert not check.HasField("utilisation")


def test_it_does_not_depend_on_where_the_model_stands():
    turn = np.linalg.qr(np.random.default_rng(5).normal(size=(3, 3)))[0]
    check = cover_of(l_bolt(), (1385, 750), rotation=turn * np.linalg.det(turn), offset=(4e8, -3e8, 1e5))
    assert check.capacity == pytest.approx(25, abs=0.1)


def test_a_void_below_the_head_is_a_face():
    concrete = BLOCK - block((-10, 700, -400), (1510, 800, -230))
    assert cover_of(headed(), (750, 750), concrete=[concrete]).capacity == pytest.approx(230 - 212)


def test_a_hook_that_sticks_out_has_none():
    check = cover_of(l_bolt(), (1440, 750), "")
    assert (check.status, check.capacity) == (STATUS_FAIL, pytest.approx(0, abs=1e-6))


@pytest.mark.parametrize(
    "concrete",
    [
        [BLOCK - rod(50, -215, 10).translate((750, 750, 0))],
        [block((0, 0, -220), (1500, 1500, 0)), block((0, 0, -600), (1500, 1500, -220.3))],
    ],
    ids=["its own cut-out", "a hairline gap"],
)
def test_what_is_no_face(concrete):
    assert cover_of(headed(), (750, 750), concrete=concrete).status == STATUS_PASS


@pytest.mark.parametrize(
    ("depth", "status"), [(565, STATUS_PASS), (580, STATUS_NOT_CHECKED), (592, STATUS_FAIL)]
)
def test_an_assumed_cover_fails_only_below_ten_millimetres(depth, status):
    assert cover_of(headed(h_ef=depth - 12), (750, 750), "").status == status


def test_the_anchors_may_have_a_cover_of_their_own():
    assert cover_of(headed(), (60, 750), f"{STATED}[cast_in]\ncover = 30").status == STATUS_PASS


def test_a_tube_through_the_element_has_no_buried_end():
    sketch = Sketch()
    sketch.add("IfcSlab", "S", block((0, 0, -200), (3000, 1500, 0)), material="C30/37")
    sketch.steel("Lifting eye", tube(60, 52, -200, 0).translate((1500, 750, 0)))
    assert covers(report_of(sketch)) == []


def pek_at_its_least_edge_distance():
    """Table 3 allows 50 mm, which leaves its head of 38 mm a cover of 31."""
    model = ModelBuilder()
    model.footing("F", 1500, 1500, 600).bolt_group("PEK 16", (150, 750, 0), 200)
    return model


def test_a_makers_distances_go_before_an_assumed_cover():
    assert {check.status for check in covers(checked(pek_at_its_least_edge_distance()))} == {STATUS_PASS}


def test_a_stated_cover_goes_before_them_and_gets_its_move():
    report = checked(pek_at_its_least_edge_distance(), STATED)
    assert sorted(c.capacity for c in covers(report) if c.status == STATUS_FAIL) == pytest.approx([31, 31])
    for anchor in anchors_of(report).values():
        assert list(anchor.suggestions[0].move_mm) == [9, 0, 0]


def test_a_makers_distances_do_not_answer_for_a_void_beside_the_foot():
    model = ModelBuilder()
    void = Prism(shapely.box(1040, 0, 1300, 2000), -400, -195)
    unit = model.slab("S", shapely.box(0, 0, 3000, 2000), 400, openings=[void])
    unit.anchor("K5.0", (1000, 1000, 0), tag="L1")
    unit.anchor("K5.0", (2000, 1000, 0), tag="L2")
    report = checked(model, skip_suggestions=True)
    status = {name: c.status for c in covers(report) for name in c.anchors}
    assert [status[a.global_id] for a in anchors_of(report).values()] == [STATUS_NOT_CHECKED, STATUS_PASS]


@pytest.mark.parametrize("project", ["", STATED])
def test_a_lifter_in_a_wall_of_its_least_thickness_passes(project):
    model = ModelBuilder()
    wall = model.wall("W", 3000, 2000, 80)
    for x in (700, 2300):
        wall.anchor("DWL Rd16", (x, 40, 2000))
    assert {check.status for check in covers(checked(model, project, skip_suggestions=True))} == {STATUS_PASS}


def panel(product, facing=70, **options):
    model = ModelBuilder()
    unit = model.sandwich("P", 3000, 2500, (160, 100, facing))
    if options:
        unit.anchor(product, (1500, 210, 1250), (0, 1, 0), **options)
    else:
        unit.sandwich_anchor(product, 1500, 1250)
    return model


@pytest.mark.parametrize("product", ["FA 200-2.0", "MA 102", "Connector pin"])
def test_sandwich_anchors_in_an_ordinary_facing_pass(product):
    (check,) = covers(checked(panel(product), STATED, skip_suggestions=True))
    assert check.status == STATUS_PASS


def test_a_pin_that_nearly_reaches_the_outside_fails():
    (check,) = covers(checked(panel("Connector pin", shape=plain_rod(4, 100, 116)), skip_suggestions=True))
    assert (check.status, check.demand, check.capacity) == (STATUS_FAIL, 10, pytest.approx(4))
