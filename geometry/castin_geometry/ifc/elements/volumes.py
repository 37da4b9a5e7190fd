"""Holds a solid against the NetVolume that the file states, and decides which of the two is wrong."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.model.reasons import waiting
from castin_geometry.solids.solid import Solid

_AGREES = 0.02
# For two readings of one shape, which differ only in their chords.
_SAME = 0.01
# In mm³: cubic mm, cm, dm, m, inches, feet and yards.
_UNITS = (1.0, 1e3, 1e6, 1e9, 25.4**3, 304.8**3, 914.4**3)
_OVERRULE = "or, if the shape is right, set compare_net_volume = false under [concrete]"


class Comparison(NamedTuple):
    """Both are empty if the volumes agree, or none is stated."""

    note: str = ""
    problem: str = ""


def compare_volume(
    objects: Objects, unit: CastUnit, node: Node, parts: Mapping[Node, Solid], volumes: Sequence[float]
) -> Comparison:
    """`node` is one of `parts`, or their assembly. Its NetVolume may mean any of these volumes in mm³."""
    wrong = [
        (value, sizes[0])
        for value, sizes in _stated(objects, node)
        if not any(_near(volume, value * size, _AGREES) for size in sizes for volume in volumes)
    ]
    if not wrong:
        return Comparison()
    stated = max(value * size for value, size in wrong)
    ours, theirs = (f"{volume * 1e-9:.4g} m³" for volume in (volumes[0], stated))
    differs = f"its shape holds {ours}, but the file states a NetVolume of {theirs}"
    names = [name for each in (unit.root, *unit.concrete) for name in (each.name, *each.aliases)]
    if not objects.answers.compares_volume(names):
        return Comparison(f"{differs}; the shape is taken, as compare_net_volume = false")
    if all(any(_near(v, value * size, _SAME) for size in _UNITS for v in volumes) for value, _ in wrong):
        return Comparison(f"{differs}; the shape is taken, as that is its volume in another unit")
    # No kernel can tell that a part was left out of the export.
    if node not in parts and stated > max(volumes):
        return Comparison(
            problem=waiting(
                f"{differs}; export it with all its parts, {_OVERRULE}", "concrete", "compare_net_volume"
            )
        )
    if all(_is_confirmed(objects, part, solid) for part, solid in parts.items()):
        return Comparison(f"{differs}; the shape is taken, as a second kernel, OpenCascade, builds the same")
    return Comparison(
        problem=waiting(
            f"{differs}; export it again, as a B-rep if need be, {_OVERRULE}",
            "concrete",
            "compare_net_volume",
        )
    )


def _stated(objects: Objects, node: Node) -> list[tuple[float, list[float]]]:
    """Each number, with the sizes in mm³ that its unit may have."""
    found = []
    for item in objects.facts(node).get("volume", []):
        unit = item.own_unit or objects.properties.project_unit("VOLUMEUNIT")
        sizes = [unit * 1e9] if unit else [1e9, objects.properties.mm**3]
        found += [(value, sizes) for value in item.values if isinstance(value, int | float) and value != 0]
    return found


def _is_confirmed(objects: Objects, node: Node, solid: Solid) -> bool:
    try:
        return _near(objects.shapes.second_volume(node.entity), solid.volume, _SAME)
    except ShapeError:
        return False


def _near(volume: float, other: float, share: float) -> bool:
    return math.isfinite(other) and abs(volume - other) <= share * other
