"""The tolerances and the precision of a level book."""

import math
from typing import Literal, NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError
from surveycalc.tasks.base.cells import at_cell
from surveycalc.tasks.base.form import Data
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value

KILOMETRE = 1000.0
_LEAST, _MOST = 1e-7, 1e4
"""Metres. Within these, the square of a figure keeps its digits."""

Weighting = Literal["length", "setups"]


class LevelSettings(Data, frozen=True):
    """As typed. What is empty takes its value from `USUAL_SETTINGS`."""

    per_kilometre: str = ""
    """The misclosure that one kilometre may have. It grows with the root of the length."""
    per_setup: str = ""
    """The same for a line without distances, which grows with the root of the number of setups."""
    double: str = ""
    """By how much the two rises of a setup that is read twice may differ."""
    balance: str = ""
    """By how much the back and the fore distances of a line may differ."""
    kilometre_sigma: str = ""
    setup_sigma: str = ""


USUAL_SETTINGS = LevelSettings("12 mm", "5 mm", "1 mm", "10 m", "5 mm", "2 mm")
"""For ordinary levelling on a site. Each tolerance is about 2.5 σ."""


class Figures(NamedTuple):
    """`LevelSettings` in metres."""

    per_kilometre: float
    per_setup: float
    double: float
    balance: float
    kilometre_sigma: float
    setup_sigma: float

    def tolerance(self, length: float) -> float:
        """Of one setup, whose length is NaN in a line without distances."""
        return self.per_setup if math.isnan(length) else self.per_kilometre * math.sqrt(length / KILOMETRE)

    def sigma(self, length: float) -> float:
        return self.setup_sigma if math.isnan(length) else self.kilometre_sigma * math.sqrt(length / KILOMETRE)


def read_figures(settings: LevelSettings, path: CellPath) -> Figures:
    """`path` is that of the settings. Raises InputError."""
    values = []
    for field in Figures._fields:
        with at_cell((*path, field)):
            values.append(read_value(getattr(settings, field) or getattr(USUAL_SETTINGS, field), LENGTH))
            if not _LEAST < values[-1] < _MOST:
                raise InputError(_("It must be above zero, and of a sensible size."))
    return Figures(*values)
