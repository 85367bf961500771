"""Adjust a level book's rises by least squares. This imports SciPy, so import it late."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from surveycalc.adjustment.engine import adjust
from surveycalc.adjustment.kinds import CODES
from surveycalc.adjustment.network import NetworkArrays, Role, Z
from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.arrays import Floats
from surveycalc.problems import CellPath, InputError
from surveycalc.propagation.freedom import EstimatedScale
from surveycalc.propagation.inputs import Input
from surveycalc.propagation.noise import Noise, resting_on
from surveycalc.tasks.levelling.loops import Rise
from surveycalc.tasks.levelling.sharing import setup_groups


class AdjustedHeights:
    """Each part of the book must have a point in `held` or in `weighted`. Raises InputError if there is no solution."""

    def __init__(self, rises: Sequence[Rise], held: Mapping[str, float], weighted: Mapping[str, Input]) -> None:
        names = list(dict.fromkeys(name for rise in rises for name in (rise.start, rise.end)))
        self._index = {name: number for number, name in enumerate(names)}
        self._weighted = dict(enumerate((item for name, item in weighted.items() if name in self._index), len(rises)))
        self.heights, self.sigmas = dict(held), dict[str, float]()
        self.solution = None
        if all(name in held for name in names):
            return
        adjustment = adjust(self._network(names, rises, held), AdjustmentOptions(precision="guarded"))
        if adjustment.solution is None or adjustment.undetermined.any():
            raise InputError(*(finding.message for finding in adjustment.findings))
        self.solution = solution = adjustment.solution
        self.heights |= zip(names, solution.coordinates[:, Z].tolist(), strict=True)
        sigmas = zip(names, solution.sigmas[:, Z].tolist(), strict=True)
        self.sigmas = {name: sigma for name, sigma in sigmas if name not in held}

    def _network(self, names: list[str], rises: Sequence[Rise], held: Mapping[str, float]) -> NetworkArrays:
        given, roles = np.full((len(names), 3), np.nan), np.zeros((len(names), 3), np.intp)
        starts = {item.name: item.value for item in self._weighted.values()} | dict(held)
        given[:, Z] = [starts.get(name, np.nan) for name in names]
        roles[:, Z] = [Role.FIXED if name in held else Role.FREE for name in names]
        index = self._index
        rows = [(CODES["dh"], index[rise.start], index[rise.end], rise.value, rise.sigma) for rise in rises]
        rows += [(CODES["z"], index[h.name], index[h.name], h.value, h.sigma or 0.0) for h in self._weighted.values()]
        table, count = np.array(rows).T, len(rows)
        kind, station, target = table[:3].astype(np.intp)
        groups = setup_groups({row: (rise.line, rise.setup) for row, rise in enumerate(rises)})
        return NetworkArrays(
            names, given, roles, kind, station, target, backsight=station, setup=np.full(count, -1, np.intp),
            value=table[3], sigma=table[4], lift=np.zeros(count), centring=np.zeros(count),
            used=np.ones(count, bool), groups=tuple(groups),
        )  # fmt: skip

    @property
    def freedom(self) -> int | None:
        """That of the σ, if the residuals have scaled them up."""
        return self.solution.statistics.scaling.of(Z).freedom if self.solution else None

    def noise(self, name: str, path: CellPath) -> Noise | None:
        """Weighted benchmarks pass their own noise on, which keeps the correlations with them."""
        if self.solution is None or name not in self.sigmas:
            return None
        gain = self.solution.gain(self._index[name], Z)
        factor = self.solution.statistics.scaling.of(Z).factor
        noise: dict[Hashable, Floats] = {}
        for row, item in self._weighted.items():
            noise |= {source: factor * gain[row] * weights for source, weights in (item.noise or {}).items()}
            gain[row] = 0.0
        noise[path] = self.solution.noise_of(gain)
        return resting_on(noise, None if self.freedom is None else EstimatedScale((path, False), self.freedom))
