"""A project that a release saved opens whole. The fixtures are never regenerated."""

import json
from typing import get_args

from pytest import approx

import surveycalc
from surveycalc.project import storage
from surveycalc.tasks import Task
from tests.support import ROOT

FIXTURE = ROOT / "tests" / "fixtures" / "format-1.survey"


def test_format_1_opens_whole():
    project = surveycalc.load(FIXTURE)
    assert json.loads(storage.encode(project)) == json.loads(FIXTURE.read_bytes())
    assert {type(form) for form in project.calculations} == set(get_args(Task))
    results = {entry["name"]: entry for entry in surveycalc.run(project)["calculations"]}
    assert [name for name, entry in results.items() if entry["status"] != "ok"] == ["Half filled"]
    assert results["Open traverse"]["points"]["T3"]["y"] == approx(461462.968, abs=5e-4)
    assert results["Point T"]["points"]["T"]["y"] == approx(39.99755, abs=5e-6)
    assert next(iter(results["Between computed points"]["results"].values()))["sigma"] == approx(0.05)
