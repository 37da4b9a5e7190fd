import os
import subprocess
import sys

import pytest

from castin.outputs import FORMATS, needs_shapes, write_outputs
from castin.report.json_text import read_report
from castin_geometry.errors import InputError
from castin_geometry.limits import Limits
from reports import mixed_model, model_of, written

WITHOUT_IFC = [name for name in FORMATS if name != "ifc"]


def write(folder, formats, protected=(), stem="m", model=None, **options):
    return write_outputs(model or mixed_model(), b"", folder, stem, formats, protected, Limits(), **options)


def test_names_follow_the_contract_and_nothing_else_is_left(tmp_path):
    paths = write(tmp_path / "new" / "out", WITHOUT_IFC, stem="a.b")
    names = ["a.b.html", "a.b.rigging.html", "a.b.bcf", "a.b.csv", "a.b.xlsx", "a.b.json", "a.b.junit.xml"]
    assert [path.name for path in paths] == names
    assert sorted(paths[0].parent.iterdir()) == sorted(paths)


def test_only_drawn_formats_need_shapes():
    assert [name for name in FORMATS if needs_shapes([name])] == ["ifc", "html", "rigging", "bcf"]


def test_json_has_shapes_only_on_request_and_leaves_the_report_alone(tmp_path):
    model = mixed_model()
    (path,) = write(tmp_path, ["json"], model=model)
    assert not read_report("m", path.read_bytes()).models[0].elements[0].shapes
    write(tmp_path, ["json"], model=model, json_shapes=True)
    assert read_report("m", path.read_bytes()).models[0] == model == mixed_model()


def test_an_unusable_model_gets_only_formats_that_can_say_so(tmp_path):
    paths = write(tmp_path, FORMATS, model=model_of(error="the file is cut off"))
    assert [path.name for path in paths] == ["m.html", "m.json", "m.junit.xml"]
    assert all("the file is cut off" in path.read_text() for path in paths)


def test_an_unusable_model_sets_its_earlier_results_aside(tmp_path):
    earlier = write(tmp_path, ["csv", "json"])[0].read_bytes()
    write(tmp_path, ["csv", "json"], model=model_of(error="the file is cut off"))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m.csv.outdated", "m.json"]
    assert (tmp_path / "m.csv.outdated").read_bytes() == earlier


def test_an_input_is_not_set_aside(tmp_path):
    (tmp_path / "m.csv").write_text("loads")
    with pytest.raises(InputError, match="is an input"):
        write(tmp_path, ["csv"], [tmp_path / "m.csv"], model=model_of(error="the file is cut off"))
    assert (tmp_path / "m.csv").read_text() == "loads"


@pytest.mark.parametrize("link", [os.rename, os.link, os.symlink])
def test_an_input_is_never_written_over(tmp_path, link):
    loads, target = tmp_path / "loads.csv", tmp_path / "m.csv"
    loads.write_text("anchor,case,N")
    link(loads, target)
    with pytest.raises(InputError, match="is an input"):
        write(tmp_path, ["html", "csv"], [loads if loads.exists() else target])
    assert target.read_text() == "anchor,case,N"
    assert not (tmp_path / "m.html").exists()


def test_an_input_is_known_through_a_linked_folder(tmp_path):
    (tmp_path / "m.csv").write_text("loads")
    (tmp_path / "out").symlink_to(tmp_path)
    with pytest.raises(InputError, match="is an input"):
        write(tmp_path / "out", ["csv"], [tmp_path / "m.csv"])


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_link_in_the_folder_does_not_lead_out_of_it(tmp_path, link):
    outside = tmp_path / "notes.txt"
    outside.write_text("mine")
    (tmp_path / "out").mkdir()
    link(outside, tmp_path / "out" / "m.csv")
    (path,) = write(tmp_path / "out", ["csv"])
    assert outside.read_text() == "mine"
    assert "PEK 24" in path.read_text()


@pytest.mark.parametrize("stem", ["../m", "a/b", "m\0"])
def test_a_name_cannot_be_a_path(tmp_path, stem):
    with pytest.raises(InputError, match="cannot name a file"):
        write(tmp_path / "out", ["csv"], stem=stem)
    assert not list(tmp_path.iterdir())


def test_bad_requests_name_their_cause(tmp_path):
    with pytest.raises(InputError, match="'pdf' is not an output format"):
        write(tmp_path, ["pdf"])
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="file is not a folder"):
        write(tmp_path / "file", ["csv"])


def test_a_write_that_fails_midway_leaves_the_old_file(tmp_path):
    resource = pytest.importorskip("resource")
    path = written(mixed_model(), tmp_path, "html")
    before = path.read_bytes()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(InputError, match="cannot write"):
            written(model_of(), tmp_path, "html")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == before


def test_importing_the_package_loads_no_writer():
    code = "import sys, castin.outputs; print({'jinja2', 'numpy', 'PIL', 'ifcopenshell'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
