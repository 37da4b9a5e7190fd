"""Where an element that is being raised rests on the ground, and what it takes there, for cuts."""

from __future__ import annotations

import numpy as np

from castin_geometry.solids.frame import Array, cross
from castin_rules.handling.forces import Body, Loading

# In mm. An edge with a chamfer still rests on the ground.
_CONTACT = 25.0
_PARTS = (np.arange(8)[:, None, None] + 0.5) / 8


def reactions(body: Body, loading: Loading) -> tuple[Array, Array]:
    """Points and forces. The pressure varies linearly along the edge, which lifts off where it would pull."""
    assert loading.to_ground is not None
    solid, up = body.solid, loading.up
    axis = cross(up, loading.to_ground)
    weight = body.weight
    centre = body.lump_weights @ (body.lumps - solid.centroid) / weight + solid.centroid
    lifts = loading.forces @ up
    rest = max(loading.factor * weight + loading.adhesion - float(lifts.sum()), 1e-9)
    arm = -float(lifts @ (loading.points - centre) @ axis) / rest
    # On a return alone it would roll over, so its whole foot has to be packed up.
    for packing in (_CONTACT, np.inf):
        points, lengths = _contact(body, up, loading.to_ground, axis, packing)
        arms = (points - centre) @ axis
        if arms.min() - _CONTACT < arm < arms.max() + _CONTACT:
            break
    shares = lengths / lengths.sum()
    for _ in range(len(points)):
        taut = np.where(shares > 0, lengths, 0.0) / lengths[shares > 0].sum()
        offsets = arms - taut @ arms
        shares = taut * (1 + offsets * (arm - taut @ arms) / max(taut @ offsets**2, 1.0))
        if shares.min() >= 0:
            break
    return points, np.outer(rest * shares, up)


def _contact(body: Body, up: Array, to_ground: Array, axis: Array, packing: float) -> tuple[Array, Array]:
    """Points along the far end's lowest edges, and the length that each stands for."""
    vertices, ends = body.solid.vertices, body.solid.mesh.edge_ends
    reach, height = vertices @ to_ground, vertices @ up
    touches = reach > reach.max() - _CONTACT
    touches &= height < height[touches].min() + packing
    steps = vertices[ends[touches[ends].all(axis=1)]]
    lengths = np.abs((steps[:, 1] - steps[:, 0]) @ axis)
    steps, lengths = steps[lengths > 1], lengths[lengths > 1]
    if not len(steps):
        return vertices[touches], np.ones(touches.sum())
    points = steps[:, 0] + _PARTS * (steps[:, 1] - steps[:, 0])
    return points.reshape(-1, 3), np.tile(lengths, len(_PARTS))
