"""Bolts' conditions against modelled bars. A PEK 24 has h_ef = 287 mm; the top of the concrete is Z = 0."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import box

from bolt_groups import PEK, bolts, grid, placed, slab
from cages import (
    MESH,
    NEAR,
    POINTS,
    ROW,
    SHEAR,
    STATED,
    footing,
    hairpins,
    hanger,
    hangers,
    loads,
    pulled,
)
from castin.fixes.suggest import suggest
from castin_geometry.model.bars import UnreadBar
from castin_rules.shapes import ShapeKind
from reinforced import FAIL, OPEN, PASS, Verdicts, bar, mat, rounded, turned_bars, with_bars
from shapes import random_rotation

EUROCODE = '[bolts]\ncode = "EN 1992-4"\n'
# 2.25 · 0.21 · 30 ^ (2 / 3) / 1.5, in good bond.
F_BD = 3.041


def closed(one, hooks=False):
    a, b, c, d = one.line
    if not hooks:
        return replace(one, line=np.array([b, c, d, a, b]))
    # Its ends lap at an upper corner, and are hooked inwards.
    inward, lap = 0.1 * (d - b), np.add(b, (0, 12, 0))
    return replace(one, line=np.array([b + inward, b, c, d, a, lap, lap + inward]))


def test_hangers_pass_with_what_was_measured_and_the_condition_is_gone():
    found = pulled(hangers())
    assert found.of_bars == {"tension_bars": PASS, "splitting": PASS}
    # The cone's surface lies 287 − 50 / 1.5 deep at the legs, and the bend's top 39 mm.
    assert found.step("tension_bars", "a") == approx(50, abs=0.5)
    assert found.step("tension_bars", "l_1") == approx(287 - 50 / 1.5 - 39, abs=3)
    assert found("bolt.tension_bars").status is PASS and found("bolt.cone").status is PASS
    for words in ("Every bolt has", "Each leg has", "surface bars are designed", "against splitting"):
        assert words not in found.conditions
    assert "good bond" in found.conditions


@pytest.mark.parametrize(
    "bars",
    [
        [rounded(one, 30) for one in hangers()],
        [closed(one) for one in hangers()],
        [closed(one, hooks=True) for one in hangers()],
        [replace(one, line=one.line[::-1]) for one in hangers(diameter=16)],
        hangers(diameter=14, grade=400.0),
        # Two stirrups, each past two bolts, with a leg at each of them.
        [hanger(0, y + aside, half=190, aside=0) for y in (-150, 150) for aside in (-30, 30)],
    ],
)
def test_ordinary_details_pass(bars):
    assert pulled(bars)("tension_bars").status is PASS


@pytest.mark.parametrize(
    ("bars", "words"),
    [
        ([], "0 of 2 legs ø12"),
        (hangers()[1:], "of 2 legs"),
        (hangers(diameter=10), "only ø10"),
        (hangers(diameter=20), "thicker than"),
        (hangers(grade=400.0), "f_yk of only 400"),
        ([hanger(x * 2.6, y, half=20, aside=0) for x, y in POINTS], "at 220 mm from the bolt"),
        (hangers(top=-150), "of 150 mm inside the cone"),
        (hangers(bottom=-330), "mm beyond the cone"),
        (hangers(bottom=-240), "with 0 of"),
        (hangers(top=-720, bottom=-45), "no hook or loop"),
        # The bend stands out of the concrete.
        (hangers(top=100), "no hook or loop"),
        # Exported twice, it is still one leg at each bolt.
        ([replace(one, line=one.line[:3]) for one in hangers() * 2], "1 of 2 legs"),
    ],
)
def test_wrong_hangers_fail_and_nothing_passes_on_them(bars, words):
    found = pulled(bars)
    assert found("tension_bars").status is FAIL and words in found("tension_bars").message
    for name in ("cone", "tension_bars", "tension_bars_bond", "interaction"):
        assert found(f"bolt.{name}").status is OPEN
    assert found("bolt.steel_tension").status is PASS


def test_the_length_beyond_the_cone_follows_the_force():
    # 40 kN in each leg: l_bd = ø / 4 · σ / f_bd.
    needed = 3 * 40_000 / (math.pi * 36) / F_BD
    assert pulled(hangers(), n=320).step("tension_bars", "l_bd") == approx(needed, rel=1e-3)
    assert pulled(hangers(bottom=-287 - needed - 5), n=320)("tension_bars").status is PASS
    assert pulled(hangers(bottom=-250 - needed + 5), n=320)("tension_bars").status is FAIL
    assert pulled(hangers(bottom=-250 - needed + 5))("tension_bars").status is PASS


def test_what_stands_out_of_the_concrete_anchors_nothing():
    assert pulled(hangers(), thickness=370)("tension_bars").status is FAIL


def test_a_leg_between_two_bolts_counts_for_one_of_them():
    pair = [(-60, 0), (60, 0)]
    found = pulled([hanger(0, 0, half=20)], points=pair)("tension_bars")
    assert found.status is FAIL and "needed by another bolt" in found.message
    both = [hanger(0, 0, half=20, aside=aside) for aside in (-30, 30)]
    assert pulled(both, points=pair)("tension_bars").status is PASS


@pytest.mark.parametrize("seed", range(3))
def test_the_verdicts_do_not_depend_on_where_the_element_stands(seed):
    rotation, offset = random_rotation(seed), np.array([4e8, -7e8, 1e5])
    bars = [*MESH, *(closed(one, hooks=True) for one in hangers())]
    far = Verdicts(
        with_bars(placed(footing([]), rotation, offset), turned_bars(bars, rotation, offset)),
        STATED,
        loads(N=80),
    )
    here = Verdicts(footing(bars), STATED, loads(N=80))
    assert far.of_bars == here.of_bars == {"tension_bars": PASS, "splitting": PASS}
    assert far.step("tension_bars", "l_1") == approx(here.step("tension_bars", "l_1"), abs=3)


def test_another_reading_of_the_groups_may_count_the_same_legs():
    points = [*grid(200, 200, at=(-550, -100)), *grid(200, 200, at=(350, -100))]
    bars = [*MESH, *(hanger(x, y) for x, y in points)]
    found = Verdicts(footing(bars, points), f"{STATED}{EUROCODE[8:]}accept_patterns = true", f"{loads(N=40)}")
    assert found.every("bolt.grouping") and len(found.every("tension_bars")) > 1
    assert set(found.of_bars.values()) == {PASS}


def test_without_modelled_bars_the_conditions_stay():
    found = Verdicts(footing([]), STATED, loads(N=80))
    assert not found.of_bars and "Every bolt has 2 legs ø12 of B500 within 215 mm" in found.conditions


def test_incomplete_reinforcement_keeps_what_is_not_found_as_a_condition():
    for setting in (
        "[reinforcement]\ncomplete = false",
        '[[element]]\nname = "element"\nreinforcement.complete = false',
    ):
        found = pulled([], f"{STATED}{setting}")
        assert found.of_bars == {"splitting": PASS} and "Every bolt has" in found.conditions
        assert found("bolt.cone").status is PASS


def test_starter_bars_alone_bring_the_hint():
    starters = [bar([(x, 500, -700), (x, 500, 600)], 25) for x in range(-900, 901, 100)]
    message = Verdicts(footing(starters), STATED, loads(N=80))("tension_bars").message
    assert "starter bars" in message and "complete = false" in message
    assert "incomplete" not in pulled(mat((-950, -950), (950, 950), -740, 12, 150))("tension_bars").message


def test_an_unread_bar_leaves_open_only_what_needed_it():
    near = UnreadBar("u", "H7", "its curve is broken", np.array([(-200, -200, -700), (0, 0, -40)]))
    far = replace(near, bounds=np.array([(900, 900, -790), (990, 990, -700)]))
    for unread in (near, replace(near, bounds=None)):
        found = pulled([], unread=[unread])
        assert (
            found.of_bars == {"tension_bars": OPEN, "splitting": PASS}
            and "H7" in found("tension_bars").message
        )
        assert found("bolt.cone").status is OPEN
    assert pulled([], unread=[far])("tension_bars").status is FAIL
    assert pulled(hangers(), unread=[near])("tension_bars").status is PASS
    assert set(Verdicts(footing([], unread=[near]), STATED, loads(N=80)).of_bars.values()) == {OPEN}


@pytest.mark.parametrize(
    "change",
    [
        {"diameter": math.nan},
        {"diameter": 0.0},
        {"yield_strength": math.nan},
        {"line": np.full((4, 3), math.nan)},
        {"line": np.empty((0, 3))},
        {"line": np.zeros((3, 3))},
    ],
)
def test_a_senseless_bar_never_passes(change):
    assert pulled([replace(one, **change) for one in hangers()])("tension_bars").status is not PASS


def test_a_missing_grade_stays_a_condition_and_a_missing_class_cannot_fail_a_bond():
    assert "states no grade" in pulled(hangers(grade=None)).conditions
    assert "states no grade" not in pulled(hangers()).conditions
    assert pulled(hangers(bottom=-430), strength="")("tension_bars").status is OPEN


def test_a_group_without_loads_has_no_capacity_on_missing_bars():
    def capacity(bars):
        figures = Verdicts(footing([*MESH, *bars]), STATED).findings.figures
        return next(figure.value for figure in figures if figure.id == "bolt.group_tension")

    assert capacity([]) is None and capacity(hangers(bottom=-760)) > 0


def test_counted_and_missing_bars_are_drawn():
    shapes = Verdicts(footing([*MESH, *hangers()[:2]]), STATED, loads(N=80), draw=True).findings.shapes
    own = [shape.kind for shape in shapes if shape.check_id == "reinforcement.tension_bars"]
    assert own.count(ShapeKind.BAR) == 2 and own.count(ShapeKind.MISSING_BAR) >= 2


# ---- Splitting


def test_splitting_counts_the_anchored_bars_within_reach():
    # Between −580 and 580 lie eight bars of each way.
    assert pulled([], "")("splitting").capacity == approx(8 * math.pi * 25, rel=1e-3)
    assert pulled([], "")("splitting").demand == approx(0.5 * 80_000 * 1.15 / 500)


@pytest.mark.parametrize(
    ("bars", "project", "status"),
    [
        (mat((-950, -950), (950, 950), -60, 10, 150, ways=[0]), "", FAIL),
        (mat((-950, -950), (950, 950), -60, 16, 300), "", FAIL),
        (mat((-950, -950), (950, 950), -60, 16, 300), EUROCODE, PASS),
        (mat((-200, -200), (200, 200), -60, 10, 100), "", FAIL),
        (mat((-950, -950), (950, 950), -760, 10, 150), "", FAIL),
        (MESH, f"{EUROCODE}splitting_bars = 900", FAIL),
    ],
)
def test_splitting_bars(bars, project, status):
    assert Verdicts(footing(bars), project, loads(N=80))("splitting").status is status


def test_a_mesh_does_for_the_approval_whatever_the_load():
    def status(diameter, pitch, project=""):
        found = Verdicts(footing(mat((-950, -950), (950, 950), -60, diameter, pitch)), project, loads(N=400))
        return found("mesh" if project else "splitting").status

    assert status(8, 150) is PASS and status(7, 150) is FAIL
    stated = "[bolts]\nsplitting_mesh = true"
    assert [status(*mesh, stated) for mesh in ((8, 150), (7, 150), (12, 200))] == [PASS, FAIL, FAIL]


def ties(half, levels, diameter=10):
    ring = [(-half, -half), (half, -half), (half, half), (-half, half), (-half, -half)]
    return [bar([(x, y, z) for x, y in ring], diameter) for z in levels]


def test_a_pedestal_s_stirrups_hold_against_splitting_and_round_its_corner():
    def found(bars):
        return Verdicts(
            footing(bars, grid(240, 240, at=(-120, -120)), box(-240, -240, 240, 240), 1500), "", loads(N=80)
        )

    assert found(ties(200, range(-50, -1400, -100))).of_bars == {"edge_bars": PASS, "splitting": PASS}
    assert found(ties(200, [-900, -1000])).of_bars == {"edge_bars": FAIL, "splitting": FAIL}


def test_two_groups_cannot_both_count_a_bar_between_them():
    def statuses(n):
        anchors = [*bolts(PEK[24], [(0, -300)], assembly="B"), *bolts(PEK[24], [(0, 300)], "C", assembly="C")]
        bars = [bar([(-950, 0, -60), (950, 0, -60)], 10), *MESH[13:]]
        unit = with_bars(slab(box(-1000, -1000, 1000, 1000), 800, anchors), bars)
        return sorted(
            c.status for c in Verdicts(unit, EUROCODE, f"{loads(N=n)}C1,ULS,{n}\n").every("splitting")
        )

    # Each needs 1.15 mm² for every kN, and the bar has 78.5.
    assert statuses(30) == [PASS, PASS] and statuses(50) == [PASS, FAIL]


# ---- Hanger stirrups


def test_hanger_stirrups():
    def found(bars):
        return pulled(bars, "[bolts]\nhanger_bars = true", n=200)("hanger_bars")

    stirrups = [closed(one) for one in hangers(bottom=-750)]
    assert found(stirrups).demand == approx(200_000 * 1.15 / 500) and found(stirrups).status is PASS
    assert found(stirrups).capacity == approx(8 * math.pi * 36)
    assert found(stirrups[:2]).status is FAIL
    assert "far bars" in found([closed(one) for one in hangers(bottom=-450)]).message
    assert "from the bolts" in found([hanger(x, y * 1.6, aside=0) for x, y in POINTS]).message


# ---- Shear, towards the edge at Y = −120


def pushed(bars, project=SHEAR, v=-30):
    return Verdicts(footing(bars, ROW, NEAR), project, loads(Vy=v))


@pytest.mark.parametrize("code", ["", 'code = "EN 1992-4"'])
@pytest.mark.parametrize(
    "bars",
    [hairpins(), [rounded(one, 28) for one in hairpins()], [closed(one) for one in hairpins(back=150)]],
)
def test_hairpins_and_stirrups_round_the_bolts_pass(bars, code):
    found = pushed(bars, SHEAR + code)
    assert found("shear_bars").status is PASS and found("bolt.edge_failure").status is PASS


@pytest.mark.parametrize(
    ("bars", "words"),
    [
        (hairpins()[:1], "0 of 2"),
        (hairpins(diameter=8), "only ø8"),
        (hairpins(front=-80), "clear of the bolt"),
        (hairpins(front=19), "not bent round its front"),
        (hairpins(front=19, back=-90), "0 of 2"),
        (hairpins(back=120), "anchored over"),
        (hairpins(z=-180), "mm deep"),
        (hairpins(splay=400), "off the shear"),
    ],
)
def test_wrong_hairpins_fail(bars, words):
    found = pushed(bars)
    assert found("shear_bars").status is FAIL and words in found("shear_bars").message
    assert found("bolt.edge_failure").status is OPEN


def test_hairpins_hold_one_way_and_no_deeper_than_their_eccentricity():
    # The approval takes a shear away from the edge as one along it, and the concrete cannot hold 150 kN.
    assert pushed(hairpins(), v=150)("shear_bars").status is FAIL
    assert "eccentricity" in pushed(hairpins(z=-90), SHEAR + 'code = "EN 1992-4"')("shear_bars").message


def test_surface_bars_need_their_length_inside_the_breakout():
    project = SHEAR.replace("60 }", "60, surface = true }") + 'code = "EN 1992-4"'

    def found(hook):
        lines = ([(x, -85, -45 - hook), (x, -85, -45), (x, 800, -45)] for x in (-125, -75, 75, 125))
        return pushed([bar(line[not hook :], 12) for line in lines], project, v=-12)("shear_bars")

    assert found(hook=150).status is PASS
    assert found(hook=0).status is FAIL and "inside the breakout" in found(hook=0).message


def test_an_edge_bar_in_close_stirrups():
    def found(pitch, diameter=12):
        loops = [
            bar([(x, 500, -40), (x, -85, -40), (x, -85, -300), (x, 500, -300)], 8)
            for x in range(-900, 901, pitch)
        ]
        along = bar([(-950, -75, -50), (950, -75, -50)], diameter)
        return pushed([*loops, along], f"{EUROCODE}lever_arm = 0\nedge_reinforcement = true", v=-10)

    assert found(100)("edge_bars").status is PASS
    assert found(150)("edge_bars").status is FAIL and found(150)("bolt.edge_failure").status is OPEN
    assert "only ø8" in found(100, 8)("edge_bars").message


# ---- Modelled bars in place of the settings


def test_modelled_hairpins_stand_in_for_the_setting():
    project = "[bolts]\nlever_arm = 0"
    assert pushed(MESH[:1], project)("bolt.edge_failure").status is FAIL
    found = pushed(hairpins(), project)
    assert found("bolt.edge_failure").status is PASS and found("shear_bars").status is PASS
    # Table 7: 28 kN for each leg ø12.
    assert found("bolt.shear_bars").capacity == approx(2 * 28 / 1.15)
    assert pushed(hairpins(front=-80), project)("bolt.edge_failure").status is FAIL
    assert not pushed(hairpins(), project, v=-3).every("bolt.shear_bars")


def test_modelled_hangers_stand_in_for_the_setting():
    def found(bars):
        unit = footing(
            [*ties(260, range(-50, -800, -100)), *bars], outline=box(-300, -300, 300, 300), thickness=1500
        )
        return Verdicts(unit, EUROCODE, loads(N=200))

    assert found([])("bolt.cone").status is FAIL
    with_hangers = found(hangers())
    assert with_hangers("bolt.cone").status is PASS and with_hangers("tension_bars").status is PASS
    assert with_hangers("bolt.tension_bars").capacity == approx(2 * math.pi * 36 * 0.5 / 1.15)
    assert found(hangers(diameter=8))("bolt.cone").status is FAIL
    assert found(hangers(bottom=-350))("bolt.cone").status is FAIL


# ---- Fixes


def test_missing_bars_are_the_fix_and_no_move_is_offered():
    (only,) = suggest(pulled([]).assessment)["B1"]
    assert only.text.startswith("Model the tension bars") and not only.fixes


def test_a_remedy_that_needs_other_bars_says_so():
    found = suggest(pushed(MESH[:1], "[bolts]\nlever_arm = 0").assessment)["B1"]
    (remedy,) = (one for one in found if one.settings_toml)
    assert "shear_bars" in remedy.settings_toml and "not modelled yet" in remedy.text
