"""Says why a search found no layout, and what to do where no setting helps."""

from __future__ import annotations

from collections import Counter

from castin.assessment.setup import ElementInputs
from castin.placing.choice import lifters_for
from castin.placing.misses import Cause
from castin.placing.results import WayOut
from castin.placing.search import Search

_LOSSES = {
    "obstacle": "bars or cast-in parts",
    "doubt": "channels or unidentified parts that may need the same concrete",
    "lintel": "thin lintels",
}
_OWN_PRODUCT = "enter a product that suits it as a [[product]], or lift it with straps"
_ADVICE = {
    Cause.STRENGTH: "lift it later, and state that strength in the model",
    Cause.OBSTACLE: "move the bars or parts that are in the way",
    Cause.RIGGING: "lift it with a counterweighted beam, or with cranked anchors of your own",
    Cause.ANGLE: "give it level seats for the anchors",
    Cause.LOAD: "divide it, thicken it where the anchors go, or enter a stronger anchor as a [[product]]",
    Cause.OTHER: "settle that check first",
    Cause.BARS: "add the bars that the anchors need",
    Cause.STRESS: "stiffen it with a strongback, or divide it",
    Cause.NO_STRESS: "verify its strength in the lift elsewhere, and set check = false under [handling]",
}


def reason_for(search: Search, inputs: ElementInputs) -> str:
    miss, globs = search.nearest, ", ".join(inputs.settings.table("place").products)
    if not lifters_for(inputs):
        return f"no lifting anchor with a stated depth matches {globs} under [place]"
    losses = [text for key, text in _LOSSES.items() if any(key in seats.losses for seats in search.looked_at)]
    in_the_way = f"{' and '.join(losses)} take some of the room" if losses else ""
    if miss.cause is not Cause.NO_PRODUCT:
        # A stronger product may have the load, and not the room to hang level.
        tilts = [one for one in search.misses if one.cause is Cause.RIGGING and one.excess < float("inf")]
        tilt = tilts[0].text if tilts and miss.cause is Cause.LOAD and miss.excess > 1.3 else ""
        return "; ".join(filter(None, (miss.text, tilt, in_the_way * (miss.cause <= Cause.LOAD))))
    if not search.looked_at:
        face = "narrow" if search.is_on_edge else "large"
        return f"none of the products {globs} is meant for a {face} face, which its top is"
    if losses:
        return f"{' and '.join(losses)} leave no room for anchors on both sides of its centre of gravity"
    seats = min(
        search.looked_at,
        key=lambda seats: (seats.in_edges, seats.least.thickness.value, seats.least.edge.value),
    )
    least, objections = seats.least, Counter(seats.objections).most_common(1)
    needs = (
        f"a thickness of {least.thickness.value:.0f} mm, {least.edge.value:.0f} mm to an edge, "
        f"{least.spacing.value:.0f} mm between anchors and a depth of {seats.product.reach:.0f} mm"
    )
    found = f"; at best, {objections[0][0]}" if objections else ""
    return f"it has no room for anchors: even {seats.product.name} needs {needs}{found}"


def advice_for(search: Search) -> WayOut:
    is_blocked = any("obstacle" in seats.losses for seats in search.looked_at)
    cause = search.nearest.cause
    return WayOut(_ADVICE.get(Cause.OBSTACLE if is_blocked and cause < Cause.ANGLE else cause, _OWN_PRODUCT))
