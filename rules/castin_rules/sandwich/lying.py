"""What the connectors carry while a panel lies with its facing below."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from castin_rules.result import Check, Status
from castin_rules.sandwich.layout import FacingPiece, PinSite
from castin_rules.sandwich.loads import GAMMA_G, STATICS
from castin_rules.sandwich.normal_forces import by_stiffness, lacks
from castin_rules.sandwich.products import DiagonalTie
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.sharing import (
    PLATE,
    Connector,
    NotSharedError,
    Shares,
    carrying,
    share,
    stiffness_wanted,
)
from castin_rules.sandwich.withholding import withheld

_WHILE = "while the panel lies flat, its facing"


class Lying(NamedTuple):
    """A stage in which the facing hangs below the bearing layer."""

    name: str
    # On the facing's weight.
    factor: float
    # In kN/m².
    adhesion: float


def check_lying(piece: FacingPiece, stages: Sequence[Lying], settings: Settings) -> Iterator[Check]:
    """One check for the connectors of each product, which shows the worst of them."""
    connectors = carrying(piece)
    try:
        shares = _shares(piece, settings)
    except NotSharedError as error:
        if connectors:
            ids = [connector.global_id for connector in connectors]
            yield Check("sandwich.lying", ids, STATICS, stages[0].name).skip(str(error))
        return
    groups: dict[tuple[object, ...], list[Connector]] = defaultdict(list)
    for connector in connectors:
        is_rated = isinstance(connector, PinSite) or connector.product.table
        groups[(connector.product.name, connector.rating) if is_rated else ()].append(connector)
    for key, group in groups.items():
        check = Check("sandwich.lying", [connector.global_id for connector in group], PLATE)
        most, least, pressed = _recorded(check, group, shares, stages, settings.cladding_weight)
        if key:
            yield _against_its_rating(check, group[0], most, least, pressed, stiffness_wanted(piece))
        else:
            yield _against_horizontal_load(check, max(most, pressed), settings, stiffness_wanted(piece))


def _shares(piece: FacingPiece, settings: Settings) -> dict[str, Shares]:
    """The plate is not solved where nothing could pass."""
    if unrated := next((pin for pin in piece.pins if pin.rating.tension is None), None):
        raise NotSharedError(f"{_WHILE} hangs on the pins; {lacks(unrated, compression=False)}")
    if not (piece.pins or piece.has_ties or settings.pins_verified):
        raise NotSharedError(f"{_WHILE} hangs on pins, and the model shows none; add pins")
    return share(piece)


def _recorded(
    check: Check,
    group: Sequence[Connector],
    shares: Mapping[str, Shares],
    stages: Sequence[Lying],
    cladding: float,
) -> tuple[float, float, float]:
    """The greatest tension under the worst and the kindest stiffnesses, and the greatest compression."""
    areas = np.hstack([shares[connector.global_id].suction for connector in group])
    weights = np.hstack([shares[connector.global_id].weight for connector in group]) + cladding * areas
    forces = GAMMA_G * np.array([stage.factor * weights + stage.adhesion * areas for stage in stages])
    at, row, node = np.unravel_index(forces.round(6).argmax(), forces.shape)
    stage = stages[int(at)]
    check.load_case = stage.name
    check.steps.add(
        "A", float(areas[row, node]), "m²", "of the facing that the worst of them holds, by the plate"
    )
    check.steps.add(
        "G_k", float(weights[row, node]), "kN", "its share of the weight, with any cladding_weight"
    )
    check.steps.add("ψ", stage.factor, "", "this stage's dynamic factor, on what pulls across the panel")
    check.steps.add("q_adh", stage.adhesion, "kN/m²")
    most = check.steps.add("N_d", float(forces.max()), "kN", f"{GAMMA_G} · (ψ · G_k + q_adh · A)")
    return most, float(forces.max(axis=(0, 2)).min()), -float(forces.min())


def _against_its_rating(
    check: Check, connector: Connector, most: float, least: float, pressed: float, wanted: str
) -> Check:
    rating, product = connector.rating, connector.product
    if rating.tension is None:
        return check.skip(lacks(connector), most, None, "kN")
    check.source = f"{product.cite_figures()}; {PLATE}"
    is_tie = isinstance(product, DiagonalTie)
    holder = f"A pitch of {product.name}" if is_tie else product.name if product.table else "A pin"
    check.conditions.append(
        f"{holder} holds {rating.tension:g} kN at the concrete's strength when it is stripped"
    )
    what = f"{_WHILE} hangs on {'the pins' if isinstance(connector, PinSite) else product.name}"
    check.compare(most, rating.tension, "kN", what)
    way_out = f"add {'ties' if is_tie else 'pins'}, or raise it on a tilting table"
    by_stiffness(check, least > rating.tension, wanted, way_out)
    # Behind an overhang a connector is pressed. Without a figure for that, the insulation is left to take it.
    if rating.compression and pressed > rating.compression and check.status is Status.PASS:
        reason = f"{_WHILE} pries on them, and presses on one with up to {pressed:.1f} kN"
        check.skip(f"{reason}; add pins nearer its edges", pressed, rating.compression, "kN")
    return withheld(check, passing=rating.out_of_range)


def _against_horizontal_load(check: Check, force: float, settings: Settings, wanted: str) -> Check:
    """The other checks of built-in supporting anchors have taken it, and so cover that much."""
    what = f"{_WHILE} pulls on the supporting anchors"
    if check.compare(force, abs(settings.horizontal_load), "kN", what).status is Status.FAIL:
        advice = f"set pins nearer to them, or set horizontal_load = {math.ceil(force)} under [sandwich]"
        advice += f", or give {wanted}" * bool(wanted)
        check.skip(f"{what} with more than they were checked for; {advice}", force, check.capacity, "kN")
    return check
