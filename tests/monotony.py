"""Random irregular outlines, ways to take concrete from them, and what must never come of that.

A property test checks an element, makes it worse, checks it again, and asserts `not improvements(…)`.
`keep` is the part of the plan that holds the anchors, which no cut enters. `rng` is numpy's generator.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely import affinity

CLASSES = ["C12/15", "C16/20", "C20/25", "C25/30", "C30/37", "C35/45", "C45/55", "C50/60", "C70/85"]
_FAR = 50_000


def _distance(rng, reach):
    """More often near than far."""
    return reach * rng.uniform(0.0, 1.0) ** 2


def _turned(shape, keep, degrees, gap):
    """A shape that starts at x = 0, set `gap` clear of `keep` in that direction."""
    centre = keep.centroid
    front = affinity.rotate(keep, -degrees, centre).bounds[2]
    return affinity.rotate(affinity.translate(shape, front + gap, centre.y), degrees, centre)


def _any_angle(rng):
    return rng.uniform(0, 360) if rng.random() < 0.7 else 90 * rng.integers(4) + rng.uniform(-8, 8)


def square(rng, outline, keep, reach):
    half_plane = shapely.box(0, -_FAR, _FAR, _FAR)
    return outline - _turned(half_plane, keep, 90 * int(rng.integers(4)), _distance(rng, reach))


def skew(rng, outline, keep, reach):
    return outline - _turned(shapely.box(0, -_FAR, _FAR, _FAR), keep, _any_angle(rng), _distance(rng, reach))


def facets(rng, outline, keep, reach):
    """Every corner is cut off."""
    size = rng.uniform(10, reach / 2)
    return outline & outline.buffer(-size, join_style="mitre").buffer(size, join_style="bevel")


def rounded(rng, outline, keep, reach):
    shift = rng.uniform(-0.2, 0.2, 2) * reach
    radius = shapely.minimum_bounding_radius(keep) + math.hypot(*shift) + _distance(rng, reach)
    centre = affinity.translate(shapely.minimum_bounding_circle(keep).centroid, *shift)
    return outline & centre.buffer(radius, quad_segs=int(rng.choice([2, 4, 8])))


def notch(rng, outline, keep, reach):
    width, aside = rng.uniform(60, reach), rng.uniform(-0.5, 0.5) * reach
    slot = shapely.box(0, aside - width / 2, _FAR, aside + width / 2)
    degrees = 90 * int(rng.integers(4)) if rng.random() < 0.7 else _any_angle(rng)
    return outline - _turned(slot, keep, degrees, _distance(rng, reach))


def opening(rng, outline, keep, reach):
    (x, y), aside = rng.uniform(60, reach / 2 + 60, 2), rng.uniform(-0.5, 0.5) * reach
    hole = shapely.box(0, aside - y / 2, x, aside + y / 2)
    if rng.random() < 0.4:
        hole = shapely.Point(x / 2, aside).buffer(x / 2, quad_segs=4)
    degrees = 90 * int(rng.integers(4)) if rng.random() < 0.7 else _any_angle(rng)
    return outline - _turned(hole, keep, degrees, _distance(rng, reach))


CUTS = (square, skew, skew, facets, rounded, notch, opening)


def cut(rng, outline, keep, reach, cuts=CUTS):
    """The outline with less concrete within about `reach` of `keep`, and the name of the cut."""
    for _ in range(100):
        how = cuts[rng.integers(len(cuts))]
        parts = shapely.get_parts(how(rng, outline, keep, reach))
        left = next((part for part in parts if part.covers(keep)), None)
        # Slivers and hairline gaps are another subject.
        if left and left.area < 0.9999 * outline.area and shapely.minimum_clearance(left.simplify(0.01)) > 2:
            return left.simplify(0.01), how.__name__
    return outline, "none"


def irregular(rng, keep, reach):
    """A rectangle around `keep`, with up to two cuts."""
    margins = [rng.uniform(0.05, 1) * reach if rng.random() < 0.6 else 5 * reach for _ in range(4)]
    outline = shapely.box(*np.add(keep.bounds, np.multiply(margins, (-1, -1, 1, 1))))
    for _ in range(rng.integers(3)):
        outline, _ = cut(rng, outline, keep, reach)
    return outline


def weaker(rng, strength):
    return CLASSES[rng.integers(max(CLASSES.index(strength), 1))]


class Improvement(NamedTuple):
    check: str
    # Two statuses, or two utilisations.
    before: object
    after: object


def improvements(before, after, tolerance=0.002):
    """By check id, where the worst verdict is better `after`, or the greatest utilisation lower."""
    old, new = _worst(before), _worst(after)
    found = []
    for name, (status, used) in old.items():
        status_after, used_after = new.get(name, (None, None))
        if status_after is None:
            if status.name == "FAIL":
                found.append(Improvement(name, status.name, "absent"))
        elif status_after < status:
            found.append(Improvement(name, status.name, status_after.name))
        elif _open(after, name) > _open(before, name):
            # The one that was used most may be among them.
            continue
        elif used and used_after is not None and used_after < used * (1 - tolerance):
            found.append(Improvement(name, used, used_after))
    return found


def _worst(checks):
    by_id = {}
    for check in checks:
        by_id.setdefault(check.id, []).append(check)
    return {
        name: (max(c.status for c in own), max((u for c in own if (u := _used(c)) is not None), default=None))
        for name, own in by_id.items()
    }


def _open(checks, name):
    return sum(c.id == name and c.status.name == "NOT_CHECKED" and c.utilisation is None for c in checks)


def _used(check):
    """A failure without a number is as bad as can be."""
    return math.inf if check.utilisation is None and check.status.name == "FAIL" else check.utilisation
