"""The moves to try for an anchor: out of a clash, and those of its kind, kept clear of bars and parts."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np
import shapely

from castin.fixes.trial import Trial
from castin_geometry.model.anchors import Kind
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import Array
from castin_rules.cast_in.moves import Clearing

Offsets = dict[str, Array]
# So many clear places are tried near each move that ends in a bar or a part.
_NEAR_EACH = 2


def candidate_moves(state: Trial, site: Site) -> Iterator[Offsets]:
    clearing, still = Clearing(*state.cast_in), np.zeros(3)
    is_obstructed = any(check_id.startswith("cast_in.") for check_id in state.failures(site.global_id))
    if site.anchor.identity.kind is Kind.UNKNOWN:
        # Nothing tells where it may stand, or what must move with it.
        return
    fixes, context, settings = state.rules_for(site)
    if is_obstructed:
        together = next(fixes.moving_with(context, settings, site, still))
        for step in clearing.steps(site, together, fixes.permitted_region(context, settings, site)):
            ways = fixes.moving_with(context, settings, site, step)
            yield from sorted(ways, key=lambda offsets: not clearing.is_clear(offsets))
    for offsets in fixes.candidate_moves(context, settings, site):
        if (is_obstructed or clearing.has_obstacles) and not clearing.is_clear(offsets):
            region = fixes.permitted_region(context, settings, site) if site.global_id in offsets else None
            for step in islice(clearing.steps(site, offsets, region or shapely.Polygon()), _NEAR_EACH):
                yield {anchor_id: offset + step for anchor_id, offset in offsets.items()}
        yield offsets
