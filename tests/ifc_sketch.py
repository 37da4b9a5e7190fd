"""Writes IFC4 object by object, for the modelling habits that the example's builder does not have."""

import ifcopenshell
import ifcopenshell.guid
import numpy as np
from manifold3d import Manifold

from castin_geometry.ifc.file.source import open_model
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.limits import Limits
from castin_geometry.model.anchors import Identity, Kind
from castin_geometry.model.answers import NO_ANSWERS

PRODUCTS = {
    "PEK 24": Identity(Kind.BOLT, "PEK 24", 287, True),
    "K5.0": Identity(Kind.LIFTING, "K5.0", 180, True),
    "FA 200": Identity(Kind.SANDWICH, "FA 200"),
}


def recognise(labels):
    texts = (labels.name, labels.tag, *labels.texts)
    return next((found for name, found in PRODUCTS.items() if any(name in text for text in texts)), None)


def block(low, high):
    return Manifold.cube(np.subtract(high, low).tolist()).translate(low)


def rod(x, y, bottom, top, diameter):
    return Manifold.cylinder(top - bottom, diameter / 2, quality=12).translate((x, y, bottom))


def bolt(x, y, top=100, bottom=-300):
    return rod(x, y, bottom, top, 24) + rod(x, y, bottom, bottom + 13, 55)


FOOTING = block((0, 0, -600), (1500, 1200, 0))
GRID = [(600, 500), (850, 500), (600, 750), (850, 750)]


class Sketch:
    """Shapes are manifolds in mm; a list of manifolds is one mesh of several bodies."""

    def __init__(self, rotation=None, offset=(0, 0, 0), mm=1.0):
        self.file = file = ifcopenshell.file(schema="IFC4")
        self.mm, self._count = mm, 0
        axes = np.eye(3) if rotation is None else rotation
        origin = file.createIfcCartesianPoint((np.array(offset, float) / mm).tolist())
        z, x = (file.createIfcDirection(axes[:, column].tolist()) for column in (2, 0))
        self._placement = file.createIfcLocalPlacement(None, file.createIfcAxis2Placement3D(origin, z, x))
        world = file.createIfcAxis2Placement3D(file.createIfcCartesianPoint((0.0, 0.0, 0.0)))
        self._context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, world)
        length = file.createIfcSIUnit(None, "LENGTHUNIT", {1.0: "MILLI", 1000.0: None}[mm], "METRE")
        self.units = file.createIfcUnitAssignment([length])
        self.rooted("IfcProject", RepresentationContexts=[self._context], UnitsInContext=self.units)

    def rooted(self, ifc_class, **attributes):
        self._count += 1
        attributes.setdefault("GlobalId", ifcopenshell.guid.compress(f"{self._count:032x}"))
        return self.file.create_entity(ifc_class, **attributes)

    def add(self, ifc_class, name, *items, material=None, **attributes):
        product = self.rooted(ifc_class, Name=name, ObjectPlacement=self._placement, **attributes)
        if items:
            faces = [self._faces(item if isinstance(item, list) else [item]) for item in items]
            body = self.file.createIfcShapeRepresentation(self._context, "Body", "Tessellation", faces)
            product.Representation = self.file.createIfcProductDefinitionShape(None, None, [body])
        if material:
            self.associate(product, material)
        return product

    def footing(self, name="F1", material="C30/37", **attributes):
        return self.add("IfcFooting", name, FOOTING, material=material, **attributes)

    def steel(self, name, *items, **attributes):
        return self.add("IfcDiscreteAccessory", name, *items, **attributes)

    def assembly(self, name, *parts, **attributes):
        return self.relate(self.add("IfcElementAssembly", name, **attributes), *parts)

    def relate(self, whole, *parts, by="IfcRelAggregates"):
        self.rooted(by, RelatingObject=whole, RelatedObjects=parts)
        return whole

    def associate(self, product, material):
        material = self.file.createIfcMaterial(material) if isinstance(material, str) else material
        self.rooted("IfcRelAssociatesMaterial", RelatedObjects=[product], RelatingMaterial=material)

    def layers(self, layers, usage=None):
        """Names and thicknesses; `usage` is direction, sense and offset."""
        file = self.file
        found = file.createIfcMaterialLayerSet(
            [file.createIfcMaterialLayer(file.createIfcMaterial(name), mm / self.mm) for name, mm in layers]
        )
        if usage is None:
            return found
        return file.createIfcMaterialLayerSetUsage(found, usage[0], usage[1], usage[2] / self.mm)

    def typed(self, product, name, *property_sets):
        kind = self.rooted(product.is_a() + "Type", Name=name, HasPropertySets=property_sets or None)
        self.rooted("IfcRelDefinesByType", RelatedObjects=[product], RelatingType=kind)
        return kind

    def property_set(self, name, unit=None, **values):
        """A value is a text, or an IFC type and a number."""
        typed = {key: ("IfcLabel", v) if isinstance(v, str) else v for key, v in values.items()}
        properties = [
            self.file.createIfcPropertySingleValue(key, None, self.file.create_entity(*value), unit)
            for key, value in typed.items()
        ]
        return self.rooted("IfcPropertySet", Name=name, HasProperties=properties)

    def define(self, product, definition):
        self.rooted(
            "IfcRelDefinesByProperties", RelatedObjects=[product], RelatingPropertyDefinition=definition
        )

    def state_volume(self, product, value, unit=None):
        quantity = self.file.createIfcQuantityVolume("NetVolume", None, unit, value)
        self.define(product, self.rooted("IfcElementQuantity", Name="BaseQuantities", Quantities=[quantity]))

    def tear(self, product):
        """Takes a side out of its body."""
        faces = product.Representation.Representations[0].Items[0]
        faces.CoordIndex = faces.CoordIndex[3:]

    def survey(self, recogniser=recognise, answers=NO_ANSWERS, **limits):
        return Contents(
            open_model("sketch.ifc", self.file.to_string().encode(), Limits(**limits)), recogniser, answers
        )

    def element(self, recogniser=recognise, answers=NO_ANSWERS):
        """The only one that holds anchors, or parts that could carry load."""
        survey = self.survey(recogniser, answers)
        (unit_id,) = survey.unit_ids()
        return survey.element(unit_id)

    def _faces(self, bodies):
        points, triangles = [], []
        for body in bodies:
            mesh = body.to_mesh64()
            triangles += (mesh.tri_verts.astype(int) + len(points) + 1).tolist()
            points += (mesh.vert_properties[:, :3] / self.mm).tolist()
        coordinates = self.file.createIfcCartesianPointList3D(points)
        return self.file.createIfcTriangulatedFaceSet(coordinates, None, None, triangles)

    def to_bytes(self):
        return self.file.to_string().encode()
