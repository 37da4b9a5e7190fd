"""Less concrete, a weaker class or more load never improves a verdict or lowers a utilisation."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
import shapely
from pytest import approx

import monotony
from bolt_groups import LARGE, PEK, Results, bolts, context_of, grid, slab, stud
from castin_geometry.measuring.pattern import load_axes
from castin_rules.conditions.bolts import ShearLegs
from castin_rules.result import Status

PATTERNS = [(1, 1), (2, 1), (1, 2), (2, 2), (2, 2), (2, 2), (3, 2)]
BARS = {
    "tension_bars": {"diameter": 12, "legs": 2, "anchorage": 60},
    "shear_bars": {"diameter": 12, "legs": 2, "eccentricity": 40},
}


@dataclass(frozen=True)
class Detail:
    product: object
    points: list
    outline: shapely.Polygon
    thickness: float
    strength: str
    load: dict
    settings: dict
    # Where a second, equal group stands from the first.
    neighbour: tuple = ()

    @property
    def keep(self):
        return shapely.MultiPoint([*self.points, *self.others]).convex_hull.buffer(40)

    @property
    def others(self):
        return np.add(self.points, self.neighbour).tolist() if self.neighbour else []

    def checks(self):
        anchors = bolts(self.product, self.points, assembly="plate")
        anchors += bolts(self.product, self.others, "C", assembly="other")
        unit = slab(self.outline, self.thickness, anchors, self.strength)
        load = self.load
        if len(self.points) == 1:
            # A single anchor's load axes follow the outline, and the shear must not turn with them.
            frame = context_of(unit).sites[0].face.frame
            vx, vy = load_axes(frame, np.array([1.0, 0.0])) @ frame.axes[:2, :2] @ (load["vx"], load["vy"])
            load = load | {"vx": vx, "vy": vy}
        return Results(unit, load, **self.settings).findings.checks


def random_detail(rng):
    settings = {"lever_arm": float(rng.choice([0, 20])), "filled_holes": True, "hanger_bars": True}
    if rng.random() < 0.4:
        product, pattern = PEK[int(rng.choice([16, 20, 24]))], PATTERNS[rng.integers(3, len(PATTERNS))]
    else:
        depth = int(rng.choice([70, 120, 250]))
        splitting = {
            "splitting_edge_distance": int(rng.choice([1.5, 3]) * depth),
            "min_thickness": depth + 30,
        }
        product = stud(embedment=depth, **splitting if rng.random() < 0.5 else {})
        pattern = PATTERNS[rng.integers(len(PATTERNS))]
        settings["cracked"] = bool(rng.random() < 0.8)
    settings |= {name: bars for name, bars in BARS.items() if rng.random() < 0.15}
    points = grid(*rng.uniform(100, 320, 2).round(), *pattern)
    turn, shear = rng.uniform(0, 2 * np.pi), rng.uniform(2, 30)
    load = {
        "n": rng.uniform(0, 60) * (rng.random() < 0.7),
        "vx": shear * np.cos(turn),
        "vy": shear * np.sin(turn),
    }
    if len(points) > 1 and rng.random() < 0.3:
        load["t"] = rng.uniform(-2, 2)
    if min(pattern) > 1 and rng.random() < 0.4:
        load["mx"], load["my"] = rng.uniform(-8, 8, 2)
        if rng.random() < 0.5:
            settings["plate"] = (np.ptp(points, axis=0) + 70).tolist()
    thickness = product.reach + 40 + 500 * rng.random() ** 2
    detail = Detail(product, points, None, thickness, str(rng.choice(monotony.CLASSES[2:])), load, settings)
    return replace(detail, outline=monotony.irregular(rng, detail.keep, 600))


def with_neighbour(rng, detail):
    detail = replace(detail, neighbour=(np.ptp(detail.points, axis=0)[0] + rng.uniform(200, 700), 0))
    return replace(detail, outline=monotony.irregular(rng, detail.keep, 600))


def cut(rng, detail):
    return replace(detail, outline=monotony.cut(rng, detail.outline, detail.keep, 600)[0])


def thinner(rng, detail):
    return replace(detail, thickness=rng.uniform(detail.product.h_ef - 20, detail.thickness))


def weaker(rng, detail):
    return replace(detail, strength=monotony.weaker(rng, detail.strength))


def loaded(rng, detail):
    """A moment or a torsion is an eccentricity, so it grows with its force."""
    names = [("n", "mx", "my"), ("vx", "vy", "t"), tuple(detail.load)][rng.integers(3)]
    factor = rng.uniform(1, 2)
    return replace(detail, load={k: v * (factor if k in names else 1) for k, v in detail.load.items()})


def by_the_sources(before, after):
    """The checks in which a source's own formula rises as a narrow member gets smaller."""
    steps = {(c.id, step.symbol): step.value for c in (*after, *before) for step in c.steps}
    names = {name for name in ("bolt.cone", "bolt.pry_out") if (name, "h'_ef") in steps}
    edge = {symbol: value for (name, symbol), value in steps.items() if name == "bolt.edge_failure"}
    if "f_ck,cube" in edge and edge["ψ_h,V"] > 1 > edge["ψ_s,V"]:
        names.add("bolt.edge_failure")
    return names and names | {"bolt.interaction"}


