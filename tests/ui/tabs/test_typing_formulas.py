"""The slips and short cuts of someone who types an exercise for the first time."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication
from pytest import approx

from tests.ui.tabs.test_reused_names import results, second_exercise, start

TIMES, HEIGHTS = [0, 1, 2, 3, 4], [-1.9, 0.2, 2.0, 4.1, 6.2]


def formulas(user, text, inputs=""):
    start(user, "Formula")
    user.find("formulas").setFocus()
    user.type(text)
    if inputs:
        user.cell("variables", 0, 0)
        user.type(inputs)


def fit(user, model, equation, table, unknowns):
    start(user, "Formula")
    user.choose("model", model)
    user.find("conditions").setFocus()
    user.type(equation)
    user.click("add-table")
    QApplication.clipboard().setText(table)
    user.keys("Ctrl+V")
    for row in unknowns:
        user.cell("variables", row, 2)


def fit_line(user, header="t"):
    rows = "".join(f"{t}\t{h}\t0.1\n" for t, h in zip(TIMES, HEIGHTS, strict=True))
    fit(user, "Parametric", "h = k*t + n", f"{header}\th [mm]\tσh [mm]\n{rows}", unknowns=(1, 3))


@pytest.mark.parametrize("typed", ["", "0"])
@pytest.mark.parametrize(("header", "power"), [("t", 1), ("t [m]", 0)])
def test_a_pasted_line_is_fitted_with_no_start_values(user, typed, header, power):
    fit_line(user, header)
    for row in (1, 3) if typed else ():
        user.enter("variables", row, 0, typed)
    found = results(user)[-1]["results"]
    assert user.banner == ""
    assert [found[name]["value"] for name in "kn"] == approx(np.polyfit(TIMES, HEIGHTS, 1) / 1000)
    dimensions = user.window.workspace.outcome.result.propagation.dimensions
    assert [dimensions[name].length for name in "kn"] == [power, 1]


def test_a_column_in_millimetres_shows_and_gives_millimetres(user):
    fit_line(user)
    (slope, offset), covariance = np.polyfit(TIMES, HEIGHTS, 1, cov=True)
    assert user.rows("table")[1][1] == "-1.9 mm"
    assert user.headers() == ["Name", "Value [mm]", "σ [mm]"]
    assert user.rows()[0] == ["k", f"{slope:.3f}", f"{covariance[0, 0] ** 0.5:.3f}"]
    assert user.rows()[1][1] == f"{offset:.3f}"


@pytest.mark.parametrize(
    ("equation", "unknowns", "asked"),
    [("hypot(y - b, x - a) = R", (1, 3, 4), (1, 3)), ("a*y + b*x = 1 m", (0, 2), (0, 2))],
)
def test_a_guess_is_asked_at_its_cell_where_zero_will_not_do(user, equation, unknowns, asked):
    table = "y [m]\tσy [mm]\tx [m]\tσx [mm]\n6\t1\t1\t1\n1\t1\t6\t1\n4\t1\t5\t1\n5\t1\t4\t1\n"
    fit(user, "General", equation, table, unknowns)
    assert "needs an approximate value" in user.next_step
    assert tuple(row for row in unknowns if user.find("variables").rows.face(row, 0).text == "value") == asked
    if "R" in equation:
        for row in asked:
            user.enter("variables", row, 0, "0")
        assert results(user)[-1]["results"]["R"]["value"] == approx(5)


@pytest.mark.parametrize(("error", "metres"), [("0.01m", 0.01), ("1 cm", 0.01), ("tape 30/30.03", 456.201)])
def test_a_bare_value_with_a_length_for_its_error_is_in_metres(user, error, metres):
    formulas(user, "b = a + 1 m", f"456201.00\t\t{error}\n")
    assert user.rows("variables")[0][0] == "456 201.000 m"
    found = results(user)[-1]["results"]["b"]
    assert (found["value"], found["error"]) == approx((456202, metres))


def test_any_other_unit_on_the_error_alone_is_missed_at_the_value(user):
    formulas(user, "b = 2*a", "45\t\t3 m^2\n")
    assert "the value has no unit" in user.banner
    assert [user.find("variables").rows.face(0, column).tone for column in (0, 2)] == ["bad", ""]


def test_a_name_may_end_in_primes(user):
    formulas(user, "yB' = a' + a\nxB′ = a''^2/1 m", "3 m\t1 cm\n4 m\n5 m\n")
    assert user.rows()[0][:3] == ["B'", "7.000", "25.000"]
    user.tab("Working")
    lines = [block for step in user.window.workspace.report.steps for block in step.blocks]
    assert ["yB′", "a′ + a"] in [[part.plain for part in line.parts()[:2]] for line in lines if hasattr(line, "parts")]


def test_an_input_that_left_the_formulas_counts_until_its_value_is_deleted(user):
    formulas(user, "c = a + b", "3 m\t1 cm\n4 m\t2 cm\n")
    user.find("formulas").setFocus()
    user.keys("Ctrl+A")
    user.type("c = 2*a")
    assert "Observations: n = 2. Unknowns: m = 1." in user.window.workspace.report.steps[1].blocks
    user.cell("variables", 1, 0)
    user.keys("Delete")
    assert user.banner == ""
    assert "Observations: n = 1. Unknowns: m = 1." in user.window.workspace.report.steps[1].blocks


def test_results_open_on_the_point_until_another_table_is_chosen(user):
    formulas(user, "h = 2 m\nyC = 2*h\nxC = h")
    assert user.rows() == [["C", "4.000", "2.000"]]
    user.tab("Quantities")
    user.find("formulas").setFocus()
    user.type("\ng = h")
    assert [row[0] for row in user.rows()] == ["h", "g"]


def test_a_copy_takes_the_next_number(user):
    start(user, "Formula")
    user.click("duplicate")
    user.click("duplicate")
    choice = user.window.workspace.choice
    assert [choice.itemText(i) for i in range(choice.count())] == ["Formula", "Formula 2", "Formula 3"]


def test_result_columns_narrow_again_after_large_numbers(user):
    formulas(user, "c = 2*a", "3 m\n")
    narrow = user.find("results").natural_width()
    user.enter("variables", 0, 0, "3000000000000 m")
    assert user.find("results").natural_width() > narrow
    user.enter("variables", 0, 0, "3 m")
    assert user.find("results").natural_width() == narrow


@pytest.mark.parametrize("task", ["Traverse", "Intersection"])
def test_the_source_column_fits_a_small_screen(user, task):
    second_exercise(user)
    if task == "Traverse":
        user.task(task)
    else:
        start(user, task)
        user.cell("points", 0, 0)
        user.type("A\nT1\n")
    grid = user.find("points")
    assert user.headers("points")[-1] == "Source"
    assert grid.horizontalHeader().length() <= grid.viewport().width()


def test_a_column_with_a_prime_has_its_column_of_sigmas(user):
    fit(user, "Parametric", "d' = D", "d′ [m]\tσd′ [mm]\n10.00\t10\n10.03\t20\n", unknowns=(1,))
    assert results(user)[-1]["results"]["D"]["value"] == approx((4 * 10 + 10.03) / 5)
