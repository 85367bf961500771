"""Where growth from the control is stuck, build a piece in a local frame and fit it to the rest."""

import cmath
from collections.abc import Iterator
from statistics import median

import numpy as np

from surveycalc.adjustment.approximation.direct import fit_pairs
from surveycalc.adjustment.approximation.frame import Frame
from surveycalc.adjustment.approximation.growth import grow
from surveycalc.adjustment.approximation.search import MOST_SEARCHED, search
from surveycalc.adjustment.approximation.sights import CLEARLY_WORSE, Sights, median_angle, unit
from surveycalc.arrays import Floats

_LOCAL_ORIGIN = complex(1000, 1000)
"""Where a network with no coordinates starts, so that those of a small one stay positive."""
_ASSUMED_BASE = 100
"""Metres: an ordinary sight, for the first leg of a piece that has no scale yet."""
_SIGHT_WORTH = 100
"""In common neighbours, and more than a first leg usually has: a ray along it orients a whole bundle."""
_OTHER_SHAPE = 0.01
"""A gap above this share of a piece's size is another shape or position, and no longer noise."""
_SIDE_MARGIN = 1e-3
"""Misfits that differ by less than this share of a piece's size may be noise, and do not decide its side."""
_POSE_MARGIN = 1e-4
"""Likewise for the positions that a search finds. It covers what the search leaves unconverged."""
_STARTS = 24
"""Random starts of the search, which has false minima and must also find any second position that fits."""
_STARTS_IF_LOOSE = 2
"""A piece with too few ties has no one position, so any that fits will do."""
_START_SPREAD = (1, 1, 3, 0.5)
"""The σ of the starting poses: a piece's size each way, any turn, and a moderate change of scale."""
_MOST_EVALUATIONS = 60
"""For each start. Four unknowns settle well before this, or not at all."""
_LARGEST_LOG_SCALE = 20
"""Keeps a search that runs away from overflowing."""
_CLEAR_OF_THE_REST = 2.0
"""In its own sizes, how far off a piece with no ties is put, so that it does not land on a placed point."""


def place_all(sights: Sights, known: dict[int, complex], wanted: list[int]) -> Frame:
    """A piece that nothing holds is placed all the same: the diagnosis then names it, or the datum takes it."""
    frame = Frame(sights, set(wanted))
    frame.add(known)
    grow(frame, guess=False)
    sure = dict(frame.places)
    _complete(frame, wanted)
    # A point that hangs on one neighbour follows it, and has no say in where the others lie.
    hanging = {point for point in frame.places.keys() - sure.keys() if len(sights.neighbours[point]) == 1}
    core = {point: place for point, place in frame.places.items() if point not in hanging}
    moved = False
    for unsure in _connected(sights, [point for point in core if point not in sure]):
        if sure and len(unsure) <= MOST_SEARCHED:
            guessed = not frame.guessed.union(frame.mirrored).isdisjoint(unsure)
            found = search(sights, core, unsure, guessed=guessed)
            core |= found.places
            frame.mirrored += found.rivalled
            moved |= bool(found.places)
    if moved:
        frame = Frame(sights, set(wanted), mirrored=frame.mirrored)
        frame.add(core)
        _complete(frame, wanted)
    return frame


def _connected(sights: Sights, points: list[int]) -> Iterator[list[int]]:
    """These points, in groups that sights join."""
    left = set(points)
    for point in points:
        if point in left:
            left.remove(point)
            group = [point]
            for member in group:
                joined = [other for other in sights.neighbours[member] if other in left]
                left.difference_update(joined)
                group += joined
            yield group


def _complete(frame: Frame, wanted: list[int]) -> None:
    while True:
        grow(frame, guess=False)
        pieces = list(_pieces(frame, [point for point in wanted if point not in frame.places]))
        fitted = [piece for piece in pieces if _fit_by_common_points(frame, piece)]
        if fitted or any(_fit_by_common_points(frame, piece) for piece in _joined(pieces)):
            continue
        before = len(frame.places)
        grow(frame, guess=True)
        if len(frame.places) == before:
            if not pieces:
                return
            attached = [piece for piece in pieces if piece.places.keys() & frame.places]
            _fit_by_sights(frame, max(attached or pieces, key=lambda piece: len(piece.places)))