@pytest.mark.parametrize("seed", range(40))
def test_a_cut_improves_nothing(seed):
    rng = np.random.default_rng(seed)
    detail = random_detail(rng)
    detail = detail if seed % 4 else with_neighbour(rng, detail)
    before, after = detail.checks(), cut(rng, detail).checks()
    # The search for the best rectangle is that exact.
    found = monotony.improvements(before, after, tolerance=0.02)
    assert not [one for one in found if one.check not in by_the_sources(before, after)]


@pytest.mark.parametrize("seed", range(100, 115))
def test_nor_does_a_thinner_member_a_weaker_class_or_more_load(seed):
    rng = np.random.default_rng(seed)
    detail = random_detail(rng)
    before = detail.checks()
    for worse in (thinner, weaker, loaded):
        assert not monotony.improvements(before, worse(rng, detail).checks()), worse.__name__


@pytest.mark.parametrize("end", [(329, 610), (610, 329), (250, 300), (200, 1500)])
@pytest.mark.parametrize("code", ["approval", "EN 1992-4"])
def test_a_narrow_thin_beam_gains_nothing_by_a_skew_end(end, code):
    def used(near, far):
        outline = shapely.Polygon([(-334, -177), (near, -177), (far, 297), (-334, 297)])
        unit = slab(outline, 245, bolts(PEK[16], grid(180, 140, at=(-90, -70))))
        return Results(unit, {"vx": 14.6, "vy": 8.8}, lever_arm=0, code=code).of("edge_failure").utilisation

    assert used(*end) >= 0.999 * max(used(length, length) for length in (max(end), 1600))


def test_more_tension_cures_no_interaction():
    product = stud(embedment=200, min_thickness=300, splitting_edge_distance=600)
    unit = slab(shapely.box(-250, -3000, 3000, 3000), 300, bolts(product, [(0, 0)]))
    found = [Results(unit, {"n": n, "vx": -22}, lever_arm=0) for n in range(10, 70, 4)]
    used = [results.every("interaction")[1].utilisation for results in found]
    assert used == sorted(used)
    # Where splitting would spoil the interaction, the pass rests on bars.
    relying = [r for r in found if r.every("interaction")[1].conditions]
    assert relying and all(r.of("splitting").unit == "kN" for r in relying)


def test_bars_that_fail_still_do_where_an_edge_is_too_near_for_them():
    weak = {"diameter": 8, "legs": 1, "anchorage": 40}
    for outline in (LARGE, shapely.box(-300, -3000, 3000, 3000)):
        unit = slab(outline, 500, bolts(PEK[20], grid(200, 200)))
        results = Results(unit, {"n": 40, "vx": 2}, lever_arm=0, tension_bars=weak)
        assert {results.of(name).status for name in ("tension_bars_bond", "interaction")} == {Status.FAIL}


@pytest.mark.parametrize(("pull", "status"), [(100, Status.NOT_CHECKED), (900, Status.FAIL)])
def test_pull_out_still_fails_in_too_weak_a_class(pull, status):
    unit = slab(LARGE, 500, bolts(PEK[20], grid(200, 200)), "C16/20")
    assert Results(unit, {"n": pull}).of("pull_out").status is status


@pytest.mark.parametrize("more", [{"t": 1}, {"mx": 1}])
def test_a_load_that_the_group_cannot_take_hides_no_failure(more):
    results = Results(slab(LARGE, 400, bolts(stud(), [(0, 0)])), {"n": 60} | more)
    assert results.of("cone").utilisation == approx(60 / (8.9e-3 * (30 * 120**3) ** 0.5 / 1.5))
    assert (results.of("cone").status, results.of("pull_out").status) == (Status.FAIL, Status.NOT_CHECKED)


