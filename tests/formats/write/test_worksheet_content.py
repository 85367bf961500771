"""A sheet holds all that its questions need, and none of their answers."""

import re
import unicodedata

import pytest

from surveycalc.cli import main
from surveycalc.formats.write.worksheets import check_steps, write_worksheets
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.printed import input_tables
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.build.sketch import sketch_of
from surveycalc.report.model.steps import Line, Matrices, Prompt
from surveycalc.report.teaching.excerpt import excerpt
from surveycalc.report.teaching.practice import exercises
from surveycalc.tasks.formula.table import DataTable
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.formula.variables import Variable
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from tests.formats.write.test_worksheet_forms import pages_of, written

VERDICT = re.compile(
    r"quadrant [IV]+\b|T (lies|is above|is below)|so we stop|not yet negligible|would change nothing|negligible: \d"
    r"|is a circle|b is zero|zero numerator|\d+ mm"
)


def report(project):
    computation = Computation(project)
    return report_of(computation.outcome(0), computation.display)


def steps_of(key):
    return report(examples()[key].project).steps


@pytest.mark.parametrize("key", examples())
def test_no_prose_of_an_exercise_holds_a_verdict_and_no_bearing_its_quadrant(key):
    blocks = [block for exercise in exercises(steps_of(key)) for block in exercise.step.blocks]
    prose = [getattr(block, "text", block) for block in blocks if not isinstance(block, Line | Matrices)]
    assert [text for text in prose if VERDICT.search(text)] == []
    formulas = [line.forms[0].plain for line in blocks if isinstance(line, Line) and line.blank and line.forms]
    assert [text for text in formulas if "arctan" in text and re.search(r"\) [+−] (90|180|360)°$", text)] == []


@pytest.mark.parametrize(
    ("key", "verdict", "question"),
    [("levelling-loop", "T lies between", "Compare T"), ("open-traverse", "quadrant II", "In which quadrant")],
)
def test_the_sheet_asks_for_the_verdict_that_the_key_gives(key, verdict, question, tmp_path):
    sheet, answers = map("".join, written(tmp_path, key))
    assert (verdict in answers, question in answers) == (True, False)
    assert (verdict in sheet, question in sheet) == (False, True)
    assert any(isinstance(block, Prompt) for exercise in exercises(steps_of(key)) for block in exercise.step.blocks)


@pytest.mark.parametrize(
    ("key", "answer"),
    [
        ("linked-traverse", "1120.00"),  # y of P1 by the compass rule, where the adjustment starts
        ("helmert", "461064.00"),  # the mean of the new y, which the propagation starts from
        ("tape-triangle", "61.09mm"),  # a thousandth of 61.090 m
    ],
)
def test_a_later_step_does_not_state_what_is_worked_out(key, answer, tmp_path):
    sheet, answers = (
        re.sub(r"\s", "", unicodedata.normalize("NFKC", "".join(pages))) for pages in written(tmp_path, key)
    )
    assert answer in answers
    assert answer not in sheet


def stated(key, numbers):
    """The names of the lines and matrices in each part that is stated."""
    return [
        {item.name.plain for block in part.step.blocks for item in getattr(block, "items", [block])}
        for part in excerpt(steps_of(key), numbers)
        if part.stated
    ]


@pytest.mark.parametrize(
    ("key", "numbers", "needed", "needless"),
    [
        ("open-traverse", {5, 6, 7}, {"J", "Σxx"}, {"Σyy", "x", "d₁"}),
        ("open-traverse", {7}, {"Σyy"}, {"J", "Σxx"}),
        ("trig-height", {6}, {"J", "Δx"}, {"ΔHB"}),
        ("levelling-loop", {5, 6, 7}, {"x0", "P", "F1"}, {"Σ", "Q", "B", "r"}),
        ("levelling-loop", {8}, {"B", "f", "Δ"}, {"N", "t", "x"}),
        ("levelling-loop", {15}, {"x", "Qxx", "σ̂0"}, {"B", "v"}),
        ("line-fit", {9}, {"diag Q", "A", "k"}, {"B"}),
    ],
)
def test_chosen_steps_are_given_what_they_need(key, numbers, needed, needless):
    names = stated(key, numbers)[0]
    assert needed <= names
    assert not needless & names


