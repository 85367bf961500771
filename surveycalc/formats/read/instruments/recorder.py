"""The occupation of a format whose pointings do not name their station, which may therefore be missing or lost."""

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments.occupation import Occupation, station_is_unnamed
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.fieldbook.records import Pointing


class Recorder(Occupation):
    def __init__(self, data: FieldData) -> None:
        super().__init__(data)
        self.scale = ""
        self._unnamed = 0
        self._is_lost = self._is_unnamed = self._has_new_circle = False

    def occupy(self, station: str) -> None:
        super().occupy(station)
        self._is_lost = self._is_unnamed = False

    def lose(self) -> None:
        """Call this before reading a station record. If that fails, no pointing goes to the station before."""
        self.occupy("")
        self._is_lost = True

    def set_circle(self) -> None:
        """The horizontal circle was turned, so the directions that follow have a zero of their own."""
        super().occupy(self.station)
        self._has_new_circle = True

    def add(
        self,
        target: str,
        line: int,
        direction: str,
        zenith: str = "",
        slope: str = "",
        *,
        horizontal: str = "",
        rise: str = "",
        code: str = "",
    ) -> None:
        """Record a pointing from the present station, with the heights and the scale that are in force."""
        if self._is_lost:
            self.data.ledger.leave(_("pointings after a station record that cannot be read"), line, "warning")
            return
        if not target:
            raise InputError(_("A point is missing."))
        if not (direction or zenith or slope or horizontal):
            raise InputError(_("It holds no measurement."))
        if not self.station:
            self._name_station(station_is_unnamed(), line)
        elif self._has_moved():
            message = _("A new instrument height and circle are taken for a new station. It is called {point}.")
            self._name_station(message, line)
        self._has_new_circle = False
        heights, setup = (self.instrument_height, self.target_height), self.current_setup()
        pointing = Pointing(
            self.station, target, direction, zenith, slope, horizontal, *heights, setup, code, line=line, rise=rise
        )
        if self.scale and (slope or horizontal):
            pointing = replace(pointing, scale=self.scale)
        self.data.pointings.append(pointing)

    def correct_height(self, first: int) -> None:
        """Give the present instrument height to the setup's pointings from this index on, without a new setup."""
        pointings = self.data.pointings
        for index in range(first, len(pointings)):
            pointings[index] = replace(pointings[index], instrument_height=self.instrument_height)
            self.setup = pointings[index].setup

    def _has_moved(self) -> bool:
        """Without station records, a new height with a new circle is all that shows it."""
        if not (self._is_unnamed and self._has_new_circle):
            return False
        return self.instrument_height != self.data.pointings[-1].instrument_height

    def _name_station(self, message: str, line: int) -> None:
        self._unnamed += 1
        self.station, self._is_unnamed = f"ST{self._unnamed}", True
        if self.backsight:
            self.backsight = replace(self.backsight, station=self.station)
        self.data.report(message.format(point=self.station), line, "warning")
