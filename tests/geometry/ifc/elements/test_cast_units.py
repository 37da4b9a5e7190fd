import pytest

from castin_geometry.errors import LimitError
from castin_geometry.ifc.shapes import Shapes
from ifc_sketch import FOOTING, Sketch, block, bolt, rod

VOLUME = 1500 * 1200 * 600
CORBEL = block((1500, 0, -400), (1800, 1200, 0))
COLUMN = block((500, 400, 0), (900, 800, 3000))


def with_bolt(sketch, *parts, **attributes):
    return sketch.assembly("F1", *parts, sketch.steel("PEK 24", bolt(700, 600)), **attributes)


@pytest.mark.parametrize("relation", ["IfcRelAggregates", "IfcRelNests"])
def test_a_shape_on_an_aggregated_proxy(relation):
    sketch = Sketch()
    slab = sketch.add("IfcSlab", "S1", Tag="10")
    body = sketch.add("IfcBuildingElementProxy", "_SLAB", FOOTING, material="Concrete")
    girder = sketch.add("IfcBuildingElementProxy", "130 / 1", block((0, 50, -40), (1500, 130, 90)))
    sketch.relate(slab, body, girder, sketch.steel("PEK 24", bolt(700, 600)), by=relation)
    element = sketch.element()
    assert (element.global_id, element.tag, element.problem) == (slab.GlobalId, "10", "")
    assert element.solid.volume == pytest.approx(VOLUME)
    assert body.GlobalId in element.aliases


def test_a_unit_is_the_union_of_its_concrete_and_of_nothing_else():
    sketch = Sketch()
    tube = rod(100, 100, -600, 200, 65) - rod(100, 100, -600, 200, 60)
    bar = sketch.add("IfcReinforcingBar", "Bar", rod(50, 50, -500, 300, 12))
    unit = with_bolt(
        sketch,
        sketch.footing(),
        sketch.assembly("Corbel", sketch.add("IfcBeam", "Corbel", CORBEL, material="C30/37")),
        sketch.add("IfcBeam", "VLAK", block((0, 0, 0), (1500, 1200, 1)), material="CONCRETE/BETON"),
        sketch.add("IfcBeam", "X", tube, material="CONCRETE/BETON"),
        sketch.add("IfcBeam", "HALFEN 38/17", block((0, 0, 0), (150, 38, 17)), material="CONCRETE/FAKTOR"),
        sketch.add("IfcBeam", "Shutter", block((0, -30, -600), (1500, 0, 0)), material="TIMBER/HOUT"),
        bar,
    )
    survey = sketch.survey()
    element = survey.element(unit.GlobalId)
    assert survey.unit_ids(every=True) == [unit.GlobalId]
    assert [part.name for part in element.parts] == ["F1", "Corbel"]
    assert element.solid.volume == pytest.approx(VOLUME + 300 * 1200 * 400)
    assert bar.GlobalId in survey.ids_of(unit.GlobalId)


def test_a_part_of_no_material_that_would_change_the_weight_stops_the_check_until_it_is_ignored():
    sketch = Sketch()
    with_bolt(sketch, sketch.footing(), sketch.add("IfcBuildingElementProxy", "Thing", CORBEL))
    assert '"Thing" has no known material and would add 13%' in sketch.element().problem
    sketch.steel("Anchor", bolt(300, 300))
    survey = sketch.survey(lambda labels: "ignore" if labels.name == "Thing" else None)
    assert survey.element(survey.unit_ids()[0]).problem == ""


@pytest.mark.parametrize("material", ["C30/37", None])
@pytest.mark.parametrize("labels", [{"name": "Anchor block"}, {"Tag": "K5.0"}])
def test_concrete_that_is_labelled_like_an_anchor_is_still_concrete(material, labels):
    sketch = Sketch()
    upstand = sketch.add("IfcBeam", "Upstand", block((0, 0, 0), (1500, 80, 15)), material="C30/37")
    unit = with_bolt(sketch, sketch.footing(material=material, **labels), upstand, Tag="K5.0")
    unit.Name = "Anchor block"
    element = sketch.element()
    assert [anchor.identity.product for anchor in element.anchors] == ["PEK 24"]
    assert element.solid.volume == pytest.approx(VOLUME + 1500 * 80 * 15)


@pytest.mark.parametrize("ifc_class", ["IfcFooting", "IfcBeam", "IfcBuildingElementProxy"])
def test_a_host_without_a_material_is_taken_as_concrete_with_a_note(ifc_class):
    sketch = Sketch()
    sketch.add(ifc_class, "F1", FOOTING)
    sketch.steel("PEK 24", bolt(700, 600))
    assert sketch.element().notes == ('"F1" has no material and is taken as normal concrete',)


@pytest.mark.parametrize(("name", "material"), [("F1", "S355"), ("F1", "Timber"), ("Steel block", None)])
def test_steel_and_timber_are_never_hosts(name, material):
    sketch = Sketch()
    with_bolt(sketch, sketch.footing(name, material))
    survey = sketch.survey()
    assert (survey.unit_ids(every=True), len(survey.unhosted)) == ([], 1)


@pytest.mark.parametrize("top", [100, 300, 450])
def test_a_bolt_through_a_column_and_a_footing_belongs_where_its_head_is(top):
    sketch = Sketch()
    sketch.add("IfcColumn", "C1", COLUMN, material="C40/50")
    sketch.footing()
    sketch.steel("PEK 24", bolt(700, 600, top=top))
    element = sketch.element()
    assert element.name == "F1"
    assert 'also reach into "C1"' in element.notes[0]


