"""Bars of any shape, anywhere, get a verdict that can be drawn, and meet no condition by chance."""

import numpy as np
import pytest
from shapely import box

import sandwich_panels
from bolt_groups import PEK, bolts, grid
from bolt_groups import slab as footing
from lifting_elements import corners, slab, wall
from reinforced import PASS, Verdicts, bar, with_bars

ALL_BARS = """[bolts]
lever_arm = 0
hanger_bars = true
tension_bars = { diameter = 12, legs = 2, anchorage = 150 }
shear_bars = { diameter = 12, legs = 2, eccentricity = 60 }
"""
EUROCODE = 'code = "EN 1992-4"\nfilled_holes = true\n'
LOADS = "anchor,case,N,Vx,Vy,T\nB1,a,300,20,-60,2\nB1,b,0,0,0,0\n"
IN_CORNER = footing(box(-120, -120, 900, 900), 700, bolts(PEK[24], grid(200, 200)))
SITUATIONS = {
    "approval": (IN_CORNER, ALL_BARS, LOADS),
    "standard": (IN_CORNER, ALL_BARS + EUROCODE, LOADS),
    "stand-ins": (IN_CORNER, f"[bolts]\nlever_arm = 0\nedge_reinforcement = true\n{EUROCODE}", LOADS),
    "no loads": (IN_CORNER, f"{ALL_BARS}splitting_mesh = true", ""),
    "sockets": (wall("DWL Rd30", (1000, 3000)), "[lifting]\ntilt_up = true", ""),
    "universal": (wall("RKS-U-1.25-12", (1000, 3000)), "[lifting]\ntilt_up = true\ntension_loop = true", ""),
    "as modelled": (wall("K2.5", (1000, 3000), thickness=300, height=600), "[lifting]\ntilt_up = false", ""),
    "slab": (slab("K2.5", corners(600)), "", ""),
    "panel": (sandwich_panels.panel(sandwich_panels.pair("SPA-2-8")), "", ""),
}


def stray(random, unit):
    """A short walk from near an anchor, on a grid so that steps are often square, doubled back or nil."""
    start = unit.anchors[random.integers(len(unit.anchors))].frame.origin + random.integers(-4, 3, 3) * 25
    steps = random.integers(-1, 2, (random.integers(1, 6), 3)) * random.choice([1, 25, 150, 600])
    steps *= random.random(steps.shape) < 0.6
    return bar(start + np.vstack([(0, 0, 0), steps]).cumsum(axis=0), random.choice([6, 12, 16, 32]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", SITUATIONS)
def test_stray_bars(name, seed):
    unit, project, loads = SITUATIONS[name]
    random = np.random.default_rng(seed)
    bars = [stray(random, unit) for _ in range(random.integers(1, 30))]
    found = Verdicts(with_bars(unit, bars), project, loads, draw=True)
    assert found.of_bars and set(found.of_bars.values()) != {PASS}
    assert all(
        np.isfinite(shape.geometry.bounds).all() for shape in found.findings.shapes if shape.frame is None
    )
    assert all(check.message and "nan" not in check.message.split() for check in found.findings.checks)
