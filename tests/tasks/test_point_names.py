"""Whatever the points are called, every task gives what it gives with plain names."""

import math
import random

import pytest
from msgspec.structs import replace
from pytest import approx

import surveycalc
from surveycalc.formats.write.worksheets import write_worksheets
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.georeference import Georeference
from surveycalc.report.build.reports import report_of
from surveycalc.report.teaching.practice import exercises
from surveycalc.tasks.base.equation_task import Propagated
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.height import Height
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.cogo.transformation import Match, Transformation
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.task import as_formula
from surveycalc.tasks.network.form import TOTAL_STATION, NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.traverse.task import Leg, Traverse
from tests.support import solve, true_value

PLAIN = ("Ash", "Birch", "Cedar", "Pine", "Rowan")
FAMILIES = [
    ("12", "1", "21", "2", "121"),
    ("1", "11", "111", "T1", "T11"),
    ("0", "T0", "00", "_", "__"),
    ("A", "A'", "A''", "A_", "a"),
    ("P.1", "P-1", "P 1", "P1", "p1"),
    ("ν", "d", "nu", "beta", "pi"),
    ("B_", "B", "_B", "r", "_r"),
    ("Nº1", "N1", "Aʹ", "Aʺ", "A²"),
    ("1", "₁", "¹", "½", "١"),
    ("µ", "μ", "mu", "Č", "C\u030c"),
    ("_target", "_instrument", "_zenith", "_level", "_below point"),
    ("@0", "{0}", "#1", "$x$", 'a"\\'),
    ("y(A)", "(", ")", "?", "A,0"),
    ("A–B", "A", "B", "B–A", "A/2"),
    ("<b>", "&", "%s", "=1+1", "北"),
    tuple(f"Boundary stone by the old mill, number {number}" for number in range(5)),
]
"""Names that are apt to be mistaken for each other, or for something else."""
PLACES = [(0, 0, 300), (40, 210, 310), (330, 260, 305), (150, 120, 320), (260, 90, 315)]
"""Three known points, and two new ones."""


def measured(kind, *ends):
    value = true_value(kind, *(PLACES[end] for end in ends))
    return (
        Measured(f"{value:.3f}", "3 mm")
        if kind in ("distance", "slope")
        else Measured(f"{math.degrees(value):.4f}°", '5"')
    )


def tasks(a, b, c, p, q):
    names = a, b, c, p, q
    legs = [
        Leg(names[ahead], measured("angle", at, ahead, back), measured("distance", at, ahead))
        for back, at, ahead in ((0, 1, 3), (1, 3, 4), (3, 4, 2))
    ]
    cut = Intersection(first=a, second=b, third=c, point=p, side="right")
    sights = [(0, 1), (0, 3), (0, 4), (3, 0), (3, 2), (3, 4)]
    observations = tuple(
        Observation(kind, names[at], names[to], value.value, value.sigma)
        for at, to in sights
        for kind in ("direction", "distance")
        for value in [measured(kind, at, to)]
    )
    pointings = tuple(
        Pointing(names[at], names[to], *(measured(kind, at, to).value for kind in ("direction", "zenith", "slope")))
        for at, to in sights
    )
    roles = tuple(NetworkPoint(name, plane="free" if name in (p, q) else "fixed") for name in names)
    matches = tuple(
        Match(name, str(y), f"{x}.0{i}") for i, (name, (y, x, _z)) in enumerate(zip(names, PLACES, strict=True))
    )
    return {
        "one leg": [Traverse(backsight=a, start=b, legs=tuple(legs[:1]))],
        "open": [Traverse(backsight=a, start=b, legs=tuple(legs[:2]))],
        "linked": [
            Traverse(
                backsight=a,
                start=b,
                legs=tuple(legs),
                closure="linked",
                foresight=a,
                closing_angle=measured("angle", 2, 0, 4),
            )
        ],
        "inverse": [Inverse(station=a, target=b)],
        "polar": [
            Inverse(method="polar", station=b, backsight=a, point=p, angle=legs[0].angle, distance=legs[0].distance)
        ],
        "setting out": [Inverse(method="setting-out", station=a, backsight=b, targets=(c, b))],
        "angles": [replace(cut, alpha=measured("angle", 0, 3, 1), beta=measured("angle", 1, 0, 3))],
        "bearings": [
            replace(
                cut,
                method="bearings",
                first_bearing=measured("bearing", 0, 3),
                second_bearing=measured("bearing", 1, 3),
            )
        ],
        "distances": [
            replace(
                cut,
                method="distances",
                first_distance=measured("distance", 0, 3),
                second_distance=measured("distance", 1, 3),
            )
        ],
        "resection": [
            replace(cut, method="resection", alpha=measured("angle", 3, 1, 0), beta=measured("angle", 3, 2, 1))
        ],
        "height": [Height(station=a, point=p, distance=measured("slope", 0, 3), zenith=measured("zenith", 0, 3))],
        "area": [Area(corners=(a, b, c))],
        "transformation": [Transformation(points=matches)],
        "network": [Network(points=roles, observations=observations)],
        "book": [FieldBook("Book", pointings=pointings), Network(field_book="Book", instrument=TOTAL_STATION)],
    }


