from pytest import approx

from surveycalc.tasks import Traverse
from surveycalc.tasks.base.form import Correlation, Measured, Point
from surveycalc.tasks.traverse.task import Leg
from tests.support import messages, solve


def straight(*distances, **fields):
    legs = tuple(Leg(f"T{i}", Measured("180°"), Measured(d)) for i, d in enumerate(distances, 1))
    return Traverse(backsight="A", start="B", legs=legs, **fields)


def test_a_traverse_stands_as_far_as_its_first_bad_leg():
    result = solve(straight("10", "1o", "10"), A=(0, 0), B=(0, 10))
    assert list(result["points"]) == ["T1"]
    assert "“o” in “1o” is not a unit" in messages(result)
    assert "only as far as T1" in messages(result)


def test_the_sigma_of_a_known_point_and_a_correlation_reach_the_result():
    form = straight("10", "10", distance_sigma="3 mm", angle_sigma='0"', correlations=(Correlation("d1", "d2", "1"),))
    assert solve(form, A=(0, 0), B=Point("B", "0", "10", sx="8 mm"))["points"]["T2"]["sx"] == approx(0.010)


def test_a_forgotten_sigma_is_pointed_out():
    assert "beta: no standard deviation" in messages(solve(straight("10", distance_sigma="3 mm"), A=(0, 0), B=(0, 10)))


def test_points_with_awkward_names_keep_them():
    legs = tuple(Leg(name, Measured("180°"), Measured("1")) for name in ("=1+1<b>", "007", "7 7", "77", "č"))
    result = solve(Traverse(backsight="A", start="B", legs=legs), A=(0, 0), B=(0, 10))
    assert {name: point["x"] for name, point in result["points"].items()} == {
        leg.to: 11 + i for i, leg in enumerate(legs)
    }


def test_a_legs_own_sigmas_go_before_the_defaults():
    leg = Leg("T", Measured("180°", "0.0001 rad"), Measured("100", "2 mm"))
    form = Traverse(backsight="A", start="B", legs=(leg,), angle_sigma="1°", distance_sigma="1 m")
    point = solve(form, A=(0, 0), B=(0, 10))["points"]["T"]
    assert (point["sy"], point["sx"]) == approx((0.01, 0.002))
