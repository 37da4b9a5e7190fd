"""Moves objects of a model, and leaves all others where they are."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from ifcopenshell.util.placement import get_local_placement

from castin.authoring.step_text import real, several
from castin.outputs.ifc.patch import Entity
from castin.outputs.ifc.writer import Writer
from castin_geometry.solids.frame import Array, Frame

_OBJECT_PLACEMENT, _RELATIVE_PLACEMENT, _LOCATION = 5, 1, 0
_STILL = np.zeros(3)


def can_be_moved(product: Entity) -> bool:
    """Whether it, all that it is placed in and all that is placed in it has a plain placement in space."""
    placement = product.ObjectPlacement
    chain = [placement, *getattr(placement, "ReferencedByPlacements", ())]
    while _is_plain(placement) and (placement := placement.PlacementRelTo) and placement not in chain:
        chain.append(placement)
    return placement is None and all(map(_is_plain, chain))


def move(writer: Writer, offsets: Mapping[int, Array]) -> None:
    """`offsets` are in the world and in mm, by instance number. An object's openings go with it."""
    file, patch = writer.source.file, writer.patch
    products = {file.by_id(step): offset for step, offset in offsets.items()}
    for product, offset in list(products.items()):
        openings = (relation.RelatedOpeningElement for relation in getattr(product, "HasOpenings", ()))
        products |= dict.fromkeys(filter(can_be_moved, openings), offset)
    # A placement moves itself if all that it places go the same way. Else an object gets a copy.
    moving = {
        product.ObjectPlacement: offset
        for product, offset in products.items()
        if all(np.array_equal(products.get(o, _STILL), offset) for o in product.ObjectPlacement.PlacesObject)
    }

    def shifted(placement: Entity, offset: Array) -> str:
        parent, position = placement.PlacementRelTo, placement.RelativePlacement
        own = offset - moving.get(parent, _STILL)
        local = _axes(parent) @ own / writer.source.mm + position.Location.Coordinates
        point = patch.add("IfcCartesianPoint", several(real(round(value, 10)) for value in local.tolist()))
        return patch.copy(position, {_LOCATION: point})

    within = [inner for placement in moving for inner in placement.ReferencedByPlacements]
    for placement in dict.fromkeys([*moving, *within]):
        patch.change(placement, _RELATIVE_PLACEMENT, shifted(placement, moving.get(placement, _STILL)))
    for product, offset in products.items():
        if (placement := product.ObjectPlacement) not in moving:
            own_placement = patch.copy(placement, {_RELATIVE_PLACEMENT: shifted(placement, offset)})
            patch.change(product, _OBJECT_PLACEMENT, own_placement)


def _axes(placement: Entity) -> Array:
    if placement is None:
        return Frame.at().axes
    return np.asarray(get_local_placement(placement)[:3, :3].T)


def _is_plain(placement: Entity) -> bool:
    if placement is None or not placement.is_a("IfcLocalPlacement"):
        return False
    position = placement.RelativePlacement
    return bool(position and position.is_a("IfcAxis2Placement3D") and len(position.Location[0]) == 3)
