"""The [bolts] table of the project file."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from castin_rules.schema import NonNegative, Positive, Table

Factor = Annotated[float, Field(ge=1, le=5)]
Name = Annotated[str, Field(pattern=r"\S")]
Legs = Annotated[int, Field(ge=1, le=8)]


class TensionBars(Table):
    diameter: Annotated[float, Field(ge=6, le=16)] = Field(description="In mm")
    legs: Legs = Field(description="For each bolt, within 0.75 h_ef of it")
    anchorage: Positive = Field(description="Length of each leg inside the cone, in mm")
    hooked: bool = Field(True, description="Hooks or loops; false for straight bars")
    good_bond: bool = Field(True, description="False where the bars lie in poor bond")

    @model_validator(mode="after")
    def _long_enough(self) -> Self:
        least = (4 if self.hooked else 10) * self.diameter
        if self.anchorage < least:
            raise ValueError(f"anchorage must be at least {least:g} mm for these bars")
        return self


class ShearBars(Table):
    diameter: Literal[8, 10, 12, 14, 16] = Field(description="In mm")
    legs: Legs = Field(description="For each bolt")
    angle: Annotated[float, Field(ge=0, le=60)] = Field(0.0, description="Between the legs and the shear")
    surface: bool = Field(False, description="EN 1992-4: surface bars; false for stirrups or loops")
    eccentricity: NonNegative | None = Field(
        None, description="EN 1992-4: e_s in mm, from the shear load to the bars", examples=[60]
    )


class Settings(Table):
    code: Literal["approval", "EN 1992-4"] = Field(
        "approval", description='For built-in bolts: "approval" or "EN 1992-4". Your own follow EN 1992-4'
    )
    groups: list[Name | Annotated[list[Name], Field(min_length=1)]] | None = Field(
        None,
        description="Which bolts are one fastening. Name each group's bolts or assembly by a tag, a glob on "
        "tags, a GlobalId, or a list of such. Other bolts are grouped by what the model shows",
        examples=[["A-*", ["B-1", "B-2", "B-3", "B-4"]]],
    )
    single_bolts: list[Name] | None = Field(
        None,
        description="Tags, globs or GlobalIds of bolts that each stand alone, as those of wall shoes do",
        examples=[["WS-*"]],
    )
    cracked: bool = Field(True, description="False only where the concrete is shown to stay uncracked")
    dense_reinforcement: bool = Field(True, description="False where the bars are at least 150 mm apart")
    lever_arm: NonNegative | None = Field(
        None,
        description="a in mm, from the concrete surface to the shear load. 0 under EN 1992-4: no lever arm",
        examples=[25],
    )
    accept_patterns: bool = Field(
        False, description="EN 1992-4: the engineer accepts its formulas for rings and other patterns"
    )
    good_bond: bool = Field(False, description="Ribbed bars without a head lie in good bond as they are cast")
    restrained: bool = Field(False, description="EN 1992-4: the fixture cannot rotate (α_M = 2)")
    plate: Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = Field(
        None,
        description="The grouted plate in mm along the load axes x and y, centred on the group. "
        "Without it the bolts carry everything",
        examples=[[400, 400]],
    )
    hole_diameter: Positive | None = Field(
        None, description="Of the holes in the plate, in mm. Left out, it is a condition", examples=[22]
    )
    filled_holes: bool = Field(
        False, description="EN 1992-4: the holes in the plate are filled, or the bolts are welded to it"
    )
    tension_bars: TensionBars | None = Field(
        None,
        description="Supplementary bars that take the place of the cone",
        examples=[{"diameter": 12, "legs": 2, "anchorage": 150}],
    )
    shear_bars: ShearBars | None = Field(
        None,
        description="Supplementary bars that take the place of edge failure",
        examples=[{"diameter": 12, "legs": 2}],
    )
    edge_reinforcement: bool = Field(
        False, description="EN 1992-4: an edge bar with close stirrups (ψ_re,V = 1.4 in cracked concrete)"
    )
    splitting_bars: NonNegative | None = Field(
        None,
        description="Bars against splitting at each group, in mm² each way. Left out, they are a condition",
        examples=[339],
    )
    splitting_mesh: bool = Field(False, description="Approval: a mesh of at least ø8/150 lies at the bolts")
    hanger_bars: bool | None = Field(
        None, description="Approval: stirrups hang the bolts' tension into the member", examples=[True]
    )
    member_shear_resistance: Positive | None = Field(
        None, description="Approval: V_Rd,ct of the member in kN", examples=[250]
    )
    member_shear_force: NonNegative | None = Field(
        None, description="Approval: V_Sd in the member in kN, the bolts' loads included", examples=[150]
    )
    member_shear_from_bolts: NonNegative | None = Field(
        None, description="Approval: V_Sd,a in kN, the part of it that the bolts cause", examples=[60]
    )
    load_factor: Annotated[float, Field(ge=1, le=1.5)] = Field(
        1.35, description="Design load over characteristic load, for the member's shear and displacements"
    )
    gamma_concrete: Factor = Field(1.5, description="EN 1992-4: partial factor for the concrete")
    gamma_bars: Factor = Field(1.15, description="EN 1992-4: partial factor for reinforcement")
    gamma_steel_tension: Factor | None = Field(
        None, description="EN 1992-4: for steel in tension. Left out, from f_uk and f_yk", examples=[1.5]
    )
    gamma_steel_shear: Factor | None = Field(
        None, description="EN 1992-4: for steel in shear. Left out, from f_uk and f_yk", examples=[1.25]
    )
