import math
from statistics import stdev

import pytest
from pytest import approx

from surveycalc.tasks.fieldbook.faces import FaceErrors
from surveycalc.tasks.fieldbook.readings import Reading, split_into_rounds
from surveycalc.tasks.fieldbook.rounds import reduce_setup

SECOND = math.radians(1 / 3600)


def setup_of(seconds, distances):
    """Repeated readings to one target, with these directions past one radian."""
    readings = [
        Reading(row, "B", False, 1 + offset * SECOND, math.pi / 2, distance, math.nan, 0)
        for row, (offset, distance) in enumerate(zip(seconds, distances, strict=True))
    ]
    return reduce_setup(split_into_rounds(readings), FaceErrors())


def test_the_spread_is_the_sample_standard_deviation():
    seconds, distances = [0, 1, 2, 9], [100.001, 100.002, 100.002, 100.007]
    assert setup_of(seconds, distances).means[0].spreads == approx((stdev(seconds) * SECOND, 0, stdev(distances)))


@pytest.mark.parametrize(("last", "outliers"), [(70, []), (78, [8])])
def test_an_outlier_lies_beyond_five_robust_sigmas(last, outliers):
    """The median deviation is 10″, which a normal distribution has at a σ of 14.83″."""
    setup = setup_of([0, 0, 0, -10, 10, -10, 10, -10, last], [500] * 9)
    assert [outlier.row for outlier in setup.outliers] == outliers


@pytest.mark.parametrize(("distance", "outliers"), [(5, []), (10, [2])])
def test_two_millimetres_at_the_target_are_no_outlier(distance, outliers):
    """A minute of arc is 1.5 mm at 5 m, and 2.9 mm at 10 m."""
    assert [outlier.row for outlier in setup_of([0, 0, 60], [distance] * 3).outliers] == outliers
