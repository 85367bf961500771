"""How each calculation of a job stands, in a word."""

from typing import Literal, NamedTuple

from surveycalc.i18n import _
from surveycalc.project.computing import Computation
from surveycalc.project.outcome import Outcome


class State(NamedTuple):
    level: Literal["done", "warning", "error"]
    text: str
    reason: str = ""
    """The worst problem."""


def states(computation: Computation) -> list[State]:
    return [_state(outcome) for outcome in computation.outcomes()]


def _state(outcome: Outcome) -> State:
    errors = [problem for problem in outcome.problems if problem.severity == "error"]
    warnings = [problem for problem in outcome.problems if problem.severity == "warning"]
    reason = next(map(str, errors + warnings), "")
    if not outcome.ok:
        return State("error", _("No result"), reason)
    if errors:
        return State("error", _("Errors: {count}").format(count=len(errors)), reason)
    if outcome.result.misfits:
        return State("warning", _("Fails its test"), reason)
    if warnings:
        return State("warning", _("Warnings: {count}").format(count=len(warnings)), reason)
    return State("done", _("Computed"))
