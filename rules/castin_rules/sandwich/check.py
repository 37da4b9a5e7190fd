"""All checks of a sandwich panel's anchors."""

from __future__ import annotations

from collections.abc import Iterator

from castin_geometry.panels.panel import find_panel
from castin_geometry.panels.sites import NO_PANEL
from castin_rules.context import Context
from castin_rules.result import Check, Findings
from castin_rules.sandwich.actions import WIND_CODE, actions_assumed, find_actions, says_anything
from castin_rules.sandwich.capacities import check_loads
from castin_rules.sandwich.drawing import Drawing
from castin_rules.sandwich.grid import check_grid
from castin_rules.sandwich.layout import Layout
from castin_rules.sandwich.lifted import check_lifted, find_lifted, lifting_assumptions
from castin_rules.sandwich.loads import GAMMA_G, find_loads
from castin_rules.sandwich.normal_forces import check_normal_forces, find_pulls
from castin_rules.sandwich.pins import check_pins
from castin_rules.sandwich.products import cite
from castin_rules.sandwich.reading import read_layout
from castin_rules.sandwich.scope import check_embedment, check_layers, check_pin
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.sharing import PLATE, plate_assumptions
from castin_rules.sandwich.spacing import check_pin_spacing, check_spacing
from castin_rules.sandwich.zones import (
    blanket_notes,
    check_edge_distance,
    check_zone,
    edge_distances,
    find_defects,
)

# A facing whose centre of gravity is further than this from its middle plane tips noticeably.
_OFF_PLANE = 5.0


def check(context: Context, settings: Settings) -> Findings:
    panel = find_panel(context.element, settings.facing)
    if panel is None or panel.problem:
        ids = [site.global_id for site in context.sites]
        return Findings([Check("sandwich.layers", ids, cite("")).skip(panel.problem if panel else NO_PANEL)])
    layout = read_layout(context, settings, panel)
    defects = find_defects(layout)
    distances = {support: edge_distances(support) for support in layout.supports}
    loads = {piece: find_loads(piece, layout.upright, settings) for piece in layout.facing_pieces}
    spacings = [*check_spacing(layout), *check_pin_spacing(layout)]

    findings = Findings()
    for support in layout.supports:
        findings.checks += (
            check_layers(support),
            check_embedment(support),
            check_zone(support, defects[support], layout),
            check_edge_distance(support, distances[support]),
        )
    lifted = find_lifted(context, layout)
    actions, drawing = find_actions(settings), Drawing(layout) if context.draw else None
    for piece in layout.facing_pieces:
        pulls = find_pulls(piece, actions)
        findings.checks += check_loads(piece, loads[piece], settings, pulls)
        findings.checks += check_normal_forces(piece, pulls, settings)
        findings.checks += check_pins(piece, loads[piece], settings)
        if not settings.pins_verified:
            checks, gaps = check_grid(layout, piece)
            findings.checks += checks
            findings.shapes += drawing.gaps(gaps, checks) if drawing and checks else ()
        findings.checks += check_lifted(layout, piece, loads[piece], lifted, settings)
    findings.checks += spacings
    sites = {site.anchor: site for site in context.sites}
    for pin in layout.pins:
        findings.checks += check_pin(
            pin, sites[pin.crossing.anchor], settings.pin_min_edge_distance is not None
        )
    findings.assumptions += (
        *_assumptions(layout, settings),
        *lifting_assumptions(lifted),
        *blanket_notes(layout, distances),
    )

    if actions:
        findings.assumptions += actions_assumed(actions, settings)
        findings.sources += [WIND_CODE] * bool(actions.suction)
    elif says_anything(settings):
        findings.assumptions.append(
            "with pins_verified, wind and temperature_gradient are not used, even on supporting anchors"
        )
    if any(check.source.endswith(PLATE) for check in findings.checks):
        findings.assumptions += plate_assumptions(layout)

    if drawing:
        findings.shapes += drawing.outlines()
        for support in layout.supports:
            findings.shapes += drawing.support(support, defects[support], distances[support])
        for piece in layout.facing_pieces:
            findings.shapes += drawing.piece(piece, loads[piece])
        findings.shapes += drawing.clashes(spacings)
    return findings


def _assumptions(layout: Layout, settings: Settings) -> Iterator[str]:
    panel = layout.panel
    thicknesses = "/".join(dict.fromkeys(f"{piece.thickness:.0f}" for piece in panel.facing))
    split = f" in {len(panel.facing)} pieces" if len(panel.facing) > 1 else ""
    yield (
        f"sandwich panel: facing {thicknesses} mm{split}, insulation {panel.gap:.0f} mm, "
        f"bearing layer {panel.bearing.thickness:.0f} mm"
    )
    yield from panel.notes
    yield from layout.assumptions
    carried = f"the anchors carry {GAMMA_G} × the facing's weight"
    if settings.cladding_weight:
        yield f"{carried}, with {settings.cladding_weight:g} kN/m² of cladding on all of it"
    else:
        yield f"{carried}, and nothing that is fixed to it; give cladding_weight for brick, stone or tiles"
    default = (
        "" if "horizontal_load" in settings.model_fields_set else ", the basis of the type tests' tables"
    )
    if not default or not all(support.product.table for support in layout.supports):
        across = abs(settings.horizontal_load)
        yield f"each supporting anchor takes {across:g} kN normal to the panel{default}"
    if not settings.sideways_load:
        yield "no sideways load acts on the facing in service; give sideways_load if one does"
    if any(len(piece.supports) > 2 for piece in layout.facing_pieces):
        yield "where statics alone cannot share the facing's weight, the anchors are taken as equally stiff"
    for piece in panel.facing:
        offset = panel.frame.to_local(piece.solid.centroid)[2] - (piece.inner + piece.outer) / 2
        if abs(offset) > _OFF_PLANE:
            yield (
                f"the facing's centre of gravity lies {abs(offset):.0f} mm off its middle plane; "
                "the pins and horizontal_load are taken to cover the moment"
            )
    if layout.strangers:
        yield "an anchor of an unknown product is taken to need no more room than the source's largest zone"
