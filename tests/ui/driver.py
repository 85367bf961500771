"""Uses the window as a person would: by keys and clicks, reading what is shown."""

import gc

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QMessageBox, QTabBar, QToolButton, QWidget

from surveycalc.report.render.shapes import Text
from surveycalc.ui.app.application import start
from surveycalc.ui.base.jobs import Runner
from surveycalc.ui.base.languages import install_language
from surveycalc.ui.grid.view import Grid

LEFT = Qt.MouseButton.LeftButton


class Driver:
    def __init__(self, qtbot, folder, monkeypatch, language="en"):
        self.qtbot, self.folder, self.monkeypatch = qtbot, folder, monkeypatch
        self.window = start(None, language, folder / "settings")
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1366, 740)
        self.activate()

    def activate(self, widget=None):
        widget = widget or self.window
        with self.qtbot.waitActive(widget):
            widget.activateWindow()
        self.settle()

    def close(self):
        for box in self.window.findChildren(QMessageBox):
            box.close()
        self.window.files.finish_typing()
        self.window.session.saved = self.window.session.project
        self.window.close()
        self.window.deleteLater()
        # The offscreen clipboard outlives Python, and would free what was copied only after that has gone.
        QApplication.clipboard().clear()
        install_language("en")
        gc.enable()

    def settle(self):
        def idle():
            QApplication.processEvents()
            return not any(runner.busy for runner in self.window.session.findChildren(Runner))

        self.qtbot.waitUntil(lambda: idle() and idle(), timeout=60000)

    def find(self, name, kind=QWidget, within=None):
        return next(w for w in (within or self.window).findChildren(kind, name) if w.isVisible())

    def click(self, name):
        widget = self.find(name)
        # A radio button answers on its mark and its text, and not on the room after them.
        QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))
        self.settle()

    def menu(self, name):
        self.window.menus.examples.aboutToShow.emit()
        self.window.menus.findChild(QAction, name).trigger()
        self.settle()

    def add(self, task):
        """Choose a task under New in a shared tab."""
        action = self.find("add").menu().findChild(QAction, f"add-{task}")
        action.trigger()
        self.settle()
        return action

    def tab(self, title):
        """Click the leftmost inner tab whose title starts so; or else a result table's title; or else a task's tab."""
        outer = self.window.tabs.tabBar()
        bars = [bar for bar in self.window.findChildren(QTabBar) if bar.isVisible()]
        bars.sort(key=lambda bar: (bar is outer, bar.mapTo(self.window, bar.pos()).x()))
        tabs = [(bar, i) for bar in bars for i in reversed(range(bar.count())) if bar.tabText(i).startswith(title)]
        headings = self.window.findChildren(QToolButton, "section")
        headings = [heading for heading in headings if heading.isVisible() and heading.text().startswith(title)]
        if headings and (not tabs or tabs[0][0] is outer):
            # An open table is closed first, so that it comes back as the one with the first rank.
            for _click in range(2 if headings[-1].parent().is_open else 1):
                QTest.mouseClick(headings[-1], LEFT)
        else:
            bar, index = tabs[0]
            QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
        self.settle()

    def task(self, title):
        bar = self.window.tabs.tabBar()
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect([bar.tabText(i) for i in range(bar.count())].index(title)).center())
        self.settle()

    def choose(self, box, text):
        box = self.find(box, QComboBox) if isinstance(box, str) else box
        index = box.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0
        while box.currentIndex() != index:
            QTest.keyClick(box, Qt.Key.Key_Down if box.currentIndex() < index else Qt.Key.Key_Up)
        self.settle()

    def cell(self, name, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        grid = self.find(name, Grid)
        index = grid.model().index(row, column)
        grid.scrollTo(index)
        grid.setFocus()
        QTest.mouseClick(grid.viewport(), LEFT, modifier, grid.visualRect(index).center())
        self.settle()
        return grid

    def type(self, text):
        for character in text:
            target = QApplication.focusWidget()
            if character in "\t\n":
                QTest.keyClick(target, Qt.Key.Key_Tab if character == "\t" else Qt.Key.Key_Return)
                self.settle()
            else:
                key = ord(character.upper()) if character.isascii() else 0
                QApplication.sendEvent(
                    target, QKeyEvent(QKeyEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, character)
                )
        self.settle()

    def enter(self, name, row, column, text):
        self.cell(name, row, column)
        self.type(text + "\n")

    def keys(self, *sequences):
        for sequence in sequences:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(sequence))
            self.settle()

    def paste(self, name, row, column, text):
        QApplication.clipboard().setText(text)
        self.cell(name, row, column)
        self.keys("Ctrl+V")

    def rows(self, name="results"):
        model = self.find(name, Grid).model()
        return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]

    def headers(self, name="results"):
        model = self.find(name, Grid).model()
        return [model.headerData(c, Qt.Orientation.Horizontal) for c in range(model.columnCount())]

    @property
    def canvas(self):
        return self.window.workspace.plot.canvas

    def plot_texts(self):
        return [shape.text for shape in self.canvas.shapes() if isinstance(shape, Text)]

    def spot(self, name):
        """Where a point is in the plot's widget."""
        figure = self.canvas.figure
        pixel = self.canvas.view().pixels(figure.places[figure.index[name]])
        return self.canvas.mapFromScene(self.canvas.box.mapToScene(QPointF(*pixel)))

    @property
    def banner(self):
        banner = self.window.workspace.banner
        return banner.text() if banner.isVisible() else ""

    @property
    def next_step(self):
        words = self.window.workspace.next_step.words
        return words.text() if words.isVisible() else ""

    def choose_file(self, path):
        for method, answer in (
            ("getOpenFileNames", [str(path)]),
            ("getOpenFileName", str(path)),
            ("getSaveFileName", str(path)),
        ):
            self.monkeypatch.setattr(QFileDialog, method, lambda *_arguments, answer=answer: (answer, ""))
        self.monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_arguments: str(path))

    def open(self, path):
        self.choose_file(path)
        self.menu("open")

    def will_answer(self, button):
        """Press this button in the question that the next command asks. The list then holds the question."""
        asked = []

        def press():
            box = QApplication.activeModalWidget()
            asked.append(box.text())
            box.button(button).click()

        QTimer.singleShot(0, self.window, press)
        return asked

    def dismiss(self):
        """Close the open message, and return what it said."""
        box = next(box for box in self.window.findChildren(QMessageBox) if box.isVisible())
        text = box.text()
        box.close()
        self.activate()
        return text