def test_a_rod_that_lies_equally_in_two_elements_is_not_guessed():
    sketch = Sketch()
    sketch.add("IfcColumn", "C1", COLUMN, material="C40/50")
    sketch.footing()
    sketch.steel("Anchor", rod(700, 600, -300, 300, 24))
    assert 'equally in "C1" and "F1"' in sketch.element().anchors[0].problem


@pytest.mark.parametrize("cut", ["nothing", "recess", "recess and anchor"])
def test_an_anchor_in_a_recess_finds_its_host(cut):
    sketch = Sketch()
    anchor, recess = bolt(700, 600, top=-15, bottom=-180), rod(700, 600, -47, 0, 94)
    body = {"nothing": FOOTING, "recess": FOOTING - recess, "recess and anchor": FOOTING - recess - anchor}[
        cut
    ]
    sketch.add("IfcSlab", "S1", body, material="C30/37")
    sketch.steel("K5.0", anchor)
    assert sketch.element().name == "S1"


def test_an_anchor_in_an_opening_has_no_host():
    sketch = Sketch()
    sketch.add("IfcSlab", "S1", FOOTING - block((400, 300, -700), (1000, 900, 100)), material="C30/37")
    sketch.steel("K5.0", bolt(700, 600))
    survey = sketch.survey()
    assert (survey.unit_ids(), len(survey.unhosted)) == ([], 1)


def test_a_group_of_cast_units_or_of_stair_flights_is_not_one_element():
    sketch = Sketch()
    bodies = [FOOTING.translate((1500 * index, 0, 0)) for index in range(4)]
    slabs = [sketch.add("IfcSlab", f"S{i}", body, material="C30/37") for i, body in enumerate(bodies)]
    units = [sketch.assembly(slab.Name, slab) for slab in slabs[:2]]
    sketch.assembly("Floor", *units)
    sketch.relate(sketch.add("IfcStair", "Stair"), *slabs[2:])
    survey = sketch.survey()
    assert survey.unit_ids(every=True) == [unit.GlobalId for unit in slabs[2:] + units]
    assert "apart from the other members" in survey.element(slabs[2].GlobalId).notes[0]


@pytest.mark.parametrize("related", [True, False])
def test_one_open_part_makes_the_unit_untrustworthy(related):
    sketch = Sketch()
    footing = sketch.footing()
    sketch.tear(footing)
    parts = [footing, sketch.add("IfcBeam", "Corbel", CORBEL, material="C30/37")]
    anchor = sketch.steel("PEK 24", bolt(700, 600))
    sketch.assembly("U", *parts, *[anchor] * related)
    assert sketch.element().problem.startswith('its part "F1": ')


def test_a_concrete_part_without_a_shape_makes_the_unit_untrustworthy():
    sketch = Sketch()
    with_bolt(sketch, sketch.footing(), sketch.add("IfcBeam", "Corbel", material="C30/37"))
    assert '"Corbel": it has no shape' in sketch.element().problem


@pytest.mark.parametrize(
    ("name", "material", "count"),
    [
        ("RPC Tree - Deciduous:Red Maple", None, 0),
        ("Wall Sweep:Trim", "Default", 0),
        ("Laubbaum", None, 0),
        ("Nulpunt", "Beton", 0),
        ("Project Base Point", None, 0),
        ("Tree planter", "C30/37", 1),
        ("Precast trim", None, 1),
        ("Car park plank", None, 1),
        ("Block", None, 1),
    ],
)
def test_trees_trims_and_origin_markers_are_no_concrete(name, material, count):
    sketch = Sketch()
    sketch.add("IfcBuildingElementProxy", name, FOOTING, material=material)
    assert len(sketch.survey().unit_ids(every=True)) == count


@pytest.mark.parametrize(("material", "count"), [(None, 0), ("C30/37", 1)])
def test_an_open_proxy_is_listed_only_if_it_is_stated_to_be_concrete(material, count):
    sketch = Sketch()
    sketch.tear(sketch.add("IfcBuildingElementProxy", "", FOOTING, material=material))
    assert len(sketch.survey().unit_ids(every=True)) == count


@pytest.mark.parametrize("length", [1, 2, 5])
def test_a_cycle_of_assemblies_never_passes(length):
    sketch = Sketch()
    inner = outer = with_bolt(sketch, sketch.footing())
    for _ in range(length - 1):
        outer = sketch.assembly("Level", outer)
    sketch.relate(inner, outer)
    element = sketch.element()
    assert "part of itself" in element.problem
    assert "part of itself" in element.anchors[0].problem


def test_nesting_past_the_limit_is_refused():
    sketch = Sketch()
    unit = outer = with_bolt(sketch, sketch.footing())
    for _ in range(1200):
        outer = sketch.assembly("Level", outer)
    with pytest.raises(LimitError, match="more than 100 deep"):
        sketch.survey()
    assert sketch.survey(nesting_depth=2000).unit_ids() == [unit.GlobalId]


def test_only_concrete_that_holds_an_anchor_is_built(monkeypatch):
    built, solid = [], Shapes.solid
    monkeypatch.setattr(Shapes, "solid", lambda self, part: built.append(part.Name) or solid(self, part))
    sketch = Sketch()
    with_bolt(sketch, sketch.footing(), sketch.add("IfcReinforcingBar", "Bar", rod(50, 50, -500, -50, 12)))
    sketch.add("IfcSlab", "Empty", FOOTING.translate((5000, 0, 0)), material="C30/37")
    survey = sketch.survey()
    assert built == []
    survey.element(survey.unit_ids()[0])
    assert built == ["F1"]
