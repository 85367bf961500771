import math

import numpy as np
import pytest
from pytest import approx

from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.build.simulation.comparison import Simulation
from surveycalc.report.build.simulation.experiments import experiment_of
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.units.printing import Display
from tests.support import project_of


def simulated(project, count=40_000, seed=1):
    return Simulation(experiment_of(report_of(Computation(project).outcome(0), Display())), count, seed, 0.95)


def formula(text, correlations=(), **inputs):
    variables = tuple(Variable(*entry, name=name) for name, entry in inputs.items())
    return project_of(Formula("F", "", correlations, text, variables))


def test_the_course_traverse_falls_into_its_ellipses_and_repeats_with_its_seed():
    project = examples()["open-traverse"].project
    found = simulated(project)
    assert list(found.shares.values()) == approx([0.95] * 3, abs=0.005)
    assert found.sigmas == approx(found.linear, rel=0.02)
    assert found.warnings() == []
    assert np.array_equal(found.deviations, simulated(project).deviations)
    assert not np.array_equal(found.deviations, simulated(project, seed=2).deviations)


def test_a_zero_derivative_is_told_and_gives_the_chi_square_spread():
    found = simulated(formula("y = a^2", a=("0 m", "2 m")))
    assert (found.sigmas[0], found.biases[0]) == approx((4 * math.sqrt(2), 4), rel=0.04)
    assert "derivatives are zero" in found.warnings()[0]
    assert found.histogram(0).counts.sum() == 40_000


def test_curvature_and_undefined_draws_are_told():
    assert "linearisation fails" in simulated(formula("y = exp(a)", a=("0", "0.7"))).warnings()[0]
    assert "undefined" in simulated(formula("y = sqrt(a)", a=("1", "0.4"))).warnings()[-1]


def test_a_bearing_at_north_scatters_as_any_other():
    found = simulated(formula("nu = bearing(dy, dx)", dy=("0 m", "1 cm"), dx=("100 m", "1 cm")))
    assert (found.sigmas[0], found.warnings()) == (approx(1e-4, rel=0.02), [])


def test_correlated_inputs_are_drawn_together():
    found = simulated(formula("d = a - b", (Correlation("a", "b", "0.98"),), a=("5 m", "1 m"), b=("3 m", "1 m")))
    assert found.sigmas[0] == approx(0.2, rel=0.02)


@pytest.mark.parametrize("key", examples())
def test_every_example_simulates(key):
    report = report_of(Computation(examples()[key].project).outcome(0), Display())
    if experiment := experiment_of(report):
        found = Simulation(experiment, 5000, 1, None)
        assert found.sigmas == approx(found.linear, rel=0.05, abs=1e-9)
        assert all(found.histogram(row).counts.sum() == 5000 for row in range(len(found.table())))
        assert found.warnings() == []
