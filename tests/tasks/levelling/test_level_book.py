import math

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

import surveycalc
from surveycalc.forms.levelling import levelling
from surveycalc.forms.model.tables import Scope
from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.brief import Standing
from surveycalc.report.model.steps import Line
from surveycalc.report.render.fitting import fitting_view
from surveycalc.report.render.labels import text_width
from surveycalc.report.render.look import Look
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import Text
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.settings import LevelSettings
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.units.printing import Display
from tests.level_books import book, grid_lines, heights, levelled
from tests.report.recompute import slips
from tests.support import messages, outcome_of, project_of, solve

PAGE = "A,1.500; P,,1.250; U,,-2.000; T1,1.100,,1.200,40; Q,,0.900; B,,,1.394,60"
"""It arrives at 100.006, over 100 m."""
KNOWN = heights(A=100, B=100.003)


def table(outcome, title):
    found = next(table for table in report_of(outcome, Display()).tables if table.title == title)
    return {column.title: [column.text(row) for row in range(len(found))] for column in found.columns}


def cells(outcome, severity):
    return [problem.cell[3:] for problem in outcome.problems if problem.severity == severity]


def test_a_page_is_reduced_as_on_paper():
    outcome = outcome_of(book(PAGE), **KNOWN)
    page = table(outcome, "Level book")
    assert page["Rise (+)"] == ["", "0.250", "3.250", "", "0.200", ""]
    assert page["Fall (−)"] == ["", "", "", "3.200", "", "0.494"]
    assert page["HC"] == ["101.500", "", "", "101.400", "", ""]
    assert page["RL"] == ["100.000", "100.250", "103.500", "100.300", "100.500", "100.006"]
    assert page["Correction"] == ["0.0", "-0.6", "-0.6", "-1.2", "-2.1", "-3.0"]
    checks = [column[0] for column in table(outcome, "Arithmetic checks").values()]
    assert checks == ["1", "2.600", "2.594", "0.006", "0.006", "0.006", "504.556", "504.556"]
    assert not outcome.problems


@pytest.mark.parametrize(
    ("page", "weighting", "tolerance", "share"),
    [
        (PAGE, "length", 0.012 * math.sqrt(0.1), 0.4),
        (PAGE, "setups", 0.012 * math.sqrt(0.1), 0.5),
        (PAGE.replace(",40", ""), "length", 0.005 * math.sqrt(2), 0.5),
    ],
)
def test_tolerance_and_weights_go_by_length_or_by_setups(page, weighting, tolerance, share):
    result = solve(book(page, weighting=weighting), **KNOWN)
    [line] = result["levelling_lines"]
    assert (line["misclosure"], line["tolerance"]) == approx((0.003, tolerance))
    assert result["points"]["T1"]["z"] == approx(100.3 - 0.003 * share, abs=1e-9)


def test_a_misclosure_fails_beyond_the_users_tolerance():
    outcome = outcome_of(book(PAGE, settings=LevelSettings(per_kilometre="9 mm")), **KNOWN)
    assert "A → B (lines: 1) misses by 3.0 mm, where 2.8 mm is allowed" in outcome.problems[0].message
    assert report_of(outcome, Display()).brief(outcome).standing == Standing.FAILED


def test_sigmas_are_those_of_the_single_readings():
    """The unknowns are the two heights of collimation, and P, U, T1 and Q. A reading has half a setup's variance."""
    design = np.zeros((7, 6))
    for row, (level, point) in enumerate([(0, None), (0, 2), (0, 3), (0, 4), (1, 4), (1, 5), (1, None)]):
        design[row, level] = 1
        if point:
            design[row, point] = -1
    variances = 0.005**2 * np.array([0.04] * 4 + [0.06] * 3) / 2
    expected = np.sqrt(np.diag(np.linalg.inv(design.T @ (design / variances[:, None]))))[2:]
    points = solve(book(PAGE), **heights(A=100, B=100.006))["points"]
    assert [points[name]["sz"] for name in ("P", "U", "T1", "Q")] == approx(expected)


