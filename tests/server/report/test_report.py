import importlib
import json

import numpy as np
import pytest
import shapely
from google.protobuf import json_format

from castin.authoring import UPRIGHT, ModelBuilder, Prism, rod
from castin.engine import check_model, check_model_as_json
from castin.example.building import write_building
from castin.report.json_text import model_json, read_report, to_json
from castin_geometry.errors import InputError
from castin_proto import report_pb2 as pb
from castin_proto.service_pb2 import Options
from checking import anchors_of, checked, inputs

OFFSET = (4e8, 5e9, 0)


def footings():
    model = ModelBuilder(offset=OFFSET)
    model.footing("F1", 2000, 2000, 600).bolt_group("PEK 20", (1000, 1000, 0), 200)
    model.footing("F2", 2000, 2000, 600, at=(3000, 0, 0)).bolt_group(
        "PEK 20", (150, 1000, 0), 200, prefix="C"
    )
    model.footing("Bare", 1000, 1000, 500, at=(6000, 0, 0))
    return model


def test_an_unknown_product_is_measured_and_not_checked():
    model = ModelBuilder()
    model.footing("F", 1000, 1000, 500).anchor("Anchor X", (300, 450, 0), tag="A", shape=rod(20, 200, 50))
    report = checked(model)
    anchor = anchors_of(report)["A"]
    assert (report.status, anchor.product, anchor.edge_distance_mm) == (pb.STATUS_NOT_CHECKED, "", 300)
    assert "no head or hook" in anchor.message and "its maker" in anchor.message
    assert not anchor.HasField("spacing_mm")


def test_a_model_without_anchors_does_not_pass():
    model = ModelBuilder()
    model.footing("F", 1000, 1000, 500)
    assert checked(model).status == pb.STATUS_NOT_CHECKED


def test_inspect_lists_every_element_without_checks():
    report = checked(footings(), inspect=True)
    assert [(e.name, e.volume_m3, len(e.anchors), len(e.checks)) for e in report.elements] == [
        ("F1", 2.4, 4, 0),
        ("F2", 2.4, 4, 0),
        ("Bare", 0.5, 0, 0),
    ]


def test_a_selection_by_an_anchor():
    wanted = anchors_of(checked(footings()))["C2"].global_id
    assert [element.name for element in checked(footings(), only=[wanted]).elements] == ["F2"]


def test_load_rows_list_their_groups_whatever_the_tags_case():
    report = checked(footings(), loads="anchor,case,N\nb3,ULS,10\nF2,ULS,10\n")
    tags = {anchor.global_id: tag for tag, anchor in anchors_of(report).items()}
    groups = [[sorted(tags[key] for key in group.anchors) for group in row.groups] for row in report.loads]
    assert groups == [[["B1", "B2", "B3", "B4"]], [["C1", "C2", "C3", "C4"]]]


def test_an_override_that_matches_nothing_is_noted():
    report = checked(footings(), '[[element]]\nname = "F9"\nbolts = { cracked = false }')
    assert any('"F9" matches no element' in note for note in report.notes)


def test_a_map_entry_that_applies_to_nothing_is_noted():
    report = checked(
        footings(), '[[map]]\nname = "PEK*"\nproduct = "PEK 20"\n[[map]]\nname = "Ankr"\nkind = "bolt"'
    )
    assert report.notes == ['The [[map]] entry "Ankr" applies to no part.']


def test_an_assumed_code_page_is_noted():
    given = inputs()
    given.project.name, given.project.data = "castin.toml", "# Größe".encode("cp1252")
    assert "Windows-1252" in check_model("m", footings().to_bytes(), given, Options()).notes[0]


def test_shapes_are_in_world_coordinates_and_only_there_when_asked_for():
    assert not checked(footings()).elements[0].shapes
    element = checked(footings(), shapes=True).elements[0]
    cone = next(s for s in element.shapes if s.kind == pb.SHAPE_KIND_BREAKOUT and s.check_id == "bolt.cone")
    ring = np.reshape(cone.paths[0].points_mm, (-1, 3)) - OFFSET
    reach = 100 + 1.5 * 223
    assert shapely.Polygon(ring).bounds == pytest.approx(
        (1000 - reach, 1000 - reach, 1000 + reach, 1000 + reach)
    )
    triangles = shapely.polygons(np.reshape(cone.triangles_mm, (-1, 3, 3)) - OFFSET)
    assert shapely.area(triangles).sum() == pytest.approx((2 * reach) ** 2)
    labels = {s.label for s in element.shapes if s.kind == pb.SHAPE_KIND_DIMENSION}
    assert {"900", "200"} <= labels


def test_json_is_the_proto3_form_and_reads_back():
    report = pb.Report(models=[checked(footings(), shapes=True)], format_version=1)
    official = json_format.MessageToDict(
        report, always_print_fields_with_no_presence=True, preserving_proto_field_name=True
    )

    def without_absent(value):
        if isinstance(value, dict):
            return {
                k: without_absent(v)
                for k, v in value.items()
                if v != [] or k not in ("move_mm", "properties", "map_keys", "questions")
            }
        return [without_absent(item) for item in value] if isinstance(value, list) else value

    assert json.loads(to_json(report)) == without_absent(official)
    assert read_report("old.json", to_json(report).encode("utf-16")) == report


