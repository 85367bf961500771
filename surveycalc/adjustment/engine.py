"""Adjust a network: select, approximate, find the datum, iterate and analyse."""

from dataclasses import dataclass, replace

import numpy as np

from surveycalc.adjustment.approximation import approximate
from surveycalc.adjustment.datum import Datum, find_datum
from surveycalc.adjustment.design import Design, Equations, State
from surveycalc.adjustment.details import thinned
from surveycalc.adjustment.diagnosis import Finding, Selection, coincident, is_slack
from surveycalc.adjustment.dissection import Dissector
from surveycalc.adjustment.kinds import with_centring
from surveycalc.adjustment.network import PLANE, NetworkArrays, Role
from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.adjustment.quality.precision import Cofactors
from surveycalc.adjustment.quality.statistics import analyse
from surveycalc.adjustment.solution import Solution
from surveycalc.adjustment.solver import Normals, Singular
from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.progress import checkpoint

_NEGLIGIBLE_STEP = 1e-6
"""Metres. Far below what a survey resolves, and far above the rounding of grid coordinates."""
_SMALL_STEP, _FAST_SHRINKING = 1e-4, 100
"""A step of less than these metres, and this many times shorter than the last, makes the next one negligible."""
_SAFE_STEP = 0.1
"""Metres or radians. A shorter step stays close to the linearisation, and is taken whole."""
_STEP_SHARES = 0.5 ** np.arange(8)
"""The parts of a step to try. The last is taken even if it fits worse, so that the iteration moves on."""
_COST_ROUNDING = 1e-9
"""The share by which rounding may raise a huge sum of squares."""
_BETTER_FIT = 2
"""Computed approximations replace typed ones only if σ0 falls by this factor. In the same minimum it stays."""
_CULPRIT_FACTOR = 3
"""A message names the points that moved within this factor of the farthest. The others were dragged along."""
_MOST_CULPRITS = 8
"""More names would not tell the user where to look."""
_PROBING_ROUNDS = 2
"""Of inverse iteration. A free movement has a pivot of rounding noise, and so stands out at once."""
_REDUNDANCY_DRIFT = 0.01
"""The redundancy numbers must add up to r. Where they miss it by this much, rounding has eaten the result."""


@dataclass(frozen=True)
class Adjustment:
    network: NetworkArrays
    options: AdjustmentOptions
    coordinates: Floats
    """The best that is known of every point: adjusted, approximate or given."""
    undetermined: Bools
    movement: Floats
    findings: list[Finding]
    solution: Solution | None
    mirrored: tuple[str, ...] = ()
    """The points for which another place fits as well as the one that was chosen."""

    @property
    def fails_grossly(self) -> bool:
        return self.solution is None or self.solution.statistics.is_gross


class _Linearisation:
    """The equations at the present state, and their normals. Raises Singular."""

    def __init__(self, design: Design, state: State, equations: Equations, datum: Datum) -> None:
        self._design, self._dissector = design, Dissector(design, state.coordinates)
        self._form(state, equations, datum)

    def move_to(self, state: State, equations: Equations, datum: Datum) -> None:
        # Two factors of a large network should not be in memory at once.
        del self.normals
        self._form(state, equations, datum)

    def _form(self, state: State, equations: Equations, datum: Datum) -> None:
        self.state, self.equations, self.datum = state, equations, datum
        weighted = self._design.whitened(equations.matrix)
        self.normals = Normals(weighted, datum.minimal(), details=self._design.details, dissector=self._dissector)


class _NoConvergence(Exception):
    def __init__(self, movement: Floats) -> None:
        self.movement = movement


