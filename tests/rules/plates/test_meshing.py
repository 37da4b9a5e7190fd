import numpy as np
import pytest
import shapely
from shapely import box

from castin_rules.plates import MeshError, mesh_outline
from castin_rules.plates.meshing import MOST_TRIANGLES
from flat_plates import PANEL, PANEL_ANCHORS, SOLID


def test_the_triangles_cover_the_panel_and_are_well_shaped():
    mesh = mesh_outline(PANEL, 150.0, PANEL_ANCHORS)
    assert mesh.areas.sum() == pytest.approx(14.1e6)
    assert mesh.areas @ mesh.centres / 14.1e6 == pytest.approx([3008.5, 1554.3], abs=0.1)
    sides = mesh.sides @ (1, 1j)
    assert np.degrees(np.abs(np.angle(-sides / np.roll(sides, 1, axis=1)))).min() > 22
    assert mesh.locate(PANEL_ANCHORS)[1].max(axis=1) == pytest.approx(1)


def test_points_that_cannot_be_nodes_are_interpolated():
    points = np.array(
        [(0, 1234), (1, 50), (3000, 1000), (3000, 1000), (3001, 1000), (-200, 700), (6000, 3000)]
    )
    mesh = mesh_outline(SOLID, 200.0, points)
    assert mesh.at(points, mesh.nodes) == pytest.approx(points)


def test_a_point_beside_a_small_hole_finds_its_own_triangle():
    hole = shapely.Point(3000, 1500).buffer(40)
    points = shapely.get_coordinates(hole.buffer(25).exterior)
    assert mesh_outline(SOLID - hole, 400.0).locate(points)[1].min() > -1e-6


@pytest.mark.parametrize(
    "outline",
    [
        SOLID - box(2000, 0, 2000.1, 2500),
        box(0, 0, 3000, 3000) | box(3000.5, 0, 6000, 3000),
        SOLID | box(6000, 100, 7000, 101),
        SOLID | box(7000, 0, 7020, 20),
    ],
    ids=["slit", "gap", "sliver", "crumb"],
)
def test_hairlines_are_cleaned_away(outline):
    assert mesh_outline(outline, 300.0).outline.hausdorff_distance(SOLID) < 1e-6


def test_openings_that_touch_in_a_corner_are_meshed():
    outline = SOLID - box(1000, 500, 2000, 1500) - box(2000, 1500, 3000, 2500)
    assert mesh_outline(outline, 300.0).areas.sum() == pytest.approx(16e6, rel=2e-3)


@pytest.mark.parametrize(
    ("outline", "length", "reason"),
    [
        (shapely.Polygon(), 100.0, "no area"),
        (box(0, 0, 5000, 2), 100.0, "no area"),
        (box(0, 0, 1000, 1000) | box(2000, 0, 3000, 1000), 100.0, "2 separate pieces"),
        (shapely.Polygon([(0, 0), (2000, 0), (0, 9000), (2000, 9000)]), 100.0, "2 separate pieces"),
        (box(0, 0, np.inf, 1000), 100.0, "not a number"),
        (SOLID, np.nan, "not a number"),
        (SOLID, 0.0, "not a number"),
        (box(0, 0, 1e7, 10), 10.0, "too intricate"),
    ],
)
def test_what_cannot_be_meshed_says_why(outline, length, reason):
    with pytest.raises(MeshError, match=reason):
        mesh_outline(outline, length)


def test_the_count_of_triangles_is_bounded():
    assert len(mesh_outline(box(0, 0, 30000, 20000), 1.0).triangles) <= MOST_TRIANGLES


@pytest.mark.parametrize("seed", range(20))
def test_any_holes_and_slots_are_meshed(seed):
    random, outline = np.random.default_rng(seed), SOLID
    for x, y, size, width, turn in random.uniform(0, (6000, 3000, 300, 30, 180), (6, 5)):
        slot = shapely.affinity.rotate(box(x, y, x + 2 * size, y + width), turn)
        outline -= slot if seed % 2 else shapely.Point(x, y).buffer(size)
    assert mesh_outline(outline, 300.0).areas.sum() == pytest.approx(outline.area, rel=2e-3)
