"""The load table. Whatever could hide a force is refused, and whatever is passed over gets a note."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PureWindowsPath

from castin.inputs import quantities
from castin.inputs.load_columns import (
    KNOWN_COLUMNS,
    Column,
    header_index,
    is_row_of_units,
    read_columns,
    with_units,
)
from castin.inputs.load_meaning import check_meaning
from castin.inputs.load_units import Remark, UnitConflict, check_format, check_units
from castin.inputs.sheets import Cell, Row, Sheet, cell_name, is_workbook, text_readings
from castin.inputs.unit_words import named_units
from castin_geometry.errors import InputError
from castin_rules.context import LoadRow

_TOTAL = re.compile(
    r"\W*(?:[σ∑]|(?:grand |sub[ -]?|zwischen|gesamt|check ?|control ?|kontroll)?"
    r"(?:totaa?l[est]?|totaux|summ?[ae]?|sums|summen|somm?[ae]?)|gesamt|insgesamt|razem|yhteensä|celkem|součet"
    r"|összesen|toplam|i alt|итого|всего|сумма|合计|合計)(?:\W\D*)?"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d+:\d\d:\d\d")
# Beyond any anchor by far, and small enough for every formula to stay finite.
_GREATEST = 1e9


@dataclass(frozen=True, slots=True)
class LoadTable:
    name: str = ""
    rows: tuple[LoadRow, ...] = ()
    notes: tuple[str, ...] = ()
    # How its rows are written. A workbook has no delimiter.
    columns: tuple[Column, ...] = ()
    delimiter: str = ""
    decimal_mark: str = ""


def read_loads(name: str, data: bytes) -> LoadTable:
    if workbook := is_workbook(data):
        from castin.inputs.workbooks import workbook_sheets

        sheets = workbook_sheets(name, data)
    elif (
        re.search(r"\.(xls[xmb]?|ods)$", name, re.IGNORECASE)
        and b"anchor" not in data.replace(b"\0", b"").lower()
    ):
        raise InputError(f"{name}: not a readable workbook, as it is damaged; save or copy it again")
    else:
        sheets = text_readings(name, data)
    tables = [(sheet, index) for sheet in sheets if (index := header_index(sheet)) is not None]
    if not tables:
        raise InputError(_why_no_header(name, sheets))
    if workbook and len(tables) > 1:
        titles = " and ".join(f'"{sheet.name}"' for sheet, _ in tables)
        raise InputError(
            f"{name}: sheets {titles} each hold a load table, hidden or not; put all rows on one sheet"
        )
    sheet, header = tables[0]
    reader = _Reader(name, sheet, header)
    try:
        return reader.read([other for other in sheets if workbook and other is not sheet])
    except ValueError as error:
        line = error.line if isinstance(error, UnitConflict) and error.line else reader.line
        place = f'sheet "{sheet.name}", line {line}' if sheet.name else f"line {line}"
        raise InputError(f"{name}, {place}: {' '.join(str(error).split())}") from None


def _why_no_header(name: str, sheets: list[Sheet]) -> str:
    for sheet in sheets:
        for doubt in sheet.doubts.values():
            return f'{name}, sheet "{sheet.name}": no header row was found, and {doubt}'
        for first, (_, cells) in sheet.quoted_lines:
            if "anchor" in (str(cell).casefold() for cell in cells):
                return f"{name}, line {first}: a quote is not closed, and swallows the header; remove it"
    return f"{name}: no header row was found; the columns are {KNOWN_COLUMNS}"


class _Reader:
    """Raises ValueError for what is wrong in `line`."""

    def __init__(self, name: str, sheet: Sheet, header: int) -> None:
        self._name, self._sheet, self._header = name, sheet, header
        self.line = sheet.rows[header][0]
        self._columns: list[Column] = []
        self._loads: list[Column] = []
        self._factors: list[float] = []
        self._rows: dict[tuple[str, str], LoadRow] = {}
        self._remarks: list[Remark] = []
        self._notes = list(sheet.notes)

    def read(self, others: list[Sheet]) -> LoadTable:
        header_line, headings = self._sheet.rows[self._header]
        body = self._read_header(headings, _filled(self._sheet.rows[self._header + 1 :]))
        self._refuse_swallowed_rows()
        body = self._unmerged([row for row in body if row[1] != headings])
        body = self._without_footer(body)
        totals = {line for line, cells in body if self._is_total(cells, body)}
        if len(totals) == len(body):
            totals.clear()
        self._refuse_doubtful_formulas(header_line, totals)
        if not body:
            raise ValueError("there are no rows below the header")
        self._read_rows([row for row in body if row[0] not in totals])
        self._remarks += (Remark("the totals row", _text(c), line) for line, c in body if line in totals)
        self._note("A row of totals in the load table was passed over", sorted(totals))
        self._read_title()
        self.line = header_line
        for other in others:
            self._pass_over(other)
        rows = tuple(self._rows.values())
        self._notes += check_units(self._columns, rows, self._remarks) + check_meaning(self._remarks)
        mark = self._mark([row for row in body if row[0] not in totals])
        return LoadTable(
            self._name, rows, tuple(self._notes), tuple(self._columns), self._sheet.delimiter, mark
        )

    def _note(self, text: str, lines: list[int]) -> None:
        if lines:
            self._notes.append(f"{text} (line {', '.join(map(str, lines[:10]))}{' …' * (len(lines) > 10)}).")

    def _read_header(self, headings: list[Cell], body: list[Row]) -> list[Row]:
        """Returns the rows below it and its units."""
        self._columns = read_columns(headings)
        if body and is_row_of_units(self._columns, body[0][1]):
            self.line, units = body.pop(0)
            self._columns = with_units(self._columns, units)
            loads = {column.index for column in self._columns if column.is_load}
            rest = (cell for index, cell in enumerate(units) if index not in loads)
            self._remarks.append(Remark("the row of units", _text(rest), self.line))
        self._loads = [column for column in self._columns if column.is_load]
        self._factors = [column.factor for column in self._loads]
        return body

    def _label(self, field: str, cells: list[Cell]) -> str:
        cell = next((column.of(cells) for column in self._columns if column.field == field), "")
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def _is_like_a_load(self, cells: list[Cell]) -> bool:
        numbers = [quantities.is_number(cell) for column in self._loads if (cell := column.of(cells)) != ""]
        return bool(self._label("anchor", cells) and numbers) and all(numbers)

    def _names_a_loaded_anchor(self, cells: list[Cell]) -> bool:
        """Any other anchor would be left without loads, and so could not pass."""
        label = self._label("anchor", cells).casefold()
        return any(anchor.casefold() == label for anchor, _ in self._rows)

    def _refuse_swallowed_rows(self) -> None:
        """A comment may run over several lines, but none of them may look like a row."""
        for first, (line, cells) in self._sheet.quoted_lines:
            if len(cells) > 1 and any(re.match(r"\W*\d", str(column.of(cells))) for column in self._loads):
                self.line = first
                raise ValueError(f"a quote is not closed, and swallows line {line}; close it or remove it")

    def _unmerged(self, body: list[Row]) -> list[Row]:
        """A cell that is merged down a column holds for each of its rows."""
        rows = {line: list(cells) for line, cells in body}
        for (top, left), (bottom, right) in self._sheet.merged:
            if top not in rows or left >= len(self._columns) or rows[top][left] == "":
                continue
            if right > left and self._columns[left].is_load and quantities.is_number(rows[top][left]):
                self.line = top
                raise ValueError(f"cell {cell_name((top, left))} is merged across columns; give each its own")
            for line in range(top + 1, min(bottom, body[-1][0]) + 1):
                if line in rows and rows[line][left] == "":
                    rows[line][left] = rows[top][left]
        return list(rows.items())

    def _without_footer(self, body: list[Row]) -> list[Row]:
        """Sentences below the table. One that holds a number may be a row with other delimiters."""
        end = len(body)
        while end > 1:
            line, cells = body[end - 1]
            text, anchor = _text(cells), self._label("anchor", cells)
            if (
                any(map(quantities.is_number, re.split(r"[\s,;|]+", text)))
                or not re.search(r"[\s:#]|^\W+$", str(next(cell for cell in cells if cell != "")))
                or (any(column.of(cells) != "" for column in self._loads) and not named_units(text, True))
                or (anchor and any(self._label("anchor", above) == anchor for _, above in body[: end - 1]))
            ):
                break
            self._remarks.append(Remark("the text below the table", text, line))
            end -= 1
        self._note("Text below the load table was passed over", [line for line, _ in body[end:]])
        return body[:end]

    def _is_total(self, cells: list[Cell], body: list[Row]) -> bool:
        """By its label; or it has none, stands last, and holds the sums. A case may be called "Total"."""
        if anchor := self._label("anchor", cells):
            return _TOTAL.fullmatch(anchor.casefold()) is not None
        if any(_TOTAL.fullmatch(str(cell).casefold()) for cell in cells):
            return True
        if len(body) < 3 or cells is not body[-1][1] or self._label("case", cells):
            return False
        mark = self._mark(body)
        try:
            columns = [[quantities.number(c.of(row) or 0.0, mark) for _, row in body] for c in self._loads]
        except ValueError:
            return False
        return all(math.isclose(sum(above), last, rel_tol=1e-3, abs_tol=1e-6) for *above, last in columns)

    def _mark(self, body: list[Row]) -> str:
        cells = (column.of(cells) for _, cells in body for column in self._loads)
        return quantities.decimal_mark((c for c in cells if isinstance(c, str)), self._sheet.usual_mark)

    def _refuse_doubtful_formulas(self, header_line: int, totals: set[int]) -> None:
        remarks = {column.index for column in self._columns if column.field == "remark"}
        for (line, index), doubt in self._sheet.doubts.items():
            if line >= header_line and line not in totals and index not in remarks:
                self.line = line
                raise ValueError(doubt)

    def _read_rows(self, body: list[Row]) -> None:
        mark, blanks = self._mark(body), []
        for line, cells in body:
            self.line = line
            self._check_cells(cells)
            row = self._row(cells, mark)
            if (first := self._rows.setdefault((row.anchor, row.case), row)) is not row:
                raise ValueError(f'case "{row.case}" of "{row.anchor}" is already in line {first.line}')
            if any(column.of(cells) == "" for column in self._loads):
                if not self._sheet.shows_errors:
                    raise ValueError("a force cell is empty or holds an error; write 0, or save it as XLSX")
                blanks.append(self.line)
            for column in self._columns:
                if column.field == "remark" and (text := str(column.of(cells))):
                    self._remarks.append(Remark("the comment", text, self.line, row))
            # A case that is just called "t" names no unit.
            if re.search(r"[\s_\[(]", case := self._label("case", cells)):
                self._remarks.append(Remark("the case", case, self.line, row))
        self._note("Empty force cells in the load table were read as zero", blanks)
        hidden = [line for line, _ in body if line in self._sheet.hidden_lines]
        self._note("Hidden rows of the load table count like the others", hidden)

    def _check_cells(self, cells: list[Cell]) -> None:
        columns = self._columns
        needed = max(column.index for column in columns if column.field not in ("", "remark")) + 1
        if len(cells) < needed:
            raise ValueError(f"the row has {len(cells)} of the header's {needed} cells")
        for index, cell in enumerate(cells):
            if cell != "" and (index >= len(columns) or not columns[index].field):
                raise ValueError(
                    f'"{cell}" stands under no heading; with decimal commas, separate cells by ";"'
                )
        last = next((column.of(cells) for column in reversed(columns) if column.field == "remark"), "")
        if isinstance(last, str) and last.isdecimal() and len(cells) > needed:
            raise ValueError(
                f'the comment "{last}" may be the end of a number that a decimal comma has split'
            )

    def _row(self, cells: list[Cell], mark: str) -> LoadRow:
        anchor = self._label("anchor", cells)
        if not anchor:
            raise ValueError("the row names no anchor")
        forces = {}
        for column, factor in zip(self._loads, self._factors, strict=True):
            if (cell := column.of(cells)) == "":
                continue
            if isinstance(cell, str) and _DATE.match(cell):
                raise ValueError(
                    f'"{cell}" is a date or a time; format the cell as a number and type it again'
                )
            if cell and (code := self._sheet.number_formats.get((self.line, column.index))):
                check_format(column, code)
            forces[column.field] = factor * quantities.number(cell, mark)
            if not abs(forces[column.field]) < _GREATEST:
                raise ValueError(f'"{cell}" is too large to be a load')
        if not forces:
            raise ValueError("the row has no forces; write 0 where that is meant")
        return LoadRow(self.line, anchor, self._label("case", cells) or f"line {self.line}", **forces)

    def _read_title(self) -> None:
        """And all else that speaks of the whole table."""
        sheet, passed = self._sheet, []
        for line, cells in _filled(sheet.rows[: self._header]):
            self.line = line
            if self._is_like_a_load(cells):
                if self._names_a_loaded_anchor(cells):
                    raise ValueError("a row of loads stands above the header; move it below")
                passed.append(self.line)
            self._remarks.append(Remark("the title", _text(cells), self.line))
        self._note("Numbers above the load table's header were not read", passed)
        self._remarks += (Remark(where, text) for where, text in sheet.texts)
        self._remarks.append(Remark("the sheet's name", sheet.name))
        self._remarks.append(Remark("the file's name", PureWindowsPath(self._name).stem))

    def _pass_over(self, other: Sheet) -> None:
        """A sheet without a header."""
        rows = _filled(other.rows)
        if rows and self._is_like_a_load(rows[0][1]) and self._names_a_loaded_anchor(rows[0][1]):
            raise ValueError(f'sheet "{other.name}" seems to continue this table; put all rows on one sheet')
        if other.doubts or any(quantities.is_number(cell) for _, cells in rows for cell in cells):
            self._notes.append(
                f'Sheet "{other.name}" of the load table has no column "anchor", and was not read.'
            )
        texts = [
            *(_text(c for c in cells if isinstance(c, str)) for _, cells in rows),
            *(t for _, t in other.texts),
        ]
        self._remarks += (
            Remark(f'sheet "{other.name}"', text, is_remote=True) for text in dict.fromkeys(texts)
        )


def _filled(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if any(cell != "" for cell in row[1])]


def _text(cells: Iterable[Cell]) -> str:
    """A sentence's commas may have split it into cells."""
    return ", ".join(str(cell) for cell in cells if cell != "")
