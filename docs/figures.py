"""`python docs/figures.py` draws the manual's pictures. It needs Chromium and poppler-utils."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

import ifcopenshell
import numpy as np
import shapely
from examples import checked, write_examples
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch
from PIL import Image, ImageChops, ImageOps
from shapely.plotting import patch_from_polygon

from castin.authoring import ModelBuilder, Prism, headed
from castin.engine import check_model
from castin.engine.placing.runs import place_model
from castin.example import write_example
from castin.outputs.drawing.png import to_png
from castin.outputs.drawing.selection import sheets_of
from castin.outputs.placing.pieces import pieces_of
from castin.outputs.placing.views import three_views
from castin_geometry.forms.silhouette import Side
from castin_geometry.solids.frame import Frame
from castin_plugin import read_inputs
from castin_proto.placing_pb2 import PlaceOptions
from castin_proto.service_pb2 import File, Inputs, Options

DOCS = Path(__file__).parent
sys.path.append(str(DOCS.parent / "tests"))

import anchor_shapes  # noqa: E402
import viewing  # noqa: E402

CONCRETE, STEEL, BLUE, GREEN, AMBER, RED = "#e4e2dc", "#39424a", "#2b6cb0", "#23804a", "#b06f00", "#c0392b"

# By the picture's name: the example, and which of its first element's sheets to show.
DRAWINGS = {
    "slab": ("slab", [0]),
    "footing": ("footing", [0, 1]),
    "hangers": ("hangers", [0, 1]),
    "wall": ("wall", [1]),
    "panel": ("panel", [1]),
    "parts": ("parts", [0]),
    "balcony": ("balcony", [0]),
}
FORMS = {
    "Checked as modelled": [
        *("forged head", "spherical head", "nut", "washer plate", "socket with a head", "socket on a bolt"),
        *("L-bolt", "J-bolt", "straight bar", "socket on a bar"),
    ],
    "Measured, but with no rule for a capacity": [
        *("socket with a cross bar", "socket with a V-bar", "parallel loop", "splayed loop", "omega loop"),
        *("flat steel", "spread anchor"),
    ],
}


def save(name: str, *pictures: Image.Image) -> None:
    """Side by side, without their margins and in few colours."""
    parts = [p.crop(ImageChops.invert(p.convert("RGB")).getbbox()) for p in pictures]
    parts = [ImageOps.expand(part.convert("RGB"), 14, "white") for part in parts]
    sheet = Image.new("RGB", (sum(p.width for p in parts), max(p.height for p in parts)), "white")
    for index, part in enumerate(parts):
        sheet.paste(part, (sum(p.width for p in parts[:index]), 0))
    sheet.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        DOCS / "images" / f"{name}.png", optimize=True
    )


def canvas(width: float, height: float) -> Axes:
    axes = Figure(figsize=(width, height), dpi=100).add_axes((0, 0, 1, 1))
    axes.set_aspect("equal")
    axes.axis("off")
    return axes


def picture(axes: Axes) -> Image.Image:
    stream = io.BytesIO()
    axes.autoscale_view()
    axes.figure.savefig(stream, format="png", bbox_inches="tight")
    return Image.open(stream)


def fill(axes: Axes, shape: shapely.Geometry, colour: str, **style) -> None:
    axes.add_patch(patch_from_polygon(shape, facecolor=colour, **{"linewidth": 0} | style))


def side_of(bodies: list, turned: bool = False) -> shapely.Geometry:
    frame = Frame.along((0, 0, 0), (0, 0, 1), (0, 1, 0) if turned else (1, 0, 0))
    return Side.of(anchor_shapes.mesh_of(bodies), frame).silhouette


def shifted(shape: shapely.Geometry, x: float, y: float) -> shapely.Geometry:
    return shapely.transform(shape, lambda points: points + np.array([x, y]))


def dimension(axes: Axes, x: float, top: float, bottom: float, text: str) -> None:
    arrow = {"arrowstyle": "<->", "color": BLUE, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (x, top), (x, bottom), arrowprops=arrow)
    axes.text(x + 8, (top + bottom) / 2, text, color=BLUE, va="center")


def forms() -> Image.Image:
    axes = canvas(10, 7)
    for row, (title, names) in enumerate(FORMS.items()):
        y, left = -940 * row, 0.0
        for name in names:
            side = side_of(anchor_shapes.SHAPES[name][1], turned=name == "spread anchor")
            low, _, high, _ = side.bounds
            room = max(high - low + 50, 262)
            fill(axes, shifted(side, left + (room - low - high) / 2, y), STEEL, zorder=2)
            axes.text(left + room / 2, y - 560, name.replace(" ", "\n", 1), ha="center", va="top", size=9)
            left += room
        fill(axes, shapely.box(0, y - 540, left, y), CONCRETE)
        axes.text(0, y + 170, title, weight="bold", size=11)
    return picture(axes)


def measured() -> Image.Image:
    axes = canvas(6.5, 3.2)
    fill(axes, shapely.box(-230, -260, 620, 0), CONCRETE)
    fill(axes, side_of(anchor_shapes.headed()), STEEL)
    fill(axes, shifted(side_of(anchor_shapes.l_bolt(20, 210, 90, 100)), 330, 0), STEEL)
    dimension(axes, 50, 0, -200, "depth to the\nbearing face")
    dimension(axes, 450, 0, -200, "depth to the\nhook")
    line = {"arrowstyle": "-", "color": BLUE}
    for text, point, place in (
        ("entry", (-10, 0), (-210, 40)),
        ("shank", (-10, -80), (-210, -70)),
        ("bearing face", (-18, -200), (-210, -150)),
        ("head height", (-23, -207), (-210, -235)),
    ):
        axes.annotate(text, point, place, color=BLUE, arrowprops=line)
    axes.annotate("", (340, -232), (420, -232), arrowprops=line | {"arrowstyle": "<->", "shrinkA": 0})
    axes.text(430, -240, "hook length", color=BLUE)
    return picture(axes)


def mismatches() -> Image.Image:
    axes, rod, headed = canvas(8.5, 3.2), anchor_shapes.rod, anchor_shapes.headed
    cases = (
        ("its own shape", "can pass", GREEN, headed(25, 55, 287, 13, 130)),
        ("a plain rod", "only as a placeholder", AMBER, [rod(24, -300, 130)]),
        ("a hook for a head", "not checked", AMBER, anchor_shapes.l_bolt(25, 290, 120, 130)),
        ("head too shallow", "not checked", AMBER, [rod(25, -300, 130), rod(55, -213, -200)]),
        ("upside down", "fails", RED, [rod(25, -300, 117), rod(55, 117, 130)]),
    )
    fill(axes, shapely.box(-170, -340, 1610, 0), CONCRETE)
    for index, (name, verdict, colour, bodies) in enumerate(cases):
        fill(axes, shifted(side_of(bodies), 360 * index, 0), STEEL)
        axes.text(360 * index, -390, name, ha="center")
        axes.text(360 * index, -435, verdict, ha="center", color=colour, weight="bold", size=9)
    return picture(axes)


def pedestal() -> Image.Image:
    axes = canvas(8.5, 2.6)
    cones = {
        "The whole depth, within the pedestal's edges": [
            (0, -300),
            (80, -247),
            (80, 0),
            (-80, 0),
            (-80, -247),
        ],
        "Less depth, in the pad alone": [(0, -300), (300, -100), (-300, -100)],
    }
    for index, (title, cone) in enumerate(cones.items()):
        concrete = shapely.box(-400, -420, 400, -100) | shapely.box(-80, -100, 80, 0)
        fill(axes, shifted(concrete, 900 * index, 0), CONCRETE)
        fill(axes, shifted(shapely.Polygon(cone), 900 * index, 0), BLUE, alpha=0.35)
        fill(axes, shifted(side_of(anchor_shapes.headed(h_ef=300, top=60)), 900 * index, 0), STEEL)
        axes.text(900 * index, -475, title, ha="center")
    return picture(axes)


def architecture() -> Image.Image:
    axes = canvas(10, 5.2)

    def block(x: float, y: float, width: float, height: float, colour: str) -> None:
        axes.add_patch(FancyBboxPatch((x, y), width, height, "round,pad=0.3", fc=colour, ec="#9aa3ab"))

    packages = (
        ("geometry/castin_geometry", 0, 38, 57),
        ("rules/castin_rules", 61, 38, 39),
        ("server/castin", 0, 19, 100),
        ("proto/castin_proto", 0, 0, 37),
        ("plugin/castin_plugin", 41, 0, 59),
    )
    for name, x, y, width in packages:
        block(x, y, width, 14, "#f3f4f6")
        axes.text(x + 1, y + 11.7, name, weight="bold", family="monospace")
    folders = {
        "ifc": ("ifc/", "reads the file", 2, 39),
        "forms": ("forms/", "reads the shape", 21, 39),
        "measuring": ("measuring/", "finds the edges", 40, 39),
        "rules": ("bolts/ lifting/ sandwich/", "check it", 63, 39),
        "assessment": ("assessment/", "runs the rules", 83, 20),
        "fixes": ("fixes/", "tries changes", 63, 20),
        "report": ("report/", "one ModelReport", 42, 20),
        "outputs": ("outputs/ cli/ service/", "write it, print it, send it", 2, 20),
        "proto": ("castin.v1", "the messages", 2, 1),
        "client": ("client.py", "calls the service", 43, 1),
        "host": ("host/", "any CAD host", 63, 1),
        "freecad": ("freecad/ web/", "workbench, page", 83, 1),
    }
    widths = {"rules": 35, "outputs": 33, "proto": 33}
    added = {"forms": "a new form", "rules": "a new check", "outputs": "a new output"}
    for key, (name, job, x, y) in folders.items():
        width = widths.get(key, 15)
        block(x, y, width, 9, "#fff3d6" if key in added else "white")
        axes.text(x + width / 2, y + 6.3, name, ha="center", family="monospace")
        axes.text(x + width / 2, y + 3.6, job, ha="center", size=9)
        axes.text(x + width / 2, y + 1, added.get(key, ""), ha="center", size=9, color=AMBER, weight="bold")
    for start, end in (
        *(((x, 43.5), (to, 43.5)) for x, to in ((17.3, 20.7), (36.3, 39.7), (55.3, 62.7))),
        ((90.5, 38.7), (90.5, 29.3)),
        *(((x, 24.5), (to, 24.5)) for x, to in ((82.7, 78.3), (62.7, 57.3), (41.7, 35.3))),
        ((28, 19.7), (28, 10.3)),
        *(((x, 5.5), (to, 5.5)) for x, to in ((35.3, 42.7), (58.3, 62.7), (78.3, 82.7))),
    ):
        arrow = {"arrowstyle": "-|>", "color": BLUE, "lw": 1.6, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", end, start, arrowprops=arrow)
    return picture(axes)


def run(folder: Path, *words: str, check: bool = True) -> str:
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=check).stdout


def printed(folder: Path, form: str, file: str) -> list[str]:
    """Prints an output of the example building to print.pdf, and gives the text of each page."""
    write_example(folder)
    options = ("--loads", "loads.csv", "--out", ".", "--format", form)
    run(folder, sys.executable, "-m", "castin", "check", "building.ifc", *options, check=False)
    run(
        folder,
        "chromium",
        "--headless",
        "--no-sandbox",
        "--no-pdf-header-footer",
        "--print-to-pdf=print.pdf",
        file,
    )
    return run(folder, "pdftotext", "print.pdf", "-").split("\f")


def page(folder: Path, number: int) -> Image.Image:
    run(folder, "pdftoppm", "-png", "-r", "80", "-f", str(number), "-singlefile", "print.pdf", "page")
    return ImageOps.expand(Image.open(folder / "page.png"), 1, "#9aa3ab")


def report(folder: Path) -> list[Image.Image]:
    """The example building's first page, and two pages of its failing footing."""
    texts = printed(folder, "html", "building.html")
    start = next(n for n, text in enumerate(texts, 1) if n > 2 and "Footing F1" in text[:40])
    return [page(folder, number) for number in (1, start, start + 1)]


