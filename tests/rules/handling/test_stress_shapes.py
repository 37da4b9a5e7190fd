"""The bands of a stress picture, against fields whose areas are known."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

from castin_geometry.solids.frame import Frame
from castin_rules.handling.drawing import draw
from castin_rules.handling.stress import Stress, StressDiagram, StressMap
from castin_rules.shapes import ShapeKind

PLATE = shapely.box(0, 0, 4000, 2000) - shapely.box(2500, 500, 3500, 1500)
CUT = np.array([(2000.0, 0, 0), (2000.0, 2000, 0)])


def mapped(field):
    """Squares of 100 mm, each of two triangles."""
    square = 100.0 * np.array([[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]])
    triangles = np.concatenate(
        [square + np.array([x, y]) for x in range(0, 4000, 100) for y in range(0, 2000, 100)]
    )
    triangles = triangles[shapely.contains_xy(PLATE, *triangles.mean(axis=1).T)]
    return StressMap(Frame.at(), triangles, field(*triangles.mean(axis=1).T))


def shapes(picture, limit, value=None):
    value = float(picture.values.max()) if value is None else value
    return list(
        draw(Stress(value, 100, 1, CUT, np.array([1.0, 0, 0]), (), lambda: picture), limit, "transport")
    )


def areas(found):
    return {shape.band: shape.geometry.area for shape in found if shape.kind is ShapeKind.STRESS_BAND}


def test_a_rising_stress_gives_strips_that_leave_the_opening_free():
    found = shapes(mapped(lambda x, _: x / 1000), 1.0)
    assert areas(found) == approx({1: 5e5, 2: 5e5, 3: 5e5, 4: 5e5, 5: 2e6, 6: 3e6}, rel=0.02)
    assert [shape.label for shape in found[3:5]] == ["0.75 to 1.00 N/mm²", "1.00 to 2.00 N/mm²"]
    assert (found[-1].kind, found[-1].label) == (ShapeKind.GOVERNING_CUT, "3.97 N/mm², limit 1.00")


@pytest.mark.parametrize("seed", range(5))
def test_the_bands_cover_the_plate_once(seed):
    noise = np.random.default_rng(seed)
    found = shapes(mapped(lambda x, y: 2 + np.sin(x / 300) * np.cos(y / 200) + noise.random(len(x))), 3.0)
    bands = [shape.geometry for shape in found if shape.band]
    assert sum(band.area for band in bands) == approx(PLATE.area, rel=0.005)
    assert (shapely.union_all(bands) ^ PLATE).area < 0.005 * PLATE.area


def test_one_triangle_above_the_limit_is_not_smoothed_away():
    picture = mapped(lambda x, _: 0.5 + 0 * x)
    picture.values[333] = 1.05
    assert areas(shapes(picture, 1.0))[5] > 0
    assert max(areas(shapes(picture, 1.05))) == 4


def test_a_diagram_has_the_area_of_its_parabola():
    stations = np.linspace(0, 4000, 81)
    found = shapes(StressDiagram(Frame.at(), stations, 4 * (1 - (stations / 2000 - 1) ** 2)), 3.0)
    # It is 800 mm high. The top quarter of a parabola is half as wide, and has an eighth of its area.
    whole = 2 / 3 * 4000 * 800
    assert (sum(areas(found).values()), areas(found)[5]) == approx((whole, whole / 8), rel=0.02)
    (limit,) = (shape for shape in found if shape.kind is ShapeKind.STRESS_LIMIT)
    assert limit.geometry.bounds == approx((0, -160 - 600, 4000, -160 - 600))


@pytest.mark.parametrize("limit", [math.nan, 0.0, math.inf])
def test_without_a_limit_no_band_is_above_it(limit):
    found = shapes(mapped(lambda x, _: x / 1000), limit)
    assert (max(areas(found)), found[-1].label) == (4, "3.97 N/mm²")


def test_what_is_no_number_is_not_drawn():
    assert shapes(mapped(lambda x, _: x), 1.0, math.nan) == shapes(mapped(lambda x, _: 0 * x), 1.0) == []
    assert [s.kind for s in shapes(mapped(lambda x, _: x * math.nan), 1.0, 2.0)] == [ShapeKind.GOVERNING_CUT]
