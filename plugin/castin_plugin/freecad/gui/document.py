"""A FreeCAD document's IFC project: following its edits, and making those of a fix or of placing."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
import ifcopenshell.util.element
import numpy as np
from nativeifc import ifc_tools

from castin_plugin.freecad.gui.tree import Tree
from castin_plugin.host.fixes import CannotApply, Fix, Substitution
from castin_plugin.host.ifc_model import IfcModel
from castin_plugin.host.proposal import Placing

# Properties that a recompute sets, or that never reach the IFC file.
_IGNORED = {"Shape", "ShapeMode", "Class", "Modified", "Visibility", "Label2", "ExpressionEngine", "Proxy"}
_IN_STATE = {"Placement", "Label", "Tag", "StepId"}
_TRANSFORM_MODE = 1
# Undo steps are told apart by their names.
_PLACINGS = count(1)


def find_project() -> Any:
    """The active document's only IFC project, or that of the selection. Raises LookupError."""
    document = FreeCAD.ActiveDocument
    if hasattr(document, "IfcFilePath"):
        return document
    projects = [obj for obj in getattr(document, "Objects", ()) if hasattr(obj, "IfcFilePath")]
    if len(projects) > 1:
        selected = [ifc_tools.get_project(obj) for obj in FreeCADGui.Selection.getSelection()]
        projects = [project for project in projects if project in selected]
        if len(projects) != 1:
            raise LookupError("this document holds several IFC models; select one of them")
    if not projects:
        raise LookupError("open an IFC file first, with the NativeIFC importer")
    return projects[0]


def path_of(project: Any) -> Path | None:
    return Path(project.IfcFilePath) if project.IfcFilePath else None


def _require_no_task() -> None:
    if FreeCADGui.Control.activeDialog():
        raise CannotApply("finish the open task first")