@pytest.mark.parametrize("pull", [70, 100])
def test_the_members_shear_still_fails_where_hanger_bars_are_needed(pull):
    unit = slab(LARGE, 500, bolts(PEK[20], grid(200, 200)))
    results = Results(unit, {"n": pull}, member_shear_resistance=100, member_shear_from_bolts=50)
    assert results.of("member_shear").status is Status.FAIL


@pytest.mark.parametrize("far", [420, 230])
def test_a_far_edge_does_not_help_a_corner_bolt_under_torsion(far):
    unit = slab(shapely.box(-3000, -90, 260, far), 400, bolts(stud(embedment=250), grid(170, 100)))
    own = (90 + 85) * (90 + 50) / 750**2 * (0.7 + 0.3 * 90 / 375)
    found = Results(unit, {"t": 1}, lever_arm=0).of("pry_out")
    assert found.capacity == approx(2 * 8.9e-3 * (30 * 250**3) ** 0.5 * own / 1.5)


def never_falls(used, tolerance):
    return (np.array(used) >= np.maximum.accumulate(used) * (1 - tolerance)).all()


@pytest.mark.parametrize(("code", "pull"), [("approval", 125), ("EN 1992-4", 170)])
def test_both_kinds_of_bars_gain_nothing_by_an_edge(code, pull):
    def interaction(outline, **more):
        unit = slab(outline, 500, bolts(PEK[20], grid(200, 200)))
        bars = {"diameter": 12, "legs": 2, "anchorage": 150}
        found = Results(unit, {"n": pull, "vx": 24}, lever_arm=0, code=code, tension_bars=bars, **more)
        return found.every("interaction")[-1]

    far, near = (
        interaction(outline, shear_bars=BARS["shear_bars"])
        for outline in (LARGE, shapely.box(-900, -900, 1100, 1100))
    )
    assert interaction(LARGE).utilisation > 1 > near.utilisation >= far.utilisation
    assert any(isinstance(condition, ShearLegs) for condition in far.conditions)


@pytest.mark.parametrize("name", ["cone", "splitting", "blow_out"])
def test_tension_that_reaches_further_bolts_relieves_no_breakout(name):
    product = stud(embedment=200, min_thickness=300, splitting_edge_distance=300)
    unit = slab(shapely.box(-80, -80, 3000, 3000), 400, bolts(product, grid(250, 250)))
    found = [Results(unit, {"n": n, "my": 2.5}, cracked=False).of(name) for n in (19, 19.9, 20.1, 21, 25, 40)]
    assert never_falls([check.utilisation for check in found], 0.002)


def test_shear_along_a_row_does_not_relieve_it():
    unit = slab(shapely.box(-3000, -3000, 320, 3000), 500, bolts(PEK[20], grid(200, 200)))
    found = [Results(unit, {"vx": 0.5, "vy": vy}, lever_arm=0).of("pry_out") for vy in (20, 24.9, 25.1, 30)]
    assert never_falls([check.utilisation for check in found], 1e-6)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("name", ["n", "vx", "mx", "t"])
def test_a_load_that_is_no_finite_number_is_not_checked(name, value):
    unit = slab(shapely.box(-200, -200, 900, 900), 500, bolts(PEK[20], grid(200, 200)))
    loaded = [check for check in Results(unit, {name: value}).findings.checks if check.load_case]
    assert {check.status for check in loaded} == {Status.NOT_CHECKED}
    assert all("not a finite number" in check.message for check in loaded)


def test_in_a_plain_footing_the_approvals_formula_stands_as_printed():
    unit = slab(shapely.box(-670, -670, 930, 930), 500, bolts(PEK[16], grid(260, 260)), "C30/37")
    c, d, l_f = 670, 16, 128
    basic = 1.6 * d ** (0.1 * (l_f / c) ** 0.5) * l_f ** (0.1 * (d / c) ** 0.2) * 37**0.5 * c**1.5 / 1000
    force = basic * 1600 * 500 / (4.5 * c**2) * (0.7 + 0.3 / 1.5) * (1.5 * c / 500) ** 0.5
    assert Results(unit, {"vx": 10}, lever_arm=0).of("edge_failure").capacity == approx(force / 1.5)
