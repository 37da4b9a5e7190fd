"""Which bars an element gets, and what is stated about them."""

import numpy as np
import pytest

from bar_shapes import add_bar, bar, disk, polyline
from castin_geometry.ifc.survey.editable import EditableModel
from castin_geometry.solids.solid import Solid
from ifc_sketch import Sketch, block, bolt, recognise

ACROSS = [(100, 100, -100), (900, 100, -100)]


def footing():
    sketch = Sketch()
    return sketch, sketch.assembly("Unit", sketch.footing(), sketch.steel("PEK 24", bolt(1000, 800)))


def names(element):
    return [one.name for one in element.reinforcement.bars]


def test_a_bar_belongs_to_each_element_that_it_runs_in():
    sketch, _ = footing()
    column = sketch.add("IfcColumn", "C1", block((0, 0, 0), (400, 400, 3000)), material="C30/37")
    starter = bar(sketch, [(50, 50, -500), (50, 50, 2900)], 16, name="Starter")
    standing = bar(sketch, [(350, 50, 0), (350, 50, 2900)], 16, name="Standing")
    lifter = sketch.steel("K5.0", bolt(200, 200, 3000, 2820))
    sketch.assembly("Column", column, starter, standing, lifter)
    bar(sketch, [(-900, 600, -300), (-800, 600, -300), (9000, 600, -300)], 16, name="Through")
    bar(sketch, [(600, 600, 100), (900, 600, 100)], 16, name="In the air")
    survey = sketch.survey()
    found = [names(element) for element in survey.elements(survey.unit_ids())]
    assert found == [["Starter", "Through"], ["Starter", "Standing"]]


def test_a_bar_in_an_opening_is_not_in_the_element():
    sketch = Sketch()
    body = block((0, 0, -600), (1500, 1200, 0)) - block((100, 100, -700), (700, 700, 100))
    sketch.add("IfcFooting", "F1", body, material="C30/37")
    sketch.steel("PEK 24", bolt(1000, 800))
    bar(sketch, [(200, 200, -300), (600, 600, -300)], 16)
    assert not sketch.element().reinforcement


def test_an_element_without_anchors_gets_no_bars():
    sketch = Sketch()
    sketch.footing()
    bar(sketch, ACROSS, 12)
    survey = sketch.survey()
    assert not survey.element(*survey.unit_ids(every=True)).reinforcement


def test_a_bar_that_is_an_anchor_is_no_reinforcement():
    sketch, _ = footing()
    bar(sketch, [(300, 300, -400), (300, 300, 100)], 24, name="Anchor bolt")
    element = sketch.element()
    assert (len(element.anchors), names(element)) == (2, [])


def test_a_tendon_is_no_reinforcement():
    sketch, _ = footing()
    bar(sketch, ACROSS, 12.5, ifc_class="IfcTendon")
    found = sketch.element().reinforcement
    assert not found
    assert [tendon.diameter for tendon in found.tendons] == [12.5]


def test_an_unread_bar_counts_only_where_it_may_be():
    sketch, unit = footing()
    far = sketch.add("IfcFooting", "F2", block((2000, 0, -600), (3000, 1200, 0)), material="C30/37")
    sketch.assembly("Other", far, sketch.add("IfcReinforcingBar", "Bodiless in another"))
    sketch.relate(unit, sketch.add("IfcReinforcingBar", "Bodiless in it"))
    sketch.add("IfcReinforcingBar", "Bodiless in none")
    bar(sketch, [(2100, 100, -100), (2900, 100, -100)], 0, name="Elsewhere")
    bar(sketch, ACROSS, 0, name="Here")
    add_bar(sketch, disk(sketch, None, 12), name="Anywhere")
    found = {one.name: one.bounds is None for one in sketch.element().reinforcement.unread}
    assert found == {"Bodiless in it": True, "Here": False, "Anywhere": True}


def test_the_map_can_set_an_unread_bar_aside():
    sketch, _ = footing()
    bar(sketch, ACROSS, 0, name="Old")
    bar(sketch, ACROSS, 12, name="Old")
    found = sketch.element(
        lambda labels: "ignore" if labels.name == "Old" else recognise(labels)
    ).reinforcement
    assert (len(found.bars), found.unread) == (1, ())


def test_a_reshaped_element_gets_the_bars_in_its_new_shape():
    sketch, _ = footing()
    far = sketch.add("IfcFooting", "F2", block((9000, 0, -600), (9900, 1200, 0)), material="C30/37")
    sketch.assembly("Other", far, bar(sketch, [(9100, 100, -100), (9800, 100, -100)], 12, name="Far"))
    survey = sketch.survey()
    (unit_id,) = survey.unit_ids()
    assert names(survey.element(unit_id)) == []
    EditableModel(survey).reshape(unit_id, Solid.box((0, 0, -600), (9500, 1200, 0)))
    assert names(survey.element(unit_id)) == ["Far"]


@pytest.mark.parametrize(
    ("drawn", "stated", "size", "expected"),
    [
        (12, None, None, 12),
        (14, 12.0, None, 12),
        (12, 0.012, None, 12),
        (12, 12.0, "10", 10),
        (10.625, 10.625, "Ø10", 10),
        (12, 12.0, "4", 12),
        (10, 16.0, None, None),
        (20, 10.0, None, None),
    ],
)
def test_the_nominal_diameter_counts_where_the_shape_bears_it_out(drawn, stated, size, expected):
    sketch, _ = footing()
    product = bar(sketch, ACROSS, drawn, NominalDiameter=stated)
    if size:
        sketch.define(product, sketch.property_set("Tekla Reinforcement", Size=size))
    found = sketch.element().reinforcement
    assert [one.diameter for one in found.bars] == ([expected] if expected else [])
    assert len(found.unread) == (expected is None)


@pytest.mark.parametrize(
    ("grade", "f_yk"),
    [
        ("B500B", 500),
        ("B450C", 450),
        ("FeB400", 400),
        ("A500HW", 500),
        ("ASTM A615 Grade 60", 414),
        ("S235JR", 235),
        ("Steel", None),
    ],
)
@pytest.mark.parametrize("place", ["attribute", "material", "property"])
def test_the_grade_is_read_wherever_it_stands(place, grade, f_yk):
    sketch, _ = footing()
    product = bar(sketch, ACROSS, 12, SteelGrade=grade if place == "attribute" else None)
    if place == "material":
        sketch.associate(product, grade)
    if place == "property":
        sketch.define(product, sketch.property_set("Rebar", GRADE=grade))
    assert sketch.element().reinforcement.bars[0].yield_strength == f_yk


def test_of_two_grades_the_weaker_counts():
    sketch, _ = footing()
    bar(sketch, ACROSS, 12, SteelGrade="B500B", material="B400")
    assert sketch.element().reinforcement.bars[0].yield_strength == 400


def test_many_bars_in_one_object_share_its_name():
    sketch, _ = footing()
    lines = [np.add(ACROSS, (0, 150 * n, 0)) for n in range(3)]
    add_bar(sketch, *(disk(sketch, polyline(sketch, *line), 10) for line in lines), name="Three")
    bar(sketch, np.add(ACROSS, (0, 0, -99)), 10, name="One")
    assert names(sketch.element()) == ["Three", "Three", "Three", "One"]
