"""Charts as plain data."""

from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.units.printing import Format

_MOST_BARS = 10
_LARGE_SAMPLE = 500
"""Enough values to fill narrow bins, and to show how far the tails reach."""


class Bars(NamedTuple):
    """Signed bars, the largest first."""

    title: str
    labels: list[str]
    values: Floats
    format: Format


class Curve(NamedTuple):
    x_title: str
    y_title: str
    x: Floats
    y: Floats
    mark: tuple[float, float] | None


class Histogram(NamedTuple):
    """Counts in bins, and the counts that a normal distribution would give."""

    title: str
    edges: Floats
    counts: Floats
    expected: Curve

    @classmethod
    def of(cls, title: str, values: Floats, mean: float, sigma: float) -> "Histogram":
        """Values far outside the expected range are counted in the outermost bins."""
        reach = 4 * sigma
        if len(values) > _LARGE_SAMPLE:
            reach = max(reach, float(np.quantile(abs(values - mean), 0.99)))
        reach = reach or 1.0
        bins = 16 if len(values) < _LARGE_SAMPLE else 48
        edges = np.linspace(mean - reach, mean + reach, bins + 1)
        counts = np.histogram(np.clip(values, edges[0], edges[-1]), edges)[0].astype(float)
        if not sigma:
            return cls(title, edges, counts, Curve("", "", np.zeros(0), np.zeros(0), None))
        x = np.linspace(edges[0], edges[-1], 200)
        bell = np.exp(-(((x - mean) / sigma) ** 2) / 2) / (sigma * np.sqrt(2 * np.pi))
        return cls(title, edges, counts, Curve("", "", x, bell * len(values) * (edges[1] - edges[0]), None))


def largest_first(title: str, labels: list[str], values: Floats, format: Format, rest: str) -> Bars:
    order = np.argsort(-abs(values), kind="stable")
    if len(order) <= _MOST_BARS:
        return Bars(title, [labels[i] for i in order], values[order], format)
    kept, others = order[: _MOST_BARS - 1], order[_MOST_BARS - 1 :]
    return Bars(title, [*(labels[i] for i in kept), rest], np.append(values[kept], values[others].sum()), format)
