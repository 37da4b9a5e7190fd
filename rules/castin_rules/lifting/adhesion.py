"""How an element sticks to its form: by the area of a flat face, or by a multiple of its weight."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from castin_geometry.measuring.ribs import Ribs, ribs_towards
from castin_geometry.solids.frame import Array
from castin_geometry.solids.solid import Solid
from castin_rules.lifting.sets import UPWARD, LiftingSet
from castin_rules.lifting.settings import ADHESION_BY_FORM, ADHESION_BY_SHAPE, Settings
from castin_rules.result import Steps

RIBS_FREE = "set recognise_ribs = false under [lifting] if its ribs are cast upward or freed first"


class Adhesion(NamedTuple):
    # A name from the tables, or kN/m².
    formwork: str | float
    # In kN.
    force: float
    # What the shape shows, where that decides.
    shape: str = ""

    def record(self, steps: Steps, area: float) -> float:
        if self.formwork in ADHESION_BY_SHAPE:
            return steps.add("F_adh", self.force, "kN", f"{ADHESION_BY_SHAPE[str(self.formwork)]:g} · F_G")
        steps.add("A_f", area / 1e6, "m²", "the form face's net projection")
        steps.add("q_adh", flat_stress(self.formwork), "kN/m²")
        return steps.add("F_adh", self.force, "kN", "q_adh · A_f")


def flat_stress(formwork: str | float) -> float:
    """In kN/m². A shape's name says nothing of the form's surface, so the roughest counts."""
    if isinstance(formwork, str):
        return ADHESION_BY_FORM.get(formwork, max(ADHESION_BY_FORM.values()))
    return formwork


def adhesion_of(solid: Solid, weight: float, settings: Settings, group: LiftingSet) -> Adhesion:
    """The greater of what is set and what the shape calls for, since one setting serves many elements."""
    area = (group.lying or group).form.area
    given = _by(settings.formwork, weight, area)
    ribs = _ribs(solid, group) if settings.recognise_ribs else None
    if ribs is None:
        return given
    name = "waffle" if ribs.coffers else "ribbed" if ribs.side_by_side > 2 else "double-tee"
    count, what = (ribs.coffers, "coffer") if ribs.coffers else (ribs.side_by_side, "rib")
    shaped = _by(name, weight, area)._replace(shape=f"{count} {what}{'s' * (count > 1)}")
    return shaped if shaped.force > given.force else given


def describe(adhesion: Adhesion, settings: Settings, solid: Solid, group: LiftingSet) -> str:
    formwork = adhesion.formwork
    if adhesion.shape:
        times = ADHESION_BY_SHAPE[str(formwork)]
        return (
            f"It has {adhesion.shape}, so it sticks with {times:g} times its weight ({formwork}); {RIBS_FREE}"
        )
    form = formwork if isinstance(formwork, str) else f"{formwork:g} kN/m²"
    face = "the large face" if group.narrow else "its underside"
    free = not settings.recognise_ribs and formwork not in ADHESION_BY_SHAPE and _ribs(solid, group)
    rest = "its ribs are taken not to stick" if free else "the side forms are off"
    return f"Adhesion ({form}) acts on {face}, and {rest}"


def _by(formwork: str | float, weight: float, area: float) -> Adhesion:
    if isinstance(formwork, str) and formwork in ADHESION_BY_SHAPE:
        return Adhesion(formwork, ADHESION_BY_SHAPE[formwork] * weight)
    return Adhesion(formwork, flat_stress(formwork) * area / 1e6)


def _ribs(solid: Solid, group: LiftingSet) -> Ribs | None:
    if group.is_prism:
        return None
    x, y, up = group.frame.axes
    below = ribs_towards(solid, -up, x)
    if group.narrow:
        # The legs of a deep channel run along it. Those that stand across it are the piers beside a door.
        found = [_in_a_wall(solid, x, y), below if below and below.along > 1 else None]
    else:
        # A slab with a fall was cast level.
        normal = solid.large_face_normal * -np.sign(solid.large_face_normal @ up)
        is_sloping = UPWARD <= -normal @ up < 1 - 1e-9
        found = [below, ribs_towards(solid, normal, solid.lengthwise(normal)) if is_sloping else None]
    return max(filter(None, found), key=lambda ribs: ribs.grip, default=None)


def _in_a_wall(solid: Solid, along: Array, normal: Array) -> Ribs | None:
    """Either face may have lain on the form."""
    found = [ribs for side in (1, -1) if (ribs := ribs_towards(solid, side * normal, along))]
    # Flanges on both sides make an I-beam, and a single band a ledge: both are cast between side forms.
    if all(ribs.along <= len(found) and ribs.across <= 1 and not ribs.coffers for ribs in found):
        return None
    return max(found, key=lambda ribs: ribs.grip)
