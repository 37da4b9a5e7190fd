import pytest

from castin_geometry.ifc.elements.words import names_fitting, suggested_kind
from castin_geometry.model.anchors import Kind

NAMES = {
    Kind.LIFTING: "Hijsanker|TRANSPORTANKER|Lifter|Lifting_loop|Ancre de levage|Ancla de izado|Løfteanker"
    "|Nostolenkki|Lyftögla|Kotwa transportowa|Gancio di sollevamento|Kugelkopfanker|LiftingAnchor"
    "|Swift Lift P-52|HALFEN DEHA 6000-2.5|Frimeda TPA-FS|Dog bone 4T|Coil lifting insert",
    Kind.BOLT: "Anchor bolt|Ankerbolzen|Ankerbout|Boulon d'ancrage|Perno de anclaje|Tirafondo|Headed stud"
    "|J-bolt 3/4|L bolt M20|Nelson stud|Hakenschraube",
    Kind.SANDWICH: "Manschettenanker|Sandwich panel anchor|Verbundnadel|Spouwanker"
    "|Diagonaaliansas PD150|DEHA Manschettenanker",
    Kind.UNKNOWN: "ANKER|Ankerplatte|Wandanker|Anclaje|Gewindehülse|Threaded insert|Анкер"
    "|Coil insert|Embed Plate:12x12|Weld plate|WELDA 150x150|Halfen DEMU 4010|Anschweißplatte|Kiinnityslevy",
    None: "Wall|Lift shaft|Tanker bay|Verankerung|Anchorage zone|Bolt assembly|Transport beam|Sandwich panel"
    "|K1.2|K5|Schema 100|FA 101|PEK|Anchor channel 38/17|Ankerschiene|Welded mesh|Embedded conduit|Arkansas",
}


@pytest.mark.parametrize("kind", NAMES)
def test_words_suggest_the_kind_of_anchor(kind):
    names = NAMES[kind].split("|")
    assert {name: suggested_kind(name) for name in names} == dict.fromkeys(names, kind)


@pytest.mark.parametrize(
    "name",
    ["Recess former K5.0", "Ankermutter", "Nut for PEK 24", "Anchor template", "Ankerbewehrung", "Weld"],
)
def test_what_comes_with_an_anchor_is_a_fitting(name):
    assert names_fitting(name)


@pytest.mark.parametrize(
    "name",
    [
        "K5.0 with recess former",
        "PEK 24 (2 nuts)",
        "Anker incl. moer",
        "Lifting loop",
        "Lastanker",
        "Weld plate",
    ],
)
def test_an_anchor_that_lists_its_fittings_is_none(name):
    assert not names_fitting(name)
