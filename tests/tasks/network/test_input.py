import numpy as np
from pytest import approx

from surveycalc.tasks import Network
from surveycalc.tasks.network.form import Instrument, NetworkPoint, Observation
from tests.support import solve


def test_instrument_defaults():
    instrument = Instrument(bearing="0.00001 rad", distance="2 mm + 2 ppm", centring="1 mm", levelling="3 mm")
    points = (NetworkPoint("A", "0", "0", "0", "fixed", "fixed"), NetworkPoint("B", height="free"))
    sights = (
        Observation("bearing", "A", "B", "0°"),
        Observation("distance", "A", "B", "500"),
        Observation("dh", "A", "B", "1", length="4 km"),
    )
    point = solve(Network(points=points, observations=sights, instrument=instrument))["points"]["B"]
    assert [point["sy"], point["sx"], point["sz"]] == approx(np.sqrt([25 + 2, 9 + 2, 36]) / 1000)


def test_a_weighted_point_and_a_single_fixed_coordinate():
    points = (
        NetworkPoint("A", "0", "0", plane="weighted", sy="3 mm", sx="3 mm"),
        NetworkPoint("B", "0", "9", plane="fixed/free"),
    )
    result = solve(Network(points=points, observations=(Observation("distance", "A", "B", "10", "4 mm"),)))
    assert (result["points"]["B"]["x"], result["points"]["B"]["sx"]) == approx((10, 0.005))


def test_the_user_can_stop_after_the_first_iteration_from_typed_coordinates():
    points = (NetworkPoint("A", "0", "0", plane="fixed"), NetworkPoint("B", "0", "10"))
    sights = (Observation("distance", "A", "B", "20"), Observation("bearing", "A", "B", "0.1 rad"))
    point = solve(Network(points=points, observations=sights, weights="unit", mode="first-iteration"))["points"]["B"]
    assert (point["y"], point["x"]) == approx((1, 20))
