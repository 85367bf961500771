"""No part of a form covers another, however it has grown."""

from PySide6.QtWidgets import QLabel

from surveycalc.project.edits import put
from surveycalc.tasks.base.form import Point


def test_a_table_that_gains_rows_and_a_remark_at_once_gets_room_for_both(user):
    user.window.resize(1366, 745)
    session = user.window.session
    points = (Point("A", "1000", "2000", sy="10 mm", sx="10 mm"), Point("B", "1100", "2010"))
    points += (Point("C", "1020", "2090"), Point("D", "1090", "2100"))
    session.edit(put(session.project, ("points",), points))
    user.task("Intersection")
    user.click("start-two-lines")
    user.add("free-station")
    user.paste("sights", 0, 0, "A\t209.0334\t50\nB\t70.4833\t63.246\nC\t329.5167\t63.246\nD\t389.4863\t86.023")
    user.settle()
    grid, remark = user.window.workspace.form.grids()[-1], user.find("points-remark", QLabel)
    assert grid.geometry().bottom() < remark.geometry().top()
    assert grid.parentWidget().rect().contains(remark.geometry())
