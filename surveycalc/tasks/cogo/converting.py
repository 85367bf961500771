"""Convert a list of points, as it was typed or read, between two coordinate systems."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import final

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.conversion import Account, Coordinates, Request, Side, convert
from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.references import Kind, Reference, reference
from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem, quoted
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.cells import at_cell
from surveycalc.tasks.base.form import Context, Data, Point
from surveycalc.tasks.base.result import Computed, Placed
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension
from surveycalc.units.reading import PLAIN_NUMBER, MissingUnit, read, read_sigma, read_value

POSITION_FIELDS: dict[Kind, tuple[str, ...]] = {
    "grid": ("y", "x"),
    "geographic": ("longitude", "latitude"),
    "ecef": ("ecef_x", "ecef_y", "ecef_z"),
}
SIGMA_FIELDS = ("sy", "sx", "sz")
_HIGHEST = 100_000.0
"""Metres. Earth-centred coordinates farther from the ellipsoid than this are something else."""
_LARGEST = 1e9
_YEARS = (1900, 2200)
_PLAIN = re.compile(PLAIN_NUMBER)
_HEMISPHERE = re.compile(r"(?P<before>[NSEW]?) ?(?P<angle>[0-9].*?) ?(?P<after>[NSEW]?)")
_HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "W")}


class Conversion(Data, frozen=True):
    source: str = ""
    target: str = ""
    epoch: str = ""
    points: tuple[Point, ...] = ()
    """A number with no unit is in that of the source system."""


@final
@dataclass(eq=False)
class Converted(Computed):
    request: Request
    coordinates: Coordinates
    account: Account
    codes: list[str]
    sigmas: Floats
    """East, north and up, as they were given."""
    problems: list[Problem]
    path: CellPath = ()
    serves_job: bool = field(default=False, kw_only=True)
    """Whether the points have come into the job's own system."""

    @cached_property
    def values(self) -> dict[str, Floats]:
        """By the fields of a `Point`, in the order of a list's columns. NaN is what a point lacks."""
        target, (_names, positions, z, ellipsoidal) = self.request.target, self.coordinates
        if target.kind == "ecef":
            return dict(zip(POSITION_FIELDS["ecef"], target.to_ecef(positions, ellipsoidal).T, strict=True))
        if target.kind == "grid":
            return {"y": positions[:, 0], "x": positions[:, 1], "z": z, "ellipsoidal_height": ellipsoidal}
        return {"latitude": positions[:, 1], "longitude": positions[:, 0], "ellipsoidal_height": ellipsoidal, "z": z}

    @cached_property
    def _placed(self) -> dict[str, Placed]:
        if not self.serves_job:
            return {}
        places = np.column_stack([self.coordinates.positions, self.coordinates.z]).tolist()
        rows = zip(self.coordinates.names, places, self.sigmas.tolist(), strict=True)
        return {name: Placed(place, sigmas, new=True) for name, place, sigmas in rows}

    def points(self) -> dict[str, Placed]:
        return self._placed

    def coordinate(self, point: str, axis: str) -> Input | None:
        if point not in self._placed:
            return None
        place, sigmas, _new = self._placed[point]
        value, sigma = place["yxz".index(axis)], sigmas["yxz".index(axis)]
        noise = None if math.isnan(sigma) else {(*self.path, point, axis): np.array([sigma])}
        return None if math.isnan(value) else Input(axis, value, LENGTH, noise)


def leads_into(conversion: Conversion, earth: Earth | None) -> bool:
    """Whether its target is the job's own grid."""
    try:
        return earth is not None and reference(conversion.target).is_grid(earth.system)
    except InputError:
        return False


def convert_in_job(conversion: Conversion, context: Context) -> Converted:
    """The job's geoid is used where one of the two systems has the job's datum."""
    path, earth = (*context.path, "conversion"), context.earth
    source, target = _system(conversion.source, (*path, "source")), _system(conversion.target, (*path, "target"))
    with at_cell((*path, "epoch")):
        request = Request(source, target, epoch=read_epoch(conversion.epoch))
    remarks = []
    if earth and earth.geoid:
        if side := _side_of_job(source, target, earth):
            request = request._replace(geoid=earth.geoid, geoid_side=side)
        else:
            remarks.append(Problem(_("The job's geoid is not used, because neither system has its datum."), "note"))
    result = convert_points(request, conversion.points, (*path, "points"), in_own_units=True)
    result.serves_job = leads_into(conversion, earth)
    result.problems += remarks
    return result


def _side_of_job(source: Reference, target: Reference, earth: Earth) -> Side | None:
    """Failing its very datum, a satellite datum stands for another, since they lie within a metre or two."""
    ends: dict[Side, Reference] = {"from": source, "to": target}
    sides = [side for side, system in ends.items() if system.shares_datum(earth.system.crs)]
    sides += [side for side, system in ends.items() if system.is_satellite_datum and earth.system.is_earth_centred]
    return sides[0] if sides else None


def _system(text: str, cell: CellPath) -> Reference:
    with at_cell(cell):
        if not text:
            raise InputError(_("Choose both coordinate systems, or type their codes, such as EPSG:3794."))
        return reference(text)


