import json
import random

import pytest
from msgspec.structs import replace

from surveycalc.project.edits import put
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.figure import Mark
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Display
from tests.support import both_ways, braced, grid, largest_miss, messages, one_way, outcome_of, simulate, solve

EXTRA = {"X": (460600, 100500), "Y": (460700, 100380), "Z": (460780, 100560)}
TRIANGLE = one_way("distance", ["XY", "YZ", "ZX"]) + both_ways("direction", ["XY", "YZ", "ZX"])
HINGE = one_way("distance", [("P2_2", "X"), ("P2_2", "Y"), ("P2_2", "Z")])
FAULTS = {
    "never observed": ("X", [], "never observed"),
    "one direction": ("X", [("direction", "P1_2", "X")], "only 1 × direction"),
    "one distance": ("X", [("distance", "P1_2", "X")], "only 1 × distance"),
    "the same distance twice": ("X", both_ways("distance", [("P1_2", "X")]), "not determined"),
    "a chain": ("XY", [("distance", "P1_2", "X"), ("distance", "X", "Y")], "not determined"),
    "disconnected": ("XYZ", TRIANGLE, "no observation connects"),
    "hinged": ("XYZ", TRIANGLE + HINGE, "hinge on P2_2"),
    "on two rods": ("XYZ", [*TRIANGLE, ("distance", "P2_2", "X"), ("distance", "P1_2", "Y")], "room to move"),
}


@pytest.mark.parametrize("approximate", [True, False])
@pytest.mark.parametrize("fixed", [("P0_0", "P0_2"), ()])
@pytest.mark.parametrize("fault", FAULTS)
def test_loose_points_are_named_and_the_rest_is_adjusted(fault, fixed, approximate):
    loose, extra, reason = FAULTS[fault]
    truth, pairs = grid(3)
    sights = both_ways("direction", pairs) + one_way("distance", pairs)
    options = {"fixed": fixed, "approximate": approximate, "seed": 1}
    form = simulate(truth | {name: EXTRA[name] for name in loose}, sights + extra, **options)
    result, sound = solve(form), solve(simulate(truth, sights, **options))
    assert set(result["points"]) == set(sound["points"])
    assert result["summary"]["sigma0_ratio"] == pytest.approx(sound["summary"]["sigma0_ratio"])
    named = {name for p in result["problems"] if "not determined" in p["message"] for name in p["points"]}
    assert named == set(loose)
    assert reason in messages(result)
    assert "mirror" not in messages(result)
    assert [o["used"] for o in result["observations"]] == [True] * len(sights) + [False] * len(extra)


def test_a_loose_point_is_marked_on_the_plot_with_the_way_it_can_move():
    truth, pairs = grid(3)
    form = simulate(
        truth | EXTRA, one_way("distance", pairs) + TRIANGLE + HINGE, fixed=("P0_0", "P0_2"), approximate=True
    )
    figure = report_of(outcome_of(form), Display()).figure
    assert [name for name, mark in zip(figure.names, figure.marks, strict=True) if mark == Mark.LOOSE] == list("XYZ")
    for east, north, *way in figure.motions:
        assert (east - truth["P2_2"][0]) * way[0] + (north - truth["P2_2"][1]) * way[1] == pytest.approx(0, abs=1e-3)


def test_a_point_that_is_never_declared():
    form = braced()[1]
    result = solve(replace(form, points=form.points[:4] + form.points[5:]))
    assert "P1_1: sighted, but not declared" in messages(result)
    assert len(result["points"]) == 6


def test_a_height_that_nothing_fixes_leaves_the_position_standing():
    truth, pairs = grid(3, heights=True)
    levelled = [pair for pair in pairs if "P1_1" not in pair]
    result = solve(
        simulate(truth, one_way("distance", pairs) + one_way("dh", levelled), fixed=("P0_0", "P0_2", "P2_0"))
    )
    assert "The height of P1_1 is not determined" in messages(result)
    assert set(result["points"]["P1_1"]) == {"y", "x", "sy", "sx", "ellipse", "degrees_of_freedom"}


