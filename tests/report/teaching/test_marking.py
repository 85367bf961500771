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


def said(marking, answers):
    verdicts = marking.verdicts({(name, 0): typed for name, typed in answers.items()})
    return {name: verdict.text for (name, _repeat), verdict in verdicts.items()}


# Point T of the handout, with unit weights.
OBSERVED, SOUGHT = ["d AT", "ν AT", "Δy TB", "Δx TB"], ["y T", "x T"]
DISTANCE = math.hypot(30, 50)
DESIGN = np.array([[-30 / DISTANCE, -50 / DISTANCE], [-50 / 3400, 30 / 3400], [1, 0], [0, 1]])
MISCLOSURES = np.array([DISTANCE - 58.3, math.atan2(30, 50) - math.radians(30.95), 0, 0])


def vector(name, labels, values):
    return {f"{name} [{label}]": f"{value:.8f}" for label, value in zip(labels, values, strict=True)}


@pytest.mark.parametrize("carries_typed_digits", [True, False])
def test_the_slip_that_explains_the_difference_is_named(carries_typed_digits):
    coarse = DESIGN.copy()
    coarse[0] = -0.51, -0.86
    design, misclosures = coarse if carries_typed_digits else DESIGN, MISCLOSURES * [-1, 1, 1, 1]
    normal, sums = design.T @ design, design.T @ misclosures
    step = np.linalg.solve(normal, sums)
    answers = {"B [d AT, y T]": "-0.51", "B [d AT, x T]": "-0.86", "f [d AT]": f"{misclosures[0]:.5f}"}
    answers["N [y T, y T]"] = f"{normal[0, 0]:.4f}"
    later = vector("t", SOUGHT, sums) | vector("Δ", SOUGHT, step) | vector("x", SOUGHT, np.add([40, 60], step))
    later |= vector("v", OBSERVED[:1], (misclosures - design @ step)[:1])
    texts = said(marking("point-adjustment"), answers | later)
    assert {texts[name] for name in later} == {"Right for your own f in step 5, where the slip is."}
    of_normal = "Right for your own B in step 5, which is too coarse." if carries_typed_digits else "Right"
    assert texts["N [y T, y T]"] == of_normal


def test_a_coarse_value_that_follows_a_slip_is_no_second_slip():
    answers = {"y₁": "461448.680", "y₂": "461498.6", "y₃": "461466.968"}
    texts = said(marking("open-traverse"), answers)
    assert texts["y₃"] == "Right for your own y₁ in step 3, where the slip is."
    assert texts["y₂"] == texts["y₃"] + " Give more digits."


def test_a_slip_is_carried_into_the_cofactors_of_the_residuals():
    design = DESIGN.copy()
    design[0, 0] *= -1
    adjusted = design @ np.linalg.inv(design.T @ design) @ design.T
    answers = {
        ("B [d AT, y T]", 1): f"{design[0, 0]:.6f}",
        ("Qvv [d AT, Δy TB]", 0): f"{-adjusted[0, 2]:.4f}",
        ("Ql̂l̂ [d AT, Δy TB]", 0): f"{adjusted[0, 2]:.4f}",
    }
    verdicts = marking("point-adjustment").verdicts(answers)
    assert [verdicts[key].grade for key in answers] == ["wrong", "follows", "follows"]


def test_a_slip_is_carried_through_a_diagonal_weight_matrix():
    traverse = marking("linked-traverse")
    value = {name: question.value for (name, repeat), question in asked(traverse).items() if not repeat}
    # Twice the variance is half the weight, so this side adds half as much to N.
    normal = value["N [y P1, y P1]"] - 0.5 * value["B [d B–P1, y P1]"] ** 2
    answers = {
        "diag Σ [d B–P1]": "5e-5",
        "diag Q [d B–P1]": 2,
        "diag P [d B–P1]": 0.5,
        "N [y P1, y P1]": f"{normal:.4f}",
    }
    assert grades(traverse, answers) == ["wrong"] + ["follows"] * 3


