"""Charts as plain data."""

from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.units.printing import Format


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
        reach = max(4 * sigma, float(np.quantile(abs(values - mean), 0.99)) if len(values) > 500 else 0) or 1.0
        edges = np.linspace(mean - reach, mean + reach, 17 if len(values) < 500 else 49)
        counts = np.histogram(np.clip(values, edges[0], edges[-1]), edges)[0].astype(float)
        x = np.linspace(edges[0], edges[-1], 200 if sigma else 0)
        bell = np.exp(-(((x - mean) / (sigma or 1)) ** 2) / 2) / ((sigma or 1) * np.sqrt(2 * np.pi))
        return cls(title, edges, counts, Curve("", "", x, bell * len(values) * (edges[1] - edges[0]), None))


def largest_first(title: str, labels: list[str], values: Floats, format: Format, rest: str, most: int = 10) -> Bars:
    order = np.argsort(-abs(values), kind="stable")
    if len(order) <= most:
        return Bars(title, [labels[i] for i in order], values[order], format)
    kept, others = order[: most - 1], order[most - 1 :]
    return Bars(title, [*(labels[i] for i in kept), rest], np.append(values[kept], values[others].sum()), format)
