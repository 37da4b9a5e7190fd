"""What runs in a worker. The engine is imported only there, so the server's process parses no file."""

from __future__ import annotations

import gc
from collections.abc import Callable
from typing import TYPE_CHECKING

from castin_geometry.limits import Limits
from castin_proto import service_pb2 as pb
from castin_proto.placing_pb2 import PlacingReport
from castin_proto.report_pb2 import ModelReport

if TYPE_CHECKING:
    from castin.engine import LiveModel

PRELOAD = ("castin.engine", __name__)
OnProgress = Callable[[pb.Progress], None]

# A worker that has opened a model leaves the pool and serves that model alone.
_model: LiveModel


def check(upload: pb.Upload, data: bytes, limits: Limits, progress: OnProgress) -> ModelReport:
    from castin.engine import check_model

    return check_model(upload.name, data, upload.inputs, upload.options, limits, progress)


def open_model(
    upload: pb.Upload, data: bytes, limits: Limits, progress: Callable[[pb.Progress | pb.Building], None]
) -> ModelReport:
    from castin.engine import LiveModel

    global _model
    given = (upload.name, data, upload.inputs, upload.options, limits, progress, progress)
    _model = LiveModel(*given, earlier=_model if upload.replaces else None)
    gc.unfreeze()
    # Or the collector would walk the whole model now and then, in the middle of an update.
    gc.collect()
    gc.freeze()
    return _model.report()


def update_model(request: pb.UpdateModelRequest) -> pb.UpdateModelResponse:
    return _model.update(request.changes, request.defer_suggestions)


def render(request: pb.RenderRequest) -> tuple[str, bytes]:
    from castin.engine.downloads import render

    return render(_model, request)


def place(
    upload: pb.Upload, data: bytes, limits: Limits, progress: OnProgress, cores: int = 1
) -> tuple[PlacingReport, bytes]:
    from castin.engine.placing.runs import place_model

    given = (upload.name, data, upload.inputs, upload.options, upload.place)
    return place_model(*given, limits, progress, cores)


def propose_layouts(request: pb.ProposeLayoutsRequest, cores: int, progress: OnProgress) -> PlacingReport:
    return _model.propose_layouts(request, progress, cores)


def products(inputs: pb.Inputs) -> pb.ListProductsResponse:
    from castin.engine import list_products

    return pb.ListProductsResponse(products=list_products(inputs))


def describe(inputs: pb.Inputs) -> pb.DescribeInputsResponse:
    from castin.inputs.description import describe_inputs

    return describe_inputs(inputs)