def adjust(network: NetworkArrays, options: AdjustmentOptions) -> Adjustment:
    """Adjust all that can be. There is no solution only if nothing can, or the iteration fails."""
    with np.errstate(all="ignore"):
        first = _attempt(network, options)
        rough = (network.roles == Role.FREE) & ~np.isnan(network.given)
        if options.planned or options.single_iteration or not rough.any() or not first.fails_grossly:
            return first
        # A wrong approximate coordinate can stop the iteration, or lead it into a false minimum.
        second = _attempt(replace(network, given=np.where(rough, np.nan, network.given)), options)
    if not _is_better(second, first):
        return first
    gaps = np.where(rough, np.nan_to_num(abs(second.coordinates - network.given)), 0).max(axis=1)
    names = tuple(network.names[i] for i in np.flatnonzero(gaps > gaps.max() / _CULPRIT_FACTOR))
    message = _("The approximate coordinates of {points} are far off, so computed ones were used instead.")
    findings = [Finding(message.format(points=listing(names)), names), *second.findings]
    return replace(second, network=network, findings=findings)


def without_details(adjustment: Adjustment) -> Adjustment:
    """One with the same residuals, for a search that adjusts many times. An unchecked detail bears on none."""
    network = thinned(adjustment.network)
    if network is None:
        return adjustment
    lighter = adjust(network, adjustment.options)
    return lighter if (lighter.solution is None) == (adjustment.solution is None) else adjustment


def _is_better(second: Adjustment, first: Adjustment) -> bool:
    if second.solution is None or second.undetermined.sum() > first.undetermined.sum():
        return False
    if first.solution is None:
        return second.solution.datum.chosen or not second.solution.datum.defect
    return (second.solution.statistics.ratio or 0) < (first.solution.statistics.ratio or 0) / _BETTER_FIT


def _attempt(network: NetworkArrays, options: AdjustmentOptions) -> Adjustment:
    checkpoint(_("Finding approximate coordinates"))
    selection = Selection(network)
    coordinates = _starting_coordinates(selection, options)
    solution = None
    try:
        if found := _regular_start(selection, coordinates):
            solution = _solve(*found, options)
            coordinates = solution.coordinates
            selection.note_single_directions()
        else:
            message = _("No point can be determined from these observations, so there is nothing to adjust.")
            selection.findings.append(Finding(message, severity="error", is_lack=True))
    except _NoConvergence as failure:
        names = tuple(network.names[i] for i in _moving_most(failure.movement))
        message = _(
            "The adjustment does not converge: {points} keep moving. Look there for a wrong name, "
            "a gross error or a wrong approximate coordinate."
        )
        selection.findings.append(Finding(message.format(points=listing(names)), names, "error"))
    except Singular:
        message = _("The weights differ too much for the equations to be solved. Check the standard deviations.")
        sigma = np.where(selection.active, network.sigma, np.inf)
        row = int(np.argmin(sigma))
        selection.findings.append(Finding(message, network.names_in([row]), "error", row))
    left_out = np.flatnonzero(network.used & ~selection.active)
    if solution and len(left_out):
        message = _("Observations left out because of the problems above: {count}.").format(count=len(left_out))
        selection.findings.append(Finding(message, severity="note", row=int(left_out[0])))
    return Adjustment(
        network, options, coordinates, selection.undetermined, selection.movement, selection.findings, solution,
        selection.mirrored,
    )  # fmt: skip


def _moving_most(movement: Floats) -> Ints:
    """At least one point, the farthest first."""
    moves = np.nan_to_num(abs(movement)).max(axis=1)
    count = np.count_nonzero(moves > moves.max() / _CULPRIT_FACTOR)
    return np.argsort(-moves)[: np.clip(count, 1, _MOST_CULPRITS)]


def _starting_coordinates(selection: Selection, options: AdjustmentOptions) -> Floats:
    network = selection.network
    coordinates = network.given.copy()
    if not options.planned:
        # Placeholders such as 0, 0 on several new points are no approximations.
        placeholders = np.zeros(coordinates.shape, bool)
        ends = network.ends[coincident(network, selection.rows, coordinates)].ravel()
        placeholders[ends[:, None], PLANE] = True
        coordinates[placeholders & selection.unknown] = np.nan
        coordinates, mirrored = approximate(network, selection.guiding_rows, coordinates, selection.unknown)
        if names := tuple(network.names[i] for i in mirrored):
            selection.mirrored = names
            message = _(
                "{points}: a mirror image or another solution fits the observations equally well, and one was chosen. "
                "Type approximate coordinates, or add an observation, to settle it."
            )
            selection.findings.append(Finding(message.format(points=listing(names)), names))
        coordinates = np.where(np.isnan(coordinates), network.given, coordinates)
    selection.leave_out_unplaced(coordinates)
    selection.leave_out_coincident(coordinates)
    selection.network = with_centring(network, selection.rows, coordinates)
    return coordinates


