"""Where growth from the control is stuck, build a piece in a local frame and fit it to the rest."""

import cmath
from collections.abc import Iterator
from statistics import median

import numpy as np

from surveycalc.adjustment.approximation.direct import fit_pairs
from surveycalc.adjustment.approximation.frame import Frame
from surveycalc.adjustment.approximation.growth import grow
from surveycalc.adjustment.approximation.sights import Sights, median_angle, unit
from surveycalc.arrays import Floats

_LOCAL_ORIGIN = complex(1000, 1000)


def place_all(sights: Sights, known: dict[int, complex], wanted: list[int]) -> Frame:
    """A piece that nothing holds is placed all the same: the diagnosis then names it, or the datum takes it."""
    frame = Frame(sights, set(wanted))
    frame.add(known)
    while True:
        grow(frame, guess=False)
        pieces = list(_pieces(frame, [point for point in wanted if point not in frame.places]))
        if sum(_fit_by_common_points(frame, piece) for piece in pieces):
            continue
        before = len(frame.places)
        grow(frame, guess=True)
        if len(frame.places) == before:
            if not pieces:
                return frame
            _fit_by_sights(frame, max(pieces, key=lambda p: (bool(p.places.keys() & frame.places), len(p.places))))


def _pieces(frame: Frame, unplaced: list[int]) -> Iterator[Frame]:
    sights = frame.sights
    region = set(unplaced).union(*(sights.neighbours[point] for point in unplaced))
    covered: set[int] = set()
    seeds = [(first, second) for first in unplaced for second in sights.neighbours[first]]

    def promise(seed: tuple[int, int]) -> tuple[bool, bool, int]:
        first, second = seed
        sighted = any(second in sights.bundles[index].rays for index in sights.at[first])
        rank = len(sights.neighbours[first].keys() & sights.neighbours[second].keys())
        return second in sights.vectors[first], second in sights.distances[first], rank + 100 * sighted

    for first, second in sorted(seeds, key=promise, reverse=True):
        if first in covered and (second in covered or second in frame.places):
            continue
        vector, distance = sights.vectors[first].get(second), sights.distances[first].get(second)
        piece = Frame(sights, region, oriented=vector is not None, scaled=bool(vector or distance))
        piece.add({first: 0j, second: vector or distance or 100})
        grow(piece, guess=False)
        while _align(piece):
            grow(piece, guess=False)
        grow(piece, guess=True)
        if len(piece.places) > 2 or piece.oriented or second not in frame.places:
            covered |= piece.places.keys()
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
            fits.append((fit[2], {point: fit[0] + fit[1] * place for point, place in places.items()}))
    fits.sort(key=lambda fit: fit[0])
    size = max(abs(frame.places[point] - frame.places[common[0]]) for point in common)
    # A piece with guessed sides that does not fit the control has guessed wrong.
    if not fits or (piece.mirrored and fits[0][0] > 0.01 * size):
        return False
    decided = len(fits) == 2 and fits[1][0] > 3 * fits[0][0] + 1e-3 * size
    if piece.mirrored and not decided and len(piece.places) == 3:
        return False
    _take_over(frame, fits[0][1], piece.mirrored[decided:])
    return True


def _take_over(frame: Frame, places: dict[int, complex], mirrored: list[int]) -> None:
    new = {point: place for point, place in places.items() if point not in frame.places}
    frame.add(new)
    if mirrored:
        frame.mirrored += [point for point in mirrored if point in new] or list(new)


def _fit_by_sights(frame: Frame, piece: Frame) -> None:
    """Search for the position in which the sights between the piece and the rest fit best."""
    if not frame.places:
        _take_over(frame, {point: place + _LOCAL_ORIGIN for point, place in piece.places.items()}, piece.mirrored)
        return
    sights = frame.sights
    common = [point for point in piece.places if point in frame.places]
    new = [point for point in piece.places if point not in frame.places]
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
    anchors = [frame.places[p] for p in common] or [tie[1] for tie in lengths + inward + outward]
    centre = sum(anchors) / len(anchors) if anchors else next(iter(frame.places.values()))
    pivot = piece.places[(common or new)[0]]
    size = max(abs(place - pivot) for place in piece.places.values())

    def moved(place: complex, pose: Floats) -> complex:
        factor = cmath.exp(complex(0 if piece.scaled else min(pose[3], 20), 0 if piece.oriented else pose[2]))
        return centre + size * complex(pose[0], pose[1]) + factor * (place - pivot)

    def gaps(pose: Floats) -> list[float]:
        turn = unit(0 if piece.oriented else pose[2])
        at = {tie[0]: moved(piece.places[tie[0]], pose) for tie in lengths + inward + outward}
        offsets = [moved(piece.places[point], pose) - frame.places[point] for point in common]
        return [
            *(part for offset in offsets for part in (offset.real, offset.imag)),
            *(abs(at[point] - other) - d for point, other, d in lengths),
            *(size * cmath.phase((at[point] - origin) / heading) for point, origin, heading in inward),
            *(size * cmath.phase((target - at[point]) / heading / turn) for point, target, heading in outward),
            0.0,
        ]

    ties = len(lengths + inward + outward)
    determined = 2 * len(common) + ties >= 2 + (not piece.oriented) + (not piece.scaled)
    fits = [(0.0, np.array([0, 0.0 if common else 2.0, 0, 0]))]
    if ties:
        from scipy.optimize import least_squares

        starts = np.random.default_rng(0).normal(size=(24 if determined else 2, 4)) * [1, 1, 3, 0.5]
        found = (least_squares(gaps, start, max_nfev=60) for start in starts)
        fits = sorted(((fit.cost, fit.x) for fit in found), key=lambda fit: fit[0])
    places = {point: moved(place, fits[0][1]) for point, place in piece.places.items()}
    rival = determined and any(
        cost < 9 * fits[0][0] + (1e-4 * size) ** 2
        and max(abs(moved(piece.places[point], pose) - places[point]) for point in new) > 0.01 * size
        for cost, pose in fits
    )
    _take_over(frame, places, new if rival else piece.mirrored)
