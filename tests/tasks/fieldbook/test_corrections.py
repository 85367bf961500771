"""Corrections that a file leaves to the office are applied once."""

import pytest
from pytest import approx

from surveycalc.tasks import FieldBook
from surveycalc.tasks.fieldbook.records import Pointing
from tests.support import messages, solve


def mean(pointing, **settings):
    return solve(FieldBook("Book", pointings=(pointing,), **settings))["means"][0]


def test_the_prism_constant_and_the_ppm_correct_the_slope_distance():
    found = mean(Pointing("A", "B", "0°", "60°", "1000", prism="-30 mm", ppm="20"), curvature=False)
    assert (found["distance"], found["dh"]) == approx((999.99 * 3**0.5 / 2, 999.99 / 2), abs=1e-7)


def test_a_files_scale_gives_way_to_the_books():
    pointing = Pointing("A", "B", "0°", "90°", "1000", scale="0.9996")
    assert mean(pointing)["distance"] == approx(999.6, abs=1e-7)
    assert mean(pointing, scale="0.9999")["distance"] == approx(999.9, abs=1e-7)
    assert "are not applied" in messages(solve(FieldBook("Book", pointings=(pointing,), scale="0.9999")))


@pytest.mark.parametrize("curvature", [False, True])
@pytest.mark.parametrize("distance", [{"horizontal": "1200"}, {"slope": "1300"}])
def test_a_stated_height_difference_stands_as_it_is(distance, curvature):
    pointing = Pointing("A", "B", "0°", instrument_height="1.5", target_height="2.5", rise="499", **distance)
    found = mean(pointing, curvature=curvature)
    assert (found["distance"], found["dh"]) == approx((1200, 499), abs=1e-7)
