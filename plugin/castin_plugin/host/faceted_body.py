"""Gives an IFC product another body, in a way that can be taken back."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

Triangle = Sequence[int]


class NewBody:
    """Faceted, as every schema has that. The points are in the product's coordinates and the file's unit."""

    def __init__(
        self, file: Any, product: Any, points: Sequence[Sequence[float]], triangles: Sequence[Triangle]
    ) -> None:
        self._file, self._points, self._triangles = file, points, triangles
        # Numbers, as placing may take the instances out, and an undo put new ones in their place.
        self._product_id, self._definition_id = product.id(), product.Representation.id()
        self._old_ids = [shape.id() for shape in product.Representation.Representations]
        self._created: list[int] = []

    @property
    def _product(self) -> Any:
        return self._file.by_id(self._product_id)

    @property
    def _definition(self) -> Any:
        return self._file.by_id(self._definition_id)

    @property
    def _old(self) -> list[Any]:
        return [self._file.by_id(step_id) for step_id in self._old_ids]

    def apply(self) -> None:
        body = self._body()
        if len(self._definition.ShapeOfProduct) > 1:
            self._product.Representation = self._create("IfcProductDefinitionShape", None, None, [body])
            return
        self._definition.Representations = [body]
        for shape in self._old:
            # It is kept for an undo, and IFC allows no representation that nothing holds.
            if not shape.OfProductRepresentation and not shape.RepresentationMap:
                origin = self._create("IfcCartesianPoint", [0.0, 0.0, 0.0])
                self._create("IfcRepresentationMap", self._create("IfcAxis2Placement3D", origin), shape)

    def revert(self) -> None:
        self._product.Representation = self._definition
        self._definition.Representations = self._old
        while self._created:
            self._file.remove(self._file.by_id(self._created.pop()))

    def _body(self) -> Any:
        """With the old one's colour, and on its layers."""
        old = next((shape for shape in self._old if shape.RepresentationIdentifier == "Body"), self._old[0])
        points = [self._create("IfcCartesianPoint", list(point)) for point in self._points]
        bodies = _connected(self._triangles)
        faces = [[self._face([points[index] for index in triangle]) for triangle in body] for body in bodies]
        if all(map(_is_closed, bodies)):
            kind = "Brep"
            items = [self._create("IfcFacetedBrep", self._create("IfcClosedShell", each)) for each in faces]
        else:
            kind = "SurfaceModel"
            sheet = self._create("IfcConnectedFaceSet", [face for each in faces for face in each])
            items = [self._create("IfcFaceBasedSurfaceModel", [sheet])]
        if styles := self._styles(old):
            for item in items:
                self._create("IfcStyledItem", item, styles)
        body = self._create("IfcShapeRepresentation", old.ContextOfItems, "Body", kind, items)
        for layer in old.LayerAssignments:
            layer.AssignedItems = [*layer.AssignedItems, body]
        return body

    def _styles(self, shape: Any) -> Any:
        for item in shape.Items:
            if item.StyledByItem:
                return item.StyledByItem[0].Styles
            if item.is_a("IfcMappedItem") and (
                found := self._styles(item.MappingSource.MappedRepresentation)
            ):
                return found
        return None

    def _face(self, corners: list[Any]) -> Any:
        bound = self._create("IfcFaceOuterBound", self._create("IfcPolyLoop", corners), True)
        return self._create("IfcFace", [bound])

    def _create(self, ifc_class: str, *values: Any) -> Any:
        created = self._file.create_entity(ifc_class, *values)
        self._created.append(created.id())
        return created


def _connected(triangles: Sequence[Triangle]) -> list[list[Triangle]]:
    parents = {corner: corner for triangle in triangles for corner in triangle}

    def root(corner: int) -> int:
        while parents[corner] != corner:
            parents[corner] = parents[parents[corner]]
            corner = parents[corner]
        return corner

    for first, *others in triangles:
        for other in others:
            parents[root(other)] = root(first)
    bodies: dict[int, list[Triangle]] = {}
    for triangle in triangles:
        bodies.setdefault(root(triangle[0]), []).append(triangle)
    return list(bodies.values())


def _is_closed(triangles: Sequence[Triangle]) -> bool:
    edges = Counter(edge for a, b, c in triangles for edge in ((a, b), (b, c), (c, a)))
    return all(count == edges[end, start] == 1 for (start, end), count in edges.items())
