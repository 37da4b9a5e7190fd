"""The kinds of connector, and the supplement's anchors with their zones. Lengths in mm, loads in kN."""

from __future__ import annotations

import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from castin_geometry.model.anchors import Kind
from castin_rules.conditions.sandwich import BarSet
from castin_rules.product import Product
from castin_rules.result import Source
from castin_rules.sandwich.ratings import Grid, MakersTable

# What every zone allows for placing the anchor and its bars.
PLACING_TOLERANCE = 40.0
# A pin keeps this far from a zone.
PIN_CLEARANCE = 180.0
# The least depth that the source works with for any anchor, and the radius of its breakout cone.
PIN_DEPTH = 50.0
PIN_EDGE = 1.5 * PIN_DEPTH
TYPE_TEST = "the maker's type test, as given in the project file"


class Zone(NamedTuple):
    """The anchorage zone: b_V across the anchor and h_V along it."""

    width: float
    height: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Connector(Product):
    # In the facing, then in the bearing layer.
    depths: tuple[float, float]
    # Only a product of the user's own has one.
    table: MakersTable | None = None
    grid: Grid | None = None

    def cite_figures(self) -> str:
        return self.source.cite("") if self.table else TYPE_TEST


@dataclass(frozen=True, kw_only=True, eq=False)
class Pin(Connector):
    """Ties the layers together and carries no weight."""

    depths: tuple[float, float] = (PIN_DEPTH, PIN_DEPTH)
    diameter: float = 4.0
    least_edge: float = PIN_EDGE


@dataclass(frozen=True, kw_only=True, eq=False)
class Supporting(Connector):
    # In the facing, then in the bearing layer.
    zones: tuple[Zone, Zone]
    # It holds the facing in every direction of its plane; the others only along their length.
    is_round: bool = False
    pin_clearance: float = PIN_CLEARANCE
    # To another supporting anchor, besides what their zones need.
    least_spacing: float = 0.0

    def cite(self, topic: str = "") -> str:
        return self.source.cite("")


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnAnchor(Supporting):
    """Checked against its maker's table. Its zone is the rectangle of its least edge distances."""

    table: MakersTable
    shape: str
    diameter: float
    width: float = 0.0
    thickness: float = 0.0
    # The loads in the plane and across it share its resistance.
    interacts: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class DiagonalTie(OwnAnchor):
    """A lattice girder of any length. It carries along its length, and does the pins' work too."""

    grid: Grid
    pitch: float
    holds_sideways: bool
    length: float = 0.0

    @property
    def pitches(self) -> int:
        """Whole ones. A tie is often drawn a wire's thickness short."""
        return math.floor((self.length + 2 * self.diameter) / self.pitch)


@lru_cache(maxsize=256)
def cut_to(tie: DiagonalTie, length: float) -> DiagonalTie:
    zone = Zone(tie.zones[0].width, tie.zones[0].height - tie.length + length)
    return replace(tie, length=length, zones=(zone, zone))


@dataclass(frozen=True, kw_only=True, eq=False)
class Supplemented(Supporting):
    """One that the supplement covers, in this part of it."""

    section: str
    # In the facing, then in the bearing layer.
    bars: tuple[tuple[BarSet, ...], tuple[BarSet, ...]]
    # F_V,Rd,c,max
    concrete_load: float

    def cite(self, topic: str = "") -> str:
        return self.source.cite(f"{self.section}, {topic}" if topic else self.section)


@dataclass(frozen=True, kw_only=True, eq=False)
class Rod(Supplemented):
    diameter: float
    # b_KK − 2 b_K, by which the two halves of an SPA-2 widen the breakout in the facing.
    spread: float
    # b_H of the hook or b_S of the loop, in the bearing layer.
    end_width: float
    greatest_height: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Sleeve(Supplemented):
    is_round: bool = True
    diameter: float
    # d_A
    cone_diameter: float
    # F_H,Rd,c,max
    horizontal_load: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Flat(Supplemented):
    width: float
    thickness: float
    # M⁰_Rd,c in kNm
    anchorage_moment: float


