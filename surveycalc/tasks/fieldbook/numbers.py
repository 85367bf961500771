"""Read the texts of a field book's pointings, a column at a time."""

import math
from collections.abc import Sequence
from itertools import compress
from operator import attrgetter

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


def pointing_numbers(pointings: Sequence[Pointing]) -> tuple[list[tuple[float, ...]], dict[int, tuple[str, str]]]:
    """Each row's `QUANTITIES`, with NaN for what was not measured; and the field and cause of its first fault."""
    faults = {}
    for row, pointing in enumerate(pointings):
        if not pointing.station or not pointing.target:
            faults[row] = "target" if pointing.station else "station", _("A point is missing.")
        elif pointing.station == pointing.target:
            faults[row] = "target", _("It names the same point twice.")
    columns = []
    for field, dimension in QUANTITIES.items():
        texts = list(map(attrgetter(field), pointings))
        column = [0.0 if field in _ZERO_IF_EMPTY else math.nan] * len(texts)
        columns.append(column)
        if not any(texts):
            continue
        filled = list(compress(range(len(texts)), texts))
        values, errors = read_values(list(filter(None, texts)), dimension)
        for at, error in errors.items():
            faults.setdefault(filled[at], (field, str(error)))
        low, high = _RANGES.get(field, _WIDEST)
        # A setup may have only a few rows, for which NumPy's calls cost more than this loop.
        for row, value in zip(filled, values.tolist(), strict=True):
            column[row] = value
            if value < low or value > high:
                faults.setdefault(row, (field, _("{text} is out of range here.").format(text=quoted(texts[row]))))
    return list(zip(*columns, strict=True)), faults
