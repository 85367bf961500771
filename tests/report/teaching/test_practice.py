import math

import pytest

from surveycalc import i18n
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.teaching.checking import check
from surveycalc.report.teaching.practice import questions
from surveycalc.units.printing import Display


def asked(key, angles="dms"):
    steps = report_of(Computation(examples()[key].project).outcome(0), Display(angles)).steps
    return [question for step in steps for question in questions(step)]


@pytest.mark.parametrize(
    ("name", "typed", "said"),
    [
        ("νA→B", "116°33'54\"", "Right"),
        ("νA→B", "116 33 54,2", "Right"),
        ("νA→B", "116.5651", "Right"),
        ("νA→B", "129.5167 gon", "Right"),
        ("νA→B", "116°35'", "Not yet"),
        ("νA→B", "117", "too coarse"),
        ("νA→B", "296°33'54\"", "180°"),
        ("νA→B", "333°26'06\"", "swapped"),
        ("νA→B", f"{math.atan2(100, -50):.6f}", "radians"),
        ("y₁", "461444.68", "Right"),
        ("y₁", "461445", "too coarse"),
        ("y₁", "100610.239", "swapped"),
        ("y₁", "-461444.680", "sign"),
        ("y₁", "12°", "needed here"),
        ("y₁", "banana", "banana"),
        ("σy₁", "4.6 cm", "Right"),
        ("σy₁", "0", "Not yet"),
        ("σy₁", "0.00212", "σ²"),
        ("Σxx [d₁, d₁]", "2.5e-3", "Right"),
        ("Σxx [d₁, d₁]", "0.05", "σ²"),
        ("x [β₁]", "100", "radians"),
    ],
)
def test_slips_in_the_course_traverse(name, typed, said):
    question = next(question for question in asked("open-traverse") if question.name == name)
    verdict = check(question, typed)
    assert said in verdict.text
    assert verdict.right == (said == "Right")


@pytest.mark.parametrize(("language", "angles"), [("en", "dms"), ("sl", "gon"), ("en", "packed")])
def test_each_printed_value_is_right_and_no_other(language, angles):
    i18n.set_language(language)
    try:
        for question in (question for key in examples() for question in asked(key, angles)):
            format, value = question.format, question.value
            for typed in (format.text(value), format.number(value)):
                assert check(question, typed).right, (question, typed)
            assert not check(question, format.text(value * 1.25 + math.copysign(1.1, value))).right, question
    finally:
        i18n.set_language("en")
