"""Loadings as forces on a plate's middle plane, with each distinct one solved once. Units are N and mm."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from castin_geometry.solids.frame import Array
from castin_rules.handling.forces import Loading, OutsideMethodError, RollingError
from castin_rules.handling.plate_model import PlateModel
from castin_rules.plates import PointLoads, TippingError
from castin_rules.plates.mesh import Indices

# In thicknesses: how far an anchor's foot may lie off the outline.
_OFF_THE_OUTLINE = 2.0
# Of the load. Legs that lift less would leave the plate falling, and falling takes its stress away.
_LEAST_LIFT = 0.95


class PlateLoads:
    """Loading i is `scales[i]` times the distinct loading `kinds[i]`. Last axes count those, or the basis."""

    def __init__(self, model: PlateModel, loadings: Sequence[Loading]) -> None:
        self.places, table = _tabulated(model, loadings)
        self.scales = np.abs(table[:, 2:]).max(axis=1)
        table[:, 2:] /= self.scales[:, None]
        firsts, self.kinds = _distinct(table.round(9))
        to_ground, gravity, suction, legs = np.split(table[firsts].T, [2, 5, 6])
        legs = legs.reshape(len(self.places), 5, -1)

        pulls = PointLoads.on(model.mesh, self.places, legs[:, 2], legs[:, 3:] * model.thickness)
        weights = model.weights / model.weights[:, 2].sum()
        nodal = pulls.nodal + weights @ gravity + model.suction[:, None] * suction
        _rest_on_the_ground(model, nodal, to_ground, -np.sign(gravity[2]))
        if model.holds is not None:
            planes = np.column_stack([np.ones(len(nodal)), model.mesh.nodes])
            held = planes * (model.holds + 1e-9)[:, None]
            nodal -= held @ np.linalg.solve(planes.T @ held, planes.T @ nodal)

        # Dozens of loadings are sums of a few, and only those few are solved and averaged.
        stacked = np.concatenate([nodal, pulls.corner_forces.reshape(-1, len(firsts))])
        sizes, vectors = np.linalg.eigh(stacked.T @ stacked)
        basis = vectors[:, sizes > 1e-12 * sizes[-1]]
        # From the basis to the distinct loadings.
        self.mix: Array = basis.T
        self.bending = model.plate.solve(nodal @ basis)
        corner_forces = pulls.corner_forces @ basis
        if model.ribs:
            # A rib takes the moment right under a leg.
            corner_forces[shapely.intersects_xy(model.ribs, *model.mesh.centres[pulls.triangles].T)] = 0
        self.pulls = pulls._replace(corner_forces=corner_forces, nodal=pulls.nodal @ basis)
        self.in_plane: Array | None = legs[:, :2] if np.abs(legs[:, :2]).max() > 1e-6 else None


def _distinct(rows: Array) -> tuple[Indices, Indices]:
    """The first row of each kind, and each row's kind."""
    # Adding nothing turns -0 into 0.
    keys = np.ascontiguousarray(rows + 0.0).view(f"V{8 * rows.shape[1]}").ravel()
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def _tabulated(model: PlateModel, loadings: Sequence[Loading]) -> tuple[Array, Array]:
    """The places where legs pull, and a row for each loading, in the plate's frame.

    A row holds the way to the ground (2), the weight (3) and the adhesion (1). Then it has, for each place,
    the force (3) and the couple over the thickness (2).
    """
    frame = model.frame
    owners = np.arange(len(loadings)).repeat([len(loading.points) for loading in loadings])
    points = frame.to_local(np.concatenate([loading.points.reshape(-1, 3) for loading in loadings]))
    feet = frame.to_local(np.concatenate([loading.feet.reshape(-1, 3) for loading in loadings]))
    forces = 1e3 * np.concatenate([loading.forces.reshape(-1, 3) for loading in loadings]) @ frame.axes.T
    ups = np.array([loading.up for loading in loadings]) @ frame.axes.T
    ways = np.array([np.zeros(3) if each.to_ground is None else each.to_ground for each in loadings])
    weights = model.weights[:, 2].sum() * np.array([loading.factor for loading in loadings])
    adhesions = 1e3 * np.array([loading.adhesion for loading in loadings])
    if not all(np.isfinite(values).all() for values in (points, feet, forces, ups, ways, weights, adhesions)):
        raise OutsideMethodError("a force on it is not a number")
    lifts = np.bincount(owners, (forces * ups[owners]).sum(axis=1), len(loadings))
    least = np.where(ways.any(axis=1), 0.0, _LEAST_LIFT * (weights + adhesions))
    if model.holds is None and not ((lifts > least) & (weights > 0)).all():
        raise OutsideMethodError("the legs of its rigging do not carry its weight")

    if model.ribs:
        # Walls that brace each other keep this lever from the slab. Where they do not, the cuts find it.
        points[:, 2] = points[:, 2].clip(-model.thickness / 2, model.thickness / 2)
    anchors = np.hstack([points[:, :2], feet[:, :2]])
    firsts, which = _distinct(anchors.round(2))
    places = np.array([_place(model, anchor[:2], anchor[2:]) for anchor in anchors[firsts]])
    couples = forces[:, 2:] * (points[:, :2] - places[which]) - points[:, 2:] * forces[:, :2]
    legs = np.zeros((len(loadings), len(places), 5))
    np.add.at(legs, (owners, which), np.hstack([forces, couples / model.thickness]))
    columns = ways @ frame.axes[:2].T, -weights[:, None] * ups, -adhesions * ups[:, 2]
    return places, np.column_stack([*columns, legs.reshape(len(loadings), -1)])


def _place(model: PlateModel, point: Array, foot: Array) -> Array:
    """Under the point where the leg pulls. If that is off the outline, where its anchor enters."""
    outline = model.mesh.outline
    if shapely.intersects_xy(outline, *point):
        return point
    if outline.distance(shapely.Point(foot)) > _OFF_THE_OUTLINE * model.thickness:
        raise OutsideMethodError("an anchor that lifts it does not sit in the concrete that carries")
    shank = outline & shapely.LineString([foot, point])
    nearest = shapely.shortest_line(outline if shank.is_empty else shank, shapely.Point(point))
    return np.asarray(shapely.get_coordinates(nearest)[0])


def _rest_on_the_ground(model: PlateModel, nodal: Array, to_ground: Array, ups: Array) -> None:
    """Adds the reactions. `ups` is -1 where the plate's z points down."""
    resting = np.flatnonzero(to_ground.any(axis=0))
    if not len(resting):
        return
    firsts, which = _distinct(to_ground.T[resting].round(6))
    for number, first in enumerate(resting[firsts]):
        columns = resting[which == number]
        ground, signs = model.ground(to_ground[:, first]), ups[columns]
        try:
            nodal[:, columns] += signs * ground.reactions(signs * nodal[:, columns])
        except TippingError as error:
            raise RollingError(
                "while it is tilted up, the edge on the ground cannot balance the anchors, so it would "
                "twist or roll; place the anchors opposite a straight edge, evenly about the "
                "centre of gravity"
            ) from error
