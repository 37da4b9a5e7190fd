"""Equilibrium of the rigging, by force and moment sums that do not use its own formulas."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from castin_rules.lifting.slings import Slings
from castin_rules.lifting.statics import Hanging

seeds, angles = st.integers(0, 10**6), st.sampled_from([0.0, 5.0, 30.0, 45.0, 60.0])


def scattered(seed, count, row=False):
    """Around the centre of gravity, at unequal heights above it."""
    rng = np.random.default_rng(seed)
    turns = (
        rng.uniform(0, 2 * math.pi) + (np.arange(count) + rng.uniform(-0.2, 0.2, count)) * 2 * math.pi / count
    )
    if row:
        turns = turns[0] + math.pi * np.arange(count)
    arms, heights = rng.uniform(300, 3000, count), rng.uniform(100, 1500, count)
    return [
        tuple(point)
        for point in np.column_stack([arms * np.cos(turns), arms * np.sin(turns), heights]).tolist()
    ]


def assert_balanced(points, legs, angle):
    forces = np.array(
        [
            [*(leg.share * math.tan(math.radians(leg.angle)) * np.array(leg.towards)), leg.share]
            for leg in legs
        ]
    )
    assert forces.sum(axis=0) == approx((0, 0, 1), abs=1e-6)
    assert np.cross(points, forces).sum(axis=0) == approx((0, 0, 0), abs=1e-2)
    assert min(leg.share for leg in legs) >= 0
    assert max(leg.angle for leg in legs) == approx(angle)


@pytest.mark.parametrize("outward", [False, True])
@pytest.mark.parametrize(
    ("count", "row"), [(2, True), (3, True), (4, True), (7, True), (3, False), (4, False), (9, False)]
)
@given(seeds, angles)
def test_forces_and_moments_balance(count, row, outward, seed, angle):
    points = scattered(seed, count, row)
    hanging = Hanging(points)
    legs = hanging.legs(Slings(angle, outward), equaliser=not hanging.determinate)
    assert_balanced(points, [leg for (leg,) in legs], angle)
    assert hanging.determinate == (count == (2 if row else 3))
    assert not hanging.outside and hanging.tilt == 0


@pytest.mark.parametrize(
    ("count", "row"), [(3, True), (4, True), (13, True), (4, False), (5, False), (8, False)]
)
@given(seeds)
def test_without_an_equaliser_no_balanced_state_loads_an_anchor_more(count, row, seed):
    points = scattered(seed, count, row)
    envelope = [max(leg.share for leg in legs) for legs in Hanging(points).legs(Slings(0), False)]
    plan, rng, found = np.array(points)[:, :2], np.random.default_rng(seed), 0
    for _ in range(60):
        chosen = rng.choice(count, 2 if row else 3, replace=False)
        matrix = np.vstack([plan[chosen].T / 1000, np.ones(len(chosen))])
        shares = np.linalg.lstsq(matrix, (0, 0, 1))[0]
        if shares.min() >= 0:
            found += 1
            assert all(share <= envelope[index] + 1.1e-3 for index, share in zip(chosen, shares, strict=True))
    assume(found)


def test_four_anchors_envelope_the_diagonals_with_the_centre_projected():
    # The centre of gravity is 300 along and 100 across from the middle of 3000 × 1600.
    points = [(x - 300, y - 100, 100) for y in (-800, 800) for x in (-1500, 1500)]
    shares = [max(leg.share for leg in legs) for legs in Hanging(points).legs(Slings(0), False)]
    rising, falling = ((300 * 3000 + sign * 100 * 1600) / (3000**2 + 1600**2) for sign in (1, -1))
    assert shares == approx([0.5 - rising, 0.5 + falling, 0.5 - falling, 0.5 + rising])


def test_in_a_row_an_inner_anchor_pairs_with_the_far_end():
    points = [(x, 0, 1000) for x in (-1500, -500, 500, 1500)]
    shares = [max(leg.share for leg in legs) for legs in Hanging(points).legs(Slings(0), False)]
    assert shares == approx([0.5, 0.75, 0.75, 0.5])


@pytest.mark.parametrize("points", [[(x, 0, 500) for x in (-900, 0, 900)], [(0, 0, 90), *scattered(1, 4)]])
def test_an_anchor_over_the_centre_may_carry_everything(points):
    middle = next(index for index, point in enumerate(points) if point[0] == 0)
    assert [leg.share for leg in Hanging(points).legs(Slings(30), False)[middle]] == [1.0]


@given(st.floats(0, 2 * math.pi))
def test_a_grid_gives_the_same_legs_however_it_is_turned(turn):
    cos, sin = math.cos(turn), math.sin(turn)
    points = [(x * cos - y * sin, x * sin + y * cos, 100) for y in (-700, 700) for x in (-2000, 0, 2000)]
    for equaliser, share in ((False, 1 / 2), (True, 1 / 6)):
        legs = Hanging(points).legs(Slings(30), equaliser)
        assert [leg.share for (leg,) in legs] == approx([share] * 6)


def test_an_equaliser_lets_no_leg_push():
    points = [(x, y, 100) for x in (-200, 1000, 4000) for y in (-500, 500)]
    legs = [leg for (leg,) in Hanging(points).legs(Slings(0), True)]
    assert [leg.share for leg in legs] == approx([5 / 12, 5 / 12, 1 / 12, 1 / 12, 0, 0])


@given(seeds, st.integers(2, 6))
def test_outside_is_as_shapely_sees_it(seed, count):
    points = [(x + 1500, y, z) for x, y, z in scattered(seed, count)]
    hanging = Hanging(points)
    distance = shapely.MultiPoint(points).convex_hull.distance(shapely.Point(0, 0))
    assert math.hypot(*hanging.offset) == approx(distance, abs=1.0)
    assert hanging.row is not None or hanging.outside == (distance > 1)


@given(seeds, st.integers(2, 12), angles, st.booleans())
def test_one_anchors_legs_are_those_of_the_whole_set(seed, count, angle, row):
    hanging = Hanging(scattered(seed, count, row))
    for index, legs in enumerate(hanging.legs(Slings(angle), False)):
        assert sorted(hanging.legs_of(index, Slings(angle), False)) == sorted(legs)


def test_the_floor_under_a_share_is_the_lever_rule():
    hanging = Hanging([(x, 0, 900) for x in (-1500, -500, 500, 1500)])
    moves = np.array([[(0, 0)] * 4, [(100, 0)] * 4, [(0, 0), (0, 200), (0, 0), (0, 0)]], dtype=float)
    assert hanging.least_shares(1, moves) == approx([1500 / 2000, 1600 / 2000, 0], rel=0.006)


@given(seeds, st.integers(2, 8), angles)
def test_no_share_is_below_its_floor(seed, count, angle):
    rng = np.random.default_rng(seed)
    points = np.column_stack(
        [rng.uniform(-3000, 3000, count), rng.uniform(-1, 1, count) * (0, 0.9, 25)[seed % 3], [900] * count]
    )
    moves = rng.uniform(-600, 600, (10, count, 2)) * (1, 0)
    for move, floor in zip(moves, Hanging(points.tolist()).least_shares(0, moves), strict=True):
        legs = Hanging((points + np.pad(move, ((0, 0), (0, 1)))).tolist()).legs(Slings(angle), False)[0]
        assert floor <= max(leg.share for leg in legs)


def test_a_scattered_row_has_no_floor_as_a_move_can_make_it_a_plane():
    points = [(x, y, 500) for x, y in ((350, -5), (-386, 6), (320, -24), (286, 16), (-129, -14), (270, 22))]
    moves = np.zeros((1, 6, 2))
    moves[0, 0, 0] = -356
    assert Hanging(points).row is not None
    assert Hanging([(-6, -5, 500), *points[1:]]).row is None
    assert Hanging(points).least_shares(4, moves).tolist() == [0]
