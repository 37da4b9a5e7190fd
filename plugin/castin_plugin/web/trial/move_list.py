"""What a trial comes to, as a list of changes to make in the CAD program."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from castin_plugin import wording
from castin_plugin.host.results import Results
from castin_plugin.host.scene import Points
from castin_proto import service_pb2 as pb

# In mm.
_NOTHING = 0.05


class Origin(NamedTuple):
    """An anchor as it was before a change, or as it was added."""

    element: str
    label: str
    product: str
    position: Sequence[float]
    axis: Sequence[float]


@dataclass
class _Net:
    origin: Origin
    added: bool = False
    removed: bool = False
    product: str = ""
    reshaped: bool = False
    offset: Points = field(default_factory=lambda: np.zeros(3))


def origins_of(changes: Iterable[pb.Change], results: Results) -> dict[str, Origin]:
    """For the anchors that the changes name and the results hold."""
    found = {}
    for global_id in map(_subject, changes):
        if (anchor := results.anchor(global_id)) and (host := results.host_of(global_id)):
            element = f"{wording.label_of(host)} ({host.global_id})" if host.global_id else host.name
            label = wording.label_of(anchor)
            found[global_id] = Origin(element, label, anchor.product, anchor.position_mm[:], anchor.axis[:])
    return found


def net_changes(steps: Iterable[tuple[Sequence[pb.Change], Mapping[str, Origin]]]) -> dict[str, list[str]]:
    """By element, a line for each anchor that does not end as it began."""
    nets: dict[str, _Net] = {}
    for changes, origins in steps:
        for change in changes:
            global_id = _subject(change)
            if global_id not in nets:
                nets[global_id] = _Net(origins.get(global_id) or Origin("", global_id, "", (), ()))
            net = nets[global_id]
            match change.WhichOneof("change"):
                case "move_anchor":
                    net.offset = net.offset + change.move_anchor.move_mm[:]
                case "set_product":
                    net.product = change.set_product.product or net.product
                    net.reshaped |= change.set_product.HasField("shape")
                case "add_anchor":
                    net.added, net.removed = True, False
                case "remove_anchor":
                    net.removed = True
    lines: dict[str, list[str]] = {}
    for global_id, net in nets.items():
        if words := _words(net):
            name = net.origin.label if net.added else f"{net.origin.label} ({global_id})"
            lines.setdefault(wording.plain(net.origin.element), []).append(wording.plain(f"{name}: {words}"))
    return lines


def as_text(model: str, lines: Iterable[tuple[str, Sequence[str]]], settings: str) -> str:
    parts = [
        f"TRIAL: changes that were tried on {wording.plain(model)}, to make in the CAD program.\n"
        "Lengths are in mm, along the X, Y and Z of the IFC file. A position is where the anchor enters the\n"
        "concrete. Move an anchor's recess, sleeve and bars with it. Then export again."
    ]
    parts += ("\n  ".join([element, *own]) for element, own in lines)
    if settings:
        parts.append(f"Add these lines to the end of the project file:\n\n{settings}")
    return "\n\n".join(parts) + "\n"


def offset_words(offset: Iterable[float]) -> str:
    """Such as "X +50, Z -12.5"."""
    along = zip("XYZ", offset, strict=True)
    return ", ".join(f"{name} {round(value, 1):+.10g}" for name, value in along if abs(value) >= _NOTHING)


def _words(net: _Net) -> str:
    origin = net.origin
    if net.removed:
        return "" if net.added else "take it out"
    end = _point(net.offset + origin.position) if origin.position else ""
    if net.added:
        return f"add a {net.product or origin.product} at {end}, with its axis along {_point(origin.axis, 3)}"
    words = []
    if offset := offset_words(net.offset):
        words.append(f"move it by {offset}" + (f", to {end}" if end else ""))
    if net.product not in ("", origin.product):
        words.append(f"change it to a {net.product}")
    elif net.reshaped:
        words.append("model it as long as the fix says")
    return "; ".join(words)


def _point(values: Iterable[float], decimals: int = 1) -> str:
    return "(" + ", ".join(f"{round(value, decimals) + 0.0:.14g}" for value in values) + ")"


def _subject(change: pb.Change) -> str:
    return str(getattr(change, change.WhichOneof("change") or "").global_id)
