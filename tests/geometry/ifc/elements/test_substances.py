import pytest

from castin_geometry.ifc.elements.substances import names_air, substance_of
from castin_geometry.ifc.elements.words import Substance

MATERIALS = {
    Substance.CONCRETE: "C30/37|CONCRETE/BETON|02 Beton gewapend - prefab|Stahlbeton|Béton armé|B35|LC25/28"
    "|Concrete, Cast-in-Place gray|Concrete - Precast Concrete - 35 MPa|Betonfertigteil|Żelbet|Betong"
    "|Reinforced Concrete - Structural|Hormigón prefabricado|Waterproof concrete|Concrete, structural screed",
    Substance.INSULATION: "EPS|Wärmedämmung|Mineral wool|MISCELLANEOUS/PU|Rigid insulation|Kingspan K20"
    "|Fiberglass Batt|Insulation / Thermal Barriers - Semi-rigid insulation|Polyisocyanurate|Cork|Mineralull"
    "|Laine de roche|Lana de roca|Lana di vetro|Poliestireno expandido|Wełna mineralna|Kivivilla|Cellplast"
    "|Holzfaserplatte|Insulation - Plastic Hard|EIFS, Exterior Insulation|Isolasjon|Schaumglas",
    Substance.METAL: "STEEL/S235JR|STEEL/NEOPRENE|S355|B500B|Prefab staal|Lightweight steel|Metal Stud Layer"
    "|Metal Deck|Titanzink|Trapezblech|Cuivre",
    Substance.PLASTIC: "Polycarbonate|Roofing, EPDM Membrane|Plastique",
    Substance.OTHER: "TIMBER/HOUT|C24|GL28h|Facing brick|Concrete Masonry Units|Prefab timber|Vapor Retarder"
    "|Concrete, Sand/Cement Screed|Masonry - Concrete Block|Gypsum Wall Board|Air Infiltration Barrier"
    "|Damp-proofing|Softwood, Lumber|Plywood, Sheathing|Carpet (1)|Asphalt Shingle|Vinyl Composition Tile"
    "|Oak Flooring|Zementestrich|Dampfsperre|Kies|Betonstein|Enduit|Carrelage|Enlucido de yeso|Intonaco"
    "|Tynk|Dekvloer|Lame d'air|Cámara de aire|Luftschicht|Air Space|Membrane - Waterproof|Terrazzo",
    # Ties are made of fibreglass too.
    Substance.UNKNOWN: "Undefined/3500|Default Wall|Acme K20||Fiberglass|<Unnamed Material>|Generic",
}


@pytest.mark.parametrize("substance", MATERIALS)
def test_a_material_is_known_by_its_name(substance):
    names = MATERIALS[substance].split("|")
    assert {name: substance_of(name) for name in names} == dict.fromkeys(names, substance)


def test_an_air_barrier_is_no_gap():
    assert names_air("Air Space")
    assert not names_air("Air Infiltration Barrier")
