"""Makes a bolt of an anchor's own shape and grade, for those that no product describes."""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from castin_geometry.forms.plates import as_slab
from castin_geometry.model.anchors import Kind
from castin_geometry.model.forms import Form, FormKind
from castin_geometry.model.reasons import waiting
from castin_geometry.model.sites import DEEPEST_OUTER_END, FLUSH, Site
from castin_geometry.model.steel import SteelGrade
from castin_rules.bolts.plausibility import implausible
from castin_rules.bolts.products import Bolt, PartlyGiven
from castin_rules.bolts.steel_section import Section, is_welded, section_of
from castin_rules.bolts.threads import largest_hole
from castin_rules.context import Context
from castin_rules.product import AS_MODELLED

# EN 1992-4 counts no more. What fails in this steel fails in any.
STRONGEST = SteelGrade("10.9", 900, 1000)
_LEAST_DISTANCE = 50.0
_AT_THE_SURFACE = 10.0
_NO_GRADE = "its steel is not known"


def likeness(context: Context, site: Site) -> Hashable:
    """Equal for anchors that are the same part."""
    product, form = context.product(site), site.form
    if isinstance(product, Bolt) or form is None:
        return site.anchor.identity.kind, product
    anchor, head = site.anchor, form.head
    sizes = [form.length, form.bare_length, form.shank or 0.0, form.width, math.sqrt(form.section or 0.0)]
    sizes += (head.level, head.height, math.sqrt(head.face.area)) if head else ()
    sizes += (size or 0.0 for size in (*(form.hook or ()), *(form.sleeve or ())))
    stated = (
        anchor.steel,
        anchor.markings.thread,
        anchor.markings.socket,
        is_welded(site),
        site.protrusion > FLUSH,
    )
    # Adding a little keeps noise from rounding half a millimetre both ways.
    return anchor.identity.kind, product, form.name, stated, *(round(size + 0.13) for size in sizes)


def bolt_of(context: Context, site: Site) -> Bolt | str:
    """Its product, completed from its shape, or its shape alone; else why neither will do."""
    product = context.product(site)
    if isinstance(product, Bolt):
        return product
    if site.anchor.identity.kind is not Kind.BOLT or not (product or context.anchors.as_modelled):
        return ""
    partial = product if isinstance(product, PartlyGiven) else None
    if site.form is None or (partial and site.form.head is None):
        return "its shape has no head, from which the product's missing keys could be taken"
    # Concrete above a sunk end counts only where a plate fills that space.
    slab = as_slab(site.anchor.plate) if site.anchor.plate else None
    uncounted = max(-site.protrusion - (slab.thickness if slab else 0.0), 0.0)
    if uncounted > DEEPEST_OUTER_END:
        return (
            f"its outer end lies {-site.protrusion:.0f} mm below the surface, so nothing can be fixed to it"
        )
    given, markings = partial.given if partial else {}, site.anchor.markings
    thread = min(filter(None, (markings.thread, given.get("thread_diameter"))), default=None)
    # A product has a hole for its thread, or none if it is welded on.
    welded = given["hole_diameter"] is None if "hole_diameter" in given else is_welded(site)
    section = section_of(site, site.form, thread, partial.is_socket if partial else markings.socket, welded)
    return made_of(site, section, site.anchor.steel, context.cover(site.parts), uncounted, partial)


