import math

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from surveycalc.ui.grid.view import Grid
from tests.ui.driver import LEFT

T3 = ["T3", "461 462.968", "100 708.103", "0.136", "0.075"]
SHIFT = Qt.KeyboardModifier.ShiftModifier


def test_the_first_start_shows_the_course_traverse(user):
    assert user.window.windowTitle() == "Open traverse – SurveyCalc"
    assert user.rows()[2][:5] == T3
    assert {"A", "B", "T1", "T2", "T3"} <= set(user.plot_texts())
    assert any("95 %, factor 2.448" in text for text in user.plot_texts())


def test_changing_an_angle_moves_the_table_and_the_plot_and_can_be_undone(user):
    before = user.canvas.figure.places[4].copy()
    user.enter("legs", 2, 1, "180")
    assert user.rows("legs")[2][1] == "180°00′00.0″"
    assert user.rows()[2][1:3] == ["461 594.411", "100 619.226"]
    assert math.dist(user.canvas.figure.places[4], before) > 100
    user.keys("Ctrl+Z")
    assert user.rows()[2][:5] == T3
    user.keys("Ctrl+Y")
    assert user.rows()[2][1] == "461 594.411"


def test_a_traverse_typed_from_nothing_with_tab_and_enter(user):
    user.menu("new")
    user.click("start-blank")
    user.cell("points", 0, 0)
    user.type("A\t0\t0\nB\t0\t100\n")
    user.cell("legs", 0, 0)
    user.type("P\t270\t\t30\nQ\t90 0 0\t\t40,5\n")
    assert user.rows() == [["P", "30.000", "100.000"], ["Q", "30.000", "140.500"]]
    user.task("Points")
    assert [row[0] for row in user.rows("points")] == ["A", "B", ""]
    assert [row[0] for row in user.rows()] == ["A", "B", "P", "Q"]


def test_a_pasted_block_grows_the_table_in_one_undo_step(user):
    user.paste("legs", 3, 0, "T4\t180°00'00\"\t60\t10\t5\r\nT5\t200 gon\t60\t10\t5\r\n")
    assert [row[0] for row in user.rows()] == ["T1", "T2", "T3", "T4", "T5"]
    user.keys("Ctrl+Z")
    assert len(user.rows()) == 3


def test_copy_fill_down_and_rows(user):
    user.enter("legs", 0, 4, "7")
    user.cell("legs", 0, 4)
    user.cell("legs", 2, 4, SHIFT)
    user.keys("Ctrl+D")
    assert [row[4] for row in user.rows("legs")] == ["7.0", "7.0", "7.0", ""]
    user.keys("Del")
    assert [row[4] for row in user.rows("legs")] == ["50.0", "50.0", "50.0", ""]
    user.cell("legs", 1, 0)
    user.keys("Ctrl+Del")
    user.cell("legs", 0, 0)
    user.keys("Ctrl+I")
    assert [row[0] for row in user.rows("legs")] == ["", "T1", "T3", ""]
    user.cell("results", 0, 0)
    user.cell("results", 0, 2, SHIFT)
    user.keys("Ctrl+C")
    assert QApplication.clipboard().text() == "T1\t461444.680\t100610.239\n"


def test_an_edit_in_a_sorted_and_filtered_table_lands_in_its_own_row(user):
    header = user.find("legs", Grid).horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(3) + 20, 5))
    assert [row[0] for row in user.rows("legs")] == ["T2", "T1", "T3", ""]
    user.cell("legs", 0, 0)
    user.keys("Ctrl+F")
    user.type("t3\n")
    user.enter("legs", 0, 3, "20")
    assert [leg.distance.value for leg in user.window.session.project.calculations[0].legs] == ["75", "50", "20"]


def test_a_bad_value_stays_in_its_cell_and_problems_jumps_to_it(user):
    user.enter("legs", 1, 1, "230°61'")
    grid = user.find("legs", Grid)
    assert user.rows("legs")[1][1] == "230°61'"
    assert "below 60" in grid.model().index(1, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert [row[0] for row in user.rows()] == ["T1"]
    user.cell("legs", 0, 0)
    user.tab("Problems (2)")
    problems = user.window.workspace.problems
    QTest.mouseClick(problems.viewport(), LEFT, pos=problems.visualItemRect(problems.item(0)).center())
    assert (grid.currentIndex().row(), grid.currentIndex().column(), grid.hasFocus()) == (1, 1, True)


def test_one_setting_switches_every_angle(user):
    user.choose("angles", "gon")
    assert user.headers("legs")[1:3] == ["Angle β [gon]", "σβ [mgon]"]
    assert user.rows("legs")[0][1:3] == ["111.11111", "37.04"]
    assert user.rows()[0][-1] == "40.63"
    user.enter("legs", 0, 1, "100")
    user.choose("angles", "degrees")
    assert user.rows("legs")[0][1] == "90.00000"


def test_selection_is_shared_between_tables_and_plot(user):
    user.cell("results", 1, 0)
    assert user.canvas.look.selected == (("T2",),)
    QTest.mouseMove(user.canvas.viewport(), user.spot("T3"))
    QTest.mouseClick(user.canvas.viewport(), LEFT, pos=user.spot("T3"))
    assert [user.find(name, Grid).block()[0] for name in ("legs", "results")] == [[2], [2]]


def test_the_plot_zooms_fits_and_follows_the_confidence(user):
    fitted = user.canvas.view().scale
    user.canvas.setFocus()
    user.keys("+", "Left")
    assert user.canvas.view().scale > 1.3 * fitted
    user.click("fit")
    assert math.isclose(user.canvas.view().scale, fitted, rel_tol=0.02)
    user.choose("confidence", "standard")
    assert any("39.3 %, factor 1.000" in text for text in user.plot_texts())


def test_matrices_are_labelled_and_copy_as_latex(user):
    user.tab("Matrices")
    assert user.headers("matrix")[:3] == ["", "d₁", "β₁"]
    assert user.rows("matrix")[4][:3] == ["y₃", "0.595735", "158.103"]
    user.choose(user.window.workspace.panes["Matrices"].choice, "R")
    assert user.rows("matrix")[3][2] == "0.858"
    user.click("copy-latex")
    assert r"\begin{array}" in QApplication.clipboard().text()
    assert "0.858" in QApplication.clipboard().text()
