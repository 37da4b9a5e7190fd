"""The dock panel: elements and anchors with failures first, and the fixes and calculation of one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import FreeCADGui
from PySide import QtCore, QtWidgets

from castin_plugin import wording
from castin_plugin.freecad.gui import badges
from castin_plugin.host import details
from castin_plugin.host.results import Choice, Results, checks_of, urgency
from castin_plugin.host.scene import Figure
from castin_proto import report_pb2 as pb

_KEY = QtCore.Qt.UserRole
_ORDER_COLUMN = 3
# So many failing elements start with their anchors shown.
_OPENED = 30


@dataclass(frozen=True)
class Actions:
    # With whether to zoom to it.
    choose: Callable[[Choice | None, bool], None]
    apply: Callable[[pb.Suggestion], None]
    move: Callable[[], None]


def rich_label(name: str) -> Any:
    return QtWidgets.QLabel(objectName=name, wordWrap=True, textFormat=QtCore.Qt.RichText)


class StateLines:
    """What is going on, what went wrong, and how far it has got."""

    def __init__(self) -> None:
        self._state, self._error = rich_label("State"), rich_label("Error")
        self._error.setStyleSheet("background: #fdecec; color: #8f1414; padding: 6px")
        self._progress = QtWidgets.QProgressBar(textVisible=False, maximumHeight=5)
        # The list would jump at each live check.
        policy = self._progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._progress.setSizePolicy(policy)
        self.widgets = (self._state, self._error, self._progress)

    def show(self, text: str, error: str, progress: tuple[int, int] | None) -> None:
        self._state.setText(details.escaped(text))
        self._error.setText(details.sentence(error))
        self._error.setVisible(bool(error))
        self._progress.setVisible(progress is not None)
        if progress:
            self._progress.setMaximum(progress[1])
            self._progress.setValue(progress[0])


class Panel:
    def __init__(self, actions: Actions) -> None:
        self._actions = actions
        self._results: Results | None = None
        self._choice: Choice | None = None
        self._rows: dict[str, Any] = {}
        self._tally, self._state = rich_label("Tally"), StateLines()
        self._tree = self._make_tree()
        self._heading, self._legend = rich_label("Heading"), rich_label("Legend")
        self._move = QtWidgets.QPushButton(
            "Move", objectName="Move", toolTip="Drag this anchor in the 3D view"
        )
        self._move.clicked.connect(lambda: actions.move())
        self._back = QtWidgets.QToolButton(
            text="×", objectName="Back", toolTip="Select nothing", autoRaise=True
        )
        self._back.clicked.connect(lambda: actions.choose(None, False))
        self._fixes = QtWidgets.QWidget()
        QtWidgets.QGridLayout(self._fixes).setContentsMargins(0, 0, 0, 0)
        self._fixes.layout().setColumnStretch(0, 1)
        self._text = QtWidgets.QTextBrowser(objectName="Calculation", openLinks=False)
        self._text.anchorClicked.connect(self._open_check)
        self._dock = QtWidgets.QDockWidget("CastIn", objectName="CastIn")
        self._pages = QtWidgets.QStackedWidget()
        self._pages.addWidget(self._lay_out())
        self._dock.setWidget(self._pages)
        window = FreeCADGui.getMainWindow()
        window.addDockWidget(QtCore.Qt.RightDockWidgetArea, self._dock)
        window.resizeDocks([self._dock], [440], QtCore.Qt.Horizontal)
        self.show_results(None, None)
        self.show_choice(None, ())
        self.show_state("", "", None, current=False)

    def show(self) -> None:
        self._dock.show()

    def hide(self) -> None:
        self._dock.hide()

    def show_page(self, page: Any) -> None:
        """In place of the results; None brings them back."""
        if old := self._pages.widget(1):
            self._pages.removeWidget(old)
            old.deleteLater()
        if page:
            self._pages.setCurrentIndex(self._pages.addWidget(page))

    def fade(self, faded: bool) -> None:
        """For results that are out of date."""
        for widget in (self._tally, self._tree.parentWidget()):
            widget.setGraphicsEffect(QtWidgets.QGraphicsOpacityEffect(widget, opacity=0.4) if faded else None)

    def _make_tree(self) -> Any:
        tree = QtWidgets.QTreeWidget(objectName="Findings", uniformRowHeights=True, indentation=14)
        tree.setHeaderLabels(["Element, anchor", "Util.", "Governing check", ""])
        tree.hideColumn(_ORDER_COLUMN)
        tree.setColumnWidth(0, 205)
        tree.setColumnWidth(1, 54)
        tree.itemExpanded.connect(self._fill)
        tree.itemClicked.connect(self._row_chosen)
        tree.currentItemChanged.connect(self._row_chosen)
        return tree

    def _lay_out(self) -> Any:
        lower, whole = QtWidgets.QWidget(), QtWidgets.QWidget()
        title = QtWidgets.QHBoxLayout()
        title.addWidget(self._heading, 1)
        title.addWidget(self._move)
        title.addWidget(self._back)
        column = QtWidgets.QVBoxLayout(lower)
        column.setContentsMargins(0, 4, 0, 0)
        column.addLayout(title)
        column.addWidget(self._fixes)
        column.addWidget(self._text, 1)
        column.addWidget(self._legend)
        splitter = QtWidgets.QSplitter(QtCore.Qt.Vertical)
        splitter.addWidget(self._tree)
        splitter.addWidget(lower)
        splitter.setSizes([340, 660])
        column = QtWidgets.QVBoxLayout(whole)
        column.setContentsMargins(6, 4, 6, 4)
        for widget in (self._tally, *self._state.widgets):
            column.addWidget(widget)
        column.addWidget(splitter, 1)
        return whole

    def show_state(self, text: str, error: str, progress: tuple[int, int] | None, *, current: bool) -> None:
        self._state.show(text, error, progress)
        self._fixes.setEnabled(current)

    def show_results(self, results: Results | None, changed: Iterable[str] | None) -> None:
        self._results = results
        self._tally.setText(details.tally(results) if results else "Open an IFC model and press Check model.")
        elements = results.elements if results else {}
        self._tree.blockSignals(True)
        for key in {*elements, *self._rows} if changed is None else changed:
            if key in elements:
                self._set_element(key, elements[key])
            elif key in self._rows:
                self._tree.takeTopLevelItem(self._tree.indexOfTopLevelItem(self._rows.pop(key)))
        self._tree.sortItems(_ORDER_COLUMN, QtCore.Qt.AscendingOrder)
        self._tree.blockSignals(False)
        for row in map(self._tree.topLevelItem, range(min(_OPENED, len(elements)))):
            key = row.data(0, _KEY)
            if elements[key].status == pb.STATUS_FAIL and (changed is None or key in changed):
                row.setExpanded(True)

    def _set_element(self, key: str, element: pb.Element) -> None:
        if key not in self._rows:
            self._rows[key] = QtWidgets.QTreeWidgetItem(self._tree)
            self._rows[key].setChildIndicatorPolicy(QtWidgets.QTreeWidgetItem.ShowIndicator)
        row = self._rows[key]
        _describe(row, key, element, details.element_label(element), details.element_note(element))
        row.takeChildren()
        if row.isExpanded():
            self._fill(row)

    def _fill(self, row: Any) -> None:
        """An element's anchors are listed only once it is opened."""
        if self._results and not row.childCount():
            for anchor in sorted(self._results.elements[row.data(0, _KEY)].anchors, key=urgency):
                cause = wording.short_title(anchor.governing_check)
                child = QtWidgets.QTreeWidgetItem(row)
                _describe(child, anchor.global_id, anchor, details.anchor_label(anchor), cause)

    def _row_chosen(self, row: Any, _: object) -> None:
        if row is not None:
            keys = [item.data(0, _KEY) for item in (row.parent(), row) if item is not None]
            self._actions.choose(Choice(*keys), True)

    def _open_check(self, link: Any) -> None:
        if self._results and self._choice:
            element = self._results.elements[self._choice.element]
            check = checks_of(element, self._choice.anchor)[int(link.path())]
            self._actions.choose(replace(self._choice, check=(check.id, check.load_case)), False)

    def show_choice(self, choice: Choice | None, figures: Sequence[Figure]) -> None:
        results, self._choice = self._results, choice
        anchor = results.anchor(choice.anchor) if results and choice else None
        if results and choice:
            self._heading.setText(details.heading(results, choice))
            self._text.setHtml(details.calculation(results, choice))
            self._mark(choice)
        else:
            self._heading.clear()
            self._tree.setCurrentItem(None)
            self._text.setHtml(details.about_model(results) if results else "")
        self._move.setVisible(anchor is not None)
        self._back.setVisible(choice is not None)
        self._legend.setText(details.legend(figures))
        self._show_fixes(results.suggestions(choice) if results and choice else ())

    def _mark(self, choice: Choice) -> None:
        row = self._rows[choice.element]
        if choice.anchor:
            row.setExpanded(True)
            self._fill(row)
            children = map(row.child, range(row.childCount()))
            row = next(child for child in children if child.data(0, _KEY) == choice.anchor)
        self._tree.blockSignals(True)
        self._tree.setCurrentItem(row)
        self._tree.blockSignals(False)

    def _show_fixes(self, suggestions: Iterable[pb.Suggestion]) -> None:
        grid = self._fixes.layout()
        while grid.count():
            widget = grid.takeAt(0).widget()
            widget.setParent(None)
            widget.deleteLater()
        for row, suggestion in enumerate(suggestions):
            text = rich_label("Suggestion")
            text.setText(details.escaped(suggestion.text))
            buttons = [*self._buttons_for(suggestion)]
            grid.addWidget(text, 2 * row, 0, 2, 1 if buttons else 2)
            for place, (button, run) in enumerate(buttons):
                # Later, since applying a fix replaces this button.
                button.clicked.connect(lambda *_, run=run: QtCore.QTimer.singleShot(0, run))
                grid.addWidget(button, 2 * row + place, 1, 2 // len(buttons), 1)

    def _buttons_for(self, suggestion: pb.Suggestion) -> Iterator[tuple[Any, Callable[[], None]]]:
        """A fix may take both a move and other rigging."""
        if suggestion.fixes:
            button = QtWidgets.QPushButton("Apply fix", objectName="Apply", toolTip="Undo takes it back")
            yield button, partial(self._actions.apply, suggestion)
        if suggestion.settings_toml:
            tip = f"For the project file:<pre>{details.escaped_lines(suggestion.settings_toml)}</pre>"
            button = QtWidgets.QPushButton("Copy lines", objectName="Copy", toolTip=tip)
            yield button, partial(QtWidgets.QApplication.clipboard().setText, suggestion.settings_toml)


def _describe(row: Any, key: str, item: pb.Anchor | pb.Element, label: str, note: str) -> None:
    status, utilisation = urgency(item)
    row.setData(0, _KEY, key)
    row.setIcon(0, badges.icon(item.status))
    row.setText(0, label)
    row.setText(1, details.ratio_of(item))
    row.setText(2, note)
    row.setText(_ORDER_COLUMN, f"{9 + status} {1e6 + max(utilisation, -9e5):012.3f} {label} {key}")
