"""The `[cast_in]` table of the project file."""

from pydantic import Field

from castin_rules.schema import Positive, Table


class Settings(Table):
    cover: Positive | None = Field(
        None, description="Cover in mm to an anchor's buried end, in place of the element's", examples=[20.0]
    )
    facing_verified: bool = Field(
        False, description="What holds the facing of a panel without sandwich anchors is verified elsewhere"
    )
