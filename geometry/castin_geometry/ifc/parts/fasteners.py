"""Bolts and other fasteners that no name makes anchors, but that reach into concrete."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.parts.anchors import AnchorReader, Found
from castin_geometry.ifc.parts.hosts import Hosting, Hosts
from castin_geometry.ifc.parts.loose_bodies import LooseBodies
from castin_geometry.ifc.parts.part_roles import is_fastener
from castin_geometry.measuring.embedding import is_embedded
from castin_geometry.model.anchors import Identity, Kind

FASTENER = Identity(Kind.UNKNOWN, notes=("a fastener in the concrete is taken as an anchor",), by_place=True)


class Fasteners:
    def __init__(self, objects: Objects, hosts: Hosts, loose: LooseBodies) -> None:
        self._objects, self._hosts, self._loose = objects, hosts, loose

    def near(self, group: Sequence[CastUnit]) -> list[Node]:
        own = (
            node for unit in group for node in unit.members if not (node.identity or node in unit.concrete)
        )
        near = (*own, *self._loose.near(group))
        return [node for node in near if node.has_body and is_fastener(self._objects, node)]

    def anchors(self, node: Node, reader: AnchorReader) -> Iterator[tuple[Found, Hosting]]:
        """Those of its bolts that lie in concrete. The others join steel to steel."""
        unit = self._loose.unit_of(node)
        declared = unit if self._loose.is_element(unit) else None
        identity = replace(FASTENER, steel=self._objects.mapped_steel(node))
        read = reader.read_as(node, identity, declared.global_id if declared else "")
        hostings = self._hosts.find([found.anchor for found in read], declared, self._loose.is_element)
        for found, hosting in zip(read, hostings, strict=True):
            mesh, solids = found.anchor.mesh, [s for host in hosting.units for s in self._hosts.solids(host)]
            if mesh and is_embedded((mesh, found.anchor.frame), solids):
                yield found, hosting
