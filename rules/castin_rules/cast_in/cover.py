"""An anchor's buried end keeps its cover, to every face."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from castin_geometry.measuring.cover import Cover, cover_under, plain_cover
from castin_geometry.measuring.steel import Steel, steel_of
from castin_geometry.model.anchors import Kind
from castin_geometry.model.forms import FormKind
from castin_geometry.model.reasons import waiting
from castin_geometry.model.sites import Site
from castin_geometry.panels.crossing import Crossing, crossings
from castin_geometry.panels.panel import find_panel
from castin_geometry.solids.frame import TOLERANCE
from castin_rules.cast_in.settings import Settings
from castin_rules.context import Context
from castin_rules.result import Check, Status
from castin_rules.sandwich.products import Connector, Supporting

# No cover is less, in mm: EN 1992-1-1, equation 4.2.
LEAST_COVER = 10.0
_SOURCE = "castin's own rule, model-made; the least cover of 10 mm follows EN 1992-1-1, 4.4.1.2"
_BY_MAKER = "where its maker's least distances leave less than {:g} mm, those count"
_OWN_COVER = "give the anchors' own cover under [cast_in]"


class Need(NamedTuple):
    width: float
    # The element's cover, which a maker's distances may have lowered to `width`.
    nominal: float
    is_stated: bool


def cover_checks(context: Context, settings: Settings) -> list[Check]:
    """Those that keep their cover share one check. It has no utilisation, which would hide that of a load."""
    checks: list[Check] = []
    kept: dict[str, list[str]] = defaultdict(list)
    ties = _crossings(context)
    for site in context.sites:
        if site.form is None:
            result = _of_tie(context, settings, site, ties[site.global_id])
        elif site.form.kind is FormKind.TUBE:
            continue
        else:
            result = _of_end(context, settings, site)
        if isinstance(result, str):
            kept[result].append(site.global_id)
        else:
            checks.append(result)
    return [*checks, *(Check("cast_in.cover", ids, _SOURCE).decide(True, text) for text, ids in kept.items())]


def need_of(context: Context, settings: Settings, site: Site, steel: Steel) -> Need:
    """A product's own checks answer for the faces that they measure, unless a stated cover asks for more.

    A lifting anchor in a thin wall is the exception: its least thickness is given for just that shape.
    """
    nominal = settings.cover or context.cover(site.parts)
    is_stated = settings.cover is not None or context.has_cover(site.parts)
    width = nominal
    if site.anchor.identity.product and settings.cover is None:
        beside, beyond = plain_cover(site, steel)
        if not is_stated:
            width = min(nominal, beside, beyond)
        elif site.anchor.identity.kind is Kind.LIFTING and getattr(context.product(site), "narrow", False):
            width = min(nominal, beside) if beyond >= nominal - TOLERANCE else nominal
    return Need(max(width, min(nominal, LEAST_COVER)), nominal, is_stated)


def _of_end(context: Context, settings: Settings, site: Site) -> Check | str:
    """What to say of it, if it keeps its cover."""
    steel = steel_of(site)
    need = need_of(context, settings, site, steel)
    found = cover_under(need.width - TOLERANCE, site, steel, context.solid, context.sites)
    if found is not None:
        return _short(site, need, found)
    if need.width < need.nominal - TOLERANCE:
        return f"the buried end keeps at least {LEAST_COVER:g} mm of cover; {_BY_MAKER.format(need.nominal)}"
    return (
        f"the buried end keeps {need.nominal:g} mm of cover{'' if need.is_stated else ', which is assumed'}"
    )


def _short(site: Site, need: Need, found: Cover) -> Check:
    check, is_too_little = (
        Check("cast_in.cover", (site.global_id,), _SOURCE),
        found.width < LEAST_COVER - TOLERANCE,
    )
    origin = "cover" if need.is_stated else "assumed"
    needed = check.steps.add("c_nom", need.nominal, "mm", origin)
    if not need.is_stated and is_too_little:
        needed = check.steps.add("c_min", LEAST_COVER, "mm", "the least of any cover")
    check.steps.add("c", found.width, "mm", "measured")
    message = (
        f"its buried end has {found.width:.0f} mm of cover to {found.face}, where {needed:g} mm is needed"
    )
    if found.width < TOLERANCE:
        message = f"its buried end reaches {found.face}, and needs {needed:g} mm of cover"
    if site.anchor.identity.kind is Kind.UNKNOWN:
        return check.skip(
            f"{message} if it is an anchor; add a [[map]] entry for it", needed, found.width, "mm"
        )
    if not (need.is_stated or is_too_little):
        way_out = f"{needed:g} mm of cover is only assumed; give the real cover under [concrete]"
        return check.skip(waiting(f"{message}; {way_out}", "concrete", "cover"), needed, found.width, "mm")
    way_out = "move or turn it, or take a smaller one" if found.width < TOLERANCE else "gain {} mm there"
    if need.is_stated and not is_too_little:
        way_out += f", or {_OWN_COVER}"
    return check.at_least(needed, found.width, message).advise(way_out)


def _of_tie(context: Context, settings: Settings, site: Site, crossing: Crossing) -> Check | str:
    """It is stainless, so it needs only the least cover, and no more than its source's own depth leaves."""
    product, needed = context.product(site), settings.cover or LEAST_COVER
    depths = (0.0, 0.0)
    if isinstance(product, Connector) and (product.table or isinstance(product, Supporting)):
        depths = product.depths if settings.cover is None else depths
    text = f"both ends keep {needed:g} mm of cover"
    for name, hold, depth in zip(("facing", "bearing layer"), crossing.holds, depths, strict=True):
        width = hold.thickness - hold.reach
        if width >= needed - TOLERANCE:
            continue
        if width > -TOLERANCE and hold.reach <= depth + TOLERANCE:
            text = f"it has under {needed:g} mm of cover, as the depth that its source gives leaves no more"
            continue
        check = Check("cast_in.cover", (site.global_id,), _SOURCE)
        check.steps.add("c_min", needed, "mm", "cover")
        check.steps.add("c", width, "mm", f"measured in the {name}")
        has = (
            f"has {max(width, 0):.0f} mm of cover in"
            if width > -TOLERANCE
            else f"stands {-width:.0f} mm out of"
        )
        check.at_least(needed, max(width, 0.0), f"its end {has} the {name}, and needs {needed:g} mm of cover")
        if check.status is Status.FAIL and hold.reach <= depth + TOLERANCE:
            return check.skip(f"{check.message}; see the type test", needed, max(width, 0.0), "mm")
        return check.advise(f"let it end {needed - width:.0f} mm sooner")
    return text


def _crossings(context: Context) -> dict[str, Crossing]:
    element = context.element
    if all(site.form for site in context.sites) or (panel := find_panel(element, element.facing)) is None:
        return {}
    ties = tuple(a for a in element.anchors if a.identity.kind is Kind.SANDWICH and not a.problem)
    return {anchor.global_id: crossing for anchor, crossing in crossings(panel, ties).items()}