def _pieces(frame: Frame, unplaced: list[int]) -> Iterator[Frame]:
    sights = frame.sights
    region = set(unplaced).union(*(sights.neighbours[point] for point in unplaced))
    covered: set[int] = set()
    seeds = [(first, second) for first in unplaced for second in sights.neighbours[first]]

    def promise(seed: tuple[int, int]) -> tuple[bool, bool, int]:
        first, second = seed
        rank = len(sights.neighbours[first].keys() & sights.neighbours[second].keys())
        if any(second in sights.bundles[index].rays for index in sights.at[first]):
            rank += _SIGHT_WORTH
        return second in sights.vectors[first], second in sights.distances[first], rank

    for first, second in sorted(seeds, key=promise, reverse=True):
        if first in covered and (second in covered or second in frame.places):
            continue
        vector, distance = sights.vectors[first].get(second), sights.distances[first].get(second)
        piece = Frame(sights, region, oriented=vector is not None, scaled=bool(vector or distance))
        piece.add({first: 0j, second: vector or distance or _ASSUMED_BASE})
        grow(piece, guess=False)
        while _align(piece):
            grow(piece, guess=False)
        grow(piece, guess=True)
        if len(piece.places) > 2 or piece.oriented or second not in frame.places:
            covered |= piece.places.keys()
            yield piece


def _joined(pieces: list[Frame]) -> Iterator[Frame]:
    """Pieces that share two points are one rigid piece, which may reach more control than either."""
    left = [piece for piece in pieces if not piece.mirrored]
    while left:
        piece = left.pop(0)
        while other := next((other for other in left if _fit_by_common_points(piece, other)), None):
            left = [rest for rest in left if rest is not other]
            grow(piece, guess=False)
            yield piece


def _align(piece: Frame) -> bool:
    """Turn and scale a piece by the bearings and distances inside it. Say whether that was news."""
    sights, places = piece.sights, piece.places
    turns, scales = [], []
    for point, place in places.items():
        legs = {other: places[other] - place for other in sights.neighbours[point] if other in places}
        lengths = sights.distances[point] | {other: abs(v) for other, v in sights.vectors[point].items()}
        scales += [length / abs(legs[other]) for other, length in lengths.items() if legs.get(other)]
        turns += [cmath.phase(v / legs[other]) for other, v in sights.vectors[point].items() if legs.get(other)]
    turns += [-angle for index, angle in piece.orientations.items() if sights.bundles[index].absolute]
    turn = median_angle(turns) if turns and not piece.oriented else None
    scale = median(scales) if scales and not piece.scaled else None
    if turn is None and scale is None:
        return False
    piece.places = {point: place * (scale or 1) * unit(turn or 0) for point, place in places.items()}
    piece.orientations = {index: angle + (turn or 0) for index, angle in piece.orientations.items()}
    piece.oriented |= turn is not None
    piece.scaled |= scale is not None
    return True


def _sides(piece: Frame) -> list[dict[int, complex]]:
    """A piece that was built from distances alone may be the mirror image of the truth."""
    if piece.mirrored and not piece.oriented:
        return [piece.places, {point: place.conjugate() for point, place in piece.places.items()}]
    return [piece.places]


def _fit_by_common_points(frame: Frame, piece: Frame) -> bool:
    common = [point for point in piece.places if point in frame.places]
    if len(common) < 2 or len(common) == len(piece.places):
        return False
    fits = []
    for places in _sides(piece):
        if fit := fit_pairs([(places[point], frame.places[point]) for point in common], rigid=False):
            fits.append((fit.misfit, {point: fit.shift + fit.factor * place for point, place in places.items()}))
    if not fits:
        return False
    (misfit, places), *rivals = sorted(fits, key=lambda fit: fit[0])
    size = max(abs(frame.places[point] - frame.places[common[0]]) for point in common)
    # A piece with guessed sides that does not fit the control has guessed wrong.
    if piece.mirrored and misfit > _OTHER_SHAPE * size:
        return False
    decided = any(rival > CLEARLY_WORSE * misfit + _SIDE_MARGIN * size for rival, _places in rivals)
    # A lone triangle on two common points is an arc section, whose side the growth can judge better.
    if piece.mirrored and not decided and len(piece.places) == 3:
        return False
    # The first guess chose between the piece and its mirror image. The fit settles only that one.
    _take_over(frame, places, piece.mirrored[1:] if decided else piece.mirrored)
    return True


