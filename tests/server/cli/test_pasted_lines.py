"""The lines that `castin place` prints for the project file."""

import tomllib

from castin.cli.layouts import print_layouts
from castin.inputs.toml import written
from castin_proto import placing_pb2 as pb


def printed(capsys, tmp_path, table, values, before="", show_all=False):
    report = pb.PlacingReport()
    for name in "ABC":
        lines = f'{before}[[element]]\nname = "{name}"\n{table} = {written(values)}\n'
        report.layouts.add(global_id=name, name=name, outcome=pb.OUTCOME_NO_LAYOUT, settings_toml=lines)
    print_layouts(report, [tmp_path], None, show_all)
    after = capsys.readouterr().out.partition("Lines for")[2].splitlines()
    return tomllib.loads("\n".join(line for line in after if line.startswith("    ")))


def test_a_table_for_all_keeps_the_map_entries(capsys, tmp_path):
    entry = '[[map]]\nname = "Rail"\nignore = true\n\n'
    found = printed(capsys, tmp_path, "lifting", {"equaliser": True}, entry)
    assert found == {"map": [{"name": "Rail", "ignore": True}], "lifting": {"equaliser": True}}


def test_what_would_harm_other_elements_is_never_a_table_for_all(capsys, tmp_path):
    for table, values in (("place", {"products": ["K2.5"]}), ("handling", {"check": False})):
        assert printed(capsys, tmp_path, table, values) == {
            "element": [{"name": name, table: values} for name in "AB"]
        }
        assert len(printed(capsys, tmp_path, table, values, show_all=True)["element"]) == 3
