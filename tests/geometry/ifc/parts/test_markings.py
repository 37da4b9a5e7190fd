"""What a file states about an anchor's steel, load class and thread."""

import pytest

from castin.inputs.mapping import identity_of
from castin.inputs.project import Project
from castin_geometry.errors import InputError
from castin_geometry.ifc.file.source import open_model
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.limits import Limits
from castin_geometry.model.anchors import Kind, Markings
from ifc_sketch import Sketch, bolt, recognise, rod


def anchor(name="Anchor", material=None, tag=None, recogniser=recognise, unit=None, **properties):
    sketch = Sketch()
    sketch.footing()
    part = sketch.steel(name, bolt(600, 500), material=material, Tag=tag)
    if properties:
        unit = unit and sketch.file.createIfcSIUnit(None, *unit)
        sketch.define(part, sketch.property_set("Data", unit, **properties))
    (found,) = sketch.element(recogniser).anchors
    return found


@pytest.mark.parametrize(
    ("stated", "grade", "note"),
    [
        ({"material": "STEEL/8.8"}, "8.8", None),
        ({"material": "Steel"}, None, None),
        ({"material": "Steel, galvanized", "SteelGrade": "5.6"}, "5.6", None),
        ({"Stahlgüte": "S355"}, "S355", None),
        ({"name": "Anchor M24 8.8"}, "8.8", None),
        ({"name": "Anchor Pos 8.8", "tag": "S355J2"}, None, None),
        ({"name": "Anchor M24x8.8"}, None, None),
        ({"name": "Anchor Pos 4.6", "material": "8.8"}, "8.8", None),
        ({"name": "Anchor M24-4.6", "material": "S355"}, "4.6", "weakest counts"),
        ({"material": "8.8", "Grade": "4.6"}, "4.6", "weakest counts"),
        ({"material": "8.8", "Grade": "Q195"}, None, '"Q195" is no steel grade'),
        ({"material": "Aluminium", "Grade": "8.8"}, None, '"Aluminium" is no steel grade'),
        ({"name": "Anchor grade 3.6", "material": "8.8"}, None, "may be weaker"),
    ],
)
def test_steel(stated, grade, note):
    markings = anchor(**stated).markings
    assert (markings.steel and markings.steel.name) == grade
    assert note in " ".join(markings.notes) if note else not markings.notes


@pytest.mark.parametrize(
    ("shank", "other", "material", "whole", "grade"),
    [
        ("8.8", "Washer", "S235", "", "8.8"),
        ("8.8", "Plate", "S235", "", "8.8"),
        ("8.8", "Plate", "Steel", "", "8.8"),
        ("Steel", "Nut", "8.8", "", None),
        ("Steel", "Part 2", "8.8", "", None),
        ("Steel", "Nut", "8.8", " grade 5.6", "5.6"),
    ],
)
def test_several_parts(shank, other, material, whole, grade):
    sketch = Sketch()
    sketch.footing()
    first = sketch.steel("Shank", rod(600, 500, -300, 100, 24), material=shank)
    second = sketch.steel(other, rod(600, 500, -315, -300, 60), material=material)
    sketch.assembly("Anchor bolt" + whole, first, second)
    (found,) = sketch.element().anchors
    assert (found.steel and found.steel.name) == grade


@pytest.mark.parametrize(
    ("stated", "load"),
    [
        *(({"type": text}, 25) for text in ("25kN L=120mm", "2.5t", "2,5 t", "2.5T x 120", "2.5tx120")),
        *(({"type": text}, 13) for text in ("WLL 1300 kg", "SWL 1,300 kg", "1.3-2.5 t", "1.3 tonnes")),
        *(
            ({"type": text}, None)
            for text in ("M16 T-FIXX", "2T16", "1.3 kg", "150 t=10", "5 kNm", "weight 2 t")
        ),
        ({"type": "4 ton"}, 4 * 2000 * 0.004448),
        ({"name": "Anchor 5t", "WLL": "2500 kg"}, 25),
        ({"name": "Anchor 5t", "LoadClass": "5"}, 50),
        ({"Laststufe": "2,5"}, 25),
        ({"LoadClass": "5"}, 5),
        ({"Tragfähigkeit [t]": ("IfcReal", 5.0)}, 50),
        ({"WLL": ("IfcForceMeasure", 25000.0), "unit": ("FORCEUNIT", None, "NEWTON")}, 25),
        ({"WLL": ("IfcMassMeasure", 250.0), "unit": ("MASSUNIT", "KILO", "GRAM")}, 2.5),
        ({"Weight": "2.5 t", "LoadBearing": "25 kN"}, None),
    ],
)
def test_load_class(stated, load):
    markings = anchor(**stated).markings
    assert markings.load_class == (load and pytest.approx(load))
    assert ("is read from its" in " ".join(markings.notes)) == bool(load)


