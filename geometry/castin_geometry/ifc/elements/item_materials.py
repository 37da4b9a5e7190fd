"""Which material each item of a body is: by its shape aspect, or by the name of its surface style."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cached_property
from typing import Any

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.elements.materials import Makeup, Material, Materials
from castin_geometry.ifc.elements.substances import names_surface
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.file.relations import Entity, entities, text
from castin_geometry.ifc.shapes import Shapes
from castin_geometry.ifc.shapes.items import has_volume
from castin_geometry.ifc.shapes.representation import ItemPath, item_paths
from castin_geometry.model.names import folded

# Revit numbers the aspects of layers that share a material.
_NUMBERED = re.compile(r"\s*\(\d+\)$")
_LOST = "a style that the file has lost"


class ItemMaterials:
    def __init__(self, file: Any, shapes: Shapes, materials: Materials) -> None:
        self._file, self._shapes, self._materials = file, shapes, materials
        self._called: dict[str, Material] = {}
        names = {text(style.get_argument(0)) for style in file.by_type("IfcSurfaceStyle")}
        self._aspects = file.by_type("IfcShapeAspect")
        self._can_tell = bool(self._aspects) or any(map(self._named, names))

    def refined(self, product: Entity, makeup: Makeup) -> Makeup:
        """As it is, unless its items are concrete and something else."""
        if not self._can_tell or makeup.substance is Substance.METAL:
            return makeup
        try:
            paths = self._shapes.paths(product)
            if self._aspects:
                paths = self._drawn_by_aspects(product, paths, makeup) or paths
        except ShapeError:
            return makeup
        if len(paths) < 2:
            return makeup
        by_aspect = [self._by_aspect(path, makeup) for path in paths]
        by_style = [self._by_style(path, makeup) for path in paths]
        told = list(map(_either, by_aspect, by_style))
        if len({found and found.name for found in told}) < 2:
            return makeup
        own = next((m for m in makeup.materials if m.substance is Substance.CONCRETE), None)
        known = {found.substance for found in told if found} - {Substance.UNKNOWN}
        if (own is None and Substance.CONCRETE not in known) or (not known and not _are_materials(told)):
            return makeup
        # A mixture does not say which of its materials a nameless item is.
        rest = own if own and len(makeup.materials) == 1 else self._materials.called("", ())
        materials = [_graded(found or rest, makeup) for found in told]
        if not _are_layers_of(makeup, materials, any(by_aspect)):
            return makeup
        items = tuple(zip(materials, paths, strict=True))
        problem = next(filter(None, map(_conflict, by_aspect, by_style)), "")
        if makeup.layered:
            return replace(makeup, items=items, problem=problem)
        return Makeup(tuple(materials), Substance.CONCRETE, True, None, items, problem)

    def _by_aspect(self, path: ItemPath, makeup: Makeup) -> Material | None:
        name = next(
            (self._aspect_names[item.id()] for item in path[::-1] if item.id() in self._aspect_names), ""
        )
        if not name:
            return None
        # An aspect that is no constituent may be anything, such as "Corbel".
        found = _among(makeup, name) or self._named(name)
        return found if found and (found.entity is not None or _is_known(found)) else None

    def _by_style(self, path: ItemPath, makeup: Makeup) -> Material | None:
        items = list(path[::-1])
        # A clipped solid may keep its style on what is clipped.
        while items[0].is_a("IfcBooleanResult") and len(items) < 100 and items[0].get_argument(1):
            items.insert(0, items[0].get_argument(1))
        name = next(filter(None, (_style_name(styled) for item in items for styled in item.StyledByItem)), "")
        return (_among(makeup, name) or self._named(name)) if name else None

    def _named(self, name: str) -> Material | None:
        """None if the name only tells how a surface looks."""
        if name not in self._called:
            self._called[name] = self._materials.called(name, (name,))
        found = self._called[name]
        return None if not name or (found.stated is None and names_surface(name)) else found

    def _drawn_by_aspects(self, product: Entity, paths: list[ItemPath], makeup: Makeup) -> list[ItemPath]:
        """Aspects may draw the layers again, and not refer to the body's own items."""
        shape = product.get_argument(6)
        if not paths or any(item.id() in self._aspect_names for path in paths for item in path):
            return []
        try:
            drawn = item_paths([item for item in self._aspect_items.get(shape.id(), ()) if has_volume(item)])
        except (AttributeError, TypeError):
            return []
        return drawn if all(self._by_aspect(path, makeup) for path in drawn) and len(drawn) > 1 else []

    @cached_property
    def _aspect_names(self) -> dict[int, str]:
        return {
            item.id(): text(aspect.get_argument(1)) for aspect in self._aspects for item in _items(aspect)
        }

    @cached_property
    def _aspect_items(self) -> dict[int, list[Entity]]:
        """By the shape that they are aspects of."""
        found: dict[int, list[Entity]] = {}
        for aspect in self._aspects:
            for shape in entities(aspect.get_argument(4)):
                found.setdefault(shape.id(), []).extend(_items(aspect))
        return found


