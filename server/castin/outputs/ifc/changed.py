"""A model with the changes that were tried on its anchors. All other statements stay as they are."""

from __future__ import annotations

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from castin.authoring.representations import STEEL, Representations
from castin.authoring.step_text import text
from castin.outputs.ifc.moving import can_be_moved, move
from castin.outputs.ifc.patch import Entity, Patch, reference, references
from castin.outputs.ifc.placed import NewAnchors, NewType, take_out, writer_for
from castin.outputs.ifc.removal import Removal
from castin.outputs.ifc.writer import Writer, label
from castin_geometry.errors import InputError, ShapeError
from castin_geometry.ifc.shapes import Shapes
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.model.anchors import Anchor
from castin_geometry.solids.frame import Array
from castin_geometry.solids.mesh import Mesh
from castin_proto import placing_pb2

_NAME, _DESCRIPTION, _OBJECT_TYPE, _REPRESENTATION = 2, 3, 4, 6
_RELATED_OBJECTS = 4
_TRIAL = "TRIAL: a copy of an export, with changes to its anchors that were tried in castin."
_BY_HAND = "make this change in the CAD program"


class AnchorEdit(NamedTuple):
    # None for one that was added.
    old: Anchor | None
    # None for one that was taken out.
    new: Anchor | None


def changed_copy(contents: Contents, plain: bytes, edits: Sequence[AnchorEdit]) -> bytes:
    """`contents` is the model as it was read from `plain`. Anchors of one object come all or not at all."""
    source, patch = contents.source, Patch(plain)
    writer = writer_for(source, plain, patch, "castin view")
    by_objects: dict[tuple[int, ...], list[tuple[Anchor, Anchor | None]]] = defaultdict(list)
    for old, new in edits:
        if old:
            by_objects[old.step_ids].append((old, new))
    gone = [old for pairs in by_objects.values() if not any(new for _, new in pairs) for old, _ in pairs]
    objects = _Objects(writer)
    objects.leaving += [entity.id() for own in contents.objects_of(gone).values() for entity in own]
    for pairs in by_objects.values():
        objects.change(pairs)
    objects.finish()
    _add(writer, contents, [new for old, new in edits if new and not old])
    for project in source.file.by_type("IfcProject")[:1]:
        note = writer.add("IfcPropertySingleValue", "'Note'", "$", f"IFCTEXT({text(_TRIAL)})")
        found = writer.rooted("IfcPropertySet", "trial", "CastIn_Trial", "", f"({note})")
        writer.rooted("IfcRelDefinesByProperties", "trial", "", "", f"({reference(project)})", found)
    return re.sub(rb"HEADER\s*;", f"HEADER;/* {_TRIAL} */".encode(), patch.to_bytes(), count=1)


