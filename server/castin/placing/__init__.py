"""Chooses anchors for an element, and verifies them by the ordinary check. It knows no IFC.

Read the elements with `Contents.elements(ids, to_be_lifted=True)` and prepare them as for a check. Then:

    placement = place_anchors(element, setup.inputs_for(element), Options(again=False))

To keep a project to few products, ask `products_that_do` of each element, give all answers to `small_cover`,
and place with `Options(preferred=cover)`. Every function is deterministic and needs only its arguments.
"""

from castin.placing.cover import small_cover
from castin.placing.lifters import place_lifters, products_that_do
from castin.placing.results import NewAnchor, Options, Outcome, Placement, WayOut
from castin.placing.whole import place_anchors

__all__ = [
    "NewAnchor",
    "Options",
    "Outcome",
    "Placement",
    "WayOut",
    "place_anchors",
    "place_lifters",
    "products_that_do",
    "small_cover",
]
