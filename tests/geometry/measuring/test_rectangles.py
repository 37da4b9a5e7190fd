"""The search for a rectangle inside an outline, against optima that are known in closed form."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

import monotony
from castin_geometry.measuring.edges import Boundary
from castin_geometry.measuring.rectangles import best_rectangle, fills, rectangle_around

X = np.array([1.0, 0.0])
ORIGIN = np.zeros((1, 2))


def largest(outline, points=ORIGIN, turning=False):
    def smallness(normals, margins):
        return 1 / (margins[..., :2] + margins[..., 2:]).prod(axis=-1)

    return best_rectangle(Boundary(outline), points, X, 3000, smallness, turning, 0.0)


def test_the_largest_in_a_circle_is_its_square():
    _, found = largest(shapely.Point(30, -20).buffer(400, quad_segs=32))
    assert found.polygon.area == approx(2 * 400**2, rel=0.002)


def test_the_largest_in_a_triangle_has_half_its_area():
    triangle = shapely.Polygon([(-100, -100), (900, -100), (-100, 500)])
    assert largest(triangle)[1].polygon.area == approx(triangle.area / 2, rel=0.001)


def test_a_turned_rectangle_is_found_whole():
    outline = shapely.affinity.rotate(shapely.box(-200, -90, 700, 130), 23.4, (0, 0))
    assert largest(outline, turning=True)[1].polygon.area == approx(900 * 220)
    assert not fills(outline, rectangle_around(outline, X))
    assert fills(
        outline, rectangle_around(outline, np.array([f(math.radians(23.4)) for f in (math.cos, math.sin)]))
    )


def test_none_holds_points_around_an_opening():
    outline = shapely.box(-900, -900, 900, 900) - shapely.box(-40, -40, 40, 40)
    assert largest(outline, np.array([(-100.0, -100.0), (100.0, 100.0)]))[0] == math.inf


@pytest.mark.parametrize("seed", range(30))
def test_it_lies_in_the_outline_and_holds_the_points(seed):
    rng, keep = np.random.default_rng(seed), shapely.box(-90, -70, 90, 70)
    outline, points = monotony.irregular(rng, keep, 500), np.array([(-60.0, -40.0), (60.0, 40.0)])
    found = largest(outline, points, turning=bool(seed % 2))[1].polygon
    assert outline.buffer(0.2).covers(found) and found.contains(shapely.multipoints(points))
