"""Whether the layers, and the way an anchor sits in them, are what the source's figures presume."""

from __future__ import annotations

from collections.abc import Iterator

from castin_geometry.model.sites import Site
from castin_geometry.panels.crossing import Crossing
from castin_geometry.solids.frame import TOLERANCE
from castin_rules.context import NO_CLASS
from castin_rules.result import Check
from castin_rules.sandwich.layout import LAYER_NAMES, LAYERS, SUFFIXES, Support
from castin_rules.sandwich.products import Rod, cite
from castin_rules.sandwich.withholding import withheld

LEAST_THICKNESS = (70.0, 100.0)
_LEAST_F_CK = 30.0
# An anchor may be modelled this much shallower than its catalogue has it.
_SHALLOWER = 5.0
_GREATEST_LEAN = 5.0
# What an anchor's end leaves of a layer, if it is to be covered at all.
_LEAST_COVER = 15.0
# The least depth that the source works with for any anchor.
_PIN_DEPTH = 50.0
# The radius of the breakout cone at that depth.
PIN_EDGE = 1.5 * _PIN_DEPTH


def out_of_range(support: Support) -> str:
    """Why the tabulated loads do not hold for this anchor's layers (S15); empty if they do."""
    for layer in LAYERS:
        name, thickness, concrete = LAYER_NAMES[layer], support.thicknesses[layer], support.classes[layer]
        if thickness < LEAST_THICKNESS[layer] - TOLERANCE:
            found, least = f"{thickness:.0f} mm thick", f"{LEAST_THICKNESS[layer]:.0f} mm"
        elif concrete is None:
            return f"for the {name}, {NO_CLASS}"
        elif concrete.f_ck < _LEAST_F_CK:
            found, least = concrete.name, "C30/37"
        else:
            continue
        return f"the {name} is {found}; the source's loads need {least}, so ask the maker"
    return ""


def check_layers(support: Support) -> Check:
    check = Check("sandwich.layers", [support.global_id], cite("sections 1 to 3, basis of the tables"))
    found = []
    for layer in LAYERS:
        name, thickness, concrete = LAYER_NAMES[layer], support.thicknesses[layer], support.classes[layer]
        check.steps.add(f"V{SUFFIXES[layer]}", thickness, "mm", f"least thickness of the {name} in the zone")
        if concrete is not None:
            check.steps.add(f"f_ck{SUFFIXES[layer]}", concrete.f_ck, "N/mm²", concrete.name)
            found.append(f"{name} {thickness:.0f} mm of {concrete.name}")
    gap = check.steps.add("a", support.crossing.gap, "mm", "thickness of the insulation")
    if reason := out_of_range(support):
        return check.skip(reason).note("the tables presume 70 mm, 100 mm and C30/37 (S15)")
    return check.decide(True, f"{', '.join(found)} and insulation {gap:.0f} mm: the source's tables apply")


def rod_height(rod: Rod, gap: float) -> float:
    return gap + sum(rod.depths)


def check_embedment(support: Support) -> Check:
    product, crossing = support.product, support.crossing
    check = Check("sandwich.embedment", [support.global_id], cite(product.section))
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


def _odd_fit(support: Support) -> str:
    product, crossing = support.product, support.crossing
    if crossing.footprint.lean > _GREATEST_LEAN:
        return f"it leans {crossing.footprint.lean:.0f}° from the layers' normal; set it square"
    if (
        isinstance(product, Rod)
        and rod_height(product, crossing.gap) > product.greatest_height + 2 * _SHALLOWER
    ):
        return (
            f"this insulation makes it {rod_height(product, crossing.gap):.0f} mm high, "
            f"and the source covers {product.name} up to {product.greatest_height:.0f} mm; use a larger size"
        )
    return ""


def check_pin(pin: Crossing, site: Site) -> Iterator[Check]:
    """The source gives no figures for pins, so only what no pin can do without is decided."""
    check = Check("sandwich.embedment", [site.global_id], cite("section 6, reference to the pins' type test"))
    _add_depths(check, pin)
    layer = min(LAYERS, key=lambda layer: round(pin.holds[layer].reach, 1))
    reach = pin.holds[layer].reach
    check.decide(reach > TOLERANCE, _reaches(reach, layer))
    check.advise(f"let it reach {_PIN_DEPTH:.0f} mm into each layer")
    check.conditions.append("its depth, edge distance, grid and loads follow the maker's type test for pins")
    shallow = reach < _PIN_DEPTH - _SHALLOWER - TOLERANCE
    too_short = f"{check.message}, less than any anchor of the source; let it reach {_PIN_DEPTH:.0f} mm"
    yield withheld(check, passing=too_short if shallow else _sticks_out(pin))

    distance = site.edge_distance
    if distance < PIN_EDGE - TOLERANCE:
        check = Check("sandwich.edge_distance", [site.global_id], check.source)
        missed = [LAYER_NAMES[layer] for layer in LAYERS if not pin.holds[layer].inside]
        near = f"the edge cuts its breakout cone, which the source does not cover; keep {PIN_EDGE:.0f} mm"
        outside = f"it stands outside the concrete of the {' and the '.join(missed)}"
        outside += f": move it to {PIN_EDGE:.0f} mm inside the edge"
        yield check.decide(False, outside) if missed else check.skip(near, PIN_EDGE, distance, "mm")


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
