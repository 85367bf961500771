"""The seven-parameter fit, against PROJ's helmert, a general least-squares solver and published figures."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from pyproj import Transformer
from pytest import approx
from scipy.optimize import least_squares

from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line
from surveycalc.tasks.cogo.spatial_fit import SpatialMatch
from surveycalc.tasks.cogo.transformation import Transformation
from surveycalc.units.printing import Display
from tests.report.recompute import arithmetic_of, slips
from tests.support import messages, outcome_of, solve

SECOND = math.pi / 648000
NAMES = ("tX", "tY", "tZ", "rX", "rY", "rZ", "s")
SIZES = np.array([1, 1, 1, SECOND, SECOND, SECOND, 1e-6])
CONVENTIONS = ("position_vector", "coordinate_frame")
SITE = np.array([[0, 0, 0], [90, 5, 3], [100, 80, 25], [-10, 70, 8], [40, 30, 40], [55, 120, 2]], float)
DATUM, LARGE = (476.08, 125.947, 417.81, -4.61, -2.39, 11.94, 9.9), (1e3, -2e3, 300, 90e3, -140e3, 500e3, -400)


def on_earth(places):
    return np.array([Transformer.from_crs(4979, 4978).transform(*place) for place in places])


REGION = on_earth([(46, 14, 300), (46.3, 14.1, 900), (46.2, 14.7, 400), (45.9, 14.6, 250), (46.1, 14.3, 0)])


def by_proj(points, parameters, convention="position_vector", exact="+exact"):
    pairs = zip(("x", "y", "z", "rx", "ry", "rz", "s"), parameters, strict=True)
    terms = " ".join(f"+{key}={float(value)!r}" for key, value in pairs)
    return through(f"+proj=helmert {terms} +convention={convention} {exact}", points)


def through(pipeline, points):
    return np.array(Transformer.from_pipeline(pipeline).transform(*np.array(points).T.tolist())).T


def form(old, new, others=(), **settings):
    rows = [SpatialMatch(f"K{i}", *map(repr, row)) for i, row in enumerate(np.hstack([old, new]).tolist())]
    rows += [SpatialMatch(f"T{i}", *(repr(float(c)) for c in row)) for i, row in enumerate(others)]
    return Transformation(model="spatial", spatial_points=tuple(rows), **settings)


def parameters_of(result, key="value"):
    return np.array([result["results"][name][key] for name in NAMES]) / SIZES


def place_of(result, name, prefix=""):
    return [result["points"][name][prefix + axis] for axis in "XYZ"]


def noisy(points, sigma=0.01):
    return points + np.random.default_rng(1).normal(0, sigma, points.shape)


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize(("old", "truth"), [(REGION, DATUM), (SITE, LARGE), (SITE[:3], LARGE)])
def test_it_finds_the_parameters_that_proj_applied(old, truth, convention):
    other = old[:1] + 17
    result = solve(form(old, by_proj(old, truth, convention), other, convention=convention))
    assert parameters_of(result) == approx(truth, abs=1e-5)
    assert place_of(result, "T0") == approx(by_proj(other, truth, convention)[0], abs=1e-6)
    assert through(result["transformation"]["proj"], other)[0] == approx(place_of(result, "T0"), abs=1e-4)
    assert [problem["severity"] for problem in result["problems"]] == (["note"] if len(old) == 3 else [])


@pytest.mark.parametrize(("convention", "rz"), [("position_vector", 0.554), ("coordinate_frame", -0.554)])
def test_the_example_of_guidance_note_7_2(convention, rz):
    """WGS 72 to WGS 84. The common points are made by the note's own formula."""
    old = on_earth([(54, 3, 0), (56, 3, 50), (56, 6, 0), (54, 5, 20)])
    turn = 0.554 * SECOND
    new = (1 + 0.219e-6) * old @ np.array([[1, -turn, 0], [turn, 1, 0], [0, 0, 1]]).T + [0, 0, 4.5]
    result = solve(form(old, new, [(3657660.66, 255768.55, 5201382.11)], convention=convention))
    assert parameters_of(result) == approx([0, 0, 4.5, 0, 0, rz, 0.219], abs=1e-4)
    assert place_of(result, "T0") == approx([3657660.78, 255778.43, 5201387.75], abs=0.01)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_the_precision_is_that_of_a_general_solver(convention):
    new, other = noisy(by_proj(SITE, LARGE, convention)), np.array([[300.0, -50, 10]])
    result = solve(form(SITE, new, other, convention=convention))

    def slopes(points, at):
        steps = np.eye(7)
        return np.array(
            [(by_proj(points, at + d, convention) - by_proj(points, at - d, convention)).ravel() / 2 for d in steps]
        ).T

    fit = least_squares(
        lambda p: (by_proj(SITE, p, convention) - new).ravel(),
        LARGE,
        lambda p: slopes(SITE, p),
        method="lm",
        xtol=1e-14,
        ftol=1e-14,
    )
    sigma0 = math.sqrt(2 * fit.cost / (18 - 7))
    covariance = sigma0**2 * np.linalg.inv(fit.jac.T @ fit.jac)
    assert parameters_of(result) == approx(fit.x, abs=1e-3)
    assert result["summary"] == approx({"observations": 18, "redundancy": 11, "sigma0": sigma0})
    assert parameters_of(result, "sigma") == approx(np.sqrt(np.diag(covariance)), rel=1e-5)
    gains = slopes(other, fit.x)
    assert place_of(result, "T0", "s") == approx(np.sqrt(np.diag(gains @ covariance @ gains.T)), rel=1e-5)
    assert [result["residuals"]["K1"][axis] for axis in "XYZ"] == approx(fit.fun[3:6], abs=1e-7)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_small_angle_parameters_serve_the_formula_of_the_register(convention):
    result = solve(form(REGION, by_proj(REGION, DATUM, convention, exact=""), convention=convention))
    small = np.array([result["transformation"]["small_angles"][name] for name in NAMES]) / SIZES
    linear = by_proj(REGION, small, convention, exact="")
    assert abs(linear - by_proj(REGION, DATUM, convention, exact="")).max() < 2e-4
    assert math.dist(small[:3], parameters_of(result)[:3]) > 0.005
    assert "small_angles" not in solve(form(SITE, by_proj(SITE, LARGE)))["transformation"]


