"""Loose concrete that touches a lifted element: a ledge that is cast with it, or just its neighbour."""

from __future__ import annotations

import glob
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol

import numpy as np

from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.added_weights import weight_of_concrete
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.concrete_words import names_attachment, names_downstand, names_site_work
from castin_geometry.ifc.elements.nodes import Family, Role
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.part_words import names_equipment
from castin_geometry.ifc.elements.production import why_cast_on_site
from castin_geometry.ifc.elements.unit_solids import SLACK, UnitSolids
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.elements import AddedWeight
from castin_geometry.model.names import MapKeys
from castin_geometry.model.reasons import waiting
from castin_geometry.solids.boxes import bounds, box_solid
from castin_geometry.solids.contact import REACH, Contact, find_contact, own_frame
from castin_geometry.solids.frame import Array
from castin_geometry.solids.solid import Solid

# In mm. A wall is at least this high, and the next one ends within this of its top and its foot.
_WALL_HEIGHT, _LEVEL = 1500.0, 50.0
# Of its surface. A body that touches with less is butted against the element.
_BUTTED = 0.05
# The cosine of 45°.
_ALONG = 0.7


class Units(Protocol):
    def bodies(self, unit: CastUnit) -> UnitSolids: ...

    def near(self, box: Array) -> list[CastUnit]: ...


class _Verdict(Enum):
    CAST_ON = auto()
    APART = auto()
    OPEN = auto()


@dataclass(slots=True)
class Attached:
    weights: list[AddedWeight] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # What must be answered before its weight is known.
    questions: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True, eq=False)
class _Meeting:
    host: CastUnit
    element: Solid
    # The loose body.
    unit: CastUnit
    solid: Solid
    contact: Contact

    @property
    def is_beneath(self) -> bool:
        return bool(self.contact.direction[2] > _ALONG)

    @property
    def is_butted(self) -> bool:
        return bool(self.contact.area < _BUTTED * self.solid.manifold.surface_area())


