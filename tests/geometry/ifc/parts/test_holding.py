"""A body's shape and place say that the concrete holds it, whatever it is called."""

import pytest

from ifc_sketch import FOOTING, Sketch, block, bolt, rod
from shapes import random_rotation

FAR = (random_rotation(7), (4e8, 5e9, 0))
PROXY, ACCESSORY = "IfcBuildingElementProxy", "IfcDiscreteAccessory"
PLATE = block((100, 100, -15), (350, 350, 0))
STUDDED = sum((rod(x, y, -120, -15, 13) for x in (150, 300) for y in (150, 300)), PLATE)
ON_TOP = PLATE.translate((0, 0, 15))


def found(ifc_class, name, *items, material=None, related=False, cut=False, whole=None, others=(), frame=FAR):
    sketch = Sketch(*frame)
    footing = sketch.add("IfcFooting", "F1", FOOTING - items[0] if cut else FOOTING, material="C30/37")
    part = sketch.add(ifc_class, name, *items, material=material)
    sketch.assembly("F1", footing, sketch.steel("PEK 24", bolt(1200, 900)), *[part] * related)
    if whole:
        sketch.relate(sketch.add(whole, "Whole"), part)
    for other in others:
        sketch.add(*other, material="S355")
    return [(part.name, part.role) for part in sketch.element().cast_in]


@pytest.mark.parametrize(("related", "cut"), [(False, False), (False, True), (True, True)])
@pytest.mark.parametrize(
    ("ifc_class", "name", "material"),
    [
        (PROXY, "Box 200", None),
        (PROXY, "Bearing pad", "S355"),
        (PROXY, "Tree guard", None),
        (PROXY, "Weld", None),
        (PROXY, "XK", "Default Plastic"),
        (ACCESSORY, "KXT 50", "EPS"),
        ("IfcFurniture", "XK", None),
        ("IfcCovering", "XK", "Steel"),
        ("IfcRailing", "XK", None),
        ("IfcFlowFitting", "XK", "Steel"),
    ],
)
def test_studs_outweigh_a_harmless_name_class_or_material(ifc_class, name, material, related, cut):
    parts = found(ifc_class, name, STUDDED, material=material, related=related, cut=cut)
    assert parts == [(name, "unidentified")]


@pytest.mark.parametrize("whole", ["IfcRailing", "IfcCurtainWall"])
@pytest.mark.parametrize(("ifc_class", "shape"), [("IfcPlate", STUDDED), (ACCESSORY, PLATE)])
def test_the_fixing_of_a_railing_or_a_curtain_wall_is_a_part(whole, ifc_class, shape):
    assert found(ifc_class, "XK", shape, whole=whole) == [("Whole", "unidentified")]


@pytest.mark.parametrize(
    "shape",
    [
        STUDDED + block((200, 100, 0), (220, 350, 1500)),
        [STUDDED.translate((x, 0, 0)) for x in (0, 5000, 10000, 15000)],
        [PLATE.translate((x, 0, 0)) for x in (0, 5000, 10000, 15000)],
    ],
)
def test_a_large_object_is_no_member_if_the_concrete_holds_its_studs_or_one_of_its_pieces(shape):
    assert found(PROXY, "XK", shape, material="S355") == [("XK", "unidentified")]


def test_legs_that_stand_on_it_and_the_ends_of_pipes_are_no_studs():
    assert found(PROXY, "Table", STUDDED.translate((0, 0, 115))) == []
    assert found(ACCESSORY, "Conduits", STUDDED) == [("Conduits", "harmless")]
    tube = rod(300, 300, -200, 0, 40) - rod(300, 300, -210, 10, 30) + PLATE
    assert found(ACCESSORY, "Box", tube) == [("Box", "harmless")]


@pytest.mark.parametrize(
    ("ifc_class", "name", "material", "is_part"),
    [
        ("IfcPlate", "XK", None, True),
        (ACCESSORY, "XK", None, True),
        (PROXY, "XK", "S355", True),
        (PROXY, "Exit sign", None, False),
        (ACCESSORY, "Shim plate", "S235", False),
        (ACCESSORY, "Packer", "S235", False),
        ("IfcPlate", "System Panel:Solid", None, False),
        ("IfcPlate", "Wall plate", None, True),
    ],
)
def test_a_steel_plate_on_the_surface_is_a_part(ifc_class, name, material, is_part):
    assert found(ifc_class, name, ON_TOP, material=material) == [(name, "unidentified")] * is_part


def test_a_columns_base_plate_is_none():
    column = ("IfcColumn", "HEB", block((150, 150, 15), (300, 300, 4000)))
    assert found("IfcPlate", "XK", ON_TOP, others=[column]) == []


@pytest.mark.parametrize(
    ("name", "is_part"), [("EP-1", True), ("Embed set", False), ("EP:Type 1:4711", False)]
)
def test_an_accessory_without_a_shape_is_listed_unless_it_groups_others(name, is_part):
    assert found(ACCESSORY, name, related=True) == [(name, "unidentified")] * is_part
