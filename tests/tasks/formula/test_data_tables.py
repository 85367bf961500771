import math

import numpy as np
import pytest
from msgspec import json
from msgspec.structs import replace
from pytest import approx
from scipy.optimize import least_squares

from surveycalc.forms.model.clipboard import from_text
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.figure import STYLES, Mark
from surveycalc.tasks.formula.table import DataTable
from surveycalc.tasks.formula.task import Formula
from surveycalc.units.printing import Display
from tests.support import messages, outcome_of, solve
from tests.tasks.formula.test_own_equations import adjustment

CIRCLE = "hypot(y - yC, x - xC) = R"


def with_table(form, text, unit="dms"):
    """Rows end in |, and cells in a semicolon."""
    return replace(form, table=DataTable(tuple(map(tuple, from_text(text.replace("|", "\n")))), unit))


def pasted(header, *columns):
    rows = (";".join(repr(float(value)).replace(".", ",") for value in row) for row in zip(*columns, strict=True))
    return "|".join([header, *rows])


def mean_of(text, sigma="", start="~0 m"):
    return with_table(adjustment("parametric", "d = D", D=start, d=("", sigma)), text)


def figure_of(form):
    return report_of(outcome_of(form), Display()).figure


def curve_of(figure):
    return figure.places[figure.ends[figure.styles == STYLES.index("unknown")]].reshape(-1, 2)


def circle_form(y, x, sigma):
    form = adjustment("general", CIRCLE, y=("", sigma), x=("", sigma), yC="~461001 m", xC="~100999 m", R="~9 m")
    return with_table(form, pasted("y;x", y, x))


@pytest.mark.parametrize("header", ["σd [mm]", "sigma_d (mm)", "σ(d) [mm]", "sd [mm]", "σ (mm)"])
def test_a_weighted_mean_with_a_sigma_for_a_row_or_for_the_column(header):
    result = solve(mean_of(f"d [m];{header}|10,012;2|10,020;4|;|1001,5 cm;", "3 mm"))
    values, weights = np.array([10.012, 10.020, 10.015]), np.array([0.002, 0.004, 0.003]) ** -2
    mean = weights @ values / weights.sum()
    assert result["results"]["D"]["value"] == approx(mean, abs=1e-12)
    assert result["results"]["D"]["sigma"] == approx(math.sqrt(weights @ (values - mean) ** 2 / 2 / weights.sum()))
    assert [row["name"] for row in result["observations"]] == ["d_1", "d_2", "d_4"]
    assert not result["problems"]


@pytest.mark.parametrize("seed", range(6))
def test_a_line_through_exact_abscissae_is_the_weighted_regression(seed):
    rng = np.random.default_rng(seed)
    t, sigmas = rng.uniform(0, 400, 12), rng.uniform(1, 4, 12)
    h = 3 - 0.05 * t + rng.normal(0, sigmas)
    form = with_table(
        adjustment("parametric", "h = k*t + n", k="~0 m", n="~0 m"), pasted("t;h [mm];σh [mm]", t, h, sigmas)
    )
    results = solve(form)["results"]
    line, covariance = np.polyfit(t, h / 1000, 1, w=1000 / sigmas, cov=True)
    assert [results[name]["value"] for name in "kn"] == approx(line)
    assert [results[name]["sigma"] for name in "kn"] == approx(np.sqrt(np.diag(covariance)))


@pytest.mark.parametrize("seed", range(6))
def test_a_line_with_errors_in_both_coordinates_minimises_their_weighted_squares(seed):
    rng = np.random.default_rng(seed)
    sx, sy, along = rng.uniform(0.02, 0.2, 15), rng.uniform(0.02, 0.2, 15), rng.uniform(0, 50, 15)
    x, y = along + rng.normal(0, sx), rng.uniform(-2, 2) * along + 4 + rng.normal(0, sy)
    form = adjustment("general", "y = k*x + n", k="~0", n="~0 m")
    result = solve(with_table(form, pasted("x;y;σx [m];σy [m]", x, y, sx, sy)))
    best = least_squares(
        lambda p: (y - p[0] * x - p[1]) / np.hypot(sy, p[0] * sx), [0, 0], "3-point", xtol=1e-14, ftol=1e-14
    )
    assert [result["results"][name]["value"] for name in "kn"] == approx(best.x, abs=1e-6)
    assert result["summary"]["sigma0_ratio"] == approx(math.sqrt(2 * best.cost / 13))


