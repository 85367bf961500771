"""What is kept of a typed value between edits is kept for its place and its language."""

from pytest import approx

from surveycalc.i18n import set_language
from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples

DISTANCE = ("calculations", 0, "legs", 1, "distance")


def test_a_bad_value_is_reported_each_time_and_in_the_present_language():
    project, messages = put(examples()["open-traverse"].project, (*DISTANCE, "sigma"), "-5 mm"), []
    for language in ("en", "en", "sl"):
        set_language(language)
        problems = Computation(project).outcome(0).problems
        messages += [problem.message for problem in problems if problem.cell == (*DISTANCE, "sigma")]
    assert ["is negative" in message for message in messages] == [True, True, False]


def test_the_same_entry_in_two_calculations_is_two_independent_observations():
    project = examples()["open-traverse"].project
    computation = Computation(put(project, ("calculations",), project.calculations * 2))
    first, second = (computation.outcome(index).result.derivation.inputs["d1"] for index in (0, 1))
    assert first.sigma == second.sigma == approx(0.05)
    assert first.noise.keys().isdisjoint(second.noise)
