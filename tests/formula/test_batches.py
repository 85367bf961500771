"""Equations that are evaluated together give what they give one at a time."""

import random

import numpy as np
import pytest
from pytest import approx

from surveycalc.formula import batches
from surveycalc.formula.batches import evaluate_cases, evaluate_numbers, linearise
from surveycalc.formula.evaluation import differentiate, evaluate
from surveycalc.formula.functions import FUNCTIONS
from surveycalc.formula.parser import parse
from surveycalc.problems import InputError

COUNT = 40
TRAVERSE = ["nu{i} = wrap(nu{h} + b{i} - 180°)", "y{i} = y{h} + m*a{i}*sin(nu{i})", "x{i} = x{h} - a{i}/m + cos(nu{i})"]
CALLS = [[f"y{{i}} = {name}({'a{i}, b{i}' if f.arity == 2 else 'a{i}'})"] for name, f in FUNCTIONS.items()]
TOGETHER = [
    TRAVERSE,
    ["y{i} = a{i}^b{i} - a{i}^3/(2 - b{i}^2)/m", "x{i} = x{h} - y{i}*y{i}*pi"],
    ["y{i} = 2*pi", "x{i} = x{h} + y{i}"],
    ["y{i} = b{i}"],
    *CALLS,
]
ONE_AT_A_TIME = [
    ["y{i} = y{h}*a{i}"],
    ["y{i} = a{i} - y{h}"],
    ["y{i} = -y{h} + a{i}"],
    ["y{i} = y{h} + sin(y{h})"],
    ["y{i} = y{g} + a{i}"],
    ["y{i} = abs(y{h} - a{i})"],
    ["y{i} = y{h} + sin(x{h})", "x{i} = x{h} + cos(y{i})"],
]


def written(lines, seed=0):
    """Equations, their values, and as variables most of those."""
    chance = random.Random(seed)
    numbered = [line.format(i=i, h=i - 1, g=max(0, i - 2)) for i in range(1, COUNT + 1) for line in lines]
    names = ["m", "nu0", "y0", "x0", *(f"{letter}{i}" for letter in "ab" for i in range(1, COUNT + 1))]
    values = {name: chance.uniform(0.1, 0.9) for name in names}
    return parse(numbered), values, [name for name in names if chance.random() < 0.6]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("lines", TOGETHER + ONE_AT_A_TIME, ids=lambda lines: lines[-1])
def test_values_cases_and_derivatives_are_the_same(lines, seed, monkeypatch):
    equations, values, variables = written(lines, seed)
    names, duals = [equation.name for equation in equations], differentiate(equations, values, variables)
    cases = values | {name: values[name] + np.array([0, 0.01, -0.05]) for name in variables}
    expected, expected_cases = evaluate(equations, values), evaluate(equations, cases)
    if lines in TOGETHER:
        monkeypatch.delattr(batches, "evaluate")
        monkeypatch.delattr(batches, "values_and_jacobian")

    assert evaluate_numbers(equations, values) == approx({name: float(v) for name, v in expected.items()}, rel=1e-14)
    found_cases = evaluate_cases(equations, cases, names, 3)
    found, jacobian, vary = linearise(equations, values, variables)
    for row, name in enumerate(names):
        value, gradient = duals[name]
        assert found_cases[row] == approx(np.broadcast_to(expected_cases[name], 3), rel=1e-12)
        assert found[row] == approx(value, rel=1e-14)
        assert vary[row] == (gradient is not None)
        assert jacobian[row] == approx(0 if gradient is None else gradient, abs=1e-12)


@pytest.mark.parametrize(
    ("line", "bad", "words"),
    [
        ("y{i} = atan(1/a{i})", 0.0, "y7: this is a division by zero"),
        ("y{i} = y{h} + sqrt(a{i})", 0.0, "y7: it has no finite derivative"),
        ("y{i} = y{h} + log(a{i})", -1.0, "y7: log"),
        ("y{i} = a{i}^0.5", -1.0, "y7: a negative number"),
        ("y{i} = 1/exp(a{i})", 1000.0, "y7: the result overflows"),
    ],
)
def test_the_one_equation_that_is_undefined_is_named(line, bad, words):
    equations, values, _variables = written([line])
    with pytest.raises(InputError, match=words):
        linearise(equations, values | {"a7": bad}, list(values))


def test_a_constant_where_a_function_has_no_derivative_is_no_fault():
    equations, values, _variables = written(["y{i} = b{i} + sqrt(a{i})"])
    _values, jacobian, _vary = linearise(equations, values | {"a7": 0.0}, ["b7"])
    assert jacobian[:, 0].tolist() == [float(row == 6) for row in range(COUNT)]


def test_a_traverse_due_north_stays_exactly_on_its_meridian():
    equations, values, _variables = written(TRAVERSE)
    straight = values | {"nu0": 0.0} | {f"b{i}": np.pi for i in range(1, COUNT + 1)}
    assert evaluate_numbers(equations, straight)[f"y{COUNT}"] == values["y0"]
