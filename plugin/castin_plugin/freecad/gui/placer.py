"""The command "Place anchors": joins a proposal, its page in the panel and its preview in the 3D view."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from castin_plugin.freecad.gui import preferences
from castin_plugin.freecad.gui.document import Document
from castin_plugin.freecad.gui.overlay import Overlay
from castin_plugin.freecad.gui.placing_page import Actions, PlacingPage
from castin_plugin.host.fixes import CannotApply
from castin_plugin.host.preview import Preview
from castin_plugin.host.proposal import Proposal
from castin_plugin.host.results import Choice
from castin_plugin.wording import progress_text

if TYPE_CHECKING:
    from castin_plugin import Client


class Placer:
    """`on_end` is told whether the anchors were accepted."""

    def __init__(
        self,
        document: Document,
        connect: Callable[[], "Client"],
        selected: list[str],
        on_end: Callable[[bool], None],
    ) -> None:
        self._document, self._connect, self._selected, self._on_end = document, connect, selected, on_end
        self.page = PlacingPage(
            Actions(self._search, self.choose, self._accept, self._cancel), bool(selected)
        )
        self._overlay: Overlay | None = None
        self._preview: Preview | None = None
        self._chosen: str | None = None
        self._message = ""
        self._shown: object = None
        self.proposal = self._propose()

    def poll(self) -> None:
        proposal = self.proposal
        if proposal.poll() and proposal.report:
            self._show(Preview(proposal.report))
        progress = proposal.progress if proposal.busy else None
        text = progress_text(progress) if progress else ""
        state = (text, self._message or proposal.error, (progress.done, progress.total) if progress else None)
        if self._shown != (state, proposal.can_be_accepted):
            self._shown = (state, proposal.can_be_accepted)
            self.page.state.show(*state)
            self.page.allow_accepting(proposal.can_be_accepted)
            self.draw(self._overlay)

    def draw(self, overlay: Overlay | None) -> None:
        self._overlay, preview, key = overlay, self._preview, self._chosen
        if overlay:
            current = not self.proposal.error
            overlay.show_markers(preview.markers() if preview else [], current=current)
            overlay.show_figures(
                preview.figures(key) if preview and current else [], Choice(key) if key else None
            )

    def choose(self, key: str | None, zoom: bool = True) -> None:
        self._chosen = key
        self.page.show_choice(key)
        if zoom and key and self._overlay and self._preview and (focus := self._preview.focus(key)):
            self._overlay.zoom(*focus)
        self.draw(self._overlay)

    def _propose(self) -> Proposal:
        files, only = preferences.files(self._document.path), self._selected * self.page.only_selection
        return Proposal(self._document.model, files, self._connect, self.page.options, only)

    def _show(self, preview: Preview | None) -> None:
        self._preview, self._chosen, self._message, self._shown = preview, None, "", None
        self.page.show_preview(preview)

    def _search(self) -> None:
        self.proposal.cancel()
        self.proposal = self._propose()
        self._show(None)

    def _accept(self) -> None:
        try:
            self._document.place(self.proposal.accepted())
        except CannotApply as error:
            self._message = f"no anchor was placed: {error}"
        else:
            self._on_end(True)

    def _cancel(self) -> None:
        self._on_end(False)
