"""A panel's anchors, sorted by what they do. Points and directions are in the panel's x and y."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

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
from castin_rules.sandwich.products import Pin, Sleeve, Supporting
from castin_rules.sandwich.settings import Settings

FACING, BEARING = 0, 1
LAYERS = (FACING, BEARING)
LAYER_NAMES = ("facing", "bearing layer")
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

    @property
    def global_id(self) -> str:
        return self.crossing.anchor.global_id

    @property
    def label(self) -> str:
        return label(self.crossing.anchor)

    @cached_property
    def zones(self) -> tuple[BaseGeometry, ...]:
        return tuple(rectangle(self.point, self.axes, zone) for zone in self.product.zones)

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
    supports: list[Support] = field(default_factory=list)
    pins: list[Crossing] = field(default_factory=list)
    strangers: list[Stranger] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Layout:
    panel: Panel
    # Rows: sideways and up. None if it is not known how the panel will stand.
    upright: Array | None
    facing_pieces: list[FacingPiece]
    # In the order of their ids, so that ties fall the same way in every file.
    supports: list[Support] = field(default_factory=list)
    pins: list[Crossing] = field(default_factory=list)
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
    pieces = {layer: FacingPiece(layer, unweighed) for layer in panel.facing}
    layout = Layout(panel, _upright(context, panel, settings), list(pieces.values()))
    anchors = tuple(a for a in context.element.anchors if a.identity.kind is Kind.SANDWICH and not a.problem)
    found = crossings(panel, anchors)
    measured = {site.anchor for site in context.sites}
    assumed = []
    for anchor in sorted(context.element.anchors, key=lambda anchor: anchor.global_id):
        product = context.products.get(anchor.identity.product)
        crossing = found.get(anchor) if anchor in measured else None
        if crossing is not None and isinstance(product, Pin):
            layout.pins.append(crossing)
            pieces[crossing.facing.concrete.layer].pins.append(crossing)
        elif crossing is not None and isinstance(product, Supporting):
            support = _support(context, layout, crossing, product)
            layout.supports.append(support)
            pieces[crossing.facing.concrete.layer].supports.append(support)
            told = anchor.identity.direction or isinstance(product, Sleeve) or support.unturned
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


def _support(context: Context, layout: Layout, crossing: Crossing, product: Supporting) -> Support:
    along, unturned = None if isinstance(product, Sleeve) else crossing.footprint.lengthwise, ""
    sideways, up = np.eye(2) if layout.upright is None else layout.upright
    if along is None:
        is_horizontal = crossing.anchor.identity.direction == "horizontal" and not isinstance(product, Sleeve)
        along = sideways if is_horizontal else up
        if layout.upright is None and not isinstance(product, Sleeve):
            unturned = f"its shape does not show its lengthwise direction, and {LYING}"
    # A shape's direction comes with either sign.
    along = along if along @ (up + 0.01 * sideways) > 0 else -along
    carries = all(hold.inside and hold.reach > 0 for hold in crossing.holds)
    classes = tuple(context.strength_class(hold.concrete.layer.parts) for hold in crossing.holds)
    axes = np.array([(along[1], -along[0]), along])
    return Support(crossing, product, crossing.point, axes, unturned, carries, classes)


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
    if not is_pin:
        for index in range(len(layout.facing_pieces)) if point is None else nearest_piece(panel, point[None]):
            layout.facing_pieces[index].strangers.append(stranger)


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
        if mapped not in (None, seen) and not isinstance(support.product, Sleeve):
            yield f"{support.label} is mapped as {mapped}, but its shape is {seen}; the shape counts"
