"""An anchor must not run through another anchor, a cast-in part or a stout bar."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from castin_geometry.measuring.belongings import is_meant, is_own_part
from castin_geometry.measuring.clashes import (
    BarSteps,
    bar_contacts,
    bar_steps,
    box_of,
    runs_into,
    seen_from,
    touching_anchors,
)
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.bars import Bar, UnreadBar
from castin_geometry.model.cast_in import CastInPart, Role
from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import touch
from castin_geometry.solids.frame import Array
from castin_geometry.solids.mesh import Mesh
from castin_rules.bolts.groups import label_of
from castin_rules.context import Context
from castin_rules.result import Check, Status
from castin_rules.sandwich.products import Supporting

# In mm. A thinner bar can be bent aside in the mould.
STOUT_BAR = 12.0
_SOURCE = "castin's own rule, model-made"
_IGNORE = "correct it, or give it a [[map]] entry with ignore = true"
_MOST_NAMED = 3
_ANYWHERE = np.repeat([-np.inf, np.inf], 3)


class _Finding(NamedTuple):
    """One that passes is a note."""

    status: Status
    text: str


def clash_checks(context: Context) -> list[Check]:
    """The anchors that meet nothing share one check."""
    element, checks, clear = context.element, [], []
    cage, neighbours = bar_steps(element.reinforcement), touching_anchors(element.anchors)
    parts = [part for part in element.cast_in if part.is_obstacle or part.role is Role.REINFORCEMENT]
    unread = element.reinforcement.unread
    part_boxes, unread_boxes = _boxes(parts), _boxes(unread)
    for site in context.sites:
        found = list(_with_anchors(context, site, neighbours.get(site.anchor, ())))
        if cage:
            found += _with_bars(site, cage)
        for at in np.flatnonzero(touch(part_boxes, box_of(site.anchor))).tolist() if parts else ():
            found += _with_part(site, parts[at])
        for at in np.flatnonzero(touch(unread_boxes, box_of(site.anchor))).tolist()[:1] if unread else ():
            reason = (
                f"the bar {_title(unread[at])} may be in its way, and cannot be read: {unread[at].problem}"
            )
            found.append(_Finding(Status.NOT_CHECKED, f"{reason}; {_IGNORE}"))
        if found:
            checks.append(_check(site, found))
        else:
            clear.append(site.global_id)
    if clear:
        what = "bar, cast-in part or other anchor" if cage else "cast-in part or other anchor"
        message = f"no {what} is in the way" + ("" if cage or unread else "; no bar is modelled")
        checks.append(Check("cast_in.clash", clear, _SOURCE).decide(True, message))
    return checks


def _check(site: Site, found: Sequence[_Finding]) -> Check:
    check, worst = Check("cast_in.clash", (site.global_id,), _SOURCE), max(found).status
    texts: dict[str, int] = defaultdict(int)
    for status, text in found:
        if status is worst:
            texts[text] += 1
    if worst is Status.NOT_CHECKED:
        return check.skip(next(iter(texts)))
    named = [text + f" ({count} times)" * (count > 1) for text, count in list(texts.items())[:_MOST_NAMED]]
    if len(texts) > _MOST_NAMED:
        named.append(f"{len(texts) - _MOST_NAMED} more")
    message = f"it runs into {', '.join(named[:-1])}{' and ' * (len(named) > 1)}{named[-1]}"
    if worst is Status.PASS:
        return check.decide(
            True, f"{message}: steel under {STOUT_BAR:g} mm can be shifted or bent aside, but not cut"
        )
    return check.decide(False, message).advise("move the anchor, or what is in its way")


def _with_bars(site: Site, cage: BarSteps) -> Iterator[_Finding]:
    for contact in bar_contacts(site, cage):
        if not is_meant(site, contact):
            bar, depth = contact.bar, -contact.point[2]
            is_tendon = bar in cage.tendons
            status = Status.FAIL if is_tendon or bar.diameter >= STOUT_BAR else Status.PASS
            place = f"{depth:.0f} mm deep" if depth > 0 else f"{-depth:.0f} mm above the entry"
            what = "tendon" if is_tendon else "wire" if bar.in_mesh else "bar"
            yield _Finding(status, f"the ø{bar.diameter:.3g} {what} {_title(bar)} {place}")


def _with_part(site: Site, part: CastInPart) -> Iterator[_Finding]:
    if part.shape is None:
        if part.role is not Role.IGNORED:
            reason = f"the part {_title(part)} may be in its way, and its shape cannot be read; {_IGNORE}"
            yield _Finding(Status.NOT_CHECKED, reason)
        return
    is_own, mesh = is_own_part(site, part), seen_from(site, *part.shape)
    if is_own or not runs_into(site, mesh, buried_only=True):
        return
    if part.role is Role.REINFORCEMENT:
        is_stout = _rod_diameter(mesh) >= 0.9 * STOUT_BAR
        yield _Finding(Status.FAIL if is_stout else Status.PASS, f"the reinforcement {_title(part)}")
    elif is_own is None:
        reason = f"it runs through {_title(part)}, which may be its own nut, plate or recess former"
        yield _Finding(Status.NOT_CHECKED, f"{reason}; if so, give that a [[map]] entry with ignore = true")
    else:
        yield _Finding(Status.FAIL, f"the part {_title(part)}")


def _with_anchors(context: Context, site: Site, others: Sequence[Anchor]) -> Iterator[_Finding]:
    anchor = site.anchor
    for other in others:
        # The pieces of one product are welded together.
        is_one_product = anchor.assembly and anchor.assembly == other.assembly
        if other.mesh is None or (
            is_one_product and (anchor.name != other.name or anchor.parts == other.parts)
        ):
            continue
        if runs_into(site, seen_from(site, other.mesh, other.frame), buried_only=False):
            status = Status.PASS if _is_wire(context, anchor) and _is_wire(context, other) else Status.FAIL
            yield _Finding(status, f"the anchor {label_of(other)}")


def _is_wire(context: Context, anchor: Anchor) -> bool:
    """Connector pins are set crosswise, and drawn through each other."""
    product = context.products.get(anchor.identity.product)
    return anchor.identity.kind is Kind.SANDWICH and not isinstance(product, Supporting)


def _rod_diameter(mesh: Mesh) -> float:
    """That of a long rod with its volume and its surface."""
    volume = abs(np.einsum("ij,ij->", mesh.corners[:, 0] - mesh.vertices[0], mesh.area_vectors)) / 3
    return float(4 * volume / np.linalg.norm(mesh.area_vectors, axis=1).sum())


def _boxes(things: Sequence[CastInPart] | Sequence[UnreadBar]) -> Array:
    return np.array([_ANYWHERE if thing.bounds is None else thing.bounds.ravel() for thing in things])


def _title(thing: Bar | UnreadBar | CastInPart) -> str:
    return f'"{thing.name}" ({thing.global_id})' if thing.name else thing.global_id
