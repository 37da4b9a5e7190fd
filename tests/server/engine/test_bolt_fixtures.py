"""Plates, templates and columns in a file tell which bolts are one fastening."""

import pytest

from castin.engine import check_model
from castin.engine.live import LiveModel
from castin_geometry.errors import InputError
from castin_proto.report_pb2 import STATUS_FAIL, STATUS_NOT_CHECKED, STATUS_PASS
from castin_proto.service_pb2 import Change, MoveAnchor, Options
from checking import inputs
from ifc_sketch import Sketch, block, bolt
from shapes import random_rotation

PROJECT = "[bolts]\nlever_arm = 25\nhanger_bars = true\n"
# The cone of eight bolts carries it, and that of four does not.
LOADS = "anchor,case,N\nF1,ULS,330\n"


def twin(apart=800, size=250):
    return [
        (x + dx, dy) for x in (-apart / 2, apart / 2) for dx in (-size / 2, size / 2) for dy in (-125, 125)
    ]


def model(points, *extras, habit="loose", rotation=None):
    sketch = Sketch(rotation, (1e6, 2e6, 0))
    footing = sketch.add(
        "IfcFooting", "F1", block((-2500, -1500, -900), (2500, 1500, 0)), material="C30/37", Tag="F1"
    )
    bodies = [bolt(*point) for point in points]
    if habit == "object":
        sketch.steel("PEK 24", *bodies)
    else:
        parts = [sketch.steel("PEK 24", body, Tag=f"B{number}") for number, body in enumerate(bodies, 1)]
        if habit == "assembly":
            sketch.assembly("Bolts", *parts)
        if habit == "cast unit":
            sketch.assembly("F1", footing, *parts)
    for ifc_class, name, material, *items in extras:
        sketch.add(ifc_class, name, *items, material=material)
    return sketch.file.to_string().encode()


def at(x, half, bottom, top, half_y=200):
    return block((x - half, -half_y, bottom), (x + half, half_y, top))


def column(x, half=190, material="C40/50", ifc_class="IfcColumn"):
    return ifc_class, "C", material, at(x, half, 50, 4000, half)


def plate(x, half, name="PL30", bottom=30):
    return "IfcPlate", name, "S355", at(x, half, bottom, bottom + 20)


def outcome(data, project=PROJECT):
    """The status, the sizes of the groups, and whether they are in doubt."""
    report = check_model("m.ifc", data, inputs(project, LOADS), Options(skip_suggestions=True))
    # A column is listed too, for the shoes in it.
    (element,) = (one for one in report.elements if one.anchors)
    sizes = sorted(len(check.anchors) for check in element.checks if check.id == "bolt.layout")
    return element.status, sizes, any(check.id == "bolt.grouping" for check in element.checks)


TWO, ONE, OPEN = (STATUS_FAIL, [4, 4], False), (STATUS_PASS, [8], False), (STATUS_NOT_CHECKED, [8], True)


@pytest.mark.parametrize("habit", ["loose", "assembly", "object", "cast unit"])
@pytest.mark.parametrize(
    ("extras", "expected"),
    [
        ([], OPEN),
        ([column(-400), column(400)], TWO),
        ([column(x, 70, "S355", "IfcBeam") for x in (-400, 400)], TWO),
        ([("IfcColumn", "Both", "C40/50", column(-400)[3], column(400)[3])], TWO),
        ([plate(-400, 190), plate(400, 190)], TWO),
        ([("IfcPlate", "Both", "S355", [plate(-400, 190)[3], plate(400, 190)[3]])], TWO),
        ([plate(0, 600)], ONE),
        ([plate(0, 600), column(0, 150, "S355")], ONE),
        ([("IfcColumn", "C", "C40/50", at(0, 600, 50, 4000, 250))], ONE),
        ([plate(0, 600, "Template")], OPEN),
        ([plate(0, 600, bottom=-100)], OPEN),
        ([plate(0, 600, "Grout", 0)], OPEN),
        ([("IfcWall", "W", "C30/37", at(0, 600, 30, 3000))], OPEN),
        ([plate(0, 600), column(-400, 70, "S355"), column(400, 70, "S355")], (STATUS_FAIL, [4, 4], True)),
        ([("IfcBuildingElementProxy", "Bedding", None, at(0, 600, 0, 20))], OPEN),
        ([("IfcPlate", "Flat", "S355", at(0, 2000, 30, 50))], OPEN),
        ([plate(0, 600, bottom=150)], OPEN),
        (
            [("IfcColumn", "Casing", "C30/37", at(0, 700, 0, 3000, 300)), column(-400, 70), column(400, 70)],
            TWO,
        ),
        ([column(-400)], (STATUS_FAIL, [4, 4], True)),
    ],
)
def test_what_stands_on_twin_bases(extras, expected, habit):
    assert outcome(model(twin(), *extras, habit=habit, rotation=random_rotation(3))) == expected


