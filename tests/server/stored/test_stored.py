"""Files that users stored with a release still open. Each release that changes a format adds a folder."""

import json
from pathlib import Path

import pytest

from castin.report.json_text import read_report, to_json
from checking import castin

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/report.json"))


def holds(new, old):
    """Later releases may add fields."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_report_is_read_whole(release):
    stored = (release / "report.json").read_bytes()
    assert holds(json.loads(to_json(read_report("report.json", stored))), json.loads(stored))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_an_annotated_model_is_checked_again_with_its_inputs(release, tmp_path):
    words = ["--loads", "loads.csv", "--baseline", "report.json", "--out", tmp_path, "--format", "ifc"]
    report = json.loads(castin("check", "model.checked.ifc", "--json", *words, cwd=release).stdout)
    products = [
        anchor["product"] for element in report["models"][0]["elements"] for anchor in element["anchors"]
    ]
    assert products == ["PEK 20"] * 4 + ["K5.0"] * 2
    assert "bolt.edge_distance" in {finding["check_id"] for finding in report["comparison"]["unchanged"]}
    [copy] = tmp_path.iterdir()
    # One for each anchor, and one for the lifted slab's own stress.
    assert copy.read_text().count("'CastIn_Check'") == len(products) + 1
