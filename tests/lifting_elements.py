"""Walls and slabs with lifting anchors, built without IFC. Their tops are at Z = 0."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from pytest import approx

from castin_geometry.measure import measure
from castin_geometry.model.anchors import Identity, Kind
from castin_geometry.model.sites import Site, Unmeasured
from castin_geometry.solids.solid import Solid
from castin_rules.context import AnchorSettings, Context
from castin_rules.lifting.check import check
from castin_rules.lifting.entry import Entry
from castin_rules.lifting.products import built_in
from castin_rules.lifting.settings import Settings
from castin_rules.result import Status
from shapes import anchor, element, headed_mesh

PRODUCTS = {product.name: product for product in built_in()}
PASS, OPEN, FAIL = Status.PASS, Status.NOT_CHECKED, Status.FAIL
_mesh = cache(headed_mesh)


def lifter(tag, product, position, axis=(0, 0, 1), reach=None, sunk=0.0):
    """`product` is a built-in name, a Product, or "" for an unknown one."""
    product = PRODUCTS.get(product, product)
    identity = Identity(Kind.LIFTING, product.name, product.embedment) if product else Identity(Kind.LIFTING)
    mesh = _mesh(reach or (product.reach if product else 120.0), -sunk, 10.0, 20.0, 3.0)
    return anchor(tag, position, mesh, axis, identity)


def lifters(product, positions):
    return [lifter(f"L{number}", product, position) for number, position in enumerate(positions, 1)]


def wall(product, stations, length=4000, height=2500, thickness=160, openings=(), y=0, **fields):
    """Along X, centred on Y = 0. An opening is (x0, z0, x1, z1)."""
    solid = Solid.box((0, -thickness / 2, -height), (length, thickness / 2, 0))
    for x0, z0, x1, z1 in openings:
        solid = solid.minus(Solid.box((x0, -thickness, z0), (x1, thickness, z1)))
    return element(solid, lifters(product, [(x, y, 0) for x in stations]), **fields)


def slab(product, points, size=(4000, 2500, 240), openings=(), **fields):
    """An opening is (x0, y0, x1, y1)."""
    solid = Solid.box((0, 0, -size[2]), (*size[:2], 0))
    for x0, y0, x1, y1 in openings:
        solid = solid.minus(Solid.box((x0, y0, -size[2] - 1), (x1, y1, 1)))
    return element(solid, lifters(product, [(x, y, 0) for x, y in points]), **fields)


def corners(inset, size=(4000, 2500)):
    return [(x, y) for y in (inset, size[1] - inset) for x in (inset, size[0] - inset)]


def elsewhere(unit, rotation, offset):
    def placed(frame):
        return frame.turned(rotation, np.zeros(3)).moved(offset)

    def solid(one):
        return Solid(one.manifold, placed(one.frame))

    parts = tuple(replace(part, solid=solid(part.solid)) for part in unit.parts)
    anchors = tuple(replace(one, frame=placed(one.frame)) for one in reversed(unit.anchors))
    return replace(unit, parts=parts, anchors=anchors, solid=solid(unit.solid))


def moved(unit, offsets):
    frames = {one: one.frame.moved(offsets.get(one.global_id, (0, 0, 0))) for one in unit.anchors}
    return replace(unit, anchors=tuple(replace(one, frame=frame) for one, frame in frames.items()))


def context_of(unit, own=(), draw=False, as_modelled=True):
    measured = measure(unit)
    sites = [one for one in measured if isinstance(one, Site)]
    unmeasured = [one for one in measured if isinstance(one, Unmeasured)]
    products = PRODUCTS | {product.name: product for product in own}
    return Context(
        unit,
        unit.solid,
        sites,
        unmeasured,
        products=products,
        draw=draw,
        anchors=AnchorSettings(as_modelled=as_modelled),
    )


def settings_of(**settings):
    return Settings.model_validate({"tilt_up": False} | settings)


class Result:
    def __init__(self, unit, own=(), draw=False, as_modelled=True, **settings):
        self.findings = check(context_of(unit, own, draw, as_modelled), settings_of(**settings))
        self.checks = self.findings.checks

    def __call__(self, name, tag="L1"):
        """By a check's id without "lifting.", or by a load case."""
        (found,) = (c for c in self.checks if tag in c.anchors and name in (c.id[8:], c.load_case))
        return found

    @property
    def status(self):
        return max(found.status for found in self.checks)

    @property
    def failed(self):
        return {found.load_case or found.id[8:] for found in self.checks if found.status is FAIL}


def steps(found):
    return {step.symbol: step.value for step in found.steps}


def printed(document, table):
    """The rows of a printed table, as text."""
    text = (Path(__file__).parent / "rules" / "lifting" / "data" / f"{document}.txt").read_text(
        encoding="utf-8"
    )
    header, *rows = text.split(f"table {table}\n")[1].split("\n\n")[0].splitlines()
    return [dict(zip(header.split(), row.split(), strict=True)) for row in rows]


def rounds_to(text, units=0.51):
    """Within this many units of the last printed digit."""
    return approx(float(text), abs=units * 10.0 ** -len(text.partition(".")[2]))


def own(face, axial=50, inclined=40, transverse=25, **keys):
    row = {"cube_strength": 15, "thickness": 100, "edge_distance": 50}
    loads = [row | {"axial": axial, "inclined": inclined, "transverse": transverse}]
    entry = {"name": face, "kind": "lifting", "source": "made up", "embedment": 200, "min_spacing": 300}
    return Entry.model_validate(entry | {"face": face, "loads": loads} | keys).product()


NARROW, LARGE = own("narrow"), own("large")


def asked(unit, own=(), tag="L1", **settings):
    context = context_of(unit, own)
    return context, settings_of(**settings), next(site for site in context.sites if site.global_id == tag)
