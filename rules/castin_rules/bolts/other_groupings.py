"""Where the groups can be read in several ways, nothing passes unless it does in each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from castin_rules.bolts.grouping import Way
from castin_rules.bolts.groups import Group
from castin_rules.result import Check, Status

SOURCE = "castin's own rule: a pass must hold for every plausible reading of the groups"
_LISTED = 3
_LONGEST_EXAMPLE = 100


def hold_to_every_reading(ways: Sequence[Way], checks: Mapping[Group, list[Check]]) -> None:
    """Adds a check to each group of the first way. Groups that `checks` lacks had no loads to try."""
    for group in ways[0].groups:
        if group not in checks:
            continue
        own, check = checks[group], Check("bolt.grouping", group.ids, SOURCE)
        tried = [
            [
                found
                for other in way.groups
                if not set(other.ids).isdisjoint(group.ids)
                for found in checks[other]
            ]
            for way in ways
            if all(other in checks for other in way.groups)
        ]
        if len(tried) < len(ways):
            own.append(check.skip(f"{doubt(ways)}; {_how_to_state(ways)}"))
            continue
        told = "; ".join(
            f"{_described(way)}, {_outcome(found)}" for way, found in zip(ways, tried, strict=True)
        )
        used = [_utilisation(found) for found in tried]
        for way, value in zip(ways, used, strict=True):
            check.steps.add(f"u_{len(check.steps) + 1}", value, "", f"greatest utilisation {_described(way)}")
        known = [condition for found in own for condition in found.conditions]
        for condition in (c for others in tried[1:] for found in others for c in found.conditions):
            if condition not in known:
                known.append(condition)
                check.conditions.append(condition)
        if all(found.status is Status.PASS for others in tried for found in others):
            check.compare(min(max(used), 1.0), 1.0, "", f"the model does not settle the groups: {told}")
        else:
            reason = f"the model does not settle the groups: {told}; {_how_to_state(ways)}"
            check.skip(reason, *((max(used), 1.0) if max(used) else ()))
            for way, others in zip(ways[1:], tried[1:], strict=True):
                _withhold(own, way, others, ways)
        own.append(check)


def doubt(ways: Sequence[Way]) -> str:
    return f"the model does not settle the groups, which can be read {' or '.join(map(_described, ways))}"


def _withhold(own: Sequence[Check], way: Way, others: Sequence[Check], ways: Sequence[Way]) -> None:
    unmet = {(found.id, found.load_case) for found in others if found.status is not Status.PASS}
    for found in own:
        if not found.load_case:
            continue
        if found.status is Status.PASS and not unmet.isdisjoint(
            {(found.id, found.load_case), (found.id, "")}
        ):
            reason = f"it does not pass with the bolts read {_described(way)}; {_how_to_state(ways)}"
            found.skip(reason, found.demand, found.capacity, found.unit)


def _utilisation(checks: Sequence[Check]) -> float:
    return max((found.utilisation or 0.0 for found in checks if found.load_case), default=0.0)


def _outcome(checks: Sequence[Check]) -> str:
    worst = max(checks, key=lambda found: (found.status, bool(found.load_case) * (found.utilisation or 0.0)))
    name = worst.id.removeprefix("bolt.").replace("_", " ")
    if worst.status is Status.PASS:
        return f"it passes at {_utilisation(checks):.2f}"
    if worst.status is Status.FAIL:
        return f"the {name} fails" + (f" at {worst.utilisation:.2f}" if worst.utilisation else "")
    return f"the {name} is not checked" if any(found.load_case for found in checks) else "some have no loads"


def _described(way: Way) -> str:
    sizes = [
        f"{count} single bolt{'s' * (count > 1)}"
        if size == 1
        else f"{count} groups of {size}"
        if count > 1
        else f"one group of {size}"
        for size, count in sorted(Counter(len(group.sites) for group in way.groups).items(), reverse=True)
    ]
    return f"as {' and '.join(sizes[:_LISTED])}{' and more' * (len(sizes) > _LISTED)} (by {way.basis})"


def _how_to_state(ways: Sequence[Way]) -> str:
    finest = max(ways, key=lambda way: len(way.groups))
    names = [sorted(group.names) for group in finest.groups]
    every = [name for group in names for name in group]
    key, lists = "groups", ["[" + ", ".join(f'"{name}"' for name in group) + "]" for group in sorted(names)]
    if len(every) == len(names):
        key, lists = "single_bolts", [f'"{name}"' for name in sorted(every)]
    example = f"{key} = [{', '.join(lists)}]"
    if len(example) > _LONGEST_EXAMPLE or len(set(every)) < len(every):
        return f"state them with {key} under [bolts], by the bolts' tags or GlobalIds"
    return f"state them under [bolts], such as {example}"