def test_a_station_on_the_danger_circle():
    truth = {"A": (0, 100), "B": (100, 0), "C": (0, -100), "P": (-100, 0), "Q": (10, 20)}
    sights = one_way("direction", ["PA", "PB", "PC", "QA", "QB", "QC"])
    result = solve(simulate(truth, sights, fixed="ABC", approximate=True))
    assert list(result["points"]) == ["Q"]
    assert "P: not determined" in messages(result)


@pytest.mark.parametrize("sigma", ["0 mm", "-2 mm", "", "two"])
def test_a_bad_sigma_names_its_points(sigma):
    result = solve(put(braced()[1], ("observations", 40, "sigma"), sigma))
    assert result["problems"][0]["points"] == ["P0_0", "P0_1"]
    assert result["observations"][40]["used"] is False


def test_coincident_points_are_named():
    form = braced()[1]
    twin = replace(form.points[0], name="Twin")
    result = solve(
        replace(
            form,
            points=(*form.points, twin),
            observations=(*form.observations, Observation("direction", "P0_0", "Twin", "1 rad", "1 cc")),
        )
    )
    assert "P0_0, Twin: two ends of a sight coincide" in messages(result)


def test_a_covariance_that_is_not_positive_definite_names_its_points():
    form = put(put(braced()[1], ("observations", 40, "tag"), "a"), ("observations", 41, "tag"), "b")
    result = solve(replace(form, correlations=(Correlation("a", "b", "1.2"),)))
    assert "P0_0, P0_1, P1_0 is not positive definite" in messages(result)


def test_a_failure_to_converge_names_the_point():
    points = (
        NetworkPoint("A", "0", "0", plane="fixed"),
        NetworkPoint("B", "100", "0", plane="fixed"),
        NetworkPoint("P", "50", "20"),
    )
    result = solve(
        Network(points=points, observations=tuple(Observation("distance", end, "P", "40", "1 mm") for end in "AB"))
    )
    assert result["status"] == "failed"
    assert "does not converge: P " in messages(result)


@pytest.mark.parametrize("place", [("0", "0"), ("100200", "460200"), ("460500", "99000")])
def test_a_wrong_approximate_coordinate_does_not_spoil_the_result(place):
    truth, form = braced(approximate=True)
    assert largest_miss(solve(put(form, ("points", 4), NetworkPoint("P1_1", *place))), truth) < 0.02


@pytest.mark.parametrize("seed", range(150))
def test_a_network_of_nonsense_gives_a_result_or_a_reason_and_never_nan(seed):
    rng = random.Random(seed)
    names, roles = "ABCDE"[: rng.randint(2, 5)], ["fixed", "free", "free", "datum", "weighted", "none"]
    points = [
        NetworkPoint(name, *rng.choices(["", "0", "100", "57.3", "-80"], k=3), *rng.choices(roles, k=2), *["1 mm"] * 3)
        for name in names
    ]
    observations = []
    for _ in range(rng.randint(0, 14)):
        kind = rng.choice(
            ["direction", "angle", "bearing", "zenith", "distance", "slope", "dh", "dy", "dx", "dz", "y", "z"]
        )
        unit = " gon" if kind in ("direction", "angle", "bearing", "zenith") else " m"
        ends = *rng.sample(names, 2), rng.choice(["0", "100", "200", "63.7"]) + unit, "0.01" + unit
        observations.append(Observation(kind, *ends, backsight=rng.choice(names)))
    form = Network(
        points=tuple(points), observations=tuple(observations), mode=rng.choice(["adjust", "adjust", "plan"])
    )
    result = solve(form)
    json.dumps(result, allow_nan=False)
    assert result["points"] or any(problem["severity"] == "error" for problem in result["problems"])
    report = report_of(outcome_of(form), Display())
    assert "nan" not in str([table.cells(row) for table in report.tables for row in range(len(table))])
    assert bool(report.steps) == bool(result["points"])
    assert report.figure.error_size >= 0
