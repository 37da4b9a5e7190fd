"""What the opinion's families share: the concrete strength, and the steel of a shank or a sleeve."""

from __future__ import annotations

import math

from castin_rules.lifting.products import Socket
from castin_rules.lifting.resistance import GAMMA_STEEL, Modes, sentence
from castin_rules.reinforcement.anchorage import bar_area

# Section 5.2.1 admits no test in stronger concrete.
GREATEST_STRENGTH = 25.0
CUBES = "The cube strength refers to 200 mm cubes; on 150 mm cubes it is 5 % more"
CUBES_NOTE = "strengths are of 200 mm cubes (L26)"
# In mm²/m.
MESH_AREA = 188
MESH_PITCH = 150.0


def strength_step(modes: Modes, strength: float) -> float:
    return modes.steps.add("β_w", strength, "N/mm²", "at this stage; at most 25 counts")


def steel(modes: Modes, area: float, f_uk: float, inclined: bool) -> float:
    """Eq. 5.26, after the step A_s. Returns the elliptical resistance at 45°, only to report (L16)."""
    modes.given({"f_uk": f_uk}, "N/mm²")
    tension = modes.steps.add("N_uk", area * f_uk / 1000, "kN", "A_s · f_uk / 1000")
    modes.add("the steel", "F_s", tension / GAMMA_STEEL, "N_uk / 3")
    shear = 0.6 * tension
    ellipse = math.sqrt(2 / (tension**-2 + shear**-2))
    if inclined:
        modes.steps.add("V_uk", shear, "kN", "0.6 · N_uk")
        modes.steps.add("R_45", math.hypot(tension, shear) / math.sqrt(2), "kN", "√((N_uk² + V_uk²) / 2)")
        modes.steps.add("R_45,ell", ellipse, "kN", "√(2 / (1 / N_uk² + 1 / V_uk²))")
    return ellipse


def sleeve_steel(modes: Modes, product: Socket, inclined: bool) -> str:
    """Returns the warning, where one is due."""
    area = bar_area(product.sleeve) - bar_area(product.thread)
    modes.steps.add("A_s", area, "mm²", "of the sleeve")
    safety = steel(modes, area, product.f_uk, inclined) / product.rated
    if inclined and safety < GAMMA_STEEL:
        return f"at 45° and the rated load the sleeve's safety may be only {safety:.2f}, not 3"
    return ""


def socket_note(warning: str, *notes: str) -> str:
    """`warning` is that of `sleeve_steel`."""
    return sentence([CUBES_NOTE, warning and "the sleeve's safety is by the elliptical rule (L16)", *notes])


def socket_gear(transverse: bool) -> str:
    if transverse:
        return "The matching BGW swivel, type B, seated flush with the concrete; no rope loop"
    return "The matching BGW rope loop (up to 45°) or swivel"
