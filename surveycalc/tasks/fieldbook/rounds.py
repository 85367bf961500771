"""Means over faces and rounds for one setup, with what each is worth, its spread and its outliers."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import fmean, median
from typing import NamedTuple

from surveycalc.tasks.fieldbook.faces import FaceErrors
from surveycalc.tasks.fieldbook.readings import (
    ENOUGH_FOR_A_SPREAD,
    LENGTH_FLOOR,
    ROBUST_LIMIT,
    SAME_PLACE,
    Reading,
    small,
)
from surveycalc.units.dimensions import ARCSECOND

_SAME_ZERO = 120 * ARCSECOND
"""Rounds whose directions differ by less were read with the circle as it stood."""
_MOST_TRIED_ZEROS, _MOST_TYING = 12, 50
"""So many of a round's targets are tried for its zero, and so many suffice to tie the later rounds to the first."""
_DISTANCE_FLOOR_SHARE = 1e-5
"""Of a distance, which adds to `LENGTH_FLOOR`."""
_ONE_FACE = 2.0
"""The variance of one reading, over that of a mean of two faces."""


class Average(NamedTuple):
    """One quantity over its faces and rounds."""

    value: float = math.nan
    readings: int = 0
    share: float = math.nan
    """Its variance over that of a mean of two faces: 2 for one face, and 1/3 for three rounds."""
    factor: float = 0.0
    """How many times the collimation or the index error was taken off. Between two faces it cancels."""


class Sight(NamedTuple):
    """The means to one target at one height."""

    zenith: float
    slope: float
    horizontal: float
    lift: float
    weight: int
    zenith_share: float
    length_share: float
    lengths: int
    """How many pointings gave the distance."""
    index_factor: float


class Mean(NamedTuple):
    target: str
    rows: list[int]
    direction: float
    sights: list[Sight]
    spreads: tuple[float, float, float]
    """The standard deviation of one direction, one zenith angle and one distance."""
    direction_share: float
    collimation_factor: float
    in_one_face: bool

    @property
    def is_corrected(self) -> bool:
        return bool(self.collimation_factor) or any(sight.index_factor for sight in self.sights)

    @property
    def lengths(self) -> int:
        return sum(sight.lengths for sight in self.sights)


class Outlier(NamedTuple):
    row: int
    field: str
    deviation: float


class Setup(NamedTuple):
    means: list[Mean]
    rounds: int
    errors: FaceErrors
    outliers: list[Outlier]
    restarts: list[int]
    """Rows at which the circle seems to have been set anew, on the evidence of the backsight alone."""
    common_factor: float
    """The part of every direction's `collimation_factor` that only turns the circle's zero."""

    @property
    def borrows(self) -> bool:
        """Whether an error that other setups measured has corrected any of its sights."""
        collimation, index = self.errors.collimation, self.errors.index_error
        return (collimation.borrowed or index.borrowed) and any(
            (collimation.borrowed and mean.collimation_factor) or (index.borrowed and sight.index_factor)
            for mean in self.means
            for sight in mean.sights
        )


class _Ties(NamedTuple):
    """How the later rounds were turned onto the first."""

    restarts: list[int]
    shares: list[float]
    """For each round that was turned, the variance of the mean of the targets that turned it."""


