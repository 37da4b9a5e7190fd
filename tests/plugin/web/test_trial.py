"""The trial's logic, through the page's routes and without a browser."""

import json
import re
import urllib.error
import urllib.request

import pytest

from castin.authoring import ModelBuilder
from castin_plugin import changes
from castin_plugin.web.trial.move_list import Origin, net_changes
from servers import wait_until
from viewing import viewing

PROJECT = "# Mine\n[lifting]\ncube_strength = 25\nsling_angle = 0\n"


def slab():
    """Without an equaliser only two of its four anchors carry it, and they fail."""
    model = ModelBuilder()
    unit = model.footing("Slab", 4000, 2400, 200)
    ids = [unit.anchor("K2.5", (x, y, 0), tag=f"L{x}-{y}") for x in (850, 3150) for y in (500, 1900)]
    return model.to_bytes(), unit.global_id, ids[0]


DATA, ELEMENT, ANCHOR = slab()


class Page:
    def __init__(self, viewed, folder):
        self._base, self._origin, self.folder = viewed.base, f"http://{viewed.address}", folder

    def call(self, path, **fields):
        body = json.dumps(fields).encode() if fields else None
        request = urllib.request.Request(self._base + path, body, {"Origin": self._origin})
        try:
            return urllib.request.urlopen(request, timeout=120).read()
        except urllib.error.HTTPError as error:
            with error:
                raise ValueError(json.load(error)["error"]) from None

    def details(self):
        return json.loads(self.call(f"choice?element={ELEMENT}&anchor={ANCHOR}"))

    def report(self):
        return json.loads(self.call("download?format=json"))["models"][0]


@pytest.fixture(scope="module")
def kept_page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trial")
    (folder / "slab.ifc").write_bytes(DATA)
    (folder / "castin.toml").write_text(PROJECT)
    with viewing(folder / "slab.ifc") as viewed:
        page = Page(viewed, folder)
        wait_until(page.details, 120)
        yield page


@pytest.fixture
def page(kept_page):
    kept_page.call("trial/undo", all=True)
    return kept_page


def test_the_requests_of_one_drag_are_one_step(page):
    before = page.report()
    for x in (10, 50, 30):
        page.call("trial/move", anchor=ANCHOR, gesture="a", offset=[x, 0, 0])
    assert "move it by X +30, to (880, 500, 0)" in page.call("trial/moves").decode()
    assert page.report()["path"] == "TRIAL of slab.ifc"
    page.call("trial/undo", all=False)
    assert page.report() == before
    with pytest.raises(ValueError, match="changed during this move"):
        page.call("trial/move", anchor=ANCHOR, gesture="a", offset=[40, 0, 0])


@pytest.mark.parametrize("ending", ["trial/rest", "download?format=json"])
def test_a_drag_s_fixes_wait_for_its_end_and_are_those_of_its_last_position(page, ending):
    page.call("trial/move", anchor=ANCHOR, offset=[30, 0, 0])
    typed = page.details()
    page.call("trial/undo", all=True)
    for x in (10, 30):
        page.call("trial/move", anchor=ANCHOR, gesture=ending, offset=[x, 0, 0], more=True)
    dragged = page.details()
    assert typed["fixes"] and not dragged["fixes"]
    assert (dragged["status"], dragged["checks"]) == ("FAIL", typed["checks"])
    page.call(ending, **{"now": True} if ending == "trial/rest" else {})
    assert page.details() | {"revision": 0} == typed | {"revision": 0}


def test_an_element_s_own_fix_is_tried_and_undone(tmp_path):
    model = ModelBuilder()
    unit = model.footing("Long slab", 6000, 1200, 220)
    for x in (400, 5600):
        for y in (300, 900):
            unit.anchor("K2.5", (x, y, 0), tag=f"L{x}-{y}")
    (tmp_path / "long.ifc").write_bytes(model.to_bytes())
    (tmp_path / "castin.toml").write_text(PROJECT + "equaliser = true\ntilt_up = false\n")
    with viewing(tmp_path / "long.ifc") as viewed:
        page = Page(viewed, tmp_path)

        def details():
            return json.loads(page.call(f"choice?element={unit.global_id}"))

        wait_until(lambda: details() and json.loads(page.call("trial/rest", now=True)), 120)
        failing = details()
        assert (failing["status"], failing["checks"][0]["key"][0]) == ("FAIL", "handling.stress")
        page.call("trial/fix", element=unit.global_id, text=failing["fixes"][0]["text"])
        assert (details()["status"], details()["fixes"]) == ("PASS", [])
        # A beam bends least if it hangs 0.2071 of its length from each end.
        ends = sorted(map(float, re.findall(r"to \(([\d.]+),", page.call("trial/moves").decode())))
        assert ends == pytest.approx([0.2071 * 6000] * 2 + [0.7929 * 6000] * 2, abs=10)
        page.call("trial/undo", all=True)
        assert details() | {"revision": 0} == failing | {"revision": 0}


@pytest.mark.parametrize("offset", [None, [], [1, 2], ["1", 0, 0], [1e300, 0, 0], [None, 0, 0]])
def test_a_move_that_is_none_is_refused(page, offset):
    with pytest.raises(ValueError, match="three lengths"):
        page.call("trial/move", anchor=ANCHOR, offset=offset)


def test_what_is_not_there_is_refused(page):
    with pytest.raises(ValueError, match="no longer in the model"):
        page.call("trial/move", anchor="none", offset=[1, 0, 0])
    with pytest.raises(ValueError, match="no longer offer"):
        page.call("trial/fix", element=ELEMENT, anchor=ANCHOR, text="pray")
    with pytest.raises(ValueError, match="not an output format"):
        page.call("download?format=pdf")
    with pytest.raises(ValueError, match="nothing has been tried"):
        page.call("trial/moves")


def test_a_tried_setting_outlasts_an_edit_of_the_project_file_and_is_not_saved(page):
    failing, project = page.details(), page.folder / "castin.toml"
    fix = next(fix for fix in failing["fixes"] if "equaliser" in fix["settings"])
    page.call("trial/fix", element=ELEMENT, anchor=ANCHOR, text=fix["text"])
    tried = page.details()
    assert (failing["status"], tried["status"]) == ("FAIL", "PASS")
    assert project.read_text() == PROJECT
    assert "equaliser = true" in page.call("trial/moves").decode()
    assert page.report()["path"] == "TRIAL of slab.ifc"
    project.write_text(PROJECT.replace("25", "26"))
    wait_until(lambda: page.details()["revision"] > tried["revision"])
    assert page.details()["status"] == "PASS"
    page.call("trial/undo", all=True)
    assert page.details()["status"] == "FAIL"


def test_the_list_has_only_what_the_steps_come_to():
    def origin(label):
        return Origin("Wall", label, "K2.5", (100, 0, 0), (0, 0, 1))

    origins = {name: origin(name.upper()) for name in "abcd"}
    shape = changes.mesh([], [])
    steps = [
        [changes.move_anchor("a", (5, 0, 0)), changes.move_anchor("b", (0, 7, 0))],
        [changes.move_anchor("a", (-5, 0, 0)), changes.set_product("b", "K4.0")],
        [changes.add_anchor("c", shape), changes.add_anchor("d", shape)],
        [changes.remove_anchor("c"), changes.move_anchor("d", (0, 0, -2.5))],
    ]
    assert net_changes((step, origins) for step in steps) == {
        "Wall": [
            "B (b): move it by Y +7, to (100, 7, 0); change it to a K4.0",
            "D: add a K2.5 at (100, 0, -2.5), with its axis along (0, 0, 1)",
        ]
    }
