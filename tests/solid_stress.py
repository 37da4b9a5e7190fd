"""An element made of boxes as a coarse solid of Wilson's bricks: a second opinion on cuts and plates.

It shares no code with them, and takes only the legs' forces from castin.
"""

from itertools import pairwise, product

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import splu

from handled import WEIGHT

CORNERS = np.array([*product((-1, 1), repeat=3)])
LAW = 30_000 / 1.2 * (np.diag([1, 1, 1, 0.5, 0.5, 0.5]) + np.pad(np.full((3, 3), 1 / 3), (0, 3)))
PAIRS = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)]


def _strains(size, at):
    factors = 1 + CORNERS * at
    slopes = np.array([CORNERS[:, a] * np.delete(factors, a, 1).prod(axis=1) / 8 for a in range(3)])
    slopes = np.hstack([slopes, np.diag(-2.0 * np.array(at))]) * 2 / np.array(size)[:, None]
    rows = np.zeros((6, 11, 3))
    for row, (a, b) in enumerate(PAIRS):
        rows[row, :, a], rows[row, :, b] = slopes[b], slopes[a]
    return rows.reshape(6, 33)


def _brick(size):
    """Its stiffness, and from its moves the stresses in its middle and in that of each upper face."""
    gauss = [_strains(size, corner / 3**0.5) for corner in CORNERS]
    full = sum(rows.T @ LAW @ rows for rows in gauss) * np.prod(size) / 8
    whole = np.vstack([np.eye(24), -np.linalg.solve(full[24:, 24:], full[24:, :24])])
    return whole.T @ full @ whole, np.array([LAW @ _strains(size, at) @ whole for at in np.eye(4, 3, -1)])