class _Objects:
    def __init__(self, writer: Writer) -> None:
        self._writer, self._file, self._patch = writer, writer.source.file, writer.patch
        self.leaving: list[int] = []
        self._offsets: dict[int, Array] = {}
        self._renamed: set[int] = set()
        self._old_shapes: dict[Entity, set[int]] = defaultdict(set)

    def change(self, pairs: Sequence[tuple[Anchor, Anchor | None]]) -> None:
        """All anchors that have the same objects."""
        first, kept = pairs[0][0], [(old, new) for old, new in pairs if new]
        if not kept:
            return
        products = [self._file.by_id(step) for step in first.step_ids]
        if not products:
            raise InputError(f'"{first.name}" is no object of its own: {_BY_HAND}')
        if any(old.identity.product != new.identity.product for old, new in kept):
            if len({new.identity.product for _, new in kept}) > 1:
                raise InputError(f'the object "{first.name}" would hold different products: {_BY_HAND}')
            self._rename(products[0], kept[0][1].identity.product)
        offsets = [new.frame.origin - old.frame.origin for old, new in kept]
        is_shifted = len(kept) == len(pairs) and all(
            _is_equal(new.mesh, old.mesh)
            and np.array_equal(new.frame.axes, old.frame.axes)
            and np.allclose(offset, offsets[0], rtol=0, atol=1e-6)
            for (old, new), offset in zip(kept, offsets, strict=True)
        )
        if is_shifted and np.abs(offsets[0]).max() < 1e-6:
            return
        if is_shifted and all(map(can_be_moved, products)):
            self._offsets |= dict.fromkeys(first.step_ids, offsets[0])
        else:
            self._reshape(products[0], kept, with_plates=len(pairs) > 1)
            self.leaving += first.step_ids[1:]

    def finish(self) -> None:
        move(self._writer, self._offsets)
        removal = Removal(self._file, self._patch)
        for shape, users in self._old_shapes.items():
            if all(user.id() in users for user in shape.ShapeOfProduct):
                removal.drop([shape, *shape.HasShapeAspects], without_users=True)
        take_out(self._file, removal, self.leaving)
        # Its old type would still name the old product.
        renamed = map(self._file.by_id, sorted(self._renamed))
        related: list[Entity] = [user for product in renamed for user in self._file.get_inverse(product)]
        for relation in dict.fromkeys(user for user in related if user.is_a("IfcRelDefinesByType")):
            others = [one for one in relation.RelatedObjects if one.id() not in self._renamed]
            if left := [one for one in others if not self._patch.is_dropped(one)]:
                self._patch.change(relation, _RELATED_OBJECTS, references(left))
            else:
                self._patch.drop(relation)

    def _rename(self, product: Entity, name: str) -> None:
        self._renamed.add(product.id())
        self._patch.change(product, _NAME, label(name))
        self._patch.change(product, _DESCRIPTION, "$")
        # A user-defined type demands one.
        self._patch.change(product, _OBJECT_TYPE, "$" if product.ObjectType is None else label(name))

    def _reshape(self, product: Entity, kept: Sequence[tuple[Anchor, Anchor]], with_plates: bool) -> None:
        """The object stays where it is, and gets the bodies of its anchors as they now stand."""
        writer = self._writer
        try:
            frame = Shapes(writer.source).frame(product)
        except ShapeError as error:
            raise InputError(f'"{kept[0][0].name}" cannot be written, as {error}: {_BY_HAND}') from None
        bodies = [(new.mesh, new.frame) for _, new in kept if new.mesh]
        bodies += {old.plate: old.frame for old, _ in kept if old.plate and with_plates}.items()
        if not bodies:
            raise InputError(f'"{kept[0][0].name}" has no shape that can be read: {_BY_HAND}')
        meshes = [Mesh(frame.to_local(own.to_world(mesh.vertices)), mesh.triangles) for mesh, own in bodies]
        shapes = Representations(writer, "brep", writer.contexts)
        self._patch.change(product, _REPRESENTATION, shapes.shape(shapes.of_meshes(meshes, STEEL)))
        if product.Representation and product.Representation.is_a("IfcProductDefinitionShape"):
            self._old_shapes[product.Representation].add(product.id())


def _is_equal(one: Mesh | None, other: Mesh | None) -> bool:
    if one is None or other is None:
        return one is other
    return np.array_equal(one.vertices, other.vertices) and np.array_equal(one.triangles, other.triangles)


def _add(writer: Writer, contents: Contents, anchors: Sequence[Anchor]) -> None:
    """As `castin place` writes them. Equal ones that stand the same way share a type."""
    types: dict[str, tuple[int, NewType]] = {}
    layouts: dict[str, placing_pb2.Layout] = {}
    for anchor in anchors:
        assert anchor.mesh is not None
        name, kind = anchor.identity.product or anchor.name, anchor.identity.kind.value
        shape = (anchor.mesh.vertices.round(3) + 0.0).tobytes() + anchor.mesh.triangles.tobytes()
        key = f"{name}/{hashlib.sha256(shape).hexdigest()}"
        message = placing_pb2.AnchorType(name=name, product=anchor.identity.product, kind=kind)
        index, _ = types.setdefault(key, (len(types), NewType(message, anchor.mesh, key)))
        hosts = [unit.global_id for unit in contents.find_host(anchor).units]
        host = anchor.declared_host or next(iter(hosts), "")
        if not host:
            raise InputError(f'the added anchor "{anchor.name}" lies in no concrete')
        x, y, z = anchor.frame.axes.tolist()
        placement = placing_pb2.Frame(origin_mm=anchor.frame.origin.tolist(), x=x, y=y, z=z)
        layouts.setdefault(host, placing_pb2.Layout(global_id=host)).anchors.add(
            global_id=anchor.global_id,
            tag=anchor.tag,
            kind=kind,
            product=name,
            type=index,
            placement=placement,
        )
    if layouts:
        added = NewAnchors(writer, [new_type for _, new_type in types.values()])
        for host, layout in layouts.items():
            added.add(layout, writer.source.file.by_id(contents.unit(host).root.step))
        added.finish()
