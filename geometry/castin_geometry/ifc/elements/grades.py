"""A concrete part's class, cover, stage strengths and stated volume, from its materials and properties."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from castin_geometry.errors import InputError
from castin_geometry.ifc.elements.materials import Material
from castin_geometry.ifc.elements.words import plain
from castin_geometry.ifc.file.properties import Properties, Property
from castin_geometry.ifc.file.relations import attribute
from castin_geometry.model.strength import (
    GREATEST_STRENGTH,
    LEAST_STRENGTH,
    STRESSES,
    StrengthClass,
    from_cube_strength,
    is_lightweight,
    is_misspelt_class,
    named_strengths,
    parse_strength_class,
    possible_strength,
)

# What a property means, by its name in lower case without spaces. The first that matches counts.
_MEANINGS = {
    "stripping": r"(form)?strippingstrength|demou?ldingstrength|(ent|aus)schalfestigkeit|ontkistingssterkte",
    "lifting": r"liftingstrength|abhebefestigkeit|hijssterkte",
    "transport": r"transport(ation)?strength|transportfestigkeit",
    "strength": r"(concrete|beton)?(specified|characteristic|charakteristische|karakteristieke)?(28days?)?"
    r"(concrete|cube|cylinder|wue?rfel|zylinder|kubus|cilinder)?(compress(ive|ion)strength|druckfestigkeit"
    r"|druksterkte|tryckhallfasthet|trykkfasthet|trykstyrke|puristuslujuus|resist[ae]n[cz]i?[ea]a?(la)?"
    r"compress?ione?|fc[ku]?(cube|cyl)?)(ofconcrete)?((at)?28d(ays?)?|28)?(fc[ku]?)?(mpa|nmm2|[pk]si)?"
    r"|concretecompression|strength28days?|28daystrength",
    "class": r"(?!.*(reinforcement|rebar|steel|stahl|bewehrung|staal|wapening|bolt|timber|mortar|grout))"
    r".*(strengthclass|concrete(class|grade|quality|strength)|festigkeitsklasse|sterkteklasse"
    r"|beton(gue?te|klasse|kwaliteit|qualitae?t)|classe(de|di)?(resist[ae]n[cz][ea]|beton)"
    r"|betong(klass|kvalitet)|(hall)?fasthetsklasse?|lujuusluokka|klasabetonu|tridabetonu)",
    "material": r"grade|quality|kwaliteit|gue?te|(structural|trag)?materiaa?l(name|grade)?|beton|concrete"
    r"|(concrete)?mix(design)?|strength",
    "cover": r"(concrete|nominal)cover(atmainbars|atlinks)?|betondeckung|betondekking|dekking|enrobage",
    "volume": r"netvolume",
    "weight": r"netweight",
    "prestress": r"initialtension|tendonrelaxation|releasestrength|(is|has|initial)?"
    r"((pre|post)(stress|tension)(ed|ing)?|vorgespannt|vorspann(ung)?|spannbeton|voorgespannen|voorspan(ning)?"
    r"|precontrainte?|pretensado|precompress[oa]|esijannitys|forspand)(force|stress|type|kraft|kracht)?(kn|mpa)?"
    r"|(n(umbe)?r?o?(of)?|anzahl|aantal)?(top|bottom)?(strands?|tendons?|(spann)?litzen|strengen|torons)"
    r"(count|number|quantity|qty|anzahl|pattern|code|pull|force|pullforce)?|jacking(force|stress)",
    "designation": r"typedesignation|reference|profile?(name)?|profiel|(product|element|reinforcement)type"
    r"|constructionmethod|family(andtype|name)?|bewehrungsart",
}
_PATTERN = re.compile("|".join(f"(?P<{meaning}>{names})" for meaning, names in _MEANINGS.items()))
_AMOUNT = re.compile(r"(-?\d+(?:[.,]\d+)?)\s*([a-zа-я/²2^ ]*)")
_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
_UNSET = (
    "",
    "na",
    "ka",
    "nvt",
    "none",
    "unset",
    "undefined",
    "notdefined",
    "tbd",
    "tbc",
    "unknown",
    "default",
)
_NO_CLASS = re.compile(r"(concrete|beton)?(undefined)?")
_PLAUSIBLE_STRENGTH = (1.0, GREATEST_STRENGTH)
_PLAUSIBLE_COVER = (5.0, 200.0)

Facts = dict[str, list[Property]]


@lru_cache(maxsize=4096)
def _meaning(name: str) -> str | None:
    found = _PATTERN.fullmatch(plain(name).replace(" ", ""))
    return found.lastgroup if found else None


def sort_facts(properties: Iterable[Property]) -> Facts:
    """Those properties that matter here, by their meaning."""
    facts: Facts = {}
    for item in properties:
        if meaning := _meaning(item.name):
            facts.setdefault(meaning, []).append(item)
    return facts


def states_concrete(facts: Facts) -> bool:
    texts = [item.text for item in facts.get("class", []) + facts.get("material", [])]
    return any(parse_strength_class(text, short_forms=False) or is_lightweight(text) for text in texts)


def is_weightless(facts: Facts) -> bool:
    """As are the stand-ins with which detailers mark a finish or keep a space free."""
    return any(item.values == [0] for item in facts.get("weight", []))


@dataclass(slots=True)
class Grade:
    strength_class: StrengthClass | None = None
    possible_strength: float | None = None
    cover: float | None = None
    # Cube strengths by stage.
    stages: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


class Statements(NamedTuple):
    """What may give a class."""

    # Of materials, where a short form such as B35 is a class; and of anything else, where it may be a mark.
    texts: Sequence[str]
    names: Sequence[str]
    facts: Facts


def read_grade(
    materials: Sequence[Material],
    names: Sequence[str],
    sources: Sequence[Facts],
    properties: Properties,
    further: Callable[[], Statements],
) -> Grade:
    """Of all that the part, its materials and its assemblies say, the least favourable.

    `further` is asked last, before the project's class would be left to stand in.
    """
    grade = Grade()
    of_materials = [properties.of_material(holder) for found in materials for holder in found.holders]
    facts: Facts = {}
    for source in (*sources, *map(sort_facts, of_materials)):
        for meaning, items in source.items():
            facts.setdefault(meaning, []).extend(items)
    texts = [text for material in materials for text in material.texts]
    _read_class(grade, Statements(texts, names, facts), properties)
    if grade.strength_class is None and not grade.problems:
        _read_class(grade, others := further(), properties)
        texts += [*others.texts, *(item.text for item in facts.get("material", []))]
        if found_further := grade.strength_class:
            grade.notes.append(
                f"{found_further.name} is taken from its type, assembly, layer set or classification"
            )
    if grade.strength_class is None and not grade.problems:
        grade.notes += _passed_over(texts, facts)
        grade.possible_strength = min(filter(None, map(possible_strength, texts)), default=None)
    for stage in ("stripping", "lifting", "transport"):
        strengths = [found for item in facts.get(stage, []) for found in _strengths(grade, item, properties)]
        if strengths:
            grade.stages[stage] = min(strengths)
    if grade.stages:
        grade.notes.append("the model's stage strengths are read as cube strengths, the safe reading")
    covers = [found for item in facts.get("cover", []) for found in _covers(grade, item, properties)]
    grade.cover = max(covers, default=None)
    return grade


def _read_class(grade: Grade, statements: Statements, properties: Properties) -> None:
    _, names, facts = statements
    free = [*statements.texts, *(item.text for item in facts.get("material", []))]
    texts = free + [item.text for key in ("class", "strength") for item in facts.get(key, [])]
    # In a name, "LC1" may be a mark.
    light = [text for text in texts + [name for name in names if "/" in name] if is_lightweight(text)]
    if light:
        grade.problems.append(f'it is lightweight concrete ("{light[0]}"), which no rule here covers')
        return
    parsed = [parse_strength_class(text) for text in texts]
    parsed += [parse_strength_class(name, short_forms=False) for name in names]
    classes = [found for found in parsed if found is not None]
    unread = [_not_understood(text) for text in free if not classes and is_misspelt_class(text)]
    singles = _single_strengths(free, names, unread, short_forms=not classes)
    for key in ("class", "strength"):
        for item in facts.get(key, []):
            for written, strength in _stated_strengths(grade, item, properties, unread):
                # A number beside a class is most often its f_ck, but a class property is no such remark.
                singles.append((written, strength, key == "strength"))
    named = min(classes, default=None)
    for written, strength, may_be_f_ck in singles:
        if not (named and may_be_f_ck and strength >= 0.99 * named.f_ck):
            classes.append(from_cube_strength(written, int(strength + 0.01)))
    # The project's class is for concrete that states none, and this might be weaker.
    (grade.notes if classes else grade.problems).extend(dict.fromkeys(unread))
    if classes:
        grade.strength_class = lowest = min(classes)
        different = dict.fromkeys(found.name for found in sorted(classes))
        if len(different) > 1:
            grade.notes.append(f"the model gives {' and '.join(different)}; {lowest.name} is taken")
        if lowest.note:
            grade.notes.append(lowest.note)


def _not_understood(text: str) -> str:
    return f'the class "{text}" is not understood; write it like C30/37'


def _is_plausible(strength: float) -> bool:
    return strength + 0.01 >= LEAST_STRENGTH and strength <= GREATEST_STRENGTH


def _single_strengths(
    texts: Sequence[str], names: Sequence[str], unread: list[str], short_forms: bool
) -> list[tuple[str, float, bool]]:
    """Those in the names of materials and parts. A part's name may speak of its steel, or of its loads."""
    found = [pair for name in names for pair in named_strengths(name, short_forms=False)]
    for text in texts:
        named = named_strengths(text, short_forms=short_forms)
        found += named
        if named and not any(_is_plausible(strength) for _, strength in named):
            unread.append(f'{named[0][0]} in "{text}" is no concrete strength; write the class, like C30/37')
    return [(written, strength, True) for written, strength in found if _is_plausible(strength)]