class Document:
    def __init__(self, project: Any) -> None:
        self._project = project
        self._document = getattr(project, "Document", project)
        self.name: str = self._document.Name
        self.path = path_of(project)
        file, earlier = ifc_tools.get_ifcfile(project), getattr(project.Proxy, "castin_model", None)
        # The fixes of an earlier check can still be undone, and announce that to the model that they know.
        self.model: IfcModel = earlier if earlier and earlier.file is file else IfcModel(file)
        project.Proxy.castin_model = self.model
        self._listening = True
        FreeCAD.addDocumentObserver(self)

    def close(self) -> None:
        FreeCAD.removeDocumentObserver(self)

    def is_open(self) -> bool:
        """Locking the document, or changing its schema, also replaces its IFC file."""
        try:
            return self._project.Proxy.ifcfile is self.model.file
        except (ReferenceError, AttributeError, RuntimeError):
            return False

    def is_of(self, project: Any) -> bool:
        return self.is_open() and project == self._project

    def is_recomputing(self) -> bool:
        return bool(self._document.Recomputing or self._document.Transacting)

    def _views(self) -> list[Any]:
        if self.name not in FreeCAD.listDocuments():
            return []
        return list(FreeCADGui.getDocument(self.name).mdiViewsOfType("Gui::View3DInventor"))

    def has(self, view: Any) -> bool:
        return any(view is other for other in self._views())

    def view(self, last: Any) -> Any:
        """Its active 3D view, else the last one used, else any; None if it has none."""
        active = FreeCADGui.getDocument(self.name).ActiveView
        return next((view for view in (active, last, *self._views()) if self.has(view)), None)

    def slotBeforeChangeObject(self, obj: Any, name: str) -> None:
        if name in _IGNORED or name.startswith("_") or not self._follows(obj):
            return
        shape = name not in _IN_STATE and obj.getGroupOfProperty(name) == "Geometry"
        if self.model.product(obj.StepId) is not None and (shape or name in _IN_STATE):
            self.model.will_edit(obj.StepId, shape=shape)
        elif name != "Placement":
            self.model.will_edit_something_else()

    def slotChangedObject(self, obj: Any, name: str) -> None:
        if name == "StepId" and self._follows(obj):
            self.model.will_edit(obj.StepId)

    def slotDeletedObject(self, obj: Any) -> None:
        if self._follows(obj):
            self.model.will_edit(obj.StepId)
            self.model.will_edit_something_else()

    def _follows(self, obj: Any) -> bool:
        return self._listening and obj.Document == self._document and bool(getattr(obj, "StepId", 0))

    def selected_ids(self) -> list[str]:
        """The GlobalIds of the selected objects and of all that they hold."""
        found = []
        for obj in FreeCADGui.Selection.getSelection(self.name):
            if hasattr(obj, "StepId") and ifc_tools.get_project(obj) == self._project:
                entity = ifc_tools.get_ifc_element(obj)
                inside = ifcopenshell.util.element.get_decomposition(entity) if entity else ()
                found += [item.GlobalId for item in (entity, *inside) if hasattr(item, "GlobalId")]
        return sorted(set(found))

    def start_moving(self, step_ids: Sequence[int]) -> None:
        """Selects the objects, and gives a single one FreeCAD's dragger."""
        objects = self._objects(step_ids)
        FreeCADGui.Selection.clearSelection()
        for obj in objects:
            FreeCADGui.Selection.addSelection(obj)
        if len(objects) == 1:
            FreeCADGui.getDocument(self.name).setEdit(objects[0], _TRANSFORM_MODE)

    def apply(self, fix: Fix, title: str) -> None:
        """As one undo step. Raises CannotApply and changes nothing if FreeCAD does not follow."""
        _require_no_task()
        step_ids = list({*fix.moves, *(change.step_id for change in fix.substitutions)})
        objects = dict(zip(step_ids, self._objects(step_ids), strict=True))
        self._document.openTransaction(title)
        try:
            for step_id, move in fix.moves.items():
                self._move(objects[step_id], move)
        except BaseException:
            self._document.abortTransaction()
            raise
        for change in fix.substitutions:
            # Gives FreeCAD something to undo. It numbers repeated labels; `apply` sets the true name.
            objects[change.step_id].Label = f"{change.name} "
            objects[change.step_id].Label = change.name
        self._document.commitTransaction()
        if fix.substitutions:
            _history().record(self._document, lambda done: self._substitute(fix.substitutions, objects, done))

    def place(self, placing: Placing) -> None:
        """As one undo step."""
        _require_no_task()
        tree = Tree(self._project, self.model, placing)
        self._document.openTransaction(f"Place anchors {next(_PLACINGS)}")
        # Gives FreeCAD something to undo. This property never reaches the IFC file.
        for obj in self._document.Objects[:1]:
            remark = obj.Label2
            obj.Label2 = f"{remark} "
            obj.Label2 = remark
        self._document.commitTransaction()
        _history().record(self._document, lambda _: tree.switch())

    def _move(self, obj: Any, move: Sequence[float]) -> None:
        before = self.model.state(obj.StepId)
        placement = FreeCAD.Placement(obj.Placement)
        placement.move(FreeCAD.Vector(*move))
        obj.Placement = placement
        obj.recompute()
        after = self.model.state(obj.StepId)
        if not (before and after and np.allclose((after.matrix - before.matrix)[:3, 3], move, atol=0.01)):
            raise CannotApply(f"FreeCAD does not move {obj.Label} as asked; move it by hand")

    def _substitute(self, changes: Sequence[Substitution], objects: dict[int, Any], done: bool) -> None:
        # Backwards, as anchors may have shared one shape.
        for change in changes if done else reversed(changes):
            (change.apply if done else change.revert)()
            objects[change.step_id].touch()
            objects[change.step_id].recompute()
        self._project.Modified = True

    def _objects(self, step_ids: Sequence[int]) -> list[Any]:
        """FreeCAD makes objects on demand. Never in a transaction: undoing that would delete the anchors."""
        if not step_ids or any(self.model.product(step_id) is None for step_id in step_ids):
            raise CannotApply("the anchor is no longer in the model")
        entities = [self.model.product(step_id) for step_id in step_ids]
        self._listening = False
        try:
            parents = {self._add_object(entity) for entity in entities if not self._object_of(entity)}
            for parent in parents - {self._document}:
                # It must stop showing them. Without the cache, rebuilding a storey can take minutes.
                parent.Proxy.cached = parent.ShapeMode == "Coin"
                if parent.Proxy.cached or ifc_tools.get_ifc_element(parent).is_a("IfcElement"):
                    parent.recompute()
        finally:
            self._listening = True
        return [self._object_of(entity) for entity in entities]

    def _object_of(self, entity: Any) -> Any:
        return ifc_tools.get_object(entity, self._document)

    def _add_object(self, entity: Any) -> Any:
        """Under the nearest object that holds it, which is returned."""
        parent = next(filter(None, map(self._object_of, self.model.ancestors(entity.id()))), self._project)
        obj = ifc_tools.create_object(entity, self._document, self.model.file, parent.ShapeMode)
        if parent != self._document:
            parent.Proxy.addObject(parent, obj)
        obj.recompute()
        return parent


class _History:
    """FreeCAD undoes only its objects' properties. This undoes castin's other edits along with them."""

    def __init__(self) -> None:
        # By document: the name of each undo step, and what makes (True) or takes back (False) its edits.
        self._done: dict[str, list[tuple[str, Callable[[bool], None]]]] = {}
        self._undone: dict[str, list[tuple[str, Callable[[bool], None]]]] = {}
        FreeCAD.addDocumentObserver(self)

    def record(self, document: Any, switch: Callable[[bool], None]) -> None:
        switch(True)
        self._done.setdefault(document.Name, []).append((next(iter(document.UndoNames), ""), switch))
        self._undone[document.Name] = []

    def slotUndoDocument(self, document: Any) -> None:
        done = self._done.get(document.Name)
        if done and document.RedoNames[:1] == [done[-1][0]]:
            self._undone[document.Name].append(done.pop())
            self._undone[document.Name][-1][1](False)

    def slotRedoDocument(self, document: Any) -> None:
        undone = self._undone.get(document.Name)
        if undone and document.UndoNames[:1] == [undone[-1][0]]:
            self._done[document.Name].append(undone.pop())
            self._done[document.Name][-1][1](True)

    def slotDeletedDocument(self, document: Any) -> None:
        self._done.pop(document.Name, None)
        self._undone.pop(document.Name, None)


@cache
def _history() -> _History:
    return _History()
