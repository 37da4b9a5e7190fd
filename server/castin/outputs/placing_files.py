"""The files that `castin place` writes. Each writer is imported when it is first used."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from castin_proto.placing_pb2 import PlacingReport

# A check of the placed model writes <model>.placed.html, .csv and .xlsx, so those names are not taken.
_SUFFIXES = {
    "ifc": (".placed.ifc",),
    "html": (".drawings.html",),
    "xlsx": (".schedule.xlsx",),
    "csv": (".schedule.csv", ".quantities.csv"),
    "json": (".placed.json",),
}
FORMATS = tuple(_SUFFIXES)
DEFAULT_FORMATS = "html,xlsx"


def needs_shapes(formats: Iterable[str]) -> bool:
    return "html" in formats


def suffixes(formats: Iterable[str]) -> list[str]:
    """The model is written whatever the formats."""
    return [suffix for name in dict.fromkeys(("ifc", *formats)) for suffix in _SUFFIXES[name]]


def placing_files(report: PlacingReport, placed: bytes, formats: Iterable[str]) -> dict[str, bytes]:
    """By suffix. The caller adds the JSON, which it may print too."""
    wanted = suffixes(name for name in formats if name != "json")
    return {suffix: placed if suffix == ".placed.ifc" else _render(suffix, report) for suffix in wanted}


def _render(suffix: str, report: PlacingReport) -> bytes:
    if suffix == ".drawings.html":
        from castin.outputs.placing.pages import drawings_html

        return drawings_html(report)
    from castin.outputs.placing import tables

    if suffix == ".schedule.xlsx":
        return tables.workbook(report)
    return tables.schedule_csv(report) if suffix == ".schedule.csv" else tables.quantities_csv(report)
