"""A chainage as an input. It is a length that is counted from some origin, and not from zero."""

import math

from msgspec.structs import replace

from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import Measured
from surveycalc.units.chainages import plain_chainage, read_chainage
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_error, read_sigma, read_tape


def take_chainage(
    derivation: Derivation, symbol: str, caption: str, entry: Measured, origin: float, *cell: str | int
) -> float:
    """A σ in ppm and a tape's error grow with the length from `origin`, which is what was measured."""
    subject = f"{caption} ({symbol})"
    value = derivation.attempt(subject, (*cell, "value"), lambda: read_chainage(entry.value))
    if value is None:
        return math.nan
    length, plain = value - origin, replace(entry, value=plain_chainage(entry.value))
    if origin and math.isfinite(length):
        sigma = derivation.attempt(subject, (*cell, "sigma"), lambda: _fixed_sigma(entry.sigma, length))
        error = derivation.attempt(subject, (*cell, "error"), lambda: _fixed_error(entry.error, length))
        plain = replace(plain, sigma=sigma or "", error=error or "")
    derivation.origins[symbol] = origin
    return derivation.measure(symbol, caption, plain, LENGTH, *cell)


def take_origin(derivation: Derivation, symbol: str, caption: str, entry: Measured, *cell: str | int) -> float:
    """The chainage from which those of the points count, and which a variant therefore leaves as it is."""
    chainage = take_chainage(derivation, symbol, caption, entry, 0.0, *cell)
    derivation.origins[symbol] = chainage
    derivation.constants.add(symbol)
    return chainage


def _fixed_sigma(text: str, length: float) -> str:
    if text and (sigma := read_sigma(text, LENGTH)).proportional:
        return f"{sigma.at(length):.12g} m"
    return text


def _fixed_error(text: str, length: float) -> str:
    return f"{read_error(text, length, LENGTH):.12g} m" if read_tape(text) else text
