"""A concrete part's class, cover, stage strengths and stated volume, from its materials and properties."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from castin_geometry.ifc.elements.materials import Material
from castin_geometry.ifc.elements.words import plain
from castin_geometry.ifc.file.properties import Properties, Property
from castin_geometry.ifc.file.relations import attribute
from castin_geometry.model.strength import (
    StrengthClass,
    from_cube_strength,
    is_lightweight,
    parse_strength_class,
)

# What a property means, by its name in lower case without spaces. The first that matches counts.
_MEANINGS = {
    "stripping": r"(form)?strippingstrength|demou?ldingstrength|(ent|aus)schalfestigkeit|ontkistingssterkte",
    "lifting": r"liftingstrength|abhebefestigkeit|hijssterkte",
    "transport": r"transport(ation)?strength|transportfestigkeit",
    "class": r".*(strengthclass|concrete(class|grade|quality|strength)|festigkeitsklasse|sterkteklasse"
    r"|beton(gue?te|klasse|kwaliteit|qualitae?t)|classe(de|di)?(resist[ae]n[cz][ea]|beton)"
    r"|betong(klass|kvalitet)|(hall)?fasthetsklasse?|lujuusluokka|klasabetonu|tridabetonu)",
    "material": r"grade|quality|kwaliteit|gue?te|(structural|trag)?materiaa?l(name|grade)?|beton|concrete",
    "cover": r"(concrete|nominal)cover(atmainbars|atlinks)?|betondeckung|betondekking|dekking|enrobage",
    "volume": r"netvolume",
    "weight": r"netweight",
}
_PATTERN = re.compile("|".join(f"(?P<{meaning}>{names})" for meaning, names in _MEANINGS.items()))
_AMOUNT = re.compile(r"(-?\d+(?:[.,]\d+)?)\s*([a-z/²2^ ]*)")
_STRESSES = {"mpa": 1.0, "n/mm2": 1.0, "n/mm²": 1.0, "psi": 0.006894757, "ksi": 6.894757}
_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
_UNSET = ("", "na", "ka", "nvt", "none", "unset", "undefined", "notdefined")
_PLAUSIBLE_STRENGTH = (1.0, 150.0)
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
    cover: float | None = None
    # Cube strengths by stage.
    stages: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def read_grade(
    materials: Sequence[Material], names: Sequence[str], sources: Sequence[Facts], properties: Properties
) -> Grade:
    """Of all that the part, its materials and its assemblies say, the least favourable."""
    grade = Grade()
    of_materials = [properties.of_material(found.entity) for found in materials if found.entity is not None]
    facts: Facts = {}
    for source in (*sources, *map(sort_facts, of_materials)):
        for meaning, items in source.items():
            facts.setdefault(meaning, []).extend(items)
    _read_class(grade, materials, names, facts, properties)
    for stage in ("stripping", "lifting", "transport"):
        strengths = [found for item in facts.get(stage, []) for found in _strengths(grade, item, properties)]
        if strengths:
            grade.stages[stage] = min(strengths)
    if grade.stages:
        grade.notes.append("the model's stage strengths are read as cube strengths, the safe reading")
    covers = [found for item in facts.get("cover", []) for found in _covers(grade, item, properties)]
    grade.cover = max(covers, default=None)
    return grade


def _read_class(
    grade: Grade, materials: Sequence[Material], names: Sequence[str], facts: Facts, properties: Properties
) -> None:
    stated = [item.text for item in facts.get("class", [])]
    texts = [text for material in materials for text in material.texts]
    texts += stated + [item.text for item in facts.get("material", [])]
    # In a name, "LC1" may be a mark.
    light = [text for text in texts + [name for name in names if "/" in name] if is_lightweight(text)]
    if light:
        grade.problems.append(f'it is lightweight concrete ("{light[0]}"), which no rule here covers')
        return
    parsed = [parse_strength_class(text) for text in texts]
    parsed += [parse_strength_class(name, short_forms=False) for name in names]
    unread = []
    for item in facts.get("class", []):
        if re.search("[1-9]", item.text) and parse_strength_class(item.text) is None:
            strength = min(_strengths(Grade(), item, properties), default=0.0)
            if strength >= 10:
                parsed.append(from_cube_strength(item.text, int(strength + 0.01)))
            else:
                unread.append(f'the class "{item.text}" is not understood; write it like C30/37')
    classes = sorted({found for found in parsed if found is not None})
    # The project's class is for concrete that states none, and this might be weaker.
    (grade.notes if classes else grade.problems).extend(unread)
    if classes:
        grade.strength_class = lowest = classes[0]
        different = dict.fromkeys(found.name for found in classes)
        if len(different) > 1:
            grade.notes.append(f"the model gives {' and '.join(different)}; {lowest.name} is taken")
        if lowest.note:
            grade.notes.append(lowest.note)


def _amounts(item: Property, factor: float, units: dict[str, float]) -> list[float]:
    """Its values in our unit, NaN for what cannot be read. Zero and "n/a" mean that it is unset."""
    amounts = []
    for value in item.values:
        if isinstance(value, int | float):
            amounts.append(value * factor)
        elif found := _AMOUNT.fullmatch(str(value).strip().lower()):
            unit = units.get(found[2].strip(), math.nan) if found[2] else factor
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
    strengths = _amounts(item, (unit or 1.0) * 1e-6, _STRESSES)
    if unit is None and any(strength < low for strength in strengths):
        strengths = _amounts(item, 1.0, _STRESSES)
        grade.notes.append(f"{item.name} has no unit and is read in N/mm²")
    if all(low <= strength <= high for strength in strengths):
        return strengths
    grade.problems.append(f"{item.name} = {item.text} is no concrete strength; correct it or its unit")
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
