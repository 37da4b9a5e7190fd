"""How the lintels, sills and piers of a wall share forces in its plane, by a coarse grid in plane stress.

Cuts in one direction cannot tell that: they take a slender pier for a rigid joint. Units are N and mm.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from castin_geometry.solids.frame import Array, Frame, cross
from castin_rules.context import weight_of
from castin_rules.handling.blocks import Blocks, Indices
from castin_rules.handling.forces import Body, Loading
from castin_rules.handling.ground import supports_of
from castin_rules.handling.slices import Slices

_POISSON = 0.2
# Along the longer side, besides the lines at openings and anchors; and the least distance of lines in mm.
_CELLS, _NEAREST_LINE = 10, 30.0
# Of the greatest thickness. It fills the openings, and hands on any load that lies in one.
_VOID = 1e-5
# A cell's corners, anticlockwise from the lowest: their steps along and across, and its deformations.
_ALONG, _ACROSS = np.array([0, 1, 1, 0]), np.array([0, 0, 1, 1])
_X, _Y, _BOW = _ALONG - 0.5, _ACROSS - 0.5, np.array([1.0, -1.0, 1.0, -1.0])
_UX, _UY, _UB, _VX, _VY, _VB = (np.kron(shape, axis) for axis in np.eye(2) for shape in (_X, _Y, _BOW))
_DIRECT, _SHEAR = 1 / (1 - _POISSON**2), 1 / (2 + 2 * _POISSON)
# Times t · b / a, t · a / b and t. Its bending is exact, so one cell will do for a lintel's depth.
_STIFFNESS = np.array(
    [
        _DIRECT * np.outer(_UX, _UX) + _SHEAR * np.outer(_VX, _VX) + np.outer(_UB, _UB) / 12,
        _DIRECT * np.outer(_VY, _VY) + _SHEAR * np.outer(_UY, _UY) + np.outer(_VB, _VB) / 12,
        sum(
            factor * (np.outer(one, other) + np.outer(other, one))
            for factor, one, other in ((_POISSON * _DIRECT, _UX, _VY), (_SHEAR, _UY, _VX))
        ),
    ]
).reshape(3, 64)


class Membrane:
    """Its x is the slices' normal, and its y their axis number `across`."""

    def __init__(self, slices: Slices, across: int, body: Body, loadings: Sequence[Loading]) -> None:
        x, y = slices.frame.z, slices.frame.axes[across]
        frame = self.frame = Frame(slices.frame.origin, np.array([x, y, cross(x, y)]))
        anchors = frame.to_local(np.concatenate([loading.points for loading in loadings]))
        self._lines = _grid(frame.to_local(body.solid.vertices)[body.solid.mesh.edge_ends], anchors)
        xs, ys = self._lines
        thickness = np.zeros((len(xs) - 1, len(ys) - 1))
        for column, middle in enumerate(((xs[1:] + xs[:-1]) / 2).tolist()):
            for piece in slices.at(middle):
                low, high = piece.box[across], piece.box[across + 2]
                covered = ys.clip(low, high)
                thickness[column] += (covered[1:] - covered[:-1]) * (piece.numbers[0] / (high - low))
        self._sizes = a, b = (xs[1:] - xs[:-1])[:, None], (ys[1:] - ys[:-1])[None]
        self._thickness = t = np.maximum(thickness / b, _VOID * (thickness / b).max())
        columns, rows = np.indices(t.shape)
        corners = (columns[..., None] + _ALONG) * len(ys) + rows[..., None] + _ACROSS
        masses = np.bincount(corners.ravel(), np.repeat(t * a * b, 4)).astype(float)
        masses /= masses.sum()
        freedoms = (2 * corners[..., None] + (0, 1)).reshape(*t.shape, 8)
        stiffness = np.stack([t * b / a, t * a / b, t], axis=2) @ _STIFFNESS
        moves = _solved(stiffness, freedoms, masses, self._loads(body, loadings, masses))
        # [deformation, column, row, loading]
        self._deformations = np.moveaxis(np.array([_UX, _UY, _UB, _VX, _VY, _VB]) @ moves[freedoms], 2, 0)

    def _loads(self, body: Body, loadings: Sequence[Loading], masses: Array) -> Array:
        """[node, direction, loading]"""
        axes, loads = self.frame.axes[:2], []
        weights = 1e3 * weight_of(body.solid) * masses
        if len(body.lumps):
            weights = weights + 1e3 * body.lump_weights @ self._spread(body.lumps)
        for loading in loadings:
            points, forces, feet = supports_of(body, loading)
            # What pulls along an anchor reaches the concrete at its foot.
            shanks = points - feet
            along = shanks * ((forces * shanks).sum(axis=1) / ((shanks**2).sum(axis=1) + 1e-9))[:, None]
            spread = self._spread(np.concatenate([points, feet]))
            hung = loading.factor * weights + 1e3 * loading.adhesion * masses
            loads.append(
                1e3 * spread.T @ np.concatenate([forces - along, along]) @ axes.T
                - np.outer(hung, axes @ loading.up)
            )
        return np.stack(loads, axis=2)

    def _spread(self, points: Array) -> Array:
        """[point, node]: by the lever rule onto the corners of its cell."""
        local, shares = self.frame.to_local(points), []
        for axis, lines in enumerate(self._lines):
            numbers = np.arange(len(lines))
            places = np.interp(local[:, axis], lines, numbers)
            shares.append(np.maximum(1 - np.abs(places[:, None] - numbers), 0.0))
        return np.asarray((shares[0][:, :, None] * shares[1][:, None]).reshape(len(points), -1))

    def holds(self, frame: Frame, across: int) -> bool:
        """Whether cuts in this frame, with pieces apart along that axis, run along its grid."""
        own = np.abs(self.frame.axes[:2] @ frame.axes[[2, across]].T)
        return bool(own.max(axis=0).min() > 0.9999)

    def wrenches(self, blocks: Blocks, across: int) -> Array:
        """[cut, loading, 6]: what it finds to act behind each cut, as in `Blocks.passed_on`."""
        turn = (blocks.frame.axes[[2, across]] @ self.frame.axes[:2].T).round()
        along = int(abs(turn[0, 1]))
        ahead, aside = turn[0, along], turn[1, 1 - along]
        (a, b), t = self._sizes, self._thickness
        a, b, t = a[..., None], b[..., None], t[..., None]
        ux, uy, ub, vx, vy, vb = self._deformations
        shear = _SHEAR * t * (uy / b + vx / a)
        if along:
            found = [_DIRECT * t * (vy / b + _POISSON * ux / a) * a, shear * a, t * vb * a * a / b / 12]
            normal, shear, bow = (value.transpose(1, 0, 2) for value in found)
        else:
            normal, shear, bow = (
                _DIRECT * t * (ux / a + _POISSON * vy / b) * b,
                shear * b,
                t * ub * b * b / a / 12,
            )
        lines, sides = self._lines[along], self._lines[1 - along]
        cells = (np.searchsorted(lines, ahead * blocks.centres[:, 2]) - 1).clip(0, len(lines) - 2)
        ends = np.sort(aside * np.array([piece.box[across::2] for piece in blocks.pieces]), axis=1)
        covered = sides.clip(ends[:, :1], ends[:, 1:])
        shares = covered[:, 1:] - covered[:, :-1]
        shares /= np.add.reduceat(shares, blocks.firsts)[blocks.places] + 1e-9
        moments = bow + normal * ((sides[1:] + sides[:-1]) / 2)[:, None]
        moments -= shear * ((lines[1:] + lines[:-1]) / 2)[:, None, None]
        pull, push, moment = (shares[:, None] @ np.array([normal, shear, moments])[:, cells])[:, :, 0]
        wrenches = np.zeros((*pull.shape, 6))
        wrenches[..., 2], wrenches[..., across] = -pull, -ahead * aside * push
        wrenches[..., 4 - across] = (1 - 2 * across) * aside * moment
        return wrenches


