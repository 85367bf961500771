import numpy as np

from surveycalc.formula import notation as n
from surveycalc.report.model.steps import Line, Matrices, Step
from surveycalc.report.model.tables import Matrix
from surveycalc.units.printing import METRES, MILLIMETRES
from tests.report.blanks import blanked, questions

AB, UV = [n.letter("a"), n.letter("b")], [n.letter("u"), n.letter("v")]


def matrix(name, values, columns=AB):
    return Matrix(n.bold(name), AB, columns, np.array(values, float))


def step(*blocks):
    return Step(1, "", [Matrices((block,)) if isinstance(block, Matrix) else block for block in blocks])


def names(*blocks):
    return [question.name for question in questions(step(*blocks))]


def test_zeros_and_an_identity_stay_filled_in():
    assert names(matrix("P", [[1, 0], [0, 1]])) == []
    assert names(matrix("P", [[4, 0], [0, 1]])) == ["P [a, a]", "P [b, b]"]
    assert names(matrix("R", [[1, 0.3], [0.3, 1]])) == ["R [a, b]"]


def test_the_ones_of_a_levelling_are_asked():
    assert names(matrix("B", [[1, 0], [-1, 1]], UV)) == ["B [a, u]", "B [b, u]", "B [b, v]"]


def test_the_mirrored_half_is_marked_with_the_blank_that_it_repeats():
    blanks = blanked(step(matrix("N", [[4, 2], [2, 9]]))).blocks[0].items[0].blanks
    assert {at: (blank.number, blank.repeated) for at, blank in blanks.items()} == {
        (0, 0): (0, False),
        (0, 1): (1, False),
        (1, 0): (1, True),
        (1, 1): (2, False),
    }


def test_a_derivative_is_asked_in_its_matrix_and_its_line_keeps_the_formula():
    line = Line(n.DERIVATIVE.fill(AB[0], UV[1]), (n.letter("d"), n.number("2.5")), 2.5)
    jacobian = matrix("J", [[0, 2.5], [0, 0]], UV)
    assert names(line, jacobian) == ["J [a, v]"]
    assert [part.plain for part in blanked(step(line, jacobian)).blocks[0].parts()] == ["∂a/∂v", "d"]


def test_a_vector_is_not_asked_again_in_another_unit_or_a_later_step():
    metres, millimetres = (Matrix(n.bold("v"), AB, (), np.array([[0.1], [0.2]]), f) for f in (METRES, MILLIMETRES))
    assert names(metres, millimetres) == ["v [a]", "v [b]"]
    assert blanked(step(metres), earlier=[step(metres)]).blocks == []


def test_a_stated_value_is_not_asked_in_its_vector():
    stated = Line(AB[0], (), 75.0, METRES, given=True)
    assert names(stated, Matrix(n.bold("x"), AB, (), np.array([[75.0], [0.2]]), METRES)) == ["x [b]"]


def test_a_line_may_name_its_row_by_the_number_of_the_equation():
    line = Line(n.DERIVATIVE.fill(n.letter("F") + n.number("2"), UV[0]), (n.letter("d"),), 2.5)
    assert names(line, matrix("B", [[0, 0], [2.5, 0]], UV)) == ["B [b, u]"]


def test_a_matrix_is_not_asked_again_under_another_name():
    assert names(matrix("N", [[4, 0], [0, 9]]), matrix("Q", [[4, 0], [0, 9]])) == ["N [a, a]", "N [b, b]"]
