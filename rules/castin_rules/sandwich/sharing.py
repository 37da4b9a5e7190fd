"""Shares what acts across a facing among its connectors: a plate on springs, on a rigid bearing layer.

Forces are in kN, and tension is positive. Points are in the panel's x and y.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from castin_geometry.model.names import MapKeys
from castin_geometry.model.reasons import quoting, waiting
from castin_geometry.panels.layer import Layer
from castin_geometry.solids.frame import Array
from castin_geometry.solids.solid import Solid
from castin_rules.context import CONCRETE_WEIGHT, NO_CLASS, weight_of
from castin_rules.plates import MeshError, Plate, PointLoads, mesh_outline
from castin_rules.sandwich.layout import FacingPiece, Layout, PinSite, Support
from castin_rules.sandwich.statics import LEAST_LEVER

PLATE = "the facing as a thin plate on a spring for each connector"
EXPANSION = 1e-5
# In kN/mm. A stiffness that nobody has given is tried at each of these; the last stands for rigid.
ANY_STIFFNESS = (1.0, 8.0, 64.0, 1e5)
# Connectors closer than this hold the same spot, as pins do that are set crosswise.
_SAME_SPOT = 50.0
# Pins whose shapes differ by less than this are one pin that was exported twice.
_COPY = 3.0
# The mesh has about so many edges from one connector to the next, within these lengths.
_EDGES, _EDGE_LENGTHS = 8, (80.0, 120.0)
_MOST_NODES = 1000
# The side of the squares into which a return or a rib is cut to be weighed.
_LUMP = 300.0
Connector = PinSite | Support


class NotSharedError(Exception):
    """The message says why, and what to do."""


class Shares(NamedTuple):
    """The tension in one connector. A row for each set of stiffnesses, and a column for each of its nodes."""

    # Under 1 kN/m² of suction, under a gradient of 1 K, and under the weight of the facing below it.
    suction: Array
    curling: Array
    weight: Array


class _Free(NamedTuple):
    """The plate without its springs, in N and mm. The last axis counts the actions, as in `Shares`."""

    flexibility: Array
    deflections: Array
    # The rigid motions at each node, and the actions' resultant and moments.
    planes: Array
    resultants: Array


def modulus_of(piece: FacingPiece) -> float:
    """E_cm of EN 1992-1-1, table 3.1, in N/mm²."""
    if piece.concrete is None:
        raise NotSharedError(quoting(f"for the facing, {NO_CLASS}", NO_CLASS))
    return float(22_000 * ((piece.concrete.f_ck + 8) / 10) ** 0.3)


def carrying(piece: FacingPiece) -> list[Connector]:
    every: list[Connector] = [*piece.pins, *piece.supports]
    return [connector for connector in every if connector.carries]


def share(piece: FacingPiece) -> dict[str, Shares]:
    """By id, for the connectors that reach both layers."""
    copies = _copies(piece)
    connectors = [connector for connector in carrying(piece) if connector.global_id not in copies]
    nodes = np.concatenate([np.empty((0, 2)), *(connector.nodes for connector in connectors)])
    if _in_one_line(nodes):
        raise NotSharedError("its connectors stand in one line, about which the facing can tip; add pins")
    if len(nodes) > _MOST_NODES:
        raise NotSharedError(f"its facing is held at over {_MOST_NODES} points; verify them elsewhere")
    counts = [len(connector.nodes) for connector in connectors]
    springs = np.repeat(_stiffnesses(connectors), counts, axis=1)
    forces = _solved(piece.layer, modulus_of(piece), nodes.round(3).tobytes(), springs.tobytes())
    parts = np.split(forces, np.cumsum(counts)[:-1], axis=2)
    shares = {connector.global_id: Shares(*part) for connector, part in zip(connectors, parts, strict=True)}
    return shares | {copy: shares[first] for copy, first in copies.items()}


def _copies(piece: FacingPiece) -> dict[str, str]:
    """The pins that fill an earlier one's very place, with that one. Only one of the two can be cast in."""
    pins, found = [pin for pin in piece.pins if pin.carries], dict[str, str]()
    points = np.reshape([pin.point for pin in pins], (-1, 2))
    for later, earlier in np.argwhere(np.tril(np.linalg.norm(points[:, None] - points, axis=2) < _COPY, -1)):
        copy, first = pins[later], pins[earlier]
        if copy.crossing.shadow.hausdorff_distance(first.crossing.shadow) < _COPY:
            found.setdefault(copy.global_id, found.get(first.global_id, first.global_id))
    return found


def _in_one_line(nodes: Array) -> bool:
    hull = shapely.MultiPoint(nodes).convex_hull
    return not hull.area or bool(shapely.minimum_clearance(shapely.oriented_envelope(hull)) < LEAST_LEVER)


def _stiffnesses(connectors: Sequence[Connector]) -> Array:
    """The sets that are tried, a row for each: pins against anchors, and each product against the rest."""
    ranges = [connector.rating.stiffness for connector in connectors]
    steps = len(ANY_STIFFNESS)
    tried = {found: np.geomspace(*found, steps) if found else ANY_STIFFNESS for found in set(ranges)}
    is_pin = np.array([isinstance(connector, PinSite) for connector in connectors])
    names = np.array([connector.product.name for connector in connectors])
    levels = [np.where(is_pin, pins, anchors) for pins, anchors in product(range(steps), repeat=2)]
    for name in sorted(set(names.tolist())):
        levels += [(names == name) * (steps - 1), (names != name) * (steps - 1)]
    table = np.array([tried[found] for found in ranges])
    return np.unique(table[np.arange(len(connectors)), np.array(levels)].round(6), axis=0)


