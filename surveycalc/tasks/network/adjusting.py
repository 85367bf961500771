"""Adjust a network's form, and say in plain words what came of it. This imports SciPy, so import it late."""

import math

import numpy as np
from msgspec import structs

from surveycalc.adjustment.culprits.blame import Blame, blame
from surveycalc.adjustment.diagnosis import Finding
from surveycalc.adjustment.engine import adjust
from surveycalc.adjustment.kinds import ANGULAR
from surveycalc.adjustment.network import NetworkArrays, Z
from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.adjustment.variance import Component, with_variance_components
from surveycalc.arrays import Floats
from surveycalc.geodesy.sights import ground_line
from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem
from surveycalc.propagation.ellipses import Ellipse, standard_ellipses
from surveycalc.tasks.base.cells import at_cell
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.base.memo import SameNumbers
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.levelling.remarks import listed_names, on_namesakes
from surveycalc.tasks.levelling.result import Levelled
from surveycalc.tasks.network.earth import placed_on_earth
from surveycalc.tasks.network.earth_remarks import remarks_on_earth
from surveycalc.tasks.network.form import NetworkForm
from surveycalc.tasks.network.from_book import book_observations, implied_points
from surveycalc.tasks.network.from_levelling import level_observations, with_level_points
from surveycalc.tasks.network.input import NetworkInput
from surveycalc.tasks.network.level_distances import restate_slopes
from surveycalc.tasks.network.names import on_wrong_names
from surveycalc.tasks.network.plumb import restate_steep_sights
from surveycalc.tasks.network.remarks import on_control, on_fit
from surveycalc.tasks.network.restating import Restatement
from surveycalc.tasks.network.result import AdjustedLine, AdjustedNetwork, NetworkResult, UnsolvedNetwork
from surveycalc.tasks.network.shared_heights import on_shared_heights
from surveycalc.tasks.network.twins import on_twins
from surveycalc.units.dimensions import NUMBER
from surveycalc.units.reading import read


def adjust_network(
    own: NetworkForm, context: Context, book: Reduction | None = None, levels: Levelled | None = None
) -> AdjustedNetwork | UnsolvedNetwork:
    form = _with_books(own, context, book, levels)
    assumed = form.weights == "sigma" and form.has_only_lengths()
    if assumed:
        form = structs.replace(form, weights="length")
    restatement = Restatement(NetworkInput(form, context))
    restate_steep_sights(restatement, book)
    restate_slopes(restatement)
    read_in = restatement.applied(len(own.observations))
    if assumed:
        message = _("No σ is given, so each line has the weight p = 1/d. Under Instrument you can choose otherwise.")
        read_in.problems.append(Problem(message, "note", cell=(*context.path, "instrument", "levelling")))
    network = SameNumbers(placed_on_earth(read_in, book))
    estimates_sigmas = form.variance_components and form.weights == "sigma"
    blamed, components = context.memo.call(_adjusted, network, _options(read_in), estimates_sigmas)
    adjustment, suspects, systematic = blamed
    problems = [*book.problems, *read_in.problems] if book else read_in.problems
    if levels:
        problems = [*levels.shared_problems, *_on_shared_names(own, book, levels), *problems]
    if adjustment.solution is None:
        unsolved = UnsolvedNetwork(own, read_in, adjustment, problems, suspect_control=suspects)
        # They are why there is no result, and come before what the iteration says of innocent points.
        _remark_on_names(unsolved, book)
        problems += [structs.replace(problem, severity="error") for problem in on_control(unsolved)]
        _remark_on_findings(unsolved)
        return unsolved
    result = AdjustedNetwork(
        own, read_in, adjustment, problems, adjustment.solution,
        book=book, levels=levels, systematic=systematic, components=components, suspect_control=suspects,
    )  # fmt: skip
    _remark_on_names(result, book)
    result.problems += on_control(result)
    _remark_on_findings(result)
    _remark_on_datum(result)
    result.problems += on_fit(result) + remarks_on_earth(result)
    if book:
        result.problems += on_shared_heights(result, book) + on_twins(result, book)
    _measure_pairs(result)
    return result


def _adjusted(
    network: SameNumbers[NetworkArrays], options: AdjustmentOptions, estimates_sigmas: bool
) -> tuple[Blame, list[Component]]:
    first = adjust(network.value, options)
    blamed = blame(first)
    if not estimates_sigmas:
        return blamed, []
    # Larger σ would swallow a wrong known point or a shared error, so those are sought with the σ as given.
    adjustment, components = with_variance_components(first)
    return blamed._replace(adjustment=adjustment), components


def _with_books(own: NetworkForm, context: Context, book: Reduction | None, levels: Levelled | None) -> NetworkForm:
    """The level book's observations come after the network's own, and then the field book's."""
    form = own
    if levels:
        form = structs.replace(form, observations=(*form.observations, *level_observations(own, levels.book)))
    if book:
        form = structs.replace(form, observations=(*form.observations, *book_observations(form, book, context)))
    if points := implied_points(form, book.names if book else (), context):
        form = structs.replace(form, points=(*own.points, *points))
    return with_level_points(form, levels.book, context) if levels else form


