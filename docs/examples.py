"""The models of the manual's worked examples. `python docs/examples.py FOLDER` writes them there."""

import sys
from pathlib import Path

from shapely import box

from castin.authoring import ModelBuilder, Prism, headed, product_shape, rod
from castin.engine import check_model
from castin_plugin import read_inputs
from castin_proto.report_pb2 import ModelReport
from castin_proto.service_pb2 import Options

# A shank of 14 mm, whose foot of 35 mm bears 120 mm deep.
LIFTER = headed(shank=14, head=35, head_height=8, reach=128)

TEXTS = {
    "footing.toml": "[bolts]\nlever_arm = 0\n",
    "footing.csv": "anchor,case,N,Vx,Vy\nB1,ULS,100,0,-25\n",
    "hangers.toml": (
        "[bolts]\nhanger_bars = true\ntension_bars = { diameter = 12, legs = 2, anchorage = 150 }\n"
    ),
    "hangers.csv": "anchor,case,N\nB1,ULS,80\n",
    "plank.toml": "[lifting]\nequaliser = true\n",
    "wall.toml": "[lifting]\ntilt_up = false\n",
    "bare.toml": '[lifting]\ntilt_up = false\ncube_strength = 25\n\n[place]\nproducts = ["DWL*", "K*"]\n',
    "panel.toml": "[sandwich]\nrated_load = 25\nmax_distance = 4000\n",
    "pins.toml": (
        "[sandwich]\nrated_load = 25\nmax_distance = 4000\nanchor_stiffness = 50\n"
        'wind_speed = 26\nterrain = "IV"\nbuilding_height = 9000\ntemperature_gradient = 3\n'
        "pin_load = 3\npin_compression = 3\npin_stiffness = 20\npin_max_spacing = 1200\n"
    ),
    "balcony.toml": (
        '[concrete]\nclass = "C30/37"\n\n[lifting]\nequaliser = true\n\n'
        '[[map]]\nname = "Hijsanker"\nproduct = "K2.5"\n'
    ),
}


def landings(model: ModelBuilder) -> None:
    for name, length, y in (("L1", 1800, 0), ("L2", 3600, 2000)):
        landing = model.slab(f"Landing {name}", box(0, 0, length, 1400), 200, at=(0, y, 0))
        points = [(x, y, 0) for y in (400, 1000) for x in (400, length - 400)]
        for number, point in enumerate(points, 1):
            landing.anchor("Lifting anchor 2.5 t S355J2", point, tag=f"{name}-{number}", shape=LIFTER)


def slab(model: ModelBuilder) -> None:
    unit = model.slab("Slab S1", box(0, 0, 3000, 1800), 200, openings=[box(450, -10, 950, 300)])
    for number, point in enumerate(((700, 500), (2300, 500), (700, 1300), (2300, 1300)), 1):
        unit.anchor("K2.5", (*point, 0), tag=f"L{number}")


def plank(model: ModelBuilder) -> None:
    unit = model.slab("Plank P1", box(0, 0, 5000, 1200), 220)
    for number, point in enumerate(((400, 300), (4600, 300), (400, 900), (4600, 900)), 1):
        unit.anchor("K2.5", (*point, 0), tag=f"L{number}")


def footing(model: ModelBuilder) -> None:
    model.footing("Footing F1", 1400, 1100, 600).bolt_group("HPM 20 L", (700, 350, 0), 200)


def hangers(model: ModelBuilder) -> None:
    unit = model.footing("Footing F3", 1400, 1400, 700)
    unit.bolt_group("PEK 24", (700, 700, 0), 300)
    for x, y in ((550, 585), (850, 585), (550, 815)):
        unit.bar([(x - 45, y, -650), (x - 45, y, -45), (x + 45, y, -45), (x + 45, y, -650)], 12)
    for at in range(175, 1300, 150):
        unit.bar([(at, 40, -60), (at, 1360, -60)], 10)
        unit.bar([(40, at, -70), (1360, at, -70)], 10)


def base(model: ModelBuilder) -> None:
    bolt = headed(shank=20, head=46, head_height=12, reach=212, protrusion=100)
    model.footing("Base F2", 1200, 1200, 500).bolt_group(
        "Anchor bolt M20 8.8", (600, 600, 0), 200, shape=bolt
    )


def wall(model: ModelBuilder) -> None:
    unit = model.wall("Wall W1", 4000, 2800, 160, openings=[box(600, 900, 1800, 2100)])
    for number, x in enumerate((900, 3100), 1):
        unit.anchor("DWL Rd30", (x, 80, 2800), tag=f"L{number}")


