"""Where placing points one by one had to guess, look for every place that they can take together.

Damped least squares runs from many seeded starts at once. Misfits are angles: in radians, or lengths over the
figure's size.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from surveycalc.adjustment.approximation.direct import fit_pairs
from surveycalc.adjustment.approximation.sights import CLEARLY_WORSE, Sights
from surveycalc.arrays import Bools, Floats
from surveycalc.progress import checkpoint

Places = NDArray[np.complex128]
"""A row for each start, and in it a place for each point."""

MOST_SEARCHED = 40
"""The work grows with the cube of the points, and the share of starts that succeed falls."""
_STARTS, _MOST_ROUNDS = 48, 6
_FEWEST_ROUNDS = 2
"""The first round to find a fit may have missed its rival."""
_AGREEING_STARTS = 6
"""Where so many independent starts of a round end in the same poor fit, there is no better: it has a gross error."""
_MOST_STEPS = 80
_STALLED = 1e-5
"""A step that lowers the squares by less than this share has reached a minimum that does not fit exactly."""
_FIRST_DAMPING, _DAMPING_STEP, _LEAST_DAMPING = 1.0, 4.0, 1e-10
_AT_REST = 1e-7
"""A start whose step is shorter, in sizes of the figure, has arrived."""
_GOOD_FIT = 1e-3
"""The mean misfit that rough neighbours leave. A false minimum has far more."""
_FIT_MARGIN = 1e-4
"""Mean misfits that differ by less may differ by noise, and decide nothing."""
_ELSEWHERE = 0.003
"""In sizes of the figure. Two starts that end nearer than this have found one solution."""
_COLLAPSED, _RUN_AWAY = 1e-4, 100
"""In sizes of the figure. A sight that shrinks to nothing or never ends fits any direction, and is no solution."""
_LOOSE = 1e-6
"""A movement of the figure's size that changes the misfits by less is not resisted."""
_MOVED_ALONG = 1e-3
"""A point with more than this share of such a movement is loose."""
_ORIENTING_RAYS = 3
"""Of a bundle's rays between held points, so many are enough to orient it."""
_SHUFFLED_SHARE = 0.3
"""Of the points of the best fit so far, so many are thrown anew."""
_SHAKE = 0.15
"""The share of a throw by which the unfolded figure is shaken, so that its starts differ."""


class Found(NamedTuple):
    places: dict[int, complex]
    """Empty if those that were given lead to as good a fit as any."""
    rivalled: list[int]
    """The points that lie elsewhere in another solution which fits as well."""


def search(sights: Sights, places: dict[int, complex], unsure: list[int], *, guessed: bool) -> Found:
    """Move the `unsure` points and hold the others. Where nothing was `guessed`, they start only where they are."""
    figure = _Figure(sights, places, unsure)
    if not figure.rows:
        return Found({}, [])
    given_fit = figure.misfit(figure.given[None])[0] < _GOOD_FIT
    if given_fit and not guessed:
        return Found({}, [])
    ends, misfits = figure.descend(figure.given[None])
    rng = np.random.default_rng(0)
    rounds = _MOST_ROUNDS if guessed else 0
    for count in range(1, rounds + 1):
        more, their_misfits = figure.descend(figure.starts(ends[np.argmin(misfits)], rng))
        ends, misfits = np.vstack([ends, more]), np.concatenate([misfits, their_misfits])
        if misfits.min() < _GOOD_FIT:
            if count >= _FEWEST_ROUNDS:
                break
        elif np.count_nonzero(their_misfits[::2] < misfits.min() + _FIT_MARGIN) >= _AGREEING_STARTS:
            break
    fitting = misfits < CLEARLY_WORSE * misfits.min() + _FIT_MARGIN
    if not fitting.any() or (fitting[0] and misfits.min() > _GOOD_FIT):
        # A gross error is at work. The given places came from medians, which it does not pull.
        return Found({}, [])
    chosen = ends[0] if fitting[0] else ends[np.argmin(misfits)]
    elsewhere = (abs(ends[fitting] - chosen) > _ELSEWHERE).any(axis=0)[: len(unsure)]
    rivalled = [unsure[i] for i in np.flatnonzero(elsewhere & ~figure.loose(chosen))]
    if fitting[0] and given_fit:
        return Found({}, rivalled)
    return Found(dict(zip(unsure, (figure.centre + figure.size * chosen).tolist(), strict=False)), rivalled)


