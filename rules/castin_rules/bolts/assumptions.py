"""What the checks of a group take for granted, in sentences for the report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from castin_geometry.measuring.falls import STEEPEST_FALL
from castin_rules.bolts.evidence import ASSEMBLY, NEARNESS, RECTANGLE, TEMPLATE
from castin_rules.bolts.fastening import Fastening
from castin_rules.bolts.grouping import STATED, Way
from castin_rules.bolts.groups import LEVELLED
from castin_rules.context import LoadRow
from castin_rules.product import AS_MODELLED

_WEAK = (ASSEMBLY, NEARNESS, RECTANGLE, TEMPLATE)
_EUROCODE_ONLY = (
    "cracked",
    "restrained",
    "accept_patterns",
    "edge_reinforcement",
    "filled_holes",
    "gamma_concrete",
    "gamma_bars",
    "gamma_steel_tension",
    "gamma_steel_shear",
)
_APPROVAL_ONLY = (
    "splitting_mesh",
    "hanger_bars",
    "member_shear_resistance",
    "member_shear_force",
    "member_shear_from_bolts",
)


def grouped_by(ways: Sequence[Way]) -> Iterator[str]:
    """Several readings have a check of their own."""
    if len(ways) == 1 and (ways[0].basis == STATED or any(len(group.sites) > 1 for group in ways[0].groups)):
        yield f"Bolts are taken as one group by {ways[0].basis}." + (
            " If they hold several fixtures, state their groups under [bolts]." * (ways[0].basis in _WEAK)
        )


def assumptions(fastening: Fastening, rows: Sequence[LoadRow]) -> Iterator[str]:
    bolt, settings, source = fastening.bolt, fastening.settings, fastening.method.source
    how = "as modelled " * (bolt.source is AS_MODELLED)
    yield f"{bolt.name} is checked {how}to {source.cite('')}, with h_ef = {bolt.h_ef:g} mm."
    if bolt.modelled:
        steel = (
            ""
            if bolt.steel_unknown or bolt.steel_origin == "product"
            else f" and the grade {bolt.steel_origin}"
        )
        yield f"The result for {bolt.name} rests on the modelled shape{steel}, and not on a maker's approval."
        if bolt.socket_diameter:
            yield f"The screw in a socket is taken as M{bolt.thread_diameter:.3g}, of no weaker steel."
    if not fastening.by_approval:
        state = "cracked" if settings.cracked else "uncracked for its whole life"
        yield f"The concrete at the bolts is taken as {state}."
    if not settings.dense_reinforcement:
        yield "The reinforcement at the bolts is taken to be at least 150 mm apart."
    keys = _EUROCODE_ONLY if fastening.by_approval else _APPROVAL_ONLY
    unused = [key for key in keys if getattr(settings, key) != type(settings).model_fields[key].default]
    if unused:
        yield f"{source.title} makes no use of {', '.join(unused)} under [bolts]."
    if not fastening.breakouts.conduits.is_empty:
        yield "Small holes in a bolt group's cone are deducted from its area, and are no edges."
    yield from fastening.breakouts.assumed
    if fastening.group.face.falls:
        yield f"A fall of up to {STEEPEST_FALL:g}° is no edge for a bolt's least distance, nor in shear."
    if any(LEVELLED in site.notes for site in fastening.group.sites):
        yield LEVELLED
    if not rows:
        return
    if settings.plate:
        yield (
            f"Bolt forces come from a grouted plate of {settings.plate[0]:g} × {settings.plate[1]:g} mm "
            "that stays plane, centred on each group."
        )
    else:
        yield "No plate is given, so the bolts alone take normal force and moments, compression included."
    if fastening.by_approval:
        yield f"Characteristic bolt loads are taken as the design loads over {settings.load_factor:g}."
    elif settings.lever_arm == 0:
        yield "Shear acts without a lever arm: the fixture bears on the concrete."
    for row in rows:
        if not any((row.n, row.vx, row.vy, row.mx, row.my, row.t)):
            yield f"Line {row.line} of the load table has no forces."
    for name, count in Counter(row.case for row in rows).items():
        if count > 1:
            yield f'Several rows give the case "{name}" for one bolt group. They are not added up.'
