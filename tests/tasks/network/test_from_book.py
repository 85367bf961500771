import math

import pytest
from pytest import approx

from surveycalc.tasks import FieldBook, Network
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.tasks.network.form import Instrument
from tests.support import solve

INSTRUMENT = Instrument(direction='1"', zenith='2"', distance="5 mm + 3 ppm")


def side_shot(zenith, slope):
    pointing = Pointing("A", "P", "20°", f"{zenith}°", str(slope))
    book = FieldBook("Book", pointings=(pointing,), orientations=(Orientation("A", "", "70°"),), curvature=False)
    return solve(book, Network(instrument=INSTRUMENT, field_book="Book"), A=(0, 0, 100))["points"]["P"]


def test_a_setups_orientation_is_added_to_its_directions():
    point = side_shot(90, 50)
    assert (point["y"], point["x"]) == approx((50, 0), abs=1e-6)


@pytest.mark.parametrize(("zenith", "slope"), [(90, 10), (60, 30), (88, 300), (90, 20000)])
def test_the_sigma_of_a_trigonometric_height(zenith, slope):
    """Δh = s·cos z + (1 − k)·d²/2R + i − l in one face, with 0.1/√km for the σ of k and 1 mm for that of i and of l.

    In turn the heights, the distance, the zenith angle and refraction are the largest part.
    """
    flat = slope * math.sin(math.radians(zenith))
    by_distance = math.sqrt(2) * math.cos(math.radians(zenith)) * (0.005 + 3e-6 * slope)
    by_zenith = math.sqrt(2) * flat * math.radians(2 / 3600)
    by_refraction = 0.1 / math.sqrt(flat / 1000) * flat**2 / (2 * 6371000)
    expected = math.hypot(by_distance, by_zenith, by_refraction, 0.001, 0.001)
    assert side_shot(zenith, slope)["sz"] == approx(expected, abs=1e-5)
