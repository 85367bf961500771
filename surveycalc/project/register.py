"""Read the register of known points."""

import math

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem, quoted
from surveycalc.project.georeference import Georeference, earth_of
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.symbols import coordinate_caption
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read, read_sigma, read_value

GEOGRAPHIC, ECEF = ("latitude", "longitude"), ("ecef_x", "ecef_y", "ecef_z")
_FARTHEST_FROM_SURFACE = 20_000.0
"""Metres. No mark lies farther above or below the ellipsoid."""


class Register:
    def __init__(self, points: tuple[Point, ...], georeference: Georeference, path: CellPath = ("points",)) -> None:
        """`path` is where the points stand in the project."""
        self.points, self.georeference, self.path = points, georeference, path
        self.rows: dict[str, list[int]] = {}
        for row, point in enumerate(points):
            self.rows.setdefault(point.name, []).append(row)

    def row_with(self, name: str, axis: str) -> int | None:
        """The row that gives this coordinate."""
        if not name or name not in self.rows:
            return None
        return next((row for row in self.rows[name] if self.points[row].has(axis)), None)

    def having(self, names: frozenset[str], axis: str) -> set[str]:
        """Those of `names` for which a row gives this coordinate."""
        return {name for name in names.intersection(self.rows) if self.row_with(name, axis) is not None}

    def is_weighted(self, name: str, axis: str) -> bool:
        return any(self.points[row].is_weighted(axis) for row in self.rows.get(name, ()))

    def coordinate(self, row: int, axis: str) -> Input:
        point, field = self.points[row], axis
        try:
            listings = [self.points[other] for other in self.rows[point.name]]
            if len(listings) > 1 and len({texts for other in listings if any(texts := _texts(other, axis))}) > 1:
                field = "name"
                raise InputError(_("The register lists this point more than once, with different values."))
            fields = _source_fields(point, axis)
            numbers = []
            for field in fields:
                numbers.append(_number(point, field))
            value = numbers[0] if fields == (axis,) else self._converted(point, axis, fields, numbers)
            field = "s" + axis
            sigma = read_sigma(text, LENGTH).constant if (text := getattr(point, field)) else None
            field = "e" + axis
            error = read(text, LENGTH).value if (text := getattr(point, field)) else None
        except InputError as fault:
            message = f"{coordinate_caption(point.name, axis)}: {fault}"
            cell = (*self.path, row, field)
            raise InputError(Problem(message, "error", (point.name,), cell, point.file, point.line)) from None
        noise = None if sigma is None else {(*self.path, point.name, axis): np.array([sigma])}
        return Input(point.name, value, LENGTH, noise, error)

    def _converted(self, point: Point, axis: str, fields: tuple[str, ...], numbers: list[float]) -> float:
        """A coordinate on the grid, from the `numbers` in the point's `fields`."""
        earth = earth_of(self.georeference)
        if earth is None:
            raise InputError(_("It is not given on a grid, so the job needs a coordinate system. Choose one."))
        if fields == ECEF:
            longitude, latitude, height = earth.system.ellipsoid.from_ecef(np.array([numbers]))
            if abs(height[0]) > _FARTHEST_FROM_SURFACE:
                raise InputError(_("Its Earth-centred coordinates are not near the Earth's surface."))
        elif fields == GEOGRAPHIC:
            latitude, longitude, height = np.array([*numbers, 0.0])[:, None]
        else:
            row = self.row_with(point.name, "y")
            if row is None:
                raise InputError(_("An ellipsoidal height needs the point's position too."))
            y, x = (np.array([self.coordinate(row, plane).value]) for plane in "yx")
            (longitude, latitude), height = earth.system.to_geographic(y, x), np.array(numbers)
        place = dict(zip("yxz", earth.from_geographic(longitude, latitude, height)[0].tolist(), strict=True))
        if math.isnan(place["y"]):
            raise InputError(_("It lies outside the area of {system}.").format(system=earth.system.title))
        if math.isnan(place[axis]):
            raise InputError(_("The geoid does not reach this point. Choose a geoid file that covers the job."))
        return float(place[axis])

    def survey(self) -> tuple[dict[str, dict[str, Input]], list[Problem]]:
        """Every readable coordinate by point and axis, and the problems of the others."""
        found: dict[str, dict[str, Input]] = {}
        problems = []
        for row, point in enumerate(self.points):
            if not point.name and point != Point():
                problems.append(Problem(_("This point has no name, so it is left out."), cell=("points", row, "name")))
            for axis in "yxz":
                if self.row_with(point.name, axis) == row:
                    try:
                        found.setdefault(point.name, {})[axis] = self.coordinate(row, axis)
                    except InputError as error:
                        problems += error.problems
        return found, problems


def _source_fields(point: Point, axis: str) -> tuple[str, ...]:
    """The fields that a coordinate follows from. Those on the grid come first."""
    if axis == "z":
        if point.z:
            return ("z",)
        return ("ellipsoidal_height",) if point.ellipsoidal_height else ECEF
    if point.y or point.x:
        return (axis,)
    return GEOGRAPHIC if point.latitude or point.longitude else ECEF


def _texts(point: Point, axis: str) -> tuple[str, ...]:
    return tuple(getattr(point, field) for field in _source_fields(point, axis))


def _number(point: Point, field: str) -> float:
    text = getattr(point, field)
    value = read_value(text, ANGLE if field in GEOGRAPHIC else LENGTH)
    if field == "latitude" and abs(value) > math.pi / 2:
        raise InputError(_("{text} is out of range here.").format(text=quoted(text)))
    return value
