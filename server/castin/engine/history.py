"""A model as it was read, with the changes that have been made to it since."""

from __future__ import annotations

from collections.abc import Iterable

from castin.engine import changes as changing
from castin.inputs.project import Project
from castin_geometry.errors import InputError
from castin_geometry.ifc.file.source import IfcSource
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.ifc.survey.editable import EditableModel
from castin_proto.service_pb2 import Change


class History:
    """Made anew to take changes back, and when a new map finds other anchors in the model."""

    def __init__(self, source: IfcSource, project: Project, edits: Iterable[Change] = ()) -> None:
        self.model = EditableModel(Contents(source, project.recognise, project.answers))
        self.edits: list[Change] = []
        # For each edit, the ids of the units that it changed.
        self.touched: list[set[str]] = []
        for edit in edits:
            self._repeat(edit, project)

    def apply(self, change: Change, project: Project) -> set[str]:
        self.touched.append(changing.apply(change, self.model, project))
        # A copy, as a change keeps the whole request that it came in alive.
        self.edits.append(Change.FromString(change.SerializeToString()))
        return self.touched[-1]

    def _repeat(self, edit: Change, project: Project) -> None:
        is_of_an_anchor = edit.WhichOneof("change") in ("move_anchor", "remove_anchor", "set_product")
        # Under this map the part may be no anchor, and then its edits do not matter.
        if is_of_an_anchor and self.model.contents.anchor(subject_of(edit)) is None:
            self.edits.append(edit)
            self.touched.append(set())
            return
        try:
            self.apply(edit, project)
        except InputError as error:
            raise InputError(f"an earlier change does not fit the new project file: {error}") from None


def subject_of(edit: Change) -> str:
    return str(getattr(edit, edit.WhichOneof("change") or "").global_id)
