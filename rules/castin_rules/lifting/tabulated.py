"""The user's own anchors: the best row whose strength, thickness and edge distance are all met."""

from __future__ import annotations

from functools import lru_cache

from castin_geometry.solids.frame import TOLERANCE
from castin_rules.lifting.products import TableRow, Tabulated
from castin_rules.lifting.resistance import (
    ANGLE_SLACK,
    CACHED,
    LEAN,
    Least,
    Length,
    Member,
    Modes,
    Pull,
    Resistance,
)

_CLAUSE = "load table"


@lru_cache(maxsize=CACHED)
def least(product: Tabulated, strength: float, thickness: float | None) -> Least:
    """Of the rows that the strength allows; the edge distance, of those that the thickness allows too."""
    # Below the table the weakest rows count, so that less never asks for less.
    rows = [row for row in product.rows if row.cube_strength <= max(strength, product.least_strength)]
    thinnest = min(row.thickness for row in rows)
    fitting = [row for row in rows if thickness is None or row.thickness <= thickness + TOLERANCE]
    edge = min((row.edge_distance for row in fitting), default=None)
    if edge is None:
        assert thickness is not None
        nearest = {(max(strength, row.cube_strength), max(thickness, row.thickness)) for row in product.rows}
        edge = max(least(product, *case).edge.value for case in nearest)
    return Least(
        Length(edge, _CLAUSE),
        Length(product.least_spacing, _CLAUSE),
        Length(thinnest, _CLAUSE),
        Length(product.least_height, _CLAUSE) if product.least_height else None,
    )


def resist(product: Tabulated, strength: float, member: Member, pull: Pull) -> Resistance:
    in_plane = "inclined" if pull.angle > max(product.axial_angle + ANGLE_SLACK, LEAN) else "axial"
    if pull.across <= max(product.transverse_angle + ANGLE_SLACK, LEAN):
        return _best(product, strength, member, in_plane, False)
    across = _best(product, strength, member, "transverse", pull.angle > LEAN)
    if pull.across >= 90:
        return across
    # A pull that also leans out of the plane may carry no more than it would within it.
    within = _best(product, strength, member, in_plane, False)
    if within.load is None or (across.load is not None and within.load <= across.load):
        return within
    why = (
        f"the pull leans {pull.across:.1f}° out of the wall's plane, so the transverse load counts; if the "
        "maker allows that lean, give it as transverse_angle in the [[product]] entry"
    )
    return across._replace(message=f"{across.message}; {why}")


def _best(product: Tabulated, strength: float, member: Member, direction: str, oblique: bool) -> Resistance:
    rows = [
        row
        for row in product.rows
        if row.cube_strength <= strength
        and row.thickness <= member.thickness + TOLERANCE
        and row.edge_distance <= member.edge + TOLERANCE
        and getattr(row, direction) is not None
    ]
    if not rows:
        reason = (
            f"the table of {product.name} has no {direction} load for {strength:g} N/mm², a thickness of "
            f"{member.thickness:.0f} mm and an edge distance of {member.edge:.0f} mm, and is never "
            "extrapolated; add the maker's row"
        )
        return Resistance(None, reason, _CLAUSE, bound=_bound(product, strength, member, direction))
    best = max(rows, key=lambda row: (getattr(row, direction), row[:3]))
    return _from_row(product, best, direction, member.intact, oblique)


def _bound(product: Tabulated, strength: float, member: Member, direction: str) -> float | None:
    """The least load that it would have with just enough strength and concrete for some row."""
    loads = []
    for row in product.rows:
        if getattr(row, direction) is not None:
            thickness, edge = max(member.thickness, row.thickness), max(member.edge, row.edge_distance)
            more = member._replace(thickness=thickness, edge=edge)
            loads.append(_best(product, max(strength, row.cube_strength), more, direction, False).load or 0.0)
    return min(loads, default=None)


@lru_cache(maxsize=CACHED)
def _from_row(product: Tabulated, row: TableRow, direction: str, intact: float, oblique: bool) -> Resistance:
    modes = Modes()
    where = (
        f"{row.cube_strength:g} N/mm², thickness {row.thickness:g} mm, edge distance {row.edge_distance:g} mm"
    )
    load = modes.steps.add("F_table", getattr(row, direction), "kN", f"the row for {where}")
    load = modes.steps.add("F_zul", intact * load, "kN", f"{modes.conduits(intact)}F_table")
    conditions = ["The reinforcement and lifting gear that the maker's table presumes", *product.conditions]
    conditions += [bars for pull, bars in product.bars if pull == direction]
    if oblique:
        conditions.append("The maker's transverse load also holds with inclined slings")
    return Resistance(
        load, f"{direction} pull: the row for {where}", _CLAUSE, tuple(modes.steps), tuple(conditions)
    )
