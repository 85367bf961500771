import math

import numpy as np
from msgspec.structs import replace
from pytest import approx

from tests.support import braced, solve


def test_the_datum_points_neither_shift_nor_turn_as_a_whole():
    names = ("P0_0", "P0_2", "P1_1")
    truth, form = braced(fixed=(), datum=names, approximate=True)
    points = solve(form)["points"]
    given = np.array([truth[name] for name in names])
    moves = np.array([(points[name]["y"], points[name]["x"]) for name in names]) - given
    arms = given - given.mean(axis=0)
    assert abs(moves).max() > 1e-4
    assert moves.sum(axis=0) == approx([0, 0], abs=1e-8)
    assert (arms[:, 0] * moves[:, 1] - arms[:, 1] * moves[:, 0]).sum() == approx(0, abs=1e-6)


def test_a_free_network_is_the_same_when_its_directions_are_read_anticlockwise():
    form = braced(fixed=(), approximate=True)[1]
    mirrored = tuple(
        replace(o, value=f"{math.tau - float(o.value.split()[0])!r} rad") if o.kind == "direction" else o
        for o in form.observations
    )
    clockwise, anticlockwise = solve(form), solve(replace(form, observations=mirrored, clockwise=False))
    assert anticlockwise["summary"]["defect"] == 3
    for name, point in clockwise["points"].items():
        for key in ("y", "x", "sy", "sx"):
            assert anticlockwise["points"][name][key] == approx(point[key], rel=0, abs=1e-7)
