import math

from pytest import approx

from surveycalc.tasks import Inverse
from surveycalc.tasks.base.form import Measured
from tests.support import solve

BASE = {"A": (1000, 2000), "B": (1300, 2100), "C": (1350, 1700)}


def place_of(result, name="T"):
    return result["points"][name]["y"], result["points"][name]["x"]


def test_setting_out_undoes_a_polar_point():
    polar = Inverse(
        method="polar", station="A", backsight="B", angle=Measured("250°", '5"'), distance=Measured("80", "3 mm")
    )
    results = solve(polar, Inverse(method="setting-out", station="A", backsight="B", targets=("T",)), **BASE)["results"]
    assert (results["d_T"]["value"], results["d_T"]["sigma"]) == approx((80, 0.003))
    assert (results["beta_T"]["value"], results["beta_T"]["sigma"]) == approx(
        (math.radians(250), math.radians(5 / 3600))
    )


def test_a_polar_point_by_bearing():
    form = Inverse(method="polar", station="A", angle=Measured("100 gon"), distance=Measured("80"))
    assert place_of(solve(form, **BASE)) == approx((1080, 2000))
