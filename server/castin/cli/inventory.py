"""What `castin inspect` prints."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from castin.cli.form_cards import print_forms
from castin.cli.options import printable
from castin.cli.parts import print_part_kinds
from castin.cli.screen import console, print_table, table
from castin.inputs.template import map_entries
from castin_plugin.wording import counted, label_of
from castin_proto.report_pb2 import Anchor, ModelReport


def print_inventory(model: ModelReport, show_all: bool) -> None:
    screen = console()
    hosted = [anchor for element in model.elements for anchor in element.anchors]
    total = len(hosted) + len(model.unhosted_anchors)
    elements_found = counted(len(model.elements), "concrete element")
    heading = f"{model.path} ({model.schema}): {elements_found}, {counted(total, 'anchor')}"
    screen.print(printable(heading), style="bold")
    elements = [
        (
            label_of(element),
            element.global_id,
            element.concrete_class or "?",
            f"{element.volume_m3:.3f}" if element.HasField("volume_m3") else "?",
            f"{element.weight_kn:.1f}" if element.HasField("weight_kn") else "?",
            str(len(element.anchors)),
        )
        for element in sorted(model.elements, key=lambda e: (e.HasField("volume_m3"), not e.anchors))
    ]
    numbers: tuple[str, ...] = ("m³", "kN", "Anchors")
    grid = table("Element", "GlobalId", "Class", *numbers, numbers=numbers, whole=["GlobalId"])
    print_table(screen, grid, elements, show_all)
    screen.print()
    numbers = ("Count", "Edge mm", "Spacing mm", "Depth mm")
    rows = [*_kinds(hosted, ""), *_kinds(model.unhosted_anchors, " (in no concrete)")]
    print_table(screen, table("Anchor", "Kind", "Product", *numbers, numbers=numbers), rows, show_all)
    print_forms(screen, model, show_all)
    if model.part_kinds:
        screen.print()
        print_part_kinds(screen, model, show_all)
    problems = [
        f"{label_of(e)}: {' '.join(e.assumptions)}" for e in model.elements if not e.HasField("volume_m3")
    ]
    problems += (f"{anchor.name}: {anchor.message}" for anchor in hosted if not anchor.axis)
    if model.notes or problems:
        screen.print()
    for note in dict.fromkeys((*model.notes, *problems)):
        screen.print(printable(f"Note: {note}"))
    if entries := map_entries(model):
        print(f"\n# For castin.toml.\n{entries}", end="")


def _kinds(anchors: Iterable[Anchor], remark: str) -> list[tuple[str, ...]]:
    alike = defaultdict(list)
    for anchor in anchors:
        alike[anchor.name, anchor.kind, anchor.product].append(anchor)
    return [
        (
            name + remark,
            kind,
            product or "none",
            str(len(same)),
            *(_range(same, field) for field in ("edge_distance_mm", "spacing_mm", "depth_mm")),
        )
        for (name, kind, product), same in alike.items()
    ]


def _range(anchors: list[Anchor], field: str) -> str:
    values = sorted({round(getattr(anchor, field)) for anchor in anchors if anchor.HasField(field)})
    return "–".join(map(str, values[:1] + values[1:][-1:]))
