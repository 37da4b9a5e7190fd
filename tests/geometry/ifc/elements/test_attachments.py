import pytest

from castin_geometry.ifc.survey.editable import EditableModel
from castin_geometry.model.answers import Answers
from castin_geometry.solids.solid import Solid
from castin_proto.report_pb2 import STATUS_NOT_CHECKED, STATUS_PASS
from checking import checked
from ifc_sketch import Sketch, block, bolt, rod

WALL = block((0, 0, 0), (4000, 200, 2500))
# 0.24 m³, or 6 kN.
CORNERS = (0, 200, 1800), (4000, 400, 2100)
LEDGE = block(*CORNERS)
PROXY = "IfcBuildingElementProxy"


def wall(sketch, x=0):
    body = sketch.add("IfcWall", "W1", WALL.translate((x, 0, 0)), material="C30/37")
    sketch.steel("K5.0", bolt(x + 1000, 100, 2490, 2300))
    return body


def slab(sketch, z=0):
    body = sketch.add("IfcSlab", "S1", block((0, 200, z), (4000, 2200, z + 200)), material="C30/37")
    sketch.steel("K5.0", bolt(1000, 1000, z + 190, z + 30))
    return body


def outcome(sketch, body, said=None):
    element = sketch.survey(
        answers=Answers(cast_on=lambda labels: said if "1" not in labels.name else None)
    ).element(body.GlobalId)
    assert element.problem == ""
    return "asked" if element.open_weight else round(sum(added.weight for added in element.added_weights), 2)


@pytest.mark.parametrize(
    ("ifc_class", "name", "corners", "material", "expected"),
    [
        (PROXY, "Wall Sweep:Ledge", CORNERS, "C30/37", 6),
        ("IfcBeam", "Konsole", CORNERS, "Beton", 6),
        (PROXY, "Corbel", ((0, 100, 1800), (4000, 300, 2100)), "C30/37", 3),
        (PROXY, "Corbel", ((0, 201, 1800), (4000, 401, 2100)), "C30/37", 6),
        (PROXY, "Corbel", ((0, 220, 1800), (4000, 420, 2100)), "C30/37", 0),
        (PROXY, "Ledge", CORNERS, None, "asked"),
        (PROXY, "Ledge", CORNERS, "Concrete, Cast-in-Place gray", "asked"),
        (PROXY, "Generic Model", CORNERS, "C30/37", "asked"),
        (PROXY, "Generic Model", ((0, -300, 900), (4000, 500, 1000)), "C30/37", "asked"),
        (PROXY, "Generic Model", ((0, 200, 0), (200, 400, 200)), "C30/37", 0),
        (PROXY, "Wall Sweep:Trim", CORNERS, "Oak", 0),
        (PROXY, "Topping", CORNERS, "C30/37", 0),
        (PROXY, "Grout", ((0, 0, -80), (4000, 200, 0)), "C30/37", 0),
        (PROXY, "", ((-900, -900, -200), (5000, 900, 0)), "C30/37", 0),
        (PROXY, "", ((4000, 0, 0), (8000, 200, 2500)), "C30/37", 0),
        (PROXY, "Wand oben", ((0, 0, 2500), (4000, 200, 5000)), "C30/37", 0),
        ("IfcWall", "W2", ((0, 200, 0), (4000, 400, 2500)), "C30/37", 0),
        ("IfcBeam", "Ledge beam", CORNERS, "C30/37", "asked"),
        ("IfcColumn", "C2", ((1000, 200, 0), (1300, 500, 2500)), "C30/37", "asked"),
        ("IfcColumn", "C2", ((1000, 200, 0), (1300, 500, 6000)), "C30/37", 0),
        ("IfcColumn", "C2", ((4000, -50, 0), (4300, 250, 2500)), "C30/37", 0),
        (PROXY, "Radiator 600", CORNERS, None, 0),
        (PROXY, "Base Cabinet", CORNERS, None, 0),
        (PROXY, "Base Cabinet", CORNERS, "C30/37", "asked"),
    ],
)
def test_what_touches_a_wall_is_weighed_asked_about_or_left(ifc_class, name, corners, material, expected):
    sketch = Sketch()
    sketch.add(ifc_class, name, block(*corners), material=material)
    assert outcome(sketch, wall(sketch)) == expected


@pytest.mark.parametrize("name", ["Ledge", "Generic Model", "Topping"])
@pytest.mark.parametrize(("said", "weight"), [(True, 6), (False, 0)])
def test_the_project_answers_either_way(name, said, weight):
    sketch = Sketch()
    sketch.add(PROXY, name, LEDGE, material="C30/37")
    assert outcome(sketch, wall(sketch), said) == weight


