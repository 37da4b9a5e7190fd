"""Meshes at an anchor, of welded wires or of loose bars: how much steel each face has, each way."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import Array, Frame, cross, unit
from castin_rules.conditions.bolts import MeshAtBolts
from castin_rules.conditions.lifting import Mesh
from castin_rules.reinforcement.anchorage import bar_area
from castin_rules.reinforcement.cage import Cage, Crossing, Range
from castin_rules.reinforcement.search import AREA_SLACK, Found, Search, around, bars_across

# Bars further apart than this are no mesh.
WIDEST = 400.0
# Half the least width over which a mesh is measured.
_LEAST_HALF = 225.0
# Bars may end this far from an edge of the concrete.
_END = 100.0
_COVER = 60.0
# Beyond the cover, for a stirrup and the outer way of a mesh.
_LAYERS = 30.0
_SQUARE = math.cos(math.radians(5))
# A mesh at 45° to the element still counts.
_SLANT = 0.7
# In a stair, the bars follow the flight.
_STEEPEST_FLIGHT = math.cos(math.radians(50))


class Plate(NamedTuple):
    """The wall or slab at an anchor. Its faces are square to the frame's z, which starts between them."""

    frame: Frame
    thickness: float
    narrow: bool

    def ways(self) -> tuple[Frame, Frame]:
        """Each with x along one of the two directions of its bars."""
        x, y, z = self.frame.axes
        return self.frame, Frame(self.frame.origin, np.array([y, -x, z]))

    def name_of(self, face: int, way: int) -> str:
        if self.narrow:
            return f"{('along the edge', 'along the anchor')[way]} on one face"
        return f"{('lengthwise', 'crosswise')[way]} on the {('far', 'near')[face]} face"


def plate_at(search: Search, narrow: bool | None = None) -> Plate:
    """`narrow`: whether the anchor enters its edge. None leaves that to the concrete's shape."""
    by_shape = _plate(search.cage, search.sites[0], None)
    return by_shape if narrow in (None, by_shape.narrow) else _plate(search.cage, search.sites[0], narrow)


@lru_cache(maxsize=64)
def _plate(cage: Cage, site: Site, narrow: bool | None) -> Plate:
    if narrow is not False and site.edge_distance > 0:
        across = unit(site.nearest_edge - site.point).round(9) @ site.face.frame.axes[:2]
        middle = site.position - site.reach / 2 * site.axis
        low, high = _width(cage, site, middle, across)
        if narrow or high - low < site.thickness:
            axes = np.array([cross(site.axis, across), site.axis, across])
            return Plate(Frame(middle + (low + high) / 2 * across, axes), high - low, True)
    normal = cage.solid.large_face_normal
    lean = float(normal @ site.axis)
    normal = normal * math.copysign(1, lean) if abs(lean) >= _STEEPEST_FLIGHT else site.axis
    frame = Frame.along(site.position - site.thickness / 2 * site.axis, normal, site.face.frame.x)
    return Plate(frame, site.thickness, False)


def _width(cage: Cage, site: Site, middle: Array, across: Array) -> Range:
    """Of the anchor's own parts, so that a sandwich panel's facing is left out."""
    limits = [part.solid.extent(across) for part in site.parts]
    level = float(middle @ across)
    low, high = cage.concrete_along(middle, across) or (-site.edge_distance, site.edge_distance)
    return max(low, min(a for a, _ in limits) - level), min(high, max(b for _, b in limits) - level)


def by_face(crossings: Sequence[Crossing], thickness: float) -> tuple[list[Crossing], list[Crossing]]:
    """Those towards −z and those towards +z. Two layers part between them, which holds under steps too."""
    levels = [crossing.z for crossing in crossings] or [0.0]
    low, high = min(levels), max(levels)
    middle = (low + high) / 2 if high - low >= 0.3 * thickness else 0.0
    return [c for c in crossings if c.z <= middle], [c for c in crossings if c.z > middle]


def at_faces(
    search: Search, plate: Plate, crossings: Sequence[Crossing]
) -> tuple[list[Crossing], list[Crossing]]:
    """Bars in the core belong to neither face. Under a stair's steps there is no telling where that is."""
    if plate.narrow or plate.frame.z @ search.sites[0].axis > _SQUARE:
        core = plate.thickness / 2 - _face_depth(search, plate)
        crossings = [crossing for crossing in crossings if abs(crossing.z) >= core]
    return by_face(crossings, plate.thickness)


