"""Slope distances and zenith angles in a network that seeks no heights."""

import math

from msgspec.structs import replace
from pytest import approx

from surveycalc.project.blunders import without_blunders
from surveycalc.project.computing import Computation
from surveycalc.tasks.network.form import NetworkPoint
from tests.support import SIGMA_ANGLE, SIGMA_LENGTH, messages, project_of, simulate, solve, spoiled

TRUTH = {"A": (0, 0, 0), "B": (200, 0, 20), "C": (90, 160, -15), "D": (-60, 90, 5), "S": (80, 60, 30)}


def free_station(targets, **settings):
    sights = [(kind, "S", target) for kind in ("slope", "zenith", "direction") for target in targets]
    form = simulate({name: TRUTH[name] for name in targets + "S"}, sights, fixed=targets, **settings)
    return replace(form, points=tuple(NetworkPoint(p.name, p.y, p.x, plane=p.plane) for p in form.points))


def test_they_count_as_horizontal_distances():
    result = solve(free_station("AB"))
    assert (result["points"]["S"]["y"], result["points"]["S"]["x"]) == approx((80, 60), abs=1e-6)
    distance = result["observations"][-2]
    assert distance["value"] == approx(100)
    assert distance["sigma"] == approx(math.hypot(SIGMA_LENGTH * 100 / math.hypot(100, 30), 30 * SIGMA_ANGLE), rel=1e-5)
    assert "serve as horizontal distances" in messages(result)


def test_a_gama_local_file_leaves_them_out_unless_it_needs_them():
    assert solve(free_station("ABC", plane_format=True))["summary"]["redundancy"] == 0
    assert solve(free_station("ABC"))["summary"]["redundancy"] == 3
    assert solve(free_station("AB", plane_format=True))["points"]["S"]["y"] == approx(80)


def test_a_blunder_is_left_out_in_the_row_that_was_typed():
    form = spoiled(free_station("ABCD", seed=1), 2, 0.3)
    cleaned = without_blunders(Computation(project_of(form)), 0)[0].calculations[0]
    assert cleaned.observations == (
        *form.observations[:2],
        replace(form.observations[2], used=False),
        *form.observations[3:],
    )
