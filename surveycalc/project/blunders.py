"""Leave a network's blunders out, as an edit of the project."""

from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.adjustment.culprits.blunders import Blunder, find_blunders
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.tasks.network.form import FoundBlunder
from surveycalc.tasks.network.input import describe
from surveycalc.tasks.network.leaving_out import without_observation
from surveycalc.tasks.network.remarks import error_text
from surveycalc.tasks.network.result import AdjustedNetwork, NetworkResult
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Display, fixed


class Cleaned(NamedTuple):
    project: Project
    left_out: list[str]
    """A sentence on each blunder that was unticked."""
    remarks: list[str]
    """On the misfit that remains, and why no observation was left out for it."""


def without_blunders(computation: Computation, index: int) -> Cleaned:
    project, result = computation.project, computation.outcome(index).result
    if not isinstance(result, NetworkResult):
        return Cleaned(project, [], [])
    if result.wrong_names:
        return Cleaned(project, [], [_("A name seems to be wrong, so nothing is left out. Problems tells which.")])
    reason = _other_cause(result)
    has_strays = isinstance(result, AdjustedNetwork) and result.solution.statistics.flagged.any()
    is_hidden = any(suspect.is_gross for suspect in result.suspect_control)
    is_open = isinstance(result, AdjustedNetwork) and result.systematic and not result.systematic.is_certain
    if reason and (is_hidden or is_open or not has_strays):
        return Cleaned(project, [], [reason])

    certain, doubtful, rest, is_shared = find_blunders(result.adjustment)
    form = result.own
    sizes = {row: 0.0 for blunder in certain for row in (blunder.row, *blunder.companions)}
    sizes |= {blunder.row: float(blunder.size) for blunder in certain}
    for row, size in sizes.items():
        form = without_observation(form, result, row)
        form = replace(form, blunders=(*form.blunders, FoundBlunder.of(result.input.observations[row], size)))
    remarks = [_doubt(result, blunder, computation.display) for blunder in doubtful]
    if is_shared:
        remarks.append(
            reason or _("The rest of the misfit is systematic: several observations share it, so they stay in.")
        )
    elif not doubtful and (rest.solution is None or rest.solution.statistics.fails):
        message = _(
            "No further observation stands out, so the misfit is systematic or the σ are too small. "
            "Check the instrument's σ, or have the σ of each kind estimated."
        )
        remarks.append(message)
    lines = [_sentence(result, blunder, computation.display) + _with_it(result, blunder) for blunder in certain]
    return Cleaned(put(project, ("calculations", index), form) if certain else project, lines, remarks)


def _other_cause(result: NetworkResult) -> str:
    """What Problems has named, if that is no blunder."""
    if result.suspect_control:
        message = _("The control does not fit: {points}. No observation is left out for that. Correct or free it.")
        return message.format(points=listing(result.suspect_names()))
    if not isinstance(result, AdjustedNetwork) or not result.systematic:
        return ""
    if result.systematic.is_certain:
        return _("The misfit is systematic, and no observation is left out for that. Problems names the cause.")
    return _("An error in all the distances explains the misfit as well as a blunder, so nothing is left out.")


def without_any_blunders(project: Project) -> tuple[Project, list[Problem]]:
    """Find blunders in every network, with a warning for each thing that it did or declined."""
    problems = []
    for index, form in enumerate(project.calculations):
        if isinstance(form, Network):
            project, left_out, remarks = without_blunders(Computation(project), index)
            lines = [_("Left out as a blunder: {sentence}").format(sentence=line) for line in left_out]
            problems += [Problem(line, "warning") for line in lines + remarks]
    return project, problems


def _sentence(result: NetworkResult, blunder: Blunder, display: Display) -> str:
    observation = result.input.observations[blunder.row]
    return _("{observation}: off by about {size}, standardized residual {value}.").format(
        observation=describe(observation),
        size=error_text(blunder.size, observation.traits.dimension, display),
        value=fixed(blunder.standardized, 2),
    )


def _with_it(result: NetworkResult, blunder: Blunder) -> str:
    if not blunder.companions:
        return ""
    others = listing(describe(result.input.observations[row]) for row in blunder.companions)
    return " " + _("With it goes: {others}.").format(others=others)


def _doubt(result: NetworkResult, blunder: Blunder, display: Display) -> str:
    if blunder.rivals:
        rivals = listing((describe(result.input.observations[rival]) for rival in blunder.rivals), 4)
        reason = _("The test cannot tell it from: {others}.").format(others=rivals)
    else:
        reason = _("Without it, nothing would check its points, or the side that they lie on.")
    return f"{_sentence(result, blunder, display)} {reason} " + _(
        "So it stays in. Check the names of its points, or measure again."
    )
