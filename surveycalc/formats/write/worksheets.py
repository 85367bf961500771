"""Exercise sheets with blanks, and their answer key."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from surveycalc.formats.write.documents import table_data
from surveycalc.forms.model.points import NamedPoints, RegisterTable
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.pages import pages
from surveycalc.forms.printed import input_tables, printed_table
from surveycalc.forms.sliders import as_printed, tables_of
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.progress import checkpoint
from surveycalc.project import disk
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.outcome import Outcome
from surveycalc.project.teaching.variants import VariantGenerator, alone, by_hand
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.tables import Column, Table
from surveycalc.report.render.scene import Look
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.svg import figure_svg
from surveycalc.report.render.typesetting import Json, compile_pages, step_data
from surveycalc.report.teaching.practice import blanked

MOST_VARIANTS = 500
_MOST_ROWS = 300
_TRIES = 40


def key_path(path: Path) -> Path:
    return path.parent / f"{path.stem}-answers{path.suffix}"


def write_worksheets(
    computation: Computation, indices: list[int], path: Path, variants: int | None, seed: int
) -> list[Problem]:
    """With no `variants` there is one sheet, with the project's own numbers. Returns what was left out."""
    if path.suffix.lower() != ".pdf":
        raise InputError(Problem(_("A worksheet is a PDF, so its name must end in .pdf."), file=str(path)))
    exercises, problems = [], []
    for index in indices:
        try:
            exercises.append(list(exercises_of(computation, index, variants, seed)))
        except InputError as error:
            message = _("“{name}” gets no worksheet. {reason}")
            problems.append(Problem(message.format(name=computation.project.calculations[index].name, reason=error)))
    if not exercises:
        raise InputError(*problems or [Problem(_("There is nothing to compute."))])
    documents = {}
    for target, answers in ((path, False), (key_path(path), True)):
        sheets = [
            {
                "label": _("Variant {number}, seed {seed}").format(number=number, seed=seed) if variants else "",
                "exercises": [_exercise(exercise, answers) for exercise in chosen],
            }
            for number, chosen in enumerate(zip(*exercises, strict=True), 1)
        ]
        words = {"kind": _("Answer key") if answers else _("Worksheet"), "name": "" if answers else _("Name and date")}
        words |= {"input": _("Given"), "working": _("Solution"), "results": _("Results")}
        checkpoint(_("Writing the file"))
        data = {"sheets": sheets, "words": words, "colours": LIGHT}
        try:
            documents[target] = compile_pages("worksheet", data, "pdf")[0]
        except OSError as error:
            raise disk.not_written(target, error) from None
    checkpoint()
    disk.write_atomically(documents)
    return problems


def exercises_of(computation: Computation, index: int, variants: int | None, seed: int) -> Iterator[Computation]:
    """Each is a project of one calculation, which holds no digit that its sheet does not print."""
    original = computation.outcome(index)
    if not original.ok or _count(original, "error"):
        raise InputError(next((p.message for p in original.problems), _("This calculation has no result.")))
    base = _printable(alone(computation, index))
    if not base.outcome(0).ok:
        raise InputError(_("This calculation has no result."))
    if not variants:
        yield _ready(base.project)
        return
    seen: list[Project] = []
    for number in range(variants):
        checkpoint(_("Making the variants"))
        generator = np.random.default_rng([abs(seed), seed < 0, index, number])
        for attempt in range(_TRIES):
            project = VariantGenerator(base.project, base.outcome(0), generator, 0.93**attempt).varied()
            if not Computation(project).outcome(0).ok:
                continue
            found = _ready(project)
            outcome = found.outcome(0)
            calm = not _count(outcome, "error") and _count(outcome, "warning") <= _count(original, "warning")
            if outcome.ok and calm and found.project not in seen:
                seen.append(found.project)
                yield found
                break
        else:
            raise InputError(_("No other sensible numbers were found for it."))


def _count(outcome: Outcome, severity: str) -> int:
    return sum(problem.severity == severity for problem in outcome.problems)


def _printable(project: Project) -> Computation:
    computation = Computation(project)
    tables = [RegisterTable(Scope(computation, -1)), *tables_of(pages(Scope(computation, 0, computation.outcome(0))))]
    if max(map(len, tables)) > _MOST_ROWS:
        raise InputError(
            _("It has more than {count} rows, which is too many to work by hand.").format(count=_MOST_ROWS)
        )
    return Computation(as_printed(project, tables))


def _ready(project: Project) -> Computation:
    return _printable(by_hand(project, Computation(project).outcome(0)))


def _exercise(computation: Computation, answers: bool) -> Json:
    checkpoint()
    outcome = computation.outcome(0)
    report, scope = report_of(outcome, computation.display), Scope(computation, 0, outcome)
    choices, inputs = input_tables(scope, None)
    if computation.project.points and not any(isinstance(table, NamedPoints) for table in tables_of(pages(scope))):
        inputs.insert(0, printed_table(RegisterTable(Scope(computation, -1)), _("Known points"), None))
    figure = report.figure if answers else replace(report.figure, ellipses=np.zeros((0, 5)), arrows=[])
    look = Look(computation.project.settings.confidence)
    look = look if answers else replace(look, layers=frozenset({"lines", "names"}))
    results = report.tables[: report.exercise_tables]
    return {
        "title": outcome.form.name,
        "description": outcome.form.description,
        "choices": choices,
        "inputs": [table_data(table) for table in inputs],
        "figure": figure_svg(figure, look, 640, 300) if len(figure.names) > 1 else "",
        "steps": [step_data(step if answers else blanked(step)) for step in report.steps],
        "results": [table_data(table if answers else _emptied(table)) for table in results],
    }


def _emptied(table: Table) -> Table:
    """Names stay, and a line takes the place of each number."""

    def empty(column: Column) -> Column:
        cells = [column.text(row) for row in range(len(table))]
        if column.format is None and column.title != _("Tolerance"):
            return column
        return Column(column.header, ["_" * 8 if cell else "" for cell in cells], right=True)

    return replace(table, columns=[empty(column) for column in table.columns], tones=())
