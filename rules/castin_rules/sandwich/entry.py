"""A user's `[[product]]` for a sandwich panel: a supporting anchor, a pin or a diagonal tie."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from castin_geometry.model.anchors import Kind
from castin_rules.context import ConcreteClass
from castin_rules.product import OWN_DATA, Product, ProductEntry
from castin_rules.result import Source
from castin_rules.sandwich.products import PIN_CLEARANCE, DiagonalTie, OwnAnchor, Pin, Zone
from castin_rules.sandwich.ratings import Grid, LeastLayers, MakersTable, Rating
from castin_rules.sandwich.settings import (
    STIFFEST_PIN,
    STRONGEST_PIN,
    Distance,
    Length,
    Resistance,
    Spacing,
    Stiffness,
)
from castin_rules.schema import NonNegative, Table

Pair = Annotated[list[Distance], Field(min_length=2, max_length=2)]
# The keys that a kind needs, and those that it may have besides.
_KEYS = {
    "pin": ({"max_spacing"}, {"diameter", "max_edge_distance"}),
    "supporting-anchor": (
        {"shape"},
        {"diameter", "width", "thickness", "min_spacing", "pin_clearance", "interaction"},
    ),
    "diagonal-tie": (
        {"max_spacing", "pitch"},
        {"diameter", "max_edge_distance", "min_spacing", "pin_clearance", "interaction", "holds_sideways"},
    ),
}
_SIZES = {"flat": ("width", "thickness"), "sleeve": ("diameter",), "rod": ("diameter",)}


class Row(Table):
    """Design resistances in kN at this thickness of insulation; for a diagonal tie, per metre."""

    insulation: float = Field(ge=10, le=1000, description="Its thickness in mm")
    load: Resistance | None = Field(None, description="In kN, in the panel's plane. A pin has none")
    tension: Resistance = Field(description="In kN, across the panel")
    compression: Resistance | None = Field(None, description="In kN, across the panel")
    max_distance: Distance | None = Field(None, description="To the fixed point, in mm")
    stiffness: Stiffness | None = Field(None, description="In kN/mm, across the panel")

    def rating(self, share: float) -> Rating:
        return Rating(
            share * self.tension,
            self.compression and share * self.compression,
            self.load and share * self.load,
            self.max_distance,
            (share * self.stiffness, share * self.stiffness) if self.stiffness else None,
        )


class Entry(ProductEntry):
    name: str = Field(min_length=1, description="As the maker calls it")
    kind: Literal["supporting-anchor", "pin", "diagonal-tie"] = Field(description="What it is")
    source: str = Field(min_length=1, description="The maker's document and its edition")
    aliases: list[str] = Field(default_factory=list, description="Other names that it has in models")
    family: str = Field("", description="Products of one family are suggested in place of each other")
    embedment: Distance | Pair = Field(description="In mm: in the facing, and in the bearing layer")
    min_thickness: Distance | Pair = Field(description="In mm: of the facing, and of the bearing layer")
    min_class: ConcreteClass = Field(description="The weakest concrete that the figures hold for")
    min_edge_distance: Distance | Pair = Field(description="In mm: across it, and along it; from a tie's end")
    loads: list[Row] = Field(min_length=1, description="The rows of the maker's table")
    conditions: list[str] = Field(default_factory=list, description="What the figures rely on")
    shape: Literal["flat", "sleeve", "rod"] = Field("rod", description="Needed for a supporting anchor")
    diameter: Length = Field(4.0, description="Of its wire or of a sleeve, in mm")
    width: Length | None = Field(None, description="Of a flat anchor, in mm")
    thickness: Length | None = Field(None, description="Of a flat anchor, in mm")
    pitch: Spacing | None = Field(None, description="Needed for a tie: after so many mm its diagonals repeat")
    max_spacing: Spacing | None = Field(None, description="Needed for pins and ties, in mm")
    max_edge_distance: Distance | None = Field(None, description="Of the outermost pins or ties, in mm")
    min_spacing: NonNegative = Field(0.0, le=100_000, description="Of anchors and ties, in mm")
    pin_clearance: NonNegative | None = Field(
        None, le=100_000, description="From an anchor's or a tie's zone to a pin, in mm"
    )
    interaction: Literal["linear", "none"] = Field(
        "linear", description="How the loads in the plane and across it act together"
    )
    holds_sideways: bool = Field(False, description="The maker asks for no anchor across the ties")

    @field_validator("min_spacing", "pin_clearance")
    @classmethod
    def _in_millimetres(cls, length: float | None) -> float | None:
        if length and length < 20:
            raise ValueError("it is in mm, so write 0.5 m as 500")
        return length

    @model_validator(mode="after")
    def _has_the_keys_of_its_kind(self) -> Self:
        needed, optional = _KEYS[self.kind]
        given = self.model_fields_set
        special = {key for keys in _KEYS.values() for key in keys[0] | keys[1]}
        if foreign := sorted(given & special - needed - optional):
            raise ValueError(f'the key "{foreign[0]}" does not go with kind = "{self.kind}"')
        if missing := sorted({*needed, *(_SIZES[self.shape] if "shape" in given else ())} - given):
            raise ValueError(f'the key "{missing[0]}" is missing')
        for number, row in enumerate(self.loads, 1):
            if self.kind == "pin" and row.load:
                raise ValueError(f'loads[{number}] has a "load", but a pin carries none in the plane')
            strongest = max(row.tension, row.compression or 0.0)
            if self.kind == "pin" and (strongest > STRONGEST_PIN or (row.stiffness or 0.0) > STIFFEST_PIN):
                raise ValueError(f"loads[{number}] is more than any pin has; write it in kN and kN/mm")
            if self.kind != "pin" and not row.load:
                raise ValueError(f'the key "loads[{number}].load" is missing')
        return self

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len({row.insulation for row in self.loads}) < len(self.loads):
            raise ValueError("two of its loads have the same insulation")
        edges = _pair(self.min_edge_distance)
        if (self.kind == "pin" or self.shape == "sleeve") and edges[0] != edges[1]:
            raise ValueError("it has no direction, so min_edge_distance is one number")
        if self.max_edge_distance and self.max_edge_distance < max(edges):
            raise ValueError("min_edge_distance exceeds max_edge_distance")
        if self.max_edge_distance and self.max_spacing and self.max_edge_distance > self.max_spacing:
            raise ValueError("max_edge_distance exceeds max_spacing")
        if any(a > b for a, b in zip(_pair(self.embedment), _pair(self.min_thickness), strict=True)):
            raise ValueError("embedment exceeds min_thickness; it is the depth in each layer")
        return self

    def product(self) -> Product:
        share = self.pitch / 1000 if self.pitch else 1.0
        rows = tuple((r.insulation, r.rating(share)) for r in sorted(self.loads, key=lambda r: r.insulation))
        depths, (across, along) = _pair(self.embedment), _pair(self.min_edge_distance)
        layers = LeastLayers(_pair(self.min_thickness), self.min_class.f_ck, self.min_class.name)
        common: dict[str, Any] = {
            "name": self.name,
            "kind": Kind.SANDWICH,
            # Only its like can stand in for it.
            "family": f"{self.family} ({self.kind})" if self.family else self.name,
            "source": Source(self.source, OWN_DATA),
            "aliases": tuple(self.aliases),
            "embedment": max(depths),
            "depths": depths,
            "diameter": self.diameter,
            "table": MakersTable(self.name, rows, layers, tuple(self.conditions)),
            "grid": Grid.of(self.max_spacing, self.max_edge_distance),
        }
        if self.kind == "pin":
            return Pin(**common, least_edge=across)
        clearance = 0.0 if self.pitch else PIN_CLEARANCE
        common |= {
            "zones": (Zone(2 * across, 2 * along),) * 2,
            "least_spacing": self.min_spacing,
            "pin_clearance": clearance if self.pin_clearance is None else self.pin_clearance,
            "interacts": self.interaction == "linear",
            "shape": self.shape,
            "is_round": self.shape == "sleeve",
        }
        if self.pitch:
            return DiagonalTie(**common, pitch=self.pitch, holds_sideways=self.holds_sideways)
        return OwnAnchor(**common, width=self.width or 0.0, thickness=self.thickness or 0.0)


def _pair(value: float | list[float]) -> tuple[float, float]:
    return (value[0], value[1]) if isinstance(value, list) else (value, value)
