"""Decides about one element's lifting anchors."""

from __future__ import annotations

from collections.abc import Iterator

from castin.assessment.assess import assess
from castin.assessment.setup import ElementInputs
from castin.authoring.anchors import known_shape
from castin.placing.results import NewAnchor, Options, Outcome, Placement, with_new
from castin_geometry.model.anchors import Kind
from castin_geometry.model.elements import Element
from castin_geometry.model.names import matches
from castin_geometry.solids.frame import Frame
from castin_rules.lifting.products import Lifter
from castin_rules.result import Status

_DEFAULTS = Options()


def place_lifters(element: Element, inputs: ElementInputs, options: Options = _DEFAULTS) -> Placement:
    if element.solid is None or element.problem:
        return Placement(Outcome.LEFT_ALONE, reason=f"its solid cannot be used: {element.problem}")
    if any(anchor.identity.kind is Kind.LIFTING for anchor in element.anchors):
        return Placement(Outcome.LEFT_ALONE, reason="it has lifting anchors")
    if element.cast_on_site:
        return Placement(Outcome.LEFT_ALONE, reason=f"it is cast on site: {element.cast_on_site}")
    if anchors := next(_layouts(element, inputs), None):
        return Placement(Outcome.PLACED, anchors)
    return Placement(Outcome.NO_LAYOUT, reason="no pair of anchors in its top passes")


def products_that_do(
    element: Element, inputs: ElementInputs, options: Options = _DEFAULTS
) -> tuple[str, ...]:
    """Those with which it has a layout of the fewest anchors, the best first. Empty if it gets none."""
    if place_lifters(element, inputs, options).outcome is not Outcome.PLACED:
        return ()
    return tuple(anchors[0].product.name for anchors in _layouts(element, inputs))


def _layouts(element: Element, inputs: ElementInputs) -> Iterator[tuple[NewAnchor, ...]]:
    solid, globs = element.solid, inputs.settings.table("place").products
    assert solid is not None
    frame = Frame.along(solid.centroid, (0, 0, 1), solid.lengthwise((0, 0, 1)))
    low, high = solid.extent(frame.x)
    arm, top = round(0.293 * (high - low), -2), solid.bounds[1][2] - solid.centroid[2]
    lifters = [p for p in inputs.catalogue.products.values() if isinstance(p, Lifter) and p.narrow]
    for product in sorted(lifters, key=lambda product: product.rated):
        if any(matches(glob, product.name) for glob in globs) and (shape := known_shape(product)):
            frames = (frame.placed(Frame.at((x, 0, top))) for x in (-arm, arm))
            anchors = tuple(NewAnchor(product, f"L{n}", at, shape) for n, at in enumerate(frames, 1))
            checks = assess(with_new(element, anchors), inputs).findings.checks
            if all(check.status is Status.PASS for check in checks if check.anchors):
                yield anchors
