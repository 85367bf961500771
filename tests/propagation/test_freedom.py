import io
import math

import ezdxf
import numpy as np
import pytest
from pytest import approx

from surveycalc.formats.write.dxf import Plan, dxf
from surveycalc.project.computing import Computation
from surveycalc.propagation.ellipses import confidence_factor
from surveycalc.propagation.freedom import EstimatedScale, effective_freedom
from surveycalc.report.build.overview import overview_of
from surveycalc.report.build.reports import report_of
from surveycalc.report.render.look import Look
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import Viewport
from surveycalc.tasks.cogo.transformation import Match, Transformation
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Display
from tests.support import outcome_of, project_of, simulate, solve

TRUTH = {"A": (0, 0), "B": (100, 0), "C": (0, 120), "D": (110, 130), "T": (40, 60)}
ONE, OTHER = EstimatedScale("one", 2), EstimatedScale("other", 5)


def network(seed=1):
    """T from four distances: r = 2."""
    sights = [("distance", name, "T") for name in "ABCD"]
    return simulate(TRUTH, sights, fixed="ABCD", approximate=True, seed=seed, precision="a-posteriori")


def beside(sigma="", dy=0.001, dx=0.0):
    variables = Variable(f"{dy} m", sigma, name="p"), Variable(f"{dx} m", sigma, name="q")
    return Formula("Beside", text="yN = yT + p\nxN = xT + q", variables=variables)


def tables(*forms):
    return {table.title: table for table in report_of(outcome_of(*forms), Display()).tables}


def test_one_quantity_follows_welch_and_satterthwaite():
    parts = {ONE: np.array([[4.0]]), OTHER: np.array([[3.0]])}
    assert effective_freedom(np.array([[9.0]]), parts) == approx(81 / (16 / 2 + 9 / 5))


def test_an_ellipse_takes_its_least_certain_direction_however_it_is_turned():
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    assert effective_freedom(turn @ np.diag([2, 50]) @ turn.T, {ONE: turn @ np.diag([1, 0]) @ turn.T}) == approx(8)


def test_a_point_beside_an_adjusted_one_has_its_factor_everywhere():
    result = solve(network(), beside())
    assert result["points"]["N"]["degrees_of_freedom"] == result["results"]["yN"]["degrees_of_freedom"] == 2
    assert solve(network())["points"]["T"]["degrees_of_freedom"] == 2
    confidence = tables(network(), beside())["Confidence of 95 %"]
    assert [confidence.cells(row)[:3] for row in range(2)] == [["N", "2.0", "6.164"], ["yN", "2.0", "4.303"]]
    overview = overview_of(Computation(project_of(network(), beside())), Display()).tables[0]
    assert next(column.text(len(overview) - 1) for column in overview.columns if column.title == "f") == "2.0"


def test_each_ellipse_of_a_drawing_has_its_own_factor():
    variables = Variable("5 m", "1 cm", name="p"), Variable("9 m", "1 cm", name="q")
    both = Formula("Both", text="yN = yT\nxN = xT\nyK = p\nxK = q", variables=variables)
    figure = report_of(outcome_of(network(), both), Display()).figure
    drawing = ezdxf.read(io.StringIO(dxf(Plan([figure]))[0].decode()))
    drawn = [ellipse.dxf.major_axis.magnitude for ellipse in drawing.modelspace().query("ELLIPSE")]
    estimated, known = (drawn / figure.ellipses[:, 2])[:2]
    assert estimated / known == approx(6.164 / 2.448, rel=1e-3)
    texts = [
        getattr(shape, "text", "") for shape in lay_out(figure, Viewport.fitting(figure.places, 900, 600, 40), Look())
    ]
    assert any("factor 2.448 – 6.164" in text for text in texts)


def test_a_known_sigma_has_no_degrees_of_freedom():
    known = simulate(TRUTH, [("distance", name, "T") for name in "ABCD"], fixed="ABCD", seed=1, precision="a-priori")
    assert "degrees_of_freedom" not in solve(known, beside("1 mm"))["points"]["N"]
    assert "Confidence of 95 %" not in tables(known, beside("1 mm"))


def test_a_known_sigma_dilutes_an_estimated_one():
    own = solve(network())["points"]["T"]["sy"]
    assert solve(network(), beside(f"{own} m"))["results"]["yN"]["degrees_of_freedom"] == approx(8)


def test_fits_give_their_redundancy():
    values = zip("abcd", (1.01, 0.99, 1.03, 1.0), strict=True)
    variables = (*(Variable(f"{v} m", "1 cm", name=n) for n, v in values), Variable("1 m", name="m", unknown=True))
    mean = Formula("Mean", variables=variables, model="parametric", conditions="a = m\nb = m\nc = m\nd = m")
    assert solve(mean)["results"]["m"]["degrees_of_freedom"] == 3
    rows = [Match(n, str(y), str(x), str(y + 0.001 * (y % 3)), str(x)) for n, (y, x) in TRUTH.items()]
    fitted = Transformation("Fit", points=(*rows, Match("N", "5", "5")))
    assert solve(fitted)["points"]["N"]["degrees_of_freedom"] == 6


def second_network(precision):
    points = NetworkPoint("T", plane="weighted"), NetworkPoint("E", "50", "60")
    readings = ("dy", "10.001"), ("dx", "0.002"), ("dy", "9.999"), ("dx", "0"), ("dy", "10"), ("dx", "-0.002")
    observations = tuple(Observation(kind, "T", "E", value, "2 mm") for kind, value in readings)
    return Network("Second", points=points, observations=observations, precision=precision)


@pytest.mark.parametrize("precision", ["a-priori", "a-posteriori"])
def test_a_weighted_point_brings_its_freedom_into_a_network_and_on(precision):
    forms = network(), second_network(precision)
    points = solve(*forms)["points"]
    assert points["T"]["degrees_of_freedom"] == 2
    onward = solve(*forms, Formula("On", text="yN = yE\nxN = xE"))["points"]["N"]
    assert onward["degrees_of_freedom"] == approx(points["E"]["degrees_of_freedom"])
    assert onward["sy"] == approx(points["E"]["sy"])
    assert "Confidence of 95 %" in tables(*forms)


def test_noise_that_was_scaled_again_stays_correlated_with_its_origin():
    forms = network(), second_network("a-posteriori")
    first, second = solve(forms[0])["points"]["T"]["sy"], solve(*forms)
    ratio = second["summary"]["sigma_scale"]
    expected = math.hypot((ratio - 1) * first, ratio * 0.002 / math.sqrt(3))
    assert solve(*forms, Formula("Gap", text="d = yE - yT"))["results"]["d"]["sigma"] == approx(expected)


@pytest.mark.parametrize(("sigma", "least"), [(0, 0.925), (0.0014, 0.90)])
def test_the_ellipses_hold_the_truth(sigma, least):
    generator, inside = np.random.default_rng(1), []
    for seed in range(400):
        offsets = generator.normal(0, sigma, 2)
        point = solve(network(seed), beside(f"{sigma} m" if sigma else "", *offsets))["points"]["N"]
        a, b, bearing = point["ellipse"].values()
        miss = complex(point["x"] - 60, point["y"] - 40) * np.exp(-1j * bearing)
        inside.append(math.hypot(miss.real / a, miss.imag / b) < confidence_factor(0.95, point["degrees_of_freedom"]))
    assert least < np.mean(inside) < 0.975
