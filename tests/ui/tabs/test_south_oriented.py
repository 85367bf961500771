from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from surveycalc.project.document import Project
from surveycalc.project.georeference import Georeference
from surveycalc.tasks.base.form import Point
from tests.ui.driver import LEFT

POINTS = (Point("Prague", "743000", "1043000"), Point("Brno", "598000", "1160000"))


def test_brno_is_drawn_south_east_of_prague_and_follows_the_mouse(user):
    user.window.session.open(Project(points=POINTS, georeference=Georeference("EPSG:5513")), "job")
    user.settle()
    assert user.headers("points")[1:3] == ["y (W) [m]", "x (S) [m]"]
    step = user.spot("Brno") - user.spot("Prague")
    assert min(step.x(), step.y()) > 50
    ticks = [int(text[2:].replace(" ", "")) for text in user.plot_texts() if text.startswith("y ")]
    assert 700_000 in ticks
    assert ticks == sorted(ticks, reverse=True)
    QTest.mouseMove(user.canvas.viewport(), user.spot("Prague"))
    assert user.canvas.readout.text().startswith("y (W) 74")

    user.keys("F7")
    start, viewport = user.spot("Prague"), user.canvas.viewport()
    QTest.mousePress(viewport, LEFT, pos=start)
    QTest.mouseMove(viewport, start + QPoint(20, 0))
    user.settle()
    QTest.mouseRelease(viewport, LEFT, pos=start + QPoint(20, 0))
    assert 700_000 < float(user.window.session.project.points[0].y.replace(" ", "")) < 740_000