def _grid(steps: Array, anchors: Array) -> tuple[Array, Array]:
    """From the solid's edges and the anchors, in the membrane's frame. The longest edges come first."""
    spans = np.abs(steps[:, 1] - steps[:, 0])
    low, high = steps.min(axis=(0, 1)).tolist(), steps.max(axis=(0, 1)).tolist()
    size, found = max(high[0] - low[0], high[1] - low[1]) / _CELLS, []
    for axis in (0, 1):
        long = np.flatnonzero((spans[:, axis] < _NEAREST_LINE) & (spans[:, 1 - axis] > size / 4))
        levels = steps[long[np.argsort(-spans[long, 1 - axis], kind="stable")], 0, axis]
        lines = [low[axis], high[axis]]
        for level in dict.fromkeys([*levels.round().tolist(), *anchors[:, axis].round().tolist()]):
            if all(abs(level - line) > _NEAREST_LINE for line in lines) and lines[0] < level < lines[1]:
                lines.append(level)
        divided = [low[axis]]
        for start, end in pairwise(sorted(lines)):
            count = math.ceil((end - start) / size + 0.4)
            divided += [start + (end - start) * (index + 1) / count for index in range(count)]
        found.append(np.array(divided))
    return found[0], found[1]


def _solved(stiffness: Array, freedoms: Indices, masses: Array, loads: Array) -> Array:
    """Line by line of nodes, each tied to the next alone. A trace of mass holds the free wall in place."""
    count = len(freedoms) + 1
    size = 2 * len(masses) // count
    own = freedoms[0]
    places = (
        np.arange(count - 1)[:, None, None, None] * 4 * size**2 + own[:, :, None] * 2 * size + own[:, None]
    )
    strips = np.bincount(places.ravel(), stiffness.ravel(), (count - 1) * 4 * size**2).astype(float)
    strips = strips.reshape(-1, 2 * size, 2 * size)
    lines = np.zeros((count, size, size))
    lines[:-1] += strips[:, :size, :size]
    lines[1:] += strips[:, size:, size:]
    lines[:, range(size), range(size)] += (
        1e-8 * stiffness.mean(axis=(0, 1)).max() * np.repeat(masses, 2).reshape(count, -1)
    )
    rights, passed = loads.reshape(count, size, -1).copy(), []
    for index, tie in enumerate(strips[:, :size, size:]):
        passed.append(np.linalg.solve(lines[index], np.concatenate([tie, rights[index]], axis=1)))
        carried = tie.T @ passed[-1]
        lines[index + 1] -= carried[:, :size]
        rights[index + 1] -= carried[:, size:]
    moves = [np.linalg.solve(lines[-1], rights[-1])]
    for step in reversed(passed):
        moves.append(step[:, size:] - step[:, :size] @ moves[-1])
    return np.concatenate(moves[::-1])
