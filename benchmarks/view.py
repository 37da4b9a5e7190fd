"""`castin view` in headless Chromium: the first picture, a new export, a drag, and a large model.

Exits with 1 if an answer is wrong or a target is missed.
"""

import argparse
import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import shapely
from playwright.sync_api import Browser, Page, expect
from served import served

from castin.authoring import ModelBuilder
from castin_plugin import Client, read_inputs
from castin_proto.report_pb2 import STATUS_FAIL
from castin_proto.service_pb2 import Options

# The page is driven as its tests drive it.
sys.path.append(str(Path(__file__).parents[1] / "tests"))
from viewing import checked, chromium, drawn, opened, place_of, row, viewing

HALL_SECONDS, EXPORT_SHARE, DRAG_MS, CLICK_MS, TURN_MS = 5.0, 0.5, 100.0, 1000.0, 500.0
HALL = "tekla2019i-precast-hall.ifc"
PROJECT = "[lifting]\ncube_strength = 25\nsling_angle = 0\ntilt_up = false\n"
PATIENCE_MS = 1_200_000
# From a move of the pointer to the first frame in which the verdict is no longer greyed.
STOPWATCH = """() => new Promise((resolve) => {
    addEventListener("pointermove", ({ timeStamp }) => {
        const watch = new MutationObserver(() => {
            if (document.body.dataset.pending === "true") return;
            watch.disconnect();
            requestAnimationFrame(() => resolve(performance.now() - timeStamp));
        });
        watch.observe(document.body, { attributeFilter: ["data-pending"] });
    }, { once: true, capture: true });
})"""


