"""Long calculations go stretch by stretch, and must give what the whole matrices give."""

import math
import random
import tracemalloc
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from surveycalc.formula.evaluation import differentiate
from surveycalc.formula.parser import parse
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.coordinates import coordinate_list
from surveycalc.propagation.chain import SHORTEST_STRETCH
from surveycalc.propagation.curvature import departures
from surveycalc.propagation.freedom import EstimatedScale, effective_freedom
from surveycalc.propagation.inputs import Input, correlated
from surveycalc.propagation.linear import Propagation
from surveycalc.propagation.noise import resting_on
from surveycalc.report.build.reports import coded_report
from surveycalc.report.render.terminal import report_text
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.traverse.task import Leg, Traverse
from tests.support import project_of

LEGS = 250
CORRELATIONS = {("d3", "d200"): 0.6, ("beta7", "d7"): -0.3}


def measured(name, value, sigma, error=None):
    return Input(name, value, None, {name: np.array([sigma])}, error)


def tangled_traverse(seed):
    """It starts from adjusted points, has one scale error for all legs, and sights far back from its end."""
    rng = random.Random(seed)
    lines = ["nu0 = bearing(y0 - yA, x0 - xA)", "half = 1/2"]
    inputs = [measured("m", 1.0001, 1e-5, 2e-5), measured("unused", 1, 1)]
    for i in range(1, LEGS + 1):
        lines += [f"nu{i} = wrap(nu{i - 1} + beta{i} - 2*half*pi)"]
        lines += [f"y{i} = y{i - 1} + m*d{i}*sin(nu{i})", f"x{i} = x{i - 1} + m*d{i}*cos(nu{i})"]
        inputs.append(measured(f"beta{i}", rng.uniform(2.5, 3.8), rng.uniform(1e-5, 5e-5), rng.gauss(0, 1e-5)))
        length = rng.uniform(50, 150)
        inputs.append(measured(f"d{i}", length, 0.005) if i % 11 else Input(f"d{i}", length, None, None, 0.01))
    lines += [f"back = hypot(y{LEGS} - y5, x{LEGS} - x5) - d2"]
    for name, value in {"yA": 0, "xA": 0, "y0": 30, "x0": 100}.items():
        noise = {"network": np.array([rng.gauss(0, 0.02) for _source in range(9)])}
        inputs.append(Input(name, value, None, resting_on(noise, EstimatedScale("network", 4))))
    return parse(lines), inputs


@pytest.fixture(scope="module", params=range(3))
def both_ways(request):
    """The propagation, and the Jacobian and the noise that one pass with whole gradients gives."""
    equations, inputs = tangled_traverse(request.param)
    names = [equation.name for equation in equations if equation.name != "half"]
    pairs = [(f"y{i}", f"x{i}") for i in range(1, LEGS + 1)]
    result = Propagation(equations, inputs, CORRELATIONS, names, pairs=pairs)
    assert len(result.chain.stretches) > 3
    duals = differentiate(equations, {item.name: item.value for item in inputs}, [item.name for item in inputs])
    jacobian = np.array([duals[name].gradient for name in names])
    return result, jacobian, correlated(inputs, CORRELATIONS).mapped(jacobian)


def test_sigmas_and_true_errors_are_those_of_the_whole_matrices(both_ways):
    result, jacobian, noise = both_ways
    assert result.sigmas == approx(np.sqrt(np.diag(noise.covariance())), rel=1e-11)
    assert result.errors == approx(jacobian @ [item.error or 0 for item in result.inputs], abs=1e-12)


def test_each_point_has_the_covariance_and_freedom_of_the_whole_matrices(both_ways):
    result, _jacobian, noise = both_ways
    pairs = [(f"y{i}", f"x{i}") for i in range(1, LEGS + 1)]
    rows = np.array([[result.index[name] for name in pair] for pair in pairs])
    expected = noise.covariance()[rows[:, :, None], rows[:, None, :]]
    assert result.pair_covariances(pairs) == approx(expected, rel=1e-9)
    assert result.ellipse_freedoms(pairs) == approx(effective_freedom(expected, noise.estimated_parts(rows)), rel=1e-6)


