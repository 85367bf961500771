"""Test geographic points, baselines and tables of observations for sense, as `sense` does a field book."""

import dataclasses
import math
from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData, Listed
from surveycalc.formats.read.job.positions import (
    Places,
    distance_between,
    geographic,
    is_off_grid,
    number,
    projected,
    without_off_grid,
)
from surveycalc.formats.read.job.sense import doubts_on_pointings, is_gross
from surveycalc.geodesy.ellipsoid import local_axes
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.siting import SYSTEM_CELL
from surveycalc.tasks.fieldbook.records import Pointing, names_in
from surveycalc.tasks.network.form import Baseline, Observation
from surveycalc.units.printing import Format

_SAMPLE = 1000
_SAME_PLACE = 0.05
"""Metres. A list rounds its latitudes more than its grid coordinates, but seldom by more than this."""
_OUTSIDE = 2.0
"""Degrees beyond a system's area."""
_FLAT, _STEEP = 0.1, 0.25
"""Shares of a baseline's length. Ground rises by less than the first, and seldom by more than the second."""


def on_one_footing(
    data: FieldData, file: str, system: CoordinateSystem | None, problems: list[Problem], length: Format
) -> FieldData:
    """`data` with each point in one way only. Grid coordinates come first, and the others serve as their check."""
    if not any(item.point.ellipsoidal_height or is_off_grid(item.point) for item in data.points):
        return data
    data = _without_unplaced(data, file, system, problems)
    twice = [item for item in data.points if item.point.y and is_off_grid(item.point)]
    if twice:
        problems.append(replace(_compared(twice, system, length), cell=SYSTEM_CELL, file=file))
    both = [item for item in data.points if not item.point.y and item.point.latitude and item.point.ecef_x]
    if system and (odd := [item for item in both if _apart_off_grid(item.point, system) > _SAME_PLACE]):
        message = _("{points}: latitude and longitude disagree with X, Y and Z, which are used.")
        text = message.format(points=listing(item.point.name for item in odd))
        problems.append(Problem(text, "warning", cell=SYSTEM_CELL, file=file, line=odd[0].line))
    points = [item._replace(point=_one_way(item.point, system)) for item in data.points]
    taken = [new for old, new in zip(data.points, points, strict=True) if new.point.z and not old.point.z]
    if taken:
        message = _("The job has no coordinate system, so these ellipsoidal heights are taken as heights: {names}.")
        text = message.format(names=listing(item.point.name for item in taken))
        problems.append(Problem(text, "warning", cell=SYSTEM_CELL, file=file, line=taken[0].line))
    waiting = [item for item in points if is_off_grid(item.point)]
    if waiting and not (system and system.is_earth_centred):
        if system:
            message = _(
                "These points are taken in the datum of {system}, which lies up to hundreds of metres from that of "
                "GNSS: {names}. Convert them first if they are in WGS 84 or ETRS89."
            )
        else:
            message = _(
                "These points are not given on a grid, so the job needs a coordinate system: {names}. Choose one, or "
                "give it with --crs."
            )
        text = message.format(names=listing(item.point.name for item in waiting), system=system and system.title)
        problems.append(Problem(text, "warning", cell=SYSTEM_CELL, file=file, line=waiting[0].line))
    return dataclasses.replace(data, points=points)


def _without_unplaced(
    data: FieldData, file: str, system: CoordinateSystem | None, problems: list[Problem]
) -> FieldData:
    """A receiver's latitude and longitude must not displace grid coordinates, or stop a job that can do without."""
    on_grid = {item.point.name for item in data.points if item.point.y}
    sighted = set(names_in(data.pointings))

    def is_unplaced(item: Listed) -> bool:
        if item.origin != "gnss" or item.point.y or not item.point.latitude:
            return False
        name = item.point.name
        return name in on_grid or (not system.is_earth_centred if system else name in sighted)

    if unplaced := [item for item in data.points if is_unplaced(item)]:
        message = _("These GNSS points have no grid coordinates, and are left out: {names}.")
        text = message.format(names=listing(item.point.name for item in unplaced))
        problems.append(Problem(text, "warning", file=file, line=unplaced[0].line))
    return dataclasses.replace(data, points=[item for item in data.points if not is_unplaced(item)])


def _only_centred(point: Point) -> Point:
    return replace(point, latitude="", longitude="", ellipsoidal_height="")


def _apart_off_grid(point: Point, system: CoordinateSystem) -> float:
    return distance_between(replace(point, ecef_x="", ecef_y="", ecef_z=""), _only_centred(point), system)


def _one_way(point: Point, system: CoordinateSystem | None) -> Point:
    if point.y:
        point = without_off_grid(point)
    elif point.ecef_x:
        point = _only_centred(point)
    if point.ellipsoidal_height and not is_off_grid(point) and (point.z or not system):
        return replace(point, z=point.z or point.ellipsoidal_height, ellipsoidal_height="")
    return point


