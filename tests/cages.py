"""A footing with PEK 24 (h_ef = 287 mm), a wall and a sandwich panel, and the usual bars for each."""

from shapely import box

import sandwich_panels
from bolt_groups import PEK, bolts, grid, slab
from lifting_elements import wall
from reinforced import Verdicts, bar, mat, rounded, with_bars

STATED = "[bolts]\ntension_bars = { diameter = 12, legs = 2, anchorage = 150 }\n"
POINTS = grid(300, 300, at=(-150, -150))
MESH = mat((-950, -950), (950, 950), -60, 10, 150)


def loads(**forces):
    return f"anchor,case,{','.join(forces)}\nB1,ULS,{','.join(map(str, forces.values()))}\n"


def footing(bars, points=POINTS, outline=None, thickness=800, unread=(), **fields):
    unit = slab(outline or box(-1000, -1000, 1000, 1000), thickness, bolts(PEK[24], points), **fields)
    return with_bars(unit, bars, unread)


def hanger(x, y, diameter=12, top=-45, bottom=-720, half=40, aside=30, **fields):
    """A U with its bend up, whose legs stand 50 mm from the bolt."""
    corners = [(-half, bottom), (-half, top), (half, top), (half, bottom)]
    return bar([(x + dx, y + aside, z) for dx, z in corners], diameter, **fields)


def hangers(**changes):
    return [hanger(x, y, **changes) for x, y in POINTS]


def pulled(bars, project=STATED, n=80, **fields):
    return Verdicts(footing([*MESH, *bars], **fields), project, loads(N=n))


NEAR = box(-1000, -120, 1000, 1200)
ROW = grid(200, 200, at=(-100, 0))
SHEAR = "[bolts]\nlever_arm = 0\nshear_bars = { diameter = 12, legs = 2, eccentricity = 60 }\n"


def hairpin(x, y, diameter=12, front=-19, back=700, z=-45, splay=0):
    front, back, z = front + y, back + y, z - 13 * bool(y)
    return bar(
        [(x - 30 - splay, back, z), (x - 30, front, z), (x + 30, front, z), (x + 30 + splay, back, z)],
        diameter,
    )


def hairpins(**changes):
    return [hairpin(x, y, **changes) for x, y in ROW]


BEAM = "[lifting]\ntilt_up = false\nsling_angle = 0\n"
SLINGS = "[lifting]\ntilt_up = false\nsling_angle = 40\n"
STATIONS = (1000, 3000)


def wall_mesh(diameter=6, pitch=150, levels=(-50, 50), top=-30, **fields):
    return [b for y in levels for b in mat((30, -2430), (3970, top), y, diameter, pitch, normal=1, **fields)]


def in_wall(product, bars, project=BEAM, **fields):
    return Verdicts(with_bars(wall(product, STATIONS, **fields), bars), project)


def edge_bars(diameter=12, ends=(30, 3970), z=-45):
    return [bar([(ends[0], y, z), (ends[1], y, z)], diameter) for y in (-35, 35)]


def cranks(x, diameter=10, near=15, half=300, sides=(-1, 1), z=-40):
    shape = [(-half, 45), (-70, 45), (0, -near), (70, 45), (half, 45)]
    return [bar([(x + dx, side * dy, z) for dx, dy in shape], diameter) for side in sides]


def u_bars(x, diameter=10, offsets=(-80, 80), leg=500):
    shape = [(-40, -35 - leg), (-40, -35), (40, -35), (40, -35 - leg)]
    return [rounded(bar([(x + dx, y, z) for y, z in shape], diameter), 25) for dx in offsets]


TYPE_TEST = "[sandwich]\nrated_load = 100\nmax_distance = 5000\n"


def panel_mesh(levels=(-150, 40), diameter=6):
    return [b for y in levels for b in mat((30, 30), (3970, 2970), y, diameter, 150, normal=1, in_mesh=True)]


def at_flat(x, anchoring=400, added=600, levels=(-130, 30), off=0):
    across = [
        bar([(x - anchoring / 2 + off, y, z), (x + anchoring / 2 + off, y, z)], 6)
        for y in levels
        for z in (1450, 1550)
    ]
    along = [
        bar([(x + dx, y, 1500 - added / 2), (x + dx, y, 1500 + added / 2)], 8)
        for y in levels
        for dx in (-40, 40)
    ]
    return across + along


def in_panel(bars, name="FA 200-2.0"):
    return Verdicts(with_bars(sandwich_panels.panel(sandwich_panels.pair(name)), bars), TYPE_TEST)
