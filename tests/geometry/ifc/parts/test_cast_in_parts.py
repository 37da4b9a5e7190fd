"""Every body in or on an element has a role, and what only stands near it is left alone."""

import pytest

from castin_geometry.model.anchors import Kind
from ifc_sketch import FOOTING, GRID, Sketch, block, bolt, rod
from shapes import random_rotation

FAR = (random_rotation(5), (4e8, 5e9, 0))
CLASSES = ["IfcDiscreteAccessory", "IfcBuildingElementProxy", "IfcPlate", "IfcBeam", "IfcMember"]


def studded(level=0):
    """A plate whose top is at this level."""
    studs = [rod(x, y, level - 120, level - 15, 13) for x in (150, 300) for y in (150, 300)]
    return sum(studs, block((100, 100, level - 15), (350, 350, level)))


def roles(element):
    return {part.name: part.role for part in element.cast_in}


def anchored(*frame):
    sketch = Sketch(*frame)
    sketch.assembly("F1", sketch.footing(), sketch.steel("PEK 24", bolt(1200, 900)))
    return sketch


@pytest.mark.parametrize("ifc_class", CLASSES)
@pytest.mark.parametrize("material", [None, "S355"])
@pytest.mark.parametrize(("level", "cut"), [(0, False), (0, True), (15, False), (15, True)])
@pytest.mark.parametrize("related", [True, False])
def test_an_unknown_plate_is_found_however_it_is_exported(ifc_class, material, level, cut, related):
    sketch, shape = Sketch(*FAR), studded(level)
    footing = sketch.add("IfcFooting", "F1", FOOTING - shape if cut else FOOTING, material="C30/37")
    plate = sketch.add(ifc_class, "XK-7", shape, material=material)
    if related:
        sketch.assembly("F1", footing, plate)
    element = sketch.element()
    assert roles(element) == {"XK-7": "unidentified"}
    assert element.cast_in[0].site.sizes == pytest.approx([250, 250, 120], abs=0.1)
    assert element.cast_in[0].site.depth == pytest.approx(120 - level, abs=0.1)
    assert sketch.survey().unit_ids(every=True) == [element.global_id]


def test_what_stands_on_it_or_passes_it_is_no_part():
    sketch = Sketch(*FAR)
    hole = block((200, 800, -700), (400, 1000, 100))
    footing = sketch.add("IfcFooting", "F1", FOOTING - hole, material="C30/37")
    sketch.assembly("F1", footing, sketch.steel("PEK 24", bolt(1200, 900)))
    sketch.add("IfcColumn", "HEB200", block((600, 500, 0), (800, 700, 4000)), material="S355")
    sketch.add("IfcPlate", "Base", block((550, 450, -1), (850, 750, 20)), material="S355")
    sketch.steel("Thing", block((900, 100, 0), (1100, 300, 100)))
    sketch.add("IfcPipeSegment", "DN100", rod(300, 900, -2000, 2000, 110))
    sketch.add("IfcBuildingElementProxy", "Riser", rod(300, 900, -2000, 2000, 100), material="Steel")
    sketch.add("IfcBuildingElementProxy", "Window 1", hole)
    sketch.add("IfcWindow", "W", hole)
    sketch.add("IfcFurniture", "Bench", block((0, 0, -50), (400, 400, 400)))
    sketch.add("IfcBuildingElementProxy", "Boiler", block((0, 0, -50), (600, 600, 1200)))
    sketch.add("IfcRailing", "Guard", rod(50, 50, -100, 1000, 40), material="Steel")
    sketch.add("IfcWall", "Masonry", block((0, 0, -100), (1500, 200, 2500)), material="Brick")
    sketch.add("IfcBeam", "Neighbour", block((1400, 0, -400), (6000, 300, 0)), material="C30/37")
    assert roles(sketch.element()) == {}


@pytest.mark.parametrize("related", [True, False])
def test_a_steel_column_is_a_member_of_the_building_and_the_element_says_so(related):
    sketch = Sketch()
    column = sketch.add(
        "IfcColumn", "HEB", block((600, 500, 0 if related else -80), (800, 700, 4000)), material="S355"
    )
    sketch.assembly("F1", sketch.footing(), sketch.steel("PEK 24", bolt(1200, 900)), *[column] * related)
    element = sketch.element()
    assert roles(element) == {}
    assert 'taken as members of the building, and not as cast in: "HEB"' in element.notes


