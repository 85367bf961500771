"""Every example against the course's own results, which were computed independently."""

import json
import math

import numpy as np
import pytest
from pytest import approx

from surveycalc import propagate
from surveycalc.cli import main
from surveycalc.project.computing import Computation
from surveycalc.project.examples.course import course_examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Matrices
from surveycalc.units.printing import Display

PROPAGATIONS = [key for key in course_examples() if key != "point-adjustment"]


def run_example(key, folder, capsys):
    main(["examples", "--write", str(folder)])
    capsys.readouterr()
    assert main(["run", str(folder / f"{key}.survey"), "--json"]) == 0
    return json.loads(capsys.readouterr().out)["calculations"][0]


def case_of(cases, key):
    return next(case for case in cases["propagation"] if case["id"] == key)


def assert_agree(found, expected):
    """To the digits that the cases list. A difference of two ranges to a satellite has no more than the ranges."""
    resolution = max(5e-11, *(math.ulp(quantities["value"]) for quantities in expected.values()))
    for name, quantities in expected.items():
        for key, wanted in quantities.items():
            assert found[name][key] == approx(wanted, rel=1e-13, abs=resolution if "value" in key else 5e-11), (
                name,
                key,
            )


def test_there_is_an_example_for_every_case(cases):
    tabs = {case["id"]: case["tab"] for case in [*cases["propagation"], cases["adjustment"]]}
    assert {key: example.form.title for key, example in course_examples().items()} == tabs


@pytest.mark.parametrize("key", PROPAGATIONS)
def test_example_on_the_command_line(key, cases, tmp_path, capsys):
    case, result = case_of(cases, key), run_example(key, tmp_path, capsys)
    assert_agree(result["results"], case["results"])
    assert result["problems"] == []
    for name, ellipse in case.get("ellipses", {}).items():
        assert result["points"][name]["ellipse"] == approx(ellipse, abs=1e-9)
    if "correlation" in case:
        assert result["correlation"]["names"][:6] == list(case["results"])
        assert np.array(result["correlation"]["matrix"])[:6, :6] == approx(np.array(case["correlation"]), abs=1e-9)


@pytest.mark.parametrize("key", PROPAGATIONS)
def test_the_courses_own_formulas(key, cases):
    case = case_of(cases, key)
    found = propagate(case["formulas"], case["values"], case.get("errors"), case.get("sigmas"))
    assert_agree({name: vars(result) for name, result in found.items()}, case["results"])


def test_the_adjustment(cases, tmp_path, capsys):
    result, converged = run_example("point-adjustment", tmp_path, capsys), cases["adjustment"]["converged"]
    assert [result["points"]["T"][axis] for axis in "yx"] == approx(converged["x"], abs=1e-10)
    assert [o["residual"] for o in result["observations"]] == approx(converged["v"], abs=1e-12)
    assert result["summary"]["sigma0_ratio"] == approx(converged["sigma0"], rel=1e-10)
    assert result["problems"] == []


def test_the_working_shows_the_first_iteration(cases):
    report = report_of(Computation(course_examples()["point-adjustment"].project).outcome(0), Display())
    shown = {}
    for step in report.steps[:10]:
        for block in step.blocks:
            shown |= {m.name.plain: m.values for m in block.items} if isinstance(block, Matrices) else {}
    names = {"x0": "x0", "N_inverse": "N⁻¹", "delta": "Δ", "l_adjusted": "l\u0302"}
    for key, wanted in cases["adjustment"]["first_iteration"].items():
        if key != "sigma0":
            assert shown[names.get(key, key)].ravel() == approx(np.ravel(wanted), rel=1e-11, abs=1e-14), key
    assert [step.number for step in report.steps] == [*range(1, 11), *range(4, 16)]
