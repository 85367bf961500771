"""A walk over one more menu, each of whose commands has a fault of another kind."""

import threading
import warnings
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QWidget

from surveycalc.ui.base.jobs import Runner
from tests.ui.walk.walker import Walk, main


def fail(where):
    raise ValueError(where)


def fail_when_overtaken(window):
    runner, begun, overtaken = Runner(window.session), threading.Event(), threading.Event()

    def work():
        begun.set()
        overtaken.wait()
        fail("in a worker")

    runner.start(work, print, patience=0)
    begun.wait()
    runner.start(int, int, patience=0)
    overtaken.set()


def lay_over_the_menus(window):
    stray = QWidget(window.menus, objectName="stray")
    stray.setGeometry(window.menus.actionGeometry(window.menus.actions()[0]))
    stray.show()


def squeeze(window):
    label = QLabel("Far too long for its room", objectName="squeezed")
    label.setFixedWidth(20)
    window.status.addPermanentWidget(label)


def plant(window):
    menu = window.menus.addMenu("Help")
    faults = {
        "slot": partial(fail, "in a slot"),
        "timer": lambda: QTimer.singleShot(0, partial(fail, "in a timer")),
        "worker": partial(fail_when_overtaken, window),
        "qt": lambda: QWidget(window).setMinimumSize(-1, -1),
        "python": lambda: warnings.warn("planted", stacklevel=1),
        "overlap": partial(lay_over_the_menus, window),
        "clip": partial(squeeze, window),
    }
    for name, fault in faults.items():
        menu.addAction(name, fault).setObjectName(name)
    for _twin in range(2):
        window.addAction(QAction("Help", window, shortcut="Ctrl+J"))


if __name__ == "__main__":
    main(partial(Walk, 7, 0, plant, only=" Help"))
