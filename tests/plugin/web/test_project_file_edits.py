"""An answer changes its own lines of the project file, and no others."""

import codecs
import tomllib

import pytest

from castin_plugin.errors import ServiceError
from castin_plugin.text import decode
from castin_plugin.web.setup.project_file import Edit, edited

OWN = """\
# Halle Süd
catalogues = ["../office.toml"]

[lifting]
sling_angle = 45   # as the yard said

# The sockets
[[map]]
name = 'Hülse'  # from Tekla
kind = "bolt"

# Slabs
[[element]]
name = "D*"
[element.lifting]
equaliser = true

[[map]]
name = "Box"
ignore = true
# The end
"""
CLASS = Edit("concrete", {"class": "C30/37"})


def changed(text, *edits):
    return decode(edited("castin.toml", text.encode(), edits))


def test_a_new_table_comes_last():
    assert changed(OWN, CLASS) == f'{OWN}\n[concrete]\nclass = "C30/37"\n'


def test_a_key_joins_its_table_above_the_comment_on_the_next():
    after = changed(OWN, Edit("lifting", {"tilt_up": False, "sling_angle": 30}))
    assert after == OWN.replace("45   # as the yard said\n", "30   # as the yard said\ntilt_up = false\n")


def test_an_entry_is_changed_where_it_stands():
    answer = Edit("map", {"kind": None, "product": "PEK 24"}, entry={"name": "Hülse", "size": None})
    assert changed(OWN, answer) == OWN.replace('kind = "bolt"', 'product = "PEK 24"')


def test_a_narrower_entry_is_another_and_comes_last():
    after = changed(
        OWN, Edit("map", {"ignore": True}, entry={"name": "Hülse", "size": [1, 2, 3], "property": None})
    )
    assert after == f'{OWN}\n[[map]]\nname = "Hülse"\nsize = [1, 2, 3]\nignore = true\n'


def test_a_table_inside_an_entry_is_merged():
    after = changed(
        OWN, Edit("element", {"lifting": {"tilt_up": True}, "bolts": {"lever_arm": 0}}, entry={"name": "D*"})
    )
    [element] = tomllib.loads(after)["element"]
    assert element == {
        "name": "D*",
        "lifting": {"equaliser": True, "tilt_up": True},
        "bolts": {"lever_arm": 0},
    }


def test_what_is_withdrawn_leaves_its_comments():
    entry = Edit("map", None, was={"name": "Hülse", "kind": "bolt"})
    after = changed(OWN, entry, Edit("lifting", {"sling_angle": None}))
    assert [line[line.index("#") :] for line in after.splitlines() if "#" in line] == [
        line[line.index("#") :] for line in OWN.splitlines() if "#" in line
    ]
    assert tomllib.loads(after)["map"] == [{"name": "Box", "ignore": True}]
    assert tomllib.loads(after)["lifting"] == {}


def test_an_entry_that_was_edited_meanwhile_is_not_touched():
    with pytest.raises(ServiceError, match="meanwhile"):
        changed(OWN, Edit("map", None, was={"name": "Hülse", "kind": "lifting"}))


def test_a_file_that_does_not_parse_is_refused():
    with pytest.raises(ServiceError, match=r"not valid TOML.*line 2"):
        changed("[concrete]\nclass = C30/37\n", CLASS)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "concrete = { cover = 30 }\nmap = [{ name = 'A', ignore = true }]",
        "concrete.cover = 30",
        '[[product]]\nsource = """\n[concrete]\n# no comment"""\naliases = [\n  ["x"]\n]',
        "[bolts]\ncracked = false\n[concrete]\n[bolts.tension_bars]\nlegs = 2\n",
    ],
)
def test_every_way_of_writing_a_table_is_kept(text):
    part = Edit("map", {"ignore": True}, entry={"name": "B"})
    after = tomllib.loads(changed(text, CLASS, part, Edit("bolts", {"tension_bars": {"legs": 4}})))
    before = tomllib.loads(text)
    assert after == before | {
        "concrete": before.get("concrete", {}) | {"class": "C30/37"},
        "map": [*before.get("map", []), {"name": "B", "ignore": True}],
        "bolts": before.get("bolts", {}) | {"tension_bars": {"legs": 4}},
    }


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (b"", "cp1252"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
    ],
)
def test_encoding_and_line_ends_stay(mark, encoding, end):
    def saved(text):
        return mark + text.replace("\n", end).encode(encoding)

    after = edited("castin.toml", saved(OWN), [Edit("material", {"kind": "air"}, entry={"name": "Lücke"})])
    assert after == saved(f'{OWN}\n[[material]]\nname = "Lücke"\nkind = "air"\n')


@pytest.mark.parametrize(
    "name", ['a"\n[concrete]\nclass = "C90/105', "Łącznik 🔩", "C:\\new\t\x7f\x1b", "# '''"]
)
def test_a_name_stays_text_in_any_encoding(name):
    entry = {"name": name, "property": {name: name}}
    after = edited("castin.toml", "# Süd\n".encode("cp1252"), [Edit("map", {"ignore": True}, entry=entry)])
    assert after.startswith(b"# S\xfcd\n")
    assert tomllib.loads(decode(after)) == {"map": [entry | {"ignore": True}]}
