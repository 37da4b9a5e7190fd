"""Labels for parts whose names do not say what they are."""

from __future__ import annotations

from dataclasses import replace

from castin_geometry.ifc.elements import part_words
from castin_geometry.ifc.elements.nodes import Family, Node
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.file.properties import Properties
from castin_geometry.model.anchors import Labels


def may_be_known_otherwise(node: Node) -> bool:
    """Reading properties is slow, so this spares the members of a building."""
    if node.family in (Family.ACCESSORY, Family.PROXY) and node.makeup.substance is not Substance.CONCRETE:
        return True
    return node.family in (Family.PROXY, Family.PART) and part_words.says_nothing(node.name)


def with_designations(node: Node, properties: Properties) -> Labels:
    """With what properties such as "Catalog reference" call it. One of its labels stands in for no name."""
    labels, found = node.labels, properties.of(node.entity, quantities=False)
    stated = (item.text for item in found if part_words.names_designation(item.name))
    designations = tuple(text for text in stated if text != labels.name and not part_words.says_nothing(text))
    known_as = ""
    if part_words.says_nothing(labels.name):
        known_as = next((t for t in (*designations, *labels.texts) if not part_words.says_nothing(t)), "")
    if not (designations or known_as):
        return labels
    return replace(labels, texts=tuple(dict.fromkeys((*labels.texts, *designations))), known_as=known_as)
