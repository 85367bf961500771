import math

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy.optimize import least_squares

from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Matrices
from surveycalc.units.printing import Display
from tests.support import messages, outcome_of, solve
from tests.tasks.formula.test_data_tables import CIRCLE, pasted, with_table
from tests.tasks.formula.test_own_equations import adjustment

LOOP = {"h1": ("1 m", "2 mm"), "h2": ("2 m", "2 mm"), "h3": ("-2.994 m", "2 mm")}


def loop(constraints, **more):
    equations = f"h1 = B - A; h2 = C - B; h3 = A - C; {constraints}"
    return replace(adjustment("general", equations, **LOOP, A="~5 m", B="~0 m", C="~0 m", **more), precision="a-priori")


def test_a_constraint_gives_a_free_loop_its_datum():
    result = solve(loop("A + B + C = 0"))
    assert result["summary"]["redundancy"] == 1
    assert [row["residual"] for row in result["observations"]] == approx([-0.002] * 3)
    assert [result["results"][name]["value"] for name in "ABC"] == approx([-3.994 / 3, -1 / 3, 4.994 / 3])
    # The pseudo-inverse of a triangle's Laplacian has 2/9 on its diagonal, and -1/9 beside it.
    assert result["results"]["B"]["sigma"] == approx(0.002 * math.sqrt(2 / 9))
    assert result["correlation"]["matrix"][0][1] == approx(-0.5)


def test_an_input_whose_sigma_is_missing_makes_a_constraint_with_a_warning():
    assert "met exactly" not in messages(solve(loop("A + B + C = 0")))
    assert "h4: no σ is given, so the equation is met exactly" in messages(solve(loop("A = 0; h4 = C - A", h4="3 m")))


def test_constraints_may_fix_unknowns_or_define_further_ones():
    result = solve(loop("A = 100 m; C = 103 m; S = B^2", S="~1 m^2"))
    results = result["results"]
    assert result["summary"]["redundancy"] == 2
    assert sum(row["redundancy"] for row in result["observations"]) == approx(2)
    assert (results["A"]["value"], results["A"]["sigma"]) == (approx(100), 0)
    assert results["S"]["value"] == approx(101**2)
    assert results["S"]["sigma"] == approx(2 * 101 * 0.002 / math.sqrt(2))
    assert solve(loop("A = 0; B = 1 m; C = 3 m"))["summary"]["sigma0_ratio"] == approx(math.sqrt(9 / 3))


@pytest.mark.parametrize("seed", range(6))
def test_a_line_in_normal_form_is_the_principal_axis(seed):
    rng = np.random.default_rng(seed)
    turn, along = rng.uniform(0.2, 1.3), rng.uniform(-30, 30, 10)
    places = np.outer(along, [-math.sin(turn), math.cos(turn)]) + rng.normal(20, 0.02, (10, 2))
    form = adjustment(
        "general", "a*y + b*x = c; a^2 + b^2 = 1", y=("", "2 cm"), x=("", "2 cm"), a="~0.7", b="~0.7", c="~25 m"
    )
    result = solve(with_table(form, pasted("y;x", *places.T)))
    _left, singular, (_axis, normal) = np.linalg.svd(places - places.mean(axis=0))
    normal = abs(normal)
    assert [result["results"][name]["value"] for name in "abc"] == approx([*normal, normal @ places.mean(axis=0)])
    assert result["summary"]["redundancy"] == 8
    assert result["summary"]["sigma0_ratio"] == approx(singular[1] / 0.02 / math.sqrt(8))
    assert result["results"]["a"]["sigma"] == approx(normal[1] * singular[1] / math.sqrt(8) / singular[0])


@pytest.mark.parametrize("seed", range(4))
def test_a_circle_through_a_fixed_point_agrees_with_eliminating_its_radius(seed):
    rng = np.random.default_rng(seed)
    turn = rng.uniform(0, math.tau, 8)
    y, x = 10 * np.array([np.sin(turn), np.cos(turn)]) + rng.normal(0, 0.01, (2, 8))
    inputs = {"y": ("", "1 cm"), "x": ("", "1 cm"), "yC": "~1 m", "xC": "~1 m", "R": "~9 m"}
    form = adjustment("general", CIRCLE + "; hypot(6 m - yC, 8 m - xC) = R", **inputs)
    point = solve(with_table(form, pasted("y;x", y, x)))["points"]["C"]
    best = least_squares(lambda p: np.hypot(y - p[0], x - p[1]) - math.dist(p, (6, 8)), [1, 1], "3-point", xtol=1e-14)
    covariance = np.linalg.inv(best.jac.T @ best.jac) * 2 * best.cost / 6
    assert [point["y"], point["x"]] == approx(best.x, abs=1e-7)
    assert [point["sy"], point["sx"]] == approx(np.sqrt(np.diag(covariance)), rel=1e-4)


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        ("A = 0; 2*A = 1 m", "The constraints (4), (5) follow from or contradict each other"),
        ("B - A = 1 m", "do not determine B, A, C"),
        ("B*C = 1 m^2", "(4): it depends on no unknown at these values"),
        ("A = 0; 1 = 1", "(5): it depends on no observation"),
    ],
)
def test_constraints_that_settle_nothing_are_refused(constraints, message):
    assert message in messages(solve(loop(constraints)))


def test_the_working_shows_bordered_equations_that_its_numbers_satisfy():
    steps = report_of(outcome_of(loop("A + B + C = 0; C - A = 3 m")), Display()).steps
    blocks = [block for step in steps for block in step.blocks if isinstance(block, Matrices)]
    shown = {matrix.name.plain: matrix.values for block in blocks for matrix in block.items}
    solution = np.linalg.solve(shown["M"], np.vstack([shown["t"], shown["g"]]))
    assert np.vstack([shown["Δ"], shown["kc"]]) == approx(solution, abs=1e-6)
    assert shown["Qxx"] == approx(np.linalg.inv(shown["M"])[:3, :3], abs=1e-14)
    assert shown["A"] @ shown["v"] + shown["B"] @ shown["Δ"] == approx(shown["f"])
