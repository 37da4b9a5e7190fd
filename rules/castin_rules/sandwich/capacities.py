"""The checks that depend on a supporting anchor's load or on the fixed point."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from castin_geometry.model.reasons import waiting
from castin_geometry.model.strength import StrengthClass
from castin_geometry.solids.frame import Array
from castin_rules.conditions.sandwich import LayerBars
from castin_rules.result import Check, Status
from castin_rules.sandwich import resistances
from castin_rules.sandwich.fixed_point import check_fixed_point
from castin_rules.sandwich.layout import (
    BEARING,
    FACING,
    SUFFIXES,
    FacingPiece,
    Support,
    rectangle,
)
from castin_rules.sandwich.loads import STRONGER, Loads, check_layout, explain
from castin_rules.sandwich.normal_forces import Pull
from castin_rules.sandwich.own_anchors import check_own_load
from castin_rules.sandwich.products import TYPE_TEST, Flat, OwnAnchor, Rod, Sleeve, Supplemented, cite
from castin_rules.sandwich.ratings import LAYER_NAMES
from castin_rules.sandwich.scope import LEAST_THICKNESS, out_of_range, rod_height
from castin_rules.sandwich.settings import STRONGEST_ANCHOR, Settings
from castin_rules.sandwich.withholding import bounded, withheld

_FURTHER_IN = "move it away from that edge, or add an anchor"
_ORDER = 1e-9


def check_loads(
    piece: FacingPiece, loads: Loads, settings: Settings, pulls: Mapping[str, Pull] | None = None
) -> Iterator[Check]:
    """`pulls` are those of wind and temperature, by the anchors' ids."""
    yield from check_layout(piece, loads, settings)
    for support in piece.supports:
        product, pull = support.product, pulls.get(support.global_id) if pulls else None
        if isinstance(product, OwnAnchor):
            yield check_own_load(support, product, loads, settings, pull)
        elif isinstance(product, Supplemented):
            yield from _by_the_supplement(support, product, loads, settings, pull)
        if not loads.hung:
            yield check_fixed_point(support, piece, loads, settings)


def _by_the_supplement(
    support: Support, product: Supplemented, loads: Loads, settings: Settings, pull: Pull | None
) -> Iterator[Check]:
    across = abs(settings.horizontal_load)
    beyond = pull.beyond(across) if pull else ""
    # Whatever the stiffness, it takes at least this.
    across = max(across, pull.least) if pull else across
    yield withheld(_concrete_load(support, product, loads, across), passing=beyond * product.is_round)
    yield _edge_failure(support, loads)
    if isinstance(product, Flat):
        yield withheld(_flat_anchorage(support, product, loads, across), passing=beyond)
        yield withheld(_flat_buckling(support, product, loads, across), passing=beyond)
    yield check_bars(support, loads, settings)
    yield withheld(_rated_load(support, loads, settings), passing=beyond)


def _severity(check: Check) -> tuple[bool, float]:
    ratio = (check.demand or 0.0) / max(check.capacity or 0.0, _ORDER)
    return check.status is Status.FAIL, round(ratio, 6) - _ORDER * (check.capacity or 0.0)


def _concrete_load(support: Support, product: Supplemented, loads: Loads, across: float) -> Check:
    check, force = loads.start("sandwich.concrete_load", support, product.cite("concrete loads"))
    capacity = check.steps.add("F_V,Rd,c,max", product.concrete_load, "kN", product.name)
    loads.verdict(check, force, capacity, "its load in the panel's plane, against its greatest concrete load")
    if isinstance(product, Sleeve):
        pull = check.steps.add("F_H,d", across, "kN", resistances.ACROSS)
        held = check.steps.add("F_H,Rd,c,max", product.horizontal_load, "kN", product.name)
        check.conditions.append("the type test covers both loads together; the source gives no interaction")
        governs = check.status is not Status.NOT_CHECKED and pull / held > (force or 0.0) / capacity
        if governs or (pull > held and check.status is Status.NOT_CHECKED):
            check.compare(pull, held, "kN", "the horizontal load governs, against its greatest concrete load")
            explain(check, STRONGER)
    return bounded(check, force, out_of_range(support))


