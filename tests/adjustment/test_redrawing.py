"""A draw must end where the engine itself ends with the same observations."""

from dataclasses import replace

import numpy as np
import pytest
from msgspec import structs
from pytest import approx

from surveycalc.adjustment.engine import adjust
from surveycalc.adjustment.redrawing import NetworkDraws
from surveycalc.project.computing import Computation
from surveycalc.report.build.reports import report_of
from surveycalc.report.build.simulation.comparison import Simulation
from surveycalc.report.build.simulation.experiments import experiment_of
from surveycalc.tasks.base.form import Correlation, Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.tasks.network.form import Instrument, NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Display
from tests.round_earth import World
from tests.support import braced, outcome_of, solve


def on_earth(fixed):
    world = World(seed=1)
    observations = world.observations("direction", "slope", "zenith")
    form = Network("N", points=world.points(list(world.truth)[:fixed], approximate=True), observations=observations)
    return Computation(world.project(form)).outcome(0)


def correlated_and_weighted():
    readings = ("dy", "10", "a"), ("dy", "10.003", "b"), ("dx", "5", "c"), ("distance", "11.181", "d")
    observations = tuple(Observation(kind, "A", "T", value, "3 mm", tag=tag) for kind, value, tag in readings)
    points = NetworkPoint("A", plane="weighted"), NetworkPoint("T", "10", "5")
    form = Network("N", correlations=(Correlation("a", "b", "0.9"),), points=points, observations=observations)
    return outcome_of(form, A=Point("A", "0", "0", sy="2 mm", sx="1 mm"))


def down_a_shaft():
    world = World(seed=1)
    book, shot = world.book(), Pointing("A", "Foot", "10°", "179°59'", "300", instrument_height="1.55")
    book = structs.replace(book, pointings=(shot, *book.pointings))
    form = Network("N", field_book="Book", instrument=Instrument(direction='2"', zenith='2"', distance="2 mm"))
    outcome = Computation(world.project(form, book, points=world.control("AB"))).outcome(0)
    assert outcome.result.network.steep
    return outcome


def long_sights_from_a_book():
    world = World(size=12_000, seed=1)
    form = Network("N", field_book="Book", instrument=Instrument(direction='2"', zenith='2"', distance="2 mm"))
    return Computation(world.project(form, world.book(), points=world.control("AB"))).outcome(0)


NETWORKS = {
    "fixed": lambda: outcome_of(braced()[1]),
    "free": lambda: outcome_of(braced(fixed=(), approximate=True)[1]),
    "other axes": lambda: outcome_of(braced(axes="sw")[1]),
    "correlated": correlated_and_weighted,
    "on the ellipsoid": lambda: on_earth(2),
    "down a shaft": down_a_shaft,
    "free on the ellipsoid": lambda: on_earth(0),
}


def simulation_of(outcome, count):
    return Simulation(experiment_of(report_of(outcome, Display())), count, 1, 0.95)


@pytest.mark.parametrize("key", NETWORKS)
def test_a_draw_ends_where_the_engine_does(key):
    result = NETWORKS[key]().result
    solution, design = result.solution, result.solution.design
    errors = 200 * design.network.sigma[design.rows, None] * np.random.default_rng(1).normal(size=(len(design.rows), 3))
    moves = NetworkDraws(solution).solved(errors)[: design.coordinate_count]
    value = result.network.value.copy()
    value[design.rows] += solution.statistics.residual[design.rows] + errors[:, 2]
    given = np.where(design.unknown, solution.coordinates, result.network.given)
    again = adjust(replace(result.network, value=value, given=given), result.adjustment.options)
    assert moves[:, 2] == approx((again.coordinates - solution.coordinates)[design.unknown], abs=2e-5)


@pytest.mark.parametrize("key", NETWORKS)
def test_a_sound_network_scatters_as_its_sigmas_say(key):
    found = simulation_of(NETWORKS[key](), 2000)
    assert found.sigmas == approx(found.linear, rel=0.06)
    assert list(found.shares.values()) == approx([0.95] * len(found.shares), abs=0.02)
    assert found.shares and found.warnings() == []


@pytest.mark.parametrize("network", [*NETWORKS.values(), long_sights_from_a_book])
def test_no_draw_moves_a_point_where_nothing_is_in_error(network):
    solution = network().result.solution
    moves = NetworkDraws(solution).solved(np.zeros((len(solution.design.rows), 3)))
    assert moves[: solution.design.coordinate_count] == approx(0, abs=1e-6)


def test_draws_whose_arcs_do_not_meet_are_counted():
    """The arcs overlap by 10 mm, which is 1/√2 of the σ of their sum, so 24 % of the draws have no cut.

    Some of those settle on the base line, where their least squares are.
    """
    points = NetworkPoint("A", "0", "0", plane="fixed"), NetworkPoint("B", "100", "0", plane="fixed")
    observations = tuple(Observation("distance", end, "T", "50.005", "10 mm") for end in "AB")
    found = simulation_of(
        outcome_of(Network("N", points=(*points, NetworkPoint("T", "50", "0.7")), observations=observations)), None
    )
    assert 0 < 1 - found.defined[0] / found.count < 0.24
    assert f"left out: {found.count - found.defined[0]}" in found.warnings()[-1]


CIRCLE = [(10.1, 0.3), (0.2, 9.7), (-9.8, 0.1), (7.3, 7.0), (-6.9, 7.4)]


def circle(places, constraint):
    variables = [Variable("0.1 m", name="p", unknown=True), Variable("0 m", name="q", unknown=True)]
    variables.append(Variable("10 m", name="R", unknown=True))
    for i, (u, v) in enumerate(places):
        variables += [Variable(f"{u} m", "0.2 m", name=f"u{i}"), Variable(f"{v} m", "0.3 m", name=f"v{i}")]
    lines = [f"(u{i} - p)^2 + (v{i} - q)^2 = R^2" for i in range(len(places))]
    correlations = (Correlation("u0", "u1", "0.6"),)
    return Formula("F", "", correlations, "", tuple(variables), "general", "\n".join([*lines, constraint]))


@pytest.mark.parametrize("constraint", ["", "hypot(p - 10 m, q) = R"])
def test_a_draw_of_typed_equations_ends_where_their_adjustment_does(constraint):
    outcome = outcome_of(circle(CIRCLE, constraint))
    fitted, draws = outcome.result.fit.fitted, outcome.result.draws()
    errors = np.random.default_rng(2).normal(0, 0.4, (10, 2))
    drawn = dict(zip(fitted.observations, fitted.observed + fitted.passes[-1].residuals + errors[:, 1], strict=True))
    again = solve(circle([(drawn[f"u{i}"], drawn[f"v{i}"]) for i in range(5)], constraint))["results"]
    solved = dict(zip(draws.names, draws.solved(errors)[:, 1], strict=True))
    assert [solved[name] for name in "pqR"] == approx([again[name]["value"] for name in "pqR"], abs=2e-4)
    assert "a posteriori" in simulation_of(outcome, 500).remark()
