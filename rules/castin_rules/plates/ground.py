"""An edge that rests on rigid ground, which pushes along +z and never pulls."""

from __future__ import annotations

import numpy as np

from castin_geometry.solids.frame import Array
from castin_rules.plates.bending import Plate, PointLoads

# Nodes this near to the outermost one touch the ground, and the resultant may miss their ends by as much.
_REACH = 20.0
# The part of the loads, and of their moment about the edge, that may be out of balance.
_SLACK = 0.02
# In the other sense that moment may be greater: the plate then rests on something that overhangs its edge.
_OVERHANG = 0.1


class TippingError(Exception):
    """The ground cannot balance the loads by pushing on that edge."""


class Ground:
    def __init__(self, plate: Plate, towards: Array) -> None:
        """Under the edge that lies farthest along the unit vector `towards`."""
        self._plate = plate
        nodes = plate.mesh.nodes
        self._back: Array = (nodes @ towards).max() - nodes @ towards
        (self._nodes,) = (self._back[: len(plate.mesh.rings)] < _REACH).nonzero()
        # From -1 to 1 over the plate, which keeps the equations well scaled.
        along = nodes @ (towards[1], -towards[0])
        self._half = float(np.ptp(along)) / 2
        self._along: Array = (along - along.min()) / self._half - 1
        count = len(self._nodes)
        couples = np.tile(towards[:, None] / count, (count, 1, 1))
        self._couple = PointLoads.on(plate.mesh, nodes[self._nodes], np.zeros((count, 1)), couples).nodal
        self._halves = plate.halves_at(nodes[self._nodes])
        flexibility = self._halves.T @ self._halves
        self._scale = float(flexibility.max())
        self._flexibility = flexibility / self._scale

    def reactions(self, loads: Array) -> Array:
        """The nodal forces with which it answers these, both nodes × cases."""
        tipping = self._back @ loads
        reactions = self._couple * tipping
        gaps = self._halves.T @ self._plate.halves(loads + reactions) / self._scale
        places = self._along[self._nodes]
        for case, load in enumerate(loads.T):
            total, size = -load.sum(), np.abs(load).sum() / 2
            unbalanced = tipping[case] / (size * self._back.max())
            if total < -_SLACK * size or not -_SLACK < unbalanced < _OVERHANG:
                raise TippingError
            moment = -load @ self._along
            place = float(np.clip(moment / total, places.min(), places.max())) if total > 0 else 0.0
            if abs(moment - total * place) > (_SLACK + _REACH / self._half) * size:
                raise TippingError
            if total > 1e-9 * size:
                shares = _shares(self._flexibility, gaps[:, case] / total, places - place)
                reactions[self._nodes, case] += total * shares
        return reactions


def _shares(flexibility: Array, gaps: Array, arms: Array) -> Array:
    """Those of least energy that are not negative, add up to 1 and have no moment: an active-set search."""
    count = len(arms)
    left, right = arms < -1e-9, arms > 1e-9
    if not (left.any() and right.any()):
        return np.asarray(np.arange(count) == np.abs(arms).argmin(), dtype=float)
    system = np.zeros((count + 2, count + 2))
    system[:count, :count] = flexibility
    system[count, :count] = system[:count, count] = 1
    system[-1, :count] = system[:count, -1] = arms
    known = np.append(-gaps, (1, 0))
    active = np.ones(count + 2, dtype=bool)

    def best() -> Array:
        (kept,), found = active.nonzero(), np.zeros(count + 2)
        found[kept] = np.linalg.solve(system.take(kept, axis=0).take(kept, axis=1), known[kept])
        return found

    # Most of an edge may lift off, so all that would pull are let go at once for a start.
    target = best()
    while (pulls := target[:count] < -1e-9).any() and (left & ~pulls).any() and (right & ~pulls).any():
        left, right = left & ~pulls, right & ~pulls
        active[:count] &= ~pulls
        target = best()
    shares: Array = left * arms[right].sum() - right * arms[left].sum()
    shares /= shares.sum()
    # Every step is in equilibrium, so running out of them costs only accuracy.
    for _ in range(4 * count):
        (pulling,) = (target[:count] < -1e-9).nonzero()
        if len(pulling):
            room = shares[pulling] / (shares[pulling] - target[pulling])
            shares += room.min() * (target[:count] - shares)
            active[pulling[room.argmin()]] = False
        else:
            shares = target[:count].clip(0)
            clear = (system.dot(target) - known)[:count]
            if clear.min() > -1e-9:
                break
            active[clear.argmin()] = True
        target = best()
    return shares
