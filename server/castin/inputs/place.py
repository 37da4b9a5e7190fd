"""The `[place]` table of the project file."""

from pydantic import Field

from castin_rules.schema import Table


class PlaceSettings(Table):
    products: list[str] = Field(
        ["*"], min_length=1, description="Globs on the names of the products that `castin place` may use"
    )
    precast: bool | None = Field(
        None,
        description="Whether elements get anchors. Left out, all do but those that are cast on site",
        examples=[True],
    )
