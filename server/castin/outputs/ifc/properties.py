"""The `CastIn_Check` property set."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from castin.authoring.step_text import real, several, text
from castin.outputs.ifc.patch import Entity, reference
from castin.outputs.ifc.writer import PROPERTY_SET, Writer, label
from castin.outputs.results import severity
from castin_plugin.forms import form_facts
from castin_plugin.wording import figure_text, plain, status_name
from castin_proto import report_pb2 as pb

_LENGTHS = {
    "EdgeDistance": "edge_distance_mm",
    "Spacing": "spacing_mm",
    "Depth": "depth_mm",
    "Thickness": "thickness_mm",
}


class PassLimits(NamedTuple):
    conditions: Collection[str]
    out_of_scope: Collection[str]


def add_property_set(
    writer: Writer,
    product: Entity,
    anchors: Sequence[pb.Anchor],
    checks: Sequence[pb.Check],
    figures: Sequence[pb.Figure],
    limits: PassLimits,
) -> None:
    """Several anchors in one object give it the worst one's result and form, and the least lengths."""
    patch, key = writer.patch, f"{product.GlobalId}"
    members = [
        patch.shared("IfcPropertySingleValue", label(name), "$", value, "$")
        for name, value in _values(writer, anchors, checks, figures, limits)
    ]
    property_set = writer.rooted("IfcPropertySet", key, PROPERTY_SET, "", several(members))
    writer.rooted("IfcRelDefinesByProperties", key, "", "", f"({reference(product)})", property_set)


def _values(
    writer: Writer,
    anchors: Sequence[pb.Anchor],
    checks: Sequence[pb.Check],
    figures: Sequence[pb.Figure],
    limits: PassLimits,
) -> Iterator[tuple[str, str]]:
    worst = min(anchors, key=severity)
    governing = min((c for c in checks if c.id == worst.governing_check), key=severity, default=pb.Check())
    yield "Status", f"IFCLABEL('{status_name(worst.status)}')"
    if worst.HasField("utilisation") and math.isfinite(worst.utilisation):
        yield "Utilisation", f"IFCREAL({real(round(worst.utilisation, 4))})"
    labels = {
        "GoverningCheck": worst.governing_check,
        "LoadCase": governing.load_case,
        "Product": worst.product,
        "Form": worst.form.name,
        "Steel": worst.form.steel,
    }
    yield from ((name, f"IFCLABEL({label(words)})") for name, words in labels.items() if words)
    if worst.as_modelled:
        yield "AsModelled", "IFCBOOLEAN(.T.)"
    for name, field in _LENGTHS.items():
        known = [getattr(anchor, field) for anchor in anchors if anchor.HasField(field)]
        if known and math.isfinite(min(known)):
            yield name, f"IFCLENGTHMEASURE({writer.length(min(known))})"
    if len(anchors) > 1:
        yield "AnchorCount", f"IFCINTEGER({len(anchors)})"
    if checks:
        yield "ConditionCount", f"IFCINTEGER({len(limits.conditions)})"
    texts: dict[str, Collection[str]] = {
        "Message": [worst.message],
        "FailedChecks": [check.id for check in checks if status_name(check.status) == "FAIL"],
        "NotChecked": [check.id for check in checks if status_name(check.status) == "NOT_CHECKED"],
        "Conditions": limits.conditions,
        "OutOfScope": limits.out_of_scope,
        "Suggestions": [suggestion.text for anchor in anchors for suggestion in anchor.suggestions],
        "Dimensions": [f"{title} {value}" for title, value in form_facts(worst.form)],
        "Figures": [figure_text(figure) for figure in figures],
        "Source": [governing.source],
    }
    for name, parts in texts.items():
        if words := plain(" | ".join(dict.fromkeys(parts))):
            yield name, f"IFCTEXT({text(words)})"
