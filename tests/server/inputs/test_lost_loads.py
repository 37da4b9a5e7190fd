"""No number of a load table is lost or rescaled in silence, and harmless tables still open."""

import datetime
import io
import random
import re
import zipfile

import pytest
import xlsxwriter

from castin.inputs.loads import read_loads
from castin_geometry.errors import InputError

TABLE = "anchor,case,N,My\nB1,ULS,45,8\n"
CELL = b'<c r="C2"><v>45</v></c>'
SHEET = "xl/worksheets/sheet1.xml"


def read(data, name="loads.csv"):
    return read_loads(name, data.encode() if isinstance(data, str) else data)


def tensions(data):
    return [row.n for row in read(data).rows]


def refused(data, cause, name="loads.csv"):
    with pytest.raises(InputError, match=cause):
        read(data, name)


def workbook(edit=lambda book, sheet: None, name="Loads", heading="N"):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet(name)
        sheet.write_row(0, 0, ["anchor", "case", heading, "Vx", "comment"])
        sheet.write_row(1, 0, ["B1", "ULS", 45, 5])
        edit(book, sheet)
    return stream.getvalue()


def rewritten(data, change, part=SHEET):
    stream, source = io.BytesIO(), zipfile.ZipFile(io.BytesIO(data))
    with zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            content = change(source.read(name)) if name == part else source.read(name)
            if content is not None:
                target.writestr(name, content)
    return stream.getvalue()


def without_flag(data):
    """As a spreadsheet program saves it."""
    return rewritten(data, lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""), "xl/workbook.xml")


def formula(text, value=0):
    return workbook(lambda _, sheet: sheet.write_formula("C2", text, None, value))


OTHER_UNITS = [
    *("Units: Kip, ft, F", "all loads in KIPS", "kip-ft", "ft-kips", "k-ft", "Forces (lbs)", "in pounds"),
    *("Loads in tonnes", "Lasten in t", "Lasten [t]", "Lasten (t)", "Kräfte in Tonnen"),
    *("klbf", "cargas en toneladas"),
    *("Units: Tonf, m, C", "Units: Ton, m", "carichi in tonnellate", "belastingen in ton", "Lasten in Mp"),
    *("Lasten in to", "LOADS IN T", "Einheit: t", "Forces: t", "t·m", "Momente in tm", "kgf", "Kräfte in kp"),
    *("efforts en daN", "EFFORTS EN DAN", "décanewtons", "m.daN", "Kräfte in MN", "forces in mn", "MNm"),
    *("Meganewton", "in newtons", "Kräfte in Newton", "Forces in N", "[N]", "Units: N, mm", "Moments in N·m"),
    *("kN·cm", "kNcm", "KNCM", "kN cm", "kN*cm", "kN.cm", "kN-cm", "kN x cm", "kN⋅mm", "Units: KN, mm, C"),
    *("Kilonewtonzentimeter", "Нагрузки, тс", "усилия в т", "кН·см", "单位：吨", "ｋｉｐｓ"),
    *("obciążenia w tonach", "laster i ton", "kuormat tonneina", "loads_in_kips", "in\u00a0t", "45 kips"),
]  # fmt: skip
HARMLESS = [
    *("Forces in kN, moments in kNm", "Units: KN, m, C", "kN and kN·m", "kN in total", "Kilonewton", "кН"),
    *("Forces in kN, lengths in mm", "C30/37, 30 N/mm²", "snow 1.2 kN/m²", "2500 kg/m3", "Loads N, Vx and T"),
    *("N > 0 is tension", "torsion (T)", "slab t = 200", "in T-beams", "wind in N direction", "Beton"),
    *("checked by Dan", "ask Tom", "Newton Road", "rows 1 t/m 4", "Loads to footings", "N1"),
    *("Carlton", "it isn't final", "crane (100 kN)", "2 x 10 kN", "max 10 kN"),
    *("Hall 2, axis K", "load T", "next of kin", "Level 3 N", "M24 in C30/37", "in tension", "Lasten (Dan)"),
]  # fmt: skip


def places(text):
    quoted = f'"{text}"'
    return {
        "title": f"{text}\n{TABLE}",
        "comment": f"anchor,case,N,My,comment\nB1,ULS,45,8,{quoted}\n",
        "row of units": f"anchor,case,N,My,comment\n,,,,{quoted}\nB1,ULS,45,8,\n",
    }


@pytest.mark.parametrize("text", OTHER_UNITS)
def test_another_unit_outside_the_header_is_refused(text):
    for table in places(text).values():
        with pytest.raises(InputError, match=r"says|names no anchor"):
            read(table)
    with pytest.raises(InputError):
        read(f"{TABLE}\n{text}\n")


