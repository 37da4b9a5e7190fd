"""How one element is built from its cast units and their anchors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from castin_geometry.ifc.elements.attachments import Attached
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.casting import Casting
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.unit_solids import UnitSolids
from castin_geometry.ifc.parts.hosts import also_reaches
from castin_geometry.ifc.parts.pedestals import Joint
from castin_geometry.ifc.survey.register import HostedAnchor
from castin_geometry.model.anchors import Anchor
from castin_geometry.model.elements import Element
from castin_geometry.model.reasons import joined

_NO_CONCRETE = "none of its parts is a body of concrete; check their materials and sizes"


def build_element(
    objects: Objects,
    units: Mapping[CastUnit, UnitSolids],
    hosted: Sequence[HostedAnchor],
    attached: Attached,
    coming: Sequence[Anchor] = (),
) -> Element:
    """The first unit gives it its id and name. Any others are tied to that one by sandwich anchors."""
    anchors = (*(entry.anchor for entry in hosted), *coming)
    casting = Casting(objects, anchors)
    for unit, solids in units.items():
        casting.add(unit, solids)
    solid = casting.solid()
    added_weights = casting.added_weights(solid, attached.weights) if solid else ()
    notes = casting.notes + attached.notes + [entry.hosting.note for entry in hosted]
    if len(units) > 1:
        names = ", ".join(unit.root.title for unit in units)
        notes.append(f"{names} are taken as one panel, as sandwich anchors tie them together")
    nodes = [node for unit in units for node in (unit.root, *unit.concrete)]
    root = nodes[0]
    aliases = dict.fromkeys(alias for node in nodes for alias in node.aliases)
    return Element(
        root.global_id,
        next((node.name for node in nodes if node.name), ""),
        root.labels.tag,
        tuple(casting.parts),
        anchors,
        solid,
        joined(*casting.problems) or (_NO_CONCRETE if solid is None else ""),
        tuple(dict.fromkeys(filter(None, notes))),
        tuple(alias for alias in aliases if alias not in ("", root.global_id, root.labels.tag)),
        added_weights=added_weights,
        open_weight=joined(*attached.questions, *casting.open_weights),
    )


def with_joint(objects: Objects, element: Element, joint: Joint, solids: UnitSolids) -> Element:
    """With the pedestal or the pad that its bolts run into. That adds to neither its solid nor its weight."""
    if not joint.counts:
        return replace(element, notes=(*element.notes, joint.note))
    casting = Casting(objects, ())
    casting.add(joint.unit, solids)
    if casting.problems:
        note = f"{joint.unit.root.title} does not count for the bolts that run into it: {casting.problems[0]}"
        return replace(element, notes=(*element.notes, note))
    notes = [note for note in (*element.notes, *casting.notes) if note not in ("", also_reaches(joint.unit))]
    concrete = [part for part in casting.parts if not part.insulation]
    return replace(element, adjoining=(*element.adjoining, *concrete), notes=(*notes, joint.note))
