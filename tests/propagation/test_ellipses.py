import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from surveycalc.propagation.ellipses import confidence_factor, probability_inside, standard_ellipses


@given(st.floats(1.1, 9), st.floats(0.01, 3.13))
def test_an_ellipse_is_found_from_its_own_covariance(ratio, bearing):
    major, minor = np.array([[math.sin(bearing), math.cos(bearing)], [math.cos(bearing), -math.sin(bearing)]])
    assert standard_ellipses(ratio**2 * np.outer(major, major) + np.outer(minor, minor)) == approx([ratio, 1, bearing])


def test_the_textbook_factors():
    assert (confidence_factor(0.95), confidence_factor(0.95, 3)) == approx((2.448, 4.371), abs=5e-4)
    assert (probability_inside(1), probability_inside(4.371, 3)) == approx((0.3935, 0.95), abs=5e-5)
