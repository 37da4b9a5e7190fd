"""Takes instances out of a model, and leaves nothing that points at them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import ifcopenshell

from castin.outputs.ifc.patch import Entity, Patch, references

# These only say something about what they point at, and so do not keep it alive.
_REMARKS = ("IfcPresentationLayerAssignment", "IfcStyledItem")


class Removal:
    def __init__(self, file: ifcopenshell.file, patch: Patch) -> None:
        self._file, self._patch = file, patch
        self._dropped: set[int] = set()
        self._restored: set[int] = set()
        # For what a dropped entity pointed at: who else still does.
        self._users: dict[int, set[int]] = {}
        # What stays for now, and points at something that was dropped.
        self._bereft: dict[int, Entity] = {}

    def drop(self, entities: Iterable[Entity], *, without_users: bool = False) -> None:
        """With all that only they use. `without_users`: the products that used them now have others."""
        waiting = list(entities)
        while waiting:
            entity = waiting.pop()
            if entity.id() not in self._dropped:
                self._dropped.add(entity.id())
                self._patch.drop(entity)
                users: Iterable[Entity] = self._file.get_inverse(entity)
                self._bereft.update(
                    (u.id(), u) for u in users if not (without_users and u.is_a("IfcProduct"))
                )
                waiting += self._released(entity, self._file.traverse(entity, max_levels=1)[1:])

    def finish(self) -> None:
        while self._bereft:
            bereft, self._bereft = self._bereft, {}
            for number, entity in bereft.items():
                if number not in self._dropped and not entity.is_a("IfcRepresentation"):
                    self._mend(entity)

    def _mend(self, entity: Entity) -> None:
        """Shortens its lists. A relation or a style with nothing left to point at goes as well."""
        for index, value in enumerate(entity):
            members = [m for m in (value if isinstance(value, tuple) else (value,)) if hasattr(m, "id")]
            left = [member for member in members if member.id() not in self._dropped]
            if len(left) == len(members):
                continue
            if left:
                self._patch.change(entity, index, references(left))
            elif entity.is_a("IfcObjectDefinition"):
                self._patch.change(entity, index, "$")
            else:
                self.drop([entity])

    def _released(self, user: Entity, used: Iterable[Entity]) -> Iterator[Entity]:
        """Those of them that nothing needs once `user` no longer does."""
        remark = any(map(user.is_a, _REMARKS))
        for entity in used:
            number = entity.id()
            if not number or number in self._restored or entity.is_a("IfcObjectDefinition"):
                continue
            geometry = entity.is_a("IfcRepresentationItem") or entity.is_a("IfcRepresentation")
            if geometry and remark:
                continue
            if number not in self._users:
                users = self._file.get_inverse(entity)
                self._users[number] = {u.id() for u in users if not (geometry and any(map(u.is_a, _REMARKS)))}
            self._users[number].discard(user.id())
            if not self._users[number] and not entity.is_a("IfcRepresentationContext"):
                yield entity
