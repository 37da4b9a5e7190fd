import numpy as np
import pytest

from castin_geometry.ifc.file.source import open_model
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.limits import Limits
from castin_geometry.model.answers import Answers, StatedMaterial
from checking import checked
from ifc_sketch import Sketch, block, bolt, recognise, rod
from shapes import random_rotation

SPANS = [(0, 70), (70, 130), (130, 280)]
EXPECTED = [(0, 70, False), (70, 130, True), (130, 280, False)]
AREA = 3000 * 2500


def leaves(spans=SPANS):
    return [block((0, start, 0), (3000, end, 2500)) for start, end in spans]


def panel(sketch, material="C30/37", bodies=None):
    wall = sketch.add("IfcWall", "W1", *(bodies or leaves()), material=material)
    sketch.steel("K5.0", bolt(500, 205, 2490, 2300))
    return wall, wall.Representation.Representations[0].Items


def style(sketch, items, names, assigned=False):
    file = sketch.file
    for item, name in zip(items, names, strict=True):
        shading = file.createIfcSurfaceStyleShading(file.createIfcColourRgb(None, 0.5, 0.5, 0.5))
        styles = [file.createIfcSurfaceStyle(name, "BOTH", [shading])]
        file.createIfcStyledItem(
            item, [file.createIfcPresentationStyleAssignment(styles)] if assigned else styles
        )


def constituents(sketch, *pairs):
    file = sketch.file
    members = [file.createIfcMaterialConstituent(role, None, file.createIfcMaterial(m)) for role, m in pairs]
    return file.createIfcMaterialConstituentSet("Panel", None, members)


def aspects(sketch, wall, items, names):
    context = wall.Representation.Representations[0].ContextOfItems
    for item, name in zip(items, names, strict=True):
        shown = sketch.file.createIfcShapeRepresentation(context, "Body", "Tessellation", [item])
        sketch.file.createIfcShapeAspect([shown], name, None, True, wall.Representation)


def layers_of(element, across=(0, 1, 0)):
    return sorted(
        (*map(round, part.solid.extent(np.array(across))), part.insulation) for part in element.parts
    )


@pytest.mark.parametrize("material", ["C30/37", "Rigid insulation", "Brick", "Default Wall", None])
def test_styles_tell_the_layers_whichever_one_material_the_wall_was_given(material):
    rotation = random_rotation(5)
    sketch = Sketch(rotation)
    style(sketch, panel(sketch, material)[1], ["Concrete", "Fiberglass Batt", "Concrete"])
    element = sketch.element()
    assert (element.problem, layers_of(element, rotation[:, 1])) == ("", EXPECTED)
    classes = {part.strength_class and part.strength_class.name for part in element.concrete_parts}
    assert classes == {"C30/37" if material == "C30/37" else None}


@pytest.mark.parametrize("schema", ["IFC4", "IFC4X1"])
def test_styles_in_assignments_on_a_mapped_body_with_an_opening(schema):
    sketch = Sketch()
    (wall, items), file = panel(sketch), sketch.file
    style(sketch, items, ["*1", "EPS", "Grey"], assigned=True)
    body = wall.Representation.Representations[0]
    origin = file.createIfcAxis2Placement3D(file.createIfcCartesianPoint((0.0, 0.0, 0.0)))
    shift = file.createIfcCartesianTransformationOperator3D(
        None, None, file.createIfcCartesianPoint((0.0, 10.0, 0.0))
    )
    mapped = file.createIfcMappedItem(file.createIfcRepresentationMap(origin, body), shift)
    wall.Representation.Representations = [
        file.createIfcShapeRepresentation(body.ContextOfItems, "Body", "MappedRepresentation", [mapped])
    ]
    opening = sketch.add("IfcOpeningElement", "", block((1000, -50, 500), (2000, 400, 1500)))
    sketch.rooted("IfcRelVoidsElement", RelatingBuildingElement=wall, RelatedOpeningElement=opening)
    data = sketch.to_bytes().replace(b"'IFC4'", f"'{schema}'".encode())
    element = Contents(open_model("model.ifc", data, Limits()), recognise).element(wall.GlobalId)
    assert layers_of(element) == [(start + 10, end + 10, soft) for start, end, soft in EXPECTED]
    assert element.solid.volume == pytest.approx((AREA - 1e6) * 220)


@pytest.mark.parametrize("redrawn", [False, True])
@pytest.mark.parametrize("names", [("Facing", "Core", "Bearing"), ("C35/45", "XPS (2)", "C30/37")])
def test_aspects_name_the_constituents(names, redrawn):
    sketch = Sketch()
    wall, items = panel(
        sketch, constituents(sketch, ("Bearing", "C30/37"), ("Core", "XPS"), ("Facing", "C35/45"))
    )
    aspects(sketch, wall, [sketch._faces([leaf]) for leaf in leaves()] if redrawn else items, names)
    element = sketch.element()
    assert (element.problem, layers_of(element)) == ("", EXPECTED)
    classes = {part.strength_class.name: part.solid.volume for part in element.concrete_parts}
    assert classes == pytest.approx({"C35/45": AREA * 70, "C30/37": AREA * 150})


def test_aspects_that_contradict_the_styles_stop_the_check():
    sketch = Sketch()
    wall, items = panel(sketch, constituents(sketch, ("a", "C30/37"), ("b", "XPS"), ("c", "C30/37")))
    aspects(sketch, wall, items, "bac")
    style(sketch, items, ["C30/37", "XPS", "C30/37"])
    assert "by its shape aspect, but" in sketch.element().problem


