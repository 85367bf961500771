"""Where the instrument stands while its file is read: the station, the setup and the heights in force."""

from collections.abc import Callable
from typing import Literal

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.fieldbook.records import Orientation, Pointing


class Recorder:
    """A setup begins with its first pointing, so its records may come in any order before that."""

    def __init__(self, data: FieldData) -> None:
        self.data = data
        self.station = self.instrument_height = self.target_height = self.scale = ""
        self.zero = ""
        """The bearing of the circle's zero, where the file gives it."""
        self.backsights: dict[str, tuple[str, int]] = {}
        """What the circle reads on each, and the line that says so."""
        self._setup = self._setup_height = ""
        self._lost = False
        self._unnamed = 0
        self._is_unnamed = False

    def lose(self) -> None:
        """Call this before reading a station record. If that fails, no pointing goes to the station before."""
        self.occupy("")
        self._lost = True

    def occupy(self, station: str) -> None:
        self.station, self._lost, self._is_unnamed = station, False, False
        self.set_circle()

    def set_circle(self) -> None:
        """The horizontal circle was turned, so the directions that follow have a zero of their own."""
        self._setup, self.zero, self.backsights = "", "", {}

    def set_height(self, of: Literal["instrument", "target"], read: Callable[[], str]) -> None:
        """A height that cannot be read does not leave the old one in force."""
        height = ""
        try:
            height = read()
        except InputError as error:
            raise InputError(f"{error} " + _("No height is in force until the next one is given.")) from None
        finally:
            if of == "instrument":
                self.instrument_height = height
            else:
                self.target_height = height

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
        if self._lost:
            self.data.ledger.leave(_("pointings after a station record that cannot be read"), line, "warning")
            return
        if not target:
            raise InputError(_("A point is missing."))
        if not (direction or zenith or slope or horizontal):
            raise InputError(_("It holds no measurement."))
        if not self._setup or self.instrument_height != self._setup_height:
            self._begin_setup(line)
        heights = self.instrument_height, self.target_height
        pointing = Pointing(
            self.station, target, direction, zenith, slope, horizontal, *heights, self._setup, code, True, line, rise
        )
        self.data.pointings.append(
            replace(pointing, scale=self.scale) if self.scale and (slope or horizontal) else pointing
        )

    def correct_height(self, first: int) -> None:
        """Give the present instrument height to the setup's pointings from this index on, without a new setup."""
        pointings, height = self.data.pointings, self.instrument_height
        pointings[first:] = [replace(pointing, instrument_height=height) for pointing in pointings[first:]]
        self._setup_height = height

    def _begin_setup(self, line: int) -> None:
        # Without station records, a new height with a new circle is all that shows a move.
        moved = self._is_unnamed and not self._setup and self.instrument_height != self._setup_height
        if moved or not self.station:
            self._name_station(line, moved)
        self._setup, self._setup_height = self.data.new_setup(self.station), self.instrument_height
        if self.zero:
            self.data.orientations.append(Orientation(self.station, self._setup, self.zero))
        for target, (reading, stated_at) in self.backsights.items():
            if target != self.station:
                self.data.backsights.append(Pointing(self.station, target, reading, setup=self._setup, line=stated_at))

    def _name_station(self, line: int, moved: bool) -> None:
        self._unnamed += 1
        self.station, self._is_unnamed = f"ST{self._unnamed}", True
        if moved:
            message = _("A new instrument height and circle are taken for a new station. It is called {point}.")
        else:
            message = _("There is no station record before this pointing, so the station is called {point}.")
        self.data.report(message.format(point=self.station), line, "warning")
