"""An upright wall in plane stress by scikit-fem, as a second opinion on the cuts."""

import numpy as np
import skfem
from skfem.helpers import sym_grad
from skfem.models.elasticity import linear_elasticity, linear_stress, plane_stress

from handled import WEIGHT


def linearised_stress(length, height, thickness, openings, stations, foot, factor, cell=100):
    """The greatest N / A + M / W in any piece of a level or plumb cut. All lengths are whole cells."""
    xs, zs = np.arange(0, length + 1, cell), np.arange(-height, 1, cell)
    grid = skfem.MeshQuad.init_tensor(xs, zs)

    def is_concrete(x, z):
        return ~np.any([(x0 < x) & (x < x1) & (z0 < z) & (z < z1) for x0, z0, x1, z1 in openings], axis=0)

    mesh = grid.restrict(lambda p: is_concrete(*p))
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad2()))
    lame = plane_stress(30_000, 0.2)
    load = skfem.LinearForm(lambda v, _: -factor * WEIGHT * v[1]).assemble(basis)
    # The anchors hold the wall at their feet.
    nodes = [np.flatnonzero((mesh.p[0] == x) & (mesh.p[1] == -foot))[0] for x in stations]
    held = np.array([basis.nodal_dofs[0, nodes[0]], *basis.nodal_dofs[1, nodes]])
    moves = skfem.solve(*skfem.condense(linear_elasticity(*lame).assemble(basis), load, D=held))
    stress = linear_stress(*lame)(sym_grad(basis.interpolate(moves)))
    places, middles = np.asarray(basis.global_coordinates()), mesh.p[:, mesh.t].mean(axis=1)
    found = 0.0
    for axis in (0, 1):
        normal, across = stress[axis, axis] * basis.dx / cell, places[1 - axis]
        for level in np.unique(middles[axis]):
            cells = np.flatnonzero(middles[axis] == level)
            cells = cells[np.argsort(middles[1 - axis, cells])]
            for piece in np.split(cells, np.flatnonzero(np.diff(middles[1 - axis, cells]) > cell) + 1):
                depth, arms = cell * len(piece), across[piece] - middles[1 - axis, piece].mean()
                bending = 6 * abs((normal[piece] * arms).sum()) / depth**2
                found = max(found, normal[piece].sum() / depth + bending)
    return found


def random_wall(random):
    """Its length, height, openings, and two anchors' stations to either side of its middle."""
    length, height = 100 * random.randint(30, 70), 100 * random.randint(24, 34)
    openings, x = [], 100 * random.randint(2, 10)
    while (width := 100 * random.randint(6, 30)) + x + 200 <= length or not openings:
        width = min(width, length - x - 200)
        sill = random.choice([-1, *range(200, 1100, 200)])
        openings.append((x, sill - height, x + width, -100 * random.randint(3, 8)))
        x += width + 100 * random.randint(2, 15)
    stations = [100 * round(length * random.uniform(*part) / 100) for part in ((0.04, 0.3), (0.7, 0.96))]
    return length, height, openings, stations