@pytest.mark.parametrize("text", HARMLESS)
def test_other_words_are_no_units(text):
    for place in ("title", "comment"):
        table = read(places(text)[place])
        assert ([(row.n, row.my) for row in table.rows], table.notes) == ([(45, 8)], ())


@pytest.mark.parametrize(
    "case", ["t", "T", "N", "N1", "MN", "kip", "Wind (N)", "LC 2 t0", "Crane 10 t", "G + T"]
)
def test_a_case_may_be_called_anything(case):
    assert tensions(TABLE.replace("ULS", case)) == [45]


@pytest.mark.parametrize(
    "title",
    [
        "in 1000 kN",
        "[10³ kN]",
        "Forces x10 kN",
        "in thousands of kN",
        "Forces in N acting at the top",
        "All values are t",
    ],
)
def test_what_only_a_title_can_say(title):
    refused(f"{title}\n{TABLE}", "the title says")


@pytest.mark.parametrize(
    "title",
    [
        *("Compression positive", "Loads (compression is positive)", "tension negative", "Druck positiv"),
        *("N > 0: compression", "positive N is compression", "uplift -ve", "Zug (-) Druck (+)"),
        *("Characteristic loads", "Reactions (unfactored)", "SLS loads", "charakteristische Lasten"),
        *("Loads per bolt", "Forces in kN per anchor", "Kräfte je Anker", "All values x 1000"),
    ],
)
def test_a_title_that_gives_the_numbers_another_meaning(title):
    refused(f"{title}\n{TABLE}", "line 1: the title says .* remove those words")


@pytest.mark.parametrize(
    "title",
    [
        *("Tension positive compression negative", "tension positive, compression negative"),
        *("positive = tension, negative = compression", "Zug (+) Druck (-)", "N < 0: compression"),
        *(
            "Design loads (from characteristic loads)",
            "characteristic loads x 1.35",
            "Loads per anchor group",
        ),
        *("Characteristic strength C30/37", "two nuts per bolt", "Footing 1000 x 1000", "Service building"),
    ],
)
def test_a_title_that_agrees(title):
    assert tensions(f"{title}\n{TABLE}") == [45]


def test_a_load_in_a_comment_is_not_lost_in_silence():
    assert "not read as a load" in read(places("plus Vx = 80 kN")["comment"]).notes[0]
    assert "design loads" in read(places("unfactored")["comment"]).notes[0]
    assert not read(places("N = 45 kN")["comment"]).notes


def test_a_unit_in_a_cyrillic_code_page():
    refused(f"Нагрузки, тс\n{TABLE}".encode("cp1251"), 'the title says "тс"')


def test_a_unit_in_a_case_or_the_files_name():
    refused(TABLE.replace("ULS", "ULS [kips]"), 'line 2: the case says "kips"')
    refused(TABLE, "the file's name", "hall/loads_kips.csv")


def test_a_heading_overrules_a_title_with_a_note_but_not_a_cells_own_unit():
    table = read("Converted from kips\nanchor,N [kN]\nB1,200\n")
    assert table.rows[0].n == 200 and '"kips"' in table.notes[0]
    assert read("In kips\nanchor,N [kip]\nB1,45\n").notes == ()
    for comment in ("kips", "45 kips", "t"):
        refused(f"anchor,N [kN],comment\nB1,45,{comment}\n", "has another unit")


def test_an_amount_in_a_comment():
    table = "anchor,N,comment\nB1,200,{}\n"
    assert '"t"' in read(table.format("10 t crane")).notes[0]
    assert read(table.format("45 kips")).notes == ()
    assert tensions("Loads in kN\n" + table.format("includes 3 kips of snow")) == [200]
    refused(table.format("includes 3 kips of snow"), "kips")
    refused(table.format("200 t"), '"t"')


def test_a_column_without_a_unit_beside_one_with_another():
    refused("anchor,N [kip],Vx\nB1,45,5\n", '"Vx" has none')
    refused("anchor,N [MN],My\nB1,1,5\n", '"My" has none')
    refused("anchor,Mx [kNcm],My\nB1,1,5\n", '"My" has none')
    assert tensions("anchor,N [MN],Vx\nB1,1,0\n") == [1000]
    assert tensions("anchor,N,Mx [kNcm],My [Nm]\nB1,45,1,1\n") == [45]
    assert tensions("Moments in kNcm\nanchor,N\nB1,45\n") == [45]


def formatted(code, heading="N"):
    return workbook(lambda b, s: s.write("C2", 45, b.add_format({"num_format": code})), heading=heading)


@pytest.mark.parametrize(
    "code", ['0.0 "kip"', "0\\ \\t", '#,##0" MN";-#,##0" MN"', '0 "N"', "0 [$daN]", "0%", "0.0,"]
)
def test_a_number_format_that_shows_another_load(code):
    for heading in ("N", "N [kN]"):
        refused(formatted(code, heading), 'sheet "Loads", line 2: the number format')


