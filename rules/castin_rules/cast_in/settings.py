"""The `[cast_in]` table of the project file."""

from castin_rules.schema import Table


class Settings(Table):
    pass
