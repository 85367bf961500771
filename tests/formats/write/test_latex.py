"""The LaTeX export compiles and stays on its page. The tests that need TeX skip where there is none."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from msgspec.structs import replace

from surveycalc.formats.write.printed_report import Request
from surveycalc.formats.write.writers import export
from surveycalc.formula import notation as n
from surveycalc.project.computing import Computation
from surveycalc.project.document import Job, Project
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.examples.joining import with_example
from surveycalc.report.model.steps import Matrices, Step
from surveycalc.report.model.tables import Column, Matrix, Table
from surveycalc.report.render.latex import step_latex, table_latex
from surveycalc.report.render.latex_breaking import breakable
from surveycalc.report.render.latex_letters import letter_definitions
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.tasks.traverse.task import Leg
from surveycalc.units.printing import METRES

LONG_SUM = " + ".join([r"\text{461 300.000 m}"] * 12)
ALPHABETS = (
    "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ абвгдеёжзийклмнопрстуфхцчшщъыьэюя ЂЈЉЊЋЏЃЌЅ ђјљњћџѓќѕ ЄІЇҐЎ єіїґў № "
    "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ αβγδεζηθικλμνξοπρςστυφχψω άέήίόύώϊΆ ȘșȚțễ 点 ≈ ᵢ \x01\x7f\u200b\u202f "
    + " ".join(map(chr, [*range(0x21, 0x7F), *range(0xA0, 0x180)]))
    + " –—‘’‚“”„…‰€•‹›"
)


def faults_of(project, engine, folder):
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not installed")
    export(Computation(project), folder / "report.tex", Request("Report", working=True, full=True))
    command = [engine, "-interaction=nonstopmode", "-no-shell-escape", "report.tex"]
    # A long table has its final widths in the second run.
    for _run in range(2):
        subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = (folder / "report.log").read_text(encoding="utf-8", errors="replace")
    assert "Output written" in log
    return re.findall(r"^(?:!|Overfull|Missing character).*", log, re.MULTILINE)


def test_every_example_compiles_within_its_margins(tmp_path):
    project = Project()
    for example in examples().values():
        project = with_example(project, example.project)
    assert faults_of(project, "pdflatex", tmp_path) == []


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex", "lualatex"])
def test_names_in_any_alphabet_and_long_formulas_compile(engine, tmp_path):
    project = examples()["open-traverse"].project
    (traverse,) = project.calculations
    names = ("Тачка1", "Σημείο", "Črnuče")
    legs = tuple(Leg(name, leg.angle, leg.distance) for name, leg in zip(names, traverse.legs, strict=True))
    terms = "+".join(f"(ж*{factor}.125-b)^2" for factor in range(1, 15))
    variables = (Variable("12345.678", "0.01", name="ж"), Variable("23456.789", "0.02", name="b"))
    formula = Formula("Формула", text=f"u = sqrt({terms})/(1+abs({terms}))^2", variables=variables)
    calculations = (replace(traverse, name="Полигон", description=ALPHABETS, legs=legs), formula)
    project = replace(project, calculations=calculations, job=Job(title="Њива", notes="x" * 300))
    assert faults_of(project, engine, tmp_path) == []


def test_a_short_formula_stays_as_it_is():
    formula = r"\frac{\sqrt{a + b}}{{\left(c , d\right)}^{2}}"
    assert breakable(formula) == formula


@pytest.mark.parametrize(
    ("formula", "broken"),
    [
        (r"\left(@\right)", r"\Bigl( @ \Bigr)"),
        (r"\sqrt{@}", r"\Bigl( @ \Bigr)^{1/2}"),
        (r"{\left[@\right]}^{2}", r"\Bigl[ @ \Bigr]^{2}"),
        (r"\frac{@}{\sqrt{2}}", r"\Bigl( @ \Bigr)\Big/\allowbreak\Bigl( \sqrt{2} \Bigr)"),
    ],
)
def test_what_is_wider_than_a_line_is_opened(formula, broken):
    assert breakable(formula.replace("@", LONG_SUM)) == broken.replace("@", LONG_SUM)


def test_a_wide_matrix_is_split_and_keeps_every_number():
    labels = [n.symbol(f"x{j}") for j in range(12)]
    values = 1000.125 + np.arange(24.0).reshape(2, 12)
    latex = step_latex(Step(1, "Title", [Matrices((Matrix(n.bold("J"), labels[:2], labels, values, METRES),))]))
    assert latex.count(r"\begin{array}") > 1
    assert sorted(re.findall(r"0(\d\d)\.125", latex)) == [f"{number:02}" for number in range(24)]


def test_a_wide_table_is_split_and_repeats_its_names():
    columns = [Column("Point", ["T1"]), *(Column(f"c{j}", [461300.0 + j], METRES) for j in range(14))]
    latex = table_latex(Table("Title", columns))
    assert latex.count(r"\begin{longtable}") == latex.count("T1") == 2
    assert re.findall(r"3(\d\d)\.000", latex) == [f"{number:02}" for number in range(14)]


def test_only_the_letters_that_are_used_are_defined():
    assert letter_definitions("Črnuče – “A”") == ""
    definitions = letter_definitions("Ж点")
    assert r"\defineletter{0416}{\cyrillic{\char17 }}" in definitions
    assert r"\defineletter{70B9}{\texttt{[U+70B9]}}" in definitions