def test_a_setup_of_a_thousand_sights_corrects_them_alike():
    sights = "; ".join(f"K{number}a,,1.0" for number in range(1000))
    points = solve(book(f"A,1.5; {sights}; A,,,1.501"), **heights(A=0))["points"]
    assert [point["z"] for point in points.values()] == approx([0.5] * 1000)


def test_a_weighted_benchmark_passes_its_sigma_on():
    outcome = outcome_of(book("A,1.5; B,,,1.0,100"), A=Point("A", z="10", sz="4 mm", weighted=True))
    assert outcome.result.coordinate("B", "z").sigma == approx(math.hypot(0.004, 0.005 * math.sqrt(0.1)))


def test_without_a_known_height_the_heights_are_local():
    result = solve(put(book(PAGE), ("rows", 0, "stated_height"), "50"))
    assert result["local"]
    assert result["points"]["T1"]["z"] == approx(50.3)
    assert "heights are local: A is held at 50.000 m" in messages(result)


def test_a_line_that_reaches_no_benchmark_hands_no_heights_on():
    outcome = outcome_of(book(PAGE + "; C,1.0; D,,,2.0"), **KNOWN)
    assert cells(outcome, "error") == [(6, "known")]
    assert set(outcome.result.points()) == {"P", "U", "T1", "Q"}


@pytest.mark.parametrize(
    ("page", "cell"),
    [
        ("A,1.5; T1,,,1.2; T2,1.0,,1.1; B,,,1.4", (1, "back")),
        ("A,1.5; T1,1.3,,1.2; T2,1.0; B,,,1.4", (2, "fore")),
        ("A,1.5; T1,1.3,,1.2; T2,1.0,,1100; B,,,1.4", (2, "fore")),
        ("A,1.5; T1,1..3,,1.2; T2,1.0,,1.1; B,,,1.4", (1, "back")),
    ],
)
def test_a_gap_is_told_at_its_cell_and_both_sides_are_computed(page, cell):
    outcome = outcome_of(book(page), **heights(A=100, B=200))
    assert cells(outcome, "error") == [cell]
    assert [outcome.result.height(name) for name in ("T1", "T2")] == approx([100.3, 200.4])
    assert not outcome.result.book.checks
    assert table(outcome, "Level book")["RL"][-1] == "200.000"
    assert report_of(outcome, Display()).steps


def test_a_turning_point_may_take_two_rows_or_have_no_name():
    result = solve(book("A,1.5; TP,,,1.2; TP,1.0; ,1.1,,0.5; TP,,,1.0; TP,1.0; B,,,1.9"), **heights(A=0))
    assert [line["setups"] for line in result["levelling_lines"]] == [4]
    assert [point["z"] for point in result["points"].values()] == approx([0.0, 0.3, 0.8, 0.9])


def test_double_readings_are_averaged_and_compared():
    rows = (
        LevelRow("A", "1.5000", second_back="1.5004", back_distance="30"),
        LevelRow("B", fore="1.2000", second_fore="1.1990", fore_distance="18"),
    )
    result = solve(Levelling("Levels", rows=rows), **heights(A=0))
    [setup] = result["setups"]
    assert [setup[key] for key in ("dh", "difference", "length", "balance")] == approx([0.3007, -0.0014, 48, 12])
    assert "differ by 1.40 mm, where 1.00 mm is allowed" in messages(result)
    assert "distances differ by 12.0 m" in messages(result)


def test_an_intermediate_sight_goes_with_the_first_height_of_the_level():
    rows = (
        LevelRow("A", "1.5", second_back="1.7"),
        LevelRow("P", intermediate="1.0"),
        LevelRow("B", fore="1.2", second_fore="1.4"),
    )
    assert solve(Levelling("Levels", rows=rows), **heights(A=0))["points"]["P"]["z"] == approx(0.5)


