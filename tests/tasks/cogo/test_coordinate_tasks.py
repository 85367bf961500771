import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from msgspec.structs import replace
from pytest import approx

from surveycalc.project.examples.course import course_examples
from surveycalc.tasks.base.derivation import EquationTask
from surveycalc.tasks.base.form import Correlation, Measured, Point
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.height import Height
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.cogo.triangle import Triangle
from surveycalc.tasks.formula.task import Formula, as_formula
from surveycalc.tasks.traverse.task import Leg, Traverse
from tests.support import bearing, messages, outcome_of, solve

BASE = {"A": (1000, 2000), "B": (1300, 2100), "C": (1350, 1700)}
PLACES = st.tuples(st.integers(600, 1800), st.integers(1300, 2600)).map(lambda p: (p[0] + 0.25, p[1] + 0.125))


def angle(radians):
    return Measured(f"{radians!r} rad")


def place_of(result, name="T"):
    return result["points"][name]["y"], result["points"][name]["x"]


@given(PLACES, st.sampled_from(["angles", "bearings", "distances", "resection"]))
def test_every_intersection_finds_the_point_that_was_measured(true, method):
    a, b, c = BASE.values()
    turn = math.remainder(bearing(a, true) - bearing(a, b), math.tau)
    assume(abs(math.sin(turn)) > 0.01)
    form = Intersection(
        method=method, side="right" if turn > 0 else "left", first="A", second="B", third="C",
        alpha=angle(abs(turn)), beta=angle(abs(math.remainder(bearing(b, true) - bearing(b, a), math.tau))),
        first_bearing=angle(bearing(a, true)), second_bearing=angle(bearing(b, true)),
        first_distance=Measured(repr(math.dist(a, true))), second_distance=Measured(repr(math.dist(b, true))),
    )  # fmt: skip
    if method == "resection":
        to_a, to_b, to_c = (bearing(true, known) for known in (a, b, c))
        form = replace(form, alpha=angle((to_b - to_a) % math.tau), beta=angle((to_c - to_b) % math.tau))
    assert place_of(solve(form, **BASE)) == approx(true, abs=1e-6)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"alpha": "60°", "beta": "120°"}, "parallel"),
        ({"alpha": "70°", "beta": "120°"}, "move apart"),
        ({"method": "bearings", "first_bearing": "10°", "second_bearing": "190°"}, "parallel"),
        ({"method": "bearings", "first_bearing": "350°", "second_bearing": "10°"}, "move apart"),
        ({"method": "distances", "first_distance": "40", "second_distance": "50"}, "too short"),
        ({"method": "distances", "first_distance": "400", "second_distance": "50"}, "inside the other"),
        ({"method": "distances", "first_distance": "40", "second_distance": "60"}, "only touch"),
        ({"method": "resection", "alpha": "315°", "beta": "315°"}, "danger circle"),
        ({"method": "resection", "alpha": "150°", "beta": "330°"}, "No place"),
    ],
)
def test_each_impossible_intersection_has_its_own_message(fields, reason):
    fields = {key: text if key == "method" else Measured(text) for key, text in fields.items()}
    result = solve(Intersection(first="A", second="B", third="C", **fields), A=(0, 0), B=(100, 0), C=(100, 100))
    assert result["status"] == "failed"
    assert reason in messages(result)


@given(PLACES, st.sets(st.integers(0, 5), min_size=3, max_size=3).filter(lambda chosen: min(chosen) < 3))
def test_any_three_elements_give_the_triangle_back(corner, chosen):
    corners = [BASE["A"], BASE["B"], corner]
    sides = [math.dist(corners[i - 2], corners[i - 1]) for i in range(3)]
    turns = [bearing(corners[i], corners[i - 1]) - bearing(corners[i], corners[i - 2]) for i in range(3)]
    elements = sides + [abs(math.remainder(turn, math.tau)) for turn in turns]
    assume(min(elements[3:]) > 0.02)
    given_ones = tuple(
        Measured(f"{v!r} {'m' if i < 3 else 'rad'}" if i in chosen else "") for i, v in enumerate(elements)
    )
    results = solve(Triangle(elements=given_ones))["results"]
    half = sum(sides) / 2
    expected = dict(zip(Triangle().symbols, elements, strict=True))
    expected |= {"O": 2 * half, "S": math.sqrt(half * math.prod(half - side for side in sides))}
    solutions = [{k.removesuffix(s): r["value"] for k, r in results.items() if k.endswith(s)} for s in ("", "_1", "_2")]
    assert any(len(found) == 5 and all(v == approx(expected.get(k)) for k, v in found.items()) for found in solutions)


