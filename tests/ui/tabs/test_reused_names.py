"""Handouts call their points A and B again and again."""

from pytest import approx

import surveycalc
from surveycalc.project import storage

A_AND_B = "A\t10\t0\t\t\t\t\nB\t100\t0\n"


def results(user):
    saved = storage.decode(storage.encode(user.window.session.project).decode())
    return surveycalc.run(saved)["calculations"]


def second_exercise(user):
    user.task("Inverse")
    user.click("start-blank")
    user.enter("points", 0, 0, "A")
    user.enter("points", 1, 0, "B")


def face(user, row, column):
    return user.find("points").rows.face(row, column)


def test_borrowed_coordinates_are_grey_and_name_their_source(user):
    second_exercise(user)
    assert (face(user, 0, 1).text, face(user, 0, 1).tone) == ("461 300.000", "hint")
    user.enter("points", 1, 0, "T3")
    assert [row[-1] for row in user.rows("points")] == ["Points", "Open traverse"]


def test_typing_goes_on_while_the_source_column_comes_and_goes(user):
    user.task("Inverse")
    user.click("start-blank")
    user.cell("points", 0, 0)
    user.type("A\nQ\n")
    assert user.headers("points")[-1] == "Source"
    user.cell("points", 0, 0)
    user.type("P\t1\t2\n")
    assert "Source" not in user.headers("points")
    assert [row[:3] for row in user.rows("points")] == [["P", "1.000", "2.000"], ["Q", "", ""]]


def test_typing_a_second_a_leaves_the_first_exercise_alone(user):
    before = results(user)[0]
    second_exercise(user)
    user.cell("points", 0, 1)
    user.type("10\t0\n40\t40\n")
    traverse, inverse = results(user)
    assert traverse == before
    assert inverse["results"]["d"]["value"] == approx(50)
    assert [row[-1] for row in user.rows("points")] == ["here alone", "here alone"]

    user.task("Traverse")
    user.enter("points", 0, 1, "461301")
    assert results(user)[1] == inverse
    assert results(user)[0] != before


def test_pasting_does_too_and_clearing_borrows_again(user):
    before = results(user)[0]
    second_exercise(user)
    user.paste("points", 0, 0, A_AND_B)
    assert (results(user)[0], results(user)[1]["results"]["d"]["value"]) == (before, approx(90))
    for row in (0, 1):
        for column in (1, 2):
            user.cell("points", row, column)
            user.keys("Del")
    assert results(user)[1]["results"]["d"]["value"] == approx(12500**0.5)


def test_the_first_exercises_true_errors_stay_with_it(user):
    user.enter("points", 0, 5, "10 cm")
    second_exercise(user)
    user.enter("points", 0, 1, "10")
    assert "error" in results(user)[1]["results"]["d"]
    user.enter("points", 0, 2, "0")
    assert "error" not in results(user)[1]["results"]["d"]
    assert "error" in results(user)[0]["results"]["y1"]


def test_a_point_that_another_exercise_computes_can_be_given_here(user):
    second_exercise(user)
    user.paste("points", 0, 0, "T1\t0\t0\nT2\t3\t4\n")
    assert results(user)[1]["results"]["d"]["value"] == approx(5)
    assert [point.name for point in user.window.session.project.points] == ["A", "B"]


def test_height_calls_a_height_h(user):
    user.menu("trig-height")
    assert user.headers("points")[1:4] == ["H [m]", "σH [mm]", "ΔH [mm]"]
