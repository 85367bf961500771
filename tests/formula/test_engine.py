import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from surveycalc import InputError, propagate
from surveycalc.formula.dimensions import infer
from surveycalc.formula.evaluation import differentiate, evaluate, value_of
from surveycalc.formula.parser import parse
from surveycalc.formula.symbolic import derivatives
from surveycalc.formula.typeset import typeset
from surveycalc.units.dimensions import ANGLE, AREA, LENGTH, NUMBER


def value(expression, **values):
    return propagate([f"out = {expression}"], values)["out"].value


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2*3 - 4/8", 6.5), ("-2^2", -4), ("2^3^2", 512), ("2**-1", 0.5), ("8/4/2", 1), ("8/4*2", 4), ("2*-3", -6),
        ("1 - -1", 2), ("cos(180°)", -1), ("30°57'15\"", math.radians(30.95416666666667)), ("2 m + 5 cm", 2.05),
        ("3 m^2", 3), ("(3 m)²", 9), ("bearing(-1, 0)", 1.5 * math.pi), ("atan2(-1, 0)", -math.pi / 2),
        ("cot(50 gon)", 1), ("hypot(3, 4)", 5), ("log(exp(2))", 2), ("abs(−3) · 2", 6), ("wrap(-90°)", 1.5 * math.pi),
        ("1e3 + .5", 1000.5), ("2*π  # a comment", math.tau),
    ],
)  # fmt: skip
def test_values(expression, expected):
    assert value(expression) == approx(expected)


@pytest.mark.parametrize("name", ["E", "N", "S", "I", "gamma", "lambda", "α", "m", "e", "sin", "č_1", "if", "ft"])
def test_any_name_can_be_a_variable(name):
    assert propagate([f"out = 2*{name}"], {name: 3.0}, sigmas={name: 1.0})["out"].sigma == 2


@pytest.mark.parametrize(
    ("formula", "column", "reason"),
    [
        ("D = (a + b", 5, "never closed"), ("D = a + b)", 10, "never opened"), ("D = 2a", 6, "operator"),
        ("D = a +", 8, "missing"), ("D = foo(a)", 5, "not a function"), ("D = hypot(a)", 5, "arguments"),
        ("D = 1,5*a", 6, "point"), ("a + b", 3, "starts with a name"), ("D = a + c", 9, "c has no value"),
        ("D = a/(b - b)", 8, "division by zero"), ("D = sqrt(a - b)", 5, "negative"), ("D = asin(b/a)", 5, "between"),
        ("D = tan(90°)", 5, "cosine is zero"), ("D = a/sin(180°)", 7, "division by zero"),
        ("D = 9^9^9", 6, "overflows"),
        ("D = exp(1000)", 5, "overflows"), ("D = (-8)^0.5", 9, "fractional"), ("D = log(0)", 5, "above zero"),
        ("D = sin(a)", 5, "needs an angle"), ("D = a + z", 9, "a length and an angle"), ("D = z + 180", 9, "180°"),
        ("D = a + a*b", 9, "an area"), ("D = a + 5", 9, "5 m"), ("D = 2^a", 7, "exponent"), ("D = D + 1", 5, "before"),
        ("D = sqrt(a - 3 m)", 5, "derivative"), ("D = bearing(a - a, 0)", 5, "no direction"),
        ("D = __import__('os')", 5, "missing|meaning"), ("D = a.real", 6, "no meaning"), ("a = 2*b", 1, "result"),
    ],
)  # fmt: skip
def test_a_bad_formula_is_refused_at_its_character(formula, column, reason):
    with pytest.raises(InputError, match=reason) as caught:
        propagate([formula], {"a": "3 m", "b": "4 m", "z": "80°"}, sigmas={"a": "1 mm"})
    assert caught.value.problems[0].column == column


def test_length_and_depth_have_limits():
    assert value("+".join(["1"] * 4900)) == 4900
    assert value("abs(1+" * 100 + "1" + ")" * 100) == 101
    assert value("-" * 5001 + "1") == -1
    for text, reason in (
        ("1+" * 5000 + "1", "longer"),
        ("(" * 101 + "1" + ")" * 101, "deeper"),
        ("1^" * 200 + "1", "deeper"),
    ):
        with pytest.raises(InputError, match=reason):
            value(text)


