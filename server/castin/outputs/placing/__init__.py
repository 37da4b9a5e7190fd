"""What comes of placing besides the model: drawings, a schedule and a bill of quantities."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from castin.outputs.files import output_path, set_aside, write_whole

if TYPE_CHECKING:
    from castin_proto.placing_pb2 import PlacingReport

# None starts with ".placed", which a check of the placed model would write over.
SUFFIXES = (".drawings.html", ".schedule.xlsx", ".schedule.csv", ".quantities.csv")


def write_sheets(report: PlacingReport, folder: Path, stem: str, protected: Collection[Path]) -> list[Path]:
    """The report must have its shapes. Raises InputError, as `write_outputs` does."""
    from castin.outputs.placing import tables
    from castin.outputs.placing.pages import drawings_html

    paths = [output_path(folder, stem + suffix, protected) for suffix in SUFFIXES]
    if report.error:
        for path in paths:
            set_aside(path, protected)
        return []
    writers = (drawings_html, tables.workbook, tables.schedule_csv, tables.quantities_csv)
    for path, writer in zip(paths, writers, strict=True):
        write_whole(path, writer(report))
    return paths
