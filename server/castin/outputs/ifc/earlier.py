"""Takes out of a model what an earlier run put in, and gives the anchors their own styles back."""

from __future__ import annotations

import ifcopenshell

from castin.outputs.ifc.colours import ITEMS
from castin.outputs.ifc.patch import Entity, Patch
from castin.outputs.ifc.removal import Removal
from castin.outputs.ifc.writer import ANNOTATION_TYPE, OWN_SHAPE, PROPERTY_SET, STYLE_PREFIX


def without_annotations(file: ifcopenshell.file, text: bytes) -> bytes:
    patch = Patch(text)
    removal = _Restoral(file, patch)
    for aspect in file.by_type("IfcShapeAspect"):
        if aspect.Name == OWN_SHAPE:
            removal.restore(aspect)
    removal.drop(each for each in file.by_type("IfcPropertySet") if each.Name == PROPERTY_SET)
    removal.drop(each for each in file.by_type("IfcAnnotation") if each.ObjectType == ANNOTATION_TYPE)
    removal.drop(each for each in file.by_type("IfcSurfaceStyle") if str(each.Name).startswith(STYLE_PREFIX))
    removal.finish()
    return patch.to_bytes()


class _Restoral(Removal):
    def __init__(self, file: ifcopenshell.file, patch: Patch) -> None:
        super().__init__(file, patch)
        self._compared: dict[tuple[int, int], bool] = {}

    def restore(self, aspect: Entity) -> None:
        """A body that someone has edited since keeps its new shape, and only loses the colour."""
        shape = aspect.PartOfProductDefinitionShape
        for own in aspect.ShapeRepresentations or ():
            for current in getattr(shape, "Representations", None) or ():
                if current.ContextOfItems == own.ContextOfItems and self._same_items(current, own):
                    self._patch.change(current, ITEMS, self._patch.values(own)[ITEMS])
                    self._restored.update(item.id() for item in own.Items)
                    self.drop(self._released(current, current.Items))
                    break
        self.drop([aspect])

    def _same_items(self, first: Entity, second: Entity) -> bool:
        key = first.id(), second.id()
        if key not in self._compared:
            self._compared[key] = False
            ours, theirs = first.Items or (), second.Items or ()
            self._compared[key] = len(ours) == len(theirs) and all(map(self._same_item, ours, theirs))
        return self._compared[key]

    def _same_item(self, first: Entity, second: Entity) -> bool:
        if first.is_a() != second.is_a():
            return False
        if not first.is_a("IfcMappedItem"):
            return self._patch.values(first) == self._patch.values(second)
        ours, theirs = first.MappingSource, second.MappingSource
        return (
            first.MappingTarget == second.MappingTarget
            and None not in (ours, theirs)
            and ours.MappingOrigin == theirs.MappingOrigin
            and self._same_items(ours.MappedRepresentation, theirs.MappedRepresentation)
        )
