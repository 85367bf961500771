"""Data snooping: leave out the worst observation, adjust again, and repeat."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.engine import adjust
from surveycalc.adjustment.kinds import BASELINE, KINDS
from surveycalc.adjustment.network import NetworkArrays, Role
from surveycalc.adjustment.options import AdjustmentOptions

_TIE = 1e-6
"""Test values within this share of each other are equal but for rounding, as along one levelling loop."""
_SOUND_RATIO = 10
"""Up to this σ0 over the expected one, errors distort the network so little that the next round can start from it."""


class Blunder(NamedTuple):
    row: int
    standardized: float
    size: float
    """The estimated error: observed minus what the other observations say."""
    rivals: list[int]
    """Observations that the test cannot tell apart from this one."""


def find_blunders(network: NetworkArrays, options: AdjustmentOptions) -> list[Blunder]:
    found: list[Blunder] = []
    options = replace(options, single_iteration=False)
    while True:
        # A gross error can stop the iteration. Its first step still shows where the error lies.
        converged = adjust(network, options).solution
        solution = converged or adjust(network, replace(options, single_iteration=True)).solution
        if solution is None or not solution.statistics.flagged.any():
            return found
        statistics = solution.statistics
        sizes = np.nan_to_num(abs(statistics.standardized))
        row = int(np.argmax(sizes))
        rivals = [int(i) for i in np.flatnonzero(sizes > sizes[row] * (1 - _TIE)) if i != row]
        found.append(Blunder(row, float(statistics.standardized[row]), float(statistics.blunder[row]), rivals))
        used = network.used.copy()
        used[_measured_with(network, row)] = False
        network = replace(network, used=used)
        if converged and (statistics.ratio or 0) < _SOUND_RATIO:
            given = np.where(network.roles == Role.FREE, converged.coordinates, network.given)
            network = replace(network, given=given)


def _measured_with(network: NetworkArrays, row: int) -> list[int]:
    """A baseline goes whole, since what spoils one component spoils all three."""
    key = KINDS[network.kind[row]].key
    if key not in BASELINE:
        return [row]
    first = row - BASELINE.index(key)
    return list(range(first, first + len(BASELINE)))