class Attachments:
    def __init__(
        self,
        objects: Objects,
        units: Sequence[CastUnit],
        hosts: Units,
        anchors_of: Callable[[CastUnit], list[Anchor]],
    ) -> None:
        self._objects, self._hosts, self._anchors_of = objects, hosts, anchors_of
        answers = ((unit, objects.answers.cast_on(unit.root.labels)) for unit in units if unit.concrete)
        # What may be cast onto something else, with the project's word on that.
        self._candidates = {u: said for u, said in answers if said is not None or _may_be_attached(u)}

    def of(self, group: Sequence[CastUnit], anchors: Sequence[Anchor]) -> Attached:
        """For the element of these units."""
        found, host = Attached(), group[0]
        if not any(anchor.identity.kind in (Kind.LIFTING, Kind.UNKNOWN) for anchor in anchors):
            return found
        found.questions += [
            f'{twin.root.title} beside it has the same number "{host.number}", and no lifting anchors; '
            "put the two into one assembly, or give it a [[map]] entry with cast_on = false"
            for twin in host.twins
            if twin not in group and not self._is_lifted(twin) and self._candidates.get(twin) is not False
        ]
        if self._candidates and (solids := [s for unit in group if (s := self._hosts.bodies(unit).union)]):
            element = Solid.union(solids)
            found.questions += self._about_carried(group, element)
            self._gather(group, element, found)
        return found

    def carrier_of(self, unit: CastUnit) -> str:
        """The title of a larger unit that it is cast onto, by its name or the project's word; else empty."""
        said = self._candidates.get(unit, False)
        solid = self._solid(unit) if (_is_named(unit) if said is None else said) else None
        for other, _ in self._contacts(solid, (unit,)) if solid else ():
            if solid and (carrier := self._solid(other)) and carrier.volume > solid.volume:
                return other.root.title
        return ""

    def questions_about(self, unit: CastUnit) -> Iterator[str]:
        """Lifting anchors in it would settle whether it is cast onto a neighbour, which only the user can."""
        solid = self._solid(unit) if self._candidates.get(unit, False) is None else None
        for other, _ in self._contacts(solid, (unit,)) if solid else ():
            element = self._solid(other)
            if not (solid and element and element.volume > solid.volume):
                continue
            contact = None if why_cast_on_site(self._objects, other) else find_contact(element, solid)
            if contact and self._judge(_Meeting(other, element, unit, solid, contact)) is _Verdict.OPEN:
                yield (
                    waiting(
                        f"it touches {other.root.title}, and may be cast with it; say whether it is, "
                        f'in a [[map]] entry: name = "{unit.root.name}", and cast_on = true or false',
                        "map",
                        "cast_on",
                        subject=MapKeys(glob.escape(unit.root.name)),
                    )
                )

    def affected_by(self, unit: CastUnit) -> list[CastUnit]:
        """The units whose weight a change in this one can change."""
        reached = [unit]
        for member in reached if self._candidates and unit.concrete else ():
            if (member is unit or member in self._candidates) and (solid := self._solid(member)):
                reached += [other for other in self._near(solid) if other not in reached]
        return unit.twins + ([] if self._candidates.keys().isdisjoint(reached) else reached[1:])

    def _about_carried(self, group: Sequence[CastUnit], element: Solid) -> Iterator[str]:
        """Lifting anchors in an upstand lift the slab under it too."""
        host = group[0]
        said = self._candidates.get(host, False)
        if not (_is_named(host) if said is None else said):
            return
        for unit, _ in self._contacts(element, group):
            if not _is_site_work(unit) and (said or not self._is_lifted(unit)):
                otherwise = f', or add a [[map]] entry: name = "{host.root.name}", cast_on = false'
                yield (
                    f"it touches {unit.root.title}, which its anchors lift too if the two are cast as one; "
                    f"export them in one assembly{'' if said else otherwise}"
                )

    def _gather(self, group: Sequence[CastUnit], element: Solid, found: Attached) -> None:
        seen, apart, unsure, carriers = set(group), [], [], [element]
        # What is cast on may carry more.
        for carrier in carriers:
            for unit in self._near(carrier):
                solid = self._solid(unit) if unit in self._candidates and unit not in seen else None
                if solid is None or (contact := find_contact(carrier, solid)) is None:
                    continue
                seen.add(unit)
                meeting = _Meeting(group[0], element, unit, solid, contact)
                verdict, title = self._judge(meeting), unit.root.title
                if verdict is _Verdict.APART:
                    apart.append(title)
                    continue
                share = self._own_share(meeting)
                for other in carriers:
                    share = share.minus(other)
                if verdict is _Verdict.OPEN:
                    unsure.append((unit, share.volume / element.volume))
                elif self._hosts.bodies(unit).broken:
                    found.questions.append(f"{title} is cast on, and cannot be read; export it again")
                elif added := weight_of_concrete(title, share):
                    carriers.append(share)
                    found.weights.append(added)
                    why = "as a [[map]] says" if self._candidates[unit] else "unless a [[map]] says otherwise"
                    found.notes.append(f"{title} is taken as cast on, {why}; it adds weight, and no strength")
        if sum(part for _, part in unsure) > SLACK:
            unit, part = max(unsure, key=lambda pair: pair[1])
            found.questions.append(
                waiting(
                    f"{unit.root.title} touches it, and would add {part:.0%} to its weight; say whether it "
                    f'is cast with it, in a [[map]] entry: name = "{unit.root.name}", and cast_on = true or '
                    "false",
                    "map",
                    "cast_on",
                    subject=MapKeys(glob.escape(unit.root.name)),
                )
            )
        if apart:
            found.notes.append(f"not lifted with it, though they touch it: {', '.join(dict.fromkeys(apart))}")

    def _judge(self, meeting: _Meeting) -> _Verdict:
        host, unit = meeting.host, meeting.unit
        said = self._candidates[unit]
        if said is False or self._is_held_elsewhere(meeting):
            return _Verdict.APART
        if said:
            return _Verdict.CAST_ON
        numbered_apart = bool(host.number and unit.number) and host.number != unit.number
        if numbered_apart or self._is_lifted(unit) or _is_site_work(unit):
            return _Verdict.APART
        stated = all(node.role is Role.CONCRETE for node in unit.concrete)
        if not _is_named(unit):
            if not stated and names_equipment(unit.root.name):
                return _Verdict.APART
            if not _is_loose(unit):
                return _Verdict.OPEN if self._hangs_on(meeting) else _Verdict.APART
            return _Verdict.APART if _is_neighbour(meeting) else _Verdict.OPEN
        if unit.root.family is Family.ASSEMBLY:
            return _Verdict.OPEN
        # A corbel under a beam may as well be that of a column which the model lacks.
        certain = stated and not _has_site_material(unit, host) and not meeting.is_beneath
        return _Verdict.CAST_ON if certain else _Verdict.OPEN

    def _hangs_on(self, meeting: _Meeting) -> bool:
        """Whether a beam or a column lies on its face from end to end, and touches no other concrete."""
        frame, element, solid = own_frame(meeting.element), meeting.element, meeting.solid
        is_beside = abs(meeting.contact.direction @ frame.z) > _ALONG > abs(frame.z[2])
        spans = ((element.extent(axis), solid.extent(axis)) for axis in (frame.x, frame.y))
        is_within = all(low - _LEVEL < start and end < high + _LEVEL for (low, high), (start, end) in spans)
        if meeting.is_butted or not (is_beside and is_within):
            return False
        return not any(self._contacts(meeting.solid, (meeting.host, meeting.unit)))

    def _is_held_elsewhere(self, meeting: _Meeting) -> bool:
        """Like the ledge that a slab rests on, or a sweep that only ends at this wall."""
        if not (meeting.is_beneath or meeting.is_butted):
            return False
        own = meeting.contact
        # What is said to be cast on, or is named as hanging, is not settled by what it rests on.
        hangs = self._candidates[meeting.unit] or any(map(names_downstand, _labels(meeting.unit)))
        least = own.area / 2 if meeting.is_beneath else 4 * own.area
        return any(
            other.area > least and other.direction @ own.direction > -_ALONG and other.direction[2] > -_ALONG
            for unit, other in self._contacts(meeting.solid, (meeting.host, meeting.unit))
            if not _is_named(unit)
            and not (hangs and (other.direction[2] > _ALONG or not self._is_lifted(unit)))
        )

    def _own_share(self, meeting: _Meeting) -> Solid:
        """A sweep may run on along the next walls, and is then cut where the element ends."""
        element, solid, contact = meeting.element, meeting.solid, meeting.contact
        along = max(own_frame(element).axes, key=contact.patch.span)
        for direction in (along, -along):
            level = element.extent(direction)[1] - float(solid.frame.origin @ direction)
            beyond, rest = solid.manifold.split_by_plane((solid.frame.axes @ direction).tolist(), level)
            if beyond.volume() > SLACK * solid.volume and rest.volume() > 1:
                others = self._contacts(Solid(beyond, solid.frame), (meeting.host, meeting.unit))
                if any(other.direction @ contact.direction < -_ALONG for _, other in others):
                    solid = Solid(rest, solid.frame)
        return solid

    def _contacts(self, solid: Solid, besides: Sequence[CastUnit]) -> Iterator[tuple[CastUnit, Contact]]:
        for unit in self._near(solid):
            other = None if unit in besides else self._solid(unit)
            if other and (contact := find_contact(solid, other)):
                yield unit, contact

    def _near(self, solid: Solid) -> list[CastUnit]:
        return [unit for unit in self._hosts.near(bounds(solid.vertices, REACH)) if unit.concrete]

    def _solid(self, unit: CastUnit) -> Solid | None:
        """With its box standing in for concrete that cannot be built."""
        bodies = self._hosts.bodies(unit)
        boxes = map(self._objects.box, bodies.broken if bodies.is_concrete or _is_named(unit) else ())
        solids = [box_solid(*box) for box in boxes if box and (box[2] > box[1]).all()]
        solids += [bodies.union] if bodies.union else []
        return Solid.union(solids) if solids else None

    def _is_lifted(self, unit: CastUnit) -> bool:
        return any(anchor.identity.kind is Kind.LIFTING for anchor in self._anchors_of(unit))


