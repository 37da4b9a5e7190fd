"""Bars for elements that are built without IFC, and the verdicts of all rule sets on such an element."""

from dataclasses import replace

import numpy as np

from castin.assessment.assess import assess
from castin.assessment.setup import Setup
from castin_geometry.model.bars import Bar, Reinforcement
from castin_rules.result import Status
from checking import inputs

PASS, OPEN, FAIL = Status.PASS, Status.NOT_CHECKED, Status.FAIL


def bar(points, diameter, grade=500.0, **fields):
    return Bar("bar", f"ø{diameter}", np.array(points, dtype=float), diameter, grade, **fields)


def rounded(one, radius):
    """With its corners bent on a mandrel, as exporters draw them."""
    points = [one.line[0]]
    for before, corner, after in zip(one.line, one.line[1:], one.line[2:], strict=False):
        a, b = (corner + radius * (end - corner) / np.linalg.norm(end - corner) for end in (before, after))
        points += [(1 - t) ** 2 * a + 2 * t * (1 - t) * corner + t**2 * b for t in np.linspace(0, 1, 7)]
    return replace(one, line=np.array([*points, one.line[-1]]))


def mat(low, high, level, diameter, pitch, normal=2, ways=(0, 1), **fields):
    """A mesh between two corners, square to one of the model's axes. Its second way lies further in."""
    bars = []
    for way in ways:
        for place in np.arange(low[1 - way], high[1 - way] + 1, pitch):
            ends = [[end[0], place] if way == 0 else [place, end[1]] for end in (low, high)]
            inward = level - way * diameter * np.sign(level if normal != 2 else level + 100)
            bars.append(bar(np.insert(np.array(ends, float), normal, inward, axis=1), diameter, **fields))
    return bars


def with_bars(unit, bars, unread=()):
    return replace(unit, reinforcement=Reinforcement(tuple(bars), tuple(unread)))


def turned_bars(bars, rotation, offset):
    return [replace(one, line=one.line @ rotation.T + offset) for one in bars]


class Verdicts:
    def __init__(self, unit, project="", loads="", draw=False):
        setup = Setup(inputs(project, loads))
        self.assessment = assess(unit, setup.inputs_for(unit), draw, with_figures=True)
        self.findings = self.assessment.findings

    def every(self, check_id, tag=None):
        check_id = check_id if "." in check_id else f"reinforcement.{check_id}"
        return [c for c in self.findings.checks if c.id == check_id and (tag is None or tag in c.anchors)]

    def __call__(self, check_id, tag=None):
        """The worst of that id. Without a dot, the id is one of reinforcement."""
        return max(self.every(check_id, tag), key=lambda check: check.status)

    def step(self, check_id, symbol):
        return next(step.value for step in self(check_id).steps if step.symbol == symbol)

    @property
    def of_bars(self):
        worst = sorted(self.findings.checks, key=lambda check: check.status)
        return {c.id.partition(".")[2]: c.status for c in worst if c.id.startswith("reinforcement.")}

    @property
    def conditions(self):
        return " ".join(str(one) for check in self.findings.checks for one in check.conditions)
