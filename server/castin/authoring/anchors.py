"""Simplified anchor shapes, with the catalogue's dimensions.

An anchor enters the concrete at the origin, and z points out of it. A sandwich anchor has the origin in
the middle of the insulation, z towards the facing and x as its lengthwise direction.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from castin.authoring.representations import UPRIGHT, Prism
from castin_geometry.solids.sections import polygons_in
from castin_rules.bolts import products as bolts
from castin_rules.lifting import products as lifting
from castin_rules.product import Product
from castin_rules.sandwich import products as sandwich

# How far a bolt stands out; no check depends on it.
_THREAD_DIAMETERS = 5


@cache
def _built_in() -> dict[str, Product]:
    return {product.name: product for kind in (bolts, lifting, sandwich) for product in kind.built_in()}


def _disc(diameter: float) -> Polygon:
    return shapely.Point(0, 0).buffer(diameter / 2, quad_segs=3)


def rod(diameter: float, reach: float, protrusion: float = 0.0) -> tuple[Prism, ...]:
    return (Prism(_disc(diameter), -reach, protrusion),)


def headed(
    shank: float, head: float, head_height: float, reach: float, protrusion: float = 0.0
) -> tuple[Prism, ...]:
    """`reach` includes the head. A negative protrusion sinks the outer end."""
    return (*rod(shank, reach - head_height, protrusion), Prism(_disc(head), -reach, head_height - reach))


@cache
def product_shape(product: str | Product, reach: float | None = None) -> tuple[Prism, ...]:
    """A name is that of a built-in product. `reach` is for one that is made in any length."""
    found = _built_in().get(product) if isinstance(product, str) else product
    if found and (shape := known_shape(found, reach)):
        return shape
    name = product if isinstance(product, str) else product.name
    raise ValueError(f"{name!r} is no built-in bolt or lifting anchor of one length; give its shape")


def known_shape(
    product: Product, reach: float | None = None, protrusion: float | None = None
) -> tuple[Prism, ...] | None:
    """`reach` counts where the product fixes none, and `protrusion` for a bolt."""
    reach = product.reach or reach
    if not reach:
        return None
    match product:
        case bolts.Bolt():
            return _bolt(vars(product), reach, protrusion)
        case bolts.PartlyGiven(given=given) if "socket_length" in given or not product.is_socket:
            return _bolt(given, reach, protrusion)
        case lifting.Universal(width=width, plate=plate):
            outline = shapely.box(-width / 2, -plate / 2, width / 2, plate / 2)
            return (Prism(outline, -reach, -product.sunk),)
        case lifting.SphericalHead():
            return headed(product.shank, product.foot, reach - product.h_ef, reach, -product.sunk)
        case lifting.Socket(sleeve_length=length):
            return (*rod(product.sleeve, length), *rod(product.sleeve / 2, reach, -length))
    return None


@lru_cache(maxsize=256)
def lifter_shape(product: lifting.Lifter) -> tuple[Prism, ...] | None:
    """A load table gives no shape, so a socket of its depth stands for it. None if that is not given."""
    if (shape := known_shape(product)) or not product.reach or product.reach <= product.sunk:
        return shape
    # As stout as a built-in socket of its load, so that it keeps as clear of bars.
    sleeve = min(round(6 * product.rated**0.5) + 4, 70)
    length = product.sunk + min(2.5 * sleeve, (product.reach - product.sunk) / 2)
    return (*rod(sleeve, length, -product.sunk), *rod(sleeve / 2, product.reach, -length))


def _bolt(fields: Mapping[str, Any], reach: float, top: float | None) -> tuple[Prism, ...] | None:
    shank, head, height = (fields.get(key) for key in ("shank_diameter", "head_diameter", "head_height"))
    if not (shank and head and height):
        return None
    thread = fields.get("thread_diameter") or shank
    sleeve, length = fields.get("socket_diameter"), fields.get("socket_length")
    if top is None:
        top = 0.0 if sleeve else _THREAD_DIAMETERS * thread
    if reach - height + top <= 0:
        return None
    if not (sleeve and length):
        return headed(shank, head, height, reach, top)
    foot = max(top - length, height - reach)
    socket = Prism(
        Polygon(_disc(sleeve).exterior, [_disc(thread).exterior] if thread < sleeve else []), foot, top
    )
    return socket, *(prism for prism in headed(shank, head, height, reach, foot) if prism.end > prism.start)


@lru_cache(maxsize=512)
def sandwich_shape(product: str | Product, insulation: float) -> tuple[Prism, ...]:
    """Of one that bridges this much insulation. A name is that of a built-in product."""
    found = _built_in().get(product) if isinstance(product, str) else product
    if not isinstance(found, sandwich.Connector):
        raise ValueError(f"{product!r} is no built-in sandwich anchor")
    facing, bearing = found.depths if found.table else (max(found.depths),) * 2
    low, high = -insulation / 2 - bearing, insulation / 2 + facing
    match found:
        case sandwich.Pin():
            return rod(found.diameter, -low, high)
        case sandwich.DiagonalTie(diameter=wire, pitches=pitches):
            # The wire's outside keeps to the depths and the length.
            along = np.linspace(wire - found.length, found.length - wire, 2 * max(pitches, 1) + 1) / 2
            bends = [(x, high - wire / 2 if n % 2 else low + wire / 2) for n, x in enumerate(along.tolist())]
            zigzag = shapely.LineString(bends).buffer(wire / 2, quad_segs=2)
            return (Prism(zigzag, -wire / 2, wire / 2, UPRIGHT),)
        case (
            sandwich.Flat(width=width, thickness=sheet)
            | sandwich.OwnAnchor(shape="flat", width=width, thickness=sheet)
        ):
            return (Prism(shapely.box(-width / 2, low, width / 2, high), -sheet / 2, sheet / 2, UPRIGHT),)
        case sandwich.Sleeve(diameter=across) | sandwich.OwnAnchor(shape="sleeve", diameter=across):
            bore = _disc(max(across - 3, across / 2))
            return (Prism(Polygon(_disc(across).exterior, [bore.exterior]), low, high),)
        case sandwich.Rod(diameter=wire) | sandwich.OwnAnchor(diameter=wire):
            half = (high - low) / 2
            wires = shapely.MultiLineString([[(-half, low), (half, high)], [(-half, high), (half, low)]])
            outline = wires.buffer(wire / 2, cap_style="flat", join_style="mitre")
            (outline,) = polygons_in(outline & shapely.box(-2 * half, low, 2 * half, high))
            return (Prism(outline, -wire / 2, wire / 2, UPRIGHT),)
    raise ValueError(f"the shape of {found.name} is not known")