@pytest.mark.parametrize(("top", "role"), [(10, "fitting"), (0, "fitting"), (-100, "unidentified")])
def test_a_plate_that_the_bolts_hold_down_is_their_fitting_unless_it_is_buried(top, role):
    sketch = anchored(*FAR)
    sketch.steel("PL20", block((1050, 750, top - 20), (1350, 1050, top)))
    assert roles(sketch.element()) == {"PL20": role}


def test_harmless_parts_are_known_by_name_class_material_or_size():
    sketch, tube = anchored(), rod(300, 300, -500, 0, 25)
    sketch.steel("Leerrohr", tube)
    sketch.add("IfcCableCarrierSegment", "M25", tube)
    sketch.steel("X1", tube, material="PVC")
    sketch.steel("Recess former", tube)
    sketch.steel("Point", block((10, 10, -20), (12, 12, -18)))
    sketch.steel("Lattice girder", tube)
    sketch.steel("Sleeve M16", tube)
    sketch.steel("Tube", tube, material="S235")
    assert roles(sketch.element()) == {
        "Leerrohr": "harmless",
        "M25": "harmless",
        "X1": "harmless",
        "Recess former": "fitting",
        "Point": "fitting",
        "Lattice girder": "reinforcement",
        "Sleeve M16": "unidentified",
        "Tube": "unidentified",
    }


@pytest.mark.parametrize(
    ("ifc_class", "name", "material"),
    [
        ("IfcDiscreteAccessory", "XK", "Paint, grey"),
        ("IfcDiscreteAccessory", "Dowel", "Glass fibre reinforced plastic"),
        ("IfcDiscreteAccessory", "High strength dowel", None),
        ("IfcDiscreteAccessory", "Rod nut washer set", None),
        ("IfcDiscreteAccessory", "Rebar angle", None),
        ("IfcBuildingElementProxy", "Window bracket", None),
        ("IfcFurnishingElement", "Embed plate", None),
        ("IfcFlowTerminal", "Pipe hanger", None),
        ("IfcFastener", "XK", None),
    ],
)
def test_what_only_sounds_harmless_is_not(ifc_class, name, material):
    sketch = anchored()
    sketch.add(ifc_class, name, rod(300, 300, -200, 50, 20), material=material)
    assert roles(sketch.element()) == {name: "unidentified"}


def test_harmless_parts_alone_do_not_bring_an_element_into_the_report():
    sketch = Sketch()
    sketch.assembly("F1", sketch.footing(), sketch.steel("Conduit", rod(300, 300, -500, 0, 25)))
    assert sketch.survey().unit_ids() == []


def test_a_block_without_a_material_inside_the_concrete_stands_in_for_a_part():
    sketch = anchored()
    sketch.add("IfcBuildingElementProxy", "EP3", block((100, 100, -200), (400, 400, 0)))
    assert roles(sketch.element()) == {"EP3": "unidentified"}


def test_a_welded_piece_is_one_part_under_its_main_parts_name():
    sketch = Sketch()
    legs = [sketch.steel("Leg", rod(x, 200, -120, -15, 13)) for x in (150, 300)]
    piece = sketch.assembly("E1", sketch.steel("E1", block((100, 100, -15), (350, 350, 0))), *legs)
    sketch.assembly("F1", sketch.footing(), piece)
    (part,) = sketch.element().cast_in
    assert (part.global_id, part.name, len(part.parts)) == (piece.GlobalId, "E1", 3)
    assert sketch.survey(lambda labels: "ignore" if labels.name == "E1" else None).unit_ids() == []


def test_a_part_whose_shape_cannot_be_read_is_still_listed():
    sketch = Sketch()
    part = sketch.steel("XK-7", studded())
    part.Representation.Representations[0].Items[0].CoordIndex = [(1, 2, 9999)]
    sketch.assembly("F1", sketch.footing(), part)
    (found,) = sketch.element().cast_in
    assert (found.role, found.site, found.bounds) == ("unidentified", None, None)


