"""What a suggestion asks of the IFC file: moves, and anchors turned into other products."""

from dataclasses import dataclass
from typing import Any

import ifcopenshell.guid
import ifcopenshell.util.element
import numpy as np

from castin_plugin.host.faceted_body import NewBody
from castin_plugin.host.ifc_model import IfcModel
from castin_plugin.host.results import Results
from castin_proto.report_pb2 import Anchor, AnchorFix, Suggestion

# The other attributes that could still name the old product.
_LABELS = ("Description", "ObjectType")


class CannotApply(Exception):
    """One line that tells the user why, and what to do by hand."""


class Substitution:
    """Renames it, takes it off its old type, and gives it the shape that the fix was verified with."""

    def __init__(self, model: IfcModel, step_id: int, anchor: Anchor, fix: AnchorFix) -> None:
        self.step_id = step_id
        self._model, self._file = model, model.file
        product = model.product(step_id)
        self._renames = bool(fix.product) and fix.product != anchor.product
        self._old = {name: getattr(product, name) for name in ("Name", *_LABELS)}
        self._new = {"Name": fix.product, **dict.fromkeys(_LABELS)} if self._renames else self._old
        old_type = ifcopenshell.util.element.get_type(product) if self._renames else None
        self._type_id = old_type.id() if old_type else 0
        self._body = self._body_for(fix) if fix.HasField("depth_mm") else None

    @property
    def _product(self) -> Any:
        """Looked up each time: placing may have taken it out, and an undo put a new instance in its place."""
        return self._model.product(self.step_id)

    @property
    def _type(self) -> Any:
        return self._file.by_id(self._type_id) if self._type_id else None

    @property
    def name(self) -> str:
        return str(self._new["Name"] or "")

    def apply(self) -> None:
        self._relabel(self._new)
        if self._type:
            for relation in self._file.get_inverse(self._product):
                if relation.is_a("IfcRelDefinesByType"):
                    self._leave(relation)
        if self._body:
            self._body.apply()

    def revert(self) -> None:
        self._relabel(self._old)
        if self._type:
            self._join_type()
        if self._body:
            self._body.revert()

    def _relabel(self, labels: dict[str, Any]) -> None:
        self._model.will_edit(self.step_id, shape=True)
        for name, value in labels.items():
            setattr(self._product, name, value)

    def _leave(self, relation: Any) -> None:
        if rest := [other for other in relation.RelatedObjects if other != self._product]:
            relation.RelatedObjects = rest
        else:
            self._file.remove(relation)

    def _join_type(self) -> None:
        for relation in self._file.get_inverse(self._type):
            if relation.is_a("IfcRelDefinesByType"):
                relation.RelatedObjects = [*relation.RelatedObjects, self._product]
                return
        values = (
            ifcopenshell.guid.new(),
            self._product.OwnerHistory,
            None,
            None,
            [self._product],
            self._type,
        )
        self._file.create_entity("IfcRelDefinesByType", *values)

    def _body_for(self, fix: AnchorFix) -> NewBody:
        state = self._model.state(self.step_id)
        if not fix.HasField("shape"):
            raise CannotApply(
                "this server sends no shape with its fix; update it, or replace the anchor by hand"
            )
        if state is None or self._product.Representation is None:
            raise CannotApply("this anchor has no shape of its own; replace it by hand")
        world = np.reshape(fix.shape.vertices_mm, (-1, 3))
        local = (world - state.matrix[:3, 3]) @ state.matrix[:3, :3] / self._model.mm
        triangles = np.reshape(fix.shape.triangles, (-1, 3))
        return NewBody(self._file, self._product, local.tolist(), triangles.tolist())


@dataclass(frozen=True)
class Fix:
    # World offsets in mm, by instance number.
    moves: dict[int, tuple[float, ...]]
    substitutions: list[Substitution]


def fix_of(suggestion: Suggestion, results: Results, model: IfcModel) -> Fix:
    """Changes nothing yet. Raises CannotApply where the file's objects are not the anchors one for one."""
    wanted = {fix.global_id: fix for fix in suggestion.fixes}
    found = Fix({}, [])
    for fix in wanted.values():
        anchor = results.anchor(fix.global_id)
        step_ids = results.step_ids(anchor) if anchor else []
        if anchor is None or not step_ids or any(model.product(step_id) is None for step_id in step_ids):
            raise CannotApply("an anchor of this fix is no longer in the model; check again")
        sharing = {other.global_id for step_id in step_ids for other in results.anchors_in(step_id)}
        if fix.move_mm:
            if any(other not in wanted or wanted[other].move_mm != fix.move_mm for other in sharing):
                raise CannotApply("its IFC object also holds anchors that must stay; split the object first")
            found.moves.update(dict.fromkeys(step_ids, tuple(fix.move_mm)))
        if fix.product or fix.HasField("depth_mm"):
            if len(step_ids) > 1 or len(sharing) > 1:
                raise CannotApply("this anchor is not one IFC object of its own; replace it by hand")
            found.substitutions.append(Substitution(model, step_ids[0], anchor, fix))
    return found
