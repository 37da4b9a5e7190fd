"""The anchors that a new layout replaces: what goes with them, and what stays behind."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import count, takewhile

import numpy as np

from castin_geometry.ifc.elements.notes import tally
from castin_geometry.ifc.file.relations import text
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.model.cast_in import Role
from castin_geometry.model.elements import Element
from castin_geometry.solids.boxes import bounds, touch
from castin_geometry.solids.frame import Array
from castin_proto.placing_pb2 import RemovedAnchor

# In mm: a recess and its former lie this near to their anchor.
_NEAR = 100.0
# A corner of the element has fewer.
_RECESS_CORNERS = 5


class OldAnchors:
    def __init__(self, contents: Contents, element: Element, ids: Collection[str]) -> None:
        self._contents, self._element, self._ids = contents, element, ids
        self._anchors = [anchor for anchor in element.anchors if anchor.global_id in ids]
        going = contents.objects_of(self._anchors)
        objects = [entity for own in going.values() for entity in own]
        self.steps: list[int] = [entity.id() for entity in objects]
        self.messages = [
            RemovedAnchor(
                global_id=anchor.global_id,
                name=anchor.name,
                tag=anchor.tag,
                parts=dict.fromkeys([*anchor.parts, *(text(e.GlobalId) for e in going[anchor.global_id])]),
            )
            for anchor in self._anchors
        ]
        own = {step for anchor in self._anchors for step in anchor.step_ids}
        # The bars, formers and so on of their own assemblies.
        self.take_more = [e for e in objects if e.id() not in own and getattr(e, "Representation", None)]
        self.element_without = self._without({text(entity.GlobalId) for entity in objects})

    @property
    def obstacle(self) -> str:
        """Why they cannot be taken out; else empty."""
        for anchor in self._anchors:
            base, dot, _ = anchor.global_id.rpartition(".")
            siblings = takewhile(self._contents.anchor, (f"{base}.{number}" for number in count(1)))
            if dot and any(sibling not in self._ids for sibling in siblings):
                return (
                    f'its anchors are one object, "{anchor.name}", with others that stay; '
                    "export each anchor as an object of its own"
                )
        return ""

    @property
    def notes(self) -> Iterator[str]:
        element = self.element_without
        assert element.solid is not None
        yield f"Removed: {_tally(anchor.name for anchor in self._anchors)}."
        if self.take_more:
            names = _tally(text(entity.Name) or entity.is_a() for entity in self.take_more)
            yield f"Removed with them, as parts of their assemblies: {names}."
        boxes = [bounds(anchor.vertices, _NEAR) for anchor in self._anchors]
        if recesses := sum(_count_within(box, element.solid.vertices) >= _RECESS_CORNERS for box in boxes):
            yield f"The concrete is unchanged, and keeps a recess at {recesses} of the old anchors: close it."
        else:
            yield "The concrete is unchanged. No recess was found at the old anchors."
        fittings = (part for part in element.cast_in if part.role is Role.FITTING)
        near = [
            p.name
            for p in fittings
            if p.bounds is not None and touch(np.array(boxes), p.bounds.ravel()).any()
        ]
        if near:
            yield f"Still at the old anchors, as the model does not tie them to those: {_tally(near)}."
        if element.reinforcement:
            others = "Its other bars" if self.take_more else "Its bars"
            yield f"{others} are unchanged: take out those that served only the old anchors."

    def _without(self, global_ids: set[str]) -> Element:
        element, steps = self._element, set(self.steps)
        steel = element.reinforcement
        return replace(
            element,
            anchors=tuple(anchor for anchor in element.anchors if anchor.global_id not in self._ids),
            cast_in=tuple(part for part in element.cast_in if part.global_id not in global_ids),
            reinforcement=replace(
                steel,
                bars=tuple(bar for bar in steel.bars if bar.step not in steps),
                unread=tuple(bar for bar in steel.unread if bar.global_id not in global_ids),
            ),
        )


def _tally(names: Iterable[str]) -> str:
    return tally(Counter(names))


def _count_within(box: Array, points: Array) -> int:
    return int(((points >= box[:3]) & (points <= box[3:])).all(axis=1).sum())
