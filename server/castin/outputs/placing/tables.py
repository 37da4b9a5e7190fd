"""The schedule of the new anchors and the bill of quantities."""

from __future__ import annotations

from collections.abc import Iterator

from castin.outputs.placing.pieces import pieces_of, quantities_of, side_of
from castin.outputs.schedule import Row, basis_rows, csv_of, known, vector, xlsx_of
from castin_plugin.layouts import outcome_word, products_of
from castin_plugin.wording import status_name
from castin_proto import placing_pb2
from castin_proto.placing_pb2 import PlacingReport


def schedule_csv(report: PlacingReport) -> bytes:
    return csv_of(_anchor_rows(report))


def quantities_csv(report: PlacingReport) -> bytes:
    return csv_of(_quantity_rows(report))


def workbook(report: PlacingReport) -> bytes:
    return xlsx_of(
        {
            "Anchors": _anchor_rows(report),
            "Quantities": _quantity_rows(report),
            "Elements": _element_rows(report),
            "No layout": _no_layout_rows(report),
            "Basis": _basis_rows(report),
        }
    )


def _anchor_rows(report: PlacingReport) -> Iterator[Row]:
    yield (
        *("mark", "element", "element_tag", "tag", "product", "kind", "enters", "lies_along"),
        *("own_x_mm", "own_y_mm", "own_z_mm", "from_right_end_mm", "from_upper_edge_mm", "from_face_a_mm"),
        *("x_mm", "y_mm", "z_mm", "axis_x", "axis_y", "axis_z", "direction_x", "direction_y", "direction_z"),
        *(
            "own_z_from_mm",
            "own_z_to_mm",
            "depth_mm",
            "status",
            "utilisation",
            "conditions",
            "global_id",
            "element_global_id",
        ),
    )
    for piece in pieces_of(report):
        layout = piece.layout
        for anchor in layout.anchors:
            checked, own = piece.checked[anchor.global_id], anchor.own_position_mm
            yield (
                *(layout.mark, layout.name, layout.tag, anchor.tag, report.types[anchor.type].name),
                *(anchor.kind, side_of(anchor), piece.lie(anchor)),
                *vector(own, 1),
                *vector([size - at for size, at in zip(layout.size_mm, own, strict=True)], 1),
                *vector(anchor.position_mm, 1),
                *vector(anchor.axis, 4),
                *vector(anchor.placement.x, 4),
                *([round(level, 1) for level in piece.reach(anchor)] or (None, None)),
                *(
                    known(checked, "depth_mm", 1),
                    status_name(checked.status),
                    known(checked, "utilisation", 4),
                ),
                " | ".join(piece.conditions[anchor.global_id]),
                *(anchor.global_id, layout.global_id),
            )


def _quantity_rows(report: PlacingReport) -> Iterator[Row]:
    yield "type", "product", "kind", "manufacturer", "count", "elements", "source", "source_status"
    for kind, anchors, elements in quantities_of(report):
        names = (kind.name, kind.product, kind.kind, kind.manufacturer)
        yield *names, anchors, elements, kind.source.title, kind.source.status


def _element_rows(report: PlacingReport) -> Iterator[Row]:
    yield (
        *("element", "element_tag", "outcome", "mark", "anchors", "removed", "reason", "notes"),
        *("size_x_mm", "size_y_mm", "size_z_mm", "origin_x_mm", "origin_y_mm", "origin_z_mm"),
        *(f"own_{own}_{model}" for own in "xyz" for model in "xyz"),
        "element_global_id",
    )
    for layout in report.layouts:
        frame = layout.frame
        yield (
            *(layout.name, layout.tag, outcome_word(layout), layout.mark, products_of(layout)),
            " | ".join(f"{old.name} {old.tag} ({old.global_id})" for old in layout.removed),
            *(layout.reason, " | ".join(layout.notes)),
            *vector(layout.size_mm, 1),
            *vector(frame.origin_mm, 1),
            *(value for axis in (frame.x, frame.y, frame.z) for value in vector(axis, 6)),
            layout.global_id,
        )


def _no_layout_rows(report: PlacingReport) -> Iterator[Row]:
    yield "element", "element_tag", "reason", "way_out", "project_file_lines", "element_global_id"
    for each in report.layouts:
        if each.outcome == placing_pb2.OUTCOME_NO_LAYOUT:
            lines = " | ".join(each.settings_toml.splitlines())
            yield each.name, each.tag, each.reason, each.way_out, lines, each.global_id


def _basis_rows(report: PlacingReport) -> Iterator[Row]:
    heading, *rows = basis_rows(report.check)
    yield heading
    yield "given model", report.path, f"SHA-256 {report.sha256}"
    yield from (("note", "", note) for note in report.notes)
    yield from rows if report.check.elements else ()
