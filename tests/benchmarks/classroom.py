"""Frames a second in the What if mode, and the time of a simulation. It needs a display; Xvfb will do.

python -m tests.benchmarks.classroom [EXAMPLE...]
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from surveycalc.cli import tune_process
from surveycalc.project.computing import Computation
from surveycalc.project.examples.course import course_examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.build.simulation.comparison import Simulation
from surveycalc.report.build.simulation.experiments import experiment_of
from surveycalc.ui.app.application import start
from surveycalc.units.printing import Display
from tests.benchmarks.window import settle, wait

FRAMES = 40


def rate(window, move):
    """Each frame is an edit, its results, and their painting."""
    settle(window)
    begin = time.perf_counter()
    for frame in range(1, FRAMES + 1):
        move(frame)
        wait(lambda: window.workspace.current)
    return FRAMES / (time.perf_counter() - begin)


def frames(window, key):
    window.session.open(course_examples()[key].project, key)
    window.session.set_what_if(True)
    settle(window)
    bar, canvas = window.workspace.what_if, window.workspace.plot.canvas
    floor = rate(window, lambda _frame: window.grab())
    slid = rate(window, lambda frame: bar.slider.setValue(2 * frame))
    line = f"{key:<22}slider {slid:3.0f}/s = {floor / slid:.1f} repaints"
    if canvas.figure.names and not canvas.figure.sketch:
        name, place, before = canvas.figure.names[-1], canvas.figure.places[-1], window.session.project
        step = 1 / canvas.view().scale
        canvas.dragging = True
        canvas.grabbed.emit()
        pulled = rate(window, lambda frame: canvas.dragged.emit(name, *(place + frame * step).tolist()))
        canvas.dragging = False
        line += f"   point {pulled:3.0f}/s" if window.session.project is not before else ""
    print(line)


def simulation():
    report = report_of(Computation(course_examples()["open-traverse"].project).outcome(0), Display())
    times = []
    for work in (
        lambda: Simulation(experiment_of(report), 100_000, 1, 0.95),
        lambda: np.random.default_rng(1).normal(size=600_000),
    ):
        begin = time.perf_counter()
        work()
        times.append(time.perf_counter() - begin)
    print(f"100,000 draws of the traverse: {times[0]:.3f} s = {times[0] / times[1]:.1f} × drawing the numbers alone")


def main():
    tune_process()
    application = QApplication([])
    simulation()
    with tempfile.TemporaryDirectory() as folder:
        window = start(None, "en", Path(folder))
        for key in sys.argv[1:] or course_examples():
            frames(window, key)
        window.session.close()
    application.quit()


if __name__ == "__main__":
    main()
