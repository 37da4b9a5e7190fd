"""The `[sandwich]` table of the project file."""

from __future__ import annotations

from pydantic import Field, field_validator

from castin_rules.schema import Direction, NonNegative, Positive, Table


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
    pin_load: Positive | None = Field(
        None,
        description="A pin's design resistance to tension in kN, for panels that hang lying flat",
        examples=[3.0],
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

    @field_validator("rated_loads", "max_distances")
    @classmethod
    def _by_product(cls, values: dict[str, float] | None) -> dict[str, float] | None:
        """A misspelt name would silently fall back on the general value."""
        from castin_rules.catalogue import Catalogue
        from castin_rules.sandwich.products import built_in

        catalogue = Catalogue(built_in())
        return values and {catalogue.named(name).name: value for name, value in values.items()}
