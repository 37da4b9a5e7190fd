"""The rigging sheet, from a model to the printed page."""

from functools import cache

import pytest
from shapely import box

from castin.authoring import ModelBuilder
from castin.outputs.html.rigging import rigging_sheets
from castin.report.rigging import least_strength
from castin_proto import report_pb2 as pb
from checking import castin, checked
from readers import pdf_pages, use_page

PROJECT = "[lifting]\nequaliser = true\ntilt_up = false\nturning = 'table'\n"


def wall(model, name, product, y):
    unit = model.wall(name, 4000, 2500, 160, at=(0, y, 0))
    for x in (800, 3200):
        unit.anchor(product, (x, 80, 2500))
    return unit


@cache
def report():
    model = ModelBuilder()
    wall(model, "A <b>good", "DWL Rd30", 0)
    wall(model, "B weak", "DWL Rd12", 1000)
    wall(model, "C lost", "DWL Rd30", 2000).anchor("DWL Rd30", (9000, 80, 2500))
    both = model.wall("D both", 9000, 2800, 220, at=(0, 3000, 0), openings=[box(1500, 900, 2500, 2000)])
    for x in (700, 3200, 4500, 5800, 7100, 8300):
        both.anchor("DWL Rd36", (x, 110, 2800))
        for z in (500, 2200):
            both.anchor("K4.0", (x, 0, z), (0, -1, 0))
    model.footing("Footing", 1500, 1500, 600, at=(0, 9000, 0)).bolt_group("PEK 24", (750, 750, 0), 250)
    return checked(model, PROJECT, shapes=True, skip_suggestions=True)


def test_each_lifted_element_prints_on_one_page(tmp_path):
    path, pdf = tmp_path / "sheets.html", tmp_path / "sheets.pdf"
    path.write_text(rigging_sheets(report()), "utf-8")
    use_page(path, ("pdf", pdf))
    pages, paper = pdf_pages(pdf)
    good, weak, lost, both = (" ".join(page.split()) for page in pages)
    assert paper == (210, 297)
    # 40 kN; 1200 / sin 30°; 1200 / tan 30°; 1.3 · 20 / cos 30° = 30.02 kN.
    for text in (
        "A <b>good",
        "Checks passed",
        "4.08 t 40.0 kN",
        "2400 30°",
        "At least 2079 mm",
        "3.07 t (30.1 kN)",
    ):
        assert text in good
    assert "Released by" in good
    assert "DO NOT LIFT" not in good
    assert "DO NOT LIFT: IT FAILS" in weak
    assert "exceeds" in weak
    assert "DO NOT LIFT: NOT CHECKED" in lost
    assert "no rigging could be worked out" in lost
    assert not any(text in weak + lost for text in ("Released by", "Checks passed"))
    for text in (
        "Set 1: lifting it as it stands",
        "Set 2: lifting it lying flat",
        "Use an equaliser",
        "on a table",
    ):
        assert text in both


def test_an_element_without_a_rigging_or_a_status_is_not_to_be_lifted():
    element = pb.Element(name="Bare", anchors=[pb.Anchor(global_id="a", kind="lifting")])
    page = rigging_sheets(pb.ModelReport(elements=[element]))
    assert "Do not lift: not checked" in page
    assert "No element with lifting anchors" in rigging_sheets(pb.ModelReport())


@pytest.mark.parametrize(
    ("anchors", "element", "least", "note"),
    [
        (15, 22, 22, "15 N/mm² for the anchors; 22 N/mm² for the element itself"),
        (25, 12, 25, "25 N/mm² for the anchors"),
        (15, None, None, "not known for the element itself (none is enough)"),
        (None, 12, None, "not known for the anchors"),
    ],
)
def test_the_least_strength_is_the_greater_of_two(anchors, element, least, note):
    values = {"lifting.least_strength": anchors, "handling.least_strength": element}
    found = least_strength(
        [pb.Figure(id=name, value=value, note="none is enough: more") for name, value in values.items()]
    )
    assert (found.value if found.HasField("value") else None) == least
    assert note in found.note


def test_the_index_links_to_each_sheet_and_no_report_takes_its_name(tmp_path):
    model = ModelBuilder()
    wall(model, "W1", "DWL Rd30", 0)
    paths = [model.write(tmp_path / name) for name in ("hall.ifc", "hall.rigging.ifc")]
    done = castin(
        "check", *paths, "--out", tmp_path / "out", "--format", "html,rigging", "--json", "--jobs", 1
    )
    assert '"rigging"' not in done.stdout
    index = (tmp_path / "out" / "index.html").read_text("utf-8")
    assert '<a href="./hall.rigging.html">rigging</a>' in index
    assert "Rigging sheet" in (tmp_path / "out" / "hall.rigging.html").read_text("utf-8")
    assert len(list((tmp_path / "out").iterdir())) == 5
