from typing import get_args

import pytest

from surveycalc.forms.model.layout import Choice
from surveycalc.forms.model.tables import InputTable, Scope
from surveycalc.forms.pages import pages
from surveycalc.problems import Problem
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import put, with_choice
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.shown_problems import shown_problems
from surveycalc.project.states import states
from surveycalc.tasks import Task
from surveycalc.tasks.base.siting import GEOID_CELL
from surveycalc.tasks.formula.task import Formula

CONTRADICTED = ("levelling-loop", "level-loops")
"""An observation with no σ is a constant, and a book with no first backsight has sights from nowhere."""


def shown(project, earlier=None):
    outcome = Computation(project, earlier).outcome(0)
    return shown_problems(project, outcome, outcome.problems)


def errors(project):
    return [problem.message for problem in shown(project).listed if problem.severity == "error"]


def items(project):
    computation = Computation(project)
    return [item for page in pages(Scope(computation, 0, computation.outcome(0))) for item in page.items]


def typed_cells(project):
    """Those of each table's first and last row that hold a number or a name."""
    for table in items(project):
        if isinstance(table, InputTable) and len(table):
            for row in {0, len(table) - 1}:
                cells = (table.cell(row, column) for column in range(len(table.headings())))
                yield from (cell for cell in cells if cell.path and cell.stored and cell.field.kind != "check")


@pytest.mark.parametrize("task", get_args(Task))
def test_a_new_form_asks_and_lists_nothing_in_any_mode_and_still_fails(task):
    blank = Project(calculations=(task(name="New"),))
    choices = [c for item in items(blank) if isinstance(item, tuple) for c in item if isinstance(c, Choice)]
    for project in [blank, *(with_choice(blank, c.path, option) for c in choices for option in c.options)]:
        assert shown(project).listed == []
        assert [state.level for state in states(Computation(project))] == ["unfinished"]
        outcome = Computation(project).outcome(0)
        assert (outcome.ok, outcome.problems[0].severity) == (False, "error")


@pytest.mark.parametrize("key", examples())
def test_an_unreadable_number_is_never_taken_for_a_missing_one(key):
    project = examples()[key].project
    for cell in typed_cells(project):
        if cell.field.numeric:
            spoilt = put(project, cell.path, "1?x")
            if any(problem.severity == "error" for problem in Computation(spoilt).outcome(0).problems):
                assert errors(spoilt), cell.path


@pytest.mark.parametrize("key", examples())
def test_an_emptied_number_is_not_red_and_a_lost_result_never_looks_fine(key):
    project = examples()[key].project
    before = Computation(project)
    before.outcomes()
    for cell in typed_cells(project):
        if cell.field.numeric:
            emptied = put(project, cell.path, "")
            assert errors(emptied) == [] or key in CONTRADICTED, cell.path
            after = Computation(emptied, before)
            if not after.outcome(0).ok:
                assert states(after)[0].level == ("error" if errors(emptied) else "warning")
                assert shown(emptied, before).listed


@pytest.mark.parametrize(("text", "is_wrong"), [("D", False), ("D = ", False), ("D = a +", False), ("D = * a", True)])
def test_a_half_typed_formula_is_not_wrong(text, is_wrong):
    assert bool(errors(Project(calculations=(Formula("F", text=text),)))) == is_wrong


def test_what_the_calculation_and_the_files_both_say_is_listed_once():
    own = Problem("Odd.", "warning", cell=("calculations", 0, "legs"), file="a.gsi", line=3)
    remarks = [Problem("Odd.", "warning", file="/job/a.gsi", line=3)]
    remarks += [Problem("No unit.", "note", file=f"/job/{name}", line=1) for name in ("b.csv", "c.csv")]
    listed = shown_problems(Project(), None, [own, own], remarks).listed
    assert list(map(str, listed)) == ["a.gsi, line 3: Odd.", "b.csv, c.csv, line 1: No unit."]


def test_a_problem_with_the_geoid_offers_its_chooser():
    (problem,) = shown_problems(Project(), None, [Problem("No geoid.", cell=GEOID_CELL)]).listed
    assert problem.remedy.label == "Choose a geoid…"
