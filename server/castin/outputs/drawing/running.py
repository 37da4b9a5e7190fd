"""Running dimensions: a line beside a drawing, on which each figure is the distance from its zero."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from castin.outputs.drawing.dimensions import tick
from castin.outputs.drawing.sheet import TEXT_HEIGHT, Label, Point, Sheet, text_width

_GAP = 5.0
_LEADER = 3.0
_PITCH = TEXT_HEIGHT + 0.15
# So far, on the paper, may the figures reach beyond each end of the line.
_OVERHANG = 6.0


class Stop(NamedTuple):
    value: float
    # What it measures to, on the paper.
    point: Point
    # Where there is no room for all, the least are left out.
    weight: float
    # Written after the figure.
    sign: str = ""
    bold: bool = False


def add_running(sheet: Sheet, axis: int, edge: float, stops: Iterable[Stop]) -> None:
    """Below `edge` if `axis` is 0, else to the left of it."""
    outward = -1 if axis else 1
    level = edge + outward * _GAP

    def at(along: float, beyond: float) -> Point:
        return (level + outward * beyond, along) if axis else (along, level + outward * beyond)

    merged = _merged(stops, lambda stop: abs(stop.point[1 - axis] - edge))
    low, high = (pick(stop.point[axis] for stop in merged) for pick in (min, max))
    room = int((high - low + 2 * _OVERHANG) / _PITCH) + 1
    sheet.left_out += max(len(merged) - room, 0)
    kept = sorted(sorted(merged, key=lambda stop: -stop.weight)[:room], key=lambda stop: stop.point[axis])
    sheet.draw("dimension", (at(low, 0), at(high, 0)))
    for stop, place in zip(kept, _spread([stop.point[axis] for stop in kept]), strict=True):
        along, text = stop.point[axis], f"{stop.value:.0f} {stop.sign}".strip()
        sheet.draw("projector", (stop.point, at(along, 0)))
        sheet.draw("dimension", (at(along, 0), at(along, 1), at(place, _LEADER - 0.6), at(place, _LEADER)))
        tick(sheet, at(along, 0), (1.0, 0.0))
        label = Label(text, at(place, _LEADER + 0.3 + text_width(text) / 2), not axis, stop.bold)
        sheet.reserve(label.box)
        sheet.labels.append(label)


def _merged(stops: Iterable[Stop], distance: Callable[[Stop], float]) -> list[Stop]:
    """One for each whole millimetre. Its line meets all its anchors, or else the nearest edge."""
    equal: dict[int, list[Stop]] = {}
    for stop in stops:
        equal.setdefault(round(stop.value), []).append(stop)
    return [
        Stop(
            value,
            max(
                same, key=lambda stop: distance(stop) if stop.bold or stop.sign else -1 - distance(stop)
            ).point,
            max(stop.weight for stop in same),
            "".join(dict.fromkeys(stop.sign for stop in same)),
            any(stop.bold for stop in same),
        )
        for value, same in equal.items()
    ]


def _spread(places: Sequence[float]) -> list[float]:
    """In their order and a line apart, each as near as can be to where it belongs."""
    runs: list[list[float]] = []
    for index, place in enumerate(places):
        run = [place - index * _PITCH]
        while runs and sum(runs[-1]) / len(runs[-1]) > sum(run) / len(run):
            run = runs.pop() + run
        runs.append(run)
    means = (sum(run) / len(run) for run in runs for _ in run)
    return [mean + index * _PITCH for index, mean in enumerate(means)]
