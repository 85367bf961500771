"""The working of a transformation's fit, redone from its printed text."""

import random

import pytest
from pytest import approx

from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line
from surveycalc.tasks.cogo.transformation import Match, Transformation
from surveycalc.units.printing import Display
from tests.report.recompute import arithmetic_of, slips
from tests.support import outcome_of

FITTING = "Fitting the parameters"


def matches(count):
    """Turned by more than a right angle, into a state grid, with a centimetre of noise."""
    generator, found = random.Random(count), []
    for i in range(count):
        y, x = generator.uniform(0, 900), generator.uniform(0, 500)
        new = 461000 - 0.6 * y - 0.8 * x, 5101000 + 0.8 * y - 0.6 * x
        found.append(Match(f"K{i}", f"{y:.3f}", f"{x:.3f}", *(f"{c + generator.gauss(0, 0.01):.3f}" for c in new)))
    return (*found, Match("T", "30", "25"))


def chapters(model, points):
    """The lines of the fit, and those of the step after it, by name."""
    steps = report_of(outcome_of(Transformation(model=model, points=points)), Display()).steps
    assert steps[0].chapter == FITTING
    end = next(i for i, step in enumerate(steps) if i and step.chapter)
    return [
        {block.name.plain: block for step in part for block in step.blocks if isinstance(block, Line)}
        for part in (steps[:end], steps[end : end + 1])
    ]


@pytest.mark.parametrize("count", [3, 5, 20])
@pytest.mark.parametrize("model", ["rigid", "helmert", "affine"])
def test_each_line_follows_from_its_printed_numbers(model, count):
    points = matches(count)
    fit, _given = chapters(model, points)
    assert [slip for line in fit.values() for slip in slips(line)] == []
    assert [name for name, line in fit.items() if line.forms and not arithmetic_of(line)] == []
    assert len(fit) < 110
    assert fit["u′K1"].value + fit["u₀"].value == approx(float(points[1].y), abs=1e-7)


@pytest.mark.parametrize("model", ["rigid", "helmert", "affine"])
def test_the_fit_works_out_all_that_the_propagation_starts_from(model):
    fit, given = chapters(model, matches(5))
    taken = {name: line.value for name, line in given.items() if line.given and name not in ("uT", "vT")}
    assert {name: fit[name].value for name in taken} == approx(taken, rel=1e-7)


def test_with_no_redundancy_no_precision_is_worked_out():
    fit, _given = chapters("helmert", matches(2))
    assert "a" in fit
    assert "σ0" not in fit


def test_a_fit_that_presses_the_plane_into_a_line_keeps_the_rest_of_its_working():
    points = (Match("A", "0", "0", "0", "0"), Match("B", "10", "0", "10", "0"), Match("C", "0", "10", "5", "0"))
    steps = report_of(outcome_of(Transformation(model="affine", points=points)), Display()).steps
    assert steps[0].chapter == "Values"
