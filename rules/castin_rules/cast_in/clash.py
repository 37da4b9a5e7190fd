"""An anchor must not run through another anchor, a cast-in part or a stout bar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from castin_geometry.measuring.belongings import is_meant, is_own_part, is_welded_anchor, is_welded_bar
from castin_geometry.measuring.clashes import (
    BarSteps,
    bar_contacts,
    bar_steps,
    box_of,
    rod_diameter,
    runs_into,
    runs_into_part,
    seen_from,
    touching_anchors,
)
from castin_geometry.measuring.voids import Voids
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.bars import Bar, UnreadBar
from castin_geometry.model.cast_in import CastInPart, Role
from castin_geometry.model.reasons import waiting
from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import touch
from castin_geometry.solids.frame import Array
from castin_rules.bolts.groups import label_of
from castin_rules.cast_in.voids import doubts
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
    # It would be a clash, were it not taken as welded on.
    is_welded: bool = False


def clash_checks(context: Context, voids: Voids) -> list[Check]:
    """The anchors that meet nothing share one check."""
    element, checks, clear = context.element, [], []
    cage, neighbours = bar_steps(element.reinforcement), touching_anchors(element.anchors)
    parts, unread, in_doubt = element.cast_in, element.reinforcement.unread, dict(doubts(context, voids))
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
        if site in in_doubt:
            found.append(_Finding(Status.NOT_CHECKED, in_doubt[site]))
        if found:
            checks.append(_check(site, found))
        else:
            clear.append(site.global_id)
    if clear:
        what = "bar, cast-in part or other anchor" if cage else "cast-in part or other anchor"
        message = f"no {what} is in the way" + ("" if cage or unread else "; no bar is modelled")
        checks.append(Check("cast_in.clash", clear, _SOURCE).decide(True, message))
    return checks


def is_stout(part: CastInPart) -> bool:
    """Anything but thin reinforcement, which can be bent aside."""
    if part.role is not Role.REINFORCEMENT or part.shape is None:
        return True
    return rod_diameter(part.shape[0]) >= 0.9 * STOUT_BAR


def _check(site: Site, found: Sequence[_Finding]) -> Check:
    check, worst = Check("cast_in.clash", (site.global_id,), _SOURCE), max(found).status
    texts = [one.text for one in found if one.status is worst and not one.is_welded]
    if worst is Status.NOT_CHECKED:
        check.skip(texts[0])
    elif worst is Status.FAIL:
        check.decide(False, f"it runs into {_listed(texts)}").advise("move the anchor, or what is in its way")
    elif texts:
        note = f"steel under {STOUT_BAR:g} mm can be shifted or bent aside, but not cut"
        check.decide(True, f"it runs into {_listed(texts)}: {note}")
    else:
        check.decide(True, "nothing is in its way")
    if welded := [one.text for one in found if one.is_welded]:
        check.message += f"; taken as welded on, being of its assembly: {_listed(welded)}"
    return check


def _listed(texts: Sequence[str]) -> str:
    counts = list(Counter(texts).items())
    named = [text + f" ({count} times)" * (count > 1) for text, count in counts[:_MOST_NAMED]]
    if len(counts) > _MOST_NAMED:
        named.append(f"{len(counts) - _MOST_NAMED} more")
    return f"{', '.join(named[:-1])}{' and ' * (len(named) > 1)}{named[-1]}"


def _with_bars(site: Site, cage: BarSteps) -> Iterator[_Finding]:
    for contact in bar_contacts(site, cage):
        if not is_meant(site, contact):
            bar, depth = contact.bar, -contact.point[2]
            is_tendon = bar in cage.tendons
            status = Status.FAIL if is_tendon or bar.diameter >= STOUT_BAR else Status.PASS
            place = f"{depth:.0f} mm deep" if depth > 0 else f"{-depth:.0f} mm above the entry"
            what = "tendon" if is_tendon else "wire" if bar.in_mesh else "bar"
            text = f"the ø{bar.diameter:.3g} {what} {_title(bar)} {place}"
            is_welded = not is_tendon and is_welded_bar(site, contact)
            yield _Finding(Status.PASS if is_welded else status, text, is_welded)


def _with_part(site: Site, part: CastInPart) -> Iterator[_Finding]:
    if part.shape is None:
        if part.role is not Role.IGNORED and (part.is_void or part.role is not Role.FITTING):
            reason = f"the part {_title(part)} may be in its way, and its shape cannot be read; {_IGNORE}"
            yield _Finding(Status.NOT_CHECKED, reason)
        return
    is_own = is_own_part(site, part)
    if is_own or not runs_into_part(site, part):
        return
    if part.role is Role.REINFORCEMENT:
        yield _Finding(Status.FAIL if is_stout(part) else Status.PASS, f"the reinforcement {_title(part)}")
    elif is_own is None:
        reason = f"it runs through {_title(part)}, which may be its own nut, plate or recess former"
        yield _Finding(
            Status.NOT_CHECKED,
            waiting(
                f"{reason}; if so, give that a [[map]] entry with ignore = true",
                "map",
                "ignore",
                subject=part.keys,
            ),
        )
    else:
        yield _Finding(Status.FAIL, f"the part {_title(part)}")


def _with_anchors(context: Context, site: Site, others: Sequence[Anchor]) -> Iterator[_Finding]:
    anchor = site.anchor
    for other in others:
        if other.mesh and runs_into(site, seen_from(site, other.mesh, other.frame), buried_only=False):
            theirs = (one for one in context.sites if one.anchor is other)
            is_welded = is_welded_anchor(site, other) or any(is_welded_anchor(one, anchor) for one in theirs)
            passes = is_welded or (_is_wire(context, anchor) and _is_wire(context, other))
            yield _Finding(Status.PASS if passes else Status.FAIL, f"the anchor {label_of(other)}", is_welded)


def _is_wire(context: Context, anchor: Anchor) -> bool:
    """Connector pins are set crosswise, and drawn through each other."""
    product = context.products.get(anchor.identity.product)
    return anchor.identity.kind is Kind.SANDWICH and not isinstance(product, Supporting)


def _boxes(things: Sequence[CastInPart] | Sequence[UnreadBar]) -> Array:
    return np.array([_ANYWHERE if thing.bounds is None else thing.bounds.ravel() for thing in things])


def _title(thing: Bar | UnreadBar | CastInPart) -> str:
    return f'"{thing.name}" ({thing.global_id})' if thing.name else thing.global_id