def reduce_setup(rounds: list[list[Reading]], errors: FaceErrors, *, corrects: bool = True) -> Setup:
    """Unless it `corrects`, the errors serve only to compare the two faces."""
    applied = errors if corrects else FaceErrors()
    ties = _to_one_zero(rounds, errors)
    by_target = _by_target(sorted((reading for part in rounds for reading in part), key=lambda reading: reading.row))
    rounds_of = Counter(target for part in rounds for target in {r.target for r in part if not math.isnan(r.direction)})

    means = []
    deviations: dict[str, list[tuple[Reading, float]]] = {f: [] for f in ("direction", "zenith", "slope", "horizontal")}
    for target, group in by_target.items():
        missed_rounds = _share_of_missed_rounds(rounds_of[target], ties)
        if len(group) == 1:
            means.append(_alone(group[0], applied, missed_rounds))
            continue
        levels = [[r for r in group if r.lift == lift] for lift in dict.fromkeys(r.lift for r in group)]
        spreads = dict.fromkeys(deviations, math.nan)
        for field, found in deviations.items():
            parts = [group] if field in ("direction", "horizontal") else levels
            each = [_deviations(part, field, errors) for part in parts]
            found += [pair for part in each for pair in part]
            spreads[field] = _spread([[deviation for _reading, deviation in part] for part in each])
        length = spreads["horizontal"] if math.isnan(spreads["slope"]) else spreads["slope"]
        direction = _average(group, "direction", applied)
        means.append(
            Mean(
                target,
                [reading.row for reading in group],
                direction.value % math.tau,
                [_sight(part, applied) for part in levels],
                (spreads["direction"], spreads["zenith"], length),
                direction.share + missed_rounds,
                direction.factor,
                len({reading.second_face for reading in group}) == 1,
            )
        )
    outliers = [outlier for field, found in deviations.items() for outlier in _outliers(field, found)]
    factors = [mean.collimation_factor for mean in means if not math.isnan(mean.direction)]
    return Setup(means, len(rounds), errors, outliers, ties.restarts, min(factors, key=abs, default=0.0))


def _alone(reading: Reading, errors: FaceErrors, missed_rounds: float) -> Mean:
    """A target that was read once, as most of a large book's are, has nothing to average."""
    index_factor = errors.index_factor(reading)
    zenith = reading.zenith - index_factor * errors.index_error.value if index_factor else reading.zenith
    has_zenith, has_direction = not math.isnan(zenith), not math.isnan(reading.direction)
    factor = errors.collimation_factor(reading, zenith) if has_direction else 0.0
    direction = reading.direction - factor * errors.collimation.value if factor else reading.direction
    has_length = (has_zenith and not math.isnan(reading.slope)) or not math.isnan(reading.horizontal)
    sight = Sight(
        zenith, reading.slope, reading.horizontal, reading.lift, 1,
        _ONE_FACE if has_zenith else math.nan, _ONE_FACE if has_length else math.nan, int(has_length), index_factor,
    )  # fmt: skip
    share = _ONE_FACE + missed_rounds if has_direction else math.nan
    return Mean(reading.target, [reading.row], direction % math.tau, [sight], (math.nan,) * 3, share, factor, True)


def _by_target(readings: Iterable[Reading]) -> dict[str, list[Reading]]:
    groups: defaultdict[str, list[Reading]] = defaultdict(list)
    for reading in readings:
        groups[reading.target].append(reading)
    return groups


def _sight(readings: list[Reading], errors: FaceErrors) -> Sight:
    zenith, slope, horizontal = (_average(readings, field, errors) for field in ("zenith", "slope", "horizontal"))
    length = slope if slope.readings and zenith.readings else horizontal
    return Sight(
        zenith.value, slope.value, horizontal.value, readings[0].lift, len(readings),
        zenith.share, length.share, length.readings, zenith.factor,
    )  # fmt: skip


def _share_of_missed_rounds(count: int, ties: _Ties) -> float:
    """A target of only `count` rounds hangs on their zeros, which the other targets give less well than that of all."""
    if not (count and ties.shares):
        return 0.0
    return fmean(ties.shares) * max(1 / count - 1 / (len(ties.shares) + 1), 0)


def _to_one_zero(rounds: list[list[Reading]], errors: FaceErrors) -> _Ties:
    """Turn each round onto the first. One target alone cannot tell a turned circle from a blunder."""
    reference: dict[str, float] = {}
    ties, shift = _Ties([], []), 0.0
    if len(rounds) < 2:
        return ties
    for readings in rounds:
        groups = _by_target(reading for reading in readings if not math.isnan(reading.direction))
        found = {target: _average(group, "direction", errors) for target, group in groups.items()}
        common = [target for target in found if target in reference]
        gaps = [small(found[target].value - reference[target] - shift) for target in common]
        clusters = [
            [other for other in gaps if abs(small(other - gap)) < _SAME_ZERO] for gap in gaps[:_MOST_TRIED_ZEROS]
        ]
        best = max(clusters, key=lambda cluster: (len(cluster), -abs(cluster[0])), default=[])
        if len(best) > 1:
            shift += best[0] + median(small(gap - best[0]) for gap in best)
            ties.shares.append(fmean(found[target].share for target in common) / len(best))
        elif (
            len(gaps) == 1
            and abs(gaps[0]) > _SAME_ZERO
            and len(found) > 1
            and readings[0].target == next(iter(reference))
            and not _is_elsewhere(readings[0], rounds[0])
        ):
            shift += gaps[0]
            ties.restarts.append(readings[0].row)
        for reading in readings:
            reading.direction -= shift
        if len(reference) < _MOST_TYING:
            reference = {target: average.value - shift for target, average in found.items()} | reference
    return ties


