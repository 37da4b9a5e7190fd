"""What layouts are like. Expected places and products follow from statics and the catalogues."""

import math

import numpy as np
import pytest
import shapely
from shapely import Polygon, box

from castin.authoring import UPRIGHT, ModelBuilder, Prism
from castin.placing import Outcome, products_that_do, small_cover
from lifter_layouts import ANSWERED, open_checks, placed, positions, random_slab, random_wall, upright

DWL = ANSWERED + '[place]\nproducts = ["DWL*"]\n'
OWN = """
[[product]]
name = "Lifter {load}"
kind = "lifting"
source = "made up"
face = "{face}"
embedment = 140
min_spacing = 400
loads = [{{ cube_strength = 15, thickness = 160, edge_distance = 200, axial = {load}, inclined = {load} }}]
"""


def wall(length=4000, height=2800, thickness=160, **more):
    model = ModelBuilder()
    return model, model.wall("W", length, height, thickness, **more)


def passing(model, project=ANSWERED, **options):
    element, given, placement = placed(model, project, **options)
    assert placement.outcome is Outcome.PLACED, placement.reason
    assert open_checks(element, given, placement) == []
    return placement


def products(placement):
    return [anchor.product.name for anchor in placement.anchors]


def test_a_plain_wall_gets_the_smallest_pair_at_a_fifth_of_its_length():
    placement = passing(wall()[0], DWL)
    # 44.8 kN · 1.3 / 2 / cos 30° = 33.6 kN lies between the 25 kN of Rd24 and the 40 kN of Rd30.
    assert products(placement) == ["DWL Rd30"] * 2
    # 0.207 · 4000 = 828
    assert positions(placement.anchors) == [[800, 80, 2800], [3200, 80, 2800]]


def test_a_pair_stands_evenly_about_the_centre_of_gravity():
    opening = box(500, 900, 1900, 2000)
    (left, _, _), (right, _, _) = positions(passing(wall(openings=[opening])[0]).anchors)
    assert (left + right) / 2 == pytest.approx((box(0, 0, 4000, 2800) - opening).centroid.x, abs=25)
    assert left % 50 == right % 50 == 0


def test_no_anchor_stands_over_a_thin_lintel():
    """The smallest anchor is 200 mm long, and would have its cover there."""
    model, _ = wall(2400, 900, 100, openings=[box(300, 200, 700, 640), box(1700, 200, 2100, 640)])
    assert all(740 < x < 1660 for x, _, _ in positions(passing(model).anchors))


def test_anchors_in_a_gable_are_square_to_its_slopes():
    model = ModelBuilder()
    upright(model, Polygon([(0, 0), (5000, 0), (5000, 1500), (2500, 2000), (0, 1500)]), 160)
    slopes = sorted(anchor.frame.z[0] / anchor.frame.z[2] for anchor in passing(model).anchors)
    assert slopes == pytest.approx([-0.2, 0.2])


def test_a_heavy_wall_gets_four_only_with_an_equaliser():
    model, _ = wall(6000, 3200, 200)
    assert placed(model, DWL)[2].outcome is Outcome.NO_LAYOUT
    # 96 kN · 1.3 / 4 / cos 30° = 36 kN
    assert products(passing(model, DWL.replace("[place]", "equaliser = true\n[place]"))) == ["DWL Rd30"] * 4


def test_a_slab_is_not_left_to_roll_on_two_anchors():
    model = ModelBuilder()
    model.slab("S", box(0, 0, 4000, 2400), 200)
    plan = np.array(positions(passing(model).anchors))[:, :2]
    assert len(plan) == 3
    assert Polygon(plan).buffer(-300).contains(shapely.Point(2000, 1200))


def test_a_slab_too_thin_for_its_top_gets_anchors_in_its_edges():
    model = ModelBuilder()
    model.slab("S", box(0, 0, 2000, 1000), 90)
    assert sorted(y for _, y, _ in positions(passing(model).anchors)) == [0, 0, 1000, 1000]


def test_a_flight_of_stairs_gets_anchors_in_its_treads():
    model = ModelBuilder()
    steps = [(280 * (n + more), 175 * (n + 1)) for n in range(7) for more in (0, 1)]
    upright(model, Polygon([(0, 0), *steps, (1960, 1025), (320, 0)]), 1000)
    assert all(z == 175 * math.ceil(x / 280) for x, _, z in positions(passing(model).anchors))


def test_a_wall_with_a_return_hangs_level():
    model = ModelBuilder()
    plan = Polygon([(0, 0), (4000, 0), (4000, 160), (160, 160), (160, 1500), (0, 1500)])
    model.slab("W", plan, 2500)
    held = shapely.MultiPoint([point[:2] for point in positions(passing(model).anchors)]).convex_hull
    assert held.distance(plan.centroid) < 1250 * math.tan(math.radians(1))


def test_an_element_of_two_parts_is_lifted_as_one():
    model, unit = wall(thickness=200)
    unit.part(Prism(box(0, 2500, 1500, 2800), -400, -200, UPRIGHT), name="nose")
    (left, _, _), (right, _, _) = positions(passing(model).anchors)
    # 2.24 m³ at 2000 mm and 0.09 m³ at 750 mm
    assert (left + right) / 2 == pytest.approx(1952, abs=25)


def test_a_sandwich_panel_hangs_from_its_bearing_layer():
    model = ModelBuilder()
    model.sandwich("P", 3000, 2800)
    assert all(80 <= y <= 110 for _, y, _ in positions(passing(model).anchors))


def test_a_short_column_gets_one_anchor_in_its_head():
    model, _ = wall(400, 2500, 400)
    assert positions(passing(model).anchors) == [[200, 200, 2500]]


