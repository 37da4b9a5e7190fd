"""The rigging sheets: one page for each lifted element, for the people in the yard."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from markupsafe import Markup

from castin import __version__
from castin.outputs.drawing.sheet import Point, Sheet
from castin.outputs.drawing.slung import Slung, lay_out_slung, views_of
from castin.outputs.drawing.svg import legend_symbol, style_sheet, to_svg
from castin.outputs.html.page import read_template, render
from castin.outputs.results import natural, numbered, ranges, results_of, severity
from castin_plugin.scope import conditions_by_anchor
from castin_plugin.wording import check_title, checked_as, file_name, label_of
from castin_proto import report_pb2 as pb

_MOST_REASONS = 3
# In mm of paper: a page's width and height, and what a view's dimensions and caption take of them.
_WIDTH, _HEIGHT, _AROUND = 186.0, 272.0, (27.0, 27.0)
# In mm of paper: the parts of a page that every sheet has, those of each set, and one line of text.
_FIXED, _EACH_SET, _LINE = 66.0, 27.0, 3.9
_LETTERS_IN_A_LINE = 135
_LEAST_DRAWING = 60.0


class _Row(NamedTuple):
    """Legs that read the same."""

    numbers: str
    product: str
    length: int
    level_length: int | None
    angle: int
    forces: tuple[float, ...]


class _Set(NamedTuple):
    lift: pb.Lift
    rows: list[_Row]
    # With the numbers of their anchors.
    clutches: dict[str, str]


class _Page(NamedTuple):
    element: pb.Element
    # Why it does not pass: the titles and messages of its worst checks.
    reasons: list[tuple[str, str]]
    more_reasons: int
    sets: list[_Set]
    # The numbers of lifting anchors that belong to no set.
    unrigged: str
    # With the numbers of their anchors, unless they hold for all.
    conditions: dict[str, str]
    strongbacks: list[str]
    # Rows of captions, widths and drawings.
    drawings: list[list[tuple[str, Point, Markup]]]
    is_crowded: bool


def rigging_sheets(model: pb.ModelReport) -> str:
    lifted = [e for e in model.elements if any(anchor.kind == "lifting" for anchor in e.anchors)]
    return render(
        "rigging.html",
        style_sheet() + read_template("rigging.css"),
        model=model,
        name=file_name(model),
        version=model.castin_version or __version__,
        pages=map(_page, sorted(lifted, key=lambda element: natural(label_of(element)))),
        key=legend_symbol,
        up=rounded_up,
    )


def rounded_up(value: float, decimals: int) -> float:
    """What is at least needed is never rounded down."""
    return float(math.ceil(round(value * 10**decimals, 3)) / 10**decimals)


def _page(element: pb.Element) -> _Page:
    numbers = {anchor.global_id: number for number, anchor in numbered(element)}
    lifters = {anchor.global_id: anchor for anchor in element.anchors if anchor.kind == "lifting"}
    sets = [_set(lift, lifters, numbers) for lift in element.rigging.lifts]
    rigged = {leg.anchor for lift in element.rigging.lifts for leg in lift.legs}
    reasons = _reasons(element)
    conditions = _conditions(element, {name: numbers[name] for name in lifters})
    strongbacks = [s.label for s in element.shapes if s.kind == pb.SHAPE_KIND_STRONGBACK]
    texts = [message for _, message in reasons[:_MOST_REASONS]]
    texts += (text for each in sets for text in (*each.lift.instructions, *each.clutches))
    lines = sum(math.ceil(len(text) / _LETTERS_IN_A_LINE) for text in texts) + sum(len(s.rows) for s in sets)
    halves = sum(math.ceil(2 * len(text) / _LETTERS_IN_A_LINE) for text in conditions)
    written = _FIXED + _EACH_SET * len(sets) + _LINE * (lines + halves / 2)
    is_crowded = written > _HEIGHT - 1.2 * _LEAST_DRAWING
    room = max(_HEIGHT - written * (0.8 if is_crowded else 1.0), _LEAST_DRAWING)
    return _Page(
        element,
        reasons[:_MOST_REASONS],
        len(reasons[_MOST_REASONS:]),
        sets,
        ranges(numbers[name] for name in lifters.keys() - rigged),
        conditions,
        list(dict.fromkeys(strongbacks)),
        _drawings(element.rigging, numbers, room),
        is_crowded,
    )


def _conditions(element: pb.Element, numbers: Mapping[str, int]) -> dict[str, str]:
    holders: dict[str, list[int]] = defaultdict(list)
    for name, texts in conditions_by_anchor(element).items():
        for text in texts if name in numbers else ():
            holders[text].append(numbers[name])
    by_anchors = sorted(holders.items(), key=lambda item: (-len(item[1]), sorted(item[1])))
    return {text: ranges(own) if len(own) < len(numbers) else "" for text, own in by_anchors}


def _reasons(element: pb.Element) -> list[tuple[str, str]]:
    """The worst of each check. What could not be measured explains the rest, and so goes first."""
    checks = [result.check for result in results_of(element) if not result.passes]
    checks.sort(key=lambda c: (severity(c)[0], not c.id.startswith("anchor."), severity(c)[1]))
    worst: dict[str, str] = {}
    for check in checks:
        worst.setdefault(check_title(check.id), check.message)
    return list(worst.items())


def _set(lift: pb.Lift, anchors: Mapping[str, pb.Anchor], numbers: Mapping[str, int]) -> _Set:
    alike: dict[_Row, list[int]] = defaultdict(list)
    clutches: dict[str, list[int]] = defaultdict(list)
    for leg in sorted(lift.legs, key=lambda leg: numbers[leg.anchor]):
        anchor = anchors[leg.anchor]
        row = _Row(
            "",
            checked_as(anchor) or f"{anchor.name}, not known",
            math.ceil(leg.length_mm),
            math.ceil(leg.level_length_mm) if leg.HasField("level_length_mm") else None,
            round(leg.angle),
            tuple(rounded_up(force, 1) for force in leg.forces_kn),
        )
        alike[row].append(numbers[leg.anchor])
        clutches[leg.clutch].append(numbers[leg.anchor])
    rows = [row._replace(numbers=ranges(own)) for row, own in alike.items()]
    return _Set(lift, rows, {clutch: ranges(own) for clutch, own in clutches.items()})


def _drawings(
    rigging: pb.Rigging, numbers: Mapping[str, int], height: float
) -> list[list[tuple[str, Point, Markup]]]:
    """All at one scale, in the rows that make that largest."""
    views = [
        view._replace(name=f"Set {number}, {view.name.lower()}") if len(rigging.lifts) > 1 else view
        for number, lift in enumerate(rigging.lifts, 1)
        for view in views_of(rigging, lift, numbers)
    ]
    if not views:
        return []
    rows = min(_arrangements(views), key=lambda rows: _scale(rows, height))
    scale = min(_scale(rows, height), 1000.0)
    return [[_drawn(lay_out_slung(view, scale)) for view in row] for row in rows]


def _drawn(sheet: Sheet) -> tuple[str, Point, Markup]:
    return sheet.title, sheet.box.size, to_svg(sheet)


def _arrangements(views: Sequence[Slung]) -> Iterator[list[Sequence[Slung]]]:
    for count in range(3):
        for breaks in combinations(range(1, len(views)), count):
            yield [views[start:end] for start, end in zip((0, *breaks), (*breaks, len(views)), strict=True)]


def _scale(rows: Sequence[Sequence[Slung]], height: float) -> float:
    sizes = [[view.extent.size for view in row] for row in rows]
    needs = [sum(w for w, _ in row) / max(_WIDTH - _AROUND[0] * len(row), 1.0) for row in sizes]
    needs.append(sum(max(h for _, h in row) for row in sizes) / max(height - _AROUND[1] * len(rows), 1.0))
    return max(*needs, 5.0)
