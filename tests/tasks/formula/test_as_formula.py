import pytest
from pytest import approx

from surveycalc.project.examples.course import course_examples
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.formula.task import as_formula
from surveycalc.tasks.traverse.task import Traverse
from tests.support import outcome_of, solve


@pytest.mark.parametrize(
    "key",
    [k for k, e in course_examples().items() if isinstance(e.form, EquationTask | Traverse)],
)
def test_a_task_opened_as_formulas_gives_the_same_results(key):
    form, register = course_examples()[key]
    points = {point.name: point for point in register}
    written = solve(form, as_formula(form, outcome_of(form, **points).result.derivation), **points)["results"]
    for name, result in solve(form, **points)["results"].items():
        for quantity, expected in result.items():
            assert written[name][quantity] == approx(expected, abs=1e-12)
