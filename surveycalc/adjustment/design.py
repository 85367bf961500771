"""The linearised observation equations of a network, as sparse matrices."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import solve_triangular

from surveycalc.adjustment.detail_layout import DetailLayout
from surveycalc.adjustment.details import detail_setups
from surveycalc.adjustment.kinds import ANGULAR, BY_KEY, CODES, Kind, Linearised, Space, by_kind
from surveycalc.adjustment.network import PLANE, NetworkArrays, Z
from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.units.turns import within_half_turn

Matrix = sparse.csr_array
ORIENTATION_END = 3
"""In `Design.entry_ends`, what follows the station, the target and the backsight."""


class State(NamedTuple):
    """A value for every coordinate and every orientation, unknown or not."""

    coordinates: Floats
    orientations: Floats


class Equations(NamedTuple):
    matrix: Matrix
    """The derivatives of the observations by the unknowns. The course's B is its negative."""
    computed: Floats
    misfit: Floats
    """Observed minus computed."""


class Design:
    """Which observations take part, which unknowns they have, and where each derivative goes.

    The unknowns are the coordinates, point by point, and then the orientations.
    """

    def __init__(self, network: NetworkArrays, rows: Ints, unknown: Bools) -> None:
        self.network = network
        self.rows = rows
        self.unknown = unknown
        self.as_if_plane = True
        """On the Earth: whether the derivatives are those that leave a free network's motions exactly open."""
        self._last_space: Space | None = None
        self.coordinate_count = int(unknown.sum())
        self.columns = np.full(unknown.shape, -1)
        self.columns[unknown] = np.arange(self.coordinate_count)
        self.directions = np.flatnonzero(network.kind[rows] == CODES["direction"])
        self.setups, self._setup_of = np.unique(network.setup[rows[self.directions]], return_inverse=True)
        self.size = self.coordinate_count + len(self.setups)
        self._by_kind = by_kind(network, rows)

        entry_rows, entry_columns, entry_ends = [], [], []
        for kind, at in self._by_kind:
            for end in range(kind.ends):
                entry_rows.append(np.repeat(at, len(kind.axes)))
                entry_columns.append(self.columns[:, kind.axes].take(network.ends[rows[at], end], axis=0).ravel())
                entry_ends.append(np.full(len(at) * len(kind.axes), end, np.int8))
        row = np.concatenate([*entry_rows, self.directions])
        column = np.concatenate([*entry_columns, self.coordinate_count + self._setup_of])
        kept = np.flatnonzero(column >= 0)
        # The keys come in a few long runs that are in order, which the stable sort only merges.
        self._order = kept[np.argsort(row[kept] * self.size + column[kept], kind="stable")]
        self.entry_rows = row[self._order]
        self.entry_columns = column[self._order].astype(np.int32)
        entry_ends.append(np.full(len(self.directions), ORIENTATION_END, np.int8))
        self.entry_ends = np.concatenate(entry_ends)[self._order]
        """Whose unknown an entry belongs to: 0 station, 1 target, 2 backsight, 3 orientation."""
        self._starts = np.append(0, np.cumsum(np.bincount(self.entry_rows, minlength=len(rows)))).astype(np.int32)

    def filled(self, entries: Floats) -> Matrix:
        return Matrix((entries, self.entry_columns, self._starts), shape=(len(self.rows), self.size))

    def start(self, coordinates: Floats) -> State:
        """These coordinates, with the median orientation of each set."""
        orientations = np.zeros(len(self.setups))
        rows, space = self.rows[self.directions], self._space(coordinates)
        observed, offsets = self.network.value[rows], np.zeros(len(rows))
        if len(rows):
            computed = self._of_kind(BY_KEY["direction"], rows, coordinates, space).value
            offsets = np.where(np.isnan(observed), 0.0, within_half_turn(computed - observed))
        orientations[self._setup_of] = offsets
        offsets = within_half_turn(offsets - orientations[self._setup_of])
        counts = np.bincount(self._setup_of)
        middle = np.cumsum(counts) - (counts + 1) // 2
        return State(coordinates, orientations + offsets[np.lexsort((offsets, self._setup_of))][middle])

    def moved(self, state: State, step: Floats) -> State:
        coordinates = state.coordinates.copy()
        coordinates[self.unknown] += step[: self.coordinate_count]
        return State(coordinates, state.orientations + step[self.coordinate_count :])

    def values(self, state: State) -> Floats:
        """The unknowns, as one vector."""
        return np.concatenate([state.coordinates[self.unknown], state.orientations])

    def linearise(self, state: State) -> Equations:
        computed = np.empty(len(self.rows))
        entries: list[Floats] = []
        space = self._space(state.coordinates)
        for kind, at in self._by_kind:
            computed[at], gradients = self._of_kind(kind, self.rows[at], state.coordinates, space)
            entries += [gradient.ravel() for gradient in gradients]
        computed[self.directions] -= state.orientations[self._setup_of]
        entries.append(np.full(len(self.directions), -1.0))
        observed = self.network.value[self.rows]
        misfit = np.where(np.isnan(observed), 0.0, observed - computed)
        misfit = np.where(ANGULAR[self.network.kind[self.rows]], within_half_turn(misfit), misfit)
        return Equations(self.filled(np.concatenate(entries)[self._order]), computed, misfit)

    def _of_kind(self, kind: Kind, rows: Ints, coordinates: Floats, space: Space | None) -> Linearised:
        if space is None:
            return kind.linearise(self.network, rows, coordinates)
        on_earth = space.linearised.pop(kind.key, None) or kind.on_earth(self.network, rows, space)
        if not self.as_if_plane:
            return on_earth
        space.linearised[kind.key] = on_earth
        return kind.as_if_plane(self.network, rows, space, on_earth)

    def with_heights(self, coordinates: Floats) -> Floats:
        """On the Earth every point needs a height, adjusted or not."""
        on_earth = self.network.on_earth
        if on_earth is None:
            return coordinates
        heights = np.where(self.unknown[:, Z], coordinates[:, Z], on_earth.heights)
        return np.column_stack([coordinates[:, PLANE], heights])

    def _space(self, coordinates: Floats) -> Space | None:
        on_earth = self.network.on_earth
        if on_earth is None:
            return None
        coordinates = self.with_heights(coordinates)
        # The start is linearised three times over at the same places.
        space = self._last_space
        if space is None or not np.array_equal(space.coordinates, coordinates):
            space = self._last_space = Space(on_earth, coordinates, on_earth.marks(coordinates), {})
        return space

    def geometric(self, matrix: Matrix) -> Matrix:
        """`matrix` with each row in metres of movement, so that neither weights nor units matter."""
        squares = np.where(self.entry_ends < ORIENTATION_END, matrix.data**2, 0.0)
        norms = np.sqrt(np.bincount(self.entry_rows, squares, len(self.rows)))
        # A direction between fixed points has no coordinate to measure it by.
        typical = np.median(norms[norms > 0]) if norms.any() else 1.0
        norms = np.where(norms > 0, norms, typical)
        return self.filled(matrix.data / norms[self.entry_rows])

    @cached_property
    def is_detail(self) -> Bools:
        """For each point."""
        return np.asarray((detail_setups(self.network, self.rows) >= 0) & self.unknown[:, PLANE].all(axis=1))

    @cached_property
    def details(self) -> DetailLayout | None:
        """Those that the solver eliminates. An angle would tie one to its backsight too."""
        network, is_taken = self.network, self.is_detail.copy()
        is_taken[network.target[self.rows[(network.backsight != network.station)[self.rows]]]] = False
        if not is_taken.any():
            return None
        points, targets = np.flatnonzero(is_taken), network.target[self.rows]
        stations, orientations = np.zeros(len(is_taken), np.intp), np.full(len(is_taken), -1)
        stations[targets] = network.station[self.rows]
        orientations[targets[self.directions]] = self.coordinate_count + self._setup_of
        stations, orientations = stations[points], orientations[points]
        setups = np.unique(stations * (self.size + 1) + orientations, return_inverse=True)[1]
        unknowns = np.vstack([self.columns.T.take(points, axis=1), self.columns.T.take(stations, axis=1), orientations])
        detail_of_point = np.where(is_taken, np.cumsum(is_taken) - 1, -1)
        return DetailLayout(self.size, points, setups, unknowns, detail_of_point[targets])

    @cached_property
    def blocks(self) -> list[tuple[Ints, Floats]]:
        """Each correlated group that takes part: its positions among `rows`, and its correlations."""
        position = np.full(len(self.network.kind), -1)
        position[self.rows] = np.arange(len(self.rows))
        blocks = []
        for group in self.network.groups:
            present = position[group.rows] >= 0
            if present.sum() > 1:
                blocks.append((position[group.rows[present]], group.correlation[np.ix_(present, present)]))
        return blocks

    @cached_property
    def whitening(self) -> Matrix:
        """W, with WᵀW = P. Each block is stored whole, so the pattern shows what is correlated."""
        count = len(self.rows)
        alone = np.ones(count, bool)
        rows, columns, entries = [], [], []
        for at, correlation in self.blocks:
            alone[at] = False
            rows.append(np.repeat(at, len(at)))
            columns.append(np.tile(at, len(at)))
            entries.append(solve_triangular(np.linalg.cholesky(correlation), np.eye(len(at)), lower=True).ravel())
        single = np.flatnonzero(alone)
        column = np.concatenate([single, *columns])
        data = np.concatenate([np.ones(len(single)), *entries]) / self.network.sigma[self.rows[column]]
        return Matrix((data, (np.concatenate([single, *rows]), column)), shape=(count, count))

    def whitened(self, matrix: Matrix) -> Matrix:
        """W·`matrix`. With no correlations that only scales its rows."""
        if self.blocks:
            return Matrix(self.whitening @ matrix)
        scales = np.repeat(self.whitening.data, np.diff(matrix.indptr))
        return Matrix((matrix.data * scales, matrix.indices, matrix.indptr), shape=matrix.shape)

    def normal_pattern(self, without: DetailLayout | None = None) -> Matrix:
        """Every pair of unknowns that share an observation, a group or a point, even where N holds a zero.

        A detail that is left out ties its anchors together, such as its station's height and the orientation.
        """
        pattern, unknown = self.filled(np.ones(len(self.entry_rows))), self.unknown.copy()
        if self.blocks:
            groups = self.whitening.copy()
            groups.data[:] = 1
            pattern = groups @ pattern
        if without:
            pattern, unknown[without.points] = pattern[without.other_equations], False
        places = np.nonzero(unknown)[0], self.columns[unknown]
        owners = Matrix((np.ones(len(places[0])), places), shape=(len(unknown), self.size))
        pairs = pattern.T @ pattern + owners.T @ owners
        return Matrix(pairs + without.ties() if without else pairs)
