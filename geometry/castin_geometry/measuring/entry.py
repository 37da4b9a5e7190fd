"""Along which line an anchor runs, which end of it is the outer one, and where it enters the concrete."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from castin_geometry.errors import ShapeError
from castin_geometry.forms.axes import Spine, spines
from castin_geometry.forms.reading import forms_along
from castin_geometry.measuring.contact import lack_of_contact
from castin_geometry.measuring.outline import RECESS_DEPTH, RECESS_RADIUS, OwnVoid
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.forms import Form, FormKind
from castin_geometry.model.sites import DEEPEST_OUTER_END
from castin_geometry.solids.frame import TOLERANCE, Array, Frame, Triple, dot, stepped
from castin_geometry.solids.solid import Solid

_RECESS_PROBES = (40.0, 80.0, RECESS_RADIUS)
_GROOVE_PROBES = (1.5 * RECESS_RADIUS, *_RECESS_PROBES)
# Just outside a hole of 50 mm.
_LEAST_HOLE_PROBE = 26.0
_TIE = 1.0
_SQUARE = np.cos(np.radians(1))
# A solid bar from face to face stands for a tube if it is this wide.
_LEAST_TUBE = 30.0


class Entry(NamedTuple):
    position: Triple
    axis: Triple
    reach: float
    protrusion: float
    thickness: float
    void: OwnVoid
    notes: tuple[str, ...]
    form: Form
    reversed_form: Form
    exposed: str


class _Tip(NamedTuple):
    """One end of an anchor, looking away from the other."""

    centre: Triple
    outwards: Triple
    width: float
    # From the tip to the surface; negative if it sticks out.
    gap: float
    in_the_open: bool
    held: float
    # From the tip to where the concrete ends on the axis itself: the floor of a hole or recess.
    floor: float


def held_length(anchor: Anchor, solid: Solid) -> float:
    """How much of the anchor's length lies in the solid, its own hole counting as filled."""
    for spine in spines(anchor.mesh) if anchor.mesh else ():
        if tips := _tips(anchor, solid, spine):
            return max(tip.held for tip in tips)
    return 0.0


# A search for fixes measures an element again and again, with few of its anchors changed.
@lru_cache(maxsize=256)
def find_entry(anchor: Anchor, solid: Solid) -> Entry:
    """Raises ShapeError, with what to supply, where the shapes do not tell."""
    if anchor.mesh is None:
        raise ShapeError(anchor.problem or "it has no shape; export it with its body")
    found: list[Entry] = []
    errors = []
    for spine in _likeliest_first(anchor, solid, spines(anchor.mesh)):
        try:
            found.append(_enter(anchor, solid, spine, forms_along(anchor.mesh, spine)))
        except ShapeError as error:
            errors.append(error)
        if found and found[-1].form.kind is not FormKind.UNKNOWN:
            return found[-1]
    if not found:
        raise errors[0]
    return found[0]


def _likeliest_first(anchor: Anchor, solid: Solid, candidates: list[Spine]) -> list[Spine]:
    """Of those with an end at the surface, first those that are square to a face; failing any, the first."""
    if len(candidates) == 1:
        return candidates
    areas = np.linalg.norm(solid.mesh.area_vectors, axis=1)
    ranks = {}
    for spine in candidates:
        tips = _tips(anchor, solid, spine)
        gaps = sorted(tip.gap for tip in tips)
        if tips and gaps[0] <= DEEPEST_OUTER_END:
            facing = np.abs(solid.mesh.area_vectors @ (solid.frame.axes @ tips[0].outwards))
            # A line that leaves the concrete at both ends runs across a thin element, as a cross bar may.
            ranks[spine] = (
                not (facing > _SQUARE * areas).any(),
                len(gaps) > 1 and gaps[1] <= 0,
                gaps[0] > TOLERANCE,
            )
    return sorted(ranks, key=ranks.__getitem__) or candidates[:1]


