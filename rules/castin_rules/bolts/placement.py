"""The checks that need no load: layout, concrete, least distances, holes and neighbouring groups."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from castin_geometry.measuring.breakout import joined
from castin_geometry.measuring.pattern import is_rectangular, on_rim
from castin_geometry.measuring.readings import LEAST_DEPTH
from castin_geometry.measuring.spacing import Neighbour
from castin_geometry.model.reasons import quoting, waiting
from castin_geometry.model.sites import Site
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.bolts.fastening import Fastening
from castin_rules.bolts.groups import Group, label_of
from castin_rules.bolts.methods import STRENGTH_CAP
from castin_rules.bolts.settings import Settings
from castin_rules.context import NO_CLASS, LoadRow
from castin_rules.product import AS_MODELLED
from castin_rules.result import Check, Status

# How much shallower than the catalogue's an anchor may be modelled.
_DEPTH_ALLOWANCE = 5.0
_MAP_IT = "add a [[map]] entry for it"
_BY_EUROCODE = 'check them with code = "EN 1992-4" under [bolts]'
_STATE_THEM = waiting(
    "give each fixture's bolts their own assembly or state their groups under [bolts]",
    "bolts",
    "groups",
    "single_bolts",
)
APPROVED_COUNTS = (4, 6, 8)
NO_LOADS = waiting("no loads; add a row for this group to the load table", "loads")


def missing_member(group: Group) -> str:
    if not group.missing:
        return ""
    name = min(label_of(anchor) for anchor in group.missing)
    return f"bolt {name} could not be measured, and may belong to this group; correct it in the model"


def is_approved_pattern(points: Array, rows: Array) -> bool:
    return is_rectangular(points, rows) and on_rim(points, rows)


def plate_misses_a_bolt(group: Group, settings: Settings) -> bool:
    return bool(settings.plate and (abs(group.offsets) * 2 - settings.plate > 2 * TOLERANCE).any())


def layout(fastening: Fastening, companions: Sequence[Group]) -> Check:
    """`companions` are the other groups of its assembly, plate or stated group."""
    group, check = fastening.group, fastening.check("layout")
    check.conditions += fastening.method.scope
    count = int(check.steps.add("n", len(group.sites), "", "bolts in the group"))
    if group.missing:
        return check.skip(missing_member(group))
    if group.lacking:
        return check.skip(
            f'its group under [bolts] names "{group.lacking}", which is no bolt of this element; correct it'
        )
    whole = "fixture" if group.holder else "assembly"
    for other in companions:
        if other.bolt is None:
            return check.skip(
                f"its {whole} also has bolts of an unknown product; add a [[map]] entry for them"
            )
        if other.bolt.name != fastening.bolt.name or fastening.bolt.modelled:
            mixed = (
                f"its {whole} mixes {fastening.bolt.name} with {other.bolt.name}; a group needs equal bolts"
            )
            mixed += quoting(f": use one size, or {_STATE_THEM}", _STATE_THEM)
            return check.decide(False, mixed) if fastening.by_approval else check.skip(mixed)
        return check.skip(
            quoting(f"the bolts of its {whole} enter at different levels; {_STATE_THEM}", _STATE_THEM)
        )
    rectangular = is_rectangular(group.points, group.axes[0])
    if not fastening.by_approval:
        if not rectangular and fastening.settings.accept_patterns:
            check.conditions.append("The engineer accepts EN 1992-4's formulas for this pattern of anchors.")
            return check.decide(True, f"{count} equal anchors outside the standard's patterns, as accepted")
        if not rectangular:
            return check.skip(
                waiting(
                    f"the {count} anchors do not form a symmetric rectangle or row, which the rules presume; "
                    f"if they hold different fixtures, {_STATE_THEM}, "
                    "or else have the engineer set accept_patterns = true under [bolts]",
                    "bolts",
                    "groups",
                    "single_bolts",
                    "accept_patterns",
                )
            )
        return check.decide(True, "a single anchor" if count == 1 else f"{count} equal anchors in rows")
    if count not in APPROVED_COUNTS:
        return check.decide(
            False, f"the group has {count} bolt{'s' * (count > 1)}; only 4, 6 or 8 are permitted"
        ).advise(f"change their number, or {_BY_EUROCODE}")
    if not is_approved_pattern(group.points, group.axes[0]):
        return check.decide(
            False, f"the {count} bolts do not stand symmetrically on the sides of a rectangle"
        ).advise("set them in line, at equal spacings")
    return check.decide(True, f"{count} equal bolts on a rectangle")


def concrete(fastening: Fastening) -> Check:
    check, found, least = fastening.check("concrete"), fastening.concrete, fastening.bolt.min_f_ck
    if found is None:
        return check.skip(NO_CLASS, least, None, "N/mm²")
    check.steps.add("f_ck", found.f_ck, "N/mm²", "concrete class")
    message = f"{found.name}, and f_ck must be at least {least:g} N/mm²"
    if (found.f_ck_cube if fastening.by_approval else found.f_ck) > STRENGTH_CAP:
        message += f"; {fastening.method.strength_symbol} counts up to {STRENGTH_CAP:g} N/mm²"
    return check.compare(least, found.f_ck, "N/mm²", message).advise("use a higher class")


def distances(
    fastening: Fastening, site: Site, nearest: Mapping[str, Neighbour], unknown: Sequence[Site]
) -> Iterator[Check]:
    bolt, own = fastening.bolt, (site.global_id,)
    yield _embedment(fastening, site)

    check = fastening.check("edge_distance", anchors=own)
    check.steps.add("c_min", bolt.min_edge_distance, "mm", _least_origin(fastening))
    check.steps.add("c", site.edge_distance, "mm", "measured")
    message = f"{site.edge_distance:.0f} mm to the nearest edge; {bolt.name} needs {bolt.min_edge_distance:g}"
    yield check.at_least(bolt.min_edge_distance, site.edge_distance, message).advise(
        "move it {} mm away from that edge"
    )

    check = fastening.check("spacing", anchors=own)
    check.steps.add("s_min", bolt.min_spacing, "mm", _least_origin(fastening))
    if (neighbour := nearest.get(site.global_id)) is None:
        check.decide(True, "the element has no other bolt")
    else:
        check.steps.add("s", neighbour.distance, "mm", "measured")
        message = f"{neighbour.distance:.0f} mm to {label_of(neighbour.site.anchor)}; {bolt.name} needs"
        check.at_least(bolt.min_spacing, neighbour.distance, f"{message} {bolt.min_spacing:g}")
        check.advise("move them {} mm further apart")
    if fastening.group.missing and check.status is Status.PASS:
        check.reopen(missing_member(fastening.group))
    for other in unknown:
        apart = math.dist(other.position, site.position)
        if apart < bolt.min_spacing - TOLERANCE and check.status is Status.PASS:
            reason = f"{label_of(other.anchor)} is {apart:.0f} mm away and may be a bolt; {_MAP_IT}"
            check.skip(reason, bolt.min_spacing, None, "mm")
    yield check

    check = fastening.check("thickness", anchors=own)
    reach = check.steps.add(
        "l",
        max(bolt.h_ef + bolt.head_height, site.reach),
        "mm",
        "embedment with the head, or as modelled if deeper",
    )
    check.steps.add("c_nom", fastening.cover, "mm", "cover")
    required = check.steps.add("h_min", reach + fastening.cover, "mm", "l + c_nom")
    if bolt.min_thickness:
        required = max(required, check.steps.add("h_min,p", bolt.min_thickness, "mm", "product"))
    check.steps.add("h", site.thickness, "mm", "measured")
    covered = " with its cover" * (required == reach + fastening.cover)
    message = f"the concrete is {site.thickness:.0f} mm thick; {bolt.name}{covered} needs {required:.0f}"
    check.at_least(required, site.thickness, message)
    assumed = (
        bolt.modelled and not fastening.has_cover and site.thickness > max(reach, bolt.min_thickness or 0)
    )
    if check.status is Status.FAIL and assumed:
        way_out = f"{fastening.cover:g} mm of cover is only assumed; give the real cover under [concrete]"
        check.skip(waiting(f"{message}; {way_out}", "concrete", "cover"), required, site.thickness, "mm")
    yield check.advise("thicken it by {} mm, or use a shorter bolt")


def _least_origin(fastening: Fastening) -> str:
    if fastening.bolt.source is not AS_MODELLED:
        return "product" + ", or else as for a bolt as modelled" * fastening.bolt.modelled
    return "4 d between anchors and the cover at an edge, by ACI 318-19, 17.9.2; at least 50"


def _embedment(fastening: Fastening, site: Site) -> Check:
    bolt, check = fastening.bolt, fastening.check("embedment", anchors=(site.global_id,))
    if bolt.modelled:
        check.steps.add("h_ef", bolt.h_ef, "mm", "as modelled, the least in its group")
        check.at_least(LEAST_DEPTH, bolt.h_ef, f"it is anchored {bolt.h_ef:.0f} mm deep")
        if check.status is Status.FAIL:
            reason = f"{check.message}, and no rule covers less than {LEAST_DEPTH:g}; set it deeper"
            check.skip(reason, LEAST_DEPTH, bolt.h_ef, "mm")
        return check
    check.steps.add("h_ef", bolt.h_ef, "mm", "product")
    check.steps.add("k", bolt.head_height, "mm", "head")
    depth = check.steps.add("l", bolt.h_ef + bolt.head_height, "mm", "h_ef + k")
    required = check.steps.add("l_min", depth - _DEPTH_ALLOWANCE, "mm", f"l − {_DEPTH_ALLOWANCE:g}")
    message = f"it reaches {site.reach:.0f} mm into the concrete; {bolt.name} belongs {depth:g} mm deep"
    if site.reach > depth + _DEPTH_ALLOWANCE:
        message += ", and its resistances take that depth"
    check.compare(required, site.reach, "mm", message, slack=1e-3)
    return check.advise(f"set it {depth - site.reach:.0f} mm deeper")


def hole_clearance(fastening: Fastening, rows: Sequence[LoadRow]) -> Check | None:
    """None where no hole is given; the largest one is then a condition of the shear checks."""
    hole, largest = fastening.settings.hole_diameter, fastening.bolt.hole_diameter
    if hole is None or largest is None:
        return None
    check = fastening.check("hole_clearance")
    check.steps.add("d_hole", hole, "mm", "project file")
    check.steps.add("d_max", largest, "mm", "product")
    if hole < fastening.bolt.thread_diameter:
        return check.decide(
            False, f"{fastening.bolt.name} does not fit through a hole of {hole:g} mm"
        ).advise(f"make the holes {largest:g} mm")
    if hole <= largest:
        return check.compare(hole, largest, "mm", f"holes up to {largest:g} mm take shear")
    check.note("larger holes take no shear (erratum B12)")
    message = f"the holes are {hole:g} mm, and those above {largest:g} mm take no shear"
    if not rows:
        return check.skip(quoting(f"{message}, and there are {NO_LOADS}", NO_LOADS), hole, largest, "mm")
    if any(row.vx or row.vy or row.t for row in rows):
        return check.compare(hole, largest, "mm", message).advise(f"make them {largest:g} mm")
    return check.decide(True, f"{message}, and no load case has any")


def group_overlap(fastening: Fastening) -> Check:
    check, share = fastening.check("group_overlap"), fastening.breakouts.share
    if share.entangled:
        other = share.entangled[0]
        message = f"{other.label} stands between its bolts, so their concrete cannot be told apart"
        if other.bolt is None:
            return check.skip(f"{message}; add a [[map]] entry for its product")
        return check.decide(False, message).advise("move one group clear of the other")
    if share.crossing:
        return check.skip(
            f"its cone meets that of {share.crossing[0].label} from another face, which no rule covers; "
            "move them apart or verify them together"
        )
    if fastening.group.missing:
        return check.skip(missing_member(fastening.group))
    if fastening.group.unplaced:
        name = min(label_of(anchor) for anchor in fastening.group.unplaced)
        return check.skip(
            f"anchor {name} could not be measured, and may share this group's concrete; "
            f"correct it in the model, or {_MAP_IT}"
        )
    area = check.steps.add(
        "A_overlap", joined([shape for _, shape in share.overlaps]).area, "mm²", "measured"
    )
    if not share.overlaps:
        return check.decide(True, "its cone meets no other group's")
    ceded = check.steps.add("A_ceded", joined(share.ceded).area, "mm²", "nearer to another group")
    others = share.overlaps[0][0].label if len(share.overlaps) == 1 else f"{len(share.overlaps)} other groups"
    return check.decide(
        True,
        f"its cone shares {area:.0f} mm² with {others}; {ceded:.0f} mm² of that are left out of its own area",
    )