class _Figure:
    """The unsure points and then their held neighbours, about their centre and in units of their size."""

    def __init__(self, sights: Sights, places: dict[int, complex], unsure: list[int]) -> None:
        self.count = len(unsure)
        rays, legs = _rays(sights, places, set(unsure)), _legs(sights, places, unsure)
        pairs = [(row[0], row[1]) for row in (*rays, *legs)]
        points = list(dict.fromkeys([*unsure, *(point for pair in pairs for point in pair)]))
        index = {point: i for i, point in enumerate(points)}
        self.rows, self.rays = len(pairs), len(rays)
        self.start, self.end = np.array([(index[a], index[b]) for a, b in pairs], np.intp).reshape(-1, 2).T

        given = np.array([places[point] for point in points])
        held = given[self.count :] if len(points) > self.count else given
        self.centre = complex(held.mean())
        self.size = max(float(abs(held - self.centre).max()), *(abs(leg.length) for leg in legs), 1.0)
        self.given: Places = (given - self.centre) / self.size
        self.headings = np.exp(1j * np.array([ray.angle for ray in rays]))
        bundles = sorted({ray.bundle for ray in rays if not sights.bundles[ray.bundle].absolute})
        self.in_bundle = np.equal.outer([ray.bundle for ray in rays], bundles).astype(float)
        self.lengths = np.array([leg.length for leg in legs]) / self.size
        self.axes = np.array([leg.axis for leg in legs], complex)
        self.shares = np.vstack(
            [self.in_bundle / np.sqrt(self.in_bundle.sum(axis=0)), np.zeros((len(legs), len(bundles)))]
        )
        moving = np.arange(self.count)
        self.signs = (self.end[:, None] == moving).astype(float) - (self.start[:, None] == moving)

    def starts(self, best: Places, rng: np.random.Generator) -> Places:
        """In turn: the unfolded figure, the best one folded, every point thrown, and the best with some thrown."""
        shape = (_STARTS, self.count)
        thrown = (rng.normal(size=shape) + 1j * rng.normal(size=shape)) * rng.uniform(0.3, 1.5, (_STARTS, 1))
        kept = rng.random(shape) > _SHUFFLED_SHARE
        kept[::2] = False
        starts = np.tile(best, (_STARTS, 1))
        starts[:, : self.count] = np.where(kept, best[: self.count], thrown)
        folded = starts[1::4]
        folded[:, : self.count] = _folded(best, len(folded), rng)[:, : self.count]
        if self.unfolded is not None:
            starts[::4, : self.count] = self.unfolded[: self.count] + _SHAKE * thrown[::4]
        return starts

    @cached_property
    def unfolded(self) -> Places | None:
        """The figure whose distances are the shortest paths along measured ones, by classical scaling.

        It is rough, but it has no folds. There is none where the distances do not join all points.
        """
        held = self.given[self.count :]
        paths = np.full((len(self.given),) * 2, np.inf)
        paths[self.count :, self.count :] = abs(held[:, None] - held)
        measured = self.axes == 0
        paths[self.start[self.rays :][measured], self.end[self.rays :][measured]] = self.lengths[measured]
        paths = shortest_path(paths, directed=False)
        if len(held) < 2 or not np.isfinite(paths).all():
            return None
        centring = np.eye(len(paths)) - 1 / len(paths)
        sizes, axes = np.linalg.eigh(-centring @ paths**2 @ centring / 2)
        shape = (axes[:, -2:] * np.sqrt(abs(sizes[-2:]))) @ np.array([1, 1j])
        sides = []
        for side in (shape, shape.conjugate()):
            if fit := fit_pairs(list(zip(side[self.count :].tolist(), held.tolist(), strict=True)), rigid=True):
                sides.append((fit.misfit, fit.shift + fit.factor * side))
        return min(sides, key=lambda side: side[0])[1] if sides else None

    def _oriented(self, rows: Floats) -> Floats:
        """Each row less the mean of its bundle, which stands in for the orientation unknown."""
        return rows - self.shares @ (self.shares.T @ rows)

    def _gaps(self, places: Places) -> tuple[Floats, Places]:
        """The misfits, and for each the direction in which its far end raises it, times the rate."""
        delta = places[:, self.end] - places[:, self.start]
        sights, legs = delta[:, : self.rays], delta[:, self.rays :]
        turns = sights / abs(sights) / self.headings
        orientations = np.angle(turns @ self.in_bundle) @ self.in_bundle.T
        axes = np.where(self.axes == 0, legs / abs(legs), self.axes)
        gaps = np.hstack([np.angle(turns * np.exp(-1j * orientations)), (legs / axes).real - self.lengths])
        return self._oriented(gaps.T).T, np.hstack([1j / sights.conjugate(), axes])

    def _jacobian(self, slopes: Places) -> Floats:
        by_place = slopes[:, :, None] * self.signs
        return self._oriented(np.concatenate([by_place.real, by_place.imag], axis=2))

    def misfit(self, places: Places) -> Floats:
        """The root mean square; infinite for what is no solution."""
        misfits = np.sqrt(np.mean(self._gaps(places)[0] ** 2, axis=1))
        lengths = abs(places[:, self.end] - places[:, self.start])
        is_real = (lengths.min(axis=1) > _COLLAPSED) & (lengths.max(axis=1) < _RUN_AWAY) & np.isfinite(misfits)
        return np.where(is_real, misfits, np.inf)

    def descend(self, starts: Places) -> tuple[Places, Floats]:
        """Levenberg and Marquardt's method: where each start ends, and its misfit there."""
        places, damping = starts.copy(), np.full(len(starts), _FIRST_DAMPING)
        live = np.flatnonzero(np.isfinite(self._gaps(places)[1]).all(axis=1))
        for _step in range(_MOST_STEPS):
            if not len(live):
                break
            checkpoint()
            gaps, slopes = self._gaps(places[live])
            jacobian = self._jacobian(slopes)
            normal = jacobian.mT @ jacobian
            floor = _LEAST_DAMPING * normal.max(axis=(1, 2))
            normal += np.maximum(damping[live], floor)[:, None, None] * np.eye(2 * self.count)
            step = -np.linalg.solve(normal, jacobian.mT @ gaps[:, :, None])[:, :, 0]
            trial = places[live]
            trial[:, : self.count] += step[:, : self.count] + 1j * step[:, self.count :]
            gain = 1 - (self._gaps(trial)[0] ** 2).sum(axis=1) / (gaps**2).sum(axis=1)
            better = gain > 0
            places[live[better]] = trial[better]
            damping[live] *= np.where(better, 1 / _DAMPING_STEP, _DAMPING_STEP)
            moving = (abs(step).max(axis=1) > _AT_REST) & ~(abs(gain) < _STALLED)
            live = live[moving & np.isfinite(self.misfit(places[live]))]
        return places, self.misfit(places)

    def loose(self, places: Places) -> Bools:
        """The points that can move with no misfit changing. They have no one place, which the diagnosis will say."""
        _left, sizes, movements = np.linalg.svd(self._jacobian(self._gaps(places[None])[1])[0])
        free = movements[np.count_nonzero(sizes > _LOOSE) :]
        return np.asarray((abs(free) > _MOVED_ALONG).any(axis=0).reshape(2, -1).any(axis=0))


