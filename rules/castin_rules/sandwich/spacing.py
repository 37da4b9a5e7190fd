"""Distances from supporting anchors to each other and to pins. The bearing layer's zones are the larger."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from numpy.typing import NDArray

from castin_geometry.model.anchors import Anchor
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.result import Check, Status
from castin_rules.sandwich.layout import BEARING, Layout, Stranger, Support, label
from castin_rules.sandwich.products import PIN_CLEARANCE, Flat, Sleeve, Supporting, built_in, cite
from castin_rules.sandwich.withholding import withheld

_WAYS = ("across", "along", "across the other anchor", "along the other anchor")


@dataclass(frozen=True, eq=False)
class Clearances:
    """From one zone to several rectangles, each in the direction in which the two are most clear."""

    required: Array
    present: Array
    # Indices into `_WAYS`.
    ways: NDArray[np.intp]
    # Below 1 where they overlap. Rounded, so that ties do not fall by the last bit.
    ratios: Array


def clearances(
    support: Support, points: Array, sizes: Array | float, axes: Array | None = None
) -> Clearances:
    """Two rectangles are apart if they are so along one of their sides. `axes` default to the zone's."""
    own = np.broadcast_to(support.axes, (len(points), 2, 2))
    theirs = own if axes is None else axes
    sides = np.concatenate([own, theirs], axis=1)
    required = np.abs(sides @ support.axes.T) @ support.product.zones[BEARING] / 2
    other_sizes = np.broadcast_to(sizes, points.shape)
    required += np.einsum("nsk,nk->ns", np.abs(sides @ theirs.transpose(0, 2, 1)), other_sizes) / 2
    present = np.abs(np.einsum("nsc,nc->ns", sides, points - support.point))
    ratios = ((present + TOLERANCE) / required).round(7)
    best = np.arange(len(points)), ratios.argmax(axis=1)
    return Clearances(required[best], present[best], best[1], ratios[best])


@cache
def largest_zone() -> float:
    """The side of the square that is kept for an anchor of which nothing is known."""
    return max(max(p.zones[BEARING]) for p in built_in() if isinstance(p, Supporting))


def stranger_near(support: Support, strangers: Sequence[Stranger], pins: bool) -> str:
    """Why this anchor's distances to pins, or to supporting anchors, cannot pass."""
    for stranger in strangers:
        if stranger.is_pin and not pins:
            continue
        size = 2 * support.product.pin_clearance if pins else largest_zone()
        if stranger.point is None or clearances(support, stranger.point[None], size).ratios[0] < 1:
            return stranger.may("stand too near")
    return ""


def check_spacing(layout: Layout) -> Iterator[Check]:
    supports = layout.supports
    points = np.array([support.point for support in supports])
    axes = np.array([support.axes for support in supports])
    sizes = np.array([support.product.zones[BEARING] for support in supports])
    reported = set()
    for index, support in enumerate(supports):
        check = Check("sandwich.spacing", [support.global_id], support.product.cite("least distances"))
        unturned = support.unturned
        if len(supports) == 1:
            check.decide(True, "there is no other supporting anchor")
        else:
            found = clearances(support, points, sizes, axes)
            found.ratios[index] = np.inf
            nearest = int(found.ratios.argmin())
            other = supports[nearest]
            _compare(check, support, other.crossing.anchor, found, nearest, other)
            if support.product.least_spacing and check.status is not Status.FAIL:
                nearest = _against_least_spacing(check, support, supports, nearest)
                other = supports[nearest]
            unturned = next((s.unturned for s in (support, *supports) if s.unturned), "")
            if check.status is Status.FAIL and not unturned:
                if (nearest, index) in reported:
                    continue
                reported.add((index, nearest))
                check.anchors = [support.global_id, other.global_id]
        yield withheld(check, unturned, stranger_near(support, layout.strangers, pins=False))


def _against_least_spacing(check: Check, support: Support, supports: Sequence[Support], nearest: int) -> int:
    """Takes the verdict over where the maker's spacing is not kept. Returns the anchor that governs."""
    lines = shapely.linestrings([other.ends for other in supports])
    distances = np.asarray(shapely.distance(shapely.LineString(support.ends), lines))
    distances[supports.index(support)] = np.inf
    index, least = int(distances.round(3).argmin()), support.product.least_spacing
    if distances[index] >= least - TOLERANCE:
        return nearest
    check.steps.add("s_min", least, "mm", support.product.name)
    message = (
        f"{supports[index].label} is {distances[index]:.0f} mm from {support.label}, and needs {least:g} mm"
    )
    check.at_least(least, float(distances[index]), message).advise("move them {} mm further apart")
    return index