def test_the_whole_matrices_are_there_when_asked_for(both_ways):
    result, jacobian, noise = both_ways
    np.testing.assert_allclose(result.jacobian, jacobian, rtol=0, atol=1e-9)
    np.testing.assert_allclose(result.covariance_of(result.unknowns), noise.covariance(), rtol=1e-9, atol=1e-12)
    far_apart = [result.index["y1"], result.index["x240"]]
    assert result.covariance_of(["y1", "x240"]) == approx(noise.covariance()[np.ix_(far_apart, far_apart)], rel=1e-9)


def test_random_errors_have_the_covariance_of_the_observations(both_ways):
    class Units:
        """Draws that are the unit vectors, so that the errors are a root of their covariance."""

        def standard_normal(self, shape):
            return np.eye(*shape)

    result = both_ways[0]
    root = result.noise.drawn(Units(), len(result.observations))
    np.testing.assert_allclose(root @ root.T, correlated(result.inputs, CORRELATIONS).covariance(), atol=1e-17)


def test_errors_that_cancel_across_a_cut_are_still_found_to_vanish():
    names = ["a", *(f"a{i}" for i in range(2 * SHORTEST_STRETCH))]
    lines = ["a = x", "b = exp(x)", *(f"{later} = {earlier}" for earlier, later in pairwise(names))]
    result = Propagation(parse([*lines, f"gap = b - {names[-1]}"]), [measured("x", 0, 0.1, 0.1)], {}, ["gap"])
    of_sigma, of_error = departures(result, {})
    assert (of_sigma.linear, of_error.linear) == approx((0, 0), abs=1e-15)
    assert of_sigma.real == approx(0.1**2 / math.sqrt(2), rel=0.1)
    assert of_error.real == approx(math.exp(0.1) - 1.1)


def test_equations_with_the_same_names_share_their_cuts_and_nothing_else():
    inputs = [measured("x", 3, 0.1, 0.1)]
    assert Propagation(parse(["y = 2*x"]), inputs, {}, ["y"])["y"].sigma == approx(0.2)
    squared = Propagation(parse(["y = x*x"]), inputs, {}, ["y"])["y"]
    assert (squared.value, squared.sigma) == approx((9, 0.6))
    with pytest.raises(InputError) as refusal:
        Propagation(parse(["", "y = x/0"]), inputs, {}, ["y"])
    assert (refusal.value.problems[0].line, refusal.value.problems[0].column) == (2, 7)


def straight_traverse(count):
    angle, distance = Measured("180°", error='1"'), Measured("100", error="1 mm")
    legs = tuple(Leg(f"T{number}", angle, distance) for number in range(1, count + 1))
    form = Traverse("Open", backsight="A", start="B", legs=legs, angle_sigma='5"', distance_sigma="5 mm")
    return Computation(project_of(form, A=(0, 0), B=(0, 100)))


def test_the_end_of_a_long_straight_traverse_has_the_textbook_precision():
    count, sigma = 600, math.radians(5 / 3600)
    across = 100 * sigma * math.sqrt(count * (count + 1) * (2 * count + 1) / 6)
    end = straight_traverse(count).outcome(0).result.points()[f"T{count}"]
    assert end.sigmas[:2] == approx([across, 0.005 * math.sqrt(count)], rel=1e-10)


def test_the_tables_and_the_coordinate_list_of_a_traverse_take_room_in_proportion_to_its_legs():
    def peak(count):
        # Without a run before, the first size would fill the caches for the second.
        report_text(coded_report(straight_traverse(count), 0, None))
        computation = straight_traverse(count)
        tracemalloc.start()
        try:
            report_text(coded_report(computation, 0, None))
            coordinate_list(computation)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(800) < 4.5 * peak(200)