def closed_by_hand(slips):
    """The linked traverse's answers from its field data. `slips` holds what is added to some of them on the way."""
    answers = {}

    def write(name, value, unit):
        value += slips.get(name, 0)
        answers[name] = f"{value:.8f} {unit}"
        return value

    angles = [d + m / 60 + s / 3600 for d, m, s in [(67, 22, 51), (225, 14, 18), (120, 30, 44), (216, 52, 15)]]
    sides = {"B–P1": 130.004, "P1–P2": 129.993, "P2–C": 125.006}
    misclosure = write("fβ", 3600 * (180 + write("Σβ", sum(angles), "°") - 720 - 90), '"')
    write("(|fβ|)/(fβ, max)", abs(misclosure) / 30, "")
    correction, bearing, legs = write("vβ", -misclosure / 4, '"') / 3600, 180, {"y": [], "x": []}
    for (side, length), angle in zip(sides.items(), angles, strict=False):
        bearing = write(f"ν {side}", bearing + angle + correction - 180, "°")
        legs["y"].append(write(f"Δy {side}", length * math.sin(math.radians(bearing)), "m"))
        legs["x"].append(write(f"Δx {side}", length * math.cos(math.radians(bearing)), "m"))
    total, gaps = write("Σd", sum(sides.values()), "m"), []
    for axis, at, end in (("y", 1000, 1340), ("x", 2000, 2075)):
        gaps.append(write(f"f{axis}", at + write(f"ΣΔ{axis}", sum(legs[axis]), "m") - end, "m"))
        for point, leg, length in zip(("P1", "P2"), legs[axis], sides.values(), strict=False):
            at = write(f"{axis} {point},0", at + leg - gaps[-1] * length / total, "m")
    linear = write("f", math.hypot(*gaps), "m")
    write("M", total / linear, "")
    write("(|f|)/(fmax)", linear / write("fmax", total / 10000, "m"), "")
    return answers


def fitted_by_hand(slips):
    """The same for the Helmert fit and its first new point."""
    answers = {}

    def write(name, value, unit=""):
        value += slips.get(name, 0)
        answers[name] = f"{value:.13f} {unit}"
        return value

    given = {
        "u": [0, 100, 100, 0],
        "v": [0, 0, 80, 80],
        "U": [461000.004, 461079.995, 461128.007, 461047.996],
        "V": [100999.997, 100940.006, 101003.996, 101064.003],
    }
    mean = {axis: write(f"{axis}₀", write(f"Σ{axis}", sum(given[axis]), "m") / 4, "m") for axis in given}
    reduced = {
        axis: np.array([write(f"{axis}′K{i}", value - mean[axis], "m") for i, value in enumerate(given[axis], 1)])
        for axis in given
    }
    sums = {p + q: write(f"Σ{p}′ {q}′", reduced[p] @ reduced[q], "m²") for p, q in ("uu", "vv", "uU", "vV", "vU", "uV")}
    spread = sums["uu"] + sums["vv"]
    a, b = write("a", (sums["uU"] + sums["vV"]) / spread), write("b", (sums["vU"] - sums["uV"]) / spread)
    squares = 0
    for i, (u, v, east, north) in enumerate(zip(*reduced.values(), strict=True), 1):
        squares += write(f"vy, K{i}", a * u + b * v - east, "m") ** 2
        squares += write(f"vx, K{i}", a * v - b * u - north, "m") ** 2
    sigma = write("σ0", math.sqrt(write("Σ(vy² + vx²)", squares * 1e6) / 4) / 1000, "m")
    write("Σxx [U₀, U₀]", write("σU₀", sigma / 2, "m") ** 2)
    write("Σxx [a, a]", write("σa", sigma / math.sqrt(spread)) ** 2)
    write("ty", mean["U"] - a * mean["u"] - b * mean["v"], "m")
    write("α", math.degrees(math.atan2(b, a)), "°")
    write("yH1", mean["U"] + a * (30 - mean["u"]) + b * (25 - mean["v"]), "m")
    return answers


@pytest.mark.parametrize(("key", "by_hand"), [("linked-traverse", closed_by_hand), ("helmert", fitted_by_hand)])
def test_a_slip_anywhere_in_a_misclosure_or_a_fit_is_the_only_one(key, by_hand):
    example, right = marking(key), by_hand({})
    assert set(said(example, right).values()) == {"Right"}
    for name, typed in right.items():
        size = abs(float(typed.split()[0]))
        texts = said(
            example, by_hand({name: 0.25 * size if size < 20 else 0.02 * min(size, 1000) + size * (name == "M")})
        )
        assert texts.keys() == right.keys()
        assert texts.pop(name) == "Not yet"
        others = {other: text for other, text in texts.items() if text != "Right"}
        assert {other: text for other, text in others.items() if f"your own {name} in" not in text} == {}, name
