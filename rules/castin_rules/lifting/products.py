"""The built-in lifting anchors, read from their data files. Lengths are mm and loads kN."""

from __future__ import annotations

import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from castin_geometry.model.anchors import Kind
from castin_geometry.model.forms import FormKind
from castin_rules.conditions import Condition
from castin_rules.product import ExpectedShape, Product
from castin_rules.result import Source

_DATA = Path(__file__).parent / "data"


@dataclass(frozen=True, kw_only=True, eq=False)
class Lifter(Product):
    kind: Kind = Kind.LIFTING
    # Whether it is meant for a narrow face, as a wall's top is, or for a large one.
    narrow: bool
    # The rated axial load.
    rated: float
    least_strength: float
    # Of the pull from the axis, within a wall's plane.
    max_angle: float
    # How far its outer end belongs below the surface.
    sunk: float = 0.0
    # Where its source states its length, face, concrete and angles.
    scope: str = "load table"


@dataclass(frozen=True, kw_only=True, eq=False)
class Universal(Lifter):
    length: float
    width: float
    plate: float
    spread: float
    leg: float
    eye: float
    flank: float
    crown: float
    recess_height: float
    clutch_bolt: float
    f_uk: float
    mesh: float
    loop_diameter: float
    loop_length: float
    erection_diameter: float
    erection_length: float
    # Rows of a thickness and the printed loads at cube strengths 15, 25 and 35; 0 where none is printed.
    printed_cone: list[list[float]]
    printed_transverse: list[list[float]]

    def expected_shape(self) -> ExpectedShape:
        # With its lugs and its spread end it may be of no form that is known.
        kinds, flat = frozenset({FormKind.FLAT, FormKind.UNKNOWN}), frozenset({FormKind.FLAT})
        return ExpectedShape(kinds=kinds, plain_kinds=flat, shank=self.plate, width=self.width)


@dataclass(frozen=True, kw_only=True, eq=False)
class SphericalHead(Lifter):
    h_ef: float
    least_thickness: float
    shank: float
    foot: float
    f_uk: float
    # In mm²/m.
    mesh: float
    mesh_bar: float

    def expected_shape(self) -> ExpectedShape:
        kinds = frozenset({FormKind.HEADED})
        return ExpectedShape(
            kinds=kinds,
            has_head=True,
            shank=self.shank,
            head=self.foot,
            head_height=(self.reach or 0.0) - self.h_ef,
            bearing_depth=self.h_ef,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Socket(Lifter):
    """A reinforcing bar with a threaded sleeve."""

    h_ef: float
    least_spacing: float
    least_thickness: float
    least_edge: float
    # The factor of its concrete model.
    alpha: float
    thread: float
    sleeve: float
    sleeve_length: float
    f_uk: float
    # Where its length departs from the catalogue's, or differs between the opinion's tables.
    length_note: str = ""

    def expected_shape(self) -> ExpectedShape:
        # The source gives no bar diameter. This is the least that holds 3 times the rated load in B500.
        bar = round(math.sqrt(4 / math.pi * 3000 * self.rated / 550))
        kinds = frozenset({FormKind.SOCKET, FormKind.BAR})
        return ExpectedShape(
            kinds=kinds, is_bonded=True, sleeve=self.sleeve, sleeve_length=self.sleeve_length, shank=bar
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class ShortSocket(Socket):
    # Of the slab that it was tested in; 0 if it was not tested.
    tested_thickness: float


@dataclass(frozen=True, kw_only=True, eq=False)
class LongSocket(Socket):
    # Held by bond alone.
    straight: bool
    stirrup: float
    # Diameters of the two further bars of each kind; 0 where none is needed.
    u_bars: float
    straight_bars: float
    stirrup_efficiency: float
    transverse: float
    # The failure load that the concrete model may not exceed.
    failure_cap: float | None = None
    # The least failure load under transverse pull, where it replaces the model's.
    tested_transverse: float | None = None
    # From the corner, in the transverse tests that passed; given where that exceeds the catalogue's.
    tested_edge: float = 0.0


class TableRow(NamedTuple):
    cube_strength: float
    thickness: float
    edge_distance: float
    axial: float
    inclined: float | None
    transverse: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Tabulated(Lifter):
    """The user's own, with its maker's load table."""

    rows: tuple[TableRow, ...]
    least_spacing: float
    least_height: float
    axial_angle: float
    transverse_angle: float
    conditions: tuple[Condition, ...]
    # Each with the column that needs it, such as "inclined".
    bars: tuple[tuple[str, Condition], ...] = ()


@cache
def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((_DATA / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def source(name: str) -> Source:
    return Source(**_read("sources")[name])


def _sizes(name: str) -> Iterator[dict[str, Any]]:
    """The fields of each product in a data file: common ones, its row, its family's, and exceptions."""
    data = _read(name)
    for family in data["families"]:
        for row in data["rows"]:
            fields = {**data["common"], **dict(zip(data["columns"], row, strict=True)), **family}
            size = fields.pop("size")
            first, *aliases = (pattern.format(size) for pattern in fields.pop("names"))
            exceptions = data.get("exceptions", {})
            fields |= exceptions.get(size, {}) | exceptions.get(first, {})
            fields.setdefault("embedment", fields["reach"])
            yield fields | {"name": first, "aliases": tuple(aliases), "source": source(data["source"])}


@cache
def built_in() -> tuple[Product, ...]:
    files = {
        "universal": Universal,
        "spherical_head": SphericalHead,
        "long_socket": LongSocket,
        "short_socket": ShortSocket,
    }
    return tuple(kind(**fields) for name, kind in files.items() for fields in _sizes(name))
