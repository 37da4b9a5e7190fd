"""Thin elastic plates of any outline, free in space. Lengths are mm, forces N, and loads act along +z.

    mesh = mesh_outline(polygon, 100.0, points=pins)     # MeshError if it cannot be done
    plate = Plate(mesh, thickness=70.0, modulus=33000.0)  # factorised once
    pulls = PointLoads.on(mesh, points, forces)           # one column for each load case
    bending = plate.solve(mesh.pressure(-0.002)[:, None] + pulls.nodal)

Whatever a load case leaves out of balance accelerates the plate as a rigid body. So deflections are known
but for a plane, and any balanced sum of load cases is exact. On springs of stiffness k, the forces r that
they put on the plate and that plane a follow from

    (plate.flexibility(pins) + I / k) r + [1 x y] a = -mesh.at(pins, bending.deflections)

and the three equations of equilibrium. `Ground` does this for an edge that can only push.

The stress is the mean along straight cuts, since the peak under a point force is infinite:

    cuts = Cuts.across(mesh, plate.thickness, through=points)
    stretches = cuts.stretches(15 * 70.0)
    stresses = stretches.stresses(cuts.moments(bending, pulls))
"""

from castin_rules.plates.bending import Bending, Plate, PointLoads
from castin_rules.plates.cuts import Cuts, Stretches
from castin_rules.plates.ground import Ground, TippingError
from castin_rules.plates.in_plane import InPlane
from castin_rules.plates.mesh import PlateMesh
from castin_rules.plates.meshing import MeshError, length_for, mesh_outline

__all__ = [
    "Bending",
    "Cuts",
    "Ground",
    "InPlane",
    "MeshError",
    "Plate",
    "PlateMesh",
    "PointLoads",
    "Stretches",
    "TippingError",
    "length_for",
    "mesh_outline",
]
