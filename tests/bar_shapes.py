"""Bars in a Sketch, in the kinds of shape that exporters write. All lengths are given in mm."""

import numpy as np


def point(sketch, at):
    return sketch.file.createIfcCartesianPoint((np.array(at, float) / sketch.mm).tolist())


def direction(sketch, way):
    return None if way is None else sketch.file.createIfcDirection(np.array(way, float).tolist())


def position(sketch, at=(0, 0, 0), z=None, x=None):
    return sketch.file.createIfcAxis2Placement3D(
        point(sketch, at), direction(sketch, z), direction(sketch, x)
    )


def polyline(sketch, *points):
    return sketch.file.createIfcPolyline([point(sketch, at) for at in points])


def trimmed(sketch, basis, start, end, forwards=True):
    file = sketch.file
    trims = [
        [point(sketch, t)] if np.ndim(t) else [file.createIfcParameterValue(float(t))] for t in (start, end)
    ]
    return file.createIfcTrimmedCurve(basis, *trims, forwards, "UNSPECIFIED")


def composite(sketch, *curves):
    file = sketch.file
    return file.createIfcCompositeCurve(
        [file.createIfcCompositeCurveSegment("CONTINUOUS", True, curve) for curve in curves], False
    )


def disk(sketch, curve, diameter, start=None, end=None):
    return sketch.file.createIfcSweptDiskSolid(curve, diameter / 2 / sketch.mm, None, start, end)


def representation(sketch, *items, identifier="Body"):
    context = sketch.file.by_type("IfcGeometricRepresentationContext")[0]
    return sketch.file.createIfcShapeRepresentation(context, identifier, "AdvancedSweptSolid", items)


def shared(sketch, *items, origin=(0, 0, 0)):
    return sketch.file.createIfcRepresentationMap(position(sketch, origin), representation(sketch, *items))


def mapped(sketch, source, at=(0, 0, 0), x=None, y=None, scale=None):
    operator = sketch.file.createIfcCartesianTransformationOperator3D(
        direction(sketch, x), direction(sketch, y), point(sketch, at), scale
    )
    return sketch.file.createIfcMappedItem(source, operator)


def add_bar(sketch, *items, name="Bar", ifc_class="IfcReinforcingBar", identifier="Body", **attributes):
    product = sketch.add(ifc_class, name, **attributes)
    drawn = representation(sketch, *items, identifier=identifier)
    product.Representation = sketch.file.createIfcProductDefinitionShape(None, None, [drawn])
    return product


def bar(sketch, points, diameter, **attributes):
    return add_bar(sketch, disk(sketch, polyline(sketch, *points), diameter), **attributes)


def length(line):
    return np.linalg.norm(np.diff(line, axis=0), axis=1).sum()
