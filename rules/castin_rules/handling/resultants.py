"""The forces in each cut, from the equilibrium of the concrete behind it. Units are N and mm."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from castin_geometry.solids.frame import Array, crosses
from castin_rules.context import weight_of
from castin_rules.handling.blocks import Blocks, Indices
from castin_rules.handling.forces import Body, Loading
from castin_rules.handling.ground import supports_of
from castin_rules.handling.rings import closed

# Cuts that face further up than this are layers, which have no share of the form face of their own.
_ACROSS_THE_FORM = 0.9


def resultants(blocks: Blocks, body: Body, loadings: Sequence[Loading], in_plane: Array | None) -> Array:
    """[cut, loading, 6]: the wrench on the face that looks ahead, about its centre.

    `in_plane` is what a membrane finds, if the cuts form rings.
    """
    frame = blocks.frame
    ups = np.array([loading.up for loading in loadings]).dot(frame.axes.T)
    (holders, volumes), lengths = blocks.wedges, blocks.reaches.ravel() / 2
    places = np.concatenate([blocks.centres, blocks.centres])
    places[:, 2] += (blocks.reaches * [[-1 / 3], [1 / 3]]).ravel()
    density = 1e3 * weight_of(body.solid) / volumes.sum()
    masses = _moments(blocks.count, holders, places, density * volumes)
    xx, xy, yy = density * (np.concatenate([blocks.inertia, blocks.inertia]).T * lengths)
    masses[:, [4, 5, 7, 8]] += _summed(blocks.count, holders, np.column_stack([xx, xy, xy, yy]))
    if len(body.lumps):
        lumps = frame.to_local(body.lumps)
        masses += _moments(blocks.count, blocks.holding(lumps), lumps, 1e3 * body.lump_weights)
    # Each block's vertical load and its first moment, for each loading.
    hung = masses[:, None, :4] * np.array([loading.factor for loading in loadings])[:, None]
    for index, loading in enumerate(loadings):
        if loading.adhesion:
            shares = _form_face(blocks, ups[index], lengths, volumes)
            hung[:, index] += 1e3 * loading.adhesion * _moments(blocks.count, holders, places, shares)[:, :4]
    loads = np.concatenate([hung[:, :, :1] * -ups, crosses(ups, hung[:, :, 1:])], axis=2)
    _add_supports(loads, blocks, body, loadings)
    _add_inertia(loads, masses)
    behind = blocks.passed_on(loads.reshape(blocks.count, -1)).reshape(-1, len(loadings), 6)
    found = -(behind if in_plane is None else closed(blocks, behind, in_plane))
    found[..., 3:] -= crosses(blocks.centres[:, None], found[..., :3])
    return found


def _moments(count: int, holders: Indices, places: Array, weights: Array) -> Array:
    """For each block, the sum of its weights, their 3 first moments and their 9 second moments."""
    first = weights[:, None] * places
    rows = np.column_stack([weights, first, (first[:, :, None] * places[:, None]).reshape(-1, 9)])
    return _summed(count, holders, rows)


def _summed(count: int, holders: Indices, rows: Array) -> Array:
    width = rows.shape[1]
    cells = (width * holders[:, None] + np.arange(width)).ravel()
    return np.asarray(np.bincount(cells, rows.ravel(), width * count), dtype=float).reshape(count, width)


def _form_face(blocks: Blocks, up: Array, lengths: Array, volumes: Array) -> Array:
    """Each wedge's share of the shadow."""
    if abs(up[2]) < _ACROSS_THE_FORM:
        across = blocks.corners.dot([-up[1], up[0]])
        volumes = lengths * np.tile(across.max(axis=1) - across.min(axis=1), 2)
    return np.asarray(volumes / volumes.sum())


def _add_supports(loads: Array, blocks: Blocks, body: Body, loadings: Sequence[Loading]) -> None:
    points, forces, feet = zip(*(supports_of(body, loading) for loading in loadings), strict=True)
    which = [index for index, own in enumerate(points) for _ in own]
    frame = blocks.frame
    arms, pulls = frame.to_local(np.concatenate(points)), 1e3 * np.concatenate(forces).dot(frame.axes.T)
    holders = blocks.holding(frame.to_local(np.concatenate(feet)))
    wrenches = np.concatenate([pulls, crosses(arms, pulls)], axis=1)
    loads += _summed(loads.size // 6, holders * len(loadings) + which, wrenches).reshape(loads.shape)


def _add_inertia(loads: Array, masses: Array) -> None:
    """What the supports leave unbalanced sets the element swinging, and its mass resists that."""
    weight, first, second = masses[:, 0, None, None], masses[:, 1:4], masses[:, 4:].reshape(-1, 3, 3)
    each = np.zeros((len(masses), 6, 6))
    each[:, :3, :3] = weight * np.eye(3)
    each[:, [3, 4, 5], [2, 0, 1]] = each[:, [2, 0, 1], [3, 4, 5]] = first[:, [1, 2, 0]]
    each[:, [3, 4, 5], [1, 2, 0]] = each[:, [1, 2, 0], [3, 4, 5]] = -first[:, [2, 0, 1]]
    each[:, 3:, 3:] = second.trace(axis1=1, axis2=2)[:, None, None] * np.eye(3) - second
    accelerations = np.linalg.solve(each.sum(axis=0), loads.sum(axis=0).T)
    loads -= (each @ accelerations).transpose(0, 2, 1)
