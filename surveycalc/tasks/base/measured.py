"""Read a typed value with its σ and its true error. An edit changes one of them, and the others are kept."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from surveycalc.formula.parser import MOST_EQUATIONS
from surveycalc.problems import CellPath, InputError, Problem
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.form import Measured
from surveycalc.units.dimensions import Dimension
from surveycalc.units.reading import read, read_error, read_sigma, read_value

T = TypeVar("T")


class Reading(NamedTuple):
    item: Input | None
    """None if the value is bad. A bad σ or true error is left out."""
    cells: tuple[CellPath, CellPath, CellPath]
    """Where the value, its σ and its true error stand."""
    faults: Mapping[str, Sequence[Problem]]
    """By the field of the entry."""


@lru_cache(maxsize=MOST_EQUATIONS)
def read_measured(
    path: CellPath, cell: CellPath, symbol: str, entry: Measured, dimension: Dimension | None, _language: str
) -> Reading:
    """`cell` lies within the calculation at `path`. The language is that of the faults."""
    faults: dict[str, Sequence[Problem]] = {}
    cells = (*path, *cell, "value"), (*path, *cell, "sigma"), (*path, *cell, "error")

    def attempt(part: str, reader: Callable[[], T]) -> T | None:
        try:
            return reader()
        except InputError as error:
            faults[part] = error.problems
            return None

    if dimension is None:
        value, dimension = attempt("value", lambda: read(entry.value)) or (None, None)
    else:
        value = attempt("value", lambda: read_value(entry.value, dimension))
    if value is None:
        return Reading(None, cells, faults)
    noise = error = None
    if entry.sigma and (sigma := attempt("sigma", lambda: read_sigma(entry.sigma, dimension))):
        noise = {(path, symbol): np.array([sigma.at(value)])}
    if entry.error:
        error = attempt("error", lambda: read_error(entry.error, value, dimension))
    return Reading(Input(symbol, value, dimension, noise, error), cells, faults)
