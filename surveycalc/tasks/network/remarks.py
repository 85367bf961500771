"""Say in plain words how well a network fits, and what is to blame if it does not."""

import math
from collections.abc import Iterable

import numpy as np
from msgspec.structs import replace

from surveycalc.adjustment.culprits.accounts import Fit
from surveycalc.adjustment.culprits.columns import control_points
from surveycalc.adjustment.culprits.control import SuspectPoint
from surveycalc.adjustment.culprits.systematic import Systematic
from surveycalc.adjustment.kinds import BY_KEY, rows_of
from surveycalc.adjustment.network import PLANE
from surveycalc.adjustment.variance import LEAST_FACTOR
from surveycalc.i18n import _
from surveycalc.problems import CellPath, Errand, Problem, Remedy, listing
from surveycalc.tasks.base.siting import SYSTEM_CELL
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.leaving_out import without_observation
from surveycalc.tasks.network.level_suspects import grouped_by_section
from surveycalc.tasks.network.result import AdjustedNetwork, NetworkResult
from surveycalc.units.dimensions import DEGREE, LENGTH, Dimension
from surveycalc.units.printing import Display, fixed, significant

_MOST_FLAGS = 50
_WEAK = 0.25
"""An ellipse above this share of a point's longest sight belongs to a geometry that is nearly singular."""


def on_control(result: NetworkResult) -> list[Problem]:
    names, problems = result.network.names, []
    for suspect in result.suspect_control:
        name, points = names[suspect.point], [suspect]
        if suspect.swapped_with is None:
            text = _("The known point {point} does not fit: the observations put it {miss}.")
            text = text.format(point=name, miss=_miss(suspect, result.input.context.display))
        elif suspect.swapped_with > suspect.point:
            text = _("The known points {0} and {1} seem to be swapped: each lies where the other is listed, {miss}.")
            text = text.format(name, names[suspect.swapped_with], miss=_miss(suspect, result.input.context.display))
            points = [other for other in result.suspect_control if other.point in (suspect.point, suspect.swapped_with)]
        else:
            continue
        if suspect.rivals:
            others = listing(names[point] for point in suspect.rivals)
            text += " " + _("The observations cannot tell this from an error in {others}.").format(others=others)
        if result.own.lists_its_points:
            text += " " + _("Correct the coordinates or the name, or free the point.")
        else:
            text += " " + _("Correct the coordinates or the name.")
        concerned = tuple(names[item.point] for item in points)
        cell = result.input.context.cell(name, "z" if math.isnan(suspect.miss) else "y")
        problems.append(Problem(text, "warning", concerned, cell, remedy=_freeing(result, points)))
    return problems


def _miss(suspect: SuspectPoint, display: Display) -> str:
    def length(value: float) -> str:
        return (display.gap if value >= 1 else display.small_gap).text(value)

    parts = [] if math.isnan(suspect.miss) else [_("{length} away").format(length=length(suspect.miss))]
    if not math.isnan(suspect.rise):
        way = _("{length} higher") if suspect.rise > 0 else _("{length} lower")
        parts.append(way.format(length=length(abs(suspect.rise))))
    return ", ".join(parts)


def _freeing(result: NetworkResult, suspects: Iterable[SuspectPoint]) -> Remedy | None:
    """A traverse has no table of points, and cannot do without its own."""
    if not result.own.lists_its_points:
        return None
    points, names = list(result.own.points), []
    for suspect in suspects:
        point: NetworkPoint = result.form.points[result.input.point_rows[suspect.point]]
        if not math.isnan(suspect.miss):
            point = replace(point, plane="free")
        if not math.isnan(suspect.rise):
            point = replace(point, height="free")
        row = next((row for row, listed in enumerate(points) if listed.name == point.name), len(points))
        points[row : row + 1] = [point]
        names.append(point.name)
    return Remedy(_("Free {points}").format(points=listing(names)), (*result.path, "points"), tuple(points))


