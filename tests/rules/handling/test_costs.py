"""What keeps the check cheap: no scipy for an upright wall, and a plate's analysis that is found again."""

import subprocess
import sys

import numpy as np
import pytest
import shapely

from castin.authoring import ModelBuilder
from castin_geometry.solids.solid import Solid
from castin_rules.handling.bodies import body_of
from castin_rules.handling.forces import Loading
from castin_rules.handling.plate import plate_stresses

UPRIGHT = """
import sys
from castin.engine import check_model
from castin_proto.service_pb2 import Inputs, Options
(wall,) = check_model("wall.ifc", sys.stdin.buffer.read(), Inputs(), Options(shapes=True)).elements
assert any(check.id == "handling.stress" and check.demand > 0 for check in wall.checks)
assert "scipy" not in sys.modules
"""


def test_an_upright_wall_with_a_window_needs_no_scipy():
    model = ModelBuilder()
    wall = model.wall("W", 4000, 2800, 200, openings=[shapely.box(1400, 900, 2600, 2100)])
    for x in (800, 3200):
        wall.anchor("DWL Rd36", (x, 100, 2800))
    subprocess.run([sys.executable, "-c", UPRIGHT], input=model.to_bytes(), check=True, timeout=120)


def test_a_kept_analysis_answers_only_for_its_own_forces():
    body, up = body_of(Solid.box((0, 0, 0), (6000, 900, 200)), None, ()), np.array([0.0, 0.0, 1.0])
    for overhang, factor in ((2000, 1.0), (2400, 1.0), (2000, 1.3), (2000, 1.0)):
        points = np.array([(x, 450.0, 200.0) for x in (overhang, 6000 - overhang)])
        forces = np.tile(up * factor * body.weight / 2, (2, 1))
        (found,) = plate_stresses(body, [[Loading(up, factor, 0.0, points, forces, points - 150 * up)]])
        cantilever = factor * 1e3 * body.weight / 6000 * overhang**2 / 2
        assert found.value == pytest.approx(cantilever / (900 * 200**2 / 6), rel=0.03)