def rigging(folder: Path) -> list[Image.Image]:
    texts = printed(folder, "rigging", "building.rigging.html")
    numbers = (next(n for n, text in enumerate(texts, 1) if name in text) for name in ("Slab S1", "Wall W4"))
    return [page(folder, number) for number in numbers]


def drawn(sheet) -> Image.Image:
    return Image.open(io.BytesIO(to_png(sheet, small=False))).resize((720, 540), Image.Resampling.LANCZOS)


def stress(_: Path) -> list[Image.Image]:
    """A thin wall with a door and a window, and a slender beam."""
    model = ModelBuilder()
    wall = model.wall(
        "W1", 6000, 3300, 200, openings=[shapely.box(500, 800, 2500, 2200), shapely.box(3300, 0, 5500, 2200)]
    )
    beam = model.element("B1", (0, 5000, 0))
    beam.part(Prism(shapely.box(0, -150, 14000, 150), -900, 0), ifc_class="IfcBeam")
    for left, right in ((1100, 1500), (4900, 12500)):
        wall.anchor("DWL Rd36", (left, 100, 3300))
        beam.anchor("DWL Rd42", (right, 0, 0))
    lifting = b"[lifting]\ntilt_up = true\ncube_strength = 25\n"
    project = File(name="castin.toml", data=lifting + b"[[element]]\nname = 'B1'\nlifting.tilt_up = false")
    report = check_model("stress.ifc", model.to_bytes(), Inputs(project=project), Options(shapes=True))
    return [drawn(sheets_of(element)[-1]) for element in report.elements]


