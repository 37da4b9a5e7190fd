"""The columns of a load table, from its header and its row of units."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from castin.inputs import quantities
from castin.inputs.sheets import Cell, Sheet

_FORCES = {"n": "n", "vx": "vx", "vy": "vy"}
_MOMENTS = {"mx": "mx", "my": "my", "t": "t", "mz": "t"}
_LABELS = {"anchor": "anchor", "case": "case", "loadcase": "case"}
_REMARKS = {"comment", "comments", "note", "notes", "remark", "remarks", "description"}
KNOWN_COLUMNS = "anchor, case, N, Vx, Vy, Mx, My, T and comment"
_HEADING = re.compile(r"(n|v_?[xy]|m_?[xyz]|t)(?:[\s_,]*[es]?d(?![a-z]))?(?![a-z])(?:[\s_,/:]|in\b)*(.*)")


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    heading: str
    # A field of LoadRow; "remark" for a column that is not read; "" for one without a heading.
    field: str
    unit: str = ""

    @property
    def is_moment(self) -> bool:
        return self.field in _MOMENTS

    @property
    def is_load(self) -> bool:
        return self.field in _FORCES or self.is_moment

    @property
    def usual_unit(self) -> str:
        return "kNm" if self.is_moment else "kN"

    @property
    def factor(self) -> float:
        """Of a column of loads, to kN or kNm. Raises ValueError for a unit that is not known."""
        known = quantities.MOMENT_UNITS if self.is_moment else quantities.FORCE_UNITS
        if (key := quantities.unit_key(self.unit or self.usual_unit)) not in known:
            raise ValueError(
                f'column "{self.heading}": "{self.unit}" is no known unit for it; use {self.usual_unit}'
            )
        return known[key]

    def of(self, cells: list[Cell]) -> Cell:
        return cells[self.index] if self.index < len(cells) else ""


def _word(cell: Cell) -> str:
    return re.sub(r"[\s_-]", "", str(cell).casefold())


def header_index(sheet: Sheet) -> int | None:
    for index, (_, cells) in enumerate(sheet.rows):
        if sum(cell != "" for cell in cells) > 1 and "anchor" in map(_word, cells):
            return index
    return None


def read_columns(headings: list[Cell]) -> list[Column]:
    columns = []
    for index, heading in enumerate(map(str, headings)):
        word = _word(heading)
        if not word or word in _LABELS or word in _REMARKS:
            columns.append(Column(index, heading, _LABELS.get(word, word and "remark")))
        elif found := _HEADING.fullmatch(" ".join(heading.casefold().split())):
            columns.append(Column(index, heading, (_FORCES | _MOMENTS)[_word(found[1])], found[2]))
        else:
            raise ValueError(f'column "{heading}" is not known; the columns are {KNOWN_COLUMNS}')
    fields = [column.field for column in columns if column.field not in ("", "remark")]
    for column in columns:
        if fields.count(column.field) > 1:
            raise ValueError(f'column "{column.heading}" is there twice')
    if not any(column.is_load for column in columns):
        raise ValueError(f"there is no force column; the columns are {KNOWN_COLUMNS}")
    return columns


def is_row_of_units(columns: list[Column], cells: list[Cell]) -> bool:
    named = any(c.field == "anchor" and quantities.unit_key(str(c.of(cells))) for c in columns)
    return not named and not any(re.search(r"\d", str(cell)) for cell in cells)


def with_units(columns: list[Column], units: list[Cell]) -> list[Column]:
    merged = []
    for column in columns:
        unit = str(column.of(units)) if quantities.unit_key(str(column.of(units))) else ""
        if unit and column.unit and quantities.unit_key(unit) != quantities.unit_key(column.unit):
            raise ValueError(f'column "{column.heading}" has a second unit, "{unit}"')
        merged.append(replace(column, unit=column.unit or unit))
    return merged
