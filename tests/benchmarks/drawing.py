"""Processor time of the DXF and of one frame of the plot, for 20,000 coded points of which half lie on lines.

QT_QPA_PLATFORM=offscreen python -m tests.benchmarks.drawing
"""

import time
from functools import partial

import numpy as np
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from surveycalc.cli import tune_process
from surveycalc.formats.write.printed_report import Request
from surveycalc.formats.write.writers import WRITERS
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.report.build.overview import points_report
from surveycalc.report.render.fitting import fitting_view
from surveycalc.report.render.look import Look
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import LIGHT, Viewport
from surveycalc.tasks.base.form import Point
from surveycalc.ui.plot.painting import paint_shapes

RUNS, RUN_LENGTH = 1000, 20
WIDTH, HEIGHT = 1200, 800


def survey():
    random, points = np.random.default_rng(1), []
    for run in range(RUNS):
        places = random.uniform(0, 1000, 2) + random.normal((2, 1), 2, (RUN_LENGTH, 2)).cumsum(axis=0)
        letters = [" B", *[""] * (RUN_LENGTH - 2), " E"] if run % 2 else [""] * RUN_LENGTH
        for (y, x), letter in zip(places, letters, strict=True):
            points.append(Point(str(len(points)), f"{y:.3f}", f"{x:.3f}", "300", code=f"{run % 20}K{letter}"))
    return Project(points=tuple(points))


def least_time(work):
    times = []
    for _turn in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def frame(figure, view):
    image = QImage(WIDTH, HEIGHT, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_shapes(painter, lay_out(figure, view, Look()), LIGHT)


def main():
    tune_process()
    _application = QApplication([])
    computation = Computation(survey())
    write = partial(WRITERS[".dxf"].write, computation, Request(""))
    print(f"DXF: {least_time(write):.2f} s, {len(write().content) / 1e6:.0f} MB")
    report = partial(points_report, computation, computation.display)
    print(f"Points tab, after an edit: {least_time(report):.2f} s")
    figure = report().figure
    whole = fitting_view(figure, Look(), WIDTH, HEIGHT, 30)
    for zoom in (1, 2, 3, 4, 8, 16):
        scale = whole.scale * zoom
        view = Viewport(500 - WIDTH / 2 / scale, 500 + HEIGHT / 2 / scale, scale, WIDTH, HEIGHT)
        count = view.shows(view.pixels(figure.places), 0).sum()
        print(f"{count:6} points in view: {1000 * least_time(partial(frame, figure, view)):.0f} ms a frame")


if __name__ == "__main__":
    main()