def _enter(anchor: Anchor, solid: Solid, spine: Spine, forms: tuple[Form, Form]) -> Entry:
    tips = _tips(anchor, solid, spine, [form.frame.origin for form in forms])
    if len(tips) < 2:
        raise ShapeError("it does not lie in the concrete of its element; move it or correct the assembly")
    if through := _is_tube(forms, tips):
        # Either end will do, so long as parallel tubes take the same.
        outer, inner = sorted(tips, key=lambda tip: -dot(tip.outwards, (0.0173, -0.131, 1.0)))
    elif _is_too_long(anchor, tips):
        inner, outer = sorted(tips, key=lambda tip: tip.gap)
    else:
        outer, inner = _outer_first(tips, anchor.identity.wide_end_inside)
    form, reversed_form = forms if outer is tips[0] else forms[::-1]
    if through:
        form = replace(form, kind=FormKind.TUBE, name="tube through the element", head=None, limbs=())
    length = spine.length
    notes: tuple[str, ...] = ()
    if anchor.identity.wide_end_inside and outer.width > 1.3 * inner.width > 0:
        if outer.gap > _TIE:
            raise ShapeError(
                "its head or foot is the end nearer the surface; check which way round it is, "
                "and that the concrete is thick enough for it"
            )
        notes = ("its wider end is the outer one, and is taken as a washer or a recess former",)
    gap, recessed = outer.gap, False
    # A bolt in a pocket is held from the pocket's floor down; only lifting anchors are rated with a recess.
    if anchor.identity.kind is not Kind.BOLT and not through:
        gap = _recess_rim(solid, outer, length)
        if recessed := gap > outer.floor + TOLERANCE:
            gap = _groove_floor(solid, outer, length, gap)
    void = OwnVoid(_clearance(max(outer.width, inner.width)), recessed)
    position = stepped(outer.centre, gap, outer.outwards)
    exposed = lack_of_contact(form, anchor.frame.placed(form.frame), -gap, solid)
    thickness = gap + length + inner.gap
    return Entry(
        position, outer.outwards, length + gap, -gap, thickness, void, notes, form, reversed_form, exposed
    )


def _is_tube(forms: tuple[Form, Form], tips: list[_Tip]) -> bool:
    form = forms[0]
    if not all(one.is_straight and one.head is None for one in forms) and not form.is_plain:
        return False
    hollow = form.sleeve is not None and form.sleeve.bore is not None and form.shank == form.sleeve.diameter
    if hollow:
        first, second = (tip.gap for tip in tips)
        return max(first, second) <= DEEPEST_OUTER_END / 2 and abs(first - second) < 4 * DEEPEST_OUTER_END
    return form.is_plain and (form.shank or 0) >= _LEAST_TUBE and all(abs(tip.gap) <= _TIE for tip in tips)


def _clearance(width: float) -> float:
    return max(width / 2 + 3, _LEAST_HOLE_PROBE)


def _tips(anchor: Anchor, solid: Solid, spine: Spine, centres: Sequence[Array] = ()) -> list[_Tip]:
    """`centres` are on the true axis, where the form is known: a hook draws its end's own centre aside."""
    rows = np.array([spine.direction, *(centres or [end.centre for end in spine.ends])])
    direction, *offsets = rows.dot(anchor.frame.axes).tolist()
    origin, backwards = anchor.frame.origin.tolist(), [-part for part in direction]
    tips = []
    for end, offset, outwards in zip(spine.ends, offsets, (backwards, direction), strict=True):
        centre = stepped(origin, 1.0, offset)
        runs = solid.runs(centre, outwards)
        run = _holding(runs, spine.length)
        floor = -spine.length if run is None else run[1]
        # Only where the concrete ends at the tip or before it can the anchor be in a hole of its own.
        if run is None or (run[1] < TOLERANCE and not _is_outermost(solid, centre, outwards, run[1])):
            beside = _around(solid, centre, outwards, spine.length, (_clearance(end.width),))
            if beside is not None and (run is None or beside[1] > run[1] + TOLERANCE):
                run = beside
        if run is not None:
            covered = any(high > TOLERANCE and low < run[1] for low, high in runs)
            held = min(run[1], 0.0) - max(run[0], -spine.length)
            tips.append(_Tip(centre, outwards, end.width, run[1], not covered, held, floor))
    return tips


