"""Lifting anchors under falls, beside low steps and above soffits."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

from castin_geometry.solids.frame import Frame
from castin_geometry.solids.solid import Solid
from lifting_elements import FAIL, OPEN, PASS, PRODUCTS, Result, lifter, lifters
from shapes import element

HEAD = next(product for product in PRODUCTS.values() if product.name.startswith("K2.5"))


def drawn_out(corners, width):
    """Corners in X and Z."""
    return Solid.prism(shapely.Polygon(corners), Frame.along((0, width / 2, 0), (0, -1, 0), (1, 0, 0)), width)


def wall(degrees, ridge=False):
    rise = 2000 * math.tan(math.radians(degrees))
    top = [(4000, -rise), (2000, 0), (0, -rise if ridge else rise)]
    anchors = [lifter(f"L{n}", "DWL Rd30", (x, 0, (rise if ridge or x > 2000 else -rise) * -0.5))
               for n, x in ((1, 1000), (2, 3000))]  # fmt: skip
    return drawn_out([(0, -2500), (4000, -2500), *top], 160), anchors


@pytest.mark.parametrize(("degrees", "ridge"), [(1.5, False), (3, False), (-3, False), (6, False), (3, True)])
def test_a_fall_is_not_the_end_of_a_wall(degrees, ridge):
    found = Result(element(*wall(degrees, ridge)))
    for tag in ("L1", "L2"):
        assert (found("edge_distance", tag).status, found("edge_distance", tag).capacity) == (
            PASS,
            approx(1000),
        )
    assert any("fall" in text for text in found.findings.assumptions)


def test_a_falling_top_keeps_its_chamfers():
    slope = math.tan(math.radians(3))
    section = shapely.Polygon([(-70, -2500), (70, -2500), (70, -15), (55, 0), (-55, 0), (-70, -15)])
    prism = Solid.prism(section, Frame.along((0, 0, 0), (1, 0, 0), (0, 1, 0)), 4000)
    solid = Solid(prism.manifold.transform([[1, 0, 0, 0], [0, 1, -slope, 0], [0, 0, 1, 0]]), prism.frame)
    anchors = [lifter(f"L{n}", "DWL Rd30", (x, 0, -x * slope)) for n, x in ((1, 1000), (2, 3000))]
    found = Result(element(solid, anchors))
    assert found("thickness").capacity == approx(140, abs=0.1)
    assert found("edge_distance", "L2").capacity == approx(1000, abs=0.1)


def test_an_opening_under_a_fall_is_still_an_end():
    solid, anchors = wall(3)
    opened = solid.minus(Solid.box((3520, -100, -1500), (3800, 100, -300)))
    assert Result(element(opened, anchors))("edge_distance", "L2").capacity == approx(520)


def test_a_steep_top_is_an_edge_and_says_so():
    found = Result(element(*wall(20)))("edge_distance")
    assert found.status is FAIL and "slopes" in found.message


@pytest.mark.parametrize(
    ("height", "deeper", "status"), [(24, 0, OPEN), (10, 0, OPEN), (4, 0, PASS), (24, 24, PASS)]
)
def test_a_low_plinth_is_not_the_full_depth(height, deeper, status):
    solids = [Solid.box((-900, -900, -300), (900, 900, 0)), Solid.box((-60, -60, 0), (60, 60, height))]
    found = Result(element(solids, [lifter("L1", HEAD.name, (0, 0, height), reach=HEAD.reach + deeper)]))
    assert found("edge_distance").status is status
    assert (f"steps down {height} mm" in found("edge_distance").message) == (status is OPEN)


@pytest.mark.parametrize(("slope", "status"), [(0.45, PASS), (1.0, FAIL)])
def test_a_soffit_below_the_cone_is_no_edge_but_counts_for_thickness(slope, status):
    depth, at_axis = HEAD.h_ef, HEAD.h_ef + 0.6 * slope * HEAD.h_ef + 10
    end = (at_axis - 10) / slope
    solid = drawn_out([(-1500, -at_axis - 1500 * slope), (end, -10), (end, 0), (-1500, 0)], 4000)
    found = Result(element(solid, [lifter("L1", HEAD.name, (0, 0, 0))]), sling_angle=0)
    assert found("edge_distance").status is status
    if status is PASS:
        assert found("thickness").capacity == approx(at_axis - 0.5 * depth * slope, abs=3)


def ring(cut=None, thickness=200, facets=16):
    outer, inner = (shapely.Point(0, 0).buffer(825 + side * thickness / 2, facets) for side in (1, -1))
    solid = Solid.prism(outer - inner - (cut or shapely.Polygon()), Frame.at((0, 0, -1500)), 1500)
    turns = np.radians([0, 120, 240])
    return Result(element(solid, lifters("DWL Rd20", [(825 * np.cos(t), 825 * np.sin(t), 0) for t in turns])))


@pytest.mark.parametrize("facets", [4, 8, 16])
def test_a_ring_is_as_thick_as_its_wall_and_has_no_end(facets):
    found = ring(facets=facets)
    inradius = np.cos(np.pi / 4 / facets)
    assert 2 * (925 * inradius - 825) - 1 <= found("thickness").capacity <= 200 + 2 * 725 * (1 - inradius) + 1
    assert found("edge_distance").status is found("thickness").status is PASS


def test_a_slot_ends_a_ring_and_a_thin_ring_fails():
    slotted = ring(shapely.Polygon([(0, 0), (2000, 400), (2000, 600)]))("edge_distance")
    assert (slotted.capacity, slotted.status) == (approx(825 * np.arctan(0.2), abs=11), FAIL)
    assert ring(thickness=90)("thickness").status is FAIL
