"""Splits one body into the layers of its material layer set, or into its items."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.elements.materials import Makeup, Material
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.elements.unit_solids import SLACK
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.shapes.representation import ItemPath
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.solids.frame import TOLERANCE, Array, Frame
from castin_geometry.solids.solid import Solid

_FIT = 1.5
_SUPPLY = "export its layers as separate parts"


@dataclass(frozen=True, slots=True, eq=False)
class _Stack:
    """The layers lie between these levels of the solid's own coordinates along `normal`, which rise."""

    normal: Array
    levels: list[float]
    note: str = ""


def split_layers(
    solid: Solid, owner: Node, anchors: Sequence[Anchor]
) -> tuple[list[tuple[Material, Solid]], str]:
    """Each layer with its solid, and what was assumed. Raises ShapeError if they cannot be placed."""
    makeup = owner.makeup
    if all(layer.thickness for layer in makeup.materials) and (makeup.usage or not makeup.items):
        try:
            return _by_layer_set(solid, owner.shapes.frame(owner.entity), makeup, anchors)
        except ShapeError:
            if not makeup.items:
                raise
    if makeup.problem:
        raise ShapeError(f"{makeup.problem}; {_SUPPLY}")
    return _by_items(solid, owner), "its layers are told apart by their shape aspects or surface styles"


def _by_items(solid: Solid, owner: Node) -> list[tuple[Material, Solid]]:
    groups: dict[Material, list[ItemPath]] = {}
    for material, path in owner.makeup.items:
        groups.setdefault(material, []).append(path)
    pieces = []
    for material, paths in groups.items():
        whole = solid.common(owner.shapes.solid_of_items(owner.entity, paths))
        # Both leaves of a panel may be of one material.
        bodies = whole.manifold.decompose() if material.substance is Substance.CONCRETE else [whole.manifold]
        bodies = bodies if all(body.volume() > 0 for body in bodies) else [whole.manifold]
        solids = [Solid(body, whole.frame) for body in bodies if body.volume() > 1]
        pieces += [(replace(material, thickness=_thickness(piece)), piece) for piece in solids]
    if not pieces or Solid.union([piece for _, piece in pieces]).volume < (1 - SLACK / 10) * solid.volume:
        raise ShapeError(f"the solids of its layers do not fill its body; {_SUPPLY}")
    voids = [
        (m, p) for m, p in pieces if m.substance in (Substance.INSULATION, Substance.UNKNOWN) or m.is_gap
    ]
    return [(m, _without(p, voids) if m.substance is Substance.CONCRETE else p) for m, p in pieces]


def _thickness(solid: Solid) -> float:
    """Across it if it is one flat plate, and otherwise its mean."""
    mean = 2 * solid.volume / solid.manifold.surface_area()
    across = solid.span(solid.large_face_normal)
    return round(across if across < 2 * mean else mean)


def _without(concrete: Solid, others: Sequence[tuple[Material, Solid]]) -> Solid:
    """Where both are drawn in one place, the concrete is not there."""
    for material, other in others:
        overlap = concrete.common(other)
        if overlap.volume > SLACK * concrete.volume:
            share = overlap.volume / concrete.volume
            raise ShapeError(
                f'"{material.name}" fills {share:.0%} of its concrete; cut it out of the concrete'
            )
        if 2 * overlap.volume > TOLERANCE * overlap.manifold.surface_area():
            concrete = concrete.minus(other)
    return concrete


def _by_layer_set(
    solid: Solid, frame: Frame, makeup: Makeup, anchors: Sequence[Anchor]
) -> tuple[list[tuple[Material, Solid]], str]:
    layers = makeup.materials
    depths = [0.0, *accumulate(layer.thickness for layer in layers)]
    stack = _by_usage(solid, frame, makeup, depths) or _by_shape(solid, layers, depths, anchors)
    pieces, rest = [], solid.manifold
    for level in stack.levels[1:-1]:
        rest, piece = rest.split_by_plane(stack.normal.tolist(), level)
        pieces.append(piece)
    solids = [Solid(piece, solid.frame) for piece in (*pieces, rest)]
    return [pair for pair in zip(layers, solids, strict=True) if pair[1].volume > 1], stack.note


def _by_usage(solid: Solid, frame: Frame, makeup: Makeup, depths: list[float]) -> _Stack | None:
    usage = makeup.usage
    if usage is None:
        return None
    normal = usage.sign * solid.frame.axes @ frame.axes[usage.axis]
    start = float(solid.frame.to_local(frame.origin) @ normal) + usage.sign * usage.offset
    levels = solid.mesh.vertices @ normal
    low, high = float(levels.min()), float(levels.max())
    if abs(high - low - depths[-1]) <= _FIT:
        moved = (
            "its layer set's offset misses its body; the layers are fitted to the body in the stated sense"
        )
        return _Stack(normal, [low + depth for depth in depths], moved if abs(low - start) > _FIT else "")
    if all(_has_face(solid, normal, level) for level in (start, start + depths[-1])):
        note = "what stands out of its layer set is taken as part of the outer layers"
        return _Stack(normal, [start + depth for depth in depths], note)
    return None


def _has_face(solid: Solid, normal: Array, level: float) -> bool:
    """Whether a good part of the surface lies at that level."""
    areas = np.abs(solid.mesh.area_vectors @ normal)
    flush = (np.abs(solid.mesh.corners @ normal - level) <= _FIT).all(axis=1)
    return bool(areas[flush].sum() > 0.2 * areas.sum())


def _by_shape(
    solid: Solid, layers: Sequence[Material], depths: list[float], anchors: Sequence[Anchor]
) -> _Stack:
    across = solid.frame.axes @ solid.large_face_normal
    stacks = []
    for normal in (across, -across):
        levels = solid.mesh.vertices @ normal
        if abs(np.ptp(levels) - depths[-1]) > _FIT:
            raise ShapeError(
                f"its layers add up to {depths[-1]:g} mm, but it is {np.ptp(levels):.0f} mm thick; {_SUPPLY}"
            )
        stacks.append(_Stack(normal, [float(levels.min()) + depth for depth in depths]))
    order = [(layer.texts, round(layer.thickness, 1)) for layer in layers]
    if order == order[::-1]:
        return stacks[0]
    fitting = [s for s in stacks if all(_fits(anchor, solid, s, layers) for anchor in anchors if anchor.mesh)]
    if len(fitting) != 1:
        raise ShapeError(
            f"the file does not say which side its first layer is on; add a layer set usage, or {_SUPPLY}"
        )
    note = "the file does not give its layers' order; it is the only one in which all anchors are in concrete"
    return _Stack(fitting[0].normal, fitting[0].levels, note)


def _fits(anchor: Anchor, solid: Solid, stack: _Stack, layers: Sequence[Material]) -> bool:
    """Whether a tie reaches two concrete layers, or another anchor has its middle in one."""
    levels = solid.frame.to_local(anchor.vertices) @ stack.normal
    low, high = float(levels.min()), float(levels.max())
    concrete = [
        span
        for span, layer in zip(pairwise(stack.levels), layers, strict=True)
        if layer.substance in (Substance.CONCRETE, Substance.UNKNOWN)
    ]
    if anchor.identity.kind is Kind.SANDWICH:
        return sum(min(high, end) - max(low, start) > _FIT for start, end in concrete) > 1
    return any(start <= (low + high) / 2 <= end for start, end in concrete)