@pytest.mark.parametrize("data", [b"", b"[1]", b"{}", b'{"format_version": 2}', b'{"models": 3}'])
def test_what_is_no_report_is_refused(data):
    with pytest.raises(InputError, match=r"^old\.json"):
        read_report("old.json", data)


def test_two_cores_give_the_same_report():
    model = ModelBuilder()
    for n in range(210):
        model.slab(f"S{n}", shapely.box(0, 0, 900 + n, 900), 200, at=(0, 1000 * n, 0)).anchor(
            "K1.3", (450, 450, 0)
        )
    one, two = (
        check_model("m", model.to_bytes(), inputs(), Options(skip_suggestions=True), cores=n) for n in (1, 2)
    )
    assert len(one.elements) == 210
    assert one == two


@pytest.mark.parametrize("shapes", [False, True])
def test_json_is_the_same_when_its_elements_wait_on_the_disk(shapes, tmp_path):
    data = write_building(tmp_path).read_bytes()
    given = inputs(*((tmp_path / name).read_text(encoding="utf-8") for name in ("castin.toml", "loads.csv")))
    arguments = ("model.ifc", data, given, Options(shapes=shapes))
    (scratch := tmp_path / "scratch").mkdir()
    report, (summary, pieces) = check_model(*arguments), check_model_as_json(*arguments, scratch=scratch)
    assert {anchor.kind for anchor in anchors_of(report).values()} >= {"bolt", "lifting", "sandwich"}
    assert b"".join(pieces) == b"".join(model_json(report))
    assert not any(scratch.iterdir())
    assert (summary.status, summary.loads, len(summary.elements)) == (report.status, report.loads, 0)


@pytest.mark.parametrize("cores", [1, 2])
def test_an_unrelated_anchor_in_an_opening_has_no_host_on_any_core(cores, tmp_path):
    model = ModelBuilder(assemblies=False)
    for n in range(120):
        window = shapely.box(900, 900, 2000, 2000)
        wall = model.wall(f"W{n}", 3000, 2800, 200, at=(0, 1000 * n, 0), openings=[window])
        if n % 3:
            wall.anchor("DWL Rd12", (1500, 100, 2800), tag=f"held {n}")
        if n % 2:
            wall.anchor("DWL Rd12", (1500, 100, 1800), tag=f"loose {n}")
    report = check_model("model.ifc", model.to_bytes(), inputs(), Options(), cores=cores)
    held = [(element.name, [anchor.tag for anchor in element.anchors]) for element in report.elements]
    assert held == [(f"W{n}", [f"held {n}"]) for n in range(120) if n % 3]
    assert [anchor.tag for anchor in report.unhosted_anchors] == [f"loose {n}" for n in range(1, 120, 2)]
    _, pieces = check_model_as_json(
        "model.ifc", model.to_bytes(), inputs(), Options(), cores=cores, scratch=tmp_path
    )
    assert b"".join(pieces) == b"".join(model_json(report))


def test_what_the_map_ignores_is_on_record():
    report = checked(footings(), '[[map]]\nname = "PEK*"\nignore = true\n')
    assert any('ignore them: 8 × "PEK 20"' in note for note in report.notes)


@pytest.mark.parametrize("product", ["K1.3", "K2.5", "K4.0", "K5.0"])
def test_a_lying_duct_that_leaves_lines_in_an_overlay_is_no_edge(product):
    model = ModelBuilder()
    duct = Prism(shapely.Point(940, -100).buffer(16, quad_segs=4), -2100, 100, UPRIGHT)
    slab = model.slab("S", shapely.box(0, 0, 2600, 2000), 300, openings=[duct])
    for x, y in ((700, 600), (700, 1400), (1900, 600), (1900, 1400)):
        slab.anchor(product, (x, y, 0), tag=f"{x} {y}")
    report = checked(model, "[lifting]\nequaliser = true\ncube_strength = 25\n")
    assert [anchor.edge_distance_mm for anchor in anchors_of(report).values()] == [600] * 4


@pytest.mark.parametrize("stage", ["castin_geometry.measure._measure_face", "castin_rules.bolts.check.check"])
def test_an_overlay_that_fails_leaves_only_its_element_unchecked(stage, monkeypatch):
    """No model is known that makes GEOS fail, so the failure is put in."""
    owner, _, name = stage.rpartition(".")
    real = getattr(importlib.import_module(owner), name)

    def failing(first, *rest):
        if getattr(first, "element", first).name == "F1":
            raise shapely.errors.GEOSException("TopologyException")
        return real(first, *rest)

    monkeypatch.setattr(stage, failing)
    first, second = checked(footings(), loads="anchor,case,N\nF1,ULS,10\n").elements
    assert {(c.id, c.status) for c in first.checks} == {("anchor.geometry", pb.STATUS_NOT_CHECKED)}
    assert any(check.id == "bolt.layout" for check in second.checks)
