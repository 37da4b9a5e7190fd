"""Hands each product to the rules of its family."""

from __future__ import annotations

from castin_rules.lifting import as_modelled, large_face, long_socket, tabulated, universal
from castin_rules.lifting.opinion import GREATEST_STRENGTH
from castin_rules.lifting.products import Lifter, LongSocket, ShortSocket, SphericalHead, Tabulated, Universal
from castin_rules.lifting.resistance import ANGLE_SLACK, LEAN, Least, Member, Pull, Resistance, beyond
from castin_rules.lifting.settings import Settings


def least(
    product: Lifter, strength: float, cover: float, settings: Settings, thickness: float | None = None
) -> Least:
    """The least distances. Those of a load table can depend on the thickness, once that is measured."""
    match product:
        case as_modelled.ModelledHead():
            return as_modelled.least(product)
        case LongSocket():
            return long_socket.least(product)
        case SphericalHead():
            return large_face.least_for_head(product)
        case ShortSocket():
            return large_face.least_for_short(product, cover)
        case Universal():
            return universal.least(product, strength, settings.tension_loop)
        case Tabulated():
            return tabulated.least(product, strength, thickness)
    raise TypeError(f"no rules for {product.name}")


def covers(product: Lifter, pull: Pull) -> bool:
    """Whether its source can have a load for this direction."""
    has_transverse = product.narrow or isinstance(product, Tabulated)
    return pull.angle <= product.max_angle + ANGLE_SLACK and (has_transverse or pull.across < 90)


def resist(product: Lifter, strength: float, member: Member, pull: Pull, settings: Settings) -> Resistance:
    if strength < product.least_strength:
        reason = f"no load is given below a cube strength of {product.least_strength:g} N/mm²"
        return beyond(reason, resist(product, product.least_strength, member, pull, settings))
    if pull.angle > product.max_angle + ANGLE_SLACK:
        reason = f"no load is given beyond {product.max_angle:g}°; use longer slings or a beam"
        return beyond(
            reason, resist(product, strength, member, pull._replace(angle=product.max_angle), settings)
        )
    if not covers(product, pull):
        return Resistance(None, f"{product.name} has no transverse load; use an anchor for a narrow face")
    tested, inclined = min(strength, GREATEST_STRENGTH), max(pull.angle, pull.across) > LEAN
    match product:
        case LongSocket():
            return long_socket.resist(product, tested, member, pull, settings.erection_bars)
        case SphericalHead():
            return large_face.resist_head(product, tested, member.intact, inclined, settings.cracked)
        case ShortSocket():
            return large_face.resist_short(product, tested, member.intact, inclined)
        case Universal():
            return universal.resist(product, strength, member, pull, settings)
        case Tabulated():
            return tabulated.resist(product, strength, member, pull)
    raise TypeError(f"no rules for {product.name}")