def read_data(name: str) -> dict[str, Any]:
    return tomllib.loads((files("castin_rules.sandwich") / "data" / name).read_text(encoding="utf-8"))


@cache
def built_in() -> tuple[Product, ...]:
    data = read_data("anchors.toml")
    source = Source(**data["source"])
    name, aliases = "Connector pin", tuple(data["pin"]["aliases"])
    return (
        *_rods(data["rod"], source),
        *_sleeves(data["sleeve"], source),
        *_flats(data["flat"], source),
        Pin(name=name, kind=Kind.SANDWICH, family=name, source=source, aliases=aliases),
    )


def cite(clause: str) -> str:
    return built_in()[0].source.cite(clause)


def _rods(table: dict[str, Any], source: Source) -> Iterator[Rod]:
    for number, double in ((1, False), (2, True)):
        for size in table["sizes"]:
            width = 3 * table["h_ef"] + size["b_KK" if double else "b_K"] + PLACING_TOLERANCE
            facing, bearing = size["l_V"]
            yield Rod(
                name=f"SPA-{number}-{size['d']}",
                kind=Kind.SANDWICH,
                family=f"SPA-{number}",
                source=source,
                aliases=tuple(f"{alias} {number}-{size['d']}" for alias in table["aliases"]),
                embedment=table["h_ef_bearing"],
                section="section 1",
                depths=(table["h_ef"], table["h_ef_bearing"]),
                zones=(Zone(width, facing + PLACING_TOLERANCE), Zone(width, bearing + PLACING_TOLERANCE)),
                bars=((BarSet("anchoring", facing, "along"),), (BarSet("anchoring", bearing, "along"),)),
                concrete_load=size["F_V"][number - 1],
                diameter=size["d"],
                spread=size["b_KK"] - 2 * size["b_K"] if double else 0.0,
                end_width=size["b_S" if double else "b_H"],
                greatest_height=size["h_max"],
            )


def _sleeves(table: dict[str, Any], source: Source) -> Iterator[Sleeve]:
    for size in table["sizes"]:
        cone = 3 * table["h_ef"] + size["d"]
        side = max(cone, size["l_z"], size["d"] + size["s_z"]) + PLACING_TOLERANCE
        bars = (BarSet("added", size["l_z"], "both", size["n"]),)
        yield Sleeve(
            name=f"MA {size['d']}",
            kind=Kind.SANDWICH,
            family="MA",
            source=source,
            aliases=tuple(f"{alias} {size['d']}" for alias in table["aliases"]),
            embedment=table["h_ef"],
            section="section 2",
            depths=(table["h_ef"], table["h_ef"]),
            zones=(Zone(side, side), Zone(side, side)),
            bars=(bars, bars),
            concrete_load=size["F_V"],
            diameter=size["d"],
            cone_diameter=cone,
            horizontal_load=size["F_H"],
        )


def _flats(table: dict[str, Any], source: Source) -> Iterator[Flat]:
    for size in table["sizes"]:
        # The printed table forgets the tolerance in the width (S5).
        zone = Zone(table["l_v"] + PLACING_TOLERANCE, size["l_z"] + PLACING_TOLERANCE)
        bars = (BarSet("anchoring", table["l_v"], "across"), BarSet("added", size["l_z"], "along"))
        for thickness in table["t"]:
            yield Flat(
                name=f"FA {size['b']}-{thickness}",
                kind=Kind.SANDWICH,
                family="FA",
                source=source,
                aliases=(
                    *(f"{alias} {size['b']}/{thickness}" for alias in table["aliases"]),
                    *(f"{alias} {size['b']} x {thickness}" for alias in ("FA", *table["aliases"])),
                ),
                embedment=table["h_ef"],
                section="section 3",
                depths=(table["h_ef"], table["h_ef"]),
                zones=(zone, zone),
                bars=(bars, bars),
                concrete_load=size["F_V"],
                width=size["b"],
                thickness=thickness,
                anchorage_moment=size["M0_c"],
            )
