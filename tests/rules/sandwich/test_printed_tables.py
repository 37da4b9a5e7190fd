"""Every table of the supplement, from its inputs. The ids are those of docs/checks/sandwich.md."""

import math
import tomllib
from itertools import product as combinations
from pathlib import Path

import pytest

from castin_geometry.model.strength import parse_strength_class
from castin_rules.catalogue import Catalogue
from castin_rules.result import Steps
from castin_rules.sandwich import resistances
from castin_rules.sandwich.products import built_in
from sandwich_panels import PRODUCTS

PRINTED = tomllib.loads(Path(__file__).with_name("printed.toml").read_text(encoding="utf-8"))
C30 = parse_strength_class("C30/37")
FLATS = list(combinations(range(80, 401, 40), (1.5, 2.0, 3.0)))


def values(steps):
    return {step.symbol: step.value for step in steps}


@pytest.mark.parametrize(("name", "layer", "width", "height", "load"), PRINTED["rod_zones"])
def test_rod_zones_and_loads(name, layer, width, height, load):
    assert PRODUCTS[name].zones[layer == "bearing"] == (width, height)
    assert PRODUCTS[name].concrete_load == load


@pytest.mark.parametrize(("name", "distance", "printed"), PRINTED["rod_in_facing"])
def test_rod_edge_failure_in_the_facing(name, distance, printed):
    assert resistances.wedge(Steps(), PRODUCTS[name], distance, 70, C30) == pytest.approx(printed, abs=0.05)


def test_s6_the_distance_in_the_text_would_give_more():
    assert resistances.wedge(Steps(), PRODUCTS["SPA-2-5"], 370, 70, C30) == pytest.approx(45.8, abs=0.1)


@pytest.mark.parametrize(
    ("row", "in_100_mm"),
    list(zip(PRINTED["rod_in_bearing_layer"], (17.2, 14.9, 16.4, 18.0, 18.1, 15.9, 17.4, 19.2), strict=True)),
)
def test_rod_edge_failure_in_the_bearing_layer_as_printed_and_by_s8(row, in_100_mm):
    name, height, edge, basic, ratio, one_leg, printed = row
    rod, steps = PRODUCTS[name], Steps()
    found = resistances.rod_in_bearing_layer(
        steps, rod, rod.zones[1].height / 2, rod.greatest_height, 100, C30
    )
    steps = values(steps)
    assert (steps["h"], steps["a_RL,E"]) == (height, edge)
    assert steps["A_c,V/A⁰_c,V"] == pytest.approx(ratio, abs=0.005)
    assert (steps["V⁰_Rd,c"], steps["V_Rd,c,b"]) == pytest.approx((basic, one_leg), abs=0.05)
    assert found == pytest.approx((printed, in_100_mm), abs=0.05)


@pytest.mark.parametrize(("d", "cone", "bars", "length", "load", "pull", "side", "edge"), PRINTED["sleeves"])
def test_sleeves(d, cone, bars, length, load, pull, side, edge):
    sleeve = PRODUCTS[f"MA {d}"]
    assert (sleeve.cone_diameter, sleeve.concrete_load, sleeve.horizontal_load) == (cone, load, pull)
    assert sleeve.zones == ((side, side), (side, side))
    assert str(*sleeve.bars[0]) == f"{bars} added bars {length} mm long"
    needed = resistances.wedge_distance(sleeve, load, 70, C30)
    assert needed == pytest.approx(edge, abs=0.5)
    assert resistances.wedge(Steps(), sleeve, needed, 70, C30) == pytest.approx(load)


@pytest.mark.parametrize("t", [1.5, 2.0, 3.0])
@pytest.mark.parametrize(("b", "load", "width", "height", "edge"), PRINTED["flats"])
def test_flat_anchors_with_the_wider_zone_of_s5(t, b, load, width, height, edge):
    flat = PRODUCTS[f"FA {b}-{t}"]
    assert flat.concrete_load == load
    assert flat.zones == ((width + 40, height), (width + 40, height))
    needed = resistances.wedge_distance(flat, load, 70, C30)
    assert needed == pytest.approx(edge, abs=0.5)
    assert resistances.wedge(Steps(), flat, needed, 70, C30) == pytest.approx(load)


def test_flat_anchorage_with_four_cells_off_by_s14():
    off = 0
    for b, force, basic, width, printed in PRINTED["flat_anchorage"]:
        steps = Steps()
        moment = resistances.anchorage_moment(steps, PRODUCTS[f"FA {b}-2.0"], force)
        assert (values(steps)["M⁰_Rd,c"], values(steps)["L_2"]) == (basic, width)
        assert round(moment, 2) == pytest.approx(printed, abs=0.0101)
        off += round(moment, 2) != printed
    assert off == 4


def tabulated(b, t, gap):
    steps = Steps()
    resistances.buckling_moment(steps, PRODUCTS[f"FA {b}-{t}"], 0.0, gap)
    return values(steps)["N_Rd,k"], values(steps)["M⁰_Rd,k"]


def test_all_621_cells_of_both_buckling_tables():
    cells = 0
    for (gap, *forces), (_, *moments) in zip(PRINTED["N_Rd_k"], PRINTED["M0_Rd_k"], strict=True):
        assert [tabulated(b, t, gap) for b, t in FLATS] == list(zip(forces, moments, strict=True))
        cells += len(forces)
    assert cells == 621


def chi(slenderness, alpha, plateau):
    phi = (1 + alpha * (slenderness - plateau) + slenderness**2) / 2
    return 1 / (phi + math.sqrt(phi**2 - slenderness**2))


@pytest.mark.parametrize(("b", "t"), FLATS)
def test_the_buckling_tables_follow_the_fit_of_s10(b, t):
    for gap in range(30, 251, 10):
        s = (gap + 5) / t
        force = 323.9 * b * t * chi(0.02272 * s, 0.9196, 0.1263)
        moment = min(0.3 * b * force, 354.5 * b**2 * t / 4 * chi(0.02 * s, 0.5533, -0.0612))
        assert tabulated(b, t, gap)[0] == pytest.approx(force / 1e3, abs=0.06)
        assert tabulated(b, t, gap)[1] == pytest.approx(moment / 1e6, abs=0.006)


def test_the_insulation_is_rounded_up_and_never_extrapolated():
    assert tabulated(200, 2.0, 100.4) == (44.4, 2.67)
    assert tabulated(200, 2.0, 101) == (39.6, 2.38)
    for gap in (29, 251):
        assert resistances.buckling_moment(Steps(), PRODUCTS["FA 200-2.0"], 4.0, gap) is None


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Flachanker 200/2,0", "FA 200-2.0"),
        ("BGW FA 80x1,5 A4", "FA 80-1.5"),
        ("Manschettenanker d=102", "MA 102"),
        ("Manschettenanker Ø 51", "MA 51"),
        ("Stabtraganker SPA-2-10", "SPA-2-10"),
        ("spa-1-05", "SPA-1-5"),
        ("Verbundnadel 4,0", "Connector pin"),
    ],
)
def test_names(text, name):
    assert [product.name for product in Catalogue(built_in()).found_in(text)] == [name]
