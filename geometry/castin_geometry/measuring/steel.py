"""An anchor's shape as seen from its entry: in its face's axes, with z out of the concrete."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import bounds, clusters
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.gaps import clipped
from castin_geometry.solids.mesh import Mesh

_FAR = 1e9


@dataclass(frozen=True, eq=False)
class Steel:
    """Equal anchors that sit alike share one."""

    mesh: Mesh

    @cached_property
    def box(self) -> Array:
        return bounds(self.mesh.vertices)

    def between(self, low: float, high: float) -> Array:
        """What of its edges lies between two levels, as steps."""
        return clipped(self.mesh.steps, np.array([-_FAR, -_FAR, low, _FAR, _FAR, high]))[1]

    @cached_property
    def buried_end(self) -> Array:
        """The steps of its deeper half."""
        return self.between(-_FAR, min(self.box[2], 0.0) / 2)

    @cached_property
    def end_box(self) -> Array:
        return bounds(self.buried_end.reshape(-1, 3)) if len(self.buried_end) else self.box

    @cached_property
    def end_radius(self) -> float:
        return float(np.hypot(self.buried_end[..., 0], self.buried_end[..., 1]).max(initial=0.0))

    def hook(self, shank: float) -> Array:
        """The steps of what leaves the shank in the deeper half, however far it then comes back up."""
        vertices, ends = self.mesh.vertices, self.mesh.edge_ends
        ends = ends[(np.hypot(vertices[:, 0], vertices[:, 1]) > 0.75 * shank)[ends].all(axis=1)]
        pieces = (piece for piece in clusters(len(vertices), ends.tolist()) if len(piece) > 1)
        deep = [index for piece in pieces if vertices[piece, 2].min() < self.box[2] / 2 for index in piece]
        return np.asarray(vertices[ends[np.isin(ends[:, 0], deep)]])


def entry_frame(site: Site) -> Frame:
    return Frame(site.position, site.face.frame.axes)


def steel_of(site: Site) -> Steel:
    matrix = site.anchor.frame.matrix_into(entry_frame(site))
    return _steel(site.anchor.mesh, (matrix.round(5) + 0.0).tobytes())


@lru_cache(maxsize=256)
def _steel(mesh: Mesh, placed: bytes) -> Steel:
    matrix = np.frombuffer(placed).reshape(3, 4)
    return Steel(Mesh(mesh.vertices @ matrix[:, :3].T + matrix[:, 3], mesh.triangles))