@pytest.mark.parametrize("said", [None, True])
def test_a_sweep_along_two_walls_is_shared_and_is_not_the_slabs_that_rests_on_it(said):
    sketch = Sketch()
    sketch.add(PROXY, "Wall Sweep", LEDGE + LEDGE.translate((4000, 0, 0)), material="C30/37")
    bodies = wall(sketch), wall(sketch, 4000), slab(sketch, 2100)
    assert [outcome(sketch, body, said) for body in bodies] == [6, 6, 0]


def test_a_ledge_that_overhangs_the_wall_counts_whole_with_what_stands_on_it():
    sketch = Sketch()
    sketch.add(PROXY, "Ledge", LEDGE + LEDGE.translate((1000, 0, 0)), material="C30/37")
    sketch.add(PROXY, "Upstand", block((0, 300, 2100), (4000, 400, 2300)), material="C30/37")
    assert outcome(sketch, wall(sketch)) == 7.5 + 2


@pytest.mark.parametrize("name", ["Downstand", ""])
def test_a_rib_under_a_slab_is_not_taken_for_its_support(name):
    sketch = Sketch()
    sketch.add(PROXY, name, block((0, 200, -300), (4000, 400, 0)), material="C30/37")
    if name:
        sketch.add("IfcWall", "Below", block((0, 200, -3000), (4000, 400, -300)), material="C30/37")
    assert outcome(sketch, slab(sketch)) == "asked"


def test_anchors_in_an_upstand_lift_the_slab_too():
    sketch = Sketch()
    sketch.add("IfcSlab", "S1", block((0, 0, -200), (4000, 2000, 0)), material="C30/37")
    upstand = sketch.add(PROXY, "Upstand", block((0, 0, 0), (4000, 200, 400)), material="C30/37")
    sketch.steel("K5.0", bolt(1000, 100, 390, 200))
    assert [outcome(sketch, upstand, said) for said in (None, True, False)] == ["asked", "asked", 0]


def test_a_proxy_with_its_own_lifting_anchors_is_an_element():
    sketch = Sketch()
    sketch.add(PROXY, "Ledge", LEDGE, material="C30/37")
    sketch.steel("K5.0", bolt(1000, 300, 2090, 1900))
    assert outcome(sketch, wall(sketch)) == 0


def test_a_ledge_that_cannot_be_read_is_not_passed_over():
    sketch = Sketch()
    sketch.tear(sketch.add(PROXY, "Ledge", LEDGE, material="C30/37"))
    assert outcome(sketch, wall(sketch)) == "asked"


def test_a_change_to_the_ledge_reaches_its_wall():
    sketch = Sketch()
    ledge, body = sketch.add(PROXY, "Ledge", LEDGE, material="C30/37"), wall(sketch)
    model = EditableModel(sketch.survey())
    assert body.GlobalId in model.reshape(ledge.GlobalId, Solid.box((0, 900, 0), (4000, 1200, 300)))
    assert model.contents.element(body.GlobalId).added_weights == ()


def test_no_lifting_load_passes_until_the_entry_is_given():
    sketch = Sketch()
    sketch.add("IfcSlab", "S1", block((0, 0, 0), (2000, 2000, 250)), material="C30/37")
    for x in (500, 1500):
        sketch.steel("K5.0", rod(x, 1000, 60, 240, 20))
    sketch.add(PROXY, "Block 7", block((900, 0, 250), (1100, 2000, 450)), material="C30/37")
    base = '[lifting]\ncube_strength = 25\n[[map]]\nname = "K5.0"\nproduct = "K5.0"\nplaceholder = true\n'

    def load(entry):
        checks = checked(sketch, base + entry).elements[0].checks
        return next(c for c in checks if (c.id, c.load_case) == ("lifting.load", "transport"))

    asked = load("")
    on, apart = (load(f'[[map]]\nname = "Block*"\ncast_on = {word}') for word in ("true", "false"))
    assert (asked.status, on.status, apart.status) == (STATUS_NOT_CHECKED, STATUS_PASS, STATUS_PASS)
    assert "cast_on = true or false" in asked.message
    assert on.demand / apart.demand == pytest.approx(1.08)


@pytest.mark.parametrize("names", [("Corbel", ""), ("C2", "Corbel")])
def test_a_ledge_in_an_assembly_of_its_own_is_asked_about(names):
    sketch = Sketch()
    body = wall(sketch)
    sketch.assembly(names[0], sketch.add(PROXY, names[1], LEDGE, material="C30/37"))
    assert outcome(sketch, body) == "asked"


def test_a_beam_that_rests_on_a_column_is_not_lifted_with_the_wall_beside_it():
    sketch = Sketch()
    body = wall(sketch)
    sketch.add("IfcBeam", "B2", LEDGE, material="C30/37")
    sketch.add("IfcColumn", "C2", block((0, 250, -500), (300, 550, 1800)), material="C30/37")
    assert outcome(sketch, body) == 0
