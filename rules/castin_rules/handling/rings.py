"""How lintels, sills and piers share what statics leaves open: by the least work, as the bars of a frame."""

from __future__ import annotations

import numpy as np

from castin_geometry.solids.frame import Array
from castin_rules.handling.blocks import Blocks

# E / G for ν = 0.2, and a rectangle's factor on shear.
_SHEAR, _SHAPE = 2.4, 1.2


def closed(blocks: Blocks, to_centres: Array, wrenches: Array, in_plane: Array) -> Array:
    """[cut, 6, loading], from what acts behind each cut while the rings are open. All are about the origin.

    In their plane they come as near as statics allows to `in_plane`, and across it they do the least work.
    """
    signs = blocks.rings
    cuts, count = signs.shape
    flexibility = to_centres.transpose(0, 2, 1) @ _flexibilities(blocks) @ to_centres
    each = (signs[:, :, None] * flexibility.reshape(-1, 1, 36)).reshape(cuts, -1)
    matrix = signs.T.dot(each).reshape(count, count, 6, 6).transpose(0, 2, 1, 3).reshape(6 * count, -1)
    gaps = signs.T.dot((flexibility @ (in_plane - wrenches)).reshape(cuts, -1)).reshape(6 * count, -1)
    scale = matrix.diagonal()[:, None] ** -0.5
    closing = scale * np.linalg.solve(scale * matrix * scale.T + 1e-12 * np.eye(6 * count), scale * gaps)
    return np.asarray(wrenches + signs.dot(closing.reshape(count, -1)).reshape(wrenches.shape))


def _flexibilities(blocks: Blocks) -> Array:
    """Of the length that each cut stands for, times E, for wrenches about its centre."""
    xx, xy, yy = blocks.inertia.T
    length = (blocks.reaches[0] + blocks.reaches[1]) / 2
    axial, bending = length / blocks.area, length / (xx * yy - xy * xy)
    own = np.zeros((len(length), 6, 6))
    own[:, 0, 0] = own[:, 1, 1] = _SHEAR * _SHAPE * axial
    own[:, 2, 2] = axial
    own[:, 3, 3], own[:, 4, 4] = bending * xx, bending * yy
    own[:, 3, 4] = own[:, 4, 3] = bending * xy
    own[:, 5, 5] = 3 * _SHEAR * axial / blocks.thickness**2
    return own
