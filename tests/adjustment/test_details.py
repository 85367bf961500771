"""Detail points are eliminated and left out of searches. Every result must be that of the plain adjustment."""

import math
import random

import numpy as np
import pytest
from msgspec import structs
from pytest import approx

import surveycalc
from surveycalc.adjustment import design, engine
from surveycalc.adjustment.approximation.frame import Frame
from surveycalc.adjustment.details import detail_setups, thinned
from surveycalc.adjustment.redrawing import NetworkDraws
from surveycalc.project.blunders import without_any_blunders
from surveycalc.tasks.network.form import Pair
from surveycalc.tasks.network.task import Network
from tests.round_earth import World
from tests.support import both_ways, grid, messages, one_way, outcome_of, project_of, simulate, spoiled

CONTROL = ("P0_0", "P0_2", "P2_0", "P2_2")
DETAILS = 45
LINES = (Pair("D0", "D1"), Pair("D4", "D13"))
"""Between details of two stations, and of one."""


def add_details(truth, count):
    """Each gets the next station in turn. Return the sights."""
    rng, stations, sights = random.Random(2), list(truth), []
    for number in range(count):
        station = stations[number % len(stations)]
        truth[f"D{number}"] = tuple(
            value + rng.uniform(-reach, reach) for value, reach in zip(truth[station], (70, 70, 4), strict=False)
        )
        sights.append((station, f"D{number}"))
    return sights


def site(kinds=("distance",), more=(), ray="direction", **options):
    truth, pairs = grid(3, heights=kinds != ("distance",))
    shots = add_details(truth, DETAILS)
    sights = both_ways("direction", pairs) + one_way(ray, shots)
    sights += [sight for kind in kinds for sight in one_way(kind, pairs + shots)]
    options.setdefault("fixed", CONTROL)
    return simulate(truth, [*sights, *more], seed=3, pairs=LINES, **options)


def moved(form, name, metres):
    points = [replace_y(point, metres) if point.name == name else point for point in form.points]
    return structs.replace(form, points=tuple(points))


def replace_y(point, metres):
    return structs.replace(point, y=repr(float(point.y) + metres))


def on_earth(fixed, miss=0.0):
    world = World(seed=1)
    control = list(world.truth)[:fixed]
    world.pairs += add_details(world.truth, DETAILS)
    observations = world.observations("direction", "slope", "zenith")
    form = Network("N", points=world.points(control, approximate=not fixed), observations=observations, pairs=LINES)
    return world.project(moved(form, "A", miss) if miss else form)


SPACE = ("slope", "zenith")
PROJECTS = {
    "plane": lambda: project_of(site()),
    "space": lambda: project_of(site(SPACE)),
    "levelled": lambda: project_of(site(("distance", "dh"))),
    "bearings": lambda: project_of(site(SPACE, ray="bearing")),
    "bearings and wrong control": lambda: project_of(moved(site(ray="bearing"), "P0_2", 0.15)),
    "ellipsoid": lambda: on_earth(3),
    "free on the ellipsoid": lambda: on_earth(0),
    "wrong control on the ellipsoid": lambda: on_earth(4, 0.4),
    "free": lambda: project_of(site(SPACE, fixed=())),
    "datum points": lambda: project_of(site(fixed=(), datum=CONTROL)),
    "every station known": lambda: project_of(moved(site(fixed=tuple(grid(3)[0])), "P1_1", 0.1)),
    "blunder": lambda: project_of(spoiled(site(SPACE), 7, 0.002)),
    "wrong control": lambda: project_of(moved(site(SPACE), "P0_2", 0.15)),
    "misplaced control": lambda: project_of(moved(site(), "P0_2", 40)),
    "variance components": lambda: project_of(site(SPACE, variance_components=True)),
    "a detail measured twice": lambda: project_of(spoiled(site(more=[("distance", "P1_1", "D13")]), -1, 0.1)),
    "a detail with an angle": lambda: project_of(site(SPACE, more=[("angle", "P1_1", "D13", "P0_0")])),
    "a loose detail": lambda: project_of(without_zenith(site(SPACE))),
}


def without_zenith(form):
    return structs.replace(form, observations=form.observations[:-1])


def adjust_plainly(monkeypatch):
    monkeypatch.setattr(design, "detail_setups", lambda network, _rows: np.full(len(network.names), -1))
    monkeypatch.setattr(engine, "thinned", lambda _network: None)


def leaves(value, path=()):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {key: leaf for name, item in items for key, leaf in leaves(item, (*path, name)).items()}
    return {path: value}