def on_fit(result: AdjustedNetwork) -> list[Problem]:
    statistics, problems = result.solution.statistics, []
    if result.systematic:
        problems.append(_on_systematic(result, result.systematic))
    passed, words = result.verdict()
    if not passed:
        is_explained = result.systematic or result.suspect_control or _is_one_blunder(result)
        can_estimate = result.own.lists_its_points and not (is_explained or result.form.variance_components)
        estimating = Remedy(_("Estimate the σ of each kind"), (*result.path, "variance_components"), True)
        has_suspects = statistics.flagged.any() and not (result.systematic or result.suspect_control)
        can_search = result.own.lists_its_points and has_suspects and not result.wrong_names
        searching = Errand(_("Find blunders"), "find-blunders") if can_search else None
        problems.append(Problem(words, "warning", remedy=estimating if can_estimate else searching))
    if result.form.weights == "length" and not statistics.estimated:
        message = _("The precision assumes 1 mm for one kilometre. To use another σ, give it under Instrument.")
        problems.append(Problem(message, "warning", cell=(*result.path, "instrument", "levelling")))
    if result.form.mode == "first-iteration":
        problems.append(Problem(_("The adjustment was stopped after its first iteration."), "note"))
    problems += _on_components(result) + _on_suspects(result)
    if passed and (result.form.weights == "sigma" or statistics.estimated):
        problems += _on_weak_points(result)
    return problems


def _is_one_blunder(result: AdjustedNetwork) -> bool:
    statistics = result.solution.statistics
    if not statistics.flagged.any():
        return False
    return Fit.of(result.solution, result.adjustment.options).less(np.nanmax(statistics.normalized**2), 1).passes


def _on_systematic(result: AdjustedNetwork, error: Systematic) -> Problem:
    if error.point is not None:
        return _on_one_points_sights(result, error, result.network.names[error.point])
    cell: CellPath = ()
    if error.cause == "constant":
        text = _("A constant would explain the misfit: every distance is off by {size}. Check the prism constant.")
        text = text.format(size=result.input.context.display.small(LENGTH).text(error.size))
    else:
        text, cell = _on_scale(result, error.size), SYSTEM_CELL
    if not error.is_certain or (error.cause == "scale" and len(control_points(result.network, PLANE)) < 3):
        text += " " + _("A wrong known point, or another error in the distances, could do the same.")
    return Problem(text, "warning", cell=cell)


def _on_scale(result: AdjustedNetwork, scale: float) -> str:
    message = _(
        "A scale would explain the misfit: the measured distances differ from the control by {scale} ppm, "
        "or {size} on the longest."
    )
    if result.network.on_earth:
        advice = _("Check the coordinate system, the heights, the geoid and the atmospheric correction.")
    else:
        advice = _("A map projection and the height do that. Choose the job's coordinate system, or give --crs.")
    longest = result.network.value[rows_of(result.network, result.solution.design.rows, "distance", "slope")].max()
    size = result.input.context.display.small_gap.text(abs(scale) * longest)
    return message.format(scale=fixed(scale * 1e6, 0), size=size) + " " + advice


def _on_one_points_sights(result: AdjustedNetwork, error: Systematic, name: str) -> Problem:
    messages = {
        "constant at": _(
            "The distances measured at {point} are all off by {size}, and so its details will be. "
            "Check the prism constant of that setup."
        ),
        "constant to": _("The distances measured to {point} are all off by {size}. Check the prism that stood there."),
        "rise at": _("The height differences from {point} are all off by {size}. Check the instrument height there."),
        "rise to": _("The height differences to {point} are all off by {size}. Check the target height there."),
    }
    size = result.input.context.display.small_gap.text(abs(error.size))
    text = messages[error.cause].format(point=name, size=size)
    if error.cause in ("rise at", "rise to") and result.adjusts(name, "z"):
        message = _(
            "The height differences from {point} and those to it disagree by {size}. "
            "Check the instrument height at {point}, and the target height on it."
        )
        text = message.format(point=name, size=size)
    return Problem(text, "warning", (name,))


def _on_components(result: AdjustedNetwork) -> list[Problem]:
    if not result.form.variance_components:
        return []
    cell = (*result.path, "variance_components")
    if not result.components:
        message = _("Variance components need measured observations with weights from σ, and some redundancy.")
        return [Problem(message, "warning", cell=cell)]

    def titles(kinds: Iterable[str]) -> str:
        return ", ".join(_(BY_KEY[key].title) for key in kinds)

    problems = []
    if estimated := [part for part in result.components if part.is_estimated]:
        factors = "; ".join(f"{titles(part.kinds)} × {fixed(part.factor, 2)}" for part in estimated)
        message = _("The σ of each kind was estimated from its residuals: {factors}.")
        problems.append(Problem(message.format(factors=factors), "note", cell=cell))
    if kept := [key for part in result.components if not part.is_estimated for key in part.kinds]:
        message = _("These kinds have too little redundancy for an estimate, and keep their σ: {kinds}.")
        problems.append(Problem(message.format(kinds=titles(kept)), "note" if estimated else "warning", cell=cell))
    if vanishing := [key for part in estimated if part.factor <= LEAST_FACTOR for key in part.kinds]:
        message = _("These kinds have almost no residuals, so their estimated σ are not to be trusted: {kinds}.")
        problems.append(Problem(message.format(kinds=titles(vanishing)), "warning", cell=cell))
    return problems


