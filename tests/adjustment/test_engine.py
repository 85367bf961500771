"""A small spatial network against the textbook's dense formulas, with scipy's minimiser and numerical derivatives."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

from surveycalc.tasks import Inverse, Network
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.network.form import NetworkPoint, Observation, Pair
from tests.support import bearing, solve, true_value

FIXED = {"A": (0, 0, 10), "B": (200, 30, 25)}
NEW = {"P": (40, 150, 70), "Q": (170, 190, -20)}
INSTRUMENT, TARGET = 1.6, 2.1
SIGHTS = [
    # Kind, station, target, and the set of a direction, the backsight of an angle or the face of a zenith angle.
    *(("direction", "P", target, "first") for target in "ABQ"),
    *(("direction", "P", target, "second") for target in "AQ"),
    ("angle", "Q", "P", "B"), ("angle", "A", "B", "Q"),
    ("slope", "A", "P", ""), ("slope", "B", "Q", ""), ("slope", "P", "Q", ""), ("distance", "B", "P", ""),
    ("zenith", "A", "P", "I"), ("zenith", "P", "Q", "II"), ("zenith", "Q", "B", "I"), ("dh", "A", "Q", ""),
]  # fmt: skip
KINDS = np.array([sight[0] for sight in SIGHTS])
ANGULAR = np.isin(KINDS, ("direction", "angle", "zenith"))
SIGMAS = np.where(ANGULAR, 2e-5, 0.003)
CORRELATIONS = {(7, 9): 0.6, (8, 9): -0.3, (5, 6): 0.4}


def computed(unknowns):
    """The unknowns are P, Q and the orientations of the two sets."""
    places = FIXED | {"P": tuple(unknowns[:3]), "Q": tuple(unknowns[3:6])}
    orientations = {"first": unknowns[6], "second": unknowns[7]}
    values = []
    for kind, station, target, detail in SIGHTS:
        start, end = list(places[station]), list(places[target])
        if kind in ("slope", "zenith"):
            start[2] += INSTRUMENT
            end[2] += TARGET
        if kind == "direction":
            value = (bearing(start, end) - orientations[detail]) % math.tau
        else:
            value = true_value(kind, start, end, places.get(detail))
        values.append(math.tau - value if detail == "II" else value)
    return np.array(values)


def derivatives(function, at):
    steps = 1e-4 * np.eye(len(at))
    return np.array([(function(at + step) - function(at - step)) / 2e-4 for step in steps]).T


@pytest.fixture(scope="module")
def dense():
    truth = np.array([*NEW["P"], *NEW["Q"], 0.5, 1.3])
    # Errors of thrice the stated σ keep σ0 a posteriori well away from one.
    observed = computed(truth) + np.random.default_rng(1).normal(0, 3 * SIGMAS)
    correlation = np.eye(len(SIGHTS))
    for (i, j), value in CORRELATIONS.items():
        correlation[i, j] = correlation[j, i] = value
    covariance = correlation * np.outer(SIGMAS, SIGMAS)
    weights = np.linalg.inv(covariance)
    root = np.linalg.cholesky(weights).T
    unknowns = least_squares(lambda x: root @ (computed(x) - observed), truth, "3-point", xtol=1e-15, ftol=1e-15).x
    design, residuals = derivatives(computed, unknowns), computed(unknowns) - observed
    cofactors = np.linalg.inv(design.T @ weights @ design)
    sigma0 = math.sqrt(residuals @ weights @ residuals / (len(SIGHTS) - len(unknowns)))
    return SimpleNamespace(
        observed=observed,
        unknowns=unknowns,
        weights=weights,
        residuals=residuals,
        residual_cofactors=covariance - design @ cofactors @ design.T,
        sigma0=sigma0,
        covariance=sigma0**2 * cofactors,
    )


@pytest.fixture(scope="module")
def form(dense):
    observations = []
    for row, (kind, station, target, detail) in enumerate(SIGHTS):
        unit = "rad" if ANGULAR[row] else "m"
        observations.append(
            Observation(
                kind, station, target, f"{dense.observed[row]:.14f} {unit}", f"{SIGMAS[row]} {unit}",
                set=detail if kind == "direction" else "", backsight=detail if kind == "angle" else "",
                instrument_height=str(INSTRUMENT), target_height=str(TARGET), tag=str(row),
            )
        )  # fmt: skip
    points = [NetworkPoint(name, *map(str, place), "fixed", "fixed") for name, place in FIXED.items()]
    points += [NetworkPoint(name, height="free") for name in NEW]
    return Network(
        points=tuple(points),
        observations=tuple(observations),
        correlations=tuple(Correlation(str(i), str(j), str(value)) for (i, j), value in CORRELATIONS.items()),
        pairs=(Pair("P", "Q"),),
    )


def test_coordinates_and_their_precision(form, dense):
    result = solve(form)
    points = [result["points"][name] for name in NEW]
    assert result["summary"]["sigma0_ratio"] == approx(dense.sigma0)
    assert [point[axis] for point in points for axis in "yxz"] == approx(dense.unknowns[:6], abs=1e-7)
    sigmas = np.sqrt(np.diag(dense.covariance))[:6]
    assert [point["s" + axis] for point in points for axis in "yxz"] == approx(sigmas, rel=1e-5)


def test_the_statistics_of_each_observation(form, dense):
    pull = dense.weights @ dense.residuals
    pull_cofactors = np.diag(dense.weights @ dense.residual_cofactors @ dense.weights)
    expected = {
        "residual": dense.residuals,
        "residual_sigma": dense.sigma0 * np.sqrt(np.diag(dense.residual_cofactors)),
        "redundancy": np.diag(dense.residual_cofactors @ dense.weights),
        "standardized": pull / (dense.sigma0 * np.sqrt(pull_cofactors)),
        "blunder": -pull / pull_cofactors,
    }
    observations = solve(form)["observations"]
    for key, wanted in expected.items():
        assert [observation[key] for observation in observations] == approx(wanted, rel=1e-4), key


def line(unknowns):
    start, end = unknowns[:3], unknowns[3:6]
    return np.array([true_value(kind, start, end) for kind in ("distance", "bearing", "dh")])


def test_a_line_between_two_new_points(form, dense):
    found = solve(form)["lines"][0]
    jacobian = derivatives(line, dense.unknowns)
    sigmas = np.sqrt(np.diag(jacobian @ dense.covariance @ jacobian.T))
    keys = ("distance", "bearing", "rise")
    assert [found[key] for key in keys] == approx(line(dense.unknowns), abs=1e-7)
    assert [found[f"{key}_sigma"] for key in keys] == approx(sigmas, rel=1e-5)
    difference = np.eye(8)[3:5] - np.eye(8)[:2]
    axes = np.sqrt(np.linalg.eigvalsh(difference @ dense.covariance @ difference.T))
    assert [found["ellipse"]["b"], found["ellipse"]["a"]] == approx(axes, rel=1e-5)


def test_correlated_observations_reach_a_later_calculation(form, dense):
    results = solve(form, Inverse(station="P", target="Q"))["results"]
    jacobian = derivatives(line, dense.unknowns)[:2]
    sigmas = np.sqrt(np.diag(jacobian @ dense.covariance @ jacobian.T))
    assert [results["d"]["sigma"], results["nuPQ"]["sigma"]] == approx(sigmas, rel=1e-5)
