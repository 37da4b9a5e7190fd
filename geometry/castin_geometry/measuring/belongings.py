"""The bars and parts that belong to an anchor. They are no clash, and move when it does."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from castin_geometry.measuring.clashes import TOUCHING, BarContact, BarSteps, bar_contacts, box_of, seen_from
from castin_geometry.measuring.outline import RECESS_DEPTH, RECESS_RADIUS, SURFACE_ZONE
from castin_geometry.measuring.steel import entry_frame, steel_of
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.bars import Bar
from castin_geometry.model.cast_in import CastInPart, Role
from castin_geometry.model.forms import FormKind
from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import bounds, touch
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.mesh import Mesh, prevailing
from castin_geometry.solids.own_box import own_box
from castin_geometry.solids.piercing import crosses

# In mm. The longest straight bar, and the longest bent one, that a maker puts through an anchor.
_STRAIGHT, _BENT = 1200.0, 2500.0
# How far the middle of such a bar, and of a nut or a former, may lie beside the anchor.
_OFF_MIDDLE, _OFF_AXIS = 30.0, 3.0
# A plate, a template or a nut is no thicker, and a pin no wider.
_THIN, _PIN = 40.0, 12.0
# A marker is no thicker, and a tight sleeve no further from the steel.
_MARKER, _PLAY = 6.0, 5.0
# The share of a bar's diameter by which a weld may be drawn to sink in.
_WELD = 0.3
# The cosine of 45°, which parts "along" from "across".
_ALONG = 0.7
_AROUND = np.radians(np.arange(0, 360, 45) + 7)
# Of those directions: steel in so many of them makes an eye or a notch.
_ENCLOSED = 5


def is_meant(site: Site, contact: BarContact) -> bool:
    """Whether the bar is meant to pass where it meets the anchor."""
    if is_own_bar(site, contact.bar):
        return True
    if not contact.is_through_steel:
        return _is_in_eye(site, contact)
    return _is_in_socket(site, contact)


def is_welded_bar(site: Site, contact: BarContact) -> bool:
    """One of its assembly that touches it or ends at it. A whole cage is an assembly too."""
    bar = contact.bar
    if not _shares_assembly(site, bar):
        return False
    ends, box = entry_frame(site).to_local(bar.line[[0, -1]]), steel_of(site).box
    ends_at_it = ((ends > box[:3] - TOUCHING) & (ends < box[3:] + TOUCHING)).all(axis=1).any()
    return bool(ends_at_it or contact.overlap <= _WELD * bar.diameter)


def is_welded_anchor(site: Site, other: Anchor) -> bool:
    """A piece of one product: one ends at the other, or is the cross bar of flat steel or a socket."""
    anchor = site.anchor
    if not anchor.assembly or anchor.assembly != other.assembly:
        return False
    if anchor.name == other.name and anchor.parts != other.parts:
        return False
    boxes = np.array([steel_of(site).box, bounds(entry_frame(site).to_local(other.vertices))])
    low, high, sizes = boxes[:, :3].max(axis=0), boxes[:, 3:].min(axis=0), boxes[:, 3:] - boxes[:, :3]
    for box, size in zip(boxes, sizes, strict=True):
        axis = size.argmax()
        is_at_end = low[axis] < box[axis] + TOUCHING or high[axis] > box[axis + 3] - TOUCHING
        if is_at_end and high[axis] - low[axis] <= min(1.5 * _THIN, size[axis] / 2):
            return True
    return bool(_takes_bars(site) and sizes[1, :2].max() > 3 * sizes[1, 2])


# A search for fixes asks again and again.
@lru_cache(maxsize=64)
def own_bars(site: Site, cage: BarSteps) -> tuple[Bar, ...]:
    """Those that move with it."""
    bars = [cage.bars[owner] for owner in np.unique(cage.owners[cage.within(site)[0]])]
    welded = {bar for bar in bars if _shares_assembly(site, bar) and _is_short(bar.line)}
    if welded:
        contacts = bar_contacts(site, cage)
        welded -= {c.bar for c in contacts if not (is_welded_bar(site, c) or is_meant(site, c))}
    return tuple(bar for bar in bars if bar in welded or is_own_bar(site, bar, moving=True))


def is_own_bar(site: Site, bar: Bar, *, moving: bool = False) -> bool:
    """A short one that is centred on it and runs across it: a loop, an erection bar or an anchoring bar.

    Where eyes are modelled, a bar that goes through the steel has missed them. It is still `moving` along.
    """
    steel = steel_of(site)
    if bar.in_mesh or not _takes_bars(site):
        return False
    if not moving and site.form and site.form.kind is FormKind.FLAT and _has_eyes(steel.mesh):
        return False
    line = entry_frame(site).to_local(bar.line)
    along = _lengths(line)
    places = along[-1] / 2 + np.array([-1, 0, 1]) * bar.diameter
    before, (x, y, z), after = np.array([np.interp(places, along, column) for column in line.T]).T
    is_centred = touch(np.array([x, y, z] * 2), steel.box + np.repeat([-_OFF_MIDDLE, _OFF_MIDDLE], 3))
    # Eyes lie in the deeper half, and notches in the sides. An edge's U-bar would cross near the top.
    in_notch = _is_bent(line) and math.hypot(x, y) > max(steel.end_radius - bar.diameter, bar.diameter / 2)
    in_place = site.form is None or z < -site.reach / 2 or in_notch
    return bool(is_centred and in_place and _is_short(line) and _runs_across(site, after - before))


def is_own_part(site: Site, part: CastInPart) -> bool | None:
    """None if only its shape and place suggest it, as a nut's, a plate's or a recess former's."""
    anchor = site.anchor
    if part.global_id in (anchor.assembly, *anchor.parts, *anchor.aliases):
        return True
    is_hardware = part.role is Role.FITTING and not part.is_void
    if part.shape is None or part.role is Role.CHANNEL:
        return False
    if anchor.identity.kind is Kind.SANDWICH and not is_hardware:
        return False
    box = bounds(seen_from(site, *part.shape).vertices)
    sizes = box[3:] - box[:3]
    width, height = float(sizes[:2].max()), float(sizes[2])
    off_axis = float(np.abs(box[:2] + box[3:5]).max()) / 2
    is_centred, is_flat = off_axis < _OFF_AXIS, height <= _THIN and sizes[:2].min() > height
    if is_hardware:
        is_plate = height <= 0.35 * sizes[:2].min()
        return True if is_centred or is_flat or is_plate or is_marker(part) else None
    if is_centred and height > 1.5 * width and part.role is not Role.UNIDENTIFIED and _is_sleeve(site, box):
        return True
    is_at_entry = box[5] > -TOUCHING and box[2] > -RECESS_DEPTH and width < 2 * RECESS_RADIUS
    is_former = is_at_entry and box[2] > -0.6 * site.reach
    if part.role is Role.FITTING:
        if not (is_at_entry and off_axis < _OFF_MIDDLE):
            return False
        if _is_dome(site, part):
            # That of a short anchor reaches well down its shank.
            return bool(box[2] > -0.8 * site.reach)
        # A bolt in a pocket is held only from its floor down.
        return bool(is_former and (anchor.identity.kind is not Kind.BOLT or box[2] >= -SURFACE_ZONE))
    if part.role is Role.HARMLESS:
        return bool(is_centred and is_former and _is_dome(site, part))
    if not ((is_centred and is_former) or is_flat):
        return False
    return True if part.role is Role.IGNORED else None


