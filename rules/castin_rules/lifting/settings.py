"""The [lifting] table of the project file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, TypeAdapter, ValidationError

from castin_rules.schema import Direction, NonNegative, Positive, Table

# Adhesion in kN/m², and as a multiple of the weight: tables 8 and 9 of the type calculation.
ADHESION_BY_FORM = {"oiled-steel": 1.0, "smooth-timber": 2.0, "rough-timber": 3.0}
ADHESION_BY_SHAPE = {"double-tee": 2.0, "ribbed": 3.0, "waffle": 4.0}
_FORMWORK = ", ".join(f'"{name}"' for name in (*ADHESION_BY_FORM, *ADHESION_BY_SHAPE))


def _formwork(value: object) -> object:
    """One message in place of one for each side of the union."""
    named = isinstance(value, str) and (value in ADHESION_BY_FORM or value in ADHESION_BY_SHAPE)
    number = isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < float("inf")
    if not (named or number):
        raise ValueError(f"{value!r} is not one of {_FORMWORK}, nor an adhesion in kN/m²")
    return value


def _up(value: object) -> object:
    try:
        return value if value == "anchors" else TypeAdapter(Direction).validate_python(value, strict=True)
    except ValidationError:
        raise ValueError(f'{value!r} is neither a direction such as [0, 1, 0], nor "anchors"') from None


class Settings(Table):
    cube_strength: Positive = Field(
        15.0,
        description="In N/mm² at lifting. The model's stage strengths replace the default; "
        "if both are given, the lower counts",
    )
    formwork: Annotated[str | float, BeforeValidator(_formwork)] = Field(
        "oiled-steel",
        description=f"{_FORMWORK}, or the adhesion in kN/m²",
        examples=[*ADHESION_BY_FORM, *ADHESION_BY_SHAPE],
    )
    recognise_ribs: bool = Field(
        True, description="Ribs and coffers in the shape stick to the form, whatever formwork says"
    )
    dynamic_factor: float = Field(
        1.3, ge=1, description="1.3 for a crane, 2.5 for travel on even ground, 4 or more on rough ground"
    )
    combined: bool = Field(False, description="Strict: the dynamic factor and adhesion act together")
    sling_angle: NonNegative = Field(
        30.0,
        lt=90,
        description="The most that a leg leans from the vertical, in degrees; 0 is a spreader beam",
    )
    sling_direction: Literal["inward", "outward"] = Field(
        "inward", description='"inward" to one hook, or "outward" to a beam that is longer than the spacing'
    )
    transverse_angle: NonNegative = Field(
        0.0,
        le=90,
        description="Degrees by which the pull leans out of a wall's plane, as off a tilting table",
    )
    equaliser: bool = Field(False, description="The rigging shares the load among all anchors")
    max_tilt: Positive = Field(
        5.0,
        le=30,
        description="Degrees by which an element may hang tilted. More fails; left out, more is not checked",
    )
    tilt_up: bool | None = Field(
        None,
        description="Whether walls are raised from lying flat by their anchors. "
        "Left out, tilt-up of anchors in a narrow face is not checked",
        examples=[False],
    )
    turning: Literal["air", "ground", "table"] | None = Field(
        None,
        description='How it gets from one set of anchors to another: between two hooks in the "air", over an '
        'edge on the "ground", or on a "table". Left out, it must pass in the air and on the ground',
        examples=["ground"],
    )
    up: Annotated[list[float] | Literal["anchors"] | None, BeforeValidator(_up)] = Field(
        None,
        description="For elements that are not modelled as they stand: the model's direction that points up "
        'in the end, or "anchors" if each set only ever lifts with its own axis up',
        examples=[[0, 1, 0]],
    )
    tension_loop: bool = Field(False, description="Universal anchors have their tension loop")
    erection_bars: bool = Field(
        True, description="Universal anchors have their erection bars, DWL and StL anchors their stirrups"
    )
    cracked: bool = Field(False, description="The concrete around spherical-head anchors is cracked")
