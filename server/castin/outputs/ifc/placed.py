"""A model with its new anchors. Its own statements stay as they are, unless they name a removed anchor."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import ifcopenshell
import numpy as np

from castin.authoring.representations import Prism, Representations
from castin.authoring.step_text import several, text
from castin.outputs.ifc.patch import Entity, Patch, reference
from castin.outputs.ifc.removal import Removal
from castin.outputs.ifc.wholes import container_of
from castin.outputs.ifc.writer import Writer, global_id_for, label, with_global_id
from castin_geometry.errors import ShapeError
from castin_geometry.ifc.file.decoding import is_withdrawn
from castin_geometry.ifc.file.relations import attribute, entities
from castin_geometry.ifc.file.source import IfcSource
from castin_geometry.ifc.shapes import Shapes
from castin_geometry.solids.frame import Frame
from castin_geometry.solids.mesh import Mesh
from castin_proto.placing_pb2 import AnchorType, Layout, NewAnchor

_OBJECT_TYPES = {
    "lifting": "Lifting anchor",
    "sandwich": "Sandwich anchor",
    "bolt": "Anchor bolt",
    "unknown": "Anchor",
}
_RELATED_OBJECTS = 4


class NewType(NamedTuple):
    message: AnchorType
    shape: tuple[Prism, ...] | Mesh
    # Tells this shape from any other, in every run.
    key: str


class ElementEdit(NamedTuple):
    layout: Layout
    # STEP instance numbers: of its assembly or else its one part, and of the objects to take out.
    root: int
    removed: Sequence[int]


def placed_copy(
    source: IfcSource, plain: bytes, edits: Sequence[ElementEdit], types: Sequence[NewType]
) -> bytes:
    """`plain` is the source's text. The layouts' anchors index `types`."""
    if not edits:
        return plain
    patch = Patch(plain)
    take_out(source.file, Removal(source.file, patch), [step for edit in edits for step in edit.removed])
    anchors = NewAnchors(writer_for(source, plain, patch, "castin place"), types)
    for edit in edits:
        anchors.add(edit.layout, source.file.by_id(edit.root))
    anchors.finish()
    return patch.to_bytes()


def writer_for(source: IfcSource, plain: bytes, patch: Patch, command: str) -> Writer:
    is_4x3 = source.schema == "IFC4X3" and not is_withdrawn(plain)
    return Writer(source, patch, is_4x3=is_4x3, command=command)


def take_out(file: ifcopenshell.file, removal: Removal, steps: Sequence[int]) -> None:
    """These products, with their openings. It finishes the removal."""
    leaving = set(steps)
    for product in map(file.by_id, steps):
        openings = (relation.RelatedOpeningElement for relation in getattr(product, "HasOpenings", ()))
        shape = attribute(product, "Representation")
        is_its_own = shape is not None and all(user.id() in leaving for user in shape.ShapeOfProduct)
        removal.drop([product, *filter(None, openings), *(shape.HasShapeAspects if is_its_own else ())])
    removal.finish()


class NewAnchors:
    def __init__(self, writer: Writer, types: Sequence[NewType]) -> None:
        self._writer, self._file = writer, writer.source.file
        self._shapes = Representations(writer, "extrusion", writer.contexts)
        self._existing = Shapes(writer.source)
        self._types = [self._type(new) for new in types]
        self._occurrences: dict[int, list[str]] = defaultdict(list)
        self._contained: dict[int, list[str]] = defaultdict(list)

    def add(self, layout: Layout, root: Entity) -> None:
        writer, base = self._writer, self._base(root)
        added = [self._anchor(anchor, *base) for anchor in layout.anchors]
        if any(relation.is_a("IfcRelAggregates") for relation in root.IsDecomposedBy):
            writer.rooted("IfcRelAggregates", layout.global_id, "", "", reference(root), several(added))
            return
        # As its parts they would stand for all of it, and a new assembly would take it from its storey.
        for anchor, own in zip(layout.anchors, added, strict=True):
            writer.rooted("IfcRelConnectsElements", anchor.global_id, "", "", "$", reference(root), own)
        if (container := container_of(writer.source, [root])) is not None:
            self._contained[container.id()] += added

    def finish(self) -> None:
        writer = self._writer
        for number, members in self._contained.items():
            key = f"placed/{self._file.by_id(number).GlobalId}"
            writer.rooted("IfcRelContainedInSpatialStructure", key, "", "", several(members), f"#{number}")
        for index, members in self._occurrences.items():
            global_id, anchor_type, _ = self._types[index]
            earlier = with_global_id(writer.source, global_id)
            users: Iterable[Entity] = self._file.get_inverse(earlier) if earlier else ()
            typing = (user for user in users if user.is_a("IfcRelDefinesByType"))
            # A type may have only one such relation.
            if relation := next((user for user in typing if not writer.patch.is_dropped(user)), None):
                kept = [one for one in entities(relation.RelatedObjects) if not writer.patch.is_dropped(one)]
                writer.patch.change(relation, _RELATED_OBJECTS, several([*map(reference, kept), *members]))
            else:
                writer.rooted("IfcRelDefinesByType", global_id, "", "", several(members), anchor_type)

    def _base(self, root: Entity) -> tuple[str, Frame]:
        """The placement with which an element moves, and its frame. Without one, the world."""
        placement = root.ObjectPlacement
        position = attribute(placement, "RelativePlacement")
        if position is not None and position.is_a("IfcAxis2Placement3D"):
            try:
                return reference(placement), self._existing.frame(root)
            except ShapeError:
                pass
        return "$", Frame.at()

    def _anchor(self, anchor: NewAnchor, parent: str, base: Frame) -> str:
        given, shapes = anchor.placement, self._shapes
        axes = np.array([given.x[:], given.y[:], given.z[:]]) @ base.axes.T
        placement = shapes.placement(Frame(base.to_local(given.origin_mm[:]), axes.round(10)), parent)
        shape = shapes.shape(shapes.mapped(self._types[anchor.type][2]))
        values = (text(_OBJECT_TYPES[anchor.kind]), placement, shape, label(anchor.tag))
        added = self._writer.identified("IfcDiscreteAccessory", anchor.global_id, anchor.product, "", *values)
        self._occurrences[anchor.type].append(added)
        return added

    def _type(self, new: NewType) -> tuple[str, str, str]:
        """Its GlobalId, itself and its shape. One that an earlier run wrote is used again."""
        writer, message = self._writer, new.message
        key = "/".join([*(str(project.GlobalId) for project in self._file.by_type("IfcProject")), new.key])
        while (earlier := with_global_id(writer.source, global_id := global_id_for(key))) is not None:
            maps = entities(attribute(earlier, "RepresentationMaps"))
            if earlier.is_a("IfcDiscreteAccessoryType") and len(maps) == 1:
                return global_id, reference(earlier), reference(maps[0])
            key += "/"
        stated = {
            "Manufacturer": message.manufacturer,
            "ModelReference": message.product,
            "ModelLabel": message.family,
        }
        properties = several(
            writer.add("IfcPropertySingleValue", text(name), "$", f"IFCLABEL({label(value)})")
            for name, value in stated.items()
            if value
        )
        sets = writer.rooted("IfcPropertySet", global_id, "Pset_ManufacturerTypeInformation", "", properties)
        shape = self._shapes.steel_map(new.shape)
        values = ["$", f"({sets})", f"({shape})", "$", text(_OBJECT_TYPES[message.kind])]
        values += [] if writer.is_2x3 else [".USERDEFINED."]
        added = writer.identified("IfcDiscreteAccessoryType", global_id, message.name, "", *values)
        return global_id, added, shape
