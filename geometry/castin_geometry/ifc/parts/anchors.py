"""From objects to anchors: one object may hold several, and several objects may form one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from castin_geometry.errors import ShapeError
from castin_geometry.forms.plates import as_slab, ends_on
from castin_geometry.ifc.elements import part_words
from castin_geometry.ifc.elements.nodes import Node, Role
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.parts.anchor_meshes import GAP, ON_PLATES, Meshes, continues
from castin_geometry.ifc.parts.markings import read_markings
from castin_geometry.ifc.parts.neighbouring_steel import NeighbouringSteel
from castin_geometry.model.anchors import Anchor, Identity, Kind, Labels
from castin_geometry.solids.boxes import clusters, placed_bounds, touching_pairs
from castin_geometry.solids.frame import Frame
from castin_geometry.solids.mesh import Mesh, PlacedMesh

_FUSED = "its body has several shanks that are not separate; export each bolt as a body of its own"


@dataclass(frozen=True, slots=True, eq=False)
class Found:
    anchor: Anchor
    # Those by which it was recognised.
    labels: Labels
    # Its place in the file.
    order: tuple[int, int]


@dataclass(slots=True, eq=False)
class _Draft:
    # The object that gives it its id and name.
    node: Node
    # That, or the assembly above it that says more.
    naming: Node
    identity: Identity
    parts: list[Node]
    shape: PlacedMesh | None = None
    problem: str = ""
    # From 1, where the object holds several.
    number: int = 0
    # Whether it is only an unnamed part of an anchor's assembly, which counts if it continues an anchor.
    spare: bool = False
    # The plate that it ends on, in its own frame, and the object that has that shape.
    plate: Mesh | None = None
    plate_node: Node | None = None


class AnchorReader:
    def __init__(self, objects: Objects) -> None:
        self._objects = objects
        self._meshes = Meshes()
        self._by_body: dict[Hashable, Mesh] = {}
        self._steel = NeighbouringSteel(objects, self._single)

    def read(self, nodes: Sequence[Node], host: str) -> list[Found]:
        """`nodes` are the anchors of one cast unit, or of none, with the assemblies that are named as one."""
        named = set(nodes)
        above = {up for node in nodes for up in node.ancestors()} & named
        drafts = []
        for node in nodes:
            if node.role is Role.ANCHOR or node not in above:
                drafts += self._split(self._draft(node, named, alone=node not in above))
            if node in above:
                drafts += self._spares(node, named)
        drafts = self._with_plates([*map(self._with_nuts, self._merged(self._welded_spares(drafts)))])
        counts = Counter(up for draft in drafts for up in self._assemblies(draft, host))
        found = [self._finish(draft, counts, host) for draft in drafts]
        return sorted(found, key=lambda item: item.order)

    def read_as(self, node: Node, identity: Identity, host: str) -> list[Found]:
        """An object that its place makes an anchor, and not its name."""
        drafts = self._split(self._shaped(_Draft(node, node, identity, [node])))
        drafts = self._with_plates([*map(self._with_nuts, drafts)])
        counts = Counter({node: len(drafts)} if identity.kind in ON_PLATES else {})
        return [self._finish(draft, counts, host) for draft in drafts]

    def _draft(self, node: Node, named: set[Node], *, alone: bool) -> _Draft:
        # The nearest that knows the product, else the nearest that knows the kind.
        choices = [(up, up.identity) for up in (node, *node.ancestors()) if up in named and up.identity]
        naming, identity = max(choices, key=lambda c: (bool(c[1].product), c[1].kind is not Kind.UNKNOWN))
        parts = [node] if node.has_body else []
        if alone:
            parts += _steel_below(node)
        return self._shaped(_Draft(node, naming, identity, parts))

    def _spares(self, assembly: Node, named: set[Node]) -> list[_Draft]:
        parts = [child for child in assembly.children if _is_steel(child) and child not in named]
        drafts = [_Draft(part, part, Identity(Kind.UNKNOWN), [part], spare=True) for part in parts]
        return [draft for draft in map(self._shaped, drafts) if draft.shape]

    def _shaped(self, draft: _Draft) -> _Draft:
        draft.problem = next((node.problem for node in (draft.node, *draft.parts) if node.problem), "")
        try:
            draft.shape = self._single(draft.parts[0]) if len(draft.parts) == 1 else self._joined(draft.parts)
        except ShapeError as error:
            draft.problem = draft.problem or str(error)
        return draft

    def _single(self, part: Node) -> PlacedMesh:
        body, frame = self._objects.shapes.likeness(part.entity)
        if body not in self._by_body:
            self._by_body[body] = self._joined([part])[0]
        return self._by_body[body], frame

    def _joined(self, parts: Sequence[Node]) -> PlacedMesh:
        placed_meshes = [placed for part in parts for placed in self._objects.shapes.meshes(part.entity)]
        if not placed_meshes:
            raise ShapeError("it has no shape; export it with its body")
        mesh, frame = self._meshes.join(placed_meshes)
        if not mesh.area_vectors.any():
            raise ShapeError("its shape has no extent; export it with its body")
        return mesh, frame

    def _split(self, draft: _Draft) -> list[_Draft]:
        if draft.shape is None:
            return [draft]
        mesh, frame = draft.shape
        meshes, plates = self._meshes.split(mesh, draft.identity.kind)
        if len(meshes) == 1:
            return [draft]
        own = [next((plate for plate in plates if ends_on(one, plate)), None) for one in meshes]
        return [
            replace(draft, shape=(one, frame), number=number, plate=plate)
            for number, (one, plate) in enumerate(zip(meshes, own, strict=True), 1)
        ]

    def _welded_spares(self, drafts: list[_Draft]) -> list[_Draft]:
        """Unnamed studs on a plate that is named as an anchor are what anchors it."""
        named = {draft.node: draft for draft in drafts if not draft.spare}
        for draft in drafts:
            found = draft.spare and draft.shape and self._steel.plate_of(draft.node, draft.shape)
            if found and (plate := named.get(found[0])) and plate.identity.kind in ON_PLATES:
                draft.spare, draft.naming, draft.identity = False, plate.naming, plate.identity
        return drafts

    def _with_nuts(self, draft: _Draft) -> _Draft:
        """A nut may be all that anchors a rod."""
        if draft.shape is None or draft.identity.kind is Kind.SANDWICH:
            return draft
        nuts = {
            node: shape
            for node, shape in self._steel.nuts_on(draft.node, draft.shape)
            if node not in draft.parts
        }
        if not nuts:
            return draft
        return replace(
            draft, parts=[*draft.parts, *nuts], shape=self._meshes.join([draft.shape, *nuts.values()])
        )

    def _without_plates(self, parts: list[Node]) -> list[Node]:
        """A plate's grade is not that of the section in tension. `read_markings` leaves out the nuts."""
        if len(parts) < 2:
            return parts
        return [part for part in parts if not self._is_plate(part)] or parts

    def _is_plate(self, part: Node) -> bool:
        try:
            return as_slab(self._single(part)[0]) is not None
        except ShapeError:
            return False

    def _with_plates(self, drafts: list[_Draft]) -> list[_Draft]:
        """Gives each stud its plate, which is then no anchor itself."""
        for draft in drafts:
            if draft.shape and not draft.plate and draft.identity.kind in ON_PLATES:
                draft.plate_node, draft.plate = self._steel.plate_of(draft.node, draft.shape) or (None, None)
        plates = {draft.plate_node for draft in drafts}
        return [draft for draft in drafts if draft.node not in plates or draft.number]

    def _merged(self, drafts: list[_Draft]) -> list[_Draft]:
        shaped = [(draft, draft.shape) for draft in drafts if draft.shape]
        pairs = []
        if len(shaped) > 1 and not self._meshes.lie_apart([shape for _, shape in shaped]):
            boxes = placed_bounds([(mesh.vertices, frame) for _, (mesh, frame) in shaped], GAP / 2)
            for pair in touching_pairs(boxes):
                main, other = sorted(pair, key=lambda index: _rank(*shaped[index]))
                (first, shape), (second, other_shape) = shaped[main], shaped[other]
                if _may_join(first, second) and continues(shape, other_shape):
                    pairs.append(pair)
        merged = [draft for draft in drafts if not draft.shape]
        if not pairs and not any(draft.spare for draft in drafts):
            return merged + [draft for draft, _ in shaped]
        for cluster in clusters(len(shaped), pairs):
            members = [shaped[index] for index in cluster]
            if len(members) > 1:
                members.sort(key=lambda member: _rank(*member))
            draft = members[0][0]
            if len(members) > 1:
                best = max((member for member, _ in members), key=lambda m: bool(m.identity.product))
                draft = replace(
                    draft,
                    naming=best.naming,
                    identity=best.identity,
                    parts=list(dict.fromkeys(part for member, _ in members for part in member.parts)),
                    shape=self._meshes.join([shape for _, shape in members]),
                    problem=max(member.problem for member, _ in members),
                )
            # One that is as large as an anchor beside it is another, whose name was forgotten.
            if not draft.spare or (draft.shape and _rank(draft, draft.shape)[1] in _sizes(shaped)):
                merged.append(draft)
        return merged

    def _assemblies(self, draft: _Draft, host: str) -> list[Node]:
        """Its own object and the assemblies around it, up to the first that holds concrete."""
        found = [draft.node]
        for up in draft.node.ancestors():
            if up.global_id == host or up in self._objects.holders:
                break
            found.append(up)
        return found

    def _finish(self, draft: _Draft, counts: Counter[Node], host: str) -> Found:
        node, assemblies, problem = draft.node, self._assemblies(draft, host), draft.problem
        mesh, frame = draft.shape or (None, self._placement(node))
        if mesh and draft.identity.kind is Kind.BOLT and self._meshes.has_several_shanks(mesh):
            problem = problem or _FUSED
        plates = [draft.plate_node] if draft.plate_node else []
        shared = [*plates, *(up for up in assemblies if counts[up] > 1)]
        global_id = f"{node.global_id}.{draft.number}" if draft.number else node.global_id
        aliases = dict.fromkeys(
            alias for other in (*assemblies, *draft.parts, *plates) for alias in other.aliases
        )
        parts = draft.parts or [node]
        anchor = Anchor(
            global_id,
            draft.naming.known_as if part_words.says_nothing(node.known_as) else node.known_as,
            node.labels.tag,
            draft.identity,
            mesh,
            frame,
            assembly=shared[0].global_id if shared else "",
            aliases=tuple(alias for alias in aliases if alias not in ("", global_id, node.labels.tag)),
            parts=tuple([part.stated_id or part.global_id for part in parts]),
            step_ids=tuple(part.step for part in parts),
            declared_host=host,
            plate=draft.plate,
            problem=problem,
            markings=read_markings(
                self._objects, draft.identity.kind, self._without_plates(draft.parts), node, draft.naming
            ),
        )
        return Found(anchor, draft.naming.labels, (node.step, draft.number))

    def _placement(self, node: Node) -> Frame:
        try:
            return self._objects.shapes.frame(node.entity)
        except ShapeError:
            return Frame.at()


