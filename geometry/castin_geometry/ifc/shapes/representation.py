"""Which of a product's representations is its body."""

from __future__ import annotations

from collections.abc import Sequence

from castin_geometry.ifc.shapes.items import has_volume
from castin_geometry.ifc.shapes.reading import Entity

# An item, after the mapped items that lead to it.
ItemPath = tuple[Entity, ...]
_DEEPEST, _MOST_ITEMS = 8, 10_000
# In order of preference.
_BODIES = ("body", "body-fallback", "facetation", "mesh")
_NOT_BODIES = (
    "annotation", "axis", "boundingbox", "box", "clearance", "cog", "footprint", "lighting", "plan",
    "profile", "reference", "surface", "survey",
)  # fmt: skip
_FLAT_VIEWS = frozenset(("PLAN_VIEW", "REFLECTED_PLAN_VIEW", "SECTION_VIEW", "ELEVATION_VIEW", "GRAPH_VIEW"))


def body_items(product: Entity) -> list[Entity]:
    shape = product.get_argument(6)
    given: Entity = () if shape is None else shape.get_argument(2) or ()
    if len(given) == 1 and given[0].is_a() == "IfcShapeRepresentation" and given[0].get_argument(1) == "Body":
        return [*filter(has_volume, given[0].get_argument(3) or ())]
    candidates = []
    for representation in _representations(product):
        rank = _rank(representation)
        if rank is not None and (items := list(filter(has_volume, representation.get_argument(3) or ()))):
            candidates.append((rank, representation, items))
    if len(candidates) > 1:
        _, best, _ = min(candidates, key=lambda each: (_is_drawing(each[1]), each[0]))
        # One body may be split by the kind of its items. In another context it is the same body again.
        return [item for _, other, items in candidates if _place(other) == _place(best) for item in items]
    return candidates[0][2] if candidates else []


def axis_items(product: Entity) -> list[Entity]:
    """The curves that draw it as a line."""
    drawn = (each for each in _representations(product) if _identifier(each) in ("axis", "body"))
    return next(filter(None, ([i for i in each.get_argument(3) if i.is_a("IfcCurve")] for each in drawn)), [])


def body_representation(product: Entity) -> Entity:
    """The one that holds its body's first item."""
    first = body_items(product)[0]
    return next(each for each in _representations(product) if first in (each.get_argument(3) or ()))


def item_paths(items: Sequence[Entity]) -> list[ItemPath]:
    """Each item that is no mapped item. Empty where the maps are nested or repeated beyond any layers."""
    paths: list[ItemPath] = []
    waiting: list[ItemPath] = [(item,) for item in reversed(items)]
    while waiting:
        path = waiting.pop()
        if path[-1].is_a() != "IfcMappedItem":
            paths.append(path)
            continue
        if len(path) > _DEEPEST or len(paths) + len(waiting) > _MOST_ITEMS:
            return []
        inner = path[-1].get_argument(0).get_argument(1).get_argument(3)
        waiting += [(*path, item) for item in reversed(inner) if has_volume(item)]
    return paths


def is_reference_only(opening: Entity) -> bool:
    """Whether the opening only shows where the host's body, as given, is already cut."""
    return any(_identifier(each) == "reference" for each in _representations(opening))


def _representations(product: Entity) -> list[Entity]:
    shape = product.get_argument(6)
    given = () if shape is None else shape.get_argument(2) or ()
    return [each for each in given if each.is_a() == "IfcShapeRepresentation"]


def _identifier(representation: Entity) -> str:
    identifier = representation.get_argument(1)
    if not identifier and (context := representation.get_argument(0)) is not None:
        identifier = context.get_argument(0)
    return str(identifier or "").strip().lower()


def _rank(representation: Entity) -> int | None:
    identifier = _identifier(representation)
    if identifier in _BODIES:
        return _BODIES.index(identifier)
    return None if identifier in _NOT_BODIES else len(_BODIES)


def _is_drawing(representation: Entity) -> bool:
    context = representation.get_argument(0)
    is_view = context is not None and context.is_a() == "IfcGeometricRepresentationSubContext"
    return is_view and context.get_argument(8) in _FLAT_VIEWS


def _place(representation: Entity) -> tuple[str, int]:
    context = representation.get_argument(0)
    return _identifier(representation), 0 if context is None else context.id()
