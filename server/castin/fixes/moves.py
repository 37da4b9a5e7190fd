"""The moves to try for an anchor: out of a clash, and those of its kind, kept clear of bars and parts."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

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
# So many moves are tried where they are unlikely to cure all that fails.
_FEW = 2


def candidate_moves(state: Trial, site: Site) -> Iterator[Offsets]:
    if site.anchor.identity.kind is Kind.UNKNOWN:
        # Nothing tells where it may stand, or what must move with it.
        return iter(())
    causes = {check_id.partition(".")[0] for check_id in state.failures(site.global_id)}
    clearing, is_obstructed = Clearing(*state.cast_in), "cast_in" in causes
    moves = _of_its_kind(state, site, clearing if is_obstructed or clearing.has_obstacles else None)
    if is_obstructed:
        moves = chain(
            islice(_out_of_the_way(state, site, clearing), _FEW if len(causes) > 1 else None), moves
        )
    # A move seldom supplies missing bars. A second search then takes them as added.
    return islice(moves, _FEW) if "reinforcement" in causes else moves


def _out_of_the_way(state: Trial, site: Site, clearing: Clearing) -> Iterator[Offsets]:
    fixes, context, settings = state.rules_for(site)
    together = next(fixes.moving_with(context, settings, site, np.zeros(3)))
    for step in clearing.steps(site, together, fixes.permitted_region(context, settings, site)):
        for offsets in fixes.moving_with(context, settings, site, step):
            if clearing.is_clear({key: move for key, move in offsets.items() if key not in together}):
                yield offsets


def _of_its_kind(state: Trial, site: Site, clearing: Clearing | None) -> Iterator[Offsets]:
    fixes, context, settings = state.rules_for(site)
    for offsets in fixes.candidate_moves(context, settings, site):
        if clearing and not clearing.is_clear(offsets):
            region = fixes.permitted_region(context, settings, site) if site.global_id in offsets else None
            for step in islice(clearing.steps(site, offsets, region or shapely.Polygon()), _NEAR_EACH):
                yield {anchor_id: offset + step for anchor_id, offset in offsets.items()}
        yield offsets
