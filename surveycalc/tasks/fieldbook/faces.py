"""The collimation and index errors: what pairs of faces say of them, and which value serves each setup."""

import math
from collections import defaultdict
from statistics import fmean, median
from typing import NamedTuple

from surveycalc.tasks.fieldbook.form import OneFace
from surveycalc.tasks.fieldbook.readings import ENOUGH_FOR_A_SPREAD, ROBUST_LIMIT, Reading, small
from surveycalc.units.dimensions import ARCSECOND

SetupKey = tuple[str, str]

_LARGEST = 360 * ARCSECOND
"""No working instrument is further out. Such a pair holds a blunder."""
_NEAR = 20.0
"""Metres. Here an aim that is 0.3 mm off equals 3″, so a pair has half the weight of a far one."""
_PLUMB = 0.01
"""The sine of a zenith angle below which c/sin z no longer describes the direction."""


class Pair(NamedTuple):
    """Half of face I minus face II, to one target in one round."""

    error: float
    weight: float
    floor: float
    row: int


class FaceError(NamedTuple):
    value: float = math.nan
    rows: tuple[int, ...] = ()
    """The second pointing of each pair that it rests on."""
    share: float = 0.0
    """Its variance over that of a mean of two faces."""
    borrowed: bool = False
    scatter: float = 0.0
    """Of a borrowed value: the standard deviation of the setups that gave it."""

    def variance(self, sigma: float) -> float:
        return max(self.share * sigma**2, self.scatter**2)


class FaceErrors(NamedTuple):
    collimation: FaceError = FaceError()
    """That of a level sight."""
    index_error: FaceError = FaceError()
    calibration: str = ""

    def concern(self, reading: Reading) -> bool:
        """A direction alone may be a backsight's circle, which its file records apart from the pointings."""
        return reading.calibration == self.calibration or not reading.has_zenith

    def index_factor(self, reading: Reading) -> float:
        """How many times the index error is in its zenith angle."""
        if not (self.index_error.rows and reading.has_zenith and self.concern(reading)):
            return 0.0
        return -1.0 if reading.second_face else 1.0

    def collimation_factor(self, reading: Reading, zenith: float) -> float:
        """How many times the collimation error is in its direction: ±1/sin z."""
        sine = _sine(zenith)
        if not (self.collimation.rows and sine > _PLUMB and self.concern(reading)):
            return 0.0
        return (-1 if reading.second_face else 1) / sine


def face_errors(setups: dict[SetupKey, list[list[Reading]]], one_face: OneFace) -> dict[SetupKey, FaceErrors]:
    """`setups` holds the rounds of each. One with no pair may take the errors of those with the same calibration."""
    calibrations = {key: _calibration(rounds) for key, rounds in setups.items()}
    in_two_faces = {key: list(map(_in_two_faces, rounds)) for key, rounds in setups.items()}
    found = []
    for field in ("direction", "zenith"):
        pairs = {key: _pairs(rounds, field, calibrations[key]) for key, rounds in in_two_faces.items()}
        lenders: defaultdict[str, list[list[Pair]]] = defaultdict(list)
        for key, own in pairs.items():
            if own and one_face == "file":
                lenders[calibrations[key]].append(own)
        lent = {calibration: _pooled(groups) for calibration, groups in lenders.items()}
        found.append(
            {key: _estimate(own) if own else lent.get(calibrations[key], FaceError()) for key, own in pairs.items()}
        )
    collimation, index = found
    return {key: FaceErrors(collimation[key], index[key], calibrations[key]) for key in setups}


def _sine(zenith: float) -> float:
    """A sight with no zenith angle is taken to be level."""
    return 1.0 if math.isnan(zenith) else math.sin(zenith)


def _calibration(rounds: list[list[Reading]]) -> str:
    """Where it changes within a setup, the later one counts."""
    backwards = (reading for part in reversed(rounds) for reading in reversed(part))
    return next((reading for reading in backwards if reading.has_zenith), rounds[-1][-1]).calibration


def _in_two_faces(readings: list[Reading]) -> list[Reading]:
    """Those of a round whose target has a sight in the second face."""
    twice = {reading.target for reading in readings if reading.second_face}
    return [reading for reading in readings if reading.target in twice] if twice else []


def _pairs(rounds: list[list[Reading]], field: str, calibration: str) -> list[Pair]:
    """A steep pair says less of the collimation, since a tilted trunnion axis shows in it too."""
    pairs = []
    for part in rounds:
        readings = [r for r in part if r.calibration == calibration and (field == "direction" or r.has_zenith)]
        firsts = {(r.target, r.lift): r for r in readings if not r.second_face}
        for second in readings:
            if not second.second_face or (first := firsts.get((second.target, second.lift))) is None:
                continue
            sine = _sine((first.zenith + second.zenith) / 2) if field == "direction" else 1.0
            error = sine * small(getattr(first, field) - getattr(second, field)) / 2
            if abs(error) < _LARGEST and sine > _PLUMB:
                nearer = min(first, second, key=lambda reading: reading.length)
                weight = sine**2 / (1 + (_NEAR / nearer.length) ** 2)
                pairs.append(Pair(error, weight, nearer.angle_floor, second.row))
    return pairs


def _estimate(pairs: list[Pair]) -> FaceError:
    """The weighted mean of the pairs that agree with the middle one. Of two in the middle, the smaller is trusted."""
    errors = sorted(pair.error for pair in pairs)
    middle = min(errors[(len(errors) - 1) // 2], errors[len(errors) // 2], key=abs)
    limit = ROBUST_LIMIT * median(abs(error - middle) for error in errors) if len(errors) >= ENOUGH_FOR_A_SPREAD else 0
    sound = [pair for pair in pairs if abs(pair.error - middle) <= max(limit, pair.floor)]
    weights = [pair.weight for pair in sound]
    value = fmean([pair.error for pair in sound], weights)
    return FaceError(value, tuple(pair.row for pair in sound), 1 / sum(weights))


def _pooled(setups: list[list[Pair]]) -> FaceError:
    pooled = _estimate([pair for pairs in setups for pair in pairs])
    each = [_estimate(pairs) for pairs in setups]
    variance = fmean([(own.value - pooled.value) ** 2 for own in each], [1 / own.share for own in each])
    return pooled._replace(borrowed=True, scatter=math.sqrt(variance))
