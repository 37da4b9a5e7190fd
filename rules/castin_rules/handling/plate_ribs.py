"""Ribs, upstands and walls on a plate. They stiffen it, and their own stress is a matter for the cuts."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.solids.frame import Array
from castin_rules.plates.bending import POISSON

# Of the mesh's edge. Nodes this close together keep the lattice from crossing a rib's side.
_ALONG_A_SIDE = 0.9


def nodes_beside(ribs: BaseGeometry, length: float) -> Array:
    """On their sides, so that each triangle is either rib or slab. The corners come first."""
    divided = ribs.segmentize(_ALONG_A_SIDE * length)
    return np.concatenate([shapely.get_coordinates(ribs), shapely.get_coordinates(divided)])


def stiffening(ribs: BaseGeometry, centres: Array, depths: Array, thickness: float) -> Array:
    """What each triangle gains over the slab, from its probed depths: 3 × 3, for a modulus of 1.

    A rib bends by its depth, and twists by its width.
    """
    polygons = shapely.get_parts(ribs)
    rings, owners = shapely.get_rings(polygons, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    is_side = ring[1:] == ring[:-1]
    sides = np.stack([corners[:-1], corners[1:]], axis=1)[is_side]
    (deep,) = (depths.max(axis=1) > thickness + 1).nonzero()
    nearest = shapely.STRtree(np.asarray(shapely.linestrings(sides))).nearest(shapely.points(centres[deep]))
    widths = (2 * shapely.area(polygons) / shapely.length(polygons))[owners[ring[1:][is_side]]][nearest]
    steps = (sides[:, 1] - sides[:, 0])[nearest]
    x, y = steps.T / np.hypot(*steps.T)
    # From κ_xx, κ_yy and 2 κ_xy to the same in the rib's axes.
    turn = np.array([[x * x, y * y, x * y], [y * y, x * x, -x * y], [-2 * x * y, 2 * x * y, x * x - y * y]])
    own = depths[deep]
    bending = (own**3 - thickness**3).clip(0).mean(axis=1) / 12
    twisting = (own * np.minimum(own, widths[:, None]) ** 2 - thickness**3).clip(0).mean(axis=1) / 12
    gains = np.array([bending, bending, twisting / (2 + 2 * POISSON)])
    found = np.zeros((len(centres), 3, 3))
    found[deep] = np.einsum("kit,kt,kjt->tij", turn, gains, turn)
    return found