def _face_depth(search: Search, plate: Plate) -> float:
    return max(plate.thickness / 3, search.cover + _LAYERS, _COVER)


class Layer(NamedTuple):
    """The bars of one face and one way, in one section."""

    # In mm²/m; 0 where they form no mesh.
    area: float
    spacing: float
    bars: list[Crossing]


def _layer(search: Search, crossings: list[Crossing], half: float, concrete: Range) -> Layer:
    """Each bar stands for the strip up to halfway to its neighbours, so any window gives the same."""
    free = search.free_area
    usable = sorted((c.y, area, c) for c in crossings if (area := free(c.bar, c.station)) > 1)
    places = [one[0] for one in usable]
    if len(places) < 2 or places[-1] - places[0] < 1:
        return Layer(0.0, math.inf, [c for y, _, c in usable if abs(y) <= half])
    gaps = [b - a for a, b in pairwise(places)]
    # A stirrup or a lap beside the outermost bar says nothing about the mesh's pitch.
    first, last = max(gaps[:3]), max(gaps[-3:])
    limits = [places[0] - first / 2, *((a + b) / 2 for a, b in pairwise(places)), places[-1] + last / 2]
    low, high = max(-half, concrete[0]), min(half, concrete[1])
    if places[0] - concrete[0] <= first + _END / 2:
        low = max(low, limits[0])
    if concrete[1] - places[-1] <= last + _END / 2:
        high = min(high, limits[-1])
    # The bars whose strips reach into the window. Only the outer two can do so in part.
    inside = range(max(bisect_right(limits, low) - 1, 0), min(bisect_left(limits, high), len(places)))
    counted = [usable[index][2] for index in inside]
    total = sum(usable[index][1] * abs(usable[index][2].cosine) for index in inside)
    for index in {*inside[:1], *inside[-1:]}:
        start, end = limits[index : index + 2]
        outside = max(low - start, 0.0) + max(end - high, 0.0)
        total -= (
            usable[index][1] * abs(usable[index][2].cosine) * (outside / (end - start) if outside else 0.0)
        )
    spacing = max(gaps[max(bisect_right(places, low) - 1, 0) : bisect_left(places, high)], default=math.inf)
    bare = max(limits[0] - low, 0.0) + max(high - limits[-1], 0.0)
    if high <= low or spacing > WIDEST or bare > (high - low) / 4:
        return Layer(0.0, spacing, counted)
    return Layer(1000 * total / (high - low), spacing, counted)


def _sections(search: Search, way: Frame, half: float, zs: Range) -> Iterator[tuple[list[Crossing], Range]]:
    """Through the anchor and to either side, as far as there is concrete: a mesh must go on past it."""
    cage, aside = search.cage, 2 * half / 3
    start, end = cage.concrete_along(way.origin, way.x) or (0.0, 0.0)
    window, seen = (-half - WIDEST, half + WIDEST), []
    for offset in dict.fromkeys((0.0, min(max(start + _END, -aside), 0.0), max(min(end - _END, aside), 0.0))):
        frame = Frame(way.origin + offset * way.x, way.axes)
        # Most often the same bars run through all three.
        if (pieces := cage.meeting(frame, window)) in seen:
            continue
        # Bars keep their cover from an opening just ahead or behind.
        beside = (cage.concrete_along(frame.origin + s * _COVER * way.x, way.y) for s in (-1, 1))
        if runs := [run for run in beside if run]:
            seen.append(pieces)
            concrete = max(run[0] for run in runs), min(run[1] for run in runs)
            ys = max(window[0], concrete[0]), min(window[1], concrete[1])
            yield cage.crossings(frame, pieces, ys, zs, _SLANT), concrete


def _weakest(layers: Sequence[Layer]) -> Layer:
    """With the bars of the section through the anchor."""
    if not layers:
        return Layer(0.0, math.inf, [])
    return Layer(min(one.area for one in layers), max(one.spacing for one in layers), layers[0].bars)


def _missing(search: Search, way: Frame, half: float, z: float) -> list[Array]:
    start, end = search.cage.concrete_along(way.origin, way.x) or (-half, half)
    low, high = search.cage.concrete_along(way.origin, way.y) or (-half, half)
    start, end = max(start + search.cover, -half), min(end - search.cover, half)
    ys = [
        y for y in 150 * (np.arange(-round(half / 150), round(half / 150)) + 0.5) if low + 20 < y < high - 20
    ]
    return bars_across(way.moved((start + end) / 2 * way.x), (end - start) / 2, ys, z)


