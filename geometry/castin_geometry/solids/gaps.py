"""Distances between straight steps and triangles. A set of steps is an array of n × 2 ends × 3."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from castin_geometry.solids.frame import Array, crosses, dots

Indices = NDArray[np.int64]
_PAIRS_AT_ONCE = 200_000
_NEXT = np.array([1, 2, 0])


class Gaps(NamedTuple):
    """Pairs of a step and a triangle, the nearest first."""

    steps: Indices
    triangles: Indices
    widths: Array
    on_step: Array
    on_triangle: Array


_NONE = Gaps(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty((0, 3)), np.empty((0, 3)))


def boxes_of(corners: Array) -> Array:
    """Of steps or triangles."""
    first, second, last = corners[:, 0], corners[:, 1], corners[:, -1]
    low, high = np.minimum(np.minimum(first, second), last), np.maximum(np.maximum(first, second), last)
    return np.concatenate([low, high], axis=1)


def box_gaps(first: Array, second: Array) -> Array:
    """Broadcasts over all but the last axis."""
    apart = np.maximum(np.maximum(first[..., :3] - second[..., 3:], second[..., :3] - first[..., 3:]), 0.0)
    return np.asarray(np.sqrt(np.einsum("...i,...i->...", apart, apart)))


def clipped(steps: Array, box: Array) -> tuple[Indices, Array]:
    """Those that run in the box, and what of each does."""
    start, along = steps[:, 0], steps[:, 1] - steps[:, 0]
    safe = np.where(np.abs(along) < 1e-12, 1e-12, along)
    low, high = (box[:3] - start) / safe, (box[3:] - start) / safe
    enter, leave = (
        np.minimum(low, high).max(axis=1, initial=0.0),
        np.maximum(low, high).min(axis=1, initial=1.0),
    )
    kept = np.flatnonzero(enter < leave)
    shares = np.column_stack([enter[kept], leave[kept]])
    return kept, start[kept, None] + shares[:, :, None] * along[kept, None]


def gaps_under(limit: float, steps: Array, corners: Array) -> Gaps:
    """All pairs that are nearer to each other than the limit."""
    boxes, size = boxes_of(corners), _PAIRS_AT_ONCE // (len(corners) + 1) + 1
    found = []
    for first in range(0, len(steps), size):
        some = steps[first : first + size]
        rows, columns = np.nonzero(box_gaps(boxes_of(some)[:, None], boxes) < limit)
        if not len(rows):
            continue
        some, near = some[rows], corners[columns]
        normals = crosses(near[:, 1] - near[:, 0], near[:, 2] - near[:, 0])
        sizes = np.sqrt(dots(normals, normals))
        normals /= np.maximum(sizes, 1e-9)[:, None]
        heights = dots(some - near[:, :1], normals[:, None])
        kept = (heights.min(axis=1) < limit) & (heights.max(axis=1) > -limit) & (sizes > 1e-9)
        if kept.any():
            found.append(
                (rows[kept] + first, columns[kept], *_nearest(some[kept], near[kept], normals[kept]))
            )
    if not found:
        return _NONE
    rows, columns, widths, on_step, on_triangle = (np.concatenate(each) for each in zip(*found, strict=True))
    order = widths.argsort(kind="stable")[: (widths < limit).sum()]
    return Gaps(rows[order], columns[order], widths[order], on_step[order], on_triangle[order])


def _nearest(steps: Array, corners: Array, normals: Array) -> tuple[Array, Array, Array]:
    """For each pair: at a side of the triangle, under an end of the step, or where that goes through."""
    start, along = steps[:, :1], steps[:, 1:] - steps[:, :1]
    sides = corners.take(_NEXT, 1) - corners
    on_step, on_side = _between_steps(start, along, corners, sides)
    heights = dots(steps - corners[:, :1], normals[:, None])
    drop = heights[:, 0] - heights[:, 1]
    through = (heights[:, 0] / np.where(np.abs(drop) < 1e-12, 1e-12, drop)).clip(0, 1)
    points = np.concatenate([steps, start + through[:, None, None] * along], axis=1)
    feet = points - dots(points - corners[:, :1], normals[:, None])[:, :, None] * normals[:, None]
    inwards = crosses(normals[:, None], sides)
    within = (dots(feet[:, :, None] - corners[:, None], inwards[:, None]) >= 0).all(axis=2)
    ours, theirs = np.concatenate([on_step, points], axis=1), np.concatenate([on_side, feet], axis=1)
    widths = np.sqrt(dots(ours - theirs, ours - theirs))
    widths[:, 3:][~within] = np.inf
    best = np.arange(len(steps)), widths.argmin(axis=1)
    return widths[best], ours[best], theirs[best]


def _between_steps(p: Array, u: Array, q: Array, v: Array) -> tuple[Array, Array]:
    """The nearest points of the steps p + s u and q + t v."""
    uu, vv, uv = np.maximum(dots(u, u), 1e-12), np.maximum(dots(v, v), 1e-12), dots(u, v)
    up, vp = dots(u, p - q), dots(v, p - q)
    s = ((uv * vp - vv * up) / np.maximum(uu * vv - uv * uv, 1e-12)).clip(0, 1)
    t = ((uv * s + vp) / vv).clip(0, 1)
    s = ((uv * t - up) / uu).clip(0, 1)
    return p + s[..., None] * u, q + t[..., None] * v