def panel(model: ModelBuilder) -> None:
    unit = model.sandwich("Panel P1", 4800, 3000, (160, 100, 80), openings=[box(1700, 1100, 3100, 2200)])
    unit.sandwich_anchor("MA 127", 1450, 1500, tag="S1")
    unit.sandwich_anchor("FA 200-2.0", 3950, 1500, tag="S2")


def pins(model: ModelBuilder) -> None:
    unit = model.sandwich("Panel P2", 4000, 3000)
    unit.sandwich_anchor("FA 200-2.0", 800, 1500, tag="S1")
    unit.sandwich_anchor("FA 200-2.0", 3200, 1500, tag="S2")
    unit.sandwich_anchor("FA 120-2.0", 2000, 1500, "horizontal", tag="S3")
    points = [(x, z) for z in (200, 1000, 2000, 2800) for x in (200, 1400, 2600, 3800)]
    for number, point in enumerate(points, 1):
        unit.sandwich_anchor("Connector pin", *point, tag=f"N{number}")


def parts(model: ModelBuilder) -> None:
    unit = model.slab("Slab S2", box(0, 0, 3000, 1500), 200, openings=[box(1250, 500, 1750, 1000)])
    unit.anchor("Kugelkopfanker 2,5t", (600, 750, 0), tag="A1", shape=product_shape("K2.5"))
    unit.anchor("Lifting anchor 2.5 t S355J2", (2400, 750, 0), tag="A2", shape=LIFTER)
    unit.anchor("Anchor", (2700, 300, 0), tag="A3", shape=rod(22, 80))
    unit.anchor("Conduit", (300, 300, 0), shape=rod(25, 200))


def embeds(model: ModelBuilder) -> None:
    unit = model.wall("Wall W2", 4000, 2800, 160)
    for number, x in enumerate((1000, 3000), 1):
        unit.anchor("DWL Rd30", (x, 80, 2800), tag=f"L{number}")
    for x in (500, 2000, 3500):
        unit.anchor("EP-2", (x, 0, 400), axis=(0, -1, 0), shape=(Prism(box(-20, -20, 20, 20), -100, 0),))
    unit.anchor("Conduit", (2000, 80, 2800), shape=rod(25, 1500))


def balcony(model: ModelBuilder) -> None:
    unit = model.slab("Balcony B1", box(0, 0, 4000, 1800), 200, material="Concrete")
    for number, point in enumerate(((800, 450), (3200, 450), (800, 1350), (3200, 1350)), 1):
        unit.anchor("K2.5", (*point, 0), tag=f"L{number}", name="Hijsanker")


def bare(model: ModelBuilder) -> None:
    for number, angle in ((1, 0), (2, 90)):
        window = box(1300, 900, 2100, 1800)
        model.wall(
            f"Wall W{number}", 4000, 2800, 200, at=(6000 * number, 0, 0), angle=angle, openings=[window]
        )
    model.wall("Wall W3", 4000, 2800, 200, at=(0, 6000, 0), material="Concrete")
    model.slab("Slab S1", box(0, 0, 3000, 1800), 200, at=(6000, 6000, 0))
    model.footing("Footing F1", 1500, 1500, 600, at=(0, -3000, 0), material="C30/37 in situ")


def write_examples(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for build in (
        landings,
        slab,
        plank,
        footing,
        hangers,
        base,
        wall,
        panel,
        pins,
        parts,
        embeds,
        balcony,
        bare,
    ):
        model = ModelBuilder(name=build.__name__)
        build(model)
        model.write(folder / f"{build.__name__}.ifc")
    for name, text in TEXTS.items():
        (folder / name).write_text(text, encoding="utf-8")
    whole = (folder / "slab.ifc").read_bytes()
    (folder / "cut-off.ifc").write_bytes(whole[: len(whole) // 2])
    return folder


def checked(folder: Path, name: str) -> ModelReport:
    """With its project file and its load table, if it has them."""
    files = [folder / f"{name}.{suffix}" for suffix in ("toml", "csv")]
    inputs = read_inputs(*(file if file.exists() else None for file in files))
    return check_model(f"{name}.ifc", (folder / f"{name}.ifc").read_bytes(), inputs, Options(shapes=True))


if __name__ == "__main__":
    write_examples(Path(sys.argv[1]))
