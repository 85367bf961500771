"""What a reader does not take is reported, whatever the reader."""

import pytest

from surveycalc import InputError
from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.ledger import Record


def split(line, number):
    kind, *fields = line.split()
    return Record(kind, dict(field.split("=") for field in fields), number)


def read(text, **answers):
    data, distances = FieldData("job", answers), []
    data.ledger.harmless = {"DATE", "time", "by"}

    def handle(record):
        if record.kind == "BAD":
            raise InputError("It is bad.")
        if record.kind == "SHOT":
            distances.append(record.take("d"))

    data.read_lines(text, split, handle)
    data.finish()
    return distances, [(problem.severity, problem.line, problem.message) for problem in data.problems]


def test_every_record_and_field_that_is_left_is_listed_with_its_line():
    _distances, problems = read("DATE on=today\nSHOT d=1.0 time=9\n\nOFFSET l=2\nSHOT d=2.0 time=10 e=0.1\nBAD\n")
    assert [(severity, line) for severity, line, _message in problems] == [("error", 6), ("warning", 4), ("note", 1)]
    assert "record OFFSET (line 4), field SHOT e (line 5)" in problems[1][2]
    assert "record DATE (line 1), field SHOT time (2 ×, from line 2)" in problems[2][2]


def test_routine_fields_are_listed_once_for_each_kind_of_record():
    _distances, problems = read("SHOT d=1.0 time=9 by=me\nSHOT d=2.0 time=10\n")
    assert problems[0][2].endswith(": fields SHOT by / time (2 ×, from line 1).")


@pytest.mark.parametrize("cut", [0, 1, 50, 99])
def test_a_number_with_fewer_decimals_than_its_neighbours_gives_a_warning(cut):
    lines = ["SHOT d=18.2\n" if index == cut else "SHOT d=18.250\n" for index in range(100)]
    distances, problems = read("".join(lines))
    assert distances[cut] == "18.2"
    assert [problem[:2] for problem in problems] == [("warning", cut + 1)]


def test_numbers_that_have_lost_their_trailing_zeros_are_not_taken_for_cut():
    assert read("".join(f"SHOT d={millimetres / 1000:g}\n" for millimetres in range(1001, 1099, 3)))[1] == []


def test_a_last_line_that_stops_short_is_a_guess():
    whole = "SHOT d=188.816\nSHOT d=18.250"
    assert read(whole) == (["188.816", "18.250"], [])
    distances, problems = read(whole[:-2])
    assert distances == ["188.816"]
    assert problems[0][:2] == ("warning", 2)
    assert "--assume last-line=keep" in problems[0][2]
    assert read(whole[:-2], **{"last-line": "keep"}) == (["188.816", "18.2"], [])
