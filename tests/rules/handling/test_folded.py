"""Walls with returns, ribbed slabs, frames and tanks, against a solid of bricks under the same legs."""

from itertools import product

import pytest

from castin_geometry.solids.solid import Solid
from castin_rules.handling.cases import Life
from castin_rules.handling.loadings import Loadings
from castin_rules.handling.settings import Settings
from handled import Handled, context_for
from lifting_elements import LARGE, NARROW, elsewhere, lifter
from shapes import element, random_rotation
from solid_stress import Bricks


def box(*numbers):
    return numbers[:3], numbers[3:]


def about_the_centre(*offsets):
    """Two anchors in the plane Y = 0, or four."""
    if len(offsets) == 1:
        return lambda x, _: [(x - offsets[0], 0), (x + offsets[0], 0)]
    return lambda x, y: [(x + i * offsets[0], y + j * offsets[1]) for i, j in product((-1, 1), repeat=2)]


TANK = [box(0, 0, -1500, 4000, 2500, 0)], [box(120, 120, -1380, 3880, 2380, 1)]
# The boxes and holes, the slab's thickness, the anchors, and the settings.
UNITS = {
    "a balcony sags far from its upstand": (
        [box(0, 0, -160, 5000, 3500, 0), box(0, 0, 0, 5000, 150, 600)],
        [],
        160,
        about_the_centre(2300, 1000),
        {},
    ),
    "a wall with a return is tilted up": (
        [box(0, -75, -3600, 4000, 75, 0), box(0, 75, -3600, 150, 700, 0)],
        [],
        150,
        about_the_centre(1150),
        {"tilt_up": True},
    ),
    "a wall with a ledge and windows is tilted up": (
        [box(0, -75, -3000, 6000, 75, 0), box(0, 75, -3000, 6000, 450, -2700)],
        [box(600, -99, -2100, 2600, 99, -600), box(3000, -99, -2100, 5400, 99, -600)],
        150,
        about_the_centre(1750),
        {"tilt_up": True},
    ),
    "slings bend the lintel and the sill of a U": (
        [box(0, 0, -3000, 5000, 2500, 0)],
        [box(150, 150, -3001, 4850, 2501, 1), box(1000, -9, -2100, 4000, 199, -500)],
        150,
        lambda *_: product((75, 4925), (200, 1500)),
        {"sling_angle": 30},
    ),
    "slings bend the strips of a frame": (
        [box(0, 0, -200, 5000, 3000, 0)],
        [box(400, 400, -201, 4600, 2600, 1)],
        200,
        about_the_centre(1000, 1300),
        {"sling_angle": 45},
    ),
    "the floor of a tank sags": (*TANK, 120, about_the_centre(1200, 1190), {}),
    "slings bend the walls of a tank": (*TANK, 120, about_the_centre(1200, 1190), {"sling_angle": 45}),
    "the roof of a room sags": (
        [box(0, 0, -2000, 4000, 3000, 0)],
        [box(100, 100, -1900, 3900, 2900, -100)],
        100,
        about_the_centre(1200, 1450),
        {},
    ),
}


def built(name):
    boxes, holes, _, places, settings = UNITS[name]
    solid = Solid.union([Solid.box(*one) for one in boxes])
    for hole in holes:
        solid = solid.minus(Solid.box(*hole))
    kind = NARROW if "tilt_up" in settings else LARGE
    anchors = [lifter(f"L{x}{y}", kind, (x, y, 0), reach=100) for x, y in places(*solid.centroid[:2])]
    return element(solid, anchors), {"equaliser": True, "sling_angle": 0} | settings


@pytest.mark.parametrize("name", UNITS)
def test_it_agrees_with_a_solid(name):
    (boxes, holes, thickness, *_), (unit, settings) = UNITS[name], built(name)
    life = Life(context_for(unit, **settings), Settings())
    case, bricks = life.as_rigged[-1], Bricks(boxes, holes, 250)
    loadings = Loadings(life.context, life.bodies.spread, life.lifting, True).of(case.stage, life.sets)
    expected = max(bricks.stress(loading, thickness, is_packed=True)[0] for loading in loadings)
    assert 0.92 < case.stress.value / expected < 1.15


@pytest.mark.parametrize("name", ["a balcony sags far from its upstand", "slings bend the walls of a tank"])
def test_no_turn_or_move_changes_the_stress_or_loses_the_picture(name):
    (unit, settings), rotation = built(name), random_rotation(1)
    turned = elsewhere(unit, rotation, (4e8, -7e8, 1e5))
    found = Handled(turned, draw=True, up=rotation[:, 2].tolist(), **settings)
    assert found.stress == pytest.approx(Handled(unit, **settings).stress, rel=0.03)
    assert found.findings.shapes
