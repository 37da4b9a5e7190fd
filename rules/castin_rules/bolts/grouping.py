"""Which bolts of an element are one fastening: the likeliest reading, and every other that is plausible."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from castin_geometry.measuring.fixtures import Holders, holders
from castin_geometry.measuring.gaps import WIDEST_GAP, is_regular, partition_by, sides_of, spans_an_area
from castin_geometry.measuring.pattern import chains, row_direction
from castin_geometry.model.sites import Site
from castin_geometry.solids.boxes import clusters
from castin_geometry.solids.frame import Array
from castin_rules.bolts.evidence import COLUMN, REPETITION, Candidate, Cluster
from castin_rules.bolts.groups import Group, group_of, groups_of, note_unmeasured, surfaces
from castin_rules.bolts.load_rows import given_in_parts, rows_of
from castin_rules.bolts.placement import APPROVED_COUNTS, is_approved_pattern, plate_misses_a_bolt
from castin_rules.bolts.settings import Settings
from castin_rules.bolts.stated_groups import Stated, stated_groups
from castin_rules.bolts.steel_section import is_welded
from castin_rules.context import Context

STATED = "the project file"
_WELDED = "the plate that they are welded to"
# Loose bolts that spread further, or are more, are not one base.
_LARGEST_BASE, _MOST_BOLTS = 2000.0, 16


class Way(NamedTuple):
    """One reading of some bolts."""

    groups: list[Group]
    # What speaks for it.
    basis: str


@dataclass(frozen=True, eq=False)
class Grouping:
    # For each set of bolts that some reading joins: its readings, the likeliest first.
    choices: list[list[Way]]

    def groups(self, reading: int = 0) -> list[Group]:
        """A choice that has fewer readings keeps its likeliest."""
        found = [
            group for ways in self.choices for group in ways[reading if reading < len(ways) else 0].groups
        ]
        return sorted(found, key=lambda group: group.ids)

    def rigid_groups(self) -> list[Group]:
        """What must move together, since some reading makes it one fastening."""
        found = []
        for ways in self.choices:
            found += min(ways, key=lambda way: len(way.groups)).groups
        return sorted(found, key=lambda group: group.ids)


def find_groups(context: Context, settings: Settings) -> Grouping:
    stated = stated_groups(context.element, settings)
    choices = []
    for surface in surfaces(context):
        settled: dict[Hashable, list[Site]] = defaultdict(list)
        for site in surface:
            settled[stated.get(site.global_id) or _welded_plate(site)].append(site)
        if rest := settled.pop(None, None):
            choices += [_ways(context, settings, cluster) for cluster in _clusters(context, settings, rest)]
        for key, sites in settled.items():
            holder, lacking = key if isinstance(key, Stated) else (str(key), "")
            groups = [replace(group, holder=holder, lacking=lacking) for group in groups_of(context, sites)]
            for group in groups:
                group.missing.extend(
                    m.anchor for m in context.unmeasured if stated.get(m.anchor.global_id) == key
                )
            choices.append([Way(groups, STATED if isinstance(key, Stated) else _WELDED)])
    note_unmeasured(context, [group for ways in choices for way in ways for group in way.groups])
    return Grouping(choices)


def _welded_plate(site: Site) -> Hashable:
    """By its place, since one object may hold several."""
    anchor = site.anchor
    if anchor.plate is None or not is_welded(site):
        return None
    return anchor.assembly, *(
        anchor.frame.to_world(anchor.plate.vertices.mean(axis=0)) + 0.13
    ).round().tolist()


def _clusters(context: Context, settings: Settings, sites: list[Site]) -> Iterator[Cluster]:
    every = group_of(context, sites)
    points = sites[0].face.frame.to_local([site.position for site in sites])[:, :2]
    assembled = [
        part
        for part in partition_by(site.anchor.assembly or site for site in sites)
        # An assembly of one bolt, with its nuts and washers, says nothing about its group.
        if len(part) > 1
    ]
    loose = sorted(set(range(len(sites))).difference(*assembled))
    plain = [*assembled, *_chained(points, loose, 3 * every.h_ef)]
    links = list(plain)
    held = holders(sites, points, context.element.fixtures) if context.element.fixtures else None
    if held:
        kinds = (held.columns, held.smallest_plates, held.largest_plates, held.templates)
        links += [part for keys in kinds for part in partition_by(keys) if keys[part[0]]]
        loose = [index for index in loose if not any(keys[index] for keys in kinds)]
    if len(plain) > len(assembled) + 1:
        links += [
            part for part in _chained(points, loose, WIDEST_GAP) if _may_be_one_base(points[list(part)])
        ]
    numbers = {index: number for number, part in enumerate(plain) for index in part}
    by_approval = bool(every.bolt and every.bolt.approved) and settings.code == "approval"
    for members in clusters(len(sites), ((part[0], index) for part in links for index in part[1:])):
        yield Cluster(
            [sites[index] for index in members],
            points[members],
            partition_by(numbers[index] for index in members),
            3 * every.h_ef,
            any(numbers[index] < len(assembled) for index in members),
            held and _of_some(held, members),
            partial(_is_covered, by_approval, settings.accept_patterns),
        )


def _chained(points: Array, indices: Sequence[int], spacing: float) -> list[tuple[int, ...]]:
    found = chains(points[list(indices)], spacing) if indices else []
    return [tuple(indices[index] for index in chain) for chain in found]


def _may_be_one_base(points: Array) -> bool:
    return (
        len(points) <= _MOST_BOLTS
        and spans_an_area(points)
        and is_regular(points)
        and sides_of(points)[1] <= _LARGEST_BASE
    )


def _of_some(held: Holders, members: Sequence[int]) -> Holders:
    columns, smallest, largest, templates = (
        [keys[index] for index in members]
        for keys in (held.columns, held.smallest_plates, held.largest_plates, held.templates)
    )
    return Holders(columns, held.centred, smallest, largest, templates)


def _is_covered(by_approval: bool, any_pattern: bool, points: Array) -> bool:
    if by_approval:
        return len(points) in APPROVED_COUNTS and is_approved_pattern(points, row_direction(points))
    return any_pattern or is_regular(points)


def _ways(context: Context, settings: Settings, cluster: Cluster) -> list[Way]:
    """Less those that the project's plate or the load table speaks against."""
    ways = [_way(context, cluster, candidate) for candidate in cluster.candidates()]
    # Nothing in the model shows a repetition, so it counts only if the load table loads each of its parts.
    ways = [way for way in ways if way.basis != REPETITION or all(rows_of(context, way.groups))]
    if len(ways) > 1:
        ways = [way for way in ways if not any(plate_misses_a_bolt(g, settings) for g in way.groups)] or ways
        ways = [
            way for way in ways if not any(map(given_in_parts, way.groups, rows_of(context, way.groups)))
        ] or ways
        if not settings.plate:
            ways.sort(key=lambda way: _turns_a_single_bolt(context, way))
    return ways


def _turns_a_single_bolt(context: Context, way: Way) -> bool:
    """It can take no moment, so the load table was hardly written for this reading."""
    singles = [group for group in way.groups if len(group.sites) == 1]
    return any(row.mx or row.my or row.t for rows in rows_of(context, singles) for row in rows)


def _way(context: Context, cluster: Cluster, candidate: Candidate) -> Way:
    groups = []
    for part in candidate.parts:
        sites = [cluster.sites[index] for index in part]
        holder = candidate.keys[part[0]] if candidate.keys else ""
        # Bolts of another size beside a column may hold something else.
        holder += f" {sites[0].global_id}" * bool(holder and candidate.basis == COLUMN)
        kin = frozenset(site.global_id for site in cluster.sites) - {site.global_id for site in sites}
        groups += [replace(group, holder=holder, apart_from=kin) for group in groups_of(context, sites)]
    return Way(groups, candidate.basis)