def _stated_strengths(
    grade: Grade, item: Property, properties: Properties, unread: list[str]
) -> list[tuple[str, float]]:
    """What a property gives in place of a class. `unread` is told what cannot be used."""
    is_class, spelt = _meaning(item.name) == "class", plain(item.text).replace(" ", "")
    if item.entity.is_a() in ("IfcPropertyTableValue", "IfcPropertyReferenceValue"):
        unread.append(f"{item.name} is no single value; give the strength as one, or the class")
    if parse_strength_class(item.text) or spelt in _UNSET or _NO_CLASS.fullmatch(spelt):
        return []
    reading = Grade()
    try:
        strengths = _strengths(reading, item, properties)
    except InputError:
        strengths = [math.nan]
    if reading.problems:
        strengths = [strength for _, strength in named_strengths(item.text)] or [math.nan]
    if all(map(_is_plausible, strengths)):
        grade.notes += [] if is_class or reading.problems else reading.notes
        return [(item.text if is_class else f"{item.name} = {each:.3g} N/mm²", each) for each in strengths]
    message = _not_understood(item.text) if is_class else _no_strength(item)
    # So weak a concrete must not be overruled by a class either.
    (
        grade.problems if any(1 <= each < LEAST_STRENGTH for each in strengths) and not is_class else unread
    ).append(message)
    return []


