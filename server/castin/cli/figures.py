"""The figures that `castin check` prints: numbers without a verdict."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from rich.console import Console

from castin.cli.advice import mark
from castin.cli.options import printable
from castin.cli.screen import MOST_ROWS, listed, print_table, table
from castin_plugin.wording import counted, figure_value, label_of
from castin_proto.report_pb2 import STATUS_PASS, Element, Figure, ModelReport

Places = Sequence[tuple[Element, Figure]]
_NUMBER = re.compile(r"\d[\d.]*")


def print_figures(screen: Console, model: ModelReport, show_all: bool) -> None:
    """Equal ones share a row, and each note is printed once."""
    notes: dict[str, int] = {}
    rows: list[tuple[str, ...]] = []
    for places in _alike(model, show_all):
        element, first = places[0]
        note = first.note
        if any(figure.note != note for _, figure in places):
            note = f"for example in {label_of(element)}: {note}"
        if note and (show_all or len(rows) < MOST_ROWS):
            notes.setdefault(note, len(notes) + 1)
        reference = f"[{notes[note]}]" if note in notes else ""
        rows.append((first.title, _where(places), _which(places), figure_value(first), reference))
    grid = table("Figure", "Element", "Anchors", "Value", "Note", numbers=["Value"], whole=["Note"])
    print_table(screen, grid, rows, show_all)
    for note, number in notes.items():
        screen.print(printable(f"[{number}] {note}"), style="dim")
    if rows:
        screen.print()


def _alike(model: ModelReport, show_all: bool) -> Sequence[Places]:
    """In the order of the elements, and last those without a value, whose notes may differ in numbers."""
    alike: dict[tuple[str, str, str], list[tuple[Element, Figure]]] = defaultdict(list)
    for element in model.elements:
        for figure in element.figures:
            is_short = not (show_all or figure.HasField("value"))
            if not (is_short and _is_explained(figure, element)):
                note = _NUMBER.sub("", figure.note) if is_short else figure.note
                alike[figure.title, figure_value(figure), note].append((element, figure))
    return sorted(alike.values(), key=lambda places: not places[0][1].HasField("value"))


def _is_explained(figure: Figure, element: Element) -> bool:
    """Whether the reason that it has no value is one that was printed for an anchor."""
    reason = figure.note.partition(": ")[2] or figure.note
    printed = {anchor.message for anchor in element.anchors if anchor.status != STATUS_PASS}
    return any(figure.note in message or message.startswith(reason) for message in printed)


def _where(places: Places) -> str:
    return listed([*{element.global_id: label_of(element) for element, _ in places}.values()], "element")


def _which(places: Places) -> str:
    """A value holds for each group, and not for all of them together."""
    element, first = places[0]
    if not first.anchors:
        return ""
    if len(places) == 1:
        return listed([mark(a) for a in element.anchors if a.global_id in first.anchors], "anchor")
    sizes = {len(figure.anchors) for _, figure in places}
    if sizes == {1}:
        return f"each of {counted(len(places), 'anchor')}"
    return f"each of {counted(len(places), 'group')}" + (f" of {min(sizes)}" if len(sizes) == 1 else "")
