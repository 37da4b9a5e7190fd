"""The bars and parts that belong to an anchor. They are no clash, and move when it does."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from castin_geometry.measuring.clashes import TOUCHING, BarContact, BarSteps, box_of, seen_from
from castin_geometry.measuring.outline import RECESS_DEPTH, RECESS_RADIUS
from castin_geometry.measuring.steel import entry_frame, steel_of
from castin_geometry.model.anchors import Kind
from castin_geometry.model.bars import Bar
from castin_geometry.model.cast_in import CastInPart, Role
from castin_geometry.model.forms import FormKind
from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import bounds, touch
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.mesh import Mesh
from castin_geometry.solids.piercing import crosses

# In mm. The longest straight bar, and the longest bent one, that a maker puts through an anchor.
_STRAIGHT, _BENT = 1200.0, 2500.0
# How far the middle of such a bar, and of a nut or a former, may lie beside the anchor.
_OFF_MIDDLE, _OFF_AXIS = 30.0, 3.0
# A plate, a template or a nut is no thicker, and a pin no wider.
_THIN, _PIN = 40.0, 12.0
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


def own_bars(site: Site, cage: BarSteps) -> list[Bar]:
    rows, _ = cage.within(site)
    return [
        bar
        for bar in map(cage.bars.__getitem__, np.unique(cage.owners[rows]))
        if is_own_bar(site, bar, moving=True)
    ]


def is_own_bar(site: Site, bar: Bar, *, moving: bool = False) -> bool:
    """One of its assembly, or a short one that is centred on it: a loop, an erection bar or an anchoring bar.

    Where eyes are modelled, a bar that goes through the steel has missed them. It is still `moving` along.
    """
    if bar.part_of and bar.part_of in (site.anchor.assembly, site.global_id, *site.anchor.aliases):
        return True
    steel = steel_of(site)
    if bar.in_mesh or not _takes_bars(site):
        return False
    if not moving and site.form and site.form.kind is FormKind.FLAT and _has_eyes(steel.mesh):
        return False
    line = entry_frame(site).to_local(bar.line)
    along = np.r_[0.0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
    is_bent = along[-1] > 1.02 * math.dist(line[0], line[-1])
    x, y, z = (float(np.interp(along[-1] / 2, along, column)) for column in line.T)
    is_centred = touch(np.array([x, y, z] * 2), steel.box + np.repeat([-_OFF_MIDDLE, _OFF_MIDDLE], 3))
    # Eyes lie in the deeper half, and notches in the sides. An edge's U-bar would cross near the top.
    in_notch = is_bent and math.hypot(x, y) > max(steel.end_radius - bar.diameter, bar.diameter / 2)
    in_place = site.form is None or z < -site.reach / 2 or in_notch
    return bool(is_centred and in_place and along[-1] <= (_BENT if is_bent else _STRAIGHT))


def is_own_part(site: Site, part: CastInPart) -> bool | None:
    """None if only its shape and place suggest it, as a nut's, a plate's or a recess former's."""
    anchor = site.anchor
    if part.global_id in (anchor.assembly, *anchor.parts, *anchor.aliases):
        return True
    if part.shape is None or anchor.identity.kind is Kind.SANDWICH or part.role is Role.CHANNEL:
        return False
    box = bounds(seen_from(site, *part.shape).vertices)
    width, height = float((box[3:5] - box[:2]).max()), float(box[5] - box[2])
    is_centred = np.abs(box[:2] + box[3:5]).max() < 2 * _OFF_AXIS
    if (
        is_centred
        and height > 1.5 * width
        and box[2] > -site.reach - _THIN
        and part.role is not Role.UNIDENTIFIED
    ):
        # A sleeve around its shank. A conduit would go on beyond its end.
        return True
    is_former = (
        box[5] > -TOUCHING and box[2] > -min(RECESS_DEPTH, 0.6 * site.reach) and width < 2 * RECESS_RADIUS
    )
    is_flat = height <= _THIN and (box[3:5] - box[:2]).min() > height
    if part.role is Role.HARMLESS:
        return bool(is_centred and is_former and _is_dome(site, part))
    if not ((is_centred and is_former) or is_flat):
        return False
    return True if part.role is Role.IGNORED else None


def own_parts(site: Site, parts: tuple[CastInPart, ...]) -> list[CastInPart]:
    near = (
        p
        for p in parts
        if p.is_obstacle and p.bounds is not None and touch(p.bounds.ravel(), box_of(site.anchor))
    )
    return [part for part in near if is_own_part(site, part) is not False]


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
