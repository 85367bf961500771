"""What a caption says of a set of ellipses, whose degrees of freedom may differ."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.propagation.ellipses import confidence_factor, probability_inside
from surveycalc.units.printing import PERCENT, RATIO


def probability_text(confidence: float | None, freedoms: Floats) -> str:
    """With no confidence they are standard ellipses, which hold less the fewer degrees of freedom they have."""
    if confidence is not None:
        return replace(PERCENT, decimals=0).showing(confidence).text(confidence)
    return _range(PERCENT.text(probability_inside(1, freedom)) for freedom in _extremes(freedoms))


def factor_text(confidence: float | None, freedoms: Floats) -> str:
    return _range(RATIO.text(confidence_factor(confidence, freedom)) for freedom in _extremes(freedoms)[::-1])


def _extremes(freedoms: Floats) -> list[float]:
    return [float(freedoms.min()), float(freedoms.max())] if len(freedoms) else [np.inf]


def _range(ends: Iterable[str]) -> str:
    return " – ".join(dict.fromkeys(ends))
