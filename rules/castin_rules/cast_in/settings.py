"""The `[cast_in]` table of the project file."""

from pydantic import Field

from castin_rules.schema import Table


class Settings(Table):
    facing_verified: bool = Field(
        False, description="What holds the facing of a panel without sandwich anchors is verified elsewhere"
    )