def triangle(**elements):
    return Triangle(elements=tuple(Measured(elements.get(symbol, "")) for symbol in Triangle().symbols))


def test_an_ambiguous_triangle_has_both_solutions():
    results = solve(triangle(a="5", b="8", alpha="30°"))["results"]
    assert (results["c_1"]["value"], results["c_2"]["value"]) == approx((math.sqrt(48) + 3, math.sqrt(48) - 3))


@pytest.mark.parametrize(
    ("elements", "reason"),
    [
        ({"a": "1", "b": "2", "c": "4"}, "longest"), ({"a": "3", "b": "8", "alpha": "30°"}, "too short"),
        ({"a": "1", "beta": "100°", "gamma": "90°"}, "half turn"), ({"a": "1", "b": "1"}, "exactly three"),
        ({"alpha": "60°", "beta": "60°", "gamma": "60°"}, "not the size"),
        ({"a": "-1", "b": "1", "c": "1"}, "above zero"),
    ],
)  # fmt: skip
def test_impossible_triangles(elements, reason):
    assert reason in messages(solve(triangle(**elements)))


@pytest.mark.parametrize("order", ["ABCD", "DCBA", "ABCDA"])
def test_an_area_is_positive_either_way_round(order):
    results = solve(Area(corners=tuple(order)), A=(0, 0), B=(40, 0), C=(40, 30), D=(0, 30))["results"]
    assert (results["S"]["value"], results["O"]["value"]) == (1200, 140)


def test_a_polygon_of_many_corners():
    ring = {
        f"C{i}": (5e5 + 50 * math.sin(math.tau * i / 300), 1e5 + 50 * math.cos(math.tau * i / 300)) for i in range(300)
    }
    assert solve(Area(corners=tuple(ring)), **ring)["results"]["S"]["value"] == approx(
        150 * 2500 * math.sin(math.tau / 300)
    )


@pytest.mark.parametrize(
    ("order", "sides"), [("ACBD", "A–C meets side B–D"), ("ABCED", "A–B meets side C–E"), ("ABE", "A–B meets side B–E")]
)
def test_a_boundary_that_crosses_or_touches_itself_is_refused(order, sides):
    result = solve(Area(corners=tuple(order)), A=(0, 0), B=(40, 0), C=(40, 30), D=(0, 30), E=(20, 0))
    assert result["status"] == "failed"
    assert sides in messages(result)


@pytest.mark.parametrize("zenith", ["80°", "280°"])
@pytest.mark.parametrize(("method", "distance"), [("horizontal", 1000), ("slope", 1000 / math.sin(math.radians(80)))])
def test_a_height_with_curvature_and_refraction_in_either_face(zenith, method, distance):
    form = Height(
        station="A", method=method, distance=Measured(repr(distance)), zenith=Measured(zenith), curvature=True
    )
    assert solve(form, A=Point("A", z="300"))["points"]["B"]["z"] == approx(300 + 176.32698 + 0.06828, abs=1e-5)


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


@pytest.mark.parametrize(
    "key",
    [k for k, e in course_examples().items() if isinstance(e.form, EquationTask) and not isinstance(e.form, Formula)],
)
def test_a_task_opened_as_formulas_gives_the_same_results(key):
    form, register = course_examples()[key]
    points = {point.name: point for point in register}
    written = solve(form, as_formula(form, outcome_of(form, **points).derivation), **points)["results"]
    for name, result in solve(form, **points)["results"].items():
        for quantity, expected in result.items():
            assert written[name][quantity] == approx(expected, abs=1e-12)
