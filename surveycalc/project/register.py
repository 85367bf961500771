"""Read the register of known points."""

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem
from surveycalc.propagation.linear import Input
from surveycalc.tasks.base.derivation import coordinate_caption
from surveycalc.tasks.base.form import Point
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read, read_sigma, read_value


class Register:
    def __init__(self, points: tuple[Point, ...], path: CellPath = ("points",)) -> None:
        """`path` is where the points stand in the project."""
        self.points, self.path = points, path
        self.rows: dict[str, list[int]] = {}
        for row, point in enumerate(points):
            self.rows.setdefault(point.name, []).append(row)

    def row_with(self, name: str, axis: str) -> int | None:
        """The row that gives this coordinate. Half a position still counts, so that the other half is missed."""
        fields = "z" if axis == "z" else "yx"
        rows = self.rows.get(name, ()) if name else ()
        return next((row for row in rows if any(getattr(self.points[row], field) for field in fields)), None)

    def coordinate(self, row: int, axis: str) -> Input:
        point, field = self.points[row], axis
        try:
            others = {getattr(self.points[other], axis) for other in self.rows[point.name]} - {""}
            if len(others) > 1:
                field = "name"
                raise InputError(_("The register lists this point more than once, with different values."))
            value = read_value(getattr(point, axis), LENGTH)
            field = "s" + axis
            sigma = read_sigma(text, LENGTH).constant if (text := getattr(point, field)) else None
            field = "e" + axis
            error = read(text, LENGTH).value if (text := getattr(point, field)) else None
        except InputError as fault:
            message = f"{coordinate_caption(point.name, axis)}: {fault}"
            raise InputError(Problem(message, points=(point.name,), cell=(*self.path, row, field))) from None
        noise = None if sigma is None else {(*self.path, point.name, axis): np.array([sigma])}
        return Input(point.name, value, LENGTH, noise, error)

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
