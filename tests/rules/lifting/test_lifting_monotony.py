"""Less concrete at the same load, weaker concrete or a harder lift never helps a lifting anchor."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
import shapely

import monotony
from anchor_shapes import mesh_of, spherical_head
from castin_geometry.model.anchors import Identity, Kind
from castin_geometry.model.steel import SteelGrade
from castin_geometry.solids.frame import Frame
from castin_geometry.solids.solid import Solid
from castin_rules.context import Context
from castin_rules.lifting.check import check
from castin_rules.lifting.entry import Entry
from lifting_elements import FAIL, OPEN, PRODUCTS, Result, context_of, lifters, settings_of, wall
from shapes import anchor, element, headed_mesh

ROWS = [
    {"cube_strength": 15, "thickness": 160, "edge_distance": 400, "axial": 20, "inclined": 16},
    {"cube_strength": 15, "thickness": 200, "edge_distance": 300, "axial": 30, "inclined": 24},
    {
        "cube_strength": 25,
        "thickness": 120,
        "edge_distance": 600,
        "axial": 40,
        "inclined": 32,
        "transverse": 15,
    },
]
OWN = {
    narrow: Entry.model_validate(
        {"name": "Own", "kind": "lifting", "source": "made up", "embedment": 100, "min_spacing": 600}
        | {"face": "narrow" if narrow else "large", "loads": ROWS}
    ).product()
    for narrow in (False, True)
}
MODELLED = mesh_of(spherical_head(14, 35, 110))


@dataclass(frozen=True)
class Detail:
    """A slab with the outline in plan, or a wall with it in elevation and its anchors at the top."""

    product: object
    is_wall: bool
    points: list
    outline: shapely.Polygon
    thickness: float
    weight: float
    settings: dict

    @property
    def keep(self):
        if self.is_wall:
            return shapely.box(
                -30, -(self.product.reach if self.product else 130) - 5, self.points[-1][0] + 30, 0
            )
        return shapely.MultiPoint(self.points).convex_hull.buffer(40)

    def checks(self):
        frame = Frame.at((0, 0, -self.thickness))
        if self.is_wall:
            frame = Frame.along((0, self.thickness / 2, 0), (0, -1, 0), (1, 0, 0))
        places = [(x, y, 0) for x, y in self.points]
        if self.product:
            anchors = lifters(self.product, places)
        else:
            identity = Identity(Kind.LIFTING, steel=SteelGrade("S355", 355, 470))
            anchors = [anchor(f"L{n}", at, MODELLED, identity=identity) for n, at in enumerate(places)]
        unit = element(Solid.prism(self.outline, frame, self.thickness), anchors)

        class SameLoad(Context):
            weight = self.weight
            centre_of_gravity = np.mean(places, axis=0) - (0, 0, 1000 if self.is_wall else 80)

        context = context_of(unit, [self.product] if self.product else [])
        fields = {name: getattr(context, name) for name in context.__dataclass_fields__}
        return check(SameLoad(**fields | {"with_figures": False}), settings_of(**self.settings)).checks


def random_detail(rng):
    is_wall, kind = bool(rng.random() < 0.5), rng.random()
    fitting = [one for one in PRODUCTS.values() if one.narrow == is_wall and one.rated <= 52]
    product = None if kind < 0.3 else OWN[is_wall] if kind < 0.45 else fitting[rng.integers(len(fitting))]
    x, y = rng.uniform(700, 2000, 2).round()
    points = [(0, 0), (x, 0)] if is_wall else [(0, 0), (x, 0), (0, y), (x, y)]
    settings = {
        "cube_strength": float(rng.choice([15, 20, 25, 35])),
        "sling_angle": float(rng.choice([0, 30, 45])),
        "sling_direction": "outward" if rng.random() < 0.15 else "inward",
        "formwork": 0.0,
        "equaliser": bool(rng.random() < 0.5),
        "tension_loop": bool(rng.random() < 0.5),
    }
    thickness = rng.uniform(90, 260) if is_wall else rng.uniform(150, 350)
    detail = Detail(product, is_wall, points, None, thickness, rng.uniform(5, 70), settings)
    if not is_wall:
        return replace(detail, outline=monotony.irregular(rng, detail.keep.buffer(100), 700))
    left, right = rng.uniform(150, 900, 2)
    outline = shapely.box(-left, -2000, x + right, 0)
    return replace(
        detail, outline=monotony.cut(rng, outline, detail.keep, 700)[0] if rng.random() < 0.5 else outline
    )


def cut(rng, detail):
    return replace(detail, outline=monotony.cut(rng, detail.outline, detail.keep, 700)[0])


def thinner(rng, detail):
    thickness = detail.thickness * rng.uniform(0.55, 1)
    # A plain rod that is flush with both faces does not show which end is the outer one.
    is_flush = detail.product and abs(thickness - detail.product.reach) < 2
    return replace(detail, thickness=thickness - 4 * bool(is_flush))


def weaker(rng, detail):
    strength = rng.uniform(10, detail.settings["cube_strength"])
    return replace(detail, settings=detail.settings | {"cube_strength": strength})


def loaded(rng, detail):
    harder = [
        {"dynamic_factor": rng.uniform(1.3, 3)},
        {"formwork": rng.uniform(0, 4)},
        {"sling_angle": rng.uniform(detail.settings["sling_angle"], 70)},
    ]
    return replace(detail, settings=detail.settings | harder[rng.integers(3)])


@pytest.mark.parametrize("seed", range(30))
def test_nothing_that_is_worse_improves_a_result(seed):
    rng = np.random.default_rng(seed)
    detail = random_detail(rng)
    before = detail.checks()
    for worse in (cut, thinner, weaker, loaded):
        # The search for the best rectangle at an anchor as modelled is that exact.
        assert not monotony.improvements(before, worse(rng, detail).checks(), 0.02), worse.__name__


@pytest.mark.parametrize(("height", "status"), [(600, OPEN), (6000, FAIL)])
@pytest.mark.parametrize("beyond", [{"cube_strength": 12}, {"sling_angle": 70}])
def test_beyond_its_sources_range_an_overload_still_fails(height, status, beyond):
    found = Result(wall(OWN[True], (700, 3300), height=height, thickness=200), [OWN[True]], **beyond)(
        "transport"
    )
    assert found.status is status
    assert (found.capacity is None) == (status is OPEN)


def test_a_wall_too_thin_for_every_row_is_bounded_by_the_nearest():
    found = Result(wall(OWN[True], (700, 3300), height=6000, thickness=150), [OWN[True]])("transport")
    assert (found.status, found.capacity) == (FAIL, 16)


@pytest.mark.parametrize("corner", [0, 150])
def test_a_corner_that_is_cut_off_hides_no_edge_beside_an_outward_pull(corner):
    """K2.5 needs 384 mm beside such a pull, and has 330."""
    outline = shapely.box(-330, -330, 1830, 1830).buffer(-corner, join_style="mitre")
    outline = outline.buffer(corner, join_style="bevel")
    points = [(x, y) for x in (0, 1500) for y in (0, 1500)]
    detail = Detail(PRODUCTS["K2.5"], False, points, outline, 250, 10, {"sling_direction": "outward"})
    found = [one for one in detail.checks() if one.id == "lifting.edge_distance"]
    assert {(one.status, one.demand, one.capacity) for one in found} == {(FAIL, 384, 330)}


@pytest.mark.parametrize(("end", "status"), [(100, FAIL), (400, OPEN)])
def test_a_beam_that_is_cut_too_low_for_a_narrow_face_cures_nothing(end, status):
    def checks(height):
        unit = wall(PRODUCTS["DWL Rd14"], (end, 1400 - end), 1400, height=height, thickness=400)
        rods = tuple(replace(one, mesh=headed_mesh(230, 0, 10, 10, 3)) for one in unit.anchors)
        return check(context_of(replace(unit, anchors=rods)), settings_of()).checks

    high, low = checks(500), checks(350)
    assert max(one.status for one in low) is status
    assert not monotony.improvements([one for one in high if one.id == "lifting.edge_distance"], low)
    assert {one.status for one in low if one.id in ("lifting.placement", "lifting.load")} == {OPEN}
