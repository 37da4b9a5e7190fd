import math

import numpy as np
import pytest
import shapely

from castin_rules.plates import Cuts, Ground, InPlane, Plate, PointLoads, TippingError, mesh_outline
from flat_plates import (
    PANEL,
    PANEL_ANCHORS,
    PANEL_FORCES,
    SOLID,
    Lifted,
    balanced_anchors,
    fifth_points,
    random_wall,
)


@pytest.mark.parametrize(
    ("poisson", "centre", "edge", "centre_moment", "edge_moment"),
    [(0.3, 0.025507, 0.017747, 0.11171, 0.1504), (0.2, 0.025949, 0.017273, 0.10976, 0.1536)],
)
def test_a_square_on_its_corners_agrees_with_a_ritz_series(poisson, centre, edge, centre_moment, edge_moment):
    a, t, q = 3200.0, 40.0, 1e-3
    corners = [(0, 0), (a, 0), (a, a), (0, a)]
    square = Lifted(shapely.Polygon(corners), t, a / 32, corners, [1] * 4, q, poisson)
    w = square.mesh.at([(a / 2, a / 2), (a / 2, 0), *corners], square.bending.deflections[:, 0])
    rigidity = 30000 * t**3 / (12 * (1 - poisson**2))
    assert (w[2:].mean() - w[:2]) * rigidity / (q * a**4) == pytest.approx([centre, edge], rel=3e-3)
    (middle,) = square.mesh.locate([(a / 2, a / 2)])[0]
    assert square.bending.moments[middle, :2, 0] / (q * a**2) == pytest.approx(centre_moment, rel=0.01)
    assert square.greatest(a / 32, [0]) * t**2 / 6 / (q * a**2) == pytest.approx(edge_moment, rel=0.02)
    assert square.greatest(a, [0]) * t**2 / 6 / (q * a**2) == pytest.approx(1 / 8, rel=1e-3)


def test_a_square_on_its_corners_has_leissas_frequency():
    a, t = 3200.0, 40.0
    corners = [(0, 0), (a, 0), (a, a), (0, a)]
    mesh = mesh_outline(shapely.Polygon(corners), a / 32)
    plate, masses, shape = Plate(mesh, t, poisson=0.3), mesh.pressure(1.0), np.ones(len(mesh.nodes))
    for _ in range(8):
        loads = masses * shape / shape.max()
        held = PointLoads.on(mesh, corners, np.full((4, 1), -loads.sum() / 4)).nodal
        shape = plate.deflections(loads[:, None] + held)[:, 0]
        shape -= mesh.at(corners, shape).mean()
    rigidity = 30000 * t**3 / (12 * (1 - 0.3**2))
    assert a**2 / math.sqrt(shape.max() * rigidity) == pytest.approx(7.12, rel=4e-3)


@pytest.mark.parametrize("length", [150.0, 75.0])
def test_a_disc_on_its_centre_has_the_closed_mean_moment(length):
    a, width, q = 1500.0, 300.0, 1e-3
    disc = Lifted(shapely.Point(0, 0).buffer(a, 32), 150.0, length, [(0, 0)], [1], q, nodes=True)
    closed = q * a**2 / 4 * (1.2 * math.log(2 * a / width) + 2) - q / 16 * (3.2 * a**2 - 1.6 * width**2 / 12)
    assert disc.greatest(width, [0]) * 150**2 / 6 == pytest.approx(closed, rel=0.03)


EIGHT = [(x * 10000, y * 3000) for x in (0.104, 0.396, 0.604, 0.896) for y in (0.207, 0.793)]


@pytest.mark.parametrize(
    ("size", "points", "strip", "wide", "narrow"),
    [
        ((6000, 3000, 150), fifth_points(6000, 3000), 0.98, (1.02, 0.36), (1.80, 1.37)),
        ((6000, 3000, 100), fifth_points(6000, 3000), 1.62, (1.63, 0.88), (3.34, 2.63)),
        ((4000, 2400, 150), fifth_points(4000, 2400), 0.43, (0.44, 0.16), (0.81, 0.65)),
        ((10000, 3000, 200), EIGHT, 0.49, (0.49, 0.30), (0.88, 0.70)),
    ],
)
def test_solid_panels_agree_with_strips_and_with_the_prototype(size, points, strip, wide, narrow):
    length, width, t = size
    panel = Lifted(
        shapely.box(0, 0, length, width), t, t / 2, points, [1] * len(points), 25e-6 * t + 1e-3, nodes=True
    )
    assert panel.greatest(15 * t) == pytest.approx(strip, rel=0.05)
    assert [panel.greatest(15 * t, [way]) for way in (0, 90)] == pytest.approx(wide, rel=0.03)
    assert [panel.greatest(2 * t, [way]) for way in (0, 90)] == pytest.approx(narrow, rel=0.03)


