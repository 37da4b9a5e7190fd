"""Wind and temperature on a facing, and how they combine. Pressures are characteristic, in kN/m²."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from castin_geometry.solids.frame import Array
from castin_rules.result import Source, Steps
from castin_rules.sandwich.settings import Settings

WIND_CODE = Source("EN 1991-1-4:2005", "recommended values, model-transcribed from secondary sources")
GAMMA_Q, PSI_0 = 1.5, 0.6
# Table 4.1: z_0 and z_min in m.
_TERRAIN = {"0": (0.003, 1.0), "I": (0.01, 1.0), "II": (0.05, 2.0), "III": (0.3, 5.0), "IV": (1.0, 10.0)}
_HIGHEST = 200.0
_AIR = 1.25
# c_pe,1 of table 7.1. With the wind from another side, any wall is windward (+1.0) and leeward (−0.7).
_SUCTION = {"A": -1.4, "B": -1.1, "C": -0.7}
_PRESSURE = 1.0
_SITE = ("wind_speed", "terrain", "building_height")
_KEYS = frozenset({*_SITE, "wind_pressure", "wind_zone", "wind_coefficients", "temperature_gradient"})
NO_WIND = "wind_pressure (or wind_speed, terrain and building_height)"


class Actions(NamedTuple):
    """What is not known is 0."""

    suction: float
    pressure: float
    # In K through the facing, of either sign.
    gradient: float
    steps: Steps
    # The keys that are still to be given; empty if none is.
    missing: str

    def combined(self, wind: Array, curling: Array) -> tuple[Array, Array]:
        """The design tension and compression, from the tension under 1 kN/m² of suction and under 1 K."""
        thermal = self.gradient * np.abs(curling)

        def with_thermal(blown: Array) -> Array:
            return np.asarray(GAMMA_Q * np.maximum(blown + PSI_0 * thermal, PSI_0 * blown + thermal))

        sucked, pressed = self.suction * wind, -self.pressure * wind
        return with_thermal(np.maximum(sucked, pressed)), with_thermal(-np.minimum(sucked, pressed))


def peak_pressure(steps: Steps, speed: float, terrain: str, height: float, orography: float = 1.0) -> float:
    """q_p by EN 1991-1-4, 4.3 to 4.5, from v_b in m/s and the height in m."""
    roughness, lowest = _TERRAIN[terrain]
    steps.add("v_b", speed, "m/s", "wind_speed")
    steps.add("z_0", roughness, "m", f"terrain {terrain}")
    z = steps.add("z", max(height, lowest), "m", f"building_height, and at least {lowest:g} m")
    steps.add("c_o", orography, "", "orography")
    k_r = steps.add("k_r", 0.19 * (roughness / 0.05) ** 0.07, "", "0.19 · (z_0 / 0.05)^0.07")
    c_r = steps.add("c_r", k_r * math.log(z / roughness), "", "k_r · ln(z / z_0)")
    turbulence = steps.add("I_v", 1 / (orography * math.log(z / roughness)), "", "1 / (c_o · ln(z / z_0))")
    q_b = steps.add("q_b", _AIR / 2 * speed**2 / 1000, "kN/m²", f"{_AIR} · v_b² / 2000")
    peak = (1 + 7 * turbulence) * (c_r * orography) ** 2 * q_b
    return steps.add("q_p", peak, "kN/m²", "(1 + 7 · I_v) · c_r² · c_o² · q_b")


def says_anything(settings: Settings) -> bool:
    return not _KEYS.isdisjoint(settings.model_fields_set)


def find_actions(settings: Settings) -> Actions | None:
    """None if the project file says nothing of them, or that they are verified elsewhere."""
    if settings.pins_verified or not says_anything(settings):
        return None
    steps = Steps()
    peak, no_wind = _peak(steps, settings)
    suction = pressure = 0.0
    if not no_wind:
        out, onto = settings.wind_coefficients or (_SUCTION[settings.wind_zone], _PRESSURE)
        origin = "wind_coefficients" if settings.wind_coefficients else f"zone {settings.wind_zone}"
        steps.add("c_pe,s", out, "", origin)
        steps.add("c_pe,p", onto, "", "wind_coefficients" if settings.wind_coefficients else "zone D")
        suction = steps.add("w_s", -out * peak, "kN/m²", "−c_pe,s · q_p")
        pressure = steps.add("w_p", onto * peak, "kN/m²", "c_pe,p · q_p")
    gradient = settings.temperature_gradient
    if gradient is not None:
        steps.add("ΔT", gradient, "K", "temperature_gradient")
    missing = " and ".join(filter(None, (no_wind, "temperature_gradient" * (gradient is None))))
    return Actions(suction, pressure, gradient or 0.0, steps, missing)


def _peak(steps: Steps, settings: Settings) -> tuple[float, str]:
    """q_p, or what to give for it."""
    if settings.wind_pressure is not None:
        return steps.add("q_p", settings.wind_pressure, "kN/m²", "wind_pressure"), ""
    if not (settings.wind_speed and settings.terrain and settings.building_height):
        lacking = [key for key in _SITE if getattr(settings, key) is None]
        return 0.0, NO_WIND if len(lacking) == len(_SITE) else ", ".join(lacking)
    height = settings.building_height / 1000
    if height > _HIGHEST:
        return 0.0, f"wind_pressure (EN 1991-1-4 ends at a height of {_HIGHEST:g} m)"
    return peak_pressure(steps, settings.wind_speed, settings.terrain, height, settings.orography), ""


def actions_assumed(actions: Actions, settings: Settings) -> Iterator[str]:
    if actions.suction:
        zone = (
            ""
            if settings.wind_coefficients
            else f", as in zone {settings.wind_zone} of a closed building's wall"
        )
        yield (
            f"the wind sucks on the facing with {actions.suction:.2f} kN/m² and presses with "
            f"{actions.pressure:.2f}{zone}; the facing is not ventilated, and is no parapet"
        )
        if settings.wind_pressure is None:
            yield "the wind follows EN 1991-1-4 without a national annex; give wind_pressure to follow one"
    elif settings.wind_pressure == 0:
        yield "no wind acts on the facing, as wind_pressure is 0"
    if actions.gradient:
        yield f"either surface of the facing may be {actions.gradient:g} K warmer than the other"
    elif settings.temperature_gradient == 0:
        yield "the facing never curls, as temperature_gradient is 0; a few K can load a pin more than wind"
