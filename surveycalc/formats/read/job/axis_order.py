"""Where a file leaves open which coordinate is east, the job may show that the usual guess is wrong."""

from collections.abc import Iterator, Sequence

import numpy as np

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.job.positions import Places, middle_of, places_of, with_axes_swapped
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.siting import are_in_system

_SAMPLE = 200
_SAME_MARK = 1.0
"""Metres. A rough listing of a point is this near to a good one."""
_NEAR = 20_000.0
"""Metres within which points belong to one job."""
_PLAINLY_NEARER = 20
"""One order must bring a list this many times nearer to the job than the other does."""


def reasons_to_turn(data: FieldData, others: Sequence[Point], system: CoordinateSystem | None) -> dict[str, str]:
    """By the key of each guess at the axes that is to go the other way. `others` are the job's points."""
    reasons = {}
    for key, start in data.open_axes.items():
        end = next((table.points_so_far for table in data.tables if table.points_so_far > start), len(data.points))
        places = _sampled([item.point for item in data.points[start:end]])
        if key in data.guesses and places and (reason := _reason(places, others, system)):
            reasons[key] = reason
    return reasons


def doubts_on_order(data: FieldData, system: CoordinateSystem | None) -> Iterator[Problem]:
    """For a list whose order was stated or chosen, or that was read before the job had its system."""
    places = _sampled([item.point for item in data.points]) if system and not data.pointings else {}
    if system and places and _fits_only(with_axes_swapped(middle_of(places.values())), system):
        message = _("The known points lie outside the area of {system}.").format(system=system.title)
        yield Problem(message + " " + _("They fit it if y and x change places."), "warning")


def _reason(places: Places, others: Sequence[Point], system: CoordinateSystem | None) -> str:
    """The system's area counts first, since the job's other points may rest on a guess themselves."""
    middle = middle_of(places.values())
    if system and _fits_only(middle, system):
        return ""
    if system and _fits_only(with_axes_swapped(middle), system):
        return _("Only this order puts the points in the area of {system}.").format(system=system.title)
    namesakes = places_of([point for point in others if point.name in places], system)
    agreeing = [name for name, place in namesakes.items() if abs(place - with_axes_swapped(places[name])) < _SAME_MARK]
    if any(abs(place - places[name]) < _SAME_MARK for name, place in namesakes.items() if name not in agreeing):
        return ""
    telling = [name for name in agreeing if abs(places[name] - with_axes_swapped(places[name])) > 2 * _SAME_MARK]
    if 2 * len(telling) > len(namesakes):
        return _("Only this order agrees with the job's points {points}.").format(points=listing(telling))
    if around := list(_sampled(others, system).values()):
        as_read = min(abs(middle - other) for other in around)
        turned = min(abs(with_axes_swapped(middle) - other) for other in around)
        if _PLAINLY_NEARER * turned < as_read and turned < _NEAR < as_read:
            return _("Only this order puts the points near the job's others.")
    return ""


def _fits_only(place: complex, system: CoordinateSystem) -> bool:
    """Whether it is in the system's area, and is not if y and x change places. A site's own grid tells nothing."""
    if abs(place) < _NEAR:
        return False
    as_given, turned = are_in_system(system, np.array([[place.imag, place.real], [place.real, place.imag]]))
    return bool(as_given and not turned)


def _sampled(points: Sequence[Point], system: CoordinateSystem | None = None) -> dict[str, complex]:
    return places_of(points[:: len(points) // _SAMPLE + 1], system)