@pytest.mark.parametrize("length", [300.0, 150.0, 100.0])
def test_the_lintel_of_the_panel_has_its_stress_on_any_mesh(length):
    panel = Lifted(PANEL, 150.0, length, PANEL_ANCHORS, PANEL_FORCES, 4.75e-3)
    assert panel.greatest(2250, [0, 90]) == pytest.approx(2.05, rel=0.01)
    assert panel.greatest(2250) == pytest.approx(2.44, rel=0.01)
    assert panel.greatest(300) == pytest.approx(3.75, rel=0.04)


def test_scikit_fem_finds_the_same_moments_with_two_thicknesses():
    import skfem
    from skfem.helpers import dd, ddot, eye, trace

    mesh = mesh_outline(PANEL, 250.0)
    thickness = np.where(mesh.centres[:, 0] < 3000, 150.0, 100.0)
    held = [int(np.hypot(*(mesh.nodes - point).T).argmin()) for point in [(900, 0), (5500, 0), (3000, 3000)]]
    loads = mesh.pressure(-25e-6 * thickness)
    levers = np.vstack([np.ones(len(loads)), mesh.nodes.T])
    loads[held] -= np.linalg.solve(levers[:, held], levers @ loads)

    # In metres, where its element's powers of x and y keep their precision.
    basis = skfem.Basis(
        skfem.MeshTri(mesh.nodes.T.copy() / 1e3, mesh.triangles.T.copy()), skfem.ElementTriMorley()
    )

    def moments(w):
        return thickness[:, None] ** 3 * (0.8 * dd(w) + 0.2 * eye(trace(dd(w)), 2))

    stiffness = skfem.BilinearForm(lambda u, v, _: ddot(moments(u), dd(v))).assemble(basis)
    forces, nodal = basis.zeros(), basis.nodal_dofs[0]
    forces[nodal] = loads
    theirs = moments(basis.interpolate(skfem.solve(*skfem.condense(stiffness, forces, D=nodal[held]))))
    ours = Plate(mesh, thickness).solve(loads[:, None]).moments[..., 0]
    assert pytest.approx(theirs[[0, 1, 0], [0, 1, 1], :, 0], abs=1e-5 * np.abs(ours).max()) == ours.T


def beyond(outline, normal, level):
    along = normal[::-1] * (-1, 1)
    square = level * normal + 1e5 * np.array([along, -along, normal - along, normal + along])
    return outline & shapely.Polygon(square)


@pytest.mark.parametrize("seed", range(6))
def test_every_cut_holds_the_moment_of_what_lies_beyond_it(seed):
    random = np.random.default_rng(seed)
    wall, q = random_wall(random), 4e-3
    points, shares = balanced_anchors(random, wall)
    forces, couples = shares * q * wall.area, random.uniform(-1e6, 1e6, (4, 2))
    couples -= couples.mean(axis=0)
    mesh = mesh_outline(wall, 200.0)
    plate, pulls = Plate(mesh, 150.0), PointLoads.on(mesh, points, forces[:, None], couples[..., None])
    cuts = Cuts.through(mesh, plate.thickness, np.vstack([points, (2000, 1500)]))
    found = cuts.moments(plate.solve(mesh.pressure(-q)[:, None] + pulls.nodal), pulls)[:, 0]
    expected = []
    for normal, level in zip(cuts.normals, cuts.levels, strict=True):
        part, arms = beyond(wall, normal, level), points @ normal - level
        weight = q * part.area * (normal @ part.centroid.coords[0] - level)
        expected.append((forces * arms + couples @ normal)[arms > 0].sum() - weight)
    # Lumping the weight at the nodes costs at most q h² / 8 along a cut.
    assert np.bincount(cuts.cuts, found) == pytest.approx(expected, abs=q * 200**2 / 8 * wall.bounds[2])


def test_a_load_that_only_accelerates_the_plate_does_not_bend_it():
    mesh = mesh_outline(PANEL, 300.0)
    loads = mesh.pressure(1e-3) * (1 + mesh.nodes @ (1e-3, -2e-3))
    assert Plate(mesh, 150.0).solve(loads[:, None]).moments == pytest.approx(0, abs=1e-6)


def test_a_strip_has_the_flexibility_of_a_beam():
    points = [(0, 150), (3000, 150), (6000, 150)]
    plate = Plate(mesh_outline(shapely.box(0, 0, 6000, 300), 60.0, points), 100.0, 33000.0, poisson=0.0)
    forces = np.array([-0.5, 1, -0.5])
    beam = 6000**3 / (48 * 33000 * 300 * 100**3 / 12)
    assert forces @ plate.flexibility(points) @ forces == pytest.approx(beam, rel=0.01)


