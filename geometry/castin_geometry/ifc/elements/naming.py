"""Whether an object's labels make it an anchor: its name and its type, or else its properties."""

from __future__ import annotations

from dataclasses import replace

from castin_geometry.ifc.elements import part_words, words
from castin_geometry.ifc.elements.nodes import Family, Node
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.file.properties import Properties
from castin_geometry.ifc.file.relations import Entity, Relations, attribute, text
from castin_geometry.model.anchors import Identity, Kind, Labels, Recogniser
from castin_geometry.model.steel import SteelGrade

_GUID_LENGTH = 22
_ANCHOR_TYPES = {"ANCHORBOLT": Kind.BOLT, "ANCHORPLATE": Kind.UNKNOWN}


class Naming:
    def __init__(self, recogniser: Recogniser, relations: Relations, properties: Properties) -> None:
        self._recogniser, self._relations, self._properties = recogniser, relations, properties
        self._remote_anchors: dict[tuple[str, ...], bool] = {}

    def identify(self, node: Node) -> Identity | None:
        """It also enters in the node what the map says of it, and the labels that its properties add."""
        plain, nameless = node.labels, part_words.says_nothing(node.name)
        found = None if nameless else self._by_labels(node)
        if found or node.is_set_aside:
            return found
        if _may_be_known_otherwise(node, nameless):
            node.labels = self._with_designations(node, nameless)
        if nameless or node.labels is not plain:
            found = self._by_labels(node)
        if found is None and node.labels is not plain and node.makeup.substance is Substance.CONCRETE:
            node.labels = replace(plain, known_as=node.labels.known_as)
        return found

    def is_remote_anchor(self, entity: Entity) -> bool:
        """By all its labels but the tag, which would make each of many thousand bars a case of its own."""
        name, texts = text(entity.get_argument(2)), self._properties.texts(entity)
        key = (name, *texts)
        if key not in self._remote_anchors:
            found = self._recogniser(Labels(name, "", texts))
            named = isinstance(found, Identity) or any(
                words.suggested_kind(label) not in (None, Kind.UNKNOWN) for label in key
            )
            mapped = isinstance(found, Identity) and found.mapped
            self._remote_anchors[key] = mapped or (named and not words.names_fitting(name))
        return self._remote_anchors[key]

    def _by_labels(self, node: Node) -> Identity | None:
        labels = node.labels
        found = self._recogniser(labels)
        if isinstance(found, Identity):
            return found
        node.ignored, node.is_accessory = found == "ignore", found == "accessory"
        if isinstance(found, str):
            return None
        kinds = list(map(words.suggested_kind, (labels.name, *labels.texts)))
        if node.family is not Family.MEMBER and len(labels.tag) < _GUID_LENGTH:
            kinds.append(words.family_kind(labels.tag))
        if node.family is Family.ACCESSORY:
            kinds.append(Kind.UNKNOWN if words.names_stud(labels.name) else None)
            for entity in (node.entity, self._relations.types.get(node.step)):
                kinds.append(_ANCHOR_TYPES.get(attribute(entity, "PredefinedType")))
        suggested = [kind for kind in kinds if kind is not None]
        if not suggested:
            return None
        kind = next((kind for kind in suggested if kind is not Kind.UNKNOWN), Kind.UNKNOWN)
        return Identity(kind, steel=found if isinstance(found, SteelGrade) else None)

    def _with_designations(self, node: Node, nameless: bool) -> Labels:
        """With what properties such as "Catalog reference" call it. One label stands in for no name."""
        labels, found = node.labels, self._properties.of(node.entity, quantities=False)
        stated = (item.text for item in found if part_words.names_designation(item.name))
        added = tuple(
            label for label in stated if label != labels.name and not part_words.says_nothing(label)
        )
        telling = [
            label for label in (*added, *labels.texts) if nameless and not part_words.says_nothing(label)
        ]
        if not (added or telling):
            return labels
        known_as = next(filter(words.suggested_kind, telling), telling[0] if telling else "")
        return replace(labels, texts=tuple(dict.fromkeys((*labels.texts, *added))), known_as=known_as)


def _may_be_known_otherwise(node: Node, nameless: bool) -> bool:
    """Reading properties is slow, so this spares the members of a building."""
    if node.family in (Family.ACCESSORY, Family.PROXY) and node.makeup.substance is not Substance.CONCRETE:
        return True
    return nameless and node.family in (Family.ACCESSORY, Family.PROXY, Family.PART)
