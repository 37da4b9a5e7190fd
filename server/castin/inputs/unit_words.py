"""Finds the units of force and moment that a text names, also those that castin does not convert."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from castin.inputs.quantities import FORCE_UNITS, LENGTH_UNITS

TONNE = 9.80665
_KN, _N, _MN, _DAN, _KIP, _POUND = (FORCE_UNITS[key] for key in ("kn", "n", "mn", "dan", "kip", "lbf"))
_NEWTON = r"[ -]?(?:n(?:ew|iu|yu)ton|ньютон)(?:s|en|ach|ech|eina|y|ах|ы)?"
# For each size in kN: the spellings that mean nothing else, and those that are also letters, words or names.
_FORCES = {
    _KN: (rf"k\.?n|кн|(?:[kc]h?ilo|quilo|кило){_NEWTON}|千牛顿?", "k n"),
    _MN: (rf"(?:m[eé]ga|мега){_NEWTON}|兆牛顿?|(?-i:МН)", "mn|мн"),
    1e3 * _MN: (rf"giga{_NEWTON}", "gn"),
    TONNE / 10: ("quintal[eis]?|(?:doppel)?zentnern?", "dt"),
    _DAN: (rf"d[eé][ck]a{_NEWTON}|(?-i:daN|даН)", "dan"),
    _N: (r"newtons|ньютонах|牛顿", rf"{_NEWTON[5:]}|n|н"),
    _KIP: (r"kips?|kipf|klb[fs]?|kilo[ -]?(?:pounds?|libras?)", "k"),
    _POUND: (r"lb[fs]|(?-i:lb)|pounds|pound[ -]force|pfund|libras|libbre|磅", "lb|pound|livres"),
    TONNE: (
        r"tonn?(?:e[sn]?|s|f|er|i|ia|eina|ach|y|ellat[ae]|eladas?)|ton[ -]force|tnf|(?-i:ton|tf|Mp)"
        r"|mega[ -]?ponds?|tun(?:y|ách)|тс|тонн(?:а|ы|ах)?|吨|噸|トン|톤",
        "tonn?|tun|tf|to|tn|te|mt|mp|t|т",
    ),
    TONNE / 1000: (r"kgf|kgs|(?-i:kg|kp)|kilo[ -]?(?:ponds?|gramm?e?s?)|кгс?|公斤", "kg|kp|kilos?"),
}
_METRE = r"(?:met(?:er|re|ro)s?|mètres?)"
_LENGTHS = {
    LENGTH_UNITS["mm"]: rf"mm|мм|milli{_METRE}",
    LENGTH_UNITS["cm"]: rf"cm|см|[cz]enti{_METRE}",
    0.1: "dm",
    LENGTH_UNITS["m"]: rf"{_METRE}|m|м",
    LENGTH_UNITS["ft"]: "ft|foot|feet",
    LENGTH_UNITS["in"]: "inch(?:es)?|in",
}
_SURE = "|".join(sure for sure, _ in _FORCES.values())
_FORCE = f"{_SURE}|{'|'.join(short for _, short in _FORCES.values())}"
_LENGTH = "|".join(_LENGTHS.values())
# Chinese, Japanese and Korean put no space around a word.
_LETTER = r"[A-Za-zÀ-ÖØ-öø-ɏЀ-ӿ]"
_JOINT = r"(?: ?[·*×⋅∙•.x_–-] ?| (?!in\b)|)"
_UNIT = re.compile(
    rf"(?<!{_LETTER})(?:(?P<before>(?:ft|foot|inch|in(?! ))[·*⋅. -]?|[cm]?m[·*⋅.-]?(?=kn|dan|kp|t\b)))??"
    rf"(?P<force>{_FORCE})(?:{_JOINT}(?P<after>{_LENGTH}))?(?!{_LETTER}|\d|['’]{_LETTER})",
    re.IGNORECASE,
)
# Moments that mean nothing else, though their force alone might.
_SURE_MOMENT = re.compile(
    r"M?N\W{0,3}[cm]?m|NMM|MNM|nmm|t\W?c?m|[Tt][·*⋅.-]m|[kK]\W?ft|[kK]\Win|ft\W[kK]|Н\W?м?м"
)
_PER_AREA = re.compile(rf"\s*(?:/|per )\s*(?:sq|cu|(?:{_LENGTH})\s*\^?[23])", re.IGNORECASE)
# As analysis programs list their units: "kN, mm, C".
_THEN_LENGTH = re.compile(r"\s*(?:[,;/&]|and|und)\s*([cm]?m|ft)\s*(?:[,;.)\]]|$)", re.IGNORECASE)
_SAYS_UNIT = re.compile(
    r"(?:\b(?:(?i:in|en|em|are|sind)|[iwvuв])\s+|(?i:unit|einheit|eenhe|unidad|enhe[td]|jedno[st]|yksik|birim|единиц"
    r"|单位|単位|단위)[\w ]{0,16}?[\s:=,.-]*)$"
)
_SAYS_LOAD = re.compile(
    r"(?i:force|kr[aä]ft|kracht|load|last|moment|reac|reak|charge|effort|carg|caric|forz|fuerz|value|wert|сил"
    r"|нагрузк|усили)\w*[\s:=,/-]+$"
)
_ENDS_PHRASE = re.compile(r"\s*(?:$|[,;.)\]/&]|(?:and|und|et|en|y|e|och|og|bzw|resp)\b)", re.IGNORECASE)
_BEARING = re.compile(r"[-=]|\s*(?:[=<>]|dir|richt)", re.IGNORECASE)
_AMOUNT = re.compile(r"(?<![\w.,])(\d+(?:[.,]\d+)?)[ -]?$")
_SCALE = re.compile(
    r"(?:(?:\bin |\[)(?:10+|1[ ,.]000|0[.,]0*1)|(?<!\w)(?<!\d )[x×*] ?10+|10\^-?\d|\b1e\d"
    r"|(?:thousand|hundred|ten)s of|tausend)\s*$",
    re.IGNORECASE,
)
# Also symbols of forces, points of the compass, and words.
_LETTERS = {"N", "n", "T", "k", "K", "to", "To", "TO", "te", "Te", "Н", "н", "Т"}


@dataclass(frozen=True, slots=True)
class NamedUnit:
    written: str
    # In kN and m. The force is 0 for a unit with a factor in front, such as "in 1000 kN".
    force: float
    length: float | None = None
    # The number in front of it, as in "crane 10 t".
    amount: float | None = None
    # Whether the text holds nothing else.
    alone: bool = False


@lru_cache(maxsize=1024)
def named_units(text: str, heading: bool = False) -> tuple[NamedUnit, ...]:
    """A `heading` speaks of the whole table. Elsewhere "MN" may be initials, and "(N)" north."""
    if re.search("[À-ÿ]{2}", text):
        # A Cyrillic CSV file that was read as Windows-1252.
        text += " ; " + text.encode("cp1252", "replace").decode("cp1251", "replace")
    text = re.sub("(?<=10)(?=[²³⁶])", "^", text)
    return tuple(_find(" ".join(unicodedata.normalize("NFKC", text).replace("_", " ").split()), heading))


def _find(text: str, heading: bool) -> Iterator[NamedUnit]:
    for found in _UNIT.finditer(text):
        before, after = text[max(found.start() - 40, 0) : found.start()], text[found.end() : found.end() + 20]
        amount, listed = _AMOUNT.search(before), _THEN_LENGTH.match(after)
        alone = not re.sub(r"^\W*(?:in|en)\b|\W", "", before + after, flags=re.IGNORECASE)
        is_named = (
            re.fullmatch(_SURE, found["force"], re.IGNORECASE)
            or _SURE_MOMENT.fullmatch(found[0])
            or (heading and found[0] == "MN")
            or (listed and "/" not in listed[0])
            or _stands_as_unit(found[0], before, after, heading, bool(amount or alone))
        )
        if not is_named or _PER_AREA.match(after):
            continue
        size = next(size for size, both in _FORCES.items() if _is(found["force"], "|".join(both)))
        length = (found["after"] or found["before"] or "").strip("·*⋅. -") or (listed[1] if listed else "")
        lever = next((size for size, spellings in _LENGTHS.items() if _is(length, spellings)), None)
        if heading and (scale := _SCALE.search(before)):
            yield NamedUnit(scale[0].lstrip("[(") + found[0], 0.0, lever)
        else:
            written = found[0] + (listed[0].rstrip(",;.)] ") if listed else "")
            yield NamedUnit(written, size, lever, amount and float(amount[1].replace(",", ".")), alone)


def _is(text: str, spellings: str) -> bool:
    return re.fullmatch(spellings, text, re.IGNORECASE) is not None


def _stands_as_unit(word: str, before: str, after: str, heading: bool, is_bare: bool) -> bool:
    """For a spelling that has other meanings too. A bare one stands alone, or after a number."""
    brackets = before.rstrip()[-1:] + after.lstrip()[:1]
    if brackets == "[]":
        return True
    if word in _LETTERS:
        if brackets == "()":
            return heading and word in ("N", "Н", "k", "to")
        ends = _ENDS_PHRASE.match(after) or (heading and word == "N" and not _BEARING.match(after))
        return bool(_SAYS_UNIT.search(before) and ends)
    if re.match(r"\s*[=<>≤≥]|-\w|/m\b", after):
        return False
    # "Dan" and "Tom" are names, whatever stands before them.
    if (
        word.istitle()
        and not _is(word, "tonn?|newton|pound|kg|kp|lb|mn|tf")
        and not _SAYS_UNIT.search(before)
    ):
        return False
    return (
        is_bare or brackets[:1] in ("[", "(") or bool(_SAYS_UNIT.search(before) or _SAYS_LOAD.search(before))
    )
