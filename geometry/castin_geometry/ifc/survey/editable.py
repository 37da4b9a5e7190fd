"""An open model that takes changes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from castin_geometry.errors import InputError
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.parts.anchors import Found
from castin_geometry.ifc.parts.hosts import Hosting
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.model.anchors import Anchor, Labels
from castin_geometry.solids.boxes import bounds
from castin_geometry.solids.frame import TOLERANCE
from castin_geometry.solids.solid import Solid

# Added anchors are listed after all that the file has.
_AFTER_THE_FILE = 2**62


class EditableModel:
    """Each change returns the ids of the elements that it touched. `contents` then gives them as they are."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self._added = 0

    def put(self, anchor: Anchor) -> set[str]:
        """Adds or replaces an anchor."""
        if anchor.declared_host:
            host = self.contents.unit(anchor.declared_host)
            if not host.concrete:
                raise InputError(f"{anchor.declared_host} is not of concrete")
            self.contents.read_anchors(host)
        old = self.contents.look_up(anchor.global_id)
        if old is None:
            self._added += 1
            new = Found(anchor, Labels(anchor.name, anchor.tag), (_AFTER_THE_FILE, self._added))
        else:
            new = replace(old, anchor=anchor)
        return self._replace(anchor.global_id, new)

    def remove(self, anchor_id: str) -> set[str]:
        if self.contents.look_up(anchor_id) is None:
            raise InputError(f"the model has no anchor {anchor_id}")
        return self._replace(anchor_id, None)

    def reshape(self, part_or_unit_id: str, solid: Solid) -> set[str]:
        """Anchors in and near the new shape may get another host."""
        contents = self.contents
        unit = contents.unit(part_or_unit_id)
        contents.read_anchors(unit)
        joined = self._joined_to([unit])
        contents.hosts.reshape(unit, self._part(unit, part_or_unit_id), solid)
        contents.forget_places(unit)
        changed = self._element_ids([unit, *joined, *self._joined_to([unit])])
        near = contents.hosts.near(bounds(solid.vertices, TOLERANCE))
        for found, hosting in contents.register.anchors_in([unit, *near, None]):
            if contents.find_host(found.anchor) != hosting:
                changed |= self._replace(found.anchor.global_id, found)
        return changed

    def _part(self, unit: CastUnit, global_id: str) -> Node:
        parts = [node for node in unit.concrete + unit.insulation if node.global_id == global_id]
        if not parts and global_id == unit.global_id:
            bodies = self.contents.hosts.bodies(unit)
            parts = [*bodies.concrete, *bodies.broken]
        if len(parts) != 1:
            raise InputError(f"{global_id} is neither a concrete part nor an element of one part")
        return parts[0]

    def _replace(self, anchor_id: str, new: Found | None) -> set[str]:
        """A tie may join elements or part them, so their ids are taken both before and after."""
        register = self.contents.register
        old = register.get(anchor_id)
        before = old.hosting if old else Hosting()
        after = self.contents.find_host(new.anchor) if new else Hosting()
        units = [member for unit in before.units + after.units for member in register.tied_units(unit)]
        units += self._joined_to(units)
        changed = self._element_ids(units)
        if old:
            register.remove(anchor_id)
        if new:
            register.add(new, after)
        return changed | self._element_ids(units)

    def _joined_to(self, units: list[CastUnit]) -> list[CastUnit]:
        """The pads and pedestals whose bolts depend on these units, and the elements that may lift them."""
        finders = self.contents.pedestals, self.contents.attachments, self.contents.loose_facings
        near = (other for unit in units for finder in finders for other in finder.affected_by(unit))
        return [other for other in near if other.anchors or self.contents.register.has_anchors(other)]

    def _element_ids(self, units: Iterable[CastUnit]) -> set[str]:
        largest = (self.contents.group(unit)[0] for unit in units)
        return {unit.global_id for unit in largest if unit.concrete}
