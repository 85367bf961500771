"""The working of adjustments, redone from its printed text."""

import math
import random

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line, Matrices
from surveycalc.tasks import Network
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.network.form import NetworkPoint, Observation, Pair
from surveycalc.units.printing import Display
from tests.report.recompute import agrees, arithmetic_of, evaluate, matrix_slips, read_matrix, slips
from tests.support import outcome_of

ADJUSTMENTS = [
    "point-adjustment",
    "linked-traverse",
    "triangle-angles",
    "levelling-loop",
    "line-fit",
    "circle-fit",
    "free-station",
]
ADJUSTED, QLL = "l\u0302", "Ql\u0302l\u0302"

LEVELLING = Network(
    points=(
        NetworkPoint("A", z="100", plane="none", height="fixed"),
        *(NetworkPoint(name, plane="none", height="free") for name in "BCD"),
    ),
    observations=tuple(
        Observation("dh", *ends, rise, length=length)
        for ends, rise, length in [
            ("AB", "1.332", "0.8 km"), ("BC", "1.785", "1.5 km"), ("CD", "-0.450", "0.6 km"),
            ("DA", "-2.661", "2 km"), ("BD", "1.329", "1.2 km"),
        ]
    ),
)  # fmt: skip
POLAR = Network(
    points=(
        NetworkPoint("A", "100", "100", plane="fixed"),
        NetworkPoint("B", "100", "300", plane="fixed"),
        NetworkPoint("T"),
    ),
    observations=(
        Observation("direction", "A", "B", "10°", '5"'),
        Observation("direction", "A", "T", "220°", '5"'),
        Observation("distance", "A", "T", "100", "2 mm", tag="a"),
        Observation("bearing", "T", "B", "9°53'50\"", '10"', tag="b"),
    ),
    correlations=(Correlation("a", "b", "0.3"),),
    pairs=(Pair("B", "T"),),
    sigma0='5"',
)


def example_steps(key, angles="dms"):
    return report_of(Computation(examples()[key].project).outcome(0), Display(angles)).steps


def steps_of(form, angles="dms"):
    return report_of(outcome_of(form), Display(angles)).steps


def lines_of(steps):
    return [block for step in steps for block in step.blocks if isinstance(block, Line)]


def texts(steps):
    return [" = ".join(part.plain for part in line.parts()) for line in lines_of(steps)]


def first_values(steps):
    return {line.name.plain: line.value for line in reversed(lines_of(steps))}


def redone(name, m):
    """The matrix of this name from those that were printed before it, or None if it follows from no others."""
    general = "A" in m
    weights = m["Pe"] if "Pe" in m else m.get("P")
    match name:
        case "Σ":
            return m["σ"] * m.get("ρ", np.eye(len(m["σ"]))) * m["σ"].T
        case "Q" if "Σ" in m:
            return m["Σ"] / m["σ0²"]
        case "P" if "Q" in m:
            return np.linalg.inv(m["Q"])
        case "Qe":
            return m["A"] @ m["Q"] @ m["A"].T
        case "Pe":
            return np.linalg.inv(m["Qe"])
        case "N":
            return m["B"].T @ weights @ m["B"]
        case "t":
            return m["B"].T @ weights @ m["f"]
        case "N⁻¹" | "Qxx":
            return np.linalg.inv(m["N"])
        case "Δ":
            return m["N⁻¹"] @ m["t"]
        case "x":
            return m["x0"] + m["Δ"]
        case "k":
            return weights @ (m["f"] - m["B"] @ m["Δ"] if "B" in m else m["f"])
        case "v":
            return m["Q"] @ m["A"].T @ m["k"] if general else m["f"] - m["B"] @ m["Δ"]
        case "Qvv" if general:
            middle = weights - weights @ m["B"] @ m["N⁻¹"] @ m["B"].T @ weights if "B" in m else weights
            return m["Q"] @ m["A"].T @ middle @ m["A"] @ m["Q"]
        case "Qvv":
            return m.get("Q", weights) - m["B"] @ m["N⁻¹"] @ m["B"].T
    if name == QLL:
        return m.get("Q", weights) - m["Qvv"]
    return m["l"] + m["v"] if name == ADJUSTED else None


