"""A user's own headed bolt, stud or socket: a [[product]] entry."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from castin_geometry.model.anchors import Kind
from castin_geometry.model.steel import required_grade
from castin_rules.bolts.plausibility import implausible
from castin_rules.bolts.products import Bolt, PartlyGiven
from castin_rules.bolts.threads import largest_hole
from castin_rules.product import OWN_DATA, Product, ProductEntry
from castin_rules.result import Source
from castin_rules.schema import Positive

Text = Annotated[str, Field(min_length=1)]
# The ranges catch values in the wrong unit.
Diameter = Annotated[float, Field(ge=6, le=100)]
Strength = Annotated[float, Field(ge=200, le=1000)]

_OF_A_WHOLE_BOLT = (
    *("shank_diameter", "head_diameter", "head_height", "h_ef", "stress_area"),
    *("f_uk", "min_spacing", "min_edge_distance"),
)
_SOCKET_KEYS = ("socket_diameter", "socket_length", "thread_diameter", "steel_tension", "steel_shear")


class Entry(ProductEntry):
    name: Text = Field(description="As the maker calls it")
    kind: Literal["headed-bolt", "headed-stud", "headed-socket"] = Field(description="What it is")
    source: Text = Field(description="The maker's document and its edition")
    aliases: list[Text] = Field(default_factory=list, description="Other names that it has in models")
    family: Text | None = Field(
        None, description="Products of one family are suggested in place of each other"
    )
    # What is left out comes from each anchor's shape and grade.
    shank_diameter: Diameter | None = Field(None, description="In mm. Left out, as modelled")
    head_diameter: Positive | None = Field(None, description="In mm. Left out, as modelled")
    head_height: Positive | None = Field(None, description="In mm. Left out, as modelled")
    embedment: Annotated[float, Field(ge=40, le=3000)] | None = Field(
        None, description="h_ef in mm, without the head. Left out, as modelled"
    )
    stress_area: Positive | None = Field(None, description="In mm². Left out, as modelled")
    steel: Text | None = Field(None, description='A grade such as "8.8", in place of f_yk and f_uk')
    f_yk: Strength | None = Field(None, description="Yield strength in N/mm²")
    f_uk: Strength | None = Field(None, description="Tensile strength in N/mm²")
    min_spacing: Positive | None = Field(None, description="s_min in mm")
    min_edge_distance: Positive | None = Field(None, description="c_min in mm")
    thread_diameter: Diameter | None = Field(None, description="In mm, if it is not the shank's diameter")
    hole_diameter: Positive | None = Field(None, description="The largest hole that takes shear, in mm")
    min_thickness: Positive | None = Field(None, description="h_min in mm")
    min_f_ck: Annotated[float, Field(ge=12, le=90)] = Field(
        12.0, description="The least cylinder strength in N/mm²"
    )
    splitting_edge_distance: Positive | None = Field(None, description="c_cr,sp in mm")
    brittle: bool = Field(False, description="Its steel is brittle (k7 = 0.8 in a group)")
    socket_diameter: Diameter | None = Field(None, description="In mm, for a socket")
    socket_length: Positive | None = Field(None, description="In mm, for a socket")
    steel_tension: Positive | None = Field(None, description="N_Rk,s in kN")
    steel_shear: Positive | None = Field(None, description="V⁰_Rk,s in kN")
    steel_bending: Positive | None = Field(None, description="M⁰_Rk,s in Nm")

    @property
    def _thread(self) -> float | None:
        return self.thread_diameter or (None if self.kind == "headed-socket" else self.shank_diameter)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.kind != "headed-socket" and (self.socket_diameter or self.socket_length):
            raise ValueError('socket_diameter and socket_length need kind = "headed-socket"')
        if self.kind == "headed-stud" and self.hole_diameter:
            raise ValueError("hole_diameter does not apply to a headed-stud, which is welded on")
        if (self.f_yk is None) != (self.f_uk is None) or (self.steel and self.f_uk):
            raise ValueError("give both f_yk and f_uk, or steel in their place")
        if self.steel:
            required_grade(self.steel)
        # Its stress area is the screw's, and says nothing of the socket's own steel.
        missing = [key for key in ("steel_tension", "steel_shear") if getattr(self, key) is None]
        if self.kind == "headed-socket" and self.stress_area and missing:
            raise ValueError(f"a headed-socket with a stress_area also needs {', '.join(missing)}")
        return self

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        given = self._given()
        if fault := implausible(given, given, self.kind == "headed-socket"):
            raise ValueError(fault)
        return self

    def product(self) -> Product:
        known: dict[str, Any] = {
            "name": self.name,
            "kind": Kind.BOLT,
            "source": Source(self.source, OWN_DATA),
            "aliases": tuple(self.aliases),
            "family": self.family or self.name,
            "embedment": self.embedment,
            # A socket may be as wide as its head.
            "wide_end_inside": None if self.kind == "headed-socket" else True,
        }
        given = self._given()
        if given.keys() >= {*_OF_A_WHOLE_BOLT, *(_SOCKET_KEYS if self.kind == "headed-socket" else ())}:
            return Bolt(**known, **given, reach=given["h_ef"] + given["head_height"])
        return PartlyGiven(**known, given=given, is_socket=self.kind == "headed-socket")

    def _given(self) -> dict[str, Any]:
        """Its values, as a Bolt names them."""
        given = self.model_dump(
            exclude_none=True, exclude={"name", "kind", "source", "aliases", "family", "steel"}
        )
        if self.embedment:
            given["h_ef"] = given.pop("embedment")
        if self.steel:
            grade = required_grade(self.steel)
            given |= {"f_yk": grade.f_yk, "f_uk": grade.f_uk, "brittle": self.brittle or grade.brittle}
        elif not (self.f_uk or self.brittle):
            del given["brittle"]
        if self._thread:
            given["thread_diameter"] = self._thread
            given.setdefault("hole_diameter", largest_hole(self._thread))
        if self.kind == "headed-stud":
            given["hole_diameter"] = None
        return given