def _is_elsewhere(reading: Reading, earlier: list[Reading]) -> bool:
    """A turned circle leaves the distance as it was. Another point under the same name does not."""
    gaps = (abs(reading.length - other.length) for other in earlier if other.target == reading.target)
    return any(SAME_PLACE < gap < math.inf for gap in gaps)


def _values(readings: Iterable[Reading], field: str) -> list[tuple[Reading, float]]:
    """The measured values. Directions are brought next to the first, so that zero does not part them."""
    found = [(reading, value) for reading in readings if not math.isnan(value := getattr(reading, field))]
    if field == "direction":
        return [(reading, found[0][1] + small(value - found[0][1])) for reading, value in found]
    return found


def _face_error(readings: list[Reading], field: str, errors: FaceErrors) -> tuple[float, dict[int, float]]:
    """The error that this quantity has, and by row how many times each reading holds it."""
    if field == "zenith" and errors.index_error.rows:
        return errors.index_error.value, {reading.row: errors.index_factor(reading) for reading in readings}
    if field == "direction" and errors.collimation.rows:
        zenith = _average(readings, "zenith", errors).value
        return errors.collimation.value, {r.row: errors.collimation_factor(r, zenith) for r in readings}
    return 0.0, {}


def _average(readings: list[Reading], field: str, errors: FaceErrors) -> Average:
    """Each face counts the same, however often it was read, so that the instrument's errors cancel."""
    if not (values := _values(readings, field)):
        return Average()
    first = [value for reading, value in values if not reading.second_face]
    second = [value for reading, value in values if reading.second_face]
    if first and second:
        return Average((fmean(first) + fmean(second)) / 2, len(values), (1 / len(first) + 1 / len(second)) / 2)
    error, factors = _face_error(readings, field, errors)
    count = len(values)
    factor = sum(factors[reading.row] for reading, _value in values) / count if factors else 0.0
    return Average(math.fsum(first or second) / count - factor * error, count, _ONE_FACE / count, factor)


def _deviations(readings: list[Reading], field: str, errors: FaceErrors) -> list[tuple[Reading, float]]:
    error, factors = _face_error(readings, field, errors)
    values = [(reading, value - factors.get(reading.row, 0) * error) for reading, value in _values(readings, field)]
    middle = median(value for _reading, value in values) if values else 0.0
    return [(reading, value - middle) for reading, value in values] if len(values) > 1 else []


def _spread(groups: list[list[float]]) -> float:
    freedoms = sum(len(group) - 1 for group in groups if group)
    squares = sum(sum(value**2 for value in group) - sum(group) ** 2 / len(group) for group in groups if group)
    return math.sqrt(max(squares, 0) / freedoms) if freedoms else math.nan


def _outliers(field: str, deviations: list[tuple[Reading, float]]) -> list[Outlier]:
    """Beyond the floors, and beyond five robust standard deviations of the setup where it has enough readings."""
    sizes = [abs(deviation) for _reading, deviation in deviations]
    limit = ROBUST_LIMIT * median(sizes) if len(sizes) >= ENOUGH_FOR_A_SPREAD else 0.0
    found = []
    for reading, deviation in deviations:
        length_floor = LENGTH_FLOOR + _DISTANCE_FLOOR_SHARE * reading.length
        floor = reading.angle_floor if field in ("direction", "zenith") else length_floor
        if abs(deviation) > max(limit, floor):
            found.append(Outlier(reading.row, field, deviation))
    return found