def project_with(names, task, system=""):
    control = tuple(
        Point(name, str(460_000 + y), str(100_000 + x), str(z), "2 mm" if task == "area" else "")
        for name, (y, x, z) in zip(names[:3], PLACES, strict=False)
    )
    return Project(points=control, calculations=tuple(tasks(*names)[task]), georeference=Georeference(system))


def shown(names, task, system):
    """All that must not depend on the names: the numbers of the JSON, what the working asks, and the picture."""
    project = project_with(names, task, system)
    result, outcome = surveycalc.run(project)["calculations"][-1], Computation(project).outcomes()[-1]
    assert result["status"] == "ok", result["problems"]
    report = report_of(outcome, project.display)
    values = [entry["value"] for entry in result.get("results", {}).values()]
    if isinstance(outcome.result, Propagated):
        copy = replace(as_formula(project.calculations[-1], outcome.result.derivation), name="Copy")
        both = surveycalc.run(replace(project, calculations=(*project.calculations, copy)))["calculations"]
        assert both[0] == result
        assert list(both[1]["points"]) == [name for name, point in result["points"].items() if "y" in point]
        copied = both[1]["results"]
        assert [copied[name]["value"] for name in result["results"]] == approx(values, abs=1e-9)
    return {
        "points": {names.index(name): point for name, point in result["points"].items()},
        "results": values,
        "asked": [question.value for exercise in exercises(report.steps) for question in exercise.questions],
        "drawn": report.figure.places.tolist(),
        "problems": len(result["problems"]),
    }


@pytest.mark.parametrize("system", ["", "EPSG:3794"])
@pytest.mark.parametrize("task", tasks(*PLAIN))
def test_names_change_nothing(task, system):
    rng, plain = random.Random(task + system), shown(PLAIN, task, system)
    for family in FAMILIES:
        names = tuple(rng.sample(family, len(family))) if system else family
        assert shown(names, task, system) == plain, names


@pytest.mark.parametrize(("family", "task"), list(zip(FAMILIES, [*tasks(*PLAIN), "one leg"], strict=True)))
def test_any_names_can_be_printed(family, task, tmp_path):
    computation = Computation(project_with(family, task))
    last = len(computation.project.calculations) - 1
    assert not write_worksheets(computation, [last], tmp_path / "sheet.pdf", None, 0)
    assert (tmp_path / "sheet-answers.pdf").read_bytes().startswith(b"%PDF")


def test_two_bearings_that_would_be_spelled_alike_are_both_given():
    result = solve(
        Traverse(backsight="12", start="1", legs=(Leg("21", Measured("90°"), Measured("75")),)),
        **{"12": (0, 100), "1": (0, 0)},
    )
    bearings = {name: math.degrees(entry["value"]) for name, entry in result["results"].items() if "nu" in name}
    assert bearings == approx({"nu121": 180, "nu121_": 90})