def walls(count: int, changed: int = 0) -> bytes:
    """No two are equal. The first `changed` are too near their ends, and shift all later STEP numbers."""
    model = ModelBuilder()
    for index in range(count):
        length, at = 3500 + index % 1500 + index / 10_000, (7000 * (index % 40), 3000 * (index // 40), 0)
        window = shapely.box(length / 2 - 500, 900, length / 2 + 500, 1900)
        wall = model.wall(f"W{index}.", length, 2600, 200, at=at, openings=[window])
        for number, x in enumerate((100 + index if index < changed else 800, length - 800), 1):
            wall.anchor("DWL Rd30", (x, 100, 2600), tag=f"L{index}-{number}")
    return model.to_bytes()


def missed(title: str, value: float, target: float, unit: str) -> bool:
    print(f"{title:58}{value:8.2f} {unit:3} target {target:g}: {'missed' if value > target else 'met'}")
    return value > target


def settled(page: Page) -> Page:
    expect(page.locator("body")).to_have_attribute("data-state", "current", timeout=PATIENCE_MS)
    return drawn(page)


def hall(browser: Browser, folder: Path) -> bool:
    exports = Path(os.environ.get("CASTIN_REAL_EXPORTS", Path(__file__).parents[2] / "shared" / "ifc"))
    if not (exports / HALL).is_file():
        print(f"The real hall is skipped: CASTIN_REAL_EXPORTS names no folder with {HALL}")
        return False
    path, started, seen = shutil.copy(exports / HALL, folder), time.perf_counter(), {}
    with viewing(path) as viewed, opened(browser, viewed) as page:
        look = "[document.getElementById('view').dataset.elements, document.body.dataset.state]"
        while True:
            count, state = page.evaluate(look)
            seen.setdefault(count, time.perf_counter() - started)
            if state in ("current", "error"):
                break
            time.sleep(0.03)
        count = drawn(page).evaluate(look)[0]
        if state == "error" or count == "0":
            raise SystemExit("wrong answer: the hall was not checked")
        whole = time.perf_counter() - started
    print(f"The hall's {count} elements have their verdicts after {whole:.1f} s")
    return missed("The hall on screen", seen.get(count, whole), HALL_SECONDS, "s")


def choose(page: Page, tag: str) -> float:
    """The milliseconds from the click to its calculation and its drawing."""
    page.get_by_role("searchbox").fill(tag)
    row(page, tag).first.wait_for()
    started = time.perf_counter()
    row(drawn(page), tag).first.click()
    while tag not in page.locator("#details h2").inner_text():
        time.sleep(0.005)
    drawn(page)
    return (time.perf_counter() - started) * 1000


def drag(page: Page, moves: int) -> bool:
    """To and fro along the first wall's top, between where it passes and where it fails."""
    choose(page, "L0-1")
    page.get_by_role("searchbox").fill("")
    page.get_by_label("Move along X").wait_for()
    # No position comes twice, as the service remembers its last analyses.
    along = [(800, 600, 400, 200, 100, 300, 500, 700)[n % 8] + 5 * (n // 8) for n in range(moves + 1)]
    places = [place_of(page, (x, 100, 2600)) for x in along]
    page.mouse.move(*places[0])
    page.mouse.down()
    times, verdicts = [], set()
    for number in range(1, moves + 1):
        page.evaluate(f"() => void (window.timed = ({STOPWATCH})())")
        page.mouse.move(*places[number])
        times.append(page.evaluate("window.timed"))
        verdicts.add(page.locator("#details .verdict").inner_text()[:4])
    page.mouse.up()
    page.get_by_role("button", name="Discard the trial").click()
    expect(page.locator(".banner.trial")).to_be_hidden()
    if not {"Pass", "Fail"} <= verdicts:
        raise SystemExit("wrong answer: the verdict did not follow the drag")
    print(f"A dragged anchor's verdict takes {statistics.median(times):.0f} ms in the median")
    return missed(
        "  95th percentile", statistics.quantiles(times, n=20, method="inclusive")[-1], DRAG_MS, "ms"
    )


def follow(browser: Browser, folder: Path, count: int, changed: int, moves: int) -> bool:
    path, after = folder / "walls.ifc", walls(count, changed)
    path.write_bytes(walls(count))
    inputs, options = read_inputs(folder / "castin.toml"), Options(shapes=True, building=True)
    with served("--workers", "1") as (address, _), Client(address) as client:
        client.check("warm.ifc", walls(2, 1), inputs, options)
        started = time.perf_counter()
        report = client.open(path.name, after, inputs, options).report
        full = time.perf_counter() - started
    with viewing(path) as viewed, opened(browser, viewed) as page:
        is_missed = drag(settled(page), moves)
        revision = "(await import('./static/store.js')).current('revision')"
        earlier, started = checked(page).evaluate(f"async () => {revision}"), time.perf_counter()
        path.write_bytes(after)
        while page.evaluate(f"async () => {revision}") == earlier:
            time.sleep(0.03)
        settled(page)
        again = time.perf_counter() - started
        failing = "[...(await import('./static/store.js')).table('elements').values()].map((e) => e.status)"
        if page.evaluate(f"async () => {failing}").count("FAIL") != sum(
            e.status == STATUS_FAIL for e in report.elements
        ):
            raise SystemExit("wrong answer: the new export's verdicts are not those of a full check")
    print(f"A full check of {count} takes {full:.1f} s, and an export with {changed} changed {again:.1f} s")
    return missed("  its share", again / full, EXPORT_SHARE, "") | is_missed


def large(browser: Browser, folder: Path, count: int) -> bool:
    path = folder / "large.ifc"
    path.write_bytes(walls(count))
    started = time.perf_counter()
    with viewing(path) as viewed, opened(browser, viewed) as page:
        settled(page)
        print(f"{count} elements have their verdicts after {time.perf_counter() - started:.1f} s")
        page.mouse.move(400, 120)
        page.mouse.down()
        turns = []
        for step in range(1, 11):
            started = time.perf_counter()
            page.mouse.move(400 + 15 * step, 120)
            page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
            turns.append((time.perf_counter() - started) * 1000)
        page.mouse.up()
        clicks = [choose(page, f"L{count * fifth // 5}-2") for fifth in range(5)]
    is_missed = missed(
        "  a step of turning the whole building, median", statistics.median(turns), TURN_MS, "ms"
    )
    return missed("  a click on a finding, median", statistics.median(clicks), CLICK_MS, "ms") | is_missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--elements", type=int, default=1000)
    parser.add_argument("--changed", type=int, default=10)
    parser.add_argument("--large", type=int, default=5000)
    parser.add_argument("--moves", type=int, default=80)
    parser.add_argument("--no-hall", action="store_true")
    parser.add_argument("--webgl-only", action="store_true", help="emulate a graphics card for WebGL alone")
    given = parser.parse_args()
    if not shutil.which("chromium"):
        print("The page's benchmark is skipped: chromium is not installed")
        return 0
    with tempfile.TemporaryDirectory() as scratch, chromium(given.webgl_only) as browser:
        folder = Path(scratch)
        is_missed = not given.no_hall and hall(browser, folder)
        (folder / "castin.toml").write_text(PROJECT)
        is_missed |= follow(browser, folder, given.elements, given.changed, given.moves)
        is_missed |= large(browser, folder, given.large)
    return int(is_missed)


if __name__ == "__main__":
    raise SystemExit(main())