@pytest.mark.parametrize("case", PROJECTS)
def test_the_json_is_that_of_the_plain_adjustment(case, monkeypatch):
    project = PROJECTS[case]()
    found = surveycalc.run(project)["calculations"][-1]
    adjust_plainly(monkeypatch)
    plain = surveycalc.run(project)["calculations"][-1]
    assert "ellipse" in plain["points"]["D13"]
    assert len(plain["lines"]) == len(LINES)
    assert bool(plain["summary"].get("suspect_control")) == ("control" in case or "known" in case)
    found, plain = leaves(found), leaves(plain)
    assert found.keys() == plain.keys()
    for path, value in plain.items():
        # A share of a grid coordinate says nothing.
        limits = {"abs": 1e-8} if path[-1] in ("y", "x", "z") else {"rel": 1e-6, "abs": 1e-9}
        assert found[path] == (approx(value, **limits) if isinstance(value, float) else value), path


def test_find_blunders_leaves_out_the_spoiled_observation_and_keeps_the_details():
    cleaned, _problems = without_any_blunders(PROJECTS["blunder"]())
    result = surveycalc.run(cleaned)["calculations"][-1]
    assert [row for row, observation in enumerate(result["observations"]) if not observation["used"]] == [7]
    assert sum(name.startswith("D") for name in result["points"]) == DETAILS


@pytest.mark.parametrize("kinds", [SPACE, ("distance", "dh")])
@pytest.mark.parametrize("fixed", [CONTROL, ()])
def test_the_cofactors_are_those_of_a_dense_inverse(kinds, fixed):
    solution = outcome_of(site(kinds, fixed=fixed)).result.solution
    assert solution.design.is_detail.sum() == DETAILS
    white = (solution.design.whitening @ solution.equations.matrix).toarray()
    root = solution.datum.constrained(np.linalg.pinv(white, rtol=1e-11))
    dense = root @ root.T
    assert solution.cofactors.columns(np.arange(len(dense))) == approx(dense, abs=1e-13)
    rows, columns = solution.design.normal_pattern().nonzero()
    assert solution.cofactors.entries(rows, columns) == approx(dense[rows, columns], abs=1e-13)


def test_monte_carlo_draws_are_those_of_the_plain_adjustment(monkeypatch):
    def draws():
        return NetworkDraws(outcome_of(site(SPACE)).result.solution).draw(np.random.default_rng(1), 5)

    found = draws()
    adjust_plainly(monkeypatch)
    assert found == approx(draws(), abs=1e-8)


def details_of(form):
    network = outcome_of(form).result.network
    return {network.names[i] for i in np.flatnonzero(detail_setups(network, np.flatnonzero(network.used)) >= 0)}


@pytest.mark.parametrize(
    "sight", [("distance", "P0_0", "D13"), ("distance", "D13", "P1_1"), ("angle", "P1_1", "P0_0", "D13")]
)
def test_a_point_that_has_another_tie_is_no_detail(sight):
    assert details_of(site(more=[sight])) == {f"D{number}" for number in range(DETAILS)} - {"D13"}


def test_an_oriented_setup_has_details_too():
    assert len(details_of(site(ray="bearing"))) == DETAILS


def test_a_point_in_two_sets_of_one_station_is_no_detail():
    form = site(more=[("direction", "P1_1", "P0_0"), ("direction", "P1_1", "D13")])
    again = [structs.replace(observation, set="2") for observation in form.observations[-2:]]
    assert "D13" not in details_of(structs.replace(form, observations=(*form.observations[:-2], *again)))


def test_a_search_keeps_one_detail_of_each_setup_and_any_that_is_checked():
    network = thinned(outcome_of(site(more=[("distance", "P1_1", "D13")])).result.network)
    kept = {name for name in network.names_in(network.used) if name.startswith("D")}
    assert kept == {*(f"D{number}" for number in range(9)), "D13"}


@pytest.mark.parametrize("case", ["wrong control", "misplaced control", "variance components"])
def test_the_trials_of_a_search_do_without_the_details(case, monkeypatch):
    attempt, sizes = engine._attempt, []

    def counted(network, options):
        sizes.append(len(network.names_in(network.used)))
        return attempt(network, options)

    monkeypatch.setattr(engine, "_attempt", counted)
    surveycalc.run(PROJECTS[case]())
    assert sizes.count(9 + DETAILS) == (2 if case == "variance components" else 1)
    assert sizes.count(9 + 9) > 1


def test_the_details_of_a_station_with_no_orientation_do_not_each_search_its_rays(monkeypatch):
    truth = {"A": (0, 0), "T": (100, 80), "B": (200, 0)}
    shots = [("A", f"D{number}") for number in range(300)]
    truth |= {name: (30 * math.sin(turn), 30 * math.cos(turn)) for turn, (_station, name) in enumerate(shots)}
    pairs = [*shots, ("A", "T"), ("T", "A"), ("T", "B")]
    orientation, failures = Frame.orientation, []

    def counted(frame, index):
        found = orientation(frame, index)
        failures.append(found is None)
        return found

    monkeypatch.setattr(Frame, "orientation", counted)
    form = simulate(truth, one_way("direction", pairs) + one_way("distance", pairs), fixed=("A", "B"))
    result = surveycalc.run(project_of(form))["calculations"][0]
    assert [result["points"]["D7"][axis] for axis in "yx"] == approx(truth["D7"]), messages(result)
    assert sum(failures) < len(shots) / 10