@pytest.mark.parametrize("cut", [True, False])
def test_a_channel_is_measured(cut):
    sketch = Sketch(*FAR)
    legs = [rod(x, 90, -75, -17, 8) for x in (150, 350, 550)]
    shape = sum(legs, block((120, 71, -17), (620, 109, 0)) - block((120, 81, -14), (620, 99, 0)))
    pocket = sum(legs, block((120, 71, -17), (620, 109, 0)))
    sketch.add("IfcFooting", "F1", FOOTING - pocket if cut else FOOTING, material="C30/37")
    sketch.steel("Anchor channel 38/17", shape)
    (part,) = sketch.element().cast_in
    site = part.site
    assert part.role == "channel"
    assert [*site.sizes, site.depth, site.edge_distance, site.end_distance] == pytest.approx(
        [500, 75, 38, 75, 90, 120], abs=0.1
    )


@pytest.mark.parametrize("related", [True, False])
@pytest.mark.parametrize(("ifc_class", "name"), [("IfcMechanicalFastener", "M24"), ("IfcMember", "Bolt M24")])
def test_fasteners_in_concrete_are_anchors_and_the_others_are_not(ifc_class, name, related):
    sketch = Sketch(*FAR)
    footing = sketch.footing()
    group = sketch.add(ifc_class, name, *(bolt(*at) for at in GRID), material="S355")
    sketch.add(ifc_class, name, bolt(100, 100, 400, 1), material="S355")
    if related:
        sketch.assembly("F1", footing, group)
    element, survey = sketch.element(), sketch.survey()
    assert [anchor.global_id for anchor in element.anchors] == [f"{group.GlobalId}.{n}" for n in (1, 2, 3, 4)]
    assert {anchor.assembly for anchor in element.anchors} == {group.GlobalId}
    assert not element.cast_in
    assert not survey.unhosted


def test_a_bolt_for_a_rail_is_no_channels_fitting():
    sketch = Sketch()
    sketch.footing()
    sketch.steel("Guard rail bolt", bolt(300, 300))
    assert len(sketch.element().anchors) == 1


def test_a_fastener_is_found_before_its_element_is_read():
    sketch = anchored()
    fastener = sketch.add("IfcMechanicalFastener", "M24", bolt(300, 300))
    assert sketch.survey().anchor(fastener.GlobalId).name == "M24"


@pytest.mark.parametrize("name", ["", "<Unnamed Element>", "Einbauteil 12", "Fixture A7"])
def test_a_property_may_say_what_a_part_is(name):
    sketch = Sketch()
    sketch.footing()
    part = sketch.add("IfcBuildingElementProxy", name, bolt(600, 500, 0))
    sketch.define(part, sketch.property_set("Allplan", Unit="Pc", **{"Catalog reference": "Transportanker"}))
    (anchor,) = sketch.element().anchors
    assert anchor.identity.kind is Kind.LIFTING
    assert anchor.name == (name if name == "Fixture A7" else "Transportanker")


def test_a_remark_about_anchors_makes_no_anchor():
    sketch = anchored()
    part = sketch.steel("", rod(300, 300, -100, 0, 20))
    sketch.define(part, sketch.property_set("Notes", Comment="clear of the lifting anchor"))
    assert roles(sketch.element()) == {"": "unidentified"}


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("Lifter pair", 2),
        ("Wall lifting anchors:Standard:4700", 2),
        # These may be an anchor whose shape was lost.
        ("Lifter:K5.0:4713", 3),
        ("Lifting loop", 3),
        ("Anchor bolt set", 3),
    ],
)
def test_a_shapeless_parent_family_is_no_anchor(name, count):
    sketch = Sketch()
    sketch.footing()
    for number, at in enumerate(GRID[:2]):
        sketch.add("IfcBuildingElementProxy", f"Lifter:K5.0:{4711 + number}", bolt(*at, 0))
    sketch.add("IfcBuildingElementProxy", name)
    element = sketch.element()
    assert len(element.anchors) == count
    assert any("has no shape" in note for note in element.notes) == (count == 2)


def test_a_shapeless_family_whose_anchors_are_missing_is_listed():
    sketch = Sketch()
    sketch.footing()
    sketch.add("IfcBuildingElementProxy", "Lifter pair:Standard:4700")
    assert [anchor.mesh for anchor in sketch.element().anchors] == [None]
