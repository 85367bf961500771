"""What a sheet shows and asks: no sought value, the chosen steps, and the one-page form."""

import re
import subprocess

import pytest

from surveycalc.cli import main
from surveycalc.formats.write.worksheets import exercises_of, key_path, step_titles, write_worksheets
from surveycalc.project import storage
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value

NUMBER = re.compile(r"[0-9]+°[0-9]+′[0-9.]+|[0-9]+(?:\s[0-9]{3}(?![0-9]))*(?:\.[0-9]+)?")


def pages_of(path):
    text = subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, text=True, check=True).stdout
    return text.split("\f")[:-1]


def written(folder, key, variants=None, steps=None, compact=False):
    path = folder / "sheet.pdf"
    chosen = steps and {0: steps}
    assert write_worksheets(Computation(examples()[key].project), [0], path, variants, 5, chosen, compact) == []
    return pages_of(path), pages_of(key_path(path))


def numbers_in(text):
    """Without grouping and trailing zeros, so that 40.000 and 40.0 are one number."""
    found = {re.sub(r"\s", "", number) for number in NUMBER.findall(text)}
    return {number.rstrip("0").rstrip(".") if "." in number else number for number in found}


def sought_numbers(exercise):
    """The numbers of the result tables, but for those that were typed."""
    typed = numbers_in(storage.encode(exercise.project).decode().replace("'", "′"))
    found = set()
    for table in report_of(exercise.outcome(0), exercise.display).tables:
        for column in table.columns:
            for row in range(len(table) if column.format and column.title != "Observed" else 0):
                found |= numbers_in(column.text(row))
    # Numbers of three digits or fewer turn up by chance.
    return {number for number in found - typed if len(re.sub(r"\D", "", number).strip("0")) > 3}


@pytest.mark.parametrize("variants", [None, 2])
@pytest.mark.parametrize("key", examples())
def test_no_sheet_shows_a_sought_value(key, variants, tmp_path):
    sheets, keys = (
        re.split(r"Variant 2, seed 5", "".join(pages), maxsplit=1) for pages in written(tmp_path, key, variants)
    )
    exercises = exercises_of(Computation(examples()[key].project), 0, variants, 5)
    for exercise, sheet, answers in zip(exercises, sheets, keys, strict=True):
        sought = sought_numbers(exercise)
        assert sought & numbers_in(answers)
        assert not sought & numbers_in(sheet)


@pytest.mark.parametrize(("key", "answer"), [("intersection", "67.05"), ("trig-height", "327.96")])
@pytest.mark.parametrize("compact", [False, True])
def test_a_new_point_is_not_among_the_given(key, answer, compact, tmp_path):
    """y = 10 + 90 / (1 + tan 30°), and H = 321 + 100 cos 85° + 0.25 − 2."""
    sheet, answers = map("".join, written(tmp_path, key, compact=compact))
    assert answer in answers
    assert answer not in sheet


@pytest.mark.parametrize("key", examples())
def test_the_exam_form_is_one_page_for_each_variant(key, tmp_path):
    for pages in written(tmp_path, key, variants=2, compact=True):
        assert len(pages) == 2
        assert all("Given" in page and "Results" in page and "Solution" not in page for page in pages)


def test_the_sketch_has_names_and_symbols_and_no_scale(tmp_path):
    (sheet,), (answers,) = written(tmp_path, "point-adjustment", compact=True)
    assert "Δy, Δx" in sheet
    grid_label = re.compile(r"\b[yx] [0-9]+\b")
    assert grid_label.search(answers)
    assert not grid_label.search(sheet)


def test_sheet_and_key_hold_the_chosen_steps_and_ask_only_for_their_results(tmp_path):
    titles = step_titles(Computation(examples()["intersection"].project), 0)
    everything = "".join(written(tmp_path, "intersection")[0])
    assert all(title in everything for title in titles.values())
    assert "True value" in everything
    for text in map("".join, written(tmp_path, "intersection", steps={1, 2})):
        assert [number for number, title in titles.items() if title in text] == [1, 2]
        assert "Results" not in text
    for text in map("".join, written(tmp_path, "intersection", steps=set(titles) - {max(titles)})):
        assert "Value" in text.split("Results")[1]
        assert "True value" not in text.split("Results")[1]


def test_a_result_that_no_step_computes_is_not_asked(tmp_path):
    results = "".join(written(tmp_path, "point-adjustment")[0]).split("Results")[1]
    assert "Adjusted" in results
    assert "τ" not in results


@pytest.fixture
def command(tmp_path):
    def command(key, *flags):
        storage.save(examples()[key].project, tmp_path / "in.survey")
        return main(["worksheet", str(tmp_path / "in.survey"), "-o", str(tmp_path / "out.pdf"), *flags])

    return command


def test_the_flags(command, tmp_path):
    titles = step_titles(Computation(examples()["inverse"].project), 0)
    assert command("inverse", "--steps", "1, 3-5") == 0
    text = "".join(pages_of(tmp_path / "out.pdf"))
    assert [number for number, title in titles.items() if title in text] == [1, 3, 4, 5]
    assert command("open-traverse", "--compact") == 0
    assert len(pages_of(tmp_path / "out.pdf")) == 1


@pytest.mark.parametrize("steps", ["", "0", "5-3", "1,,2", "one", "1-", "1-99999999", "²"])
def test_a_bad_list_of_steps_is_wrong_usage(steps, command, capsys):
    with pytest.raises(SystemExit) as leaving:
        command("inverse", "--steps", steps)
    assert leaving.value.code == 2
    assert "give a list such as 1,3-5" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("key", "flags", "message"),
    [
        ("inverse", "--steps 1,40", "There is no step 40. These are the steps:\nDistance and bearings\n   1  "),
        ("inverse", "--steps 2 --compact", "The chosen steps work out no final answer"),
    ],
)
def test_steps_that_give_no_sheet_are_refused(key, flags, message, command, capsys, tmp_path):
    assert command(key, *flags.split()) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out.pdf").exists()


def test_approximations_of_a_variant_do_not_give_the_answer_away():
    for variant in exercises_of(Computation(examples()["levelling-loop"].project), 0, 3, 1):
        heights = [read_value(item.value, LENGTH) for item in variant.project.calculations[0].variables if item.unknown]
        assert [height % 1 for height in heights] == [0, 0, 0]


def test_a_point_that_no_step_places_is_stated_to_a_decimetre():
    """The circles of 58.31 m about A and 72.11 m about B, with C to choose the side, meet near (40, 60)."""
    known = [NetworkPoint(*place, plane="fixed") for place in (("A", "10", "10"), ("B", "100", "20"), ("C", "40", "0"))]
    lengths = {"A": "58.33", "B": "72.11", "C": "60.02"}
    observations = tuple(Observation("distance", name, "T", length) for name, length in lengths.items())
    network = Network("Arcs", points=(*known, NetworkPoint("T")), observations=observations, weights="unit")
    (exercise,) = exercises_of(Computation(Project(calculations=(network,))), 0, None, 1)
    point = exercise.project.calculations[0].points[-1]
    assert [read_value(text, LENGTH) for text in (point.y, point.x)] == [40, 60]
