"""Anchors that no catalogue names must be listed all the same."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from castin_geometry.model.anchors import Identity, Kind
from ifc_sketch import GRID, Sketch, block, bolt, rod
from shapes import random_rotation

LAYERS = [("C35/45", 70), ("EPS", 60), ("C30/37", 150)]


def leaf(start, end):
    return block((0, start, 0), (3000, end, 2500))


def tie(x, start=20, end=180):
    return block((x, start, 1100), (x + 2, end, 1300))


def panel(sketch, habit):
    if habit == "layer set":
        material = sketch.layers(LAYERS, ("AXIS2", "POSITIVE", 0))
        return [sketch.add("IfcWall", "W1", leaf(0, 280), material=material)]
    parts = [sketch.add("IfcWall", "a", leaf(*span), material="C30/37") for span in ((0, 70), (130, 280))]
    return parts + [sketch.add("IfcCovering", "b", leaf(70, 130), material="EPS") for _ in habit[5:6]]


def kinds(element):
    return {anchor.name: (anchor.identity.kind, anchor.identity.product) for anchor in element.anchors}


@pytest.mark.parametrize("habit", ["layer set", "parts", "parts with insulation"])
@pytest.mark.parametrize("ifc_class", ["IfcDiscreteAccessory", "IfcBuildingElementProxy", "IfcBeam"])
@pytest.mark.parametrize("related", [True, False])
@pytest.mark.parametrize("known", [0, 1])
def test_whatever_crosses_the_insulation_is_listed(habit, ifc_class, related, known):
    sketch = Sketch(random_rotation(3), (4e8, 5e9, 0))
    unnamed = sketch.add(ifc_class, "Item 7", tie(1300))
    flats = [sketch.steel("FA 200", tie(1000)) for _ in range(known)]
    sketch.assembly("P1", *panel(sketch, habit), *flats, *[unnamed] * related)
    element = sketch.element()
    assert kinds(element)["Item 7"] == (Kind.SANDWICH, "")
    assert len(element.anchors) == 1 + known
    assert sketch.survey().anchor(unnamed.GlobalId).name == "Item 7"


def test_what_stays_in_one_layer_or_is_a_conduit_or_ignored_is_no_tie():
    sketch = Sketch()
    sketch.assembly(
        "P1",
        *panel(sketch, "parts"),
        sketch.steel("FA 200", tie(1000)),
        sketch.steel("Bracket", tie(1300, 100, 250)),
        sketch.steel("Conduit", tie(1600), material="PVC"),
        sketch.steel("Spacer", tie(1900)),
    )
    meanings = {"Spacer": "ignore", "FA 200": Identity(Kind.SANDWICH, "FA 200")}
    element = sketch.element(lambda labels: meanings.get(labels.name))
    assert list(kinds(element)) == ["FA 200"]
    roles = {part.name: part.role for part in element.cast_in}
    assert roles == {"Bracket": "unidentified", "Conduit": "harmless", "Spacer": "ignored"}


@given(st.sampled_from(["Name", "Tag", "ObjectType"]))
@pytest.mark.parametrize(
    ("label", "kind"),
    [
        ("PEK 27", Kind.BOLT),
        ("Peikko PPM 30", Kind.BOLT),
        ("K32.0", Kind.LIFTING),
        ("DWL Rd60", Kind.LIFTING),
        ("FA 210-2.0", Kind.SANDWICH),
        ("SPA-2-7", Kind.SANDWICH),
        ("MA 100", Kind.SANDWICH),
    ],
)
def test_a_known_family_in_an_unknown_size_is_listed(label, kind, where):
    sketch = Sketch()
    part = sketch.steel("Part", bolt(*GRID[0]))
    setattr(part, where, label)
    sketch.assembly("F1", sketch.footing(), part)
    assert list(kinds(sketch.element()).values()) == [(kind, "")]


@pytest.mark.parametrize(
    ("ifc_class", "name", "attributes"),
    [
        ("IfcDiscreteAccessory", "Stud", {}),
        ("IfcDiscreteAccessory", "Halfen SP-FA", {}),
        ("IfcDiscreteAccessory", "Sandwich anchor for 100 insulation", {}),
        ("IfcReinforcingBar", "Bar 12", {"ObjectType": "Lifting loop"}),
        ("IfcProxy", "Anchor bolt", {"ProxyType": "PRODUCT"}),
    ],
)
def test_anchors_that_pass_for_something_else(ifc_class, name, attributes):
    sketch = Sketch()
    sketch.assembly("F1", sketch.footing(), sketch.add(ifc_class, name, bolt(*GRID[0]), **attributes))
    assert list(kinds(sketch.element())) == [name]


def test_an_unnamed_twin_in_an_anchors_assembly_is_an_anchor():
    sketch = Sketch()
    parts = [sketch.steel(name, bolt(*at)) for name, at in zip(("PEK 24", "Rod"), GRID, strict=False)]
    sketch.footing()
    sketch.assembly("Anchor set", *parts, sketch.steel("Bar", rod(700, 600, -100, -50, 10)))
    assert list(kinds(sketch.element())) == ["PEK 24", "Rod"]
