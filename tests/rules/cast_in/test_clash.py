"""A bolt ø20 with a head ø46, 200 to 212 mm deep, stands at the origin unless a test gives another anchor."""

import numpy as np
import pytest
from manifold3d import Manifold

from anchor_shapes import SHAPES, SLEEVE, headed, nut, plate, rod, spherical_head, tube
from bar_shapes import bar
from castin.authoring import ModelBuilder
from castin_proto.report_pb2 import STATUS_FAIL, STATUS_NOT_CHECKED, STATUS_PASS
from checking import anchors_of, checked
from form_models import report_of
from ifc_sketch import Sketch, block

LIFTER = "Lifting anchor 2.5 t"
ALONG_Y = rod(25, -600, 600).rotate((90, 0, 0))
EYED = plate(60, 10, -260, -10) - rod(18, -20, 20).rotate((90, 0, 0)).translate((0, 0, -220))


def with_anchor(bodies=None, name="Anchor bolt M20", **options):
    sketch = Sketch(**options)
    sketch.add("IfcFooting", "F1", block((-750, -750, -700), (750, 750, 0)), material="C30/37")
    sketch.steel(name, bodies or headed(), Tag="A", material="S355")
    return sketch


def clash_of(report, tag="A"):
    anchor = anchors_of(report)[tag].global_id
    (check,) = (
        c for e in report.elements for c in e.checks if c.id == "cast_in.clash" and anchor in c.anchors
    )
    return check


def verdict(sketch, project=""):
    """With whether anything is said to be in its way."""
    check = clash_of(report_of(sketch, project, skip_suggestions=True))
    return check.status, "runs into" in check.message


CLEAR, NOTE, CLASH, OPEN = (
    (STATUS_PASS, False),
    (STATUS_PASS, True),
    (STATUS_FAIL, True),
    (STATUS_NOT_CHECKED, False),
)


def along_y(x, z, half=700):
    return [(x, -half, z), (x, half, z)]


@pytest.mark.parametrize(
    ("line", "diameter", "expected"),
    [
        (along_y(0, -100), 12, CLASH),
        (along_y(0, -100), 10, NOTE),
        (along_y(0, -100), 4, NOTE),
        (along_y(15, -100), 16, CLASH),
        (along_y(17, -100), 16, CLEAR),
        (along_y(18, -192), 16, CLEAR),
        (along_y(25, -206), 16, CLASH),
        (along_y(0, -220), 16, CLEAR),
        ([(0, 10, -100), (0, 700, -100)], 25, CLEAR),
        ([(0, 0, -150), (0, 0, -50)], 12, CLASH),
        ([(0, -700, -100), (0, -300, -100), (0, -300, 60), (0, 300, 60)], 16, CLASH),
    ],
    ids=[
        "through", "thin", "wire", "3 mm in", "1 mm in", "on the head", "through the head", "under the head",
        "ends at it", "within it", "above the concrete",
    ],
)  # fmt: skip
@pytest.mark.parametrize("turned", [False, True])
def test_bars(line, diameter, expected, turned):
    turn = np.linalg.qr(np.random.default_rng(2).normal(size=(3, 3)))[0]
    sketch = with_anchor(
        **({"rotation": turn * np.linalg.det(turn), "offset": (3e8, 1e8, 0)} if turned else {})
    )
    bar(sketch, line, diameter)
    assert verdict(sketch) == expected


def test_the_message_names_the_bar_and_its_place():
    sketch = with_anchor()
    product = bar(sketch, along_y(0, -100), 20, name="Pos 7")
    assert f'ø20 bar "Pos 7" ({product.GlobalId}) 100 mm deep' in clash_of(report_of(sketch)).message


def test_a_tendon_is_never_bent_aside():
    sketch = with_anchor()
    bar(sketch, along_y(0, -100), 9.3, ifc_class="IfcTendon")
    assert verdict(sketch) == CLASH


@pytest.mark.parametrize(("x", "expected"), [(0, OPEN), (300, CLEAR)])
def test_an_unread_bar_leaves_open_only_what_it_may_reach(x, expected):
    sketch = with_anchor()
    bar(sketch, along_y(x, -100), 0)
    assert verdict(sketch) == expected


