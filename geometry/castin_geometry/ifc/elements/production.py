"""Whether a cast unit is made in a works and lifted, as far as the file says."""

from __future__ import annotations

from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.concrete_words import names_site_work
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.file.relations import attribute

_METHODS = ("castingmethod", "constructionmethod", "castunittype")


def nodes_of(unit: CastUnit) -> list[Node]:
    return list(dict.fromkeys([unit.root, *unit.concrete]))


def texts_of(unit: CastUnit) -> list[str]:
    return [text for node in nodes_of(unit) for text in (node.name, *node.labels.texts, node.makeup.name)]


def is_stated_precast(objects: Objects, unit: CastUnit) -> bool:
    return any(map(words.names_precast, [*texts_of(unit), *_methods(objects, unit)])) or any(
        item.group.startswith("Pset_Precast") and item.text
        for node in nodes_of(unit)
        for item in objects.properties.of(node.entity)
    )


def why_cast_on_site(objects: Objects, unit: CastUnit) -> str:
    """Empty if nothing says so. A property counts before a name, and that before a material or a class."""
    root, methods = unit.root, _methods(objects, unit)
    if methods and all(map(_says_site, methods)):
        return f'its casting method is "{methods[0]}"'
    if any(map(words.names_precast, methods)):
        return ""
    labels = [text for text in (root.name, *root.labels.texts) if text]
    if not any(map(words.names_precast, labels)) and (name := next(filter(names_site_work, labels), "")):
        return f'it is called "{name}"'
    place = attribute(root.entity, "AssemblyPlace")
    materials = [node.makeup.name for node in unit.concrete]
    if materials and all(map(_says_site, materials)):
        sign = f'its material is "{materials[0]}"'
    elif place == "SITE":
        sign = "its assembly place is the site"
    elif place != "FACTORY" and unit.concrete and all(map(_is_foundation, unit.concrete)):
        sign = "it is a foundation, and nothing calls it precast"
    else:
        return ""
    return "" if is_stated_precast(objects, unit) else sign


def _methods(objects: Objects, unit: CastUnit) -> list[str]:
    stated = (item for node in nodes_of(unit) for item in objects.properties.of(node.entity))
    named = (item for item in stated if item.name.casefold().replace(" ", "").replace("_", "") in _METHODS)
    return [item.text for item in named if item.text]


def _says_site(text: str) -> bool:
    text = text.replace(",", " ")
    return words.names_in_situ(text) or words.names_grout(text) or words.names_blinding(text)


def _is_foundation(node: Node) -> bool:
    is_raft = node.entity.is_a("IfcSlab") and attribute(node.entity, "PredefinedType") == "BASESLAB"
    return bool(is_raft or node.entity.is_a("IfcFooting") or node.entity.is_a("IfcPile"))