def _edge_failure(support: Support, loads: Loads) -> Check:
    source = support.product.cite("concrete edge failure")
    facing, bearing = support.classes
    if facing is None or bearing is None or support not in loads.forces:
        check, force = loads.start("sandwich.edge_failure", support, source)
        reason = out_of_range(support) if force is not None else loads.why_unloaded
        return check.skip(reason, force, None, "kN")
    checks = []
    for vector in loads.forces[support]:
        force = float(np.hypot(*vector))
        for direction in (vector / force,) if force > 1e-6 else (support.axes[1], -support.axes[1]):
            check, _ = loads.start("sandwich.edge_failure", support, source, force)
            # The anchor pushes the facing one way and the bearing layer the other.
            in_facing = _layer_edges(check, support, FACING, direction, facing, force)
            in_bearing = _layer_edges(check, support, BEARING, -direction, bearing, force)
            capacity, message, _ = min(in_facing, in_bearing)
            message += in_facing[2] + in_bearing[2]
            checks.append(loads.verdict(check, force, capacity, message, _FURTHER_IN))
    return withheld(max(checks, key=_severity), passing=out_of_range(support))


def _layer_edges(
    check: Check, support: Support, layer: int, direction: Array, concrete: StrengthClass, force: float
) -> tuple[float, str, str]:
    """The layer's resistance, where it would fail, and a remark."""
    product, end = support.product, SUFFIXES[layer]
    width, shares = product.zones[layer].width, support.axes @ direction
    if not isinstance(product, Sleeve) or np.abs(shares).min() < 1e-6:
        return _edge(check, support, layer, direction, concrete, force, width, end)
    # A slanting strip as wide as the zone would graze an edge that merely runs beside the sleeve.
    straight = _edge(check, support, layer, direction, concrete, force, product.diameter, end)
    used, remarks = 0.0, straight[2]
    for name, axis, share in zip("xy", support.axes, shares.tolist(), strict=True):
        check.steps.add(f"n{end},{name}", abs(share), "", f"the force's share along {name}")
        towards, part = math.copysign(1, share) * axis, force * abs(share)
        held, _, remark = _edge(check, support, layer, towards, concrete, part, width, f"{end},{name}")
        used += abs(share) / held if held else math.inf
        remarks = remarks or remark
    formula = f"1 / ( n{end},x / V_Rd,c{end},x + n{end},y / V_Rd,c{end},y )"
    both = check.steps.add(f"V_Rd,c{end},xy", 1 / used, "kN", formula if used < math.inf else "at an edge")
    where = f"the {LAYER_NAMES[layer]} governs, with the slanting force resolved sideways (x) and upright (y)"
    return (both, where, remarks) if both < straight[0] else (*straight[:2], remarks)


def _edge(
    check: Check,
    support: Support,
    layer: int,
    direction: Array,
    concrete: StrengthClass,
    force: float,
    width: float,
    end: str,
) -> tuple[float, str, str]:
    """Towards the first edge across a strip of this width. `end` is added to the symbols."""
    product, crossing = support.product, support.crossing
    hold, thickness = crossing.holds[layer], support.thicknesses[layer]
    # It opens towards the zone's corners, so that an edge through the zone counts even if it runs alongside.
    zone = product.zones[layer]
    distance = hold.concrete.room_ahead(support.point, direction, width, width / 2 * zone.height / zone.width)
    if distance > 0 and not hold.concrete.layer.is_plain:
        # The breakout runs on past the zone, where the layer may be thinner.
        axes = np.array([(direction[1], -direction[0]), direction])
        strip = rectangle(support.point + direction * distance / 2, axes, (width, distance))
        thickness = min(thickness, crossing.least_thickness(hold, strip))
    where = f"the {LAYER_NAMES[layer]} governs, with its edge {distance:.0f} mm ahead of the force"
    if isinstance(product, Rod) and layer == BEARING:
        modelled = crossing.gap + crossing.facing.reach + crossing.bearing.reach
        height = max(product.greatest_height, rod_height(product, crossing.gap), modelled)
        printed, capacity = resistances.rod_in_bearing_layer(
            check.steps, product, distance, height, thickness, concrete
        )
        if capacity < printed:
            check.note(
                f"the printed formula ignores the bearing layer's thickness and gives {printed:.1f} kN (S8)"
            )
        return capacity, where, ""
    capacity = resistances.wedge(check.steps, product, distance, thickness, concrete, end)
    needed = resistances.wedge_distance(product, force, thickness, concrete)
    if isinstance(product, Rod) or not math.isfinite(needed):
        return capacity, where, ""
    symbol = "a_RK" if isinstance(product, Sleeve) else "a_RL,K"
    check.steps.add(symbol + end, math.ceil(needed), "mm", "the distance that this load needs, rounded up")
    if isinstance(product, Sleeve) and force > 0 and needed <= distance < needed + product.diameter / 3:
        wider = needed + product.diameter / 3
        check.note(f"in the {LAYER_NAMES[layer]}, a_RK + d/3 is {wider:.0f} mm (S11)")
        warning = f"; warning: the source can also be read to need {wider:.0f} mm in the {LAYER_NAMES[layer]}"
        return capacity, where, warning
    return capacity, f"{where}, where this load needs {math.ceil(needed)} mm", ""


