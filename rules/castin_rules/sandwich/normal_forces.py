"""What wind and temperature do to each connector, at right angles to the panel. Forces are in kN."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from castin_geometry.model.names import MapKeys
from castin_geometry.model.reasons import quoting, waiting
from castin_geometry.solids.frame import Array
from castin_rules.result import Check, Status, Steps
from castin_rules.sandwich.actions import GAMMA_Q, NO_WIND, PSI_0, Actions
from castin_rules.sandwich.layout import FacingPiece, PinSite
from castin_rules.sandwich.loads import SERVICE, explain
from castin_rules.sandwich.products import DiagonalTie
from castin_rules.sandwich.scope import leaning
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.sharing import (
    EXPANSION,
    PLATE,
    Connector,
    NotSharedError,
    Shares,
    beyond_the_plate,
    carrying,
    modulus_of,
    share,
    stiffness_wanted,
)
from castin_rules.sandwich.withholding import withheld

NO_ACTIONS = waiting(
    f"give {NO_WIND} and temperature_gradient under [sandwich]",
    "sandwich",
    "wind_pressure",
    "wind_speed",
    "terrain",
    "building_height",
    "temperature_gradient",
)
# Returns and ribs that weigh more than this share of the plate change how it bends.
_RIBBED = 0.03
_SOURCE = f"EN 1990's recommended factors; {PLATE}"


@dataclass(frozen=True, eq=False)
class Pull:
    """On one connector. The forces have a row for each set of stiffnesses, and a column for each node."""

    tension: Array
    compression: Array
    shares: Shares | None
    actions: Actions
    # What was assumed of the plate.
    steps: Steps
    # What to give to narrow the forces down.
    wanted: str = ""
    # Why they may be wrong either way, and why they may be too low.
    unknown: str = ""
    too_low: str = ""

    @property
    def least(self) -> float:
        """Of either sign, under the kindest stiffnesses."""
        return 0.0 if self.unknown else float(np.maximum(self.tension, self.compression).max(axis=1).min())

    @property
    def most(self) -> float:
        return float(max(self.tension.max(), self.compression.max()))

    def used(self, tension: float | None, compression: float | None) -> Array:
        """Of these resistances, under each set of stiffnesses."""
        ratios = np.maximum(
            self.tension / (tension or math.inf), self.compression / (compression or math.inf)
        )
        return np.asarray(ratios.max(axis=1))

    def beyond(self, horizontal_load: float) -> str:
        """Why a check under that load does not cover this."""
        if self.unknown or self.most <= horizontal_load:
            return ""
        narrow = f", or give {self.wanted}" if self.wanted and self.least <= horizontal_load else ""
        return waiting(
            f"wind and temperature put up to {self.most:.1f} kN on it, more than horizontal_load; set "
            f"horizontal_load = {math.ceil(self.most)} under [sandwich] with the rated_load for that{narrow}",
            "sandwich",
            "horizontal_load",
            "rated_load",
        )

    def record(self, steps: Steps, as_tension: bool) -> float:
        """The steps to the greatest force of this sign."""
        assert self.shares is not None
        forces = self.tension if as_tension else self.compression
        worst, sense = np.unravel_index(forces.round(6).argmax(), forces.shape), 1 if as_tension else -1
        actions, unit = self.actions, sense * float(self.shares.suction[worst])
        steps += (*actions.steps, *self.steps)
        blown, symbol = max((unit * actions.suction, "w_s"), (-unit * actions.pressure, "w_p"))
        wind = steps.add("N_w", blown, "kN", f"its share of {symbol}, by the plate")
        curling = actions.gradient * abs(float(self.shares.curling[worst]))
        thermal = steps.add("N_T", curling, "kN", "what holds the facing flat against ΔT, by the plate")
        formula = f"N_w + {PSI_0} · N_T" if wind >= thermal else f"{PSI_0} · N_w + N_T"
        return steps.add("N_d", float(forces[worst]), "kN", f"{GAMMA_Q} · ({formula})")


def find_pulls(piece: FacingPiece, actions: Actions | None) -> dict[str, Pull]:
    """By id. Nothing without actions, or for a connector that misses a layer."""
    if actions is None:
        return {}
    too_low = actions.missing and quoting(
        f"give {actions.missing} under [sandwich], as wind and temperature act together", NO_ACTIONS
    )
    try:
        if too_low and not (actions.suction or actions.gradient):
            raise NotSharedError(too_low)
        if not (piece.pins or piece.has_ties):
            raise NotSharedError(
                "it shares wind and temperature with pins, and the model shows none; add pins"
            )
        shares = share(piece)
    except NotSharedError as error:
        nothing = Pull(np.zeros((1, 1)), np.zeros((1, 1)), None, actions, Steps(), unknown=str(error))
        return {connector.global_id: nothing for connector in carrying(piece)}
    steps = Steps()
    steps.add("t", piece.layer.thickness, "mm", "thickness of the facing")
    steps.add("E_cm", modulus_of(piece), "N/mm²", "by the facing's class")
    steps.add("α", EXPANSION * 1e6, "µm/(m·K)", "of concrete")
    unknown, wanted = piece.unknown_connector("take part of the wind"), stiffness_wanted(piece)
    if beyond_the_plate(piece.layer) > _RIBBED:
        too_low = too_low or (
            waiting(
                "the facing's returns or ribs catch wind and stiffen it, which a flat plate does not show; "
                "verify its connectors elsewhere, and set pins_verified = true under [sandwich]",
                "sandwich",
                "pins_verified",
            )
        )
    return {
        key: Pull(*actions.combined(one.suction, one.curling), one, actions, steps, wanted, unknown, too_low)
        for key, one in shares.items()
    }


def check_normal_forces(piece: FacingPiece, pulls: Mapping[str, Pull], settings: Settings) -> Iterator[Check]:
    """Without actions, `horizontal_load` stands for them on supporting anchors."""
    for connector in carrying(piece) if pulls or any(pin.product.table for pin in piece.pins) else ():
        pull, is_pin = pulls.get(connector.global_id), isinstance(connector, PinSite)
        if pull is None and (settings.pins_verified or not (is_pin and connector.product.table)):
            continue
        check = Check("sandwich.normal_force", [connector.global_id], _SOURCE, SERVICE)
        if pull is None or pull.shares is None:
            check.source = connector.product.cite_figures()
            yield check.skip(pull.unknown if pull else NO_ACTIONS)
        elif is_pin or connector.product.table:
            yield withheld(_against_its_rating(check, connector, pull), pull.unknown, pull.too_low)
        else:
            yield withheld(_against_horizontal_load(check, pull, settings), pull.unknown, pull.too_low)


def _against_horizontal_load(check: Check, pull: Pull, settings: Settings) -> Check:
    """Its other checks have taken that, and so cover as much."""
    force = pull.record(check.steps, pull.tension.max() >= pull.compression.max())
    covered = check.steps.add("F_H,d", abs(settings.horizontal_load), "kN", "magnitude of horizontal_load")
    if reason := pull.beyond(covered):
        return check.skip(reason, force, covered, "kN")
    return check.compare(force, covered, "kN", "wind and temperature, against what it is checked for")


def _against_its_rating(check: Check, connector: Connector, pull: Pull) -> Check:
    rating, product = connector.rating, connector.product
    as_tension = pull.used(rating.tension, None).max() >= pull.used(None, rating.compression).max()
    force, name = pull.record(check.steps, as_tension), "tension" if as_tension else "compression"
    check.source = f"{product.cite_figures()}; {check.source}"
    capacity, lacking = rating.tension if as_tension else rating.compression, lacks(connector)
    if capacity is None:
        return check.skip(lacking, force, None, "kN")
    per_pitch = ", for one pitch" * isinstance(product, DiagonalTie)
    check.steps.add("N_Rd", capacity, "kN", f"{product.name} in {name}{per_pitch}")
    check.conditions += presumed(connector)
    check.compare(force, capacity, "kN", f"its {name} under wind and temperature{per_pitch}")
    is_certain = pull.used(rating.tension, rating.compression).min() > 1
    by_stiffness(check, is_certain, pull.wanted, "add connectors near it")
    return withheld(check, passing=lacking or leaning(connector.crossing))


def by_stiffness(check: Check, is_certain: bool, wanted: str, way_out: str) -> Check:
    """A failure stands only if it does under every stiffness that the connectors may have."""
    explain(check, way_out)
    if check.status is Status.FAIL and not is_certain:
        reason = quoting(f"{check.message}, or give {wanted}, as this is at the worst stiffness", wanted)
        check.reopen(reason)
    return check


def presumed(connector: Connector) -> tuple[str, ...]:
    if connector.product.table:
        return connector.product.table.conditions
    return ("the pins' figures in the project file are the maker's for these layers and this insulation",)


def lacks(connector: Connector, compression: bool = True) -> str:
    """Why its resistance across the panel is not wholly known."""
    rating, product = connector.rating, connector.product
    no_compression = compression and rating.compression is None
    if product.table:
        lacking = waiting(
            f"give compression in the loads of {product.name}",
            "product",
            "loads",
            subject=MapKeys(product.name),
        )
        return rating.out_of_range or (lacking if no_compression else "")
    keys = " and ".join(["pin_load"] * (rating.tension is None) + ["pin_compression"] * no_compression)
    return keys and waiting(
        f"give a pin's resistance as {keys} under [sandwich]", "sandwich", "pin_load", "pin_compression"
    )
