"""Ribs and coffers are found in the shape, and stick as table 9 of the type calculation says."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from castin_geometry.solids.solid import Solid
from castin_rules.lifting.fixes import permitted_region
from lifting_elements import (
    LARGE,
    Result,
    asked,
    corners,
    elsewhere,
    lifter,
    lifters,
    steps,
    wall,
)
from sandwich_panels import about
from shapes import element


def deck(*ribs, openings=()):
    solid = Solid.union([Solid.box((0, 0, -100), (6000, 2400, 0)), *(Solid.box(*rib) for rib in ribs)])
    for opening in openings:
        solid = solid.minus(Solid.box(*opening))
    places = enumerate(corners(600, (6000, 2400)), 1)
    return element(solid, [lifter(f"L{number}", "", (x, y, 0), reach=45) for number, (x, y) in places])


def along(*places, depth=400):
    return [((0, y - 75, -depth), (6000, y + 75, -99)) for y in places]


def across(*places):
    return [((x - 75, 0, -400), (x + 75, 2400, -99)) for x in places]


@pytest.mark.parametrize(
    ("unit", "times"),
    [
        (lambda: deck(*along(600, 1800)), 2),
        (lambda: deck(*along(75, 2325)), 2),
        (lambda: deck(*along(1200)), 2),
        (lambda: deck(*along(600, 1800), *across(75)), 2),
        (lambda: deck(*along(600, 1800), openings=[((2000, 900, -500), (4000, 1500, 1))]), 2),
        (lambda: deck(*along(600, 1200, 1800)), 3),
        (lambda: deck(*(((0, y, -400), (2800, y + 150, -99)) for y in (500, 1100, 1700))), 3),
        (lambda: deck(*along(600, 1800), *along(1200, depth=220)), 3),
        (lambda: deck(*across(600, 2200, 3800, 5400)), 3),
        (lambda: deck(*along(75, 1200, 2325), *across(75, 3000, 5925)), 4),
        (lambda: deck(*along(75, 2325), *across(75, 5925)), 4),
    ],
)
@pytest.mark.parametrize("formwork", [{}, {"formwork": "oiled-steel"}, {"formwork": "double-tee"}])
def test_table_9_follows_from_the_shape(unit, times, formwork):
    found = Result(elsewhere(unit(), about("Z", 25), (0, 0, 0)), **formwork)
    values = steps(found("demoulding"))
    assert values["F_adh"] == approx(times * values["F_G"])


@pytest.mark.parametrize(
    "unit",
    [
        deck,
        lambda: deck(*along(75)),
        lambda: deck(*along(600, 1800, depth=130)),
        lambda: deck(((200, 0, -300), (5800, 2400, -99))),
        lambda: deck(
            ((0, 0, -300), (6000, 2400, -99)),
            openings=[((-1, y, -250), (6001, y + 200, -50)) for y in range(100, 2300, 300)],
        ),
    ],
    ids=["flat", "one downstand", "false joints", "half joints", "hollow cores"],
)
def test_these_are_flat_forms(unit):
    assert steps(Result(unit())("demoulding"))["F_adh"] == approx(14.4)


def test_ribs_that_are_said_to_be_free_are_named_in_the_assumptions():
    found = Result(deck(*along(600, 1800)), recognise_ribs=False)
    assert steps(found("demoulding"))["F_adh"] == approx(14.4)
    assert any("ribs are taken not to stick" in line for line in found.findings.assumptions)


@pytest.mark.parametrize(("sides", "sticks"), [((1,), True), ((1, -1), False)])
def test_a_ribbed_wall_sticks_and_a_beam_with_flanges_does_not(sides, sticks):
    plain = wall("DWL Rd30", (800, 3200))
    bands = [(-2500, -2300), (-200, 0)]
    ribs = [Solid.box((0, min(0, 250 * s), a), (4000, max(0, 250 * s), b)) for s in sides for a, b in bands]
    values = steps(Result(element([plain.solid, *ribs], plain.anchors))("demoulding"))
    assert values["F_adh"] == approx(2 * values["F_G"] if sticks else 10)


def test_an_anchor_is_never_moved_into_another_rib():
    unit = deck(*along(600, 1800))
    unit = replace(unit, anchors=tuple(lifters(LARGE, [(x, y, 0) for x, y in corners(600, (6000, 2400))])))
    context, settings, site = asked(unit, [LARGE])
    region = permitted_region(context, settings, site)
    reached = site.face.frame.to_world(np.array(region.envelope.exterior.coords))[:, 1]
    assert 525 < reached.min() < reached.max() < 675


def test_a_double_tee_with_a_fall_sticks_under_plumb_anchors():
    sloping = elsewhere(deck(*along(600, 1800)), about("Y", 3), (0, 0, 0))
    plumb = [lifter(one.tag, "", one.frame.origin, reach=45) for one in sloping.anchors]
    values = steps(Result(replace(sloping, anchors=tuple(plumb)))("demoulding"))
    assert values["F_adh"] == approx(2 * values["F_G"])


def test_a_deep_channel_sticks_and_the_piers_beside_a_door_do_not():
    channel = Solid.box((0, -500, -1200), (5000, 500, 0)).minus(
        Solid.box((-1, -350, -1300), (5001, 350, -200))
    )
    values = steps(Result(element(channel, lifters("", [(x, 0, 0) for x in (1000, 4000)])))("demoulding"))
    assert values["F_adh"] == approx(2 * values["F_G"])
    door = wall("DWL Rd30", (800, 3200), openings=[(1000, -2600, 3000, -600)])
    assert steps(Result(door)("demoulding"))["F_adh"] == approx(10 - 2 * 1.9)