def own_parts(site: Site, parts: tuple[CastInPart, ...]) -> list[CastInPart]:
    """Those that move with it."""
    box = box_of(site.anchor)
    near = (p for p in parts if p.bounds is not None and touch(p.bounds.ravel(), box))
    return [
        part
        for part in near
        if (is_own := is_own_part(site, part)) or (is_own is None and part.role is not Role.REINFORCEMENT)
    ]


def is_marker(part: CastInPart) -> bool:
    return part.shape is not None and bool(own_box(part.shape[0])[1][2] <= _MARKER)


def _is_sleeve(site: Site, box: Array) -> bool:
    """A conduit would go on beyond its end, and a wide tube must leave that end in the concrete."""
    if (box[3:5] - box[:2]).max() <= 2 * (steel_of(site).end_radius + _PLAY):
        return bool(box[2] > -site.reach - _THIN)
    return bool(box[2] > -(site.bearing_depth or site.reach / 2) + TOUCHING)


def _shares_assembly(site: Site, bar: Bar) -> bool:
    return bool(bar.part_of) and bar.part_of in (site.anchor.assembly, site.global_id, *site.anchor.aliases)


def _lengths(line: Array) -> Array:
    """From its start to each point."""
    return np.concatenate([[0.0], np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()])


def _is_bent(line: Array) -> bool:
    return bool(_lengths(line)[-1] > 1.02 * math.dist(line[0], line[-1]))


