"""A strength that the model states in any way leaves no room for the project's class."""

import ifcopenshell
import pytest

from castin.authoring import ModelBuilder
from castin.engine import check_model
from castin_geometry.model.strength import from_cube_strength
from castin_proto.service_pb2 import Options
from checking import inputs
from ifc_sketch import Sketch, bolt

PRESSURE = "IfcPressureMeasure"


def footing(material="Concrete"):
    sketch = Sketch()
    part = sketch.footing(material=material)
    return sketch, part, sketch.assembly("F1", part, sketch.steel("PEK 24", bolt(700, 600)))


def cube(sketch):
    found = sketch.element().parts[0].strength_class
    return found and found.f_ck_cube


def state(sketch, holder, value=(PRESSURE, 20e6)):
    listed = sketch.property_set("", CompressiveStrength=value).HasProperties
    sketch.file.createIfcMaterialProperties("Pset_MaterialConcrete", None, listed, holder)


def with_strength(value, name="Concrete"):
    sketch, part, _ = footing(None)
    material = sketch.file.createIfcMaterial(name)
    sketch.associate(part, material)
    state(sketch, material, value)
    return sketch


@pytest.mark.parametrize("on_type", [False, True])
@pytest.mark.parametrize("kind", ["Layer", "Constituent"])
@pytest.mark.parametrize("holder", ["material", "member", "set"])
def test_a_property_of_any_material_definition(holder, kind, on_type):
    sketch, part, _ = footing(None)
    material = sketch.file.createIfcMaterial("Concrete")
    thickness = {"LayerThickness": 600.0} if kind == "Layer" else {}
    member = sketch.file.create_entity(f"IfcMaterial{kind}", Material=material, **thickness)
    whole = sketch.file.create_entity(f"IfcMaterial{kind}Set", **{f"Material{kind}s": [member]})
    sketch.associate(sketch.typed(part, "Type") if on_type else part, whole)
    state(sketch, {"material": material, "member": member, "set": whole}[holder])
    assert cube(sketch) == 20


@pytest.mark.parametrize("form", ["mechanical", "extended"])
@pytest.mark.parametrize(("prefix", "value"), [("MEGA", 20.0), ("KILO", 20e3), (None, 20e6)])
def test_ifc2x3_in_the_files_own_unit(form, prefix, value):
    model = ModelBuilder(schema="IFC2X3")
    model.footing("F", 2000, 2000, 600, material="Concrete").bolt_group("PEK 20", (1000, 1000, 0), 200)
    file = ifcopenshell.file.from_string(model.to_bytes().decode())
    (units,) = file.by_type("IfcUnitAssignment")
    others = [unit for unit in units.Units if unit.UnitType != "PRESSUREUNIT"]
    units.Units = [*others, file.createIfcSIUnit(None, "PRESSUREUNIT", prefix, "PASCAL")]
    material = next(each for each in file.by_type("IfcMaterial") if each.Name == "Concrete")
    if form == "mechanical":
        file.createIfcMechanicalConcreteMaterialProperties(material, CompressiveStrength=value)
    else:
        item = file.createIfcPropertySingleValue(
            "CompressiveStrength", None, file.create_entity(PRESSURE, value)
        )
        file.createIfcExtendedMaterialProperties(material, [item], None, "Structural")
    report = check_model(
        "m.ifc", file.to_string().encode(), inputs('[concrete]\nclass = "C50/60"'), Options()
    )
    assert report.elements[0].concrete_class == "C16/20"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CompressiveStrength", (PRESSURE, 20e6)),
        ("Concrete compression", (PRESSURE, 20e6)),
        ("f_ck", ("IfcReal", 20.0)),
        ("f'c", "3,000 psi"),
        ("f'c (psi)", ("IfcInteger", 3000)),
        ("Druckfestigkeit", "20 N/mm^2"),
        ("Specified Compressive Strength", "20 MPa at 28 days"),
        ("StrengthClass", "fck = 20 MPa"),
        ("Grade", "3000"),
    ],
)
@pytest.mark.parametrize("is_complex", [False, True])
def test_a_property_of_the_part(name, value, is_complex):
    sketch, part, _ = footing()
    properties = sketch.property_set("Structural", **{name: value})
    if is_complex:
        properties.HasProperties = [
            sketch.file.createIfcComplexProperty("All", None, "", properties.HasProperties)
        ]
    sketch.define(part, properties)
    assert cube(sketch) == 20


# 3000 psi and 3 ksi are 20.7 N/mm², and 210 kg/cm² is 20.6.
@pytest.mark.parametrize(
    "name",
    [
        *("Concrete - Cast-in-Place Concrete - 20 MPa", "Beton 20N/mm²", "Concrete_20_MPa", "20,5 N/mm2"),
        *("Concrete, 3000 psi", "Concrete 3,000 PSI", "3000psi", "Concrete 3 ksi", "Concrete 3.0-KSI"),
        *("Concreto f'c=210 kg/cm2", "Бетон 20 МПа", "Concrete fck 20", "Concrete M20", "Hormigón HA-20"),
        *("CONCRETE/3000", "Beton 16/20", "Concrete 20 MPa, E = 30000 MPa", "Concrete Grade 20"),
        "Beton 2,0 kN/cm²",
    ],
)
def test_a_strength_in_the_materials_name(name):
    assert cube(footing(name)[0]) == 20