def _compared(items: Sequence[Listed], system: CoordinateSystem | None, length: Format) -> Problem:
    used = _("The list gives its points both on a grid and off it, and the grid coordinates are used.")
    if system:
        points = [item.point for item in items]
        on_grid = [complex(number(point.x), number(point.y)) for point in points]
        gaps = np.nan_to_num(np.abs(np.subtract(on_grid, projected(points, system))))
        if gaps.max() > _SAME_PLACE:
            message = _("In {system} the two differ by up to {gap}, at {point}. Check the coordinate system.")
            worst = items[int(gaps.argmax())]
            text = message.format(system=system.title, gap=length.text(float(gaps.max())), point=worst.point.name)
            return Problem(f"{used} {text}", "warning", (worst.point.name,), line=worst.line)
    return Problem(used, "note", line=items[0].line)


def doubts_on_geographic(points: Sequence[Point], system: CoordinateSystem | None) -> Iterator[Problem]:
    """`points` come from one file."""
    points = [point for point in points if not point.y and is_off_grid(point)]
    if not system or not points:
        return
    longitudes, latitudes, _heights = geographic(points[:: len(points) // _SAMPLE + 1], system).T
    longitude, latitude = float(np.median(longitudes)), float(np.median(latitudes))

    def outside(longitude: float, latitude: float) -> float:
        y, x = system.to_grid(np.array([longitude]), np.array([latitude]))
        return system.degrees_outside(float(y[0]), float(x[0]))

    if outside(longitude, latitude) <= _OUTSIDE:
        return
    trials = [
        (latitude, longitude, _("They fit it if latitude and longitude change places.")),
        (-longitude, latitude, _("They fit it if the longitudes change their sign.")),
        (longitude, -latitude, _("They fit it if the latitudes change their sign.")),
    ]
    if not points[0].latitude:
        trials = [(math.pi / 2 - longitude, latitude, _("They fit it if X and Y change places."))]
    cause = next((text for *place, text in trials if outside(*place) == 0), "")
    message = _("The known points lie outside the area of {system}.").format(system=system.title)
    cause = cause or _("Check the coordinate system, and the unit and order of the coordinates.")
    yield Problem(f"{message} {cause}", "warning", cell=SYSTEM_CELL)


def doubts_on_observations(observations: Sequence[Observation], known: Places, length: Format) -> Iterator[Problem]:
    """The rows of one sight are put together as a pointing, whose tests then serve."""
    fields = {"direction": "direction", "zenith": "zenith", "slope": "slope", "distance": "horizontal"}
    sights: dict[tuple[str, str, str], Pointing] = {}
    for row in observations:
        if row.used and row.kind in fields:
            key = (row.station, row.target, row.set)
            sight = sights.get(key) or Pointing(row.station, row.target, setup=row.set, line=row.line)
            heights = {k: text for k in ("instrument_height", "target_height") if (text := getattr(row, k))}
            sights[key] = replace(sight, **{fields[row.kind]: row.value}, **heights)
    if sights:
        yield from doubts_on_pointings(list(sights.values()), known, length)


def doubts_on_baselines(
    baselines: Sequence[Baseline], known: Places, system: CoordinateSystem | None, length: Format
) -> Iterator[Problem]:
    sample = baselines[:: len(baselines) // _SAMPLE + 1]
    vectors = np.array([(number(row.dx), number(row.dy), number(row.dz)) for row in sample])
    lengths = np.linalg.norm(vectors, axis=1)
    if system and known:
        x, y = np.median([(place.real, place.imag) for place in known.values()], axis=0)
        up = local_axes(*system.to_geographic(np.array([y]), np.array([x])))[2][0]
        are_flat, are_steep = np.abs(vectors[:, 2]) <= _FLAT * lengths, np.abs(vectors @ up) > _STEEP * lengths
        if 2 * (are_flat & are_steep).sum() >= len(sample):
            message = _(
                "As Earth-centred vectors these baselines point steeply up or down, while their dZ is small. They may "
                "be differences on the grid, which go into a table of observations, with the kinds dy, dx and dz."
            )
            yield Problem(message, "warning", line=baselines[0].line)
    for row, measured in zip(sample, lengths.tolist(), strict=True):
        if row.used and row.start in known and row.end in known:
            given = abs(known[row.start] - known[row.end])
            if is_gross(measured, given):
                fact = _("{0} and {1} are {2} apart by their coordinates, and {3} as measured.")
                text = fact.format(row.start, row.end, length.text(given), length.text(measured))
                cause = _("Check their names and coordinates.")
                yield Problem(f"{text} {cause}", "warning", (row.start, row.end), line=row.line)
                return