@pytest.mark.parametrize(
    "code", ['0.0 "kN"', "#,##0.00;[Red]-#,##0.00", "0.00E+00", "_-* #,##0_-", "General"]
)
def test_a_plain_number_format(code):
    assert tensions(formatted(code)) == [45]


@pytest.mark.parametrize(
    ("data", "where"),
    [
        (workbook(name="Loads (kips)"), "the sheet's name"),
        (workbook(name="Lasten_t"), "the sheet's name"),
        (workbook(lambda _, sheet: sheet.set_footer("&CKips")), "header or footer"),
        (workbook(lambda _, sheet: sheet.write_comment("C1", "in tonnes")), "a note on a cell"),
        (workbook(lambda _, sheet: sheet.insert_textbox("G1", "All loads in MN")), "a text box"),
        (workbook(lambda _, sheet: sheet.write("A5", "All loads in daN")), "below the table"),
        (
            workbook(lambda book, _: book.add_worksheet("Info").write_row(0, 0, ["Units", "t"])),
            'sheet "Info"',
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_unit_anywhere_in_a_workbook(data, where):
    refused(data, f"{where} says")


@pytest.mark.parametrize(
    "text", ["=1.35*200+1.5*100", "=D2*84", "=SUM(D2:D9)", "=MAX(Loads!$D$2,1)", "=PI()"]
)
def test_a_formula_that_was_never_calculated(text):
    for data in (formula(text), without_flag(formula(text)), formula(text, "")):
        refused(data, 'sheet "Loads", line 2: cell C2 holds a formula')


def test_a_formula_that_rests_on_an_uncalculated_one_or_is_outdated():
    def edit(book, sheet):
        book.add_worksheet("My sums").write_formula("A1", "=400+20")
        sheet.write_formula("C2", "='My sums'!A1")

    refused(workbook(edit), "it gives 420, but 0 is stored")
    refused(without_flag(formula("=D2*84", 42)), "it gives 420, but 42 is stored")
    refused(formula("=C2+1"), "never have been calculated")


def test_calculated_formulas_are_read():
    assert tensions(formula("=400+20", 420)) == tensions(formula("=ROUND(419.9,0)", 420)) == [420]
    assert tensions(formula("=D2-5")) == [0]

    def edit(_, sheet):
        sheet.write_formula("C2", "=IF(D2>9,1,0)", None, 0)
        sheet.write_formula("D2", "=ROUND(5.1,0)", None, 5)

    assert tensions(without_flag(workbook(edit))) == [0]
    assert tensions(workbook(lambda book, _: book.add_worksheet().write_formula("A1", "=1+1"))) == [45]


def prefixed(xml):
    return re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")


@pytest.mark.parametrize("style", [bytes, prefixed])
@pytest.mark.parametrize(
    "cell",
    [
        b'<c r="C2" t="e"><v>#REF!</v></c>',
        b"<c t='e' r='C2'><v>#N/A</v></c>",
        b'<c\n s="0" t = "e"\n r="C2">\n<f>1/0</f>\n<v>#DIV/0!</v></c>',
        b'<c t="e"><v>#VALUE!</v></c>',
        b'<c r="C2" t="&#101;"><v>#NUM!</v></c>',
        b'<c r="C2" t="e"><v>#SPILL!</v></c>',
        b'<c r="C2" t="e"/>',
        b'<c r="C2" t="inlineStr"><is><t>#REF!</t></is></c>',
        b'<c r="C2" t="str"><f>A9</f><v>#REF!</v></c>',
        b'<c r="C2" t="str"><f>D2*84</f></c>',
        b"<c r='C2'>\n <f>D2*84</f>\n <v> </v>\n</c>",
        b'<c r="C2"><f t="shared" si="0"/></c>',
    ],
)
def test_an_error_or_a_missing_value_however_it_is_written(cell, style):
    refused(rewritten(workbook(), lambda xml: style(xml.replace(CELL, cell))), 'sheet "Loads".*(C2|#REF)')
    assert tensions(rewritten(workbook(), style)) == [45]


def test_damage_anywhere_is_named_or_harmless():
    whole, draw = workbook(), random.Random(14)
    for _ in range(150):
        data, at = bytearray(whole), draw.randrange(len(whole))
        data[at : at + 4] = draw.randbytes(4)
        try:
            assert [(row.n, row.vx) for row in read(bytes(data), "loads.xlsx").rows] == [(45, 5)]
        except InputError as error:
            assert re.match(r"loads.xlsx: .*(damaged|larger than)", str(error))
    for data in (
        b"",
        bytes(300),
        whole[:-40],
        rewritten(whole, lambda xml: xml[: xml.index(b"</sheetData>")]),
        rewritten(whole, lambda _: None),
    ):
        refused(data, "damaged", "loads.xlsx")


@pytest.mark.parametrize(
    "rows",
    [
        'B1,A,45,"as agreed\nB1,B,420,crane\n',
        'B1,A,45,"as agreed\nB1,B,420,pipe 2"\nB1,C,5,\n',
        'B1,A,45,"\n\nB1,B,-420\nB1,C,5,"ditto\n',
        'B1,"A,45,\nB1,B",420,\n',
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_quote_that_swallows_a_row(rows, delimiter):
    refused(f"anchor,case,N,comment\n{rows}".replace(",", delimiter), "line 2: a quote is not closed")


def test_quotes_that_swallow_nothing():
    rows = 'B1,A,45,"first line,\nsecond line, with a comma"\nB1,B,420,2" pipe\nB1,C,5,"open\n'
    assert tensions(f"anchor,case,N,comment\n{rows}") == [45, 420, 5]
    refused(f'"Hall 2\n{TABLE}', "swallows the header")


@pytest.mark.parametrize(
    "last", ["Total,,50", "SUM:,,50", "Summe Lasten,,50", "Σ,,50", ",Totaal,50", "Grand total,all,49", ",,50"]
)
def test_a_totals_row_is_passed_over_with_a_note(last):
    table = read(f"anchor,case,N\nB1,ULS,45\nB2,ULS,5\n{last}\n")
    assert [row.anchor for row in table.rows] == ["B1", "B2"]
    assert table.notes == ("A row of totals in the load table was passed over (line 4).",)


def test_what_only_looks_like_a_total():
    assert tensions("anchor,case,N\nB1,G,45\nB1,Total,50\nSUM1,G,7\nSump,G,8\n") == [45, 50, 7, 8]
    refused("anchor,case,N\nB1,ULS,45\nB2,ULS,5\n,,420\n", "names no anchor")
    assert tensions(workbook(lambda _, sheet: sheet.write_row(2, 0, ["Total", "", "=SUM(C2:C2)"]))) == [45]


def test_text_below_the_table():
    assert "line 4" in read(f"{TABLE}\nAll forces in kN, moments in kNm\n").notes[0]
    for last in ("B1 ULS2 420 0", "B1;ULS 2;420;0", "B2", "Base A,ULS,n/a,n/a"):
        refused(f"{TABLE}{last}\n", "line 3")


def test_hidden_rows_and_columns_count():
    def edit(_, sheet):
        sheet.write_row(2, 0, ["B1", "crane", 420, 0])
        sheet.set_row(2, None, None, {"hidden": True})
        sheet.set_column(2, 2, None, None, {"hidden": True})

    assert tensions(workbook(edit)) == [45, 420]
    assert "Hidden rows" in read(workbook(edit)).notes[0]


def test_rows_outside_the_table():
    def second(*rows):
        def edit(book, _):
            sheet = book.add_worksheet("More")
            sheet.hide()
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)

        return workbook(edit)

    refused(second(["anchor", "N"], ["B1", 420]), "each hold a load table")
    refused(second(["B1", "crane", 420, 0]), '"More" seems to continue')
    assert '"More"' in read(second(["Anker", "N"], ["B1", 420])).notes[0]
    refused(f"B1,crane,420,0\n{TABLE}", "line 1: a row of loads stands above the header")
    assert "line 1" in read("Project,4711\nanchor,N\nB1,45\n").notes[0]
    refused(f"{TABLE}\nanchor,case,My,N\nB1,crane,0,420\n", "line 4")
    refused("anchor,N,,anchor,N\nB1,45,,B2,420\n", "twice")
    refused("anchor,T,Mz\nB1,1,2\n", "twice")


def test_merged_cells():
    def down(book, sheet):
        sheet.write_row(2, 0, ["B2", "A", "", 1])
        sheet.write_row(3, 1, ["B", "", 2])
        sheet.merge_range("A3:A4", "B2", book.add_format())
        sheet.merge_range("C3:C4", 420, book.add_format())

    assert [(row.anchor, row.n) for row in read(workbook(down)).rows] == [
        ("B1", 45),
        ("B2", 420),
        ("B2", 420),
    ]
    refused(workbook(lambda book, sheet: sheet.merge_range("C2:D2", 45, book.add_format())), "C2 is merged")


def test_a_number_that_became_a_date():
    def edit(book, sheet):
        sheet.write_datetime("C2", datetime.date(2024, 5, 12), book.add_format({"num_format": "d-mmm"}))

    refused(workbook(edit), "is a date")


def test_a_format_whose_errors_cannot_be_seen():
    def ods(last):
        cells = [["anchor", "N", "Vx"], ["B1", "45", last]]
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        rows = "".join(
            f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in cells
        )
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
            archive.writestr("content.xml", f'<table:table table:name="Loads">{rows}</table:table>')
        return stream.getvalue()

    assert tensions(ods("5")) == [45]
    refused(ods(""), "empty or holds an error")
