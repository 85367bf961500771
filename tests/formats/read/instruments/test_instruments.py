import math
import random

import pytest
from pytest import approx

import surveycalc
from surveycalc import InputError
from surveycalc.formats.read.loading import combine, read_source
from surveycalc.formats.read.options import ReadOptions
from tests.formats import samples
from tests.formats.read.instruments.results import complaints, place

US_FOOT = 1200 / 3937


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("text", [samples.GSI8, samples.RW5, samples.SDR])
def test_a_side_shot_gets_coordinates_and_precision(text, ending, command):
    result = command("run", text.replace("\n", ending))
    assert place(result) == approx([1050, 2000, 101], abs=3e-4)
    assert result["calculations"][0]["points"]["P"]["sy"] == approx(
        math.hypot(0.0021 * math.sqrt(2), 0.0003, 0.0003), rel=1e-3
    )
    assert complaints(result["calculations"][0]) == []


def test_a_control_list_and_a_field_book_make_one_network(command):
    assert place(command("run", "name y x z\nA 1000 2000 100\nB 1000 2100 100\n", samples.BOOK)) == approx(
        [1050, 2000, 101], abs=3e-4
    )


@pytest.mark.parametrize(
    ("text", "old", "new", "line"),
    [
        (samples.GSI16, "0000000030127307", "00000000301273O7", 3),
        (samples.GSI16, "21.322+0000000030000000", "21.322+000030000000", 3),
        (samples.RW5, "SD50.010,--fence", "SD5O.010", 8),
        (samples.RW5, "AR90.0000,ZE88.51152,SD50.010,--fence", "AR90.7000", 8),
        (samples.SDR, "98.72693", "98..2693", 8), (samples.POINTS, "100600.5", "1oo6oo", 3),
    ],
)  # fmt: skip
def test_a_bad_line_is_reported_with_its_number(text, old, new, line, command):
    problems = complaints(command("check", text.replace(old, new)))
    assert [(problem["line"], "left out" in problem["message"]) for problem in problems] == [(line, True)]


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("kind", ["GSI16", "GSI8", "RW5", "SDR", "POINTS", "BOOK"])
def test_a_cut_or_damaged_file_gives_a_result_or_a_clear_message(kind, seed):
    rng, content = random.Random(seed), bytearray(getattr(samples, kind).encode())
    for _ in range(rng.randint(0, 4)):
        at = rng.randrange(len(content))
        content[at : at + rng.randint(0, 3)] = bytes(rng.choices(b'0123456789.,;+- \n"\x00\xe8eE', k=rng.randint(0, 3)))
    try:
        loaded = combine(
            [read_source("file", bytes(content[: rng.choice([None, rng.randrange(len(content))])]), ReadOptions())],
            ReadOptions(),
            None,
        )
    except InputError as error:
        assert str(error).startswith("file")
        return
    assert loaded.project.points or loaded.project.calculations
    for result in surveycalc.run(loaded.project)["calculations"]:
        assert result["status"] == "ok" or result["problems"]


def test_a_totals_row_is_not_a_point(command):
    read = command("check", b"name,y,x\nA,1,2\nB,3,4\nTotal,4,6\n")
    assert [point["name"] for point in read["points"]] == ["A", "B"]
    assert [problem["line"] for problem in read["problems"] if problem["severity"] != "note"] == [4]