def _folded(places: Places, count: int, rng: np.random.Generator) -> Places:
    """In each row, the points near a chosen one are mirrored in the line through two others."""
    first, second, middle, rim = places[rng.integers(len(places), size=(4, count, 1))]
    line = np.exp(1j * np.angle(second - first))
    mirrored = first + line * ((places - first) / line).conjugate()
    return np.where(abs(places - middle) <= abs(rim - middle), mirrored, places)


class _Ray(NamedTuple):
    station: int
    target: int
    angle: float
    bundle: int


class _Leg(NamedTuple):
    start: int
    end: int
    length: float
    axis: complex
    """That of a vector's component; zero for a distance."""


def _rays(sights: Sights, places: dict[int, complex], unsure: set[int]) -> list[_Ray]:
    found = []
    for index in sorted({index for point in unsure for index in sights.at[point] + sights.towards[point]}):
        station, angles, _absolute = sights.bundles[index]
        if station in places:
            rays = [_Ray(station, target, angle, index) for target, angle in angles.items() if target in places]
            held = [ray for ray in rays if unsure.isdisjoint((station, ray.target))]
            held.sort(key=lambda ray: -abs(places[ray.target] - places[ray.station]))
            found += [ray for ray in rays if not unsure.isdisjoint((station, ray.target))] + held[:_ORIENTING_RAYS]
    return found


def _legs(sights: Sights, places: dict[int, complex], unsure: list[int]) -> list[_Leg]:
    found, done = [], set()
    for point in unsure:
        done.add(point)
        for other in (other for other in sights.neighbours[point] if other in places and other not in done):
            if (distance := sights.distances[point].get(other)) is not None:
                found.append(_Leg(point, other, distance, 0))
            if (vector := sights.vectors[point].get(other)) is not None:
                found += [_Leg(point, other, vector.real, 1), _Leg(point, other, vector.imag, 1j)]
    return found
