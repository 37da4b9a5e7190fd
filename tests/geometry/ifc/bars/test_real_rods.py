"""No real export here has bars. Round steel is drawn as bars are, and states its size and its length."""

import ifcopenshell.util.element
import numpy as np
import pytest

from bar_shapes import length
from castin_geometry.ifc.bars.placed import PlacedBars
from castin_geometry.ifc.file.source import open_model
from castin_geometry.ifc.shapes.reading import Reader
from castin_geometry.limits import Limits


@pytest.mark.parametrize(
    ("name", "profiles", "count"),
    [
        ("tekla18-steel-anchor-bolts", {"R10": 10, "ANKER_M16": 16, "ANKER_M20": 20}, 202),
        ("tekla2019i-precast-hall", {"D24": 24}, 24),
    ],
)
def test_rods_and_hooked_bolts_have_their_stated_size(real_exports, name, profiles, count):
    source = open_model(name, (real_exports / f"{name}.ifc").read_bytes(), Limits())
    rods = [one for one in source.file.by_type("IfcElement") if one.ObjectType in profiles]
    placed = PlacedBars(Reader(source), rods, lambda _: None)
    assert (len(rods), placed.problems, placed.owners.tolist()) == (count, {}, list(range(count)))
    for row, rod in enumerate(rods):
        sets = ifcopenshell.util.element.get_psets(rod).values()
        stated = next(values["Length"] for values in sets if "Length" in values)
        assert placed.diameters[row] == pytest.approx(profiles[rod.ObjectType], abs=0.02)
        assert length(placed.lines(np.array([row]))[0]) == pytest.approx(stated, rel=0.002)
