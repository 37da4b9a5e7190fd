"""Joins the document, the session, the panel and the 3D view."""

from itertools import chain, count
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtWidgets

from castin_plugin.freecad.gui import preferences
from castin_plugin.freecad.gui.dialog import SettingsDialog
from castin_plugin.freecad.gui.document import Document, find_project, path_of
from castin_plugin.freecad.gui.overlay import Overlay
from castin_plugin.freecad.gui.panel import Actions, Panel
from castin_plugin.freecad.gui.placer import Placer
from castin_plugin.freecad.installation import server_command
from castin_plugin.host.connector import Connector
from castin_plugin.host.fixes import CannotApply, fix_of
from castin_plugin.host.results import Choice
from castin_plugin.host.scene import Marker, figures_of, focus_of, markers_of
from castin_plugin.host.session import Session
from castin_proto import report_pb2 as pb

_POLL_MS = 25


class Controller:
    """Follows one model at a time."""

    def __init__(self) -> None:
        self.session: Session | None = None
        self.placer: Placer | None = None
        self.overlay: Overlay | None = None
        self.choice: Choice | None = None
        self.panel = Panel(Actions(self._pick, self.apply, self.move))
        self._document: Document | None = None
        self._connector = Connector(preferences.server(), server_command)
        self._markers: dict[str, list[Marker]] = {}
        self._message = ""
        self._shown: object = None
        self._grey = False
        self._fix_numbers = count(1)
        self._timer = QtCore.QTimer(interval=_POLL_MS)
        self._timer.timeout.connect(self._tick)
        FreeCADGui.Selection.addObserver(self)
        QtWidgets.QApplication.instance().aboutToQuit.connect(self._timer.stop)

    def check(self, *, selection: bool = False) -> None:
        if (document := self._begin()) is None:
            return None
        only = self._selected(document) if selection else []
        if selection and not only:
            return self._say("select elements or anchors first, in the tree, the 3D view or the list")
        if self.session is None:
            files = preferences.files(document.path)
            self.session = Session(document.model, files, self._connector.client, self._on_results)
            self.session.live = preferences.live()
        self.session.check(only)
        self._timer.start()
        return None

    def place(self) -> None:
        if document := self._begin():
            self.placer = Placer(
                document, self._connector.client, self._selected(document), self._end_placing
            )
            self.panel.show_page(self.placer.page.widget)
            self._draw()
            self._timer.start()

    def _begin(self) -> Document | None:
        """What a command starts with: the active model's document, or else a word on why there is none."""
        self.panel.show()
        self._end_placing()
        self._say("")
        try:
            project = find_project()
        except LookupError as error:
            self._say(str(error))
            return None
        if not (self._document and self._document.is_of(project)):
            self.clear()
            self._document = Document(project)
        return self._document

    def _selected(self, document: Document) -> list[str]:
        return document.selected_ids() or ([self.choice.element or self.choice.anchor] if self.choice else [])

    def _end_placing(self, accepted: bool = False) -> None:
        placer, self.placer = self.placer, None
        if placer:
            placer.proposal.cancel()
            self.panel.show_page(None)
            self._draw()
        if accepted:
            self.check()

    def set_live(self, on: bool) -> None:
        preferences.save_live(on)
        if self.session:
            self.session.live = on
        if on:
            self.session.catch_up() if self.session else self.check()

    def clear(self) -> None:
        self._timer.stop()
        self._use_view(None)
        self._end_placing()
        for part in (self.session, self._document):
            if part:
                part.close()
        self.session = self._document = self.choice = self._shown = None
        self._markers, self._grey = {}, False
        self.panel.fade(False)
        self.panel.show_results(None, None)
        self.panel.show_choice(None, ())
        self._say("")

    def edit_settings(self) -> None:
        try:
            files = preferences.files(path_of(find_project()))
        except LookupError:
            files = None
        answer = SettingsDialog(FreeCADGui.getMainWindow(), self._connector.server, files).ask()
        if answer is None:
            return
        preferences.save_server(answer[0])
        if files:
            preferences.save_files(answer[1])
        was_checking, only = self.session is not None, self.session.only if self.session else ()
        self.clear()
        if answer[0] != self._connector.server:
            self._connector = self._connector.replaced(answer[0])
        if was_checking:
            self.check()
        if self.session:
            self.session.check(only)

    def choose(self, choice: Choice | None, zoom: bool = False) -> None:
        results = self.session.results if self.session else None
        self.choice = choice = results.follow(choice) if results else None
        figures = figures_of(results, choice) if results and choice and not self._grey else []
        self.panel.show_choice(choice, figures)
        if self.overlay and not self.placer:
            if zoom and results and choice and (focus := focus_of(results, choice)):
                self.overlay.zoom(*focus)
            self.overlay.show_figures(figures, choice)

    def apply(self, suggestion: pb.Suggestion) -> None:
        if not (self.session and self.session.results and self._document):
            return
        self.session.poll()
        try:
            if not self.session.current:
                raise CannotApply("the model has changed since this fix was found; check again")
            fix = fix_of(suggestion, self.session.results, self._document.model)
            self._document.apply(fix, f"Apply fix {next(self._fix_numbers)}")
        except CannotApply as error:
            self._say(f"the fix was not applied: {error}")
        else:
            self._message = ""
            self.session.catch_up()
            self.session.poll()

    def move(self) -> None:
        results = self.session.results if self.session else None
        if results and self._document and self.choice and (anchor := results.anchor(self.choice.anchor)):
            try:
                self._document.start_moving(results.step_ids(anchor))
            except CannotApply as error:
                self._say(str(error))

    def addSelection(self, document: str, name: str, *_: object) -> None:
        """FreeCAD calls this when the user selects an object."""
        results = self.session.results if self.session else None
        if results and self._document and document == self._document.name:
            obj = FreeCAD.getDocument(document).getObject(name)
            if anchors := results.anchors_in(getattr(obj, "StepId", 0)):
                self.choose(Choice("", anchors[0].global_id))
            elif element := results.element_with(getattr(obj, "GlobalId", "") or "?"):
                self.choose(Choice(element.global_id))

    def _pick(self, choice: Choice | None, zoom: bool = False) -> None:
        """The user's own choice takes the place of FreeCAD's selection."""
        FreeCADGui.Selection.clearSelection()
        if self.placer:
            self.placer.choose(choice.element if choice else None, zoom)
        else:
            self.choose(choice, zoom)

    def _say(self, message: str) -> None:
        self._message, self._shown = message, None
        if self.session is None:
            self.panel.show_state("", message, None, current=False)

    def _tick(self) -> None:
        session, document = self.session, self._document
        if not ((session or self.placer) and document and document.is_open()):
            self.clear()
            return
        # FreeCAD handles events in the middle of a recompute.
        if document.is_recomputing():
            return
        self._use_view(document.view(self.overlay.view if self.overlay else None))
        if self.placer:
            self.placer.poll()
        if session:
            self._follow(session)
        if self.overlay:
            self.overlay.arrange()

    def _follow(self, session: Session) -> None:
        session.poll()
        if self._grey != (grey := not (session.current or session.busy)):
            self._grey = grey
            self.panel.fade(grey)
            self._draw()
        done = (session.progress.done, session.progress.total) if session.progress else (0, 0)
        state = (session.state, self._message or session.error, done if session.busy else None)
        if self._shown != (state, session.current):
            self._shown = (state, session.current)
            self.panel.show_state(*state, current=session.current)

    def _use_view(self, view: Any) -> None:
        if self.overlay and self.overlay.view is not view:
            self.overlay.remove(view_is_open=bool(self._document and self._document.has(self.overlay.view)))
            self.overlay = None
            self._draw()
        if view is not None and self.overlay is None:
            self.overlay = Overlay(view, self._pick)
            self._draw()

    def _on_results(self, changed: set[str] | None) -> None:
        if results := self.session.results if self.session else None:
            for key in {*self._markers, *results.elements} if changed is None else changed:
                self._markers[key] = markers_of(key, results.elements[key]) if key in results.elements else []
            self.panel.show_results(results, changed)
            self._draw()

    def _draw(self) -> None:
        if self.placer:
            self.placer.draw(self.overlay)
        elif self.overlay:
            self.overlay.show_markers([*chain.from_iterable(self._markers.values())], current=not self._grey)
        self.choose(self.choice)