def _flat_anchorage(support: Support, flat: Flat, loads: Loads, across: float) -> Check:
    check, force = loads.start("sandwich.flat_anchorage", support, cite("section 5, concrete anchorage"))
    lever = resistances.lever_arm(check.steps, support.crossing.gap, _facing_for_lever(support))
    moment = resistances.anchorage_moment(check.steps, flat, across)
    _against_moment(check, loads, force, "c", moment, lever, "its anchorage")
    return bounded(check, force, out_of_range(support))


def _flat_buckling(support: Support, flat: Flat, loads: Loads, across: float) -> Check:
    check, force = loads.start("sandwich.flat_buckling", support, cite("section 5, stability and its tables"))
    gap = support.crossing.gap
    lever = resistances.lever_arm(check.steps, gap, _facing_for_lever(support))
    moment = resistances.buckling_moment(check.steps, flat, across, gap)
    if moment is not None:
        return _against_moment(check, loads, force, "k", moment, lever, "its resistance to buckling")
    first, *_, last = resistances.tabulated_gaps()
    if gap > last and (most := resistances.buckling_moment(check.steps, flat, across, last)):
        _against_moment(check, loads, force, "k", most, lever, "its resistance to buckling")
    reason = f"the insulation is {gap:.0f} mm; the tables cover {first} to {last} mm, so ask the maker"
    return bounded(check, force, reason)


def _facing_for_lever(support: Support) -> float:
    """Here a thicker facing is the worse, so a groove must not count, nor one below 70 mm."""
    hold = support.crossing.facing
    return max(hold.thickness, hold.concrete.layer.thickness, LEAST_THICKNESS[FACING])


def _against_moment(
    check: Check, loads: Loads, force: float | None, index: str, moment: float, lever: float, what: str
) -> Check:
    capacity = resistances.load_from_moment(check.steps, index, moment, lever)
    if moment < 0:
        check.skip("", force, capacity, "kN")
        check.note("nothing is left for the load in the plane (S13)")
        return check.decide(False, f"the horizontal load alone exceeds {what}").advise(STRONGER)
    return loads.verdict(
        check, force, capacity, f"its load, against what the horizontal load leaves of {what}"
    )


def check_bars(support: Support, loads: Loads, settings: Settings) -> Check:
    check, force = loads.start("sandwich.hanger_bars", support, cite("section 4"))
    if force is None:
        return check.skip(loads.why_unloaded)
    hanger, transverse = resistances.bar_areas(check.steps, force)
    layers = support.in_layer(FACING), support.in_layer(BEARING)
    spreads = tuple(zone.height / 2 for zone in support.product.zones)
    bars = LayerBars(hanger, transverse, layers, spreads, loads.forces[support])
    check.conditions.append(bars)
    needed = bars.areas
    pairs = ((hanger, settings.hanger_area, "hanger"), (transverse, settings.transverse_area, "transverse"))
    given = [(area / provided, area, provided, name) for area, provided, name in pairs if provided]
    if given:
        _, area, provided, name = max(given)
        return loads.verdict(
            check, area, provided, f"it needs {needed}; the {name} bars govern", "add {} mm²", "mm²"
        )
    check.skip("", hanger, None, "mm²")
    return withheld(check.decide(True, f"provide {needed}"), loads.unknown, loads.unbalanced)


def _rated_load(support: Support, loads: Loads, settings: Settings) -> Check:
    check, force = loads.start("sandwich.rated_load", support, TYPE_TEST)
    rated = settings.rated_load_of(support.product.name)
    if rated is None or rated > STRONGEST_ANCHOR:
        cause = f"no anchor carries {rated:g} kN" if rated else "the type-tested load is not in the source"
        reason = waiting(
            f"{cause}; give it{' in kN' * bool(rated)} as rated_load under [sandwich]",
            "sandwich",
            "rated_load",
            "rated_loads",
        )
        return check.skip(reason, force, None, "kN")
    check.steps.add("F_V,Rd", rated, "kN", "project file")
    check.conditions.append(
        f"{rated:g} kN is rated for {support.product.name} in these layers, at this horizontal load"
    )
    return loads.verdict(check, force, rated, "its load, against the type-tested load")
