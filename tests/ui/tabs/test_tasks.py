import math

import pytest
from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QDialog, QLineEdit

from surveycalc.project.examples.course import course_examples
from surveycalc.units.reading import read


def working(user):
    user.tab(user.window.workspace.tabs.tabText(3))
    view = user.window.workspace.tabs.widget(3).view
    user.qtbot.waitUntil(lambda: bool(view.steps) and len(view.fresh) == len(view.steps), timeout=30000)
    return view


@pytest.mark.parametrize("key", [key for key in course_examples() if key not in ("open-traverse", "point-adjustment")])
def test_each_example_shows_the_courses_results(key, user, cases):
    case = next(case for case in cases["propagation"] if case["id"] == key)
    user.menu(key)
    assert user.window.tabs.tabText(user.window.tabs.currentIndex()) == case["tab"]
    shown = []
    for table in user.window.workspace.report.tables:
        if len(user.window.workspace.report.tables) > 1:
            user.tab(table.title)
        shown += [read(row[-2], unit="").value for row in user.rows()]
    for result in case["results"].values():
        assert any(math.isclose(value, result["true_value"], abs_tol=5.1e-4) for value in shown)
    assert [step.number for step in working(user).steps] == [1, 2, 3, 4, 5, 6, 7]


def test_the_working_is_built_only_while_it_is_visible(user):
    assert [step.number for step in working(user).steps] == [1, 2, 3, 4, 5, 6, 7]
    user.tab("Matrices")
    user.enter("legs", 0, 3, "80")
    assert "steps" not in vars(user.window.workspace.report)
    assert working(user).steps
    assert "steps" in vars(user.window.workspace.report)


def test_an_inverse_between_two_computed_points(user):
    user.task("Inverse")
    user.click("start-blank")
    user.cell("points", 0, 0)
    user.type("T2\nT3\n")
    assert user.rows("points")[1][1:4] == ["461 462.968", "100 708.103", "135.6"]
    assert user.rows()[0][2:] == ["100.000 m", "0.050 m"]


def test_inputs_appear_as_a_formula_names_them_and_an_error_points_at_its_character(user):
    user.task("Formula")
    user.click("start-blank")
    editor = user.find("formulas")
    editor.setFocus()
    user.type("yT = d*sin(nu)\nxT = d*cos(nu")
    assert "line 2, character 11: This bracket is never closed" in user.banner
    assert editor.extraSelections()[0].cursor.selectedText() == "("
    user.type(")")
    user.cell("variables", 0, 0)
    user.type("100 m\t1 cm\n90°\t1'\n")
    assert user.rows()[0][:5] == ["T", "100.000", "0.000", "0.010", "0.029"]
    assert len(user.canvas.figure.ellipses) == 1


def test_open_in_formula_tab(user):
    user.click("as-formula")
    assert "y3 = y2 + d3*sin(nu3)" in user.find("formulas").toPlainText()
    assert user.rows()[2][1:5] == ["461 462.968", "100 708.103", "0.136", "0.075"]


def test_the_side_of_an_intersection_is_the_users_choice(user):
    user.menu("intersection")
    user.choose("side", "right")
    assert user.rows()[1][2] == "-32.9423"
    user.choose("method", "Resection")
    assert "Third point: name a point" in user.next_step


def test_a_tape_is_given_by_its_two_lengths(user):
    user.menu("obstructed-distance")
    user.cell("quantities", 0, 1)
    user.keys("Ctrl+T")
    dialog = user.window.findChild(QDialog)
    dialog.findChildren(QLineEdit)[1].setText("29,97")
    dialog.accept()
    user.settle()
    assert user.window.workspace.outcome.result.derivation.inputs["a"].error == pytest.approx(-0.04)


def test_contributions_as_bars_arrows_and_a_curve(user):
    user.menu("polar")
    user.tab("Contributions")
    pane = user.window.workspace.panes["Contributions"]
    assert [item.toPlainText() for item in pane.chart.getPlotItem().items[1:]] == ["-0.218", "0.000"]
    assert user.canvas.figure.arrows[-1].end == pytest.approx((-0.218166, 0.377875), abs=1e-6)
    user.choose(pane.view, "Linear against exact")
    x, y = pane.chart.getPlotItem().listDataItems()[0].getData()
    assert (x[50], y[50]) == pytest.approx((900, 1e5 * math.radians(0.25) ** 2 / 2), rel=1e-5)


def test_slovene_reaches_the_whole_window(user):
    user.menu("sl")
    user.qtbot.waitUntil(lambda: user.window.tabs.tabText(0) == "Poligon")
    user.settle()
    assert user.rows()[2][:4] == ["T3", "461 462,968", "100 708,103", "0,136"]
    assert working(user).steps[0].chapter == "Prenos varianc in kovarianc"
    user.enter("legs", 0, 3, "x")
    assert "ni število" in user.banner
    assert QCoreApplication.translate("QPlatformTheme", "Cancel") == "Prekliči"
