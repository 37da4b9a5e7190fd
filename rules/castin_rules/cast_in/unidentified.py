"""Parts that could carry load and that no rule covers: unidentified ones, and channels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from castin_geometry.model.cast_in import CastInPart, PartSite, Role
from castin_geometry.model.elements import Element
from castin_geometry.model.names import MapKeys
from castin_geometry.model.reasons import waiting
from castin_geometry.model.sites import Site
from castin_rules.result import Check, Findings

# A breakout cone spreads this far for each mm of depth, as in EN 1992-4, 7.2.1.4.
_CONE = 1.5
_TAKEN_AS = {
    Role.HARMLESS: "taken to carry no load",
    Role.FITTING: "taken as fittings or markers",
    Role.REINFORCEMENT: "taken as reinforcement, which no check counts on",
}


def account_for_parts(element: Element, sites: Sequence[Site]) -> Findings:
    """One check for each kind. It names the anchors that it could affect; the others keep their verdicts."""
    findings = Findings()
    kinds: dict[tuple[Role, MapKeys], list[CastInPart]] = defaultdict(list)
    for part in element.cast_in:
        kinds[part.role, part.keys].append(part)
    for (role, _), parts in kinds.items():
        if role.is_open:
            near = [site.global_id for site in sites if any(_affects(part, site) for part in parts)]
            check_id = "cast_in.channel" if role is Role.CHANNEL else "cast_in.unidentified"
            reason = waiting(_reason(parts[0]), "map", subject=parts[0].keys)
            findings.checks.append(Check(check_id, near).skip(reason))
    if kinds and not any(role is Role.UNIDENTIFIED for role, _ in kinds):
        findings.checks.append(Check("cast_in.unidentified", ()).decide(True, "every part is accounted for"))
    for role, taken_as in _TAKEN_AS.items():
        if names := _names(keys for other, keys in kinds if other is role):
            findings.assumptions.append(f"{taken_as}, by their names, materials or sizes: {names}")
    return findings


def _names(kinds: Iterable[MapKeys]) -> str:
    return ", ".join(f'"{keys.name}"' for keys in kinds)


def _reason(part: CastInPart) -> str:
    """The same in every element, so that a report can give it once."""
    title = f'"{part.keys.name}"' if part.keys.name.strip("*") else "a part without a name"
    entry = f"add a [[map]] entry with {', '.join(part.map_entry)}"
    if part.role is Role.CHANNEL:
        return f"{title} is a channel, which castin cannot check; verify it by its maker's data and {entry}"
    return (
        f"{title} could carry load, and nothing says what it is; if it carries none or is verified "
        f"elsewhere, {entry}; to have it checked, end that entry with "
        'kind = "bolt", kind = "lifting" or product = "…" instead'
    )


def _affects(part: CastInPart, site: Site) -> bool:
    """Whether their cones could overlap. One whose place is unknown may be anywhere."""
    depth = max(site.reach, site.face.depth)
    return part.site is None or not part.site.distance_to(site.position) >= safe_distance(part.site, depth)


def safe_distance(part: PartSite, depth: float) -> float:
    """From it to the entry of an anchor of this depth."""
    return _CONE * (depth + (part.depth or 0.0))