class Bricks:
    def __init__(self, boxes, holes=(), cell=200):
        """A box is its two corners."""
        ends = np.reshape([*boxes, *holes], (-1, 3)).clip(np.min(boxes, (0, 1)), np.max(boxes, (0, 1)))
        self.lines = [
            np.unique(
                [
                    x
                    for a, b in pairwise(np.unique(own))
                    for x in np.linspace(a, b, int((b - a - 1) / cell) + 2)
                ]
            )
            for own in ends.T
        ]
        self.middles = np.stack(np.meshgrid(*((x[1:] + x[:-1]) / 2 for x in self.lines), indexing="ij"), 3)
        self.sizes = np.stack(np.meshgrid(*map(np.diff, self.lines), indexing="ij"), 3)

        def within(some):
            return np.any([((low < self.middles) & (self.middles < high)).all(3) for low, high in some], 0)

        self.full = within(boxes) & ~within(holes)
        places = np.argwhere(self.full)[:, None] + (CORNERS + 1) // 2
        places, nodes = np.unique(places.reshape(-1, 3), axis=0, return_inverse=True)
        self.points = np.column_stack([x[own] for x, own in zip(self.lines, places.T, strict=True)])
        self.nodes = nodes.reshape(-1, 8)
        self.freedoms = (3 * self.nodes[:, :, None] + np.arange(3)).reshape(-1, 24)
        sizes, kinds = np.unique(self.sizes[self.full].round(3), axis=0, return_inverse=True)
        stiffness, self.recovery = (np.array(own)[kinds] for own in zip(*map(_brick, sizes), strict=True))
        entries = self.freedoms.repeat(24, 1).ravel(), np.tile(self.freedoms, 24).ravel()
        self.stiffness = sparse.csc_array((stiffness.ravel(), entries))
        self.volumes = np.bincount(self.nodes.ravel(), self.sizes[self.full].prod(1).repeat(8) / 8)
        self._free = self._factorised(0.0)

    def _factorised(self, springs):
        # A trace of mass holds it in place.
        diagonal = (1e-12 * self.volumes[:, None] + springs * np.ones(3)).ravel()
        matrix = (self.stiffness + sparse.diags_array(diagonal)).tocsc()
        return splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})

    def _moves(self, loading, is_packed):
        loads = -np.outer(self.volumes, loading.up) * (
            WEIGHT * loading.factor + 1e3 * loading.adhesion / self.volumes.sum()
        )
        middles, sizes = self.middles[self.full], self.sizes[self.full]
        for point, force, foot in zip(loading.points, 1e3 * loading.forces, loading.feet, strict=True):
            brick = (abs(foot - middles) - sizes / 2).clip(0).sum(1).argmin()
            loads[self.nodes[brick]] += np.outer(
                (1 + CORNERS * 2 * (point - middles[brick]) / sizes[brick]).prod(1) / 8, force
            )
        if loading.to_ground is None:
            return self._free.solve(loads.ravel())
        reach, height = self.points @ loading.to_ground, self.points @ loading.up
        resting = reach > reach.max() - 1
        if not is_packed:
            resting &= height < height[resting].min() + 1
        while True:
            moves = self._factorised(1e6 * np.outer(resting, abs(loading.up))).solve(loads.ravel())
            lifted = resting & (moves.reshape(-1, 3) @ loading.up > 0)
            if not lifted.any() or resting.sum() - lifted.sum() < 2:
                return moves
            resting &= ~lifted

    def stress(self, loading, thickness, is_packed=False):
        """The greatest of both measures, with the cut's axis and its place."""
        stresses = np.zeros((*self.full.shape, 4, 6))
        stresses[self.full] = (
            self.recovery @ self._moves(loading, is_packed)[self.freedoms][:, None, :, None]
        )[..., 0]
        found = []
        for normal in range(3):
            middle = stresses[..., 0, normal]
            rises = stresses[..., 1:, normal] - middle[..., None]
            found += [*self._in_pieces(normal, middle, rises), *self._on_faces(normal, stresses, thickness)]
        return max(found)

    def _runs(self, cells, *axes):
        joined = np.zeros((3, 3, 3))
        for axis in axes:
            joined[tuple(slice(None) if one == axis else 1 for one in range(3))] = 1
        labels = ndimage.label(cells, joined)[0]
        return [(box, labels[box] == n) for n, box in enumerate(ndimage.find_objects(labels), 1)]

    def _in_pieces(self, normal, middle, rises):
        """N / A + M / W in each piece of each cut."""
        others = [axis for axis in range(3) if axis != normal]
        for box, own in self._runs(self.full, *others):
            places, halves = self.middles[box][own], self.sizes[box][own][:, others] / 2
            areas, values = halves.prod(1), middle[box][own]
            arms = (places - areas @ places / areas.sum())[:, others]
            inertia = arms.T * areas @ arms + np.diag(areas @ halves**2 / 3)
            moments = areas @ (arms * values[:, None] + halves * rises[box][own][:, others] / 3)
            slope = np.linalg.solve(inertia, moments)
            yield (
                areas @ values / areas.sum() + (arms @ slope + halves @ abs(slope)).max(),
                normal,
                *places.mean(0),
            )

    def _on_faces(self, normal, stresses, thickness):
        """The principal stress of the mean over 15 thicknesses, along each face of at least four."""
        for face, side in product({0, 1, 2} - {normal}, (-1, 1)):
            along, beyond = 3 - normal - face, np.roll(np.pad(self.full, 1), -side, face)[1:-1, 1:-1, 1:-1]
            for box, _ in self._runs(self.full & ~beyond, along):
                lengths, own = self.sizes[box][..., along].ravel(), stresses[box].reshape(-1, 4, 6)
                shear = PAIRS.index((min(normal, along), max(normal, along)))
                values = (own[:, 0] + side * (own[:, face + 1] - own[:, 0]))[:, [normal, along, shear]]
                ends, *sums = (np.append(0, one.cumsum()) for one in (lengths, *(lengths * values.T)))
                if (width := min(15 * thickness, ends[-1])) >= 4 * thickness:
                    starts = np.linspace(0, ends[-1] - width, 12)
                    a, b, c = (
                        np.interp(starts + width, ends, one) - np.interp(starts, ends, one) for one in sums
                    )
                    yield (
                        ((a + b) / 2 + np.hypot((a - b) / 2, c)).max() / width,
                        normal,
                        *self.middles[box].mean((0, 1, 2)),
                    )
