"""A project that a release saved opens whole. The fixtures are never regenerated."""

import json

from pytest import approx

import surveycalc
from surveycalc.project import storage
from tests.support import FIXTURES

FIXTURE = FIXTURES / "format-1.survey"
FORMAT_1_TASKS = {
    "traverse", "network", "field-book", "intersection", "inverse", "height", "triangle", "area", "transformation",
    "formula",
}  # fmt: skip


def test_format_1_opens_whole():
    project = surveycalc.load(FIXTURE)
    assert json.loads(storage.encode(project)) == json.loads(FIXTURE.read_bytes())
    results = {entry["name"]: entry for entry in surveycalc.run(project)["calculations"]}
    assert {entry["task"] for entry in results.values()} == FORMAT_1_TASKS
    assert [name for name, entry in results.items() if entry["status"] != "ok"] == ["Half filled"]
    assert results["Open traverse"]["points"]["T3"]["y"] == approx(461462.968, abs=5e-4)
    assert results["Point T"]["points"]["T"]["y"] == approx(39.99755, abs=5e-6)
    assert next(iter(results["Between computed points"]["results"].values()))["sigma"] == approx(0.05)
