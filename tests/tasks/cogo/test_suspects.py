import re

import numpy as np
import pytest
from pytest import approx

from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.report.build.reports import report_of
from surveycalc.report.build.simulation.comparison import Simulation
from surveycalc.report.build.simulation.experiments import experiment_of
from surveycalc.tasks.cogo.spatial_fit import SpatialMatch
from surveycalc.tasks.cogo.transformation import Match, Transformation
from surveycalc.units.printing import Display
from tests.benchmarks.common_points import MODELS, common_points, share_named
from tests.support import outcome_of, project_of

EVERY_MODEL = pytest.mark.parametrize("model", ["rigid", "helmert", "affine", "spatial"])


def form_of(model, old, new):
    rows = [(f"K{i}", *map(repr, row)) for i, row in enumerate(np.hstack([old, new]).tolist())]
    if model == "spatial":
        return Transformation("T", model=model, spatial_points=tuple(SpatialMatch(*row) for row in rows))
    return Transformation("T", model=model, points=(*(Match(*row) for row in rows), Match("N", "10", "20")))


def sound(model, count):
    return common_points(np.random.default_rng(3), count, 3 if model == "spatial" else 2)


@EVERY_MODEL
def test_a_bad_point_is_named_with_its_miss(model):
    old, new = sound(model, 8)
    assert outcome_of(form_of(model, old, new)).problems == []
    new[3, :2] += 3, 4
    outcome = outcome_of(form_of(model, old, new))
    (problem,) = outcome.problems
    assert (problem.points, problem.cell[-2:]) == (("K3",), (3, "used"))
    assert float(re.search(r"misses by ([\d.]+) m", problem.message)[1]) == approx(5, abs=0.02)
    residuals = next(table for table in report_of(outcome, Display()).tables if table.title == "Residuals")
    assert [row for row in range(8) if residuals.tone(row)] == [3]
    mended = put(project_of(form_of(model, old, new)), problem.remedy.path, problem.remedy.value)
    assert (problem.remedy.label, Computation(mended).outcome(0).problems) == ("Leave K3 out", [])


@EVERY_MODEL
def test_swapped_names_are_told(model):
    old, new = sound(model, 7)
    new[[1, 4]] = new[[4, 1]]
    problems = outcome_of(form_of(model, old, new)).problems
    assert "K1 and K4 seem to be swapped" in problems[0].message
    assert sorted(problem.points for problem in problems if problem.remedy) == [("K1",), ("K4",)]


@EVERY_MODEL
def test_points_that_are_off_together_do_not_hide_each_other(model):
    old, new = sound(model, 60)
    new[[5, 6, 7, 8], 0] += 0.1
    assert sorted(p.points[0] for p in outcome_of(form_of(model, old, new)).problems) == ["K5", "K6", "K7", "K8"]


@pytest.mark.parametrize(("model", "count"), [("rigid", 2), ("helmert", 3), ("affine", 4), ("spatial", 3)])
def test_too_few_points_cannot_tell(model, count):
    old, new = sound(model, count)
    new[0, 0] += 0.5
    (problem,) = outcome_of(form_of(model, old, new)).problems
    assert problem.message.endswith(f"That takes {count + 1}.")


def test_two_points_beside_a_line_cannot_be_told_apart_and_one_cannot_be_tested():
    old = np.array([(0, 0), (100, 0), (200, 0), (300, 0), (400, 0), (50, 100), (250, 100)], float)
    new = old + np.random.default_rng(1).normal(0, 0.002, old.shape)
    new[5] += 1
    assert sorted(outcome_of(form_of("affine", old, new)).problems[0].points) == ["K5", "K6"]
    assert "K5: the other common points lie" in outcome_of(form_of("affine", old[:6], new[:6])).problems[0].message


def test_a_last_digit_is_no_blunder():
    old = sound("helmert", 9)[0].round(3)
    new = old + 100
    new[2, 0] += 0.001
    assert outcome_of(form_of("helmert", old, new)).problems == []


@pytest.mark.parametrize("model", MODELS)
def test_sound_points_are_left_alone_and_two_bad_ones_are_found(model):
    assert share_named(model, 7, 300) > 0.975
    assert share_named(model, 9, 50, [0.2, 0.2]) > 0.9


@pytest.mark.parametrize("model", ["rigid", "affine"])
def test_a_fit_that_is_repeated_scatters_as_its_sigmas_say(model):
    report = report_of(outcome_of(form_of(model, *sound(model, 5))), Display())
    found = Simulation(experiment_of(report), 5000, 1, 0.95)
    assert found.sigmas == approx(found.linear, rel=0.04)
    assert (list(found.shares.values()), found.warnings()) == (approx([0.95], abs=0.01), [])
