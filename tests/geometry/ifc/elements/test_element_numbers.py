import pytest

from castin_geometry.model.answers import Answers
from ifc_sketch import Sketch, block, bolt
from shapes import random_rotation

AREA = 3000 * 2500


def leaf(start, end, x=0):
    return block((x, start, 0), (x + 3000, end, 2500))


def numbered(sketch, number, name, body, material="C30/37", key="15:Elem nr"):
    part = sketch.add("IfcBuildingElementProxy", name, body, material=material)
    sketch.define(part, sketch.property_set("Allplan Precast Attributes", **{key: number}))
    return part


def volumes(sketch, **answers):
    survey = sketch.survey(answers=Answers(**answers))
    return sorted(round(survey.element(unit).solid.volume / AREA) for unit in survey.unit_ids(every=True))


@pytest.mark.parametrize("core", [True, False])
@pytest.mark.parametrize("seed", [1, 2])
def test_equal_panels_in_a_row_each_get_their_own_layers(core, seed):
    sketch = Sketch(random_rotation(seed))
    for x in (0, 3000, 6000):
        numbered(sketch, "W7", "Facing", leaf(0, 70, x))
        numbered(sketch, "W7", "Bearing", leaf(130, 280, x))
        if core:
            numbered(sketch, "W7", "Core", leaf(70, 130, x), "EPS")
        sketch.steel("K5.0", bolt(x + 500, 205, 2490, 2300))
    survey = sketch.survey()
    elements = survey.elements(survey.unit_ids(every=True))
    assert [(e.name, e.problem, len(e.parts), len(e.anchors)) for e in elements] == [
        ("Bearing", "", 2 + core, 1)
    ] * 3
    assert [e.solid.centroid.tolist() for e in elements] == [
        pytest.approx((random_rotation(seed) @ (x + 1500, (70 * 35 + 150 * 205) / 220, 1250)).tolist())
        for x in (0, 3000, 6000)
    ]
    assert 'share the number "W7"' in elements[0].notes[0]


@pytest.mark.parametrize(
    ("numbers", "key", "setting", "expected"),
    [
        (("W7", "W7"), "Elementnummer", True, [220]),
        (("W7", "W7"), "Cast unit mark", True, [220]),
        (("W7", "W8"), "Elementnummer", True, [70, 150]),
        (("-", "-"), "Elementnummer", True, [70, 150]),
        (("0", "0"), "Elementnummer", True, [70, 150]),
        (("W(?)", "W(?)"), "Cast unit mark", True, [70, 150]),
        (("W7", "W7"), "Element ID", True, [70, 150]),
        (("W7", "W7"), "Elementnummer", False, [70, 150]),
        (("W7", "W7"), "Pos", "Allplan*.pos", [220]),
    ],
)
def test_only_a_real_number_in_the_right_property_joins(numbers, key, setting, expected):
    sketch = Sketch()
    for number, span in zip(numbers, [(0, 70), (130, 280)], strict=True):
        numbered(sketch, number, "Leaf", leaf(*span), key=key)
    assert volumes(sketch, element_number=setting) == expected


def test_bodies_that_do_not_meet_stay_apart():
    sketch = Sketch()
    numbered(sketch, "W7", "Wall", leaf(0, 150))
    numbered(sketch, "W7", "Far", leaf(1000, 1070))
    numbered(sketch, "W7", "Next", leaf(0, 100, 3020))
    assert volumes(sketch) == [70, 100, 150]


@pytest.mark.parametrize("girder", [True, False])
def test_equal_leaves_are_one_element_if_something_ties_them_and_else_asked_about(girder):
    sketch = Sketch()
    numbered(sketch, "W7", "Shell", leaf(0, 70))
    numbered(sketch, "W7", "Shell", leaf(200, 270))
    sketch.steel("K5.0", bolt(500, 35, 2490, 2300))
    if girder:
        numbered(sketch, "W7", "Lattice girder", block((1000, 20, 0), (1010, 250, 2500)), "B500B")
    element = sketch.element()
    assert element.solid.volume == pytest.approx(AREA * (140 if girder else 70))
    assert ("the same number" in element.open_weight) != girder


def test_the_number_decides_the_host_of_an_anchor_that_lies_in_two():
    sketch = Sketch()
    numbered(sketch, "A", "Lower", block((0, 0, -300), (900, 900, 0)))
    upper = numbered(sketch, "B", "Upper", block((0, 0, 0), (900, 900, 300)))
    numbered(sketch, "B", "PEK 24", bolt(450, 450, 100, -200), "S355")
    assert sketch.element().global_id == upper.GlobalId


def test_an_anchor_far_from_its_number_goes_by_its_place():
    sketch = Sketch()
    holder = numbered(sketch, "A", "Holder", leaf(0, 150))
    numbered(sketch, "B", "Other", leaf(0, 150, 5000))
    numbered(sketch, "B", "K5.0", bolt(500, 75, 2490, 2300), "S355")
    assert sketch.element().global_id == holder.GlobalId


def test_numbered_cladding_is_weighed_and_a_broken_part_stops_the_check():
    sketch = Sketch()
    numbered(sketch, "A", "Wall", leaf(0, 150))
    numbered(sketch, "A", "Slips", leaf(-30, 0), "Granite")
    sketch.steel("K5.0", bolt(500, 75, 2490, 2300))
    assert [added.weight for added in sketch.element().added_weights] == pytest.approx([7.5 * 0.03 * 30])
    sketch.tear(numbered(sketch, "A", "Foot", block((0, 150, 0), (3000, 400, 300))))
    assert '"Foot"' in sketch.element().problem


def test_a_property_that_the_model_lacks_is_reported():
    sketch = Sketch()
    numbered(sketch, "A", "Wall", leaf(0, 150))
    assert 'No property is named "Pos"' in sketch.survey(answers=Answers(element_number="Pos")).notes[0]


@pytest.mark.parametrize(("said", "is_open"), [(True, True), (False, False)])
def test_an_equal_leaf_across_a_gap_is_settled_only_as_apart(said, is_open):
    sketch = Sketch()
    numbered(sketch, "W7", "Shell", leaf(0, 70))
    numbered(sketch, "W7", "Shell", leaf(200, 270))
    sketch.steel("K5.0", bolt(500, 35, 2490, 2300))
    assert bool(sketch.element(answers=Answers(cast_on=lambda labels: said)).open_weight) == is_open
