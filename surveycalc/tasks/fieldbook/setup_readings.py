"""Turn the pointings of one setup into readings, with every correction that their distances lack."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from surveycalc.i18n import _
from surveycalc.tasks.fieldbook.numbers import pointing_numbers
from surveycalc.tasks.fieldbook.readings import Reading, split_into_rounds
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.remarks import Remark
from surveycalc.tasks.fieldbook.setup_corrections import Correction

_SAME_LENGTH = 5e-5
"""Metres: half of the last digit that an instrument records."""


@dataclass(frozen=True, eq=False)
class SetupReadings:
    pointings: dict[int, Pointing]
    """By their row in the book."""
    readings: list[Reading]
    rounds: list[list[Reading]]
    remarks: list[Remark]


def read_setup(pointings: dict[int, Pointing], correction: Correction | None, bending: float) -> SetupReadings:
    reader, readings = _Reader(correction, bending), []
    numbers, faults = pointing_numbers(list(pointings.values()))
    for at, (row, pointing) in enumerate(pointings.items()):
        if at not in faults:
            readings.append(reader.read(row, pointing, numbers[at]))
        elif pointing != Pointing():
            field, reason = faults[at]
            message = _("The pointing {0} → {1} is left out.").format(pointing.station or "?", pointing.target or "?")
            reader.remarks.append(Remark(f"{message} {reason}", row, field, "error"))
    return SetupReadings(pointings, readings, split_into_rounds(readings), reader.remarks)


class _Reader:
    def __init__(self, correction: Correction | None, bending: float) -> None:
        self.correction, self.bending = correction, bending
        self.remarks: list[Remark] = []

    def read(self, row: int, pointing: Pointing, numbers: Sequence[float]) -> Reading:
        direction, zenith, slope, horizontal, instrument, target, rise, prism, ppm, _scale = numbers
        lift, stretch = target - instrument, 1 + ppm * 1e-6
        slope = slope * stretch + prism if slope else math.nan
        along = 1.0 if math.isnan(zenith) else abs(math.sin(zenith))
        if _is_stated_plumb(zenith, slope, horizontal, rise, lift):
            zenith, slope = 0.0 if rise + lift > 0 else math.pi, abs(rise + lift)
        horizontal = horizontal * stretch + prism * along if horizontal else math.nan
        if stated_rise := math.isnan(zenith) and not math.isnan(rise):
            zenith, slope, horizontal = self._sight_with(rise + lift, slope, horizontal)
            if math.isnan(zenith):
                message = _("{0} → {1} has a height difference and no distance that fits it, so neither is used.")
                self.remarks.append(Remark(message.format(pointing.station, pointing.target), row, "rise", "warning"))
        if slope > 0 and math.isnan(zenith) and not horizontal > 0:
            message = _("{0} → {1} has a slope distance and no zenith angle, so the distance is not used.")
            self.remarks.append(Remark(message.format(pointing.station, pointing.target), row, "zenith", "warning"))
        if correction := self.correction:
            # A stated height difference has become a zenith angle by now, and so grows with its distance.
            along = 1.0 if math.isnan(zenith) else abs(math.sin(zenith))
            slope, horizontal = correction.applied_to(slope), correction.applied_to(horizontal, along)
        if second := zenith > math.pi:
            direction, zenith = direction - math.pi, math.tau - zenith
        return Reading(
            row, pointing.target, second, direction, zenith, slope, horizontal, lift,
            instrument, stated_rise, pointing.calibration,
        )  # fmt: skip

    def _sight_with(self, up: float, slope: float, horizontal: float) -> tuple[float, float, float]:
        """The zenith angle and distances that reduce to a stated height difference, which needs no curvature."""
        if math.isnan(horizontal) and slope > abs(up):
            horizontal = math.sqrt(slope**2 - up**2)
        return math.atan2(horizontal, up - self.bending * horizontal**2), math.nan, horizontal


def _is_stated_plumb(zenith: float, slope: float, horizontal: float, rise: float, lift: float) -> bool:
    """Whether a height difference is all of the sight. Zeros in every length only say that none was measured."""
    up = abs(rise + lift)
    if not up > _SAME_LENGTH or horizontal > 0:
        return False
    if slope > 0:
        return math.isnan(zenith) and abs(slope - up) < _SAME_LENGTH
    return horizontal == 0 and rise != 0 and not abs(math.sin(zenith)) * up > _SAME_LENGTH
