"""Where an element stands, how it is turned and the order of its anchors change no result."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from lifting_elements import Result, corners, elsewhere, slab, wall
from shapes import random_rotation

UNITS = [
    lambda: wall("DWL Rd24", (500, 1400, 2500, 3500), openings=[(300, -2000, 1500, -700)], y=10),
    lambda: wall("RKS-U-1.25-12", (200, 900), 1200, 600, 100),
    lambda: slab("K5.0", corners(450), openings=[(1000, 700, 1800, 1500)]),
    lambda: slab("DWK Rd16", [(500, 500), (3500, 700), (1800, 2100), (2500, 400), (700, 1900)]),
]


@pytest.mark.parametrize("number", range(len(UNITS)))
@given(st.integers(0, 1000), st.booleans())
def test_turning_moving_and_reordering_change_nothing(number, seed, equaliser):
    unit = UNITS[number]()

    def figures(found):
        return {
            (tag, c.id, c.load_case, key): value
            for c in found.checks
            for tag in c.anchors
            for key, value in enumerate((c.status, c.demand or 0, c.capacity or 0))
        }

    rotation = random_rotation(seed)
    far = elsewhere(unit, rotation, np.array([5e9, -3e9, 4e5]))
    here, there = (
        Result(one, equaliser=equaliser, tilt_up=True, erection_bars=seed % 2 == 0, up=up)
        for one, up in ((unit, [0, 0, 1]), (far, rotation[:, 2].tolist() if seed % 3 else "anchors"))
    )
    assert figures(there) == approx(figures(here), abs=0.02)
