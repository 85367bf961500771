import math

import pytest
from msgspec.structs import replace
from pytest import approx

import surveycalc
from surveycalc.forms.formula import Variables
from surveycalc.forms.model.tables import Scope
from surveycalc.formula.angles import angle_names
from surveycalc.formula.parser import input_names, parse
from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.tasks.formula.task import Formula, Variable
from tests.support import messages, project_of

SIDE = "b = a*sin(alpha)"


def inputs_of(project):
    return Variables(Scope(Computation(project), 0), project.calculations[0])


def typed(project, **rows):
    for name, texts in rows.items():
        for column, text in enumerate(texts):
            table = inputs_of(project)
            if text is not None:
                project = table.write([(table.names.index(name), column, text)])
    return project


def started(text, unit="dms", *variables):
    return put(project_of(Formula("F", text=text, variables=variables)), ("settings", "angles"), unit)


def rewritten(project, text):
    return put(project, ("calculations", 0, "text"), text)


def result_of(project):
    return surveycalc.run(project)["calculations"][0]


@pytest.mark.parametrize(
    ("text", "angles"),
    [
        ("b = a*sin(p)", "p"),
        ("b = a*cos((p - q)/2)", "p q"),
        ("g = p + q; h = -g; b = a*tan(h)", "p q"),
        ("g = bearing(a, c); h = g + p", "p"),
        ("g = (n - 2)*180° - p", "p"),
        ("g = p + q; b = cot(q)", "p q"),
        ("b = sin(p + d/(2*R))", "p"),
        ("b = sin(p*pi/180) + cos(q/57.29578) + sin(w*t) + sin(1/u)", ""),
        ("b = atan(k) + asin(a/c)", ""),
        ("b = a + r*atan(k)", ""),
    ],
)
def test_which_inputs_are_angles(text, angles):
    equations = parse(text.split("; "))
    assert angle_names(equations) & set(input_names(equations)) == set(angles.split())


@pytest.mark.parametrize(
    ("unit", "text", "degrees"),
    [
        ("dms", "30", 30),
        ("deg", "30,5", 30.5),
        ("gon", "50", 45),
        ("packed", "30.3000", 30.5),
        ("dms", "0.54 rad", math.degrees(0.54)),
        ("dms", "-0°12'", -0.2),
        *(
            ("gon", text, 30 + 57 / 60 + 15.5 / 3600)
            for text in ("30 57 15.5", "30-57-15.5", "30:57:15.5", "30d57m15.5s", "30º 57′ 15,5″")
        ),
    ],
)
def test_an_angle_reads_as_one_whether_the_formula_or_the_value_comes_first(unit, text, degrees):
    rows = {"a": ["25"], "alpha": [text, "10", "-20"]}
    small, alpha = math.pi / 200_000 if unit == "gon" else math.radians(1 / 3600), math.radians(degrees)
    for project in typed(started(SIDE, unit), **rows), rewritten(typed(started("b = a*alpha", unit), **rows), SIDE):
        result = result_of(put(project, ("settings", "angles"), "deg"))
        b, slope = result["results"]["b"], 25 * math.cos(alpha)
        assert [b["value"], b["sigma"], b["error"]] == approx(
            [25 * math.sin(alpha), slope * 10 * small, slope * -20 * small]
        )
        assert not result["problems"]


def test_a_sigma_may_come_before_its_value():
    project = typed(typed(started("b = 2*q"), q=[None, "10"]), q=["30°"])
    assert result_of(project)["results"]["b"]["sigma"] == approx(math.radians(20 / 3600))


def test_the_cell_echoes_the_angle_and_a_passing_formula_leaves_no_trace():
    project = rewritten(typed(started("b = a*alpha"), a=["25"], alpha=["30"]), "b = alpha*sin(a)")
    table = inputs_of(rewritten(project, SIDE))
    cells = [table.cell(row, 0) for row in range(2)]
    assert [cell.field.show(cell.stored, table.scope.display) for cell in cells] == ["25", "30°00′00.0″"]


def test_a_saved_bare_number_stays_in_radians_with_a_warning():
    saved = started(SIDE, "dms", Variable("25", name="a"), Variable("0.5", name="alpha"))
    unreadable = rewritten(saved, "b = a*sin(alpha")
    for project in saved, typed(saved, alpha=[None, "10"]), rewritten(typed(unreadable, alpha=[None, "1"]), SIDE):
        result = result_of(project)
        assert result["results"]["b"]["value"] == approx(25 * math.sin(0.5))
        assert "alpha is used as an angle but has no unit, so 0.5 is read as radians" in messages(result)
    assert not result_of(typed(saved, alpha=["0.5 rad"]))["problems"]


def test_the_angles_of_a_condition_read_as_angles():
    form = replace(Formula("F"), model="conditional", conditions="p + q = 90°")
    result = result_of(typed(project_of(form), p=["30", "10"], q=["60 00 20", "10"]))
    assert result["results"]["p"]["value"] == approx(math.radians(30 - 10 / 3600))


def test_a_float_of_the_api_is_in_radians():
    assert surveycalc.propagate(SIDE, {"a": 25, "alpha": 30})["b"].value == approx(25 * math.sin(30))