def _no_strength(item: Property) -> str:
    return f"{item.name} = {item.text} is no concrete strength; correct it or its unit"


def _passed_over(texts: Sequence[str], facts: Facts) -> list[str]:
    """What a reader might take for a strength, where castin has found none."""
    items = (item for key in ("class", "strength") for item in facts.get(key, []))
    notes = [f"{item.name} = {item.text} is taken as not set" for item in items if item.text]
    return notes + [
        f'the number in the material "{text}" may be a mark, so it can only lower the project file\'s class; '
        "if it is a strength, write it like C30/37"
        for text in dict.fromkeys(texts)
        if possible_strength(text)
    ]


def _amounts(item: Property, factor: float, units: dict[str, float]) -> list[float]:
    """Its values in our unit, NaN for what cannot be read. Zero and "n/a" mean that it is unset."""
    amounts = []
    for value in item.values:
        if isinstance(value, int | float):
            amounts.append(value * factor)
        elif found := _AMOUNT.fullmatch(str(value).strip().lower()):
            unit = units.get(re.sub("[ ^]", "", found[2]).replace("²", "2"), math.nan) if found[2] else factor
            amounts.append(float(found[1].replace(",", ".")) * unit)
        elif plain(str(value)).replace(" ", "") not in _UNSET:
            amounts.append(math.nan)
    return [amount for amount in amounts if amount != 0]


def _is_measure(item: Property) -> bool:
    """Whether the project's unit applies to it, which it does not to a bare number or a text."""
    value = attribute(item.entity, "NominalValue")
    return value is None or value.is_a().endswith("Measure")


def _strengths(grade: Grade, item: Property, properties: Properties) -> list[float]:
    if found := parse_strength_class(item.text):
        return [found.f_ck_cube]
    low, high = _PLAUSIBLE_STRENGTH
    unit = item.own_unit or (properties.project_unit("PRESSUREUNIT") if _is_measure(item) else None)
    if not _is_measure(item) and (named := re.search(r"(?i)\b(mpa|[pk]si)\b", item.name.replace("_", " "))):
        unit = unit or STRESSES[named[1].lower()] * 1e6
    strengths = _amounts(item, (unit or 1.0) * 1e-6, STRESSES)
    if unit is None and any(strength < low for strength in strengths):
        strengths = _amounts(item, 1.0, STRESSES)
        grade.notes.append(f"{item.name} has no unit and is read in N/mm²")
    if all(low <= strength <= high for strength in strengths):
        return strengths
    grade.problems.append(_no_strength(item))
    return []


def _covers(grade: Grade, item: Property, properties: Properties) -> list[float]:
    low, high = _PLAUSIBLE_COVER
    unit = item.own_unit
    covers = _amounts(item, unit * 1e3 if unit else properties.mm, _LENGTHS)
    if not unit and not _is_measure(item) and any(cover > high for cover in covers):
        covers = _amounts(item, 1.0, _LENGTHS)
    if all(low <= cover <= high for cover in covers):
        return covers
    grade.notes.append(f"{item.name} = {item.text} is no plausible cover and is left aside")
    return []
