"""Exercise sheets with blanks, and their answer key."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from surveycalc.formats.write.reporting.blocks import cut_note
from surveycalc.forms.model.register import whole_register
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.pages import pages
from surveycalc.forms.printed import given_formulas, given_tables
from surveycalc.forms.sliders import as_printed, tables_of
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.progress import checkpoint, counted
from surveycalc.project import disk
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.outcome import Outcome
from surveycalc.project.teaching.variants import VariantGenerator, alone, in_one_iteration, with_approximations
from surveycalc.report.build.reports import report_of
from surveycalc.report.build.sketch import sketch_of
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Table
from surveycalc.report.render.look import Look
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.svg import figure_svg
from surveycalc.report.render.typesetting import Json, compile_pages, step_data
from surveycalc.report.teaching.answers import answer_tables, works_out
from surveycalc.report.teaching.excerpt import excerpt
from surveycalc.report.teaching.practice import exercises
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.units.printing import Format

MOST_VARIANTS = 500
_MOST_ROWS = 300
_TRIES = 40
_PICTURE_HEIGHT = 480
# In millimetres. A handwritten digit takes about two and a half.
_TEXT_WIDTH, _LETTER_WIDTH, _SHORT_BOX, _LONG_BOX = 174, 1.7, 24, 33


class _Exercise(NamedTuple):
    """What the template gets of one calculation."""

    sheet: Json
    key: Json


def key_path(path: Path) -> Path:
    return path.parent / f"{path.stem}-answers{path.suffix}"


def write_worksheets(
    computation: Computation,
    indices: list[int],
    path: Path,
    variants: int | None,
    seed: int,
    steps: Mapping[int, Collection[int]] | None = None,
    compact: bool = False,
) -> list[Problem]:
    """With no `variants` there is one sheet, with the project's own numbers. Returns what was left out.

    `steps` holds the numbers of the chosen steps by calculation; one that it lacks has all of its steps. A `compact`
    sheet prints no steps, and asks only for what they lead to.
    """
    if path.suffix.lower() != ".pdf":
        raise InputError(Problem(_("A worksheet is a PDF, so its name must end in .pdf."), file=str(path)))
    calculations, problems = [], []
    for index in indices:
        numbers = steps.get(index) if steps else None
        try:
            calculations.append(
                [_exercise(each, numbers, compact) for each in exercises_of(computation, index, variants, seed)]
            )
        except InputError as error:
            message = _("“{name}” gets no worksheet. {reason}")
            problems.append(Problem(message.format(name=computation.project.calculations[index].name, reason=error)))
    if not calculations:
        raise InputError(*problems or [Problem(_("There is nothing to compute."))])
    documents = {}
    for target, answers in ((path, False), (key_path(path), True)):
        sheets = [
            {
                "label": _("Variant {number}, seed {seed}").format(number=number, seed=seed) if variants else "",
                "exercises": [exercise.key if answers else exercise.sheet for exercise in chosen],
            }
            for number, chosen in enumerate(zip(*calculations, strict=True), 1)
        ]
        words = {"kind": _("Answer key") if answers else _("Worksheet"), "name": "" if answers else _("Name and date")}
        words |= {"input": _("Given"), "working": _("Solution"), "results": _("Results")}
        data = {"sheets": sheets, "words": words, "colours": LIGHT, "compact": compact, "answers": answers}
        try:
            documents[target] = compile_pages("worksheet", data, "pdf")[0]
        except OSError as error:
            raise disk.not_written(target, error) from None
    checkpoint(_("Writing the file"))
    disk.write_atomically(documents)
    return problems


def step_titles(computation: Computation, index: int) -> dict[int, str]:
    """The steps that a sheet can have, by their printed number. Iterations and methods share their numbers."""
    try:
        exercise = next(exercises_of(computation, index, None, 0))
    except InputError:
        return {}
    titles: dict[int, dict[str, None]] = {}
    for step in _workable(report_of(exercise.outcome(0), exercise.display)):
        titles.setdefault(step.number, {})[step.title] = None
    return {number: " / ".join(titles[number]) for number in sorted(titles)}


def check_steps(computation: Computation, indices: list[int], numbers: Collection[int]) -> None:
    """Refuse a number that no calculation has, and list those that there are."""
    titles = [step_titles(computation, index) for index in indices]
    absent = sorted(set(numbers).difference(*titles))
    if not absent:
        return
    if not any(titles):
        raise InputError(_("There is no working to choose steps from."))
    lines = [_("There is no step {number}. These are the steps:").format(number=absent[0])]
    for index, found in zip(indices, titles, strict=True):
        lines.append(computation.project.calculations[index].name)
        lines += [f"{number:4}  {title}" for number, title in found.items()]
    raise InputError("\n".join(lines))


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
    for number in counted(range(variants), _("Making the variants")):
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
    tables = [whole_register(Scope(computation, -1)), *tables_of(pages(Scope(computation, 0, computation.outcome(0))))]
    if max(map(len, tables)) > _MOST_ROWS:
        raise InputError(
            _("It has more than {count} rows, which is too many to work by hand.").format(count=_MOST_ROWS)
        )
    return Computation(as_printed(project, tables))


def _ready(project: Project) -> Computation:
    """A network's sheet states approximate coordinates, unless its steps work them out from the observations."""
    computation = _printable(project)
    outcome = computation.outcome(0)
    result = outcome.result
    if not isinstance(result, AdjustedNetwork) or result.input.planned:
        return computation
    start = result.solution.states[0].coordinates[result.solution.design.unknown]
    steps = report_of(outcome, computation.display).steps
    if not works_out(list(takewhile(lambda step: "points" not in step.finds, steps)), start):
        computation = _printable(with_approximations(computation.project, result))
        result = computation.outcome(0).result
    if not isinstance(result, AdjustedNetwork):
        return computation
    return Computation(in_one_iteration(computation.project, result))