def _is_steel(node: Node) -> bool:
    possible = node.makeup.substance not in (Substance.PLASTIC, Substance.OTHER)
    return node.has_body and node.role is Role.OTHER and not node.is_set_aside and possible


def _steel_below(node: Node) -> list[Node]:
    found, waiting = [], list(node.children)
    while waiting:
        child = waiting.pop()
        if _is_steel(child):
            found.append(child)
        if child.role is Role.OTHER and not child.is_set_aside:
            waiting += child.children
    return sorted(found, key=lambda part: part.step)


def _rank(draft: _Draft, shape: PlacedMesh) -> tuple[bool, float]:
    """The main part of an anchor sorts first."""
    vertices = shape[0].vertices
    return draft.spare, -round(float(np.linalg.norm(np.ptp(vertices, axis=0))), 1)


def _sizes(shaped: list[tuple[_Draft, PlacedMesh]]) -> set[float]:
    return {_rank(draft, shape)[1] for draft, shape in shaped if not draft.spare}


def _may_join(first: _Draft, second: _Draft) -> bool:
    if first.node is second.node or Kind.SANDWICH in (first.identity.kind, second.identity.kind):
        return False
    products = {first.identity.product, second.identity.product} - {""}
    kinds = {first.identity.kind, second.identity.kind} - {Kind.UNKNOWN}
    return len(products) < 2 and len(kinds) < 2
