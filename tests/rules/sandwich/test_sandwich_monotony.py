"""Less concrete, a weaker class, a heavier facing or more wind never helps a sandwich anchor."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
import shapely

import monotony
from castin_rules.result import Status
from castin_rules.sandwich.products import Flat, Rod, Sleeve
from sandwich_panels import PRODUCTS, WALL, Result, pair, panel, pin, tie

SUPPORTING = [name for name, one in PRODUCTS.items() if isinstance(one, Flat | Rod | Sleeve)]
KEEP = shapely.box(0, 0, 1600, 0).union(shapely.Point(800, 600)).convex_hull.buffer(150)


@dataclass(frozen=True)
class Detail:
    product: str
    facing: shapely.Polygon
    bearing: shapely.Polygon
    layers: tuple
    classes: tuple
    settings: dict

    def checks(self):
        gap = self.layers[1]
        anchors = [*pair(self.product, 0, 1600, 0, gap=gap), pin("N1", 800, 0, gap=gap)]
        anchors.append(tie("S3", "FA 200-2.0", 800, 600, gap=gap, turn=90))
        unit = panel(anchors, self.facing, self.bearing, self.layers, self.classes)
        return Result(replace(unit, facing="A"), facing="A", **self.settings).findings.checks


def random_detail(rng):
    outline = monotony.irregular(rng, KEEP, 600)
    layers = (
        int(rng.choice([70, 80, 100])),
        int(rng.choice([60, 100, 160])),
        int(rng.choice([100, 140, 200])),
    )
    settings = {
        "rated_load": 25,
        "max_distance": 2000,
        "horizontal_load": rng.uniform(2, 8),
        "cladding_weight": rng.uniform(0, 3),
    }
    classes = tuple(str(name) for name in rng.choice(monotony.CLASSES[4:], 2))
    return Detail(SUPPORTING[rng.integers(len(SUPPORTING))], outline, outline, layers, classes, settings)


def cut(rng, detail):
    """The bearing layer, since less facing is also less load."""
    return replace(detail, bearing=monotony.cut(rng, detail.bearing, KEEP, 600)[0])


def thinner(rng, detail):
    """The facing only below 70 mm, since a thinner one also has a shorter lever arm. It keeps its weight."""
    facing, gap, bearing = detail.layers
    if facing > 70 or rng.random() < 0.3:
        return replace(detail, layers=(facing, gap, bearing * rng.uniform(0.6, 1)))
    lost = facing * rng.uniform(0, 0.3)
    settings = detail.settings | {"cladding_weight": detail.settings["cladding_weight"] + 0.025 * lost}
    return replace(detail, layers=(facing - lost, gap, bearing), settings=settings)


def weaker(rng, detail):
    classes = [monotony.weaker(rng, name) if rng.random() < 0.7 else name for name in detail.classes]
    return replace(detail, classes=tuple(classes))


def loaded(rng, detail):
    name = str(rng.choice(["horizontal_load", "cladding_weight", "sideways_load"]))
    return replace(
        detail, settings=detail.settings | {name: detail.settings.get(name, 0) + rng.uniform(0, 8)}
    )


@pytest.mark.parametrize("seed", range(20))
def test_nothing_that_is_worse_improves_a_result(seed):
    rng = np.random.default_rng(seed)
    detail = random_detail(rng)
    before = detail.checks()
    for worse in (cut, thinner, weaker, loaded):
        assert not monotony.improvements(before, worse(rng, detail).checks()), worse


def test_an_edge_through_the_zone_counts_however_it_is_turned():
    """The zone is 440 mm wide. Each side lies within the one before."""

    def capacity(bottom, top):
        bearing = shapely.Polygon([(bottom, -2000), (2500, -2000), (2500, 2000), (top, 2000)])
        detail = Detail(
            "FA 200-2.0", shapely.box(-900, -2000, 2500, 2000), bearing, (80, 100, 140), ("C30/37",) * 2, {}
        )
        return min(c.capacity for c in detail.checks() if c.id == "sandwich.edge_failure" and c.demand)

    found = [capacity(*ends) for ends in ((-900, -900), (-180, -220), (-180, -180), (-140, -180))]
    assert found == sorted(found, reverse=True) and found[2] < found[0]


@pytest.mark.parametrize("facing", [70, 100])
def test_a_thinner_facing_is_less_moment_on_the_same_resistance(facing):
    found = Result(panel(pair("FA 400-3.0"), layers=(facing, 100, 140)))
    assert found.step("flat_anchorage", "z") == pytest.approx(100 + facing / 2 + 30)
    assert found.step("flat_anchorage", "M_Rd,c") == Result(panel(pair("FA 400-3.0"))).step(
        "flat_anchorage", "M_Rd,c"
    )


@pytest.mark.parametrize("lacking", [{"classes": ("C25/30", "C30/37")}, {"layers": (80, 100, 90)}])
@pytest.mark.parametrize(("cladding", "status"), [(0, Status.NOT_CHECKED), (20, Status.FAIL)])
@pytest.mark.parametrize("name", ["concrete_load", "flat_anchorage"])
def test_outside_the_tables_range_an_overload_still_fails(lacking, cladding, status, name):
    small = shapely.box(500, 1000, 3500, 2000) & WALL
    found = Result(panel(pair("FA 400-3.0"), small, **lacking), cladding_weight=cladding * 5)(name)
    assert found.status is status
    assert (found.capacity is None) == (status is Status.NOT_CHECKED)
