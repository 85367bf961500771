import math

import pytest
from pytest import approx

import surveycalc
from surveycalc import InputError, propagate
from surveycalc.project import storage
from surveycalc.project.examples.catalogue import examples


def test_the_cosine_rule_with_errors_sigmas_and_a_correlation():
    result = propagate(
        ["D = sqrt(a^2 + b^2 - 2*a*b*cos(alpha))"],
        values={"a": "40 m", "b": "60 m", "alpha": "45°"},
        errors={"a": "3 cm", "b": "-5 cm", "alpha": "2.5'"},
        sigmas={"a": "1 cm", "b": "1 cm"},
        correlations={("a", "b"): 0.5},
    )["D"]
    by_a, by_b = -0.0570976569767208, 0.746327346241352
    assert (result.value, result.error) == approx((42.4957344954123, -0.00998793171394831))
    assert result.derivatives["a"] == approx(by_a)
    assert result.sigma == approx(0.01 * math.sqrt(by_a**2 + by_b**2 + by_a * by_b))


def test_floats_are_metres_and_radians_and_mix_with_literals():
    result = propagate("y = 2 m + d*sin(nu - 180°)", {"d": 10, "nu": 1.5 * math.pi}, errors={"d": "1 cm"})["y"]
    assert (result.value, result.error, result.sigma) == (approx(12), approx(0.01), None)


def test_an_input_with_neither_error_nor_sigma_is_a_constant():
    assert propagate("s = a + b", {"a": 1, "b": 2}, sigmas={"b": 0.1})["s"].derivatives == {"b": 1}


def test_fully_correlated_inputs_cancel_in_a_difference():
    result = propagate("s = a - b", {"a": 1, "b": 2}, sigmas={"a": 0.3, "b": 0.1}, correlations={("a", "b"): 1})
    assert result["s"].sigma == approx(0.2)


def test_contradictory_correlations_name_their_inputs():
    ones, pairs = dict.fromkeys("abcde", 1), {("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9, ("d", "e"): 0.2}
    with pytest.raises(InputError, match=r"of a, b, c contradict.*not positive semi-definite"):
        propagate("s = a + b + c + d + e", ones, sigmas=ones, correlations=pairs)


@pytest.mark.parametrize(
    "arguments",
    [
        {"values": {"a": float("nan")}}, {"values": {"a": None}}, {"values": {"a": 10**400}}, {"sigmas": {"a": -1}},
        {"sigmas": {"a": "1°"}}, {"sigmas": {"a": "0.1"}}, {"errors": {"c": 1}}, {"correlations": {("a", "c"): 0.5}},
        {"correlations": {"a": 0.5}}, {"sigmas": {"a": 1e200}}, {"formulas": []}, {"formulas": [3]},
    ],
)  # fmt: skip
def test_bad_input_raises_a_value_error(arguments):
    with pytest.raises(InputError) as caught:
        propagate(**{"formulas": ["s = 2*a"], "values": {"a": "1 m"}} | arguments)
    assert isinstance(caught.value, ValueError)


def test_load_and_run(tmp_path):
    storage.save(examples()["open-traverse"].project, tmp_path / "job.survey")
    point = surveycalc.run(surveycalc.load(tmp_path / "job.survey"))["calculations"][0]["points"]["T3"]
    assert [round(point[key], 3) for key in ("y", "x", "sy", "sx")] == [461462.968, 100708.103, 0.136, 0.075]