def made_of(
    site: Site,
    section: Section,
    steel: SteelGrade | None,
    cover: float,
    uncounted: float = 0.0,
    product: PartlyGiven | None = None,
) -> Bolt | str:
    """`uncounted` is the depth of concrete that is left out. What `product` gives goes before the shape."""
    form, depth = site.form, site.bearing_depth
    assert form is not None
    is_bar = form.kind is FormKind.BAR or bool(form.sleeve and form.shank != form.sleeve.diameter)
    if form.shank is None or (depth is None and not is_bar):
        return f'no rule covers the form "{form.name}"'
    if depth is None and site.anchor.plate and site.protrusion > FLUSH:
        return "it ends on a plate that other rods share, which no rule covers; model a nut or a head on each"
    if depth is None and not (steel and steel.ribbed):
        return (
            "it has no head or hook, and only ribs hold by bond; if it has them, state a grade such as B500B"
        )
    h_ef = (site.reach if depth is None else depth) - uncounted
    if h_ef < _AT_THE_SURFACE:
        return "what would anchor it lies at the surface or outside the concrete; set it deeper"
    outer = form.sleeve.diameter if form.sleeve else form.shank
    grade = steel or STRONGEST
    fields: dict[str, Any] = {
        "name": f"the ø{form.shank:.0f} {form.name}",
        "family": "",
        "source": AS_MODELLED,
        "h_ef": round(h_ef, 1),
        "shank_diameter": round(form.shank, 2),
        "thread_diameter": section.thread or round(form.shank, 2),
        "head_diameter": round(form.head.width if form.head else form.shank, 1),
        "head_height": round(form.head.height if form.head else form.shank * bool(form.hook), 1),
        "stress_area": round(section.area, 1),
        "section_origin": section.origin,
        "f_yk": grade.f_yk,
        "f_uk": grade.f_uk,
        "steel_origin": grade.name if steel else "not known; the strongest that counts",
        "brittle": grade.brittle,
        "steel_unknown": section.unknown or ("" if steel else no_grade(site)),
        # ACI 318-19, 17.9.2, and a floor of our own.
        "min_spacing": max(math.ceil(4 * outer - 0.5), _LEAST_DISTANCE),
        "min_edge_distance": max(math.ceil(cover + outer / 2 - 0.5), _LEAST_DISTANCE),
        "min_f_ck": 12.0,
        "hole_diameter": section.thread and largest_hole(section.thread),
        "modelled": True,
    }
    if form.sleeve:
        fields |= {
            "socket_diameter": round(outer, 2),
            "socket_length": round(min(form.sleeve.length, h_ef), 1),
        }
    if form.head:
        # EN 1992-4 counts no more of a thin head, which would bend.
        fields["bearing_area"] = round(form.head.area_within(6 * form.head.height + outer), 1)
    elif form.hook:
        fields["hook_length"] = round(form.hook.length, 1)
    else:
        held_from = max(form.sleeve.length - site.protrusion if form.sleeve else -site.protrusion, 0.0)
        fields["bond_length"] = round(min(site.reach - held_from, form.bare_length), 1)
    if product is not None:
        if fault := implausible(fields | product.given, product.given, product.is_socket):
            return f"{product.name} does not fit its shape: {fault}"
        fields = _with_given(fields, product, form)
    return _bolt(tuple(fields.items()))


def no_grade(site: Site) -> str:
    entry = f'a [[map]] entry for "{site.anchor.name}"'
    return waiting(f'{_NO_GRADE}; give a grade in the model, or as steel = "…" in {entry}', "map", "steel")


def _with_given(shaped: dict[str, Any], product: PartlyGiven, form: Form) -> dict[str, Any]:
    """A product's sizes hold only as far as the shape has them too."""
    given = product.given
    fields: dict[str, Any] = shaped | given | {"name": product.name, "source": product.source}
    fields["h_ef"] = min(shaped["h_ef"], fields["h_ef"])
    if "f_uk" in given:
        fields["steel_origin"], fields["brittle"] = "product", given.get("brittle", False)
        if fields["steel_unknown"].startswith(_NO_GRADE) or "stress_area" in given:
            fields["steel_unknown"] = ""
    if "stress_area" in given:
        fields["section_origin"] = "product, and no more than is modelled"
    shank = fields["shank_diameter"]
    fields["stress_area"] = round(min(fields["stress_area"], form.section or 0.0, math.pi * shank**2 / 4), 1)
    if "head_diameter" in given or "head_height" in given:
        head = min(fields["head_diameter"], 6 * fields["head_height"] + shank)
        fields["bearing_area"] = round(min(shaped["bearing_area"], math.pi / 4 * (head**2 - shank**2)), 1)
    return fields


@lru_cache(maxsize=1024)
def _bolt(fields: tuple[tuple[str, Any], ...]) -> Bolt:
    """Equal anchors get the same bolt."""
    return Bolt(kind=Kind.BOLT, **dict(fields))
