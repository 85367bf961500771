"""Known points that lie metres off, as with dummy coordinates or swapped names. No linear test reaches those."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.approximation import approximate
from surveycalc.adjustment.culprits.accounts import Fit
from surveycalc.adjustment.culprits.columns import control_points
from surveycalc.adjustment.culprits.robust import robust_fit
from surveycalc.adjustment.engine import Adjustment, adjust
from surveycalc.adjustment.kinds import BASELINE, rows_of
from surveycalc.adjustment.network import HEIGHT, PLANE, SPACE, NetworkArrays, Role, X, Y, Z
from surveycalc.adjustment.quality.statistics import GROSS_RATIO
from surveycalc.arrays import Floats

_FAR, _DRIFT = 0.5, 0.005
"""Metres, and a share of the distance: more than approximate coordinates and a grid's scale are off together."""
_QUICKLY = 10
"""Iterations. A trial that has freed the right points starts from good approximations, and needs fewer."""
_SPREAD = 4
"""A robust fit that leaves more observations than this grossly off is not the work of one of them."""
_MOST_SWAPPED = 6
"""Each pair of so many points is tried as swapped."""
_MOST_ANCHORS = 20
"""Among so many known points, two are surely sound."""
_MOST_TRIALS, _FEWEST_TRIALS, _EFFORT = 30, 3, 20_000
"""Each trial is an adjustment. Their number times that of the observations stays near the effort."""


class Misplaced(NamedTuple):
    points: list[int]
    swapped: bool
    rivals: list[int]
    """Known points whose freeing does as well."""
    rest: Adjustment
    """With the points free."""


def freed(network: NetworkArrays, points: list[int], axes: tuple[int, ...], *, forget: bool) -> NetworkArrays:
    """With `forget`, their coordinates do not even serve as approximations."""
    loosened = np.zeros(network.roles.shape, bool)
    loosened[np.ix_(points, axes)] = True
    loosened &= network.roles == Role.FIXED
    given = np.where(loosened & forget, np.nan, network.given)
    return replace(network, roles=np.where(loosened, Role.FREE, network.roles), given=given)


def swapped_heights(adjustment: Adjustment) -> list[int] | None:
    """Two known heights whose exchange makes the network fit. With only two, that would turn it upside down."""
    network = adjustment.network
    control = control_points(network, HEIGHT).tolist()
    if not 2 < len(control) <= _MOST_SWAPPED:
        return None
    for pair in map(list, combinations(control, 2)):
        given = network.given.copy()
        given[pair, Z] = given[pair[::-1], Z]
        trial = adjust(replace(network, given=given), replace(adjustment.options, most_iterations=_QUICKLY))
        if (fit := _fit_of(trial)) and fit.passes:
            return pair
    return None


