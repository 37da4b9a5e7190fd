"""What is said of pipes, boxes and void formers that are not cut out of the concrete."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from castin_geometry.measuring.clashes import box_of
from castin_geometry.measuring.voids import Voids, hole_of, without
from castin_geometry.model.anchors import Kind
from castin_geometry.model.cast_in import CastInPart
from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import touch
from castin_geometry.solids.solid import Solid
from castin_rules.context import Context

# How far from an anchor a void that is not measured may matter: in its depths, and at least in mm.
_DEPTHS, LEAST_REACH = 3.0, 300.0
# Of the element's extent: a greater shift of the centre of gravity changes how it hangs.
_SHIFT = 0.01
_CUT_OUT = "cut it out of the concrete in the model"


def assumptions(voids: Voids) -> list[str]:
    names = ", ".join(dict.fromkeys(f'"{part.keys.name}"' for part in voids.cut))
    text = f"taken as holes, whose sides are edges, though the weight is that of full concrete: {names}"
    return [text] if names else []


def doubts(context: Context, voids: Voids) -> Iterator[tuple[Site, str]]:
    """The anchors whose verdict the holes might make worse than was measured, each with the reason."""
    if not (voids.cut or voids.left):
        return
    shift = _shift(context.solid, voids)
    for site in context.sites:
        kind = site.anchor.identity.kind
        # A panel's layers are measured as they are modelled.
        parts = (*voids.left, *voids.cut) if kind is Kind.SANDWICH else voids.left
        if part := next((part for part in parts if _is_near(context.solid, site, part)), None):
            yield site, f'"{part.keys.name}" may take concrete that it needs; {_CUT_OUT}'
        elif shift and kind is Kind.LIFTING:
            reason = f"voids that are not cut out would move the centre of gravity by {shift:.0f} mm"
            yield site, f"{reason}; cut them out of the concrete in the model"


def _is_near(solid: Solid, site: Site, part: CastInPart) -> bool:
    is_tie = site.anchor.identity.kind is Kind.SANDWICH
    reach = LEAST_REACH if is_tie else max(_DEPTHS * site.reach, LEAST_REACH)
    box = box_of(site.anchor) + np.repeat([-reach, reach], 3)
    if part.bounds is None or not touch(part.bounds.ravel(), box):
        return False
    hole = hole_of(part, solid)
    return hole is None or hole.common(Solid.box(box[:3], box[3:])).volume > 0


def _shift(solid: Solid, voids: Voids) -> float:
    """In mm; 0 if it is slight."""
    rest = without(solid, (*voids.cut, *voids.left))
    shift = rest.centroid - solid.centroid if rest.volume > 0 else np.zeros(3)
    length = float(np.linalg.norm(shift))
    if length < 10:
        return 0.0
    low, high = solid.extent(shift / length)
    return length if length > _SHIFT * (high - low) else 0.0
