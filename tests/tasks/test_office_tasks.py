import cmath
import math
import random
from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.project.edits import put
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.cogo.transformation import Match, Transformation
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.traverse.task import Leg, Traverse
from tests.support import bearing, messages, outcome_of, solve

SECOND = math.radians(1 / 3600)
TARGETS = {"B": 0.0, "P": 75.0, "Q": 359.9999}


def rounds(*zeros, collimation=10, index=-6):
    pointings = []
    for zero in zeros:
        for sign, order in ((1, TARGETS), (-1, reversed(TARGETS))):
            for name in order:
                direction = (TARGETS[name] + zero + sign * collimation / 3600 + 90 * (1 - sign)) % 360
                pointings.append(Pointing("A", name, f"{direction}°", f"{(sign * 88 + index / 3600) % 360}°", "100"))
    return FieldBook(pointings=tuple(pointings), curvature=False)


def test_means_are_free_of_instrument_errors_and_of_a_turned_circle():
    reduction = outcome_of(rounds(0, 60, 120)).reduction
    setup = reduction.setups["A", ""]
    assert (setup.rounds, setup.collimation / SECOND, setup.index_error / SECOND) == approx((3, 10, -6))
    for item, wanted in zip(reduction.reduced, TARGETS.values(), strict=True):
        assert math.remainder(item.mean.direction - math.radians(wanted), math.tau) == approx(0, abs=1e-12)
        assert (item.distance, item.rise) == approx(
            (100 * math.sin(math.radians(88)), 100 * math.cos(math.radians(88)))
        )
        assert item.mean.spreads == approx((0, 0, 0), abs=1e-9)
    assert reduction.problems == []


@pytest.mark.parametrize(("field", "text"), [("slope", "100.5"), ("direction", "135.1°"), ("zenith", "88.1°")])
def test_an_outlier_is_marked_at_its_cell_and_can_be_left_out(field, text):
    form = put(rounds(0, 60, 120), ("pointings", 7, field), text)
    assert [problem.cell[-2:] for problem in outcome_of(form).problems] == [(7, field)]
    mended = outcome_of(put(form, ("pointings", 7, "used"), False))
    assert (mended.problems, math.degrees(mended.reduction.reduced[1].mean.direction)) == ([], approx(75, abs=1e-3))


def test_curvature_and_refraction_against_exact_geometry():
    radius, k, arc = 6371000, 0.13, 2000 / 6371000
    start, end = complex(0, radius + 300), cmath.rect(radius + 420, math.pi / 2 - arc)
    zenith = math.pi / 2 - cmath.phase(end - start) - k * arc / 2
    pointing = Pointing(
        "A", "B", "0°", f"{zenith!r} rad", repr(abs(end - start)), instrument_height="1.5", target_height="2"
    )
    mean = solve(FieldBook(pointings=(pointing,), height="360"))["means"][0]
    assert (mean["distance"], mean["dh"]) == approx((2000, 119.5), abs=1e-3)


def test_the_scale_of_the_slovene_grid():
    book = FieldBook(pointings=(Pointing("A", "B", horizontal="1000"),), epsg="3794", height="0")
    expected = 0.9999 * (1 + (100000 / 0.9999) ** 2 / (2 * 6379000**2))
    assert solve(book, A=(600000, 130000))["means"][0]["distance"] == approx(1000 * expected, abs=1e-4)
    assert "outside the area" in messages(solve(book, A=(130000, 600000)))
    assert "not the EPSG code" in messages(solve(replace(book, epsg="4326"), A=(600000, 130000)))


ROUTE = {
    "A": (-80, 60),
    "B": (0, 0),
    "T1": (120, 30),
    "T2": (190, 150),
    "T3": (330, 110),
    "C": (400, -20),
    "D": (520, 10),
}
CONTROL = {name: ROUTE[name] for name in "ABCD"}


def traverse(names, closure="linked", angles=None, distances=None):
    def turn(i):
        back, at, ahead = (ROUTE[name] for name in names[i : i + 3])
        return Measured(f"{(bearing(at, ahead) - bearing(at, back)) % math.tau + (angles or {}).get(i, 0)!r} rad")

    lengths = [
        math.dist(ROUTE[a], ROUTE[b]) + (distances or {}).get(i, 0) for i, (a, b) in enumerate(pairwise(names[1:-1]))
    ]
    legs = tuple(Leg(names[i + 2], turn(i), Measured(repr(length))) for i, length in enumerate(lengths))
    return Traverse(
        backsight=names[0],
        start=names[1],
        legs=legs,
        closure=closure,
        foresight=names[-1],
        closing_angle=turn(len(legs)),
        angle_sigma='5"',
        distance_sigma="5 mm",
    )