def misplaced_control(adjustment: Adjustment) -> Misplaced | None:
    network, options = adjustment.network, replace(adjustment.options, most_iterations=_QUICKLY)
    control = control_points(network, PLANE).tolist()
    if len(control) < 2:
        return None
    trials = int(np.clip(_EFFORT // np.count_nonzero(network.used), _FEWEST_TRIALS, _MOST_TRIALS))
    found: list[tuple[Fit, list[int], Adjustment]] = []
    for points, swapped in islice(_candidates(network, control), trials):
        if found and len(points) > len(found[0][1]):
            continue
        if swapped and not _fit_of(adjust(_exchanged(network, points), options)):
            continue
        keeps_a_height = len(np.setdiff1d(control_points(network, (Z,)), points)) > 0
        rest = adjust(freed(network, points, SPACE if keeps_a_height else PLANE, forget=True), options)
        if swapped:
            return Misplaced(points, True, [], rest)
        if (fit := _fit_of(rest)) and not rest.undetermined[points].any():
            found = [entry for entry in found if len(entry[1]) == len(points)] + [(fit, points, rest)]
    if not found:
        return None
    fit, points, rest = min(found, key=lambda entry: entry[0].own_variance)
    if _is_one_observation(adjustment, fit):
        return None
    rivals = [point for other, others, _rest in found if not fit.is_better_than(other, 1) for point in others]
    return Misplaced(points, False, [point for point in dict.fromkeys(rivals) if point not in points], rest)


def _fit_of(adjustment: Adjustment) -> Fit | None:
    """That of an adjustment which is checked and has no gross error."""
    solution = adjustment.solution
    if solution is None or not solution.redundancy or solution.statistics.is_gross:
        return None
    return Fit.of(solution, adjustment.options)


def _exchanged(network: NetworkArrays, pair: list[int]) -> NetworkArrays:
    given = network.given.copy()
    given[pair] = np.where(np.isnan(given[pair[::-1]]), given[pair], given[pair[::-1]])
    on_earth = network.on_earth
    if on_earth:
        on_earth = replace(on_earth, heights=np.where(np.isnan(given[:, Z]), on_earth.heights, given[:, Z]))
    return replace(network, given=given, on_earth=on_earth)


def _is_one_observation(adjustment: Adjustment, by_control: Fit) -> bool:
    """Whether leaving out the worst observation mends the fit as well, which is the simpler account."""
    network, options = adjustment.network, replace(adjustment.options, most_iterations=_QUICKLY)
    robust = robust_fit(network, options, adjustment.solution)
    if robust is None or np.count_nonzero(robust.misfits > GROSS_RATIO) > _SPREAD:
        return False
    for row in np.argsort(-np.nan_to_num(robust.misfits))[:_FEWEST_TRIALS].tolist():
        trial = adjust(replace(network, used=network.used & (np.arange(len(network.kind)) != row)), options)
        if (fit := _fit_of(trial)) and not by_control.is_better_than(fit, 1):
            return True
    return False


def _candidates(network: NetworkArrays, control: list[int]) -> Iterator[tuple[list[int], bool]]:
    """Sets of points to free, the likeliest first, each with whether to try them as a swapped pair."""
    shape = _Shape(network, control)
    outliers = shape.outliers(network.given)
    unplaced = [point for point in control if point not in shape.placed]
    if outliers == [[]] and not unplaced:
        return
    # Of three points, a swapped pair agrees with the observations as well as the true one does, turned round.
    near = control if 2 < len(control) <= _MOST_SWAPPED else [point for points in outliers for point in points]
    for pair in map(list, combinations(near[:_MOST_SWAPPED], 2)):
        if shape.outliers(_exchanged(network, pair).given) == [[]]:
            yield pair, True
    yield from ((points, False) for points in outliers if points)
    # The shape does not tell of a point that it lacks, such as a backsight, nor of two points alone.
    singles = unplaced if any(outliers) and len(shape.placed) > 2 else control
    yield from (([point], False) for point in singles if [point] not in outliers)


class _Shape:
    """The known points as the observations alone place them, in a frame of their own."""

    def __init__(self, network: NetworkArrays, control: list[int]) -> None:
        used = np.flatnonzero(network.used)
        rows = np.setdiff1d(used, rows_of(network, used, "y", "x", "z", "bearing", *BASELINE))
        nowhere, present = np.full(network.given.shape, np.nan), network.roles != Role.NONE
        local = approximate(replace(network, on_earth=None), rows, nowhere, present)[0]
        self.placed = np.array([point for point in control if not np.isnan(local[point, PLANE]).any()], np.intp)
        self._places = local[self.placed, X] + 1j * local[self.placed, Y]
        self._has_scale = len(rows_of(network, rows, "distance", "slope", "dy", "dx")) > 0

    def outliers(self, coordinates: Floats) -> list[list[int]]:
        """Those that miss these coordinates, for each best way to lay the shape on two of them."""
        shape, given = self._places, coordinates[self.placed, X] + 1j * coordinates[self.placed, Y]
        sets: dict[tuple[int, ...], None] = {}
        for first, second in combinations(range(min(len(shape), _MOST_ANCHORS)), 2):
            leg, known_leg = shape[second] - shape[first], given[second] - given[first]
            is_stretched = self._has_scale and abs(abs(leg) - abs(known_leg)) > _FAR + _DRIFT * abs(leg)
            if leg and known_leg and not is_stretched:
                gaps = abs(given[first] + (shape - shape[first]) * known_leg / leg - given)
                sets[tuple(self.placed[gaps > _FAR + _DRIFT * abs(given - given[first])].tolist())] = None
        fewest = min(map(len, sets), default=0)
        return [list(points) for points in sets if len(points) == fewest]