# Service and each stage ask about the same connectors, and so does every trial that moves a lifting anchor.
@lru_cache(maxsize=16)
def _solved(layer: Layer, modulus: float, node_bytes: bytes, spring_bytes: bytes) -> Array:
    """Actions × sets of stiffnesses × nodes."""
    nodes = np.frombuffer(node_bytes).reshape(-1, 2)
    try:
        free = _free(layer, modulus, nodes)
    except MeshError as error:
        raise NotSharedError(f"the facing's outline {error}; verify its connectors elsewhere") from error
    count, forces = len(nodes), []
    for springs in np.frombuffer(spring_bytes).reshape(-1, count):
        system = np.zeros((count + 3, count + 3))
        system[:count, :count] = free.flexibility + np.diag(1e-3 / springs)
        system[:count, count:], system[count:, :count] = free.planes, free.planes.T
        forces.append(np.linalg.solve(system, np.vstack([free.deflections, free.resultants]))[:count])
    return np.transpose(forces, (2, 0, 1)) / 1000


def _free(layer: Layer, modulus: float, nodes: Array) -> _Free:
    apart = np.linalg.norm(nodes[:, None] - nodes, axis=2)
    spots = nodes[(apart < _SAME_SPOT).argmax(axis=1)]
    length = np.clip(np.sqrt(layer.outline.area / len(spots)) / _EDGES, *_EDGE_LENGTHS)
    mesh = mesh_outline(layer.outline, float(length), spots)
    plate, middle = Plate(mesh, layer.thickness, modulus), spots.mean(axis=0)
    weight = mesh.pressure(CONCRETE_WEIGHT * 1e-6 * layer.thickness)
    if lumps := _lumps(layer):
        places, weights = np.array([lump[:2] for lump in lumps]), np.array([lump[2:] for lump in lumps])
        weight = weight + PointLoads.on(mesh, places, 1000 * weights).nodal[:, 0]
    loads = np.column_stack([mesh.pressure(1e-3), np.zeros(len(mesh.nodes)), weight])
    deflections = mesh.at(spots, plate.deflections(loads))
    deflections[:, 1] = EXPANSION * ((spots - middle) ** 2).sum(axis=1) / (2 * layer.thickness)

    def planes(points: Array) -> Array:
        # Scaled to the flexibility's order of size.
        return np.column_stack([np.ones(len(points)), (points - middle) / 1000]) * 1e-4

    return _Free(plate.flexibility(spots), deflections, planes(spots), planes(mesh.nodes).T @ loads)


def beyond_the_plate(layer: Layer) -> float:
    """The weight of its returns and ribs, as a share of the plate's."""
    plate = layer.outline.area * layer.thickness
    return sum(weight for *_, weight in _lumps(layer)) / (plate * 1e-9 * CONCRETE_WEIGHT) if plate else 0.0


@lru_cache(maxsize=16)
def _lumps(layer: Layer) -> list[tuple[float, float, float]]:
    """What stands out of the plate, in pieces: each one's x, y and weight."""
    if layer.is_plain:
        return []
    base = layer.frame.moved(layer.inner * layer.frame.z)
    extra = layer.solid.minus(Solid.prism(layer.outline, base, layer.thickness))
    if extra.volume < 1e-3 * layer.solid.volume:
        return []
    corners = layer.frame.to_local(extra.vertices)
    (left, bottom, low), (right, top, high) = corners.min(axis=0), corners.max(axis=0)
    shadow, base, lumps = extra.projection(layer.frame), layer.frame.moved((low - 1) * layer.frame.z), []
    for x, y in product(np.arange(left, right, _LUMP), np.arange(bottom, top, _LUMP)):
        if shadow.intersects(square := shapely.box(x, y, x + _LUMP, y + _LUMP)):
            lump = extra.common(Solid.prism(square, base, float(high - low) + 2))
            if lump.volume > 1:
                middle = layer.frame.to_local(lump.centroid)
                lumps.append((float(middle[0]), float(middle[1]), weight_of(lump)))
    return lumps


def stiffness_wanted(piece: FacingPiece) -> str:
    """What would narrow the forces down; empty if nothing would."""
    keys: dict[str, None] = {}
    for connector in carrying(piece):
        stiffness, name = connector.rating.stiffness, connector.product.name
        if connector.product.table and stiffness is None:
            keys[waiting(f"stiffness in the loads of {name}", "product", "loads", subject=MapKeys(name))] = (
                None
            )
        elif stiffness is None:
            key = "pin_stiffness" if isinstance(connector, PinSite) else "anchor_stiffness"
            keys[waiting(f"{key} under [sandwich]", "sandwich", key)] = None
        elif stiffness[0] != stiffness[1]:
            keys[f"a row for this insulation in the loads of {name}"] = None
    return quoting(" and ".join(sorted(keys)).replace(" under [sandwich] and pin_", " and pin_"), *keys)


def plate_assumptions(layout: Layout) -> Iterator[str]:
    yield (
        "across the panel, the facing is an uncracked plate on its connectors, and the bearing layer rigid; "
        "the insulation carries nothing, and the supporting anchors take the moment of the facing's weight"
    )
    if any(_copies(piece) for piece in layout.facing_pieces):
        yield "pins that are modelled in each other's very place count as one"
    if any(one.rating.stiffness is None for piece in layout.facing_pieces for one in carrying(piece)):
        yield f"a stiffness that is not given may be anything from {ANY_STIFFNESS[0]:g} kN/mm to rigid"
