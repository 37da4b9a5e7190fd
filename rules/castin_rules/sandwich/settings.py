"""The `[sandwich]` table of the project file."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from castin_rules.schema import Direction, NonNegative, Positive, Table

# The lower bounds catch metres and many centimetres, and the upper ones N and N/mm.
STRONGEST_ANCHOR, STRONGEST_PIN, STIFFEST_PIN = 500, 100, 1000
Length = Annotated[float, Field(ge=1, le=100_000)]
Distance = Annotated[float, Field(ge=20, le=100_000)]
Spacing = Annotated[float, Field(ge=100, le=10_000)]
Stiffness = Annotated[float, Field(ge=0.01, le=10_000)]
Resistance = Annotated[float, Field(gt=0, le=STRONGEST_ANCHOR)]
PinResistance = Annotated[float, Field(gt=0, le=STRONGEST_PIN)]
PinStiffness = Annotated[float, Field(ge=0.01, le=STIFFEST_PIN)]


class Settings(Table):
    horizontal_load: float = Field(
        4.0, description="F_H,d in kN on each supporting anchor, normal to the panel: wind and temperature"
    )
    sideways_load: NonNegative = Field(
        0.0,
        le=10_000,
        description="Design load in kN on each piece of facing, in its plane, to the left or the right",
    )
    cladding_weight: NonNegative = Field(
        0.0, le=100, description="Characteristic weight in kN/m² of brick, stone or tiles on the facing"
    )
    # Release 0.1.0 took any size of these four, so its project files must still open.
    rated_load: Positive | None = Field(
        None, description="F_V,Rd in kN from the maker's type test; not checked without it", examples=[20.0]
    )
    rated_loads: dict[str, Positive] | None = Field(
        None, description="The same by product; goes before rated_load", examples=[{"FA 200-2.0": 20.0}]
    )
    max_distance: Positive | None = Field(
        None,
        description="e_max in mm to the fixed point, from the maker's type test; not checked without it",
        examples=[3000],
    )
    max_distances: dict[str, Positive] | None = Field(
        None, description="The same by product; goes before max_distance", examples=[{"FA 200-2.0": 3000}]
    )
    anchor_stiffness: Stiffness | None = Field(
        None,
        description="The stiffness of a built-in supporting anchor in kN/mm, across the panel",
        examples=[100.0],
    )
    wind_pressure: NonNegative | None = Field(
        None,
        le=50,
        description="The peak velocity pressure q_p in kN/m²; goes before the site's data",
        examples=[0.8],
    )
    wind_speed: float | None = Field(
        None,
        ge=10,
        le=150,
        description="The basic wind velocity v_b in m/s, for EN 1991-1-4",
        examples=[26.0],
    )
    terrain: Literal["0", "I", "II", "III", "IV"] | None = Field(
        None, description='The terrain category: "0", "I", "II", "III" or "IV"', examples=["II"]
    )
    building_height: Positive | None = Field(None, description="In mm, for the wind", examples=[9000])
    orography: float = Field(1.0, ge=1, le=3, description="c_o, for the wind on a hill")
    wind_zone: Literal["A", "B", "C"] = Field(
        "A", description="The worst zone of a side wall that the facing lies in; A is at the corners"
    )
    wind_coefficients: list[float] | None = Field(
        None,
        min_length=2,
        max_length=2,
        description="c_pe for suction and for pressure, in place of those of wind_zone",
        examples=[[-1.7, 1.0]],
    )
    temperature_gradient: NonNegative | None = Field(
        None,
        le=200,
        description="In K between the two surfaces of the facing; it is tried with both signs",
        examples=[4.0],
    )
    pin_load: PinResistance | None = Field(
        None, description="A Connector pin's design resistance to tension in kN", examples=[3.0]
    )
    pin_compression: PinResistance | None = Field(
        None, description="Its design resistance to compression in kN", examples=[2.0]
    )
    pin_stiffness: PinStiffness | None = Field(
        None, description="Its stiffness in kN/mm along its axis", examples=[20.0]
    )
    pin_max_distance: Distance | None = Field(
        None, description="Its greatest distance to the fixed point in mm", examples=[3500]
    )
    pin_max_spacing: Spacing | None = Field(
        None, description="The greatest spacing of the pins in mm", examples=[1000]
    )
    pin_min_edge_distance: Distance | None = Field(
        None, description="A pin's least distance to an edge in mm", examples=[100]
    )
    pin_max_edge_distance: Distance | None = Field(
        None,
        description="How far in mm the outermost pins may be from an edge; else half of pin_max_spacing",
        examples=[300],
    )
    pins_verified: bool = Field(
        False, description="The pins' forces in service and their grid are verified elsewhere"
    )
    hanger_area: Positive | None = Field(
        None,
        description="Hanger bars in mm² at each anchor; without it the required area is a condition",
        examples=[113],
    )
    transverse_area: Positive | None = Field(
        None,
        description="Transverse bars in mm² at each anchor; without it the required area is a condition",
        examples=[57],
    )
    facing: str | None = Field(
        None,
        min_length=1,
        description='Which layer is the facing: a glob on a part\'s name or GlobalId, "thinner" or "thicker"',
        examples=["*outer*"],
    )
    up: Direction | None = Field(
        None,
        description="For panels modelled lying down: the model's direction that points up once they stand",
        examples=[[0, 1, 0]],
    )

    def rated_load_of(self, product: str) -> float | None:
        return (self.rated_loads or {}).get(product, self.rated_load)

    def max_distance_of(self, product: str) -> float | None:
        return (self.max_distances or {}).get(product, self.max_distance)

    @field_validator("building_height")
    @classmethod
    def _in_millimetres(cls, height: float | None) -> float | None:
        if height and height < 2000:
            raise ValueError("it is in mm, so write 9 m as 9000")
        return height

    @field_validator("wind_pressure")
    @classmethod
    def _in_kilopascals(cls, pressure: float | None) -> float | None:
        if pressure and pressure < 0.05:
            raise ValueError("it is in kN/m², so write 800 Pa as 0.8")
        return pressure

    @model_validator(mode="after")
    def _has_a_grid_that_can_be_meant(self) -> Self:
        most = self.pin_max_edge_distance
        if most and self.pin_max_spacing and most > self.pin_max_spacing:
            raise ValueError("pin_max_edge_distance exceeds pin_max_spacing")
        if most and self.pin_min_edge_distance and most < self.pin_min_edge_distance:
            raise ValueError("pin_min_edge_distance exceeds pin_max_edge_distance")
        return self

    @field_validator("wind_coefficients")
    @classmethod
    def _suction_first(cls, values: list[float]) -> list[float]:
        if not -10 <= values[0] < 0 <= values[1] <= 10:
            raise ValueError("the suction comes first and is negative, as in [-1.4, 1.0]")
        return values

    @field_validator("rated_loads", "max_distances")
    @classmethod
    def _by_product(cls, values: dict[str, float] | None) -> dict[str, float] | None:
        """A misspelt name would silently fall back on the general value."""
        from castin_rules.catalogue import Catalogue
        from castin_rules.sandwich.products import built_in

        catalogue = Catalogue(built_in())
        return values and {catalogue.named(name).name: value for name, value in values.items()}
