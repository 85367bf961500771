"""What the coordinates that an instrument recorded beside its pointings tell: the axes, and the circle's zero."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.stored_values import in_degrees, metres, radians
from surveycalc.i18n import _
from surveycalc.problems import Severity, listing
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing

_FITS = 0.05
"""Metres across a sight within which its direction agrees with the coordinates."""
_TURN_FITS = 0.002
"""Radians, added for long sights. Swapped axes are off by far more."""
_ROUNDING = 0.0015
"""Metres that the rounding of coordinates can put across a sight."""
_BEARING_FITS = math.radians(1 / 60)
"""A circle with a zero of its own comes this near to north once in 10,000 setups."""
_SIGHTS_TRIED = 12
"""In each setup."""


class _Sight(NamedTuple):
    direction: float
    vector: complex
    """North + i·east, so that its phase is the bearing."""
    computed: bool

    def zero(self, swapped: bool = False) -> float:
        bearing = cmath.phase(self.vector)
        return (math.pi / 2 - bearing if swapped else bearing) - self.direction

    def fits(self, zero: float, swapped: bool) -> bool:
        return abs(math.remainder(self.zero(swapped) - zero, math.tau)) < _FITS / abs(self.vector) + _TURN_FITS


def settle_axes(data: FieldData, doubtful: Sequence[int], warning: str, severity: Severity = "warning") -> None:
    """Swap y and x of the points at these indices if the directions show it, and guess where they show nothing."""
    if not doubtful:
        return
    swapped = _shown_swapped(data, set(doubtful))
    if swapped is None:
        choices = {"keep": _("As described"), "swap": _("East and north change places")}
        line = data.points[doubtful[0]].line
        swapped = (
            data.guess_axes("swap-axes", _("Axes"), choices, "keep", warning, line, severity, doubtful[0]) == "swap"
        )
    elif swapped:
        message = _("The directions agree with the coordinates only if east and north change places, so they do.")
        data.report(message, data.points[doubtful[0]].line, "note")
    for index in doubtful if swapped else ():
        item = data.points[index]
        data.points[index] = item._replace(point=replace(item.point, y=item.point.x, x=item.point.y))


def orient_by_coordinates(data: FieldData) -> None:
    """Find the orientation with which the instrument computed each setup, and hold a stated one against it."""
    zeros, differing = _zeros(data), []
    for setup, sights in _sights(data, set(range(len(data.points)))).items():
        computed = [sight for sight in sights if sight.computed]
        if computed and setup in zeros:
            if not any(sight.fits(zeros[setup], swapped=False) for sight in computed):
                differing.append(setup[0])
        elif computed:
            longest = max(computed, key=lambda sight: abs(sight.vector))
            zero = math.remainder(longest.zero(), math.tau)
            is_north = abs(zero * longest.vector) < _ROUNDING
            data.orientations.append(Orientation(*setup, "0°" if is_north else in_degrees(zero)))
    if differing:
        message = _(
            "At {points} the instrument's coordinates do not fit its directions. Check the orientation and the axes."
        )
        data.report(message.format(points=listing(dict.fromkeys(differing))), None, "warning")


def orient_by_later_points(data: FieldData) -> None:
    """Orient a first setup that has nothing else, if coordinates further on show that its directions are bearings.

    Those coordinates are no control, since they follow a sight to their point, so they would not orient it themselves.
    """
    if not data.pointings:
        return
    setup = data.pointings[0].station, data.pointings[0].setup
    if setup in _zeros(data):
        return
    listed = {item.point.name: item for item in reversed(data.points) if item.point.y}
    start, sights = listed.get(setup[0]), []
    if not start or start.after:
        return
    for count, pointing in enumerate(data.pointings):
        if (pointing.station, pointing.setup) != setup:
            break
        if pointing.direction and (end := listed.get(pointing.target)):
            if end.after <= count or end.origin != "stated":
                return
            sights.append(_sight(pointing, start.point, end.point, computed=False))
    sights = [sight for sight in sights if abs(sight.vector) > _FITS]
    if sights and all(abs(math.remainder(sight.zero(), math.tau)) < _BEARING_FITS for sight in sights):
        data.orientations.append(Orientation(*setup, "0°"))
        message = _("The directions at {point} agree with the file's coordinates, so they are read as bearings.")
        data.report(message.format(point=setup[0]), data.pointings[0].line, "note")


def _sight(pointing: Pointing, start: Point, end: Point, *, computed: bool) -> _Sight:
    vector = complex(metres(end.x) - metres(start.x), metres(end.y) - metres(start.y))
    second_face = pointing.zenith and radians(pointing.zenith) > math.pi
    return _Sight(radians(pointing.direction) - (math.pi if second_face else 0), vector, computed)


def _zeros(data: FieldData) -> dict[tuple[str, str], float]:
    return {(entry.station, entry.setup): radians(entry.value) for entry in data.orientations}


def _shown_swapped(data: FieldData, indices: set[int]) -> bool | None:
    """Directions run clockwise, and with the axes swapped the bearings run against them."""
    zeros = _zeros(data)
    votes = {False: 0, True: 0}
    for setup, sights in _sights(data, indices).items():
        longest = max(sights, key=lambda sight: abs(sight.vector))
        for sight in sights:
            fitting = [swapped for swapped in votes if sight.fits(zeros.get(setup, longest.zero(swapped)), swapped)]
            if len(fitting) == 1:
                votes[fitting[0]] += 1
    if min(votes.values()) * 4 >= max(votes.values()):
        return None
    return votes[True] > votes[False]


def _sights(data: FieldData, indices: set[int]) -> dict[tuple[str, str], list[_Sight]]:
    """Each setup's first directions between points that have coordinates at the time."""
    listed = [item for index, item in enumerate(data.points) if index in indices and item.point.y]
    waiting = listed[::-1]
    places: dict[str, Point] = {}
    found: defaultdict[tuple[str, str], list[_Sight]] = defaultdict(list)
    for count, pointing in enumerate(data.pointings if listed else (), 1):
        computed = False
        while waiting and waiting[-1].after <= (count if waiting[-1].origin == "computed" else count - 1):
            item = waiting.pop()
            places[item.point.name] = item.point
            computed = computed or (item.origin == "computed" and item.point.name == pointing.target)
        setup = pointing.station, pointing.setup
        start, end = places.get(pointing.station), places.get(pointing.target)
        if start and end and pointing.direction and len(found.get(setup, ())) < _SIGHTS_TRIED:
            sight = _sight(pointing, start, end, computed=computed)
            if abs(sight.vector) > _FITS:
                found[setup].append(sight)
    return found
