"""Runs inside FreeCAD and does what a user would. The tests call these functions through a socket."""

import json
import os
import socket
import sys
import time
import traceback
from pathlib import Path

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui, QtWidgets

faults = []


def window():
    return FreeCADGui.getMainWindow()


def controller():
    from castin_plugin.freecad.gui import workbench

    return workbench.controller()


def widgets(name):
    dock = window().findChild(QtWidgets.QDockWidget, "CastIn")
    return [widget for widget in dock.findChildren(QtWidgets.QWidget, name) if widget.isVisible()]


def wait(seconds):
    loop = QtCore.QEventLoop()
    QtCore.QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec_()


def settle():
    deadline = time.monotonic() + 150
    idle = 0
    while idle < 5:
        assert time.monotonic() < deadline, "the check does not end"
        wait(0.06)
        session, placer = controller().session, controller().placer
        idle = 0 if (session and session.busy) or (placer and placer.proposal.busy) else idle + 1


def start():
    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/NotificationArea").SetBool(
        "NonIntrusiveNotificationsEnabled", False
    )
    window().showNormal()
    window().setGeometry(0, 0, 1600, 950)
    for page in window().findChild(QtWidgets.QMdiArea).subWindowList():
        page.close()
    FreeCADGui.activateWorkbench("CastInWorkbench")
    window().findChild(QtWidgets.QDockWidget, "Model").raise_()


def open_model(path, how="objects"):
    """As one `project` object, with `objects` for the elements, or as a `locked` document."""
    from nativeifc import ifc_import

    close_all()
    document = FreeCAD.newDocument(Path(path).stem)
    strategy, shapemode = (2, 0) if how == "objects" else (0, 1)
    ifc_import.insert(path, document.Name, strategy, shapemode, False, True, how == "locked")
    wait(0.3)
    view = FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    view.fitAll()


def close_all():
    for name in FreeCAD.listDocuments():
        FreeCAD.closeDocument(name)
    wait(0.1)


def command(name, then_wait=True):
    action = window().findChild(QtWidgets.QAction if hasattr(QtWidgets, "QAction") else QtGui.QAction, name)
    action.trigger()
    if then_wait:
        settle()


def set_settings(address, start_server, loads="", project=""):
    def fill():
        dialog = QtWidgets.QApplication.activeModalWidget()
        for name, text in (("Address", address), ("Load table", loads), ("Project file", project)):
            dialog.findChild(QtWidgets.QLineEdit, name).setText(text)
        dialog.findChild(QtWidgets.QCheckBox, "Start").setChecked(start_server)
        dialog.accept()

    QtCore.QTimer.singleShot(200, fill)
    command("CastIn_Settings")


def ifc_file():
    from castin_plugin.freecad.gui.document import find_project

    return find_project().Proxy.ifcfile


def ifc_text():
    return ifc_file().to_string()


def panel():
    """Its visible texts, and each row's columns."""
    texts = {}
    for name in ("Tally", "State", "Error", "Heading", "Legend", "Suggestion"):
        labels = (QtGui.QTextDocumentFragment.fromHtml(label.text()) for label in widgets(name))
        texts[name] = "\n".join(label.toPlainText() for label in labels).replace("\xa0", " ")
    rows = [[row.text(column) for column in range(3)] for row in all_rows()]
    return texts | {"Calculation": widgets("Calculation")[0].toPlainText(), "rows": rows}


def scroll_to(words):
    assert widgets("Calculation")[0].find(words)


def all_rows():
    tree = widgets("Findings")[0]
    for element in map(tree.topLevelItem, range(tree.topLevelItemCount())):
        yield element
        yield from map(element.child, range(element.childCount()))


def click(widget, point, then_wait=True):
    for kind, held in (
        (QtCore.QEvent.MouseButtonPress, QtCore.Qt.LeftButton),
        (QtCore.QEvent.MouseButtonRelease, QtCore.Qt.NoButton),
    ):
        event = QtGui.QMouseEvent(
            kind, QtCore.QPointF(point), QtCore.Qt.LeftButton, held, QtCore.Qt.NoModifier
        )
        QtWidgets.QApplication.sendEvent(widget, event)
    settle() if then_wait else wait(0.2)


def click_row(*path):
    """By the first words of an element's row, and then of an anchor's."""
    tree = widgets("Findings")[0]
    row = tree.invisibleRootItem()
    for words in path:
        row.setExpanded(True)
        row = next(
            child for child in map(row.child, range(row.childCount())) if child.text(0).startswith(words)
        )
    tree.scrollToItem(row)
    click(tree.viewport(), tree.visualItemRect(row).center())


def press(name, beside="", then_wait=True):
    """The first such button, or the one beside the suggestion that has these words."""
    buttons = widgets(name)
    if beside:
        text = next(label for label in widgets("Suggestion") if beside in label.text())
        buttons = [
            button for button in buttons if text.geometry().top() - 15 < button.geometry().center().y()
        ]
    click(buttons[0], buttons[0].rect().center(), then_wait)


def tick(name):
    widgets(name)[0].click()
    settle()


def is_enabled(name):
    return widgets(name)[0].isEnabled()


def viewport():
    return FreeCADGui.ActiveDocument.ActiveView.graphicsView().viewport()


def pixel_of(position):
    """By FreeCAD's own projection, from the 3D view's upper left corner."""
    x, y = FreeCADGui.ActiveDocument.ActiveView.getPointOnViewport(FreeCAD.Vector(*position))
    return x, viewport().height() - y


