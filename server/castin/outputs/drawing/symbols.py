"""The symbols for points. Each status has its own form, so that a grey print loses nothing."""

import math

from castin.outputs.drawing.sheet import STYLES, Point, Stroke

RADIUS = 1.15
# Half the sides of the rectangles for a sandwich panel's new connectors.
_NEW = {"grid": (0.35, 0.35), "connector": (0.9, 0.9), "along_x": (2.2, 0.3), "along_y": (0.3, 2.2)}


def _ring(centre: Point, radius: float, corners: int, start: float = 0.0) -> tuple[Point, ...]:
    angles = (math.radians(start + 360 * corner / corners) for corner in range(corners))
    return tuple((centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles)


def symbol(name: str, at: Point) -> list[Stroke]:
    """For a point's entry in the legend; for a line's or an area's, a sample of it."""
    x, y = at
    if name in ("pass", "other", "new_anchor"):
        return [Stroke(name, (_ring(at, RADIUS, 12),))]
    if name in ("ink_dot", "hook"):
        return [Stroke("paper" if name == "hook" else "ink", (_ring(at, 0.8 * RADIUS, 12),))]
    if name == "fail":
        return [Stroke(name, (_ring(at, 1.3 * RADIUS, 4, 45),))]
    if name == "not_checked":
        return [Stroke(name, (_ring(at, 1.35 * RADIUS, 3, -90),))]
    if name in _NEW:
        across, down = _NEW[name]
        corners = (
            (x - across, y - down),
            (x + across, y - down),
            (x + across, y + down),
            (x - across, y + down),
        )
        return [Stroke("new_anchor", (corners,))]
    if name == "fixed_point":
        return [Stroke("tick", ((*_ring(at, 2.4, 4), (x + 2.4, y)),))]
    if name == "centre_of_gravity":
        ring = _ring(at, 1.5, 16)
        return [
            Stroke("paper", (ring,)),
            Stroke("ink", ((at, *ring[:5]),)),
            Stroke("ink", ((at, *ring[8:13]),)),
        ]
    if not STYLES[name].fill:
        line = Stroke(name, (((x - 2, y), (x + 2, y)),))
        return [line] if name != "load_axis" else [line, arrowhead((x - 2, y), (x + 2, y))]
    corners = (x - 2, y - 1.2), (x + 2, y - 1.2), (x + 2, y + 1.2), (x - 2, y + 1.2)
    # The palest band would not stand out from the paper.
    return [Stroke(name, (corners,))] + [Stroke("edge", ((*corners, corners[0]),))] * name.startswith("band")


def arrowhead(start: Point, tip: Point) -> Stroke:
    length = math.dist(start, tip)
    dx, dy = (tip[0] - start[0]) / length, (tip[1] - start[1]) / length
    x, y = tip[0] - 1.8 * dx, tip[1] - 1.8 * dy
    return Stroke("ink", ((tip, (x - 0.5 * dy, y + 0.5 * dx), (x + 0.5 * dy, y - 0.5 * dx)),))
