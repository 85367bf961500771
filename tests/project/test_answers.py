from surveycalc.project import edits, storage
from surveycalc.project.document import Answer, Project
from surveycalc.project.examples.catalogue import examples

PLAIN = examples()["open-traverse"].project
NAME = PLAIN.calculations[0].name
ANSWERED = edits.with_answer(PLAIN, Answer(NAME, "y₁", "461444.68", "m"))


def test_answers_are_saved_and_a_project_without_any_has_no_such_field():
    assert storage.decode(storage.encode(ANSWERED).decode()) == ANSWERED
    assert b"answers" not in storage.encode(PLAIN)


def test_an_answer_replaces_the_one_before_and_an_empty_one_removes_it():
    assert [answer.text for answer in edits.with_answer(ANSWERED, Answer(NAME, "y₁", "1")).answers] == ["1"]
    assert len(edits.with_answer(ANSWERED, Answer(NAME, "y₁", "1", repeat=1)).answers) == 2
    assert edits.with_answer(ANSWERED, Answer(NAME, "y₁", "")) == PLAIN


def test_answers_follow_their_calculation():
    assert edits.renamed(ANSWERED, 0, "Mine").answers[0].calculation == "Mine"
    assert edits.remove_calculation(ANSWERED, 0) == Project(points=PLAIN.points)
    assert [answer.calculation for answer in edits.merged(ANSWERED, ANSWERED).answers] == [NAME, f"{NAME} 2"]
