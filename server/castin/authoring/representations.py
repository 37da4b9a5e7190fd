"""Writes prisms as extrusions, faceted B-reps or tessellated sets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Generic, Literal, TypeVar

import numpy as np
import shapely
from shapely import Polygon

from castin.authoring.step_file import Instances
from castin.authoring.step_text import real, several
from castin_geometry.ifc.bars.paths import with_chords
from castin_geometry.solids.frame import Frame, Triple
from castin_geometry.solids.mesh import Mesh

ShapeKind = Literal["extrusion", "brep", "tessellated"]
Colour = tuple[float, float, float]
File = TypeVar("File", bound=Instances)

STEEL = (0.78, 0.80, 0.83)
ORIGIN = Frame.at()
# An outline in this frame lies in x and z. Its extrusion runs along −y.
UPRIGHT = Frame.along((0, 0, 0), (0, -1, 0))


@dataclass(frozen=True)
class Prism:
    """An outline in the frame's x and y, extruded along its z from `start` to `end`."""

    outline: Polygon
    start: float
    end: float
    frame: Frame = ORIGIN

    @cached_property
    def rings(self) -> list[list[tuple[float, ...]]]:
        """The outer one anticlockwise, then the holes clockwise; none repeats its first point."""
        outline = shapely.orient_polygons(self.outline)
        return [list(ring.coords)[:-1] for ring in (outline.exterior, *outline.interiors)]


