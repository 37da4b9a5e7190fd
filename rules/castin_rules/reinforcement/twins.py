"""Finds bars that lie in one another's place. Some exports hold a bar twice, in its group and alone."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from castin_geometry.model.bars import Bar
from castin_geometry.solids.frame import Array

# Less than any bar is thick, and more than two ways of drawing one differ by.
_SAME = 2.5
# Of the six limits of a bar's box. They are unlike, so that few boxes have nearly the same sum.
_WEIGHTS = np.array([0.31, 0.47, 0.73, 0.29, 0.53, 0.67])


def twins(bars: Sequence[Bar], boxes: Array, areas: Sequence[float]) -> set[int]:
    """Those to leave out: of each pair the stronger. A box is a row of the least x, y, z and the greatest."""
    sums = boxes @ _WEIGHTS
    order = sums.argsort()
    sums, boxes = sums[order], boxes[order]
    dropped: set[int] = set()
    for shift in range(1, len(bars)):
        near = (sums[shift:] - sums[:-shift] <= _SAME * _WEIGHTS.sum()).nonzero()[0]
        if not len(near):
            break
        near = near[np.abs(boxes[near + shift] - boxes[near]).max(axis=1) <= _SAME]
        for one, other in zip(order[near].tolist(), order[near + shift].tolist(), strict=True):
            if one not in dropped and other not in dropped and _coincide(bars[one], bars[other]):
                dropped.add(one if areas[one] > areas[other] else other)
    return dropped


def _coincide(one: Bar, other: Bar) -> bool:
    """Whatever their points and their sense, and with corners drawn sharp or bent."""
    if one.line.shape == other.line.shape and np.abs(one.line - other.line).max() <= _SAME:
        return True
    return _follows(one, other) and _follows(other, one)


def _follows(one: Bar, other: Bar) -> bool:
    points = np.concatenate([one.line, (one.line[1:] + one.line[:-1]) / 2])
    offsets, chords = points[:, None] - other.line[:-1], np.diff(other.line, axis=0)
    shares = ((offsets * chords).sum(axis=2) / np.maximum((chords**2).sum(axis=1), 1e-9)).clip(0, 1)
    distances = np.linalg.norm(offsets - shares[..., None] * chords, axis=2).min(axis=1)
    # A sharp corner lies up to two diameters outside its bend.
    return bool(distances.max() <= 2 * one.diameter and distances.min() <= _SAME)