def test_equal_angle_errors_are_balanced_away():
    result = solve(traverse(list(ROUTE), angles=dict.fromkeys(range(5), 2 * SECOND)), **CONTROL)
    assert (result["closure"]["angular"] / SECOND, result["closure"]["passed"]) == (approx(10), True)
    assert tuple(result["closure"]["compass"]["T2"].values()) == approx(ROUTE["T2"], abs=1e-9)
    assert result["summary"]["redundancy"] == 3


def test_the_compass_rule_shares_the_misclosure_by_length():
    closure = solve(traverse(list(ROUTE), distances={0: 0.02}), **CONTROL)["closure"]
    first, share = math.hypot(120, 30), 1 - (math.hypot(120, 30) + 0.02) / closure["length"]
    assert closure["ratio"] == approx(closure["length"] / 0.02)
    assert closure["compass"]["T1"]["y"] == approx(120 + 0.02 * 120 / first * share, abs=1e-9)


@pytest.mark.parametrize(
    ("names", "closure"), [(list(ROUTE), "linked"), (["A", "B", "T1", "T2", "T3", "B", "T1"], "closed")]
)
@pytest.mark.parametrize("i", [1, 2, 3])
def test_a_single_blunder_is_located(i, names, closure):
    assert solve(traverse(names, closure, angles={i: 0.01}), **CONTROL)["closure"]["suspect"] == [names[i + 1]]
    assert solve(traverse(names, closure, distances={i: 1}), **CONTROL)["closure"]["suspect"] == names[i + 1 : i + 3]


MATRICES = {
    "rigid": [[0.8, 0.6], [-0.6, 0.8]],
    "helmert": [[1.2, 0.5], [-0.5, 1.2]],
    "affine": [[1.1, 0.3], [-0.2, 0.9]],
}


def transformation(model, seed=None):
    rng = random.Random(seed)
    old = np.array([(0, 0), (300, 20), (280, 250), (-10, 310), (150, 400), (700, 600)]) + 5000.0
    new = old @ np.array(MATRICES[model]).T + (460000, 100000)
    noisy = [[repr(c + (0 if seed is None else rng.gauss(0, 0.01))) for c in place] for place in new.tolist()]
    points = [Match(f"K{i}", *map(repr, place), *(noisy[i] if i < 5 else ())) for i, place in enumerate(old.tolist())]
    return Transformation(model=model, points=tuple(points)), new[5]


@pytest.mark.parametrize("model", MATRICES)
def test_a_transformation_recovers_its_parameters(model):
    form, wanted = transformation(model)
    result = solve(form)
    assert (result["points"]["K5"]["y"], result["points"]["K5"]["x"]) == approx(wanted, abs=1e-7)
    assert (result["results"]["ty"]["value"], result["results"]["tx"]["value"]) == approx((460000, 100000), abs=1e-6)
    if model == "helmert":
        assert (result["results"]["m"]["value"], result["results"]["alpha"]["value"]) == approx(
            (1.3, math.atan2(5, 12))
        )


@pytest.mark.parametrize("model", MATRICES)
def test_a_transformed_points_sigma_is_its_scatter(model):
    points = [solve(transformation(model, seed)[0])["points"]["K5"] for seed in range(250)]
    assert np.std([p["y"] for p in points]) == approx(np.sqrt(np.mean([p["sy"] ** 2 for p in points])), rel=0.12)


def test_common_points_may_come_from_the_register_and_must_not_be_collinear():
    form = Transformation(points=(Match("A", "0", "0"), Match("B", "0", "10"), Match("P", "5", "5")))
    control = {"A": Point("A", "100", "100"), "B": Point("B", "110", "100")}
    assert solve(form, **control)["points"]["P"] == approx({"y": 105, "x": 95})
    line = replace(form, model="affine", points=(*form.points, Match("C", "0", "20", "120", "100")))
    assert "one line" in messages(solve(line, **control))
