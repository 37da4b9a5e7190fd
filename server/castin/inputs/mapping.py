"""Says which product a part of the model is: by a `[[map]]` entry, else by the names that it carries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, Self

from pydantic import Field, model_validator

from castin_geometry.errors import InputError
from castin_geometry.model.anchors import Identity, Kind, Labels, NoAnchor
from castin_geometry.model.names import matches
from castin_geometry.model.steel import COMMON_GRADES, SteelGrade, required_grade
from castin_geometry.solids.own_box import is_same_size
from castin_rules.catalogue import Catalogue
from castin_rules.product import Product
from castin_rules.schema import NonNegative, Table


class MapEntry(Table):
    name: str = Field(description="The parts' name; * stands for any text")
    property: dict[str, str] | str = Field(
        default_factory=dict, description="Only parts that have these properties"
    )
    size: list[NonNegative] | None = Field(
        None, min_length=3, max_length=3, description="Only parts whose own box has these three sizes in mm"
    )
    product: str | None = Field(None, description="The part is this product")
    kind: Literal["bolt", "lifting", "sandwich", "unknown", "accessory"] | None = Field(
        None,
        description="An anchor of no known product, or an accessory, which is weighed and not checked",
    )
    ignore: bool = Field(False, description="The part is neither an anchor nor concrete, and is not checked")
    direction: Literal["vertical", "horizontal"] | None = Field(
        None, description="For a sandwich anchor whose shape does not tell"
    )
    steel: str | None = Field(
        None, description="Its grade, where the model gives none", examples=[*COMMON_GRADES]
    )
    placeholder: bool = Field(False, description="The part's plain shape only stands in for its product")
    cast_on: bool | None = Field(
        None, description="Whether this loose concrete is cast with the element that it touches"
    )

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        said = (self.product is not None) + (self.kind is not None) + self.ignore
        if self.cast_on is not None:
            if self.model_fields_set - {"name", "property", "size", "cast_on"}:
                raise ValueError("cast_on is for concrete, and goes only with name, property and size")
        elif said > 1 or (not said and (self.steel is None or self.direction)):
            raise ValueError('give one of product = "…", kind = "…" and ignore = true, or only steel = "…"')
        if self.ignore and self.steel is not None:
            raise ValueError("an ignored part needs no steel; remove one of the two lines")
        if self.kind == "accessory" and (self.steel is not None or self.direction):
            raise ValueError("an accessory is no anchor, and needs neither steel nor direction")
        if self.placeholder and self.product is None:
            raise ValueError('placeholder = true needs product = "…", the product that the shape stands for')
        if isinstance(self.property, str) and "=" not in self.property:
            raise ValueError('write property as "Set.Name=value"')
        return self

    def applies_to(self, labels: Labels) -> bool:
        if not (matches(self.name, labels.name) or (labels.known_as and matches(self.name, labels.known_as))):
            return False
        if self.size and not ((sizes := labels.sizes()) and is_same_size(sizes, self.size)):
            return False
        wanted = [self.property.split("=", 1)] if isinstance(self.property, str) else self.property.items()
        return all(
            any(
                (matches(key, name) or matches(key, name.partition(".")[2])) and matches(value, text)
                for name, text in labels.properties().items()
            )
            for key, value in wanted
        )


def identity_of(product: Product, before: Identity | None = None) -> Identity:
    """What the map said of the part `before` it became this product still holds."""
    before = before or Identity(product.kind)
    return Identity(
        product.kind,
        product.name,
        product.embedment,
        product.wide_end_inside,
        before.direction,
        steel=before.steel,
        placeholder=before.placeholder,
    )


class PartMap:
    """A `Recogniser`. The first entry that applies wins; those narrowed by a property or size come first.

    An entry that gives only a steel grade competes only for the grade.
    """

    def __init__(self, file: str, entries: Sequence[MapEntry], catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._entries: list[tuple[MapEntry, Identity | SteelGrade | NoAnchor]] = []
        # These are about loose concrete, and compete only with each other.
        self._cast_on = sorted(
            (e for e in entries if e.cast_on is not None), key=lambda e: not (e.property or e.size)
        )
        self._used_cast_on: set[int] = set()
        for number, entry in enumerate(entries, 1):
            if entry.cast_on is not None:
                continue
            try:
                self._entries.append((entry, self._meaning(entry)))
            except InputError as error:
                raise InputError(f'{file}, [[map]] {number} ("{entry.name}"): {error}') from None
        self._entries.sort(key=lambda pair: not (pair[0].property or pair[0].size))
        self._used: set[int] = set()

    def idle(self) -> list[str]:
        """The names of the entries that have applied to nothing so far."""
        idle = [entry for index, entry in enumerate(self._cast_on) if index not in self._used_cast_on]
        idle += [entry for index, (entry, _) in enumerate(self._entries) if index not in self._used]
        return [entry.name for entry in idle]

    def cast_on(self, labels: Labels) -> bool | None:
        for index, entry in enumerate(self._cast_on):
            if entry.applies_to(labels):
                self._used_cast_on.add(index)
                return entry.cast_on
        return None

    def _meaning(self, entry: MapEntry) -> Identity | SteelGrade | NoAnchor:
        if entry.kind == "accessory":
            return "accessory"
        steel = None if entry.steel is None else required_grade(entry.steel)
        stated = Identity(
            Kind(entry.kind or "unknown"),
            direction=entry.direction,
            steel=steel,
            placeholder=entry.placeholder,
        )
        if entry.product is not None:
            product = self._catalogue.named(entry.product)
            note = f'parts named "{entry.name}" are taken to be {product.name}, as the project file maps them'
            return replace(identity_of(product, stated), notes=(note,), mapped=True)
        return replace(stated, mapped=True) if entry.kind else steel or "ignore"

    def __call__(self, labels: Labels) -> Identity | SteelGrade | NoAnchor | None:
        found: Identity | None = None
        steel: SteelGrade | None = None
        for index, (entry, meaning) in enumerate(self._entries):
            is_open = steel is None if isinstance(meaning, SteelGrade) else found is None
            if is_open and entry.applies_to(labels):
                self._used.add(index)
                if isinstance(meaning, SteelGrade):
                    steel = meaning
                elif isinstance(meaning, Identity):
                    found, steel = meaning, steel or meaning.steel
                else:
                    return meaning
        found = found or self._by_labels(labels)
        return replace(found, steel=steel) if found and steel else found or steel

    def _by_labels(self, labels: Labels) -> Identity | None:
        named = self._named_in(labels.name, *labels.texts) or self._named_in(labels.tag)
        if len(named) < 2:
            return identity_of(named[0]) if named else self._other_size(labels)
        kinds = {product.kind for product in named}
        note = f"its labels name several products ({', '.join(product.name for product in named)})"
        return Identity(kinds.pop() if len(kinds) == 1 else Kind.UNKNOWN, notes=(note,))

    def _other_size(self, labels: Labels) -> Identity | None:
        for text in (labels.name, *labels.texts, labels.tag):
            if like := self._catalogue.resembled_by(text):
                note = f"it is named like {like.name}, but no [[product]] entry has its size"
                return Identity(like.kind, wide_end_inside=like.wide_end_inside, notes=(note,))
        return None

    def _named_in(self, *texts: str) -> list[Product]:
        named = list(dict.fromkeys(product for text in texts for product in self._catalogue.found_in(text)))
        return [product for product in named if not product.replaceable] or named
