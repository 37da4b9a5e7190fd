from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from pytest import approx
from shapely import box

from bolt_groups import LARGE, PEK, Results, bolts, context_of, grid, slab, stud
from castin_rules.bolts import fixes
from castin_rules.bolts.settings import Settings
from castin_rules.result import Status

FOUR = grid(200, 200)


def asked(function, unit, load=None, **settings):
    context = context_of(unit, load)
    return function(context, Settings.model_validate(settings), context.sites[0])


def moved(unit, offsets):
    anchors = (replace(a, frame=a.frame.moved(offsets.get(a.global_id, np.zeros(3)))) for a in unit.anchors)
    return replace(unit, anchors=tuple(anchors))


def fails(unit, load=None, **settings):
    return any(found.status is Status.FAIL for found in Results(unit, load, **settings).findings.checks)


def test_the_region_leaves_room_for_the_whole_group():
    unit = slab(box(-50, -300, 950, 500), 500, bolts(PEK[20], FOUR))
    assert asked(fixes.permitted_region, unit).area == approx(
        (1000 - 140 - 200) * (800 - 140 - 200), rel=2e-3
    )
    offsets = next(asked(fixes.candidate_moves, unit))
    assert list(offsets) == ["B1", "B2", "B3", "B4"]
    assert all(offset == approx((20, 0, 0)) for offset in offsets.values())
    assert fails(unit) and not fails(moved(unit, offsets))


def test_a_wrong_spacing_inside_a_group_is_not_cured_by_moving():
    unit = slab(LARGE, 500, bolts(PEK[20], grid(90, 200)))
    assert asked(fixes.permitted_region, unit).is_empty
    assert not list(asked(fixes.candidate_moves, unit))


def test_failing_steel_gets_neither_a_move_nor_bars():
    unit = slab(box(-100, -900, 900, 900), 500, bolts(PEK[20], FOUR))
    assert not list(asked(fixes.candidate_moves, unit, {"n": 500}))
    assert not list(asked(fixes.remedies, unit, {"n": 500}))


@pytest.mark.parametrize(
    ("outline", "neighbour", "load"),
    [
        (box(-120, -3000, 3000, 3000), None, {"n": 150}),
        (box(-120, -3000, 3000, 3000), None, {"vx": -35}),
        (box(-130, -120, 6000, 320), None, {"n": 65}),
        (LARGE, (350, 0), {"n": 170}),
    ],
)
def test_some_move_cures_a_failing_resistance(outline, neighbour, load):
    anchors = bolts(PEK[20], FOUR, assembly="b")
    if neighbour:
        anchors += bolts(PEK[20], grid(200, 200, at=neighbour), "C", assembly="c")
    unit = slab(outline, 500, anchors)
    candidates = list(asked(fixes.candidate_moves, unit, load, lever_arm=0))
    lengths = [np.linalg.norm(offsets["B1"]) for offsets in candidates]
    assert fails(unit, load, lever_arm=0) and lengths == sorted(lengths) and len(candidates) < 40
    assert not all(fails(moved(unit, offsets), load, lever_arm=0) for offsets in candidates)


@pytest.mark.parametrize(
    ("product", "edge", "load", "settings", "keys"),
    [
        (PEK[20], 400, {"n": 210}, {}, {"tension_bars"}),
        (PEK[20], 120, {"vx": -35}, {}, {"shear_bars"}),
        (
            PEK[20],
            400,
            {"n": 100},
            {"hanger_bars": False, "splitting_bars": 0},
            {"hanger_bars", "splitting_bars"},
        ),
        (stud(), 120, {"vx": -25}, {}, {"edge_reinforcement"}),
        (stud(), 120, {"vx": -45}, {}, {"shear_bars"}),
    ],
)
def test_the_mildest_reinforcement_that_cures(product, edge, load, settings, keys):
    unit, settings = (
        slab(box(-edge, -3000, 3000, 3000), 500, bolts(product, FOUR)),
        settings | {"lever_arm": 0},
    )
    assert fails(unit, load, **settings)
    remedies = asked(fixes.remedies, unit, load, **settings)
    assert set(next(table for _, table in remedies if not fails(unit, load, **settings | table))) == keys


def test_another_product_can_only_cure_the_layout_of_a_mixed_assembly():
    points, family = [(0, 0), (300, 0), (0, 300), (300, 300)], [PEK[20], PEK[24]]
    products = partial(fixes.candidate_products, family=family)
    three = bolts(PEK[24], points[1:], assembly="set")
    assert asked(products, slab(LARGE, 700, three)) == []
    assert (
        asked(products, slab(LARGE, 700, bolts(PEK[20], points[:1], "A", assembly="set") + three)) == family
    )