def test_earth_centred_residuals_are_also_east_north_and_up():
    result = solve(form(REGION, noisy(REGION)))
    residual = result["residuals"]["K0"]
    horizon = "+proj=topocentric +ellps=WGS84 +lat_0=46 +lon_0=14 +h_0=300"
    expected = through(horizon, [REGION[0] + [residual[axis] for axis in "XYZ"]])[0]
    assert [residual[way] for way in ("east", "north", "up")] == approx(expected, abs=1e-7)
    northern_grid = SITE + np.array([500000, 6358000, 20])
    assert "east" not in solve(form(SITE, northern_grid))["residuals"]["K0"]


def test_a_quarter_turn_about_y_still_transforms():
    truth = (1, 2, 3, 36000, 324000, 0, 0)
    result = solve(form(SITE, by_proj(SITE, truth), [(5, 6, 7)]))
    assert through(result["transformation"]["proj"], [(5, 6, 7)])[0] == approx(by_proj([(5, 6, 7)], truth)[0], abs=1e-4)


def test_points_on_a_line_but_for_their_last_digit_are_refused():
    line = np.round(np.outer([0, 31.7, 77.3, 140.1], [0.7123, 0.5311, 0.1717]), 3)
    result = solve(form(line, line + 10))
    assert result["status"] == "failed"
    assert "one line" in messages(result)
    line[1, 2] += 0.3
    assert "nearly on one line" in messages(solve(form(line, line + 10)))


@pytest.mark.parametrize("relief", [1, 0])
def test_swapped_axes_are_named(relief):
    site = SITE * [1, 1, relief]
    assert "mirror image" in messages(solve(form(site[:, [1, 0, 2]], noisy(site, 0.002))))


def test_a_point_that_is_not_used_is_transformed_and_a_gap_is_marked():
    whole = form(SITE, SITE + 5)
    rows = whole.spatial_points
    unused = replace(whole, spatial_points=(replace(rows[0], new_x="99", used=False), *rows[1:]))
    assert place_of(solve(unused), "K0") == approx([5, 5, 5])
    gap = outcome_of(replace(whole, spatial_points=(replace(rows[0], new_z=""), *rows[1:])))
    assert [problem.cell[2:] for problem in gap.problems] == [("spatial_points", 0, "new_z")]
    assert "at least 3" in messages(solve(replace(whole, spatial_points=rows[:2])))


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize(("old", "truth"), [(REGION, DATUM), (SITE, LARGE)])
def test_each_line_of_the_working_follows_from_its_printed_numbers(old, truth, convention):
    new = noisy(by_proj(old, truth, convention))
    steps = report_of(
        outcome_of(form(old.round(3), new.round(3), old[:1].round(), convention=convention)), Display()
    ).steps
    lines = [block for step in steps for block in step.blocks if isinstance(block, Line) and block.value is not None]
    assert [slip for line in lines for slip in slips(line)] == []
    assert [line.name.plain for line in lines if line.forms and not arithmetic_of(line)] == ["S"]