def test_a_grid_has_its_meshes_for_loops_and_the_worst_is_named():
    lines = grid_lines(5, 2)
    lines[0][-1] = ("R1x0y", 0.35)
    result = solve(levelled(*lines), **heights(R2x2y=1))
    assert [loop["setups"] for loop in result["loops"]] == [12] * 16
    assert [loop["misclosure"] for loop in result["loops"] if not loop["passed"]] == approx([0.05])
    assert result["worst_loop"]["route"] == ["R0x0y", "R1x0y", "R1x1y", "R0x1y", "R0x0y"]


def test_a_failing_loop_points_at_the_line_that_no_other_confirms():
    form = levelled([("A", 0), ("B", 1)], [("B", 1), ("A", 0)], [("A", 0), ("B", 1.07)])
    assert "single out line 3, from A to B." in messages(solve(form, **heights(A=0)))


def spoilt_grid(**blunders):
    lines = grid_lines(5, 0, np.random.default_rng(3), 0.0002)
    for name, size in blunders.items():
        line = lines[int(name.removeprefix("line")) - 1]
        line[-1] = (line[-1][0], line[-1][1] + size)
    return outcome_of(levelled(*lines), **heights(R2x2y=1))


@pytest.mark.parametrize("number", [3, 12, 13, 14, 21, 22])
def test_a_line_that_the_loops_single_out_is_named_once_and_marked_alone(number):
    outcome = spoilt_grid(**{f"line{number}": 0.05})
    assert cells(outcome, "warning") == [(2 * (number - 1), "run")]
    report = report_of(outcome, Display())
    assert all(f"single out line {number}," in text for text in (outcome.problems[0].message, report.verdict))
    assert [row for row, tone in enumerate(report.tables[1].tones, 1) if tone] == [number]


def test_two_blunders_far_apart_are_each_singled_out():
    assert cells(spoilt_grid(line3=0.05, line32=-0.08), "warning") == [(62, "run"), (4, "run")]


def test_no_line_is_singled_out_where_the_loops_cannot_tell():
    [corner] = spoilt_grid(line1=0.05).problems
    assert "look first at these lines: 1, 2." in corner.message
    neighbours = spoilt_grid(line12=0.05, line13=0.12).problems
    assert len(neighbours) == 3
    assert not any("single out" in problem.message for problem in neighbours)


def test_two_local_datums_do_not_share_the_list():
    assert set(solve(levelled([("A", 0), ("B", 1)], [("C", 0), ("D", 1)]))["points"]) == {"A", "B"}


def test_loops_run_forward_and_back_and_through_known_heights():
    form = levelled([("A", 0), ("C", 1.002)], [("C", 1), ("A", 0)], [("B", 2), ("C", 1.005)])
    loops = solve(form, **heights(A=0, B=2))["loops"]
    assert (loops[0]["route"], loops[0]["misclosure"]) == (["A", "C", "A"], approx(0.002))
    assert len(loops) == 2
    assert {loops[1]["route"][0], loops[1]["route"][-1]} == {"A", "B"}


@pytest.mark.parametrize("seed", range(20))
def test_loops_are_independent_and_as_many_as_the_redundancy(seed):
    rng = np.random.default_rng(seed)
    truth = dict(zip("ABCDEFGH", rng.uniform(0, 1, 8).round(3).tolist(), strict=True))
    lines = [[(name, truth[name]) for name in rng.choice(list(truth), 3).tolist()] for _line in range(7)]
    known = {name: truth[name] for name in "ABC"[: seed % 4]}
    result = outcome_of(levelled(*lines), **heights(**known)).result
    rises, loops = result.book.rises, result.book.loops
    design = np.array([[(r.end == name) - (r.start == name) for name in truth if name not in known] for r in rises])
    passes = np.zeros((len(loops), len(rises)))
    for row, loop in enumerate(loops):
        for section, sign in loop.stages:
            passes[row, [rises.index(rise) for rise in section.rises]] = sign
    assert np.linalg.matrix_rank(passes) == len(loops) == len(rises) - np.linalg.matrix_rank(design)
    assert not (passes @ design).any()
    assert [loop.misclosure for loop in loops] == approx([0] * len(loops), abs=1e-9)


