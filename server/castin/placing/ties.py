"""Proposes a piece of facing's diagonal ties: upright lines, each as long as the concrete allows."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import shapely

from castin.placing.facing import Board, Spot
from castin.placing.grids import FINE
from castin.placing.pin_grid import lines_along
from castin_geometry.measuring.region import fitting
from castin_geometry.solids.frame import TOLERANCE, Array
from castin_rules.sandwich.layout import BEARING, rectangle
from castin_rules.sandwich.products import DiagonalTie, cut_to
from castin_rules.sandwich.ratings import Grid


def propose_ties(board: Board, tie: DiagonalTie, grid: Grid) -> list[Spot]:
    zone = tie.zones[BEARING]
    facing, bearing = board.concrete(tie.table.layers.thicknesses)
    others = shapely.union_all([shapely.Polygon(), *(shadow.buffer(FINE) for shadow in board.other_anchors)])
    region = fitting((facing & bearing) - others, rectangle(np.zeros(2), np.eye(2), zone))
    apart, stations = max(zone.width, tie.least_spacing), board.lines[0][0]
    spots: list[Spot] = []
    # A line that passes beside the lifting anchors keeps its whole length.
    passing = np.array([x for x in stations.tolist() if not others.dwithin(_line(board, x), zone.width / 2)])
    for x in lines_along(
        board, 0, passing if len(passing) else stations, grid, zone.width / 2, apart
    ).tolist():
        if not spots or x - spots[-1].point[0] >= apart:
            spots += _in_line(shapely.line_merge(region & _line(board, x)), tie)
    return spots


def _line(board: Board, x: float) -> shapely.LineString:
    _, low, _, high = board.outline.bounds
    return shapely.LineString([(x, low), (x, high)])


def _in_line(stretches: shapely.Geometry, tie: DiagonalTie) -> Iterator[Spot]:
    """Whole pitches, in the middle of each stretch."""
    ends: list[Array] = [shapely.get_coordinates(part) for part in shapely.get_parts(stretches)]
    for points in sorted(ends, key=lambda points: points[:, 1].min()):
        low, high = float(points[:, 1].min()), float(points[:, 1].max())
        if length := math.floor((high - low + TOLERANCE / 2) / tie.pitch) * tie.pitch:
            middle = (
                round((low + high) / 2 / FINE) * FINE if high - low - length >= FINE else (low + high) / 2
            )
            yield Spot(cut_to(tie, length), np.array([points[0, 0], round(middle, 1)]))
