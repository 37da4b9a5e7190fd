"""Anchors without a head, for which EN 1992-4 has no rule: hooked bolts and ribbed bars."""

from __future__ import annotations

import math

from castin_geometry.model.strength import StrengthClass
from castin_rules.bolts.methods import SECOND_HAND, Approval, Eurocode, Method
from castin_rules.bolts.products import Bolt
from castin_rules.bolts.settings import Settings
from castin_rules.product import AS_MODELLED
from castin_rules.result import Source, Steps

ACI_318 = Source("ACI 318-19", SECOND_HAND)
EN_1992_1_1 = Source("EN 1992-1-1:2004", SECOND_HAND)


class Hooked(Eurocode):
    """Pull-out by ACI 318-19, and the other modes as for a head at the hook's inner face."""

    borrows_from = (ACI_318,)

    def __init__(self, bolt: Bolt, settings: Settings, concrete: StrengthClass | None) -> None:
        super().__init__(bolt, settings, concrete)
        self.length, least = bolt.hook_length or 0.0, 3 * bolt.shank_diameter
        self.without_rule = {"blow_out": "no rule covers a hook so near an edge; move it away, or use a head"}
        if self.length < least - 0.5:
            self.without_rule["pull_out"] = (
                f"its hook is {self.length:.0f} mm long, and no rule covers one below {least:.0f}; "
                "lengthen it, or use a head"
            )

    def cite(self, name: str) -> str:
        return (
            f"{ACI_318.cite('17.6.3.2.2(b)')}; {AS_MODELLED.cite('')}"
            if name == "pull_out"
            else super().cite(name)
        )

    def pull_out(self, steps: Steps) -> float:
        d = steps.add("d", self.bolt.shank_diameter, "mm", "shank")
        steps.add("l_h", self.length, "mm", "from the shank's inner face to the hook's tip, as modelled")
        e_h = steps.add("e_h", min(self.length, 4.5 * d), "mm", "min(l_h; 4.5 · d)")
        force = 0.9 * self.concrete_strength(steps) * e_h * d / 1000
        return steps.add("N_Rk,p", force, "kN", "0.9 · f_ck · e_h · d / 1000")


class Bonded(Eurocode):
    """Bond by EN 1992-1-1 clause 8.4, with no reduction of the length for cover, links or pressure."""

    borrows_from = (EN_1992_1_1,)

    def __init__(self, bolt: Bolt, settings: Settings, concrete: StrengthClass | None) -> None:
        super().__init__(bolt, settings, concrete)
        self.length, least = bolt.bond_length or 0.0, max(10 * bolt.shank_diameter, 100.0)
        self.waived = {
            "blow_out": "not required: a bar has no head",
            "cone": "not required: the lap with the member's bars takes its place",
        }
        shear = "no rule covers a bar without a head in shear; carry the shear otherwise, or use a head"
        self.without_rule = dict.fromkeys(("pry_out", "edge_failure"), shear)
        if self.length < least - 0.5:
            self.without_rule["pull_out"] = (
                f"it is bonded over {self.length:.0f} mm, and needs {least:.0f} for any rule; lengthen it"
            )

    def cite(self, name: str) -> str:
        if name in ("pull_out", "cone"):
            return f"{EN_1992_1_1.cite('clause 8.4')}; {AS_MODELLED.cite('')}"
        return super().cite(name)

    def pull_out(self, steps: Steps) -> float:
        d = steps.add("d", self.bolt.shank_diameter, "mm", "bar")
        steps.add("l_b", self.length, "mm", "in bond, as modelled")
        f_ck = steps.add("f_ck", min(self.strength or 0.0, 50.0), "N/mm²", "concrete class, at most 50")
        good = self.settings.good_bond
        quality = steps.add(
            "η_1", 1.0 if good else 0.7, "", "good bond" if good else "poor bond, unless stated"
        )
        quality *= steps.add("η_2", min((132 - d) / 100, 1.0), "", "min((132 − d) / 100; 1)")
        bond = 2.25 * quality * 0.21 * f_ck ** (2 / 3)
        steps.add("f_bk", bond, "N/mm²", "2.25 · η_1 · η_2 · 0.21 · f_ck ^ (2 / 3)")
        return steps.add("N_Rk,p", math.pi * d * self.length * bond / 1000, "kN", "π · d · l_b · f_bk / 1000")


def method_for(bolt: Bolt, settings: Settings, concrete: StrengthClass | None) -> Method:
    if bolt.approved and settings.code == "approval":
        return Approval(bolt, bolt.approved, settings, concrete)
    method = Hooked if bolt.hook_length is not None else Bonded if bolt.bond_length is not None else Eurocode
    return method(bolt, settings, concrete)
