"""Applies a client's changes to what was found in a model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from castin.inputs.mapping import identity_of
from castin.inputs.project import Project
from castin_geometry.errors import InputError, ShapeError
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.ifc.survey.editable import EditableModel
from castin_geometry.model.anchors import Anchor, Identity, Kind, Labels
from castin_geometry.solids.frame import Array, Frame
from castin_geometry.solids.mesh import Mesh
from castin_geometry.solids.solid import Solid
from castin_proto import service_pb2

# 100,000 km
_FARTHEST = 1e11


def apply(change: service_pb2.Change, model: EditableModel, project: Project) -> set[str]:
    """Returns the ids of the units that changed."""
    contents = model.contents
    match change.WhichOneof("change"):
        case "move_anchor":
            return model.put(_moved(_anchor(contents, change.move_anchor.global_id), change.move_anchor))
        case "add_anchor":
            added = _added(change.add_anchor, contents, project)
            return model.put(added) if added else set()
        case "remove_anchor":
            return model.remove(_anchor(contents, change.remove_anchor.global_id).global_id)
        case "set_product":
            return model.put(
                _as_product(_anchor(contents, change.set_product.global_id), change.set_product, project)
            )
        case "set_shape":
            try:
                solid = Solid.enclosed_by(*_mesh(change.set_shape.shape))
            except ShapeError as error:
                raise InputError(f'the new shape of "{change.set_shape.global_id}": {error}') from None
            return model.reshape(change.set_shape.global_id, solid)
    raise InputError("a change is empty, or of a kind that this server does not know")


def _anchor(contents: Contents, global_id: str) -> Anchor:
    anchor = contents.anchor(global_id)
    if anchor is None:
        raise InputError(f'the model has no anchor "{global_id}"')
    return anchor


def _numbers(values: Sequence[float], count: int, name: str) -> Array:
    numbers = np.array(values, dtype=float)
    if len(numbers) != count or not (np.abs(numbers) < _FARTHEST).all():
        raise InputError(f"{name} must be {count} finite numbers")
    return numbers


def _moved(anchor: Anchor, move: service_pb2.MoveAnchor) -> Anchor:
    frame = anchor.frame
    if move.rotation:
        rotation = _numbers(move.rotation, 9, "rotation").reshape(3, 3)
        if not np.allclose(rotation @ rotation.T, np.eye(3), atol=1e-5) or np.linalg.det(rotation) < 0:
            raise InputError("rotation must be a rotation matrix, without scaling or mirroring")
        left, _, right = np.linalg.svd(rotation)
        frame = frame.turned(left @ right, _numbers(move.pivot_mm, 3, "pivot_mm"))
    if move.move_mm or not move.rotation:
        frame = frame.moved(_numbers(move.move_mm, 3, "move_mm"))
    return replace(anchor, frame=frame)


def _mesh(shape: service_pb2.Mesh) -> tuple[Mesh, Frame]:
    if not shape.triangles or len(shape.triangles) % 3 or len(shape.vertices_mm) % 3:
        raise InputError("a shape needs triangles, with three numbers for each triangle and each vertex")
    vertices = _numbers(shape.vertices_mm, len(shape.vertices_mm), "vertices_mm").reshape(-1, 3)
    triangles = np.array(shape.triangles, dtype=np.int64).reshape(-1, 3)
    if triangles.max() >= len(vertices):
        raise InputError(f"a triangle uses vertex {triangles.max()}, and the shape has {len(vertices)}")
    used, indices = np.unique(triangles, return_inverse=True)
    mesh = Mesh(vertices[used] - vertices[used[0]], indices.reshape(-1, 3))
    if not mesh.area_vectors.any():
        raise InputError("a shape's triangles have no area")
    return mesh, Frame.at(vertices[used[0]])


def _added(new: service_pb2.AddAnchor, contents: Contents, project: Project) -> Anchor | None:
    if not new.global_id or contents.anchor(new.global_id) is not None:
        raise InputError(f'an added anchor needs a GlobalId of its own, not "{new.global_id}"')
    if new.product:
        identity = identity_of(project.catalogue.named(new.product))
    elif isinstance(recognised := project.recognise(Labels(new.name, new.tag)), str):
        return None
    else:
        identity = (
            recognised if isinstance(recognised, Identity) else Identity(Kind.UNKNOWN, steel=recognised)
        )
    mesh, frame = _mesh(new.shape)
    return Anchor(
        new.global_id,
        new.name,
        new.tag,
        identity,
        mesh,
        frame,
        parts=(new.global_id,),
        declared_host=new.element,
    )


def _as_product(anchor: Anchor, change: service_pb2.SetProduct, project: Project) -> Anchor:
    if change.product or not change.HasField("shape"):
        product = project.catalogue.named(change.product)
        anchor = replace(anchor, identity=identity_of(product, anchor.identity))
    if change.HasField("shape"):
        mesh, frame = _mesh(change.shape)
        plate = anchor.plate and Mesh(
            frame.to_local(anchor.frame.to_world(anchor.plate.vertices)), anchor.plate.triangles
        )
        anchor = replace(anchor, mesh=mesh, frame=frame, plate=plate, problem="")
    return anchor
