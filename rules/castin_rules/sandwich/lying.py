"""What the connectors carry while a panel lies with its facing below."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from castin_rules.result import Check, Status
from castin_rules.sandwich.layout import FacingPiece, PinSite, Support
from castin_rules.sandwich.loads import GAMMA_G, STATICS
from castin_rules.sandwich.normal_forces import by_stiffness, lacks
from castin_rules.sandwich.products import DiagonalTie, OwnAnchor
from castin_rules.sandwich.scope import leaning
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
    dynamic_factor: float
    # In kN/m².
    adhesion: float
    # The share of the weight that pulls across the panel: 1, unless it only leans.
    part: float = 1.0

    @property
    def factor(self) -> float:
        return self.part * self.dynamic_factor


def check_lying(
    piece: FacingPiece, stages: Sequence[Lying], settings: Settings, raised: Mapping[Support, float]
) -> Iterator[Check]:
    """One check for the connectors of each product, which shows the worst of them.

    `raised` are the design loads in the panel's plane once it is upright, without a dynamic factor.
    """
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
            _against_its_rating(check, group[0], most, least, pressed, stiffness_wanted(piece))
            if check.status is Status.PASS:
                _while_it_rises(check, group, shares, stages, raised, settings.cladding_weight, piece)
            yield withheld(check, passing=next(filter(None, (leaning(one.crossing) for one in group)), ""))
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


def _while_it_rises(
    check: Check,
    group: Sequence[Connector],
    shares: Mapping[str, Shares],
    stages: Sequence[Lying],
    raised: Mapping[Support, float],
    cladding: float,
    piece: FacingPiece,
) -> None:
    """Between lying and upright the weight acts both ways, and for some products the two shares add up."""
    used = []
    for one in group:
        product, load, tension = one.product, one.rating.load, one.rating.tension
        if isinstance(one, Support) and isinstance(product, OwnAnchor) and product.interacts and load:
            assert tension is not None
            own, along = shares[one.global_id], raised.get(one, 0.0) / (load * len(one.nodes))
            across = GAMMA_G * np.maximum(own.weight + cladding * own.suction, 0.0) / tension
            for stage in stages:
                # across · sin + along · cos is greatest at this sine, if the panel leans that far.
                sine = np.minimum(stage.part, across / np.maximum(np.hypot(across, along), 1e-12))
                rising = stage.dynamic_factor * (across * sine + along * np.sqrt(1 - sine**2))
                stuck = stage.factor * across + GAMMA_G * stage.adhesion * own.suction / tension
                stuck += stage.dynamic_factor * along * math.sqrt(1 - stage.part**2)
                used.append((np.maximum(rising, stuck).max(axis=1), stage.name))
    if not used:
        return
    worst, name = max(used, key=lambda one: round(float(one[0].max()), 6))
    most = check.steps.add("η", float(worst.max()), "", "η_N + η_V, at the worst angle as the panel rises")
    if most > 1:
        check.load_case = name
        what = f"as the panel rises, the shares of {group[0].product.name} across it and in its plane add up"
        check.compare(100 * most, 100, "%", what)
        is_certain = np.max([one for one, _ in used], axis=0).min() > 1
        by_stiffness(check, is_certain, stiffness_wanted(piece), "add more, or raise it on a tilting table")


def _against_horizontal_load(check: Check, force: float, settings: Settings, wanted: str) -> Check:
    """The other checks of built-in supporting anchors have taken it, and so cover that much."""
    what = f"{_WHILE} pulls on the supporting anchors"
    if check.compare(force, abs(settings.horizontal_load), "kN", what).status is Status.FAIL:
        advice = f"set pins nearer to them, or set horizontal_load = {math.ceil(force)} under [sandwich]"
        advice += f", or give {wanted}" * bool(wanted)
        check.skip(f"{what} with more than they were checked for; {advice}", force, check.capacity, "kN")
    return check
