"""One survey, written in every format and table layout, reads back the same."""

import math
import runpy
from pathlib import Path

import pytest
from pytest import approx

from tests.formats.survey_writers.survey import random_survey

FOLDER = Path(__file__).parent.parent / "survey_writers"
WRITERS = {
    name: writer
    for module in sorted(FOLDER.glob("*.py"))
    for name, writer in runpy.run_path(str(module)).get("WRITERS", {}).items()
}
HALF_A_SECOND, HALF_A_MILLIMETRE = math.radians(0.501 / 3600), 0.000501
"""The coarsest rounding that any of the formats has."""


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("way", WRITERS)
def test_a_survey_reads_back_as_it_was_measured(way, seed, command):
    survey = random_survey(seed)
    read = command("check", WRITERS[way](survey))
    shots = [(setup, shot) for setup in survey.setups for shot in setup.shots]
    assert [problem for problem in read["problems"] if problem["severity"] != "note"] == []
    assert len(read["pointings"]) == len(shots)
    for found, (setup, shot) in zip(read["pointings"], shots, strict=True):
        assert (found["station"], found["target"]) == (setup.station, shot.target)
        assert found.get("code") == shot.code or shot is setup.shots[0]
        assert math.remainder(found["direction"] - shot.direction, math.tau) == approx(0, abs=HALF_A_SECOND)
        assert found["zenith"] == approx(shot.zenith, abs=HALF_A_SECOND)
        lengths = [found[key] for key in ("slope", "instrument_height", "target_height")]
        assert lengths == approx([shot.slope, setup.instrument_height, shot.target_height], abs=HALF_A_MILLIMETRE)
    known = {mark.name: mark for mark in survey.control + survey.details}
    for point in read["points"]:
        assert [point[axis] for axis in "yxz"] == approx(known[point["name"]][1:4], abs=HALF_A_MILLIMETRE)


@pytest.mark.parametrize("way", WRITERS)
def test_a_survey_computes_to_its_truth(way, command):
    survey = random_survey(7)
    control = "name,y,x,z\n" + "".join(f"{mark.name},{mark.y},{mark.x},{mark.z}\n" for mark in survey.control)
    points = command("run", control, WRITERS[way](survey))["calculations"][0]["points"]
    for mark in survey.details:
        assert [points[mark.name][axis] for axis in "yxz"] == approx(mark[1:4], abs=0.002)
