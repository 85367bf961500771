"""A calculation's problems as the window shows them: each once, with its remedy, and calm about what is not typed."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import Errand, Problem, listing, without_folders, worst_first
from surveycalc.project.document import Project
from surveycalc.project.lacking import is_lack
from surveycalc.project.outcome import Outcome
from surveycalc.tasks.base.siting import GEOID_CELL, SYSTEM_CELL


class ShownProblems(NamedTuple):
    listed: list[Problem]
    """The worst first."""
    wanted: list[Problem]
    """What must be typed before there is a result, as notes."""
    lost_result: bool = False
    """Whether there was a result before. What is wanted is then listed too."""


def shown_problems(
    project: Project, outcome: Outcome | None, problems: Sequence[Problem], remarks: Sequence[Problem] = ()
) -> ShownProblems:
    """`remarks` are those on the job's files. A lack is a warning once there is, or was, a result that it spoils."""
    if not (project.points or project.calculations):
        first = _("Type or paste known points, or import a file. Computed points join the list by themselves.")
        return ShownProblems(_once(problems, remarks), _as_wanted([Problem(first)]))
    if outcome is None:
        return ShownProblems(_once(problems, remarks), [])
    lacks = dict.fromkeys(problem for problem in problems if is_lack(project, problem))
    others = [problem for problem in problems if problem not in lacks] if lacks else list(problems)
    warnings = [replace(problem, severity="warning") for problem in lacks]
    if outcome.ok:
        return ShownProblems(_once(warnings + others, remarks), [])
    wanted = _as_wanted(lacks)
    if outcome.had_result:
        return ShownProblems(_once(warnings + others, remarks), wanted, lost_result=True)
    if wanted and not any(problem.severity == "error" for problem in others):
        # Doubts about a form that is half typed are no problems yet, but they tell what it needs.
        return ShownProblems(_once([], remarks), wanted + _as_wanted(others))
    return ShownProblems(_once(others, remarks), wanted)


def _as_wanted(problems: Iterable[Problem]) -> list[Problem]:
    return [replace(problem, severity="note", is_lack=True) for problem in problems]


def _once(problems: Iterable[Problem], remarks: Sequence[Problem]) -> list[Problem]:
    """Of those that say the same, the worst stays. Among equals that is the calculation's, which knows the cell."""
    problems = list(problems)
    told = {(problem.message, problem.line) for problem in problems}
    new = [remark for remark in remarks if (remark.message, remark.line) not in told]
    kept: dict[tuple[str, tuple[str, ...]], Problem] = {}
    for problem in worst_first([*problems, *_by_message(without_folders(new))]):
        kept.setdefault((str(problem), problem.points), problem)
    return [_with_chooser(problem) for problem in kept.values()]


def _by_message(remarks: Sequence[Problem]) -> list[Problem]:
    """What is said alike of several files is said once, and names them."""
    alike: dict[tuple[str, str, int | None], list[Problem]] = {}
    for remark in remarks:
        alike.setdefault((remark.message, remark.severity, remark.line), []).append(remark)
    merged = []
    for first, *rest in alike.values():
        files = listing(remark.file for remark in (first, *rest) if remark.file)
        merged.append(replace(first, file=files) if rest else first)
    return merged


def _with_chooser(problem: Problem) -> Problem:
    if problem.remedy is None and problem.cell == SYSTEM_CELL:
        return replace(problem, remedy=Errand(_("Choose the coordinate system…"), "choose-job-system"))
    if problem.remedy is None and problem.cell == GEOID_CELL:
        return replace(problem, remedy=Errand(_("Choose a geoid…"), "choose-geoid"))
    return problem
