"""The load on a supporting anchor or a diagonal tie of the user's own, against its maker's table."""

from __future__ import annotations

from castin_geometry.model.reasons import waiting
from castin_rules.result import Check, Status
from castin_rules.sandwich.layout import Support
from castin_rules.sandwich.loads import STRONGER, Loads
from castin_rules.sandwich.normal_forces import NO_ACTIONS, Pull, by_stiffness, lacks
from castin_rules.sandwich.products import DiagonalTie, OwnAnchor
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.withholding import withheld


def check_own_load(
    support: Support, product: OwnAnchor, loads: Loads, settings: Settings, pull: Pull | None
) -> Check:
    check, force = loads.start("sandwich.rated_load", support, product.cite())
    rating, is_tie = support.rating, isinstance(product, DiagonalTie)
    if force is None or rating.load is None:
        return check.skip(loads.why_unloaded if force is None else rating.out_of_range, force, None, "kN")
    check.conditions += product.table.conditions
    pitches = f", for {len(support.nodes)} pitches" * is_tie
    rated = check.steps.add("F_V,Rd", rating.load * len(support.nodes), "kN", f"{product.name}{pitches}")
    least, most, unknown = (0.0, 0.0, "") if loads.hung else _used_across(check, support, settings, pull)

    def left(used: float) -> float:
        return rated * max(1 - used, 0.0) if product.interacts else rated

    what = "its load in the panel's plane, against the maker's"
    if product.interacts and most:
        check.steps.add("F_V,Rd,red", left(most), "kN", "F_V,Rd · (1 − η_N)" if most < 1 else "none is left")
        what += ", less what the force across the panel uses"
    check.compare(force, left(most), "kN", what)
    if most > 1 and (check.status is Status.PASS or not left(most)):
        check.compare(100 * most, 100, "%", "the force across the panel alone, against its resistance")
    is_certain = least > 1 or force > left(least) or pull is None
    by_stiffness(check, is_certain, pull.wanted if pull else "", "add ties" if is_tie else STRONGER)
    return withheld(check, loads.unknown, loads.unbalanced or rating.out_of_range or unknown)


def _used_across(
    check: Check, support: Support, settings: Settings, pull: Pull | None
) -> tuple[float, float, str]:
    """The least and the most of its resistance across the panel that is used, and why it may be more."""
    rating, is_tie = support.rating, isinstance(support.product, DiagonalTie)
    # The default belongs to the built-in anchors' type tests, and a tie has no one load.
    is_stated = "horizontal_load" in settings.model_fields_set and not is_tie
    least = most = 0.0
    if is_stated:
        across = check.steps.add("F_H,d", abs(settings.horizontal_load), "kN", "magnitude of horizontal_load")
        least = most = across / min(filter(None, (rating.tension, rating.compression)))
    if pull and not pull.unknown:
        used = pull.used(rating.tension, rating.compression)
        least, most = max(least, float(used.min())), max(most, float(used.max()))
    check.steps.add("η_N", most, "", "the share of its resistance across the panel that is used")
    if is_tie and settings.pins_verified:
        check.conditions.append(
            "wind and temperature on the ties, together with this load, are verified elsewhere"
        )
        return least, most, ""
    if is_stated:
        return least, most, lacks(support)
    if pull is None:
        stated = "give the force of wind and temperature on each anchor as horizontal_load"
        if settings.pins_verified:
            return least, most, waiting(f"{stated} under [sandwich]", "sandwich", "horizontal_load")
        return least, most, NO_ACTIONS + f", or {stated}" * (not is_tie)
    if reason := pull.unknown or pull.too_low:
        return least, most, reason + ("" if is_tie else "; or give horizontal_load")
    return least, most, lacks(support)
