"""The loads of one piece of facing, its fixed point, and whether its anchors can hold it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from castin_geometry.solids.frame import Array
from castin_rules.context import weight_of
from castin_rules.result import Check, Status, Steps
from castin_rules.sandwich.layout import LYING, FacingPiece, Support
from castin_rules.sandwich.products import DiagonalTie
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.statics import SIDEWAYS, UP, Restraints
from castin_rules.sandwich.withholding import withheld

SERVICE, TRANSPORT = "service", "transport"
GAMMA_G = 1.35
STRONGER = "use a larger anchor, or add one"
# An anchor within 45° of the vertical is no horizontal anchor.
_DIAGONAL = 0.7
_VERTICAL = "add a vertical one on each side of its centre of gravity"
STATICS = "statics of a rigid facing"


class Hung(NamedTuple):
    """A panel on the hook."""

    dynamic_factor: float
    # A row for each attitude: the vertical's parts that run sideways and up in the standing panel.
    ups: Array


@dataclass(frozen=True, eq=False)
class Loads:
    """In the panel's x and y."""

    # Characteristic, in kN.
    weight: float
    centre: Array
    restraints: Restraints
    # None if no anchor carries.
    fixed_point: Array | None
    # Each carrying anchor's force on the facing, a row for each sense of the sideways load, or each attitude.
    forces: dict[Support, Array]
    # Why the forces may be wrong either way, and why they may be too low.
    unknown: str
    unbalanced: str
    hung: Hung | None = None
    # Whether the anchors can hold it in every one of those.
    is_balanced: bool = True

    @property
    def case(self) -> str:
        return TRANSPORT if self.hung else SERVICE

    @property
    def why_unloaded(self) -> str:
        """For an anchor that has no force."""
        return (
            LYING
            if self.unknown == LYING
            else "it misses a layer's concrete, and so carries nothing; move it"
        )

    def start(
        self, check_id: str, support: Support, source: str, force: float | None = None
    ) -> tuple[Check, float | None]:
        """A check that begins with the steps to this force of the anchor, else to its greatest."""
        check = Check(check_id, [support.global_id], source, self.case)
        self.add_weight(check.steps)
        if support not in self.forces:
            return check, None
        if force is None:
            force = float(np.hypot(*self.forces[support].T).max())
        return check, check.steps.add("F_V,d", force, "kN", f"its share, by {STATICS}")

    def add_weight(self, steps: Steps) -> None:
        steps.add("G_k", self.weight, "kN", "weight of this piece of the facing, with any cladding_weight")
        if self.hung:
            factor = steps.add("ψ_dyn", self.hung.dynamic_factor)
            steps.add("G_d", GAMMA_G * factor * self.weight, "kN", f"{GAMMA_G} · ψ_dyn · G_k")
        else:
            steps.add("G_d", GAMMA_G * self.weight, "kN", f"{GAMMA_G} · G_k")

    def verdict(
        self,
        check: Check,
        force: float | None,
        capacity: float,
        message: str,
        way_out: str = STRONGER,
        unit: str = "kN",
    ) -> Check:
        if force is None:
            return check.skip(self.why_unloaded, None, capacity, unit)
        explain(check.compare(force, capacity, unit, message), way_out)
        return withheld(check, self.unknown, self.unbalanced)


def explain(check: Check, way_out: str) -> None:
    """Gives a failure its figures and what to do."""
    if check.status is Status.FAIL:
        digits, unit = int(check.unit == "kN"), check.unit
        figures = f"{check.demand:.{digits}f} {unit} against {check.capacity:.{digits}f} {unit}"
        check.message = f"{figures}; {check.message}"
        check.advise(way_out)


def find_loads(
    piece: FacingPiece, upright: Array | None, settings: Settings, hung: Hung | None = None
) -> Loads:
    """In service, or else on the hook."""
    weight = weight_of(piece.layer.solid)
    centre = piece.layer.frame.to_local(piece.layer.solid.centroid)[:2]
    if settings.cladding_weight and (outline := piece.layer.outline).area:
        cladding = settings.cladding_weight * outline.area * 1e-6
        centre = (weight * centre + cladding * np.array(outline.centroid.coords[0])) / (weight + cladding)
        weight += cladding
    carrying = [support for support in piece.supports if support.carries]
    turn = np.eye(2) if upright is None else upright
    points = np.reshape([support.point - centre for support in carrying], (-1, 2)) @ turn.T
    directions = [None if s.product.is_round else turn @ s.axes[1] for s in carrying]
    restraints = Restraints.of(points, directions, [len(support.nodes) for support in carrying])
    unknown = piece.strangers[0].may("carry part of the facing") if piece.strangers else ""
    if not carrying:
        return Loads(weight, centre, restraints, None, {}, unknown, "", hung)
    sleeves = [support.point for support in carrying if support.product.is_round]
    fixed_point = np.mean(sleeves, axis=0) if sleeves else centre + restraints.fixed_point() @ turn
    if upright is None:
        return Loads(weight, centre, restraints, fixed_point, {}, LYING, "")
    senses = (1, -1) if settings.sideways_load else (0,)
    actions = [sense * settings.sideways_load * SIDEWAYS - GAMMA_G * weight * UP for sense in senses]
    if hung:
        actions = list(-GAMMA_G * hung.dynamic_factor * weight * hung.ups)
    cases = [restraints.forces(action) for action in actions]
    by_anchor = np.stack([forces @ turn for forces, _ in cases], axis=1)
    balanced = all(holds for _, holds in cases)
    unbalanced = (
        "" if balanced else "the anchors cannot hold the facing in equilibrium; mend the layout first"
    )
    forces = dict(zip(carrying, by_anchor, strict=True))
    return Loads(
        weight,
        centre,
        restraints,
        fixed_point,
        forces,
        unknown,
        unbalanced or piece.unweighed or _unlike(carrying),
        hung,
        balanced,
    )


