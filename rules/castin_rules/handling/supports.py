"""Loadings as one table of the forces at a few places, for cuts. Points are world coordinates in mm."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from castin_rules.handling.forces import Body, Loading
from castin_rules.handling.ground import reactions


class Supports:
    """The legs, and the ground where it rests on that. Last axes count the loadings."""

    def __init__(self, body: Body, loadings: Sequence[Loading]) -> None:
        self.loadings = loadings
        self.ups = np.array([loading.up for loading in loadings]).T
        acting = [(index, one.points, one.forces, one.feet) for index, one in enumerate(loadings)]
        for index, loading in enumerate(loadings):
            if loading.to_ground is not None:
                contact, pushes = reactions(body, loading)
                acting.append((index, contact, pushes, contact))
        owners = [index for index, points, _, _ in acting for _ in range(len(points))]
        points, forces, feet = (np.concatenate(column) for column in [*zip(*acting, strict=True)][1:])
        rows: dict[tuple[float, ...], int] = {}
        places = np.concatenate([points, feet], axis=1).tolist()
        which = [rows.setdefault(tuple(place), len(rows)) for place in places]
        distinct = np.array([*rows])
        # So many of the places are anchors, and they come first.
        self.anchors = max(which[: sum(len(loading.points) for loading in loadings)]) + 1
        self.points, self.feet = distinct[:, :3], distinct[:, 3:]
        # [place, direction, loading], in N.
        self.forces = np.zeros((len(rows), 3, len(loadings)))
        np.add.at(self.forces.swapaxes(1, 2), (which, owners), 1e3 * forces)
