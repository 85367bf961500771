import math
import random

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.tasks.base.form import Point
from surveycalc.tasks.cogo.transformation import Match, Transformation
from tests.support import bearing, messages, solve

MATRICES = {
    "rigid": [[0.8, 0.6], [-0.6, 0.8]],
    "helmert": [[1.2, 0.5], [-0.5, 1.2]],
    "affine": [[1.1, 0.3], [-0.2, 0.9]],
}


def transformation(model, seed=None):
    rng = random.Random(seed)
    old = np.array([(0, 0), (300, 20), (280, 250), (-10, 310), (150, 400), (700, 600)]) + 5000.0
    new = old @ np.array(MATRICES[model]).T + (460000, 100000)
    noisy = [[repr(c + (0 if seed is None else rng.gauss(0, 0.01))) for c in place] for place in new.tolist()]
    points = [Match(f"K{i}", *map(repr, place), *(noisy[i] if i < 5 else ())) for i, place in enumerate(old.tolist())]
    return Transformation(model=model, points=tuple(points)), new[5]


@pytest.mark.parametrize("model", MATRICES)
def test_a_transformation_recovers_its_parameters(model):
    form, wanted = transformation(model)
    result = solve(form)
    assert (result["points"]["K5"]["y"], result["points"]["K5"]["x"]) == approx(wanted, abs=1e-7)
    assert (result["results"]["ty"]["value"], result["results"]["tx"]["value"]) == approx((460000, 100000), abs=1e-6)
    if model == "helmert":
        assert (result["results"]["m"]["value"], result["results"]["alpha"]["value"]) == approx(
            (1.3, math.atan2(5, 12))
        )


@pytest.mark.parametrize("model", MATRICES)
def test_a_transformed_points_sigma_is_its_scatter(model):
    points = [solve(transformation(model, seed)[0])["points"]["K5"] for seed in range(250)]
    assert np.std([p["y"] for p in points]) == approx(np.sqrt(np.mean([p["sy"] ** 2 for p in points])), rel=0.12)


def test_common_points_may_come_from_the_register_and_must_not_be_collinear():
    form = Transformation(points=(Match("A", "0", "0"), Match("B", "0", "10"), Match("P", "5", "5")))
    control = {"A": Point("A", "100", "100"), "B": Point("B", "110", "100")}
    assert solve(form, **control)["points"]["P"] == approx({"y": 105, "x": 95})
    line = replace(form, model="affine", points=(*form.points, Match("C", "0", "20", "120", "100")))
    assert "one line" in messages(solve(line, **control))


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("rigid", {"alpha": bearing((0, 0), (0.6, 0.8))}),
        # A step along old y becomes (1.1, −0.2), and one along old x becomes (0.3, 0.9).
        ("affine", {
            "alpha_y": bearing((0, 0), (1.1, -0.2)) - math.pi / 2, "m_y": math.hypot(1.1, -0.2),
            "alpha_x": bearing((0, 0), (0.3, 0.9)), "m_x": math.hypot(0.3, 0.9),
        }),
    ],
)  # fmt: skip
def test_rotations_are_clockwise_and_scales_are_those_of_the_old_axes(model, expected):
    results = solve(transformation(model)[0])["results"]
    assert {name: results[name]["value"] for name in expected} == approx(expected)


def test_the_residuals_and_precision_of_a_rigid_fit_to_a_cross_that_is_too_large():
    """Each arm of 100 m is 1 cm too long, and is turned by 30°. The rotation has the variance σ0² / Σr²."""
    arms = {name: math.radians(90 * i) for i, name in enumerate("NESW")}

    def place(length, towards):
        return f"{length * math.sin(towards):.12f}", f"{length * math.cos(towards):.12f}"

    points = tuple(Match(name, *place(100, arm), *place(100.01, arm + math.pi / 6)) for name, arm in arms.items())
    result = solve(Transformation(model="rigid", points=points))
    sigma0 = math.sqrt(4 * 0.01**2 / (8 - 3))
    assert result["summary"] == approx({"observations": 8, "redundancy": 5, "sigma0": sigma0})
    assert result["residuals"]["N"] == approx({"y": -0.01 / 2, "x": -0.01 * math.sqrt(3) / 2})
    assert result["results"]["alpha"]["sigma"] == approx(sigma0 / math.sqrt(4 * 100**2))
