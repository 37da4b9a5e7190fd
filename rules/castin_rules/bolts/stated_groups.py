"""The groups that the project file states."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from castin_geometry.errors import InputError
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.elements import Element
from castin_geometry.model.names import identifies
from castin_rules.bolts.groups import label_of
from castin_rules.bolts.settings import Settings


class Stated(NamedTuple):
    # The same for the bolts of one group.
    key: str
    # A name of its group that no bolt of this element has.
    lacking: str = ""


def stated_groups(element: Element, settings: Settings) -> dict[str, Stated]:
    """By bolt id. A group none of whose names is found belongs to other elements."""
    found: dict[str, Stated] = {}
    named_by: dict[str, str] = {}
    for number, (names, singly) in enumerate(_entries(settings)):
        members = {name: _named(element, name) for name in names}
        lacking = next((name for name, bolts in members.items() if not bolts), "")
        for name, bolts in members.items():
            for bolt in bolts:
                stated = Stated(f"single {bolt.global_id}" if singly else f"group {number}", lacking)
                if found.setdefault(bolt.global_id, stated) != stated:
                    raise InputError(
                        f'[bolts] puts bolt {label_of(bolt)} of "{element.name}" into two groups, by '
                        f'"{named_by[bolt.global_id]}" and by "{name}"; name each bolt once'
                    )
                named_by[bolt.global_id] = name
    return found


def names_found(element: Element, settings: Settings) -> dict[str, bool]:
    """For each name in the stated groups, whether it is one of this element's bolts."""
    return {name: bool(_named(element, name)) for names, _ in _entries(settings) for name in names}


def _entries(settings: Settings) -> Iterator[tuple[Iterable[str], bool]]:
    for entry in settings.groups or ():
        yield [entry] if isinstance(entry, str) else entry, False
    for name in settings.single_bolts or ():
        yield [name], True


def _named(element: Element, name: str) -> list[Anchor]:
    return [
        anchor
        for anchor in element.anchors
        if anchor.identity.kind is Kind.BOLT and any(identifies(name, own) for own in anchor.references)
    ]
