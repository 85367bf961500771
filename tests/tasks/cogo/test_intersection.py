import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from msgspec.structs import replace
from pytest import approx

from surveycalc.tasks import Intersection
from surveycalc.tasks.base.form import Measured
from tests.support import bearing, messages, solve

BASE = {"A": (1000, 2000), "B": (1300, 2100), "C": (1350, 1700)}
PLACES = st.tuples(st.integers(600, 1800), st.integers(1300, 2600)).map(lambda p: (p[0] + 0.25, p[1] + 0.125))


def angle(radians):
    return Measured(f"{radians!r} rad")


def place_of(result, name="T"):
    return result["points"][name]["y"], result["points"][name]["x"]


@given(PLACES, st.sampled_from(["angles", "bearings", "distances", "resection"]))
def test_every_intersection_finds_the_point_that_was_measured(true, method):
    a, b, c = BASE.values()
    turn = math.remainder(bearing(a, true) - bearing(a, b), math.tau)
    assume(abs(math.sin(turn)) > 0.01)
    form = Intersection(
        method=method, side="right" if turn > 0 else "left", first="A", second="B", third="C",
        alpha=angle(abs(turn)), beta=angle(abs(math.remainder(bearing(b, true) - bearing(b, a), math.tau))),
        first_bearing=angle(bearing(a, true)), second_bearing=angle(bearing(b, true)),
        first_distance=Measured(repr(math.dist(a, true))), second_distance=Measured(repr(math.dist(b, true))),
    )  # fmt: skip
    if method == "resection":
        to_a, to_b, to_c = (bearing(true, known) for known in (a, b, c))
        form = replace(form, alpha=angle((to_b - to_a) % math.tau), beta=angle((to_c - to_b) % math.tau))
    assert place_of(solve(form, **BASE)) == approx(true, abs=1e-6)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"alpha": "60°", "beta": "120°"}, "parallel"),
        ({"alpha": "70°", "beta": "120°"}, "move apart"),
        ({"method": "bearings", "first_bearing": "10°", "second_bearing": "190°"}, "parallel"),
        ({"method": "bearings", "first_bearing": "350°", "second_bearing": "10°"}, "move apart"),
        ({"method": "distances", "first_distance": "40", "second_distance": "50"}, "too short"),
        ({"method": "distances", "first_distance": "400", "second_distance": "50"}, "inside the other"),
        ({"method": "distances", "first_distance": "40", "second_distance": "60"}, "only touch"),
        ({"method": "resection", "alpha": "315°", "beta": "315°"}, "danger circle"),
        ({"method": "resection", "alpha": "150°", "beta": "330°"}, "No place"),
    ],
)
def test_each_impossible_intersection_has_its_own_message(fields, reason):
    fields = {key: text if key == "method" else Measured(text) for key, text in fields.items()}
    result = solve(Intersection(first="A", second="B", third="C", **fields), A=(0, 0), B=(100, 0), C=(100, 100))
    assert result["status"] == "failed"
    assert reason in messages(result)
