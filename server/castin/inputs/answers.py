"""The `[model]` table and `[[material]]` entries: how a model's concrete is to be read."""

from __future__ import annotations

from typing import Self

from pydantic import Field, model_validator

from castin_geometry.model.answers import MaterialKind, StatedMaterial
from castin_rules.schema import Positive, Table

# In kN/m³. Lead weighs 114, and a larger number was meant as kg/m³.
_HEAVIEST = 120.0


class ModelSettings(Table):
    element_number: str | bool = Field(
        True,
        description="The name of the property that ties an element's loose parts together; "
        "true for the usual names, false for none",
    )


class MaterialEntry(Table):
    name: str = Field(description="The material's name; * stands for any text")
    kind: MaterialKind = Field(description="What it is")
    unit_weight: Positive | None = Field(None, description='In kN/m³, for the kind "other"')

    @model_validator(mode="after")
    def _weighs_only_others(self) -> Self:
        if self.unit_weight is not None and self.kind != "other":
            raise ValueError('unit_weight goes only with kind = "other"')
        if (self.unit_weight or 0.0) > _HEAVIEST:
            raise ValueError(f"unit_weight is in kN/m³, and nothing weighs more than {_HEAVIEST:g}")
        return self

    def stated(self) -> StatedMaterial:
        return StatedMaterial(self.name, self.kind, self.unit_weight)