def layout(folder: Path) -> Image.Image:
    """The example building's inner wall, with the anchors that placing gives it."""
    path = write_example(folder)
    only = [unit.GlobalId for unit in ifcopenshell.open(path).by_type("IfcElement") if unit.Name == "Wall W5"]
    given = (read_inputs(path.with_name("castin.toml")), Options(only=only), PlaceOptions(views=True))
    (piece,) = pieces_of(place_model(path.name, path.read_bytes(), *given)[0])
    return Image.open(io.BytesIO(to_png(three_views(piece, 80), small=False)))


def view(folder: Path) -> dict[str, Image.Image]:
    """The page on the example: the whole building beside a calculation, one bolt, and its fix in a trial."""
    model = write_example(folder)
    with (
        viewing.chromium() as browser,
        viewing.viewing(model, "--loads", model.with_name("loads.csv")) as viewed,
        viewing.opened(browser, viewed) as page,
    ):
        pictures = {}
        for name, element, tag in (("view", "Slab S3", "S3-L"), ("view-anchor", "Footing F1", "F1-B1")):
            viewing.row(viewing.checked(page), element).click()
            viewing.row(page, tag).first.click()
            page.locator("#details h2", has_text=tag).wait_for()
            if name == "view":
                page.mouse.move(670, 380)
                page.mouse.wheel(0, 1250)
            page.mouse.move(0, 0)
            page.wait_for_timeout(1000)
            shot = Image.open(io.BytesIO(viewing.drawn(page).screenshot()))
            pictures[name] = ImageOps.expand(shot, 1, "#9aa3ab")
        page.get_by_role("button", name="Try this fix").first.click()
        page.locator("body[data-trial=true][data-pending=false]").wait_for()
        shot = Image.open(io.BytesIO(viewing.drawn(page).screenshot()))
        pictures["view-try"] = ImageOps.expand(shot, 1, "#9aa3ab")
        return pictures


