"""Every output says what a pass rests on and what was left out, and all say the same."""

import csv
from xml.etree import ElementTree

import ifcopenshell
import ifcopenshell.util.element
import pytest
from python_calamine import CalamineWorkbook
from shapely import box

from castin.authoring import ModelBuilder, rod
from castin.engine import LiveModel
from castin_plugin.host import details
from castin_plugin.host.results import Choice, Results
from castin_plugin.scope import conditions_by_anchor
from castin_proto import report_pb2 as pb
from castin_proto.service_pb2 import Change, Options
from checking import anchors_of, castin, checked, inputs
from reports import footing, written

IGNORE = '[[map]]\nname = "Rail anchor"\nignore = true\n'
PROJECT = f"[lifting]\ntilt_up = false\n{IGNORE}"
TILTING = "tilting up by the anchors, as tilt_up = false"
IGNORED = '1 × "Rail anchor"'


def yard():
    model = ModelBuilder()
    wall = model.wall("W1", 4000, 2000, 160)
    for number, x in enumerate((900, 3100), 1):
        wall.anchor("DWL Rd30", (x, 80, 2000), tag=f"L{number}")
    slab = model.slab("S1", box(0, 0, 3000, 1800), 200, at=(0, 3000, 0))
    for number, point in enumerate(((700, 900), (2300, 900)), 1):
        slab.anchor("K2.5", (*point, 0), tag=f"K{number}")
    slab.anchor("Rail anchor", (1500, 300, 0), shape=rod(12, 80))
    return model


@pytest.fixture(scope="module")
def report():
    found = checked(yard(), PROJECT)
    assert anchors_of(found)["L1"].status == pb.STATUS_PASS
    return found


@pytest.fixture(scope="module")
def conditions(report):
    anchor = anchors_of(report)["L1"].global_id
    found = {
        t for c in report.elements[0].checks if anchor in c.anchors or not c.anchors for t in c.conditions
    }
    assert len(found) > 1
    return found


def of_passes(report):
    passed = {a.global_id for a in anchors_of(report).values() if a.status == pb.STATUS_PASS}
    checks = (
        c
        for e in report.elements
        for c in e.checks
        if passed & {*(c.anchors or (a.global_id for a in e.anchors))}
    )
    return {text for check in checks for text in check.conditions}


def test_a_condition_counts_once_and_one_of_the_element_counts_for_each_anchor():
    element = footing("F")
    first, second = (anchor.global_id for anchor in element.anchors)
    element.checks.add(anchors=[first], conditions=["The joint is grouted.", "Stirrups"])
    element.checks.add(conditions=["A mesh"])
    assert {name: list(texts) for name, texts in conditions_by_anchor(element).items()} == {
        first: ["The joint is grouted.", "Stirrups", "A mesh"],
        second: ["The joint is grouted.", "A mesh"],
    }


def test_the_report_counts_and_lists(report, conditions):
    assert anchors_of(report)["L1"].condition_count == len(conditions)
    assert sorted(report.conditions) == sorted(of_passes(report))
    assert [[each.text for each in element.out_of_scope] for element in report.elements] == [[TILTING], []]
    own = [(each.text, each.element_count) for each in report.out_of_scope if not each.always]
    assert (TILTING, 1) in own and any(IGNORED in text for text, _ in own)
    assert {each.kind for each in report.out_of_scope if each.always} == {"", "lifting"}


def test_the_conditions_of_what_does_not_pass_are_not_counted_for_the_model():
    model = ModelBuilder()
    model.footing("F", 2000, 2000, 600).bolt_group("PEK 20", (1000, 1000, 0), 200)
    report = checked(model)
    assert report.elements[0].condition_count and not report.conditions


def test_a_comparison_that_is_switched_off():
    report = checked(yard(), f"[concrete]\ncompare_net_volume = false\n{PROJECT}")
    assert [each.element_count for each in report.out_of_scope if "NetVolume" in each.text] == [2]


def test_a_selection_leaves_the_rest_out(report):
    chosen = checked(yard(), PROJECT, only=[report.elements[0].global_id])
    assert "chosen for this run" in chosen.out_of_scope[0].text