class Representations(Generic[File]):
    """`contexts` are the file's own for its model and for bodies, if it has them."""

    def __init__(self, file: File, kind: ShapeKind, contexts: tuple[str, str] | None = None) -> None:
        if kind == "tessellated" and file.schema == "IFC2X3":
            raise ValueError("IFC2X3 has no tessellated shapes")
        self.file, self.kind = file, kind
        self.model, self._body = contexts or self._new_contexts()

    def _new_contexts(self) -> tuple[str, str]:
        add = self.file.add
        model = add("IfcGeometricRepresentationContext", "$", "'Model'", "3", "1.E-05", self.axes(ORIGIN))
        values = ("'Body'", "'Model'", *"****", model, "$", ".MODEL_VIEW.")
        return model, add("IfcGeometricRepresentationSubContext", *values)

    def point(self, coordinates: Iterable[float]) -> str:
        return self.file.shared("IfcCartesianPoint", self.file.lengths(coordinates))

    def direction(self, vector: Iterable[float]) -> str:
        return self.file.shared("IfcDirection", several(map(real, vector)))

    def axes(self, frame: Frame) -> str:
        x, _, z = frame.axes.tolist()
        origin = self.point(frame.origin.tolist())
        return self.file.add("IfcAxis2Placement3D", origin, self.direction(z), self.direction(x))

    def placement(self, frame: Frame, parent: str = "$") -> str:
        return self.file.add("IfcLocalPlacement", parent, self.axes(frame))

    def representation(self, kind: str, items: Sequence[str]) -> str:
        return self.file.add("IfcShapeRepresentation", self._body, "'Body'", f"'{kind}'", several(items))

    def shape(self, representation: str) -> str:
        return self.file.add("IfcProductDefinitionShape", "$", "$", f"({representation})")

    def of_prisms(self, prisms: Sequence[Prism], colour: Colour | None = None) -> str:
        """Their representation."""
        write, label = {
            "extrusion": (self._extrusion, "SweptSolid"),
            "brep": (self._brep, "Brep"),
            "tessellated": (self._tessellated, "Tessellation"),
        }[self.kind]
        return self._painted(label, [write(prism) for prism in prisms], colour)

    def of_meshes(self, meshes: Iterable[Mesh], colour: Colour | None = None) -> str:
        """Their representation: a B-rep for each body, or mere surfaces if one is not closed."""
        bodies = [body for mesh in meshes for body in _bodies(mesh)]
        shells = [several(self._triangle(corners) for corners in body.corners.tolist()) for body in bodies]
        add = self.file.add
        if not any(body.open_bodies for body in bodies):
            return self._painted(
                "Brep", [add("IfcFacetedBrep", add("IfcClosedShell", s)) for s in shells], colour
            )
        surfaces = several(add("IfcOpenShell", shell) for shell in shells)
        return self._painted("SurfaceModel", [add("IfcShellBasedSurfaceModel", surfaces)], colour)

    def _triangle(self, corners: Iterable[Iterable[float]]) -> str:
        loop = self.file.add("IfcPolyLoop", several(map(self.point, corners)))
        return self.file.add("IfcFace", several([self.file.add("IfcFaceOuterBound", loop, ".T.")]))

    def _painted(self, label: str, items: Sequence[str], colour: Colour | None) -> str:
        for item in items if colour else ():
            self.file.add("IfcStyledItem", item, f"({self._style(colour or ())})")
        return self.representation(label, items)

    def steel_map(self, shape: Sequence[Prism] | Mesh) -> str:
        """The shape of an anchor's type."""
        axes = self.axes(ORIGIN)
        body = self.of_meshes([shape], STEEL) if isinstance(shape, Mesh) else self.of_prisms(shape, STEEL)
        return self.file.add("IfcRepresentationMap", axes, body)

    def mapped(self, representation_map: str, shifts: Iterable[Iterable[float]] = ((0, 0, 0),)) -> str:
        operator = partial(self.file.shared, "IfcCartesianTransformationOperator3D", "$", "$")
        items = [
            self.file.add("IfcMappedItem", representation_map, operator(self.point(by))) for by in shifts
        ]
        return self.representation("MappedRepresentation", items)

    def polyline(self, points: Iterable[Iterable[float]]) -> str:
        return self.file.add("IfcPolyline", several(map(self.point, points)))

    def with_arcs(self, points: Sequence[Triple], middles: Sequence[int]) -> tuple[str, float]:
        """A curve through the points, with an arc through each of the `middles`, and its last parameter."""
        file, runs = self.file, []
        for at in range(1, len(points)):
            if at - 1 not in middles:
                runs.append(range(at - 1, at + 1 + (at in middles)))
        if file.schema != "IFC2X3":
            listed = file.add("IfcCartesianPointList3D", several(map(file.lengths, points)))
            kinds = {2: "IFCLINEINDEX", 3: "IFCARCINDEX"}
            segments = (f"{kinds[len(run)]}({several(str(at + 1) for at in run)})" for run in runs)
            return file.add("IfcIndexedPolyCurve", listed, several(segments), ".F."), len(runs)
        # IFC2X3 has no such curve, and gets the chords.
        line = with_chords(np.array(points), np.array(middles, dtype=np.int64))[0]
        return self.polyline(line.tolist()), len(line) - 1

    def _style(self, colour: Iterable[float]) -> str:
        rgb = self.file.shared("IfcColourRgb", "$", *map(real, colour))
        shading = self.file.shared("IfcSurfaceStyleShading", rgb)
        style = self.file.shared("IfcSurfaceStyle", "$", ".BOTH.", f"({shading})")
        if self.file.schema == "IFC2X3":
            return self.file.shared("IfcPresentationStyleAssignment", f"({style})")
        return style

    def _extrusion(self, prism: Prism) -> str:
        outer, *holes = (self.polyline([*ring, ring[0]]) for ring in prism.rings)
        if holes:
            profile = self.file.add("IfcArbitraryProfileDefWithVoids", ".AREA.", "$", outer, several(holes))
        else:
            profile = self.file.add("IfcArbitraryClosedProfileDef", ".AREA.", "$", outer)
        base = self.axes(prism.frame.moved(prism.start * prism.frame.z))
        depth = self.file.length(prism.end - prism.start)
        return self.file.add("IfcExtrudedAreaSolid", profile, base, self.direction((0, 0, 1)), depth)

    def _brep(self, prism: Prism) -> str:
        vertices, loops, sides = _surface(prism)
        points = [self.point(vertex) for vertex in vertices]
        top = [[index + len(vertices) // 2 for index in loop] for loop in loops]
        faces = []
        for face in (top, [loop[::-1] for loop in loops], *([side] for side in sides)):
            bounds: list[str] = []
            for loop in face:
                corners = self.file.add("IfcPolyLoop", several(points[index] for index in loop))
                bounds.append(
                    self.file.add("IfcFaceBound" if bounds else "IfcFaceOuterBound", corners, ".T.")
                )
            faces.append(self.file.add("IfcFace", several(bounds)))
        return self.file.add("IfcFacetedBrep", self.file.add("IfcClosedShell", several(faces)))

    def _tessellated(self, prism: Prism) -> str:
        vertices, triangles = _triangulated(prism)
        points = self.file.add("IfcCartesianPointList3D", several(map(self.file.lengths, vertices)))
        indices = several(several(str(corner + 1) for corner in triangle) for triangle in triangles)
        return self.file.add("IfcTriangulatedFaceSet", points, "$", ".T.", indices)


def mesh_of(prisms: Iterable[Prism]) -> Mesh:
    """With a closed body for each."""
    vertices: list[list[float]] = []
    triangles: list[list[int]] = []
    for own_vertices, own_triangles in map(_triangulated, prisms):
        triangles += ([corner + len(vertices) for corner in triangle] for triangle in own_triangles)
        vertices += own_vertices
    return Mesh(np.array(vertices), np.array(triangles, dtype=np.int64))


def _bodies(mesh: Mesh) -> list[Mesh]:
    """Bodies that only touch stay apart, unless each triangle has vertices of its own."""
    labels = np.arange(len(mesh.vertices))
    while ((roots := labels[mesh.triangles]) != (least := roots.min(axis=1))[:, None]).any():
        np.minimum.at(labels, mesh.triangles.ravel(), least.repeat(3))
    for numbers in (least, mesh.bodies):
        bodies = [Mesh(mesh.vertices, mesh.triangles[numbers == n]).compacted() for n in np.unique(numbers)]
        if not any(body.open_bodies for body in bodies):
            break
    return bodies


def _triangulated(prism: Prism) -> tuple[list[list[float]], list[list[int]]]:
    vertices, _, sides = _surface(prism)
    index = {point: number for number, point in enumerate(p for ring in prism.rings for p in ring)}
    triangles = []
    for piece in shapely.orient_polygons(shapely.constrained_delaunay_triangles(prism.outline)).geoms:
        corners = [index[point] for point in map(tuple, shapely.get_coordinates(piece)[:3])]
        triangles += [corners[::-1], [corner + len(vertices) // 2 for corner in corners]]
    for a, b, c, d in sides:
        triangles += [[a, b, c], [a, c, d]]
    return vertices, triangles


def _surface(prism: Prism) -> tuple[list[list[float]], list[list[int]], list[list[int]]]:
    """The vertices, those at `start` first; each ring's indices there; and the four corners of each side."""
    rings = prism.rings
    flat = [point for ring in rings for point in ring]
    local = np.array([(*point, level) for level in (prism.start, prism.end) for point in flat])
    numbers = iter(range(len(flat)))
    loops = [[next(numbers) for _ in ring] for ring in rings]
    edges = [(loop[place - 1], index) for loop in loops for place, index in enumerate(loop)]
    sides = [[a, b, b + len(flat), a + len(flat)] for a, b in edges]
    return prism.frame.to_world(local).tolist(), loops, sides