def _labels(unit: CastUnit) -> tuple[str, ...]:
    return unit.root.name, *unit.root.labels.texts


def _is_named(unit: CastUnit) -> bool:
    in_assembly = unit.root.family is Family.ASSEMBLY and unit.concrete
    return any(map(names_attachment, _labels(unit))) or bool(
        in_assembly and all(names_attachment(node.name) for node in unit.concrete)
    )


def _may_be_attached(unit: CastUnit) -> bool:
    """An assembly is a cast unit by the file's own word, and so is a wall, unless it is named as a ledge."""
    root = unit.root
    if root.family is Family.ASSEMBLY:
        return not unit.anchors and _is_named(unit)
    is_bare = not unit.anchors and (root.entity.is_a("IfcBeam") or root.entity.is_a("IfcColumn"))
    return _is_named(unit) or _is_loose(unit) or is_bare


def _is_loose(unit: CastUnit) -> bool:
    root = unit.root
    return root.family in (Family.PROXY, Family.ACCESSORY) or bool(root.entity.is_a("IfcBuildingElementPart"))


def _has_site_material(unit: CastUnit, host: CastUnit) -> bool:
    own = {node.makeup.name for node in host.concrete}
    names = {node.makeup.name for node in unit.concrete} - own
    return any(words.names_in_situ(name.replace(",", " ")) for name in names)


def _is_site_work(unit: CastUnit) -> bool:
    """Not by a material that is "cast in place", which is Revit's default for any concrete."""
    materials = (node.makeup.name for node in unit.concrete)
    by_material = any(words.names_grout(name) or words.names_blinding(name) for name in materials)
    return by_material or any(map(names_site_work, _labels(unit)))


def _is_neighbour(meeting: _Meeting) -> bool:
    """A wall or slab by its name, the floor that the element stands on, or the next wall in line."""
    (low, high), (start, end) = meeting.element.bounds, meeting.solid.bounds
    share = meeting.solid.volume / meeting.element.volume
    if share > 0.25 and any(map(words.names_member, _labels(meeting.unit))):
        return True
    if meeting.is_beneath:
        # A rib under a slab is narrower than that.
        return bool((np.array([low - start, end - high])[:, :2] > _LEVEL).sum() > 1)
    level = high[2] - low[2] > _WALL_HEIGHT and max(abs(start[2] - low[2]), abs(end[2] - high[2])) < _LEVEL
    return bool(level and meeting.is_butted and share > 0.5)
