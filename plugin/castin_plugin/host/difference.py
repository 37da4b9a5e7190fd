"""Brings the IFC file in a host's memory to the state of an edited copy, in a way that can be taken back.

Instances keep their numbers, by which a host's objects and its other undo steps know them.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import ifcopenshell

_STATEMENT_START = re.compile(rb"\n(?=#\d+=)")
_REFERENCE = re.compile(rb"#(\d+)")


@dataclass(frozen=True)
class _Reference:
    step_id: int
    # For a placement: the product that has it. A move, even one that is undone, gives that a new one.
    of_product: int = field(default=0, compare=False)


@dataclass(frozen=True)
class _Typed:
    """Such as IFCLABEL('a')."""

    ifc_class: str
    value: object


class _Instance(NamedTuple):
    ifc_class: str
    # By attribute name.
    values: dict[str, Any]


class _Rewrite(NamedTuple):
    step_id: int
    name: str
    value: Any
    # What it replaces, if that is known and a list: members that have joined since then stay.
    before: tuple[Any, ...] | None = None


@dataclass(frozen=True)
class Difference:
    added: dict[int, _Instance]
    removed: frozenset[int]
    rewritten: tuple[_Rewrite, ...]

    @staticmethod
    def between(old: bytes, new: bytes) -> "Difference":
        """Of two texts with a statement on each line. Only those that differ are parsed."""
        (_, before), (header, after) = _statements(old), _statements(new)
        differing = [number for number, text in after.items() if before.get(number) != text]
        named = {int(number) for each in differing for number in _REFERENCE.findall(after[each])}
        lines = (after[number] for number in sorted({*differing, *named} & after.keys()))
        text = b"\n".join([header, *lines, b"ENDSEC;\nEND-ISO-10303-21;\n"])
        extract = ifcopenshell.file.from_string(text.decode())
        found = {number: _instance(extract.by_id(number)) for number in differing}
        rewritten = (
            _Rewrite(number, name, value)
            for number in found.keys() & before.keys()
            for name, value in found[number].values.items()
        )
        added = {number: each for number, each in found.items() if number not in before}
        return Difference(added, frozenset(before.keys() - after.keys()), tuple(rewritten))

    def apply(self, file: Any) -> "Difference":
        """Returns what takes it back."""
        going = _with_dependants(file, self.removed)
        writer, back = _Writer(file, self.added), list[_Rewrite]()
        for number in self.added:
            writer.create(number)
        for step_id, name, value, before in self.rewritten:
            if (entity := _find(file, step_id)) is None or (now := _plain(getattr(entity, name))) == value:
                continue
            if before is not None and isinstance(now, tuple) and now != before:
                value = (*(value or ()), *(member for member in now if member not in before))
            setattr(entity, name, writer.live(value))
            back.append(_Rewrite(step_id, name, now, value if isinstance(value, tuple) else None))
        back += _lists_that_name(file, going)
        records = {number: _instance(entity) for number, entity in going.items()}
        # Each before those that it refers to, which spares ifcopenshell from rewriting it.
        for number in _users_first(records):
            file.remove(going[number])
        return Difference(
            records, frozenset(each.id() for each in writer.made.values()), tuple(reversed(back))
        )


class _Writer:
    def __init__(self, file: Any, instances: dict[int, _Instance]) -> None:
        self._file, self._instances = file, instances
        self.made: dict[int, Any] = {}

    def create(self, number: int) -> Any:
        if number not in self.made:
            ifc_class, values = self._instances[number]
            given = {name: self.live(value) for name, value in values.items()}
            own = number if _find(self._file, number) is None else -1
            known = {name: value for name, value in given.items() if value is not None}
            self.made[number] = self._file.create_entity(ifc_class, id=own, **known)
        return self.made[number]

    def live(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return [member for member in map(self.live, value) if member is not None]
        if isinstance(value, _Typed):
            return self._file.create_entity(value.ifc_class, value.value)
        if not isinstance(value, _Reference):
            return value
        if value.step_id in self._instances:
            return self.create(value.step_id)
        if (found := _find(self._file, value.step_id)) is not None:
            return found
        return getattr(_find(self._file, value.of_product), "ObjectPlacement", None)


def _statements(text: bytes) -> tuple[bytes, dict[int, bytes]]:
    """What stands before them, and each by its number."""
    header, *lines = _STATEMENT_START.split(text[: text.rfind(b"ENDSEC;")])
    return header, {int(line[1 : line.index(b"=")]): line.rstrip() for line in lines}


def _find(file: Any, step_id: int) -> Any:
    try:
        return file.by_id(step_id)
    except RuntimeError:
        return None


def _instance(entity: Any) -> _Instance:
    return _Instance(entity.is_a(), {entity.attribute_name(i): _plain(entity[i]) for i in range(len(entity))})


def _plain(value: Any) -> Any:
    """Holds on to nothing in the file: an instance that was removed from it must never be touched again."""
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return _named(value) if isinstance(value, ifcopenshell.entity_instance) else value


def _named(entity: Any) -> _Reference | _Typed:
    if not entity.id():
        return _Typed(entity.is_a(), entity[0])
    products = entity.PlacesObject if entity.is_a("IfcObjectPlacement") else ()
    return _Reference(entity.id(), products[0].id() if products else 0)


def _references(values: Iterable[Any]) -> Iterator[int]:
    for value in values:
        if isinstance(value, tuple):
            yield from _references(value)
        elif isinstance(value, _Reference):
            yield value.step_id


def _with_dependants(file: Any, numbers: Collection[int]) -> dict[int, Any]:
    """With what edits have given them since: other placements, and relations that cannot do without them."""
    going = {number: entity for number in numbers if (entity := _find(file, number)) is not None}
    for entity in [each for each in going.values() if each.is_a("IfcObjectDefinition")]:
        for user in file.get_inverse(entity):
            sides = ({*_references([value])} for value in _instance(user).values.values())
            if user.is_a("IfcRelationship") and any(side and side <= going.keys() for side in sides):
                going[user.id()] = user
        placement = getattr(entity, "ObjectPlacement", None)
        if placement is not None and placement.id() not in going and placement.is_a("IfcLocalPlacement"):
            for part in (placement, *file.traverse(placement.RelativePlacement)):
                if all(user.id() in going for user in file.get_inverse(part)):
                    going[part.id()] = part
    return going


def _lists_that_name(file: Any, going: dict[int, Any]) -> Iterator[_Rewrite]:
    """ifcopenshell takes a removed instance out of them. These put it back."""
    objects = (entity for entity in going.values() if entity.is_a("IfcObjectDefinition"))
    users = {user.id(): user for entity in objects for user in file.get_inverse(entity)}
    for number in users.keys() - going.keys():
        for name, value in _instance(users[number]).values.items():
            if not going.keys().isdisjoint(_references([value])):
                yield _Rewrite(number, name, value)


def _users_first(instances: dict[int, _Instance]) -> list[int]:
    order: dict[int, None] = {}

    def visit(number: int) -> None:
        if number in instances and number not in order:
            for other in _references(instances[number].values.values()):
                visit(other)
            order[number] = None

    for number in instances:
        visit(number)
    return list(reversed(order))
