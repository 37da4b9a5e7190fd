"""Where else a model may state a part's concrete, if neither its own materials nor its properties do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from castin_geometry.ifc.elements.grades import Statements, sort_facts
from castin_geometry.ifc.elements.materials import Material
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.file.relations import attribute, text
from castin_geometry.model.strength import parse_strength_class


def further_statements(objects: Objects, nodes: Sequence[Node], own: Sequence[Material]) -> Statements:
    """`nodes` are the part and its assemblies. It gives their names, classifications and other materials."""
    properties = objects.properties
    others = [
        material
        for material in _other_materials(objects, nodes)
        if material.substance in (Substance.CONCRETE, Substance.UNKNOWN)
    ]
    holders = [holder for material in (*own, *others) for holder in material.holders]
    names = [label for node in nodes[1:] for label in (node.name, *node.labels.texts)]
    names += (
        text(attribute(holder, key)) for holder in holders for key in ("Name", "LayerSetName", "Description")
    )
    kinds = filter(None, (objects.relations.types.get(node.step) for node in nodes))
    for entity in (*holders, *kinds, *(node.entity for node in nodes)):
        names += properties.classifications(entity)
    # A panel that is named after one layer's class says nothing about the next layer.
    taken = {parse_strength_class(label) for each in nodes[0].makeup.materials for label in each.texts} - {
        None
    }
    names = [name for name in names if parse_strength_class(name) not in taken]
    facts = sort_facts(
        item for each in others for holder in each.holders for item in properties.of_material(holder)
    )
    return Statements([label for material in others for label in material.texts], names, facts)


def _other_materials(objects: Objects, nodes: Sequence[Node]) -> Iterator[Material]:
    """Those of its type and its assemblies, which its own material hides."""
    for node in nodes:
        kind = objects.relations.types.get(node.step)
        for step in (node.step, *([kind.id()] if kind else [])):
            makeup = objects.materials.of(step)
            # One layer's class says nothing about the next one's.
            if not (makeup.layered and node.makeup.layered):
                yield from makeup.materials
