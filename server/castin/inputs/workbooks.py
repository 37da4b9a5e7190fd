"""A workbook as sheets."""

from __future__ import annotations

import io
import zipfile

from python_calamine import CalamineWorkbook, PasswordError

from castin.inputs.sheets import Cell, Sheet
from castin.inputs.xlsx import ErrorCell, is_xlsx, read_xlsx
from castin_geometry.errors import InputError, LimitError
from castin_geometry.limits import MIB

_UNZIPPED_BYTES = 256 * MIB
_MOST_CELLS = 20_000_000
_UNSEEN = (
    "Only the cells' values were read from the load table; save it as XLSX to have its formulas checked."
)


def workbook_sheets(name: str, data: bytes) -> list[Sheet]:
    try:
        return _read(name, data)
    except (InputError, LimitError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except ErrorCell as error:
        raise InputError(f"{name}, {error}; correct it and save the workbook again") from None
    except PasswordError:
        raise InputError(f"{name}: the workbook is protected by a password; save a copy without it") from None
    # Damage shows as a dozen kinds of error from zipfile, zlib and the parsers, or as a panic in calamine.
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = f"the part {error} is missing" if isinstance(error, KeyError) else str(error)[:120]
        raise InputError(
            f"{name}: not a readable workbook, as it is damaged ({cause}); save or copy it again"
        ) from None


def _read(name: str, data: bytes) -> list[Sheet]:
    if not data.startswith(b"PK"):
        return _without_details(_values(name, data))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _UNZIPPED_BYTES:
            raise LimitError(f"{name}: larger than {_UNZIPPED_BYTES // MIB} MiB when unzipped")
        # calamine stops at a part's last tag, and so may never come to its checksum.
        if broken := archive.testzip():
            raise zipfile.BadZipFile(f"{broken} does not match its checksum")
        if not is_xlsx(archive):
            return _without_details(_values(name, data))
        return read_xlsx(archive, lambda: _values(name, data))


def _values(name: str, data: bytes) -> list[Sheet]:
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for title in book.sheet_names:
        sheet = book.get_sheet_by_name(title)
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > _MOST_CELLS:
            raise LimitError(f'{name}: sheet "{title}" is too large; keep only the load table in it')
        rows = sheet.to_python(skip_empty_area=False)
        sheets.append(Sheet(title, [(line, list(map(_cell, row))) for line, row in enumerate(rows, 1)]))
    return sheets


def _without_details(sheets: list[Sheet]) -> list[Sheet]:
    """XLS, XLSB and ODS, whose errors calamine gives as empty cells."""
    for sheet in sheets:
        sheet.shows_errors = False
        sheet.notes.append(_UNSEEN)
    return sheets


def _cell(value: object) -> Cell:
    return (
        float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value).strip()
    )
