"""Flat plates and their loadings, for the tests of plates. Concrete weighs 25 kN/m³."""

import numpy as np
import shapely

from castin_geometry.solids.frame import Frame
from castin_geometry.solids.solid import Solid
from castin_rules.handling.forces import Body, Loading
from castin_rules.plates import Cuts, Plate, PointLoads, mesh_outline

UP = np.array([0.0, 0.0, 1.0])
SOLID = shapely.box(0, 0, 6000, 3000)
PANEL = SOLID - shapely.box(900, 1000, 2400, 2200) - shapely.box(3600, 0, 4600, 2100)
PANEL_ANCHORS = [(1250, 600), (4950, 600), (1250, 2550), (4950, 2550)]
PANEL_FORCES = [17.93, 16.27, 17.22, 15.56]


def fifth_points(length, width):
    return [(x * length, y * width) for x in (0.207, 0.793) for y in (0.207, 0.793)]


def body_of(solid, lumps=(), weights=()):
    return Body(solid, np.reshape(lumps, (-1, 3)).astype(float), np.array(weights, dtype=float))


def slab(outline, thickness=150.0):
    return body_of(Solid.prism(outline, Frame.at(), thickness))


def hanging(body, anchors, shares=None, *, level=150.0, adhesion=0.0, hook=None):
    """The legs carry all the load. They are plumb, or lead to a hook that far above the anchors' middle."""
    shares = np.ones(len(anchors)) if shares is None else np.array(shares, dtype=float)
    lifts = shares / shares.sum() * (25e-9 * body.solid.volume + body.lump_weights.sum() + adhesion)
    points = np.column_stack([anchors, np.full(len(anchors), level)]).astype(float)
    forces = np.outer(lifts, UP)
    if hook:
        forces += (lifts @ points / lifts.sum() - points) * lifts[:, None] / hook
    return Loading(UP, 1.0, adhesion, points, forces, points - 60 * UP)


def tilting(body, xs, *, top=3000.0, adhesion=0.0):
    """By two anchors at y = top, with the edge y = 0 on the ground. They are level about the centre."""
    x, y, _ = body.solid.centroid
    whole = hanging(body, [(each, top) for each in xs], [xs[1] - x, x - xs[0]], level=75.0, adhesion=adhesion)
    return whole._replace(
        forces=whole.forces * y / top, feet=whole.points - (0, 200, 0), to_ground=np.array([0.0, -1.0, 0.0])
    )


def random_wall(random):
    """With a window, and perhaps a door. No pier is narrower than 250 mm."""
    length, height = random.uniform(4000, 7500), random.uniform(2500, 3400)
    left, right = random.uniform(250, 900), random.uniform(1400, length / 2 - 150)
    wall = shapely.box(0, 0, length, height) - shapely.box(
        left, 900, right, height - random.uniform(250, 700)
    )
    if random.random() < 0.6:
        left = random.uniform(length / 2 + 150, length - 1300)
        wall -= shapely.box(left, 0, left + 1000, 2100)
    return wall


def balanced_anchors(random, outline):
    """Four points in the concrete, and the most even forces that balance its weight."""
    length, height = outline.bounds[2:]
    inner = outline.buffer(-100)
    wished = shapely.points(fifth_points(length, height) + random.uniform(-300, 300, (4, 2)))
    anchors = shapely.get_coordinates(shapely.shortest_line(inner, wished))[::2]
    levers = np.vstack([np.ones(4), (anchors - outline.centroid.coords[0]).T])
    return anchors, np.linalg.pinv(levers)[:, 0]


class Lifted:
    """Under an even load q, on forces in these proportions."""

    def __init__(self, outline, t, length, points, shares, q, poisson=0.2, nodes=False):
        self.mesh = mesh = mesh_outline(outline, length, points if nodes else ())
        self.plate = Plate(mesh, t, poisson=poisson)
        forces = np.array(shares)[:, None] / sum(shares) * q * mesh.outline.area
        pulls = PointLoads.on(mesh, points, forces)
        self.loads = mesh.pressure(-q)[:, None] + pulls.nodal
        self.bending = self.plate.solve(self.loads)
        self.cuts = Cuts.across(mesh, self.plate.thickness, points)
        self.moments = self.cuts.moments(self.bending, pulls)

    def greatest(self, width, degrees=range(0, 180, 15)):
        stretches = self.cuts.stretches(width)
        wanted = np.isin(15 * self.cuts.directions[stretches.cuts], degrees)
        return np.abs(stretches.stresses(self.moments))[wanted].max()
