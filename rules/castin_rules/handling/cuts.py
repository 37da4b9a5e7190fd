"""The tensile stress in beams, columns, stairs, ribbed units and upright walls, by cuts through the solid."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import accumulate, pairwise

import numpy as np

from castin_geometry.solids.frame import Array, Frame, cross
from castin_geometry.solids.solid import Solid
from castin_rules.handling.blocks import Blocks
from castin_rules.handling.directions import cutting_frames, is_wall_like
from castin_rules.handling.forces import Body, Loading
from castin_rules.handling.limits import Limit
from castin_rules.handling.membrane import Membrane
from castin_rules.handling.resultants import resultants
from castin_rules.handling.slices import Slices
from castin_rules.handling.stress import Stress, StressDiagram
from castin_rules.result import Step, Steps

# Of the thickness: the width of a flange that shares the moment at one anchor, as in a plate.
_EFFECTIVE_WIDTH = 15.0
# A piece that is thinner, in mm, and holds less, in N, is a skin that modelling left behind.
_SKIN, _UNLOADED = 8.0, 200.0


def cut_stresses(body: Body, cases: Sequence[Sequence[Loading]]) -> list[Callable[[Limit], Stress]]:
    """For each case, what finds the stress that comes nearest to a limit under any of its loadings."""
    loadings = [loading for case in cases for loading in case]
    feet = np.concatenate([loading.feet for loading in loadings])
    families, membranes = [], list[Membrane]()
    for slices in _slices(body.solid):
        blocks, in_plane = Blocks(slices, set(slices.frame.to_local(feet)[:, 2].tolist())), None
        if blocks.loops:
            membrane = next((one for one in membranes if one.holds(slices.frame, blocks.across)), None)
            if membrane is None:
                membranes.append(membrane := Membrane(slices, blocks.across, body, loadings))
            in_plane = membrane.wrenches(blocks, blocks.across)
        families.append(_Cuts(blocks, body, loadings, resultants(blocks, body, loadings, in_plane)))
    ends = pairwise(accumulate(map(len, cases), initial=0))
    return [partial(_governing, families, slice(*pair)) for pair in ends]


def _governing(families: Sequence[_Cuts], span: slice, limit: Limit) -> Stress:
    _, place, family = max(((*cuts.worst(span, limit), cuts) for cuts in families), key=lambda row: row[0])
    return family.stress(place, span, limit)


# Searches move the anchors, and leave the solid as it is.
@lru_cache(maxsize=4)
def _slices(solid: Solid) -> list[Slices]:
    return [Slices(solid, frame) for frame in cutting_frames(solid)]


class _Cuts:
    """Those in one direction. Arrays are [cut, loading]."""

    def __init__(self, blocks: Blocks, body: Body, loadings: Sequence[Loading], forces: Array) -> None:
        self._blocks, self._solid, self._loadings = blocks, body.solid, loadings
        self._forces = forces
        area, thickness = blocks.area[:, None], blocks.thickness[:, None]
        xx, xy, yy = blocks.inertia.T[:, :, None]
        about_x, about_y = forces[..., 3], forces[..., 4]
        slope = np.array([-about_y * yy - about_x * xy, about_x * xx + about_y * xy]) / (xx * yy - xy * xy)
        at_corners = blocks.corners @ slope.transpose(1, 0, 2)
        most, least = at_corners.max(axis=1), at_corners.min(axis=1)
        steepness = np.hypot(*slope) + 1e-30
        self._slope, self._depth, self._plain = slope / steepness, (most - least) / steepness, most
        self._narrowing = _narrowing(blocks, body.solid, loadings)
        bending, self._axial = most * self._narrowing, forces[..., 2] / area
        self._shear = 3 * np.abs(forces[..., 5]) / (area * thickness)
        half = (self._axial + bending) / 2
        self._values = (half + np.hypot(half, self._shear)) * ~blocks.clip_a_corner[:, None]
        if blocks.thickness.min() < _SKIN:
            self._values *= (thickness >= _SKIN) | (np.abs(forces[..., :3]).max(axis=2) > _UNLOADED)
        flexural = bending
        if is_wall_like(body.solid):
            x, y, _ = blocks.frame.axes.dot(body.solid.large_face_normal).tolist()
            # Twisting is a plate's bending along its diagonal.
            flexural = bending * (self._slope[0] * x + self._slope[1] * y) ** 2 + self._shear
        self._flexural = flexural / (bending + np.maximum(self._axial, 0.0) + self._shear + 1e-30)

    def worst(self, span: slice, limit: Limit) -> tuple[float, tuple[int, int]]:
        used = self._values[:, span] / limit.allowed(self._depth[:, span], self._flexural[:, span])
        cut, loading = divmod(int(used.argmax()), used.shape[1])
        return float(used[cut, loading]), (cut, span.start + loading)

    def stress(self, place: tuple[int, int], span: slice, limit: Limit) -> Stress:
        blocks, (cut, loading) = self._blocks, place
        view = self._view(self._loadings[loading].up)
        across = blocks.frame.axes.dot(view.y)
        offsets = blocks.corners[cut].dot(across[:2])
        ends = blocks.frame.to_world(blocks.centres[cut] + np.outer([offsets.min(), offsets.max()], across))
        return Stress(
            float(self._values[place]),
            float(self._depth[place]),
            float(self._flexural[place]),
            ends,
            blocks.frame.z,
            self._steps(place),
            partial(self._diagram, view, span, limit, place),
        )

    def _view(self, up: Array) -> Frame:
        frame = self._blocks.frame
        side = cross(frame.z, up)
        return Frame.along(frame.origin, side if side @ side > 0.2 else frame.x, frame.z)

    def _diagram(self, view: Frame, span: slice, limit: Limit, place: tuple[int, int]) -> StressDiagram:
        used = (self._values[:, span] / limit.allowed(self._depth[:, span], self._flexural[:, span])).max(
            axis=1
        )
        values = np.maximum.reduceat(used, self._blocks.firsts) * self._values[place] / used[place[0]]
        return StressDiagram(view, np.array(self._blocks.stations), values)

    def _steps(self, place: tuple[int, int]) -> tuple[Step, ...]:
        blocks, cut, steps = self._blocks, place[0], Steps()
        _, _, axial, about_x, about_y, torque = self._forces[place].tolist()
        moment, plain = math.hypot(about_x, about_y), float(self._plain[place])
        what = (
            "of the governing cut"
            if (blocks.places == blocks.places[cut]).sum() == 1
            else ("of the governing piece of a cut, such as a lintel or a pier")
        )
        steps.add("A", float(blocks.area[cut]), "mm²", what)
        steps.add("N", axial / 1e3, "kN", "tension is positive")
        formula = "N / A"
        if plain > 1e-6:
            steps.add("M", moment / 1e6, "kNm", "of the weight and the legs, with their eccentric pull")
            steps.add("W", moment / plain, "mm³", "for that moment's direction, at the fibre in tension")
            narrowing = float(self._narrowing[place])
            if narrowing > 1:
                steps.add("k_b", narrowing, "", "its width, over 15 times the thickness at each anchor")
            formula += " + k_b · M / W" if narrowing > 1 else " + M / W"
        value, shear = float(self._values[place]), float(self._shear[place])
        if shear > 1e-3 * value:
            steps.add(
                "σ_n", float(self._axial[place] + (self._plain * self._narrowing)[place]), "N/mm²", formula
            )
            steps.add("T", abs(torque) / 1e6, "kNm")
            steps.add("t", float(blocks.thickness[cut]), "mm", "twice the area, over the perimeter")
            steps.add("τ", shear, "N/mm²", "3 · T / (A · t)")
            formula = "σ_n / 2 + √(σ_n² / 4 + τ²)"
        steps.add("σ", value, "N/mm²", formula)
        return tuple(steps)


def _narrowing(blocks: Blocks, solid: Solid, loadings: Sequence[Loading]) -> Array:
    """Near anchors in a thin flange, by how much the cut is wider than what shares their moment."""
    found = np.ones((len(blocks.area), len(loadings)))
    frame, is_wide = blocks.frame, blocks.area > _EFFECTIVE_WIDTH * blocks.thickness**2
    if not is_wide.any():
        return found
    for index, loading in enumerate(loadings):
        x, y, _ = frame.axes.dot(loading.up).tolist()
        across = blocks.corners.dot([-y, x])
        widths = (across.max(axis=1) - across.min(axis=1)) * is_wide
        if (widths <= _EFFECTIVE_WIDTH * blocks.thickness).all():
            continue
        up = tuple(loading.up.tolist())
        shared = _EFFECTIVE_WIDTH * np.array([_thickness(solid, tuple(f), up) for f in loading.feet.tolist()])
        is_near = np.abs(blocks.centres[:, 2:] - frame.to_local(loading.feet)[:, 2]) < shared / 2
        total = is_near @ shared
        found[:, index] = np.maximum(widths / np.where(total > 0, total, np.inf), 1.0)
    return found


@lru_cache(maxsize=64)
def _thickness(solid: Solid, point: tuple[float, ...], up: tuple[float, ...]) -> float:
    """Of the concrete above and below an anchor's foot, whose own hole may be cut out."""
    aside = Frame.along(point, up).to_world([(40.0, 40.0), (-40.0, 40.0), (40.0, -40.0), (-40.0, -40.0)])
    runs = (run for start in aside for run in solid.runs(start, up))
    return max((high - low for low, high in runs if low - 1 < 0 < high + 1), default=math.inf)