def _regular_start(selection: Selection, coordinates: Floats) -> tuple[Design, _Linearisation] | None:
    """The first linearisation, once every loose point has been left out."""
    while True:
        checkpoint(_("Solving the normal equations"))
        design = Design(selection.network, selection.rows, selection.unknown)
        if not len(design.rows) or not design.coordinate_count:
            return None
        state = design.start(coordinates)
        equations = design.linearise(state)
        geometric = design.geometric(equations.matrix)
        datum = find_datum(design, state, geometric)
        if datum.defect == design.size:
            return None
        try:
            first = _Linearisation(design, state, equations, datum)
            softest = first.normals.softest(_PROBING_ROUNDS)
            regular = bool(np.isfinite(softest).all()) and not is_slack(design, geometric, softest)
        except Singular:
            if selection.leave_out_loose(design, geometric, datum):
                continue
            raise
        if regular or not selection.leave_out_loose(design, geometric, datum):
            if design.network.on_earth and not datum.defect:
                design.as_if_plane = False
                first.move_to(state, design.linearise(state), datum)
            return design, first
        del first


def _solve(design: Design, now: _Linearisation, options: AdjustmentOptions) -> Solution:
    whitening = design.whitening
    states, size = [now.state], 0.0
    while True:
        misfit = whitening @ now.equations.misfit
        step = now.normals.solve(now.equations.matrix.T @ (whitening.T @ misfit))
        so_far = design.values(now.state) - design.values(states[0])
        step = now.datum.constrained(so_far + step) - so_far
        previous, size = size, float(abs(step[: design.coordinate_count]).max())
        if options.single_iteration or _has_converged(size, previous):
            break
        checkpoint(_("Iteration {number}").format(number=len(states) + 1))
        state, equations = _descend(design, now.state, step, float(misfit @ misfit))
        datum = now.datum
        if datum.defect:
            datum = find_datum(design, state, design.geometric(equations.matrix))
        try:
            if len(states) == options.most_iterations or datum.defect != now.datum.defect:
                raise Singular
            now.move_to(state, equations, datum)
        except Singular:
            raise _NoConvergence(design.moved(state, step).coordinates - state.coordinates) from None
        states.append(state)
    states.append(design.moved(now.state, step))

    checkpoint(_("Computing precision and reliability"))
    cofactors = Cofactors(design, now.normals, now.datum)
    statistics = analyse(
        design,
        now.equations.matrix,
        cofactors,
        now.equations.matrix @ step - now.equations.misfit,
        len(design.rows) - design.size + now.datum.defect,
        options,
    )
    solution = Solution(design, now.datum, states, now.equations, cofactors, statistics)
    drift = abs(statistics.redundancy[design.rows].sum() - solution.redundancy)
    if not drift < _REDUNDANCY_DRIFT or not np.isfinite(solution.covariances).all():
        raise Singular
    return solution


def _has_converged(step: float, previous_step: float) -> bool:
    return step < _NEGLIGIBLE_STEP or step < min(_SMALL_STEP, previous_step / _FAST_SHRINKING)


def _descend(design: Design, state: State, step: Floats, cost: float) -> tuple[State, Equations]:
    """Take the step, or as much of it as does not make the fit far worse."""
    for share in _STEP_SHARES:
        moved = design.moved(state, share * step)
        equations = design.linearise(moved)
        misfit = design.whitening @ equations.misfit
        # Noise alone gives each observation a square of about one.
        tolerated = cost * (1 + _COST_ROUNDING) + len(misfit)
        if misfit @ misfit <= tolerated or abs(step).max() < _SAFE_STEP:
            break
    return moved, equations
