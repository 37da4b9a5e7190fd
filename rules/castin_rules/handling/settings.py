"""The [handling] table of the project file."""

from pydantic import Field

from castin_rules.schema import Table


class Settings(Table):
    check: bool = Field(
        True, description="False where the element's strength in handling is verified elsewhere: a condition"
    )
    allowed_stress: float | None = Field(
        None,
        gt=0,
        le=20,
        description="Tensile stress in N/mm² at every stage, in place of the limit from the cube strength",
        examples=[2.0],
    )
    prestressed: bool | None = Field(
        None,
        description="Prestressed elements are not checked. Left out, tendons, names and properties tell",
        examples=[False],
    )
