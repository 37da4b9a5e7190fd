"""Typed loads go into the user's own table, in its own way of writing."""

import pytest

from castin.inputs.description import describe_inputs
from castin_plugin.errors import ServiceError
from castin_plugin.inputs import loads_beside
from castin_plugin.web.setup.load_table import Row, RowChange, require_rows, with_changes
from castin_proto import service_pb2 as pb

OWN = (
    "Stützen Achse A\r\nanchor;case;N [MN];Vx [kN];comment\r\n"
    "B1;ULS;0,12;15;geprüft\r\nB2;ULS;0,2;0;\r\nSumme;;0,32;15;\r\n"
)
FIRST = Row("B1", "ULS", (120, 15, 0, 0, 0, 0))


def described(data):
    return describe_inputs(pb.Inputs(loads=pb.File(name="loads.csv", data=data) if data else None))


def changed(data, *changes):
    after, rows = with_changes("loads.csv", data, described(data), [RowChange(*one) for one in changes])
    require_rows("loads.csv", described(after), rows)
    return after


def test_a_new_table_states_its_units():
    assert changed(b"", (None, Row("B1", "Wind, left", (1.125, 0, -2, 0, 8.5, 0)))).decode().splitlines() == [
        "anchor,case,N [kN],Vx [kN],Vy [kN],Mx [kNm],My [kNm],T [kNm]",
        'B1,"Wind, left",1.1250,0,-2,0,8.5,0',
    ]


def test_only_what_was_typed_changes():
    more = Row("B3", "Wind", (50, 2.5, 0, 0, 0, 0))
    after = changed(OWN.encode("cp1252"), (FIRST, FIRST._replace(loads=(130, 15, 0, 0, 0, 0))), (None, more))
    assert after == OWN.replace("0,12;", "0,13;").replace("Summe", "B3;Wind;0,05;2,5;\r\nSumme").encode(
        "cp1252"
    )


def test_a_model_has_one_table_of_its_own(tmp_path):
    (tmp_path / "hall.loads.xlsx").touch()
    assert loads_beside(tmp_path / "hall.ifc") == tmp_path / "hall.loads.xlsx"
    assert loads_beside(tmp_path / "shed.ifc") is None
    (tmp_path / "hall.loads.csv").touch()
    with pytest.raises(ServiceError, match="keep one"):
        loads_beside(tmp_path / "hall.ifc")


def test_a_row_is_removed_alone():
    assert changed(OWN.encode(), (FIRST, None)) == OWN.replace("B1;ULS;0,12;15;geprüft\r\n", "").encode()


@pytest.mark.parametrize(
    ("text", "change", "cause"),
    [
        (OWN, (None, Row("B3", "ULS", (1, 0, 0, 5, 0, 0))), "no column Mx"),
        (OWN, (FIRST._replace(case="SLS"), None), "meanwhile"),
        (OWN, (None, FIRST._replace(case="=1+1")), "formula"),
        (OWN, (None, FIRST._replace(anchor="Total")), "would not be read as you have typed it"),
        ("anchor,Q\nB1,5\n", (None, FIRST), "left as it is"),
    ],
)
def test_what_could_lose_a_force_is_refused(text, change, cause):
    with pytest.raises(ServiceError, match=cause):
        changed(text.encode(), change)