def test_a_couple_in_a_corner_gives_no_peak():
    mesh = mesh_outline(SOLID, 200.0)
    plate, point = Plate(mesh, 150.0), np.array([(2.0, 2.0)])
    pulls = PointLoads.on(mesh, point, np.zeros((1, 1)), np.full((1, 2, 1), 1e6 / math.sqrt(2)))
    cuts = Cuts.across(mesh, plate.thickness, point)
    stresses = cuts.stretches(2250).stresses(cuts.moments(plate.solve(pulls.nodal), pulls))
    assert np.abs(stresses).max() == pytest.approx(6e6 / (300 * 150**2), rel=0.01)


def test_a_neck_narrower_than_the_thickness_keeps_its_own_width():
    outline = shapely.box(0, 0, 4000, 1000) - shapely.box(1800, 100, 2200, 1000)
    x, y = outline.centroid.coords[0]
    neck = Lifted(outline, 150.0, 200.0, [(500, y), (3500, y)], [1, 1], 4e-3)
    half = outline & shapely.box(0, 0, x, 1000)
    moment = 4e-3 * half.area * (half.centroid.x - 500)
    assert neck.greatest(2250, [0]) == pytest.approx(6 * moment / (100 * 150**2), rel=0.01)


def test_sleeves_beside_an_anchor_do_not_turn_the_mean_into_a_peak():
    sleeves = shapely.MultiPoint([(1242, 470), (1242, 770)]).buffer(25)
    pierced = Lifted(SOLID - sleeves, 150.0, 200.0, fifth_points(6000, 3000), [1] * 4, 4.75e-3)
    assert pierced.greatest(2250) == pytest.approx(1.02 * 2250 / 2150, rel=0.05)


def tilted(xs, lift=0.5):
    mesh = mesh_outline(SOLID, 250.0)
    plate = Plate(mesh, 150.0)
    forces = np.full((len(xs), 1), lift * 18e3 / len(xs))
    loads = mesh.pressure(-1e-3)[:, None] + PointLoads.on(mesh, [(x, 3000) for x in xs], forces).nodal
    return plate, loads, Ground(plate, np.array([0.0, -1.0])).reactions(loads)


@pytest.mark.parametrize("xs", [(1242, 4758), (0, 6000), (200, 2000), (5900,)])
def test_the_ground_balances_the_plate_and_only_pushes_where_it_is_touched(xs):
    plate, loads, reactions = tilted(xs)
    nodes = plate.mesh.nodes
    assert np.vstack([np.full(len(nodes), 1e3), nodes.T]) @ (loads + reactions) == pytest.approx(0, abs=1)
    assert reactions.min() > -1e-6
    pushed, edge = reactions[:, 0] > 1e-3, nodes[:, 1] == 0
    assert edge[pushed].all()
    w = plate.deflections(loads + reactions)[:, 0]
    gaps = w - np.polyval(np.polyfit(nodes[pushed, 0], w[pushed], 1), nodes[:, 0])
    assert gaps[pushed] == pytest.approx(0, abs=1e-6)
    assert gaps[edge].min() > -1e-6


@pytest.mark.parametrize(("xs", "lift"), [((1242, 4758), 0.3), ((1242, 4758), 0.8), ((-1500,), 0.5)])
def test_legs_that_the_ground_cannot_balance_are_refused(xs, lift):
    with pytest.raises(TippingError):
        tilted(xs, lift)


def test_an_eccentric_pull_in_the_plane_gives_the_stress_of_a_bar():
    mesh = mesh_outline(shapely.box(0, 0, 6000, 1000), 200.0)
    cuts = Cuts.through(mesh, np.full(len(mesh.triangles), 100.0), np.array([(3000.0, 500.0)]))
    in_plane, stretches = InPlane(cuts, mesh.pressure(1.0)), cuts.stretches(500.0, steps=2)
    forces = np.array([(-1e5, 0), (1e5, 0)])[..., None]
    tensions = in_plane.tensions(stretches, *in_plane.resultants(np.array([(0, 900), (6000, 900)]), forces))
    square = cuts.directions[stretches.cuts] == 0
    expected = [1 + 1e5 * 400 * arm / (100 * 1000**3 / 12) for arm in (0, 250, 500)]
    assert tensions[square, 0] == pytest.approx(expected * 2)


def test_forces_in_the_plane_that_only_accelerate_it_stress_nothing():
    mesh = mesh_outline(PANEL, 400.0)
    masses = mesh.pressure(1e-3)
    forces = masses[:, None] * ((1.0, 2.0) + mesh.nodes[:, ::-1] * (-1e-3, 1e-3))
    in_plane = InPlane(Cuts.across(mesh, np.full(len(mesh.triangles), 150.0)), masses)
    assert np.abs(in_plane.resultants(mesh.nodes, forces[..., None])).max() < 1e-3
