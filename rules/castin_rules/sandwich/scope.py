"""Whether the layers, and the way an anchor sits in them, are what the source's figures presume."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from castin_geometry.model.reasons import waiting
from castin_geometry.model.sites import Site
from castin_geometry.model.strength import StrengthClass
from castin_geometry.panels.crossing import Crossing
from castin_geometry.solids.frame import TOLERANCE
from castin_rules.result import Check
from castin_rules.sandwich.layout import LAYERS, SUFFIXES, PinSite, Support
from castin_rules.sandwich.products import PIN_DEPTH, Connector, Pin, Rod, cite
from castin_rules.sandwich.ratings import LAYER_NAMES, LeastLayers
from castin_rules.sandwich.withholding import withheld

LEAST_THICKNESS = (70.0, 100.0)
_BASIS = LeastLayers(LEAST_THICKNESS, 30.0, "C30/37")
# An anchor may be modelled this much shallower than its catalogue has it.
_SHALLOWER = 5.0
_GREATEST_LEAN = 5.0
# What an anchor's end leaves of a layer, if it is to be covered at all.
_LEAST_COVER = 15.0


def out_of_range(support: Support) -> str:
    """Why the tabulated loads do not hold for this anchor's layers (S15); empty if they do."""
    if support.product.table:
        return support.rating.out_of_range
    return layers_lack(support.product, support.crossing.gap, support.thicknesses, support.classes)


def layers_lack(
    product: Connector, gap: float, thicknesses: Sequence[float], classes: Sequence[StrengthClass | None]
) -> str:
    if product.table:
        return product.table.rating(gap, thicknesses, classes).out_of_range
    return "" if isinstance(product, Pin) else _BASIS.lacking(thicknesses, classes, "the source's loads")


def check_layers(support: Support) -> Check:
    table = support.product.table
    source = support.product.cite() if table else cite("sections 1 to 3, basis of the tables")
    check = Check("sandwich.layers", [support.global_id], source)
    found = []
    for layer in LAYERS:
        name, thickness, concrete = LAYER_NAMES[layer], support.thicknesses[layer], support.classes[layer]
        check.steps.add(f"V{SUFFIXES[layer]}", thickness, "mm", f"least thickness of the {name} in the zone")
        if concrete is not None:
            check.steps.add(f"f_ck{SUFFIXES[layer]}", concrete.f_ck, "N/mm²", concrete.name)
            found.append(f"{name} {thickness:.0f} mm of {concrete.name}")
    gap = check.steps.add("a", support.crossing.gap, "mm", "thickness of the insulation")
    if reason := out_of_range(support):
        return check.skip(reason).note("" if table else "the tables presume 70 mm, 100 mm and C30/37 (S15)")
    whose = "maker's figures" if table else "source's tables"
    return check.decide(True, f"{', '.join(found)} and insulation {gap:.0f} mm: the {whose} apply")


def rod_height(rod: Rod, gap: float) -> float:
    return gap + sum(rod.depths)


def check_embedment(support: Support | PinSite) -> Check:
    product, crossing = support.product, support.crossing
    source = support.product.cite() if isinstance(support, Support) else product.cite_figures()
    check = Check("sandwich.embedment", [support.global_id], source)
    _add_depths(check, crossing)
    # A sleeve's h_ef is all of a 70 mm facing, which the source accepts; so the type test has another depth.
    room = [
        min(depth, hold.thickness - _LEAST_COVER)
        for depth, hold in zip(product.depths, crossing.holds, strict=True)
    ]
    short = [crossing.holds[i].reach < room[i] - _SHALLOWER - TOLERANCE for i in LAYERS]
    layer = min(LAYERS, key=lambda i: (not short[i], round(crossing.holds[i].reach - product.depths[i], 1)))
    reach, needed = crossing.holds[layer].reach, product.depths[layer]
    check.steps.add("h_ef", needed, "mm", product.name)
    message = f"{_reaches(reach, layer)}; {product.name} needs {needed:.0f} mm"
    if reach < needed - _SHALLOWER - TOLERANCE:
        if short[layer]:
            return check.at_least(needed, max(reach, 0.0), message).advise(
                f"let it reach {needed - reach:.0f} mm further"
            )
        reason = f"{message}, which would leave under {_LEAST_COVER:.0f} mm of cover; see the type test"
        return check.skip(reason, needed, reach, "mm")
    # No utilisation: an anchor at just its proper depth would show 100 % and hide what its loads use.
    return withheld(check.decide(True, message), passing=_sticks_out(crossing) or _odd_fit(support))