@pytest.mark.parametrize(
    ("expression", "dimension"),
    [
        ("sqrt(d^2 + R^2)", LENGTH), ("pi*R^2/6", AREA), ("R*z", LENGTH), ("z + d/(2*R)", ANGLE), ("z + pi", ANGLE),
        ("bearing(d, R)", ANGLE), ("z*180/pi", NUMBER), ("sin(z)", NUMBER), ("2*z/3", ANGLE), ("(d^3)^(1/3)", LENGTH),
        ("sqrt(z^2 + z^2)", ANGLE), ("1 - z^2/2", NUMBER), ("0 - d", LENGTH), ("d/R", NUMBER), ("z*d/R", ANGLE),
    ],
)  # fmt: skip
def test_dimensions_are_inferred(expression, dimension):
    assert infer(parse([f"out = {expression}"]), {"d": LENGTH, "R": LENGTH, "z": ANGLE}, {})["out"] == dimension


def _compound(inner):
    unary = st.sampled_from(["sin", "cos", "tan", "cot", "atan", "asin", "acos", "sqrt", "exp", "log", "abs", "-"])
    binary = st.sampled_from(
        ["({})+({})", "({})-({})", "({})*({})", "({})/({})", "({})^({})", "hypot({},{})", "atan2({},{})"]
    )
    return st.builds("{}({})".format, unary, inner) | st.builds(str.format, binary, inner, inner)


EXPRESSIONS = st.recursive(st.sampled_from(["a", "b", "a", "b", "2", "0.3"]), _compound, max_leaves=6)
AT = {"a": 0.61, "b": 1.37}


def _duals(expression):
    equations = parse([f"out = {expression}"])
    try:
        dual = differentiate(equations, AT, list(AT))["out"]
    except InputError:
        assume(False)
    assume(dual.gradient is not None and abs(dual.value) < 100 and abs(dual.gradient).max() < 100)
    return equations, dual


@given(EXPRESSIONS)
def test_dual_numbers_agree_with_finite_differences(expression):
    equations, dual = _duals(expression)
    for name, slope in zip(AT, dual.gradient, strict=True):
        up, down = (evaluate(equations, AT | {name: AT[name] + step})["out"] for step in (1e-6, -1e-6))
        assert slope == approx((up - down) / 2e-6, rel=1e-5, abs=1e-6)


@given(EXPRESSIONS)
def test_the_derivative_that_is_shown_has_the_value_that_is_used(expression):
    equations, dual = _duals(expression)
    shown = derivatives(tuple(equations), tuple(AT))
    for name, slope in zip(AT, dual.gradient, strict=True):
        node = shown.get(("out", name), "zero")
        assume(node is not None)
        assert (0 if node == "zero" else value_of(node, AT | {"out": dual.value})) == approx(slope, abs=1e-9)


def test_a_negative_number_in_a_names_place_is_bracketed():
    node = parse(["out = a - b*a + a^2"])[0].expression
    assert typeset(node, {"a": "-2", "b": "3"}.get).plain == "(−2) − 3·(−2) + (−2)^(2)"
    assert r"{\left(\text{\ensuremath{-}2}\right)}^" in typeset(node, {"a": "-2", "b": "3"}.get).latex


def test_the_same_equation_is_inferred_anew_for_other_inputs():
    equations = parse(["out = d^n"])
    assert infer(equations, {"d": LENGTH, "n": NUMBER}, {"n": 1})["out"] == LENGTH
    assert infer(equations, {"d": LENGTH, "n": NUMBER}, {"n": 2})["out"] == AREA
    assert infer(equations, {"d": NUMBER, "n": NUMBER}, {"n": 2})["out"] == NUMBER
    assert infer(parse(["out = d*n"]), {"d": LENGTH, "n": NUMBER}, {"n": 2})["out"] == LENGTH
