"""The working of a field book, and of the quantities that are derived after an adjustment."""

import math

import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.formula.parser import parse
from surveycalc.formula.typeset import typeset
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line, Matrices
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import Pair
from tests.report.recompute import arithmetic_of, evaluate, matrix_slips, read_matrix, slips


def steps_of(project):
    computation = Computation(project)
    return report_of(computation.outcome(0), computation.display).steps


def lines_of(steps):
    return {block.name.plain: block for step in steps for block in step.blocks if isinstance(block, Line)}


def matrices_of(step):
    return {matrix.name.plain: matrix for block in step.blocks if isinstance(block, Matrices) for matrix in block.items}


def test_the_rise_across_a_loop_gets_its_sigma_from_the_jacobian():
    """The two ways from B to D have the variances 13 and 20 mm², and the loop misses by 6 mm in √33 mm."""
    last = steps_of(examples()["levelling-loop"].project)[-1]
    jacobian = matrices_of(last)["J"]
    assert ([label.plain for label in jacobian.columns], jacobian.values.tolist()) == (["HB", "HD"], [[-1, 1]])
    assert lines_of([last])["σhBD"].value == approx(1e-3 * math.sqrt(36 / 33 * 13 * 20 / 33))


@pytest.mark.parametrize("key", ["levelling-loop", "triangle-angles", "line-fit", "circle-fit"])
def test_the_derived_covariance_follows_from_the_printed_matrices(key):
    found = matrices_of(steps_of(examples()[key].project)[-1])
    jacobian = read_matrix(found["J"])
    assert matrix_slips(jacobian @ read_matrix(found["Σxx"]) @ jacobian.T, found["Σyy"]) == []
    assert not found["Σxx"].given


def test_a_covariance_that_no_step_has_is_given():
    project = examples()["levelling-loop"].project
    mixed = replace(project, calculations=(replace(project.calculations[0], text="g = HB + h2"),))
    assert matrices_of(steps_of(mixed)[-1])["Σxx"].given


def test_a_line_of_a_network_gets_the_sigmas_that_the_solver_gives():
    project = examples()["point-adjustment"].project
    form = replace(project.calculations[0], pairs=(Pair("T", "B"),), mode="adjust")
    project = replace(project, calculations=(form,))
    (line,) = Computation(project).outcome(0).result.lines
    (step,) = (step for step in steps_of(project) if "Qyy" in matrices_of(step))
    assert [block.value for block in step.blocks[-2:]] == approx([line.distance_sigma, line.bearing_sigma], rel=1e-5)
    found = matrices_of(step)
    jacobian = read_matrix(found["J"])
    assert jacobian[0] == approx([-60 / math.hypot(60, 40), 40 / math.hypot(60, 40)], abs=1e-3)
    assert matrix_slips(jacobian @ read_matrix(found["Qxx"]) @ jacobian.T, found["Qyy"]) == []


def test_a_field_book_works_out_its_means():
    lines = lines_of(steps_of(examples()["field-book"].project))
    assert lines["rA–T"].value == approx(math.radians(53 + 7 / 60 + 48 / 3600))
    assert lines["zA–B"].value == approx(math.radians(89 + 25 / 60 + 38 / 3600))
    assert lines["ΔhA–B"].value == approx(2, abs=0.005)


@pytest.mark.parametrize(
    "pointings",
    [
        examples()["field-book"].form.pointings,
        [Pointing("A", "B", "10°", "80°", "900", ppm="25", prism="-0.03", target_height="2", scale="0.9996")],
        [Pointing("A", "B", "10°", "80°", horizontal="900", instrument_height="1.6")],
        [Pointing("A", "B", horizontal="900", rise="12")],
        [Pointing("A", t, f"{r}°") for t, r in (("B", 0), ("C", 40), ("B", 60), ("C", 100.001), ("C", 280.002))],
    ],
)
def test_each_line_of_a_field_book_follows_from_its_numbers(pointings):
    steps = steps_of(Project(calculations=(FieldBook("Book", pointings=tuple(pointings)),)))
    lines = [block for step in steps for block in step.blocks if isinstance(block, Line) and not block.given]
    assert lines
    assert all(arithmetic_of(line) and not slips(line) for line in lines)


def test_a_long_sum_stands_beside_its_fraction():
    (equation,) = parse(["S = (" + " - ".join(["a"] * 20) + ")/2"])
    assert typeset(equation.expression).plain.startswith("(a")
    printed = typeset(equation.expression, lambda _name: "1.000").plain
    assert printed.startswith("(1)/(2)")
    assert evaluate(printed) == -9
