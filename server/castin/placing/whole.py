"""All that one element gets: its lifting anchors, and then a sandwich panel's connectors around them."""

from __future__ import annotations

from dataclasses import replace

from castin.assessment.setup import ElementInputs
from castin.placing.choice import lifters_for
from castin.placing.lifters import place_lifters
from castin.placing.results import Options, Outcome, Placement
from castin_geometry.model.anchors import Kind
from castin_geometry.model.elements import Element
from castin_geometry.panels.panel import find_panel


def place_anchors(element: Element, inputs: ElementInputs, options: Options) -> Placement:
    lifters = place_lifters(element, inputs, options)
    is_lifted = any(anchor.identity.kind is Kind.LIFTING for anchor in element.anchors)
    is_left = lifters.outcome is Outcome.LEFT_ALONE
    if is_left and (not is_lifted or inputs.settings.table("place").precast is False):
        return lifters
    if element.problem or find_panel(element) is None:
        return lifters
    from castin.placing.connectors import place_connectors

    connectors = place_connectors(lifters.applied_to(element), inputs)
    if connectors.outcome is Outcome.LEFT_ALONE:
        return lifters
    is_placed = connectors.outcome is Outcome.PLACED
    lacking = f"no connectors can be placed: {connectors.reason}"
    if is_left:
        return connectors if is_placed else replace(connectors, reason=lacking)
    if is_placed and not (lifters.anchors or lifters_for(inputs)):
        return replace(connectors, notes=(f"It has no lifting anchors: {lifters.reason}.", *connectors.notes))
    if is_placed and lifters.anchors:
        anchors, notes = (*lifters.anchors, *connectors.anchors), (*lifters.notes, *connectors.notes)
        return replace(lifters, anchors=anchors, notes=notes)
    if is_placed:
        # Connectors that were placed now could stand in the way of its lifting anchors.
        return replace(
            lifters, notes=(*lifters.notes, "It gets its connectors together with its lifting anchors.")
        )
    advice = connectors.way_out.text if connectors.way_out else ""
    note = f"N{lacking[1:]}." + f" {advice[:1].upper()}{advice[1:]}." * bool(advice)
    return replace(lifters, notes=(*lifters.notes, note))