def test_the_next_iteration_is_not_given_the_answer_of_the_last():
    _first, second = (part.step for part in excerpt(steps_of("circle-fit"), {7}) if part.stated)
    assert "x0" in {matrix.name.plain for matrix in second.blocks[-1].items}
    *_before, second = (part.step for part in excerpt(steps_of("linked-traverse"), {5, 6, 7}) if part.stated)
    assert [[part.plain for part in line.parts()] for line in second.blocks] == [["x0", "x"]]


def test_the_sheet_prints_what_is_given_from_earlier_steps(tmp_path):
    """∂H/∂s = cos 85°."""
    sheet = "".join(written(tmp_path, "trig-height", steps={6})[0])
    assert "0.08715" in sheet.split("Given from the steps before")[1]


def test_the_exam_form_asks_for_the_contributions(tmp_path):
    """That of the distance is cos 85° · (−10 mm), and that of the target height is −5 mm."""
    sheet, answers = (
        "".join(pages).split("Contributions to the true errors")[1]
        for pages in written(tmp_path, "trig-height", compact=True)
    )
    assert re.search(r"s -0\.000(9|87)", answers)
    assert "l -0.005" in answers
    assert "0.00" not in sheet


@pytest.mark.parametrize("key", ["point-adjustment", "levelling-loop"])
def test_nothing_is_left_over_from_the_form(key, tmp_path):
    (sheet,), _answers = written(tmp_path, key, compact=True)
    assert sheet.count("Task") == 1
    assert "Role of z" not in sheet
    assert "Confidence" not in sheet
    assert not re.search(r"\br\b", sheet.split("Results")[1])


def test_the_data_are_in_the_words_of_a_sheet(tmp_path):
    (tape,), _answers = written(tmp_path, "tape-triangle", compact=True)
    assert "gamma" not in tape
    assert "nominal length → true length" in tape
    (formulas,), _answers = written(tmp_path, "exercise-8", compact=True)
    assert "arctan" in formulas
    assert "bearing(" not in formulas


def test_a_linked_traverse_gives_its_end_point(tmp_path):
    (sheet,), _answers = written(tmp_path, "linked-traverse", compact=True)
    end = next(point for point in examples()["linked-traverse"].project.points if point.name == "C")
    assert re.search(rf"C {float(end.y):.3f} {float(end.x):.3f}", sheet)


@pytest.fixture
def line_fit():
    cells = (("t [m]", "h [m]"), ("1", "2.1"), ("2", "3.9"), ("3", "6.1"))
    unknowns = (Variable("2", name="k", unknown=True), Variable("0 m", name="n", unknown=True))
    variables = (Variable(sigma="0.1 m", name="h"), *unknowns)
    form = Formula("Line", variables=variables, model="parametric", conditions="h = k*t + n", table=DataTable(cells))
    return Project(calculations=(form,))


def test_a_data_table_is_headed_by_its_names(line_fit):
    computation = Computation(line_fit)
    table = input_tables(Scope(computation, 0, computation.outcome(0)), None)[1][-1]
    assert [column.title for column in table.columns] == ["t [m]", "h [m]"]
    assert len(table) == 3


def test_the_sketch_has_the_two_axes_and_no_curve(line_fit):
    figure = report(line_fit).figure
    assert len(figure.ends) > 2
    assert len(sketch_of(figure, Computation(line_fit).outcome(0).result).ends) == 2


def test_a_large_network_is_asked_only_for_its_results(tmp_path):
    new = (NetworkPoint(f"P{i}", plane="none", height="free") for i in range(1, 17))
    points = (NetworkPoint("P0", z="100", plane="none", height="fixed"), *new)
    rises = tuple(Observation("dh", f"P{i}", f"P{(i + 1) % 17}", "0.001") for i in range(17))
    computation = Computation(
        Project(calculations=(Network("Loop", points=points, observations=rises, weights="unit"),))
    )
    assert write_worksheets(computation, [0], tmp_path / "out.pdf", None, 1) == []
    assert "Solution" not in "".join(pages_of(tmp_path / "out.pdf"))
    with pytest.raises(InputError, match="no working to choose steps from"):
        check_steps(computation, [0], {1})
    assert write_worksheets(computation, [0], tmp_path / "out.pdf", None, 1, compact=True) == []
    assert "Results" in "".join(pages_of(tmp_path / "out.pdf"))


@pytest.mark.parametrize("name", ["open-traverse", "open-traverse.survey"])
def test_the_name_of_an_example_leads_to_its_file(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["worksheet", name, "-o", "out.pdf"]) == 1
    assert "examples --write DIR”, and then give DIR/open-traverse.survey" in capsys.readouterr().err
