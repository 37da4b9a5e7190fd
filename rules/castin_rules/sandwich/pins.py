"""Whether a piece of facing has pins at all, and what of them is left to the user."""

from __future__ import annotations

from collections.abc import Iterator

from castin_geometry.model.reasons import waiting
from castin_rules.result import Check
from castin_rules.sandwich.actions import NO_WIND, says_anything
from castin_rules.sandwich.fixed_point import check_fixed_point
from castin_rules.sandwich.layout import FacingPiece
from castin_rules.sandwich.loads import STATICS, Loads
from castin_rules.sandwich.products import TYPE_TEST
from castin_rules.sandwich.settings import Settings

_VERIFIED = "the pins' forces in service and their grid are verified elsewhere"
_ABSENT = "pins that are not modelled hold the facing normal to its plane, and are verified elsewhere"


def check_pins(piece: FacingPiece, loads: Loads, settings: Settings) -> Iterator[Check]:
    for pin in piece.pins:
        if pin.product.table or pin.rating.max_distance:
            yield check_fixed_point(pin, piece, loads, settings)
    if piece.pins:
        check = Check("sandwich.pins", [pin.global_id for pin in piece.pins], TYPE_TEST)
        check.conditions += _left_to_the_user(piece, settings)
        if check.conditions:
            yield check.decide(True, f"the facing has {len(piece.pins)} pin{'s' * (len(piece.pins) > 1)}")
    elif not (piece.has_ties or piece.strangers or piece.lost_pins):
        check = Check("sandwich.pins", (), STATICS)
        if settings.pins_verified:
            check.conditions.append(_ABSENT)
            yield check.decide(True, "the project file says that the pins are verified elsewhere")
        else:
            yield check.skip(
                waiting(
                    f'no pin holds the facing "{piece.layer.parts[0].name}" against wind and curling; model '
                    "its pins, or, if they are verified elsewhere, set pins_verified = true under "
                    "[sandwich]",
                    "sandwich",
                    "pins_verified",
                )
            )


def _left_to_the_user(piece: FacingPiece, settings: Settings) -> Iterator[str]:
    """Each says what to give under [sandwich] to have it checked."""
    built_in = any(not pin.product.table for pin in piece.pins)
    if settings.pins_verified:
        yield _VERIFIED
    elif built_in and not says_anything(settings):
        yield (
            f"the pins carry wind and temperature; to have that checked, give {NO_WIND}, "
            "temperature_gradient, pin_load and pin_compression under [sandwich]"
        )
    distances = (
        ("grid", "pin_max_spacing", settings.pin_max_spacing or settings.pins_verified),
        ("edge distance", "pin_min_edge_distance", settings.pin_min_edge_distance),
        ("distance to the fixed point", "pin_max_distance", settings.pin_max_distance),
    )
    if built_in and (missing := [(what, key) for what, key, given in distances if not given]):
        names, keys = (_listed(words) for words in zip(*missing, strict=True))
        yield f"the pins keep the maker's {names}; to have that checked, give {keys} under [sandwich]"


def _listed(words: tuple[str, ...]) -> str:
    return f"{', '.join(words[:-1])}{' and ' * (len(words) > 1)}{words[-1]}"