def test_a_certain_clash_goes_before_an_unread_bar():
    sketch = with_anchor()
    bar(sketch, along_y(0, -100), 0)
    bar(sketch, along_y(0, -150), 16)
    assert verdict(sketch) == CLASH


def loop(x, z):
    return [(x, -110, z - 400), (x, -15, z), (x, 15, z), (x, 110, z - 400)]


@pytest.mark.parametrize(
    ("bodies", "line", "diameter", "expected"),
    [
        ([EYED], along_y(0, -220), 16, CLEAR),
        ([EYED], along_y(0, -223), 20, CLEAR),
        ([EYED], loop(0, -220), 14, CLEAR),
        ([EYED], loop(0, -150), 14, CLASH),
        ([plate(60, 10, -260, -10)], loop(0, -220), 14, CLEAR),
        ([plate(60, 10, -260, -10)], along_y(0, -220), 14, CLASH),
        ([plate(60, 10, -260, -10)], loop(0, -40), 14, CLASH),
        ([plate(60, 10, -260, -10)], loop(28, -60), 14, CLEAR),
        ([plate(60, 10, -260, -10)], along_y(0, -220, half=500), 25, CLEAR),
        ([plate(60, 10, -260, -10)], [(-500, 0, -220), (500, 0, -220)], 25, CLASH),
        ([plate(60, 10, -260, -10)], [(20, 0, -30), (20, 0, -420)], 25, CLASH),
        ([SLEEVE], along_y(0, -90), 12, CLEAR),
        ([SLEEVE], along_y(14, -90), 12, CLASH),
        ([SLEEVE], along_y(0, -30), 12, CLASH),
        ([SLEEVE], [(0, 0, -70), (0, 0, -650)], 28, CLEAR),
        (SHAPES["socket with a head"][1], along_y(0, -70), 12, CLASH),
        (SHAPES["parallel loop"][1], along_y(0, -50), 25, CLEAR),
    ],
    ids=[
        "in an eye", "tight in an eye", "loop in an eye", "loop beside the eye", "loop where no eye is drawn",
        "long bar through flat steel", "U-bar through its top", "erection bar",
        "short bar across flat steel", "edgewise through it", "lengthwise through it", "cross bar",
        "socket's wall", "socket's thread", "tail", "headed socket", "between legs",
    ],
)  # fmt: skip
def test_bars_that_are_meant_to_pass(bodies, line, diameter, expected):
    sketch = with_anchor(bodies, LIFTER)
    bar(sketch, line, diameter)
    assert verdict(sketch) == expected


@pytest.mark.parametrize(
    ("line", "is_welded"),
    [
        (along_y(14, -150), True),
        ([(0, 0, -150), (0, 400, -150)], True),
        (along_y(5, -150), False),
        (along_y(0, -100, half=150), False),
    ],
    ids=["touches", "ends in it", "through its shank", "short and through its shank"],
)
def test_a_bar_of_its_assembly_is_welded_on_unless_it_runs_through(line, is_welded):
    sketch = with_anchor()
    sketch.assembly("Cage", sketch.file.by_type("IfcDiscreteAccessory")[0], bar(sketch, line, 16))
    check = clash_of(report_of(sketch, skip_suggestions=True))
    assert check.status == (STATUS_PASS if is_welded else STATUS_FAIL)
    assert ("taken as welded on" in check.message) == is_welded


@pytest.mark.parametrize(
    ("bodies", "is_welded"),
    [
        ([body.translate((8, 0, 0)) for body in headed()], False),
        ([body.rotate((90, 0, 0)).translate((0, -750, -100)) for body in headed(h_ef=900)], False),
        ([rod(16, 0, 750).rotate((90, 0, 0)).translate((0, 0, -100))], True),
    ],
    ids=["side by side", "crossing", "ends in it"],
)
def test_anchors_of_one_assembly_are_welded_only_end_on(bodies, is_welded):
    sketch = with_anchor()
    sketch.steel("Anchor bolt M16", bodies, Tag="B", material="S355")
    sketch.assembly("Embeds", *sketch.file.by_type("IfcDiscreteAccessory"))
    check = clash_of(report_of(sketch, skip_suggestions=True))
    assert check.status == (STATUS_PASS if is_welded else STATUS_FAIL)
    assert ("taken as welded on" in check.message) == is_welded


