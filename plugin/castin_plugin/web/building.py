"""The building's meshes, as the tables `meshes` and `bodies` of the page."""

import base64
import hashlib
from collections.abc import Collection

from castin_plugin.host.details import element_label
from castin_plugin.web.events import Events
from castin_proto import service_pb2 as pb
from castin_proto.report_pb2 import Element


def show_building(events: Events, building: pb.Building) -> None:
    """A mesh is named by its content, so a new export sends the page only what differs."""
    names = [hashlib.blake2b(m.vertices + m.triangles, digest_size=9).hexdigest() for m in building.meshes]
    known = events.table("meshes")
    meshes = {
        name: [base64.b64encode(mesh.vertices).decode(), base64.b64encode(mesh.triangles).decode()]
        for name, mesh in zip(names, building.meshes, strict=True)
        if name not in known
    }
    rows = {
        element.global_id: {
            "label": element_label(Element(global_id=element.global_id, name=element.name, tag=element.tag)),
            "bodies": [[b.global_id, b.role, names[b.mesh], b.placement[:]] for b in element.bodies],
        }
        for element in building.elements
    }
    events.patch("meshes", meshes)
    events.patch("bodies", rows, building.removed_elements)


def keep_only(events: Events, elements: Collection[str]) -> None:
    """Drops all other elements, and the meshes that only they used."""
    events.patch("bodies", {}, [key for key in events.table("bodies") if key not in elements])
    used = {body[2] for row in events.table("bodies").values() for body in row["bodies"]}
    events.patch("meshes", {}, events.table("meshes").keys() - used)
