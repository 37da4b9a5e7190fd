"""Runs the handling check on an element that is built without IFC."""

from dataclasses import replace

import shapely

from castin_geometry.solids.frame import Frame
from castin_geometry.solids.solid import Solid
from castin_rules.handling.check import check
from castin_rules.handling.settings import Settings
from castin_rules.sandwich.settings import Settings as SandwichSettings
from lifting_elements import LARGE, NARROW, context_of, settings_of

# In N/mm³.
WEIGHT = 25e-6


def context_for(unit, draw=False, **lifting):
    tables = {"lifting": settings_of(**lifting), "sandwich": SandwichSettings()}
    return replace(context_of(unit, (NARROW, LARGE), draw), tables=tables.get, with_figures=True)


class Handled:
    """The keywords are those of [lifting]."""

    def __init__(self, unit, handling=None, draw=False, **lifting):
        self.findings = check(context_for(unit, draw, **lifting), Settings.model_validate(handling or {}))
        self.checks = {found.load_case: found for found in self.findings.checks}

    def __getitem__(self, load_case):
        return self.checks[load_case]

    @property
    def stress(self):
        return self["transport"].demand

    @property
    def least_strength(self):
        (figure,) = self.findings.figures
        return figure


def along_x(profile, length):
    """The profile's points are Y and Z."""
    return Solid.prism(shapely.Polygon(profile), Frame.along((0, 0, 0), (1, 0, 0), (0, 1, 0)), length)


def along_y(profile, width):
    """The profile's points are X and Z. It is centred on Y = 0."""
    outline = profile if isinstance(profile, shapely.Polygon) else shapely.Polygon(profile)
    return Solid.prism(outline, Frame.along((0, width / 2, 0), (0, -1, 0), (1, 0, 0)), width)