def check_pin_spacing(layout: Layout) -> Iterator[Check]:
    """A verdict for each supporting anchor and for each pin; where two clash, one check names both."""
    points = np.reshape([pin.point for pin in layout.pins], (-1, 2))
    found = [clearances(support, points, 2 * support.product.pin_clearance) for support in layout.supports]
    unturned = next((support.unturned for support in layout.supports if support.unturned), "")

    def compared(index: int, pin: int, anchor_id: str) -> Check:
        support, anchor = layout.supports[index], layout.pins[pin].crossing.anchor
        check = Check("sandwich.pin_spacing", [anchor_id], support.product.cite("least distances"))
        _compare(check, support, anchor, found[index], pin, None)
        if check.status is Status.FAIL and not support.unturned:
            check.anchors = [support.global_id, anchor.global_id]
            clashes.add((index, pin))
        return withheld(check, support.unturned)

    clashes: set[tuple[int, int]] = set()
    for index, support in enumerate(layout.supports):
        if layout.pins:
            check = compared(index, int(found[index].ratios.argmin()), support.global_id)
        else:
            check = Check("sandwich.pin_spacing", [support.global_id], support.product.cite())
            check.decide(True, "the model shows no connector pin")
            across, along = np.divide(support.product.zones[BEARING], 2) + support.product.pin_clearance
            check.conditions.append(f"pins keep {across:.0f} mm from it across, or {along:.0f} mm along")
        yield withheld(check, passing=stranger_near(support, layout.strangers, pins=True))
    nearest = np.argmin([one.ratios for one in found], axis=0).tolist() if found else []
    for index, (pin, reason) in enumerate(
        zip(layout.pins, _reasons_to_withhold(layout, points), strict=True)
    ):
        if not found:
            check = Check("sandwich.pin_spacing", [pin.global_id], cite("sections 1 to 3"))
            yield withheld(check.decide(True, "there is no supporting anchor near it"), passing=reason)
        elif (nearest[index], index) not in clashes:
            yield withheld(compared(nearest[index], index, pin.global_id), passing=reason or unturned)


def _reasons_to_withhold(layout: Layout, points: Array) -> list[str]:
    reasons = [""] * len(points)
    # The stranger's zone may be turned any way.
    reach = np.sqrt(2) * (largest_zone() / 2 + PIN_CLEARANCE)
    for stranger in layout.strangers:
        if not stranger.is_pin:
            offsets = np.zeros_like(points) if stranger.point is None else points - stranger.point
            for index in np.flatnonzero(np.hypot(*offsets.T) < reach).tolist():
                reasons[index] = reasons[index] or stranger.may("stand too near")
    return reasons


def _compare(
    check: Check, support: Support, anchor: Anchor, found: Clearances, index: int, other: Support | None
) -> None:
    product, way = support.product, int(found.ways[index])
    required, present = float(found.required[index]), float(found.present[index])
    size, letter = ("b", "Q") if way % 2 == 0 else ("h", "L")
    own = product.zones[BEARING][way % 2]
    if way > 1:
        check.steps.add("a_T", required, "mm", "half of both zones, in the direction of the other's side")
    else:
        check.steps.add(f"{size}_V", own, "mm", f"zone of {product.name} in the bearing layer")
        if other is None:
            check.steps.add(f"a_V{letter}", required, "mm", f"{size}_V / 2 + {product.pin_clearance:.0f}")
        else:
            check.steps.add(f"{size}_T", 2 * required - own, "mm", f"zone of {other.product.name}, this way")
            check.steps.add(f"a_T{letter}", required, "mm", f"{size}_V / 2 + {size}_T / 2")
    message = (
        f"{label(anchor)} is {present:.0f} mm from {support.label} {_WAYS[way]}, and needs {required:.0f} mm"
    )
    if other is None and isinstance(product, Flat):
        check.note("the print asks only 380 mm either way (S5, S12)")
    elif other is not None and isinstance(product, Sleeve) and isinstance(other.product, Sleeve):
        check.note("the print has no value for two sleeves (S12)")
    check.at_least(required, present, message).advise("move them {} mm further apart")
