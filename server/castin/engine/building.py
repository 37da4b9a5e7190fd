"""The meshes of a model, for a host that reads no IFC."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.model.anchors import Anchor
from castin_geometry.model.elements import Element
from castin_geometry.solids.frame import Frame
from castin_geometry.solids.mesh import Mesh
from castin_proto import service_pb2 as pb

# Stands for the anchors that lie in no concrete.
UNHOSTED = ""
_UNITS_IN_A_PIECE = 250

# Its GlobalId, its role, and its shape.
_Body = tuple[str, str, Mesh, Frame]


def drawn_units(contents: Contents) -> list[str]:
    return [*contents.unit_ids(every=True), UNHOSTED]


def building_pieces(contents: Contents, units: Sequence[str]) -> Iterator[pb.Building]:
    for start in range(0, len(units), _UNITS_IN_A_PIECE):
        yield building_of(contents, units[start : start + _UNITS_IN_A_PIECE])


def building_of(contents: Contents, units: Sequence[str]) -> pb.Building:
    building, places = pb.Building(), dict[tuple[bytes, bytes], int]()

    def add(target: pb.BuildingElement, bodies: Iterator[_Body]) -> None:
        for global_id, role, mesh, frame in bodies:
            data = mesh.vertices.astype("<f4").tobytes(), mesh.triangles.astype("<u4").tobytes()
            if data not in places:
                places[data] = len(places)
                building.meshes.add(vertices=data[0], triangles=data[1])
            placement = np.append(frame.origin, frame.axes).tolist()
            target.bodies.add(global_id=global_id, role=role, mesh=places[data], placement=placement)

    for element in contents.elements([unit for unit in units if unit != UNHOSTED]):
        target = building.elements.add(global_id=element.global_id, name=element.name, tag=element.tag)
        add(target, _bodies(element))
    if UNHOSTED in units:
        add(building.elements.add(), _anchor_bodies(contents.unhosted))
    return building


def digests_of(building: pb.Building) -> dict[str, bytes]:
    """For each element, of all that is sent of it."""
    meshes = [hashlib.sha256(mesh.SerializeToString()).digest() for mesh in building.meshes]
    found = {}
    for element in building.elements:
        bodies = sorted((b.global_id, b.role, meshes[b.mesh], b.placement[:]) for b in element.bodies)
        found[element.global_id] = hashlib.sha256(
            ascii((element.name, element.tag, bodies)).encode()
        ).digest()
    return found


def without_known(
    building: pb.Building, digests: Mapping[str, bytes], known: Mapping[str, bytes]
) -> pb.Building:
    rest, places = pb.Building(), dict[int, int]()
    for element in building.elements:
        if known.get(element.global_id) == digests[element.global_id]:
            rest.unchanged_elements.append(element.global_id)
            continue
        rest.elements.append(element)
        for body in rest.elements[-1].bodies:
            body.mesh = places.setdefault(body.mesh, len(places))
    rest.meshes.extend(building.meshes[index] for index in places)
    return rest


def _bodies(element: Element) -> Iterator[_Body]:
    for part in element.parts:
        role = "insulation" if part.insulation else "concrete"
        yield part.global_id, role, part.solid.mesh, part.solid.frame
    yield from _anchor_bodies(element.anchors)
    for other in element.cast_in:
        if other.role.is_open and other.shape:
            yield other.global_id, "part", *other.shape


def _anchor_bodies(anchors: Sequence[Anchor]) -> Iterator[_Body]:
    for anchor in anchors:
        for mesh in filter(None, (anchor.mesh, anchor.plate)):
            yield anchor.global_id, "anchor", mesh, anchor.frame
