"""How far a connector is from the point about which the facing shrinks and swells."""

from __future__ import annotations

import numpy as np

from castin_geometry.model.names import MapKeys
from castin_geometry.model.reasons import waiting
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.result import Check
from castin_rules.sandwich.layout import BEARING, FacingPiece, PinSite, Support
from castin_rules.sandwich.loads import Loads, explain
from castin_rules.sandwich.settings import Settings
from castin_rules.sandwich.withholding import withheld


def greatest_distance(connector: Support | PinSite, settings: Settings) -> float | None:
    if connector.product.table or isinstance(connector, PinSite):
        return connector.rating.max_distance
    return settings.max_distance_of(connector.product.name)


def check_fixed_point(
    connector: Support | PinSite, piece: FacingPiece, loads: Loads, settings: Settings
) -> Check:
    product, rating = connector.product, connector.rating
    check = Check("sandwich.fixed_point", [connector.global_id], product.cite_figures())
    if loads.fixed_point is None:
        return check.skip(
            "no anchor holds this piece of the facing, so it has no fixed point; mend the layout"
        )
    furthest = float(np.hypot(*(connector.nodes - loads.fixed_point).T).max())
    distance = check.steps.add("e", furthest, "mm", "to the fixed point")
    if isinstance(connector, Support):
        check.conditions += _restraint(connector, loads.fixed_point)
    limit = greatest_distance(connector, settings)
    if limit is None:
        reason = waiting(
            "the source has no e_max; give the type test's as max_distance under [sandwich]",
            "sandwich",
            "max_distance",
            "max_distances",
        )
        if product.table:
            reason = rating.out_of_range or waiting(
                f"give max_distance in the loads of {product.name}",
                "product",
                "loads",
                subject=MapKeys(product.name),
            )
        return check.skip(reason, distance, None, "mm")
    check.steps.add("e_max", limit, "mm", product.name if product.table else "project file")
    check.compare(distance, limit, "mm", "its distance to the fixed point", slack=TOLERANCE)
    explain(check, "move it {} mm towards the fixed point" + ", or divide the facing" * bool(product.grid))
    moved = [stranger.may("move the fixed point") for stranger in piece.strangers[:1]]
    unturned = [other.unturned for other in piece.supports if other.unturned]
    return withheld(check, next(iter(moved + unturned), ""), rating.out_of_range)


def _restraint(support: Support, fixed_point: Array) -> list[str]:
    """e_max presumes that the facing's movement bends an anchor across its weak side."""
    offset = support.point - fixed_point
    stiff = np.hypot(*offset) if support.product.is_round else abs(offset @ support.axes[1])
    if not support.carries or stiff <= support.product.zones[BEARING].height / 2:
        return []
    return [
        f"it lies {stiff:.0f} mm from the fixed point in its stiff direction, so it restrains the facing's "
        "shrinking and swelling; those forces are verified apart, or it is lined up with the fixed point"
    ]
