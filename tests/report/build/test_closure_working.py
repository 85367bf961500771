"""The working of a traverse's misclosures, redone from its printed text."""

import math
from itertools import pairwise, takewhile

import pytest
from pytest import approx

from surveycalc.project.computing import Computation
from surveycalc.project.document import Point, Project
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line
from surveycalc.report.teaching.answers import answer_tables
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.traverse.task import Leg, Traverse
from surveycalc.units.printing import Display
from tests.report.blanks import blanked
from tests.report.recompute import SECOND, arithmetic_of, slips
from tests.support import bearing

PLACES = {"A": (900, 2200), "B": (1000, 2000), "C": (700, 1800), "D": (500, 1950)}
PLACES |= {"1": (1100, 1900), "2": (950, 1750)} | {f"L{i}": (1050 + 40 * i, 1900 - 30 * (i % 2)) for i in range(30)}
ROUTES = {
    "linked": ("A B 1 2 C", "D", 4),
    "linked with no closing angle": ("A B 1 2 C", "", 0),
    "last leg known": ("A B 1 2 C D", "", 4),
    "loop": ("A B 1 2 B", "1", 3),
    "closed on the backsight": ("A B 1 2 B", "A", 4),
    "closed with no closing angle": ("A B 1 2 B", "", 0),
    "long": ("A B " + " ".join(f"L{i}" for i in range(30)) + " C", "D", 32),
}


def report_along(route, foresight, angles="dms", varied=False, **options):
    """Every angle is 3″ too large, and every distance 4 mm too long."""
    names = route.split()

    def angle(back, at, ahead, sigma=""):
        turn = (bearing(PLACES[at], PLACES[ahead]) - bearing(PLACES[at], PLACES[back])) % math.tau
        return Measured(f"{math.degrees(turn + 3 * SECOND):.9f}°", sigma)

    legs = tuple(
        Leg(
            ahead,
            angle(back, at, ahead, '12"' if varied and at == "B" else ""),
            Measured(f"{math.dist(PLACES[at], PLACES[ahead]) + 0.004:.4f}"),
        )
        for (back, at), ahead in zip(pairwise(names), names[2:], strict=False)
    )
    form = Traverse(
        backsight="A",
        start="B",
        legs=legs,
        angle_sigma='5"',
        distance_sigma="5 mm",
        closure="closed" if names[-1] == "B" else "linked",
        foresight=foresight,
        closing_angle=angle(*names[-2:], foresight) if foresight else Measured(),
        **options,
    )
    points = tuple(Point(name, *map(str, PLACES[name])) for name in "ABCD")
    return report_of(Computation(Project(points=points, calculations=(form,))).outcome(0), Display(angles))


def first_chapter(report):
    first, *others = report.steps
    return [first, *takewhile(lambda step: not step.chapter, others)]


def lines_of(report):
    return {b.name.plain: b for step in first_chapter(report) for b in step.blocks if isinstance(b, Line)}


@pytest.mark.parametrize("angles", ["dms", "gon"])
@pytest.mark.parametrize("kind", ROUTES)
def test_each_line_follows_from_its_printed_numbers(kind, angles):
    route, foresight, checked = ROUTES[kind]
    report = report_along(route, foresight, angles)
    lines = lines_of(report)
    assert len(first_chapter(report)) == 5
    assert len(lines) < 90
    assert [slip for line in lines.values() for slip in slips(line)] == []
    assert [name for name, line in lines.items() if line.forms and not arithmetic_of(line)] == []
    if checked:
        assert lines["fβ"].value == approx(3 * checked * SECOND, abs=1e-3 * SECOND)
        assert lines["fβ, max"].value == approx(15 * math.sqrt(checked) * SECOND)
    else:
        assert "fβ" not in lines


@pytest.mark.parametrize(
    ("kind", "options", "seconds"),
    [
        ("linked", {"angle_tolerance": '20"'}, 40),
        ("linked", {"varied": True}, 3 * math.sqrt(144 + 3 * 25)),
        ("long", {"varied": True}, 3 * math.sqrt(144 + 31 * 25)),
    ],
)
def test_the_angular_tolerance_is_the_entered_one_or_three_sigmas(kind, options, seconds):
    line = lines_of(report_along(*ROUTES[kind][:2], **options))["fβ, max"]
    [(_text, value)] = arithmetic_of(line)
    assert value == approx(seconds * SECOND, abs=0.1 * SECOND)
    assert not slips(line)


def test_no_linear_tolerance_is_worked_out_where_none_is_set():
    assert "fmax" not in lines_of(report_along(*ROUTES["linked"][:2], least_ratio=""))


def test_the_sheet_of_the_example_asks_for_the_misclosures_and_the_compass_points():
    report = report_of(Computation(examples()["linked-traverse"].project).outcome(0), Display())
    compass, misclosures = answer_tables(report.tables[: report.exercise_tables], first_chapter(report))
    assert [column.title for column in compass.columns] == ["Point", "y, compass", "x, compass"]
    assert misclosures.columns[0].values == ["Length", "Angular misclosure", "In y", "In x", "Linear misclosure"]


def test_a_blanked_step_keeps_no_arithmetic():
    steps = map(blanked, first_chapter(report_along(*ROUTES["linked"][:2])))
    lines = [block for step in steps for block in step.blocks if isinstance(block, Line)]
    assert [found for line in lines for found in arithmetic_of(line)] == []