def _take_over(frame: Frame, places: dict[int, complex], mirrored: list[int]) -> None:
    new = {point: place for point, place in places.items() if point not in frame.places}
    frame.add(new)
    if mirrored:
        frame.mirrored += [point for point in mirrored if point in new] or list(new)


def _fit_by_sights(frame: Frame, piece: Frame) -> None:
    """Search for the position in which the sights between the piece and the rest fit best.

    A pose is a shift in x and in y, in sizes of the piece, a turn, and the logarithm of a scale.
    """
    if not frame.places:
        _take_over(frame, {point: place + _LOCAL_ORIGIN for point, place in piece.places.items()}, piece.mirrored)
        return
    sights = frame.sights
    common = [point for point in piece.places if point in frame.places]
    new = [point for point in piece.places if point not in frame.places]
    frame.guessed.update(new)
    lengths = [
        (point, frame.places[other], d)
        for point in new
        for other, d in sights.distances[point].items()
        if other in frame.places and other not in piece.places
    ]
    inward = [(p, frame.places[origin], unit(ray)) for p in new for origin, ray in frame.rays_to(p)]
    outward = [
        (sights.bundles[index].station, frame.places[target], unit(orientation + ray))
        for index, orientation in piece.orientations.items()
        for target, ray in sights.bundles[index].rays.items()
        if target in frame.places and target not in piece.places
    ]
    ties = lengths + inward + outward
    anchors = [frame.places[p] for p in common] or [other for _point, other, _value in ties]
    centre = sum(anchors) / len(anchors) if anchors else next(iter(frame.places.values()))
    pivot = piece.places[(common or new)[0]]
    size = max(abs(place - pivot) for place in piece.places.values())

    def turn_of(pose: Floats) -> float:
        return 0 if piece.oriented else pose[2]

    def moved(place: complex, pose: Floats) -> complex:
        log_scale = 0 if piece.scaled else min(pose[3], _LARGEST_LOG_SCALE)
        factor = cmath.exp(complex(log_scale, turn_of(pose)))
        return centre + size * complex(pose[0], pose[1]) + factor * (place - pivot)

    def gaps(pose: Floats) -> list[float]:
        turn = unit(turn_of(pose))
        at = {point: moved(piece.places[point], pose) for point, _other, _value in ties}
        offsets = [moved(piece.places[point], pose) - frame.places[point] for point in common]
        return [
            *(part for offset in offsets for part in (offset.real, offset.imag)),
            *(abs(at[point] - other) - d for point, other, d in lengths),
            *(size * cmath.phase((at[point] - origin) / heading) for point, origin, heading in inward),
            *(size * cmath.phase((target - at[point]) / heading / turn) for point, target, heading in outward),
            0.0,
        ]

    determined = 2 * len(common) + len(ties) >= _freedoms(piece)
    fits = [(0.0, np.array([0, 0.0 if common else _CLEAR_OF_THE_REST, 0, 0]))]
    if ties:
        from scipy.optimize import least_squares

        count = _STARTS if determined else _STARTS_IF_LOOSE
        starts = np.random.default_rng(0).normal(size=(count, len(_START_SPREAD))) * _START_SPREAD
        found = (least_squares(gaps, start, max_nfev=_MOST_EVALUATIONS) for start in starts)
        fits = sorted(((fit.cost, fit.x) for fit in found), key=lambda fit: fit[0])
    least_cost, best_pose = fits[0]
    places = {point: moved(place, best_pose) for point, place in piece.places.items()}

    def is_elsewhere(pose: Floats) -> bool:
        return max(abs(moved(piece.places[point], pose) - places[point]) for point in new) > _OTHER_SHAPE * size

    # A cost is a sum of squares.
    tolerated = CLEARLY_WORSE**2 * least_cost + (_POSE_MARGIN * size) ** 2
    ambiguous = determined and any(is_elsewhere(pose) for cost, pose in fits if cost < tolerated)
    _take_over(frame, places, new if ambiguous else piece.mirrored)


def _freedoms(piece: Frame) -> int:
    """Two shifts, and the turn and the scale unless the piece has its own."""
    freedoms = 2
    if not piece.oriented:
        freedoms += 1
    if not piece.scaled:
        freedoms += 1
    return freedoms
