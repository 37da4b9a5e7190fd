"""The rules for each kind of anchor. A kind's modules are imported when a model first holds one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any, Protocol, cast

from shapely.geometry.base import BaseGeometry

from castin.inputs.project import TABLE_OF_KIND
from castin_geometry.frame import Array
from castin_geometry.model import Kind
from castin_geometry.site import Site
from castin_rules.context import Context
from castin_rules.product import Product
from castin_rules.result import Findings


class Checks(Protocol):
    def check(self, context: Context, settings: Any) -> Findings: ...


class Fixes(Protocol):
    # Ids of the checks that, once failed, every larger product fails too.
    WANT_OF_ROOM: frozenset[str]

    def permitted_region(self, context: Context, settings: Any, site: Site) -> BaseGeometry: ...

    def candidate_moves(self, context: Context, settings: Any, site: Site) -> Iterator[dict[str, Array]]: ...

    def candidate_products(
        self, context: Context, settings: Any, site: Site, family: list[Product]
    ) -> list[Product]: ...

    def remedies(
        self, context: Context, settings: Any, site: Site
    ) -> Iterator[tuple[str, dict[str, object]]]: ...


@cache
def checks_for(kind: Kind) -> Checks:
    return cast(Checks, import_module(f"castin_rules.{TABLE_OF_KIND[kind]}.check"))


@cache
def fixes_for(kind: Kind) -> Fixes:
    return cast(Fixes, import_module(f"castin_rules.{TABLE_OF_KIND[kind]}.fixes"))
