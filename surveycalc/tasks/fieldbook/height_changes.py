"""Find instrument and target heights that change, and ask the zenith angles whether they really did."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from statistics import median
from typing import Literal, NamedTuple

from surveycalc.tasks.fieldbook.faces import FaceErrors
from surveycalc.tasks.fieldbook.readings import AIM_FLOOR, ANGLE_FLOOR, LENGTH_FLOOR, Reading
from surveycalc.units.dimensions import ARCSECOND

Verdict = Literal["real", "slip", "misfit", "too small", "unchecked"]
"""The zenith angles show the change, show none, show another, cannot resolve it, or there are none to compare."""

_ANGLE_NOISE, _LENGTH_NOISE = 13 * ARCSECOND, 0.009
"""Three times the σ of one face, for a usual instrument. The field book does not know the real one."""
_DECIMALS = 6
"""Heights that agree to a micrometre are the same, in whatever unit they were typed."""


class HeightChange(NamedTuple):
    field: Literal["target_height", "instrument_height"]
    rows: list[int]
    """The pointings with the rarer height."""
    height: float
    usual: float
    usual_row: int
    shown: float
    """The height that the zenith angles give, if the usual one is right."""
    verdict: Verdict

    @property
    def is_suspect(self) -> bool:
        return self.verdict in ("slip", "misfit", "unchecked")


class _Level(NamedTuple):
    """One pointing's height difference from mark to mark, but for the curvature."""

    reading: Reading
    rise: float
    noise: float
    tolerance: float
    """A rise that is further from the others is wrong, whatever the instrument."""


class _Gap(NamedTuple):
    size: float
    noise: float
    tolerance: float


def height_changes(setups: list[tuple[list[Reading], FaceErrors]]) -> list[HeightChange]:
    """`setups` are those of one station. A reader may have begun a new one just because the height changed."""
    every = [reading for readings, _errors in setups for reading in readings]
    if len({reading.instrument_height for reading in every}) == 1:
        # Only a target that is sighted again can show a change then, and most of a large book's are sighted once.
        counts = Counter(reading.target for reading in every)
        setups = [([r for r in readings if counts[r.target] > 1], errors) for readings, errors in setups]
    changes: list[HeightChange] = []
    stands = []
    for readings, errors in setups:
        by_height = _grouped(_levels(readings, errors), "instrument")
        for levels in by_height:
            changes += _of_targets(levels)
        changes += (_of_instrument(levels, by_height[0]) for levels in by_height[1:])
        stands += by_height[:1]
    stands.sort(key=len, reverse=True)
    for levels in stands[1:]:
        # Another setup has every right to another height, so only a clear slip counts.
        if _height(levels[0], "instrument") != _height(stands[0][0], "instrument"):
            change = _of_instrument(levels, stands[0])
            changes += [change] if change.verdict == "slip" else []
    return changes


def _levels(readings: list[Reading], errors: FaceErrors) -> Iterator[_Level]:
    """A pointing with no distance takes that of another to its target. With none at all, it gives no height."""
    flats = {}
    for reading in readings:
        if (flat := reading.slope * math.sin(reading.zenith)) > 0 or (flat := reading.horizontal) > 0:
            flats[reading.target] = flat
    for reading in readings:
        factor = errors.index_factor(reading)
        zenith = reading.zenith - factor * errors.index_error.value if factor else reading.zenith
        slope = reading.slope
        if math.isnan(slope):
            slope = flats.get(reading.target, math.nan) / (math.sin(zenith) or math.nan)
        if not math.isnan(rise := slope * math.cos(zenith) - reading.lift):
            noise = math.hypot(slope * math.sin(zenith) * _ANGLE_NOISE, math.cos(zenith) * _LENGTH_NOISE)
            yield _Level(reading, rise, noise, LENGTH_FLOOR + 2 * slope * ANGLE_FLOOR)


def _height(level: _Level, of: Literal["instrument", "target"]) -> float:
    reading = level.reading
    return round(reading.instrument_height + (reading.lift if of == "target" else 0.0), _DECIMALS)


def _grouped(levels: Iterable[_Level], of: Literal["instrument", "target"]) -> list[list[_Level]]:
    """By height, the most usual first."""
    groups: defaultdict[float, list[_Level]] = defaultdict(list)
    for level in levels:
        groups[_height(level, of)].append(level)
    return sorted(groups.values(), key=len, reverse=True)


def _by_target(levels: list[_Level]) -> dict[str, list[_Level]]:
    groups: defaultdict[str, list[_Level]] = defaultdict(list)
    for level in levels:
        groups[level.reading.target].append(level)
    return groups


def _gap(levels: list[_Level], usual: list[_Level]) -> _Gap:
    size = median(level.rise for level in levels) - median(level.rise for level in usual)
    noise = AIM_FLOOR + usual[0].noise * math.sqrt(1 / len(levels) + 1 / len(usual))
    return _Gap(size, noise, max(noise, usual[0].tolerance))


def _of_targets(levels: list[_Level]) -> Iterator[HeightChange]:
    for group in _by_target(levels).values():
        usual, *others = _grouped(group, "target") if len(group) > 1 else [group]
        for other in others:
            height, before, gap = _height(other[0], "target"), _height(usual[0], "target"), _gap(other, usual)
            rows, verdict = [level.reading.row for level in other], _verdict(gap, before - height)
            yield HeightChange("target_height", rows, height, before, usual[0].reading.row, height + gap.size, verdict)


def _of_instrument(levels: list[_Level], usual: list[_Level]) -> HeightChange:
    height, before = _height(levels[0], "instrument"), _height(usual[0], "instrument")
    others = _by_target(usual)
    gaps = sorted(_gap(group, others[target]) for target, group in _by_target(levels).items() if target in others)
    shown, verdict = math.nan, None
    if gaps:
        gap = gaps[len(gaps) // 2]
        shown, verdict = height - gap.size, _verdict(gap, height - before)
    rows = [level.reading.row for level in levels]
    return HeightChange("instrument_height", rows, height, before, usual[0].reading.row, shown, verdict or "unchecked")


def _verdict(gap: _Gap, by_slip: float) -> Verdict:
    """A real change leaves the height difference as it was. A slip of the pen moves it by `by_slip`."""
    from_real, from_slip = abs(gap.size), abs(gap.size - by_slip)
    if from_real <= gap.noise:
        return "too small" if from_slip <= gap.noise else "real"
    if from_slip < from_real and from_slip <= gap.tolerance:
        return "slip"
    return "real" if from_real <= gap.tolerance else "misfit"
