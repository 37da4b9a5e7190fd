"""The example: a one-storey precast building with a canopy on columns.

Five elements fail on purpose, and one has a socket of an unknown product. Each is marked below.
The inner wall and the canopy have no lifting anchors, which leaves them to `castin place`.
"""

from __future__ import annotations

from importlib import resources
from pathlib import Path

from shapely import box

from castin.authoring import ElementBuilder, ModelBuilder, Prism, rod

_LENGTH, _WIDTH, _HEIGHT = 9600.0, 4800.0, 3000.0
_WALL, _ROOF, _BAY = 200.0, 240.0, 2400.0
_COVER = 35.0
_LAYERS = (_WALL, 100.0, 80.0)
_COLUMN_X = _LENGTH + 2 * _BAY - 400


def write_building(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("castin.toml", "loads.csv"):
        (folder / name).write_bytes(resources.files(__package__).joinpath(name).read_bytes())
    model = ModelBuilder(name="Example building")
    model.slab("In-situ ground slab", box(0, 0, _LENGTH, _WIDTH), 300, material="C25/30")
    _walls(model)
    _facade(model)
    _roof(model)
    _canopy(model)
    return model.write(folder / "building.ifc")


def _walls(model: ModelBuilder) -> None:
    gable, half, back = _WIDTH - 2 * _WALL, _LENGTH / 2, _WIDTH - _WALL
    window, door = box(1600, 1000, 3000, 2200), box(1750, 0, 2650, 2010)
    for name, length, at, angle, opening, product in (
        ("W1", gable, (_WALL, _WALL, 0), 90, window, "DWL Rd36"),
        ("W2", half, (0, back, 0), 0, window, "DWL Rd36"),
        ("W3", half, (half, back, 0), 0, window, "DWL Rd36"),
        # Fails: its anchors are one size too small for its weight.
        ("W4", gable, (_LENGTH, _WALL, 0), 90, door, "DWL Rd30"),
    ):
        wall = model.wall(f"Wall {name}", length, _HEIGHT, _WALL, at=at, angle=angle, openings=[opening])
        for number, x in enumerate((1000, length - 1000), 1):
            wall.anchor(product, (x, _WALL / 2, _HEIGHT), tag=f"{name}-L{number}")
        if name == "W2":
            _reinforce(wall, length, opening.bounds)
        if name == "W1":
            # Not checked: nothing says which product this is.
            wall.anchor("Fixing socket", (600, 0, 2000), (0, -1, 0), tag="W1-X1", shape=rod(22, 80))
    openings = [box(500, 0, 1500, 2100), box(2400, 1000, 3600, 2100)]
    model.wall("Wall W5", gable, _HEIGHT, _WALL, at=(half + _WALL / 2, _WALL, 0), angle=90, openings=openings)


def _reinforce(wall: ElementBuilder, length: float, opening: tuple[float, float, float, float]) -> None:
    """Fails: it has the mesh and the stirrups that its anchors need, but edge bars of ø10 in place of ø14."""
    left, bottom, right, top = opening
    for side in (-1, 1):
        mesh, inner = _WALL / 2 + side * 62, _WALL / 2 + side * 56
        for x in range(75, int(length), 150):
            cut = left - _COVER < x < right + _COVER
            for low, high in ((0, bottom), (top, _HEIGHT)) if cut else ((0, _HEIGHT),):
                wall.bar([(x, mesh, low + _COVER), (x, mesh, high - _COVER)], 6)
        for z in range(75, int(_HEIGHT), 150):
            cut = bottom - _COVER < z < top + _COVER
            for start, end in ((0.0, left), (right, length)) if cut else ((0.0, length),):
                wall.bar([(start + _COVER, inner, z), (end - _COVER, inner, z)], 6)
        wall.bar([(at, inner, _HEIGHT - 45) for at in (_COVER, length - _COVER)], 10)
        for anchor in (1000, length - 1000):
            crank = ((-400, 42), (-150, 42), (-30, -32), (30, -32), (150, 42), (400, 42))
            wall.bar([(anchor + dx, _WALL / 2 + side * dy, _HEIGHT - 70 + side * 8) for dx, dy in crank], 14)


def _facade(model: ModelBuilder) -> None:
    length, window = _LENGTH / 2, box(1700, 1100, 3100, 2200)
    # P2 fails: the window cuts into its sleeve anchor's zone.
    for name, end, sleeve in (("P1", length, 850), ("P2", _LENGTH, 1450)):
        panel = model.sandwich(
            f"Panel {name}", length, _HEIGHT, _LAYERS, at=(end, _WALL, 0), angle=180, openings=[window]
        )
        panel.sandwich_anchor("MA 127", sleeve, 1500, tag=f"{name}-S1")
        panel.sandwich_anchor("FA 200-2.0", 3950, 1500, tag=f"{name}-S2")
        panel.sandwich_anchor("SPA-2-8", 2400, 550, "horizontal", tag=f"{name}-S3")
        pins = [(x, z) for z in (300, _HEIGHT - 300) for x in (300, length - 300)]
        for number, (x, z) in enumerate(pins, 1):
            panel.sandwich_anchor("Connector pin", x, z, tag=f"{name}-N{number}")
        for number, x in enumerate((1000, length - 1000), 1):
            panel.anchor("DWL Rd36", (x, _WALL / 2, _HEIGHT), tag=f"{name}-L{number}")


def _roof(model: ModelBuilder) -> None:
    outline = box(0, 0, _BAY, _WIDTH)
    points = [(x, y) for y in (1000, _WIDTH - 1000) for x in (600, _BAY - 600)]
    for bay in range(6):
        name, at = f"S{bay + 1}", (bay * _BAY, 0, _HEIGHT + _ROOF)
        # S3 fails: a notch for a flue was cut too near an anchor.
        openings = [box(-10, 750, 330, 1250)] if name == "S3" else []
        slab = model.slab(f"Slab {name}", outline, _ROOF, at=at, openings=openings)
        for number, (x, y) in enumerate(points, 1):
            slab.anchor("K5.0", (x, y, 0), tag=f"{name}-L{number}")


def _canopy(model: ModelBuilder) -> None:
    # F1 fails: it is cut back at the site's boundary, and the wind pushes its bolts towards that edge.
    for number, y, front in ((1, 400, 205), (2, _WIDTH - 400, 700)):
        at = (_COLUMN_X - 700, y - front, 0)
        footing = model.footing(f"Footing F{number}", 1400, front + 700, 600, at=at)
        footing.bolt_group("PEK 24", (700, front, 0), 250, prefix=f"F{number}-B")
        column = model.element(f"Column C{number}", (_COLUMN_X, y, 0))
        column.part(Prism(box(-175, -175, 175, 175), 50, _HEIGHT - 400), ifc_class="IfcColumn")
        beam = model.element(f"Beam B{number}", (_LENGTH, y, _HEIGHT))
        beam.part(Prism(box(0, -175, 2 * _BAY, 175), -400, 0), ifc_class="IfcBeam")
