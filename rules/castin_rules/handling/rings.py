"""How lintels, sills and piers share what statics leaves open: by the least work, as the bars of a frame."""

from __future__ import annotations

import numpy as np

from castin_geometry.solids.frame import Array
from castin_rules.handling.blocks import Blocks, Indices

# E / G for ν = 0.2, and a rectangle's factor on shear.
_SHEAR, _SHAPE = 2.4, 1.2


def closed(blocks: Blocks, wrenches: Array, in_plane: Array) -> Array:
    """[cut, loading, 6], from what acts behind each cut while the rings are open.

    In their plane they come as near as statics allows to `in_plane`, and across it they do the least work.
    """
    count = len(blocks.loops)
    along = blocks.rings
    within = np.flatnonzero(along.any(axis=1))
    signs, flexibility = along[within], _flexibilities(blocks, within)
    each = (signs[:, :, None] * flexibility.reshape(-1, 1, 36)).reshape(len(within), -1)
    matrix = (signs.T @ each).reshape(count, count, 6, 6).transpose(0, 2, 1, 3).reshape(6 * count, -1)
    strained = flexibility @ (in_plane - wrenches)[within].transpose(0, 2, 1)
    gaps = (signs.T @ strained.reshape(len(within), -1)).reshape(6 * count, -1)
    scale = 1 / np.sqrt(matrix.diagonal())[:, None]
    closing = scale * np.linalg.solve(scale * matrix * scale.T + 1e-12 * np.eye(6 * count), scale * gaps)
    return np.asarray(
        wrenches + (along @ closing.reshape(count, -1)).reshape(len(along), 6, -1).swapaxes(1, 2)
    )


def _flexibilities(blocks: Blocks, cuts: Indices) -> Array:
    """Of the length that each cut stands for, times E, for wrenches about the origin."""
    area, (xx, xy, yy) = blocks.area[cuts], blocks.inertia[cuts].T
    length = blocks.reaches[:, cuts].sum(axis=0) / 2
    own = np.zeros((len(cuts), 6, 6))
    own[:, 0, 0] = own[:, 1, 1] = _SHEAR * _SHAPE * length / area
    own[:, 2, 2] = length / area
    bending = length / (xx * yy - xy * xy)
    own[:, 3, 3], own[:, 4, 4] = bending * xx, bending * yy
    own[:, 3, 4] = own[:, 4, 3] = bending * xy
    own[:, 5, 5] = _SHEAR * length * 3 / (area * blocks.thickness[cuts] ** 2)
    to_centre = np.tile(np.eye(6), (len(cuts), 1, 1))
    arms = blocks.centres[cuts]
    to_centre[:, [3, 4, 5], [1, 2, 0]] = arms[:, [2, 0, 1]]
    to_centre[:, [3, 4, 5], [2, 0, 1]] = -arms[:, [1, 2, 0]]
    return np.asarray(to_centre.transpose(0, 2, 1) @ own @ to_centre)
