"""One cast unit of a model that is being built: its parts, anchors and bars."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from castin.authoring.anchors import product_shape, sandwich_shape
from castin.authoring.representations import ORIGIN, STEEL, Prism, Representations
from castin.authoring.step_file import StepFile
from castin.authoring.step_text import real, several, text
from castin_geometry.ifc.bars.paths import Path, filleted
from castin_geometry.solids.frame import Frame
from castin_rules.product import Product

# A polygon goes right through its part, in the plane of the part's outline. A prism can be any void.
Opening = Polygon | Prism
# By set and name. A number is a pressure in N/mm² if its name ends in "Strength", else a length.
Properties = Mapping[str, Mapping[str, str | float]]

_CONCRETE = (0.80, 0.79, 0.76)
_INSULATION = (0.95, 0.85, 0.45)


@dataclass
class Relations:
    """What the cast units of a model share, and the relations that are written last."""

    # Whether equal anchors share one shape.
    mapped: bool
    contained: list[str] = field(default_factory=list)
    assemblies: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    materials: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    occurrences: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    # The type and the representation map of each product and shape.
    types: dict[tuple[str, tuple[Prism, ...]], tuple[str, str]] = field(default_factory=dict)


class ElementBuilder:
    """Positions are in the unit's own coordinates. Each method returns the GlobalIds of what it adds."""

    def __init__(
        self,
        shapes: Representations[StepFile],
        relations: Relations,
        name: str,
        placement: str,
        assembly: bool,
    ) -> None:
        self.name = name
        # The assembly's, else the first part's.
        self.global_id = ""
        self.parts: list[str] = []
        # From where to where in y a sandwich panel's insulation lies.
        self.cavity: tuple[float, float] | None = None
        self._shapes, self._file, self._relations = shapes, shapes.file, relations
        self._placement = placement
        self._assembly = ""
        if assembly:
            self.global_id = self._file.global_id(f"{name}/unit")
            values = ("$", placement, "$", text(name), ".FACTORY.", ".NOTDEFINED.")
            self._assembly = self._file.rooted("IfcElementAssembly", self.global_id, name, *values)
            relations.contained.append(self._assembly)

    def part(
        self,
        body: Prism,
        *,
        name: str = "",
        openings: Sequence[Opening] = (),
        material: str | Sequence[tuple[str, float]] = "C30/37",
        ifc_class: str = "IfcBuildingElementPart",
        properties: Properties | None = None,
    ) -> str:
        """Concrete or insulation. `material` is a name, "" for none, or layers and their thicknesses in y."""
        name = name or self.name
        through = [opening for opening in openings if isinstance(opening, Polygon)]
        voids = [opening for opening in openings if isinstance(opening, Prism)]
        prisms = [body]
        if self._shapes.kind == "extrusion":
            voids += [Prism(outline, body.start - 10, body.end + 10, body.frame) for outline in through]
        elif through:
            pieces = shapely.get_parts(body.outline.difference(shapely.union_all(through)))
            prisms = [replace(body, outline=piece) for piece in pieces]
        shape = self._shapes.of_prisms(prisms, _INSULATION if material == "EPS" else _CONCRETE)
        global_id, part = self._product(ifc_class, name, name, ORIGIN, shape, properties)
        for void in voids:
            placement = self._shapes.placement(ORIGIN, self._placement)
            values = ("$", placement, self._shapes.shape(self._shapes.of_prisms([void])))
            opening = self._file.rooted("IfcOpeningElement", self._file.global_id("void"), "Opening", *values)
            self._file.relate("IfcRelVoidsElement", part, opening)
        if material:
            self._relations.materials[self._material(material)].append(part)
        self.global_id = self.global_id or global_id
        self.parts.append(global_id)
        return global_id

    def anchor(
        self,
        product: str,
        position: ArrayLike,
        axis: ArrayLike = (0, 0, 1),
        *,
        tag: str = "",
        name: str = "",
        shape: Sequence[Prism] | None = None,
        lengthwise: ArrayLike | None = None,
        properties: Properties | None = None,
    ) -> str:
        """Enters the concrete at `position`; `axis` points out of it.

        A product that is not built in needs a `shape`, such as a `rod`. `name` hides the product's name.
        """
        name = name or product
        key = (name, product_shape(product) if shape is None else tuple(shape))
        if key not in self._relations.types:
            self._relations.types[key] = self._anchor_type(*key)
        anchor_type, representation_map = self._relations.types[key]
        frame, shapes = Frame.along(position, axis, lengthwise), self._shapes
        body = (
            shapes.mapped(representation_map) if self._relations.mapped else shapes.of_prisms(key[1], STEEL)
        )
        global_id, anchor = self._product("IfcDiscreteAccessory", name, tag, frame, body, properties)
        self._relations.occurrences[anchor_type].append(anchor)
        return global_id

    def bolt_group(
        self,
        product: str,
        centre: tuple[float, float, float],
        spacing: float | tuple[float, float],
        *,
        columns: int = 2,
        rows: int = 2,
        prefix: str = "B",
        shape: Sequence[Prism] | None = None,
    ) -> list[str]:
        """Upright bolts on the rim of a grid, tagged B1, B2 and so on, row by row."""
        along, across = spacing if isinstance(spacing, tuple) else (spacing, spacing)
        x, y, z = centre
        positions = [
            (x + (column - (columns - 1) / 2) * along, y + (row - (rows - 1) / 2) * across, z)
            for row in range(rows)
            for column in range(columns)
            if row in (0, rows - 1) or column in (0, columns - 1)
        ]
        return [
            self.anchor(product, position, tag=f"{prefix}{number}", shape=shape)
            for number, position in enumerate(positions, 1)
        ]

    def sandwich_anchor(
        self,
        product: str | Product,
        x: float,
        z: float,
        direction: Literal["vertical", "horizontal"] = "vertical",
        *,
        tag: str = "",
    ) -> str:
        """Across the `cavity`."""
        if self.cavity is None:
            raise ValueError(f"{self.name} is not a sandwich panel")
        start, end = self.cavity
        shape = sandwich_shape(product, end - start)
        lengthwise = (0, 0, 1) if direction == "vertical" else (1, 0, 0)
        position = (x, (start + end) / 2, z)
        name = product if isinstance(product, str) else product.name
        return self.anchor(name, position, (0, 1, 0), tag=tag, shape=shape, lengthwise=lengthwise)

    def bar(
        self,
        points: Iterable[Iterable[float]],
        diameter: float,
        *,
        bend_radius: float = 0.0,
        shifts: Sequence[Iterable[float]] = (),
    ) -> str:
        """A reinforcing bar along a polyline, whose corners may be rounded to a radius of its centre line.

        With `shifts` it is one object that holds a mapped copy at each, as a group of bars is exported.
        """
        file, path = self._file, [tuple(point) for point in points]
        if bend_radius:
            rounded = filleted(Path(path, (), diameter), bend_radius)
            curve, end = self._shapes.with_arcs(rounded.points, rounded.middles)
        else:
            curve, end = self._shapes.polyline(path), len(path) - 1
        solid = file.add("IfcSweptDiskSolid", curve, file.length(diameter / 2), "$", "0.", real(end))
        shape = self._shapes.representation("AdvancedSweptSolid", [solid])
        if shifts:
            shape = self._shapes.mapped(
                file.add("IfcRepresentationMap", self._shapes.axes(ORIGIN), shape), shifts
            )
        sizes = ("'B500B'", file.length(diameter), real(math.pi * (diameter / 2000) ** 2))
        return self._product("IfcReinforcingBar", "Bar", "", ORIGIN, shape, None, *sizes)[0]

    def _product(
        self,
        ifc_class: str,
        name: str,
        tag: str,
        frame: Frame,
        representation: str,
        properties: Properties | None,
        *more: str,
    ) -> tuple[str, str]:
        global_id = self._file.global_id(f"{self.name}/{tag or name}")
        placement, shape = self._shapes.placement(frame, self._placement), self._shapes.shape(representation)
        product = self._file.rooted(ifc_class, global_id, name, "$", placement, shape, text(tag), *more)
        if self._assembly:
            self._relations.assemblies[self._assembly].append(product)
        else:
            self._relations.contained.append(product)
        for set_name, values in (properties or {}).items():
            members = several(self._property(*item) for item in values.items())
            property_set = self._file.rooted("IfcPropertySet", self._file.global_id("set"), set_name, members)
            self._file.relate("IfcRelDefinesByProperties", f"({product})", property_set)
        return global_id, product

    def _property(self, name: str, value: str | float) -> str:
        if isinstance(value, str):
            typed = f"IFCLABEL({text(value)})"
        elif name.endswith("Strength"):
            typed = f"IFCPRESSUREMEASURE({real(value)})"
        else:
            typed = f"IFCPOSITIVELENGTHMEASURE({self._file.length(value)})"
        return self._file.add("IfcPropertySingleValue", text(name), "$", typed)

    def _material(self, material: str | Sequence[tuple[str, float]]) -> str:
        file = self._file
        if isinstance(material, str):
            return file.shared("IfcMaterial", text(material))
        layers = [file.add("IfcMaterialLayer", self._material(m), file.length(mm)) for m, mm in material]
        layer_set = file.add("IfcMaterialLayerSet", several(layers))
        return file.add("IfcMaterialLayerSetUsage", layer_set, ".AXIS2.", ".POSITIVE.", "0.")

    def _anchor_type(self, name: str, shape: Sequence[Prism]) -> tuple[str, str]:
        file, shared = self._file, self._shapes.steel_map(shape)
        global_id = file.global_id(f"type/{name}")
        return file.rooted("IfcDiscreteAccessoryType", global_id, name, "$", "$", f"({shared})"), shared