@pytest.mark.parametrize("ifc_class", ["IfcDiscreteAccessory", "IfcBeam"])
@pytest.mark.parametrize("above", [[], [column(0)], [column(0, 70, "S355"), plate(0, 190)]])
def test_shoes_and_braces_do_not_split_a_base(above, ifc_class):
    points = [(x, y) for x in (-125, 125) for y in (-125, 125)]
    shoes = [
        (ifc_class, "Shoe", "S355", block((x - 45, y - 45, 50), (x + 45, y + 45, 900))) for x, y in points
    ]
    brace = block((-60, -60, 0), (60, 60, 3000)).rotate((0, 40, 0)).translate((200, 0, 150))
    assert outcome(model(points, *shoes, ("IfcMember", "Brace", "S355", brace), *above))[1:] == ([4], False)


def test_columns_part_bolts_that_are_evenly_spaced():
    points = twin(400, 200)
    assert outcome(model(points))[1:] == ([8], True)
    assert outcome(model(points, column(-200), column(200))) == TWO


def test_a_plate_or_a_template_joins_bolts_beyond_3_h_ef():
    points = twin(1500)
    assert outcome(model(points))[1:] == TWO[1:]
    body = at(0, 1000, 30, 50, 300)
    assert outcome(model(points, ("IfcPlate", "PL20", "S355", body))) == ONE
    assert outcome(model(points, ("IfcPlate", "Template", "S355", body))) == OPEN


def test_a_column_does_not_take_the_near_bolts_of_its_neighbours():
    points = [(x + dx, dy) for x in (-450, 0, 450) for dx in (-125, 125) for dy in (-125, 125)]
    assert outcome(model(points, column(0)))[:2] == (STATUS_FAIL, [4, 4, 4])


def test_the_project_file_overrules_the_model():
    data = model(twin(), column(-400), column(400))
    assert outcome(data, PROJECT + 'groups = ["b*"]') == ONE
    assert outcome(model(twin(), plate(0, 600)), PROJECT + 'groups = ["B[1-4]", "B[5-8]"]') == TWO


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('groups = ["B*", "X*"]', '"X\\*" in the groups under \\[bolts\\] matches no bolt'),
        ('single_bolts = ["PEK 24"]', "not the name"),
        ('groups = ["0*"]', "matches no bolt"),
        ('groups = ["B*", "B1"]', "two groups"),
        ("groups = [[]]", "groups"),
        ('groups = [" "]', "groups"),
        ('groups = "B*"', "groups should be a list"),
    ],
)
def test_faulty_groups_are_errors(line, message):
    with pytest.raises(InputError, match=message):
        outcome(model(twin()), PROJECT + line)


def test_a_move_that_regroups_the_bolts_says_so():
    live = LiveModel("m.ifc", model(twin(1500)), inputs(PROJECT, LOADS), Options(skip_suggestions=True))
    ids = [anchor.global_id for anchor in live.report().elements[0].anchors[4:]]

    def move(x):
        return live.update([Change(move_anchor=MoveAnchor(global_id=one, move_mm=(x, 0, 0))) for one in ids])

    assert not any("regrouped" in note for note in move(-50).summary.notes)
    response = move(-650)
    assert any("acts on 8 bolts, in place of 4 + 4" in note for note in response.summary.notes)
    assert response.elements[0].status == STATUS_NOT_CHECKED
