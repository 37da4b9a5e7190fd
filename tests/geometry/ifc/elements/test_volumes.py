import pytest

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.file.source import open_model
from castin_geometry.ifc.shapes import Shapes
from castin_geometry.limits import Limits
from checking import checked
from ifc_sketch import FOOTING, Sketch, block, bolt
from shapes import random_rotation

LITRES = 1500 * 1200 * 600 / 1e6


def stated(litres, on="part", items=(FOOTING,), sketch=None):
    sketch = sketch or Sketch()
    footing = sketch.add("IfcFooting", "F1", *items, material="C30/37")
    unit = sketch.assembly("U1", footing, sketch.steel("PEK 24", bolt(700, 600)))
    litre = sketch.file.createIfcSIUnit(None, "VOLUMEUNIT", "DECI", "CUBIC_METRE")
    sketch.state_volume(footing if on == "part" else unit, litres, litre)
    return sketch


@pytest.mark.parametrize("on", ["part", "assembly"])
@pytest.mark.parametrize("factor", [1.019, 0.981, 0])
def test_a_volume_within_two_percent_or_unset_needs_no_word(on, factor):
    element = stated(LITRES * factor, on).element()
    assert (element.problem, element.notes) == ("", ())


@pytest.mark.parametrize(
    ("on", "factor"), [("part", 1.022), ("part", 0.97), ("part", -1), ("part", 7), ("assembly", 0.97)]
)
def test_a_second_kernel_confirms_the_shape(on, factor):
    element = stated(LITRES * factor, on).element()
    assert element.problem == ""
    assert "a second kernel" in element.notes[0]


@pytest.mark.parametrize("mm", [1.0, 1000.0])
def test_the_second_kernel_cuts_the_openings_in_any_unit_and_place(mm):
    sketch = stated(LITRES, sketch=Sketch(random_rotation(3), (4e8, 5e9, 0), mm))
    opening = sketch.add("IfcOpeningElement", "", block((100, 100, -700), (500, 500, 100)))
    (footing,) = sketch.file.by_type("IfcFooting")
    sketch.rooted("IfcRelVoidsElement", RelatingBuildingElement=footing, RelatedOpeningElement=opening)
    element = sketch.element()
    assert (element.problem, element.solid.volume) == ("", pytest.approx((LITRES - 96) * 1e6))
    assert "a second kernel" in element.notes[0]


@pytest.mark.parametrize("factor", [1e3, 1e-3, 1e-3 / 0.3048**3])
def test_the_right_number_in_another_unit_confirms_it_too(factor):
    element = stated(LITRES * factor, "assembly").element()
    assert element.problem == ""
    assert "in another unit" in element.notes[0]


def test_an_assembly_that_states_more_may_have_lost_a_part():
    assert "with all its parts" in stated(LITRES * 1.022, "assembly").element().problem


def test_kernels_that_disagree_confirm_nothing():
    # castin counts what two items share once, and OpenCascade twice.
    sketch = stated(LITRES / 2, items=(FOOTING, block((0, 0, -600), (700, 1200, 0))))
    assert "compare_net_volume = false" in sketch.element().problem


def test_opencascade_is_no_second_opinion_on_its_own_shape():
    sketch = Sketch()
    footing, file = sketch.footing(), sketch.file
    line = file.createIfcPolyline([file.createIfcCartesianPoint((x, 0.0, 0.0)) for x in (0.0, 900.0)])
    footing.Representation.Representations[0].Items = [file.createIfcSweptDiskSolid(line, 300.0)]
    source = open_model("model.ifc", sketch.to_bytes(), Limits())
    with pytest.raises(ShapeError, match="in the first place"):
        Shapes(source).second_volume(source.file.by_id(footing.id()))


@pytest.mark.parametrize(
    ("project", "overruled"),
    [
        ("[concrete]\ncompare_net_volume = false", True),
        ('[[element]]\nname = "U*"\nconcrete = { compare_net_volume = false }', True),
        ('[[element]]\nname = "W*"\nconcrete = { compare_net_volume = false }', False),
    ],
)
def test_the_project_overrules_the_stated_volume_and_the_result_says_so(project, overruled):
    (element,) = checked(stated(LITRES * 1.5, "assembly"), project).elements
    assert ("as compare_net_volume = false" in str(element.assumptions)) == overruled
    assert ("with all its parts" in str(element)) != overruled
