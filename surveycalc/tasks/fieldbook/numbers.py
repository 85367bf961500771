"""Read the texts of a field book's pointings, a column at a time."""

import math
from collections.abc import Sequence
from itertools import compress
from operator import attrgetter

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import quoted
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.columns import read_values
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER

QUANTITIES = {
    "direction": ANGLE, "zenith": ANGLE, "slope": LENGTH, "horizontal": LENGTH,
    "instrument_height": LENGTH, "target_height": LENGTH, "rise": LENGTH, "prism": LENGTH, "ppm": NUMBER,
    "scale": NUMBER,
}  # fmt: skip
_RANGES = {
    "zenith": (0, math.tau), "slope": (0, 1e7), "horizontal": (0, 1e7), "prism": (-10, 10), "ppm": (-1e4, 1e4),
    "scale": (0.5, 2),
}  # fmt: skip
_WIDEST = (-1e7, 1e7)
_ZERO_IF_EMPTY = ("instrument_height", "target_height", "prism", "ppm")


def pointing_numbers(pointings: Sequence[Pointing]) -> tuple[list[list[float]], dict[int, tuple[str, str]]]:
    """Each row's `QUANTITIES`, with NaN for what was not measured; and the field and cause of its first fault."""
    faults = {}
    for row, pointing in enumerate(pointings):
        if not pointing.station or not pointing.target:
            faults[row] = "target" if pointing.station else "station", _("A point is missing.")
        elif pointing.station == pointing.target:
            faults[row] = "target", _("It names the same point twice.")
    numbers = np.empty((len(QUANTITIES), len(pointings)))
    for column, (field, dimension) in zip(numbers, QUANTITIES.items(), strict=True):
        texts = list(map(attrgetter(field), pointings))
        column[:] = 0.0 if field in _ZERO_IF_EMPTY else np.nan
        if not any(texts):
            continue
        filled = list(compress(range(len(texts)), texts))
        column[filled], errors = read_values(list(filter(None, texts)), dimension)
        for at, error in errors.items():
            faults.setdefault(filled[at], (field, str(error)))
        low, high = _RANGES.get(field, _WIDEST)
        for row in np.flatnonzero((column < low) | (column > high)).tolist():
            faults.setdefault(row, (field, _("{text} is out of range here.").format(text=quoted(texts[row]))))
    return numbers.T.tolist(), faults
