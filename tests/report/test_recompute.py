"""The pocket calculator that other tests check the working with."""

import math

import pytest
from pytest import approx

from tests.report.recompute import NotArithmetic, agrees, evaluate


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("461 300.5 m + 2·(−30 mm)", 461300.44),
        ("√((3 m)² + (−4 m)²)", 5),
        ("10 m·sin(30°00′00.0″) − 2^(3)", -3),
        ("arctan((1 m)/(−1 m)) + 200 gon", 0.75 * math.pi),
        ("2.5·10^(−5) m²·4 mm²", 1e-10),
        ("−0°30′00″ + 1800″", 0),
        ("0.5 rad/m·2 m/rad·|1 − 3|", 2),
    ],
)
def test_printed_arithmetic_is_evaluated(text, value):
    assert evaluate(text) == approx(value, rel=1e-12, abs=1e-15)


def test_a_symbol_is_not_arithmetic():
    with pytest.raises(NotArithmetic):
        evaluate("2·a")


def test_one_in_the_last_digit_is_forgiven_and_two_are_not():
    assert agrees(1.2354, "1.234 m")
    assert not agrees(1.2356, "1.234 m")