def _items(aspect: Entity) -> list[Entity]:
    return [item for shown in entities(aspect.get_argument(0)) for item in entities(shown.get_argument(3))]


def _style_name(styled: Entity) -> str:
    styles = entities(styled.get_argument(1))
    for style in list(styles):
        # An assignment wraps the styles; in IFC4X3 decoding has made a styled item of it.
        if style.is_a() in ("IfcPresentationStyleAssignment", "IfcStyledItem"):
            styles.remove(style)
            styles += entities(style.Styles)
    names = (text(style.get_argument(0)) for style in styles if style.is_a("IfcSurfaceStyle"))
    return next(filter(None, names), "") if styles else _LOST


def _among(makeup: Makeup, name: str) -> Material | None:
    """The object's own material of this name, if that leaves no doubt what it is."""
    for wanted in (folded(name), folded(_NUMBERED.sub("", name))):
        by_role = [material for material in makeup.materials if folded(material.role) == wanted]
        by_text = [material for material in makeup.materials if wanted in map(folded, material.texts)]
        for found in (by_role, by_text):
            if len({material.substance for material in found}) == 1:
                # Layers of one name may differ in class, and the lowest must count.
                return replace(found[0], texts=tuple(dict.fromkeys(t for m in found for t in m.texts)))
    return None


def _are_materials(told: list[Material | None]) -> bool:
    """Whether names that are all unknown may be those of a panel's layers."""
    return len(told) > 2 or any(found and found.entity is not None for found in told)


def _are_layers_of(makeup: Makeup, materials: list[Material], by_aspects: bool) -> bool:
    """Not if all are concrete or all are finishes, nor if they leave out a material that the object has."""
    present = {found.substance for found in materials}
    if present == {Substance.CONCRETE} or present <= {Substance.OTHER, Substance.METAL, Substance.PLASTIC}:
        return False
    needed = {found.substance for found in makeup.materials if not (found.is_gap or found.is_coating)}
    needed &= {Substance.INSULATION, Substance.OTHER} | (set() if by_aspects else {Substance.UNKNOWN})
    return len(makeup.materials) < 2 or needed <= present


def _is_known(material: Material | None) -> bool:
    return material is not None and material.substance is not Substance.UNKNOWN


def _either(by_aspect: Material | None, by_style: Material | None) -> Material | None:
    return by_style if _is_known(by_style) and not _is_known(by_aspect) else by_aspect or by_style


def _graded(material: Material, makeup: Makeup) -> Material:
    """A style that only says "Concrete" takes its class from the object's material."""
    own = [found for found in makeup.materials if found.substance is Substance.CONCRETE]
    if material.substance is not Substance.CONCRETE or material.entity is not None or not own:
        return material
    texts = (*material.texts, *(label for found in own for label in found.texts))
    return replace(material, texts=texts, entity=own[0].entity)


def _conflict(by_aspect: Material | None, by_style: Material | None) -> str:
    """Some releases of Revit give the aspects to the wrong layers."""
    if by_aspect is None or by_style is None or not (_is_known(by_aspect) and _is_known(by_style)):
        return ""
    if (by_aspect.substance is Substance.CONCRETE) == (by_style.substance is Substance.CONCRETE):
        return ""
    return f'one of its solids is "{by_aspect.name}" by its shape aspect, but "{by_style.name}" by its style'
