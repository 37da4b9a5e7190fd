"""The drawings, the schedule and the quantities of `castin place`."""

import csv
import io
import re
from itertools import combinations

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from shapely import box

from castin.authoring import ModelBuilder, Prism
from castin.engine.placing.runs import place_model
from castin.outputs.drawing.running import Stop, add_running
from castin.outputs.drawing.sheet import Sheet
from castin.outputs.placing.pieces import pieces_of
from castin.outputs.placing.sections import sections
from castin.outputs.placing.views import three_views
from castin.outputs.placing_files import placing_files
from castin_proto.placing_pb2 import PlaceOptions, PlacingReport
from castin_proto.service_pb2 import Options
from checking import inputs
from placed_models import PROJECT
from readers import pdf_pages, use_page

FORMULA = '=HYPERLINK("x")<script>'


@pytest.fixture(scope="module")
def report():
    """Three equal walls, of which one is turned and one has another strength; and one without a class."""
    model = ModelBuilder()
    for number, (name, angle) in enumerate((("W1", 0), (FORMULA, 143), ("Early", 0))):
        wall = model.element(name, (9000 * number, 0, 0), angle)
        upright = Prism(box(0, 0, 4000, 200), 0, 2800)
        window, recess = Prism(box(1300, -1, 2100, 201), 900, 1800), Prism(box(3000, -1, 3400, 40), 300, 600)
        wall.part(upright, openings=[window, recess], ifc_class="IfcWall")
    model.wall("Classless", 4000, 2800, 200, at=(0, 9000, 0), material="Concrete")
    project = PROJECT + '[[element]]\nname = "Early"\nlifting = { cube_strength = 24 }\n'
    given = (inputs(project), Options(shapes=True), PlaceOptions(views=True))
    return place_model("model.ifc", model.to_bytes(), *given)[0]


@pytest.fixture(scope="module")
def files(report):
    return placing_files(report, b"", ("html", "xlsx", "csv"))


def table(files, name):
    if name.endswith(".csv"):
        heading, *rows = csv.reader(io.StringIO(files[name].decode("utf-8-sig")))
    else:
        book = CalamineWorkbook.from_filelike(io.BytesIO(files[".schedule.xlsx"]))
        heading, *rows = book.get_sheet_by_name(name).to_python()
    return [dict(zip(heading, row, strict=True)) for row in rows]


def numbers(row, *names):
    return np.array([float(row[name]) for name in names])


@pytest.mark.parametrize("name", ["Anchors", ".schedule.csv"])
def test_distances_from_the_edges_lead_to_where_the_check_found_the_anchor(report, files, name):
    found = {a.global_id: a.position_mm for element in report.check.elements for a in element.anchors}
    elements = {row["element_global_id"]: row for row in table(files, "Elements")}
    rows = table(files, name)
    assert len(rows) == len(found) == 6
    for row in rows:
        element, own = elements[row["element_global_id"]], numbers(row, "own_x_mm", "own_y_mm", "own_z_mm")
        axes = numbers(element, *(f"own_{a}_{b}" for a in "xyz" for b in "xyz")).reshape(3, 3)
        origin = numbers(element, "origin_x_mm", "origin_y_mm", "origin_z_mm")
        assert np.linalg.det(axes) == pytest.approx(1, abs=1e-5)
        assert origin + own @ axes == pytest.approx(found[row["global_id"]], abs=0.2)
        assert numbers(row, "x_mm", "y_mm", "z_mm") == pytest.approx(found[row["global_id"]], abs=0.1)
        rest = numbers(row, "from_right_end_mm", "from_upper_edge_mm", "from_face_a_mm")
        assert own + rest == pytest.approx([4000, 2800, 200])
        assert (row["enters"], row["status"], own[1]) == ("upper edge", "PASS", 2800)
        assert "Mesh" in row["conditions"]


@pytest.mark.parametrize("name", ["Quantities", ".quantities.csv"])
def test_the_quantities_count_every_anchor(files, name):
    (row,) = table(files, name)
    assert (row["product"][:3], float(row["count"]), float(row["elements"])) == ("DWL", 6, 3)


def test_names_stay_text(files):
    assert FORMULA in [row["element"] for row in table(files, "Anchors")]
    assert f"'{FORMULA}" in [row["element"] for row in table(files, ".schedule.csv")]
    assert files[".drawings.html"].count(b"<script>") == 1


