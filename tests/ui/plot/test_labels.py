"""Labels cover nothing that matters, whatever the view. They are measured with the font that paints them."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetricsF

from surveycalc import api
from surveycalc.formats.read.example_job import finished_job
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import coded_report
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.render.fitting import snug_view
from surveycalc.report.render.look import Look
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import Polygons, Segments, Text, Viewport

pytestmark = pytest.mark.usefixtures("qapp")
SIZES = (320, 200), (570, 260), (760, 560), (1300, 680)
TYPE_SIZES = 0.9, 1.0, 1.5, 2.0
ZOOMS = 0.5, 1, 1, 2, 5, 20
RAILWAY = "networks/railway-survey-with-aproximate-xy.gkf"


def last_figure(project):
    return coded_report(Computation(project), len(project.calculations) - 1).figure


@cache
def figure_of(key):
    return last_figure(finished_job() if key == "farm" else examples()[key].project)


def box_of(text):
    font = QFont()
    font.setPixelSize(round(text.size))
    font.setBold(text.bold)
    width = QFontMetricsF(font).horizontalAdvance(text.text)
    left = text.x - (width / 2 if text.anchor == "middle" else 0)
    return QRectF(left, text.y - text.size / 2, width, text.size)


def covers(box, pixels, radius):
    low, high = (box.left() - radius, box.top() - radius), (box.right() + radius, box.bottom() + radius)
    return bool(((pixels > low) & (pixels < high)).all(axis=1).any())


def traced(shapes, inks):
    """Pixels all along the lines of these inks."""
    ends = np.vstack([np.zeros((0, 4)), *(s.ends for s in shapes if isinstance(s, Segments) and s.ink in inks)])
    return np.linspace(ends[:, :2], ends[:, 2:], 200).reshape(-1, 2)


def random_views(figure, count):
    random = np.random.default_rng(len(figure.names))
    for _turn in range(count):
        (width, height), zoom = SIZES[random.integers(len(SIZES))], random.choice(ZOOMS).item()
        look = Look(size=random.choice(TYPE_SIZES).item(), colouring="residual" if zoom == 2 else "plain")
        view = snug_view(figure, look, width, height)
        if zoom != 1:
            scale, (x, y) = view.scale * zoom, (random.uniform(0.1, 0.9, 2) * (width, height)).tolist()
            east, north = random.choice(figure.places).tolist()
            view = Viewport(east - x / scale, north + y / scale, scale, width, height)
        yield view, look


def check(figure, view, look):
    shapes = lay_out(figure, view, look, grid=True)
    texts = [(shape, box_of(shape)) for shape in shapes if isinstance(shape, Text)]
    for (first, one), (second, other) in combinations(texts, 2):
        assert not one.intersects(other), (first, second, view, look)
    points = view.pixels(figure.places[figure.marks != Mark.HIDDEN])
    points = points[view.shows(points, 0)]
    stations = view.pixels(figure.places[~np.isin(figure.marks, (Mark.HIDDEN, Mark.DETAIL))])
    stations = stations[view.shows(stations, 0)]
    bars_and_north, sights = traced(shapes, {"text", "ellipse"}), traced(shapes, {"observed", "unknown"})
    panels = [s.corners[0] for s in shapes if isinstance(s, Polygons) and s.fill == "paper" and s.opacity < 1]
    for text, box in texts:
        where = text, view, look
        assert QRectF(0, 0, view.width, view.height).contains(box), where
        # The legends and the north arrow have their places, and the map slides under them.
        if text.anchor == "start" or (text.text == "N" and text.x > view.width - 20 * look.size):
            continue
        may_hide_details = text.text in figure.index and figure.marks[figure.index[text.text]] != Mark.DETAIL
        assert not covers(
            box, stations if may_hide_details else points, 4 * look.size if len(figure.names) < 30 else 0
        ), where
        assert not covers(box, bars_and_north, 0), where
        assert not any(box.intersects(QRectF(*panel.min(axis=0), *np.ptp(panel, axis=0))) for panel in panels), where
        assert not (" = " in text.text and covers(box, sights, 0)), where


@pytest.mark.parametrize("key", [*examples(), "farm"])
def test_labels_cover_no_label_point_or_legend_and_no_line_crosses_a_value(key):
    figure = figure_of(key)
    for view, look in random_views(figure, 16 if figure.names else 0):
        check(figure, view, look)


def names_in(figure, view, look):
    return [shape for shape in lay_out(figure, view, look) if isinstance(shape, Text) and shape.text in figure.index]


def test_the_railway_has_names_all_along_it_at_every_zoom(shared):
    figure = last_figure(api.load(shared / RAILWAY))
    heights = sorted(name.y for name in names_in(figure, snug_view(figure, Look(), 900, 600), Look()))
    assert np.diff([0, *heights, 600]).max() < 100
    for view, look in random_views(figure, 12):
        check(figure, view, look)
        assert names_in(figure, view, look) or view.height < 300


def test_in_a_crowd_the_known_points_are_named_first():
    places = np.array([(east, north) for east in range(40) for north in range(2)] * 10, float)
    places += np.random.default_rng(1).uniform(-0.4, 0.4, places.shape)
    marks = np.full(len(places), Mark.NEW)
    marks[[730, 761, 790]] = Mark.KNOWN
    figure = Figure([f"P{i}" for i in range(len(places))], places, marks)
    names = {name.text for name in names_in(figure, snug_view(figure, Look(), 900, 300), Look())}
    assert names > {"P730", "P761", "P790"}


@pytest.mark.parametrize("key", ["open-traverse", "traverse-leg", "cut-parallel", "road-curve", "farm"])
def test_a_low_plot_is_mostly_figure_and_names_every_station(key):
    figure = figure_of(key)
    view = snug_view(figure, Look(), 570, 260)
    width, height = np.ptp(view.pixels(figure.places), axis=0)
    assert height > 175 or width > 460
    stations = {name for name, mark in zip(figure.names, figure.marks, strict=True) if mark < Mark.HIDDEN}
    assert {name.text for name in names_in(figure, view, Look())} == stations
    for shape in lay_out(figure, view, Look()):
        if isinstance(shape, Polygons):
            assert view.shows(shape.corners, 0.5).all()
