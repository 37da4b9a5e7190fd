"""Grouping, the load table, neighbours, and what must not pass."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from shapely import box

from anchor_shapes import mesh_of, rod
from bolt_groups import LARGE, PEK, Results, bolts, grid, slab, stud
from castin_geometry.model.anchors import Identity, Kind
from castin_rules.context import NO_CLASS
from castin_rules.result import Status
from castin_rules.shapes import ShapeKind

FOUR = grid(200, 200)
RING = [point for point in grid(200, 200, 3, 3) if point != (200, 200)]


def statuses(results, loaded=True):
    return {found.status for found in results.findings.checks if bool(found.load_case) == loaded}


def two_groups(offset, second=PEK[20], outline=LARGE):
    anchors = bolts(PEK[20], FOUR, assembly="b") + bolts(second, grid(200, 200, at=offset), "C", assembly="c")
    return slab(outline, 500, anchors)


@pytest.mark.parametrize(
    ("points", "permitted"),
    [
        (FOUR, True),
        (grid(200, 150, 3, 2), True),
        (grid(200, 150, 2, 4), True),
        (RING, True),
        (FOUR[:1], False),
        (FOUR[:3], False),
        (grid(200, 200, 3, 3), False),
        (grid(200, 0, 4, 1), False),
        ([*FOUR[:3], (230, 200)], False),
    ],
)
def test_permitted_groups(points, permitted):
    results = Results(slab(LARGE, 500, bolts(PEK[20], points)), {"n": 10})
    assert results.of("layout").status is (Status.PASS if permitted else Status.FAIL)
    assert results.of("cone").status is (Status.PASS if permitted else Status.NOT_CHECKED)
    assert any("column shoes" in condition for condition in results.of("layout").conditions)


@pytest.mark.parametrize(
    ("gap", "assembly", "sizes"), [(669, "", [8]), (671, "", [4, 4]), (2000, "one", [8])]
)
def test_bolts_group_by_assembly_or_within_3_h_ef(gap, assembly, sizes):
    anchors = bolts(PEK[20], FOUR + grid(200, 200, at=(200 + gap, 0)), assembly=assembly)
    checks = Results(slab(LARGE, 500, anchors)).findings.checks
    assert [len(found.anchors) for found in checks if found.id == "bolt.layout"] == sizes


def test_an_assembly_for_each_bolt_does_not_split_a_group():
    anchors = [replace(one, assembly=f"set {one.tag}") for one in bolts(PEK[20], FOUR)]
    assert len(Results(slab(LARGE, 500, anchors)).of("layout").anchors) == 4


def test_an_assembly_of_mixed_sizes_fails():
    anchors = bolts(PEK[20], FOUR, assembly="a") + bolts(
        PEK[16], grid(200, 200, at=(400, 0)), "C", assembly="a"
    )
    assert Results(slab(LARGE, 500, anchors)).of("layout").status is Status.FAIL


def test_rows_apply_to_every_group_that_they_name():
    unit = two_groups((2000, 0))
    unit = replace(unit, anchors=(*unit.anchors[:7], replace(unit.anchors[7], aliases=("nut",))))
    rows = [{"anchor": name, "case": name, "n": 1} for name in ("B3", "c", "nut", "element", "nobody")]
    found = Results(unit, rows).findings.loaded_groups
    assert {line: [ids[0] for ids in groups] for line, groups in found.items()} == {
        2: ["B1"],
        3: ["C1"],
        4: ["C1"],
        5: ["B1", "C1"],
    }


def test_loads_given_bolt_by_bolt_do_not_pass():
    rows = [{"anchor": f"B{number}", "n": 10} for number in range(1, 5)]
    assert statuses(Results(slab(LARGE, 500, bolts(PEK[20], FOUR)), rows)) == {Status.NOT_CHECKED}


def test_without_loads_the_geometry_is_checked_and_the_resistances_are_shown():
    results = Results(slab(box(-100, -900, 900, 900), 500, bolts(PEK[20], FOUR)), lever_arm=20)
    for name in ("layout", "concrete", "embedment", "edge_distance", "spacing", "thickness", "group_overlap"):
        assert results.of(name).status is Status.PASS
    for name in ("steel_tension", "pull_out", "blow_out", "cone", "steel_shear", "pry_out", "edge_failure"):
        found = results.of(name)
        assert found.status is Status.NOT_CHECKED and found.demand is None and found.capacity > 0
    assert {results.of(n).status for n in ("splitting", "interaction", "member_shear")} == {
        Status.NOT_CHECKED
    }
    assert results.step("edge_failure", "c_1") == approx(100)


def test_a_row_of_zeros_passes_and_is_noted():
    results = Results(slab(LARGE, 500, bolts(PEK[20], FOUR)), {})
    assert statuses(results) == {Status.PASS}
    assert "Line 2 of the load table has no forces." in results.findings.assumptions


def test_compression_needs_a_plate_that_can_take_it():
    unit = slab(LARGE, 500, bolts(PEK[20], FOUR))
    assert Results(unit, {"n": -800}).of("compression").status is Status.NOT_CHECKED
    grouted = Results(unit, {"n": -800}, plate=[400, 400])
    assert statuses(grouted) == {Status.PASS} and "5.0 N/mm²" in grouted.of("steel_tension").conditions[0]
    assert Results(unit, {"n": -8000}, plate=[400, 400]).of("compression").status is Status.NOT_CHECKED
    assert statuses(Results(unit, {"n": 1}, plate=[400, 150])) == {Status.NOT_CHECKED}


def test_a_plate_bears_only_where_there_is_concrete():
    unit = slab(box(-100, -100, 300, 300), 500, bolts(PEK[20], FOUR))
    assert Results(unit, {"n": -800}, plate=[900, 900]).step("steel_tension", "σ_c") == approx(5)


@pytest.mark.parametrize(
    ("failing", "unit"),
    [
        ("concrete", lambda: slab(LARGE, 500, bolts(PEK[20], FOUR), "C16/20")),
        ("edge_distance", lambda: slab(box(-69, -900, 900, 900), 500, bolts(PEK[20], FOUR))),
        ("spacing", lambda: slab(LARGE, 500, bolts(PEK[20], grid(99, 200)))),
        ("thickness", lambda: slab(LARGE, 269, bolts(PEK[20], FOUR))),
        ("thickness", lambda: slab(LARGE, 300, bolts(PEK[20], FOUR, reach=280))),
    ],
)
def test_outside_the_approvals_range_no_resistance_passes(failing, unit):
    results = Results(unit(), {"n": 1, "vx": 0.1}, lever_arm=10, draw=True)
    assert results.of(failing).status is Status.FAIL
    assert statuses(results) == {Status.NOT_CHECKED}


@pytest.mark.parametrize(
    ("failing", "outline", "thickness"),
    [("edge_distance", box(-5, -900, 900, 900), 500), ("thickness", LARGE, 200)],
)
def test_a_bolt_that_is_not_in_the_concrete_fails_under_any_load(failing, outline, thickness):
    unit = slab(outline, thickness, bolts(PEK[20], FOUR))
    results = Results(unit, {"n": 1, "vx": 0.1}, lever_arm=10, draw=True)
    assert results.of(failing).status is Status.FAIL
    assert statuses(results) == {Status.FAIL}
    assert Results(unit).of("cone").status is Status.NOT_CHECKED


@pytest.mark.parametrize(("reach", "status"), [(230, Status.PASS), (229.5, Status.FAIL)])
def test_embedment_may_be_5_mm_short(reach, status):
    assert Results(slab(LARGE, 500, bolts(PEK[20], FOUR, reach=reach))).of("embedment").status is status


@pytest.mark.parametrize("product", [PEK[20], stud(splitting_edge_distance=200, min_thickness=200)])
def test_without_a_concrete_class_nothing_under_load_passes(product):
    unit = slab(box(-70, -900, 900, 900), 500, bolts(product, FOUR), "unknown")
    results = Results(unit, {"n": 1, "vx": 1}, lever_arm=10, draw=True)
    assert statuses(results) == {Status.NOT_CHECKED}
    assert results.of("cone").message == NO_CLASS and results.of("cone").capacity is None


@pytest.mark.parametrize("lost", [{"problem": "broken"}, {"mesh": None}])
def test_an_unmeasured_member_leaves_its_group_open(lost):
    anchors = bolts(PEK[20], [*FOUR, (400, 0)]) + bolts(PEK[20], grid(200, 200, at=(3000, 0)), "C")
    anchors[4] = replace(anchors[4], **lost)
    results = Results(slab(LARGE, 500, anchors), {"anchor": "element", "n": 10})
    for name in ("layout", "spacing", "group_overlap", "cone", "steel_tension"):
        assert results.of(name).status is Status.NOT_CHECKED and "B5" in results.of(name).message
        assert results.of(name, "C1").status is Status.PASS


def test_an_unknown_bolt_takes_its_share_and_its_rows():
    unit = two_groups((600, 0))
    plain = mesh_of([rod(20, -unit.anchors[4].identity.embedment - 12, 80)])
    unknown = [replace(one, identity=Identity(Kind.BOLT), mesh=plain) for one in unit.anchors[4:]]
    results = Results(replace(unit, anchors=(*unit.anchors[:4], *unknown)), {"anchor": "C1", "n": 1})
    assert results.step("cone", "A_c,N") == approx((334.5 + 200 + 200) * 869)
    assert results.findings.loaded_groups == {2: [("C1", "C2", "C3", "C4")]}
    assert not results.every("cone", "C1")


@given(st.integers(310, 860), st.integers(-700, 700), st.sampled_from([16, 20, 24]))
def test_overlapping_groups_count_all_concrete_once(x, y, size):
    results = Results(two_groups((x, y), PEK[size]))
    half = 1.5 * PEK[size].h_ef
    first, second = box(-334.5, -334.5, 534.5, 534.5), box(x - half, y - half, x + 200 + half, y + 200 + half)
    assert results.step("group_overlap", "A_overlap") == approx((first & second).area, abs=450)
    total = results.step("cone", "A_c,N") + results.step("cone", "A_c,N", "C1")
    assert total == approx((first | second).area, rel=1e-3)


def test_groups_along_one_edge_share_its_side_face():
    results = Results(two_groups((0, 1200), outline=box(-600, -9000, 9000, 9000)), {"vx": -1})
    assert results.step("group_overlap", "A_overlap") == 0
    assert results.step("edge_failure", "b") == approx(900 + 200 + 500)
    close = Results(two_groups((0, 400), outline=box(-100, -9000, 9000, 9000)), {"n": 1})
    assert close.step("blow_out", "b") == approx(200 + 200 + 100)


def test_a_group_behind_another_yields_to_it():
    unit = two_groups((1000, 0), outline=box(-200, -9000, 9000, 9000))
    results = Results(unit, {"anchor": "element", "vx": -1})
    assert results.step("edge_failure", "b") == approx(800)
    assert results.step("edge_failure", "b", "C1") == approx(3800 - 800)


def test_groups_in_line_in_a_beam_count_its_end_face_once():
    unit = two_groups((1000, 0), outline=box(-200, -200, 9000, 400))
    results = Results(unit, {"anchor": "element", "vx": -1})
    assert results.step("edge_failure", "b") == results.step("edge_failure", "b", "C1") == approx(600 / 2)


def test_groups_within_each_other_fail():
    assert Results(two_groups((100, 100))).of("group_overlap").status is Status.FAIL


@pytest.mark.parametrize(("thickness", "status"), [(400, Status.NOT_CHECKED), (500, Status.PASS)])
def test_cones_from_opposite_faces_must_not_meet(thickness, status):
    below = [(x + 100, y + 100, -thickness) for x, y in FOUR]
    anchors = bolts(PEK[20], FOUR) + bolts(PEK[20], below, "C", axis=(0, 0, -1))
    results = Results(slab(LARGE, thickness, anchors), {"n": 1})
    assert results.of("group_overlap").status is results.of("cone").status is status


def test_shapes_show_what_was_counted():
    unit = two_groups((0, 700), outline=box(-100, -9000, 9000, 9000))
    results = Results(unit, {"n": 10, "vx": -1}, draw=True)
    mine = [shape for shape in results.findings.shapes if "B1" in shape.anchors]
    for name, symbol in (("cone", "A_c,N"), ("blow_out", "A_c,Nb"), ("edge_failure", "A_c,V")):
        (shape,) = [shape for shape in mine if shape.label.startswith(f"{symbol} ")]
        assert shape.geometry.area == approx(results.step(name, symbol))
        if name != "cone":
            assert shape.frame.z == approx((-1, 0, 0)) and shape.frame.origin[0] == approx(-100)
    (overlap,) = [shape for shape in mine if shape.kind is ShapeKind.OVERLAP]
    assert overlap.geometry.area == approx(634.5 * 169)
    (x,) = [shape for shape in mine if shape.label == "x"]
    start, end = x.frame.to_world(x.geometry.coords)
    assert start == approx((100, 100, 0)) and end[0] > start[0] and end[1] == approx(100)
    assert not Results(unit).findings.shapes