def _on_shared_names(own: NetworkForm, book: Reduction | None, levels: Levelled) -> list[Problem]:
    """The level book has told of the points of the register itself."""
    names = [*own.gnss_points(), *(name for o in own.observations for name in o.points)]
    names += book.names if book else []
    return on_namesakes(levels.book, set(names) - listed_names(levels.book))


def _options(read_in: NetworkInput) -> AdjustmentOptions:
    form = read_in.form
    with at_cell((*read_in.context.path, "confidence")):
        confidence = read(form.confidence, NUMBER).value
        if not 0.5 <= confidence < 1:
            raise InputError(_("The confidence of the tests must be at least 0.5 and below 1."))
    # With P = I, a metre and a radian weigh the same, so the residuals of the two cannot be compared.
    mixed = form.weights == "unit" and len(set(ANGULAR[read_in.network.kind].tolist())) > 1
    return AdjustmentOptions(
        precision=form.chosen_precision(read_in.planned),
        confidence=confidence,
        single_iteration=form.mode == "first-iteration",
        planned=read_in.planned,
        tested=not mixed,
        true_sigmas=form.weights == "sigma",
    )


def _remark_on_names(result: NetworkResult, book: Reduction | None) -> None:
    """A wrong name is the cause of all else that is said of the fit, so it comes first."""
    result.wrong_names = on_wrong_names(result, book) if book else []
    result.problems[:0] = result.wrong_names


def _remark_on_findings(result: NetworkResult) -> None:
    if result.input.observations:
        result.problems += [_placed(result, finding) for finding in result.adjustment.findings]
    else:
        result.problems.append(Problem(_("Enter the observations."), cell=(*result.path, "observations", 0, "station")))


def _placed(result: NetworkResult, finding: Finding) -> Problem:
    cell: CellPath = ()
    if finding.row is not None:
        cell = result.cell(finding.row)
    elif finding.points and (number := result.input.index[finding.points[0]]) < len(result.input.point_rows):
        cell = (*result.path, "points", result.input.point_rows[number], "name")
    is_typed = not (result.own.has_book or any(o.file or o.line for o in result.own.observations[:1]))
    return Problem(finding.message, finding.severity, finding.points, cell, is_lack=finding.is_lack and is_typed)


def _remark_on_datum(result: AdjustedNetwork) -> None:
    solution = result.solution
    datum = solution.datum
    if not datum.defect:
        return
    carriers = np.nonzero(solution.design.unknown)[0][datum.carriers[: solution.design.coordinate_count]]
    if datum.chosen:
        message = _(
            "This is a free network with a defect of {defect} ({motions}). It is placed so that its "
            "datum points ({count}) move least. Fix points to tie it to control."
        )
    else:
        message = _(
            "This is a free network with a defect of {defect} ({motions}), so its coordinates are local. "
            "It is placed so that {count} points move least. Fix points, or mark datum points."
        )
    motions = ", ".join(map(_, datum.motions))
    text = message.format(defect=datum.defect, motions=motions, count=len(np.unique(carriers)))
    result.problems.append(Problem(text, "note" if datum.chosen else "warning"))


def _measure_pairs(result: AdjustedNetwork) -> None:
    solution = result.solution
    for row, pair in enumerate(result.form.pairs):
        if not (pair.start and pair.end):
            continue
        ends = [result.input.index.get(name, -1) for name in (pair.start, pair.end)]
        usable = result.known()[ends[0]] & result.known()[ends[1]] & (min(ends) >= 0) & (pair.start != pair.end)
        if usable[Z] or usable[:Z].all():
            first, second = np.array(ends)[:, None]
            covariance = solution.relative_covariances(first, second, neighbours=False)[0]
            delta = np.where(usable, solution.coordinates[ends[1]] - solution.coordinates[ends[0]], np.nan)
            line = _line(result, pair.start, pair.end, delta, covariance)
            if (on_earth := result.network.on_earth) and line.distance > 0:
                places = on_earth.on_grid(solution.design.with_heights(solution.coordinates)[ends])
                line = line._replace(
                    ground=ground_line(on_earth.earth, places[0], places[1], on_earth.refraction).ground
                )
            result.lines.append(line)
        else:
            message = _("The line {0} – {1} needs two different points that are fixed or determined.")
            names = pair.start, pair.end
            result.problems.append(Problem(message.format(*names), "error", names, (*result.path, "pairs", row, "end")))


def _line(result: NetworkResult, start: str, end: str, delta: Floats, covariance: Floats) -> AdjustedLine:
    dy, dx, dz = delta.tolist()
    distance = math.hypot(dy, dx) or math.nan
    along, across = np.array([[dy, dx, 0], [dx, -dy, 0]]) / distance
    sigmas = [math.sqrt(max(v @ covariance @ v, 0)) for v in (along, across / distance)]
    bearing, ellipse = math.nan, Ellipse(math.nan, math.nan, math.nan)
    if not math.isnan(distance):
        bearing = (result.network.turn * (math.atan2(dy, dx) - result.network.north)) % math.tau
        ellipse = Ellipse(*standard_ellipses(covariance).tolist())
    rise_sigma = math.nan if math.isnan(dz) else math.sqrt(max(covariance[Z, Z], 0))
    return AdjustedLine(start, end, distance, sigmas[0], bearing, sigmas[1], dz, rise_sigma, ellipse)
