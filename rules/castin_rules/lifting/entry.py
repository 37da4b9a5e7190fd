"""A user's `[[product]]` with `kind = "lifting"`: a maker's load table."""

from typing import Literal, Self

from pydantic import Field, model_validator

from castin_rules.conditions.lifting import (
    BarsAtLifter,
    EdgeBars,
    ErectionBars,
    Mesh,
    SleeveStirrup,
    TensionLoop,
    UBars,
)
from castin_rules.lifting.products import TableRow, Tabulated
from castin_rules.product import OWN_DATA, Product, ProductEntry
from castin_rules.result import Source
from castin_rules.schema import NonNegative, Positive, Table


class Row(Table):
    """Permitted loads in kN, which hold from this strength, thickness and edge distance upwards."""

    cube_strength: Positive = Field(description="In N/mm²")
    thickness: Positive = Field(description="In mm")
    edge_distance: Positive = Field(description="In mm")
    axial: Positive = Field(description="Permitted load in kN")
    inclined: Positive | None = Field(None, description="Permitted load in kN")
    transverse: Positive | None = Field(None, description="Permitted load in kN")

    @model_validator(mode="after")
    def _axial_is_greatest(self) -> Self:
        for key, load in (("inclined", self.inclined), ("transverse", self.transverse)):
            if load is not None and load > self.axial:
                raise ValueError(f"{key} ({load:g}) exceeds axial ({self.axial:g}); check the columns")
        return self


_BARS: dict[str, type[BarsAtLifter]] = {
    "stirrup": SleeveStirrup,
    "u-bar": UBars,
    "edge-bar": EdgeBars,
    "erection-bar": ErectionBars,
    "tension-loop": TensionLoop,
}


class Bars(Table):
    """Bars that the maker's table presumes at each anchor."""

    kind: Literal["stirrup", "u-bar", "edge-bar", "erection-bar", "tension-loop"] = Field(
        description="Their form"
    )
    count: int = Field(1, ge=1, le=8, description="At each anchor")
    diameter: Positive = Field(description="In mm")
    length: Positive | None = Field(None, description="Of each bar, unbent, in mm")
    pulls: list[Literal["axial", "inclined", "transverse"]] = Field(
        ["axial", "inclined", "transverse"], min_length=1, description="The table's columns that need them"
    )


class Entry(ProductEntry):
    name: str = Field(min_length=1, description="As the maker calls it")
    kind: Literal["lifting"] = Field(description="What it is")
    source: str = Field(min_length=1, description="The maker's document and its edition")
    aliases: list[str] = Field(default_factory=list, description="Other names that it has in models")
    family: str = Field("", description="Products of one family are suggested in place of each other")
    face: Literal["narrow", "large"] = Field(description="The face that the table is for")
    embedment: Positive | None = Field(
        None, description="In mm, from the surface to the anchor's deepest point. Left out, as modelled"
    )
    sunk: NonNegative = Field(0.0, description="In mm, from the surface to the anchor's outer end")
    min_spacing: Positive = Field(description="Between two anchors, in mm")
    min_height: Positive | None = Field(None, description="Concrete along the axis in mm, in a narrow face")
    axial_angle: NonNegative = Field(
        0.0, description="Up to this sling angle in degrees the axial load holds"
    )
    max_angle: NonNegative = Field(
        45.0, le=90, description="Up to this sling angle in degrees the inclined load holds"
    )
    transverse_angle: NonNegative = Field(
        0.0, le=45, description="Past so many degrees out of a wall's plane the transverse load holds"
    )
    conditions: list[str] = Field(default_factory=list, description="What the table relies on")
    mesh: Positive | None = Field(None, description="In mm²/m each way on both faces, if the table needs one")
    bars: list[Bars] = Field(default_factory=list, description="That the table presumes at each anchor")
    loads: list[Row] = Field(min_length=1, description="The rows of the maker's table")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.axial_angle > self.max_angle:
            raise ValueError(f"axial_angle ({self.axial_angle:g}) exceeds max_angle ({self.max_angle:g})")
        seen: dict[tuple[float, float, float], int] = {}
        for number, row in enumerate(self.loads, 1):
            first = seen.setdefault((row.cube_strength, row.thickness, row.edge_distance), number)
            if first != number:
                raise ValueError(
                    f"loads {first} and {number} have the same strength, thickness and edge distance"
                )
        return self

    def product(self) -> Product:
        rows = tuple(TableRow(**row.model_dump()) for row in self.loads)
        mesh = [Mesh(self.mesh, self.face == "narrow", named=False)] if self.mesh else []
        return Tabulated(
            name=self.name,
            family=self.family or self.name,
            source=Source(self.source, OWN_DATA),
            aliases=tuple(self.aliases),
            embedment=self.embedment,
            reach=self.embedment,
            narrow=self.face == "narrow",
            rated=max(row.axial for row in rows),
            least_strength=min(row.cube_strength for row in rows),
            max_angle=self.max_angle,
            sunk=self.sunk,
            rows=rows,
            least_spacing=self.min_spacing,
            least_height=self.min_height or 0.0,
            axial_angle=self.axial_angle,
            transverse_angle=self.transverse_angle,
            conditions=(*self.conditions, *mesh),
            bars=tuple(
                (pull, _BARS[bars.kind](bars.count, bars.diameter, bars.length or 0.0))
                for bars in self.bars
                for pull in dict.fromkeys(bars.pulls)
            ),
        )
