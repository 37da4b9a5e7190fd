"""An element as it would be after a change to its anchors."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.belongings import own_bars, own_parts
from castin_geometry.measuring.clashes import bar_steps
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.bars import Bar
from castin_geometry.model.cast_in import CastInPart
from castin_geometry.model.elements import Element
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_geometry.solids.solid import Solid


def with_anchors(element: Element, anchors: Iterable[Anchor]) -> Element:
    changed = {anchor.global_id: anchor for anchor in anchors}
    return replace(
        element, anchors=tuple(changed.get(anchor.global_id, anchor) for anchor in element.anchors)
    )


def bars_of(site: Site, element: Element) -> tuple[Bar, ...]:
    cage = bar_steps(element.reinforcement)
    return own_bars(site, cage) if cage else ()


def with_belongings_moved(element: Element, sites: Iterable[Site], offsets: Mapping[str, Array]) -> Element:
    """The bars through these anchors' eyes, their sleeves and the like go with them."""
    bars: dict[Bar, Bar] = {}
    parts: dict[CastInPart, CastInPart] = {}
    for site in sites:
        offset = offsets[site.global_id]
        bars |= {bar: replace(bar, line=bar.line + offset) for bar in bars_of(site, element)}
        parts |= {part: _moved(part, offset) for part in own_parts(site, element.cast_in)}
    if bars:
        moved = tuple(bars.get(bar, bar) for bar in element.reinforcement.bars)
        element = replace(element, reinforcement=replace(element.reinforcement, bars=moved))
    return replace(element, cast_in=tuple(parts.get(p, p) for p in element.cast_in)) if parts else element


def _moved(part: CastInPart, offset: Array) -> CastInPart:
    shape = part.shape and (part.shape[0], part.shape[1].moved(offset))
    return replace(
        part, bounds=None if part.bounds is None else part.bounds + offset, read_shape=lambda: shape
    )


def has_recess(site: Site) -> bool:
    """One that is cut out of the concrete, and no mere hole for its shank."""
    width = site.form.width if site.form else 0.0
    return any(hole.area > width**2 for hole in _own_holes(site))


def recess_of(site: Site) -> Solid | None:
    """A body that fills the anchor's own recess or hole, which moves when the anchor does."""
    if not (holes := _own_holes(site)):
        return None
    depth = min(site.reach, site.thickness)
    plug = holes[0].buffer(TOLERANCE, join_style="mitre") & site.face.outline
    return Solid.prism(plug, site.face.frame.moved(-depth * site.axis), depth)


def _own_holes(site: Site) -> list[BaseGeometry]:
    if site.anchor.identity.kind is Kind.SANDWICH:
        return []
    return [hole for hole in site.face.holes if shapely.contains_xy(hole, *site.point)]


def with_filled(element: Element, recesses: list[Solid]) -> Element:
    if not recesses or element.solid is None:
        return element
    return replace(element, solid=Solid.union([element.solid, *recesses]))
