import math
from itertools import pairwise

import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.tasks import Traverse
from surveycalc.tasks.base.form import Correlation, Measured
from surveycalc.tasks.traverse.task import Leg
from tests.support import bearing, solve

SECOND = math.radians(1 / 3600)
ROUTE = {
    "A": (-80, 60),
    "B": (0, 0),
    "T1": (120, 30),
    "T2": (190, 150),
    "T3": (330, 110),
    "C": (400, -20),
    "D": (520, 10),
}
CONTROL = {name: ROUTE[name] for name in "ABCD"}


def traverse(names, closure="linked", angles=None, distances=None):
    def turn(i):
        back, at, ahead = (ROUTE[name] for name in names[i : i + 3])
        return Measured(f"{(bearing(at, ahead) - bearing(at, back)) % math.tau + (angles or {}).get(i, 0)!r} rad")

    lengths = [
        math.dist(ROUTE[a], ROUTE[b]) + (distances or {}).get(i, 0) for i, (a, b) in enumerate(pairwise(names[1:-1]))
    ]
    legs = tuple(Leg(names[i + 2], turn(i), Measured(repr(length))) for i, length in enumerate(lengths))
    return Traverse(
        backsight=names[0],
        start=names[1],
        legs=legs,
        closure=closure,
        foresight=names[-1],
        closing_angle=turn(len(legs)),
        angle_sigma='5"',
        distance_sigma="5 mm",
    )


def test_equal_angle_errors_are_balanced_away():
    result = solve(traverse(list(ROUTE), angles=dict.fromkeys(range(5), 2 * SECOND)), **CONTROL)
    assert (result["closure"]["angular"] / SECOND, result["closure"]["passed"]) == (approx(10), True)
    assert tuple(result["closure"]["compass"]["T2"].values()) == approx(ROUTE["T2"], abs=1e-9)
    assert result["summary"]["redundancy"] == 3


def test_the_compass_rule_shares_the_misclosure_by_length():
    closure = solve(traverse(list(ROUTE), distances={0: 0.02}), **CONTROL)["closure"]
    first, share = math.hypot(120, 30), 1 - (math.hypot(120, 30) + 0.02) / closure["length"]
    assert closure["ratio"] == approx(closure["length"] / 0.02)
    assert closure["compass"]["T1"]["y"] == approx(120 + 0.02 * 120 / first * share, abs=1e-9)


@pytest.mark.parametrize(
    ("names", "closure"), [(list(ROUTE), "linked"), (["A", "B", "T1", "T2", "T3", "B", "T1"], "closed")]
)
@pytest.mark.parametrize("i", [1, 2, 3])
def test_a_single_blunder_is_located(i, names, closure):
    assert solve(traverse(names, closure, angles={i: 0.01}), **CONTROL)["closure"]["suspect"] == [names[i + 1]]
    assert solve(traverse(names, closure, distances={i: 1}), **CONTROL)["closure"]["suspect"] == names[i + 1 : i + 3]


@pytest.mark.parametrize(("tolerance", "seconds"), [("", 3 * 5), ('20"', 20)])
def test_the_angular_tolerance_grows_with_the_root_of_the_number_of_angles(tolerance, seconds):
    closure = solve(replace(traverse(list(ROUTE)), angle_tolerance=tolerance), **CONTROL)["closure"]
    assert closure["angular_tolerance"] / SECOND == approx(seconds * math.sqrt(5))


def test_a_loops_misclosure_is_not_shared_with_the_angle_that_orients_it():
    loop = traverse(["A", "B", "T1", "T2", "T3", "B", "T1"], "closed", angles=dict.fromkeys(range(1, 5), 2 * SECOND))
    closure = solve(loop, **CONTROL)["closure"]
    assert closure["angular"] / SECOND == approx(8)
    assert tuple(closure["compass"]["T2"].values()) == approx(ROUTE["T2"], abs=1e-9)


def test_a_misclosure_is_computed_minus_known():
    closure = solve(traverse(list(ROUTE)), **CONTROL | {"C": (400.03, -20.04), "D": (520.03, 9.96)})["closure"]
    for key in ("unbalanced", "linear"):
        assert closure[key] == approx({"y": -0.03, "x": 0.04})


def test_a_correlation_between_two_legs_reaches_the_adjustment():
    """On a straight line vᵀPv is the squared misclosure over the variance of d1 + d2, which is 2σ²(1 + ρ)."""
    legs = tuple(Leg(name, Measured("180°"), Measured("100.004")) for name in "TC")
    form = Traverse(
        backsight="A", start="B", legs=legs, closure="linked", angle_sigma='5"', distance_sigma="5 mm",
        correlations=(Correlation("d1", "d2", "0.6"),),
    )  # fmt: skip
    summary = solve(form, A=(0, -50), B=(0, 0), C=(0, 200))["summary"]
    squares = summary["sigma0_ratio"] ** 2 * summary["redundancy"]
    assert squares == approx(0.008**2 / (2 * 0.005**2 * (1 + 0.6)))
