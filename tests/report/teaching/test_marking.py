import math

import numpy as np
import pytest

from surveycalc import i18n
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.teaching.checking import as_typed_now
from surveycalc.report.teaching.marking import Marking
from surveycalc.units.printing import Display


def marking(key, angles="dms"):
    return Marking(report_of(Computation(examples()[key].project).outcome(0), Display(angles)).steps)


def asked(marking):
    questions = [question for exercise in marking.exercises for question in exercise.questions]
    return dict(zip([key for keys in marking.keys for key in keys], questions, strict=True))


def grades(marking, answers):
    verdicts = marking.verdicts({(name, 0): str(typed) for name, typed in answers.items()})
    return [verdicts[name, 0].grade for name in answers]


@pytest.mark.parametrize(("language", "angles"), [("en", "dms"), ("sl", "gon"), ("en", "packed")])
def test_a_slip_in_a_coordinate_is_carried_into_the_next_point(language, angles):
    i18n.set_language(language)
    try:
        traverse = marking("open-traverse", angles)
        # The handout has y₁ = 461 444.680 m and y₂ = 461 494.590 m.
        assert grades(traverse, {"y₁": 461445.68, "y₂": 461495.59}) == ["wrong", "follows"]
        assert grades(traverse, {"y₁": 461445.68, "y₂": 461494.59}) == ["wrong", "right"]
        assert grades(traverse, {"y₁": 461445.68, "y₂": 461496.59}) == ["wrong", "wrong"]
        assert grades(traverse, {"y₂": 461495.59}) == ["wrong"]
        assert grades(traverse, {"y₁": 461445, "y₂": 461494.91}) == ["coarse", "follows"]
    finally:
        i18n.set_language("en")


def test_a_wrong_bearing_is_carried_through_the_jacobian_to_the_standard_deviation():
    traverse = marking("open-traverse")
    first = next(question.name for question in asked(traverse).values() if question.format.period)
    way = math.radians(126.5 + 100 - 180)
    variance = (math.sin(way) * 0.05) ** 2 + (75 * math.cos(way) * math.radians(120 / 3600)) ** 2
    answers = {
        first: "126°30'00\"",
        "y₁": f"{461400 + 75 * math.sin(way):.3f}",
        "J [y₁, β₁]": f"{75 * math.cos(way):.4f}",
        "Σyy [y₁, y₁]": f"{variance:.6f}",
        "σy₁": f"{math.sqrt(variance):.4f} m",
    }
    assert grades(traverse, answers) == ["wrong"] + ["follows"] * 4
    said = traverse.verdicts({(name, 0): typed for name, typed in answers.items()})["σy₁", 0].text
    assert said.startswith(f"Right for your own {first} in step")


def test_a_wrong_normal_matrix_is_carried_through_its_inverse():
    point = marking("point-adjustment")
    value = {name: question.value for (name, repeat), question in asked(point).items() if not repeat}
    names = {matrix: [name for name in value if name.startswith(f"{matrix} [")] for matrix in ("N", "t", "Δ")}
    _first, mixed, last = (value[name] for name in names["N"])
    step = np.linalg.solve([[2, mixed], [mixed, last]], [value[name] for name in names["t"]])
    assert grades(point, {names["N"][0]: 2, names["Δ"][0]: f"{step[0]:.7f}"}) == ["wrong", "follows"]
    singular = dict.fromkeys(names["N"], 8)
    assert grades(point, singular | {names["Δ"][0]: 5}) == ["wrong"] * 4


@pytest.mark.parametrize("key", examples())
def test_the_printed_values_are_right_and_wild_ones_are_not(key):
    example = marking(key)
    questions = asked(example)
    printed = {key: question.format.number(question.value) for key, question in questions.items()}
    assert [key for key, verdict in example.verdicts(printed).items() if not verdict.right] == []
    for wild in ("-7e300", "banana"):
        assert not any(verdict.right for verdict in example.verdicts(dict.fromkeys(questions, wild)).values())


def test_a_bare_angle_keeps_its_meaning_in_another_unit():
    traverse = marking("open-traverse", "gon")
    key, bearing = next((key, question) for key, question in asked(traverse).items() if question.format.period)
    for typed in ("116.5651", "116 33 54"):
        assert traverse.verdicts({key: as_typed_now(bearing, typed, "°")})[key].right