def click_model(position):
    click(viewport(), QtCore.QPoint(*pixel_of(position)))


def screenshot(path):
    """Of the screen itself. Returns the 3D view's box on it."""
    wait(0.4)
    QtWidgets.QApplication.primaryScreen().grabWindow(0).save(path)
    corner = viewport().mapToGlobal(QtCore.QPoint(0, 0))
    return corner.x(), corner.y(), corner.x() + viewport().width(), corner.y() + viewport().height()


def all_anchors():
    from google.protobuf.json_format import MessageToDict

    found = controller().session.results.anchors()
    return [MessageToDict(anchor, preserving_proto_field_name=True) for _, anchor in found]


def anchors():
    """What the workbench holds, by tag."""
    return {anchor.get("tag") or anchor["global_id"]: anchor for anchor in all_anchors()}


def end_task():
    FreeCADGui.ActiveDocument.resetEdit()
    FreeCADGui.Control.closeDialog()
    settle()


def tree_object(tag):
    """Expands the tree down to it, as the context menu's "Expand children" does."""
    from nativeifc import ifc_tools

    document = FreeCAD.ActiveDocument
    entity = next(e for e in ifc_file().by_type("IfcElement") if e.Tag == tag and e.Representation)
    if not ifc_tools.get_object(entity, document):
        parent = ifc_tools.get_object(entity.Decomposes[0].RelatingObject, document)
        ifc_tools.create_children(parent, ifc_file())
        document.recompute()
    return ifc_tools.get_object(entity, document)


def edit(change):
    FreeCAD.ActiveDocument.openTransaction("Edit")
    change()
    FreeCAD.ActiveDocument.recompute()
    FreeCAD.ActiveDocument.commitTransaction()
    settle()


def move(tag, offset):
    obj = tree_object(tag)
    shift = FreeCAD.Placement(FreeCAD.Vector(*offset), FreeCAD.Rotation())
    edit(lambda: setattr(obj, "Placement", shift.multiply(obj.Placement)))


def delete(tag):
    obj = tree_object(tag)
    edit(lambda: FreeCAD.ActiveDocument.removeObject(obj.Name))


def copy(tag, new_tag, offset):
    """FreeCAD 1.0 has no command for this, so it goes the way of a macro."""
    from nativeifc import ifc_tools

    old = tree_object(tag)
    entity = ifc_tools.api_run("root.copy_class", ifc_file(), product=ifc_tools.get_ifc_element(old))
    entity.Tag, entity.Representation = new_tag, ifc_tools.get_ifc_element(old).Representation
    new = ifc_tools.create_object(entity, FreeCAD.ActiveDocument, ifc_file())
    old.InList[0].Proxy.addObject(old.InList[0], new)
    FreeCAD.ActiveDocument.recompute()
    move(new_tag, offset)


def set_extrusion_depth(tag, depth):
    from nativeifc import ifc_geometry

    obj = tree_object(tag)
    ifc_geometry.add_geom_properties(obj)
    edit(lambda: setattr(obj, "ExtrusionDepth", depth))


def select(tag):
    obj = tree_object(tag)
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(obj)
    settle()


def undo(forwards=False):
    FreeCADGui.runCommand("Std_Redo" if forwards else "Std_Undo")
    settle()


def undo_steps():
    return FreeCAD.ActiveDocument.UndoCount


def object_count():
    return len(FreeCAD.ActiveDocument.Objects)


def shown_objects():
    """The labels of the IFC objects in the tree."""
    objects = FreeCAD.ActiveDocument.Objects
    return sorted(obj.Label for obj in objects if hasattr(obj, "StepId") and obj.ViewObject.ShowInTree)


def drawn_points():
    """How many vertices FreeCAD itself draws, whether as exact shapes or as meshes."""
    from pivy import coin

    wait(1)
    total = 0
    for obj in FreeCAD.ActiveDocument.Objects:
        if getattr(obj, "ShapeMode", "") == "Shape" and obj.ViewObject.ShowInTree:
            total += len(obj.Shape.Vertexes)
        elif getattr(obj, "ShapeMode", "") == "Coin" and obj.ViewObject.ShowInTree:
            nodes = obj.ViewObject.RootNode.getChildren()
            total += sum(node.point.getNum() for node in nodes if isinstance(node, coin.SoCoordinate3))
    return total


def loaded_modules(names):
    return [name for name in names if name in sys.modules]


def serve(channel):
    """Answers each line with a line. A fault in any of the workbench's callbacks fails the next call."""
    sys.excepthook = lambda *error: faults.append("".join(traceback.format_exception(*error)))
    requests = channel.makefile("r")

    def answer():
        notifier.setEnabled(False)
        if not (line := requests.readline()):
            os._exit(0)
        name, arguments = json.loads(line)
        reply = {}
        try:
            reply["result"] = globals()[name](*arguments)
        except BaseException:
            faults.append(traceback.format_exc())
        channel.sendall(json.dumps(reply | {"faults": faults}, default=str).encode() + b"\n")
        faults.clear()
        notifier.setEnabled(True)

    notifier = QtCore.QSocketNotifier(channel.fileno(), QtCore.QSocketNotifier.Read, window())
    notifier.activated.connect(lambda *_: answer())


def listen(descriptor):
    QtCore.QTimer.singleShot(500, lambda: serve(socket.socket(fileno=descriptor)))
