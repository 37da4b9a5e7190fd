"""Whether concrete holds a loose body, or that only stands on it or runs into it."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property

import numpy as np

from castin_geometry.ifc.elements import nodes, part_words, words
from castin_geometry.ifc.elements.nodes import Family, Node
from castin_geometry.ifc.elements.objects import Objects
from castin_geometry.ifc.elements.words import Substance
from castin_geometry.ifc.parts.hosts import surrounds
from castin_geometry.ifc.parts.loose_bodies import LooseBodies
from castin_geometry.ifc.parts.part_roles import is_fit_out
from castin_geometry.measuring.embedding import is_embedded, share_in_contact
from castin_geometry.measuring.prongs import is_anchored, may_have_prongs, pieces, prongs
from castin_geometry.model.cast_in import Role
from castin_geometry.solids.boxes import BoxIndex
from castin_geometry.solids.frame import TOLERANCE
from castin_geometry.solids.mesh import PlacedMesh
from castin_geometry.solids.own_box import own_box
from castin_geometry.solids.solid import Solid

# In mm. A member of the building is long and wider than a rod, or it is bulky.
_LONG, _WIDE, _BULKY = 1000.0, 60.0, 400.0
# Less of a member's surface than this lies in the concrete, and more of a block's than that.
_MEMBER_SHARE, _BLOCK_SHARE = 0.3, 0.7
# In mm. A plate is no thicker, and no narrower.
_THICKEST_PLATE, _NARROWEST_PLATE = 40.0, 50.0


class Held(Enum):
    CAST_IN = auto()
    # A member of the building that runs into the concrete, or a plate between the two.
    MEMBER = auto()
    NOT = auto()


class Holding:
    def __init__(self, objects: Objects, loose: LooseBodies) -> None:
        self._objects, self._loose = objects, loose

    def of(self, node: Node, role: Role, solids: Sequence[Solid]) -> Held:
        if node.role is nodes.Role.INSULATION or is_fit_out(self._objects, node):
            return Held.NOT
        shape = self._objects.shape([node.entity])
        if shape is None:
            return Held.CAST_IN if role.is_open and self._may_lie_in(node, solids) else Held.NOT
        if not is_embedded(shape, solids):
            if (
                role.is_open
                and self._is_steel_plate(node)
                and share_in_contact(shape, solids) > _MEMBER_SHARE
            ):
                return Held.MEMBER if self._bears_a_member(node) else Held.CAST_IN
            return Held.NOT
        least = self._least_share(node)
        if not least or share_in_contact(shape, solids) >= least or _holds_a_piece(shape, solids):
            return Held.CAST_IN
        is_member = role.is_open and not self._loose.is_element(self._loose.unit_of(node))
        return Held.MEMBER if is_member else Held.NOT

    def is_insulation_within(self, node: Node, solids: Sequence[Solid]) -> bool:
        """A loose block that is drawn where the concrete is, and no layer that only lies against it."""
        box = self._loose.box(node) if node.role is nodes.Role.INSULATION else None
        if box is None:
            return False
        middle, up = (box[:3] + box[3:]) / 2, (0.0, 0.0, 1.0)
        return any(low < 0 < high for solid in solids for low, high in solid.runs(middle, up))

    def has_prongs(self, node: Node) -> bool:
        """Pipes and spacers have ends like studs, and so have to be taken at their word."""
        if node.entity.is_a("IfcFlowSegment") or part_words.names_service_or_spacer(node.known_as):
            return False
        sizes = self._objects.sizes(node)
        shape = self._objects.shape([node.entity]) if sizes and may_have_prongs(sizes) else None
        return shape is not None and any(map(prongs, pieces(shape[0])))

    def is_anchored(self, node: Node, solids: Sequence[Solid]) -> bool:
        shape = self._objects.shape([node.entity]) if self.has_prongs(node) else None
        return shape is not None and is_anchored(shape, solids)

    def is_member_sized(self, node: Node) -> bool:
        if node.family in (Family.ACCESSORY, Family.REMOTE):
            return False
        return _is_large(self._objects.sizes(node) or (0.0, 0.0, 0.0))

    def _may_lie_in(self, node: Node, solids: Sequence[Solid]) -> bool:
        """For one whose shape cannot be read."""
        if self._objects.box(node) is not None:
            return True
        return any(surrounds(solid, self._objects.shapes.frame(node.entity).origin) for solid in solids)

    def _least_share(self, node: Node) -> float:
        """Models let columns and beams run into concrete without a thought."""
        if self._loose.is_element(self._loose.unit_of(node)):
            return _BLOCK_SHARE
        if node.makeup.substance is Substance.OTHER:
            return _BLOCK_SHARE if node.family is Family.MEMBER else _MEMBER_SHARE
        is_connection = node.family is Family.PROXY and part_words.names_connection(node.known_as)
        return _MEMBER_SHARE if self.is_member_sized(node) and not is_connection else 0.0

    def _is_steel_plate(self, node: Node) -> bool:
        """Such a plate is often drawn on the surface, and without its studs."""
        least, middle, most = self._objects.sizes(node) or (0.0, 0.0, 0.0)
        if least > _THICKEST_PLATE or middle < max(_NARROWEST_PLATE, 2 * least) or most > _LONG:
            return False
        name = node.known_as
        if part_words.names_packing(name) or (words.names_member(name) and not part_words.names_plate(name)):
            return False
        is_steel = node.makeup.substance is Substance.METAL or node.family is Family.ACCESSORY
        return is_steel or node.entity.is_a("IfcPlate") or part_words.names_plate(name)

    def _bears_a_member(self, node: Node) -> bool:
        """As a base plate or an end plate does."""
        if node.parent and any(map(self.is_member_sized, node.parent.with_descendants())):
            return True
        box, margin = self._loose.box(node), np.repeat([-TOLERANCE, TOLERANCE], 3)
        return (
            box is not None
            and self._members is not None
            and len(self._members.touching_one(box + margin)) > 0
        )

    @cached_property
    def _members(self) -> BoxIndex | None:
        loose = self._loose
        members = (n for n in loose.nodes if self.is_member_sized(n) and not loose.unit_of(n))
        boxes = [loose.box(node) for node in members if not is_fit_out(self._objects, node)]
        return BoxIndex(np.array(boxes)) if boxes else None


def _is_large(sizes: Sequence[float]) -> bool:
    least, middle, most = sorted(sizes)
    return (most > _LONG and middle > _WIDE) or least > _BULKY


def _holds_a_piece(shape: PlacedMesh, solids: Sequence[Solid]) -> bool:
    """One object may hold the plates of a whole storey."""
    small = (piece for piece in pieces(shape[0]) if not _is_large(own_box(piece)[1].tolist()))
    several = len(pieces(shape[0])) > 1
    return several and any(share_in_contact((piece, shape[1]), solids) >= _MEMBER_SHARE for piece in small)
