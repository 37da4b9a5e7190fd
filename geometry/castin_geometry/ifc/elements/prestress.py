"""What shows that an element is prestressed: its steel, its properties, or the words for it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.words import any_of, plain
from castin_geometry.ifc.file.properties import Property
from castin_geometry.ifc.file.relations import Entity, attribute, entities, text
from castin_geometry.ifc.shapes.representation import body_items, item_paths
from castin_geometry.model.elements import Element

_PRESTRESSED_WORDS = """pre_stress pre_tension post_tension spann_beton vorgespannt vorspann voorgespannen
    voorspan pre_contrain preten?sad posten?sad precompress <pretes[aoie]> protendid pre_esforc jannebetoni
    (esi)?jannitett esijannity for_spand for_spent for_spa?endt spa?end_beton spenn_betong sprezon
    strunobeton predpj?at предварительно_напряж пред_напряж"""
_PRESTRESSED = any_of(_PRESTRESSED_WORDS)
_HOLLOW_CORE = any_of(f"{words.HOLLOW_CORE} <hc[su]> hulldekke hulda?ek plyt[ay]_kanalow spiroll пустотн")
_STRAND = any_of(
    rf"""{_PRESTRESSED_WORDS} <strands?>(?!_board) tendon spann_(litze|stahl|draht|glied) <litzen?>
    <streng(en)?> <torons?> <torones> trefol cordoalha <punos janne_(punos|teras) spann_lin spenn_tau <splot
    <y_(1[5-9]|2[0-3])\d0> <(st|fe_p)_1[3-9]\d0> <a_416> <gr(ade)?_270> <270_k(si)?> <1860>_(mpa|n_mm|s_7)"""
)
# These are made of strand or named after it, and stress nothing.
_UNSTRESSED = any_of(
    "<loops?> schlaufe <lus> lussen boucle lenkki chair spacer support stirrup bue?gel <duct"
)
_DENIAL = re.compile(
    r"\b(?:non|not|no|un|without|nicht|ohne|keine?|niet|zonder|geen|sans|sin|sem|nao|senza|ei|ej|icke|ikke"
    r"|utan|ude?n|uten|nie|ne|bez|не|без) ?$"
)
_NO = "no|n|nein|nee|non|nej|nei|ei|nie|false|f|none|keine?|geen|ohne|without|нет"
_DENIED_AFTER = re.compile(rf"\w* (?:{_NO})$")
_NOTHING = re.compile(
    rf"|{_NO}|0[0 ]*[^\d]*|n a|na|k a|nvt|nan|un(set|known|defined)|not ?\w+|non ?\w+|tb[cd]|default"
    r"|rc|reinforced( concrete)?|schlaff\w*|mild( steel)?"
)
# What follows names another element, as in "Beam for hollow core".
_FOR = re.compile(r"\b(?:for|fue?r|voor|pour|para|per|under|unter|onder|supporting|carrying)\b")
_MOST_CUTS = 64


def find_prestress(objects: Objects, nodes: Sequence[Node], element: Element, tendons: int) -> str:
    """A phrase such as "it has 6 tendons", or nothing. `nodes` are its assemblies and its concrete."""
    if tendons:
        return f"it has {tendons} tendon{'s' * (tendons > 1)}"
    for part in element.cast_in:
        if names_strand(part.name, part.material):
            return f'its part "{part.name or part.global_id}" is prestressing steel'
    for node in nodes:
        if item := _telling_property(objects.facts(node).get("prestress", ())):
            return f"its property {item.name} is {item.text}"
        for what, label in _labels(objects, node, with_shape=not element.problem):
            if label and _names_prestressed(label):
                return f'its {what} says "{label}"'
    return ""


@lru_cache(maxsize=4096)
def names_strand(*labels: str) -> bool:
    """By the names and grades of a bar or a part."""
    if not any(_affirms(_STRAND, words.subject_of(label)) for label in labels):
        return False
    return not any(words.suggested_kind(label) or _UNSTRESSED.search(plain(label)) for label in labels)


@lru_cache(maxsize=16384)
def _names_prestressed(label: str) -> bool:
    return _affirms(_PRESTRESSED, _FOR.split(plain(label))[0]) or _affirms(
        _HOLLOW_CORE, _FOR.split(words.subject_of(label))[0]
    )


def _affirms(pattern: re.Pattern[str], said: str) -> bool:
    """The first mention decides, so that "non-prestressed strand" is a denial as a whole."""
    found = pattern.search(said)
    return bool(
        found and not (_DENIAL.search(said[: found.start()]) or _DENIED_AFTER.match(said, found.end()))
    )


def _telling_property(stated: Sequence[Property]) -> Property | None:
    """Templates leave such properties in every element, empty or zero."""
    return next((item for item in stated if not all(map(_is_nothing, item.values))), None)


def _is_nothing(value: object) -> bool:
    if isinstance(value, int | float):
        return not abs(value) > 0
    return _NOTHING.fullmatch(plain(str(value))) is not None


def _labels(objects: Objects, node: Node, with_shape: bool) -> Iterator[tuple[str, str]]:
    yield "name", node.name
    for label in node.labels.texts:
        yield "type or description", label
    for material in node.makeup.materials:
        for label in material.texts:
            yield "material", label
        for holder in material.holders[1:]:
            yield "material", text(attribute(holder, "Name"))
            yield "profile", text(attribute(attribute(holder, "Profile"), "ProfileName"))
    facts = objects.facts(node)
    for item in (*facts.get("designation", ()), *facts.get("material", ())):
        yield f"property {item.name}", item.text
    if with_shape and node.has_body:
        for path in item_paths(body_items(node.entity)):
            yield "profile", _profile_name(path[-1])


def _profile_name(item: Entity) -> str:
    for _ in range(_MOST_CUTS):
        if item.is_a("IfcSweptAreaSolid"):
            return text(attribute(item.get_argument(0), "ProfileName"))
        if not item.is_a("IfcBooleanResult") or not (uncut := entities(item.get_argument(1))):
            break
        item = uncut[0]
    return ""
