import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from surveycalc.tasks import Triangle
from surveycalc.tasks.base.form import Measured
from tests.support import bearing, messages, solve

BASE = {"A": (1000, 2000), "B": (1300, 2100), "C": (1350, 1700)}
PLACES = st.tuples(st.integers(600, 1800), st.integers(1300, 2600)).map(lambda p: (p[0] + 0.25, p[1] + 0.125))


@given(PLACES, st.sets(st.integers(0, 5), min_size=3, max_size=3).filter(lambda chosen: min(chosen) < 3))
def test_any_three_elements_give_the_triangle_back(corner, chosen):
    corners = [BASE["A"], BASE["B"], corner]
    sides = [math.dist(corners[i - 2], corners[i - 1]) for i in range(3)]
    turns = [bearing(corners[i], corners[i - 1]) - bearing(corners[i], corners[i - 2]) for i in range(3)]
    elements = sides + [abs(math.remainder(turn, math.tau)) for turn in turns]
    assume(min(elements[3:]) > 0.02)
    given_ones = tuple(
        Measured(f"{v!r} {'m' if i < 3 else 'rad'}" if i in chosen else "") for i, v in enumerate(elements)
    )
    results = solve(Triangle(elements=given_ones))["results"]
    half = sum(sides) / 2
    expected = dict(zip(Triangle().symbols, elements, strict=True))
    expected |= {"O": 2 * half, "S": math.sqrt(half * math.prod(half - side for side in sides))}
    solutions = [{k.removesuffix(s): r["value"] for k, r in results.items() if k.endswith(s)} for s in ("", "_1", "_2")]
    assert any(len(found) == 5 and all(v == approx(expected.get(k)) for k, v in found.items()) for found in solutions)


def triangle(**elements):
    return Triangle(elements=tuple(Measured(elements.get(symbol, "")) for symbol in Triangle().symbols))


def test_an_ambiguous_triangle_has_both_solutions():
    results = solve(triangle(a="5", b="8", alpha="30°"))["results"]
    assert (results["c_1"]["value"], results["c_2"]["value"]) == approx((math.sqrt(48) + 3, math.sqrt(48) - 3))


@pytest.mark.parametrize(
    ("elements", "reason"),
    [
        ({"a": "1", "b": "2", "c": "4"}, "longest"), ({"a": "3", "b": "8", "alpha": "30°"}, "too short"),
        ({"a": "1", "beta": "100°", "gamma": "90°"}, "half turn"), ({"a": "1", "b": "1"}, "exactly three"),
        ({"alpha": "60°", "beta": "60°", "gamma": "60°"}, "not the size"),
        ({"a": "-1", "b": "1", "c": "1"}, "above zero"),
    ],
)  # fmt: skip
def test_impossible_triangles(elements, reason):
    assert reason in messages(solve(triangle(**elements)))
