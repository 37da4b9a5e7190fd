import pytest

from castin_geometry.ifc.elements.part_words import kind_glob, role_by_name, says_nothing
from castin_geometry.model.cast_in import Role
from castin_geometry.model.names import matches

NAMES = {
    Role.HARMLESS: "Conduit|Leerrohr M25|Electrical box|Elektradoos|Grout tube|Spacer 30|Abstandhalter"
    "|Bearing pad|OPLEGRUBBER|Pipe sleeve|Cable channel",
    Role.FITTING: "Recess former|Nailing plate|Washer plate|Nut M24|Marker|Blockout|Halfen T-bolt",
    Role.REINFORCEMENT: "Lattice girder|Gitterträger|Rebar coupler|STABOX 120|Hanger bar|Stirrup",
    Role.CHANNEL: "HALFEN 38/17|Anchor channel|Ankerschiene|HTA-CE 40/22|JTA K 50/30|Wall anchor channel",
    Role.UNIDENTIFIED: "Pipe bracket|Recess plate|Cap plate|Plate 4 holes|Loop box|Ingjgods_WIREBOX"
    "|Column shoe|Reinforced corbel|Dowel|Conduit support",
    None: "Thing|INGIETSTUK|Tube|Box|Sleeve",
}


@pytest.mark.parametrize("role", NAMES)
def test_what_a_name_says_of_a_steel_part(role):
    names = NAMES[role].split("|")
    assert {name: role_by_name(name, metal=True) for name in names} == dict.fromkeys(names, role)


def test_a_tube_that_is_not_of_metal_is_harmless():
    assert role_by_name("Tube", metal=False) is Role.HARMLESS


@pytest.mark.parametrize(
    "name",
    ["", "<Unnamed Element>", "Part 17", "Generic Models 1", "Einbauteil", "2O2Fr$t4X7Zf8NOew3FLOH", "12"],
)
def test_names_that_say_nothing(name):
    assert says_nothing(name)
    assert matches(kind_glob(name), name)


@pytest.mark.parametrize(
    ("name", "twin", "other"),
    [
        ("Embed:E1:4711", "Embed:E1:90210", "Embed:E12:4711"),
        ("215 / 10", "215 / 3", "130 / 10"),
        ("Shoe [3]", "Shoe [14]", "Shoe"),
        ("Shoe.001", "Shoe.002", "Shoelace"),
        ("Rail 38/17", "rail 38/17", "Rail 38/23"),
        ("What? [a*]", "What? [a*]", "Whats a"),
    ],
)
def test_a_kind_is_its_name_without_the_running_number(name, twin, other):
    assert not says_nothing(name)
    assert [matches(kind_glob(name), text) for text in (name, twin, other)] == [True, True, False]