def view_setup(folder: Path) -> Image.Image:
    """The questions on two footings whose bolts have neither a grade nor loads."""
    model, bolt = ModelBuilder(), headed(20, 45, 12, 300, 80)
    for number in (1, 2):
        footing = model.footing(f"F{number}", 1500, 1500, 600, at=(0, 2000 * number, 0))
        footing.bolt_group("Anchor bolt", (750, 750, 0), 250, shape=bolt, prefix=f"F{number}-B")
    (folder / "setup").mkdir()
    model.write(path := folder / "setup" / "footings.ifc")
    with (
        viewing.chromium() as browser,
        viewing.viewing(path) as viewed,
        viewing.opened(browser, viewed) as page,
    ):
        viewing.checked(page).get_by_role("tab", name="Set up").click()
        page.get_by_text("Which loads").click()
        page.get_by_text("Type or drop loads").click()
        page.get_by_label("N", exact=True).first.fill("60")
        page.locator(".loads tbody th button").first.click()
        page.locator("#details .waits").wait_for()
        page.wait_for_timeout(1000)
        return ImageOps.expand(Image.open(io.BytesIO(viewing.drawn(page).screenshot())), 1, "#9aa3ab")


if __name__ == "__main__":
    for draw in (forms, measured, mismatches, pedestal, architecture):
        save(draw.__name__, draw())
    with tempfile.TemporaryDirectory() as temporary:
        folder = write_examples(Path(temporary))
        save("report", *report(folder))
        save("layout", layout(folder))
        for name, shot in view(folder).items():
            save(name, shot)
        save("view-setup", view_setup(folder))
        save("stress", *stress(folder))
        save("rigging", *rigging(folder))
        for name, (example, chosen) in DRAWINGS.items():
            sheets = sheets_of(checked(folder, example).elements[0])
            save(name, *(drawn(sheets[index]) for index in chosen))
