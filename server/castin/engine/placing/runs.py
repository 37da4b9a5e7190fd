"""Placing in a file, and proposing for an open model."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath

from castin.assessment.setup import Setup
from castin.engine import changes as changing
from castin.engine.placing.proposals import Search
from castin.engine.placing.verifying import check_placed, verified
from castin.engine.run import DEFAULT_LIMITS, OnProgress, naming, read
from castin.outputs.ifc.placed import ElementEdit, NewType, placed_copy
from castin.outputs.ifc.writer import PROPERTY_SET
from castin_geometry.ifc.file.decoding import plain_text
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.ifc.survey.editable import EditableModel
from castin_geometry.limits import Limits
from castin_plugin.changes import from_layout
from castin_proto.placing_pb2 import PlaceOptions, PlacingReport
from castin_proto.report_pb2 import STATUS_NOT_CHECKED, ModelReport
from castin_proto.service_pb2 import Inputs, Options, Progress, ProposeLayoutsRequest


def place_model(
    name: str,
    data: bytes,
    inputs: Inputs,
    options: Options,
    place: PlaceOptions,
    limits: Limits = DEFAULT_LIMITS,
    progress: OnProgress | None = None,
    cores: int = 1,
) -> tuple[PlacingReport, bytes]:
    """The report, and the placed file. Raises InputError."""
    setup = Setup(inputs)
    setup.project.require_placeable()
    source, heading = read(name, data, limits, progress)
    placed = plain = plain_text(data, limits, for_parser=False)[0]
    placed_name = PurePosixPath(name.replace("\\", "/")).stem + ".placed.ifc"

    def write_and_check(report: PlacingReport, types: Sequence[NewType]) -> ModelReport:
        nonlocal placed
        if progress:
            progress(Progress(stage="writing"))
        edits = [
            ElementEdit(layout, contents.unit(layout.global_id).root.step, proposal.removed)
            for layout, proposal in zip(report.layouts, proposals, strict=True)
            if layout.anchors
        ]
        placed = placed_copy(source, plain, edits, types)
        if not edits:
            checksum = hashlib.sha256(placed).hexdigest()
            return ModelReport(path=placed_name, sha256=checksum, status=STATUS_NOT_CHECKED)
        # The limit is on what a user hands in, which may have been zipped.
        roomy = Limits(len(placed), len(placed), limits.nesting_depth + 2, limits.seconds)
        written, its_heading = read(placed_name, placed, roomy, None)
        read_back = Contents(written, setup.project.recognise, setup.project.answers)
        return check_placed(report, its_heading, read_back, setup, options, progress, cores)

    with naming(name):
        contents = Contents(source, setup.project.recognise, setup.project.answers)
        proposals = Search(contents, setup, place, options.shapes, progress, cores).propose(options.only)
        report = verified(heading, proposals, write_and_check)
        report.notes.extend((*contents.notes, *setup.notes))
    if report.types and f"'{PROPERTY_SET}'".encode() in plain:
        report.notes.append("The model holds the results of an earlier check; check it again to renew them.")
    return report, placed


def propose_layouts(
    copy: Callable[[], EditableModel],
    heading: ModelReport,
    setup: Setup,
    options: Options,
    request: ProposeLayoutsRequest,
    progress: OnProgress | None,
    cores: int,
) -> PlacingReport:
    """`copy` reads the open model anew, so that no trial touches the client's."""

    def change_and_check(report: PlacingReport, _: Sequence[NewType]) -> ModelReport:
        changes = [change for layout in report.layouts for change in from_layout(layout, report)]
        model = copy() if changes else searched
        for change in changes:
            changing.apply(change, model, setup.project)
        return check_placed(report, heading, model.contents, setup, options, progress, cores)

    setup.project.require_placeable()
    with naming(heading.path):
        searched = copy()
        search = Search(searched.contents, setup, request.options, options.shapes, progress, cores)
        return verified(heading, search.propose(request.only), change_and_check)
