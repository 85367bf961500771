import math
import random
import re

import pytest
from pytest import approx

import surveycalc
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.tasks.traverse.task import Leg, Traverse
from surveycalc.units.printing import Display
from tests.support import messages, outcome_of, solve

ROOT_2 = math.sqrt(2)


def stated_sigma(message):
    return float(re.search(r"It is about ([\d.]*\d(e-\d+)?)", message)[1])


@pytest.mark.parametrize(
    ("formula", "sigmas", "correlation", "expected"),
    [
        ("y = a^2", (0.01, 0), 0, ROOT_2 * 1e-4),
        ("y = cos(a)", (1e-4, 0), 0, 1e-8 / ROOT_2),
        ("y = abs(a)", (1, 0), 0, math.sqrt(1 - 2 / math.pi)),
        ("y = a^3", (1, 0), 0, math.sqrt(15)),
        ("y = a^2 + b", (0.1, 0.01), 0, math.sqrt(3) * 0.01),
        ("y = a*b", (2, 3), 0, 6),
        ("y = a*b", (2, 3), 0.8, 6 * math.sqrt(1.64)),
        ("y = exp(a) - b", (0.01, 0.01), 1, 1e-4 / ROOT_2),
        ("y = 5000000 + a^2", (0.01, 0), 0, ROOT_2 * 1e-4),
    ],
)
def test_the_warning_gives_the_real_sigma(formula, sigmas, correlation, expected):
    given = {name: sigma for name, sigma in zip("ab", sigmas, strict=True) if sigma}
    correlations = {("a", "b"): correlation} if correlation else None
    with pytest.warns(UserWarning, match="linear σ") as caught:
        surveycalc.propagate(formula, {"a": 0.0, "b": 0.0}, sigmas=given, correlations=correlations)
    assert stated_sigma(str(caught[0].message)) == approx(expected, rel=0.06)


@pytest.mark.parametrize(
    "formula", ["y = a^2", "y = sin(a)^2 + cos(a)^2 - 1", "y = (a + 5000000) - a - 5000000", "y = a - a", "y = 1/a"]
)
def test_neither_mild_curvature_nor_rounding_is_told(formula, recwarn):
    surveycalc.propagate(formula, {"a": 0.7}, sigmas={"a": 0.02}, errors={"a": 0.01})
    assert not recwarn.list


def test_a_true_error_that_vanishes_is_told():
    with pytest.warns(UserWarning, match="The exact one is 10 mm"):
        surveycalc.propagate("y = abs(a)", {"a": "0 m"}, errors={"a": "-1 cm"})


def test_the_distance_between_points_that_nearly_coincide_is_that_of_rayleigh():
    points = {name: Point(name, y, "0", sy="1 cm", sx="1 cm") for name, y in (("A", "0"), ("B", "0.0001"))}
    told = [
        line for line in messages(solve(Inverse("I", station="A", target="B"), **points)).split("\n") if " mm" in line
    ]
    assert stated_sigma(told[0]) == approx(10 * ROOT_2 * math.sqrt(2 - math.pi / 2), rel=0.03)


def test_the_working_of_a_kink_is_shown():
    outcome = outcome_of(Formula("F", text="y = abs(a)", variables=(Variable("0 m", "1 cm", name="a"),)))
    assert "about 6 mm" in outcome.problems[0].message
    assert "nan" not in repr(report_of(outcome, Display()).steps).lower()


@pytest.mark.parametrize("key", examples())
def test_no_example_is_warned(key):
    for outcome in Computation(examples()[key].project).outcomes():
        assert not [problem for problem in outcome.problems if "linear" in problem.message]


@pytest.mark.parametrize(("swing", "distance_sigma"), [(0, ""), (0, "1 mm"), (60, "5 mm")])
def test_a_long_traverse_due_north_is_not_warned(swing, distance_sigma):
    rng = random.Random(1)
    legs = tuple(Leg(f"T{i}", Measured(f"{180 + rng.uniform(-swing, swing)}°"), Measured("150")) for i in range(1, 201))
    form = Traverse("T", backsight="A", start="B", legs=legs, angle_sigma='20"', distance_sigma=distance_sigma)
    inverse = Inverse("I", station="T7", target="T8")
    for forms in ([form], [form, inverse]):
        assert "linear" not in messages(solve(*forms, A=(461000, 5100000), B=(461000, 5100100)))
