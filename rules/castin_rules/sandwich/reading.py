"""Sorts an element's anchors into a panel's layout, each with its product and figures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.reasons import quoting, waiting
from castin_geometry.model.strength import StrengthClass
from castin_geometry.panels.crossing import Crossing, crossings, nearest_piece
from castin_geometry.panels.footprint import footprint
from castin_geometry.panels.panel import UPRIGHT, Panel
from castin_geometry.solids.frame import Array
from castin_rules.context import Context, weight_of
from castin_rules.lifting.attitudes import stated_up
from castin_rules.lifting.settings import Settings as LiftingSettings
from castin_rules.sandwich.layout import (
    LYING,
    FacingPiece,
    Layout,
    PinSite,
    Stranger,
    Support,
    holds_both,
    rectangle,
)
from castin_rules.sandwich.products import DiagonalTie, Pin, Supporting, cut_to
from castin_rules.sandwich.ratings import Grid, Rating
from castin_rules.sandwich.settings import Settings


def _unweighed(context: Context, settings: Settings, panel: Panel) -> str:
    outer = [added for added in context.element.added_weights if panel.frame.to_local(added.centre)[2] > 0]
    share = sum(added.weight for added in outer) / sum(weight_of(layer.solid) for layer in panel.facing)
    if share <= 0.02 or "cladding_weight" in settings.model_fields_set:
        return ""
    heaviest = max(outer, key=lambda added: added.weight)
    return waiting(
        f"parts such as {heaviest.title} may add {share:.0%} to the facing's weight; "
        "give cladding_weight in kN/m² under [sandwich]",
        "sandwich",
        "cladding_weight",
    )


def read_layout(context: Context, settings: Settings, panel: Panel) -> Layout:
    unweighed = _unweighed(context, settings, panel)
    pieces = {
        layer: FacingPiece(layer, unweighed, context.strength_class(layer.parts)) for layer in panel.facing
    }
    layout = Layout(panel, _upright(context, panel, settings), list(pieces.values()))
    anchors = tuple(a for a in context.element.anchors if a.identity.kind is Kind.SANDWICH and not a.problem)
    found = crossings(panel, anchors)
    measured = {site.anchor for site in context.sites}
    assumed = []
    stiffness = _exactly(settings.anchor_stiffness)
    for anchor in sorted(context.element.anchors, key=lambda anchor: anchor.global_id):
        product = context.products.get(anchor.identity.product)
        crossing = found.get(anchor) if anchor in measured else None
        if crossing is not None and isinstance(product, Pin):
            pin = _pin(context, settings, crossing, product)
            layout.pins.append(pin)
            pieces[crossing.facing.concrete.layer].pins.append(pin)
        elif crossing is not None and isinstance(product, Supporting):
            support = _support(context, layout, crossing, product, Rating(stiffness=stiffness))
            layout.supports.append(support)
            pieces[crossing.facing.concrete.layer].supports.append(support)
            told = anchor.identity.direction or product.is_round or support.unturned
            if crossing.footprint.lengthwise is None and not told:
                assumed.append(support.label)
        else:
            _sort_other(layout, anchor, isinstance(product, Pin))
    layout.assumptions.extend(_assumptions(layout, assumed))
    return layout


def _upright(context: Context, panel: Panel, settings: Settings) -> Array | None:
    up = stated_up(context, context.table("lifting", LiftingSettings), settings.up)
    if up is None:
        return np.eye(2) if abs(panel.frame.z[2]) < UPRIGHT else None
    x, y, z = panel.frame.axes @ up
    length = np.hypot(x, y)
    return np.array([(y, -x), (x, y)]) / length if length > abs(z) else None


def _exactly(stiffness: float | None) -> tuple[float, float] | None:
    return (stiffness, stiffness) if stiffness else None


def _classes(context: Context, crossing: Crossing) -> tuple[StrengthClass | None, ...]:
    return tuple(context.strength_class(hold.concrete.layer.parts) for hold in crossing.holds)


def as_stated(pin: Pin, settings: Settings) -> Pin:
    """The built-in pin has its distances from the settings."""
    if pin.table or not (settings.pin_max_spacing or settings.pin_min_edge_distance):
        return pin
    return _with_distances(
        pin, settings.pin_max_spacing, settings.pin_min_edge_distance, settings.pin_max_edge_distance
    )


@lru_cache(maxsize=64)
def _with_distances(pin: Pin, spacing: float | None, least: float | None, most: float | None) -> Pin:
    return replace(pin, grid=Grid.of(spacing, most), least_edge=least or pin.least_edge)


def _pin(context: Context, settings: Settings, crossing: Crossing, product: Pin) -> PinSite:
    if product.table is None:
        stiffness = _exactly(settings.pin_stiffness)
        stated = Rating(
            settings.pin_load, settings.pin_compression, None, settings.pin_max_distance, stiffness
        )
        return PinSite(crossing, as_stated(product, settings), stated)
    cone = rectangle(crossing.point, np.eye(2), (2 * product.least_edge,) * 2)
    thicknesses = [crossing.least_thickness(hold, cone) for hold in crossing.holds]
    return PinSite(
        crossing, product, product.table.rating(crossing.gap, thicknesses, _classes(context, crossing))
    )


def _support(
    context: Context, layout: Layout, crossing: Crossing, product: Supporting, stated: Rating
) -> Support:
    along, unturned = None if product.is_round else crossing.footprint.lengthwise, ""
    sideways, up = np.eye(2) if layout.upright is None else layout.upright
    if along is None:
        is_horizontal = crossing.anchor.identity.direction == "horizontal" and not product.is_round
        along = sideways if is_horizontal else up
        if layout.upright is None and not product.is_round:
            unturned = quoting(f"its shape does not show its lengthwise direction, and {LYING}", LYING)
    # A shape's direction comes with either sign.
    along = along if along @ (up + 0.01 * sideways) > 0 else -along
    axes, point = np.array([(along[1], -along[0]), along]), crossing.point
    if isinstance(product, DiagonalTie):
        levels = (shapely.get_coordinates(crossing.shadow) - point) @ along
        product = cut_to(product, round(float(np.ptp(levels)), 1))
        point = point + along * (levels.min() + levels.max()) / 2
    return Support(
        crossing, product, point, axes, unturned, holds_both(crossing), _classes(context, crossing), stated
    )


def _sort_other(layout: Layout, anchor: Anchor, is_pin: bool) -> None:
    panel, kind = layout.panel, anchor.identity.kind
    point, ties_the_layers = None, True
    if anchor.mesh is not None and kind in (Kind.SANDWICH, Kind.UNKNOWN):
        shape, origin = footprint(anchor.mesh, anchor.frame, panel.frame, panel.gap)
        point, ties_the_layers = origin + shape.centre, shape.low < 0 and shape.high > panel.gap
    if kind is not Kind.SANDWICH and not (kind is Kind.UNKNOWN and ties_the_layers):
        layout.others.append(anchor)
        return
    stranger = Stranger(anchor, point, is_pin)
    layout.strangers.append(stranger)
    for index in range(len(layout.facing_pieces)) if point is None else nearest_piece(panel, point[None]):
        piece = layout.facing_pieces[index]
        (piece.lost_pins if is_pin else piece.strangers).append(stranger)


def _assumptions(layout: Layout, assumed: list[str]) -> Iterator[str]:
    if assumed:
        yield (
            f"{', '.join(dict.fromkeys(assumed))}: the shape shows no direction, so it is taken as "
            'vertical; direction = "horizontal" in a [[map]] entry says otherwise'
        )
    if layout.upright is None:
        return
    if abs(layout.panel.frame.z[2]) >= UPRIGHT or layout.upright[1, 1] < 1:
        up = (layout.upright[1] @ layout.panel.frame.axes[:2]).round(3) + 0.0
        yield f"the panel is taken to stand vertically in the building, with up = {up.tolist()}"
    for support in layout.supports:
        mapped = support.crossing.anchor.identity.direction
        seen = "vertical" if abs(support.axes[1] @ layout.upright[1]) > 0.7 else "horizontal"
        if mapped not in (None, seen) and not support.product.is_round:
            yield f"{support.label} is mapped as {mapped}, but its shape is {seen}; the shape counts"