def _is_too_long(anchor: Anchor, tips: list[_Tip]) -> bool:
    """A lifting product is set flush, so an end that sticks out of the far face is its foot."""
    through, flush = sorted(tip.gap for tip in tips)
    is_product = anchor.identity.kind is Kind.LIFTING and anchor.identity.embedment is not None
    return is_product and through < -_TIE and abs(flush) <= TOLERANCE


def _outer_first(tips: list[_Tip], wide_end_inside: bool | None) -> tuple[_Tip, _Tip]:
    first, second = tips
    if first.in_the_open != second.in_the_open:
        first_is_outer = first.in_the_open
    elif abs(first.gap - second.gap) > _TIE:
        first_is_outer = first.gap < second.gap
    elif wide_end_inside is not None and abs(first.width - second.width) > 0.1 * first.width:
        first_is_outer = (first.width < second.width) == wide_end_inside
    else:
        raise ShapeError("both ends are equally near a surface; model its recess, or its head or foot")
    return (first, second) if first_is_outer else (second, first)


def _holding(runs: list[tuple[float, float]], length: float) -> tuple[float, float] | None:
    """The run that holds most of an anchor that lies between −length and 0."""
    best, most = None, TOLERANCE
    for run in runs:
        if (overlap := min(run[1], 0.0) - max(run[0], -length)) > most:
            best, most = run, overlap
    return best


def _is_outermost(solid: Solid, centre: Triple, outwards: Triple, gap: float) -> bool:
    return solid.extent(outwards)[1] - dot(centre, outwards) < gap + TOLERANCE


def _sides(solid: Solid, outwards: Triple) -> list[Triple]:
    frame = Frame.along((0, 0, 0), outwards, solid.lengthwise(outwards))
    sides = frame.x, frame.y, (frame.x + frame.y) / np.sqrt(2), (frame.x - frame.y) / np.sqrt(2)
    return [side.tolist() for side in sides]


def _around(
    solid: Solid, centre: Triple, outwards: Triple, length: float, radii: tuple[float, ...]
) -> tuple[float, float] | None:
    """The highest run that stands on two opposite sides. A step or a fall is higher on one side only."""
    found, sides = [], _sides(solid, outwards)
    for radius in radii:
        for side in sides:
            one = _holding(solid.runs(stepped(centre, radius, side), outwards), length)
            other = one and _holding(solid.runs(stepped(centre, -radius, side), outwards), length)
            if one and other:
                found.append((max(one[0], other[0]), min(one[1], other[1])))
    return max(found, key=lambda run: run[1], default=None)


def _recess_rim(solid: Solid, tip: _Tip, length: float) -> float:
    """From the tip to the surface around its recess; `tip.gap` if there is none."""
    if not tip.in_the_open or _is_outermost(solid, tip.centre, tip.outwards, tip.gap):
        return tip.gap
    rim = _around(solid, tip.centre, tip.outwards, length, _RECESS_PROBES)
    if rim is None or not TOLERANCE < rim[1] - tip.gap <= min(RECESS_DEPTH, (length + rim[1]) * 0.6):
        return tip.gap
    return rim[1]


def _groove_floor(solid: Solid, tip: _Tip, length: float, rim: float) -> float:
    """From the tip to the floor of a groove that runs on to both sides, and so is no recess; else `rim`."""
    offsets = [sign * radius for radius in _GROOVE_PROBES for sign in (1, -1)]
    for side in _sides(solid, tip.outwards):
        tops: list[float] = []
        for offset in offsets:
            run = _holding(solid.runs(stepped(tip.centre, offset, side), tip.outwards), length)
            if run is None or run[1] > rim - _TIE or (tops and run[1] > tops[0] + TOLERANCE):
                break
            tops.append(run[1])
        else:
            if tops[0] > tip.floor - TOLERANCE:
                return tops[0]
    return rim
