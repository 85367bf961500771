import math
import re
import subprocess

import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.cli import main
from surveycalc.formats.write.worksheets import exercises_of
from surveycalc.project import storage
from surveycalc.project.computing import Computation
from surveycalc.project.document import Settings
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.tasks.cogo.inverse import Inverse
from tests.support import bearing, braced, project_of


@pytest.fixture
def sheets(tmp_path):
    def sheets(project, flags="", status=0):
        storage.save(project, tmp_path / "in.survey")
        assert (
            main(["worksheet", str(tmp_path / "in.survey"), "-o", str(tmp_path / "out.pdf"), *flags.split()]) == status
        )
        return [tmp_path / "out.pdf", tmp_path / "out-answers.pdf"]

    return sheets


def text_of(path):
    return subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("angles", ["dms", "gon"])
@pytest.mark.parametrize("key", examples())
def test_every_example_has_different_sensible_variants(key, angles):
    project = replace(examples()[key].project, settings=Settings(angles))
    variants = list(exercises_of(Computation(project), 0, 4, 1))
    assert len({storage.encode(variant.project) for variant in variants}) == 4
    for variant in variants:
        assert variant.outcome(0).ok
        assert [problem for problem in variant.outcome(0).problems if problem.severity != "note"] == []


def test_the_key_follows_from_the_numbers_on_the_sheet(sheets):
    project = replace(examples()["open-traverse"].project, settings=Settings("gon"))
    blank, key = (text_of(path).split("Variant 2, seed 7")[1] for path in sheets(project, "--variants 2 --seed 7"))
    number = r"([0-9]{3} [0-9]{3}\.[0-9]+)"
    a, b = (
        [float(part.replace(" ", "")) for part in re.search(rf"{name} +{number} +{number}", blank).groups()]
        for name in "AB"
    )
    angle, distance = map(float, re.search(r"T1 +([0-9.]+) +[0-9.]+ +([0-9.]+)", blank).groups())
    way = bearing(b, a) + angle * math.pi / 200
    east = f"{b[0] + distance * math.sin(way):,.3f}".replace(",", " ")
    everything = [text_of(path) for path in sheets(project, "--variants 2 --seed 7")]
    assert east in everything[1]
    assert east not in everything[0]
    assert str(distance) in key


def test_the_same_seed_gives_the_same_sheets(sheets):
    def made(flags):
        return [path.read_bytes() for path in sheets(examples()["point-adjustment"].project, flags)]

    assert made("--variants 2 --seed 3") == made("--variants 2 --seed 3") != made("--variants 2 --seed 4")


def test_point_t_is_the_courses_worksheet(sheets):
    blank, key = map(text_of, sheets(examples()["point-adjustment"].project, "--lang sl"))
    assert "39,9975" in key
    assert "39,99" not in blank
    assert "58,300" in blank


def test_a_larger_network_and_a_computed_point_stand_alone():
    for variant in exercises_of(Computation(project_of(braced()[1])), 0, 3, 1):
        assert variant.outcome(0).result.solution.statistics.ratio == approx(1, abs=0.45)
    traverse = examples()["open-traverse"].project
    project = replace(traverse, calculations=(*traverse.calculations, Inverse("I", station="B", target="T1")))
    (exercise,) = exercises_of(Computation(project), 1, None, 1)
    assert next(iter(exercise.outcome(0).result.propagation.values())).value == approx(75, abs=1e-4)


def test_what_has_no_result_is_named(sheets, capsys):
    project = examples()["inverse"].project
    paths = sheets(replace(project, calculations=(*project.calculations, Inverse("Empty"))), status=1)
    assert "“Empty” gets no worksheet" in capsys.readouterr().err
    assert all(path.exists() for path in paths)


def test_printing_keeps_a_true_error_of_many_seconds():
    project = put(examples()["traverse-leg"].project, ("calculations", 0, "legs", 0, "angle", "error"), "-5°")
    (exercise,) = exercises_of(Computation(project), 0, None, 1)
    assert exercise.outcome(0).result.derivation.inputs["beta"].error == approx(math.radians(-5))