def read_epoch(text: str) -> float | None:
    if not text:
        return None
    year = read(text, NUMBER).value
    if not _YEARS[0] <= year <= _YEARS[1]:
        raise InputError(_("{text} is not a year, such as 2024.5.").format(text=quoted(text)))
    return year


def read_coordinate(text: str, field: str, unit: float) -> float:
    """`unit` is that of a bare number, in metres or radians. An angle may have the letter of its hemisphere."""
    dimension: Dimension = ANGLE if field in _HEMISPHERES else LENGTH
    sign, lettered = 1, _HEMISPHERE.fullmatch(text)
    if lettered and (letter := lettered["before"] + lettered["after"]) in _HEMISPHERES.get(field, ()):
        text, sign = lettered["angle"], 1 if letter == _HEMISPHERES[field][0] else -1
    try:
        # A long list is all plain numbers, which need none of the reader's work.
        value = float(text) * unit if _PLAIN.fullmatch(text) else _with_own_unit(text, dimension)
    except MissingUnit:
        value = read(text, NUMBER).value * unit
    if abs(value) > {"latitude": math.pi / 2, "longitude": math.tau}.get(field, _LARGEST) * (1 + 1e-15):
        raise InputError(_("{text} is out of range here.").format(text=quoted(text)))
    return sign * value


def _with_own_unit(text: str, dimension: Dimension) -> float:
    """Raises MissingUnit for a bare number."""
    return read_value(text, dimension) if text[-1:].isalpha() or dimension == ANGLE else read(text, dimension).value


def own_unit(system: Reference, field: str) -> float:
    """What a bare number of this field is in, in metres or radians."""
    if field in POSITION_FIELDS[system.kind]:
        return system.unit
    return math.radians(1) if field in _HEMISPHERES else system.height_unit


def convert_points(request: Request, points: Sequence[Point], path: CellPath, *, in_own_units: bool) -> Converted:
    """A row that cannot be read is named and left out. Without `in_own_units`, a bare length is in metres."""
    rows: dict[str, list[float]] = {}
    codes: dict[str, str] = {}
    problems: list[Problem] = []
    for row, point in enumerate(points):
        if point == Point():
            continue
        cell = (*path, row) if path else ()
        try:
            if not point.name or point.name in codes:
                raise _fault(point, _("Each point needs a name of its own."), cell, "name")
            codes[point.name] = point.code
            rows[point.name] = _numbers(point, request.source, cell, in_own_units)
        except InputError as error:
            problems += error.problems
    if not rows:
        raise InputError(*problems or [Problem(_("There are no points to convert."), cell=(*path, 0, "name"))])
    numbers = np.array(list(rows.values()))
    try:
        coordinates, account = convert(request, Coordinates(list(rows), numbers[:, :2], numbers[:, 2], numbers[:, 3]))
    except InputError as error:
        raise InputError(*problems, *error.problems) from None
    sigmas = np.array([rows[name][4:] for name in coordinates.names])
    kept_codes = [codes[name] for name in coordinates.names]
    return Converted(request, coordinates, account, kept_codes, sigmas, problems + account.problems, path)


def positions_of(points: Sequence[Point], system: Reference) -> Floats:
    """Of those that can be read, where a bare length is in metres."""
    positions = []
    for point in points:
        with suppress(InputError):
            positions.append(_numbers(point, system, (), in_own_units=False)[:2])
    return np.array(positions).reshape(-1, 2)


def _fault(point: Point, message: str, row: CellPath, field: str) -> InputError:
    named = f"{point.name}: {message}" if point.name else message
    return InputError(Problem(named, points=(point.name,) if point.name else (), cell=(*row, field) if row else ()))


def _numbers(point: Point, system: Reference, row: CellPath, in_own_units: bool) -> list[float]:
    """The position, z, the ellipsoidal height, and the three σ."""

    def number(field: str) -> float:
        text = getattr(point, field)
        try:
            if field in SIGMA_FIELDS:
                return read_sigma(text, LENGTH).constant
            is_own = in_own_units or field in _HEMISPHERES
            return read_coordinate(text, field, own_unit(system, field) if is_own else 1.0)
        except InputError as error:
            raise _fault(point, str(error), row, field) from None

    def optional(*fields: str) -> list[float]:
        return [number(field) if getattr(point, field) else math.nan for field in fields]

    fields = POSITION_FIELDS[system.kind]
    if not any(getattr(point, field) for field in fields):
        raise _fault(point, lacking_position(system), row, fields[0])
    position = [number(field) for field in fields]
    if system.kind != "ecef":
        return position + optional("z", "ellipsoidal_height", *SIGMA_FIELDS)
    positions, heights = system.from_ecef(np.array([position]))
    if abs(heights[0]) > _HIGHEST:
        message = _("This is not near the Earth's surface. Check that the coordinates are Earth-centred.")
        raise _fault(point, message, row, fields[0])
    return [*positions[0].tolist(), *optional("z"), float(heights[0]), *optional(*SIGMA_FIELDS)]


def lacking_position(system: Reference) -> str:
    messages: dict[Kind, str] = {
        "grid": _("{system} needs y and x."),
        "geographic": _("{system} needs latitude and longitude."),
        "ecef": _("{system} needs Earth-centred X, Y and Z."),
    }
    return messages[system.kind].format(system=system.title)
