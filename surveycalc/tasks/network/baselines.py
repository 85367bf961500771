"""Read a GNSS baseline into its three components, their σ and their correlations."""

import math
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.tasks.network.form import Baseline, NetworkForm
from surveycalc.tasks.network.observation_columns import only_lengths
from surveycalc.units.dimensions import LENGTH, NUMBER
from surveycalc.units.reading import read_sigma, read_value, too_large

COMPONENTS = ("dx", "dy", "dz")
_VARIANCES = ("cxx", "cyy", "czz")
_COVARIANCES = {"cxy": (0, 1), "cxz": (0, 2), "cyz": (1, 2)}
_LONGEST = 1.3e7
"""Metres: the Earth's diameter."""
_LEAST_VARIANCE, _MOST_VARIANCE = 1e-20, 1e12


class Vector(NamedTuple):
    values: list[float]
    sigmas: list[float]
    correlation: Floats | None


def read_baseline(baseline: Baseline, form: NetworkForm, planned: bool) -> Vector:
    """An error's cell is the field at fault."""
    field = "end" if baseline.start else "start"
    try:
        if not (baseline.start and baseline.end):
            raise InputError(_("A point is missing."))
        if baseline.start == baseline.end:
            raise InputError(_("It names the same point twice."))
        values = []
        for field in COMPONENTS:
            values.append(math.nan if planned else read_value(getattr(baseline, field), LENGTH))
            if abs(values[-1]) > _LONGEST:
                raise too_large(getattr(baseline, field))
        field = "sigma"
        if form.weights == "length":
            raise InputError(only_lengths())
        if form.weights == "unit":
            return Vector(values, [1.0] * 3, None)
        if not any(getattr(baseline, name) for name in (*_VARIANCES, *_COVARIANCES)):
            return Vector(values, [_sigma(baseline.sigma or form.instrument.vector, values)] * 3, None)
        sigmas = []
        for field in _VARIANCES:
            variance = read_value(getattr(baseline, field), NUMBER)
            if not _LEAST_VARIANCE < variance < _MOST_VARIANCE:
                raise InputError(_("Its variance must be above zero, and of a sensible size."))
            sigmas.append(math.sqrt(variance))
        correlation = np.eye(3)
        for field, (i, j) in _COVARIANCES.items():
            covariance = read_value(getattr(baseline, field) or "0", NUMBER)
            correlation[i, j] = correlation[j, i] = covariance / (sigmas[i] * sigmas[j])
    except InputError as error:
        raise InputError(Problem(str(error), cell=(field,))) from None
    return Vector(values, sigmas, correlation if np.count_nonzero(correlation) > len(sigmas) else None)


def _sigma(text: str, values: list[float]) -> float:
    if not text:
        raise InputError(_("It has no covariance and no σ. Give it one, or set a vector's default under Instrument."))
    length = math.hypot(*values)
    sigma = read_sigma(text, LENGTH).at(0.0 if math.isnan(length) else length)
    if not _LEAST_VARIANCE < sigma**2 < _MOST_VARIANCE:
        raise InputError(_("Its standard deviation must be above zero, and of a sensible size."))
    return sigma