def _unlike(carrying: list[Support]) -> str:
    """A pitch of a tie and a whole anchor cannot be taken as equally stiff."""
    ties = [support for support in carrying if isinstance(support.product, DiagonalTie)]
    for other in carrying if ties else ():
        alongside = other.product.is_round or any(abs(t.axes[1] @ other.axes[1]) > _DIAGONAL for t in ties)
        if alongside and other not in ties:
            return (
                f"it is not known how {other.label} and the diagonal ties share the facing's weight; "
                "use either kind alone in each direction"
            )
    return ""


def check_layout(piece: FacingPiece, loads: Loads, settings: Settings) -> Iterator[Check]:
    ids = [support.global_id for support in piece.supports] or [pin.global_id for pin in piece.pins]
    check = Check("sandwich.layout", ids, STATICS, loads.case)
    loads.add_weight(check.steps)
    restraints = loads.restraints
    if loads.hung:
        yield withheld(_held_on_the_hook(check, loads), loads.unknown)
        return
    count = int(check.steps.add("n", len(set(restraints.owners)), "", "supporting anchors in both layers"))
    what = f'the facing "{piece.layer.parts[0].name}" ({loads.weight:.1f} kN)'
    if not count:
        check.decide(False, f"too few anchors: no supporting anchor holds {what}; {_VERTICAL}")
        yield withheld(check, loads.unknown)
        return
    if not restraints.resists(UP):
        check.decide(
            False, f"too few anchors: none is vertical, so nothing carries the weight of {what}; {_VERTICAL}"
        )
    elif not restraints.resists_twisting():
        cure = "add a vertical anchor beside, across the centre of gravity"
        check.decide(
            False, f"{'too few anchors: ' if count == 1 else ''}nothing holds {what} against twisting; {cure}"
        )
    else:
        check.decide(True, f"{count} supporting anchors carry {what} and hold it against twisting")
    sideways = np.abs(restraints.directions @ SIDEWAYS)
    if check.status is Status.FAIL and count > 1 and ((sideways > 0) & (sideways < _DIAGONAL)).any():
        check.skip("an anchor is neither vertical nor horizontal, as the source presumes; set it square")
    yield withheld(check, loads.unknown)

    check = Check("sandwich.sideways", ids, STATICS, loads.case)
    check.steps.add("H_d", settings.sideways_load, "kN", "sideways_load")
    missing = f"nothing holds {what} against sideways load; add a horizontal anchor or a sleeve anchor"
    if restraints.resists(SIDEWAYS) and sideways.max() >= _DIAGONAL:
        check.decide(True, "the anchors hold the facing against sideways load")
    elif settings.sideways_load:
        check.decide(False, missing)
    elif all(isinstance(s.product, DiagonalTie) and s.product.holds_sideways for s in piece.supports):
        check.decide(True, "no sideways load acts, and the maker of the ties asks for no anchor across them")
    else:
        check.skip(f"{missing}, or verify it apart: the source gives no resistance across an anchor")
    yield withheld(check, loads.unknown)


def _held_on_the_hook(check: Check, loads: Loads) -> Check:
    assert loads.hung is not None
    check.conditions.append("The concrete has the strength that the anchors' maker demands for lifting")
    # Anchors that are all but vertical hold nothing sideways.
    across = np.abs(loads.restraints.directions @ SIDEWAYS).max(initial=0.0) >= _DIAGONAL
    if loads.is_balanced and (across or not loads.hung.ups[:, 0].any()):
        return check.decide(True, "the anchors hold the facing in every attitude in which the panel hangs")
    cure = "add horizontal anchors above and below its centre of gravity, or a sleeve anchor"
    return check.decide(False, f"nothing holds the facing while the panel hangs on its side; {cure}")