def _odd_fit(support: Support | PinSite) -> str:
    product, crossing = support.product, support.crossing
    return leaning(crossing) or (too_high(product, crossing.gap) if isinstance(product, Rod) else "")


def leaning(crossing: Crossing) -> str:
    lean = crossing.footprint.lean
    return f"it leans {lean:.0f}° from the layers' normal; set it square" * (lean > _GREATEST_LEAN)


def too_high(rod: Rod, gap: float) -> str:
    if rod_height(rod, gap) <= rod.greatest_height + 2 * _SHALLOWER:
        return ""
    return (
        f"this insulation makes it {rod_height(rod, gap):.0f} mm high, "
        f"and the source covers {rod.name} up to {rod.greatest_height:.0f} mm; use a larger size"
    )


def check_pin(pin: PinSite, site: Site, is_stated: bool) -> Iterator[Check]:
    """`is_stated` says whether the settings give the built-in pin a least edge distance."""
    product, crossing = pin.product, pin.crossing
    depth = check_embedment(pin) if product.table else _any_pins_depth(crossing)
    yield depth
    distance, least = site.edge_distance, product.least_edge
    is_given = bool(product.table) or is_stated
    if distance >= least - TOLERANCE and not is_given:
        return
    check = Check(
        "sandwich.edge_distance", [site.global_id], product.cite_figures() if is_given else depth.source
    )
    if missed := [LAYER_NAMES[layer] for layer in LAYERS if not crossing.holds[layer].inside]:
        outside = f"it stands outside the concrete of the {' and the '.join(missed)}"
        yield check.decide(False, f"{outside}: move it to {least:.0f} mm inside the edge")
    elif not is_given:
        near = f"the edge cuts its breakout cone, which the source does not cover; keep {least:.0f} mm"
        yield check.skip(
            waiting(
                f"{near}, or give pin_min_edge_distance under [sandwich]", "sandwich", "pin_min_edge_distance"
            ),
            least,
            distance,
            "mm",
        )
    else:
        check.steps.add("c_min", least, "mm", product.name)
        check.steps.add("c", distance, "mm", "measured")
        message = f"the nearest edge is {distance:.0f} mm away, and must be {least:g} mm"
        yield check.at_least(least, distance, message).advise("move it {} mm away from that edge")


def _any_pins_depth(pin: Crossing) -> Check:
    """The source gives no figures for pins, so only what no pin can do without is decided."""
    check = Check(
        "sandwich.embedment", [pin.anchor.global_id], cite("section 6, reference to the pins' type test")
    )
    _add_depths(check, pin)
    layer = min(LAYERS, key=lambda layer: round(pin.holds[layer].reach, 1))
    reach = pin.holds[layer].reach
    check.decide(reach > TOLERANCE, _reaches(reach, layer))
    check.advise(f"let it reach {PIN_DEPTH:.0f} mm into each layer")
    check.conditions.append("its depth follows the maker's type test for pins")
    shallow = reach < PIN_DEPTH - _SHALLOWER - TOLERANCE
    too_short = f"{check.message}, less than any anchor of the source; let it reach {PIN_DEPTH:.0f} mm"
    return withheld(check, passing=too_short if shallow else _sticks_out(pin))


def _add_depths(check: Check, crossing: Crossing) -> None:
    for layer, hold in enumerate(crossing.holds):
        check.steps.add(
            f"t{SUFFIXES[layer]}", hold.reach, "mm", f"modelled depth in the {LAYER_NAMES[layer]}"
        )


def _reaches(reach: float, layer: int) -> str:
    if reach > TOLERANCE:
        return f"it reaches {reach:.0f} mm into the {LAYER_NAMES[layer]}"
    return f"it does not reach into the {LAYER_NAMES[layer]}"


def _sticks_out(crossing: Crossing) -> str:
    for name, hold in zip(LAYER_NAMES, crossing.holds, strict=True):
        if hold.reach > hold.thickness + TOLERANCE:
            return f"it stands {hold.reach - hold.thickness:.0f} mm out of the {name}; correct its length"
    return ""
