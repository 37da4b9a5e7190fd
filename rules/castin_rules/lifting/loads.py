"""One check for each anchor and load case: the force in its leg against what it may carry that way."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from castin_geometry.model.reasons import quoting, waiting
from castin_rules.lifting import families
from castin_rules.lifting.adhesion import RIBS_FREE
from castin_rules.lifting.point import LiftingPoint, State
from castin_rules.lifting.products import Lifter, source
from castin_rules.lifting.resistance import CACHED, LEAN, Pull, Resistance
from castin_rules.lifting.settings import Settings
from castin_rules.lifting.slings import Leg
from castin_rules.lifting.stages import Stage, is_covered
from castin_rules.result import Check, Status, Steps

UNDECIDED = Resistance(
    None,
    waiting(
        "it is not known whether the element is tilted up; set tilt_up = true or false under [lifting]",
        "lifting",
        "tilt_up",
    ),
)
TURN_UNDECIDED = waiting(
    "it is not known how the element is turned between its sets of anchors; "
    'set turning = "ground", "air" or "table" under [lifting]',
    "lifting",
    "turning",
)
_LARGER = "use a larger anchor or more of them"
_CARRIERS = {0: "its leg is slack", 1: "it carries alone", 2: "by equilibrium, two anchors carrying"}


def check_loads(
    settings: Settings, stages: Sequence[Stage], lifter: LiftingPoint, certain: bool, shared: float | None
) -> Iterator[Check]:
    """`certain`: the shares are known. `shared`: its share under an equaliser, where one could be added."""
    for stage in stages:
        if not has_own_check(stage, lifter):
            continue
        check = _check_load(settings, stage, lifter, certain, shared)
        if stage.turns and settings.turning is None and is_overloaded(check):
            check.skip(
                quoting(f"{TURN_UNDECIDED}; at worst, {check.message}", TURN_UNDECIDED),
                check.demand,
                check.capacity,
                "kN",
            )
        yield check


def has_own_check(stage: Stage, lifter: LiftingPoint) -> bool:
    return not is_covered(stage, lifter.strengths) and bool(_states(stage, lifter))


def greatest_force(stage: Stage, lifter: LiftingPoint) -> float:
    """In its leg. Its check may state less, from a state in which the anchor carries less still."""
    return stage.force * max(
        (_lever(stage, leg) * leg.force for leg, _ in _states(stage, lifter)), default=0.0
    )


def _check_load(
    settings: Settings, stage: Stage, lifter: LiftingPoint, certain: bool, shared: float | None
) -> Check:
    leg, pull, resistance = _worst(settings, stage, lifter)
    steps = Steps(stage.steps)
    demand = _demand(steps, stage, leg, pull, lifter.site.face in stage.group.sides)
    steps += resistance.steps
    cited = _cite(lifter.product, resistance.clause, stage.clause)
    check = Check(
        "lifting.load", [lifter.site.global_id], cited, stage.name, steps, list(resistance.conditions)
    ).note(resistance.note)
    if resistance.load is None:
        if certain and resistance.bound is not None and demand > resistance.bound:
            excess = f"{demand:.1f} kN in {stage.name} exceeds even the {resistance.bound:.1f} kN"
            message = f"{excess} of the nearest case that has a load; {resistance.message}"
            return check.compare(demand, resistance.bound, "kN", message).advise(_LARGER)
        check.skip(resistance.message, demand, unit="kN")
        return check.decide(False, resistance.message) if resistance.forbidden else check
    check.compare(demand, resistance.load, "kN", resistance.message)
    if check.status is Status.FAIL and certain:
        check.message = f"{demand:.1f} kN in {stage.name} exceeds {resistance.load:.1f} kN"
        if stage.adhesion and stage.adhesion.shape:
            check.message += f" (its {stage.adhesion.shape} grip the form; {RIBS_FREE})"
        if lifter.head is not None:
            # Its ways out are tried once all checks are known.
            check.message = f"{resistance.cause}; {check.message}{_basis(settings, stage, leg, lifter)}"
        else:
            check.advise(_way_out(stage, leg, resistance, demand, shared))
            check.message += f"; {resistance.message}"
    elif lifter.unmet or resistance.unknown:
        check.skip(lifter.unmet or resistance.unknown, demand, resistance.load, "kN")
    return check


def is_overloaded(check: Check) -> bool:
    """Whatever else leaves this load check open."""
    carried = check.capacity is not None and (check.demand or 0.0) <= check.capacity * (1 + 1e-9)
    return not carried and not is_undecided(check)


def is_undecided(check: Check) -> bool:
    return check.message == UNDECIDED.message or check.message.startswith(TURN_UNDECIDED)


def _basis(settings: Settings, stage: Stage, leg: Leg, lifter: LiftingPoint) -> str:
    """It names the defaults that a failure rests on."""
    strength, given = lifter.strengths[stage.age], settings.model_fields_set
    assumed = []
    if "cube_strength" not in given and strength == settings.cube_strength:
        assumed.append(f"a cube strength of {strength:g} N/mm²")
    if "sling_angle" not in given and leg.angle > LEAN:
        assumed.append(f"slings at {settings.sling_angle:g}°")
    return ", as modelled" + f" and assuming {' and '.join(assumed)}" * bool(assumed)


def _way_out(stage: Stage, leg: Leg, resistance: Resistance, demand: float, shared: float | None) -> str:
    if not resistance.load:
        return "move it further into the concrete"
    if shared is not None and not stage.turns and demand * shared <= resistance.load * leg.share:
        return f"an equaliser is required, and would leave about {demand * shared / leg.share:.1f} kN"
    ways = [_LARGER]
    if stage.tilting:
        ways.append("tilt it on a table and set tilt_up = false")
    if stage.turns:
        ways.append('turn it on a table and set turning = "table"')
    if leg.angle > LEAN:
        ways.append("lift with steeper slings or a beam")
    return ", or ".join(ways)


def _states(stage: Stage, lifter: LiftingPoint) -> list[State]:
    """None where its leg is slack throughout."""
    return lifter.turning if stage.turns else lifter.tilting if stage.tilting else lifter.hanging


def _worst(settings: Settings, stage: Stage, lifter: LiftingPoint) -> tuple[Leg, Pull, Resistance]:
    """Among the states of the rigging: one that fails, else one without a resistance, else the most used."""
    worst, rank = None, (-1, 0.0)
    for leg, pull in _states(stage, lifter):
        if stage.tilting and settings.tilt_up is None:
            resistance = UNDECIDED
        elif lifter.product is None or lifter.member is None:
            reason = f"{lifter.no_rule}; read this load against the maker's table"
            resistance = Resistance(None, reason, bound=lifter.rated)
        elif lifter.head is not None:
            resistance = lifter.head.resist(lifter.strengths[stage.age], pull)
        elif (stage.turns or (stage.tilting and pull.across < 90)) and not families.covers(
            lifter.product, pull
        ):
            resistance = Resistance(None, _not_for_turning(lifter.product))
        else:
            resistance = families.resist(
                lifter.product, lifter.strengths[stage.age], lifter.member, pull, settings
            )
        force = _lever(stage, leg) * leg.force
        most = resistance.at_most
        if most and force * stage.force > most:
            own = (2, force / most)
        elif resistance.load:
            own = (0, force / resistance.load)
        else:
            own = (3 if resistance.forbidden or most == 0 else 1, force)
        if worst is None or own > rank:
            worst, rank = (leg, pull, resistance), own
    assert worst is not None
    return worst


def _not_for_turning(product: Lifter) -> str:
    return (
        f"on the way it is pulled further from its axis than the {product.max_angle:g}° that {product.name} "
        "has a load for; raise the element on a table, or use an anchor that is made for turning"
    )


def _lever(stage: Stage, leg: Leg) -> float:
    """The part of the load that the anchors take in tilt-up: by moments, and at least the half of eq. 13."""
    if stage.tilting is None:
        return 1.0
    return max(stage.tilting.load / max(stage.tilting.gravity + leg.level, 1.0), 0.5)


def _demand(steps: Steps, stage: Stage, leg: Leg, pull: Pull, is_in_side: bool) -> float:
    carriers = _CARRIERS.get(leg.carriers, "by equilibrium, all anchors carrying")
    steps.add(
        "s", leg.share, "", "by the lever rule, at the worst point of the turn" if stage.turns else carriers
    )
    lever = _lever(stage, leg)
    if stage.tilting:
        steps.add("h_load", stage.tilting.load, "mm", "from the edge on the ground")
        steps.add("h_lift", stage.tilting.gravity + leg.level, "mm")
    formula = "max(h_load / h_lift, 0.5) · s · F_tot" if stage.tilting else "s · F_tot"
    vertical = steps.add("F_v", lever * leg.share * stage.force, "kN", formula)
    steps.add("β_leg", leg.angle, "°", "from the vertical")
    force = steps.add("F", vertical / math.cos(math.radians(leg.angle)), "kN", "F_v / cos(β_leg)")
    if not (stage.tilting or stage.turns or is_in_side):
        steps.add("β", pull.angle, "°", "from the anchor's axis")
        steps.add("γ", pull.across, "°", "out of a wall's plane")
    return force


@lru_cache(maxsize=CACHED)
def _cite(product: Lifter | None, clause: str, load_clause: str) -> str:
    loads = source("calculation")
    if product is None or not clause:
        return loads.cite(load_clause)
    if product.source == loads:
        return loads.cite(f"{clause} with the load of {load_clause}")
    return f"{product.source.cite(clause)}; load by {loads.cite(load_clause)}"