def mesh(search: Search, wanted: Mesh) -> Found:
    plate, half = plate_at(search, wanted.narrow), max(1.5 * search.sites[0].reach, _LEAST_HALF)
    zs = -plate.thickness / 2, plate.thickness / 2
    layers: dict[tuple[int, int], Layer] = {}
    for way, frame in enumerate(plate.ways()):
        cuts = [(at_faces(search, plate, bars), room) for bars, room in _sections(search, frame, half, zs)]
        for face in (0, 1):
            layers[face, way] = _weakest([_layer(search, faces[face], half, room) for faces, room in cuts])
    lacking = [key for key, layer in layers.items() if layer.area < AREA_SLACK * wanted.area]
    worst = min(layers, key=lambda key: layers[key].area)
    least = layers[worst].area
    advice = (
        f"give both faces {wanted.area:g} mm²/m each way, within {half:.0f} mm of the anchor and at most "
        f"{min(_face_depth(search, plate), plate.thickness / 2):.0f} mm deep"
    )
    message = f"both faces have at least {least:.0f} mm²/m each way; it needs {wanted.area:g}"
    if lacking:
        amount = f"{least:.0f} of {wanted.area:g} mm²/m" if least else "no mesh"
        message = f"there is {amount} {plate.name_of(*worst)}"
        if len(lacking) > 1:
            message += f", and too little in {len(lacking) - 1} of the other 3 layers"
    radius = math.hypot(1.5 * half, search.sites[0].reach if plate.narrow else plate.thickness)
    found = Found(not lacking, message, advice, radius, wanted.area, least, "mm²/m")
    found.steps.add("a_s,req", wanted.area, "mm²/m", "on each face, each way")
    for number, (key, layer) in enumerate(layers.items(), 1):
        found.steps.add(f"a_s,{number}", layer.area, "mm²/m", plate.name_of(*key))
        if key not in lacking and (search.context.draw or search.cage.has_ungraded):
            found.counted += [around(crossing, half) for crossing in layer.bars]
    level = max(plate.thickness / 2 - search.cover, plate.thickness / 6)
    for face, way in lacking if search.context.draw else ():
        found.missing += _missing(search, plate.ways()[way], half, level if face else -level)
    found.label = f"{wanted.area:g} mm²/m"
    return found


def mesh_at_bolts(search: Search, wanted: MeshAtBolts) -> Found:
    """One layer each way, parallel to the surface and near enough to the heads."""
    site = search.sites[0]
    depth = min(site.thickness, 2.5 * site.reach)
    plate = Plate(search.frame.moved(-depth / 2 * site.axis), depth, False)
    half = max(float(np.abs(search.points).max()) + site.reach, _LEAST_HALF)
    needed = 1000 * bar_area(wanted.diameter) / wanted.spacing
    advice = (
        f"lay ø{wanted.diameter:g}/{wanted.spacing:g} each way within {half:.0f} mm of the group's middle"
    )
    found = Found(True, "", advice, math.hypot(half, depth), label=f"ø{wanted.diameter:g}/{wanted.spacing:g}")

    def meets(layer: Layer) -> bool:
        return layer.area >= AREA_SLACK * needed and layer.spacing <= wanted.spacing / AREA_SLACK

    words = []
    for name, frame in zip("xy", plate.ways(), strict=True):
        cuts = [
            (by_face(bars, depth), room)
            for bars, room in _sections(search, frame, half, (-depth / 2, depth / 2))
        ]
        faces = (_weakest([_layer(search, both[face], half, room) for both, room in cuts]) for face in (1, 0))
        best = max(faces, key=lambda layer: (meets(layer), layer.area))
        found.steps.add(f"a_s,{name}", best.area, "mm²/m", "as modelled")
        words.append(f"{best.area:.0f} mm²/m at up to {best.spacing:.0f} mm" if best.area else "none")
        if meets(best):
            found.counted += [around(crossing, half) for crossing in best.bars]
        else:
            found.holds = False
            found.missing += _missing(search, frame, half, depth / 2 - search.cover)
    found.message = (
        f"the mesh at the bolts has {words[0]} one way and {words[1]} the other; "
        f"it needs {needed:.0f} mm²/m at {wanted.spacing:g} mm"
    )
    return found
