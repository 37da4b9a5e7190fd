"""The products that placing may use."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from castin.assessment.setup import ElementInputs
from castin.authoring.anchors import lifter_shape
from castin_geometry.model.names import matches
from castin_rules.catalogue import Catalogue
from castin_rules.lifting.products import Lifter
from castin_rules.sandwich.products import Connector


def lifters_for(inputs: ElementInputs, preferred: Sequence[str] = (), every: bool = False) -> list[Lifter]:
    """The preferred ones first, and otherwise from the smallest up."""
    globs = ("*",) if every else tuple(inputs.settings.table("place").products)
    return sorted(_matching(inputs.catalogue, globs), key=lambda product: product.name not in preferred)


@lru_cache(maxsize=32)
def _matching(catalogue: Catalogue, globs: tuple[str, ...]) -> list[Lifter]:
    """Of two with one rated load, that of the earlier glob comes first."""
    ranks = {
        product: rank
        for product in catalogue.products.values()
        if isinstance(product, Lifter) and lifter_shape(product)
        for rank, glob in reversed(list(enumerate(globs)))
        if matches(glob, product.name)
    }
    return sorted(ranks, key=lambda product: (product.rated, ranks[product]))


def connectors_for(inputs: ElementInputs) -> list[Connector]:
    """In the catalogue's order."""
    return _connectors(inputs.catalogue, tuple(inputs.settings.table("place").products))


@lru_cache(maxsize=32)
def _connectors(catalogue: Catalogue, globs: tuple[str, ...]) -> list[Connector]:
    every = (product for product in catalogue.products.values() if isinstance(product, Connector))
    return [product for product in every if any(matches(glob, product.name) for glob in globs)]
