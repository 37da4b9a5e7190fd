"""Which rows of the load table apply to a group."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from castin_geometry.model.anchors import Kind
from castin_rules.bolts.groups import Group
from castin_rules.context import Context, LoadRow


def rows_of(context: Context, groups: Sequence[Group]) -> Iterator[list[LoadRow]]:
    """For each group, the rows that name one of its bolts, their assembly or the element."""
    by_name = defaultdict(list)
    for row in context.loads:
        by_name[row.anchor].append(row)
    element = context.element
    for group in groups:
        names = {element.global_id, element.tag, *element.aliases}
        for site in group.sites:
            names.update(site.anchor.references)
        if group.sites[0].anchor.identity.kind is not Kind.BOLT:
            names.clear()
        rows = {row.line: row for name in sorted(names - {""}) for row in by_name.get(name, ())}
        yield [rows[line] for line in sorted(rows)]


def given_in_parts(group: Group, rows: Sequence[LoadRow]) -> dict[str, str]:
    """By load case, why it cannot pass: its rows name different bolts, as if each had a load of its own."""
    named: dict[str, set[frozenset[str]]] = defaultdict(set)
    if len(rows) > 1:
        bolts = defaultdict(set)
        for site in group.sites:
            for name in site.anchor.references:
                bolts[name].add(site.global_id)
        for row in rows:
            if bolts[row.anchor]:
                named[row.case].add(frozenset(bolts[row.anchor]))
    return {
        case: f'rows for "{case}" name {len(set().union(*parts))} bolts of this group; '
        "give one row with the whole load, or state their groups under [bolts]"
        for case, parts in named.items()
        if any(one.isdisjoint(other) for one, other in combinations(parts, 2))
    }
