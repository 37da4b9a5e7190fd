"""Cuts and shadows of solids, as shapely areas."""

from collections.abc import Sequence

import numpy as np
import shapely
from manifold3d import CrossSection
from shapely.geometry.base import BaseGeometry


def polygons_of(section: CrossSection) -> BaseGeometry:
    polygons = []
    for piece in section.decompose() if section.num_contour() > 1 else [section]:
        rings = [ring for ring in piece.to_polygons() if len(ring) > 2]
        if len(rings) > 1:
            rings.sort(key=lambda ring: not shapely.is_ccw(shapely.linearrings(ring)))
        if rings:
            polygons.append(shapely.Polygon(rings[0], rings[1:]) if rings[1:] else shapely.polygons(rings[0]))
    area = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    return area if area.is_valid else shapely.make_valid(area, method="structure", keep_collapsed=False)


def common_to_all(areas: Sequence[BaseGeometry]) -> BaseGeometry:
    """One by one: the lines and the points on straight sides that overlays leave would multiply."""
    common = areas[0]
    for area in areas[1:]:
        if area.covers(common):
            continue
        polygons = polygons_in((common & area).simplify(1e-6))
        common = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    return common


def closed(area: BaseGeometry, gap: float) -> BaseGeometry:
    """The area with gaps narrower than `gap` filled, and its corners kept."""
    # On the hairlines of an overlay GEOS can set a floating-point flag, though its result is valid.
    with np.errstate(invalid="ignore"):
        grown = area.buffer(gap / 2, join_style="mitre", mitre_limit=20)
        return grown.buffer(-gap / 2, join_style="mitre", mitre_limit=20)


def polygons_in(area: BaseGeometry) -> list[shapely.Polygon]:
    """The polygons in any geometry, without the slivers and lines that overlays leave."""
    parts = [area] if isinstance(area, shapely.Polygon) else shapely.get_parts(shapely.get_parts(area))
    return [part for part in parts if isinstance(part, shapely.Polygon) and part.area > 0.01]
