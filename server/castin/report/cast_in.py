"""The report's cast-in parts: one by one in each element, and by kind for the model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from castin_geometry.model.cast_in import Role
from castin_geometry.model.elements import Element
from castin_geometry.model.names import MapKeys
from castin_proto import report_pb2

_MOST_NAMES = 8


class KindInElement(NamedTuple):
    """What a model's summary needs to know of an element's parts of one kind."""

    role: Role
    keys: MapKeys
    number: int
    material: str
    sizes: tuple[float, ...]
    edge_distance: float | None
    entry: tuple[str, ...]
    weighed: bool
    names: tuple[str, ...]


def add_parts(message: report_pb2.Element, element: Element) -> tuple[KindInElement, ...]:
    kinds: dict[tuple[Role, MapKeys], KindInElement] = {}
    for part in element.cast_in:
        place = part.site
        added = message.cast_in.add(
            global_id=part.global_id, name=part.name, role=part.role.value, parts=part.parts
        )
        if part.bounds is not None:
            added.position_mm.extend((part.bounds.mean(axis=0).round(3) + 0.0).tolist())
        if place:
            added.size_mm.extend(place.sizes.round(1).tolist())
            for name in ("depth", "edge_distance", "end_distance"):
                if (length := getattr(place, name)) is not None:
                    setattr(added, f"{name}_mm", round(length, 1))
        edge = added.edge_distance_mm if added.HasField("edge_distance_mm") else None
        entry = tuple(part.map_entry) if part.role.is_open else ()
        one = KindInElement(
            part.role,
            part.keys,
            1,
            part.material,
            tuple(added.size_mm),
            edge,
            entry,
            part.weighed,
            (part.name,),
        )
        kinds[one[:2]] = _together(kinds[one[:2]], one) if one[:2] in kinds else one
    return tuple(kinds.values())


def add_part_kinds(summary: report_pb2.ModelReport, by_element: Iterable[tuple[KindInElement, ...]]) -> None:
    """Those that wait for the user come first, and within a role the commonest."""
    kinds: dict[tuple[Role, MapKeys], tuple[KindInElement, int]] = {}
    for one in (one for of_element in by_element for one in of_element):
        so_far, elements = kinds.get(one[:2], (None, 0))
        kinds[one[:2]] = _together(so_far, one) if so_far else one, elements + 1
    order = list(Role)[::-1]
    for kind, elements in sorted(
        kinds.values(), key=lambda pair: (order.index(pair[0].role), -pair[0].number)
    ):
        summary.part_kinds.add(
            name=kind.keys.name,
            names=kind.names,
            role=kind.role.value,
            count=kind.number,
            element_count=elements,
            material=kind.material,
            size_mm=kind.sizes,
            edge_distance_mm=kind.edge_distance,
            map_entry="\n".join(("[[map]]", *kind.entry, "")) if kind.entry else "",
        )


def _together(first: KindInElement, other: KindInElement) -> KindInElement:
    edges = [edge for edge in (first.edge_distance, other.edge_distance) if edge is not None]
    # One element in which its weight counts is reason enough not to ignore it.
    heavier = other if other.weighed else first
    return first._replace(
        number=first.number + other.number,
        sizes=max(first.sizes, other.sizes),
        edge_distance=min(edges, default=None),
        entry=heavier.entry,
        weighed=heavier.weighed,
        names=tuple(dict.fromkeys((*first.names, *other.names)))[:_MOST_NAMES],
    )
