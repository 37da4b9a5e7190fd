"""The tensile stress in beams, columns, stairs, ribbed units and upright walls, by cuts through the solid."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from castin_geometry.solids.frame import Array, Frame, cross, unit
from castin_geometry.solids.solid import Solid
from castin_rules.handling.blocks import Blocks
from castin_rules.handling.directions import cutting_frames, is_wall_like
from castin_rules.handling.forces import Body, Loading
from castin_rules.handling.limits import Limit, gain
from castin_rules.handling.membrane import Membrane
from castin_rules.handling.plate_shape import level_plate
from castin_rules.handling.resultants import resultants
from castin_rules.handling.slices import Slices
from castin_rules.handling.stress import Stress, StressDiagram
from castin_rules.handling.supports import Supports
from castin_rules.result import Step, Steps

# Of the thickness: the width of a flange that shares the moment at one anchor, as in a plate.
_EFFECTIVE_WIDTH = 15.0
# A piece that is thinner, in mm, and holds less, in N, is a skin that modelling left behind.
_SKIN, _UNLOADED = 8.0, 200.0


def cut_stresses(body: Body, cases: Sequence[Sequence[Loading]]) -> list[Callable[[Limit], Stress]]:
    """For each case, what finds the stress that comes nearest to a limit under any of its loadings."""
    supports = Supports(body, [loading for case in cases for loading in case])
    families, membranes = [], list[Membrane]()
    for slices in _slices(body.solid):
        levels = slices.frame.to_local(supports.feet[: supports.anchors])[:, 2]
        blocks, in_plane = Blocks(slices, set(levels.tolist())), None
        if blocks.loops:
            membrane = next((one for one in membranes if one.holds(slices.frame, blocks.across)), None)
            if membrane is None:
                membranes.append(membrane := Membrane(slices, blocks.across, body, supports))
            in_plane = membrane.wrenches(blocks, blocks.across)
        families.append(_Cuts(blocks, body, supports, resultants(blocks, body, supports, in_plane)))
    ends = pairwise(accumulate(map(len, cases), initial=0))
    return [_Governing(families, slice(*pair)) for pair in ends]


class _Governing:
    """Of the loadings in one span."""

    def __init__(self, families: Sequence[_Cuts], span: slice) -> None:
        self._span, self._found = span, dict[_Peak, Stress]()
        self._peaks = [peak for cuts in families for peak in cuts.peaks(span)]

    def __call__(self, limit: Limit) -> Stress:
        peak = max(self._peaks, key=lambda one: one.value / limit.allowed(one.depth, one.flexural))
        picture = partial(peak.cuts.diagram, self._span, limit, peak.place)
        if peak not in self._found:
            self._found[peak] = peak.cuts.stress(peak, picture)
        return self._found[peak]._replace(picture=picture)


class _Peak(NamedTuple):
    cuts: _Cuts
    place: tuple[int, int]
    value: float
    depth: float
    flexural: float


# Searches move the anchors, and leave the solid as it is. They start once 20 elements have been checked.
@lru_cache(maxsize=24)
def _slices(solid: Solid) -> list[Slices]:
    return [Slices(solid, frame) for frame in cutting_frames(solid)]


class _Cuts:
    """Those in one direction. Arrays are [cut, loading]."""

    def __init__(self, blocks: Blocks, body: Body, supports: Supports, forces: Array) -> None:
        self._blocks, self._ups, self._forces = blocks, supports.ups, forces
        area, thickness = blocks.area[:, None], blocks.thickness[:, None]
        xx, xy, yy = blocks.inertia.T
        # From the moments about x and y to the stress's slopes along them.
        bending = np.array([[-xy, -yy], [xx, xy]]) / (xx * yy - xy * xy)
        slopes = bending.transpose(2, 0, 1).copy() @ forces[:, 3:5]
        at_corners = (blocks.corners @ slopes).transpose(1, 0, 2).copy()
        self._plain, squares = at_corners.max(axis=0), np.einsum("cil,cil->cl", slopes, slopes) + 1e-60
        self._depth = (self._plain - at_corners.min(axis=0)) / np.sqrt(squares)
        self._narrowing = _narrowing(blocks, body.solid, supports)
        flexural = bending = self._plain * self._narrowing
        self._torque = _torques(blocks, forces)
        self._axial, self._shear = forces[:, 2] / area, self._torque * (3 / (area * thickness))
        half = (self._axial + bending) / 2
        self._values = half + np.sqrt(half * half + self._shear * self._shear)
        self._values[blocks.clip_a_corner] = 0.0
        if blocks.thickness.min() < _SKIN:
            self._values *= (thickness >= _SKIN) | (np.abs(forces[:, :3]).max(axis=1) > _UNLOADED)
        if is_wall_like(body.solid):
            normal = blocks.frame.axes[:2].dot(body.solid.large_face_normal)
            # Twisting is a plate's bending along its diagonal.
            flexural = bending * (normal @ slopes) ** 2 / squares + self._shear
        self._flexural = flexural / (bending + np.maximum(self._axial, 0.0) + self._shear + 1e-30)
        self._as_axial = self._values / gain(self._depth, self._flexural)

    def peaks(self, span: slice) -> Iterator[_Peak]:
        """A limit is the lesser of a fixed stress and a part of the strength, so one of these two governs."""
        for index in dict.fromkeys(int(each[:, span].argmax()) for each in (self._as_axial, self._values)):
            cut, loading = divmod(index, span.stop - span.start)
            place = cut, span.start + loading
            yield _Peak(
                self, place, *(one.item(place) for one in (self._values, self._depth, self._flexural))
            )

    def stress(self, peak: _Peak, picture: Callable[[], StressDiagram]) -> Stress:
        blocks, (cut, loading) = self._blocks, peak.place
        across = blocks.frame.axes.dot(cross(self._side(loading), blocks.frame.z))
        offsets = blocks.corners[cut].dot(across[:2]).tolist()
        ends = blocks.frame.to_world(blocks.centres[cut] + [[min(offsets)], [max(offsets)]] * across)
        steps = self._steps(peak.place)
        return Stress(peak.value, peak.depth, peak.flexural, ends, blocks.frame.z, steps, picture)

    def _side(self, loading: int) -> Array:
        """From which it is seen to bend."""
        side = cross(self._blocks.frame.z, self._ups[:, loading])
        return unit(side) if side.dot(side) > 0.2 else self._blocks.frame.x

    def diagram(self, span: slice, limit: Limit, place: tuple[int, int]) -> StressDiagram:
        blocks, allowed = self._blocks, limit.allowed(self._depth[:, span], self._flexural[:, span])
        used = (self._values[:, span] / allowed).max(axis=1)
        values = np.maximum.reduceat(used, blocks.firsts) * self._values[place] / used[place[0]]
        view = Frame.along(blocks.frame.origin, self._side(place[1]), blocks.frame.z)
        return StressDiagram(view, np.array(blocks.stations), values)

    def _steps(self, place: tuple[int, int]) -> tuple[Step, ...]:
        blocks, cut, steps = self._blocks, place[0], Steps()
        _, _, axial, about_x, about_y, _ = self._forces[cut, :, place[1]].tolist()
        moment, plain = math.hypot(about_x, about_y), float(self._plain[place])
        what = (
            "of the governing cut"
            if np.count_nonzero(blocks.places == blocks.places[cut]) == 1
            else ("of the governing piece of a cut, such as a lintel or a pier")
        )
        steps.add("A", float(blocks.area[cut]), "mm²", what)
        steps.add("N", round(axial) / 1e3, "kN", "tension is positive")
        formula = "1000 · N / A"
        if plain > 1e-6:
            steps.add("M", moment / 1e6, "kNm", "of the weight and the legs, with their eccentric pull")
            steps.add("W", moment / plain, "mm³", "for that moment's direction, at the fibre in tension")
            narrowing = float(self._narrowing[place])
            if narrowing > 1:
                steps.add("k_b", narrowing, "", "its width, over 15 times the thickness at each anchor")
            formula += " + 10^6 · k_b · M / W" if narrowing > 1 else " + 10^6 · M / W"
        value, shear = float(self._values[place]), float(self._shear[place])
        if shear > 1e-3 * value:
            steps.add("σ_n", float(self._axial[place] + plain * self._narrowing[place]), "N/mm²", formula)
            steps.add("T", float(self._torque[place]) / 1e6, "kNm", "about the centroid or the shear centre")
            steps.add("t", float(blocks.thickness[cut]), "mm", "twice the area, over the perimeter")
            steps.add("τ", shear, "N/mm²", "3 · 10^6 · T / (A · t)")
            formula = "σ_n / 2 + √(σ_n² / 4 + τ²)"
        steps.add("σ", value, "N/mm²", formula)
        return tuple(steps)


def _torques(blocks: Blocks, forces: Array) -> Array:
    """About the centroid or the shear centre, whichever gives more."""
    torques, offsets = np.abs(forces[:, 5]), blocks.shear_centres()
    if offsets is None:
        return np.asarray(torques)
    moved = forces[:, 5] - offsets[:, :1] * forces[:, 1] + offsets[:, 1:] * forces[:, 0]
    return np.asarray(np.maximum(torques, np.abs(moved)))


def _narrowing(blocks: Blocks, solid: Solid, supports: Supports) -> Array:
    """Near anchors in a thin flange, by how much the cut is wider than what shares their moment."""
    found = np.ones((len(blocks.area), len(supports.loadings)))
    frame, is_wide = blocks.frame, blocks.area > _EFFECTIVE_WIDTH * blocks.thickness**2
    if not is_wide.any():
        return found
    widths = blocks.widths(frame.axes.dot(supports.ups)).T * is_wide
    for index in (widths > _EFFECTIVE_WIDTH * blocks.thickness).any(axis=1).nonzero()[0]:
        loading = supports.loadings[index]
        up = tuple(loading.up.tolist())
        shared = _EFFECTIVE_WIDTH * np.array([_thickness(solid, tuple(f), up) for f in loading.feet.tolist()])
        plate = level_plate(solid, loading.up)
        if plate and shared.max() < _EFFECTIVE_WIDTH * (plate.thickness + 1):
            # The plate finds how far the moment spreads.
            continue
        is_near = np.abs(blocks.centres[:, 2:] - frame.to_local(loading.feet)[:, 2]) < shared / 2
        total = is_near @ shared
        found[:, index] = np.maximum(widths[index] / np.where(total > 0, total, np.inf), 1.0)
    return found


@lru_cache(maxsize=64)
def _thickness(solid: Solid, point: tuple[float, ...], up: tuple[float, ...]) -> float:
    """Of the concrete above and below an anchor's foot, whose own hole may be cut out."""
    aside = Frame.along(point, up).to_world([(40.0, 40.0), (-40.0, 40.0), (40.0, -40.0), (-40.0, -40.0)])
    runs = (run for start in aside for run in solid.runs(start, up))
    return max((high - low for low, high in runs if low - 1 < 0 < high + 1), default=math.inf)
