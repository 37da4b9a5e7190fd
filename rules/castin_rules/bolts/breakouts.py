"""One group's breakout bodies. Each is measured once, however many load cases ask for it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from castin_geometry.measuring.breakout import joined, own_part, square_bodies, without
from castin_geometry.measuring.edges import Boundary, Edge
from castin_geometry.measuring.readings import Reading
from castin_geometry.measuring.rectangles import Rectangle, fills, rectangle_around
from castin_geometry.measuring.shear_blocks import ShearBlock
from castin_geometry.measuring.side_face import SideBody, side_body
from castin_geometry.model.sites import Face
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.bolts.groups import Group
from castin_rules.bolts.neighbours import Neighbourhood

if TYPE_CHECKING:
    from castin_rules.bolts.edge_choice import Choice

Bolts = tuple[int, ...]
# A limit such as 1.5 h_ef often ends in half a mm, and noise must not decide about a whole mm beside it.
ALLOWANCE = TOLERANCE + 0.01


@dataclass(frozen=True, eq=False)
class Cone:
    # What counts: without conduits, and without what is a neighbour's.
    shape: BaseGeometry
    area: float
    # To the nearest edge.
    distance: float
    # From the outer bolts to the edges that cut it off, along the group's axes.
    edges: list[float]
    # The greater of the distances between the outer bolts.
    spread: float


@dataclass(frozen=True, eq=False)
class Side:
    body: SideBody
    thickness: float
    rivals: Array
    # The face whose edge it has, and how far that is below the entry.
    face: Face
    drop: float


class Breakouts:
    def __init__(self, group: Group, around: Neighbourhood, conduits: BaseGeometry) -> None:
        self._group, self._around = group, around
        self.share = around.shares[group]
        self.conduits = conduits
        self.is_alone = len(around.shares) == 1
        self._is_prism = all(map(self.is_face, self.share.readings))
        self._lost = joined([part for part in (conduits, *self.share.ceded) if not part.is_empty])
        self._cones: dict[tuple[Bolts, float, Reading | None], Cone] = {}
        self._sides: dict[tuple[Edge, Bolts, float], Side] = {}
        self._own_areas: dict[tuple[int, float, Reading], float] = {}
        self._faces: dict[Edge, tuple[Face, float]] = {}
        self._shear_edges: dict[tuple[ShearBlock, float, bool], list[Edge]] = {}
        self._rectangles: dict[ShearBlock, tuple[Rectangle, bool]] = {}
        # What edge failure finds at any strength: by block, and by blocks and shear.
        self.outer_edges: dict[ShearBlock, list[Edge]] = {}
        self.choices: dict[Hashable, Choice] = {}
        self._inside: set[Edge] = set()
        self._blow_out_edges: dict[float, list[Edge]] = {}
        # What the checks have made of concrete that is no prism, in sentences for the report.
        self.assumed: dict[str, None] = {}

    def is_face(self, reading: Reading) -> bool:
        return reading.outline is self._group.face.outline

    @cached_property
    def block(self) -> Reading:
        """The full depth in the prism around the whole element. No part of it may give more."""
        return Reading(0.0, self._around.profile(self._group.face).block, shapely.Polygon())

    def cone(self, bolts: Bolts, half: float, reading: Reading | None = None) -> Cone:
        """Of these bolts, each reaching `half` to every side. Without a reading, in the face's outline."""
        if reading and self.is_face(reading):
            reading = None
        if (bolts, half, reading) not in self._cones:
            group, chosen = self._group, list(bolts)
            distance = min(group.sites[index].edge_distance for index in bolts)
            if reading:
                distance = reading.distance(group.points[chosen])
            if (
                reading
                and reading in self.share.wider
                and (bolts, half) == (group.everyone, 1.5 * (group.h_ef - reading.drop))
            ):
                whole = self.share.wider[reading]
            elif reading:
                whole = joined(square_bodies(reading.outline, group.points[chosen], group.axes[0], half))
            elif bolts == group.everyone and half == 1.5 * group.h_ef and self._is_prism:
                whole = self.share.cone
            else:
                whole = joined(self._squares(chosen, half))
            corners = (shapely.get_coordinates(whole) - group.centre) @ group.axes.T
            low, high = group.offsets[chosen].min(axis=0), group.offsets[chosen].max(axis=0)
            beyond = [*(low - corners.min(axis=0)).tolist(), *(corners.max(axis=0) - high).tolist()]
            shape = without(whole, self._lost)
            if reading:
                shape = without(shape, reading.holes)
            if half > 1.5 * group.h_ef:
                shape = without(shape, joined(self._around.ceded_in_splitting(group, whole, half)))
            self._cones[bolts, half, reading] = Cone(
                shape,
                shape.area,
                distance,
                [distance for distance in beyond if distance < half - ALLOWANCE],
                float((high - low).max()),
            )
        return self._cones[bolts, half, reading]

    def own_area(self, bolt: int, half: float, reading: Reading) -> float:
        """Of one bolt's body, up to midway to the others of its group."""
        if (bolt, half, reading) not in self._own_areas:
            points = self._group.points
            own = own_part(self.cone((bolt,), half, reading).shape, points[bolt], points, half)
            self._own_areas[bolt, half, reading] = own.area
        return self._own_areas[bolt, half, reading]

    @cached_property
    def shear_blocks(self) -> list[ShearBlock]:
        return self._around.shear_blocks(self._group)

    def edges(self, block: ShearBlock, within: float, along_axes: bool = False) -> list[Edge]:
        """For shear: those up to `within` away and, `along_axes`, those that the axes point to."""
        group = self._group
        if (block, within, along_axes) not in self._shear_edges:
            looking = np.concatenate([group.axes, -group.axes]) if along_axes else None
            self._shear_edges[block, within, along_axes] = self._edges(block.face, 0.0, within, looking)
        return self._shear_edges[block, within, along_axes]

    def boundary(self, block: ShearBlock) -> Boundary:
        return self._around.boundary(block.face)

    def rectangle_around(self, block: ShearBlock) -> Rectangle:
        """Along the group's axes."""
        return self._rectangle(block)[0]

    def is_rectangle(self, block: ShearBlock) -> bool:
        """Along the group's axes."""
        return self._rectangle(block)[1]

    def of_rectangles(self, block: ShearBlock, sides: list[Edge], within: float, inside: bool) -> list[Edge]:
        """Takes those up to `within` away as edges of this block. No group shares one that is `inside` it."""
        edges = [edge for edge in sides if edge.distance <= within]
        self._faces |= dict.fromkeys(edges, (block.face, 0.0))
        self._inside.update(edges if inside else ())
        return edges

    def blow_out_edges(self, drop: float = 0.0) -> list[Edge]:
        """Those of the concrete below this depth."""
        if drop not in self._blow_out_edges:
            group = self._group
            face = self._around.profile(group.face).lowered(drop) if drop else group.face
            self._blow_out_edges[drop] = self._edges(face, drop, 0.5 * (group.h_ef - drop) + ALLOWANCE)
        return self._blow_out_edges[drop]

    def side(self, edge: Edge, row: Bolts, spread: float, limit: float) -> Side:
        """The body of this row; it is shared with groups that are within `limit` · h_ef of the edge."""
        if (edge, row, spread) not in self._sides:
            group, around, (face, drop) = self._group, self._around, self._faces[edge]
            distance = float(edge.distances[list(row)].min())
            body = side_body(around.boundary(face), edge, group.points[list(row)], distance, spread)
            thickness = face.depth
            # A block that ends above the heads has no more than its own depth.
            if drop or face.depth == group.face.depth:
                thickness = around.underside(face).thickness(body, group.thickness - drop)
            rivals = around.rivals(group, face, edge, spread, limit if edge not in self._inside else 0.0)
            self._sides[edge, row, spread] = Side(body, thickness, rivals, face, drop)
        return self._sides[edge, row, spread]

    def _edges(self, face: Face, drop: float, within: float, looking: Array | None = None) -> list[Edge]:
        """None if none is near."""
        group = self._group
        if face is group.face and group.edge_distance > within:
            return []
        edges = self._around.boundary(face).edges(group.points, within, looking)
        self._faces |= dict.fromkeys(edges, (face, drop))
        return edges

    def _rectangle(self, block: ShearBlock) -> tuple[Rectangle, bool]:
        if block not in self._rectangles:
            around = rectangle_around(block.face.outline, self._group.axes[0])
            self._rectangles[block] = around, fills(block.face.outline, around)
        return self._rectangles[block]

    def _squares(self, bolts: list[int], half: float) -> list[BaseGeometry]:
        group = self._group
        if half == 1.5 * group.h_ef:
            return [self.share.bodies[index] for index in bolts]
        return square_bodies(group.face.outline, group.points[bolts], group.axes[0], half)
