import hashlib

import numpy as np
import pytest
import shapely

from castin.authoring import ModelBuilder, Prism
from castin.engine import check_model
from castin_geometry.errors import InputError
from castin_proto import placing_pb2 as pb
from castin_proto.report_pb2 import STATUS_FAIL, STATUS_NOT_CHECKED, STATUS_PASS
from castin_proto.service_pb2 import Options
from checking import inputs
from placed_models import PROJECT, placed, walls


def test_the_reported_check_is_that_of_the_written_file():
    report, copy = placed(walls(1))
    check = check_model("model.placed.ifc", copy, inputs(PROJECT), Options())
    assert report.check.elements == check.elements
    assert (report.check.path, report.check.sha256) == ("model.placed.ifc", hashlib.sha256(copy).hexdigest())
    assert report.status == check.status == STATUS_PASS


def test_equal_elements_share_a_mark_and_are_measured_from_their_own_edges():
    model = walls(2, offset=(4.5e8, 5.6e9, 0))
    model.wall(
        "Other window", 4000, 2800, 200, at=(0, 9000, 0), openings=[shapely.box(1300, 910, 2100, 1810)]
    )
    report, _ = placed(model)
    assert [layout.mark for layout in report.layouts] == ["M1", "M1", "M2"]
    for layout in report.layouts:
        assert (layout.size_mm, layout.frame.y) == ([4000, 2800, 200], [0, 0, 1])
        axes = np.array([layout.frame.x, layout.frame.y, layout.frame.z])
        assert np.linalg.det(axes) == pytest.approx(1)
        for anchor in layout.anchors:
            assert (anchor.own_position_mm[1:], anchor.own_axis) == ([2800, 100], [0, 1, 0])
            world = layout.frame.origin_mm + anchor.own_position_mm[:] @ axes
            assert world == pytest.approx(anchor.position_mm, abs=0.1)


def test_a_part_in_another_place_makes_another_mark():
    model = ModelBuilder()
    for number, (y, angle) in enumerate([(0, 0), (0, 143), (150, 0)]):
        window = shapely.box(1300, 900, 2100, 1800)
        wall = model.wall(
            f"W{number}", 4000, 2800, 200, at=(9000 * number, 0, 0), angle=angle, openings=[window]
        )
        socket = Prism(shapely.box(3000, y, 3070, y + 50), 300, 370)
        wall.part(socket, name="Electrical box", material="PVC", ifc_class="IfcJunctionBox")
    assert [layout.mark for layout in placed(model)[0].layouts] == ["M1", "M1", "M2"]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [("ignore = true", "is not read as its anchor"), ('product = "DWL Rd12"', "is not read as")],
)
def test_a_layout_that_does_not_pass_in_the_file_is_withdrawn(entry, cause):
    model = walls(1)
    model.wall("Kept", 3000, 2800, 200, at=(0, 9000, 0))
    only = '[[element]]\nname = "{}"\nplace = {{ products = ["{}"] }}\n'
    entries = only.format("W0", "DWL Rd36") + only.format("Kept", "DWL Rd30")
    report, copy = placed(model, f'{PROJECT}{entries}[[map]]\nname = "DWL Rd36"\n{entry}\n')
    withdrawn, kept = report.layouts
    assert (withdrawn.outcome, withdrawn.anchors, withdrawn.mark) == (pb.OUTCOME_NO_LAYOUT, [], "")
    assert cause in withdrawn.reason
    assert (kept.outcome, report.status) == (pb.OUTCOME_PLACED, STATUS_FAIL)
    assert [report.types[anchor.type].name for anchor in kept.anchors] == ["DWL Rd30"] * 2
    assert b"Rd36" not in copy
    assert report.check.sha256 == hashlib.sha256(copy).hexdigest()


def test_anchors_that_are_not_checked_in_the_file_are_withdrawn():
    model = ModelBuilder(assemblies=False)
    for name in ("Wall", "Its double"):
        model.wall(name, 4000, 2800, 200)
    report, copy = placed(model)
    assert "it lies equally in" in report.layouts[0].reason
    assert copy == model.to_bytes()


def test_an_element_that_cannot_be_read_is_no_success():
    model = ModelBuilder()
    model.wall("W", 4000, 2800, 200, material="C30/37 + EPS")
    report, _ = placed(model)
    assert (report.layouts[0].outcome, report.status) == (pb.OUTCOME_NO_LAYOUT, STATUS_FAIL)


def test_anchors_do_not_settle_whether_a_body_belongs_to_its_neighbour():
    model = ModelBuilder(assemblies=False)
    model.wall("Wall", 4000, 2800, 200)
    body = Prism(shapely.box(0, 0, 4000, 300), 0, 400)
    model.element("Thing", (0, 200, 2000)).part(body, ifc_class="IfcBuildingElementProxy")
    report, copy = placed(model)
    assert copy == model.to_bytes()
    assert 'touches "Wall", and may be cast with it' in report.layouts[1].reason
    assert placed(model, f'{PROJECT}[[map]]\nname = "Thing"\ncast_on = false\n')[0].status == STATUS_PASS


@pytest.mark.parametrize("thickness", [120, 200])
def test_anchors_do_not_settle_whether_a_thin_wall_is_a_facing(thickness):
    model = ModelBuilder(assemblies=False)
    model.wall("Wall", 2400, 1500, thickness)
    model.wall("Leaf", 2400, 1500, 120, at=(0, 280, 0))
    report, copy = placed(model)
    assert copy == model.to_bytes()
    assert all("like a facing" in layout.reason for layout in report.layouts)
    answers = "".join(layout.settings_toml for layout in report.layouts)
    assert placed(model, PROJECT + answers)[0].status == STATUS_PASS


def test_few_products():
    model = ModelBuilder()
    for number, length in enumerate((3000, 4000)):
        model.wall(f"W{number}", length, 2800, 200, at=(0, 9000 * number, 0))
    assert len(placed(model)[0].types) == 2
    report, _ = placed(model, few_products=True)
    assert (len(report.types), report.status) == (1, STATUS_PASS)


def test_cores_change_nothing():
    model = walls(4)
    assert placed(model, cores=2) == placed(model)


def test_a_model_without_concrete_is_no_pass():
    report, copy = placed(ModelBuilder())
    assert (report.status, copy) == (STATUS_NOT_CHECKED, ModelBuilder().to_bytes())


@pytest.mark.parametrize(
    ("project", "message"),
    [
        ('[place]\nproducts = ["K*", "DLW Rd30"]', r'\[place\]: "DLW Rd30" .* did you mean "DWL Rd30"'),
        (
            '[[element]]\nname = "W*"\nplace = { products = ["PEK*"] }',
            r'\[\[element\]\] 1 .* "PEK\*" in products',
        ),
        ("[place]\nproducts = []", "products"),
    ],
)
def test_a_glob_that_matches_nothing_is_refused(project, message):
    with pytest.raises(InputError, match=message):
        placed(walls(1), project)


def test_a_refusal_is_shared_by_equal_elements_alone():
    model = ModelBuilder()
    for number, material in enumerate(("Concrete", "Concrete", "C30/37", "C30/37")):
        model.wall(
            f"W{number}", 4000, 2800, 200, at=(0, 9000 * number, 0), angle=70 * number, material=material
        )
    report, _ = placed(model, PROJECT + '[[element]]\nname = "W2"\nlifting = { cube_strength = 5 }\n')
    assert [bool(layout.anchors) for layout in report.layouts] == [False, False, False, True]
    assert report.layouts[0].reason == report.layouts[1].reason != report.layouts[2].reason
