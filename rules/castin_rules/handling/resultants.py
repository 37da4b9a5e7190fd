"""The forces in each cut, from the equilibrium of the concrete behind it. Units are N and mm."""

from __future__ import annotations

import numpy as np

from castin_geometry.solids.frame import Array, crosses
from castin_rules.context import weight_of
from castin_rules.handling.blocks import Blocks
from castin_rules.handling.forces import Body
from castin_rules.handling.rings import closed
from castin_rules.handling.supports import Supports
from castin_rules.handling.wrenches import inertias, levers

# Cuts that face further up than this are layers, which have no share of the form face of their own.
_ACROSS_THE_FORM = 0.9
# A wedge's centre lies this part of the way to the station behind its cut, or to that ahead.
_THIRDS = np.array([[-1 / 3], [1 / 3]])
# Where a section's ∫x², ∫xy and ∫y² stand among the 16 moments of a mass.
_SPREAD = np.zeros((3, 16))
_SPREAD[[0, 1, 1, 2], [5, 6, 9, 10]] = 1.0


def resultants(blocks: Blocks, body: Body, supports: Supports, in_plane: Array | None) -> Array:
    """[cut, 6, loading]: the wrench on the face that looks ahead, about its centre.

    `in_plane` is what a membrane finds, if the cuts form rings.
    """
    frame, count = blocks.frame, len(supports.loadings)
    places = _wedge_places(blocks)
    pulls = levers(frame.to_local(supports.points))[:, :, :3].dot(frame.axes) @ supports.forces
    passes = blocks.passing(blocks.holding(frame.to_local(supports.feet)))
    behind, total = passes.dot(pulls.reshape(len(pulls), -1)).reshape(-1, 6, count), pulls.sum(axis=0)
    stuck: dict[tuple[float, ...], Array] = {}
    for index, loading in enumerate(supports.loadings):
        if loading.adhesion:
            stuck.setdefault(tuple(loading.up.tolist()), np.zeros(count))[index] = 1e3 * loading.adhesion
    for up, adhesions in stuck.items():
        suction = _suction(blocks, places, frame.axes.dot(up))
        behind += blocks.passed_on(suction)[:, :, None] * adhesions
        total += suction.sum(axis=0)[:, None] * adhesions
    # Its mass resists all of that: as its weight, and by swinging where the supports leave it unbalanced.
    masses = _masses(blocks, body, places)
    accelerations = np.linalg.solve(inertias(masses.sum(axis=0))[0], total)
    behind -= inertias(blocks.passed_on(masses)).reshape(-1, 6).dot(accelerations).reshape(behind.shape)
    to_centres = levers(-blocks.centres)
    return np.asarray(
        -to_centres @ (behind if in_plane is None else closed(blocks, to_centres, behind, in_plane))
    )


def _wedge_places(blocks: Blocks) -> Array:
    """(1, x, y, z) of each."""
    places = np.ones((2, len(blocks.area), 4))
    places[..., 1:] = blocks.centres
    places[..., 3] += blocks.reaches * _THIRDS
    return places.reshape(-1, 4)


def _masses(blocks: Blocks, body: Body, places: Array) -> Array:
    """For each block, the 16 moments of its weights."""
    holders, volumes = blocks.wedges
    rows = _moments(places, volumes)
    rows += (blocks.reaches[:, :, None] * (blocks.inertia / 2)).reshape(-1, 3).dot(_SPREAD)
    masses = blocks.summed(holders, rows) * (1e3 * weight_of(body.solid) / volumes.sum())
    if len(body.lumps):
        lumps = blocks.frame.to_local(body.lumps)
        rows = _moments(np.column_stack([np.ones(len(lumps)), lumps]), 1e3 * body.lump_weights)
        masses += blocks.summed(blocks.holding(lumps), rows)
    return np.asarray(masses)


def _moments(places: Array, weights: Array) -> Array:
    return np.asarray(((weights[:, None] * places)[:, :, None] * places[:, None]).reshape(-1, 16))


def _suction(blocks: Blocks, places: Array, up: Array) -> Array:
    """For each block, the wrench of its share of 1 N on the form face, by its shadow."""
    holders, shares = blocks.wedges
    if abs(up[2]) < _ACROSS_THE_FORM:
        shares = (blocks.reaches * blocks.widths(up[:, None])[:, 0]).ravel()
    sums = blocks.summed(holders, (shares / shares.sum())[:, None] * places)
    return np.concatenate([sums[:, :1] * -up, crosses(up, sums[:, 1:])], axis=1)
