"""Concrete strength classes, and the ways in which exports write them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

# f_ck by cube strength: EN 206, and the intermediate classes C28/35, C32/40 and C53/65 of national use.
_CYLINDER = {10: 8, 15: 12, 20: 16, 25: 20, 30: 25, 35: 28, 37: 30, 40: 32, 45: 35, 50: 40, 55: 45, 60: 50}
_CYLINDER |= {65: 53, 67: 55, 75: 60, 85: 70, 95: 80, 105: 90, 115: 100}

_PAIR = re.compile(r"(?<![LX])C[ _-]?\s*(\d{1,3})\s*[/_\\-]\s*(\d{2,3})(?!\d)")
_SINGLE = re.compile(r"(?<![A-Z0-9])([BCK])[ -]?(\d{2,3})(?![\d.,]?\d|[A-Z]|\s*/\s*\d)")
_LIGHTWEIGHT = re.compile(
    r"(?<![A-Z])L[CB][ _-]?\s*\d{1,2}(?!\d)|LIGHT[ _-]?WEIGHT|LEICHT[ _-]?BETON|LICHT[ _-]?BETON"
    r"|(?:GAS|POREN|CELLEN|SCHAUM|SCHUIM|LET|GAZO)[ _-]?BETON|L[ÄE]TT[ _-]?BETONG|KEVYTBETONI|AERATED"
    r"|B[ÉE]TON (?:L[ÉE]GER|CELLULAIRE|LEKKI)|HORMIG[ÓO]N LIGERO|ALLEGGERITO|(?<![A-Z])(?:AAC|LWA?C)(?![A-Z])"
)
# In N/mm², by the unit in lower case without spaces.
STRESSES = {
    "mpa": 1.0,
    "мпа": 1.0,
    "n/mm2": 1.0,
    "mn/m2": 1.0,
    "kn/cm2": 10.0,
    "psi": 0.006894757,
    "ksi": 6.894757,
}
STRESSES |= {"kpa": 1e-3, "kn/m2": 1e-3, "pa": 1e-6, "n/m2": 1e-6, "kg/cm2": 0.0980665, "kgf/cm2": 0.0980665}
# What a class can have as its cube strength, in N/mm².
LEAST_STRENGTH, GREATEST_STRENGTH = 10, 150
_NUMBER = r"(?<![\d.,])(?:(?P<grouped>[1-9]\d?[,.' ]\d00)(?=[ _-]*psi)|(?P<plain>\d+(?:[.,]\d+)?))"
# Loads on a floor are given in kPa and kN/m².
_STRESS = re.compile(
    rf"{_NUMBER}[ _-]*(?P<unit>mpa|мпа|[pk]si|n[ /_]*mm[ ^-]*2?|k(?:gf?|n)[ /]*cm[ ^]*2)(?![a-z])"
)
# Without a unit: f_ck and its kin, and the grades of India, Australia, Spain and Italy.
_GRADE = re.compile(
    r"(?<![a-z0-9])(?:f[ _'’]*c[ku']?|rck|grade|h[amp]?|[mn])[ =:_-]*(\d\d)"
    r"(?![\d.,]?\d|[ _]*(?:[cm]m|mpa|n\b)|[a-z])"
)
# As Tekla's US environments name their grades: "CONCRETE/4000". Below 3000 it may be a density.
_BARE_PSI = re.compile(r"(?<![\w.,])(?:[3-9]|1[0-2])[05]00(?![\w.,]| ?(?:mm|kg|psi|mpa|x))")
_BARE_PAIR = re.compile(r"(?<![\d/])(\d\d) ?/ ?(\d{2,3})(?![\d/])")
# A number that may be a strength or a mark: no size, share, date, standard or part of a longer code.
_POSSIBLE = re.compile(
    r"(?<![\d/(:#])(?<!\d[., x×-])(?<!\d[x×] )(?<!\d [x×] )(?<!\b[dt])(?<!max)(?<![dt]=)([1-9]\d)"
    r"(?![\d/:]|[.,]\d|-\d{3}| ?(?:[cm]m|%|[x×] ?\d|\"|in\b|days?\b|d\b|tage|kn|kg))"
)
# The grades in kg/cm² of Russia, Indonesia and Latin America, and a strength in kPa.
_POSSIBLE_KILOS = re.compile(
    r"(?:\b(?:[mмk]|f[ '’]*c)[ =-]*|\b(?=(?:175|210|245)\b))([1-5]\d[05])\b(?! ?(?:mm|kg))"
)
_POSSIBLE_KPA = re.compile(r"\b([1-9]\d)[ ,.]?\d00 ?(?:kpa|kn/m2)")
_CYRILLIC = str.maketrans("ВС", "BC")


@dataclass(frozen=True, slots=True, order=True)
class StrengthClass:
    """Characteristic strengths in N/mm²."""

    f_ck: float
    f_ck_cube: float
    name: str
    # How the name was read, where that is an assumption.
    note: str = ""


@lru_cache(maxsize=4096)
def is_lightweight(text: str) -> bool:
    return _LIGHTWEIGHT.search(text.upper()) is not None


@lru_cache(maxsize=4096)
def parse_strength_class(text: str, *, short_forms: bool = True) -> StrengthClass | None:
    """The lowest class of normal concrete that the text names.

    Short forms such as B35 are also common as marks, so leave them out for a part's name.
    """
    if is_lightweight(text):
        return None
    text = text.upper().translate(_CYRILLIC)
    pairs = [(int(f_ck), int(cube)) for f_ck, cube in _PAIR.findall(text)]
    found = [StrengthClass(a, b, f"C{a}/{b}") for a, b in pairs if 8 <= a <= 120 and a < b <= 1.4 * a]
    if short_forms and not found:
        singles = [(letter, int(number)) for letter, number in _SINGLE.findall(text)]
        found = [from_cube_strength(f"{letter}{cube}", cube) for letter, cube in singles if 10 <= cube <= 115]
    return min(found, default=None)


@lru_cache(maxsize=4096)
def named_strengths(text: str, *, short_forms: bool = True) -> tuple[tuple[str, float], ...]:
    """The single strengths that a name gives, as written and in N/mm². They need not be plausible.

    Short forms have no unit, and so are left out for a part's name too.
    """
    text, found = unicodedata.normalize("NFKC", text), []
    lower = text.lower() if len(text.lower()) == len(text) else text
    for stress in _STRESS.finditer(lower):
        number = (
            re.sub(r"\D", "", stress["grouped"]) if stress["grouped"] else stress["plain"].replace(",", ".")
        )
        unit = {"n": "mpa", "kg": "kg/cm2", "kn": "kn/cm2"}.get(
            re.split("[ /_f]|mm|cm", stress["unit"])[0], stress["unit"]
        )
        found.append((text[stress.start() : stress.end()].strip(), float(number) * STRESSES[unit]))
    if short_forms and not found:
        found += ((text[g.start() : g.end()], float(g[1])) for g in _GRADE.finditer(lower) if int(g[1]) >= 10)
        found += ((f"{psi} (psi)", int(psi) * STRESSES["psi"]) for psi in _BARE_PSI.findall(lower))
        pairs = _BARE_PAIR.findall(lower)
        found += ((f"{a}/{b}", float(b)) for a, b in pairs if _CYLINDER.get(int(b)) == int(a))
    return tuple(found)


@lru_cache(maxsize=4096)
def possible_strength(text: str) -> float | None:
    """The least that a number in a material's name could mean, as in "Concrete 20". It may be a mark too."""
    lower = unicodedata.normalize("NFKC", text).lower()
    found = [float(number) for number in _POSSIBLE.findall(lower) + _POSSIBLE_KPA.findall(lower)]
    found += (int(number) * STRESSES["kg/cm2"] for number in _POSSIBLE_KILOS.findall(lower))
    return min((max(strength, LEAST_STRENGTH) for strength in found), default=None)


def is_misspelt_class(text: str) -> bool:
    """Such as "C40/30"."""
    return _PAIR.search(text.upper().translate(_CYRILLIC)) is not None and parse_strength_class(text) is None


@lru_cache(maxsize=256)
def cylinder_strength(cube: float) -> float:
    """Between two classes it stays within theirs, so that a higher strength never gives less."""
    lower = max((f_ck for other, f_ck in _CYLINDER.items() if other <= cube), default=0)
    upper = min((f_ck for other, f_ck in _CYLINDER.items() if other >= cube), default=cube)
    return min(max(cube * 4 / 5, lower), upper)


def from_cube_strength(written: str, cube: int) -> StrengthClass:
    # B35 is a cube strength by DIN 1045 and NEN 6720 and a cylinder strength in Norway; C30 is either too.
    f_ck = int(cylinder_strength(cube))
    name = f"C{f_ck}/{cube}"
    note = (
        f"{written} is read as a cube strength, {name}: the lowest of its national meanings; "
        "write the class in full if it is higher"
    )
    return StrengthClass(f_ck, cube, name, note)
