"""Steel grades, and how models write them. Strengths are in N/mm², and the least that a grade guarantees."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from castin_geometry.errors import InputError

COMMON_GRADES = ("4.6", "8.8", "S235JR", "S355", "B500B", "SD1", "A4-70", "F1554 grade 36")
EXAMPLES = '"' + '", "'.join(COMMON_GRADES[:-1]) + f'" or "{COMMON_GRADES[-1]}"'


@dataclass(frozen=True, slots=True)
class SteelGrade:
    name: str
    f_yk: float
    f_uk: float
    ribbed: bool = False
    # Cold-worked or hard, so that its ductility is not relied on.
    brittle: bool = False
    # What was assumed to arrive at these values.
    note: str = ""


# The tables hold f_yk and f_uk. They are model-transcribed from the pages named, not from the standards.
# ISO 898-1, nominal: "Bolt grades" (strokeforge); "Nominal bolt properties" (mem50212).
_CLASSES = {
    "4.6": (240, 400), "4.8": (320, 400), "5.6": (300, 500), "5.8": (400, 500),
    "6.8": (480, 600), "8.8": (640, 800), "10.9": (900, 1000),
}  # fmt: skip
# EN 10025-2, f_u up to 100 mm: "Steel Grades to Eurocodes" (readle). "In-Depth Analysis of S235JR
# Mechanical Properties" (Longma), "Handbook of Codes" and "St-52.3 Structural Steel" each confirm one.
_STRUCTURAL = {"235": (235, 360), "275": (275, 410), "355": (355, 470)}
# DIN 17100, whose St37 lived on as S235JRG2 with the same f_u: Stomana's "Hot-Rolled Bars of rectangular
# cross-section"; "Handbook of Codes". St52 is held to S355, as in the data sheet "St-52.3 Structural Steel".
_FORMER = {"37": (235, 340), "44": (275, 410), "52": (355, 470)}
# "Rebar B500A / B / C, what is the difference?" (Staalgoed); "B500B" (Wikipedia); for C, whose thin bars
# reach only 1.13 f_yk, "Characteristics reinforcing steel B500A/B/C". BSt 500 reaches 550:
# "BSt 500 WR" (Wikipedia); "Reinforced steel BST500" (Wolfsteel).
_REINFORCING = {"A": (500, 525), "B": (500, 540), "C": (500, 565)}
# EN ISO 13918, as quoted in "Anchoring steel members to vertical concrete elements" (Eretz Barzel).
_STUDS = {"1": (350, 450), "3": (350, 500)}
# ISO 3506-1: "A2 Stainless Steel Bolts Properties" (TorqBolt); "Stainless Steel Classes & Mechanical
# Properties" (Monster Bolts).
_STAINLESS = {"50": (210, 500), "70": (450, 700), "80": (600, 800)}
# 36/58, 55/75 and 105/125 ksi, rounded down: Hilti's "PROFIS Engineering design guide, ACI 318-19".
_F1554 = {"36": (248, 399), "55": (379, 517), "105": (723, 861)}

_NOMINAL = "f_yk is the nominal value, up to 16 mm; thicker steel has a little less, which would raise γ_Ms"
_NON_ALLOY = re.compile(r"((J[R02O]|K2)(G[1-4])?H?)?(\+(N|AR|M))?")


def _property_class(found: re.Match[str]) -> SteelGrade | None:
    name = found[0].replace(",", ".")
    if name not in _CLASSES:
        return None
    return SteelGrade(name, *_CLASSES[name], brittle=name in ("4.8", "5.8", "6.8", "10.9"))


def _structural(found: re.Match[str]) -> SteelGrade | None:
    number, suffix = found[1], found[2].replace(" ", "")
    # Fine-grain and cold-forming steels, such as S275N and S355MC, have a lower f_u.
    if number not in _STRUCTURAL or not _NON_ALLOY.fullmatch(suffix):
        return None
    strengths = _FORMER["37"] if number == "235" and "G" in suffix else _STRUCTURAL[number]
    return SteelGrade(f"S{number}{suffix}", *strengths, note=_NOMINAL)


def _former(found: re.Match[str]) -> SteelGrade | None:
    name = f"St{found[1]}" + (f"-{found[2]}" if found[2] else "")
    return SteelGrade(name, *_FORMER[found[1]], note=_NOMINAL) if found[1] in _FORMER else None


def _reinforcing(found: re.Match[str]) -> SteelGrade | None:
    family, number, suffix = found[1], found[2], found[3].strip()
    # G is plain, and P only indented. No source was found for FeB500's f_u.
    if number != "500" or family == "FEB" or suffix.endswith(("G", "P")):
        return None
    if family == "B" and suffix in _REINFORCING:
        return SteelGrade(f"B500{suffix}", *_REINFORCING[suffix], ribbed=True, brittle=suffix == "A")
    name = "B500" if family == "B" else "BSt 500"
    note = f"{name} is taken as B500A, the weakest ductility class"
    return SteelGrade(name, *_REINFORCING["A"], ribbed=True, brittle=True, note=note)


def _stud(found: re.Match[str]) -> SteelGrade | None:
    return SteelGrade(f"SD{found[1]}", *_STUDS[found[1]]) if found[1] in _STUDS else None


def _stainless(found: re.Match[str]) -> SteelGrade | None:
    return SteelGrade(f"{found[1]}-{found[2]}", *_STAINLESS[found[2]]) if found[2] in _STAINLESS else None


def _f1554(found: re.Match[str]) -> SteelGrade | None:
    number = found[1] or "36"
    note = "" if found[1] else "F1554 without a grade is taken as grade 36, the weakest"
    return SteelGrade(f"F1554 grade {number}", *_F1554[number], note=note) if number in _F1554 else None


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:(?<![^\W_])|(?<=\dX))(?<!\d[.,])(?:{pattern})(?![^\W_]|[.,]\d)")


# Each finds its family's unknown members too, so that "8.8 / 3.6" is not read as 8.8.
_FAMILIES: tuple[tuple[re.Pattern[str], Callable[[re.Match[str]], SteelGrade | None]], ...] = (
    (_word(r"(?:[3-9]|1[02])[.,][689]"), _property_class),
    (_word(r"S ?(\d{3})((?: ?(?:J[R02O]|K2|[MNQ][CLH]*\b|GD\b))?[A-Z\d]*(?: ?\+[A-Z]+)?)"), _structural),
    (_word(r"[RU]?ST[ .]?(\d\d)(?:[-.]([23]) ?[NU]?)?"), _former),
    (_word(r"(B|BST|FEB) ?(\d{3})((?: ?[ABCGP]\b|[A-Z]{1,3})?(?: ?\+[GP])?)"), _reinforcing),
    (_word(r"SD ?(\d)"), _stud),
    (_word(r"(A[24])[- ](\d{2,3})"), _stainless),
    (_word(r"F ?1554(?:-\d\d(?=\W+GR))?(?:[ ,-]*(?:GRADE|GR\.?)?[ -]*(\d{2,3}))?"), _f1554),
    (_word(r"A ?(?:36|307)|FE ?\d{3}[A-D]?|1\.[04]\d{3}"), lambda _: None),
)
# Spellings that are no part mark or size.
_DISTINCT = re.compile(r"S ?\d{3} ?[JK][R02O]|B ?500 ?[ABC]|BST|FEB ?\d{3}|F ?1554")
_THREAD = r"(?<![^\W_])M ?\d\d?(?: ?[X×*] ?\d+)?"
_AFTER_THREAD = re.compile(_THREAD + r"[ X×*/,-]*$")
_ANNOUNCED = re.compile(
    r"(?:\b(?:GRADE|GR|(?:PROPERTY|STRENGTH|BOLT) CLASS|FESTIGKEITSKLASSE|FKL?|(?:STAHL)?G(?:Ü|UE)TE"
    rf"|KWALITEIT|STEEL|STAHL|STAAL|STAINLESS|13918)[ .:=/]*|{_THREAD},? (?:- )?)$"
)
_QUANTITY = re.compile(r" ?(?:[MCΜ]?M|K[GN]|T|TONS?|%|\")(?![^\W_])|[-/]\d(?![.,]\d)| ?[X×] ?\d")
# What may stand beside a grade, or in its place, and says nothing of strength.
_FILLER = re.compile(
    rf"\b(?:(?:DIN|EN|ISO|NEN|BS) ?)+\d+(?:-\d+)?|{_THREAD}|\b(?:"
    r"(?:BAU|BETON|EDEL|WAPENINGS)?(?:STEEL|STAHL|STAAL)|ACIER|ACERO|ACCIAIO|METAL+|METAAL|STAINLESS|INOX|RVS"
    r"|CARBON|STRUCTURAL|REINFORC\w+|REBAR|GALV\w*|(?:FEUER)?VERZINKT|HDG|ZINC|HOT|DIP(?:PED)?|PLATED|BLACK"
    r"|GRADE|GR|CLASS|PROPERTY|STRENGTH|\w*KLASSE|FKL?|\w*G(?:Ü|UE)TE|\w*KWALITEIT|ASTM|ANCHOR|ANKER|BOLTS?"
    r"|ROD|STUD|OR|HWL|HKN?|MATERIAL|UNDEFINED|UNNAMED|UNKNOWN|DEFAULT|BY CATEGORY|MISCELLANEOUS|NONE|N/A"
    r")\b|\W"
)


@dataclass(frozen=True, slots=True)
class Mention:
    """Something in a text that is written like a grade."""

    # None if it is not a known one.
    grade: SteelGrade | None
    # Otherwise it may as well be a mark or a size, and can only lower a grade that is stated elsewhere.
    certain: bool


def says_nothing(text: str) -> bool:
    """As "Steel, galvanised" does: it is neither a grade nor one that cannot be read."""
    return not _FILLER.sub("", _tidy(text))


@lru_cache(maxsize=16384)
def mentions(text: str, *, short_forms: bool) -> tuple[Mention, ...]:
    text = rest = _tidy(text)
    matches = [(found, read) for pattern, read in _FAMILIES for found in pattern.finditer(text)]
    for found, _ in matches:
        rest = rest[: found.start()] + " " * len(found[0]) + rest[found.end() :]
    alone = short_forms and says_nothing(rest)
    result = []
    for found, read in matches:
        before, grade = text[: found.start()], read(found)
        announced = _ANNOUNCED.search(before) and not _QUANTITY.match(text, found.end())
        certain = bool(alone or announced or _DISTINCT.match(found[0]))
        # A bare number in a name is too common to mean anything, unless it follows a thread.
        possible = grade and (read is not _property_class or _AFTER_THREAD.search(before))
        if certain or short_forms or possible:
            result.append(Mention(grade, certain))
    return tuple(result)


def weakest(grades: Iterable[SteelGrade]) -> SteelGrade:
    """One that is in no respect better than any of them."""
    ranked = sorted(grades, key=lambda grade: (grade.f_uk, grade.f_yk, grade.name))
    first, softest = ranked[0], min(ranked, key=lambda grade: grade.f_yk)
    if softest.f_yk < first.f_yk:
        note = f"f_uk is that of {first.name}, and f_yk that of {softest.name}"
        first = replace(first, f_yk=softest.f_yk, note=note)
    return replace(first, ribbed=all(g.ribbed for g in ranked), brittle=any(g.brittle for g in ranked))


def parse_steel_grade(text: str, *, short_forms: bool = True) -> SteelGrade | None:
    """The weakest grade that the text names; None if it names none, or one that is not known.

    `short_forms` is for a text that is there to give a grade, such as a material's name. Without it "8.8"
    or "S355" counts only after a word such as "grade", or after a thread and a space.
    """
    found = mentions(text, short_forms=short_forms)
    grades = [mention.grade for mention in found if mention.grade]
    if len(grades) < len(found) or not any(mention.certain for mention in found):
        return None
    grade = weakest(grades)
    if len({(other.f_yk, other.f_uk) for other in grades}) > 1:
        note = f'"{text}" names several grades, and the weakest counts'
        grade = replace(grade, note="; ".join(filter(None, (note, grade.note))))
    return grade


def required_grade(text: str) -> SteelGrade:
    """For a key `steel` that the user has typed."""
    if grade := parse_steel_grade(text):
        return grade
    raise InputError(f'steel = "{text}" is no grade that castin knows; write one such as {EXAMPLES}')


def _tidy(text: str) -> str:
    return " ".join(text.upper().replace("_", " ").replace("–", "-").split())
