import math
import random

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import report_of
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.units.printing import Display
from tests.support import messages, outcome_of, solve


def adjustment(model, conditions, derived="", correlations=(), **inputs):
    """An input is (value, σ), a constant, or an unknown after a ~."""
    variables = tuple(
        Variable(entry.lstrip("~"), name=name, unknown=entry[0] == "~")
        if isinstance(entry, str)
        else Variable(*entry, name=name)
        for name, entry in inputs.items()
    )
    return Formula("Own", "", correlations, derived, variables, model, conditions.replace("; ", "\n"))


@pytest.mark.parametrize("seed", range(8))
def test_the_three_models_agree_on_a_right_triangle(seed):
    rng = random.Random(seed)
    a, b = rng.uniform(20, 90), rng.uniform(20, 90)
    truth = {"a": a, "b": b, "c": math.hypot(a, b), "alpha": math.atan2(a, b)}
    sigmas = {"a": 0.01, "b": 0.02, "c": 0.015, "alpha": 2e-4}
    units = {name: " rad" if name == "alpha" else " m" for name in truth}
    seen = {k: (f"{v + rng.gauss(0, sigmas[k])!r}{units[k]}", f"{sigmas[k]}{units[k]}") for k, v in truth.items()}
    guess, rho = {"p": f"~{a:.0f} m", "q": f"~{b:.0f} m"}, (Correlation("a", "c", "0.4"),)
    forms = (
        adjustment("parametric", "c = hypot(p, q); a = p; b = q; alpha = atan(p/q)", "S = a*b/2", rho, **seen, **guess),
        adjustment("conditional", "a^2 + b^2 = c^2; tan(alpha) = a/b", "S = a*b/2", rho, **seen),
        adjustment("general", "a = p; c*sin(alpha) = p; b*tan(alpha) = p", "S = a*b/2", rho, **seen, p=guess["p"]),
    )
    first, *others = map(solve, forms)
    residuals = {row["name"]: row["residual"] for row in first["observations"]}
    assert sum(row["redundancy"] for row in first["observations"]) == approx(2)
    for other in others:
        assert {row["name"]: row["residual"] for row in other["observations"]} == approx(residuals, abs=1e-9)
        assert other["summary"]["sigma0_ratio"] == approx(first["summary"]["sigma0_ratio"], rel=1e-7)
        for key in ("value", "sigma"):
            assert other["results"]["S"][key] == approx(first["results"]["S"][key], rel=1e-7)
    for form in forms:
        assert report_of(outcome_of(form), Display()).steps[-1].title == "Derive what else is wanted"


def test_point_t_is_the_network_tabs():
    own = solve(
        adjustment(
            "parametric",
            "d = hypot(yT - yA, xT - xA); nu = bearing(yT - yA, xT - xA); dy = yB - yT; dx = xB - xT",
            d=("58.3 m", "1 m"), nu=("30°57'", "1 rad"), dy=("60 m", "1 m"), dx=("-40 m", "1 m"),
            yA="10 m", xA="10 m", yB="100 m", xB="20 m", yT="~40 m", xT="~60 m",
        )
    )  # fmt: skip
    network = solve(examples()["point-adjustment"].form)
    assert (own["points"]["T"]["y"], own["points"]["T"]["x"]) == approx((39.99755, 59.99592), abs=5e-6)
    for key in ("y", "x", "sy", "sx", "ellipse"):
        assert own["points"]["T"][key] == approx(network["points"]["T"][key], abs=1e-7)
    assert own["summary"]["sigma0_ratio"] == approx(network["summary"]["sigma0_ratio"])


@pytest.mark.parametrize("seed", range(6))
def test_a_line_is_orthogonal_regression(seed):
    rng = np.random.default_rng(seed)
    x = np.linspace(0, 50, 7)
    slope = rng.uniform(-3, 3)
    places = np.stack([slope * x + 4, x], axis=1) + rng.normal(0, 0.5, (7, 2))
    inputs = {
        f"{k}{i}": (f"{v!r} m", "0.5 m") for i, p in enumerate(places.tolist()) for k, v in zip("yx", p, strict=True)
    }
    lines = "; ".join(f"y{i} = k*x{i} + n" for i in range(7))
    results = solve(adjustment("general", lines, **inputs, k=f"~{slope:.0f}", n="~0 m"))["results"]
    along = np.linalg.svd(places - places.mean(axis=0))[2][0]
    assert results["k"]["value"] == approx(along[0] / along[1], abs=1e-8)
    assert results["n"]["value"] == approx(places.mean(axis=0) @ [1, -along[0] / along[1]], abs=1e-7)


