import math

import pytest
from pytest import approx

from surveycalc.tasks import Height
from surveycalc.tasks.base.form import Measured, Point
from tests.support import solve


@pytest.mark.parametrize("zenith", ["80°", "280°"])
@pytest.mark.parametrize(("method", "distance"), [("horizontal", 1000), ("slope", 1000 / math.sin(math.radians(80)))])
def test_a_height_with_curvature_and_refraction_in_either_face(zenith, method, distance):
    form = Height(
        station="A", method=method, distance=Measured(repr(distance)), zenith=Measured(zenith), curvature=True
    )
    assert solve(form, A=Point("A", z="300"))["points"]["B"]["z"] == approx(300 + 176.32698 + 0.06828, abs=1e-5)
