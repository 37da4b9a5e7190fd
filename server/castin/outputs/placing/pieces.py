"""The elements that got anchors, and the words that the drawings and the tables share."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from castin.outputs.results import natural
from castin_geometry.solids.frame import Array, Frame
from castin_plugin.scope import conditions_by_anchor
from castin_plugin.wording import label_of, number
from castin_proto import report_pb2 as pb
from castin_proto.placing_pb2 import AnchorType, Layout, NewAnchor, PlacingReport

# By the own axis that points out of them. The drawing shows face A.
_SIDES = (("right end", "left end"), ("upper edge", "lower edge"), ("face A", "face B"))
# Connectors form a grid if there are more of one type than this, or if they are thinner than so many mm.
_GRID, _PIN = 8, 30.0


@dataclass(frozen=True, eq=False)
class Piece:
    layout: Layout
    # As it was checked with its new anchors; empty if it was not.
    element: pb.Element
    types: Sequence[AnchorType]

    @cached_property
    def frame(self) -> Frame:
        own = self.layout.frame
        return Frame(np.array(own.origin_mm), np.array([own.x, own.y, own.z]))

    @cached_property
    def checked(self) -> dict[str, pb.Anchor]:
        """By GlobalId. A new anchor that the check does not name has no status, and so is not checked."""
        found = {anchor.global_id: anchor for anchor in self.element.anchors}
        return {new.global_id: found.get(new.global_id, pb.Anchor()) for new in self.layout.anchors}

    @cached_property
    def kept(self) -> list[pb.Anchor]:
        """Those that it had before, and still has."""
        return [a for a in self.element.anchors if a.global_id not in self.checked and a.position_mm]

    @cached_property
    def conditions(self) -> dict[str, dict[str, None]]:
        found = conditions_by_anchor(self.element)
        return {name: found.get(name, {}) for name in self.checked}

    @cached_property
    def grids(self) -> set[int]:
        """The types whose anchors are not named one by one, such as a panel's pins."""
        counts = Counter(anchor.type for anchor in self.layout.anchors if anchor.kind != "lifting")
        return {index for index, count in counts.items() if count > _GRID or max(self._widths(index)) < _PIN}

    def status_of(self, anchors: Sequence[NewAnchor]) -> int:
        return max(self.checked[anchor.global_id].status or pb.STATUS_NOT_CHECKED for anchor in anchors)

    def corners(self, anchor: NewAnchor) -> Array:
        """Of each triangle of its shape, in the element's frame and from the anchor's position."""
        shape = self.types[anchor.type].shape
        axes = Frame.along((0, 0, 0), anchor.own_axis[:], anchor.own_direction[:]).axes
        points = np.reshape(shape.vertices_mm[:], (-1, 3)) @ axes
        return np.asarray(points[np.reshape(shape.triangles[:], (-1, 3)).astype(int)])

    def lie(self, anchor: NewAnchor) -> str:
        """Such as "x": the way in which it is widest. Empty for a round one."""
        wide, narrow = self._widths(anchor.type)
        if abs(wide - narrow) <= 0.15 * max(wide, narrow):
            return ""
        way = anchor.own_direction[:] if wide > narrow else np.cross(anchor.own_axis, anchor.own_direction)
        return direction(list(way), "xyz").lstrip("+−")

    def reach(self, anchor: NewAnchor) -> list[float]:
        """The least and the greatest z of its shape; empty without one."""
        levels = self.corners(anchor)[:, :, 2] + anchor.own_position_mm[2]
        return [float(levels.min()), float(levels.max())] if levels.size else []

    def _widths(self, index: int) -> list[float]:
        """Of a type's shape, across its axis."""
        points = np.reshape(self.types[index].shape.vertices_mm[:] or [0, 0, 0], (-1, 3))
        return list(np.ptp(points[:, :2], axis=0))


class Quantity(NamedTuple):
    type: AnchorType
    anchors: int
    elements: int


def pieces_of(report: PlacingReport) -> list[Piece]:
    """By their marks, and then by their names."""
    elements = {element.global_id: element for element in report.check.elements}
    layouts = sorted(
        (layout for layout in report.layouts if layout.anchors),
        key=lambda layout: (natural(layout.mark), natural(label_of(layout))),
    )
    return [Piece(each, elements.get(each.global_id, pb.Element()), report.types) for each in layouts]


def quantities_of(report: PlacingReport) -> list[Quantity]:
    used = [[anchor.type for anchor in layout.anchors] for layout in report.layouts]
    anchors = Counter(index for types in used for index in types)
    elements = Counter(index for types in used for index in set(types))
    found = (Quantity(report.types[index], count, elements[index]) for index, count in anchors.items())
    return sorted(found, key=lambda each: (each.type.kind, natural(each.type.name)))


def side_of(anchor: NewAnchor) -> str:
    """Where it enters the concrete, as the drawing shows the element."""
    axis = anchor.own_axis[:]
    index = int(np.argmax(np.abs(axis)))
    side = _SIDES[index][axis[index] < 0]
    if anchor.kind != "lifting":
        return f"facing at {side}"
    lean = round(math.degrees(math.acos(min(abs(axis[index]), 1.0))), 1)
    return f"{side}, leaning {number(lean)}°" if lean else side


def direction(vector: Sequence[float], names: str = "XYZ") -> str:
    """Such as "−Y", or its three components where it follows no axis."""
    index = int(np.argmax(np.abs(vector)))
    if abs(vector[index]) > 0.9999:
        return f"{'+' if vector[index] > 0 else '−'}{names[index]}"
    return f"({', '.join(number(round(value, 3)) for value in vector)})"
