"""What the readers of geoid files share."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO

from surveycalc.arrays import Floats
from surveycalc.i18n import _
from surveycalc.problems import InputError

_PAST_THE_POLE = 91.0
"""Degrees. A worldwide grid may have a spare row beyond a pole."""


@dataclass(frozen=True)
class Lattice:
    """A grid that is still in its file. Its south-western node and its steps are in degrees."""

    west: float
    south: float
    east_step: float
    north_step: float
    rows: int
    columns: int
    read: Callable[[range, range], Floats]
    """The nodes in these rows and columns, counted from the south-west. NaN where the model has no value."""

    @property
    def east(self) -> float:
        return self.west + self.east_step * (self.columns - 1)

    @property
    def north(self) -> float:
        return self.south + self.north_step * (self.rows - 1)

    @property
    def is_geographic(self) -> bool:
        """Whether its numbers can be latitudes and longitudes."""
        has_cells = min(self.rows, self.columns) >= 2 and self.east_step > 0 and self.north_step > 0
        latitudes_fit = self.south >= -_PAST_THE_POLE and self.north <= _PAST_THE_POLE
        return has_cells and latitudes_fit and abs(self.west) <= 361 and self.east - self.west <= 362

    @property
    def columns_round_earth(self) -> int | None:
        """After how many columns a worldwide grid repeats itself. None for any other."""
        count = 360 / self.east_step
        closes = count < self.columns + 0.5 and math.isclose(count, round(count), abs_tol=1e-3)
        return round(count) if closes else None


def file_size(stream: BinaryIO) -> int:
    return stream.seek(0, os.SEEK_END)


def bytes_at(stream: BinaryIO, offset: int, count: int) -> bytes:
    if offset + count > file_size(stream):
        raise cut_short()
    stream.seek(offset)
    return stream.read(count)


def cut_short() -> InputError:
    return InputError(_("The geoid file is cut short. Copy or download it again."))
