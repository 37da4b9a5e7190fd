"""What the project file says about a model's concrete, where the model leaves it open."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from castin_geometry.model.anchors import Labels

MaterialKind = Literal["concrete", "insulation", "steel", "air", "coating", "other"]


@dataclass(frozen=True, slots=True)
class StatedMaterial:
    # A glob.
    name: str
    kind: MaterialKind
    # In kN/m³.
    unit_weight: float | None = None


@dataclass(frozen=True, slots=True)
class Answers:
    # The first that matches counts.
    materials: tuple[StatedMaterial, ...] = ()
    # A glob on the property that holds it; True for the usual names, and False for none.
    element_number: str | bool = True
    # Whether an object is cast with the element that it touches; None if the project does not say.
    cast_on: Callable[[Labels], bool | None] = lambda labels: None
    # Whether the element of these names, tags and ids is held against its NetVolume.
    compares_volume: Callable[[Sequence[str]], bool] = lambda names: True


NO_ANSWERS = Answers()
