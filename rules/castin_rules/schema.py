"""The base of everything that is read from a project file or a catalogue."""

import math
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]


class Table(BaseModel):
    """A TOML table. Strict, so that `true` is no number and "30" is not read as 30."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)


def _has_length(direction: list[float]) -> list[float]:
    if not any(direction):
        raise ValueError("it has no direction; write it like [0, 1, 0]")
    return direction


Direction = Annotated[list[float], Field(min_length=3, max_length=3), AfterValidator(_has_length)]


def unit_vector(direction: list[float]) -> tuple[float, float, float]:
    # Scaled first, as the square of what a user may write can overflow.
    x, y, z = (part / max(map(abs, direction)) for part in direction)
    length = math.hypot(x, y, z)
    return x / length, y / length, z / length
