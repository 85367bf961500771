"""Find the results whose linear σ fails, because their derivatives vanish or change within the inputs' σ.

A few draws screen every result at the cost of one evaluation. Only a suspect is simulated in earnest.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.propagation.linear import Propagation
from surveycalc.propagation.simulation import deviations_after, moments, simulate, with_angles_reduced
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.printing import Display

_PROBES = 64
"""Enough to find the size of what the linear law leaves out, within a factor of two."""
_SUSPECT = 0.03
"""A remainder below this share of σ cannot move σ or the mean by what is tolerated."""
_TOLERATED, _TOLERATED_BIAS = 0.1, 0.3
"""As shares of σ. Either takes a 95 % interval down to about 93 %."""
_VANISHING = 1e-3
"""A linear error below this share of the real one comes from derivatives that are zero."""
_SHRUNK = 1e-4
"""Over draws this much smaller no curvature shows, so what remains of the remainder is rounding."""
_ABOVE_ROUNDING = 10
_MOST_ROUNDING = 1e-8
"""Of a coordinate of ten million metres. A larger remainder of the shrunk draws is a jump in the formula."""
_BESIDE_PARTNER = 0.005
"""A coordinate's departure is harmless below this share of the error of its point's other coordinate."""
_OF_LINEARISED = 0.005
"""Inputs that were computed are linearised themselves. Where their errors cancel, this share of them is an artefact."""
_WORK, _LEAST_DRAWS, _MOST_DRAWS = 1_000_000, 3_000, 50_000
"""Draws times inputs and equations. The least number still gives a σ to a few percent."""
_MOST_TOLD = 3
"""Further results are only named."""


class Departure(NamedTuple):
    """`real` is a simulated σ, with the `bias` of the mean; or the exact true error, with none."""

    name: str
    linear: float
    real: float
    bias: float | None = None


def departures(result: Propagation, partners: Mapping[str, str]) -> list[Departure]:
    """`partners` gives for each coordinate the other one of its point."""
    with np.errstate(all="ignore"):
        of_sigmas = _of_sigmas(result, partners) if result.has_sigmas else []
        return of_sigmas + (_of_true_errors(result, partners) if result.has_errors else [])


def _of_sigmas(result: Propagation, partners: Mapping[str, str]) -> list[Departure]:
    draws = result.noise.drawn(np.random.default_rng(0), _PROBES)
    sizes = np.sqrt(np.mean(_remainders(result, draws) ** 2, axis=1))
    harmless = _artefacts(result) + _beside(result, result.sigmas, partners)
    # Rounding takes another evaluation to find, and can only excuse a result.
    if (sizes <= _SUSPECT * result.sigmas + harmless).all():
        return []
    harmless += _rounding(result, _remainders(result, _SHRUNK * draws))
    is_linear = sizes <= _SUSPECT * result.sigmas + harmless
    if is_linear.all():
        return []
    count = _WORK // (len(result.equations) + len(result.observations))
    biases, sigmas = moments(simulate(result, min(max(count, _LEAST_DRAWS), _MOST_DRAWS), seed=0))
    is_wider = abs(sigmas - result.sigmas) > _TOLERATED * result.sigmas + harmless
    is_shifted = abs(biases) > _TOLERATED_BIAS * result.sigmas + harmless
    rows = np.flatnonzero(~is_linear & (is_wider | is_shifted) & np.isfinite(sigmas)).tolist()
    return [Departure(result.unknowns[i], result.sigmas[i], sigmas[i], biases[i]) for i in rows]


def _of_true_errors(result: Propagation, partners: Mapping[str, str]) -> list[Departure]:
    """The exact value stands beside the linear one, so only an error that vanishes altogether needs a word."""
    remainders = _remainders(result, np.outer(result.input_errors, [1, _SHRUNK]))
    rounding = _rounding(result, remainders[:, 1:])

    def vanishing(linear: Floats) -> Ints:
        harmless = rounding + _beside(result, linear, partners)
        return np.flatnonzero(abs(remainders[:, 0]) > linear / _VANISHING + harmless)

    # An error is no larger than its contributions together, so it clears most results without their matrix.
    if not len(vanishing(abs(result.errors))):
        return []
    rows = vanishing(abs(result.contributions).sum(axis=1)).tolist()
    return [Departure(result.unknowns[i], result.errors[i], result.errors[i] + remainders[i, 0]) for i in rows]


def _remainders(result: Propagation, moves: Floats) -> Floats:
    """f(x + Δx) − f(x) − JΔx, for each column of moves."""
    linear = result.chain.carry(moves)[result.rows]
    return with_angles_reduced(result, deviations_after(result, moves) - linear)


def _rounding(result: Propagation, shrunk: Floats) -> Floats:
    inputs = np.array([abs(item.value) for item in result.observations])
    handed_on = result.chain.carry(inputs, lambda jacobian, sizes: abs(jacobian) @ sizes)[result.rows]
    last_digits = np.finfo(float).eps * (abs(result.unknown_values) + handed_on)
    seen = np.minimum(np.nan_to_num(abs(shrunk)).max(axis=1), _MOST_ROUNDING)
    return np.asarray(_ABOVE_ROUNDING * (last_digits + seen))


def _artefacts(result: Propagation) -> Floats:
    shared = [result.observations[row] for row in result.noise.shared.tolist()]
    is_computed = [sum(map(len, (item.noise or {}).values())) > 1 for item in shared]
    sigmas = np.where(is_computed, np.linalg.norm(result.noise.shared_root, axis=1), 0.0)
    largest = sigmas[[item.dimension == LENGTH for item in shared]].max(initial=0)
    # A leg whose length is exact has no derivative by the errors across it, and the same artefact.
    of_lengths = np.zeros(len(result))
    of_lengths[result.rows_with(LENGTH)] = largest
    return np.asarray(_OF_LINEARISED * np.maximum(abs(result.noise.by_shared[result.rows]) @ sigmas, of_lengths))


def _beside(result: Propagation, errors: Floats, partners: Mapping[str, str]) -> Floats:
    rows = [result.index.get(partners.get(name, ""), -1) for name in result]
    return np.asarray(_BESIDE_PARTNER * np.append(errors, 0.0)[rows])


def in_words(found: list[Departure], result: Propagation, display: Display) -> list[str]:
    messages = [_message(departure, result, display) for departure in found[:_MOST_TOLD]]
    if others := [departure.name for departure in found[_MOST_TOLD:]]:
        messages.append(_("The linear law fails for {names} too.").format(names=listing(others)))
    return messages


def _message(departure: Departure, result: Propagation, display: Display) -> str:
    name, linear, real, bias = departure
    dimension = result.dimensions[name]
    is_wide_angle = dimension == ANGLE and abs(real) > math.radians(1)
    format = display.angle if is_wide_angle else display.small(dimension)
    if format.style in ("dms", "packed"):
        format = replace(format, unit="°")

    def text(value: float) -> str:
        rounded = float(f"{value / format.size:.2g}") * format.size
        return replace(format, style="significant", decimals=2).text(rounded)

    if bias is None:
        message = _(
            "{name}: the derivatives vanish here, so the linear true error of {linear} fails. The exact one is {real}."
        )
    elif linear < _VANISHING * real:
        message = _("{name}: the derivatives vanish here, so the linear σ of {linear} fails. It is about {real}.")
    else:
        message = _(
            "{name}: the formula bends within the σ of its inputs, so the linear σ of {linear} fails. "
            "It is about {real}."
        )
    words = message.format(name=name, linear=text(linear), real=text(real))
    if bias is not None and abs(bias) > _TOLERATED * real:
        words += " " + _("The mean lies {bias} from the computed value.").format(bias=text(bias))
    return words