@pytest.mark.parametrize(("seed", "rows"), [(0, 5), (1, 20), (2, 300)])
def test_a_circle_is_the_geometric_fit_and_is_drawn_with_its_points(seed, rows):
    rng = np.random.default_rng(seed)
    turn = rng.uniform(0, math.tau, rows)
    east, north = 10 * np.array([np.sin(turn), np.cos(turn)]) + rng.normal(0, 0.005, (2, rows))
    best = least_squares(lambda p: np.hypot(east - p[0], north - p[1]) - p[2], [1, 1, 9], "3-point", xtol=1e-14)
    sigmas = np.sqrt(np.diag(np.linalg.inv(best.jac.T @ best.jac)) * 2 * best.cost / (rows - 3))
    outcome = outcome_of(circle_form(east + 461000, north + 101000, "5 mm"))
    found, centre = outcome.result.propagation, best.x[:2] + np.array([461000, 101000])
    assert [found[name].value for name in ("yC", "xC", "R")] == approx([*centre, best.x[2]], abs=1e-6, rel=0)
    assert [found[name].sigma for name in ("yC", "xC", "R")] == approx(sigmas, rel=1e-4)

    report = report_of(outcome, Display())
    figure, curve = report.figure, curve_of(report.figure)
    assert np.linalg.norm(curve - centre, axis=1) == approx(best.x[2], abs=1e-5)
    assert figure.places[figure.index["2"]] == approx([east[1] + 461000, north[1] + 101000], abs=1e-9, rel=0)
    assert np.count_nonzero(figure.marks != Mark.HIDDEN) == rows + 1
    assert "Form the normal equations" in [step.title for step in report.steps]


def test_a_mean_is_drawn_as_a_level_line_among_its_named_rows():
    figure = figure_of(mean_of("point;d|a;10|b;10,03|c;10,06", "2 cm"))
    assert curve_of(figure)[:, 1] == approx(figure.places[figure.index["b"], 1])
    assert figure.line_labels[1] == "d: 10.000 m … 10.060 m"


def test_a_pole_is_not_drawn_as_part_of_the_curve():
    form = adjustment("parametric", "v = c/t", c="~1", v=("", "0.01"))
    figure = figure_of(with_table(form, "t;v|-2;-0,5|-1;-1|1;1|2,1;0,476"))
    left, right = (figure.places[figure.index[name], 0] for name in "23")
    assert abs(curve_of(figure)[:, 0] - (left + right) / 2).min() > (right - left) / 4


def test_a_formula_gives_a_result_in_each_row_and_its_angles_are_in_the_tables_unit():
    form = adjustment("none", "", "h = s*cos(z)\nrise = h_2 - h_1", z=("", "1 mgon"))
    results = solve(with_table(form, "s [m];z|100;50|200;60 00 00", "gon"))["results"]
    assert list(results) == ["h_1", "h_2", "rise"]
    assert results["rise"]["value"] == approx(100 - 100 * math.sqrt(0.5))
    assert results["h_1"]["sigma"] == approx(100 * math.sqrt(0.5) * math.pi / 200_000)


@pytest.mark.parametrize(
    ("text", "message", "cell"),
    [
        ("d;σd [mm]|10;1|1o;1", "Row 2, column “d”: ", (2, 0)),
        ("d;σd [mm]|10;1|;1", "Row 2, column “d”: The value is missing", (2, 0)),
        ("d [m];σd [mm]|10;1|10°;1", "Row 2, column “d [m]”: “10°” is an angle", (2, 0)),
        ("d;σd [mm]|10;-1|10;1", "Row 1, column “σd [mm]”: “-1 mm” is negative", (1, 1)),
        ("d;σd [mm]|10;1|10", "Row 2, column “σd [mm]”: The σ is missing", (2, 1)),
        ("d [m];σd|10;1", "Give it in the header, as in σd [mm]", (1, 1)),
        ("d;σd [mm]|10;1|10;0", "d_2: the σ is zero", (2, 0)),
        ("d [yd]|10", "“yd” is not a unit", (0, 0)),
        ("d;d|10;11", "repeats an earlier column", (0, 1)),
        ("d", "no rows under its header", (1, 0)),
        ("10,1|10,2", "No formula uses these columns of the table: “10,1”", (0, 0)),
    ],
)
def test_a_problem_names_its_row_and_column(text, message, cell):
    result = outcome_of(mean_of(text)).result
    assert not result.ok
    assert [p.cell for p in result.problems if message in p.message] == [("calculations", 0, "table", "cells", *cell)]


def test_an_equation_that_fails_names_its_row():
    form = with_table(adjustment("general", "v = c*sqrt(t)", c="~1", v=("", "1")), "t;v|1;1|-4;2|9;3")
    assert "(1) in row 2: sqrt(-4) is undefined" in messages(solve(form))


def test_too_many_rows_are_refused():
    assert "more than 1000 formulas" in messages(solve(mean_of("d" + "|10" * 1001, "1 mm")))


def test_a_table_is_saved_with_its_calculation():
    form = mean_of("d|10,1|10,2", "1 cm")
    assert json.decode(json.encode(form), type=Formula) == form