def test_styles_that_leave_out_the_insulation_do_not_place_it():
    sketch = Sketch()
    mixture = constituents(sketch, ("a", "C30/37"), ("b", "XPS"), ("c", "Steel"))
    _, items = panel(sketch, mixture, [*leaves([(0, 280)]), block((0, -10, 0), (100, 0, 100))])
    style(sketch, items, ["C30/37", "Steel"])
    assert "concrete and insulation" in sketch.element().problem


@pytest.mark.parametrize(
    "names", [("*1", "*5", "*8"), ("Red", "RAL 7035", "Concrete"), ("Paint - white", "Concrete", "Beton")]
)
def test_colours_and_paint_say_nothing(names):
    sketch = Sketch()
    style(sketch, panel(sketch)[1], names)
    element = sketch.element()
    assert (element.problem, element.solid.volume) == ("", pytest.approx(AREA * 280))


@pytest.mark.parametrize("outer", ["Concrete", "Schale"])
def test_a_style_of_no_known_material_is_asked_about(outer):
    sketch = Sketch()
    style(sketch, panel(sketch)[1], [outer, "Acme Core", outer])
    assert 'its 60 mm layer "Acme Core" is of no known material' in sketch.element().problem
    answers = Answers((StatedMaterial("acme*", "insulation"), StatedMaterial("Schale", "concrete")))
    element = sketch.element(answers=answers)
    assert (element.problem, layers_of(element)) == ("", EXPECTED)


def test_insulation_that_is_drawn_over_the_concrete_stops_the_check():
    sketch = Sketch()
    style(sketch, panel(sketch, bodies=leaves([(0, 280), (70, 130)]))[1], ["Concrete", "EPS"])
    assert '"EPS" fills 21% of its concrete' in sketch.element().problem


def test_an_open_layer_stops_the_check():
    sketch = Sketch()
    wall, items = panel(sketch)
    style(sketch, items, ["Concrete", "EPS", "Concrete"])
    sketch.tear(wall)
    assert "not closed" in sketch.element().problem


def test_steel_within_the_body_is_weighed_and_not_cut_out():
    sketch = Sketch()
    plate = block((0, 100, 0), (3000, 120, 2500))
    style(sketch, panel(sketch, bodies=[*leaves([(0, 280)]), plate])[1], ["Concrete", "Steel"])
    element = sketch.element()
    assert element.solid.volume == pytest.approx(AREA * 280)
    assert [added.weight for added in element.added_weights] == pytest.approx([0.15 * (78.5 - 25)])


def layered(sketch, name="W1", x=0):
    layers = sketch.layers([("C35/45", 70), ("Acme 35", 60), ("C30/37", 150)], ("AXIS2", "POSITIVE", 0))
    return sketch.add("IfcWall", name, leaves([(0, 280)])[0].translate((x, 0, 0)), material=layers)


@pytest.mark.parametrize(("kind", "thickness"), [("insulation", 220), ("air", 220), ("concrete", 280)])
def test_one_entry_settles_a_material_in_every_element(kind, thickness):
    sketch = Sketch()
    for x in (0, 5000):
        layered(sketch, x=x)
        sketch.steel("Lifting anchor", bolt(x + 500, 205, 2490, 2300))
    report = checked(sketch, inspect=True)
    assert all("[[material]]" in str(element) for element in report.elements)
    assert '2 × "Acme 35"' in " ".join(report.notes)
    report = checked(sketch, f'[[material]]\nname = "acme*"\nkind = "{kind}"', inspect=True)
    assert [e.volume_m3 for e in report.elements] == pytest.approx([AREA * thickness * 1e-9] * 2)
    assert f"is taken as {kind}, as the project file says" in str(report.elements[0].assumptions)
    assert "Acme" not in " ".join(report.notes)


def test_another_material_weighs_what_the_project_says():
    sketch = Sketch()
    layered(sketch)
    sketch.steel("K5.0", bolt(500, 205, 2490, 2300))
    (added,) = sketch.element(answers=Answers((StatedMaterial("Acme 35", "other", 18),))).added_weights
    assert added.weight == pytest.approx(0.45 * 18)


@pytest.mark.parametrize(("y", "is_clear"), [(205, True), (100, False)])
def test_bolts_that_keep_clear_of_an_unknown_layer_do_without_it(y, is_clear):
    sketch = Sketch()
    layered(sketch)
    sketch.steel("PEK 24", rod(500, y, 2200, 2600, 24))
    element = sketch.element()
    assert (element.problem == "") == is_clear
    assert element.solid.volume == pytest.approx(AREA * (220 if is_clear else 280))


@pytest.mark.parametrize(
    ("other", "stops"),
    [("Acme", True), ("Brick", True), ("Paint", False), ("S355", False), ("C40/50", False)],
)
def test_a_list_of_materials_must_leave_no_doubt_that_the_body_is_concrete(other, stops):
    sketch = Sketch()
    panel(sketch, constituents(sketch, ("a", "C30/37"), ("b", other)), leaves([(0, 280)]))
    assert ("does not say where" in sketch.element().problem) == stops
    assert sketch.element(answers=Answers((StatedMaterial(other, "coating"),))).problem == ""
