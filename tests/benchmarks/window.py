"""How quickly the window opens and redraws. It needs a display; Xvfb will do.

python -m tests.benchmarks.window [start] [edits] [large]
"""

import compileall
import statistics
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from surveycalc.cli import tune_process
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.traverse.task import Leg
from surveycalc.ui.app.application import start
from surveycalc.ui.base.jobs import Runner
from tests.benchmarks.networks import compare, write_grid
from tests.support import ROOT

UNTIL_PAINTED = """
import os, tempfile, pathlib
from PySide6.QtWidgets import QApplication, QMainWindow
from PySide6.QtTest import QTest
application = QApplication([])
{}
QTest.qWaitForWindowExposed(window)
window.repaint()
os._exit(0)
"""
BARE = "import pyqtgraph; window = QMainWindow(); window.setCentralWidget(pyqtgraph.PlotWidget()); window.show()"
OURS = """
from surveycalc.cli import tune_process
tune_process()
from surveycalc.ui.app.application import start
window = start(None, "en", pathlib.Path(tempfile.mkdtemp()))
while not window.workspace.current:
    application.processEvents()
"""
EDITS = {
    "open-traverse": (("calculations", 0, "legs", 0, "angle", "value"), "10{}°"),
    "point-adjustment": (("calculations", 0, "observations", 0, "value"), "58.3{}"),
    "intersection": (("calculations", 0, "alpha", "value"), "3{}°"),
    "inverse": (("points", 0, "y"), "46130{}"),
    "trig-height": (("calculations", 0, "zenith", "value"), "8{}°"),
    "obstructed-distance": (("calculations", 0, "elements", 0, "value"), "4{}"),
    "parcel-area": (("points", 0, "y"), "1{}"),
    "exercise-7": (("calculations", 0, "variables", 5, "value"), "22{}°"),
}


def wait(condition):
    while QApplication.processEvents() or not condition():
        time.sleep(0.0005)
    QApplication.processEvents()


def settle(window):
    end = time.perf_counter() + 0.2
    wait(lambda: time.perf_counter() > end and not any(r.busy for r in window.session.findChildren(Runner)))


def edit_time(window, path, template, shown=lambda: True):
    """The median, in ms, from an edit until its results are painted."""
    times = []
    for digit in range(1, 8):
        settle(window)
        begin = time.perf_counter()
        window.session.edit(put(window.session.project, path, template.format(digit)))
        wait(lambda: window.workspace.current and shown())
        times.append(1000 * (time.perf_counter() - begin))
    return statistics.median(times)


def edits(window):
    begin = time.perf_counter()
    for _ in range(20):
        window.grab()
    floor = 50 * (time.perf_counter() - begin)
    print(f"repainting the unchanged window: {floor:.0f} ms")
    for key, edit in EDITS.items():
        window.session.open(examples()[key].project, key)
        plain = edit_time(window, *edit)
        working = window.workspace.panes["Working"]
        window.workspace.tabs.setCurrentWidget(working)
        with_working = edit_time(window, *edit, lambda view=working.view: view.pages and view.is_current)
        window.workspace.tabs.setCurrentIndex(0)
        print(f"{key:<22}{plain:4.0f} ms = {plain / floor:.1f} repaints; with Working {with_working:4.0f} ms")
    form, _points = example = examples()["open-traverse"]
    legs = tuple(Leg(f"T{i}", Measured(f"{170 + i % 20}°"), Measured("80")) for i in range(1, 201))
    window.session.open(example._replace(form=replace(form, legs=legs)).project, "long")
    print(f"200 legs{edit_time(window, *EDITS['open-traverse']):18.0f} ms")


def longest_pause(window, title, *actions):
    beats, timer = [time.perf_counter()], QTimer(interval=5)
    timer.timeout.connect(lambda: beats.append(time.perf_counter()))
    timer.start()
    for action in actions:
        action()
        settle(window)
    timer.stop()
    longest = max(b - a for a, b in pairwise(beats))
    print(f"{title:<22}longest pause {1000 * longest:4.0f} ms in {beats[-1] - beats[0]:.1f} s")


def large(window, folder):
    path, session = write_grid(10000, folder), window.session
    session.saved = session.project
    longest_pause(window, "open and adjust", lambda: window.files.open(path))
    space = window.workspace
    grid, results = space.form.grids()[0], space.panes["Results"]
    longest_pause(window, "edit and adjust", lambda: grid.model().write([(0, 4, "1")]))
    bars = grid.verticalScrollBar(), results.focusProxy().verticalScrollBar()
    longest_pause(
        window, "scroll", *(lambda bar=bar, i=i: bar.setValue(bar.maximum() * i // 4) for bar in bars for i in range(5))
    )
    longest_pause(window, "zoom", *[lambda: space.plot.canvas.box.scaleBy((0.7, 0.7))] * 12, space.plot.canvas.fit)
    longest_pause(window, "change table", *(lambda i=i: results.turn_to(list(results.tables)[i]) for i in (4, 2, 1)))
    longest_pause(window, "select", lambda: session.select([("P50_50", "P50_51")], None))
    longest_pause(window, "sort", lambda: results.focusProxy().sort_by(6))


def main():
    parts = sys.argv[1:] or ["start", "edits", "large"]
    if "start" in parts:
        compileall.compile_dir(ROOT / "surveycalc", quiet=1)
        compare("opening / a bare window", *(("-c", UNTIL_PAINTED.format(code)) for code in (OURS, BARE)), 7)
    tune_process()
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = start(None, "en", Path(folder))
        settle(window)
        if "edits" in parts:
            edits(window)
        if "large" in parts:
            large(window, folder)
        window.session.close()
    application.quit()


if __name__ == "__main__":
    main()