def test_an_element_without_a_layout_is_listed_with_its_way_out(files):
    (row,) = table(files, "No layout")
    assert (
        row["element"] == "Classless" and "class" in row["reason"] and "C30/37" in row["project_file_lines"]
    )
    first_page = files[".drawings.html"].decode().partition('<section class="shop"')[0]
    assert "1 without a layout" in first_page and row["reason"][1:] in first_page


def test_the_drawing_shows_the_element_from_the_side_that_it_names(report):
    for piece in (each for each in pieces_of(report) if each.layout.name != FORMULA):
        # The model has the window 1300 from its left end as seen from −Y, and the recess on that side.
        from_the_front = piece.layout.frame.z[1] < 0
        texts = {label.text for label in three_views(piece).labels}
        window = {"1300", "2100"} if from_the_front else {"1900", "2700"}
        assert texts >= {*window, "0", "900", "1800", "2800", "4000", "L1", "L2"}
        face = piece.layout.views[0]
        recess, other = (face.edges, face.hidden_edges)[:: 1 if from_the_front else -1]
        corners = np.reshape([value for line in recess for value in line.points_mm], (-1, 2))
        assert (np.ptp(corners, axis=0).tolist(), len(other)) == ([400, 300], 0)
        holes = [(800 * 900 * 200, 1700), (400 * 300 * 40, 3200)]
        whole = 4000 * 2800 * 200
        centre = (whole * 2000 - sum(v * x for v, x in holes)) / (whole - sum(v for v, _ in holes))
        assert f"{centre if from_the_front else 4000 - centre:.0f} G" in texts


def test_equal_sections_are_drawn_once_with_the_place_across_the_wall(report):
    piece = pieces_of(report)[0]
    ((sheet, tags),) = sections(piece)
    depth = piece.element.anchors[0].depth_mm
    assert tags == ["L1", "L2"]
    assert sorted(label.text for label in sheet.labels) == sorted(["100", "100", f"{depth:.0f}", "face A"])


def test_pieces_share_a_page_only_if_it_is_true_of_each(files):
    pages = files[".drawings.html"].decode().split('<section class="shop"')[1:]
    found = {re.search(r"strength of <b>(\d+)", page)[1]: re.search(r"(\d) piece", page)[1] for page in pages}
    assert found == {"25": "2", "24": "1"}


def test_each_type_prints_on_one_page(files, tmp_path):
    path = tmp_path / "drawings.html"
    path.write_bytes(files[".drawings.html"])
    use_page(path, ("pdf", tmp_path / "drawings.pdf"))
    pages, size = pdf_pages(tmp_path / "drawings.pdf")
    assert (len(pages), size) == (4, (210, 297))
    assert all("Conditions" in page and "Origin O at" in page for page in pages[1:3])
    assert re.search(r"M1b +.?\s*Cube strengths in N/mm²: 24", pages[3])


def test_an_anchor_that_the_check_does_not_name_is_not_shown_as_passing(report):
    bare = PlacingReport(layouts=report.layouts, types=report.types)
    for layout in bare.layouts:
        layout.ClearField("views")
    files = placing_files(bare, b"", ("html", "csv"))
    assert {row["status"] for row in table(files, ".schedule.csv")} == {"NOT_CHECKED"}
    assert b"badge PASS" not in files[".drawings.html"]


def test_a_model_without_elements_has_empty_sheets():
    files = placing_files(PlacingReport(), b"", ("html", "xlsx", "csv"))
    assert table(files, "Anchors") == table(files, ".quantities.csv") == []
    assert b"0 anchors" in files[".drawings.html"]


@pytest.mark.parametrize("seed", range(10))
def test_running_figures_keep_their_order_and_never_cover_each_other(seed):
    random, sheet = np.random.default_rng(seed), Sheet("", 50)
    values = sorted({0, 3000, *random.integers(0, 3000, 5 * seed).tolist()})
    add_running(sheet, seed % 2, 0.0, [Stop(v, (v / 50, v / 50), weight=-v * (3000 - v)) for v in values])
    written = [int(label.text) for label in sorted(sheet.labels, key=lambda label: label.centre[seed % 2])]
    assert written == sorted(written) and {0, 3000} <= set(written)
    assert len(written) + sheet.left_out == len(values)
    assert not any(a.box.meets(b.box) for a, b in combinations(sheet.labels, 2))
