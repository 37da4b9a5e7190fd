"""The page that the dock panel shows while anchors are proposed."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide import QtCore, QtGui, QtWidgets

from castin_plugin.freecad.gui import badges
from castin_plugin.freecad.gui.panel import StateLines, rich_label
from castin_plugin.host.preview import Preview
from castin_proto.placing_pb2 import PlaceOptions

_KEY = QtCore.Qt.UserRole


@dataclass(frozen=True)
class Actions:
    search: Callable[[], None]
    choose: Callable[[str | None], None]
    accept: Callable[[], None]
    cancel: Callable[[], None]


class PlacingPage:
    def __init__(self, actions: Actions, has_selection: bool) -> None:
        self.widget, self.state = QtWidgets.QWidget(), StateLines()
        self._preview: Preview | None = None
        self._lines = ""
        self._tally = rich_label("Tally")
        self._selection = QtWidgets.QCheckBox("Only the selection", objectName="Selection")
        self._selection.setChecked(has_selection)
        self._selection.setEnabled(has_selection)
        self._again = QtWidgets.QCheckBox("Lay out again where the anchors fail", objectName="Again")
        self._few = QtWidgets.QCheckBox("As few products as will do", objectName="Few")
        self._tree = QtWidgets.QTreeWidget(objectName="Findings", uniformRowHeights=True, indentation=0)
        self._tree.setHeaderLabels(["Element", "New anchors, or why there are none"])
        self._tree.setColumnWidth(0, 150)
        self._tree.currentItemChanged.connect(
            lambda row, _: actions.choose(row.data(0, _KEY) if row else None)
        )
        self._text = QtWidgets.QTextBrowser(objectName="Calculation")
        self._copy = _button("Copy lines", "For the project file", self._copy_lines)
        self._accept = _button(
            "Accept", "Puts the anchors into the model. Undo takes them out", actions.accept
        )
        buttons = QtWidgets.QHBoxLayout()
        buttons.addWidget(_button("Search again", "With the model and its files as they are", actions.search))
        buttons.addWidget(self._copy)
        buttons.addStretch()
        buttons.addWidget(self._accept)
        buttons.addWidget(_button("Cancel", "Leaves the model as it is", actions.cancel))
        splitter = QtWidgets.QSplitter(QtCore.Qt.Vertical)
        splitter.addWidget(self._tree)
        splitter.addWidget(self._text)
        column = QtWidgets.QVBoxLayout(self.widget)
        column.setContentsMargins(6, 4, 6, 4)
        column.addWidget(QtWidgets.QLabel("<b>Place anchors</b>"))
        for box in (self._selection, self._again, self._few):
            box.toggled.connect(lambda *_: actions.search())
            column.addWidget(box)
        for widget in (self._tally, *self.state.widgets):
            column.addWidget(widget)
        column.addWidget(splitter, 1)
        column.addLayout(buttons)

    @property
    def options(self) -> PlaceOptions:
        return PlaceOptions(again=self._again.isChecked(), few_products=self._few.isChecked())

    @property
    def only_selection(self) -> bool:
        return bool(self._selection.isChecked())

    def allow_accepting(self, allowed: bool) -> None:
        self._accept.setEnabled(allowed)

    def show_preview(self, preview: Preview | None) -> None:
        self._preview = preview
        self._tally.setText(preview.tally() if preview else "")
        self._tree.blockSignals(True)
        self._tree.clear()
        for layout, status, label, note in preview.rows() if preview else ():
            row = QtWidgets.QTreeWidgetItem(self._tree, [label, note])
            row.setData(0, _KEY, layout.global_id)
            if status:
                row.setIcon(0, badges.icon(status))
            for column in () if status else (0, 1):
                row.setForeground(column, QtGui.QColor("#77808a"))
        self._tree.blockSignals(False)
        self.show_choice(None)

    def show_choice(self, key: str | None) -> None:
        preview = self._preview
        self._text.setHtml(preview.text(key) if preview else "")
        self._lines = preview.layouts[key].settings_toml if preview and key else ""
        self._copy.setVisible(bool(self._lines))
        rows = map(self._tree.topLevelItem, range(self._tree.topLevelItemCount()))
        self._tree.blockSignals(True)
        self._tree.setCurrentItem(next((row for row in rows if row.data(0, _KEY) == key), None))
        self._tree.blockSignals(False)

    def _copy_lines(self) -> None:
        QtWidgets.QApplication.clipboard().setText(self._lines)


def _button(text: str, tip: str, run: Callable[[], None]) -> QtWidgets.QPushButton:
    button = QtWidgets.QPushButton(text, objectName=text, toolTip=tip)
    # Later, since it may take the page away.
    button.clicked.connect(lambda *_: QtCore.QTimer.singleShot(0, run))
    return button