def _on_suspects(result: AdjustedNetwork) -> list[Problem]:
    statistics = result.solution.statistics
    problems: list[Problem] = []
    if statistics.test is None or result.wrong_names:
        return []
    flagged = np.flatnonzero(statistics.flagged)
    suspects = grouped_by_section(result, flagged[np.argsort(-abs(statistics.standardized[flagged]))].tolist())
    for number, what, place in suspects[:_MOST_FLAGS]:
        message = _("Suspected blunder: {observation} has a standardized residual of {value}, above {limit}.")
        observation = result.input.observations[number]
        text = message.format(
            observation=what,
            value=significant(abs(statistics.standardized[number]), 4),
            limit=fixed(statistics.test.critical, 3),
        )
        remedy = None
        # A blunder's size is estimated as if it were the only error. The later suspects may only share its misfit.
        if not (problems or result.suspect_control):
            text += " " + _size_of_blunder(result, number)
            remedy = None if place else _leaving_out(result, number)
        names, cell = (
            result.network.names_in([number]),
            place or _pointing_of(result, observation) or result.cell(number),
        )
        problems.append(Problem(text, "warning", names, cell, observation.file, observation.line, remedy=remedy))
    if len(suspects) > _MOST_FLAGS:
        message = _("Further suspected observations, marked in the table: {count}.")
        problems.append(Problem(message.format(count=len(suspects) - _MOST_FLAGS), "warning"))
    return problems


def _leaving_out(result: AdjustedNetwork, number: int) -> Remedy | None:
    if not result.own.lists_its_points or result.systematic:
        return None
    return Remedy(_("Leave it out"), result.path, without_observation(result.own, result, number))


def _size_of_blunder(result: AdjustedNetwork, number: int) -> str:
    observation, size = result.input.observations[number], float(result.solution.statistics.blunder[number])
    dimension, display = observation.traits.dimension, result.input.context.display
    text = _("It is off by about {size}.").format(size=error_text(size, dimension, display))
    return text + " " + _("Check the target height.") if observation.trigonometric else text


def error_text(size: float, dimension: Dimension, display: Display) -> str:
    is_large = abs(size) >= (1 if dimension == LENGTH else DEGREE / 10)
    return (display.value if is_large else display.small)(dimension).text(size)


def _pointing_of(result: AdjustedNetwork, observation: Observation) -> CellPath:
    """The cell of the field book in which to correct an observation that comes from there."""
    if not (result.book and observation.centred):
        return ()
    sight = observation.station, observation.set, observation.target
    rows = (
        min(item.mean.rows) for item in result.book.reduced if (item.station, item.setup, item.mean.target) == sight
    )
    if (row := next(rows, None)) is None:
        return ()
    length = "slope" if result.book.pointings[row].slope else "horizontal"
    field = {"dh": "target_height", "distance": length}.get(observation.kind, "direction")
    return (*result.book.context.path, "pointings", row, field)


def _on_weak_points(result: AdjustedNetwork) -> list[Problem]:
    """A point near a singular position passes the rank test, and only its ellipse gives it away."""
    solution = result.solution
    ends, places = result.network.ends.take(solution.design.rows, axis=0).T, solution.coordinates.T
    dy, dx = (places[axis].take(ends[1]) - places[axis].take(ends[0]) for axis in PLANE)
    lengths = np.nan_to_num(np.sqrt(dy**2 + dx**2))
    lengths[np.isin(solution.design.rows, result.network.steep)] = np.inf
    reach = np.zeros(len(result.network.names))
    for end in ends:
        np.maximum.at(reach, end, lengths)
    weak = np.flatnonzero((solution.ellipses[:, 0] > reach * _WEAK) & (reach > 0))
    if not len(weak):
        return []
    names = tuple(result.network.names[i] for i in weak)
    message = _("{points}: very weakly determined. The error ellipse is almost as large as the sights.")
    return [Problem(message.format(points=listing(names)), "warning", names)]