@pytest.mark.parametrize(
    ("form", "last_step"),
    [
        (book(PAGE), "Share out the misclosure"),
        (book(PAGE, weighting="setups"), "Share out the misclosure"),
        (book("A,1.5; T1,1.1,,1.2; A,,,1.398"), "Share out the misclosure"),
        (book(PAGE + "; T1,1.0; B,,,1.296"), "Adjust the heights"),
        (replace(book(PAGE + "; T1,1.0; B,,,1.296"), shown_line="2"), "Adjust the heights"),
    ],
)
def test_the_working_can_be_redone_from_its_digits(form, last_step):
    steps = report_of(outcome_of(form, **KNOWN), Display()).steps
    assert steps[-1].title == last_step
    assert [slip for step in steps for line in step.blocks if isinstance(line, Line) for slip in slips(line)] == []


def test_the_profile_has_distances_and_a_stated_exaggeration():
    figure = report_of(outcome_of(book("A,1.5; T1,1.1,,0.5,40; B,,,1.6,60"), **heights(A=100)), Display()).figure
    assert figure.note == "Line 1, heights exaggerated 20 times"
    assert figure.places == approx(np.array([[0, 2000], [40, 2020], [100, 2010]]))


@pytest.mark.parametrize(("last", "closes"), [("A,,1.702", True), ("A,,1.702; Q,,1.0", True), ("Q,,1.702", False)])
def test_a_last_intermediate_sight_is_said_to_close_only_where_it_does(last, closes):
    result = solve(book(f"A,1.5; CP1,1.1,,0.9; P,,1.2; {last}"), **heights(A=100))
    assert [loop["misclosure"] for loop in result["loops"]] == approx([-0.002] * closes)
    assert ("sight to A is taken as the closing sight" in messages(result)) == closes
    assert ("closes no line" in messages(result)) != closes


@pytest.mark.parametrize(("first", "last"), [("BM1", "bm1"), ("BM1", "BM 1"), ("bm1", "BM1"), ("bm 1", "bm 1")])
def test_names_that_differ_in_case_or_spaces_are_told_and_can_be_joined(first, last):
    form, known = book(f"{first},1.5; CP1,1.1,,0.9; {last},,,1.702"), heights(BM1=100)
    [problem] = [problem for problem in outcome_of(form, **known).problems if "only in case" in problem.message]
    joined = put(project_of(form, **known), problem.remedy.path, problem.remedy.value)
    result = surveycalc.run(joined)["calculations"][0]
    assert result["points"]["CP1"]["z"] == approx(100.601)
    assert not result["problems"]


def test_names_that_are_meant_to_differ_in_case_pass():
    form = book("A,1.5; a,,,1.0")
    assert "only in case" not in messages(solve(form, **heights(A=0, a=0.5)))
    assert "only in case" not in messages(solve(put(form, ("rows", 1, "mark"), "shared"), **heights(A=0)))


def test_the_form_shows_readings_alike_and_the_length_of_each_setup():
    rows = LevelRow("A", "1.99", back_distance="20.5"), LevelRow("B", fore="1.80944", fore_distance="21")
    form = Levelling("Levels", rows=rows)
    computation = Computation(project_of(form))
    grid = levelling(Scope(computation, 0, computation.outcome(0)), form)[0].items[1]
    back, distance = grid.cell(0, 1), grid.cell(1, 4)
    assert (back.field.show(back.stored, Display()), distance.hint) == ("1.99000", "41.500")


@pytest.mark.parametrize("height", range(160, 400, 20))
def test_the_profile_names_its_first_point_clear_of_the_heights(height):
    figure = report_of(outcome_of(book("BM1,1.5; T1,1.1,,0.5,90; B,,,1.6,90"), **heights(BM1=300)), Display()).figure
    shapes = lay_out(figure, fitting_view(figure, Look(), 760, height, 30), Look())
    texts = [shape for shape in shapes if isinstance(shape, Text)]
    [name] = [text for text in texts if text.text == "BM1"]
    edge = max(text.x + text_width(text.text, text.size) / 2 for text in texts if text.text.startswith("30"))
    assert name.x - text_width(name.text, name.size) / 2 > edge
