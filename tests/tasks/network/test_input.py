import math

import numpy as np
import pytest
from pytest import approx

from surveycalc.tasks import Inverse, Network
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


def sigma_of(observation, **settings):
    """The σ that this observation gets, on a sight from A to B that is 300 m long and rises by 400 m."""
    points = (NetworkPoint("A", "0", "0", "0", "fixed", "fixed"), NetworkPoint("B", "0", "300", "400", height="free"))
    vector = (("dy", "0"), ("dx", "300"), ("dz", "400"))
    others = (Observation(kind, "A", "B", value, "1 m") for kind, value in vector)
    return solve(Network(points=points, observations=(observation, *others), **settings))["observations"][0]["sigma"]


def test_centring_counts_only_in_the_plane_and_only_with_a_default_sigma():
    instrument = Instrument(distance="2 mm", centring="5 mm")
    along = 0.005 * 300 / 500
    assert sigma_of(Observation("slope", "A", "B", "500"), instrument=instrument) == approx(
        math.hypot(0.002, along, along)
    )
    assert sigma_of(Observation("slope", "A", "B", "500", "1 mm"), instrument=instrument) == approx(0.001)


@pytest.mark.parametrize(("kind", "sigma"), [("distance", 0.004), ("slope", 0.006)])
def test_a_planned_distance_takes_its_ppm_from_the_coordinates(kind, sigma):
    assert sigma_of(Observation(kind, "A", "B", "", "1 mm + 10 ppm"), mode="plan") == approx(sigma)


def test_points_go_in_and_out_of_a_network_whose_axes_point_south_and_west():
    points = (NetworkPoint("A", plane="fixed"), NetworkPoint("P"))
    vector = (Observation("dy", "A", "P", "30", "1 mm"), Observation("dx", "A", "P", "40", "1 mm"))
    form = Network(points=points, observations=vector, axes="sw")
    point = solve(form, A=(100, 200))["points"]["P"]
    assert (point["y"], point["x"]) == approx((-70, -160))
    results = solve(form, Inverse(station="A", target="P"), A=(100, 200))["results"]
    assert (results["d"]["value"], results["nuAP"]["value"]) == approx((50, math.pi + math.atan(30 / 40)))
