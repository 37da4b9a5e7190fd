"""A panel's anchors, sorted by what they do. Points and directions are in the panel's x and y."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.strength import StrengthClass
from castin_geometry.panels.crossing import Crossing, crossings, nearest_piece
from castin_geometry.panels.footprint import footprint
from castin_geometry.panels.layer import Layer
from castin_geometry.panels.panel import UPRIGHT, Panel
from castin_geometry.solids.frame import Array
from castin_rules.conditions.sandwich import InLayer
from castin_rules.context import Context, weight_of
from castin_rules.lifting.attitudes import stated_up
from castin_rules.lifting.settings import Settings as LiftingSettings
from castin_rules.sandwich.products import DiagonalTie, Pin, Supporting, cut_to
from castin_rules.sandwich.ratings import LAYER_NAMES, Grid, Rating
from castin_rules.sandwich.settings import Settings

FACING, BEARING = 0, 1
LAYERS = (FACING, BEARING)
# Added to a symbol to tell the layers apart.
SUFFIXES = (",f", ",b")
LYING = (
    "the panel is not modelled upright; give the model's direction that points up once it stands, "
    "such as up = [0, 1, 0], under [sandwich]"
)


def label(anchor: Anchor) -> str:
    return anchor.tag if 0 < len(anchor.tag) < 16 else anchor.name or anchor.global_id


def rectangle(point: Array, axes: Array, size: Sequence[float] | Array) -> shapely.Polygon:
    corners = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]) * size
    return shapely.Polygon(point + corners @ axes)


@dataclass(frozen=True, eq=False)
class PinSite:
    crossing: Crossing
    product: Pin
    rating: Rating

    @property
    def global_id(self) -> str:
        return self.crossing.anchor.global_id

    @property
    def point(self) -> Array:
        return self.crossing.point

    @property
    def nodes(self) -> Array:
        return self.crossing.point[None]

    @property
    def carries(self) -> bool:
        return _carries(self.crossing)


@dataclass(frozen=True, eq=False)
class Support:
    crossing: Crossing
    product: Supporting
    point: Array
    # Rows: across the anchor, and along it.
    axes: Array
    # Why those are not known; empty if they are.
    unturned: str
    # False if it misses a layer, and so carries nothing.
    carries: bool
    # Of the facing and of the bearing layer.
    classes: tuple[StrengthClass | None, ...]
    # What the settings say of a built-in product.
    stated: Rating

    @property
    def global_id(self) -> str:
        return self.crossing.anchor.global_id

    @property
    def label(self) -> str:
        return label(self.crossing.anchor)

    @cached_property
    def zones(self) -> tuple[BaseGeometry, ...]:
        return tuple(rectangle(self.point, self.axes, zone) for zone in self.product.zones)

    def pin_room(self, margin: float = 0.0) -> shapely.Polygon:
        """Where no pin may stand, grown by the margin."""
        size = np.add(self.product.zones[BEARING], 2 * (self.product.pin_clearance + margin))
        return rectangle(self.point, self.axes, size)

    @property
    def ends(self) -> Array:
        """Of a diagonal tie."""
        length = self.product.length if isinstance(self.product, DiagonalTie) else 0.0
        return self.point + np.outer((-length / 2, length / 2), self.axes[1])

    @cached_property
    def nodes(self) -> Array:
        """Where it holds the facing: a diagonal tie once in each pitch."""
        if not isinstance(self.product, DiagonalTie):
            return self.point[None]
        count = max(self.product.pitches, 1)
        along = (np.arange(count) - (count - 1) / 2) * self.product.pitch
        return np.asarray(self.point + np.outer(along, self.axes[1]))

    @cached_property
    def rating(self) -> Rating:
        product = self.product
        if product.table is None:
            return self.stated
        rating = product.table.rating(self.crossing.gap, self.thicknesses, self.classes)
        if isinstance(product, DiagonalTie) and not product.pitches:
            short = (
                f"it is {product.length:.0f} mm long, less than its pitch; model the whole tie as one part"
            )
            return Rating(stiffness=rating.stiffness, out_of_range=short)
        return rating

    def in_layer(self, layer: int) -> InLayer:
        hold = self.crossing.holds[layer]
        return InLayer(LAYER_NAMES[layer], self.crossing, hold, self.point, self.axes)

    @cached_property
    def thicknesses(self) -> tuple[float, ...]:
        """Of each layer: the least within the zone."""
        return tuple(map(self.crossing.least_thickness, self.crossing.holds, self.zones))


@dataclass(frozen=True, eq=False)
class Stranger:
    """An anchor that takes part in the panel, but is of an unknown product or could not be measured."""

    anchor: Anchor
    # None if it has no shape.
    point: Array | None
    is_pin: bool

    def may(self, what: str) -> str:
        known = bool(self.anchor.identity.product)
        cause = "could not be measured" if known else "is of an unknown product"
        cure = "correct it" if known else "add a [[map]] entry for it"
        return f'"{label(self.anchor)}" {cause} and may {what}; {cure}'


@dataclass(frozen=True, eq=False)
class FacingPiece:
    """One piece of the facing, and what hangs it on the bearing layer."""

    layer: Layer
    # Why more may hang on it than is weighed.
    unweighed: str = ""
    concrete: StrengthClass | None = None
    supports: list[Support] = field(default_factory=list)
    pins: list[PinSite] = field(default_factory=list)
    strangers: list[Stranger] = field(default_factory=list)
    # Pins that could not be measured. They carry no weight.
    lost_pins: list[Stranger] = field(default_factory=list)

    @property
    def has_ties(self) -> bool:
        return any(isinstance(support.product, DiagonalTie) for support in self.supports)

    def unknown_connector(self, what: str) -> str:
        return next((stranger.may(what) for stranger in (*self.strangers, *self.lost_pins)), "")


@dataclass(frozen=True, eq=False)
class Layout:
    panel: Panel
    # Rows: sideways and up. None if it is not known how the panel will stand.
    upright: Array | None
    facing_pieces: list[FacingPiece]
    # In the order of their ids, so that ties fall the same way in every file.
    supports: list[Support] = field(default_factory=list)
    pins: list[PinSite] = field(default_factory=list)
    strangers: list[Stranger] = field(default_factory=list)
    # Lifting anchors, bolts and the like.
    others: list[Anchor] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


def _unweighed(context: Context, settings: Settings, panel: Panel) -> str:
    outer = [added for added in context.element.added_weights if panel.frame.to_local(added.centre)[2] > 0]
    share = sum(added.weight for added in outer) / sum(weight_of(layer.solid) for layer in panel.facing)
    if share <= 0.02 or "cladding_weight" in settings.model_fields_set:
        return ""
    heaviest = max(outer, key=lambda added: added.weight)
    return (
        f"parts such as {heaviest.title} may add {share:.0%} to the facing's weight; "
        "give cladding_weight in kN/m² under [sandwich]"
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


def _carries(crossing: Crossing) -> bool:
    return all(hold.inside and hold.reach > 0 for hold in crossing.holds)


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
            unturned = f"its shape does not show its lengthwise direction, and {LYING}"
    # A shape's direction comes with either sign.
    along = along if along @ (up + 0.01 * sideways) > 0 else -along
    axes, point = np.array([(along[1], -along[0]), along]), crossing.point
    if isinstance(product, DiagonalTie):
        levels = (shapely.get_coordinates(crossing.shadow) - point) @ along
        product = cut_to(product, round(float(np.ptp(levels)), 1))
        point = point + along * (levels.min() + levels.max()) / 2
    return Support(
        crossing, product, point, axes, unturned, _carries(crossing), _classes(context, crossing), stated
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