@pytest.mark.parametrize(("half", "expected"), [(200, CLEAR), (1200, CLASH)])
def test_anchoring_bars_pass_through_a_sandwich_anchor(half, expected):
    model = ModelBuilder()
    panel = model.sandwich("P", 3000, 2500)
    panel.sandwich_anchor("FA 200-2.0", 1500, 1250, tag="A")
    panel.bar([(1500 - half, 130, 1250), (1500 + half, 130, 1250)], 12)
    check = clash_of(checked(model, skip_suggestions=True))
    assert (check.status, "runs into" in check.message) == expected


DOME = Manifold.sphere(37, 24).trim_by_plane((0, 0, -1), 0)


@pytest.mark.parametrize(
    ("name", "body", "expected"),
    [
        ("Conduit", ALONG_Y.translate((0, 0, -100)), CLASH),
        ("Conduit", ALONG_Y.translate((21.5, 0, -100)), CLEAR),
        ("Conduit", rod(25, -690, 0), CLASH),
        ("Junction box", block((-40, -40, -60), (40, 40, 0)), CLASH),
        ("Junction box", block((-140, -140, -300), (150, 140, 0)), CLASH),
        ("Halfen channel", block((-20, -300, -25), (20, 300, 0)), CLASH),
        ("X7", block((-100, -10, -150), (60, 90, -50)), CLASH),
        ("Grout tube", rod(40, -150, 0), CLEAR),
        ("Grout tube", tube(70, 60, -150, 0), CLEAR),
        ("Grout tube", tube(70, 60, -690, 0), CLASH),
        ("Grout tube", tube(70, 60, -230, 0), CLASH),
        ("Pipe", tube(160, 152, -700, 0).translate((20, 0, 0)), CLASH),
        ("Pipe", tube(160, 152, -700, 0).translate((110, 0, 0)), CLEAR),
        ("Void former", block((-90, -130, -260), (210, 170, -150)), CLASH),
        ("Void", block((-150, -150, -260), (150, 150, -150)), CLASH),
        ("Blockout", block((-100, -100, -90), (100, 100, 0)), CLASH),
        ("Recess former", DOME.translate((0, 0, -170)), CLASH),
        ("Nut", nut(30, -90, -72), CLEAR),
        ("Recess former", DOME, CLEAR),
        ("Rubber", DOME, CLEAR),
        ("Template", plate(300, 300, -5, 0), CLEAR),
        ("X7", plate(300, 300, 0, 30), CLEAR),
        ("X7", plate(300, 300, -12, 0), CLEAR),
        ("X7", plate(500, 300, -112, -100).translate((200, 0, 0)), OPEN),
    ],
)
def test_parts(name, body, expected):
    sketch = with_anchor()
    sketch.steel(name, body)
    assert verdict(sketch) == expected


def test_an_ignored_plate_is_the_anchors_own_and_an_ignored_pipe_is_not():
    project = '[[map]]\nname = "X7"\nignore = true'
    for body, expected in ((nut(30, -90, -72), CLEAR), (ALONG_Y.translate((0, 0, -100)), CLASH)):
        sketch = with_anchor(spherical_head(), LIFTER)
        sketch.steel("X7", body)
        assert verdict(sketch, project) == expected


def test_an_open_shape_clashes_too():
    sketch = with_anchor()
    sketch.tear(sketch.steel("Conduit", ALONG_Y.translate((0, 0, -100))))
    assert verdict(sketch) == CLASH


@pytest.mark.parametrize(("x", "expected"), [(0, CLASH), (15, CLASH), (20, CLEAR)])
def test_two_anchors_from_different_faces(x, expected):
    sketch = with_anchor()
    across = [body.rotate((90, 0, 0)).translate((x, -750, -100)) for body in headed(h_ef=900)]
    sketch.steel(LIFTER, across, Tag="B")
    report = report_of(sketch, skip_suggestions=True)
    for tag in "AB":
        assert (clash_of(report, tag).status, "runs into" in clash_of(report, tag).message) == expected


def test_an_anchor_of_no_known_kind_fails_without_a_move():
    sketch = with_anchor([plate(60, 60, -80, 0)], "Anker")
    bar(sketch, along_y(10, -40), 20)
    report = report_of(sketch)
    assert clash_of(report).status == STATUS_FAIL
    assert not any(suggestion.move_mm for suggestion in anchors_of(report)["A"].suggestions)
