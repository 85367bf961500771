import math

import pytest
from pytest import approx

from surveycalc.tasks import Area
from tests.support import messages, solve


@pytest.mark.parametrize("order", ["ABCD", "DCBA", "ABCDA"])
def test_an_area_is_positive_either_way_round(order):
    results = solve(Area(corners=tuple(order)), A=(0, 0), B=(40, 0), C=(40, 30), D=(0, 30))["results"]
    assert (results["S"]["value"], results["O"]["value"]) == (1200, 140)


def test_a_polygon_of_many_corners():
    ring = {
        f"C{i}": (5e5 + 50 * math.sin(math.tau * i / 300), 1e5 + 50 * math.cos(math.tau * i / 300)) for i in range(300)
    }
    assert solve(Area(corners=tuple(ring)), **ring)["results"]["S"]["value"] == approx(
        150 * 2500 * math.sin(math.tau / 300)
    )


@pytest.mark.parametrize(
    ("order", "sides"), [("ACBD", "A–C meets side B–D"), ("ABCED", "A–B meets side C–E"), ("ABE", "A–B meets side B–E")]
)
def test_a_boundary_that_crosses_or_touches_itself_is_refused(order, sides):
    result = solve(Area(corners=tuple(order)), A=(0, 0), B=(40, 0), C=(40, 30), D=(0, 30), E=(20, 0))
    assert result["status"] == "failed"
    assert sides in messages(result)
