"""What a view of a stress has on the paper: its bands, its diagram, its limit and its governing cut."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from castin.outputs.drawing.plane import Figure
from castin.outputs.drawing.sheet import TEXT_HEIGHT, Box, Label, Point, Sheet, shape_style, text_width
from castin_plugin.wording import SHAPE_NAMES, plain
from castin_proto import report_pb2 as pb

_LINES = (pb.SHAPE_KIND_STRESS_DIAGRAM, pb.SHAPE_KIND_STRESS_LIMIT, pb.SHAPE_KIND_GOVERNING_CUT)


def add_stress(sheet: Sheet, figures: Sequence[Figure], on_paper: Callable[[Point], Point]) -> None:
    def of_kind(kind: int) -> list[tuple[pb.Shape, list[list[Point]]]]:
        return [
            (f.shape, [[*map(on_paper, path)] for path in f.paths]) for f in figures if f.shape.kind == kind
        ]

    for shape, rings in sorted(of_kind(pb.SHAPE_KIND_STRESS_BAND), key=lambda band: band[0].band):
        sheet.draw(shape_style(shape), *rings)
        sheet.legend[shape_style(shape)] = plain(shape.label)
    for _, rings in of_kind(pb.SHAPE_KIND_SILHOUETTE):
        sheet.draw("edge", *rings)
    top = min(on_paper(corner)[1] for figure in figures for corner in figure.box.corners)
    for kind in _LINES:
        for shape, (line, *_) in of_kind(kind):
            if kind == pb.SHAPE_KIND_GOVERNING_CUT:
                sheet.draw("rim", line)
                _name_above(sheet, plain(shape.label), min(line, key=lambda point: point[1]), top)
            sheet.draw(shape_style(shape), line)
            is_limit = kind == pb.SHAPE_KIND_STRESS_LIMIT
            sheet.legend[shape_style(shape)] = f"{SHAPE_NAMES[kind]} {plain(shape.label) * is_limit}".strip()


def _name_above(sheet: Sheet, text: str, point: Point, top: float) -> None:
    """Outside the element, where no colour lies behind it."""
    x, y = point[0], top - 1.5 * TEXT_HEIGHT
    right = Box.around(corner for stroke in sheet.strokes for corner in stroke.paths[0]).right
    half = text_width(text) / 2
    sheet.write([Label(text, (max(min(x, right - half), half), y - TEXT_HEIGHT / 2 - 0.5), bold=True)])
    sheet.draw("dimension", (point, (x, y)))
    sheet.reserve_line(point, (x, y))
