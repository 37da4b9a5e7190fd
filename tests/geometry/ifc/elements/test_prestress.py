"""What shows that an element is prestressed, with anchors and without."""

import pytest

from bar_shapes import bar, direction, position
from ifc_sketch import Sketch, block, bolt, rod

SLAB = block((0, 0, -200), (6000, 1200, 0))


def slab(name="S1", material="C45/55", anchored=False, **attributes):
    sketch = Sketch()
    concrete = sketch.add("IfcSlab", name, SLAB, material=material, **attributes)
    if anchored:
        sketch.steel("K5.0", bolt(1000, 600, 0, -180))
    return sketch, concrete


def prestress(sketch):
    survey = sketch.survey()
    return survey.element(survey.unit_ids(every=True)[0]).prestress


def along(y):
    return [(0, y, -160), (6000, y, -160)]


@pytest.mark.parametrize(
    "name",
    [
        *("Prestressed plank", "PRE-STRESSED", "Beam, pretensioned", "HOLLOWCORE_200", "Spannbetonbinder"),
        *("Kanaalplaat 260", "Ontelolaatta", "Poutre précontrainte", "Viga pretensada", "Håldäck"),
        *("Belka sprężona", "No. 3 prestressed beam", "Prestressed beam no 3", "Förspänd balk"),
    ],
)
def test_a_name_says_so(name):
    assert prestress(slab(name)[0]) == f'its name says "{name}"'


@pytest.mark.parametrize(
    "name",
    [
        *("Slab", "Non-prestressed beam", "Nonprestressed", "Beam, not prestressed", "Prestressed: no"),
        *("Binder ohne Vorspannung", "nicht vorgespannt", "niet voorgespannen", "Belka niesprężona"),
        *("Beam for hollow core", "Wall with ledge for hollow-core slabs", "Twin wall", "Strand 4 balcony"),
    ],
)
def test_denials_and_other_elements_say_nothing(name):
    assert prestress(slab(name)[0]) == ""


def test_a_type_a_material_or_a_profile_says_so():
    sketch, concrete = slab()
    sketch.typed(concrete, "Precast-Hollow Core Slab")
    assert prestress(sketch) == 'its type or description says "Precast-Hollow Core Slab"'
    assert prestress(slab(material="Spannbeton C45/55")[0]) == 'its material says "Spannbeton C45/55"'
    sketch, concrete = slab()
    profile = sketch.file.createIfcRectangleProfileDef("AREA", "Prestressed 300x600", None, 300.0, 600.0)
    solid = sketch.file.createIfcExtrudedAreaSolid(
        profile, position(sketch), direction(sketch, (0, 0, 1)), 6e3
    )
    concrete.Representation.Representations[0].Items = [solid]
    assert prestress(sketch) == 'its profile says "Prestressed 300x600"'


@pytest.mark.parametrize(
    ("name", "value", "counts"),
    [
        ("InitialTension", ("IfcPressureMeasure", 1.1e9), True),
        ("InitialTension", ("IfcPressureMeasure", 0.0), False),
        ("TendonRelaxation", ("IfcPositiveRatioMeasure", 0.025), True),
        ("IsPrestressed", ("IfcBoolean", True), True),
        ("IsPrestressed", ("IfcBoolean", False), False),
        ("IsPrestressed", ("IfcLogical", "UNKNOWN"), False),
        ("Vorspannung", "Nein", False),
        ("Vorspannung", "0,00 kN", False),
        ("Vorspannung", "0,9 MN", True),
        ("Number of strands", ("IfcInteger", 7), True),
        ("STRAND_CODE", "", False),
        ("Non-prestressed steel", "12 kg", False),
        ("Reference", "Hollow core 200", True),
        ("Remark", "carries hollow core", False),
    ],
)
def test_a_property_counts_unless_it_is_empty_or_zero(name, value, counts):
    sketch, concrete = slab()
    sketch.define(concrete, sketch.property_set("Pset_PrecastConcreteElementGeneral", **{name: value}))
    assert prestress(sketch).startswith(f"its property {name} ") if counts else prestress(sketch) == ""


@pytest.mark.parametrize("anchored", [False, True])
@pytest.mark.parametrize(
    ("stated", "counts"),
    [
        ({"ifc_class": "IfcTendon"}, True),
        ({"name": "STRAND"}, True),
        ({"SteelGrade": "Y1860S7"}, True),
        ({"SteelGrade": "St 1570/1770"}, True),
        ({"SteelGrade": "B500B"}, False),
        ({"name": "Non-prestressed strand"}, False),
        ({"name": "Loop", "SteelGrade": "Y1860S7"}, False),
    ],
)
def test_steel_counts_where_it_runs(anchored, stated, counts):
    sketch, _ = slab(anchored=anchored)
    for y in (200, 1000, 5000):
        bar(sketch, along(y), 12.5, **stated)
    assert prestress(sketch) == ("it has 2 tendons" if counts else "")


@pytest.mark.parametrize("anchored", [False, True])
def test_a_tendon_without_a_shape_counts_for_its_assembly(anchored):
    sketch, concrete = slab(anchored=anchored)
    sketch.assembly("Unit", concrete, sketch.add("IfcTendon", "T1"))
    assert prestress(sketch) == "it has 1 tendon"


def test_a_part_may_be_strand():
    sketch, concrete = slab()
    strand = rod(0, 0, 0, 6000, 12.5).rotate((0, 90, 0)).translate((0, 600, -160))
    sketch.assembly("Unit", concrete, sketch.steel("Spannlitze", strand))
    assert prestress(sketch) == 'its part "Spannlitze" is prestressing steel'
