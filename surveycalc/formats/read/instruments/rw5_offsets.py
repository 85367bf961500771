"""RW5's off-centre shots: OF records hold what was measured, and the shot after them goes to the point itself."""

import math

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments.rw5_fields import Values
from surveycalc.formats.read.ledger import Record
from surveycalc.i18n import _
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_value

_AGREES = 0.005
"""Metres, which allows for the rounding of the records."""


class Offsets:
    """Checks that each offset is in its shot, since one that is not would leave the point at the prism."""

    def __init__(self, data: FieldData, values: Values) -> None:
        self.data, self.values = data, values
        self.line = 0
        """Of the first OF record that awaits its shot."""
        self._prism: tuple[float, float, float] | None = None
        """Its direction, its horizontal distance and its height above the instrument."""
        self._angles: dict[str, float] = {}
        self._lengths: dict[str, float] = {}

    def add(self, record: Record) -> None:
        self.line = self.line or record.line
        angles = {key: angle for key in ("AR", "ZE") if (angle := self.values.radians(record, key)) is not None}
        if (slope := self.values.metres(record, "SD")) and len(angles) == 2:
            self._prism = angles["AR"], slope * abs(math.sin(angles["ZE"])), slope * math.cos(angles["ZE"])
        else:
            self._angles |= angles
        self._lengths |= {key: self.values.metres(record, key) for key in ("HD", "LR", "OL", "VD") if key in record}

    def settle(self, shot: Pointing | None) -> None:
        if not self.line:
            return
        if shot and self._is_in(shot):
            self.data.ledger.leave(_("the readings of offsets, which their shots include"), self.line)
        else:
            message = _("This offset (OF) is not applied, and the shot after it does not show it. Check the point.")
            self.data.report(message, self.line, "warning")
        self.line, self._prism, self._angles, self._lengths = 0, None, {}, {}

    def _is_in(self, shot: Pointing) -> bool:
        if not (self._prism and shot.direction and shot.zenith and shot.slope):
            return False
        direction, zenith = read_value(shot.direction, ANGLE), read_value(shot.zenith, ANGLE)
        slope = read_value(shot.slope, LENGTH)
        (towards, flat, up), lengths = self._prism, self._lengths
        aside = lengths.get("LR") or lengths.get("OL", 0.0)
        misses = [slope * abs(math.sin(zenith)) - math.hypot(flat + lengths.get("HD", 0.0), aside)]
        if aside:
            misses.append(slope * abs(math.sin(zenith) * math.sin(direction - towards)) - abs(aside))
        if lengths.get("VD"):
            misses.append(slope * math.cos(zenith) - up - lengths["VD"])
        for key, angle in (("AR", direction), ("ZE", zenith)):
            misses.append(slope * math.remainder(angle - self._angles.get(key, angle), math.tau))
        return max(map(abs, misses)) < _AGREES
