"""The annotated copy of a model."""

from __future__ import annotations

import hashlib
from collections import defaultdict

from castin.outputs.ifc.annotations import Annotations
from castin.outputs.ifc.colours import Colours
from castin.outputs.ifc.earlier import without_annotations
from castin.outputs.ifc.patch import Entity, Patch
from castin.outputs.ifc.properties import PassLimits, add_element_properties, add_property_set
from castin.outputs.ifc.wholes import container_of, wholes_of
from castin.outputs.ifc.writer import PROPERTY_SET, Writer
from castin.outputs.results import severity
from castin_geometry.errors import InputError
from castin_geometry.ifc.file.decoding import is_withdrawn, plain_text
from castin_geometry.ifc.file.source import IfcSource, open_model
from castin_geometry.limits import Limits
from castin_plugin.own_checks import own_checks
from castin_plugin.scope import conditions_by_anchor, general_exclusions, out_of_scope
from castin_plugin.wording import anchors_of, status_name
from castin_proto import report_pb2 as pb


def annotated_copy(model: pb.ModelReport, data: bytes, limits: Limits) -> bytes:
    """The model with a property set and a colour on each anchor, and its areas and dimensions drawn in."""
    if model.sha256 and model.sha256 != hashlib.sha256(data).hexdigest():
        raise InputError(f"{model.path}: the file has changed since it was checked; check it again")
    source = open_model(model.path, data, limits)
    text, _ = plain_text(data, limits, for_parser=False)
    if f"'{PROPERTY_SET}'".encode() in text:
        text = without_annotations(source.file, text)
        source = open_model(model.path, text, limits)
    writer = Writer(source, Patch(text), is_4x3=source.schema == "IFC4X3" and not is_withdrawn(text))
    _mark_anchors(model, writer)
    _mark_elements(model, writer)
    annotations = Annotations(writer)
    for element in model.elements:
        first = [number for anchor in element.anchors for number in anchor.step_ids][:1]
        annotations.add(element, container_of(source, map(source.file.by_id, first)))
    annotations.finish()
    return writer.patch.to_bytes()


def _mark_anchors(model: pb.ModelReport, writer: Writer) -> None:
    checks: dict[str, list[pb.Check]] = defaultdict(list)
    figures: dict[str, list[pb.Figure]] = defaultdict(list)
    conditions: dict[str, dict[str, None]] = {}
    left_out: dict[str, list[str]] = {}
    general = general_exclusions(model)
    for element in model.elements:
        conditions |= conditions_by_anchor(element)
        for anchor in element.anchors:
            left_out[anchor.global_id] = out_of_scope([*element.out_of_scope, *general], [anchor.kind])
        for figure in element.figures:
            for name in figure.anchors or (anchor.global_id for anchor in element.anchors):
                figures[name].append(figure)
        for check in element.checks:
            for name in check.anchors:
                checks[name].append(check)
    held: dict[int, list[pb.Anchor]] = defaultdict(list)
    for anchor in anchors_of(model):
        for product in _objects_of(writer.source, anchor):
            held[product.id()].append(anchor)
    colours = Colours(writer)
    for number, anchors in held.items():
        product = writer.source.file.by_id(number)
        ids = [anchor.global_id for anchor in anchors]
        own_checks = [check for name in ids for check in checks[name]]
        limits = PassLimits(
            {text: None for name in ids for text in conditions.get(name, ())},
            [text for name in ids for text in left_out.get(name, ())],
        )
        own_figures = [figure for name in ids for figure in figures[name]]
        add_property_set(writer, product, anchors, own_checks, own_figures, limits)
        colours.paint(product, status_name(min(anchors, key=severity).status))
    colours.finish()


def _mark_elements(model: pb.ModelReport, writer: Writer) -> None:
    """Those that have a check of their own. Their concrete keeps its colour, which may name its layers."""
    elements = [element for element in model.elements if own_checks(element)]
    objects = writer.source.file.by_type("IfcElement") if elements else ()
    # Where a GlobalId is repeated, the report leaves it to the first.
    by_id = {each.get_argument(0): each for each in sorted(objects, key=lambda each: -each.id())}
    for element in elements:
        names = dict.fromkeys([element.global_id, *element.parts])
        if products := [by_id[name] for name in names if name in by_id]:
            add_element_properties(writer, products, element)


def _objects_of(source: IfcSource, anchor: pb.Anchor) -> list[Entity]:
    """Those that hold its shape, and the assembly that it is named after, if it is one."""
    parts: list[Entity] = [source.file.by_id(number) for number in anchor.step_ids]
    if not parts or any(part.GlobalId == anchor.global_id for part in parts):
        return parts
    wholes = (whole for whole in wholes_of(parts[0]) if whole.GlobalId == anchor.global_id)
    return [*parts, *list(wholes)[:1]]