@pytest.mark.parametrize(
    ("stated", "thread", "socket"),
    [
        ({"type": " T-FIXX M10x50"}, 10, True),
        ({"name": "Hülsenanker Rd30"}, None, False),
        ({"name": "Anker Gewindehülse Rd30"}, 30, True),
        ({"name": "ANKER_M16", "Thread": "M20"}, 16, False),
        ({"name": 'Anchor 3/4" x 12"'}, 19.05, False),
        ({"name": 'Anchor 1-1/4"'}, 31.75, False),
        (
            {"name": "Anchor M/3", "tag": "M12", "Part mark": "M12", "Reference": "M12", "Name": "M12"},
            None,
            False,
        ),
    ],
)
def test_thread_and_socket(stated, thread, socket):
    assert anchor(**stated).markings == Markings(thread=thread, socket=socket)


def project(*entries):
    return Project("castin.toml", "".join(f"[[map]]\n{entry}\n" for entry in entries).encode())


def test_a_mapped_grade_leaves_the_rest_to_the_labels():
    mapped = project('name = "*"\nsteel = "8.8"', 'name = "Item"\nproduct = "PEK 24"').recognise
    for name, product in (("Anchor bolt", ""), ("PEK 24", "PEK 24"), ("Item", "PEK 24")):
        found = anchor(name, recogniser=mapped)
        assert (found.identity.kind, found.identity.product, found.steel.name) == (Kind.BOLT, product, "8.8")
    assert anchor(material="4.6", recogniser=mapped).steel.name == "4.6"
    sketch = Sketch()
    sketch.footing()
    sketch.steel("Bracket", bolt(600, 500))
    assert not sketch.element(mapped).anchors


def test_another_product_keeps_what_the_map_said():
    read = project('name = "Item"\nproduct = "PEK 24"\nsteel = "5.6"\nplaceholder = true')
    identity = identity_of(read.catalogue.named("PEK 30"), anchor("Item", recogniser=read.recognise).identity)
    assert (identity.product, identity.steel.name, identity.placeholder) == ("PEK 30", "5.6", True)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('steel = "strong"', r'\[\[map\]\] 1 .*"strong" is no grade.*"8.8"'),
        ('steel = "8.8"\nignore = true', "needs no steel"),
        ('kind = "bolt"\nplaceholder = true', "needs product"),
    ],
)
def test_wrong_map_entries(lines, message):
    with pytest.raises(InputError, match=message):
        project(f'name = "A"\n{lines}')


@pytest.mark.parametrize(
    ("file", "name", "expected"),
    [
        ("tekla20-stairs-landings", "Hijsanker", ("St52-3", 25, 14, False)),
        ("tekla20-facade-bands", "Anker", ("S235JRG2", None, 10, True)),
        ("tekla2019i-precast-hall", "ANKER", ("S235JR", None, None, False)),
    ],
)
def test_real_exports(real_exports, file, name, expected):
    survey = Contents(open_model(file, (real_exports / f"{file}.ifc").read_bytes(), Limits()), recognise)
    found = [a.markings for unit in survey.unit_ids() for a in survey.element(unit).anchors if a.name == name]
    assert {(m.steel.name, m.load_class, m.thread, m.socket) for m in found} == {expected}


@pytest.mark.parametrize(("length", "grade"), [(20, "8.8"), (130, "4.6")], ids=["nut", "slender coupler"])
def test_a_part_called_a_nut_counts_for_the_grade_if_it_is_too_slender_for_one(length, grade):
    sketch = Sketch()
    footing = sketch.footing()
    shank = sketch.add("IfcMechanicalFastener", "Rod", bolt(750, 600), material="8.8")
    nut = sketch.add("IfcMechanicalFastener", "Nut", rod(750, 600, 40, 40 + length, 32), material="4.6")
    sketch.assembly("F1", footing, sketch.assembly("Anchor bolt", shank, nut))
    (anchor,) = sketch.element().anchors
    assert anchor.steel.name == grade