def test_an_open_model_follows_its_settings(report):
    live = LiveModel("model.ifc", yard().to_bytes(), inputs(IGNORE), Options())
    assert not any(each.text == TILTING for each in live.report().out_of_scope)
    summary = live.update([Change(set_inputs=inputs(PROJECT))]).summary
    assert (summary.conditions, summary.out_of_scope) == (report.conditions, report.out_of_scope)


def test_the_terminal_and_the_index(report, tmp_path):
    for name in ("a", "b"):
        yard().write(tmp_path / f"{name}.ifc")
    (tmp_path / "castin.toml").write_text(PROJECT)
    count = f"The passes rest on {len(of_passes(report))} conditions"
    one = " ".join(castin("check", tmp_path / "a.ifc", "--all").stdout.split())
    assert count in one and all(text in one for text in of_passes(report))
    assert f"{TILTING} (1 element)" in one and one.count(IGNORED) == 1 and "fatigue" in one
    both = castin("check", tmp_path, "--out", tmp_path / "out", "--format", "junit").stdout
    assert count in both and f"{TILTING} (2 elements)" in both
    index = (tmp_path / "out" / "index.html").read_text("utf-8")
    assert index.count(count) == index.count(TILTING) == 2 and "fatigue" in index


def test_the_schedule(report, conditions, tmp_path):
    with written(report, tmp_path, "csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = {row["tag"]: row for row in csv.DictReader(stream)}
    assert rows["L1"]["condition_count"] == str(len(conditions))
    assert set(rows["L1"]["conditions"].split(" | ")) == conditions
    assert TILTING in rows["L1"]["out_of_scope"] and TILTING not in rows["K1"]["out_of_scope"]
    assert IGNORED in rows["K1"]["out_of_scope"]
    book = CalamineWorkbook.from_path(written(report, tmp_path, "xlsx"))
    header, first, *_ = book.get_sheet_by_name("Anchors").to_python()
    assert first[header.index("condition_count")] == len(conditions)
    assert ["out of scope", "", f"{TILTING} (1 element)"] in book.get_sheet_by_name("Basis").to_python()


def test_junit(report, conditions, tmp_path):
    suite = ElementTree.parse(written(report, tmp_path, "junit")).find("testsuite")
    properties = {each.get("name"): each.get("value") for each in suite[0]}
    count = report.elements[0].condition_count
    assert properties["conditions"] == str(count) and TILTING in properties["out_of_scope"]
    assert suite.findtext("system-out").startswith(f"The pass rests on {count} conditions.\nOut of scope: ")
    printed = {line for out in suite.findall("testcase/system-out") for line in out.text.splitlines()}
    assert printed >= {f"Condition: {text}" for text in conditions}


def test_the_annotated_model(report, conditions, tmp_path):
    file = ifcopenshell.open(written(report, tmp_path, "ifc", yard().to_bytes()))
    anchor = file.by_guid(anchors_of(report)["L1"].global_id)
    found = ifcopenshell.util.element.get_pset(anchor, "CastIn_Check")
    assert found["ConditionCount"] == len(conditions) and set(found["Conditions"].split(" | ")) == conditions
    assert all(text in found["OutOfScope"] for text in (TILTING, IGNORED, "fatigue"))


def test_the_calculation_report(report, tmp_path):
    page = written(report, tmp_path, "html").read_text("utf-8")
    assert f"The passes rest on {len(of_passes(report))} conditions" in page
    assert f"<small>{report.elements[0].condition_count} conditions</small>" in page
    assert page.count("ilting up by the anchors") == 2


def test_a_cad_hosts_panel(report, conditions):
    results, wall = Results(report), report.elements[0]
    shown = details.calculation(results, Choice(wall.global_id, anchors_of(report)["L1"].global_id))
    assert f"The pass rests on {len(conditions)} conditions" in shown and TILTING in shown
    assert f"{len(of_passes(report))} conditions" in details.tally(results)
    assert TILTING in details.about_model(results)
