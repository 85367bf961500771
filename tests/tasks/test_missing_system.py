"""A task that meets measured distances and grid coordinates in a job with no coordinate system."""

import pytest

from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.traverse.task import Leg, Traverse
from tests.support import messages, solve

LEG = Leg("T", Measured("180°", '3"'), Measured("600", "3 mm"))
TRAVERSE = Traverse(backsight="A", start="B", legs=(LEG,))
SETTING_OUT = Inverse(method="setting-out", station="A", backsight="B", targets=("C",))


def warnings(form, east):
    return messages(solve(form, A=(east, 1000), B=(east + 400, 1000), C=(east + 1000, 1000)))


@pytest.mark.parametrize("form", [TRAVERSE, SETTING_OUT])
def test_it_says_how_large_the_error_may_be(form):
    assert "400 ppm, or 400 mm across this job" in warnings(form, 500_000)
    assert warnings(form, 1000) == ""


def test_distances_that_are_on_the_grid_and_a_plain_inverse_need_no_system():
    assert warnings(Traverse(backsight="A", start="B", legs=(LEG,), on_grid=True), 500_000) == ""
    assert warnings(Inverse(station="A", target="C"), 500_000) == ""
