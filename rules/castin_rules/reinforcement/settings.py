"""The [reinforcement] table of the project file."""

from pydantic import Field

from castin_rules.schema import Table


class Settings(Table):
    complete: bool = Field(
        True, description="False where only some bars are modelled. Those not found then stay conditions"
    )
