"""The built-in products together with the user's own, from the project file and its catalogues."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, get_args

from castin.inputs import toml
from castin_geometry.errors import InputError
from castin_rules.catalogue import Catalogue
from castin_rules.product import Product, ProductEntry
from castin_rules.rule_sets import RULE_SETS
from castin_rules.schema import Table


class _CatalogueFile(Table):
    product: list[dict[str, Any]]


def entries_of(name: str, data: bytes) -> list[dict[str, Any]]:
    return toml.validate(_CatalogueFile, toml.parse(name, data), name).product


def catalogue_with(files: Iterable[tuple[str, list[dict[str, Any]]]]) -> Catalogue:
    catalogue = Catalogue(product for rules in RULE_SETS for product in rules.built_in_products())
    for file, entries in files:
        for number, entry in enumerate(entries, 1):
            name = f' ("{entry["name"]}")' if isinstance(entry.get("name"), str) else ""
            where = f"{file}, [[product]] {number}{name}"
            product = _product(entry, where)
            try:
                catalogue.add(product)
            except InputError as error:
                raise InputError(f"{where}: {error}") from None
            catalogue.add_other_sizes(product)
    return catalogue


def entry_kinds() -> dict[str, type[ProductEntry]]:
    return {
        kind: reader
        for rules in RULE_SETS
        if (reader := rules.product_entry)
        for kind in get_args(reader.model_fields["kind"].annotation)
    }


def _product(entry: Mapping[str, Any], where: str) -> Product:
    readers = entry_kinds()
    if isinstance(kind := entry.get("kind"), str) and kind in readers:
        return toml.validate(readers[kind], entry, where).product()
    kinds = ", ".join(f'"{kind}"' for kind in readers)
    given = f", not {entry['kind']!r}" if "kind" in entry else ""
    raise InputError(f'{where}: the key "kind" should be one of {kinds}{given}')
