"""The tensile stress in flat slabs, and in walls while they are stripped or tilted up, as thin plates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from castin_geometry.solids.frame import Array, Frame
from castin_rules.handling.forces import Body, Loading, OutsideMethodError
from castin_rules.handling.plate_loads import PlateLoads
from castin_rules.handling.plate_model import WIDE, CutSet, PlateModel, plate_model
from castin_rules.handling.plate_shape import is_plain, is_plate
from castin_rules.handling.stress import Stress, StressMap
from castin_rules.plates import Stretches
from castin_rules.plates.mesh import Indices
from castin_rules.result import Steps

__all__ = ["is_plain", "is_plate", "plate_stresses"]


def plate_stresses(
    body: Body, cases: Sequence[Sequence[Loading]], local_above: float | None = None
) -> list[Stress]:
    """For each case, the greatest mean over 15 t under any of its loadings.

    `local` holds the greatest mean over 2 t wherever that exceeds `local_above`.
    """
    if not cases:
        return []
    if not all(cases):
        raise OutsideMethodError("No state of its rigging is known.")
    model = plate_model(body)
    loads = PlateLoads(model, [loading for case in cases for loading in case])
    fields = _fields(model, loads)
    wide = [_Means(field, field.cuts.wide) for field in fields]
    narrow = [] if local_above is None else _narrow_means(model, loads, fields, local_above)
    found = []
    for case, (start, end) in zip(cases, pairwise(accumulate(map(len, cases), initial=0)), strict=True):
        kinds, scales = loads.kinds[start:end], loads.scales[start:end]
        means, index = _worst(wide, kinds, scales)
        kind, scale = int(kinds[index]), float(scales[index])
        # The picture keeps no analysis alive: a model may hold thousands of them.
        picture = partial(_picture, body, case, float(means.greatest[kind] * scale))
        stress = means.stress(model, kind, scale, case[index].up, picture)
        if narrow and local_above is not None:
            means, index = _worst(narrow, kinds, scales)
            value = float(means.greatest[kinds[index]] * scales[index])
            if value > local_above:
                middle = _on_face(model, case[index].up, means.ends(int(kinds[index]))).mean(axis=0)
                stress = stress._replace(local=(value, middle))
        found.append(stress)
    return found


class _Field:
    """The moments and the forces in the plane, on one set of cuts."""

    def __init__(self, cuts: CutSet, loads: PlateLoads) -> None:
        self.cuts, self.mix = cuts, loads.mix
        self.moments = cuts.cuts.moments(loads.bending, loads.pulls)
        forces = loads.in_plane
        self.in_plane = None if forces is None else cuts.in_plane.resultants(loads.pulls.places, forces)

    def means(self, stretches: Stretches) -> tuple[Array, Array]:
        """Stretches × distinct loadings: the bending stress with its sign, and all the tension."""
        bending = stretches.stresses(self.moments) @ self.mix
        values = np.abs(bending)
        if self.in_plane is not None:
            values += self.cuts.in_plane.tensions(stretches, *self.in_plane)
        return bending, values


def _fields(model: PlateModel, loads: PlateLoads) -> list[_Field]:
    return [_Field(cuts, loads) for cuts in (model.everywhere, model.through(loads.pulls.places))]


class _Means:
    """The worst of some stretches, for each distinct loading."""

    def __init__(self, field: _Field, stretches: Stretches) -> None:
        self._field, self._stretches = field, stretches
        bending, values = field.means(stretches)
        self._worst = values.argmax(axis=0)
        places = self._worst, np.arange(len(self._worst))
        self.greatest: Array = values[places]
        self._bending = bending[places]

    def ends(self, kind: int) -> Array:
        return self._stretches.ends(self._worst[kind])

    def stress(
        self, model: PlateModel, kind: int, scale: float, up: Array, picture: Callable[[], StressMap]
    ) -> Stress:
        stretch, field = self._stretches.only([self._worst[kind]]), self._field
        value, signed = float(self.greatest[kind] * scale), float(self._bending[kind] * scale)
        bending, thickness, width = abs(signed), float(stretch.thickness[0]), float(stretch.widths[0])
        steps, formula = Steps(), "6 · m / t²"
        is_even = abs(thickness - model.thickness) < 0.5
        steps.add(
            "t", thickness, "mm", "of the plate" if is_even else "along the cut, as the root mean square"
        )
        is_whole = width < WIDE * model.thickness - 0.5
        what = (
            "the whole piece of concrete in the cut" if is_whole else f"{WIDE:g} times the plate's thickness"
        )
        steps.add("b", width, "mm", what)
        face = "lower" if signed * model.frame.z.dot(up) > 0 else "upper"
        moment = bending * thickness**2 / 6
        steps.add("M", moment * width / 1e6, "kNm", f"across b, from the plate; it stretches the {face} face")
        steps.add("m", moment / 1e3, "kNm/m", "M / b")
        if field.in_plane is not None and value - bending > 1e-9 * value:
            force, turning = (float(each[stretch.cuts[0], kind] * scale) for each in field.in_plane)
            area, inertia = (float(each[0]) for each in field.cuts.in_plane.section(stretch.cuts))
            steps.add(
                "N", force / 1e3, "kN", "in the plate's plane, across the whole cut; tension is positive"
            )
            steps.add("A", area, "mm²", "of the whole cut")
            formula += " + N / A"
            arm = float((field.cuts.in_plane.arms(stretch) * np.sign(turning)).max())
            if abs(turning * arm) / inertia > 1e-6 * value:
                steps.add("M_p", abs(turning) / 1e6, "kNm", "in the plate's plane, about the cut's centre")
                steps.add("I", inertia, "mm⁴", "of the whole cut, in the plate's plane")
                steps.add("e", arm, "mm", "from the cut's centre to the worse end of b")
                formula += " + M_p · e / I"
        steps.add("σ", value, "N/mm²", formula)
        ends = _on_face(model, up, self.ends(kind))
        normal = stretch.of.normals[stretch.cuts[0]] @ model.frame.axes[:2]
        return Stress(
            value, thickness, bending / value if value else 1.0, ends, normal, tuple(steps), picture
        )


def _worst(means: Sequence[_Means], kinds: Indices, scales: Array) -> tuple[_Means, int]:
    values = np.array([each.greatest[kinds] for each in means]) * scales
    which, index = divmod(int(values.argmax()), len(kinds))
    return means[which], index


def _narrow_means(model: PlateModel, loads: PlateLoads, fields: list[_Field], above: float) -> list[_Means]:
    """A mean is no higher than its triangles' principal stress, unless a leg pulls in one of them."""
    scales = np.zeros(loads.mix.shape[1])
    np.maximum.at(scales, loads.kinds, loads.scales)
    xx, yy, xy = loads.bending.moments.transpose(1, 0, 2) @ (loads.mix * scales)
    peaks = (
        (abs(xx + yy) / 2 + np.sqrt((xx - yy) ** 2 / 4 + xy**2)).max(axis=1) * 6 / model.plate.thickness**2
    )
    peaks[loads.pulls.triangles] = np.inf
    found = []
    for field in fields:
        stretches = field.cuts.narrow
        room = np.full(len(stretches.of.levels), above)
        if field.in_plane is not None:
            room -= (field.cuts.in_plane.most(*field.in_plane) * scales).max(axis=1)
        stretches = stretches.touching(peaks[stretches.of.triangles] > room[stretches.of.cuts])
        if len(stretches.widths):
            found.append(_Means(field, stretches))
    return found


def _upper_face(model: PlateModel, up: Array) -> Frame:
    sign = 1.0 if model.frame.z.dot(up) > 0 else -1.0
    axes = model.frame.axes * np.array([[1.0], [sign], [sign]])
    return Frame(model.frame.origin + axes[2] * model.thickness / 2, axes)


def _on_face(model: PlateModel, up: Array, points: Array) -> Array:
    return model.frame.to_world(points) + _upper_face(model, up).z * model.thickness / 2


def _picture(body: Body, case: Sequence[Loading], governing: float) -> StressMap:
    """Each triangle shows the greatest mean over 15 t that is centred on it."""
    model = plate_model(body)
    loads = PlateLoads(model, case)
    values = np.zeros(len(model.mesh.triangles))
    for field in _fields(model, loads):
        cuts = field.cuts.cuts
        means = field.means(cuts.around_segments(WIDE * model.thickness))[1]
        np.maximum.at(values, cuts.triangles, (means[:, loads.kinds] * loads.scales).max(axis=1))
    face = _upper_face(model, case[0].up)
    corners = model.mesh.corners * np.array([1.0, face.y.dot(model.frame.y)])
    return StressMap(face, corners, values.clip(0, governing))
