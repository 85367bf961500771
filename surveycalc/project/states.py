"""How each calculation of a job stands, in a word."""

from typing import Literal, NamedTuple

from surveycalc.i18n import _
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.outcome import Outcome
from surveycalc.project.shown_problems import shown_problems


class State(NamedTuple):
    level: Literal["done", "unfinished", "warning", "error"]
    text: str
    reason: str = ""
    """The worst problem."""


def states(computation: Computation) -> list[State]:
    return [_state(computation.project, outcome) for outcome in computation.outcomes()]


def _state(project: Project, outcome: Outcome) -> State:
    shown = shown_problems(project, outcome, outcome.problems)
    errors = [problem for problem in shown.listed if problem.severity == "error"]
    warnings = [problem for problem in shown.listed if problem.severity == "warning"]
    reason = next(map(str, errors + warnings + shown.wanted), "")
    if shown.wanted and not errors:
        if shown.lost_result:
            return State("warning", _("No result: a value is missing"), reason)
        return State("unfinished", _("Not filled in yet"), reason)
    if not outcome.ok:
        return State("error", _("No result"), reason)
    if errors:
        return State("error", _("Errors: {count}").format(count=len(errors)), reason)
    if outcome.result.misfits:
        return State("warning", _("Fails its test"), reason)
    if warnings:
        return State("warning", _("Warnings: {count}").format(count=len(warnings)), reason)
    return State("done", _("Computed"))
