"""The picture that goes with a finding."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import replace
from itertools import pairwise

from castin.outputs.drawing.plane import Plane, planes_of
from castin.outputs.drawing.png import to_png
from castin.outputs.drawing.selection import sheet_about, sheets_of
from castin.outputs.drawing.sheet import Label, Sheet
from castin.outputs.drawing.symbols import symbol
from castin.outputs.results import Result
from castin_plugin.own_checks import view_of
from castin_plugin.wording import status_name
from castin_proto import report_pb2 as pb

_FAULTS = (pb.SHAPE_KIND_OVERLAP, pb.SHAPE_KIND_MISSING, pb.SHAPE_KIND_MISSING_BAR)
_BARS = (pb.SHAPE_KIND_BAR, pb.SHAPE_KIND_MISSING_BAR)


class Snapshots:
    """Takes an element's findings one after another, and draws equal pictures once."""

    def __init__(self) -> None:
        self._element: pb.Element | None = None
        self._planes: list[Plane] | None = None
        self._overview: bytes | None = None
        self._pictures: dict[Hashable, bytes] = {}

    def close_up(self, result: Result) -> bytes:
        """Of the view that bears on the check, with only its anchors marked."""
        return self._picture(self._sheet_about(result), False)

    def overview(self, result: Result) -> bytes:
        """A small one of the whole element, which its findings share."""
        self._turn_to(result.element)
        if result.element and view_of(result.element, result.check.id) is not None:
            return self._picture(self._sheet_about(result), True)
        if self._overview is None:
            sheets = sheets_of(result.element) if result.element else []
            self._overview = self._picture(sheets[0] if sheets else _blank(result), True)
        return self._overview

    def _sheet_about(self, result: Result) -> Sheet:
        self._turn_to(result.element)
        if self._planes is None:
            self._planes = planes_of(result.element) if result.element else []
        own = [plane for plane in self._planes if plane.check_id == result.check.id]
        planes = own or [plane for plane in self._planes if not plane.check_id]
        return _close_up(planes, result.check) if planes else _blank(result)

    def _turn_to(self, element: pb.Element | None) -> None:
        if element is not self._element:
            self._element, self._planes, self._overview = element, None, None

    def _picture(self, sheet: Sheet, small: bool) -> bytes:
        key = (small, sheet.title, *sheet.strokes, *sheet.labels)
        if key not in self._pictures:
            self._pictures[key] = to_png(sheet, small)
        return self._pictures[key]


def _blank(result: Result) -> Sheet:
    sheet = Sheet("", 1)
    sheet.strokes += symbol(status_name(result.check.status).lower(), (0, 0))
    words = "The concrete could not be drawn" if result.element else "This anchor lies in no concrete"
    sheet.write([Label(words, (0, 5))])
    return sheet


def _close_up(planes: list[Plane], check: pb.Check) -> Sheet:
    anchors = set(check.anchors)
    plane = max(planes, key=lambda plane: _relevance(plane, check, anchors))
    # Several checks' breakout areas would hide each other: its own is drawn, else the first.
    areas = [f.shape.check_id for f in plane.figures if f.shape.kind == pb.SHAPE_KIND_BREAKOUT]
    shown = check.id if check.id in areas or not areas else areas[0]
    figures = [
        f for f in plane.figures if f.shape.kind != pb.SHAPE_KIND_BREAKOUT or f.shape.check_id == shown
    ]
    figures = [f for f in figures if f.shape.kind not in _BARS or f.shape.check_id == check.id]
    return sheet_about(replace(plane, figures=figures), check.anchors, check.status)


def _relevance(plane: Plane, check: pb.Check, anchors: set[str]) -> tuple[bool, bool, int, int]:
    theirs = [f for f in plane.figures if not anchors.isdisjoint(f.shape.anchors)]
    kinds = [figure.shape.kind for figure in theirs if figure.shape.check_id == check.id]
    bars = (f for f in theirs if f.shape.kind in _BARS and f.shape.check_id == check.id)
    # Bars are best seen where they are least foreshortened.
    seen = round(sum(math.dist(a, b) for figure in bars for a, b in pairwise(figure.paths[0])) / 100)
    return any(kind in _FAULTS for kind in kinds), bool(kinds), seen, len(theirs)
