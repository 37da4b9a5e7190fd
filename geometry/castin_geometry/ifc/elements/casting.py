"""An element's parts: its layers, their grades, and what else weighs on it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from castin_geometry.errors import ShapeError
from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.added_weights import (
    is_unreadable_cladding,
    weight_of_layer,
    weights_of_parts,
)
from castin_geometry.ifc.elements.cast_units import CastUnit
from castin_geometry.ifc.elements.further_grades import further_statements
from castin_geometry.ifc.elements.grades import read_grade
from castin_geometry.ifc.elements.layers import split_layers
from castin_geometry.ifc.elements.materials import Material, ask_about
from castin_geometry.ifc.elements.nodes import Node
from castin_geometry.ifc.elements.objects import Objects, is_void
from castin_geometry.ifc.elements.unit_solids import FINISH, SLACK, UnitSolids
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.measuring.entry import held_length
from castin_geometry.model.anchors import Anchor, Kind
from castin_geometry.model.elements import AddedWeight, Part
from castin_geometry.solids.boxes import bounds, clusters, touching_pairs
from castin_geometry.solids.solid import Solid

# In kN/mm³.
_WEIGHT = 25e-9
# A facing is seldom a smaller share of its panel.
_FACING = 0.25


def _apart(solids: Sequence[Solid]) -> str:
    if len(solids) < 2:
        return ""
    frame = solids[0].frame
    boxes = np.array([bounds(frame.to_local(solid.vertices), 1.0) for solid in solids])
    count = len(clusters(len(solids), touching_pairs(boxes)))
    return f"its assembly holds {count} separate bodies, taken as one element" if count > 1 else ""


class Casting:
    """The parts of one element, gathered from one unit or from several that are tied together."""

    def __init__(self, objects: Objects, anchors: Sequence[Anchor]) -> None:
        self._objects = objects
        self._anchors = anchors
        self.parts: list[Part] = []
        self.notes: list[str] = []
        self.problems: list[str] = []
        # Why its weight is not known.
        self.open_weights: list[str] = []
        self._bodies: list[UnitSolids] = []
        self._layers: list[AddedWeight] = []
        self._in_situ: list[Part] = []

    def solid(self) -> Solid | None:
        """The union of the concrete parts."""
        solids = [part.solid for part in self.parts if not part.insulation]
        if solids == list(self._bodies[0].concrete.values()):
            return self._bodies[0].union
        return Solid.union(solids) if solids else None

    def added_weights(self, solid: Solid, cast_on: Sequence[AddedWeight] = ()) -> tuple[AddedWeight, ...]:
        """Empty unless anchors carry them, and they could add 2 % to the element's weight or a facing's."""
        nodes = [node for bodies in self._bodies for node in bodies.others]
        if not (nodes or self._layers or cast_on):
            return ()
        shaping = {step for anchor in self._anchors for step in anchor.step_ids}
        nodes = [node for node in nodes if node.step not in shaping and not is_void(node)]
        kinds = {anchor.identity.kind for anchor in self._anchors} - {Kind.BOLT}
        if not kinds:
            return ()
        # An anchor of no known kind may still turn out to lift, by its shape.
        (self.open_weights if kinds == {Kind.UNKNOWN} else self.problems).extend(
            f"its part {node.title} cannot be read, so its weight is not known; export it again"
            for node in nodes
            if is_unreadable_cladding(self._objects, node)
        )
        insulation = [part.solid for part in self.parts if part.insulation]
        least = SLACK * solid.volume * _WEIGHT * (_FACING if insulation or self._is_tied() else 1)
        found = [added for added in (*self._layers, *cast_on) if added.weight]
        found += weights_of_parts(
            self._objects, nodes, [solid, *insulation], least - sum(e.weight for e in found)
        )
        return tuple(found) if sum(added.weight for added in found) > least or cast_on else ()

    def _is_tied(self) -> bool:
        return any(anchor.identity.kind is Kind.SANDWICH for anchor in self._anchors)

    def _require_precast(self) -> None:
        """A topping is not there yet when the element is lifted."""
        later = [part.name for part in self.parts if part in self._in_situ]
        if 0 < len(later) < sum(not part.insulation for part in self.parts) and any(
            anchor.identity.kind is Kind.LIFTING for anchor in self._anchors
        ):
            self.problems.append(
                f'its part "{later[0]}" is cast on site, and is not there when it is lifted; '
                "export it as an element of its own"
            )

    def add(self, unit: CastUnit, bodies: UnitSolids) -> None:
        self._bodies.append(bodies)
        self.notes += bodies.notes
        self.problems += bodies.problems
        if not (bodies.insulation or self._is_tied()):
            self.notes.append(_apart(list(bodies.concrete.values())))
        for node, solid in bodies.concrete.items():
            above = [up for up in node.ancestors() if unit.root in (up, *up.ancestors())]
            owner = next((up for up in (node, *above) if up.makeup.materials), node)
            whole = owner is node or len(bodies.concrete) + len(bodies.insulation) == 1
            self.notes += [
                f'the material "{found.name}" is taken as {found.stated.kind}, as the project file says'
                for found in owner.makeup.materials
                if found.stated
            ]
            if whole and owner.makeup.layered:
                self._add_layers(node, above, owner, solid)
                continue
            if any(map(_is_insulating, owner.makeup.materials)) and (
                whole or not (bodies.insulation or len(bodies.concrete) == 2)
            ):
                self.problems.append(
                    f"{owner.title} is of concrete and insulation, and the file does not say where; "
                    "export its layers as parts with their materials, or as a layer set"
                )
            elif whole:
                self._require_one_material(owner)
            self._add_part(node, above, node.name, solid, owner.makeup.materials)
        for node, solid in bodies.insulation.items():
            self.parts.append(Part(node.global_id, node.name, solid, insulation=True))
        if self._in_situ:
            self._require_precast()

    def _add_layers(self, node: Node, above: list[Node], owner: Node, solid: Solid) -> None:
        try:
            layers, note = split_layers(solid, owner, self._anchors)
        except ShapeError as error:
            self.problems.append(str(error))
            self._add_part(node, above, node.name, solid, owner.makeup.materials)
            return
        self.notes.append(note)
        stated = owner.makeup.holds(Substance.CONCRETE)
        concrete = [piece for layer, piece in layers if layer.substance is Substance.CONCRETE]
        for layer, piece in layers:
            name = f"{node.name} {layer.name}".strip()
            title = f'its {layer.thickness:g} mm layer "{layer.name}"'
            unknown = layer.substance is Substance.UNKNOWN and layer.thickness > FINISH
            if unknown and stated and self._can_do_without(piece):
                self.notes.append(f"{title} is of no known material, and is left out; {ask_about(layer)}")
                continue
            if unknown and (stated or not owner.makeup.holds(Substance.INSULATION)):
                self.problems.append(f"{title} is of no known material; " + ask_about(layer))
            if layer.substance is Substance.INSULATION:
                self.parts.append(Part(node.global_id, name, piece, insulation=True))
            elif layer.substance is Substance.CONCRETE or unknown:
                self._add_part(node, above, name, piece, [layer])
            else:
                self.notes.append(f"{title} is left out of the concrete")
                added = weight_of_layer(layer, piece, concrete if owner.makeup.items else ())
                self._layers += [added] if added else []

    def _can_do_without(self, layer: Solid) -> bool:
        """Less concrete is a safe reading for bolts that keep clear of it, but not for a weight."""
        return all(
            anchor.identity.kind is Kind.BOLT and anchor.mesh is not None and not held_length(anchor, layer)
            for anchor in self._anchors
        )

    def _require_one_material(self, owner: Node) -> None:
        """A list of materials does not say how much of the body is concrete."""
        if not owner.makeup.holds(Substance.CONCRETE):
            return
        for material in owner.makeup.materials:
            mixed = f'{owner.title} is of concrete and "{material.name}", and the file does not say where'
            if material.substance is Substance.UNKNOWN and material.name:
                self.problems.append(f"{mixed}; " + ask_about(material))
            elif material.substance is Substance.OTHER and not material.is_coating:
                self.problems.append(
                    f"{mixed}; export its layers as parts, or, if that is only a surface, "
                    f'add a [[material]] entry: name = "{material.name}", kind = "coating"'
                )

    def _add_part(
        self, node: Node, above: list[Node], name: str, solid: Solid, materials: Sequence[Material]
    ) -> None:
        objects = self._objects
        own = [found for found in materials if found.substance in (Substance.CONCRETE, Substance.UNKNOWN)]
        facts = [objects.facts(source) for source in (node, *above)]
        further = partial(further_statements, objects, (node, *above), own)
        grade = read_grade(own, (node.name, *node.labels.texts), facts, objects.properties, further)
        if grade.strength_class is None and not any(found.substance is Substance.CONCRETE for found in own):
            stated = f'the material "{own[0].name}"' if own and own[0].name else "no material"
            self.notes.append(f"{node.title} has {stated} and is taken as normal concrete")
        self.notes += grade.notes
        self.problems += grade.problems
        stripping, lifting, transport = map(grade.stages.get, ("stripping", "lifting", "transport"))
        self.parts.append(
            Part(
                node.global_id,
                name,
                solid,
                False,
                grade.strength_class,
                grade.cover,
                stripping,
                lifting,
                transport,
                grade.possible_strength,
            )
        )
        if any(map(words.names_in_situ, (name, *(found.name for found in own)))):
            self._in_situ.append(self.parts[-1])


def _is_insulating(material: Material) -> bool:
    """Also "C30/37 + EPS", which stands for a whole panel."""
    mixed = material.substance is Substance.CONCRETE and words.mentions_insulation(material.name)
    return (mixed and material.stated is None) or material.substance is Substance.INSULATION