def test_the_examples_against_closed_forms():
    residuals = [row["residual"] for row in solve(examples()["triangle-angles"].form)["observations"]]
    assert np.degrees(residuals) * 3600 == approx(-20 * np.array([100, 100, 225]) / 425)
    loop = solve(examples()["levelling-loop"].form)
    assert loop["results"]["HB"]["value"] == approx(321.332 - 0.006 * 4 / 33)
    assert loop["results"]["HB"]["sigma"] == approx(6 / math.sqrt(33) * math.sqrt(4 * 29 / 33) / 1000)
    circle = examples()["circle-fit"].form
    found = solve(circle)["results"]
    places = np.array([float(v.value[:-2]) for v in circle.variables[:10]]).reshape(5, 2)
    rays = places - [found["yC"]["value"], found["xC"]["value"]]
    lengths = np.linalg.norm(rays, axis=1)
    assert lengths.mean() == approx(found["R"]["value"], abs=1e-9)
    assert (lengths - lengths.mean()) @ (rays / lengths[:, None]) == approx([0, 0], abs=1e-9)


def test_a_bearing_across_north_and_large_coordinates():
    form = adjustment(
        "parametric",
        "nu = bearing(yT - yA, xT - xA); dy = yT - yA; dx = xT - xA",
        nu=("359°59'59\"", '2"'), dy=("1 mm", "1 mm"), dx=("100 m", "1 mm"),
        yA="5461000 m", xA="5100000 m", yT="~5461001 m", xT="~5100099 m",
    )  # fmt: skip
    by_angle = (100 * math.radians(2 / 3600)) ** -2
    expected = (1e6 * 0.001 - by_angle * 100 * math.radians(1 / 3600)) / (1e6 + by_angle)
    assert solve(form)["points"]["T"]["y"] - 5461000 == approx(expected, abs=1e-7)


SEEN = {"a": ("1 m", "1 mm"), "b": ("2 m", "1 mm")}


@pytest.mark.parametrize(
    ("model", "conditions", "inputs", "said"),
    [
        ("conditional", "a + b = 3 m; 2*a + 2*b = 6 m", {}, "(1), (2) follow from each other"),
        ("conditional", "a + b", {}, "needs an ="),
        ("conditional", "a + b = 3°", {}, "do not go together"),
        ("conditional", "a + b = p", {"p": "~3 m"}, "has no unknowns"),
        ("conditional", "a + b = 3 m; c = 1 m", {"c": "1 m"}, "(2): it depends on no observation"),
        ("parametric", "a = p + q; b = 2*p + 2*q", {"p": "~1 m", "q": "~0 m"}, "do not determine p, q"),
        ("parametric", "a + b = p", {"p": "~3 m"}, "left side must be one observation"),
        ("parametric", "a = p; b = a + p", {"p": "~3 m"}, "a is an observation"),
        ("general", "c = p", {"c": "1 m", "p": "~1 m"}, "Give each observation a σ"),
        ("general", "a = -p^2/(1 m)", {"p": "~3 m"}, "does not converge"),
        ("general", "", {}, "Write the equations"),
    ],
)
def test_a_bad_model_is_refused_with_its_cause(model, conditions, inputs, said):
    result = solve(adjustment(model, conditions, **SEEN, **inputs))
    assert result["status"] == "failed"
    assert said in messages(result)


def test_a_misfit_is_told():
    assert "global test fails" in messages(solve(adjustment("conditional", "a + b = 3.1 m", **SEEN)))


@pytest.mark.parametrize(("total", "fails"), [("3.0031 m", False), ("3.0032 m", True)])
def test_the_global_test_fails_in_the_upper_tail_of_two_and_a_half_percent(total, fails):
    """With one condition, χ² = 5.024 is reached at a misclosure of √5.024 · √2 mm = 3.17 mm."""
    assert ("global test fails" in messages(solve(adjustment("conditional", f"a + b = {total}", **SEEN)))) == fails


@pytest.mark.parametrize(("precision", "sigma"), [("a-priori", 0.001 / math.sqrt(2)), ("a-posteriori", 0.002)])
def test_the_precision_is_scaled_by_the_misfit_only_a_posteriori(precision, sigma):
    form = replace(adjustment("conditional", "a + b = 3.004 m", **SEEN), precision=precision)
    assert solve(form)["results"]["a"]["sigma"] == approx(sigma)
