import math

import pytest

from surveycalc import i18n
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.teaching.checking import check, typed_value
from surveycalc.report.teaching.practice import Place, Question
from surveycalc.units.printing import GENERAL, METRES, MILLIMETRES, Display, Format
from tests.report.blanks import questions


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


RADIANS = Format("rad", decimals=7, style="significant")


@pytest.mark.parametrize(
    ("value", "format", "right", "coarse", "wrong"),
    [
        (math.radians(230), RADIANS, ["4.01426", "230°"], ["4", "4.0", "4.014"], ["4.03"]),
        (60.2386, GENERAL, ["60.2", "60.24"], ["60", "6e1"], ["60.3", "60.0"]),
        (0.803181, GENERAL, ["0.803", "8.03*10^-1"], ["0.8", "0.80", "8*10^-1"], ["0.800"]),
        (42545.2, GENERAL, ["42545", "42500", "4.25e4"], ["4.3e4"], ["42600"]),
        (4, GENERAL, ["4", "4.0"], [], ["4.1"]),
        (0.5, Format(decimals=6), ["0.5", ",5"], [], ["0.51"]),
        (0, Format("m", decimals=5), ["0", "0.000"], [], ["0.001"]),
        (58.30952, Format("m", decimals=4), ["58.310", "58.31"], ["58.3", "58"], ["58.308"]),
        (100610.2386, METRES, ["100610.239"], ["100610.2"], ["100610.25"]),
        (461444.684, METRES, ["461444.684"], ["461444.68"], ["461444.70"]),
        (0.00476, Format("m", decimals=5), ["0.0048", "4.8 mm"], ["0.005"], ["0"]),
        (0.0124, MILLIMETRES, ["12", "12.4"], ["1 cm"], ["13"]),
        (1234.567, Format("m²"), ["1235", "1234.6"], [], ["1230"]),
        (1.00031, Format(decimals=8), ["1.00031"], ["1", "1.00"], ["1.00032"]),
        (math.radians(30 + 57 / 60 + 19.52 / 3600), Display().bearing, ["30 57 20"], ["30°57'", "30.96"], ["30 57 21"]),
        (math.radians(120.9639), Display().axis, ["121.0", "120°58'"], [], ["120.8"]),
    ],
)
def test_an_answer_needs_millimetres_seconds_or_three_digits(value, format, right, coarse, wrong):
    question = Question(Place("", ("a",)), value, format)
    for grade, answers in (("right", right), ("coarse", coarse), ("wrong", wrong)):
        assert {typed: check(question, typed).grade for typed in answers} == dict.fromkeys(answers, grade)


@pytest.mark.parametrize("format", [GENERAL, RADIANS, Format("m²", decimals=6, style="significant")])
@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("2.5*10^-7", 2.5e-7),
        ("2,5·10^-1", 0.25),
        ("2.5×10⁻⁷", 2.5e-7),
        ("2.5 x 10^-7", 2.5e-7),
        ("−2.5·10^(−12)", -2.5e-12),
        ("2.5 * 10**3", 2500),
        ("3⋅10²", 300),
        ("-10^-6", -1e-6),
    ],
)
def test_a_power_of_ten_is_read_as_students_write_it(typed, value, format):
    question = Question(Place("", ("a",)), value, format)
    assert typed_value(question, typed) == pytest.approx(value, rel=1e-12, abs=0)
    assert check(question, f"{typed} {format.unit}").right


@pytest.mark.parametrize("typed", ["2.5*10", "2.5*10^", "2.5*11^-7", "210^2", "2*10^1.5", "2*10^2*10^2", "2*10^999"])
def test_what_is_no_power_of_ten_is_not_guessed(typed):
    assert typed_value(Question(Place("", ("a",)), 1, GENERAL), typed) is None