def faults(steps):
    """All that does not follow from the printed numbers, and how many matrices were redone."""
    found, printed, count = [slip for line in lines_of(steps) for slip in slips(line)], {}, 0
    for block in (block for step in steps for block in step.blocks):
        if isinstance(block, Line) and block.name.plain == "σ0²":
            printed["σ0²"] = evaluate(block.format.text(block.value))
        elif isinstance(block, Line) and block.name.plain == "vᵀ P v":
            if not agrees((printed["v"].T @ printed["P"] @ printed["v"]).item(), block.format.text(block.value)):
                found.append("vᵀPv")
        elif isinstance(block, Matrices):
            seen = set()
            for matrix in block.items:
                name, values = matrix.name.plain.removeprefix("diag "), read_matrix(matrix)
                diagonal = name != matrix.name.plain
                if name in seen:
                    found += matrix_slips(printed[name], matrix)
                    continue
                seen.add(name)
                if (wanted := redone(name, printed)) is not None:
                    found += matrix_slips(np.diag(wanted)[:, None] if diagonal else wanted, matrix)
                    count += 1
                printed[name] = np.diag(values[:, 0]) if diagonal else values
    return found, count


@pytest.mark.parametrize("angles", ["dms", "gon", "deg"])
@pytest.mark.parametrize("key", ADJUSTMENTS)
def test_each_example_follows_from_its_printed_numbers(key, angles):
    found, count = faults(example_steps(key, angles))
    assert found == []
    assert count >= 8


def test_no_example_of_an_adjustment_is_missed():
    adjusted = [key for key in examples() if any(line.name.plain == "n0" for line in lines_of(example_steps(key)))]
    assert sorted(adjusted) == sorted(ADJUSTMENTS)


@pytest.mark.parametrize("form", [LEVELLING, POLAR, replace(POLAR, sigma0="", precision="a-priori")])
def test_a_typed_network_follows_from_its_printed_numbers(form):
    found, count = faults(steps_of(form))
    assert found == []
    assert count >= 8


@pytest.mark.parametrize(("slip", "sigma"), [(0, "10 mm"), (5, "30 mm")])
def test_weights_that_are_printed_as_a_diagonal_get_the_digits_that_follow_from_them(slip, sigma):
    """Seven sights and eight weighted coordinates are one observation more than a printed matrix has columns.

    The slip leaves one direction all but unchecked, with a cofactor of its residual that is next to nothing.
    """
    project = examples()["free-station"].project
    first, second, *others = (replace(point, sy=sigma, sx=sigma) for point in project.points)
    points = first, replace(second, y=f"{float(second.y) + slip:.2f}"), *others
    steps = report_of(Computation(replace(project, points=points)).outcome(0), Display()).steps
    found, count = faults(steps)
    assert first_values(steps)["n"] == 15
    assert found == []
    assert count >= 8


@pytest.mark.parametrize("seed", range(12))
def test_every_kind_has_the_derivatives_that_the_solver_uses(seed):
    """A line's result is the solver's entry of B or f, and its numbers come from the kind's printed formula."""
    rng = random.Random(seed)
    axes, clockwise = rng.choice(["ne", "en", "sw", "ws"]), rng.random() < 0.5
    points = tuple(
        NetworkPoint(name, *(f"{rng.uniform(-200, 200):.2f}" for _axis in "yxz"), role, role)
        for name, role in (("A", "fixed"), ("B", "fixed"), ("S", "free"), ("T", "free"))
    )
    held = [Observation(key, "A", name, "10", "1 m") for name in "ST" for key in ("dy", "dx", "dh")]
    sights = [
        Observation(key, *ends, f"{rng.uniform(1, 359):.3f}{unit}", "90" + unit, backsight=back, target_height="1.5")
        for key, unit in (("direction", "°"), ("angle", "°"), ("zenith", "°"), ("slope", " m"), ("distance", " m"))
        for *ends, back in [rng.choice(["STA", "TBS", "BST"])]
    ]
    form = Network(points=points, observations=(*held, *sights), axes=axes, clockwise=clockwise, mode="first-iteration")
    steps = steps_of(form)
    assert [slip for line in lines_of(steps) for slip in slips(line)] == []
    assert all(line.format.decimals >= 6 for line in lines_of(steps) if line.name.plain.startswith("∂"))
    assert all(
        arithmetic_of(line)
        for line in lines_of(steps)
        if line.forms and line.name.plain[0] in "∂f" and line.value is not None
    )
    assert sum(line.name.plain.startswith("∂") and bool(arithmetic_of(line)) for line in lines_of(steps)) >= 12


