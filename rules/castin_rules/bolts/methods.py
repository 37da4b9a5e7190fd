"""Where the approval and EN 1992-4 differ in their constants and in the bolt's own resistances."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

from castin_geometry.model.strength import StrengthClass
from castin_rules.bolts.products import Approved, Bolt
from castin_rules.bolts.settings import Settings
from castin_rules.product import AS_MODELLED, OWN_DATA
from castin_rules.result import Source, Steps

SECOND_HAND = "from secondary sources, not checked against the standard's text"
EN_1992_4 = Source("EN 1992-4:2018", SECOND_HAND)
STRENGTH_CAP = 60.0
# The symbol of the embedment that is left below a step or a slope.
LOWERED = "h_ef,red"


class _Clause(NamedTuple):
    approval: str
    # Empty where the product's own data are the source, or the check is the approval's alone.
    eurocode: str


_CLAUSES = {
    "layout": _Clause("sections 1.2 and 3.1.1", "clause 1.2"),
    "concrete": _Clause("section 1.2", "clause 1.5"),
    "embedment": _Clause("tables 1 and 3", ""),
    "edge_distance": _Clause("section 3.1.2, table 3", ""),
    "spacing": _Clause("section 3.1.2, table 3", ""),
    "thickness": _Clause("eq. 3.1", ""),
    "hole_clearance": _Clause("table 3.1", "clause 6.2.2"),
    "group_overlap": _Clause("annex 9", "clause 7.2.1.4"),
    "compression": _Clause("section 3.1.1", "clause 6.2"),
    "steel_tension": _Clause("table 4", "clause 7.2.1.3"),
    "pull_out": _Clause("table 5", "clause 7.2.1.5"),
    "blow_out": _Clause("eq. 3.7", "clause 7.2.1.8"),
    "cone": _Clause("eq. 3.8", "clause 7.2.1.4"),
    "splitting": _Clause("eq. 3.5", "clause 7.2.1.7"),
    "tension_bars": _Clause("annex 12", "clause 7.2.1.9"),
    "tension_bars_bond": _Clause("annex 12", "clause 7.2.1.9"),
    "steel_shear": _Clause("table 6, annex 13", "clause 7.2.2.3"),
    "pry_out": _Clause("eq. 3.9", "clause 7.2.2.4"),
    "edge_failure": _Clause("eq. 3.10", "clause 7.2.2.5"),
    "shear_bars": _Clause("table 7, annex 19", "clause 7.2.2.6"),
    "interaction": _Clause("eq. 3.4", "clause 7.2.3"),
    "member_shear": _Clause("section 3.2.5, table 3.4", ""),
}


class Method(ABC):
    """Resistances are characteristic values of one bolt, in kN and Nm."""

    source: Source
    # The strength that its formulas take, and its symbol; None if the class is not known.
    strength: float | None
    strength_symbol: str
    gamma_concrete: float
    gamma_bars: float
    k_cone: float
    k_blow_out: float
    k_edge: float
    # On the sine in ψ_α,V.
    k_angle: float
    # What its resistances rely on, whatever the mode.
    scope: tuple[str, ...]
    borrows_from: tuple[Source, ...] = ()

    def __init__(self, bolt: Bolt, settings: Settings) -> None:
        self.bolt, self.settings = bolt, settings
        # By a check's name: why it is not required, or why it cannot be made.
        self.waived: dict[str, str] = {}
        self.without_rule: dict[str, str] = {}

    def concrete_strength(self, steps: Steps) -> float:
        assert self.strength is not None
        return steps.add(self.strength_symbol, self.strength, "N/mm²", "concrete class, at most 60")

    @abstractmethod
    def cite(self, name: str) -> str: ...

    @abstractmethod
    def steel_tension(self, steps: Steps) -> tuple[float, float]:
        """N_Rk,s and γ_Ms,N."""

    @abstractmethod
    def steel_shear(self, steps: Steps, in_group: bool) -> tuple[float, float]:
        """V_Rk,s without a lever arm, and γ_Ms,V."""

    @abstractmethod
    def bending(self, steps: Steps) -> tuple[float, float]:
        """M⁰_Rk,s and α_M."""

    @abstractmethod
    def head_area(self, steps: Steps) -> float: ...

    @abstractmethod
    def pull_out(self, steps: Steps) -> float: ...

    @abstractmethod
    def pry_out_factor(self, steps: Steps) -> float: ...

    @abstractmethod
    def bearing(self, steps: Steps) -> tuple[float, float]:
        """The diameter d and the length l_f that bear on the concrete in shear."""

    @property
    def _has_bars(self) -> bool:
        return bool(self.settings.tension_bars or self.settings.shear_bars)

    def _ring(self, steps: Steps, head: float, origin: str) -> float:
        steps.add("d_1", self.bolt.shank_diameter, "mm", "shank")
        steps.add("d_2", head, "mm", origin)
        area = math.pi / 4 * (head**2 - self.bolt.shank_diameter**2)
        return steps.add("A_h", area, "mm²", "π / 4 · (d_2 ^ 2 − d_1 ^ 2)")


class Approval(Method):
    strength_symbol = "f_ck,cube"
    gamma_concrete, gamma_bars = 1.5, 1.15
    k_cone, k_blow_out, k_edge, k_angle = 8.5, 8.0, 1.6, 0.4
    scope = (
        "The bolts hold a precast column by the maker's own column shoes.",
        "The joint and the pockets are fully grouted with high-strength, low-shrinkage mortar.",
        "The load is predominantly static, the concrete is of normal weight, and no fire rating is required.",
        "The member is designed for passing the bolts' loads on.",
    )

    def __init__(
        self, bolt: Bolt, table: Approved, settings: Settings, concrete: StrengthClass | None
    ) -> None:
        super().__init__(bolt, settings)
        self.table, self.source = table, bolt.source
        self.strength = min(concrete.f_ck_cube, STRENGTH_CAP) if concrete else None

    def cite(self, name: str) -> str:
        return self.source.cite(_CLAUSES[name].approval)

    def steel_tension(self, steps: Steps) -> tuple[float, float]:
        return steps.add("N_Rk,s", self.table.tension, "kN", "table 4"), steps.add("γ_Ms,N", 1.4)

    def steel_shear(self, steps: Steps, in_group: bool) -> tuple[float, float]:
        return steps.add("V_Rk,s", self.table.shear, "kN", "table 6"), steps.add("γ_Ms,V", 1.25)

    def bending(self, steps: Steps) -> tuple[float, float]:
        moment = steps.add("M⁰_Rk,s", self.table.bending, "Nm", "table 6")
        return moment, steps.add("α_M", 1.0, "", "no restraint is granted (erratum B6)")

    def head_area(self, steps: Steps) -> float:
        return self._ring(steps, self.bolt.head_diameter, "head")

    def pull_out(self, steps: Steps) -> float:
        return steps.add("N_Rk,p", self.table.pull_out, "kN", "table 5, for every class (erratum B3)")

    def pry_out_factor(self, steps: Steps) -> float:
        if self._has_bars:
            return steps.add("k_cp", 1.5, "", "with supplementary bars of either kind (erratum B10)")
        return steps.add("k_cp", 2.0, "", "without supplementary bars")

    def bearing(self, steps: Steps) -> tuple[float, float]:
        d = steps.add("d", self.bolt.thread_diameter, "mm", "thread")
        return d, steps.add("l_f", min(self.bolt.h_ef, 8 * d), "mm", "min(h_ef; 8 · d)")


class Eurocode(Method):
    source = EN_1992_4
    strength_symbol = "f_ck"
    k_angle = 0.5
    scope: tuple[str, ...] = (
        "The fixture is stiff enough to stay plane.",
        "The load is static, with no fatigue, earthquake or fire, and the concrete is of normal weight.",
        "The member is designed for passing the anchors' loads on, its shear resistance included.",
    )

    def __init__(self, bolt: Bolt, settings: Settings, concrete: StrengthClass | None) -> None:
        super().__init__(bolt, settings)
        self.strength = min(concrete.f_ck, STRENGTH_CAP) if concrete else None
        self.gamma_concrete, self.gamma_bars = settings.gamma_concrete, settings.gamma_bars
        self.k_cone, self.k_blow_out, self.k_edge = (8.9, 8.7, 1.7) if settings.cracked else (12.7, 12.2, 2.4)

    def cite(self, name: str) -> str:
        clause = _CLAUSES[name].eurocode
        if self.bolt.modelled:
            own = [source.cite("") for source in dict.fromkeys((self.bolt.source, AS_MODELLED))]
            return "; ".join([self.source.cite(clause), *own] if clause else own)
        if not clause:
            return self.bolt.source.cite("")
        # The built-in bolts' data still come from their own source, expired or second-hand.
        built_in = self.bolt.source.status != OWN_DATA
        return self.source.cite(clause) + (f"; {self.bolt.source.cite('')}" if built_in else "")

    def steel_tension(self, steps: Steps) -> tuple[float, float]:
        bolt = self.bolt
        force = self._section(steps)
        force = _capped(steps, "N_Rk,s", force, "kN", "A_s · f_uk / 1000", bolt.steel_tension)
        if self.settings.gamma_steel_tension:
            return force, steps.add("γ_Ms,N", self.settings.gamma_steel_tension, "", "project file")
        gamma = max(1.2 * bolt.f_uk / bolt.f_yk, 1.4)
        return force, steps.add("γ_Ms,N", gamma, "", "max(1.2 · f_uk / f_yk; 1.4)")

    def steel_shear(self, steps: Steps, in_group: bool) -> tuple[float, float]:
        bolt = self.bolt
        force = self._section(steps) * steps.add("k_6", 0.6 if bolt.f_uk <= 500 else 0.5)
        force = _capped(steps, "V⁰_Rk,s", force, "kN", "k_6 · A_s · f_uk / 1000", bolt.steel_shear)
        force *= steps.add("k_7", 0.8 if bolt.brittle and in_group else 1.0)
        formula = "k_7 · V⁰_Rk,s"
        d = bolt.socket_diameter or bolt.shank_diameter
        if bolt.h_ef < 5 * d and (self.strength or 0.0) < 20:
            force *= steps.add("k_short", 0.8, "", "shallower than 5 diameters, in concrete below C20/25")
            formula = f"k_short · {formula}"
        steps.add("V_Rk,s", force, "kN", formula)
        if self.settings.gamma_steel_shear:
            return force, steps.add("γ_Ms,V", self.settings.gamma_steel_shear, "", "project file")
        if bolt.f_uk <= 800 and bolt.f_yk / bolt.f_uk <= 0.8:
            return force, steps.add("γ_Ms,V", max(bolt.f_uk / bolt.f_yk, 1.25), "", "max(f_uk / f_yk; 1.25)")
        return force, steps.add("γ_Ms,V", 1.5, "", "high strength or high yield ratio")

    def bending(self, steps: Steps) -> tuple[float, float]:
        bolt = self.bolt
        modulus = math.pi / 32 * (4 * bolt.stress_area / math.pi) ** 1.5
        steps.add("W_el", modulus, "mm³", "π / 32 · (4 · A_s / π) ^ 1.5")
        moment = 1.2 * modulus * bolt.f_uk / 1000
        moment = _capped(steps, "M⁰_Rk,s", moment, "Nm", "1.2 · W_el · f_uk / 1000", bolt.steel_bending)
        if self.settings.restrained:
            return moment, steps.add("α_M", 2.0, "", "the fixture cannot rotate")
        return moment, steps.add("α_M", 1.0, "", "the fixture can rotate")

    def head_area(self, steps: Steps) -> float:
        bolt = self.bolt
        if bolt.bearing_area is not None:
            origin = "as modelled, within the shank and 6 times the head's height"
            return steps.add("A_h", bolt.bearing_area, "mm²", origin)
        head = min(bolt.head_diameter, 6 * bolt.head_height + bolt.shank_diameter)
        return self._ring(steps, head, "head, at most the shank and 6 times its height")

    def pull_out(self, steps: Steps) -> float:
        k_2 = steps.add("k_2", 7.5 if self.settings.cracked else 10.5)
        force, highest = k_2 * self.head_area(steps) / 1000, self.bolt.pull_out_f_ck
        if (f_ck := self.concrete_strength(steps)) > highest:
            return steps.add("N_Rk,p", force * highest, "kN", f"k_2 · A_h · min(f_ck; {highest:g}) / 1000")
        return steps.add("N_Rk,p", force * f_ck, "kN", "k_2 · A_h · f_ck / 1000")

    def pry_out_factor(self, steps: Steps) -> float:
        h_ef = next((step.value for step in steps if step.symbol == LOWERED), self.bolt.h_ef)
        k_8 = steps.add("k_8", 1.0 if h_ef < 60 else 2.0)
        if self._has_bars:
            return steps.add("k_cp", 0.75 * k_8, "", "0.75 · k_8")
        return steps.add("k_cp", k_8, "", "k_8")

    def bearing(self, steps: Steps) -> tuple[float, float]:
        bolt = self.bolt
        d = steps.add("d", bolt.socket_diameter or bolt.shank_diameter, "mm", "outer diameter")
        length, symbol = bolt.h_ef, "h_ef"
        if bolt.socket_length:
            length, symbol = steps.add("l_s", bolt.socket_length, "mm", "socket"), "l_s"
        if d <= 24:
            return d, steps.add("l_f", min(length, 12 * d), "mm", f"min({symbol}; 12 · d)")
        return d, steps.add("l_f", min(length, max(8 * d, 300)), "mm", f"min({symbol}; max(8 · d; 300))")

    def _section(self, steps: Steps) -> float:
        """A_s · f_uk in kN."""
        bolt = self.bolt
        if all(step.symbol != "A_s" for step in steps):
            steps.add("A_s", bolt.stress_area, "mm²", bolt.section_origin)
            steps.add("f_uk", bolt.f_uk, "N/mm²", bolt.steel_origin)
            steps.add("f_yk", bolt.f_yk, "N/mm²", bolt.steel_origin)
        return bolt.stress_area * bolt.f_uk / 1000


def _capped(steps: Steps, symbol: str, value: float, unit: str, formula: str, makers: float | None) -> float:
    if makers is not None and makers < value:
        return steps.add(symbol, makers, unit, "the maker's value")
    return steps.add(symbol, value, unit, formula)