@pytest.mark.parametrize(
    "name", ["Concrete 200 mm", "Beton 2500", "Concrete (12)", "Concrete 5 kN/m2", "Beton XC4"]
)
def test_other_numbers_are_no_strength(name):
    element = footing(name)[0].element()
    assert (element.parts[0].strength_class, element.problem, element.notes) == (None, "", ())


def class_with(fallback, sketch):
    project = f'[concrete]\nclass = "{fallback}"' if fallback else ""
    data = sketch.file.to_string().encode()
    (element,) = check_model("m.ifc", data, inputs(project), Options()).elements
    return element.concrete_class


# 210 kg/cm² is 20.6 N/mm².
@pytest.mark.parametrize(
    "name",
    [
        *("Concrete 20", "Béton 20", "Concrete20", "Concrete G20", "Concrete Gr.20", "Concrete 20N"),
        *(
            "Concrete S20",
            "Concrete 20-25",
            "Concrete_20",
            "Concreto 210",
            "Бетон М210",
            "Concrete 20000 kPa",
        ),
    ],
)
def test_a_number_that_may_be_a_strength_only_lowers_the_projects_class(name):
    sketch = footing(name)[0]
    assert [class_with(given, sketch) for given in ("C50/60", "C20/25", "C12/15", "")] == [
        *("C16/20", "C20/25", "C12/15", "")
    ]


@pytest.mark.parametrize(
    "name",
    [
        *("Concrete 200", "Concrete 20 cm", "Concrete 30x30", "Concrete 03 30 00", "Concrete (12)"),
        *("Concrete 01", "Beton D16", "Concrete 25 kN/m3", "Concrete EN 206:2013", "Concrete 28 days"),
    ],
)
def test_sizes_and_codes_leave_the_projects_class(name):
    assert class_with("C50/60", footing(name)[0]) == "C50/60"


@pytest.mark.parametrize("stated", [{"Strength": "20"}, {"Grade": "20"}, {"Mix": "C16/20"}])
def test_a_property_that_may_be_the_strength(stated):
    sketch, part, _ = footing()
    sketch.define(part, sketch.property_set("Data", **stated))
    assert class_with("C50/60", sketch) == "C16/20"


def test_what_is_no_class_gets_a_note():
    assert "may be a mark" in footing("Concrete 20")[0].element().notes[0]
    assert "taken as not set" in with_strength((PRESSURE, 0.0)).element().notes[0]


@pytest.mark.parametrize("name", ["Concrete 5 MPa", "Concrete 4000 MPa", "Concrete 30 psi", "Beton C40/30"])
def test_an_implausible_name_does_not_fall_back(name):
    assert name in footing(name)[0].element().problem


@pytest.mark.parametrize(
    "value", [(PRESSURE, -20e6), (PRESSURE, 4e6), (PRESSURE, 4000.0), (PRESSURE, 3e10), "high", "nan"]
)
def test_an_implausible_property_does_not_fall_back(value):
    assert "CompressiveStrength" in with_strength(value).element().problem


def test_a_number_beside_a_class_lowers_it_only_if_it_is_below_its_f_ck():
    assert [cube(with_strength((PRESSURE, mpa * 1e6), "C30/37")) for mpa in (45, 37, 30, 25)] == [
        37,
        37,
        37,
        25,
    ]
    assert cube(footing("C30/37 (30 MPa)")[0]) == 37
    assert with_strength((PRESSURE, 5e6), "C30/37").element().problem


@pytest.mark.parametrize("where", ["type", "assembly", "assembly's name", "set's name", "classification"])
def test_what_the_parts_own_material_hides(where):
    sketch, part, unit = footing(None)
    layers = sketch.layers([("Concrete", 600)])
    sketch.associate(part, layers)
    if where in ("type", "assembly"):
        sketch.associate(unit if where == "assembly" else sketch.typed(part, "Type"), "Concrete 20 MPa")
    elif where == "classification":
        reference = sketch.file.createIfcClassificationReference(None, "C16/20")
        sketch.file.createIfcExternalReferenceRelationship(
            None, None, reference, [layers.MaterialLayers[0].Material]
        )
    elif where == "set's name":
        layers.LayerSetName = "Footing 600 C16/20"
    else:
        unit.Name = "F1 C16/20"
    assert cube(sketch) == 20


def test_one_layers_class_is_not_lent_to_the_next():
    sketch, part, _ = footing(None)
    layers = sketch.layers([("Concrete", 200), ("C45/55", 400)], ("AXIS3", "POSITIVE", -600))
    layers.ForLayerSet.LayerSetName = "Footing C45/55"
    sketch.associate(part, layers)
    assert [each.strength_class and each.strength_class.name for each in sketch.element().parts] == [
        None,
        "C45/55",
    ]


def test_the_projects_class_is_not_shown_for_a_strength_that_cannot_be_read():
    data = with_strength("high").file.to_string().encode()
    (element,) = check_model("m.ifc", data, inputs('[concrete]\nclass = "C50/60"'), Options()).elements
    assert "C50/60" not in str(element) and "CompressiveStrength = high" in element.anchors[0].message


def test_the_reinforcements_class_is_not_the_concretes():
    sketch, part, _ = footing()
    sketch.define(
        part, sketch.property_set("Pset_ConcreteElementGeneral", ReinforcementStrengthClass="B500B")
    )
    assert (cube(sketch), sketch.element().problem) == (None, "")


def test_a_higher_cube_strength_never_gives_a_lower_class():
    cylinders = [from_cube_strength("", strength).f_ck for strength in range(10, 151)]
    assert cylinders == sorted(cylinders)
