"""Parts that no name makes anchors, but that tie the layers of a sandwich panel together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from manifold3d import Manifold

from castin_geometry.ifc.bars.finder import runs_in
from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.nodes import Node, Role
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.parts.anchors import Found
from castin_geometry.ifc.parts.hosts import Hosts, pierces
from castin_geometry.ifc.parts.loose_bodies import LooseBodies
from castin_geometry.model.anchors import Anchor, Identity, Kind
from castin_geometry.model.bars import Bar
from castin_geometry.panels.panel import Panel
from castin_geometry.solids.frame import TOLERANCE, Frame
from castin_geometry.solids.mesh import PlacedMesh, joined
from castin_geometry.solids.solid import Solid

UNNAMED_TIE = Identity(
    Kind.SANDWICH, notes=("it crosses the insulation, and its product is not known",), by_place=True
)
# In mm. A layer is wider than this, and thinner.
_PLATE = 500.0
# What the file does not put into the panel, and stands further out of it, passes through it.
_PROTRUSION = 100.0


class UnnamedTies:
    def __init__(self, objects: Objects, hosts: Hosts, loose: LooseBodies) -> None:
        self._objects, self._hosts, self._loose = objects, hosts, loose

    def may_be_panel(self, unit: CastUnit) -> bool:
        """From materials and boxes alone."""
        if any(node.makeup.layered and _count_leaves(node) > 1 for node in unit.members):
            return bool(unit.concrete)
        if len(unit.concrete) < 2:
            return bool(unit.concrete and unit.insulation)
        boxes = filter(None, map(self._objects.sizes, unit.concrete))
        return bool(unit.insulation) or sum(sizes[0] < _PLATE < sizes[1] for sizes in boxes) > 1

    def may_hold_any(self, group: Sequence[CastUnit]) -> bool:
        return any(self._hosts.bodies(unit).others for unit in group) or bool(self._loose.near(group))

    def across(self, group: Sequence[CastUnit], panel: Panel) -> list[Node]:
        """Of its own parts that are no concrete, and of those in no unit, the ones that reach both layers."""
        own = [node for unit in group for node in self._hosts.bodies(unit).others]
        near = (
            node for node in self._loose.near(group) if not (node.in_anchor or node.role is Role.INSULATION)
        )
        loose = [node for node in near if not self._loose.is_element(self._loose.unit_of(node))]
        return [
            node
            for node in (*own, *loose)
            if not (node.is_set_aside or _is_conduit(node)) and self._crosses(node, panel, node in loose)
        ]

    def among_bars(self, bars: Sequence[Bar], panel: Panel) -> Iterator[Found]:
        """Diagonal ties and trusses are often exported as reinforcement."""
        ties = [bar for bar in _crossing(bars, panel) if not self._is_set_aside(bar)]
        counts, numbers = Counter(bar.global_id for bar in ties), Counter[str]()
        for bar in ties:
            labels = self._objects.labels(self._objects.file.by_id(bar.step))
            numbers[bar.global_id] += 1
            number = numbers[bar.global_id] if counts[bar.global_id] > 1 else 0
            anchor = Anchor(
                f"{bar.global_id}.{number}" if number else bar.global_id,
                bar.name,
                labels.tag,
                UNNAMED_TIE,
                *_shape_of(bar),
                aliases=(bar.global_id,) if number else (),
                parts=(bar.global_id,),
                step_ids=(bar.step,),
            )
            yield Found(anchor, labels, (bar.step, number))

    def _is_set_aside(self, bar: Bar) -> bool:
        return isinstance(self._objects.recognise(self._objects.file.by_id(bar.step)), str)

    def _crosses(self, node: Node, panel: Panel, is_loose: bool) -> bool:
        shape = self._objects.shape([node.entity])
        if shape is None:
            return False
        points = shape[1].to_world(shape[0].vertices)
        levels = panel.frame.to_local(points)[:, 2]
        if levels.min() > -TOLERANCE or levels.max() < panel.gap + TOLERANCE:
            return False
        thickness = panel.bearing.thickness + max(placed.outer for placed in panel.facing)
        if is_loose and np.ptp(levels) > thickness + 2 * _PROTRUSION:
            return False
        return pierces(points, panel.bearing.solid) and any(pierces(points, p.solid) for p in panel.facing)


def _crossing(bars: Sequence[Bar], panel: Panel) -> list[Bar]:
    if not bars:
        return []
    counts = np.array([len(bar.line) for bar in bars])
    levels, starts = (
        panel.frame.to_local(np.concatenate([bar.line for bar in bars]))[:, 2],
        counts.cumsum() - counts,
    )
    deep = (np.minimum.reduceat(levels, starts) < -TOLERANCE) & (
        np.maximum.reduceat(levels, starts) > panel.gap + TOLERANCE
    )
    if not deep.any():
        return []
    bars = [bars[row] for row in np.flatnonzero(deep).tolist()]
    points, counts = np.concatenate([bar.line for bar in bars]), counts[deep]
    in_facing = np.logical_or.reduce([runs_in(piece.solid, points, counts) for piece in panel.facing])
    return [bars[row] for row in np.flatnonzero(in_facing & runs_in(panel.bearing.solid, points, counts))]


def _shape_of(bar: Bar) -> PlacedMesh:
    """A prism for each step of its centre line."""
    steps = ((start, end - start) for start, end in pairwise(bar.line))
    prisms = (
        Solid(Manifold.cylinder(length, bar.diameter / 2, quality=8), Frame.along(start, step))
        for start, step in steps
        if (length := float(np.linalg.norm(step)))
    )
    return joined([(prism.mesh, prism.frame) for prism in prisms])


def _count_leaves(node: Node) -> int:
    return sum(layer.substance in (Substance.CONCRETE, Substance.UNKNOWN) for layer in node.makeup.materials)


def _is_conduit(node: Node) -> bool:
    return node.makeup.substance is Substance.PLASTIC and words.names_cast_in_item(node.name)