def test_a_sight_along_an_axis_of_a_national_grid_keeps_only_the_digits_that_follow():
    points = tuple(replace(p, y=p.y and f"5000{p.y}", x=p.x and f"5000{p.x}") for p in POLAR.points)
    sights = (
        Observation("bearing", "A", "T", "90°00'01\"", '3"'),
        Observation("distance", "A", "T", "150.002", "2 mm"),
        Observation("distance", "B", "T", "250.001", "2 mm"),
    )
    assert faults(steps_of(Network(points=points, observations=sights)))[0] == []


def test_point_t_is_worked_as_the_handout_has_it():
    steps = example_steps("point-adjustment")
    shown = texts(steps)
    for start in (
        "y T,0 = y B − Δy TB = 100.000 m − 60.000 m = 40.0",
        "x T,0 = x B − Δx TB = 20.000 m − (−40.000 m) = 60.0",
        "∂F1/∂y T = −(y T,0 − y A)/(d AT,0) = ",
        "∂F2/∂y T = −(x T,0 − x A)/(d AT,0²) = ",
        "∂F2/∂x T = (y T,0 − y A)/(d AT,0²) = ",
        "∂F3/∂y T = 1",
        "f1 = d AT,0 − d AT = ",
        "f2 = ν AT,0 − ν AT = ",
    ):
        assert any(text.startswith(start) for text in shown), start
    assert not any("bearing" in text or "mod" in text for text in shown)
    finds = {finding: step.number for step in steps for finding in step.finds}
    assert finds == {"points": 7, "errors": 8, "ellipses": 15}


def test_a_polar_point_and_its_orientation_are_derived():
    steps = steps_of(POLAR)
    assert any(text.startswith("y T,0 = y A + d AT·sin(") for text in texts(steps))
    values = first_values(steps)
    assert (values["y T,0"], values["x T,0"]) == approx((50, 100 - 50 * math.sqrt(3)), abs=0.01)
    assert math.remainder(values["o A,0"] + math.radians(10), math.tau) == approx(0, abs=1e-4)
    assert any(text.startswith("ν AT,0") and "+ 180°" in text for text in texts(steps))


def test_levelling_derives_its_weights_and_heights_and_needs_one_iteration():
    steps = steps_of(LEVELLING)
    values = first_values(steps)
    assert (values["pΔh AB"], values["z B,0"]) == approx((1.25, 101.332))
    assert [step.number for step in steps] == list(range(1, 15))


@pytest.mark.parametrize("precision", ["a-posteriori", "a-priori"])
@pytest.mark.parametrize("sigma0", ["", "1", "3 mm"])
def test_the_steps_reach_the_precision_of_the_results(sigma0, precision):
    outcome = outcome_of(replace(POLAR, sigma0=sigma0, precision=precision))
    solution, values = outcome.result.solution, first_values(report_of(outcome, Display()).steps)
    assert [values["σy T"], values["σx T"]] == approx(solution.sigmas[2, :2])
    assert [values["aT"], values["bT"], values["θT"]] == approx(solution.ellipses[2])
    assert values["T"] == approx(solution.statistics.ratio**2)
    # From a table of χ² with one degree of freedom.
    assert values["χ²(0.975; 1)"] == approx(5.024, abs=1e-3)