def _exercise(computation: Computation, numbers: Collection[int] | None, compact: bool) -> _Exercise:
    checkpoint()
    outcome = computation.outcome(0)
    report, scope = report_of(outcome, computation.display), Scope(computation, 0, outcome)
    parts = excerpt(_workable(report), numbers)
    steps = [part.step for part in parts if not part.stated]
    if numbers is not None and not steps:
        raise InputError(_("None of its steps is chosen."))
    tables = [table for table in report.tables[: report.exercise_tables] if table.asked]
    tables += report.exam_tables() if compact else []
    results = answer_tables(tables, steps, [part.step for part in parts if part.stated])
    if not results and numbers is None:
        # It is too large to work by hand, so only its results are asked for.
        parts, results = [], answer_tables(tables, None)
    if compact and not results:
        raise InputError(_("The chosen steps work out no final answer, and the one-page form asks for nothing else."))
    choices, inputs = given_tables(scope, None, exercise=True)
    task = {
        "title": outcome.form.name,
        "description": outcome.form.description,
        "choices": choices,
        "formulas": [step_data(step) for step in given_formulas(scope)],
        "inputs": [_table_data(table) for table in inputs],
    }
    shown = [part for part in parts if part.stated or not compact]
    asked = exercises([part.step for part in shown])
    look = Look(computation.project.settings.confidence, size=1.6)
    sheet = {
        "figure": _picture(sketch_of(report.figure, outcome.result).north_up(report.display), look),
        "steps": [
            step_data(part.printed if part.stated else exercise.step)
            for part, exercise in zip(shown, asked, strict=True)
        ],
        "results": [part for table in results for part in _answer_form(table, filled=False)],
    }
    key = {
        "figure": _picture(report.map, look) if numbers is None else sheet["figure"],
        "steps": [step_data(part.printed) for part in shown],
        "results": [part for table in results for part in _answer_form(table, filled=True)],
    }
    return _Exercise(task | sheet, task | key)


def _workable(report: Report) -> list[Step]:
    return [step for step in report.steps if not step.outline]


def _picture(figure: Figure, look: Look) -> str:
    """One or two points with no line between them show nothing."""
    if not len(figure.ends) and len(figure.names) <= 2:
        return ""
    across, up = np.ptp(figure.places, axis=0).tolist()
    # The frame follows the figure's shape. One with a grid needs the room for its scales.
    narrowest = 1.1 if figure.sketch else 1.7
    aspect = float(np.clip(across / up, narrowest, 2)) if up else 2
    return figure_svg(figure, look, round(aspect * _PICTURE_HEIGHT), _PICTURE_HEIGHT)


def _answer_form(table: Table, *, filled: bool) -> list[list[Json]]:
    """A box for each number, wide enough to write in. Columns that do not fit go into a further table."""
    names = [column for column in table.columns if column.format is None]
    room = _TEXT_WIDTH - sum(_LETTER_WIDTH * (_longest(column, len(column.title)) + 2) for column in names)
    parts = _even_parts(table.columns[len(names) :], room)
    # A tall and narrow table is halved, and the template sets the halves side by side.
    width = _TEXT_WIDTH - room + sum(map(_box_width, parts[0]))
    halved = len(table) >= 6 and width < 0.47 * _TEXT_WIDTH
    pieces = np.array_split(np.arange(len(table)), 2 if halved else 1)
    return [
        [
            {
                "title": "" if number or half else table.title,
                "headers": [column.header for column in names + part],
                "widths": [_box_width(column) for column in part],
                "names": [[column.text(row) for column in names] for row in rows.tolist()],
                "boxes": [[_box(column, row, filled) for column in part] for row in rows.tolist()],
            }
            for half, rows in enumerate(pieces)
        ]
        for number, part in enumerate(parts)
    ]


def _even_parts(columns: Sequence[Column], room: float) -> list[list[Column]]:
    """As few as fit the room, and those of about equal length."""
    for count in range(1, len(columns)):
        parts = [[columns[j] for j in run] for run in np.array_split(np.arange(len(columns)), count)]
        if all(sum(map(_box_width, part)) <= room for part in parts):
            return parts
    return [[column] for column in columns]


def _longest(column: Column, least: int = 0) -> int:
    return max(least, *(len(column.text(row)) for row in range(len(column.values))))


def _box_width(column: Column) -> int:
    return _SHORT_BOX if _longest(column) <= 7 else _LONG_BOX


def _box(column: Column, row: int, filled: bool) -> str | None:
    """None where nothing is asked. An empty box shows its unit, unless the header has it."""
    text, format = column.text(row), column.format_at(row)
    if not text or format is None:
        return None
    if filled:
        return text
    return "" if isinstance(column.format, Format) else format.unit


def _table_data(table: Table) -> Json:
    return {
        "title": table.title,
        "headers": [column.header for column in table.columns],
        "right": [column.aligns_right for column in table.columns],
        "rows": [table.cells(row) for row in range(len(table))],
        "tones": [table.tone(row) for row in range(len(table))],
        "note": cut_note(table),
    }