def _is_short(line: Array) -> bool:
    return bool(_lengths(line)[-1] <= (_BENT if _is_bent(line) else _STRAIGHT))


def _runs_across(site: Site, way: Array) -> bool:
    """Through flat steel from side to side, and through anything else across its axis."""
    areas, length = steel_of(site).mesh.area_vectors, float(np.linalg.norm(way))
    normal = prevailing(areas)
    is_sheet = np.abs(areas @ normal).sum() > 0.8 * np.linalg.norm(areas, axis=1).sum()
    if (site.form.kind is FormKind.FLAT if site.form else is_sheet) and abs(normal[2]) < _ALONG:
        return bool(abs(way @ normal) > _ALONG * length)
    return bool(abs(way[2]) < _ALONG * length)


def _is_dome(site: Site, part: CastInPart) -> bool:
    """A recess former narrows inwards, so that it can be drawn out. A box does not."""
    assert part.shape is not None
    points = seen_from(site, *part.shape).vertices
    floor = points[points[:, 2] < points[:, 2].min() + TOUCHING]
    return bool(np.ptp(floor[:, :2], axis=0).prod() < 0.9 * np.ptp(points[:, :2], axis=0).prod())


def _takes_bars(site: Site) -> bool:
    """Flat steel, a sandwich anchor that is no pin, or a socket that needs a cross bar."""
    if site.form is None:
        return bool(np.ptp(steel_of(site).box.reshape(2, 3), axis=0)[:2].max() > _PIN)
    return site.form.kind is FormKind.FLAT or _is_bare_socket(site)


def _is_bare_socket(site: Site) -> bool:
    form, anchor = site.form, site.anchor
    if form is None or form.head or form.hook or form.kind is FormKind.FLAT:
        return False
    if form.sleeve:
        return form.sleeve.length > form.length / 2
    return form.is_plain and (
        anchor.markings.socket or (anchor.identity.kind is Kind.LIFTING and not anchor.identity.product)
    )


def _is_in_socket(site: Site, contact: BarContact) -> bool:
    """Through the middle of a socket whose cross hole is not modelled, or ending in it as its tail."""
    form = site.form
    if form is None or not _is_bare_socket(site):
        return False
    width = form.sleeve.diameter if form.sleeve else form.width
    (x, y, z), (dx, dy, dz) = contact.point.tolist(), contact.direction.tolist()
    if contact.bar.diameter >= width or z > -site.reach / 2:
        return False
    if abs(dz) > 0.95:
        ends = entry_frame(site).to_local(contact.bar.line[[0, -1]])
        return bool(((np.hypot(ends[:, 0], ends[:, 1]) < _OFF_AXIS) & (ends[:, 2] > -site.reach)).any())
    return bool(abs(x * dy - y * dx) / math.hypot(dx, dy) < _OFF_AXIS)


def _is_in_eye(site: Site, contact: BarContact) -> bool:
    """Its centre line runs free, with steel most of the way round it."""
    across = Frame.along(contact.point, contact.direction)
    rays = np.column_stack([np.cos(_AROUND), np.sin(_AROUND)]) * 2.5 * contact.bar.diameter
    # The nearest place is often at the eye's mouth.
    for shift in (0.0, -TOUCHING, TOUCHING):
        frame = across.moved(shift * across.z)
        starts: Array = np.tile(frame.origin, (len(rays), 1))
        if crosses(steel_of(site).mesh, starts, frame.to_world(rays), 0.0).sum() >= _ENCLOSED:
            return True
    return False


@lru_cache(maxsize=64)
def _has_eyes(mesh: Mesh) -> bool:
    """By Euler's formula: each hole takes two from the two that a closed body counts."""
    count = len(np.unique(mesh.welded)) - len(mesh.edge_ends) + len(mesh.triangles)
    return not mesh.open_bodies and count < 2 * len(np.unique(mesh.bodies))