def test_a_column_that_other_gear_raises_is_carried_lying():
    model, _ = wall(600, 8000, 400)
    placement = passing(model, ANSWERED + 'up = "anchors"\n')
    # 0.207 · 8000 = 1656
    assert sorted(z for _, _, z in positions(placement.anchors)) == [1650, 6350]


def test_a_wall_that_lies_in_the_model_is_lifted_as_it_will_stand():
    model = ModelBuilder()
    model.slab("W", box(0, 0, 4000, 2800), 160)
    placement = passing(model, ANSWERED + "up = [0, 1, 0]\n")
    assert positions(placement.anchors) == [[800, 2800, -80], [3200, 2800, -80]]


def test_a_wall_that_is_tilted_up_needs_the_transverse_load():
    model, _ = wall(3000, 2000, 120)
    project = '[lifting]\ntilt_up = true\nformwork = "rough-timber"\ncube_strength = 25\n'
    # (18 + 18) kN / 2 / 2 / cos 30° = 10.4 kN lies between the 10 kN of Rd20 and the 12.5 kN of Rd24.
    assert products(passing(model, project)) == ["DWL Rd24"] * 2


def test_anchors_keep_clear_of_bars_that_the_check_would_let_them_bend():
    model, unit = wall()
    stirrup = [(100, 40, 2400), (100, 40, 2760), (100, 120, 2760), (100, 120, 2400)]
    unit.bar(stirrup, 8, shifts=[(100 * n, 0, 0) for n in range(39)])
    placement = passing(model, DWL + "[reinforcement]\ncomplete = false\n")
    # Half of a sleeve of 38 mm, and of a bar of 8 mm.
    assert all(23 <= x % 100 <= 77 for x, _, _ in positions(placement.anchors))


def test_anchors_keep_clear_of_other_anchors():
    model, unit = wall()
    unit.anchor("PEK 16", (800, 80, 2800), tag="B1")
    assert all(abs(x - 800) >= 50 for x, _, _ in positions(passing(model, DWL).anchors))


def test_anchors_move_to_where_the_stress_passes():
    """A deep end and a slender arm: at its radius of gyration, the arm would crack."""
    model = ModelBuilder()
    upright(model, Polygon([(0, 0), (1500, 0), (1500, 1750), (7000, 1750), (7000, 2400), (0, 2400)]), 200)
    placement = passing(model, ANSWERED + "[handling]\nallowed_stress = 0.7\n")
    # 1.3 · 3.25 kN/m · a² / 2 on a section of 200 × 650 mm gives 0.7 N/mm² at an overhang of 2160 mm.
    assert positions(placement.anchors)[1][0] > 7000 - 2160


@pytest.mark.parametrize("face", ["narrow", "large"])
def test_own_products_are_used(face):
    model, _ = wall(3000, 2000, 200) if face == "narrow" else wall(3000, 200, 2000)
    project = ANSWERED + '[place]\nproducts = ["Lifter*"]\n'
    project += "".join(OWN.format(load=load, face=face) for load in (60, 10, 30))
    assert set(products(passing(model, project))) == {"Lifter 30"}


def test_spherical_heads_in_a_wall_are_checked_as_modelled():
    placement = passing(wall(2000, 1500, 200)[0], ANSWERED + 'sling_angle = 0\n[place]\nproducts = ["K*"]\n')
    assert products(placement)[0].startswith("K")


def test_a_project_is_kept_to_few_products():
    models = [wall(length, 2000, 160)[0] for length in (2000, 3000, 4000)]
    choices = [products_that_do(*placed(model, DWL)[:2]) for model in models]
    assert len({own[0] for own in choices}) == 3
    cover = small_cover(choices)
    assert cover == ("DWL Rd24",)
    assert all(products(passing(model, DWL, preferred=cover)) == ["DWL Rd24"] * 2 for model in models)


def test_the_cover_is_least_where_a_greedy_one_is_not():
    choices = [("a", "c"), ("a", "c"), ("a",), ("b", "c"), ("b", "c"), ("b",), ()]
    assert small_cover(choices) == ("a", "b")
    assert small_cover([]) == ()


RIGGINGS = ["tilt_up = false", "tilt_up = true", "tilt_up = false\nequaliser = true"]


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("make", [random_wall, random_slab])
def test_a_random_element_passes_or_has_a_way_out_that_works(make, seed):
    project = f"[lifting]\ncube_strength = 25\n{RIGGINGS[seed % 3]}\n"
    element, given, placement = placed(make(seed), project)
    if not placement.anchors:
        assert placement.reason
        element, given, placement = placed(make(seed), project + placement.way_out.lines(element))
    assert open_checks(element, given, placement) == []


@pytest.mark.parametrize("seed", range(20, 23))
@pytest.mark.parametrize("make", [random_wall, random_slab])
def test_equal_elements_get_equal_layouts_wherever_they_stand(make, seed):
    project, at, angle = ANSWERED + "equaliser = true\n", (5e6, -3e5, 1234.5), 61.0 * seed
    element, _, here = placed(make(seed), project)
    there = placed(make(seed, at=at, angle=angle), project)[2]
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    back = np.array([one.frame.origin - at for one in there.anchors]) @ [
        [cos, -sin, 0],
        [sin, cos, 0],
        [0, 0, 1],
    ]
    own = np.array([one.frame.origin for one in here.anchors])
    # An element that is the same from both ends may be seen from either.
    about_turn = sum(element.solid.bounds) * (1, 1, 0) + own * (-1, -1, 1)
    is_symmetric = np.allclose(2 * element.solid.centroid[:2], sum(element.solid.bounds)[:2])
    assert products(here) == products(there) != []
    assert np.allclose(back, own, atol=0.05) or (is_symmetric and np.allclose(back, about_turn, atol=0.05))
