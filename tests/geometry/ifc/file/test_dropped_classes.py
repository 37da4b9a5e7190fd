import pytest

from castin_geometry.ifc.file.source import open_model
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.limits import Limits
from ifc_sketch import FOOTING, Sketch, block, bolt, recognise

CASES = [f"Ifc{name}StandardCase" for name in ("Slab", "Beam", "Column", "Member", "Plate", "Wall")]


def opened(sketch, schema):
    text = sketch.file.to_string().replace("'IFC4'", f"'{schema}'")
    return open_model("model.ifc", text.encode(), Limits())


@pytest.mark.parametrize("schema", ["IFC4", "IFC4X1", "IFC4X2", "IFC4X3_ADD2"])
@pytest.mark.parametrize("ifc_class", [*CASES, "IfcSlabElementedCase", "IfcWallElementedCase"])
def test_a_standard_case_is_read_with_its_opening(schema, ifc_class):
    sketch = Sketch()
    body = sketch.add(ifc_class, "E1", FOOTING, material="C30/37")
    opening = sketch.add("IfcOpeningStandardCase", "", block((0, 0, -700), (100, 200, 100)))
    sketch.rooted("IfcRelVoidsElement", RelatingBuildingElement=body, RelatedOpeningElement=opening)
    sketch.steel("PEK 24", bolt(600, 500))
    element = Contents(opened(sketch, schema), recognise).element(body.GlobalId)
    assert element.solid.volume == pytest.approx((1500 * 1200 - 100 * 200) * 600)
    assert (element.problem, len(element.anchors)) == ("", 1)


@pytest.mark.parametrize("name", ["Door", "Window"])
def test_a_door_or_window_style_does_not_get_an_ifc4x1_file_refused(name):
    sketch = Sketch()
    fixed = {"ConstructionType": "WOOD", "OperationType": "NOTDEFINED", "ParameterTakesPrecedence": True}
    style = sketch.rooted(f"Ifc{name}Style", Name="a; b, c", Sizeable=False, **fixed)
    filling = sketch.add(f"Ifc{name}StandardCase", "D1")
    sketch.rooted("IfcRelDefinesByType", RelatedObjects=[filling], RelatingType=style)
    source = opened(sketch, "IFC4X1")
    assert source.file.by_guid(style.GlobalId).Name == "a; b, c"
    assert len(source.notes) == 1
