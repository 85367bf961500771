"""A long chain is the hardest case for the normal equations: their condition grows with the fourth power of it."""

import math

import numpy as np
import pytest
from pytest import approx

import surveycalc
from surveycalc.project.computing import Computation
from tests.long_traverse import SIGMA_ANGLE, SIGMA_DISTANCE, LongTraverse


def closed_form(legs, leg):
    """For a straight traverse: the angles' redundancy numbers, and each new point's σ across and along the line.

    Its angles have two conditions, on their sum and on their moment about the middle, and these are orthogonal.
    """
    stations = np.arange(legs + 1)
    conditions = np.array([np.ones(legs + 1), stations - legs / 2])
    conditions /= np.linalg.norm(conditions, axis=1)[:, None]
    new = stations[1:-1]
    levers = leg * np.maximum(new[:, None] - stations, 0)
    across = SIGMA_ANGLE * np.linalg.norm(levers - levers @ conditions.T @ conditions, axis=1)
    return (conditions**2).sum(axis=0), across, SIGMA_DISTANCE * np.sqrt(new * (legs - new) / legs)


@pytest.mark.parametrize(("on_earth", "within"), [(False, 1e-4), (True, 2e-3)])
def test_a_straight_traverse_of_2000_legs_has_the_precision_of_its_closed_form(on_earth, within):
    """The closed form is plane, and the grid's scale is up to 1e-4 off one."""
    result = surveycalc.run(LongTraverse(2000, "straight", on_earth).project("network"))["calculations"][-1]
    shares, across, along = closed_form(2000, 100)
    assert [o["redundancy"] for o in result["observations"]] == approx([*shares, *[1 / 2000] * 2000], rel=5 * within)
    axes = np.array([[point["ellipse"][axis] for axis in "ba"] for point in result["points"].values()])
    assert axes == approx(np.sort([across, along], axis=0).T, rel=within)


@pytest.mark.parametrize("shape", ["winding", "uneven", "closed"])
def test_precision_and_redundancy_agree_with_a_qr_factorisation(shape):
    solution = Computation(LongTraverse(400, shape, seed=1).project("network")).outcomes()[-1].result.solution
    orthogonal, triangle = np.linalg.qr((solution.design.whitening @ solution.equations.matrix).toarray())
    assert solution.statistics.redundancy == approx(1 - (orthogonal**2).sum(axis=1), abs=1e-6)
    assert solution.sigmas[solution.design.unknown] == approx(np.linalg.norm(np.linalg.inv(triangle), axis=1))


@pytest.mark.parametrize(
    ("entered_as", "shape", "on_earth"),
    [
        ("traverse", "winding", False),
        ("traverse", "closed", True),
        ("network", "closed", False),
        ("book", "uneven", False),
        ("book", "winding", True),
    ],
)
def test_2000_faultless_legs_give_their_truth(entered_as, shape, on_earth):
    traverse = LongTraverse(2000, shape, on_earth)
    points = surveycalc.run(traverse.project(entered_as))["calculations"][-1]["points"]
    assert len(points) == 1999
    assert max(math.dist((p["y"], p["x"]), traverse.truth[name][:2]) for name, p in points.items()) < 0.001
