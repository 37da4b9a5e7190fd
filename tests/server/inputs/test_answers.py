import pytest

from castin.inputs.project import Project
from castin_geometry.errors import InputError
from checking import checked
from ifc_sketch import Sketch

MATERIAL = '[[material]]\nname = "x"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATERIAL, '"kind" is missing'),
        (MATERIAL + 'kind = "foam"', "insulation"),
        (MATERIAL + 'kind = "concrete"\nunit_weight = 24', "only with"),
        (MATERIAL + 'kind = "other"\nunit_weight = 1800', "kN/m³"),
        (MATERIAL + 'kind = "other"\nunit_weight = nan', "unit_weight"),
        (MATERIAL + 'kind = "other"\nunit_weight = 0', "unit_weight"),
        ('[material]\nname = "x"', "two pairs of brackets"),
        ("[concrete]\nelement_number = false", r"belongs in \[model\]"),
        ("[model]\nelement_number = 3", "element_number"),
        ('[[map]]\nname = "x"\ncast_on = true\nignore = true', "cast_on is for concrete"),
    ],
)
def test_a_wrong_answer_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Project("castin.toml", text.encode())


@pytest.mark.parametrize(
    "text",
    [
        MATERIAL + 'kind = "air"',
        "[model]\nelement_number = false",
        "[concrete]\ncompare_net_volume = false",
        '[[element]]\nname = "W*"\nconcrete = { compare_net_volume = false }',
    ],
)
def test_an_open_model_is_read_again_for_a_new_answer(text):
    assert Project("castin.toml", text.encode()).vocabulary != Project().vocabulary


def test_an_answer_that_applies_to_nothing_is_reported():
    sketch = Sketch()
    sketch.footing()
    notes = checked(sketch, MATERIAL + 'kind = "air"\n[[map]]\nname = "y"\ncast_on = true').notes
    assert 'The [[material]] entry "x" applies to no material.' in notes
    assert 'The [[map]] entry "y" applies to no part.' in notes
